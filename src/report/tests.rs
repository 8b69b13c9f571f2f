use super::axis::Axis;
use super::document::{Block, Cell, Document, Table};
use super::plot::{self, Curve, Panel};
use super::{latex, markdown, plain};
use crate::golden::assert_golden;

fn paragraph(text: &str) -> Document {
    let mut document = Document::default();
    document.text([text]);
    document
}

#[test]
fn no_paragraph_becomes_a_list() {
    for (text, expected) in [
        ("- a", r"\- a"),
        ("  = a", r"\= a"),
        ("12. a", r"12\. a"),
        ("3) a", r"3\) a"),
        ("12- a", "12- a"),
        (". a", ". a"),
        ("a\n\u{ffff}b", "a  b"),
    ] {
        assert_eq!(markdown::render(&paragraph(text)).trim_end(), expected);
    }
}

#[test]
fn latex_joins_no_characters() {
    assert!(latex::escape("--a ---b ''c é ‖ ☃").contains("-{}-a -{}-{}-b '{}'c é ${}\\|$ {[}U+2603{]}"));
}

#[test]
fn no_text_leaves_a_comment_of_latex() {
    let rendered = latex::render(&paragraph("a\n\\input{b}^^M\\input{c}"));
    assert!(rendered.lines().all(|line| line.starts_with('%')) && !rendered.contains("^^"), "{rendered}");
}

#[test]
fn latex_keeps_only_the_letters_that_it_has() {
    assert!(latex::escape("ж§").contains("{[}U+0436{]}{[}U+00A7{]}"));
}

#[test]
fn a_slope_line_starts_just_below_its_anchor_and_rises_no_more_than_its_curve() {
    let dashed =
        |slope| Curve::through(String::new(), vec![(3.0, 15.0), (1.0, 5.0)]).with_slope(slope, (1.0, 5.0)).dashed;
    assert_eq!(dashed(3.0), [(1.0, 4.5), (3.0, 10.5)]);
    assert_eq!(dashed(20.0), [(1.0, 4.5), (1.5, 14.5)]);
    assert_eq!(dashed(-20.0), [(1.0, 4.5), (1.5, -5.5)]);
}

#[test]
fn ticks_are_round_and_at_their_values() {
    let labels = |axis: Axis, range| {
        axis.ticks(&range).into_iter().map(|(at, label)| format!("{label}@{at:.1}")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(labels(Axis::Linear(""), -0.1..6.4), "0@0.0 2@2.0 4@4.0 6@6.0");
    assert_eq!(labels(Axis::Logarithmic(""), -1.1..0.1), "1e-1@-1.0 2e-1@-0.7 5e-1@-0.3 1e0@0.0");
    assert_eq!(
        labels(Axis::Logarithmic(""), -31.0..-9.0),
        "1e-30@-30.0 1e-25@-25.0 1e-20@-20.0 1e-15@-15.0 1e-10@-10.0"
    );
    assert_eq!(Axis::Linear("").range([0.0, 50.0].into_iter()), -1.0..51.0);
    assert_eq!(Axis::Logarithmic("").range([0.0].into_iter()), -0.4..0.4);
    assert_eq!(Axis::Logarithmic("").range([10.0, 60.0].into_iter()), 7.0..63.0);
    assert!((Axis::Logarithmic("").range([1.0, 1.2].into_iter()).start - 0.7).abs() < 1e-15);
}

#[test]
fn a_table_is_split_or_wrapped_only_when_it_is_too_wide() {
    let rendered = |split, width| {
        let mut document = Document::default();
        document.table(Table {
            split,
            ..Table::new(&["k", "a", "b"], [vec![Cell::figure(10), Cell::text("one two"), Cell::figure(1234)]])
        });
        plain::render(&document.split_to(width), width, false)
    };
    assert_eq!(rendered(Some((1, 1)), 17), " k  a           b\n-----------------\n10  one two  1234\n");
    assert_eq!(rendered(Some((1, 1)), 16), " k  a\n-----------\n10  one two\n\n k     b\n--------\n10  1234\n");
    assert_eq!(rendered(None, 16), " k  a          b\n----------------\n10  one     1234\n    two\n");
}

#[test]
fn a_linear_axis_has_a_margin_and_a_step_of_ten_where_five_is_too_short() {
    assert_eq!([[10.0, 60.0], [3.0, 3.0]].map(|ends| Axis::Linear("").range(ends.into_iter())), [9.0..61.0, 0.0..6.0]);
    let ticks: Vec<f64> = Axis::Linear("").ticks(&(150.0..550.0)).into_iter().map(|(at, _)| at).collect();
    assert_eq!(ticks, [200.0, 300.0, 400.0, 500.0]);
}

#[test]
fn a_flag_stays_with_its_value_and_so_does_a_setting_of_the_problem() {
    let wrapped = |text| plain::render(&paragraph(text), 14, false);
    assert_eq!(wrapped("give a --mesh uniform"), "give a\n--mesh uniform\n");
    let settings = Document(vec![Block::Settings("flux 0; mesh uniform".into())]);
    assert_eq!(plain::render(&settings, 14, false), "flux 0;\nmesh uniform\n");
    assert_eq!(wrapped("this 0; mesh uniform"), "this 0; mesh\nuniform\n");
}

fn panel(text: &str) -> Panel {
    let curve = Curve::through(text.into(), vec![(1.0, 0.0), (3.0, 20.0)]).with_slope(5.0, (1.0, 0.0));
    Panel { title: text.into(), axes: [Axis::Linear("across"), Axis::Linear("up")], curves: vec![curve] }
}

#[test]
fn a_mark_lies_on_the_grid_lines_of_its_values_and_long_texts_are_cut() {
    let long = "0123456789".repeat(15);
    let svg = plot::render([&long, "A key."], &[panel(&long)]).unwrap();
    let attribute = |line: &str, name: &str| {
        line.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap().to_owned()
    };
    let grid: Vec<String> =
        svg.lines().filter(|line| line.contains("#E4E4E4")).map(|line| attribute(line, "points")).collect();
    let mark = attribute(svg.lines().find(|line| line.starts_with("<polygon")).unwrap(), "points");
    // A round marker has a corner straight above its centre, and its fourth one to the right of it.
    let corners: Vec<(&str, &str)> = mark.split(' ').map(|corner| corner.split_once(',').unwrap()).collect();
    // The lines x = 1, 1.5, …, 3 come before y = 0.
    assert!(grid[0].starts_with(&format!("{},", corners[0].0)) && grid[5].ends_with(&format!(",{}", corners[3].1)));
    assert!(!svg.contains(&long));
    assert_golden("plot", &svg);
}

#[test]
fn five_panels_take_two_rows_of_three() {
    assert!(plot::render(["", ""], &["a"; 5].map(panel)).unwrap().contains(r#"viewBox="0 0 1020 720""#));
}

#[test]
fn each_curve_of_a_panel_has_its_own_marker() {
    let curves = vec![Curve::through("a".into(), vec![(1.0, 1.0)]); 7];
    let svg = plot::render(["", ""], &[Panel { curves, ..panel("") }]).unwrap();
    let shapes: std::collections::BTreeSet<_> =
        svg.lines().filter_map(|line| line.strip_prefix("<polygon")?.split("points").nth(1)).collect();
    assert_eq!(shapes.len(), 2 * 7, "each on the one point, and in the legend");
}
