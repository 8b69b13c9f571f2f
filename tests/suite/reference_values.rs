//! Every value of an independent implementation, to its last digit but one.

use uwdg::parse_number;
use uwdg::rug::Rational;
use uwdg::rug::ops::Pow;

use crate::command::{Record, records, uwdg};

const FLAGS: [&str; 8] = ["flux", "degree", "cells", "mesh", "waves", "time", "initial", "integrator"];

/// The row of `uwdg study` for a reference value, with these flags in place of its own.
pub fn study(row: &Record, changes: &str) -> Record {
    let flags = FLAGS.into_iter().filter(|flag| !changes.contains(flag)).map(|flag| format!("--{flag} {} ", row[flag]));
    let run = uwdg(&format!("study {}{changes} --digits 22 --format csv", flags.collect::<String>()));
    run.records().into_iter().find(|found| found["quantity"] == row["quantity"]).unwrap_or_else(|| panic!("{run:?}"))
}

fn computed(row: &Record, changes: &str) -> String {
    study(row, changes)["error"].clone()
}

/// The unit of the last digit of a number in scientific notation.
pub fn last_place(number: &str) -> Rational {
    let (mantissa, exponent) = number.split_once('e').unwrap_or((number, "0"));
    Rational::from(10).pow(exponent.parse::<i32>().unwrap() - (mantissa.len() as i32 - 2))
}

pub fn agrees(reference: &str, computed: &str) -> bool {
    if reference.is_empty() {
        return computed.is_empty();
    }
    (parse_number(reference).unwrap() - parse_number(computed).unwrap()).abs() <= last_place(reference) * 5u32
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
