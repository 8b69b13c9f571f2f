//! Each rule rejects an entry that is wrong.

use super::*;

/// The verdicts on one column after `spoil` has changed the printed value in each row.
fn verdicts(table: u32, measure: Measure, coarse_rows: usize, spoil: impl Fn(usize, f64) -> f64) -> Vec<Verdict> {
    let mut column = published::all().unwrap();
    column.retain(|entry| (entry.table, entry.degree, entry.measure) == (table, 2, measure));
    column.truncate(coarse_rows);
    column.iter_mut().enumerate().for_each(|(row, entry)| entry.value = Some(spoil(row, entry.value.unwrap_or(0.5))));
    judge(&column, &|_, _| {}).unwrap().iter().map(|entry| entry.verdict).collect()
}

#[test]
fn the_paper_has_712_entries() {
    assert_eq!(published::all().unwrap().len(), 712);
}

#[test]
fn two_percent_off_is_no_match() {
    assert_eq!(verdicts(6, Measure::L2, 5, |_, x| x), [Verdict::Match; 5]);
    assert_eq!(verdicts(6, Measure::L2, 5, |_, x| x * 1.02), [Verdict::Unexplained; 5]);
    assert_eq!(verdicts(8, Measure::Flux, 3, |_, x| x), [Verdict::OtherSetting; 3]);
    assert_eq!(verdicts(8, Measure::Flux, 3, |_, x| x * 1.02), [Verdict::Unexplained; 3]);
}

#[test]
fn a_number_is_not_an_empty_set() {
    assert_eq!(verdicts(8, Measure::PointUxx, 2, |_, x| x), [Verdict::Unexplained; 2]);
}

#[test]
fn the_spread_over_seeds_is_no_blank_cheque() {
    assert_eq!(verdicts(2, Measure::Flux, 4, |_, x| x), [Verdict::Consistent; 4]);
    assert_eq!(verdicts(2, Measure::Flux, 4, |_, x| x * 1.5), [Verdict::Unexplained; 4]);
}

#[test]
fn round_off_explains_only_a_small_gap_on_the_finest_mesh() {
    let last = |spoil: fn(usize, f64) -> f64| verdicts(8, Measure::Flux, 5, spoil)[4];
    assert_eq!(last(|_, x| x), Verdict::Floor);
    assert_eq!(last(|row, x| if row == 4 { 2.0 * x } else { x }), Verdict::Unexplained);
    assert_eq!(last(|row, x| if row == 0 { 2.0 * x } else { x }), Verdict::Unexplained);
}

#[test]
fn time_stepping_explains_only_what_it_reaches() {
    assert_eq!(verdicts(7, Measure::ZetaXJump, 1, |_, x| x), [Verdict::Floor]);
    assert_eq!(verdicts(7, Measure::ZetaXJump, 1, |_, x| x * 1.1), [Verdict::Unexplained]);
}

#[test]
fn an_estimate_has_the_factor_of_its_table() {
    let entry = published::all().unwrap().into_iter().find(|entry| entry.measure == Measure::CellAvg).unwrap();
    let requests = [(&entry, entry.problem(1), 10)];
    let estimated = runs::estimated(&requests, &|_, _| {}).unwrap()[0].unwrap();
    assert!((estimated / rules::size(&runs::confirmed(&requests, &|_, _| {}).unwrap()[0]).unwrap() - 1.0).abs() < 1e-4);
}
