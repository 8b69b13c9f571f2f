//! `uwdg exact`.

use num_complex::Complex64 as C;
use uwdg::rug::Float;
use uwdg::{Exact, Points, parse_number};

use crate::command::{Record, number, problem, uwdg, uwdg_with};

pub fn value(row: &Record) -> C {
    C::new(number(row, "re"), number(row, "im"))
}

/// The largest error against a closed form in x and y, as a share of the largest |u|.
pub fn miss(flags: &str, closed_form: impl Fn(f64, f64) -> C) -> f64 {
    miss_of_rows(flags, |row| closed_form(number(row, "x"), row.get("y").map_or(0.0, |_| number(row, "y"))))
}

/// The same in x and t.
pub fn miss_over_time(flags: &str, closed_form: impl Fn(f64, f64) -> C) -> f64 {
    miss_of_rows(flags, |row| closed_form(number(row, "x"), number(row, "t")))
}

fn miss_of_rows(flags: &str, exact: impl Fn(&Record) -> C) -> f64 {
    let rows = uwdg(&format!("exact {flags}")).exits(0).records();
    let largest = |of: &dyn Fn(&Record) -> C| rows.iter().map(|row| of(row).norm()).fold(0.0, f64::max);
    largest(&|row| value(row) - exact(row)) / largest(&exact)
}

/// The solution of Satsuma and Yajima, for i uₜ + uₓₓ + 2|u|²u = 0.
pub fn bound_state(x: f64, t: f64) -> C {
    4.0 * C::cis(t) * ((3.0 * x).cosh() + 3.0 * C::cis(8.0 * t) * x.cosh())
        / ((4.0 * x).cosh() + 4.0 * (2.0 * x).cosh() + 3.0 * (8.0 * t).cos())
}

#[test]
fn closed_forms_are_met_to_the_digits_asked_for() {
    assert!(miss("--data 2*sech(x) --cubic 2 --domain -32,32", |x, _| bound_state(x, 1.0)) < 1e-12);
    assert!(miss("--data tanh(x) --cubic -2 --domain -20,20 --ends neumann", |x, _| x.tanh() * C::cis(-2.0)) < 1e-12);
    let excited = "--data x*exp(-(x^2+2*y^2)/2) --potential x^2+4*y^2 --domain -8,8,-6,6 -T 1/4 --points 20 --digits 9";
    assert!(miss(excited, |x, y| x * (-(x * x + 2.0 * y * y) / 2.0).exp() * C::cis(-5.0 / 4.0)) < 1e-9);
    let standing = "--data sin(x)*sin(2*y) --domain 0,pi --ends dirichlet --kinetic 1/2 --points 9";
    assert!(miss(standing, |x, y| x.sin() * (2.0 * y).sin() * C::cis(-2.5)) < 1e-12);
    assert!(miss("--data 2*sech(x) --cubic 2 --domain -32,32 --digits 5", |x, _| bound_state(x, 1.0001)) > 1e-5);
}

const WIDE_TRAP: &str = "--potential x^2/2 --kinetic 1/2 --domain -40,40 -T 2 --digits 6";

/// The trap is first cut off at about V = 100. The slow packet stays below that, and the fast one climbs to V = 200.
#[test]
fn the_ceiling_of_a_trap_rises_before_u_reaches_it() {
    for momentum in [2.0, 20.0] {
        let centre = momentum * 2f64.sin();
        let speed = momentum * 2f64.cos();
        let coherent = |x: f64, _| (-(x - centre).powi(2) / 2.0).exp() * C::cis(speed * (x - centre / 2.0) - 1.0);
        assert!(miss(&format!("--data exp(-x^2/2+{momentum}*i*x) {WIDE_TRAP}"), coherent) < 1e-6, "{momentum}");
    }
}

/// The whole trap is 800 high, and would need 580 steps to stay stable. The bump lies at V = 450, below the tolerance.
#[test]
fn the_ceiling_of_a_trap_spares_steps_and_lies_above_all_of_the_data() {
    let finer_steps = |data: &str| -> u32 {
        let attempt = uwdg(&format!("exact --data {data} {WIDE_TRAP} --points 2 --explain")).exits(0).stderr;
        let counts = attempt.split("; steps ").nth(1).unwrap();
        counts.split([' ', ';']).nth(2).unwrap().parse().unwrap()
    };
    assert!(finer_steps("exp(-x^2/2)") < 200);
    assert!(finer_steps("exp(-x^2/2)+1e-8*exp(-(x-30)^2/2)") > 320);
}

