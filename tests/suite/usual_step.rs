//! `uwdg check` on solvers as people run them: data from a formula, and RK4 at a step near the stable one, unstated.

use std::f64::consts::TAU;

use num_complex::Complex64 as C;

use crate::command::{Output, Record, number, uwdg_in, uwdg_with};
use crate::small_solver::{Flaw, Force, Form, Solver, Start};

const PROBLEM: &str = "--data exp(cos(x)+i*sin(2*x)) -T 0.25 --initial l2";
const CELLS: usize = 24;

/// The interior penalty method at k = 3. Its step is about 0.004 h².
fn solver() -> Solver {
    Solver {
        data: Some(|x| C::new(x.cos(), (2.0 * x).sin()).exp()),
        flux: [0.0, 10.0, 0.0],
        start: Start::L2,
        time: 0.25,
        step: 0.25 / (0.25 / 0.004 / (TAU / CELLS as f64).powi(2)).round(),
        ..Solver::new(3, CELLS)
    }
}

fn check(file: &str, flags: &str) -> Output {
    uwdg_with(&format!("check - --measure l2 --format csv {PROBLEM} --flux ipdg:10 {flags}"), file)
}

fn distance(run: Output) -> Record {
    run.records().pop().unwrap()
}

#[test]
fn a_correct_solver_differs_by_its_step_alone() {
    let file = solver().coefficients();
    let found = distance(check(&file, "").exits(1));
    assert_eq!(found["cause"], "integrator");
    assert!(number(&found, "smooth_distance") < 1e-3 * number(&found, "error"), "{found:?}");
    check(&file, &found["agrees_with"]).exits(0);
    check(&file, "--integrator any").exits(0);
    check(
        &Solver { step: 0.004 * (TAU / CELLS as f64).powi(2), ..solver() }.coefficients(),
        "--integrator rk4:dt=0.004*h^2",
    )
    .exits(0);
}

#[test]
#[ignore = "slow"]
fn each_flaw_differs_under_any_stepper_and_gets_its_cause() {
    let flaws: [(Flaw, &str); 10] = [
        (|s| s.flux[1] = 20.0, "flux"),
        (|s| s.flux[1] = 7.3182, "flux"),
        (|s| s.flux = [0.5, 0.0, 0.0], "flux"),
        (|s| s.start = Start::Lobatto, "initial"),
        (|s| s.time -= s.step, "time"),
        (|s| s.sign = -1.0, "direction"),
        (|s| s.shift = 1, "shift"),
        (|s| s.scale = |m| (m + 0.5).sqrt().recip(), "basis"),
        (|s| s.penalises_wrap_around = false, ""),
        (|s| s.lumps_mass = true, "mass"),
    ];
    for (flaw, cause) in flaws {
        let mut flawed = solver();
        flaw(&mut flawed);
        let file = flawed.coefficients();
        assert_eq!(distance(check(&file, "--integrator any").exits(1))["cause"], cause, "{flawed:?}");
        let causes = distance(check(&file, "").exits(1)).remove("cause").unwrap();
        assert_eq!(causes.replace("integrator", "").trim(), cause, "{flawed:?}");
    }
}

#[test]
#[ignore = "slow"]
fn a_wrong_term_of_the_equation_is_named() {
    let terms: [(Force, &str); 5] = [
        (|x, square| square / 4.0 - x.cos(), ""),
        (|x, square| -square / 4.0 - x.cos(), "--cubic -1/4"),
        (|x, square| square / 2.0 - x.cos(), "--cubic 1/2"),
        (|_, square| square / 4.0, "--potential 0"),
        (|x, square| square / 4.0 + x.cos(), "--potential"),
    ];
    for (force, flag) in terms {
        let file = Solver { force: Some(force), ..solver() }.coefficients();
        let run = check(&file, "--potential cos(x) --cubic 1/4 --integrator any").exits((!flag.is_empty()).into());
        let found = distance(run);
        assert_eq!(found["cause"], if flag.is_empty() { "" } else { "equation" });
        assert!(found["agrees_with"].contains(flag), "{found:?}");
    }
}

#[test]
fn a_solver_in_mixed_form_is_ldg_or_its_mirror_image() {
    for (end, name) in [(1.0, "ldg"), (-1.0, "ldg-mirror")] {
        let mixed = Solver { form: Form::Mixed(end), pattern: &[0.8, 1.2], step: 1e-6, ..solver() };
        let file = mixed.coefficients();
        let mesh = "--mesh pattern:2,3";
        check(&file, &format!("{mesh} --flux {name} --tolerance 1e-4")).exits(0);
        assert_eq!(distance(check(&file, mesh).exits(1))["agrees_with"], format!("--flux {name}"));
    }
}

/// Files of a nodal solver in NumPy.
#[test]
#[ignore = "slow"]
fn the_files_of_another_solver_get_their_verdicts() {
    const USUAL: &str = "-k 3 --data exp(cos(x)+i*sin(2*x)) -T 0.5 --initial l2 --flux ipdg:10";
    const SINGLE: &str = "--basis lobatto --integrator rk4:dt=1/3378";
    let run = |file: &str, flags: &str| {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/golden/solutions");
        uwdg_in(folder, &format!("check {file} --measure l2 --format csv {USUAL} {flags}"))
    };
    for (file, flags, code, column, words) in [
        ("right-rk4.txt", "--flux alternating", 1, "cause", "integrator"),
        ("right-rk4.txt", "--flux alternating --integrator any", 0, "verdict", "agrees"),
        ("right-rk4.txt", "--flux alternating --integrator rk4:dt=1/13510", 0, "verdict", "agrees"),
        ("wrong-sign-in-time.txt", "", 1, "cause", "direction"),
        ("penalty-without-h.txt", "", 1, "agrees_with", "--flux 0,1.57"),
        ("one-step-short.txt", "", 1, "cause", "time"),
        ("blown-up.txt", "", 1, "finding", "blown up"),
        ("single-right.npy", SINGLE, 0, "verdict", "agrees"),
        ("single-lumped.npy", SINGLE, 1, "verdict", "differs"),
        ("interpolated-at-t0.txt", "-k 2 --waves 1:1 -T 0 --initial lobatto", 0, "verdict", "agrees"),
    ] {
        let found = distance(run(file, flags).exits(code));
        assert!(found[column].contains(words), "{file}: {found:?}");
    }
    let without_images = run("sech-not-periodic.txt", "--data sech(x)*exp(i*x) --domain -10,10 --flux alternating");
    assert!(without_images.code != 1 && without_images.stderr.contains("images"), "{without_images:?}");
}
