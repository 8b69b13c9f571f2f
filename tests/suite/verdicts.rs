//! `uwdg check` claims no more than it could see.

use crate::command::{Output, Record, uwdg, uwdg_in, uwdg_with};

fn stored(file: &str, flags: &str) -> Output {
    uwdg_in(
        concat!(env!("CARGO_MANIFEST_DIR"), "/golden/solutions"),
        &format!("check {file} --initial l2 --measure l2 --format csv {flags}"),
    )
}

fn distance(run: Output) -> Record {
    run.records().pop().unwrap()
}

#[test]
fn a_doubled_penalty_is_found_with_any_step_or_a_stated_one() {
    let with =
        |file, integrator: &str| stored(file, &format!("--data exp(sin(x)) --flux ipdg:40 --integrator {integrator}"));
    for (file, integrator) in [("penalty-doubled.npy", "any"), ("stated-penalty-doubled.npy", "rk4:dt=1/100000")] {
        let found = distance(with(file, integrator).exits(1));
        assert_eq!([&found["cause"], &found["agrees_with"]], ["flux", "--flux 0,80,0"]);
        with(file, &format!("{integrator} --no-diagnosis")).exits(1);
    }
    with("stated-right.npy", "rk4:dt=1/100000").exits(0);
    assert!(with("stated-right.npy", "any").exits(0).stderr.contains("uwdg rhs"));
}

#[test]
fn correct_solvers_of_the_soliton_are_not_blamed() {
    let with = |file| stored(file, "--data sech(x)*exp(i*x) --cubic 2 --domain -20,20 -T 0.5 --integrator any");
    assert!(with("soliton.npy").exits(0).stderr.contains("wrap-around if u vanishes"));
    let found = distance(with("midpoint.npy"));
    assert!(
        found["cause"].is_empty() && found["finding"].contains("too long") && found["finding"].contains("rhs"),
        "{found:?}"
    );
}

#[test]
fn one_grown_stiff_mode_fails_although_their_sum_has_shrunk() {
    // Steps at the edge of stability damp most of the stiff modes.
    let problem = "-k 3 -N 20 --data exp(sin(x)) --initial l2 --integrator rk4:dt=0.01*h^2";
    let file = uwdg(&format!("solve {problem}")).exits(0).stdout;
    let spoil = |line: &str| {
        let mut fields: Vec<String> = line.split(',').map(String::from).collect();
        if fields.len() == 6 && fields[0] == "7" && fields[3] == "3" {
            fields[4] = (fields[4].parse::<f64>().unwrap() + 3e-5).to_string();
        }
        fields.join(",") + "\n"
    };
    let check = |file: String| uwdg_with("check - --integrator any --measure l2 --no-diagnosis", file);
    check(file.lines().map(spoil).collect()).exits(1);
    check(file).exits(0);
}

#[test]
fn schemes_as_people_write_them_are_causes() {
    const PROBLEM: &str = "--waves 1:1,2:1/2 --cubic 1 -T 1/4 --initial l2";
    for (flag, cause, stated) in [
        ("--quadrature lobatto:3", "quadrature", "--quadrature exact"),
        ("--mass lobatto", "mass", "--mass exact"),
        ("--kinetic 1/2", "equation", "--kinetic 1"),
    ] {
        let file = uwdg(&format!("solve -k 2 -N 10 {PROBLEM} {flag} --digits 10")).exits(0).stdout;
        assert!(file.starts_with("# uwdg solution, format 3\n"));
        uwdg_with("check - --measure l2", &file).exits(0);
        let found = distance(uwdg_with(&format!("check - --measure l2 --format csv {stated}"), &file).exits(1));
        assert_eq!([&found["cause"], &found["agrees_with"]], [cause, flag]);
    }
    let file = uwdg("solve -k 2 -N 10 --data cos(x) --ends neumann --initial l2").stdout;
    assert_eq!(distance(uwdg_with("check - --ends periodic --format csv", file).exits(1))["cause"], "ends");
}

#[test]
fn the_plot_of_one_file_shows_its_difference() {
    let folder = tempfile::tempdir().unwrap();
    for (data, label) in [("exp(i*x)", ">\nx\n<"), ("exp(i*(x+y))", ">\ny\n<")] {
        uwdg_in(&folder, &format!("solve -k 2 -N 6 --data {data} --out u.csv")).exits(0);
        uwdg_in(&folder, "check u.csv --initial l2 --no-diagnosis --plot u.svg").exits(1);
        assert!(std::fs::read_to_string(folder.path().join("u.svg")).unwrap().contains(label));
    }
}
