use num_complex::Complex64;
use quickcheck::{Arbitrary, Gen, TestResult};
use rug::Rational;

use super::*;
use crate::scalar::{Field, Real, Scoped, with_bits};
use crate::scheme::properties::holds;

const X: f64 = 0.375;

fn value(text: &str) -> Result<Complex64> {
    let z = parser::parse(text).map(|expression| with_bits(128, || expression.at(&[Scoped::int(3).over(8)])))?;
    Ok(Complex64::new(z.re.to_float().to_f64(), z.im.to_float().to_f64()))
}

/// An expression with as few brackets as it needs, how tightly it binds, and its value by num-complex.
#[derive(Clone, Debug)]
struct Written(String, u8, Complex64);

impl Written {
    fn random(pick: &mut dyn FnMut(usize) -> usize, depth: u32) -> Self {
        type Function = fn(Complex64) -> Complex64;
        let functions: [(&str, Function); 10] = [
            ("exp", Complex64::exp),
            ("sin", Complex64::sin),
            ("cos", Complex64::cos),
            ("tan", Complex64::tan),
            ("sinh", Complex64::sinh),
            ("cosh", Complex64::cosh),
            ("tanh", Complex64::tanh),
            ("sech", |z| z.cosh().inv()),
            ("sqrt", Complex64::sqrt),
            ("log", Complex64::ln),
        ];
        if depth == 0 || pick(6) == 0 {
            let atoms = [
                ("x", X.into()),
                ("i", Complex64::i()),
                ("pi", std::f64::consts::PI.into()),
                ("2", 2.0.into()),
                (".7", 0.7.into()),
                ("13e-1", 1.3.into()),
            ];
            let (text, value) = atoms[pick(atoms.len())];
            return Self(text.into(), 4, value);
        }
        let [a, b] = [0; 2].map(|_| Self::random(pick, depth - 1));
        let operand = |part: &Self, least: u8| if part.1 < least { format!("({})", part.0) } else { part.0.clone() };
        // On the cut of the logarithm, the sign of a zero would decide.
        let off_the_cut = if a.2.re <= 1e-6 && a.2.im.abs() < 1e-6 { Complex64::from(f64::NAN) } else { a.2 };
        let Self(text, level, value) = match pick(8) {
            0 => Self(format!("{} + {}", a.0, operand(&b, 1)), 0, a.2 + b.2),
            1 => Self(format!("{}-{}", a.0, operand(&b, 1)), 0, a.2 - b.2),
            2 => Self(format!("{}*{}", operand(&a, 1), operand(&b, 2)), 1, a.2 * b.2),
            3 => Self(format!("{} /{}", operand(&a, 1), operand(&b, 2)), 1, a.2 / b.2),
            4 => Self(format!("-{}", operand(&a, 2)), 2, -a.2),
            5 => {
                Self(format!("{}{}{}", operand(&a, 4), ["^", "**"][pick(2)], operand(&b, 2)), 3, off_the_cut.powc(b.2))
            }
            _ => {
                let at = pick(functions.len());
                Self(
                    format!("{}( {})", functions[at].0, a.0),
                    4,
                    functions[at].1(if at < 8 { a.2 } else { off_the_cut }),
                )
            }
        };
        // Where f64 has lost digits there is nothing to compare with.
        Self(text, level, if (1e-3..1e2).contains(&value.norm()) { value } else { f64::NAN.into() })
    }
}

impl Arbitrary for Written {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::random(&mut |count| (u32::arbitrary(g).wrapping_mul(0x9e37_79b1) >> 8) as usize % count, 3)
    }
}

#[test]
fn the_parser_agrees_with_direct_evaluation() {
    fn property(Written(text, _, expected): Written) -> TestResult {
        match value(&text) {
            _ if expected.is_nan() => TestResult::discard(),
            Ok(found) if (found - expected).norm() < 1e-9 * expected.norm() => TestResult::passed(),
            found => TestResult::error(format!("{text} is {expected}, not {found:?}")),
        }
    }
    holds(2000, property as fn(Written) -> TestResult);
}

#[test]
fn random_text_is_read_or_refused_at_its_place() {
    fn property(picks: Vec<u8>, any: String) -> bool {
        let tokens: Vec<&str> =
            "x|i|pi|2|.|1e|e|+|-|*|/|^|**|(|)|(|)|sin|log(| |,|²|π|−|\0|9999999".split('|').collect();
        let text: String = picks.iter().take(7).map(|&pick| tokens[usize::from(pick) % tokens.len()]).collect();
        [text, any].iter().all(|text| value(text).err().is_none_or(|error| error.to_string().ends_with('^')))
    }
    holds(5000, property as fn(Vec<u8>, String) -> bool);
}

