//! No order is labelled as proved unless the scheme has it.

use quickcheck::{Gen, QuickCheck, TestResult};

use crate::command::{number, uwdg};

/// Over the range of meshes of each kind, an order is measured to within this.
const MESHES: [(&str, f64); 5] = [
    ("--waves 1:1 -N 6001,6000000001", 0.3),
    ("--waves 1:1 --mesh pattern:1,2 -N 6002,6000000002", 0.3),
    ("--waves 1:1 --mesh pattern:9,10,12 -N 6003,6000000003", 0.3),
    ("--waves 1:1 --mesh perturbed -N 12,192", 0.5),
    ("--data sin(x) --domain 0,pi --ends dirichlet -N 12,192", 0.5),
];

#[test]
fn every_label_of_a_random_scheme_is_met() {
    fn property(choices: (u8, u8, u8, u8, u8)) -> TestResult {
        let pick = |choice: u8, from: &[&'static str]| from[usize::from(choice) % from.len()];
        let fluxes =
            ["alternating", "central", "ldg", "ipdg:60", "ipdg:3", "1/2,4,0", "0.3,0.4,0.4", "1/4,-2,-1", "1/2,0,1"];
        let (mesh, tolerance) = MESHES[usize::from(choices.0) % MESHES.len()];
        let flags = format!(
            "{mesh} --flux {} -k {} --initial {} --mass {}",
            pick(choices.1, &fluxes),
            pick(choices.2, &["2", "3", "4"]),
            pick(choices.3, &["corrected", "adapted", "star", "dagger", "l2", "paper"]),
            pick(choices.4, &["exact", "exact", "lobatto"]),
        );
        let rows = uwdg(&format!("study {flags} --format csv")).records();
        let labelled = Vec::from_iter(rows.iter().filter(|row| !row["proved"].is_empty() && !row["order"].is_empty()));
        match labelled.iter().find(|row| number(row, "order") < number(row, "proved") - tolerance) {
            Some(row) => TestResult::error(format!("{flags}: {row:?}")),
            None if labelled.is_empty() => TestResult::discard(),
            None => TestResult::passed(),
        }
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 40)).tests(30).quickcheck(property as fn(_) -> _);
}

#[test]
fn nothing_is_proved_of_a_stated_step_or_near_a_vanishing_gamma() {
    for flags in [
        "-k 3 -N 100,1000 --integrator cn:dt=1/1000",
        "-k 2 --flux 1/2,4,0 --mesh perturbed:1/100 --waves 1:1 -N 20,40 --initial l2",
    ] {
        assert!(uwdg(&format!("study {flags} --format csv")).exits(0).column("proved").concat().is_empty(), "{flags}");
    }
}

#[test]
fn study_and_theorems_have_the_same_labels() {
    const SCHEME: &str = "-k 4 --flux central --mesh pattern:1,2 --measure flux --format csv";
    assert_eq!(uwdg(&format!("theorems {SCHEME}")).exits(0).column("proved"), ["8"]);
    assert_eq!(uwdg(&format!("study {SCHEME} -N 10")).column("proved"), ["8"]);
    assert_eq!(
        uwdg("study --data exp(i*(x+y)) -k 3 -N 10 --measure flux --format csv").column("source"),
        ["Theorem A"]
    );
}

/// Every Γ_j is nonzero, as A1 asks, but hΓ_j falls like 1/N. The paper's Theorem 3.3 would have the order 3.
#[test]
fn a1_alone_does_not_give_order_k_plus_1() {
    let error = |cells: u64| {
        let mesh = format!("--mesh pattern:{cells},{} -N {cells}", cells + 1);
        let run = uwdg(&format!(
            "study -k 2 --flux 1/2,4,0 --waves 1:1 --initial star --measure l2 --digits 3 {mesh} --format csv"
        ));
        run.exits(0).column("error").remove(0)
    };
    assert_eq!([100, 1_000, 10_000].map(error), ["3.79e-04", "3.77e-06", "3.78e-08"]);
}
