//! Independent routes to the same errors.

use quickcheck::TestResult;
use rug::ops::Pow;
use rug::{Float, Rational};

use super::names::Measure;
use crate::commands::study::{Entry, Study};
use crate::digits::solver::Solver;
use crate::digits::value::Value;
use crate::evolve::Method;
use crate::problem::{Initial, Integrator, Mesh, Problem};
use crate::scalar::{Real, Scoped, with_bits};
use crate::scheme::case::Case;
use crate::scheme::properties::{RandomScheme, holds};

fn problem(flux: &str, mesh: &str, waves: &str) -> Problem {
    Problem {
        flux: flux.parse().unwrap(),
        mesh: mesh.parse().unwrap(),
        waves: waves.parse().unwrap(),
        ..Problem::default()
    }
}

/// Every measure that is defined and has points.
fn errors<T: Real>(case: &Case, method: Method) -> Vec<Float> {
    let solver = Solver::<T>::of(case.clone()).unwrap();
    let solution = solver.solve_by(&method).unwrap();
    Measure::ALL.iter().filter_map(|&measure| Some(solution.error(measure).ok()??.to_float())).collect()
}

/// The same in MPFR. A type for each width would compile the whole solver again.
fn errors_at(bits: u32, case: &Case, method: Method) -> Vec<Float> {
    with_bits(bits, || errors::<Scoped>(case, method))
}

/// log₁₀ of the largest relative difference.
fn gap(first: &[Float], second: &[Float]) -> f64 {
    assert!(first.len() == second.len() && first.len() >= 11);
    first
        .iter()
        .zip(second)
        .map(|(a, b)| (b.clone() / a - 1u32).abs().log10().to_f64())
        .fold(f64::NEG_INFINITY, f64::max)
}

fn cases() -> Vec<Case> {
    let case = |(flux, mesh, waves, degree, cells)| Case::new(&problem(flux, mesh, waves), degree, cells).unwrap();
    [
        ("alternating", "uniform", "3:1,-5:1/2,1:i", 3, 8),
        ("central", "uniform", "2:1", 4, 5),
        ("1/4,2,0", "uniform", "1:1,8:1/3", 2, 7),
        ("3/10,2/5,2/5", "pattern:9,10,12", "2:1,-1:2-i", 3, 9),
        ("central", "pattern:1,2", "1:1", 3, 6),
    ]
    .map(case)
    .into()
}

#[test]
fn one_bloch_cell_agrees_with_the_whole_mesh() {
    for case in cases() {
        let whole = Case::on_grid(&case.problem, case.degree, case.grid.unrolled()).unwrap();
        let found = gap(&errors_at(200, &case, Method::Exact), &errors_at(200, &whole, Method::Exact));
        assert!(found < -48.0, "{:?}: {found}", case.problem);
    }
}

#[test]
fn residuals_shrink_from_128_to_512_bits() {
    for case in cases() {
        let truth = errors_at(1024, &case, Method::Exact);
        let gaps =
            [errors_at(128, &case, Method::Exact), errors_at(512, &case, Method::Exact)].map(|e| gap(&truth, &e));
        assert!(-45.0 < gaps[0] && gaps[0] < -28.0 && gaps[1] < -143.0, "{:?}: {gaps:?}", case.problem);
    }
}

#[test]
fn f64_agrees_with_256_bits_above_the_floor() {
    for case in cases() {
        let found = gap(&errors_at(256, &case, Method::Exact), &errors::<f64>(&case, Method::Exact));
        assert!(found < -8.0, "{:?}: {found}", case.problem);
    }
}

