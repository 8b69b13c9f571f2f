//! Many times in one pass, observables, open ends, and arrays.

use std::fs::{self, File};

use num_complex::Complex64 as C;

use crate::command::{Record, number, uwdg, uwdg_in};
use crate::exact::{bound_state, miss, miss_over_time, value};

#[test]
fn every_frame_has_the_digits() {
    const BOUND_STATE: &str = "--data 2*sech(x) --cubic 2 --domain -32,32 --points 32 --digits 9";
    assert!(miss_over_time(&format!("{BOUND_STATE} --frames 23"), bound_state) < 1e-9);
    let listed = format!("{BOUND_STATE} --times 0.5,0,pi/8,0.5");
    assert!(miss_over_time(&listed, bound_state) < 1e-9);
    let times =
        Vec::from_iter(uwdg(&format!("exact {listed}")).records().iter().step_by(32).map(|row| number(row, "t")));
    assert_eq!(times, [0.5, 0.0, std::f64::consts::FRAC_PI_8, 0.5]);
    uwdg("exact --frames 1").refuses("at least 2");
    uwdg("exact --times 1,-1").refuses("negative");
}

/// The packet leaves the domain, which only places the points.
#[test]
fn a_packet_on_the_whole_line_never_wraps_around() {
    let free = |x: f64, t: f64| {
        let spread = C::new(1.0, 4.0 * t);
        (C::new(-x * x, 10.0 * x - 100.0 * t) / spread).exp() / spread.sqrt()
    };
    assert!(miss_over_time("--data exp(-x^2+10i*x) --ends open --domain -5,5 -T 2 --frames 5", free) < 1e-12);
    let soliton = |x: f64, t: f64| C::cis(2.0 * x - 3.0 * t) / (x - 4.0 * t).cosh();
    let flags = "--data sech(x)*exp(2i*x) --cubic 2 --ends open --domain -3,3 -T 3 --frames 4 --digits 8";
    assert!(miss_over_time(flags, soliton) < 1e-8);
    let in_the_plane = "--data exp(-x^2-y^2) --ends open --domain -1,1 -T 1/4 --points 4 --digits 6";
    assert!(miss(in_the_plane, |x, y| (-(x * x + y * y) / C::new(1.0, 1.0)).exp() / C::new(1.0, 1.0)) < 1e-6);
}

#[test]
fn open_ends_need_data_that_decays_and_have_no_mesh() {
    uwdg("exact --data sin(x) --ends open").refuses("decay");
    uwdg("study --data exp(-x^2) --ends open").refuses("exact and compare");
    uwdg("exact --data exp(-x^2) --potential x^2 --domain -1,1").refuses("--ends open");
}

fn observed(flags: &str) -> Vec<Record> {
    uwdg(&format!("exact {flags} --observe")).exits(0).records()
}

fn assert_follows(rows: &[Record], column: &str, expected: impl Fn(f64) -> f64, tolerance: f64) {
    for row in rows {
        assert!((number(row, column) - expected(number(row, "t"))).abs() < tolerance, "{column}: {row:?}");
    }
}

#[test]
fn a_soliton_keeps_its_mass_momentum_and_energy() {
    let rows = observed("--data sech(x)*exp(i*x) --cubic 2 --ends open --domain -5,5 --frames 4 --digits 9");
    assert_follows(&rows, "mass", |_| 2.0, 1e-8);
    assert_follows(&rows, "momentum", |_| 2.0, 1e-8);
    // ∫|uₓ|² = 2/3 + 2, and ∫|u|⁴ = 4/3.
    assert_follows(&rows, "energy", |_| 4.0 / 3.0, 1e-8);
    assert_follows(&rows, "centre", |t| 2.0 * t, 1e-7);
    assert_follows(&rows, "width", |_| std::f64::consts::PI / 12f64.sqrt(), 1e-7);
}

/// At t = 0 both runs have the same points, so their distance shows none of these errors.
#[test]
fn the_energy_has_its_digits_where_its_density_is_rougher_or_larger_than_u() {
    use std::f64::consts::PI;
    // ∫|uₓ|² = √π/2, and ∫|x||u|² = 1.
    let kinked = observed("--data exp(-x^2/2) --potential sqrt(x^2) --domain -10,10 -T 0 --digits 6");
    assert_follows(&kinked, "energy", |_| PI.sqrt() / 2.0 + 1.0, 1e-6 * PI.sqrt());
    let past_the_limit =
        uwdg("exact --data exp(-x^2/2) --potential sqrt(x^2) --domain -10,10 -T 0 --observe --explain");
    assert!(past_the_limit.stderr.contains("limit on its points") && !past_the_limit.stderr.contains("attempt 2"));
    // G = ρ − ln(1 + ρ) has a narrow dip at the zero of u.
    let points = (-40_000..40_000).map(|j| f64::from(j) / 4000.0);
    let density = |x: f64| {
        let [value, slope] = [x, 1.0 - x * x].map(|factor| 30.0 * factor * (-x * x / 2.0).exp());
        slope * slope - value * value + (value * value).ln_1p()
    };
    let energy = points.map(density).sum::<f64>() / 4000.0;
    let saturated = observed("--data 30*x*exp(-x^2/2) --nonlinearity rho/(1+rho) --domain -12,12 -T 0 --digits 9");
    assert_follows(&saturated, "energy", |_| energy, 1e-9 * number(&saturated[0], "mass"));
    // The energy 2π(10⁶ − 1/6) is a million times the mass, and so has more digits than `f64` holds.
    assert_eq!(observed("--waves 1000:1 --cubic 1/3 -T 0")[0]["energy"], "6.283184259982035280e+06");
}

