//! What a study refuses, leaves out and notes.

use super::*;

fn study(settings: &[(&str, &str)], degree: usize) -> Study {
    Study { problem: Problem::with(settings), degrees: vec![degree], cells: vec![4], ..Study::default() }
}

fn notes(settings: &[(&str, &str)], degree: usize) -> String {
    study(settings, degree).run().unwrap().notes.join(" ")
}

#[test]
fn the_rows_are_the_degrees_times_the_meshes() {
    let study = Study { degrees: vec![2, 3], cells: (0..=5000).collect(), ..Study::default() };
    assert!(study.run().unwrap_err().to_string().contains("limit of 10000 rows"));
}

#[test]
fn degree_1_and_steps_taken_at_once_are_noted() {
    assert_eq!([1, 2].map(|degree| notes(&[], degree).contains("At k = 1")), [true, false]);
    let is_noted = |method| notes(&[("integrator", method)], 2).contains("at once");
    assert_eq!(["rk3:dt=1e-6", "rk3:dt=1e-2", "cn:dt=1e-6"].map(is_noted), [true, false, false]);
}

#[test]
fn measures_that_are_left_out_for_one_cause_share_a_note_and_have_no_column() {
    let table = study(&[("flux", "ipdg:1"), ("initial", "l2")], 2).run().unwrap();
    assert!(
        table.notes.iter().any(|note| note.starts_with("Left out point_u, point_ux, point_uxx:")),
        "{:?}",
        table.notes
    );
    assert!(table.measures().contains(&Measure::L2) && !table.measures().contains(&Measure::PointU));
}

#[test]
fn the_legend_explains_only_the_words_that_occur() {
    let text = study(&[("flux", "1/4,2,0")], 2).run().unwrap().to_string();
    assert!(text.contains("empty: ") && !text.contains("unconfirmed: "));
}

#[test]
fn h_has_every_digit_that_is_asked_for() {
    let table = Study { digits: 50, cells: vec![2], measures: Some(vec![Measure::L2]), ..study(&[], 1) }.run().unwrap();
    assert_eq!(table.entries[0].h.to_string(), "3.1415926535897932384626433832795028841971693993751e+00");
}
