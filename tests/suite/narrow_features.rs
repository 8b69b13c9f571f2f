//! A feature of any width is resolved or refused, in data and in potentials.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64 as C;
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};
use uwdg::rhs::Rhs;
use uwdg::{Exact, Outcome, Points};

use crate::command::{number, problem, uwdg, uwdg_with};

fn value_at(flags: &str, point: &str) -> C {
    let row = uwdg_with(&format!("exact {flags} --at -"), point).exits(0).records().remove(0);
    C::new(number(&row, "re"), number(&row, "im"))
}

const BARRIER: &str = "--data 1 --potential exp(-(x-13)^2) --domain -200,200";

#[test]
fn a_barrier_on_a_wide_domain_is_felt() {
    assert!((value_at(&format!("{BARRIER} --digits 7"), "13\n") - C::new(0.569053, -0.422313)).norm() < 1e-6);
    let run = uwdg(&format!("study {BARRIER} -k 2 -N 200,400 --initial l2 --measure l2 --format csv"));
    assert_eq!(run.exits(0).column("error"), ["7.41e-03", "1.39e-03"]);
}

/// A packet that passes quickly gains the phase ∫ g dt along its way, up to terms in the square of its slowness.
#[test]
fn a_fast_packet_does_not_pass_a_barrier_or_another_packet_unseen() {
    const SPEED: f64 = 400.0;
    const TIME: f64 = 0.2;
    // exp(−4x²) at its centre, once it has spread freely.
    let free = |start: f64| C::cis(200.0 * start + 200.0 * 200.0 * TIME) / C::new(1.0, 16.0 * TIME).sqrt();
    for start in [-7.0, -21.0, -33.0] {
        let flags = format!("--data exp(-4*(x+{})^2+200*i*x) --domain -160,160 -T {TIME} --digits 4", -start);
        let found = value_at(&format!("{flags} --potential exp(-4*x^2)"), &format!("{}\n", start + SPEED * TIME));
        assert!((found - free(start) * C::cis(-PI.sqrt() / 2.0 / SPEED)).norm() < 1e-4, "{start}: {found}");
    }
    // A tiny packet passes through a soliton.
    let flags = "--data sech(2*x)+exp(-4*(x+7)^2+40*i*x)/500 --cubic 8 --domain -20,20 -T 1/5";
    let [rough, fine] = [4, 8].map(|digits| value_at(&format!("{flags} --digits {digits}"), "9\n"));
    assert!((rough - fine).norm() < 1e-4, "{rough} against {fine}");
}

/// Its waves are about 6,400 and 12,200, and so lie in the top quarter of the fewest samples that hold them.
#[test]
fn a_packet_of_very_short_waves_is_not_taken_for_a_kink() {
    for frequency in [125.0, 240.0] {
        let found = value_at(&format!("--data exp(-x^2+{frequency}*i*x) --domain -160,160 -T 0 --digits 8"), "0.5\n");
        assert!((found - (-0.25f64).exp() * C::cis(frequency / 2.0)).norm() < 1e-8, "{frequency}: {found}");
    }
}

#[test]
fn a_bump_in_the_plane_is_seen_or_refused() {
    let flags = |steepness: &str| format!("--data 1+exp(-{steepness}*((x-1)^2+(y-2)^2)) -T 0 --digits 3");
    assert!((value_at(&flags("500"), "1 2\n") - 2.0).norm() < 2e-3);
    uwdg(&format!("exact {}", flags("1e6"))).refuses("limit of 512 waves");
}

#[test]
fn a_feature_past_the_limit_is_refused_unless_it_is_too_small_to_matter() {
    for flags in ["--data 1+exp(-1e14*(x-1)^2)", "--potential 1/(1+1e16*(x-1)^2)", "--data 1+exp(-1e9*x)"] {
        uwdg(&format!("exact {flags}")).refuses("changes too quickly");
    }
    assert_eq!(value_at("--data 1+1e-30*exp(-1e14*(x-1)^2) -T 0", "1\n"), 1.0.into());
    uwdg("study --data 1+cos(16384*x) -k 2 -N 10").refuses("limit of 16384 waves");
}

