use quickcheck::TestResult;
use rug::float::Constant;
use rug::ops::Pow;
use rug::{Float, Rational};

use super::*;
use crate::scheme::properties::holds;

/// One suite for every float type: each operation against MPFR at 2000 bits.
fn conforms<T: Real>() {
    let exact = |q: &Rational| Float::with_val(2000, q);
    let close = |name: &str, got: T, want: Float| {
        let error = (want.clone() - got.to_float()).abs() / want.abs();
        assert!(error <= T::epsilon().to_float() * 4u32, "{name} at {} bits: {error:.3}", T::bits());
    };
    for (p, q) in [((1, 3), (22, 7)), ((5, 11), (-1000, 17)), ((7, 9), (1, 12345))] {
        let p = Rational::from(p);
        let q = Rational::from(q);
        let (x, y) = (T::from_rational(&p), T::from_rational(&q));
        close("sum", x.clone() + &y, exact(&p) + &q);
        close("difference", x.clone() - &y, exact(&p) - &q);
        close("product", x.clone() * &y, exact(&p) * &q);
        close("quotient", x.clone() / &y, exact(&p) / &q);
        close("root", x.clone().sqrt(), exact(&p).sqrt());
        close("sine", x.clone().sin_cos().0, exact(&p).sin());
        close("size", y.abs(), exact(&q).abs());
        close("sum from zero", T::zero() + x.times(3).over(7), exact(&p) * 3u32 / 7u32);
    }
    close("pi", T::pi(), Float::with_val(2000, Constant::Pi));
    assert!(T::one() + T::epsilon() > T::one());
    assert_eq!(turn::<T>(Rational::from((7, 2))).re, -T::one());
}

#[test]
fn every_float_type_conforms() {
    conforms::<f32>();
    conforms::<f64>();
    conforms::<DoubleDouble>();
    conforms::<Mp<77>>();
    conforms::<Mp<1024>>();
    with_bits(300, conforms::<Scoped>);
}

#[test]
fn spellings_of_one_value_agree() {
    for text in ["0.3", ".3", "3e-1", "+30E-2", "3/10", "0.6 / 2", "3.0D-01", " 0.300 "] {
        assert_eq!(parse_number(text).unwrap(), Rational::from((3, 10)), "{text}");
    }
    assert_eq!(parse_number("−0.1-101"), parse_number("-1e-102"));
}

#[test]
fn what_is_no_number_is_refused() {
    for text in ["", ".", "e5", "1e", "1/0", "1/2/3", "nan", "inf", "1_000", "--1", "1-2", "1e99999"] {
        assert!(parse_number(text).is_err(), "{text}");
    }
}

#[test]
fn only_certain_digits_are_shown() {
    let show = |value: f64, radius: f64| Number::confirmed(estimate(value), estimate(radius), 4).map(|n| n.to_string());
    assert_eq!(show(1.23412e-5, 1e-10).unwrap(), "1.234e-05");
    assert_eq!(show(1.23412e-5, 5e-9).unwrap(), "1.23e-05");
    assert_eq!(show(0.999_999_9, 1e-6).unwrap(), "1.000e+00");
    assert_eq!(show(-1.0625, 1e-30).unwrap(), "-1.062e+00");
    assert_eq!(show(1.0, 0.9), None);
}

#[test]
fn the_quick_logarithm_agrees_with_that_of_mpfr() {
    for text in
        ["1e-900", "-0.49", "0.5", "0.99999999999999999999", "1", "1.00000000000000000001", "-2", "2.1", "7e400"]
    {
        let x = Literal::parse(text).unwrap().to_float();
        let want = x.clone().abs().ln().to_f64();
        assert!((log_size(&x) - want).abs() <= 4.0 * f64::EPSILON * want.abs(), "{text}");
    }
    assert_eq!(log_size(&estimate(0)), f64::NEG_INFINITY);
}

