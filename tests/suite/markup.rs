//! Users' text stays text in every format, and plots hold what they should.

use std::fs;

use crate::command::{uwdg_in, uwdg_with};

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
    assert!(svg.contains("flux (slope 24)") && svg.contains("l2 (slope 13)") && svg.contains("1e-350"));
    assert!(svg.matches("stroke-dasharray").count() == 2 && !svg.contains("NaN"));
}
