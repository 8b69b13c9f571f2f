//! The answers in `proofs-notes/open-questions.md`, by the commands that it gives.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use uwdg::{Flux, Inspection};

use crate::command::{Record, number, uwdg, uwdg_with};
use crate::golden::assert_golden;

/// Measures rates, locks them as a table by degree, and returns them.
fn rates(snapshot: &str, flags: &str) -> Vec<Record> {
    let page = include_str!("../../proofs-notes/open-questions.md");
    assert!(page.contains(&format!("uwdg theorems {flags}")), "the page lacks {flags}");
    let rates = uwdg(&format!("theorems {flags} --format csv")).records();
    let mut lines = BTreeMap::<String, String>::new();
    for block in rates.chunk_by(|a, b| a["degree"] == b["degree"]) {
        for (place, scheme) in block.chunk_by(|a, b| a["flux"] == b["flux"]).enumerate() {
            for rate in scheme {
                let label =
                    format!("flux {} {:<16} {:<17} {:<11}", place + 1, rate["mesh"], rate["quantity"], rate["source"]);
                *lines.entry(label).or_default() += &format!(
                    "  k={} {}: {:>4.1} ({:>2})",
                    rate["degree"],
                    rate["assumption"],
                    number(rate, "measured"),
                    rate["proved"]
                );
            }
        }
    }
    let table: String = lines.into_iter().map(|(label, orders)| format!("{label}{orders}\n")).collect();
    assert_golden(snapshot, &format!("uwdg theorems {flags}\nmeasured order (proved order)\n\n{table}"));
    rates
}

/// Every measured order, and on a mesh that repeats the exact one, is what `order` gives for its k and its quantity.
#[track_caller]
fn assert_orders(rates: &[Record], order: impl Fn(f64, &Record) -> f64) {
    for rate in rates {
        let order = order(number(rate, "degree"), rate);
        assert!((number(rate, "measured") - order).abs() <= 0.3, "{rate:?}");
        assert!(rate["mesh"].starts_with("perturbed") || number(rate, "exact") == order, "{rate:?}");
    }
}

#[test]
fn the_derivative_flux_has_order_2k() {
    assert_orders(&rates("question_flux_x", "--measure flux_x"), |k, _| 2.0 * k);
}

#[test]
fn even_degrees_lose_nothing_under_a3() {
    assert_orders(&rates("question_a3", "--degree 2,4,6,8 --assumption A3 --measure zeta,flux,cell_avg"), |k, _| {
        2.0 * k
    });
}

#[test]
fn even_degrees_lose_nothing_on_nonuniform_meshes() {
    let flags = "--degree 2,4,6,8 --flux alternating --flux 3/10,2/5,2/5 --mesh pattern:1,2 --mesh pattern:1,2,3 --mesh perturbed --measure zeta,flux,cell_avg";
    assert_orders(&rates("question_nonuniform", flags), |k, _| 2.0 * k);
}

#[test]
fn u_i_adds_a_term_of_order_2k_to_the_post_processed_error() {
    for (flux, k) in [Flux::alternating(), Flux::central()].iter().flat_map(|flux| (2..=8).map(move |k| (flux, k))) {
        let mut problem = uwdg::Problem::default();
        problem.flux = flux.clone();
        let inspection = Inspection::of(&problem, k, None).unwrap();
        let post = inspection.asymptotics.iter().find(|found| found.measure == uwdg::Measure::Post).unwrap();
        let constant = inspection.dispersion_constant.as_ref().unwrap().to_f64().abs();
        let sum = constant * 9f64.powi(k as i32) * (k.div_ceil(2) as f64).hypot(9.0);
        assert!((post.low.to_f64() / sum - 1.0).abs() < 1e-9, "k = {k}");
    }
}

/// The term of order 2k is the exact constant of `post`, so the other term is what is left on coarse meshes.
#[test]
fn the_crossover_depends_on_the_wave_and_the_time() {
    for (waves, time) in [("1:1", "0"), ("1:1", "1"), ("2:1", "1/10"), ("1:1,4:1e-9", "3")] {
        let flags = format!("-k 6 --waves {waves} -T {time}");
        let crossover: f64 =
            uwdg(&format!("inspect {flags} --format json")).json()["crossover"].as_str().unwrap().parse().unwrap();
        let cells = [crossover / 100.0, crossover * 100.0].map(|cells| cells as u64);
        let rows = uwdg(&format!("study {flags} -N {},{} --measure post --format csv", cells[0], cells[1])).records();
        // Each term, taken to the crossover from where it is alone.
        let kernel = number(&rows[0], "error") / 100f64.powi(14);
        let lasting = number(&rows[1], "error") * 100f64.powi(12);
        assert!((kernel / lasting - 1.0).abs() < 0.05, "{flags}: {kernel} against {lasting}");
    }
}