#[test]
fn an_energy_is_right_at_a_zero_of_u_where_f_has_no_value() {
    use std::f64::consts::{LN_2, PI};
    // G = ρ ln ρ − ρ, and ∫ sin²x ln sin²x = π(1 − 2 ln 2) over a period.
    let rows = observed("--data sin(x) --nonlinearity log(rho) -T 0 --digits 4");
    assert_follows(&rows, "energy", |_| PI * (1.0 + 2.0 * LN_2), 1e-4 * PI);
}

/// Kohn's theorem: in a harmonic trap the centre moves as one particle does, whatever G₃ is.
#[test]
fn the_centre_in_a_trap_follows_kohn() {
    const TRAP: &str = "--kinetic 1/2 --ends open --domain -4,4 --frames 5";
    let rows = observed(&format!("--data exp(-(x-1)^2/2) --potential x^2/2 --cubic -7 -T 2 --digits 8 {TRAP}"));
    assert_follows(&rows, "centre", f64::cos, 1e-7);
    assert_follows(&rows, "energy", |_| number(&rows[0], "energy"), 1e-6);
    assert!((number(&rows[2], "width") - number(&rows[0], "width")).abs() > 0.1);
    let plane = "--data exp(-((x-1)^2+(y+1/2)^2)/2) --potential x^2/2+2*y^2 --cubic -1 -T 1/2 --digits 4";
    let rows = observed(&format!("{plane} {TRAP}"));
    assert_follows(&rows, "centre", f64::cos, 1e-3);
    assert_follows(&rows, "centre_y", |t| -(2.0 * t).cos() / 2.0, 1e-3);
}

#[test]
fn each_frame_of_a_study_is_the_study_of_its_time() {
    const STUDY: &str = "study --cubic 1 --waves 1:1,2:1/4 -k 2 -N 8 --measure l2,flux --format csv";
    let frames = uwdg(&format!("{STUDY} -T 1/2 --frames 5")).exits(0).records();
    for time in [0.125, 0.375, 0.5] {
        let at_time = frames.iter().filter(|row| number(row, "time") == time).map(|row| row["error"].clone());
        assert_eq!(Vec::from_iter(at_time), uwdg(&format!("{STUDY} -T {time}")).column("error"), "t = {time}");
    }
}

#[test]
fn arrays_hold_the_values_of_the_text() {
    const EXACT: &str = "exact --data exp(i*x)+cos(x+2*y) --points 3 --frames 2";
    let folder = tempfile::tempdir().unwrap();
    uwdg_in(&folder, &format!("{EXACT} --format npz --out u.npz")).exits(0);
    let mut archive = zip::ZipArchive::new(File::open(folder.path().join("u.npz")).unwrap()).unwrap();
    let array = npyz::NpyFile::new(archive.by_name("u.npy").unwrap()).unwrap();
    assert_eq!(array.shape(), [2, 3, 3]);
    let values: Vec<C> = array.into_vec().unwrap();
    assert!(values.iter().zip(uwdg(EXACT).records()).all(|(u, row)| (u - value(&row)).norm() < 1e-11));
    let times: Vec<f64> = npyz::NpyFile::new(archive.by_name("t.npy").unwrap()).unwrap().into_vec().unwrap();
    assert_eq!(times, [0.0, 1.0]);

    assert!(uwdg_in(&folder, &format!("{EXACT} --out u.npy")).exits(0).stderr.contains("--format npy"));
    uwdg_in(&folder, "solve -k 2 -N 9 --format npy --out c.npy").exits(0);
    uwdg_in(&folder, "check c.npy").exits(0);
    uwdg_in(&folder, &format!("{EXACT} --points 9000 --format npz --out large.npz").replace("--points 3", ""))
        .refuses("limit");
    assert!(!folder.path().join("large.npz").exists());
}

#[test]
fn each_kind_of_result_has_a_plot() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, words) in [
        ("", "|u|"),
        ("--frames 9", ">t<"),
        ("--domain 0,2pi,0,2pi --points 4", ">y<"),
        ("--frames 9 --observe", "mass"),
    ] {
        uwdg_in(&folder, &format!("exact --data exp(sin(x)) {flags} --plot u.svg")).exits(0);
        let plot = fs::read_to_string(folder.path().join("u.svg")).unwrap().replace('\n', "");
        assert!(plot.contains(words), "{flags}");
    }
}

#[test]
fn a_refusal_blames_the_right_thing() {
    uwdg("exact --data sin(x) --potential x --domain 0,pi --ends dirichlet").refuses("does not reflect");
    assert!(!uwdg("exact --data sin(x) --potential x --domain 0,pi --ends dirichlet").stderr.contains("0.383"));
    assert!(!uwdg("exact --kinetic 0").exits(2).stderr.contains("negative"));
}

#[test]
#[ignore = "slow"]
fn a_barrier_that_vanishes_at_the_walls_reflects_smoothly() {
    let barrier = "--potential 0.75*(tanh(5*x)-tanh(5*(x-1.2566))) --domain -98,98 --ends dirichlet";
    uwdg(&format!("exact --data exp(-(x+92)^2-4i*x) {barrier} --digits 4 --points 2")).exits(0);
}