#[test]
fn powers_bind_as_on_paper() {
    for (text, expected) in [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-2", 0.25),
        ("8/2/2", 2.0),
        ("--3", 3.0),
        ("(-2)^3", -8.0),
        ("0^.5", 0.0),
        ("sqrt(-4)/i", 2.0),
        ("1^1e10", 1.0),
        ("(x-x)^0", 1.0),
        ("exp(-1e20+1e999^9*i)", 0.0),
    ] {
        assert!((value(text).unwrap() - expected).norm() < 1e-15, "{text}");
    }
}

#[test]
fn the_limits_are_the_stated_ones() {
    let nested = |depth: usize| value(&format!("{}x{}", "(".repeat(depth), ")".repeat(depth)));
    assert!(nested(limits::FORMULA_DEPTH).is_ok() && nested(limits::FORMULA_DEPTH + 1).is_err());
    let long = |length: usize| value(&format!("{:length$}", "x"));
    assert!(long(limits::FORMULA_LENGTH).is_ok() && long(limits::FORMULA_LENGTH + 1).is_err());
}

fn truncated(text: &str, degree: usize, accuracy: u32) -> Truncation {
    text.parse::<Formula>().unwrap().truncated(&Extension::default(), &Response::of_degree(degree), accuracy).unwrap()
}

/// 3/(5 − 4 cos x) = Σ 2^−|n| exp(inx).
#[test]
fn a_series_is_cut_where_its_weighted_tail_is_small_enough() {
    for (degree, accuracy) in [(2, 20), (2, 60), (8, 40)] {
        let Truncation { waves, relative_error, absolute_error, .. } = truncated("3/(5-4*cos(x))", degree, accuracy);
        let highest = waves.keys().last().unwrap()[0] as i32;
        assert!(
            waves
                .iter()
                .all(|([n, _], a)| (a.re.clone() - (Rational::from(1) >> n.unsigned_abs() as u32)).abs() < 1e-45)
        );
        let term = |n: i32, power: i32| 2.0 * 0.5f64.powi(n) * f64::from(n).powi(power);
        let tail = |from: i32, power| (from..900).map(|n| term(n, power)).sum::<f64>();
        let power = 2 * degree as i32 + 4;
        let leading = (1..99).map(|n| term(n, power)).fold(0.0, f64::max);
        let allowed = 0.5f64.powi(accuracy as i32);
        assert!(tail(highest + 1, power) / leading <= allowed && tail(highest, power) / leading > allowed);
        // The noise of the amplitudes adds to it.
        assert!((0.999..1.5).contains(&(relative_error.to_f64() * leading / tail(highest + 1, power))));
        assert!((absolute_error.to_f64() / tail(highest + 1, 2) - 1.0).abs() < 1e-6);
    }
}

#[test]
fn waves_that_are_hard_to_see_are_found() {
    let numbers = |text| truncated(text, 2, 30).waves.keys().map(|[n, _]| *n).collect::<Vec<_>>();
    assert_eq!(numbers("cos(1024*x)"), [-1024, 1024]);
    assert_eq!(numbers("1+1e-90*exp(2*i*x)"), [0, 2]);
    assert_eq!(numbers("(1e70+exp(-i*x))-1e70"), [-1]);
    assert_eq!(numbers("sin(x)^2+cos(x)^2"), [0]);
    assert_eq!(numbers("sin(2*x)/sin(x)"), [-1, 1]);
}

#[test]
fn a_formula_must_stay_within_the_range_of_numbers() {
    let is_read = |text: &str| {
        text.parse::<Formula>().unwrap().truncated(&Extension::default(), &Response::of_degree(2), 20).is_ok()
    };
    assert_eq!(
        ["1e-990*sin(x)", "1e-990*1e-20*sin(x)", "1e990*sin(x)", "1e990*1e20*sin(x)"].map(is_read),
        [true, false, true, false]
    );
}

#[test]
fn a_long_sum_is_not_deep_and_zero_has_no_negative_power() {
    assert_eq!(value(&["x"; 100].join("+")), Ok((100.0 * X).into()));
    assert!(!value("0^-.5").unwrap().is_finite());
}

#[test]
fn a_missing_operator_is_told_from_an_unknown_one() {
    let is_missing = |text| value(text).unwrap_err().to_string().contains("operator is missing");
    assert_eq!(["2 x", "2(x)", "2%x"].map(is_missing), [true, true, false]);
}

#[test]
fn formulas_are_equal_if_their_steps_are() {
    let [plain, spaced, other] = ["x+1", "(x) + 1", "x+2"].map(|text| text.parse::<Formula>().unwrap());
    assert!(plain == spaced && plain != other);
}

/// sech x falls by 9.06 bits in each period.
#[test]
fn images_are_added_until_they_are_16_bits_below_the_accuracy() {
    let expression = parser::parse("sech(x)").unwrap();
    let extension = Extension::default();
    let images = |bits| {
        Periodic::new(Sampler::new(&expression, &extension.domain, bits).unwrap(), &extension, bits).unwrap().images
    };
    assert_eq!([64, 73].map(|bits| images(bits).iter().map(|[shift, _]| -shift).max().unwrap()), [9, 10]);
}
