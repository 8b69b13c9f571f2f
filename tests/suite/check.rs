//! `uwdg solve` and `uwdg check`.

use std::fs;

use crate::command::{Output, number, uwdg, uwdg_in, uwdg_with};
use crate::small_solver::{Solver, Start};

/// Three files of samples with this many decimals.
fn check(solver: Solver, decimals: usize, flags: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    for cells in [32, 8, 16] {
        let file = Solver { cells, ..solver.clone() }.samples(&[-1.0, -0.2, 0.74], decimals);
        fs::write(folder.path().join(cells.to_string()), file).unwrap();
    }
    uwdg_in(&folder, &format!("check 32 8 16 --format csv {flags}"))
}

#[test]
fn an_independent_solver_agrees() {
    let rows = check(Solver::new(2, 0), 15, "").exits(0).records();
    let flux = rows.iter().rfind(|row| row["quantity"] == "flux").unwrap();
    assert!((number(flux, "order") - 4.0).abs() < 0.15 && flux["proved"] == "4");
    assert!((number(flux, "error") / number(flux, "reference") - 1.0).abs() < 1e-5);
    assert!(rows.iter().any(|row| row["quantity"] == "post"), "nodes that are uniform up to rounding count as uniform");
}

#[test]
fn files_with_one_flaw_share_their_diagnosis() {
    let flags = check(Solver { start: Start::L2, ..Solver::new(2, 0) }, 15, "").exits(1).column("agrees_with");
    assert_eq!(flags.iter().filter(|flags| *flags == "--initial l2").count(), 3);
}

#[test]
fn what_only_a_fine_mesh_shows_is_said_of_all() {
    let solver = Solver { start: Start::L2, time: 1.00002, ..Solver::new(2, 0) };
    let flags = check(solver, 15, "--measure l2").exits(1).column("agrees_with");
    assert_eq!(flags[1], "--initial l2 --time 1.00002");
}

#[test]
fn the_digits_of_a_file_are_allowed_for() {
    assert!(check(Solver::new(2, 0), 4, "").exits(0).column("status").contains(&"floor".into()));
    check(Solver { flux: [-0.5, 0.0, 0.0], ..Solver::new(2, 0) }, 4, "").exits(1);
    let coarse = uwdg("solve --degree 4 --cells 40 --digits 4 --out -").stdout;
    uwdg_with("check -", coarse).exits(3);
}

#[test]
fn a_large_file_has_the_errors_of_study() {
    let file = uwdg("solve -k 2 -N 600").stdout;
    let errors = uwdg_with("check - --digits 3 --format csv", file).exits(0).column("error");
    assert_eq!(errors[..10], uwdg("study -k 2 -N 600 --digits 3 --format csv").column("error")[..10]);
}

#[test]
fn the_post_processed_solution_has_the_error_post() {
    for degree in [2, 3] {
        let file = uwdg(&format!("solve -k {degree} -N 12 --post --samples 40")).exits(0);
        let square = |row: &crate::command::Record| {
            let exact = num_complex::Complex64::cis(3.0 * number(row, "x") - 9.0);
            (num_complex::Complex::new(number(row, "re"), number(row, "im")) - exact).norm_sqr()
        };
        let error = (file.records().iter().map(square).sum::<f64>() / 480.0).sqrt();
        let post = number(&uwdg(&format!("study -k {degree} -N 12 --measure post --format csv")).records()[0], "error");
        assert!((error / post - 1.0).abs() < 1e-4, "k = {degree}: {error} against {post}");
        uwdg_with("check -", file.stdout).refuses("without --post");
    }
}

#[test]
fn what_solve_writes_has_the_errors_of_study() {
    let flags =
        "--degree 3 --cells 6 --flux 3/10,2/5,2/5 --mesh pattern:2,3 --domain -1,2 --waves 1:i,-2:1/2,0:1 --time 0.1";
    let study = uwdg(&format!("study {flags} --digits 20 --format csv")).column("error");
    for kind in ["", "--samples 4", "--samples 7"] {
        let file = uwdg(&format!("solve {flags} {kind} --digits 40 --out -")).exits(0).stdout;
        let errors = uwdg_with("check - --digits 20 --format csv", file).exits(0).column("error");
        assert_eq!(errors[..study.len()], study);
        assert!(errors[study.len()].parse::<f64>().unwrap() < 1e-37);
    }
}

