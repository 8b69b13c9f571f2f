//! `--budget` and `--explain`.

use crate::command::{Output, uwdg, uwdg_with};
use crate::golden::assert_golden;

/// Work is counted, so a slowdown shows here without a clock. The radii hold round-off, and are left out.
#[test]
fn the_attempts_and_their_work_are_locked() {
    let attempts = |arguments: &str| {
        let run = uwdg(&format!("{arguments} --explain")).exits(0);
        assert!(run.stderr.contains("distance of the runs"), "{run:?}");
        let lines = run.stderr.lines().filter(|line| line.starts_with("attempt"));
        format!("{arguments}\n{}", String::from_iter(lines.map(|line| format!("  {line}\n"))))
    };
    let problems = [
        "exact --data 1.5*sech(x)*exp(i*x) --cubic 2 --domain -36,36 -T 2 --digits 8",
        "exact --data exp(-x^2/2) --potential x^2/2 --kinetic 1/2 --cubic -20 --ends open -T 2 --digits 6",
        "exact --data exp(-x^2/2+10*i*x) --potential x^2/2 --kinetic 1/2 --domain -20,20 -T 2 --digits 6",
        "exact --data exp(i*x)+cos(x+y)/2 --cubic 1 -T 1/4 --digits 6 --points 2",
        "study --data exp(i*x)+cos(2*x)/2 --potential cos(x) --cubic 1 -T 1/4 -k 3 -N 12 --measure l2,flux",
        "study --data exp(i*x)+cos(2*x)/2 --potential cos(x) --cubic 1 -T 1/4 -k 3 -N 1e6 --measure l2,flux",
    ];
    assert_golden("attempts", &problems.map(attempts).concat());
}

#[test]
fn a_refusal_for_work_names_a_budget_that_is_enough() {
    const SOLITON: &str = "exact --data 2*sech(x) --cubic 2 --domain -32,32 --digits 6 --points 2 --budget";
    let follow_the_advice = |refused: Output| {
        let advice = refused.stderr.split("give --budget ").nth(1).and_then(|rest| rest.split([';', '\n']).next());
        advice.map_or(refused.clone(), |budget| uwdg(&format!("{SOLITON} {budget}")))
    };
    // The first advice comes before the series has grown.
    follow_the_advice(follow_the_advice(uwdg(&format!("{SOLITON} 1/10000")).exits(2))).exits(0);
    uwdg(&format!("{SOLITON} 0")).refuses("positive");
}

#[test]
fn an_attempt_that_is_given_up_says_why() {
    let collapse =
        uwdg("exact --data 2*exp(-x^2) --quintic 1 --domain -10,10 --digits 2 --budget 2 --explain").exits(2);
    let last = collapse.stderr.lines().rfind(|line| line.starts_with("attempt")).unwrap_or_default();
    assert!(last.contains("given up: at t = 0.08") && last.contains("blows up"), "{collapse:?}");
    let kinked = "--data exp(-(x+1)^2/2) --potential 2*sqrt(x^2) --kinetic 0.2 --domain -10,10 -T 3";
    uwdg(&format!("exact {kinked} --digits 6 --budget 3")).refuses("the potential may have a kink");
}

#[test]
fn a_diagnosis_says_when_it_was_cut_short() {
    let file = uwdg("solve -k 2 -N 20 --flux central").stdout;
    let finding = |flags: &str| uwdg_with(&format!("check - --flux alternating {flags}"), &file).exits(1).stdout;
    assert!(finding("").contains("--flux 0,0,0") && !finding("").contains("--budget"));
    assert!(finding("--budget 1e-6").contains("--budget"));
}
