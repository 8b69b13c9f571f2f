//! Every value of an independent implementation, to its last digit but one.

use uwdg::parse_number;
use uwdg::rug::Rational;
use uwdg::rug::ops::Pow;

use crate::command::{Record, records, uwdg};

const FLAGS: [&str; 8] = ["flux", "degree", "cells", "mesh", "waves", "time", "initial", "integrator"];

fn computed(row: &Record, changes: &str) -> String {
    let flags = FLAGS.into_iter().filter(|flag| !changes.contains(flag)).map(|flag| format!("--{flag} {} ", row[flag]));
    let table =
        uwdg(&format!("study {}{changes} --digits 22 --format csv", flags.collect::<String>())).exits(0).records();
    table.into_iter().find(|found| found["quantity"] == row["quantity"]).unwrap()["error"].clone()
}

fn agrees(reference: &str, computed: &str) -> bool {
    if reference.is_empty() {
        return computed.is_empty();
    }
    let (mantissa, exponent) = reference.split_once('e').unwrap_or((reference, "0"));
    let last_but_one = exponent.parse::<i32>().unwrap() - (mantissa.len() as i32 - 3);
    (parse_number(reference).unwrap() - parse_number(computed).unwrap()).abs() * 2u32
        <= Rational::from(10).pow(last_but_one)
}

#[test]
fn every_reference_value_is_matched() {
    let rows = records(include_str!("../../golden/reference-values.csv"));
    assert_eq!(rows.len(), 171);
    for row in &rows {
        let found = computed(row, "");
        assert!(agrees(&row["error"], &found), "{row:?}: {found}");
    }
    assert!(!agrees(&rows[0]["error"], &computed(&rows[0], "--time 1.00000000000000001")), "the test sees digit 18");
}
