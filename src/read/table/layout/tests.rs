//! Each rule that gives a column its role, on both sides of its edge.

use super::*;

fn layout(columns: &[&str], hints: &Hints) -> Layout {
    Layout::of(&Block::of(columns), hints, false, &mut Vec::new()).unwrap()
}

/// The labels of the last row.
fn labels(columns: &[&str]) -> String {
    let hints = Hints { ratio: Some(2.0), ..Hints::default() };
    layout(columns, &hints).groups.pop().unwrap().join(" ")
}

fn error_names(columns: &[&str], values: bool) -> Vec<String> {
    layout(columns, &Hints { values, ..Hints::default() }).errors.into_iter().map(|(_, name)| name).collect()
}

const MESHES: &str = "N: 10 20 10 20";
const ERRORS: &str = "error: 0.4 0.1 0.8 0.1";

#[test]
fn a_label_repeats_and_is_no_error_cost_or_rate() {
    for (column, before_the_meshes, behind_them) in [
        ("order: 2 2 3 3", "order=3", ""),
        ("method: a a b b", "b", "b"),
        ("k: 2 3 3 2", "k=2", "k=2"),
        ("w: 2 3 3 2", "w=2", ""),
        ("time: 2 2 3 3", "", ""),
        ("method: a a b c", "", ""),
    ] {
        let found = [labels(&[column, MESHES, ERRORS]), labels(&[MESHES, ERRORS, column])];
        assert_eq!(found, [before_the_meshes, behind_them], "{column}");
    }
}

#[test]
fn a_label_tells_rows_apart_also_where_no_mesh_comes_twice() {
    assert_eq!(labels(&["method: a a b b", "N: 10 20 30 60", ERRORS]), "b");
    assert_eq!(labels(&["method: a b a b", MESHES, ERRORS]), "");
}

#[test]
fn without_meshes_only_a_degree_or_a_word_is_a_label() {
    assert_eq!(["k: 2 2 3 3", "cfl: 2 2 3 3"].map(|column| labels(&[column, ERRORS])), ["k=3", ""]);
}

#[test]
fn a_repeated_name_gets_the_number_of_its_column() {
    let names = error_names(&["N: 10 20", "e: 0.4 0.1", "e: 0.8 0.1", "e: 0.9 0.1"], false);
    assert_eq!(names, ["e", "e (column 3)", "e (column 4)"]);
}

#[test]
fn among_computed_values_a_time_may_be_one() {
    let columns = ["N: 10 20", "drag: 0.4 0.3", "time: 0.8 0.7", "cpu: 0.1 0.9"];
    assert_eq!([error_names(&columns, true), error_names(&columns, false)], [vec!["drag", "time"], vec!["drag"]]);
}

#[test]
fn whole_numbers_that_fall_like_errors_are_not_left_out_in_silence() {
    let notes = |second| {
        let mut notes = Vec::new();
        Layout::of(&Block::of(&["N: 10 20 40", second, ": 0.16 0.04 0.01"]), &Hints::default(), false, &mut notes)
            .unwrap();
        notes.join(" ")
    };
    assert!(notes(": 1600 400 100").contains("could give the meshes too") && notes(": 30 60 120").is_empty());
}

#[test]
fn a_ratio_makes_errors_of_unnamed_fractions_but_not_of_counts_or_of_h() {
    let first_is_mesh =
        |first| layout(&[first, ": 0.4 0.1"], &Hints { ratio: Some(2.0), ..Hints::default() }).shown.is_some();
    assert_eq!([": 0.2 0.1", ": 20 40", "h: 0.2 0.1"].map(first_is_mesh), [false, true, true]);
}

#[test]
fn whole_numbers_are_errors_unless_a_column_of_errors_has_fractions() {
    let count = |other| error_names(&["h: 0.2 0.1", "u: 4 1", other], false).len();
    assert_eq!(["v: 8 1", "cpu: 0.5 0.9", "v: 0.5 0.5", "v: 0.8 0.1"].map(count), [2, 1, 2, 1]);
}
