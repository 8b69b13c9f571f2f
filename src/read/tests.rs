//! Each rule of reading, on both sides of its edge.

use rug::Rational;

use super::cell::{complex_parts, grid_sides, is_grouped, is_number, number};
use super::dialect::{Dialect, without_remark};
use super::rounding::Rounding;
use super::solution::SolutionFile;
use crate::limits;
use crate::problem::{Problem, Waves};
use crate::scalar::{Literal, estimate, parse_number};

fn rounding(numbers: &str) -> Rounding {
    let mut rounding = Rounding::default();
    numbers.split(' ').for_each(|number| drop(rounding.include(&Literal::parse(number).unwrap())));
    rounding
}

#[test]
fn rounding_follows_digits_or_decimals() {
    let at = |numbers, size: f64| rounding(numbers).at(&estimate(size)).to_f64();
    assert_eq!([999.0, 1000.0, 1e-9].map(|size| at("1.23e0 4.5e-3", size)), [0.5, 5.0, 0.00005]);
    assert_eq!([at("12.345 0.001 0.000000", 0.001), at("3 1/7", 1.0)], [0.0005, 0.0]);
    let of_point = |numbers| rounding(numbers).of_point(&estimate(2), 20).to_f64();
    assert!((of_point("1.23456789") - 5e-9 - 8.0 * f64::from(f32::EPSILON)).abs() < 1e-20);
    assert!((of_point("1.234567891") - 5e-10 - 28.0 * f64::EPSILON).abs() < 1e-20);
    assert_eq!(rounding("0.5").of_nodes(&[1, 2, 3].map(Rational::from)).to_f64(), 0.02);
}

#[test]
fn short_numbers_beside_long_ones_may_be_exact() {
    for (positions, values, is_exact) in [
        ("0.015625 0.046875", "0.123456789", true),
        ("0.015625 0.046875", "0.12345678", false),
        ("0.015626 0.046876", "0.123456789", false),
        ("0.123 0.456", "0.123456789", true),
        ("0.1234 0.4567", "0.123456789", false),
        ("0.1234 0.4567 0.2", "0.123456789", true),
        ("0.1234 0.4567 0.0891 0.2", "0.123456789", false),
    ] {
        assert_eq!(rounding(positions).is_exact_beside(&rounding(values)), is_exact, "{positions} beside {values}");
    }
}

#[test]
fn each_spelling_of_a_number_has_its_value() {
    for (cell, value) in [
        ("1,280", "1280"),
        ("12 800", "12800"),
        ("2.5 %", "0.025"),
        ("(2.01)", "2.01"),
        ("1.5e-3 (2.01)", "1.5e-3"),
        ("1.5(-3)", "1.5e-3"),
        ("2^(-3)", "1/8"),
        ("1/2^3", "1/8"),
        ("1/2^-3", "8"),
        ("3^2", "9"),
        ("10⁻²", "0.01"),
        ("1.5·10^2", "150"),
        ("4e-2*", "0.04"),
        ("√4/8", "1/4"),
    ] {
        assert_eq!(number(cell, false).and_then(|literal| literal.exact()), parse_number(value), "{cell}");
    }
    assert!((number("3π/4", false).unwrap().to_float().to_f64() - 0.75 * std::f64::consts::PI).abs() < 1e-15);
    assert_eq!(["1,280", "0,280", "1,28", "1280,000", "a,280"].map(is_grouped), [true, false, false, false, false]);
    assert_eq!(["4x8", "4", "0x8", "1x2x3x4x5"].map(grid_sides), [Some(vec![4, 8]), None, None, None]);
}

#[test]
fn complex_numbers_in_each_language() {
    for cell in ["(1e-2-3e+4j)", "1e-2 - 3e+4i", "1e-2+-3e+4im", "(1e-2,-3e+4)", "1e-2-3e+4*I"] {
        assert_eq!(complex_parts(cell), Some(["1e-2".into(), "-3e+4".into()]), "{cell}");
    }
    assert_eq!(["-2j", "xi", "1,2)"].map(complex_parts), [Some(["0".into(), "-2".into()]), None, None]);
}

