//! `uwdg check` names the flaw of a solver that shares no code with it.

use crate::command::{Output, Record, uwdg_with};
use crate::small_solver::{Method, Solver, Start};

/// A flaw: how it changes the solver, its cause, and the flags that show it.
type Flaw = (fn(&mut Solver), &'static str, &'static str);

const L2: Flaw = (|s| s.start = Start::L2, "initial", "--initial l2");
const GAUSS: Flaw = (|s| s.start = Start::Gauss, "initial", "--initial gauss");
const LOBATTO: Flaw = (|s| s.start = Start::Lobatto, "initial", "--initial lobatto");
const FLUX_SIGN: Flaw = (|s| s.flux[0] = -0.5, "flux", "--flux -1/2,0,0");
const CENTRAL: Flaw = (|s| s.flux[0] = 0.0, "flux", "--flux 0,0,0");
const PENALTY: Flaw = (|s| s.flux[1] = 1.5, "flux", "--flux 1/2,3/2,0");
const OTHER_FLUX: Flaw = (|s| s.flux = [0.3, 0.4, 0.4], "flux", "--flux 3/10,2/5,2/5");
const SIGN_IN_STEPS: Flaw = (|s| (s.flux_of_start, s.flux[0]) = (Some(s.flux), -0.5), "flux", "");
const LATE: Flaw = (|s| s.time = 1.001, "time", "--time 1.001");
const HALF_TIME: Flaw = (|s| s.time = 0.5, "time", "--time 1/2");
const CN: Flaw = (|s| (s.method, s.step) = (Method::CrankNicolson, 0.01), "integrator", "--integrator cn:dt=1/100");
const RK3: Flaw =
    (|s| (s.method, s.step) = (Method::RungeKutta(3), long_step(s)), "integrator", "--integrator rk3:dt=");
const RK4: Flaw = (|s| s.step = 1.6 * long_step(s), "integrator", "--integrator rk4:dt=");
const BACKWARDS: Flaw = (|s| s.sign = -1.0, "direction", "");
const SHIFT: Flaw = (|s| s.shift = 1, "shift", "");
const ORTHONORMAL: Flaw = (|s| s.scale = |m| (m + 0.5).sqrt().recip(), "basis", "--basis orthonormal");
const UNIT_CELL: Flaw =
    (|s| s.scale = |m| (2.0 * m + 1.0).sqrt().recip(), "basis", "--basis orthonormal --reference-cell 0,1");
const DOUBLED: Flaw = (|s| s.amplitude = 2.0, "data", "--waves 3:2");
const MIRRORED: Flaw = (|s| s.wave = -3.0, "data", "--waves -3:1");

const CELLS: usize = 12;

/// A step near the limit of stability of RK3.
fn long_step(solver: &Solver) -> f64 {
    if solver.degree == 2 { 0.005 } else { 0.0004 }
}

fn check(file: &str, flags: &str) -> Output {
    uwdg_with(&format!("check - --measure l2 --format csv --initial star {flags}"), file)
}

fn distance(run: Output) -> Record {
    run.records().pop().unwrap()
}

fn assert_named(degree: usize, flaws: &[Flaw]) {
    let mut solver = Solver::new(degree, CELLS);
    flaws.iter().for_each(|flaw| flaw.0(&mut solver));
    let file = solver.coefficients();
    let found = distance(check(&file, "").exits(1));
    assert_eq!(found["cause"], flaws.iter().map(|flaw| flaw.1).collect::<Vec<_>>().join(" "), "{solver:?}: {found:?}");
    if flaws.iter().all(|flaw| !flaw.2.is_empty()) {
        assert!(flaws.iter().all(|flaw| found["agrees_with"].contains(flaw.2)), "{solver:?}: {found:?}");
        check(&file, &found["agrees_with"]).exits(0);
    } else {
        assert_eq!(found["agrees_with"], "", "{solver:?}");
    }
}

const FLAWS: [Flaw; 19] = [
    L2,
    GAUSS,
    LOBATTO,
    FLUX_SIGN,
    CENTRAL,
    PENALTY,
    OTHER_FLUX,
    SIGN_IN_STEPS,
    LATE,
    HALF_TIME,
    CN,
    RK3,
    RK4,
    BACKWARDS,
    SHIFT,
    ORTHONORMAL,
    UNIT_CELL,
    DOUBLED,
    MIRRORED,
];

const PAIRS: [[Flaw; 2]; 9] = [
    [L2, FLUX_SIGN],
    [GAUSS, CN],
    [L2, ORTHONORMAL],
    [CENTRAL, LATE],
    [L2, BACKWARDS],
    [LOBATTO, PENALTY],
    [HALF_TIME, CN],
    [L2, SHIFT],
    [PENALTY, RK3],
];

#[test]
#[ignore = "slow"]
fn each_flaw_gets_its_cause() {
    FLAWS.iter().for_each(|&flaw| assert_named(2, &[flaw]));
}

#[test]
fn pairs_of_flaws_get_both_causes() {
    PAIRS.iter().for_each(|pair| assert_named(2, pair));
}

#[test]
#[ignore = "slow"]
fn each_flaw_and_each_pair_is_named_at_degree_4_too() {
    FLAWS.iter().for_each(|&flaw| assert_named(4, &[flaw]));
    PAIRS.iter().for_each(|pair| assert_named(4, pair));
}

