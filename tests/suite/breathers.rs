//! Breathers, whose background is unstable. Two runs can part on one, and meet again at a wrong answer.

use num_complex::Complex64 as C;
use quickcheck::{Gen, QuickCheck, TestResult};

use crate::command::uwdg;
use crate::exact::{miss, value};

/// Akhmediev's solution of i uₜ + ½uₓₓ + |u|²u = 0, whose wave number is 2 sin φ.
fn breather([cosine, sine]: [f64; 2], x: f64, t: f64) -> C {
    let rate = 2.0 * sine * cosine;
    let ripple = cosine * (2.0 * sine * x).cos();
    let above = C::new((1.0 - 2.0 * cosine * cosine) * (rate * t).cosh() + ripple, rate * (rate * t).sinh());
    above / (ripple - (rate * t).cosh()) * C::cis(t)
}

const STOCK: &str = "--data 2*(2/(2-sqrt(2)*cos(2*x))-1) --domain -pi,pi --cubic 1 --digits 3 --points 4";

fn stock(x: f64, t: f64) -> C {
    -2.0 * breather([0.5f64.sqrt(); 2], 2f64.sqrt() * x, 4.0 * t)
}

#[test]
fn a_breather_has_its_own_sign_after_rounding_would_have_raised_another() {
    assert!((stock(0.0, 10.0) - C::new(-1.490, -1.334)).norm() < 1e-3);
    assert!(miss(&format!("{STOCK} -T 10"), |x, _| stock(x, 10.0)) < 1e-3);
}

#[test]
fn runs_that_have_parted_confirm_nothing_later() {
    uwdg(&format!("exact {STOCK} -T 10 --budget 0.3")).refuses("past t =");
}

#[test]
#[ignore = "slow"]
fn a_later_breather_is_right_or_refused() {
    assert!(miss(&format!("{STOCK} -T 13"), |x, _| stock(x, 13.0)) < 1e-3);
    let run = uwdg(&format!("exact {STOCK} -T 18 --budget 20"));
    assert!(run.code == 2 || (value(&run.records()[0]) - stock(0.0, 18.0)).norm() < 0.02, "{run:?}");
}

/// cos φ and sin φ are fractions, so the data is a breather exactly. By T a rounding of `f64` has grown past 1.
#[test]
fn any_breather_is_followed_past_the_time_at_which_f64_fails() {
    fn property(shape: u8, delay: u8) -> TestResult {
        let tangent = 8 + u32::from(shape % 5);
        let [cosine, sine, length] = [400 - tangent * tangent, 40 * tangent, 400 + tangent * tangent];
        let angle = [cosine, sine].map(|side| f64::from(side) / f64::from(length));
        let time = (f64::from(38 + delay % 3) / (2.0 * angle[0] * angle[1])).round();
        let ripple = format!("{cosine}/{length}*cos(2*{sine}/{length}*x)");
        let data = format!("(1-2*({cosine}/{length})^2+{ripple})/({ripple}-1)");
        let flags = format!("--data {data} --domain 0,{length}pi/{sine} --kinetic 1/2 --cubic 1 -T {time} --digits 3");
        match miss(&format!("{flags} --points 8"), |x, _| breather(angle, x, time)) {
            error if error < 1e-3 => TestResult::passed(),
            error => TestResult::error(format!("{flags} is off by {error}")),
        }
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 35)).tests(3).quickcheck(property as fn(_, _) -> _);
}
