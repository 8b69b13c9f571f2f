//! Each route on its own. Every test here forces its route, and asserts that the runs took it.

use crate::digits::goal::{Goal, RouteKind};
use crate::digits::plan::Plan;
use crate::digits::solver::Solver;
use crate::measure::{Measure, Quantity};
use crate::problem::Problem;
use crate::scalar::Number;
use crate::scheme::case::Case;

/// The errors of a case by one route.
fn errors(case: &Case, route: RouteKind, measures: &[Measure], digits: usize) -> Vec<Number> {
    let goal = Goal { route: Some(route), ..Goal::errors(digits) };
    let quantities = Vec::from_iter(measures.iter().copied().map(Quantity::Error));
    let plan = Plan::new(case.clone().for_errors(), goal).unwrap();
    let found = plan.confirm(&|run| Ok((run.sizes(&quantities)?, run.route))).unwrap();
    assert_eq!(found.extra, Some(route));
    found.values.iter().map(|value| value.number().expect("a digit").clone()).collect()
}

/// Asserts that a route meets the main errors of a file, whose columns are settings, to 4 digits. Returns how many.
fn assert_met(file: &str, route: RouteKind, is_wanted: impl Fn(&Case) -> bool) -> usize {
    const DIGITS: usize = 4;
    let mut reader = csv::Reader::from_reader(file.as_bytes());
    let names = reader.headers().unwrap().clone();
    let rows: Vec<csv::StringRecord> = reader.records().map(Result::unwrap).collect();
    let settings = |row: &csv::StringRecord| Vec::from_iter(row.iter().take(names.len() - 2).map(String::from));
    let mut count = 0;
    for alike in rows.chunk_by(|a, b| settings(a) == settings(b)) {
        let (mesh, problem): (Vec<_>, Vec<_>) =
            names.iter().zip(&alike[0]).take(names.len() - 2).partition(|(name, _)| ["degree", "cells"].contains(name));
        let case = Case::with(&problem, mesh[0].1.parse().unwrap(), mesh[1].1.parse().unwrap());
        if !case.is_stepped() || !is_wanted(&case) {
            continue;
        }
        let value = |row: &csv::StringRecord| -> (Measure, f64) {
            (row[names.len() - 2].parse().unwrap(), row[names.len() - 1].parse().unwrap())
        };
        let is_main = |(measure, _): &(Measure, f64)| [Measure::L2, Measure::Flux, Measure::CellAvg].contains(measure);
        let (measures, expected): (Vec<_>, Vec<_>) = alike.iter().map(value).filter(is_main).unzip();
        for (found, expected) in errors(&case, route, &measures, DIGITS).into_iter().zip(expected) {
            let is_met = (found.to_f64() - expected).abs() <= found.radius().to_f64() + 1e-6 * expected;
            assert!(is_met && found.relative_radius() < 1e-3, "{route:?}, {:?}: {found}, not {expected}", alike[0]);
            count += 1;
        }
    }
    count
}

const ON_AN_INTERVAL: [&str; 4] = [
    include_str!("../../../golden/equation-values.csv"),
    include_str!("../../../golden/quadrature-values.csv"),
    include_str!("../../../golden/wall-values.csv"),
    include_str!("../../../golden/forcing-values.csv"),
];

fn is_quick(case: &Case) -> bool {
    case.grid.cells() <= 20 && case.dimension() == 1
}

#[test]
fn the_defect_meets_the_reference_values() {
    assert!(ON_AN_INTERVAL.iter().all(|file| assert_met(file, RouteKind::Defect, is_quick) > 0));
}

#[test]
fn direct_steps_meet_the_reference_values() {
    assert!(ON_AN_INTERVAL.iter().all(|file| assert_met(file, RouteKind::Direct, is_quick) > 0));
}

#[test]
#[ignore = "slow"]
fn both_routes_meet_the_reference_values_on_finer_meshes_and_in_the_plane() {
    for route in [RouteKind::Defect, RouteKind::Direct] {
        assert!(assert_met(ON_AN_INTERVAL[0], route, |case| !is_quick(case)) > 0);
        assert!(assert_met(include_str!("../../../golden/plane-equation-values.csv"), route, |_| true) > 0);
    }
}

