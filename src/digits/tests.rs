//! Each estimate against its formula, and each rule on both sides of its edge.

use quickcheck::TestResult;
use rug::ops::Pow;
use rug::{Float, Rational};

use super::effort::{Effort, Shortfall, guarded, target_bits, whole_words};
use super::free::{Free, bits_for_zero};
use super::plan::check_digits;
use super::radius::{Computed, ErrorModel, Gains, RunSizes, Sensitivity, round_off, zero_level};
use super::run::Run;
use super::scales::{Scales, bits_of, smallest_error, stiffness};
use super::value::Value;
use crate::commands::study::Study;
use crate::evolve::{EigenArithmetic, Method};
use crate::measure::{Measure, Quantity};
use crate::problem::{Initial, Mesh, Problem, Waves};
use crate::scalar::{Real, Scoped, estimate, parse_number};
use crate::scheme::case::Case;
use crate::scheme::properties::{RandomScheme, holds};

#[track_caller]
fn engine(case: Case, digits: usize) -> Free {
    Free::new(&case, &Method::of(&case).unwrap(), &Scales::of(&case), digits, false).unwrap()
}

fn assert_near(found: Float, expected: f64) {
    assert!((found.to_f64() - expected).abs() <= 1e-12 * expected, "{found} is not {expected}");
}

#[test]
fn the_scales_follow_their_formulas() {
    let [half, three, seven] = [0.5, 3.0, 7.0].map(estimate);
    assert_near(stiffness(&seven, &half, &three), 22.0);
    assert_near(stiffness(&seven, &three, &half), 5.5);
    assert_near(smallest_error(2, &half, &three), 0.75 / 64.0 / 144.0);
    assert_near(smallest_error(3, &half, &seven), 1.0 / 256.0 / 14400.0);
    assert_near(smallest_error(2, &three, &estimate(0)), 1.0 / 144.0);
    assert_eq!([0.3, 1.5, 7.9, 8.1].map(|x| bits_of(&estimate(x))), [0, 1, 3, 4]);
    let scales = Scales::of(&Case::with(&[("waves", "1:3+4i,2:-2")], 2, 4));
    assert_near(scales.amplitude.clone(), 7.0);
    assert_near(scales.smallest_error.clone(), 7.0 / 144.0);
    assert_eq!(scales.cancelled_bits(), 8);
    assert_near(round_off(&Scales { stiffness: three, ..scales }, 20), 21.0 / 16.0);
}

/// h = 1/2 and the narrowest cell is half of that.
fn gains() -> Gains {
    Gains::of(&Case::with(&[("domain", "0,20"), ("mesh", "pattern:1,3")], 2, 40))
}

#[test]
fn the_gains_follow_their_formulas() {
    let omega = 0.3 * std::f64::consts::PI;
    let of = Quantity::Error;
    assert_near(gains().in_the_mean(of(Measure::ZetaXx)), 36.0 * 36.0);
    assert_near(gains().in_the_mean(of(Measure::Negative)), (3.0 / omega).powi(3));
    assert_near(gains().of_any_change(of(Measure::FluxX)), 108.0);
    assert_near(gains().of_smooth_change(of(Measure::FluxX)), 3.0 * omega);
    assert_near(gains().of_smooth_change(of(Measure::ZetaXJump)), (omega / 2.0).powi(3) / 6.0 * 108.0);
}

fn run_sizes(decomposed: f64, relative: f64, absolute: f64) -> RunSizes {
    RunSizes {
        decomposed: estimate(decomposed),
        relative_truncation: estimate(relative),
        floor: estimate(0),
        absolute_truncation: estimate(absolute),
    }
}

/// A model in which the two runs share no error.
fn model() -> ErrorModel {
    let [round_off, zero_level, phase_error, leakage] = [1e-30, 0.0, 0.0, 0.0].map(estimate);
    ErrorModel {
        usual_error: estimate(0),
        gains: gains(),
        round_off,
        zero_level,
        phase_error,
        leakage,
        runs: [run_sizes(0.0, 0.0, 0.0), run_sizes(0.0, 0.0, 0.0)],
    }
}

const L2: Quantity = Quantity::Error(Measure::L2);

