//! Formulas and files of waves as initial data, and the norms `negative` and `linf`.

use std::f64::consts::TAU;

use num_complex::Complex64 as C;

use crate::command::{Record, number, records, uwdg, uwdg_with};
use crate::reference_values::agrees;

#[test]
fn every_value_for_a_formula_is_matched() {
    let rows = records(include_str!("../../golden/data-values.csv"));
    let computed = |row: &Record| {
        let flags = ["data", "domain", "degree", "cells", "flux", "time", "initial"]
            .map(|flag| format!("--{flag} {}", row[flag]));
        uwdg(&format!("study {} --measure {} --format csv", flags.join(" "), row["quantity"]))
            .exits(0)
            .column("error")
            .remove(0)
    };
    assert_eq!(rows.len(), 55);
    rows.iter().for_each(|row| assert!(agrees(&row["error"], &computed(row)), "{row:?}: {}", computed(row)));
}

#[test]
fn a_formula_and_its_waves_give_one_table() {
    for (formula, waves, flags) in [
        ("cos(x)^3+i*sin(2*x)", "-3:1/8,-1:3/8,1:3/8,3:1/8,2:1/2,-2:-1/2", "--digits 30"),
        ("7+sin(pi*x)", "1:i/2,-1:-i/2", "--domain -1,1 --mesh perturbed -T 0.1"),
        ("cos(1024*x)", "1024:1/2,-1024:1/2", "-N 1e5"),
        ("exp(3*i*x)", "3:1", "--precision f64 --digits 5 -T 0.1"),
    ] {
        let waves = waves.replace("i/2", "1/2i");
        let table = |data: String| uwdg(&format!("study -k 3 -N 6 {flags} {data} --format csv")).exits(0).stdout;
        assert_eq!(table(format!("--data {formula}")), table(format!("--waves {waves}")));
    }
}

/// 3/(5 − 4 cos x) = Σ 2^−|n| exp(inx). Many waves are lumped on a long ring, and a few are not.
#[test]
fn what_is_cut_from_a_series_changes_no_digit() {
    let waves: String =
        (-150..=150i32).map(|n| format!("{n},1/{}\n", uwdg::rug::Integer::from(1) << n.unsigned_abs())).collect();
    for flags in ["-k 4 -N 1e9", "-k 2 -N 12 --mesh perturbed"] {
        let table = |data, input| uwdg_with(&format!("study {flags} {data} --format csv"), input).exits(0).stdout;
        assert_eq!(table("--data 3/(5-4*cos(x))", ""), table("--waves @-", &waves));
    }
}

#[test]
fn many_waves_evolve_as_the_sum_of_each() {
    let solved = |waves: &str| {
        let rows = uwdg(&format!("solve -k 3 -N 30 --mesh perturbed --waves {waves}")).exits(0).records();
        rows.iter().map(|row| C::new(number(row, "re"), number(row, "im"))).collect::<Vec<_>>()
    };
    let waves: Vec<String> = (-3..12).map(|n: i32| format!("{n}:1e-{}", n.abs())).collect();
    let whole = solved(&waves.join(","));
    let parts = waves.chunks(5).map(|few| solved(&few.join(","))).collect::<Vec<_>>();
    assert!(whole.iter().enumerate().all(|(at, c)| (c - parts.iter().map(|part| part[at]).sum::<C>()).norm() < 1e-15));
}

#[test]
fn a_formula_is_recorded_so_that_the_run_repeats() {
    assert_eq!(uwdg("study -k 2 -N 8 --data exp(sin(x)) --format json").json()["settings"]["data"], "exp(sin(x))");
    let file = uwdg("solve -k 2 -N 8 --data exp(sin(x))").exits(0).stdout;
    assert!(file.contains("# data: exp(sin(x))\n"));
    uwdg_with("check - --tolerance 1e-12", file).exits(0);
}

#[test]
fn a_formula_that_decays_gets_its_images() {
    // At the ends the nearest image adds exp(−4).
    let run = uwdg("study -k 2 -N 8 --data exp(-x^2) --domain -2,2 --measure l2").exits(0);
    assert!(run.stdout.contains("periodic images") && run.stdout.contains("0.018"), "{run:?}");
    // The mean of the sum of the images is √π/4.
    let mean = uwdg("solve -k 1 -N 1 --data exp(-x^2) --domain -2,2 -T 0 --initial l2").column("re");
    assert_eq!(mean[0], "4.4311346272637901e-01");
}