#[test]
fn a_correct_solver_is_never_blamed() {
    for (degree, cells) in [(2, 5), (2, 24), (3, 9), (4, 7), (4, 12)] {
        let found = distance(check(&Solver::new(degree, cells).coefficients(), "").exits(0));
        assert_eq!([&found["verdict"], &found["cause"], &found["finding"]], ["agrees", "", ""]);
    }
}

/// Far below the default tolerance, so that each setting is the solver's own and not merely near it.
#[test]
fn every_setting_is_that_of_the_independent_solver() {
    let settings: [Flaw; 5] = [
        (|s| s.start = Start::Gauss, "", "--initial gauss"),
        (|s| s.start = Start::Lobatto, "", "--initial lobatto"),
        (|s| (s.method, s.step) = (Method::RungeKutta(3), 7e-5), "", "--integrator rk3:dt=7e-5"),
        (|s| (s.method, s.step) = (Method::RungeKutta(4), 7e-5), "", "--integrator rk4:dt=7e-5"),
        (|s| (s.method, s.step) = (Method::CrankNicolson, 0.03), "", "--integrator cn:dt=0.03"),
    ];
    for (degree, (change, _, flag)) in [2, 3].into_iter().flat_map(|degree| settings.map(|setting| (degree, setting))) {
        let mut solver = Solver {
            pattern: &[0.8, 1.2],
            flux: [0.3, 0.4, 0.4],
            flux_width: 1.2,
            time: 0.1,
            ..Solver::new(degree, 6)
        };
        change(&mut solver);
        check(
            &solver.coefficients(),
            &format!("--mesh pattern:2,3 --flux .3,.4,.4 --flux-h max -T .1 --tolerance 1e-8 {flag}"),
        )
        .exits(0);
    }
}

#[test]
fn the_h_of_the_flux_is_found() {
    let solver = Solver { pattern: &[0.8, 1.2], flux: [0.3, 0.4, 0.4], flux_width: 1.2, ..Solver::new(2, CELLS) };
    let found = distance(check(&solver.coefficients(), "--mesh pattern:2,3 --flux .3,.4,.4").exits(1));
    assert_eq!(found["agrees_with"], "--flux-h max");
    let penalised = Solver { flux: [0.5, -7.0, 0.0], ..solver };
    assert_eq!(
        distance(check(&penalised.coefficients(), "--mesh pattern:2,3 --flux .5,-7,0"))["agrees_with"],
        "--flux-h max"
    );
}

#[test]
fn one_wrong_coefficient_gets_no_cause_but_its_cell() {
    for degree in [2, 4] {
        let spoil = |line: &str| if line.starts_with("7,1,") { "7,1,0.3,0.1\n".into() } else { format!("{line}\n") };
        let found = distance(
            check(&Solver::new(degree, CELLS).coefficients().lines().map(spoil).collect::<String>(), "").exits(1),
        );
        assert_eq!([&found["cause"], &found["agrees_with"]], ["", ""]);
        assert!(found["finding"].ends_with(&format!("lies in cell 7 (line {})", 7 * (degree + 1) + 2)), "{found:?}");
    }
}

#[test]
fn a_wide_cell_holds_more_of_the_distance() {
    let mut u = Solver { pattern: &[0.02, 1.98], time: 0.0, ..Solver::new(2, CELLS) }.solve();
    (u[(0, 4)], u[(0, 7)]) = (u[(0, 4)] + 0.6, u[(0, 7)] + 0.3);
    let file: String = u.iter().map(|c| format!("{c}\n")).collect();
    let finding = &distance(check(&file, "-k 2 -T 0 --mesh pattern:1,99"))["finding"];
    assert!(finding.ends_with("lies in cell 7 (counted from 0; line 22)"), "{finding}");
}

#[test]
fn damping_is_not_taken_for_other_data() {
    let file = crate::command::uwdg("solve -k 4 -N 20 --waves 3:0.996").stdout;
    let found = |flags| {
        distance(uwdg_with(&format!("check - --measure l2 --format csv --waves 3:1 {flags}"), &file))["cause"].clone()
    };
    assert_eq!([found(""), found("--initial l2")], ["data", ""]);
}

#[test]
fn a_distance_without_a_cause_is_placed_among_the_modes() {
    let finding = |scale: fn(f64) -> f64, wave| {
        distance(check(&Solver { scale, wave, ..Solver::new(4, CELLS) }.coefficients(), "").exits(1))["finding"].clone()
    };
    assert!(finding(|m| if m == 4.0 { 1.7 } else { 1.0 }, 3.0).contains("stiff modes"));
    assert!(finding(|m| if m == 4.0 { 1.7 } else { 1.1 }, 3.0).contains("smooth modes"));
    assert!(finding(|_| 3.0, 2.0).contains("first check --data and -T"));
}

#[test]
fn the_verdict_and_its_sentence_come_before_the_errors() {
    let file = Solver { start: Start::L2, shift: 1, ..Solver::new(2, CELLS) }.coefficients();
    let text = uwdg_with("check -", file).exits(1).stdout.replace('\n', " ");
    let sentence = "agrees with a solver that starts from the L² projection and writes its solution 1 cell too far to the right (in part --initial l2). ";
    let places = ["differs", sentence, "The errors against"].map(|words| text.find(words));
    assert!(places[0].is_some() && places.is_sorted(), "{text}");
}
