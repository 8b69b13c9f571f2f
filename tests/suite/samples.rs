//! Samples as data and as a potential.

use std::f64::consts::{PI, TAU};
use std::fs;

use num_complex::Complex64 as C;
use tempfile::TempDir;

use crate::command::{Output, number, uwdg, uwdg_in, uwdg_with};
use crate::exact::value;

/// A folder whose file `f` has these lines.
fn with_file(lines: impl Iterator<Item = String>) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f"), String::from_iter(lines.map(|line| line + "\n"))).unwrap();
    folder
}

fn sampled(count: u32, spacing: f64, function: impl Fn(f64) -> f64) -> TempDir {
    with_file((0..count).map(|j| format!("{:e}", function(spacing * f64::from(j)))))
}

fn distance(first: &Output, second: &Output) -> f64 {
    first.records().iter().zip(second.records()).map(|(a, b)| (value(a) - value(&b)).norm()).fold(0.0, f64::max)
}

#[test]
fn samples_stand_for_their_formula_in_every_command() {
    let folder = sampled(16, TAU / 16.0, |x| x.cos() + (2.0 * x).sin() / 2.0);
    let both = |arguments: &str| {
        ["@f", "cos(x)+sin(2*x)/2"].map(|function| uwdg_in(&folder, &arguments.replace('F', function)).exits(0))
    };
    let [of_samples, of_formula] = both("exact --data F --potential F --cubic 1 -T 1/4 --points 7");
    assert!(distance(&of_samples, &of_formula) < 1e-11 && of_samples.stderr.is_empty(), "{of_samples:?}");
    let [of_samples, of_formula] = both("study --data F --potential F -T 1/4 -k 2 -N 9 --measure l2,flux --format csv");
    assert_eq!(of_samples.column("error"), of_formula.column("error"));
    // The file records the values, so it is checked where the samples are not.
    let [solved, _] = both("solve --data F --potential F -T 1/4 -k 2 -N 9 --digits 8");
    assert!(solved.stdout.contains("format 4"));
    uwdg_with("check - --measure l2", solved.stdout).exits(0);
}

#[test]
fn the_highest_wave_is_split_between_its_signs() {
    let folder = with_file(["1", "-1", "1", "-1"].map(String::from).into_iter());
    for row in uwdg_in(&folder, "exact --data @f --points 7").exits(0).records() {
        assert!((value(&row) - (2.0 * number(&row, "x")).cos() * C::cis(-4.0)).norm() < 1e-11);
    }
}

#[test]
fn between_walls_both_ends_are_samples_and_a_matrix_is_a_plane() {
    let walls = "--domain 0,pi --ends dirichlet --points 5";
    let of_samples = uwdg_in(sampled(9, PI / 8.0, f64::sin), &format!("exact --data @f {walls}")).exits(0);
    assert!(distance(&of_samples, &uwdg(&format!("exact --data sin(x) {walls}"))) < 1e-11);
    let row = |i: u32| String::from_iter((0..8).map(|j| format!("{} ", (TAU * f64::from(i + 2 * j) / 8.0).cos())));
    let of_matrix = uwdg_in(with_file((0..8).map(row)), "exact --data @f --points 3").exits(0);
    assert!(distance(&of_matrix, &uwdg("exact --data cos(x+2*y) --points 3")) < 1e-11);
}

/// exp(−x²/2) is the ground state of this trap, and turns at the rate 1/2.
#[test]
fn the_noise_of_a_ground_state_solver_is_ordinary() {
    let noisy = |x: f64| (-(x - 10.0).powi(2) / 2.0).exp() + 1e-8 * (1e4 * x * x).sin();
    for ends in ["periodic", "open"] {
        let flags = format!("--potential x^2/2 --kinetic 1/2 --domain -10,10 --ends {ends} --digits 6 --points 10");
        let run = uwdg_in(sampled(128, 20.0 / 128.0, noisy), &format!("exact --data @f {flags}")).exits(0);
        assert!(run.stderr.is_empty() && (value(&run.records()[5]) - C::cis(-0.5)).norm() < 1e-6, "{run:?}");
    }
}

#[test]
fn samples_that_are_plainly_wrong_get_their_cause() {
    let notes = |folder: TempDir| uwdg_in(&folder, "exact --data @f --points 2").stderr;
    assert!(notes(sampled(8, TAU / 8.0, |x| (3.0 * x.sin()).exp())).contains("too coarse"));
    assert!(notes(sampled(65, TAU / 64.0, |x| x.sin().exp())).contains("end point twice"));
    let with_x = |points: &[f64]| with_file(["x,u".into()].into_iter().chain(points.iter().map(|x| format!("{x},1"))));
    uwdg_in(with_x(&[0.0, 1.0, 2.0]), "exact --data @f --domain 0,2").refuses("end point twice");
    uwdg_in(with_x(&[0.0, 1.0, 3.0]), "exact --data @f").refuses("evenly spaced");
}

#[test]
fn a_header_makes_columns_of_a_wide_file() {
    let run = |header: &str, row: fn(u32) -> String| {
        uwdg_in(
            with_file([header.into()].into_iter().chain((0..4).map(row))),
            "exact --data @f --points 1 --digits 3 -T 0",
        )
    };
    assert_eq!(value(&run("x,abs,im,re,note", |j| format!("{j},5,4,3,ok")).exits(0).records()[0]), C::new(3.0, 4.0));
    assert_eq!(value(&run("x,psi,V", |j| format!("{j},3,9")).exits(0).records()[0]), C::new(3.0, 0.0));
    run("x,u,psi", |j| format!("{j},3,9")).refuses("not re and im");
}
