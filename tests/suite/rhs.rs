//! `uwdg rhs`, and the assertion for a function.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64 as C;
use quickcheck::{Gen, QuickCheck, TestResult};
use uwdg::check::{Cause, SolutionFile};
use uwdg::rhs::{Rhs, Verdict, assert_rhs};
use uwdg::{Outcome, Problem, Solve};

use crate::command::{problem, records, uwdg_in};
use crate::small_solver::{Form, Solver};

/// The right-hand side with D, G₃, G₅ and the factor of V = cos x, and F by Gauss's rule on so many points.
fn slope_of(solver: &Solver, [kinetic, cubic, quintic, scale]: [f64; 4], points: usize) -> impl Fn(&[C]) -> Vec<C> {
    let rate = solver.operator().map(|entry| C::i() * entry * kinetic * solver.sign);
    let force = solver.force_term(points, move |x, density| (cubic + quintic * density) * density - scale * x.cos());
    move |c| (&rate * DVector::from_column_slice(c) + force(&DVector::from_column_slice(c))).data.into()
}

fn judged(flags: &str, solver: &Solver, slope_of: impl Fn(&[C]) -> Vec<C>) -> Verdict {
    Rhs::default().of_function(&problem(flags), solver.degree, solver.cells as u64, slope_of).unwrap()
}

const STATED: &str = "--cubic 1 --potential cos(x)";
const TERMS: [f64; 4] = [1.0, 1.0, 0.0, 1.0];
const AMPLE: usize = 24;

#[test]
fn every_stored_pair_gets_its_result() {
    for pair in records(include_str!("../../golden/rhs/expected.csv")) {
        let run = |more: &str| {
            let name = &pair["name"];
            let flags = &pair["flags"];
            uwdg_in(
                concat!(env!("CARGO_MANIFEST_DIR"), "/golden/rhs"),
                &format!("rhs {name}-u.npy {name}-dudt.npy {flags} {more} --format csv"),
            )
        };
        let found = run("").exits(pair["exit"].parse().unwrap()).records().remove(0);
        assert_eq!(found["cause"], pair["cause"], "{found:?}");
        if !found["agrees_with"].is_empty() {
            run(&found["agrees_with"]).exits(0);
        }
    }
}

