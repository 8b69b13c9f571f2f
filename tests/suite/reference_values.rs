//! Every value of an independent implementation, to its last digit but one.

use uwdg::parse_number;
use uwdg::rug::Rational;
use uwdg::rug::ops::Pow;

use crate::command::{Record, number, records, uwdg};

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

/// Asserts that each value of a file lies within the last of so many digits. Its columns are flags. Returns how many.
pub fn assert_all_met(file: &str, digits: usize) -> usize {
    let rows = records(file);
    let flags = |row: &Record| -> String {
        let settings = row.iter().filter(|(name, _)| !["quantity", "error"].contains(&name.as_str()));
        settings.map(|(name, value)| format!("--{name}={value} ")).collect()
    };
    for alike in rows.chunk_by(|a, b| flags(a) == flags(b)) {
        let measures = alike.iter().map(|row| row["quantity"].as_str()).collect::<Vec<_>>().join(",");
        let run = uwdg(&format!("study {} --measure {measures} --digits {digits} --format csv", flags(&alike[0])));
        for (row, found) in alike.iter().zip(run.exits(0).column("error")) {
            let miss = (parse_number(&row["error"]).unwrap() - parse_number(&found).unwrap()).abs();
            assert!(
                found.find('e') == Some(digits + 1) && miss <= last_place(&found) * Rational::from((3, 5)),
                "{row:?}: {found}"
            );
        }
    }
    rows.len()
}

#[test]
fn every_value_of_ldg_is_met() {
    assert_eq!(assert_all_met(include_str!("../../golden/ldg-values.csv"), 9), 24);
}

#[test]
fn ldg_gains_one_order_at_even_degrees_and_two_at_odd_ones() {
    let run = uwdg("study --flux ldg -k 2,3,4 -N 1e6,1e9 --measure flux --certify --digits 4 --format csv");
    let orders = run.records().into_iter().skip(1).step_by(2).map(|row| number(&row, "order").round());
    assert_eq!(orders.collect::<Vec<_>>(), [5.0, 8.0, 9.0]);
}