#[test]
fn post_processing_ends_at_order_2k() {
    assert_orders(&rates("question_post", "--measure post"), |k, _| 2.0 * k);
    let mut table = String::new();
    for (name, flux) in [("alternating", Flux::alternating()), ("central", Flux::central())] {
        for k in 2..=8 {
            let crossover = Inspection::new(&flux, k, None).unwrap().crossover.unwrap().to_f64();
            table += &format!("{name:<12} k={k}  N = {crossover:.1e}\n");
            if k >= 5 {
                let cells = [0.03, 0.06, 0.95, 1.05, 16.0, 32.0]
                    .map(|share| ((share * crossover) as u64).to_string())
                    .join(",");
                let rows =
                    uwdg(&format!("study --degree {k} --flux {name} --cells {cells}  --measure post --format csv"))
                        .records();
                let excess = [1, 3, 5].map(|row| number(&rows[row], "order") - 2.0 * k as f64);
                assert!(
                    excess.iter().zip([2.0, 1.0, 0.0]).all(|(found, wanted)| (found - wanted).abs() < 0.1),
                    "k = {k}: {excess:?}"
                );
            }
        }
    }
    assert_golden("question_crossover", &table);
}

#[test]
fn plainer_initial_data_cost_orders() {
    for (initial, gain) in [("star", 2.0), ("l2", 0.0)] {
        let flags = format!("--mesh uniform --measure zeta,flux,flux_x,cell_avg --initial {initial}");
        assert_orders(&rates(&format!("question_{initial}"), &flags), |k, rate| {
            let is_central = rate["flux"] == "0,0,0";
            let is_odd = k % 2.0 == 1.0;
            let (above_k, by_symmetry) = match &rate["quantity"][..] {
                "zeta" => (1.0, false),
                "flux" => (1.0, !is_odd),
                "flux_x" => (0.0, is_odd),
                _ => (2.0, is_odd),
            };
            (k + gain + above_k + f64::from(is_central && by_symmetry)).min(2.0 * k)
        });
    }
}

#[test]
fn tuned_fluxes_gain_two_orders() {
    let rates = rates("tuned_fluxes", "--degree 2,3,4,5,6 --flux 1/4,0,0 --tuned");
    let gain = |rate: &Record| match (&rate["quantity"][..], number(rate, "degree") % 2.0) {
        ("post", _) => Some(2.0),
        ("zeta" | "flux", odd) => Some(1.0 + odd),
        ("cell_avg", odd) => Some(2.0 - odd),
        ("flux_x", odd) => Some(odd),
        _ => None,
    };
    let gaining: Vec<_> =
        rates.into_iter().filter(|rate| gain(rate).is_some() && rate["source"] != "Theorem A").collect();
    assert_eq!(gaining.len(), 25);
    assert_orders(&gaining, |k, rate| 2.0 * k + gain(rate).unwrap());
    for (k, flux, tuned) in [(2, "0,0,0", "0,6,0"), (3, "1/4,0,0", "1/4,17/2,0"), (4, "0,0,0", "0,15,0")] {
        assert_eq!(uwdg(&format!("inspect --degree {k} --flux {flux} --format json")).json()["tuned"]["flux"], tuned);
    }
}

#[test]
fn the_dispersion_constant_predicts_the_flux_error() {
    for (k, flux) in (1..=8).flat_map(|k| ["alternating", "central", "3/10,2/5,2/5", "1/4,3,0"].map(|flux| (k, flux))) {
        let constant = Inspection::new(&flux.parse().unwrap(), k, None).unwrap().dispersion_constant.unwrap().to_f64();
        let rows =
            uwdg(&format!("study --degree {k} --flux {flux} --cells 101,100001 --time 2 --measure flux --format csv"))
                .records();
        let miss = |row: &Record| {
            let predicted = 2.0 * 9.0 * constant.abs() * (3.0 * TAU / number(row, "cells")).powi(2 * k as i32);
            (number(row, "error") / predicted - 1.0).abs()
        };
        assert!(miss(&rows[1]) < 1e-3 && miss(&rows[1]) < miss(&rows[0]), "k = {k}, {flux}: {}", miss(&rows[1]));
    }
}

#[test]
fn rough_data_has_the_order_of_its_phase_error() {
    for (k, s) in [(2.0, 2.0), (2.0, 4.0), (2.0, 8.0), (3.0, 4.0), (3.0, 6.0), (3.0, 10.0), (4.0, 8.0)] {
        let waves: String = (1..=500).map(|n| format!("{n} {:e}\n", f64::from(n).powf(-s - 0.5))).collect();
        let rows =
            uwdg_with(&format!("study -k {k} -N 100,400 --measure flux --waves @- --digits 3 --format csv"), waves)
                .exits(0)
                .records();
        assert!(
            (number(&rows[1], "order") - f64::min(2.0 * k, s * k / (k + 1.0))).abs() < 0.1,
            "k = {k}, s = {s}: {:?}",
            rows[1]
        );
    }
}