/// On the whole line, a barrier that does not fit the first box fits a wider one.
#[test]
fn a_ceiling_goes_on_rising_in_a_wider_box() {
    let values = |ends: &str| {
        let flags = "--data exp(-(x+8)^2+6*i*x) --potential 60*exp(-x^2) --domain -40,40 -T 0.8 --digits 5 --points 80";
        let run = uwdg(&format!("exact {flags} --ends {ends}")).exits(0);
        assert!(run.stdout.contains("# digits: 5"), "{run:?}");
        Vec::from_iter(run.records().iter().map(value))
    };
    let open = values("open");
    assert!(values("periodic").iter().zip(open).all(|(a, b)| (a - b).norm() < 2e-5));
}

/// The barrier is far higher than the first ceiling. A periodic V has none, and differs only where u is negligible.
#[test]
fn a_barrier_within_a_trap_is_felt_in_full() {
    let values = |trap: &str| {
        let flags = "--data exp(-(x+5)^2+6*i*x) --domain -20,20 -T 0.6 --digits 6 --points 40";
        let rows = uwdg(&format!("exact {flags} --potential 60*exp(-16*x^2){trap}")).exits(0).records();
        Vec::from_iter(rows.iter().map(value))
    };
    assert!(values("+1e-9*x^2").iter().zip(values("")).all(|(a, b)| (a - b).norm() < 2e-6));
}

/// exp(cos x) is a steady state of this potential.
#[test]
fn thirty_digits_are_possible() {
    let run =
        uwdg("exact --data exp(cos(x)/8) --potential sin(x)^2/64-cos(x)/8 -T 1/20 --digits 30 --points 2").exits(0);
    let found = parse_number(&run.column("re")[0]).unwrap();
    assert!(run.stderr.is_empty() && (Float::with_val(200, 0.125).exp() - found).abs() < 1e-30, "{run:?}");
}

#[test]
fn a_kink_gets_the_digits_that_converge() {
    let run = |flags: &str| {
        uwdg(&format!("exact --data 2*sech(x) --domain -5,5 --kinetic 1/2 --cubic 1 -T pi/2 --points 8 {flags}"))
            .exits(0)
    };
    let written = run("--images none --digits 4");
    let summed = run("--digits 4");
    assert!(written.stderr.is_empty() && summed.stderr.contains("--images none"), "{written:?}");
    assert!(written.records().iter().zip(summed.records()).any(|(a, b)| (value(a) - value(&b)).norm() > 0.01));
    let parabola = uwdg("exact --data x*(1-x) --domain 0,1 --ends dirichlet -T 0 --points 4").exits(0);
    assert!(parabola.stderr.contains("kink") && parabola.column("re")[2].len() < 14, "{parabola:?}");
    assert!((number(&parabola.records()[2], "re") - 0.25).abs() < 1e-6);
}

/// The true values are from Galerkin's method on 1,801 waves, with the exact Fourier coefficients of V and no time steps. With
/// half as many waves they change by less than a thousandth of the errors here.
#[test]
fn the_stated_error_holds_at_a_kink_of_the_potential() {
    for (flags, digits, x, truth) in [
        (
            "--potential 3*x --data exp(-2*(x+0.6)^2-i*x) --domain -6,6 --time 0.225",
            12,
            -6.0,
            C::new(-1.33029e-5, -4.2927e-6),
        ),
        (
            "--potential x^2/20 --data exp(-(x-0.5)^2-i*x/2) --kinetic 1/2 --domain -10,10 --time 1.66",
            12,
            -10.0,
            C::new(-5.865417e-5, 1.107322e-4),
        ),
        (
            "--potential 2*sqrt(x^2) --data exp(-(x+1)^2/2) --kinetic 0.2 --domain -10,10 --time 3",
            4,
            0.0,
            C::new(-0.412132, -0.278),
        ),
    ] {
        let mut exact = Exact::new(problem(&format!("{flags} --budget 3")));
        exact.digits = digits;
        let u = exact.run().unwrap();
        let stated = u.notes.last().and_then(|note| note.split_once("error of up to ")?.1.split_once(": u has a kink"));
        let stated: f64 = stated.expect("a note on the kink").0.parse().unwrap();
        let error = (u.arrays(&Points::new(&[&[x]]).unwrap()).unwrap().into_complex()[0] - truth).norm();
        assert!((2.0..20.0).contains(&(stated / error)), "{flags}: {error:e} against {stated:e}");
    }
}

#[test]
fn points_come_from_a_file_and_stay_in_the_domain() {
    let at = |points| uwdg_with("exact --data sin(x) --domain 0,pi --ends dirichlet -T 0 --digits 3 --at -", points);
    assert_eq!(at("x\n1\n0.5\n").exits(0).column("re"), ["8.41e-01", "4.79e-01"]);
    assert_eq!(at("\"x\"\n\"1\"\n").exits(0).column("re"), ["8.41e-01"]);
    at("x\nn/a\n0.5\n").refuses("line 2");
    at("1\n4\n").refuses("outside the domain");
}
