//! The radius against wider runs, and the defect against direct steps on every cell.

use quickcheck::TestResult;

use crate::digits::goal::Goal;
use crate::digits::plan::Plan;
use crate::digits::precision::{Arithmetic, Precision};
use crate::digits::solver::Solver;
use crate::digits::value::Value;
use crate::measure::{Measure, Quantity};
use crate::problem::{Mesh, Problem};
use crate::scheme::case::Case;
use crate::scheme::properties::holds;

const MEASURES: [Measure; 2] = [Measure::L2, Measure::Flux];

/// A focusing problem whose constant state is unstable, with a ripple that is too short to grow by itself.
fn focusing(choices: [u8; 5]) -> (Problem, u64) {
    let pick = |at: usize, from: &[&'static str]| from[usize::from(choices[at]) % from.len()];
    let settings = [
        ("waves", pick(0, &["0:1,4:0.01,-4:0.01", "0:1,3:0.1", "1:1,6:0.05i", "0:1,5:0.2,-5:0.1"])),
        ("cubic", pick(1, &["1", "2", "3"])),
        ("time", pick(2, &["1/2", "2", "4"])),
        ("flux", pick(3, &["alternating", "central", "ldg"])),
    ];
    (Problem::with(&settings), 7 + u64::from(choices[4] % 12))
}

fn confirmed(problem: &Problem, cells: u64, digits: usize) -> Vec<Value> {
    let plan = Plan::new(Case::new(problem, 2, cells).unwrap().for_errors(), Goal::errors(digits)).unwrap();
    Arithmetic::new(Precision::Auto, digits).unwrap().sizes(&plan, &MEASURES.map(Quantity::Error)).unwrap().values
}

/// The other solver has one period of nearly equal cells, so it holds every ring, and steps u_h itself.
#[test]
fn no_confirmed_digit_differs_from_direct_steps_on_all_cells() {
    fn property(choices: (u8, u8, u8, u8, u8)) -> TestResult {
        let (problem, cells) = focusing(choices.into());
        let whole =
            Problem { mesh: Mesh::Perturbed { amount: rug::Rational::from(1) >> 80, seed: 1 }, ..problem.clone() };
        let solver = Solver::<f64>::new(&whole, 2, cells).unwrap();
        let direct = solver.solve().unwrap();
        for (measure, value) in MEASURES.into_iter().zip(confirmed(&problem, cells, 3)) {
            let number = value.number().expect("a digit");
            let expected = direct.error(measure).unwrap().unwrap();
            if (number.to_f64() - expected).abs() > number.radius().to_f64() + 1e-6 * expected {
                return TestResult::error(format!(
                    "{}, N = {cells}: {measure} is {value}, not {expected}",
                    problem.describe()
                ));
            }
        }
        TestResult::passed()
    }
    holds(10, property as fn(_) -> _);
}

#[test]
fn a_radius_holds_the_value_of_a_wider_run() {
    for (initial, cells) in [("corrected", 12), ("l2", 30), ("corrected", 200), ("paper", 5_000)] {
        let settings =
            [("potential", "cos(x)"), ("cubic", "1"), ("waves", "1:1,2:1/4"), ("time", "1/8"), ("initial", initial)];
        let [rough, fine] = [2, 5].map(|digits| confirmed(&Problem::with(&settings), cells, digits));
        for (rough, fine) in rough.iter().zip(&fine) {
            let [rough, fine] = [rough, fine].map(|value| value.number().unwrap());
            assert!(
                fine.radius() < rough.radius()
                    && (rough.value().clone() - fine.value()).abs() <= rough.radius().clone() + fine.radius()
            );
        }
    }
}

/// With 12 and 17 parabolas, `proj` has the same error to 2%, and that error reaches across the tie at 7.495e-11.
#[test]
fn runs_that_agree_by_chance_confirm_no_wrong_digit() {
    let problem = Problem::with(&[("potential", "cos(x)"), ("data", "exp(sin(x))"), ("time", "1/4")]);
    let plan = Plan::new(Case::new(&problem, 4, 40).unwrap().for_errors(), Goal::errors(3)).unwrap();
    let found = Arithmetic::new(Precision::Auto, 3).unwrap().sizes(&plan, &[Quantity::Error(Measure::Proj)]).unwrap();
    // From 250,000 steps of RK4 for u_h itself.
    let number = found.values[0].number().unwrap();
    let expected = 7.495_003_1e-11;
    assert!((number.to_f64() - expected).abs() <= number.radius().to_f64() + 1e-18);
    assert_eq!(found.values[0].to_string(), "7.50e-11");
}

#[test]
fn a_tie_lies_halfway_between_two_roundings() {
    let distance = |size: f64, digits| super::needs::distance_to_a_tie(&crate::scalar::estimate(size), digits).to_f64();
    let found = [distance(1.2348e-9, 3), distance(1.2348e-9, 1), distance(987.0, 2)];
    assert_eq!(found.map(|distance| format!("{distance:.3e}")), ["2.000e-13", "2.652e-10", "2.000e0"]);
}