#[test]
fn random_changes_of_the_parameters_come_back() {
    fn property(changed: u8, seeds: (u8, u8, u8, u8, u8, u8, u8), degree: u8) -> TestResult {
        let seeds = <[u8; 7]>::from(seeds);
        let mut numbers = [0.5, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0];
        for at in (0..7).filter(|at| changed >> at & 1 == 1) {
            numbers[at] += (f64::from(seeds[at]) + 1.0) / 100.0;
        }
        let [alpha1, beta1, beta2, terms @ ..] = numbers;
        let pattern: &[f64] = if changed > 127 { &[0.8, 1.2] } else { &[1.0] };
        let solver = Solver { flux: [alpha1, beta1, beta2], pattern, ..Solver::new(1 + usize::from(degree % 4), 6) };
        let mesh = if changed > 127 { "--mesh pattern:2,3" } else { "" };
        let verdict = judged(&format!("{STATED} {mesh}"), &solver, slope_of(&solver, terms, AMPLE));
        let flags = verdict.agrees_with.clone().unwrap_or_default();
        let found = problem(&format!("{STATED} {mesh} {flags}"));
        let near = |a: f64, b: f64| (a - b).abs() < 1e-12;
        let values = [
            &found.flux.alpha1,
            &found.flux.beta1,
            &found.flux.beta2,
            &found.equation.kinetic,
            &found.equation.cubic,
            &found.equation.quintic,
        ];
        let is_right = (verdict.outcome == Outcome::Holds) == (changed & 127 == 0)
            && values.into_iter().zip(numbers).all(|(value, number)| near(value.to_f64(), number))
            && judged(&format!("{STATED} {mesh} {flags}"), &solver, slope_of(&solver, terms, AMPLE)).outcome
                == Outcome::Holds;
        if is_right { TestResult::passed() } else { TestResult::error(format!("{numbers:?}: {verdict}")) }
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(40).quickcheck(property as fn(_, _, _) -> _);
}

#[test]
fn choices_that_are_no_number_are_named() {
    let plain = Solver { pattern: &[0.8, 1.2], ..Solver::new(3, 6) };
    let of = |solver: &Solver, points| {
        judged(&format!("{STATED} --mesh pattern:2,3"), solver, slope_of(solver, TERMS, points)).agrees_with
    };
    assert_eq!(of(&plain, 5).unwrap(), "--quadrature gauss:5");
    assert_eq!(of(&Solver { form: Form::Mixed(1.0), ..plain.clone() }, AMPLE).unwrap(), "--flux ldg");
    let lumped = Solver { form: Form::Mixed(-1.0), lumps_mass: true, ..plain.clone() };
    assert_eq!(of(&lumped, 4).unwrap(), "--flux ldg-mirror --quadrature gauss:4 --mass lobatto");

    let free = slope_of(&plain, [1.0, 0.0, 0.0, 0.0], 1);
    let scaled = |c: &[C], power: f64| {
        Vec::from_iter(c.iter().zip((0..4).cycle()).map(|(c, m)| c * (f64::from(m) + 0.5).powf(power)))
    };
    assert_eq!(judged("--mesh pattern:2,3", &plain, |c| scaled(&free(&scaled(c, 0.5)), -0.5)).causes, [Cause::Basis]);
    assert_eq!(
        judged("--mesh pattern:2,3", &plain, |c| free(c).iter().map(|c| -c).collect()).causes,
        [Cause::Direction]
    );
    assert_eq!(judged("--mesh pattern:2,3 --ends neumann", &plain, &free).causes, [Cause::Ends]);
}

#[test]
fn a_flaw_outside_the_family_gets_its_place_and_no_parameter() {
    let solver = Solver { flux: [0.0, 20.0, 0.0], penalises_wrap_around: false, ..Solver::new(2, 7) };
    let at_node = judged(&format!("{STATED} --flux ipdg:20"), &solver, slope_of(&solver, TERMS, AMPLE));
    assert!(at_node.causes == [Cause::Node] && at_node.finding.contains("wrap-around"), "{at_node}");
    let solver = Solver::new(3, 7);
    let right = slope_of(&solver, TERMS, AMPLE);
    assert_rhs(&problem(STATED), 3, 7, &right);
    let in_cell = judged(STATED, &solver, |c| {
        right(c).iter().zip(0..).map(|(c, at)| if at == 18 { c * 1.000001 } else { *c }).collect()
    });
    assert!(in_cell.causes.is_empty() && in_cell.finding.contains("cells 4 and the modes 2"), "{in_cell}");
}

#[test]
fn each_axis_has_its_own_flux() {
    let rate = |flux| Solver { flux, ..Solver::new(2, 4) }.operator().map(|entry| C::i() * entry);
    let with_y = |along_y: DMatrix<C>| {
        // The place of an entry of the matrix C in an array of the shape (N, N, k + 1, k + 1).
        let along_x = rate([0.0, 9.0, 0.0]);
        let place = |i: usize, j: usize| ((i / 3 * 4 + j / 3) * 3 + i % 3) * 3 + j % 3;
        judged("--flux ipdg:9 --domain 0,2pi,0,2pi", &Solver::new(2, 4), |c| {
            let matrix = DMatrix::from_fn(12, 12, |i, j| c[place(i, j)]);
            let mut slope = c.to_vec();
            let image = &along_x * &matrix + &matrix * along_y.transpose();
            image.iter().enumerate().for_each(|(at, entry)| slope[place(at % 12, at / 12)] = *entry);
            slope
        })
    };
    assert_eq!(with_y(rate([0.0, 9.0, 0.0])).outcome, Outcome::Holds);
    assert_eq!(with_y(rate([0.0, 18.0, 0.0])).finding, "differs because along y β₁ is 18/h, not 9/h");
}

#[test]
fn a_state_that_could_hide_a_flaw_never_passes() {
    let solver = Solver::new(6, 60);
    let slope_of = slope_of(&solver, [1.0, 0.0, 0.0, 0.0], 1);
    let verdict = |state: Vec<C>| {
        let [state, slope] =
            [&state, &slope_of(&state)].map(|c| SolutionFile::from_coefficients(Problem::default(), 6, c).unwrap());
        Rhs::default().run(&state, &slope).unwrap()
    };
    let smooth = Solve::new(problem("--waves 1:1 --time 0"), 6, 60).run().unwrap().to_complex();
    let real = (0..420).map(|at| C::from(f64::from(at * at).sin())).collect();
    for found in [smooth, real, vec![0.0.into(); 420]].map(verdict) {
        assert!(found.outcome == Outcome::Inconclusive && found.finding.contains("random"), "{found}");
    }
}

#[test]
fn a_rule_is_named_where_the_nonlinear_term_outweighs_the_second_derivative() {
    for (degree, cells) in [(3, 4), (4, 3), (5, 10)] {
        let solver = Solver::new(degree, cells);
        let slope = slope_of(&solver, [1.0, 25.0, 600.0, 1.0], degree + 1);
        let verdict = judged("--cubic 25 --quintic 600 --potential cos(x)", &solver, slope);
        assert_eq!(verdict.causes, [Cause::Quadrature], "{verdict}");
    }
}

/// The slope of the right scheme, but with û off by a thousandth of u at one node, as these cells see it.
fn with_a_wrong_flux(flags: &str, stated: impl Fn(&[C]) -> Vec<C>, cells: &[(usize, f64)]) -> Verdict {
    judged(flags, &Solver::new(3, 8), |c| {
        let mut slope = stated(c);
        for (&(cell, side), m) in cells.iter().flat_map(|cell| (0..4).map(move |m| (cell, m))) {
            slope[4 * cell + m] += c[0] * 1e-3 * (2 * m + 1) as f64 * side.powi(m as i32 + 1);
        }
        slope
    })
}

#[test]
fn a_finding_names_the_node_and_its_place() {
    let solver = Solver::new(3, 8);
    let free = || slope_of(&solver, [1.0, 0.0, 0.0, 0.0], 1);
    let inside = with_a_wrong_flux("", free(), &[(2, 1.0), (3, -1.0)]).finding;
    assert!(inside.contains("at node 3 at x = 2.356;"), "{inside}");
    let at_the_ends = with_a_wrong_flux("", free(), &[(7, 1.0), (0, -1.0)]).finding;
    assert!(at_the_ends.contains("at node 0 at x = 0 (the wrap-around);"), "{at_the_ends}");
}

/// The alternating flux between Dirichlet walls with these penalties, at k = 3 on 8 cells of [0, 2π].
fn between_walls(penalties: [f64; 2]) -> impl Fn(&[C]) -> Vec<C> {
    let width = std::f64::consts::TAU / 8.0;
    let basis =
        move |m: usize, side: f64| [side.powi(m as i32), side.powi(m as i32 + 1) * (m * (m + 1)) as f64 / width];
    move |c| {
        let trace =
            |cell: usize, side: f64, order: usize| (0..4).map(|m| c[4 * cell + m] * basis(m, side)[order]).sum::<C>();
        let fluxes = |node: usize| match node {
            0 => [0.0.into(), trace(0, -1.0, 1) + trace(0, -1.0, 0) * penalties[0] / width],
            8 => [0.0.into(), trace(7, 1.0, 1) - trace(7, 1.0, 0) * penalties[1] / width],
            _ => [trace(node - 1, 1.0, 0), trace(node, -1.0, 1)],
        };
        let slope = |(cell, m): (usize, usize)| {
            let inside: C = (m % 2..m).step_by(2).map(|n| c[4 * cell + n] * (m * (m + 1) - n * (n + 1)) as f64).sum();
            let at_end = |node: usize, side: f64| {
                let [of_u, of_slope] = fluxes(node);
                let [value, derivative] = basis(m, side);
                (of_slope * value - of_u * derivative) * side
            };
            C::i() * (2 * m + 1) as f64 / width * (inside * 2.0 / width + at_end(cell + 1, 1.0) + at_end(cell, -1.0))
        };
        (0..32).map(|at| slope((at / 4, at % 4))).collect()
    }
}

#[test]
fn a_finding_names_the_wall() {
    const WALLS: &str = "--ends dirichlet:5";
    let finding = |penalties| judged(WALLS, &Solver::new(3, 8), between_walls(penalties)).finding;
    assert_eq!(finding([5.0, 5.0]), "agrees to round-off");
    assert!(finding([9.0, 5.0]).starts_with("differs because the first wall's penalty is 9/h, not 5/h."));
    assert!(finding([5.0, 9.0]).starts_with("differs because the second wall's penalty is 9/h, not 5/h."));
    let at_the_wall = with_a_wrong_flux(WALLS, between_walls([5.0; 2]), &[(7, 1.0)]).finding;
    assert!(at_the_wall.contains("node 8 at x = 6.283 (a wall)"), "{at_the_wall}");
}

/// The derivative with central fluxes, at k = 3 on 8 periodic cells of [0, 2π].
fn central_derivative(c: &[C]) -> Vec<C> {
    let trace = |cell: usize, side: f64| (0..4).map(|m| c[4 * (cell % 8) + m] * side.powi(m as i32)).sum::<C>();
    let flux = |node: usize| (trace(node + 7, 1.0) + trace(node, -1.0)) / 2.0;
    let entry = |cell: usize, m: usize| {
        let inside: C = ((m + 1) % 2..m).step_by(2).map(|n| c[4 * cell + n] * 2.0).sum();
        (flux(cell + 1) - flux(cell) * (-1f64).powi(m as i32) - inside) * (2 * m + 1) as f64 * 8.0
            / std::f64::consts::TAU
    };
    (0..32).map(|at| entry(at / 4, at % 4)).collect()
}

#[test]
fn an_operator_outside_the_family_gets_its_kind() {
    let solver = Solver::new(3, 8);
    let ldg = judged("", &solver, |c| central_derivative(&central_derivative(c)).iter().map(|c| c * C::i()).collect());
    assert!(ldg.finding.contains("LDG with central fluxes"), "{ldg}");
    let free = slope_of(&solver, [1.0, 0.0, 0.0, 0.0], 1);
    let damped = judged("", &solver, |c| free(c).iter().zip(c).map(|(slope, c)| slope - c / 2.0).collect());
    assert!(damped.causes.is_empty() && damped.finding.contains("every cell"), "{damped}");
    assert!(damped.finding.contains("does not conserve mass") && damped.finding.contains("-1 times"), "{damped}");
}