#[test]
fn at_time_zero_the_coefficients_are_known() {
    // The mean of exp(ix) over [0, π] is 2i/π, and P* keeps it.
    let rows = uwdg("solve --degree 2 --cells 2 --waves 1:1 --time 0 --digits 25 --out -").exits(0).records();
    assert_eq!([&rows[0]["re"], &rows[0]["im"]], ["0", "6.366197723675813430755351e-01"]);
}

#[test]
fn a_stored_file_of_format_1_still_opens() {
    uwdg_with("check -", include_str!("../../golden/solution-format-1.csv")).exits(0);
}

#[test]
fn a_broken_file_is_refused_with_its_line() {
    let good = uwdg("solve --degree 1 --cells 3 --out -").stdout;
    let without = |line: usize| {
        good.lines().enumerate().filter(|(at, _)| at + 1 != line).map(|(_, text)| format!("{text}\n")).collect()
    };
    for (file, words) in [
        (good.replace("format 1", "format 5"), "use a newer uwdg"),
        (good.replace("cells: 3", "cells: 4"), "may be cut off"),
        (good.replace("flux: 1/2", "flux: x"), "line 5"),
        (good.replace("mesh: uniform", "mesh: pattern:1,2,3"), "not those of the mesh"),
        (good.replace("\n2,", "\n3,"), "the cell after cell 1 is missing"),
        (good.replace(",im", ",other"), "no column `im`"),
        (without(17), "line 16: this cell needs each mode"),
        (format!("{good}2,1,2\n"), "line 20: this row has 3 cells"),
        ("cell,mode,re,im\n0,0,NaN,0\n".into(), "line 2: `NaN` is not a finite number"),
        ("cell,xi,re,im\n0,0,1,0\n".into(), "give --degree"),
        ("# degree: 1\ncell,xi,re,im\n0,0,1,0\n0,0,1,0\n".into(), "has 1 distinct samples"),
        ("# degree: 1\ncell,xi,re,im\n0,0,1,0\n0,2,1,0\n".into(), "lies outside"),
        (String::new(), "no header"),
    ] {
        uwdg_with("check -", file).refuses(words);
    }
}

#[test]
fn a_refused_run_leaves_the_old_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("u.csv");
    fs::write(&path, "0 1 2").unwrap();
    uwdg_in(&folder, "solve --degree 2 --cells 4 --flux 1/2,4,0 --out u.csv").refuses("does not exist");
    uwdg_in(&folder, "solve --degree 2 --mesh nodes:u.csv --out u.csv").refuses("also an input");
    assert_eq!(fs::read_to_string(&path).unwrap(), "0 1 2");
    uwdg_in(&folder, "solve --degree 2 --cells 4 --out u.csv").exits(0);
    uwdg_in(&folder, "check u.csv u.csv").refuses("the same k and N");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_measure_within_twice_the_rounding_is_at_the_floor() {
    // Both modes may be off by 0.005 in each part, so the rounding is 1.5 · 0.005 · √(8/3) = 0.0122.
    let status = |mean: &str| {
        let file = format!("cell,mode,re,im\n0,0,{mean},0.00\n0,1,0.00,0.00\n");
        uwdg_with("check - --waves 0:1 --measure l2 --format csv", file).column("status").remove(0)
    };
    assert_eq!(["1.02", "1.03"].map(status), ["floor", "confirmed"]);
}

#[test]
fn the_allowance_for_arithmetic_grows_with_the_data_and_the_time() {
    let allowed = |flags: &str| {
        let file = uwdg(&format!("solve -k 2 -N 40 {flags}")).stdout;
        number(&uwdg_with("check - --tolerance 0 --measure l2 --format csv", file).exits(0).records()[1], "reference")
    };
    for flags in ["--waves 3:100", "-T 100"] {
        assert!((allowed(flags) / allowed("") / 100.0 - 1.0).abs() < 0.1, "{flags}");
    }
}

#[test]
fn a_file_is_measured_at_any_scale() {
    for flags in ["-k 2 -N 8 --waves 3:1e-400", "-k 2 -N 500 --waves 3:1e400"] {
        let errors = uwdg_with("check - --measure l2 --digits 3 --format csv", uwdg(&format!("solve {flags}")).stdout)
            .exits(0)
            .column("error");
        assert_eq!(errors[0], uwdg(&format!("study {flags} --measure l2 --digits 3 --format csv")).column("error")[0]);
    }
}
