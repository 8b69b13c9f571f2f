//! What a person sees in a terminal, and the spellings that they may type.

use uwdg::{Format, Report, Style};

use crate::command::{command, finish, uwdg};

pub const COMMANDS: [&str; 11] =
    ["study", "reproduce", "identities", "theorems", "inspect", "rates", "solve", "rhs", "check", "exact", "compare"];

fn widest(text: &str) -> usize {
    text.lines().map(|line| line.chars().count()).max().unwrap()
}

#[test]
fn tables_fit_the_width() {
    let file = uwdg("solve -k 2 -N 8 --initial l2").stdout;
    for (arguments, input) in [
        ("study", ""),
        ("study -k 2 -N 1e15 --digits 20 --flux 1/4,2,0", ""),
        ("reproduce --table 9", ""),
        ("theorems -k 3 --flux central -N 10,20", ""),
        ("inspect -k 8 --flux 3/10,2/5,2/5", ""),
        ("rates -", &format!("N,{}\n10,1\n20,NaN\n", "a very long name ".repeat(9))),
        ("check - --initial star", &file),
    ] {
        let width = |columns| widest(&finish(command(arguments).env("COLUMNS", columns), input.as_bytes()).stdout);
        assert!(width("80") <= 80 && width("") <= 100, "{arguments}");
    }
    assert!(widest(&finish(command("study").env("COLUMNS", "300"), b"").stdout) > 200);
}

#[test]
fn long_results_are_shown_in_short() {
    let identities = uwdg::identities::Identities::run();
    let mut style = Style::default();
    style.width = 80;
    let short = identities.render_with(Format::Table, &style);
    style.all = true;
    let all = identities.render_with(Format::Table, &style);
    assert!(
        short.contains("misprinted") && !short.contains("rodrigues") && all.contains("rodrigues") && widest(&all) <= 80,
        "{short}"
    );
    let lines = |flags| uwdg(&format!("theorems -k 2,3 --flux central --flux 1/4,9,0 {flags}")).stdout.lines().count();
    assert!(lines("") < 20 && lines("--all") > 80);
}

#[test]
fn only_a_terminal_gets_colour() {
    let mut rates = uwdg::rates::Rates::default();
    let mut style = Style::default();
    rates.expect = Some(2.0);
    style.colour = true;
    let orders = rates.read(b"N,a,b\n10,4.0e-2,2.0e-2\n20,1.0e-2,1.0e-2\n").unwrap();
    let text = orders.render_with(Format::Table, &style);
    assert!(text.contains("\u{1b}[32mholds\u{1b}[0m") && text.contains("\u{1b}[31mfails\u{1b}[0m"));
    assert!(!uwdg("theorems -k 3 --flux central --measure flux").stdout.contains('\u{1b}'));
}

#[test]
fn short_spellings_mean_the_long_ones() {
    let long = uwdg("study --degree 2,3,4 --cells 5,10,20 --time 1/2pi --measure flux,flux_x,post,proj --format json");
    for short in [
        "-k 2..4 -N 5..39 -T pi/2 --measure E_f E_fx E* E_P",
        "-k 2 3 4 -N 5 10..20 -T 0.5*pi --measure flux,e_{f_x} post proj",
    ] {
        assert_eq!(uwdg(&format!("study {short} --format json")).exits(0).stdout, long.stdout);
    }
    for (flags, words) in [
        ("--measure flx", "`flux`"),
        ("--flux centrl", "`central`"),
        ("--mesh pertubed:0.1", "`perturbed`"),
        ("--initial gaus", "`gauss`"),
    ] {
        uwdg(&format!("study {flags}")).refuses(&format!("did you mean {words}"));
    }
    assert!(
        ["upwind", "ddg:1"].iter().all(|flux| !uwdg(&format!("study --flux {flux}")).stderr.contains("did you mean"))
    );
    uwdg("study -k 4..2").refuses("must go up");
}

#[test]
fn numbers_are_shown_as_people_write_them() {
    assert!(uwdg("inspect -k 2 --flux central").stdout.contains("about N = 4,"));
    let waves: Vec<String> = (1..30).map(|n| format!("{n}:1")).collect();
    let text = uwdg(&format!("study -k 2 -N 8 --domain -pi,3pi/2 -T 0.125 --waves {}", waves.join(",")))
        .stdout
        .replace('\n', " ");
    assert!(text.contains("domain -pi,3pi/2; data of 29 waves, n = 1 to 29; time 1/8;"), "{text}");
}

#[test]
fn each_help_ends_with_examples() {
    for name in COMMANDS {
        let help = uwdg(&format!("{name} --help")).exits(0).stdout;
        let examples = help.split_once("Examples:\n").unwrap().1;
        assert!(
            (2..=3).contains(&examples.lines().count())
                && examples.lines().all(|line| line.starts_with(&format!("  uwdg {name}"))),
            "{help}"
        );
    }
    assert!(uwdg("completions bash").exits(0).stdout.contains("--reference-cell"));
}