#[test]
fn a_bad_formula_is_refused_with_the_way_out() {
    for (formula, words) in [
        ("2x", "write 2*x\n  2x\n   ^"),
        ("e^x", "write exp(x)"),
        ("sinx", "write sin(x)"),
        ("sin^2(x)", "write sin(x)^2"),
        ("exp(sin(x)", "character 4 of the formula, this bracket is never closed"),
        ("coss(x)", "did you mean `cos`"),
        ("1/sin(x)", "a pole"),
        ("tan(x)", "a pole at x = "),
        ("1/(x-1)", "a pole at x = 1;"),
        ("exp(1e4*sin(x))", "overflows"),
        ("x", "it jumps by 6.28 between the ends"),
        ("sin(x/3)", "it jumps by 0.866"),
        ("cos(x/2)", "--ends neumann"),
        ("sqrt(1+cos(x))", "falls only like n^-2 "),
        ("x*(2*pi-x)", "--waves @FILE"),
        (&("(".repeat(70) + "x"), "limit of 64 levels"),
        (&"1+".repeat(1001), "limit of 2000 characters"),
    ] {
        uwdg(&format!("study -k 2 -N 8 --data {formula}")).refuses(words);
    }
}

#[test]
fn a_file_of_waves_in_each_layout() {
    let table = |file: &str| uwdg_with("study -k 2 -N 8 --measure l2 --format csv --waves @-", file);
    let expected = uwdg("study -k 2 -N 8 --measure l2 --format csv --waves 3:1,-5:0.5-2i").stdout;
    for file in [
        "3:1,\n-5:0.5-2i # the second\n",
        "3 1 0\n-5 .5 -2\n",
        "n,re,im,note\n3,1,0,first\n-5,.5,-2,\n",
        "im;re;n\n0;1;3\n-2;0,5;-5\n",
        "n,a\n3.0,(1+0j)\n-5.0,(0.5-2j)\n",
    ] {
        assert_eq!(table(file).stdout, expected, "{file}");
    }
    for (file, words) in [
        ("", "no waves"),
        ("1.5,1,0\n", "line 1"),
        ("3,1,0\n4,1\n", "line 2"),
        ("n,re,im\n3,n/a,0\n4,1,0\n", "line 2"),
        ("3,(1),0\n", "`(1)`"),
        ("1,2,3,4\n", "head them n,re,im"),
    ] {
        table(file).refuses(words);
    }
}

/// Both norms from many samples of the error, on a mesh with several rings.
#[test]
fn the_two_norms_agree_with_samples_of_the_error() {
    const SAMPLES: f64 = 6.0 * 400.0;
    let flags = "-k 2 -N 6 --waves 1:1,2:i,6:1/9 --initial gauss -T 0.1";
    let wave = |n: f64, x: f64| C::cis(n * x - n * n * 0.1);
    let error = |row: &Record| {
        let x = number(row, "x");
        (x, wave(1.0, x) + wave(2.0, x) * C::i() + wave(6.0, x) / 9.0 - C::new(number(row, "re"), number(row, "im")))
    };
    let errors: Vec<(f64, C)> = uwdg(&format!("solve {flags} --samples 400")).records().iter().map(error).collect();
    let term = |n: i32| {
        let coefficient = errors.iter().map(|(x, e)| e * C::cis(-f64::from(n) * x)).sum::<C>() / SAMPLES;
        coefficient.norm_sqr() / f64::from(n.abs().max(1)).powi(6)
    };
    let found = uwdg(&format!("study {flags} --measure negative,linf --format csv")).exits(0).records();
    assert!(((-60..=60).map(term).sum::<f64>().sqrt() / number(&found[0], "error") - 1.0).abs() < 1e-4);
    let excess = number(&found[1], "error") / errors.iter().fold(0.0, |top, (_, e)| e.norm().max(top)) - 1.0;
    assert!(0.0 < excess && excess < 10.0 * TAU / SAMPLES, "{excess}");
    uwdg("study -N 1e6 --waves 1:1,2:1 --measure linf").refuses("limit of 100000");
}

#[test]
#[ignore = "slow"]
fn the_rates_hold_for_a_formula() {
    let rates =
        uwdg("theorems -k 2,3 --data exp(sin(x)) --flux alternating --flux central --format csv").exits(0).records();
    for (quantity, proved) in [("negative", "6"), ("star_linf", "4"), ("flux", "6")] {
        assert!(
            rates
                .iter()
                .any(|rate| rate["quantity"] == quantity && rate["proved"] == proved && rate["verdict"] == "sharp"),
            "{quantity}"
        );
    }
    uwdg("theorems -k 3 --data exp(sin(x)) --flux central --measure negative --raise 1").exits(1);
}
