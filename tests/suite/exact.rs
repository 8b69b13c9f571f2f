//! `uwdg exact` and `uwdg compare`.

use std::f64::consts::TAU;
use std::fs;

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64 as C;
use uwdg::parse_number;
use uwdg::rug::Float;

use crate::command::{Output, Record, number, uwdg, uwdg_in, uwdg_with};

fn value(row: &Record) -> C {
    C::new(number(row, "re"), number(row, "im"))
}

/// The largest error against a closed form, as a share of the largest |u|.
fn miss(flags: &str, closed_form: impl Fn(f64, f64) -> C) -> f64 {
    let rows = uwdg(&format!("exact {flags}")).exits(0).records();
    let exact = |row: &Record| closed_form(number(row, "x"), row.get("y").map_or(0.0, |_| number(row, "y")));
    let largest = |of: &dyn Fn(&Record) -> C| rows.iter().map(|row| of(row).norm()).fold(0.0, f64::max);
    largest(&|row| value(row) - exact(row)) / largest(&exact)
}

/// The solution of Satsuma and Yajima, for i uₜ + uₓₓ + 2|u|²u = 0.
fn bound_state(x: f64, t: f64) -> C {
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
    let (written, summed) = (run("--images none --digits 4"), run("--digits 4"));
    assert!(written.stderr.is_empty() && summed.stderr.contains("--images none"), "{written:?}");
    assert!(written.records().iter().zip(summed.records()).any(|(a, b)| (value(a) - value(&b)).norm() > 0.01));
    let parabola = uwdg("exact --data x*(1-x) --domain 0,1 --ends dirichlet -T 0 --points 4").exits(0);
    assert!(parabola.stderr.contains("kink") && parabola.column("re")[2].len() < 14, "{parabola:?}");
    assert!((number(&parabola.records()[2], "re") - 0.25).abs() < 1e-6);
}

#[test]
fn points_come_from_a_file_and_stay_in_the_domain() {
    let at = |points| uwdg_with("exact --data sin(x) --domain 0,pi --ends dirichlet -T 0 --digits 3 --at -", points);
    assert_eq!(at("x\n1\n0.5\n").exits(0).column("re"), ["8.41e-01", "4.79e-01"]);
    assert_eq!(at("\"x\"\n\"1\"\n").exits(0).column("re"), ["8.41e-01"]);
    at("x\nn/a\n0.5\n").refuses("line 2");
    at("1\n4\n").refuses("outside the domain");
}

const PROBLEM: &str = "--data exp(i*x)+cos(2*x)/2 --cubic 1 -T 1/2";
const POINTS: usize = 64;

/// A split-step solver with dense Fourier matrices. Strang's splitting has half a nonlinear step first, and Lie's none.
fn split_step(steps: u32, first_share: f64, kinetic: f64) -> DVector<C> {
    let (dt, x) = (0.5 / f64::from(steps), |j: usize| TAU * j as f64 / POINTS as f64);
    let waves = DMatrix::from_fn(POINTS, POINTS, |j, n| C::cis((n as f64 - 32.0) * x(j)) / 8.0);
    let linear = waves.map_with_location(|_, n, wave| wave * C::cis(-kinetic * (n as f64 - 32.0).powi(2) * dt))
        * waves.adjoint();
    let nonlinear = |u: DVector<C>, share: f64| u.map(|u| u * C::cis(u.norm_sqr() * share * dt));
    let start = DVector::from_fn(POINTS, |j, _| C::cis(x(j)) + (2.0 * x(j)).cos() / 2.0);
    (0..steps).fold(start, |u, _| nonlinear(&linear * nonlinear(u, first_share), 1.0 - first_share))
}

fn compare(solutions: &[DVector<C>], flags: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    for (name, u) in solutions.iter().enumerate() {
        let line = |(j, u): (usize, &C)| format!("{},{},{}\n", TAU * j as f64 / POINTS as f64, u.re, u.im);
        fs::write(folder.path().join(name.to_string()), u.iter().enumerate().map(line).collect::<String>()).unwrap();
    }
    let names: String = (0..solutions.len()).map(|name| format!("{name} ")).collect();
    uwdg_in(&folder, &format!("compare {names} {PROBLEM} --format csv {flags}"))
}

#[test]
fn strang_has_order_2_and_lie_order_1() {
    for (first_share, order) in [(0.5, 2.0), (0.0, 1.0)] {
        let solutions = [50, 100, 200].map(|steps| split_step(steps, first_share, 1.0));
        let expecting = |order: f64| compare(&solutions, &format!("--steps 0.01,0.005,0.0025 --expect {order}"));
        assert!(expecting(order).exits(0).records()[2..].iter().all(|row| (number(row, "order") - order).abs() < 0.05));
        expecting(order + 1.0).exits(1);
        compare(&solutions, "").refuses("--steps");
    }
}

#[test]
fn a_phase_a_conjugate_and_the_factor_one_half_are_named() {
    let right = split_step(100, 0.5, 1.0);
    assert!(!compare(std::slice::from_ref(&right), "").exits(0).stderr.contains("Most of the error"));
    for (u, words) in [
        (&right * C::cis(0.3), "constant phase of 0.3"),
        (right.conjugate(), "conjugate"),
        (split_step(100, 0.5, 0.5), "--kinetic 1/2"),
    ] {
        assert!(compare(&[u], "").exits(0).stderr.contains(words), "{words}");
    }
}

#[test]
fn an_error_that_cannot_be_resolved_is_marked() {
    let own = |flags: &str| uwdg_with("compare - --format csv", uwdg(&format!("exact {flags} --points 16")).stdout);
    assert_eq!(own("--data exp(sin(x)*cos(y)) --digits 6").exits(0).column("status"), ["floor"; 2]);
    let kinked = own("--data x*(1-x) --domain 0,1 --ends dirichlet").exits(3);
    assert_eq!((kinked.column("error"), kinked.stderr.contains("kink")), (vec![String::new(); 2], true));
}