#[test]
fn rk4_tends_to_exact_evolution_with_order_4() {
    for case in cases() {
        let stepping = |divisor: u32| {
            let integrator = Integrator::Rk4(Some((1, divisor).into()));
            let problem = Problem { time: (1, 50).into(), integrator, ..case.problem.clone() };
            Case::on_grid(&problem, case.degree, case.grid.clone()).unwrap()
        };
        let exact = errors_at(128, &stepping(1), Method::Exact);
        let [coarse, fine] = [8_000, 16_000].map(stepping).map(|case| {
            let method = Method::of(&case).unwrap();
            assert!(matches!(method, Method::Steps(_)));
            let stepped = errors_at(128, &case, method.clone());
            assert!(gap(&stepped, &errors_at(128, &case, method.at_once())) < -24.0, "stepping against amplifying");
            gap(&exact, &stepped)
        });
        let order = (coarse - fine) / 2f64.log10();
        assert!((3.7..5.2).contains(&order), "{:?}: order {order}", case.problem);
    }
}

/// Confirmed digits against a single run with far more bits, on any mesh and for N up to 10¹⁵.
#[test]
fn confirmed_digits_are_true() {
    fn property(sample: RandomScheme) -> TestResult {
        let pick = |place: usize, count: i8| sample.numbers[place].rem_euclid(count) as usize;
        let period = sample.widths.len().min(3);
        let cells = period as u64 * (10u64.pow(pick(0, 16) as u32) + 6 * pick(1, 9) as u64 + 1);
        let problem = Problem {
            flux: sample.flux.clone(),
            mesh: Mesh::Pattern(sample.widths[..period].to_vec()),
            initial: Initial::ALL[pick(2, 6)],
            time: Rational::from(10).pow(pick(3, 5) as i32 - 2),
            ..Problem::default()
        };
        let study = Study {
            problem,
            degrees: vec![sample.degree],
            cells: vec![cells],
            digits: 3 + 4 * pick(4, 3),
            ..Study::default()
        };
        let Ok(table) = study.run() else { return TestResult::discard() };
        let truths = with_bits(1400, || {
            let solver = Solver::<Scoped>::new(&study.problem, sample.degree, cells).unwrap();
            let solution = solver.solve().unwrap();
            let truth = |entry: &Entry| solution.error(entry.measure).unwrap().map(|error| error.to_float());
            Vec::from_iter(table.entries.iter().map(truth))
        });
        for (entry, truth) in table.entries.into_iter().zip(truths) {
            let is_true = match (&entry.error, &truth) {
                (Value::Confirmed(number), Some(truth)) => {
                    number.to_string() == crate::scalar::scientific(truth, study.digits)
                }
                (Value::Zero, Some(truth)) => *truth < 1e-300,
                (value, truth) => *value == Value::Empty && truth.is_none(),
            };
            if !is_true {
                return TestResult::error(format!("{study:?}: {} is {}, not {truth:.20?}", entry.measure, entry.error));
            }
        }
        TestResult::passed()
    }
    holds(40, property as fn(RandomScheme) -> TestResult);
}

/// Here both decompositions drop the same tiny entry, and two runs agree on a wrong value.
#[test]
fn an_error_that_both_runs_share_is_not_confirmed() {
    let problem = Problem { initial: Initial::L2, ..problem("central", "uniform", "3:1") };
    let study = Study { problem, degrees: vec![6], cells: vec![1_000_000_000, 1_300_000_000_003], ..Study::default() };
    let order = study.run().unwrap().get(6, study.cells[1], Measure::Post).unwrap().order;
    assert_eq!(order.unwrap().to_string(), "12.00");
}

#[test]
fn an_error_is_right_or_refused_at_the_ends_of_the_range_of_its_type() {
    let error = |setting, measure| {
        let solver = Solver::<f32>::new(&Problem::with(&[("time", "0"), setting]), 2, 8).unwrap();
        solver.solve().unwrap().error(measure).ok().flatten()
    };
    let [plain, tiny] = ["3:1", "3:1e-25"].map(|waves| error(("waves", waves), Measure::L2).unwrap());
    assert!((tiny / plain * 1e25 - 1.0).abs() < 1e-4);
    assert_eq!(["0,1e30", "0,1e-30"].map(|domain| error(("domain", domain), Measure::PointUxx)), [None; 2]);
}
