//! Each rule that tells data from text, on both sides of its edge.

use super::*;

#[test]
fn a_row_with_few_numbers_is_data_only_where_a_table_is_likely() {
    for (line, width, expected) in [
        ("coarse 0.5", Some(2), true),
        ("coarse 0.5", Some(3), false),
        ("coarse mesh 0.5", Some(3), false),
        ("10 -", None, true),
        ("10", None, false),
        ("0.5 is the step", Some(2), false),
        ("10 20 a b c d", None, true),
        ("10 20 - a b c d e f", None, true),
        ("10 20 a b c d e", None, false),
        ("a 10 20 b c d", None, false),
    ] {
        assert_eq!(is_data(&Row::of(line), width), expected, "{line} in {width:?}");
    }
}

/// The rows of data in each run of these lines.
fn lengths(lines: &[&str]) -> Vec<usize> {
    stretches(lines.iter().map(|line| Row::of(line)).collect()).iter().map(|run| run.rows.len()).collect()
}

#[test]
fn a_heading_gives_the_width_only_in_cells_of_its_own() {
    let below = |heading| lengths(&[heading, "coarse,0.5"]);
    assert_eq!(["run,error", "run error", "run,", "the,error"].map(below), [vec![1], vec![], vec![], vec![1]]);
}

#[test]
fn a_closing_line_parts_no_runs() {
    assert_eq!(
        ["mean over all is 2.0", "then all over is 2.0"].map(|line| lengths(&["1 2", line, "3 4"])),
        [vec![2], vec![1, 1]]
    );
}

#[test]
fn a_repeated_column_of_meshes_starts_a_table_only_if_it_differs() {
    let tables = |second| Block::of(&["N: 10 20", "u: 4 1", second, "v: 8 1"]).side_by_side().len();
    assert_eq!(["N: 10 20", "N: 30 60"].map(tables), [1, 2]);
}

#[test]
fn a_table_runs_across_under_the_name_of_a_mesh() {
    let runs_across = |first| across::turned(&[], &[Row::of(first), Row::of("u,4,1")]).unwrap().is_some();
    assert_eq!(["h,0.2,0.1", "v,0.2,0.1"].map(runs_across), [true, false]);
}

/// The rows that are left of a run, once its text is taken off.
fn kept(lines: &[&str]) -> usize {
    let mut run = Stretch { above: Vec::new(), rows: lines.iter().map(|line| Row::of(line)).collect() };
    run.take_off_text(&mut Vec::new());
    run.rows.len()
}

#[test]
fn a_last_row_with_a_word_closes_only_a_table_without_words() {
    assert_eq!(
        [kept(&["1 4", "2 1", "limit 0"]), kept(&["coarse 4", "2 1", "limit 0"]), kept(&["1 4", "limit 0"])],
        [2, 3, 2]
    );
    assert_eq!([kept(&["mean 4", "peak 1", "mean 2"]), kept(&["coarse 4", "fine 1", "mean 2"])], [3, 2]);
}

#[test]
fn lines_of_a_log_are_left_out_only_beside_a_table() {
    let count =
        |lines: &[&str]| split(lines.iter().map(|line| Row::of(line)).collect(), &mut Vec::new()).unwrap().len();
    assert_eq!([count(&["u: 0.4 0.1", "N e", "1 4", "2 1"]), count(&["u: 0.4 0.1"])], [1, 1]);
}