#[test]
fn a_formula_without_a_bound_gets_a_note() {
    let notes = |flags: &str| uwdg(&format!("exact {flags} --points 2 --digits 3 -T 0")).exits(0).stderr;
    assert!(notes("--data sin(2*x)/sin(x)").contains("only sampled"));
    assert!(
        notes("--data exp(-x^2) --potential sqrt(x^2) --domain -9,9").contains("potential has no bound near x = 0")
    );
    assert_eq!(notes("--data sqrt(2+cos(x)) --potential tan(sin(x))"), "");
}

/// The slope of a code of degree 1 on 8 cells of [−20, 20], with D so small that only V counts.
fn slope_of_potential(potential: impl Fn(f64) -> f64, c: &[C]) -> Vec<C> {
    const PARTS: usize = 20_000;
    let mut slope = vec![C::from(0.0); c.len()];
    for (cell, (c, slope)) in c.chunks(2).zip(slope.chunks_mut(2)).enumerate() {
        // Gauss's rule of two points on each of many parts.
        for offset in [0.5 - 0.5 / 3f64.sqrt(), 0.5 + 0.5 / 3f64.sqrt()] {
            for xi in (0..PARTS).map(|part| 2.0 * (part as f64 + offset) / PARTS as f64 - 1.0) {
                let term = -C::i() * potential(5.0 * cell as f64 - 17.5 + 2.5 * xi) * (c[0] + c[1] * xi);
                slope[0] += term / (2 * PARTS) as f64;
                slope[1] += 3.0 * xi * term / (2 * PARTS) as f64;
            }
        }
    }
    slope
}

#[test]
fn the_rule_on_a_cell_resolves_a_narrow_barrier() {
    let stated = problem("--potential x^2+20*exp(-1000*(x-0.7)^2) --domain -20,20 --kinetic 1e-30");
    let distance = |height: f64| {
        let potential = |x: f64| x * x + height * (-1000.0 * (x - 0.7).powi(2)).exp();
        let verdict = Rhs::default().of_function(&stated, 1, 8, |c| slope_of_potential(potential, c)).unwrap();
        (verdict.distance.to_f64(), verdict.outcome)
    };
    assert!(distance(20.0).0 < 1e-12, "{:?}", distance(20.0));
    assert_eq!(distance(0.0).1, Outcome::Fails);
}

#[derive(Clone, Debug)]
struct Bump {
    place: f64,
    width: f64,
    height: f64,
}

impl Arbitrary for Bump {
    fn arbitrary(g: &mut Gen) -> Self {
        let mut share = || f64::from(u32::arbitrary(g).wrapping_mul(0x9e37_79b1) >> 22) / 1024.0;
        Self { place: 1.0 + 4.0 * share(), width: 0.1 * 1e-2f64.powf(share()), height: 1e-6f64.powf(share()) }
    }
}

/// The free equation takes exp(−x²/4s) to √(s/(s + it))·exp(−x²/4(s + it)). The time is so short that it stays in the domain.
#[test]
fn a_bump_of_any_place_width_and_height_spreads_as_its_closed_form() {
    fn property(Bump { place, width, height }: Bump) -> TestResult {
        let s = width * width / 4.0;
        let data = format!("exp(i*x)+{height:e}*exp(-((x-{place})/{width:e})^2)");
        let mut exact = Exact::new(problem(&format!("--data {data} --time {s:e}")));
        exact.digits = 9;
        let points = [place, place + width, (place + PI) % TAU];
        let found = exact.run().unwrap().at(&Points::new(&[&points]).unwrap()).unwrap().to_complex();
        let spread = C::new(1.0, 1.0);
        let expected =
            |x: f64| C::cis(x - s) + height * (-((x - place) / width).powi(2) / spread).exp() / spread.sqrt();
        TestResult::from_bool(points.iter().zip(found).all(|(&x, value)| (value - expected(x)).norm() < 2e-9))
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 35)).tests(8).quickcheck(property as fn(Bump) -> TestResult);
}