#[test]
fn the_shared_errors_follow_their_formulas() {
    let run = run_sizes(5.0, 0.25, 7.0);
    let model = ErrorModel {
        phase_error: estimate(0.1),
        leakage: estimate(0.01),
        runs: [run_sizes(0.0, 0.0, 0.0), run.clone()],
        ..model()
    };
    assert_near(model.decomposition_error(L2, &estimate(2)), (2.0 + 15.0) * 0.1 + 0.15);
    assert_near(model.decomposition_error(L2, &estimate(99)), (15.0 + 15.0) * 0.1 + 0.15);
    assert_near(model.decomposition_error(Quantity::StarStep, &estimate(2)), 0.0);
    assert_near(model.truncation_error(&run, Sensitivity::Error(L2), &estimate(3)), 0.75);
    assert_near(
        model.truncation_error(&run, Sensitivity::Solution(Measure::FluxX), &estimate(3)),
        2.1 * std::f64::consts::PI,
    );
}

#[test]
fn the_decomposition_has_the_epsilon_of_its_arithmetic() {
    let model = |mesh, eigen| {
        let scales = Scales { amplitude: estimate(1), stiffness: estimate(1000), smallest_error: estimate(1) };
        ErrorModel::new(
            &Case::with(&[("mesh", mesh)], 2, 12),
            &Method::Exact,
            &scales,
            Effort { bits: 100, eigen, data_bits: 0 },
            512,
            model().runs,
        )
    };
    assert_near(model("uniform", EigenArithmetic::F64).leakage, 1000.0 * f64::EPSILON);
    assert_near(model("perturbed", EigenArithmetic::F64).leakage, 6.0 * f64::EPSILON);
    assert_near(model("perturbed", EigenArithmetic::Working).phase_error, 1000.0 * 0.5f64.powi(163));
}

/// What two runs show of three digits, and which precision is blamed.
fn confirmed(model: &ErrorModel, first: f64, second: f64) -> (String, &'static str) {
    let mut shortfall = Shortfall::default();
    let computed = Computed { value: estimate(second), sensitivity: Sensitivity::Error(L2) };
    let value = model.confirm(&estimate(first), computed, 3, &mut shortfall).to_string();
    (
        value,
        [(shortfall.bits, "bits"), (shortfall.eigen, "eigen"), (shortfall.data, "data")]
            .iter()
            .find(|cause| cause.0)
            .map_or("", |cause| cause.1),
    )
}

#[test]
fn the_radius_is_four_differences_and_the_shared_errors() {
    let off_by = |difference: f64| confirmed(&model(), 2.0 + difference, 2.0);
    assert_eq!([off_by(4.9e-6), off_by(-5.1e-6)], [("2.00e+00".into(), ""), ("2.00e+00".into(), "eigen")]);
    assert_eq!([off_by(4.9e-4).0, off_by(5.1e-4).0], ["2.00e+00", "unconfirmed"]);
    assert_eq!(confirmed(&model(), 2.124_997, 2.124_999), ("2.1e+00".into(), "eigen"));
    let sharing = |leakage: f64, relative: f64| {
        let runs = [run_sizes(0.0, 0.0, 0.0), run_sizes(1.0, relative, 0.0)];
        confirmed(&ErrorModel { leakage: estimate(leakage), runs, ..model() }, 2.0001, 2.0).0
    };
    assert_eq!(
        [sharing(3e-4, 3e-4), sharing(3e-4, 4e-4), sharing(4e-4, 3e-4)],
        ["2.00e+00", "unconfirmed", "unconfirmed"]
    );
}

#[test]
fn runs_that_agree_in_every_bit_confirm_no_more_digits_than_they_have() {
    let third = Float::with_val(40, 1) / 3u32;
    let computed = Computed { value: third.clone(), sensitivity: Sensitivity::Error(L2) };
    let value = model().confirm(&third, computed, 30, &mut Shortfall::default());
    assert!((10..=12).contains(&value.number().unwrap().digits()), "{value}");
}