fn cells(text: &str) -> String {
    Dialect::of(text).rows(text, 99).unwrap().iter().map(|row| row.cells.join("¦")).collect::<Vec<_>>().join(" / ")
}

#[test]
fn each_dialect_is_split_into_its_cells() {
    for (text, expected) in [
        ("1;2,5\n2;3,5", "1¦2,5 / 2¦3,5"),
        ("1, 2\n3, 4", "1¦2 / 3¦4"),
        ("1,5 2,5 3\n2,5 3,5 4", "1,5¦2,5¦3 / 2,5¦3,5¦4"),
        ("e\n0,25\n6,04e-3", "e / 0,25 / 6,04e-3"),
        ("N,e\n2,25\n4,12", "N¦e / 2¦25 / 4¦12"),
        ("2,4e-1\n4,1e-1", "2¦4e-1 / 4¦1e-1"),
        ("\"a \"\"b\"\", c\",\"d\ne\"\n1,2", "a \"b\", c¦d e / 1¦2"),
        ("5\" pipe,e\n1,2", "5\" pipe¦e / 1¦2"),
        ("# \"open\n1,2\n3,4", "open / 1¦2 / 3¦4"),
        ("| {a} | \\$5 | ${b}$ |\n| 1 | 2 | 3 |", "{a}¦$5¦b / 1¦2¦3"),
        ("\\toprule[1pt] 1 & \\num[round-mode=none]{2} \\\\", "1¦2"),
        ("\"L2 error\" N\n1 2", "L2 error¦N / 1¦2"),
        ("1 - 2i 3 - 4\n5 6 7 8", "1-2i¦3¦-¦4 / 5¦6¦7¦8"),
        ("| a\\|b | c\\_d |\n|--|--|\n| 1 | 2 |", "a‖b¦c_d / 1¦2"),
        (
            "\\multicolumn{2}{c}{e} & 5\\% \\\\ \\cline{1-2} \\multicolumn{2}{c}{1} & \\frac12 \\\\ % 3 & 4",
            "e¦e¦5% / 1¦¦1/2",
        ),
        ("a & b \\begin{tabular*}{5cm}{cc} 1 & \\phantom{0}2 \\end{tabular*} 3 & 4", "1¦2"),
    ] {
        assert_eq!(cells(text), expected);
    }
    assert_eq!(
        ["-1 2 # c", "1 \"a #b\"", "1 a#b", "n # cells"].map(without_remark),
        ["-1 2", "1 \"a #b\"", "1 a#b", "n # cells"]
    );
    assert!(Dialect::Spaces.rows("1 2\n3 4", 4).is_ok() && Dialect::Spaces.rows("1 2\n3 4", 3).is_err());
    assert!(Dialect::Separated(',').rows("1,\"2\n3,4", 9).is_err());
}

#[test]
fn a_file_of_nodes_gives_its_mesh_and_domain() {
    for (file, mesh, domain) in [
        ("0\n0,25\n1,0\n", "pattern:1/4,3/4", "0,1"),
        ("0,0; 1,5; 4,0", "pattern:3/2,5/2", "0,4"),
        ("1,05 6,7", "pattern:113/20", "21/20,67/10"),
        ("0,1\n3,4\n", "pattern:1,2,1", "0,4"),
        ("0,\n1,05,\n", "pattern:1,4", "0,5"),
        ("0,1,05\n7", "pattern:1,4,2", "0,7"),
        ("0.5,01 2", "pattern:1/2,1", "0.5,2"),
        ("0,05", "pattern:5", "0,5"),
        ("0,2 3,45", "pattern:2,1,42", "0,45"),
        ("0 6.2832", "pattern:3927/625", "0,2pi"),
        ("0 6.28", "pattern:157/25", "0,2pi"),
        ("0 6.29", "pattern:629/100", "0,629/100"),
        ("-3.141593 1.570796", "pattern:4712389/1000000", "-pi,pi/2"),
        ("-3.14 1.57", "pattern:471/100", "-157/50,157/100"),
    ] {
        let mut problem = Problem::default();
        problem.read_nodes(file.as_bytes()).unwrap();
        assert_eq!((problem.mesh.to_string(), problem.domain), (mesh.into(), domain.parse().unwrap()), "{file}");
    }
    let mut exact = Problem { domain: "1/3,1".parse().unwrap(), ..Problem::default() };
    exact.read_nodes(b"1/3 1").unwrap();
    assert_eq!(exact.domain.to_string(), "1/3,1");
    assert!(Problem::default().read_nodes(b"0,0,0,5,1,0").unwrap_err().to_string().contains("decimal commas"));
}

