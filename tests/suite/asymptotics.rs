//! Exact orders and constants, against errors on very fine meshes.

use std::f64::consts::TAU;

use uwdg::{Asymptotic, Inspection, Measure, Study};

use crate::command::{problem, uwdg};
use crate::golden::assert_golden;
use crate::small_solver::Solver;

/// The problem with these settings, each a name and a value.
/// The asymptotics of a problem, once errors near N = 10¹² are seen to lie within their bounds.
fn checked(settings: &str, degree: usize) -> Inspection {
    let inspection = Inspection::of(&problem(settings), degree, None).unwrap();
    let mut study = Study::default();
    study.problem = problem(settings);
    study.degrees = vec![degree];
    study.digits = 8;
    let period = settings
        .split("pattern:")
        .nth(1)
        .map_or(1, |widths| widths.split(' ').next().unwrap().split(',').count() as u64);
    study.cells = vec![period * 1_000_000_000_003, period * 1_700_000_000_003];
    study.measures = Some(inspection.asymptotics.iter().map(|found| found.measure).collect());
    for entry in study.run().unwrap().entries {
        let found = inspection.asymptotics.iter().find(|found| found.measure == entry.measure).unwrap();
        let scaled = (entry.error.number().unwrap().value().clone().ln().to_f64()
            - found.order as f64 * entry.h.to_f64().ln())
        .exp();
        // The next term is smaller by a factor of about h, and the errors have eight digits.
        let slack = 1e-6;
        let is_within = found.low.to_f64() * (1.0 - slack) <= scaled && scaled <= found.high.to_f64() * (1.0 + slack);
        assert!(is_within, "{settings}, k = {degree}: {scaled:e} against {found:?}");
    }
    inspection
}

fn lock(name: &str, schemes: &[&str]) {
    let line = |found: &Asymptotic| {
        let bounds = if found.low == found.high {
            format!("{:.8}", found.low)
        } else {
            format!("{:.8} to {:.8}", found.low, found.high)
        };
        format!("  {:<12}{:>3}  {bounds}  {}", found.measure, found.order, found.closed_form.as_deref().unwrap_or(""))
            .trim_end()
            .to_owned()
            + "\n"
    };
    let mut text = String::new();
    for (settings, degree) in schemes.iter().flat_map(|settings| (2..=8).map(move |degree| (settings, degree))) {
        let inspection = checked(settings, degree);
        text += &format!("{settings}, k = {degree}\n{}", inspection.asymptotics.iter().map(line).collect::<String>());
        text.extend(inspection.undecided.iter().map(|(name, reason)| format!("  {name:<12}not decided: {reason}\n")));
        for found in inspection
            .asymptotics
            .iter()
            .filter(|found| [Measure::Zeta, Measure::Flux, Measure::FluxX, Measure::CellAvg].contains(&found.measure))
        {
            assert_eq!(found.order, 2 * degree as i64, "{settings}, k = {degree}: {}", found.measure);
        }
    }
    assert_golden(name, &text);
}

#[test]
fn the_named_fluxes_on_uniform_meshes() {
    lock("asymptotics_uniform", &["flux alternating", "flux central", "flux ipdg:100", "flux ddg:1/4,2"]);
}

#[test]
fn the_pattern_1_2() {
    lock("asymptotics_pattern_1_2", &["flux alternating mesh pattern:1,2", "flux central mesh pattern:1,2"]);
}

#[test]
fn the_pattern_1_2_3() {
    lock("asymptotics_pattern_1_2_3", &["flux alternating mesh pattern:1,2,3", "flux 3/10,2/5,2/5 mesh pattern:1,2,3"]);
}

#[test]
fn other_data_lie_within_their_bounds() {
    for (settings, degree) in [
        ("initial l2", 2),
        ("initial l2 flux central", 5),
        ("initial star mesh pattern:1,2", 4),
        ("initial dagger flux 1/4,9,0", 3),
        ("initial lobatto time 0", 3),
        ("waves 1:2,-1:i,4:1/3,0:1 domain -1,2 time pi/2", 3),
        ("data exp(sin(x))", 2),
        ("flux 1/4,17/2,0", 3),
        ("flux 0.3,0.4,0.4 flux-h max mesh pattern:2,3", 1),
    ] {
        assert!(checked(settings, degree).asymptotics.len() >= 8, "{settings}");
    }
}

#[test]
fn the_flux_constant_is_the_dispersion_constant() {
    let json = uwdg("inspect -k 3 --flux central --waves 2:1 -T 5 --format json").exits(0).json();
    let flux = json["asymptotics"].as_array().unwrap().iter().find(|found| found["quantity"] == "flux").unwrap();
    // 5 · 2⁸/100800.
    assert_eq!(
        [&flux["closed_form"], &flux["low"], &flux["high"]],
        ["1/100800 T ω^8", "1.26984126984e-02", "1.26984126984e-02"]
    );
}

#[test]
fn what_is_not_decided_is_said() {
    for (flags, words) in [
        ("--mesh perturbed", "does not repeat"),
        ("--integrator rk4", "--integrator exact"),
        ("--flux 0,6,0", "the same eigenvalue"),
        ("-T 0", "no term below order"),
        ("--mesh pattern:1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17", "limit of 48"),
    ] {
        let json = uwdg(&format!("inspect -k 2 {flags} --format json")).exits(0).json();
        assert!(json["undecided"].to_string().contains(words), "{flags}: {}", json["undecided"]);
    }
}

#[test]
fn the_spectral_radius_is_that_of_the_whole_matrix() {
    for (degree, flux) in [(2, [0.5, 0.0, 0.0]), (1, [0.0, 0.0, 0.0]), (1, [1.0, 2.0, -0.25]), (2, [0.25, 6.0, 0.0])] {
        let solver = Solver { flux, ..Solver::new(degree, 45) };
        // With the roots of the masses the operator is symmetric.
        let root = |at: usize| ((2 * (at % (degree + 1)) + 1) as f64).sqrt();
        let radius =
            solver.operator().map_with_location(|i, j, entry| entry * root(j) / root(i)).symmetric_eigenvalues().amax();
        let found =
            Inspection::of(&problem(&format!("flux {}", flux.map(|x| x.to_string()).join(","))), degree, Some(45))
                .unwrap();
        assert!(
            (found.stability.unwrap().spectral_radius.to_f64() / (TAU / 45.0).powi(2) / radius - 1.0).abs() < 1e-12,
            "{solver:?}"
        );
    }
}

#[test]
fn the_stable_steps_are_those_that_study_accepts() {
    let json = uwdg("inspect -k 2 -N 10 --format json").exits(0).json();
    for method in ["rk3", "rk4"] {
        let [step, scaled] = ["dt", "dt_over_h2"]
            .map(|key| json["stability"]["steps"][method][key].as_str().unwrap().parse::<f64>().unwrap());
        assert!((scaled * (TAU / 10.0).powi(2) / step - 1.0).abs() < 2e-3);
        let code = |step: f64| uwdg(&format!("study -k 2 -N 10 --measure l2 --integrator {method}:dt={step}")).code;
        assert_eq!([code(step), code(step * 1.002)], [0, 2]);
    }
}