#[test]
fn the_first_cause_that_reaches_the_radius_is_blamed() {
    let blamed = |round_off: f64, relative: f64| {
        let runs = [run_sizes(0.0, relative, 0.0), run_sizes(0.0, 0.0, 0.0)];
        confirmed(&ErrorModel { round_off: estimate(round_off), runs, ..model() }, 2.03, 2.0).1
    };
    assert_eq!([blamed(0.041, 1.0), blamed(0.039, 0.0076), blamed(0.039, 0.0074)], ["bits", "data", "eigen"]);
}

#[test]
fn zero_needs_many_bits_and_a_value_below_their_level() {
    assert_eq!([bits_for_zero(100, 10), bits_for_zero(200, 10)], [512, 640]);
    assert_near(zero_level(&estimate(3), 8, 8), 3.0 / 64.0);
    assert_near(zero_level(&estimate(3), 8, 9), 0.0);
    let with_leakage = |leakage: f64, value| {
        let runs = [run_sizes(0.0, 0.0, 0.0), run_sizes(1.0, 0.0, 0.0)];
        confirmed(&ErrorModel { zero_level: estimate(1e-9), leakage: estimate(leakage), runs, ..model() }, value, value)
            .0
    };
    assert_eq!(
        [with_leakage(0.0, 2.9e-9), with_leakage(0.0, 3.1e-9), with_leakage(1e-10, 2.9e-9)],
        ["0", "3.10e-09", "unconfirmed"]
    );
    assert_eq!(confirmed(&model(), 0.0, 0.0).0, "unconfirmed");
    assert_eq!(confirmed(&ErrorModel { round_off: estimate(0), ..model() }, 0.0, 0.0).0, "0");
    let needed = |flux| engine(Case::with(&[("flux", flux), ("time", "0")], 2, 4), 3).bits_for_zero();
    assert!(needed("1/2,1e-90,0") > needed("1/2,1,0") + 800);
}

#[test]
fn the_effort_is_what_the_digits_need() {
    assert_eq!(
        [guarded(1), guarded(12), target_bits(3), target_bits(12), whole_words(63), whole_words(64)],
        [5, 14, 17, 47, 63, 127]
    );
    assert!(check_digits(200).is_ok() && check_digits(201).is_err());
    use EigenArithmetic::{DoubleDouble, F64, Mp256, Working};
    let arithmetic = |settings: &[(&str, &str)], cells, digits| {
        let case = Case::with(settings, 4, cells);
        let scales = Scales::of(&case);
        let effort = engine(case, digits).effort;
        let needed = target_bits(digits) + bits_of(&scales.stiffness) + scales.cancelled_bits() + 32;
        assert!((needed..needed + 64).contains(&effort.bits) && effort.data_bits > target_bits(digits));
        effort.eigen
    };
    let perturbed = [("mesh", "perturbed")];
    assert_eq!(
        [(160, 3), (160, 12), (10, 3)].map(|(cells, digits)| arithmetic(&perturbed, cells, digits)),
        [F64, DoubleDouble, DoubleDouble]
    );
    assert_eq!([100, 1_000_000].map(|cells| arithmetic(&[], cells, 3)), [DoubleDouble, Mp256]);
    assert_eq!(arithmetic(&[("initial", "l2")], 1_000_000_000_000, 3), Working);
}

#[test]
fn the_second_run_has_more_bits_and_more_waves_of_a_formula() {
    let free = engine(Case::with(&[("data", "1/(2+cos(x))")], 2, 8), 3);
    let record = |run: &Run| Ok((Scoped::bits(), run.snapshot.waves.len()));
    let [first, second] = [false, true].map(|is_finer| free.run(free.effort, is_finer, record).unwrap().0);
    assert!(first.0 + 64 == second.0 && first.1 < second.1);
}

#[test]
fn many_waves_are_lumped_in_a_wider_decomposition() {
    let first = |count: u32| {
        let waves: Vec<String> = (1..=count).map(|n| format!("{n}:1")).collect();
        let case = Case::with(&[("mesh", "perturbed"), ("waves", &waves.join(","))], 4, 160);
        let scales = Scales::of(&case);
        let (effort, lump_below) = Effort::first(&case, &Method::Exact, &scales, 3).unwrap();
        // The error ε‖S‖τ a of all lumped waves, in units of the last guarded digit of the smallest error.
        let error = (lump_below * count * &scales.stiffness / &scales.smallest_error) << target_bits(3)
            >> effort.eigen.bits(effort.bits);
        (effort.eigen, (0.125..=0.25).contains(&error.to_f64()))
    };
    assert_eq!(
        [6, 12, 13].map(first),
        [(EigenArithmetic::F64, false), (EigenArithmetic::F64, true), (EigenArithmetic::DoubleDouble, true)]
    );
}

