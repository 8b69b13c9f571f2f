//! Potentials that move or absorb, and any nonlinearity.

use std::f64::consts::PI;

use num_complex::Complex64 as C;
use uwdg::rhs::Rhs;

use crate::command::{number, problem, uwdg, uwdg_with};
use crate::exact::{miss, miss_over_time};
use crate::golden::assert_golden;
use crate::reference_values::assert_all_met;
use crate::small_solver::Solver;

#[test]
#[ignore = "slow"]
fn every_reference_value_is_met_to_6_digits() {
    assert_eq!(assert_all_met(include_str!("../../golden/forcing-values.csv"), 6), 27);
}

#[test]
fn a_plane_wave_decays_as_its_closed_form() {
    let damped = |x: f64, t: f64| (-t / 2.0).exp() * C::cis(2.0 * x - 4.0 * t + 1.0 - (-t).exp());
    assert!(miss_over_time("--waves 2:1 --potential -i/2 --cubic 1 --frames 3 --points 3", damped) < 1e-12);
    let with_loss = |x: f64, t: f64| (1.0 + 4.0 * t).powf(-0.25) * C::cis(x - t);
    assert!(miss_over_time("--waves 1:1 --nonlinearity i*rho^2 --frames 3 --points 3", with_loss) < 1e-12);
    let saturated = |x: f64, _| 2.0 * C::cis(x - 1.0 + 0.8);
    assert!(miss("--waves 1:2 --nonlinearity rho/(1+rho) --points 3", saturated) < 1e-12);
}

/// The ground state keeps its shape. Its centre c solves c″ = sin t − c, and its phase is the action along that path.
#[test]
fn a_shaken_trap_carries_its_ground_state() {
    let closed_form = |x: f64, t: f64| {
        let centre = (t.sin() - t * t.cos()) / 2.0;
        let speed = t * t.sin() / 2.0;
        let action = ((0.5 - t * t) * (2.0 * t).sin() - t) / 16.0;
        (-(x - centre).powi(2) / 2.0).exp() * C::cis(speed * (x - centre) + action - t / 2.0)
    };
    let flags = "--data exp(-x^2/2) --potential (x-sin(t))^2/2 --kinetic 1/2 --ends open --domain -4,4 -T 3";
    assert!(miss_over_time(&format!("{flags} --frames 4 --points 16 --digits 10"), closed_form) < 1e-10);
}

/// From Musslimani, Makris, El-Ganainy and Christodoulides, Phys. Rev. Lett. 100, 030402 (2008), with V₀ = 1 and W₀ = 3/5.
#[test]
fn the_soliton_of_scarfs_potential_balances_gain_and_loss() {
    let soliton = |x: f64, _| (26.0f64 / 25.0).sqrt() / x.cosh() * C::cis(x.sinh().atan() / 5.0 + 1.0);
    let flags = "--data sqrt(26/25)*sech(x)*exp(i*atan(sinh(x))/5) --cubic 1 --domain -25,25 --digits 8";
    assert!(miss(&format!("{flags} --potential -sech(x)^2-3i/5*sech(x)*tanh(x)"), soliton) < 1e-8);
}

#[test]
fn a_short_kick_is_not_stepped_over() {
    const KICK: &str = "1000*exp(-(2000*(t-0.37))^2)";
    let kicked = |x: f64, _| C::cis(x - 1.0 - PI.sqrt() / 2.0);
    assert!(miss(&format!("--waves 1:1 --potential {KICK} --points 3 --digits 9"), kicked) < 1e-9);
    // The scheme must turn by the same phase, and then it has the errors of the free equation.
    let errors = |flags: &str| {
        uwdg(&format!("study --waves 1:1 -k 2 -N 8 --initial l2 --measure l2 --digits 3 --format csv {flags}"))
            .exits(0)
            .column("error")
    };
    assert_eq!(errors(&format!("--potential {KICK}")), errors(""));
}

#[test]
fn a_force_that_cannot_be_followed_is_refused_with_its_cause() {
    for (arguments, words) in [
        ("study --data sin(x) --nonlinearity sqrt(rho) -k 2 -N 8", "not smooth"),
        ("exact --data sin(x) --nonlinearity sqrt(rho)", "not smooth at rho = 0"),
        ("exact --data 1+cos(x)/2 --nonlinearity 1/(1-rho)", "pole"),
        ("exact --potential 1/(t-1/2)", "pole"),
        ("exact --potential 1000i", "the gain has let |u| grow"),
        ("exact --potential rho", "--nonlinearity"),
        ("exact --data exp(i*x*t)", "t"),
    ] {
        uwdg(arguments).refuses(words);
    }
}

#[test]
fn a_file_records_its_force() {
    let flags = "--waves 1:1,2:1/2 --potential cos(x-t)-i/4 --nonlinearity atan(rho) -T 1/4 -k 2 -N 8 --digits 8";
    let file = uwdg(&format!("solve {flags}")).exits(0).stdout;
    assert!(file.contains("format 4"));
    uwdg_with("check - --measure l2", &file).exits(0);
    uwdg_with("check - --measure l2 --nonlinearity erf(rho) --no-diagnosis", &file).exits(1);
}

#[test]
fn rhs_takes_the_time_of_its_state_and_fits_a_factor_of_f() {
    let solver = Solver::new(2, 6);
    let rate = solver.operator().map(|entry| C::i() * entry);
    let verdict = |factor: f64, time: &str| {
        let force = solver.force_term(60, move |x, density| factor * (-density).exp() - (x - 0.5).cos());
        let stated = problem(&format!("--potential cos(x-t) --nonlinearity exp(-rho) --time {time}"));
        let slope_of = |c: &[C]| {
            let state = nalgebra::DVector::from_column_slice(c);
            (&rate * &state + force(&state)).data.into()
        };
        Rhs::default().of_function(&stated, 2, 6, slope_of).unwrap()
    };
    assert_eq!(
        [verdict(1.0, "1/2"), verdict(1.0, "1")].map(|found| found.outcome),
        [uwdg::Outcome::Holds, uwdg::Outcome::Fails]
    );
    assert_eq!(verdict(2.0, "1/2").agrees_with.unwrap(), "--nonlinearity '2*(exp(-rho))'");
}

#[test]
#[ignore = "slow"]
fn order_2k_has_no_floor() {
    let study = "study --data exp(i*x)+cos(2*x)/2 --potential cos(x-t)-i/4 --nonlinearity rho/(1+rho) -T 1/20 -k 3,4,5 \
                 -N 1e3,1e6 --measure flux,cell_avg";
    for row in uwdg(&format!("{study} --format csv")).exits(0).records().iter().filter(|row| !row["order"].is_empty()) {
        assert!((number(row, "order") - 2.0 * number(row, "degree")).abs() < 0.02, "{row:?}");
        assert_eq!(number(row, "proved"), 2.0 * number(row, "degree"));
    }
    assert_golden("table_force", &uwdg(&format!("{study} --format csv")).stdout);
}
