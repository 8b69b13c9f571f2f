//! Potentials and nonlinear terms.

use num_complex::Complex64 as C;

use crate::command::{number, uwdg};
use crate::golden::assert_golden;
use crate::reference_values::assert_all_met;

const EXAMPLE: &str = "--potential cos(x) --cubic 1 --data exp(i*x)+cos(2*x)/2 -T 1/4";
const SOLITON: &str = "--cubic 2 --data sech(x)*exp(i*x) --domain -25,25";

fn column(flags: &str, name: &str) -> Vec<f64> {
    uwdg(&format!("study {flags} --format csv")).exits(0).records().iter().map(|row| number(row, name)).collect()
}

const REFERENCE_VALUES: &str = include_str!("../../golden/equation-values.csv");

#[test]
fn the_main_reference_values_are_met_to_6_digits() {
    let is_main = |line: &&str| !line.contains(",zeta_") && !line.contains(",flux_x,");
    let is_quick = |line: &&str| !line.contains("-12,12") && !line.contains(",4,32,") && !line.contains(",5,16,");
    assert!(
        assert_all_met(&Vec::from_iter(REFERENCE_VALUES.lines().filter(is_main).filter(is_quick)).join("\n"), 6) > 20
    );
}

#[test]
#[ignore = "slow"]
fn every_reference_value_is_met_to_6_digits() {
    assert_eq!(assert_all_met(REFERENCE_VALUES, 6), 117);
}

/// The waves 48 and 52 seed the ring of the unstable wave 2. The right values come from brute force.
#[test]
#[ignore = "slow"]
fn a_wave_that_starts_tiny_can_grow() {
    let error = |time| {
        uwdg(&format!("study --data 1+cos(4*x)/50 --cubic 6 -T {time} -k 2 -N 50 --measure l2 --format csv"))
            .column("error")
    };
    assert_eq!([9, 11].map(error), [["8.68e-04"], ["1.89e+00"]]);
}

/// u_h is as near the closed form as the study says that it is near u, so both u_h and u are right.
#[test]
fn three_closed_forms_are_followed() {
    type ClosedForm = fn(f64) -> C;
    let cases: [(&str, ClosedForm); 3] = [
        ("--cubic 1 --quintic -1/2 --waves 2:2 -T 1/2 -N 16", |x| 2.0 * C::cis(2.0 * x - (4.0 - 4.0 + 8.0) / 2.0)),
        (&format!("{SOLITON} -T 1/2 -N 100"), |x| C::cis(x) / (x - 1.0).cosh()),
        ("--potential x^2 --data exp(-x^2/2) --domain -10,10 -T 1/2 -N 40", |x| C::cis(-0.5) * (-x * x / 2.0).exp()),
    ];
    for (flags, exact) in cases {
        let samples = uwdg(&format!("solve {flags} -k 4 --samples 60 --digits 8")).exits(0).records();
        let square = |row| (C::new(number(row, "re"), number(row, "im")) - exact(number(row, "x"))).norm_sqr();
        let distance = (samples.iter().map(square).sum::<f64>() / samples.len() as f64).sqrt();
        let error = column(&format!("{flags} -k 4 --measure l2"), "error")[0];
        assert!(error < 1e-4 && (distance / error - 1.0).abs() < 0.02, "{flags}: {distance} against {error}");
    }
}

#[test]
fn mass_is_conserved() {
    let mass = |time: &str| -> f64 {
        let flags = "--potential cos(x) --cubic 1 --quintic -1 --waves 1:1,2:1/2 -k 2 -N 6 --mesh pattern:1,2";
        let rows = uwdg(&format!("solve {flags} -T {time} --digits 8")).exits(0).records();
        let width = |row| (number(row, "right") - number(row, "left")) / (2.0 * number(row, "mode") + 1.0);
        rows.iter().map(|row| width(row) * (number(row, "re").powi(2) + number(row, "im").powi(2))).sum()
    };
    assert!((mass("1/4") / mass("0") - 1.0).abs() < 1e-6);
}

#[test]
fn a_constant_potential_is_a_phase_and_changes_no_error() {
    let errors = |flags: &str| {
        column(&format!("--waves 1:1,-2:i -k 3,4 -N 9 --measure l2,flux,flux_x,zeta --digits 4 {flags}"), "error")
    };
    assert_eq!(errors("--potential 5"), errors(""));
    assert_ne!(errors("--potential 5 --initial paper"), errors("--initial paper"));
}