/// The build skips the self-tests of GMP and MPFR. These values, from Python's integers and mpmath, are
/// long enough for every algorithm of multiplication that the solver meets.
#[test]
fn gmp_and_mpfr_give_known_values() {
    let ending =
        |value: Float| (value * rug::Integer::from(10).pow(5000)).floor().to_integer().unwrap().mod_u(1_000_000_000);
    let wide = |n: u32| Float::with_val(17_000, n);
    assert_eq!(
        [Float::with_val(17_000, Constant::Pi), wide(2).sqrt(), wide(1).exp(), wide(1).sin(), wide(3).ln()].map(ending),
        [132604721, 236062652, 666661468, 119256681, 494553608]
    );
    let factorial = rug::Integer::from(rug::Integer::factorial(20_000));
    let power = rug::Integer::from(21).pow(40_000);
    assert_eq!(
        [factorial.clone() / &power, factorial.clone().gcd(&power), factorial * power].map(|n| n.mod_u(1_000_000_007)),
        [944170911, 435352830, 14323490]
    );
}

/// At few bits, where a mistake in rounding shows: each result holds the true one for both ends of its
/// operands, and is not needlessly wide.
#[test]
fn balls_hold_their_results_and_are_tight() {
    type Operation = (&'static str, fn(Ball, Ball) -> Ball, fn(Float, Float) -> Float);
    fn property(numbers: (i16, u8, i16, u8), radii: (u8, u8), bits: u8) -> TestResult {
        let operations: [Operation; 9] = [
            ("sum", |a, b| a + b, |a, b| a + b),
            ("difference", |a, b| a - b, |a, b| a - b),
            ("product", |a, b| a * b, |a, b| a * b),
            ("quotient", |a, b| a / b, |a, b| a / b),
            ("multiple", |a, _| -a.times(-37), |a, _| a * 37),
            ("share", |a, _| a.over(-37), |a, _| a / -37),
            ("root", |a, _| a.abs().sqrt(), |a, _| a.abs().sqrt()),
            ("sine", |a, _| a.sin_cos().0, |a, _| a.sin()),
            ("cosine", |a, _| a.sin_cos().1, |a, _| a.cos()),
        ];
        let bits = 8 + u32::from(bits) % 23;
        let ball = |above: i16, below: u8, radius: u8| {
            let middle = Rational::from((above | 1, 3 * u32::from(below) + 1));
            let ball = Ball::from_rational(&middle)
                .with_error(&((estimate(&middle).abs() * (radius % 4)) >> (3 + u32::from(radius) % bits)));
            assert!(ball.bounds()[0] <= middle && middle <= ball.bounds()[1]);
            ball
        };
        with_bits(bits, || {
            let (a, b) = (ball(numbers.0, numbers.1, radii.0), ball(numbers.2, numbers.3, radii.1));
            for (name, on_balls, exact) in operations {
                let [low, high] = on_balls(a.clone(), b.clone()).bounds();
                let corners = (0..4).map(|at| {
                    exact(Float::with_val(400, &a.bounds()[at / 2]), Float::with_val(400, &b.bounds()[at % 2]))
                });
                let mut corners: Vec<Float> = corners.collect();
                corners.sort_by(Float::total_cmp);
                // The sine and the cosine keep the radius of their argument.
                let spread = if name.contains("sine") {
                    a.error_radius().unwrap() * 2u32
                } else {
                    corners[3].clone() - &corners[0]
                };
                let is_tight = high.clone() - &low <= spread * 2u32 + (high.clone().abs() >> (bits - 2));
                if !(low <= corners[0] && corners[3] <= high && is_tight) {
                    return TestResult::error(format!(
                        "the {name} of {a:?} and {b:?} at {bits} bits is [{low}, {high}]"
                    ));
                }
            }
            TestResult::passed()
        })
    }
    holds(3000, property as fn((i16, u8, i16, u8), (u8, u8), u8) -> TestResult);
    with_bits(8, || {
        let [low, high] = Ball::pi().bounds();
        assert!(low < std::f64::consts::PI && high > std::f64::consts::PI);
        assert!((Ball::int(1) / Ball::int(1).with_error(&estimate(1))).bounds()[1].is_infinite());
        assert_eq!(Ball::int(0).with_error(&estimate(4)).sqrt().bounds(), [0, 2]);
    });
}

#[test]
fn a_series_knows_how_far_it_is_known() {
    let exp = |rate: i32, known| Series::exp(&rate.into(), known);
    let x = |power| Series::term(1.into(), power);
    assert_eq!(exp(2, 9) * exp(3, 7), exp(5, 7));
    assert_eq!(exp(2, 9) / exp(3, 7), exp(1, 7).conjugate());
    let cancelled = exp(1, 6) - Series::int(1) - x(1);
    let ends = |series: Series| (series.order(), series.known());
    assert_eq!(ends(cancelled.clone() * exp(1, 9) * x(3)), (Some(5), 9));
    assert_eq!(ends(exp(1, 9) / &cancelled), (Some(-2), 2));
    assert_eq!(ends(exp(1, 5) - exp(1, 9)), (None, 5));
    assert_eq!(ends(Series::int(1) / (exp(1, 5) - exp(1, 9))).0, None);
    // x/(eˣ − 1) has the Bernoulli numbers.
    assert_eq!((x(1) / (exp(1, 9) - Series::int(1))).coefficient(6), Rational::from((1, 42 * 720)));
}

#[test]
fn a_count_is_whole_and_not_negative() {
    assert_eq!(
        ["0", "1e3", "8/2", "-1", "1.5", "-1/2", "2e19"].map(|text| parse_count(text).ok()),
        [Some(0), Some(1000), Some(4), None, None, None, None]
    );
    assert!(["-1", "1.5"].iter().all(|text| parse_count(text).unwrap_err().to_string().contains("whole number")));
}

#[test]
fn a_literal_knows_its_last_place() {
    let rounding = |text| Literal::parse(text).unwrap().rounding().to_f64();
    assert_eq!(["1.50", "2e3", "12", "1/3"].map(rounding), [0.005, 500.0, 0.0, 0.0]);
    assert_eq!(
        ["1e1000", "10e1000", "1e-1000", "0.1e-1000"].map(|text| parse_number(text).is_ok()),
        [true, false, true, false]
    );
}

#[test]
fn numbers_are_written_as_people_write_them() {
    assert_eq!(
        [3.98, 470.2, 1.2e-4, 1.2e-5, 2.5e5, 1e6].map(|x| readable(&estimate(x), 2)),
        ["4", "470", "0.00012", "1.2e-5", "250000", "1e6"]
    );
}

#[test]
fn complex_quotients_stay_in_range() {
    let z = |re: f32, im: f32| num_complex::Complex::new(re, im);
    for scale in [2f32.powi(-100), 2f32.powi(100)] {
        assert_eq!(z(-2.0 * scale, 11.0 * scale).safe_quotient(&z(2.0 * scale, 4.0 * scale)), z(2.0, 1.5));
        assert_eq!(z(5.0 * scale, 10.0 * scale).safe_quotient(&z(4.0 * scale, 2.0 * scale)), z(2.0, 1.5));
    }
}

#[test]
fn an_exponent_counts_below_the_line_and_needs_no_letter_only_as_fortran_writes_it() {
    assert_eq!(parse_number("1e3/2e1"), parse_number("50"));
    assert_eq!(parse_number("0.1-105"), parse_number("1e-106"));
    assert!(parse_number("1-105").is_err() && parse_number("0.1-10").is_err());
}

#[test]
fn one_value_gives_one_float_however_it_is_written() {
    for above in 1..100 {
        let [decimal, fraction] =
            [format!("{above}e-2"), format!("{above}/100")].map(|text| Literal::parse(&text).unwrap().to_float());
        assert_eq!(decimal, fraction);
    }
}

#[test]
fn a_ball_that_overflows_holds_everything() {
    assert!(with_bits(64, || Ball::from_float(&estimate(f64::INFINITY))).error_radius().unwrap().is_infinite());
}

#[test]
fn a_symbol_is_replaced_above_and_below_the_line() {
    let [x] = Symbolic::symbols();
    let quotient = x.power(-2) / (x + Symbolic::int(1));
    assert_eq!(quotient.map_powers(0, |n| Symbolic::int(2).power(n)).constant(), Some((1, 12).into()));
}

#[test]
fn the_size_of_a_ball_reaches_to_its_far_end() {
    assert_eq!(with_bits(64, || upper_bound(&Ball::int(-3).with_error(&estimate(1)))), 4);
}

#[test]
fn a_panic_leaves_the_scoped_width_as_it_was() {
    with_bits(100, || {
        assert!(std::panic::catch_unwind(|| with_bits(200, || std::panic::resume_unwind(Box::new(())))).is_err());
        assert_eq!(Scoped::bits(), 100);
    });
}