#[test]
fn each_spelling_of_a_wave_has_its_amplitude() {
    let read = |file: &str| Waves::read(file.as_bytes()).map_or("refused".into(), |waves| waves.to_string());
    for (file, waves) in [
        ("1:2.+3i", "1:2+3i"),
        ("1:1e-1-2e+1j", "1:1/10-20i"),
        ("1:-i", "1:0-1i"),
        ("1:2 + 3*i", "1:2+3i"),
        ("1:2 3:4", "1:2,3:4"),
        ("1: 2:3", "refused"),
        ("1:2 :3", "refused"),
        ("re,n\n5,1", "1:5"),
        ("1: 2", "1:2"),
        ("re,n,other\n5,1,7", "refused"),
        ("n,re,other\n1,5,7", "1:5+7i"),
        ("Run 5 of the packet\n1 2", "1:2"),
    ] {
        assert_eq!(read(file), waves, "{file}");
    }
}

#[test]
fn a_comment_is_a_setting_only_if_it_can_be_one() {
    let stated = |comments: &str| {
        let file = SolutionFile::read("", format!("{comments}\ncell,mode,re,im\n0,0,1,0\n").as_bytes());
        file.map_or("refused".into(), |file| {
            format!("{} {:?} {}", file.problem.time, file.problem.data.map(|data| data.to_string()), file.notes.len())
        })
    };
    for (comments, expected) in [
        ("# Time = 2;;", "2 None 0"),
        ("# time: 2 s", "1 None 1"),
        ("# uwdg solution, format 1\n# time: 2 s", "refused"),
        ("# data: sin(x)", "1 Some(\"sin(x)\") 0"),
        ("# data: 5", "1 None 1"),
        ("# uwdg solution, format 1\n# data: 5", "1 Some(\"5\") 0"),
        ("# uwdg solution, format 1\n# data: 2026-12-23", "1 None 1"),
    ] {
        assert_eq!(stated(comments), expected, "{comments}");
    }
}

#[test]
fn a_line_that_starts_with_a_count_is_a_header_unless_spaces_part_it() {
    let is_comment = |text| Dialect::of(text).rows(text, 99).unwrap()[0].is_comment;
    assert_eq!(["#cells,e\n1,2.5", "#run,e\n1,2.5", "#cells e\n1 2.5"].map(is_comment), [false, true, true]);
}

#[test]
fn a_row_of_markdown_is_refused_past_the_limit_and_never_cut() {
    let is_read = |columns| Dialect::Markdown.rows(&"| 1 ".repeat(columns), usize::MAX).is_ok();
    assert_eq!([limits::TABLE_COLUMNS, limits::TABLE_COLUMNS + 1].map(is_read), [true, false]);
}

#[test]
fn a_long_cell_is_past_the_limit_if_it_has_the_look_of_a_number() {
    let zeros = "0".repeat(limits::NUMBER_LENGTH);
    assert_eq!([format!("1.{zeros}"), format!("a{zeros}")].map(|cell| is_number(&cell)), [true, false]);
    assert_eq!(complex_parts(&format!("1.{zeros}{zeros}i")), None);
}