#[test]
fn order_2k_needs_the_corrections_of_this_equation() {
    let order = |initial: &str| {
        let run = uwdg(&format!(
            "study {EXAMPLE} -k 5 -N 1e3,1e6 --measure flux --initial {initial} --digits 2 --format csv"
        ));
        assert_eq!(run.column("proved")[0], if initial == "paper" { "" } else { "10" });
        number(&run.records()[1], "order")
    };
    assert!((order("corrected") - 10.0).abs() < 0.01);
    assert!((order("paper") - 8.0).abs() < 0.2);
}

#[test]
fn the_orders_of_theorem_a_are_met() {
    let theorems = |flags: &str| uwdg(&format!("theorems --flux alternating --format csv {flags}"));
    for flags in [
        "--cubic 1 --potential cos(x) --waves 1:1 -k 2,3 --mesh uniform --measure zeta,flux,flux_x,cell_avg,post",
        "--cubic 1 --waves 1:1 -k 4 --mesh pattern:1,2 --measure flux,flux_x",
        "--cubic 1 --data exp(i*(x+y)) -k 2 --mesh uniform --measure flux,cell_avg",
        "--ends neumann --domain 0,pi --data cos(x) -k 2 --mesh uniform --measure flux",
    ] {
        for rate in theorems(flags).exits(0).records() {
            assert_eq!([&rate["source"], &rate["claim"]], ["Theorem A", "theorem"], "{rate:?}");
            assert_eq!(number(&rate, "proved"), 2.0 * number(&rate, "degree"));
        }
    }
    let cubic = "--cubic 1 -k 3 --mesh uniform --measure";
    theorems(&format!("{cubic} flux --raise 1")).exits(1);
    assert_eq!(theorems(&format!("{cubic} point_u")).exits(0).column("claim"), ["theorem"]);
    assert_eq!(theorems(&format!("{cubic} zeta_xx")).column("claim"), ["conjecture"]);
    assert_eq!(theorems(&format!("{cubic} flux --quadrature gauss:4")).column("claim"), ["conjecture", "theorem"]);
}

/// The right values come from brute force.
#[test]
#[ignore = "slow"]
fn hard_problems_get_their_digits() {
    for (flags, expected) in [
        ("--cubic 1 --quintic 1 -N 10 --mesh perturbed -T 5", 1.36),
        ("--data tanh(x+20)*tanh(x-20) --cubic -2 --domain -40,40 -N 200 --initial l2", 2.85e-4),
        ("--data exp(-x^2/2) --potential x^2+1e-3*cos(60*x) --domain -10,10 -T 1/2 -N 100", 3.97e-5),
    ] {
        assert_eq!(
            uwdg(&format!("study {flags} -k 2 --measure l2 --format csv")).exits(0).column("error")[0].parse(),
            Ok(expected)
        );
    }
}

#[test]
fn a_kink_limits_the_digits_and_says_so() {
    let run = |domain: &str| {
        uwdg(&format!(
            "study --data exp(-(x-1)^2/2) --potential x^2 --domain {domain} -k 2 --measure l2 --digits 7 --format csv"
        ))
        .exits(0)
    };
    let narrow = run("-6,6 -N 60");
    let wide = run("-12,12 -N 120");
    assert!(narrow.stderr.contains("kink") && !wide.stderr.contains("kink"), "{narrow:?}");
    // The same cells on twice the length halve the mean square.
    assert!((number(&narrow.records()[0], "error") / number(&wide.records()[0], "error") - 2f64.sqrt()).abs() < 0.01);
}

#[test]
fn what_cannot_be_solved_is_refused_with_its_cause() {
    for (flags, words) in [
        ("--potential x^2", "not negligible at the ends"),
        ("--quintic 1 --data 3*exp(-x^2) --domain -10,10 -k 2 -N 100", "at t = 0.02"),
        ("--cubic 1 --certify", "for the free equation"),
        ("--cubic 1 --integrator cn:dt=1/100", "cn"),
        ("--cubic 1 -T 1e6", "limit"),
    ] {
        uwdg(&format!("study {flags}")).refuses(words);
    }
}

#[test]
fn the_tables_are_locked() {
    for (name, flags) in [
        ("table_potential", "--potential cos(x) --data exp(sin(x)) -T 1/4 -k 2,3,4 -N 20,40,80"),
        ("table_plane_wave", "--cubic 1 --quintic 1 -k 2,3,4 -N 20,40,80"),
        ("table_soliton", &format!("{SOLITON} -k 3 -N 100..400")),
    ] {
        assert_golden(name, &uwdg(&format!("study {flags} --measure l2,proj,flux,cell_avg")).exits(0).stdout);
    }
}
