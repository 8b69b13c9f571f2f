//! The machinery can fail. The checks themselves run in `tests/suite/identities.rs`.

use super::*;
use crate::report::Views;
use crate::report::document::Block;
use crate::scalar::{Field, Symbolic};

fn status(statement: &'static str, right: &'static str, wrong: &'static str) -> Status {
    let [x, y] = Symbolic::symbols();
    let names = Names::new().with("x", x.clone()).with("y", y).with("k", x.times(2) + Symbolic::int(1));
    check("", "", statement).control(right, wrong).status(&[names])
}

#[test]
fn true_statements_with_false_controls_hold() {
    for (statement, right, wrong) in [
        ("(x + y)² = x² + 2x y + y²", "2x", "x"),
        ("(x² − y²)/(x − y) = x + y", "+", "−"),
        ("1/(x + 1) + 1/(x − 1) = 2x/(x² − 1)", "2x", "2"),
        ("(−1)^k = −1 and (−1)^(k + 1) = 1", "(k + 1)", "(k + 2)"),
        ("Σ(i = 1..n: i³) = (n (n + 1)/2)² for n = 1..9", "³", "²"),
        ("[x, 1; 0, y] [1; 2] = [x + 2; 2y]", "] [", "]ᵀ ["),
        ("det([0, 1, 2; 1, 0, 3; 4, 5, 0]) = 22 and [0, 1, 2; 1, 0, 3; 4, 5, 0]⁻¹ [1; 0; 5] = [0; 1; 0]", "22", "−22"),
        ("3! > 5 ⇔ 2 ≤ 2", "5", "6"),
        ("2 ≥ 2 and 3 > 2 and 2 ≤ 3", "2 ≥", "1 ≥"),
        ("δ(x, x) = 1 and δ(x, y) = 0", "δ(x, y)", "δ(y, y)"),
        ("det([x, 2; 3, y]) = x y − 6 and [x, 2; 3, y]⁻¹ [x, 2; 3, y] = I", "− 6", "+ 6"),
        ("1 + [x, 0; 0, y] = [x + 1, 0; 0, y + 1] and 0 + [x; y] 2 = [2x; 2y]", "y + 1", "y"),
    ] {
        assert_eq!(status(statement, right, wrong), Status::Holds, "{statement}");
    }
}

#[test]
fn nothing_else_holds() {
    for (statement, right, wrong) in [
        ("x = y", "y", "2y"),
        ("x y = y x", "y x", "x y"),
        ("x = x", "absent", ""),
        ("n = 0 for n = 0..3", "= 0 ", "= 1 "),
        ("n = n for n = 1..0", "n =", "1 ="),
        ("x = x)", "x =", "y ="),
        ("x = x", "x =", "z ="),
        ("x/(y − y) = 1", "1", "2"),
        ("(−1)^x = 1", "= 1", "= 2"),
    ] {
        assert_eq!(status(statement, right, wrong), Status::Fails, "{statement}");
    }
}

#[test]
fn a_report_shows_what_does_not_hold_and_only_a_failure_fails() {
    let check = |(name, topic, status)| Identity {
        name,
        topic,
        status,
        source: "",
        scope: String::new(),
        statement: "right",
        control: "wrong".into(),
    };
    let checks =
        [("sound", "a", Status::Holds), ("typo", "a", Status::Misprinted), ("broken", "b", Status::Fails)].map(check);
    let [passing, failing] = [2, 3].map(|count| Identities { checks: checks[..count].to_vec() });
    assert_eq!([passing.outcome(), failing.outcome()], [Outcome::Holds, Outcome::Fails]);

    let text = failing.to_string();
    assert!(
        !text.contains("sound")
            && text.contains("typo ():\n  printed  wrong")
            && text.contains("broken ():\n  control  wrong")
    );
    let rows_in_each_group = |all| match &failing.document(all).0[0] {
        Block::Table(table) => table.groups.iter().map(Vec::len).collect(),
        _ => Vec::new(),
    };
    assert_eq!([false, true].map(rows_in_each_group), [vec![2], vec![2, 1]]);
    let has_printed: Vec<bool> = failing.records().rows.iter().map(|row| row[7] == "wrong").collect();
    assert_eq!(has_printed, [false, true, false]);
}
