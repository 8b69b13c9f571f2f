use rug::float::Constant;
use rug::{Float, Rational};

use super::*;

/// One suite for every float type: each operation against MPFR at 2000 bits.
fn conforms<T: Real>() {
    let exact = |q: &Rational| Float::with_val(2000, q);
    let close = |name: &str, got: T, want: Float| {
        let error = (want.clone() - got.to_float()).abs() / want.abs();
        assert!(error <= T::epsilon().to_float() * 4u32, "{name} at {} bits: {error:.3}", T::bits());
    };
    for (p, q) in [((1, 3), (22, 7)), ((5, 11), (-1000, 17)), ((7, 9), (1, 12345))] {
        let (p, q) = (Rational::from(p), Rational::from(q));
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
