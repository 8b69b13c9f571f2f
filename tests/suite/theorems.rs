//! `uwdg theorems`, and its negative controls.

use std::collections::BTreeSet;

use crate::command::{Output, number, uwdg};

/// Asserts that each of these rates is met.
fn assert_met(rates: &Output) {
    let rates = rates.records();
    assert!(!rates.is_empty());
    for rate in &rates {
        assert!(number(rate, "measured") >= number(rate, "proved") - 0.25, "{rate:?}");
        assert!(
            rate["mesh"].starts_with("perturbed") || (number(rate, "exact") - number(rate, "measured")).abs() < 0.5,
            "{rate:?}"
        );
    }
}

#[test]
fn the_proved_rates_are_met_at_an_odd_degree_and_an_even_one() {
    assert_met(&uwdg("theorems --degree 3,4 --format csv").exits(0));
}

#[test]
#[ignore = "slow"]
fn every_proved_rate_is_met() {
    let table = uwdg("theorems --format csv").exits(0);
    assert_met(&table);
    let rates = Vec::from_iter(table.records().into_iter().filter(|rate| rate["source"] != "Theorem A"));
    let count = |verdict: &str| rates.iter().filter(|rate| rate["verdict"] == verdict).count();
    let tally = format!(
        "{} of them, and finds {} sharp and {} better",
        rates.len(),
        count("sharp"),
        count("better than proved")
    );
    assert!(include_str!("../../proofs-notes/errata.md").contains(&tally), "{tally}");
    let distinct = |column: &str| rates.iter().map(|rate| &rate[column]).collect::<BTreeSet<_>>().len();
    assert_eq!(["source", "degree", "assumption", "mesh"].map(distinct), [9, 7, 3, 3]);
}

fn flux_rate(flags: &str) -> Output {
    uwdg(&format!("theorems --degree 4 --flux central --measure flux {flags} --format csv"))
}

#[test]
fn l2_initial_data_fails_the_flux_rate() {
    assert_eq!(flux_rate("").exits(0).column("verdict"), ["sharp"]);
    assert_eq!(flux_rate("--initial l2").exits(1).column("verdict"), ["fails"]);
}

#[test]
fn an_order_claimed_one_too_high_fails() {
    assert_eq!(flux_rate("--raise 1").exits(1).column("verdict"), ["fails"]);
    assert_eq!(flux_rate("--raise -1").exits(0).column("verdict"), ["better than proved"]);
}

#[test]
fn f64_is_inconclusive_where_confirmed_digits_pass() {
    let cells = "--cells 40,80,160,320,640,1280";
    flux_rate(cells).exits(0);
    assert_eq!(flux_rate(&format!("{cells} --precision f64")).exits(3).column("reason"), ["at the round-off floor"]);
}

#[test]
fn a_run_that_is_not_asymptotic_never_passes() {
    assert_eq!(flux_rate("--cells 100,200").exits(3).column("verdict"), ["inconclusive"]);
    flux_rate("--cells 1,2,3,4,5,6,7,8").exits(3);
    // Here the order is a clean 2k + 2, which does not last.
    uwdg("theorems --degree 6 --flux central --measure post --cells 50,100,200,400,800,1600").exits(3);
}

#[test]
fn no_fit_of_post_starts_below_the_crossover() {
    // It lies at N = 6.5 for the wave 3, and at N = 5.5 for the wave 1.
    let reason = |flags| {
        uwdg(&format!("theorems -k 2 --flux alternating --mesh uniform --measure post {flags},1e3..1e5 --format csv"))
            .column("reason")
    };
    let is_below = |flags| reason(flags)[0].contains("crossover");
    assert_eq!(["-N 6", "-N 7", "--waves 1:1 -N 5", "--waves 1:1 -N 6"].map(is_below), [true, false, true, false]);
}
