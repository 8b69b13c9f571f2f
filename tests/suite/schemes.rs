//! Walls, inexact integrals and the factor of uₓₓ.

use crate::command::{number, uwdg, uwdg_with};
use crate::reference_values::assert_all_met;

fn errors(flags: &str) -> Vec<String> {
    uwdg(&format!("study {flags} --digits 5 --format csv")).exits(0).column("error")
}

#[test]
fn every_value_between_walls_is_met() {
    assert_eq!(assert_all_met(include_str!("../../golden/wall-values.csv"), 6), 33);
}

#[test]
fn every_value_with_inexact_integrals_is_met() {
    assert_eq!(assert_all_met(include_str!("../../golden/quadrature-values.csv"), 6), 30);
}

/// With a symmetric flux, even or odd data on twice the length stays so. At a node of an odd function the penalty counts twice.
#[test]
fn a_wall_is_a_mirror() {
    let of =
        |flags: &str| errors(&format!("-k 3 --flux ipdg:20 --cubic 1 -T 1/8 --measure l2,flux,cell_avg,zeta {flags}"));
    for (data, ends) in [("cos(x)+i*cos(2*x)", "neumann"), ("sin(x)+i*sin(2*x)", "dirichlet:40")] {
        assert_eq!(of(&format!("--data {data} --ends {ends} --domain 0,pi -N 7")), of(&format!("--data {data} -N 14")));
    }
}

#[test]
fn the_kinetic_factor_is_a_unit_of_time() {
    for problem in ["--data exp(sin(x))", "--data exp(i*(x+y))", "--waves 1:1 --ends periodic --mass lobatto"] {
        let of = |flags: &str| errors(&format!("-k 3 -N 8 --measure l2,flux,zeta {problem} {flags}"));
        assert_eq!(of("--kinetic 1/2 -T 1/2"), of("-T 1/4"));
        assert_eq!(of("--kinetic 1/2 -T 1/2 --cubic 1"), of("-T 1/4 --cubic 2"));
    }
    let radius = |flags: &str| {
        uwdg(&format!("inspect -k 2 {flags} --format json")).json()["stability"]["spectral_radius_h2"]
            .as_str()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    assert!((radius("--kinetic 3") / radius("") - 3.0).abs() < 1e-5);
}

#[test]
fn only_a_rule_that_is_exact_changes_nothing() {
    let flux = |flags: &str| {
        uwdg(&format!("study --waves 1:1,2:1/4 --cubic 1 -T 1/100 -k 3 -N 100,1e3 --measure flux {flags} --format csv"))
    };
    assert_eq!(flux("--quadrature gauss:7").column("error"), flux("").column("error"));
    assert_ne!(flux("--quadrature lobatto:k+1").column("error"), flux("").column("error"));
    assert_eq!(number(&flux("--quadrature gauss:k+1").records()[1], "order").round(), 6.0);
}

#[test]
fn what_does_not_fit_the_walls_is_refused_with_its_cause() {
    for (arguments, words) in [
        ("study --data sin(x)", "--ends dirichlet"),
        ("study --data cos(x) --ends dirichlet", "--ends neumann"),
        ("study --data sin(x) --ends dirichlet --potential x", "does not reflect"),
        ("study --data sin(x) --ends dirichlet --measure post", "periodic ends"),
        ("study --data sin(x) --ends dirichlet --certify", "leaves out walls"),
        ("study --data sin(x) --ends dirichlet:0 --flux ldg", "P* does not exist"),
        ("study --cubic 1 --quadrature gauss:2", "k + 1"),
    ] {
        uwdg(&format!("{arguments} --domain 0,pi -k 2 -N 8")).refuses(words);
    }
    let without_star =
        errors("--data sin(x) --ends dirichlet:0 --flux ldg --domain 0,pi -k 2 -N 8 --initial l2 --measure l2,flux");
    assert!(without_star.iter().all(|error| error.parse::<f64>().is_ok_and(|error| error < 1e-2)));
    assert!(
        uwdg("inspect -k 2 -N 8 --ends neumann --mass lobatto")
            .exits(0)
            .stdout
            .replace('\n', " ")
            .contains("leave out the lumping, and the walls")
    );
}

#[test]
fn format_3_is_written_and_read_back() {
    const STORED: &str = include_str!("../../golden/solution-format-3.csv");
    let solve = "solve --data sin(x) --domain 0,pi --ends dirichlet:1,2 --kinetic 1/2 --mass lobatto -k 2 -N 5";
    assert_eq!(uwdg(solve).exits(0).records(), crate::command::records(STORED));
    uwdg_with("check -", STORED).exits(0);
    uwdg_with("check - --mass exact", STORED).exits(1);
}
