//! Users' text stays text in every format, and plots hold what they should.

use std::fs;

use crate::command::{uwdg, uwdg_in, uwdg_with};

const TABLE: &str = "N,\"=a_b & <i>$x$</i> \\input{y} 5% |\"\n10,4e-400\n20,1e-400\n";

#[test]
fn labels_are_escaped() {
    let output = |format| uwdg_with(&format!("rates - --format {format}"), TABLE).exits(0).stdout;
    assert!(output("latex").contains(r"=a\_b \& ${}<$i${}>$\$x\$${}<$/i${}>$ \textbackslash{}input\{y\} 5\% ${}|$ &"));
    assert!(output("latex").contains(r"$1\times10^{-400}$"));
    assert!(output("markdown").contains(r"| =a\_b \& \<i\>\$x\$\</i\> \\input{y} 5% \| |"));
    assert!(output("csv").contains("\n'=a_b & "));
}

#[test]
fn plots_have_legends_slopes_and_any_range() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("t.csv"), TABLE).unwrap();
    let plot = |arguments: &str| {
        uwdg_in(&folder, &format!("{arguments} --plot p.svg")).exits(0);
        fs::read_to_string(folder.path().join("p.svg")).unwrap()
    };
    let svg = plot("rates t.csv");
    assert!(svg.contains("a_b &amp; &lt;i&gt;") && svg.contains("(slope 2)") && svg.contains("2e-400"));
    let svg = plot("study --degree 12 --cells 1e13,1e14,1e15 --measure flux,l2");
    assert!(
        svg.contains("u − û at the nodes: measured 24.00, proved 24")
            && svg.contains("‖u − uₕ‖: measured 13.00, proved 13")
            && svg.contains("1e-350")
    );
    assert!(svg.matches("stroke-dasharray").count() == 2 && !svg.contains("NaN"));
}

/// The points of each line of a plot that has this colour.
fn lines(svg: &str, colour: &str) -> Vec<Vec<(f64, f64)>> {
    let point = |pair: &str| pair.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).unwrap();
    let points = |line: &str| {
        line.split("points=\"").nth(1).unwrap().split('"').next().unwrap().split_whitespace().map(point).collect()
    };
    svg.lines().filter(|line| line.starts_with("<polyline") && line.contains(colour)).map(points).collect()
}

#[test]
fn the_plot_of_a_check_has_the_reference_and_each_series_its_own_marker() {
    let folder = tempfile::tempdir().unwrap();
    for cells in [8, 16] {
        uwdg_in(&folder, &format!("solve -k 2 -N {cells} --out {cells}.csv")).exits(0);
    }
    uwdg_in(&folder, "check 8.csv 16.csv --measure l2 --plot p.svg").exits(0);
    let svg = fs::read_to_string(folder.path().join("p.svg")).unwrap();
    let mut corners: Vec<_> =
        svg.lines().filter(|line| line.starts_with("<polygon")).map(|line| line.matches(',').count()).collect();
    corners.dedup();
    assert!(svg.contains("the reference") && corners.len() == 2, "{svg}");
}

#[test]
fn the_dispersion_curves_start_on_the_exact_line() {
    let svg = uwdg::Inspection::new(&uwdg::Flux::central(), 3, None).unwrap().plot().unwrap();
    let scheme = lines(&svg, "#0072B2");
    let exact = lines(&svg, "#D55E00");
    let miss = |line: &[(f64, f64)], (x, y): (f64, f64)| {
        (y - line[0].1 - (x - line[0].0) * (line[1].1 - line[0].1) / (line[1].0 - line[0].0)).abs()
    };
    assert!(scheme[0].iter().chain(&scheme[1][56..]).all(|&point| miss(&exact[0], point) < 5.0));
    assert!(
        scheme[..4].iter().all(|branch| branch.windows(2).all(|pair| (pair[0].1 - pair[1].1).abs() < 30.0)),
        "no branch jumps"
    );
    // Four branches and the legend come before the phase error, whose finest point is on its proved line.
    assert!(miss(&exact[2], scheme[5][0]) < 3.0);
}

#[test]
fn a_pattern_has_a_branch_for_each_unknown() {
    let mut problem = uwdg::Problem::default();
    problem.set("mesh", "pattern:2,3").unwrap();
    let svg = uwdg::Inspection::of(&problem, 2, None).unwrap().plot().unwrap();
    let scheme = lines(&svg, "#0072B2");
    let exact = lines(&svg, "#D55E00");
    assert_eq!(scheme[5][0].0, exact[0][1].0, "the last of six ends where the exact line does");
}

#[test]
fn the_error_along_x_is_drawn_in_its_place() {
    for degree in [2, 3] {
        let mut solve = uwdg::Solve::new(uwdg::Problem::default(), degree, 8);
        solve.problem.set("waves", "1:1").unwrap();
        solve.problem.set("time", "0").unwrap();
        let svg = solve.plot().unwrap();
        let before = lines(&svg, "#0072B2");
        let after = lines(&svg, "#009E73");
        assert!(before.len() == 9 && before[..8].windows(2).all(|pair| pair[0].last().unwrap().0 == pair[1][0].0));
        // u* is continuous, and its error lies below the peaks of that of u_h. The axis points down.
        assert!(after[..8].windows(2).all(|pair| pair[0].last() == pair[1].first()));
        let peak = |line: &[(f64, f64)]| line.iter().fold(f64::INFINITY, |top, point| point.1.min(top));
        assert!(peak(&after[3]) > peak(&before[3]) || degree == 2);
    }
}

/// The numbers in these have tests of their own. This locks how they are set out.
#[test]
fn each_command_sets_out_its_result() {
    let file = uwdg("solve -k 2 -N 8 --initial l2 --digits 5").stdout;
    let table = "k,N,e\n1,10,4e-2\n1,20,1e-2\n1,40,NaN\n2,10,8e-2\n2,20,1e-2\n2,40,<1e-15\n2,80,did not finish within the hour\n";
    let runs = [
        ("rates - --expect 3 --format latex", table),
        ("rates - --expect 3 --format markdown", table),
        ("study -k 2,3 -N 4,8 --flux 1/4,2,0 --measure point_uxx,post --format latex", ""),
        ("theorems -k 2 --flux central --flux ipdg:9 --measure flux -N 123..9000 --raise -1", ""),
        ("theorems -k 2,3 --flux central --flux 1/4,9,0", ""),
        ("inspect -k 2 -N 9 --flux 1/4,13/4,0", ""),
        ("reproduce --table 9", ""),
        ("check - --initial star --measure l2,flux", &file),
    ];
    let output =
        |(arguments, input): (&str, &str)| format!("$ uwdg {arguments}\n{}\n", uwdg_with(arguments, input).stdout);
    crate::golden::assert_golden("reports", &runs.map(output).concat());
}