/// A [`Solver`] steps u_h itself.
#[test]
fn stepping_u_h_agrees_with_stepping_the_defect() {
    const MEASURES: [Measure; 3] = [Measure::L2, Measure::FluxX, Measure::CellAvg];
    for (flux, mesh, initial) in
        [("alternating", "uniform", "corrected"), ("central", "uniform", "l2"), ("ldg", "perturbed", "paper")]
    {
        let equation = [("potential", "cos(x)"), ("cubic", "1"), ("data", "exp(i*x)+cos(2*x)/2"), ("time", "1/4")];
        let problem = Problem::with(&[&equation[..], &[("flux", flux), ("mesh", mesh), ("initial", initial)]].concat());
        let solver = Solver::<f64>::new(&problem, 3, 9).unwrap();
        let solution = solver.solve().unwrap();
        let by_defect = errors(&Case::new(&problem, 3, 9).unwrap(), RouteKind::Defect, &MEASURES, 5);
        for (measure, by_defect) in MEASURES.into_iter().zip(by_defect) {
            let directly = solution.error(measure).unwrap().unwrap();
            assert!((directly / by_defect.to_f64() - 1.0).abs() < 1e-4, "{flux}: {directly} against {by_defect}");
        }
    }
}

/// u has only the multiples of the wave 4, which are stable. On 26 cells its waves 24 and 28 lie on the rings of the waves
/// ∓2, which are not. They are far too small for the series, and by T they have taken over u_h.
#[test]
fn the_defect_keeps_a_ring_on_which_a_tiny_wave_grows() {
    let case = Case::with(&[("data", "1+cos(4*x)/50"), ("cubic", "6"), ("time", "5")], 2, 26);
    let [by_defect, directly] =
        [RouteKind::Defect, RouteKind::Direct].map(|route| errors(&case, route, &[Measure::L2], 2)[0].to_f64());
    assert!((by_defect / directly - 1.0).abs() < 0.05, "{by_defect} against {directly}");
}

/// Without the rings of the waves ∓2, two runs agree on 2.8e-04 within this budget. Brute force gives 8.68e-04.
#[test]
fn the_defect_confirms_nothing_that_lacks_such_a_ring() {
    let case = Case::with(&[("data", "1+cos(4*x)/50"), ("cubic", "6"), ("time", "9"), ("budget", "3")], 2, 50);
    let goal = Goal { route: Some(RouteKind::Defect), ..Goal::errors(2) };
    let found = Plan::new(case.for_errors(), goal).and_then(|plan| plan.sizes(&[Quantity::Error(Measure::L2)]));
    let error = found.ok().and_then(|found| found.values[0].to_f64());
    assert!(error.is_none_or(|error| (error / 8.68e-4 - 1.0).abs() < 0.1), "{error:?}");
}

#[test]
fn both_routes_agree_from_adapted_data() {
    for (quadrature, mass, degree) in
        [("gauss:k+1", "exact", 3), ("lobatto:k+1", "lobatto", 4), ("exact", "lobatto", 5)]
    {
        let equation = [("potential", "cos(x)"), ("cubic", "1"), ("waves", "1:1,2:1/4"), ("time", "1/8")];
        let scheme = [("quadrature", quadrature), ("mass", mass), ("initial", "adapted")];
        let case = Case::with(&[&equation[..], &scheme].concat(), degree, 10);
        let [by_defect, directly] =
            [RouteKind::Defect, RouteKind::Direct].map(|route| errors(&case, route, &[Measure::Flux], 4)[0].to_f64());
        assert!((by_defect / directly - 1.0).abs() < 1e-3, "{quadrature}, {mass}: {by_defect} against {directly}");
    }
}

#[test]
fn each_frame_of_either_route_has_the_errors_of_a_run_that_ends_there() {
    const QUANTITIES: [Quantity; 2] = [Quantity::Error(Measure::L2), Quantity::Error(Measure::Flux)];
    let until =
        |time| Case::with(&[("potential", "cos(x-t)"), ("cubic", "1"), ("waves", "1:1,2:1/4"), ("time", time)], 3, 10);
    let expected =
        ["1/9", "2/9", "1/3"].map(|time| errors(&until(time), RouteKind::Direct, &[Measure::L2, Measure::Flux], 4));
    for route in [RouteKind::Defect, RouteKind::Direct] {
        let goal = Goal { route: Some(route), frames: 3, ..Goal::errors(4) };
        let found = Plan::new(until("1/3").for_errors(), goal).unwrap().sizes(&QUANTITIES).unwrap().values;
        let as_text = Vec::from_iter(expected.iter().flatten().map(Number::to_string));
        assert_eq!(Vec::from_iter(found.iter().map(ToString::to_string)), as_text, "{route:?}");
    }
}
