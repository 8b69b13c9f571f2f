//! Potentials and nonlinear terms in two dimensions.

use num_complex::Complex64 as C;

use crate::command::{number, uwdg, uwdg_with};
use crate::golden::assert_golden;
use crate::reference_values::assert_all_met;

fn errors(flags: &str) -> Vec<String> {
    uwdg(&format!("study {flags} --measure l2,proj,flux,cell_avg --format csv")).exits(0).column("error")
}

#[test]
#[ignore = "slow"]
fn every_reference_value_is_met_to_6_digits() {
    assert_eq!(assert_all_met(include_str!("../../golden/plane-equation-values.csv"), 6), 42);
}

#[test]
fn data_without_y_has_the_errors_of_one_dimension() {
    for mesh in ["-N 8 --flux ldg --mesh pattern:1,2", "-N 1000"] {
        let of = |domain: &str| {
            errors(&format!("-k 3 {mesh} --data exp(sin(x)) --potential cos(x) --cubic 1 -T 1/20 --domain {domain}"))
        };
        assert_eq!(of("0,2pi,0,9"), of("0,2pi"), "{mesh}");
    }
}

#[test]
fn swapping_x_and_y_changes_no_error() {
    let of = |[x, y]: [&str; 2], domain: &str| {
        errors(&format!("-k 3 -N 6,500 --data exp(i*{x}) --potential cos({y}/2) --cubic 1 -T 1/10 --domain {domain}"))
    };
    assert_eq!(of(["x", "y"], "0,2pi,0,4pi"), of(["y", "x"], "0,4pi,0,2pi"));
}

#[test]
fn a_plane_wave_follows_its_closed_form() {
    const PROBLEM: &str = "--data 2*exp(i*(x+2*y)) --cubic 1 --quintic -1/2 -T 1/2 -k 4 -N 8";
    let solved = uwdg(&format!("solve {PROBLEM} --samples 24 --digits 8")).exits(0);
    let square = |row| {
        let exact = 2.0 * C::cis(number(row, "x") + 2.0 * number(row, "y") - (5.0 - 4.0 + 8.0) / 2.0);
        (C::new(number(row, "re"), number(row, "im")) - exact).norm_sqr()
    };
    let rows = solved.records();
    let distance = (rows.iter().map(square).sum::<f64>() / rows.len() as f64).sqrt();
    assert!((distance / errors(PROBLEM)[0].parse::<f64>().unwrap() - 1.0).abs() < 0.1, "{distance}");
    let coefficients = uwdg(&format!("solve {PROBLEM}")).stdout;
    uwdg_with("check - --measure l2", &coefficients).exits(0);
    uwdg_with("check - --measure l2 --cubic 1.001 --no-diagnosis", &coefficients).exits(1);
}

#[test]
fn a_trap_along_one_axis_needs_no_decay_along_the_other() {
    let of = |domain: &str| errors(&format!("--data exp(-x^2) --potential x^2 -T 1/8 -k 2 -N 16 --domain {domain}"));
    assert_eq!(of("-8,8,0,16"), of("-8,8"));
}

/// On this mesh the exact integrator steps the defect, and a stated step is always taken by u_h itself.
#[test]
fn direct_steps_meet_the_defect() {
    let of = |integrator: &str| {
        errors(&format!("--data exp(i*x) --potential cos(y) --cubic 1 -T 1/20 -k 2 -N 120 --integrator {integrator}"))
    };
    for (by_defect, directly) in of("exact").iter().zip(of("rk4:dt=0.004*h^2")) {
        assert!(
            (by_defect.parse::<f64>().unwrap() / directly.parse::<f64>().unwrap() - 1.0).abs() < 4e-3,
            "{by_defect} against {directly}"
        );
    }
}

#[test]
fn the_table_is_locked() {
    let flags = "--potential cos(x)*sin(y) --cubic 1 --data exp(i*x)+cos(x+y)/2 -T 1/4 -k 3 -N 8,16,1000 --measure l2,proj,flux,cell_avg";
    assert_golden("table_plane_equation", &uwdg(&format!("study {flags}")).exits(0).stdout);
}