#[test]
fn only_what_falls_short_is_raised() {
    use EigenArithmetic::{DoubleDouble, F64, Working};
    let raised = |eigen, [bits, decomposition, data]: [bool; 3]| {
        let next = Effort { bits: 127, eigen, data_bits: 20 }.raised(Shortfall { bits, eigen: decomposition, data });
        (next.bits, next.eigen, next.data_bits)
    };
    assert_eq!(raised(F64, [false; 3]), (127, F64, 20));
    assert_eq!(raised(F64, [true, false, false]), (255, F64, 28));
    assert_eq!(raised(F64, [false, true, false]), (127, DoubleDouble, 28));
    assert_eq!(raised(DoubleDouble, [false, true, false]), (127, Working, 28));
    assert_eq!(raised(Working, [false, true, true]), (255, Working, 40));
    let widest =
        Effort { bits: 16_000, eigen: Working, data_bits: 20 }.raised(Shortfall { bits: true, ..Shortfall::default() });
    assert_eq!(widest.bits, 16_320, "the second run has 64 more");
}

/// `UWDG_LONG=100 cargo test --lib certified_bounds` runs a hundred times as many cases.
#[test]
fn confirmed_digits_lie_inside_certified_bounds() {
    fn property(sample: RandomScheme) -> TestResult {
        let pick = |place: usize, count: i8| sample.numbers[place].rem_euclid(count) as usize;
        let period = sample.widths.len().min(3);
        let is_perturbed = pick(5, 6) == 0;
        let periods = if is_perturbed { 2 } else { 10u64.pow(pick(0, 16) as u32) + pick(1, 19) as u64 };
        let wave = |place: usize| {
            (
                i64::from(sample.numbers[place]),
                num_complex::Complex::new(1.into(), (sample.numbers[place + 1], 7).into()),
            )
        };
        let problem = Problem {
            flux: sample.flux.clone(),
            mesh: if is_perturbed {
                Mesh::perturbed(pick(6, 19) as u64)
            } else {
                Mesh::Pattern(sample.widths[..period].to_vec())
            },
            initial: Initial::ALL[pick(2, 6)],
            time: Rational::from(10).pow(pick(3, 5) as i32 - 2) * pick(7, 9) as u32,
            waves: Waves::new((0..=pick(8, 2)).map(|at| wave(10 + 2 * at))).unwrap(),
            ..Problem::default()
        };
        let degrees = vec![sample.degree];
        let cells = vec![period as u64 * periods];
        let digits = 3 + 6 * pick(4, 3);
        let study = Study { problem, degrees, cells, digits, ..Study::default() };
        let Ok(confirmed) = study.run() else { return TestResult::discard() };
        let certified = Study { certify: true, digits: digits + 2, ..study.clone() }.run().unwrap();
        for (entry, bounds) in confirmed.entries.iter().zip(&certified.entries) {
            let is_inside = match (&entry.error, &bounds.error) {
                (Value::Confirmed(number), Value::Certified(bounds)) => {
                    let rounded =
                        |bound: &Float| parse_number(&crate::scalar::scientific(bound, number.digits())).unwrap();
                    (rounded(bounds.lower())..=rounded(bounds.upper()))
                        .contains(&parse_number(&number.to_string()).unwrap())
                        && *bounds.lower() > estimate(bounds.upper()) * 0.9999
                }
                (Value::Zero, Value::Certified(bounds)) => bounds.lower().is_zero(),
                pair => pair == (&Value::Empty, &Value::Empty),
            };
            if !is_inside {
                return TestResult::error(format!(
                    "{study:?}: {} is {}, outside {:?}",
                    entry.measure, entry.error, bounds.error
                ));
            }
        }
        TestResult::passed()
    }
    let multiplier = std::env::var("UWDG_LONG").map_or(1, |times| times.parse().unwrap());
    holds(60 * multiplier, property as fn(RandomScheme) -> TestResult);
}
