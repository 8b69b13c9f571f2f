//! `--initial adapted`: order 2k with a quadrature rule and a lumped mass.

use crate::command::{Output, number, uwdg};
use crate::golden::assert_golden;

const PROBLEM: &str = "--waves 1:1,2:1/4 --potential cos(x) --cubic 1 -T 1/100 --measure flux,cell_avg";

const INTEGRALS: [&str; 4] =
    ["--quadrature gauss:k+1", "--quadrature lobatto:k+1", "--mass lobatto", "--quadrature lobatto:k+1 --mass lobatto"];

fn study(flags: &str) -> Output {
    uwdg(&format!("study {PROBLEM} {flags} --format csv")).exits(0)
}

#[test]
fn every_rule_and_the_lumping_reach_order_2k() {
    let table = |integrals: &str| {
        let run = study(&format!("{integrals} --initial adapted -k 3..6 -N 1e3,1e6 --digits 2"));
        for row in run.records().iter().filter(|row| row["cells"] == "1000000") {
            assert_eq!(number(row, "proved"), 2.0 * number(row, "degree"));
            assert!((number(row, "order") - number(row, "proved")).abs() < 0.05, "{integrals}: {row:?}");
        }
        format!("# {integrals}\n{}", run.stdout)
    };
    assert_golden("table_adapted", &INTEGRALS.map(table).concat());
}

#[test]
fn the_usual_corrections_do_not() {
    let run = study(&format!("{} --initial corrected -k 4 -N 100,1e3 --digits 2", INTEGRALS[3]));
    assert!(number(&run.records()[2], "order") < 7.0 && run.column("proved")[0].is_empty(), "{run:?}");
}

#[test]
fn with_exact_integrals_it_is_the_corrected_data() {
    let errors = |initial: &str| study(&format!("--initial {initial} -k 4 -N 10 --digits 5")).column("error");
    assert_eq!(errors("adapted"), errors("corrected"));
}

#[test]
fn it_serves_the_free_equation_walls_and_the_plane() {
    for (flags, cells) in [
        ("--waves 1:1", "100,1e4"),
        ("--data exp(i*(x+y)) --cubic 1 -T 1/100", "100,1e4"),
        ("--data cos(x) --domain 0,pi --ends neumann --cubic 1 -T 1/100", "12,48"),
    ] {
        let run = uwdg(&format!(
            "study {flags} {} --initial adapted -k 4 -N {cells} --measure flux --format csv",
            INTEGRALS[3]
        ));
        assert!(number(&run.exits(0).records()[1], "order") > 7.7, "{flags}");
    }
}
