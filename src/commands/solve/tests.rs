//! The samples, the plot and the measures are three routes to one error.

use num_complex::Complex64;

use super::*;
use crate::digits::solver::Solver;

/// Two waves at T = 0, so that no two cells have the same error.
fn two_waves(degree: usize, samples: usize, post: bool) -> Solve {
    let problem = Problem::with(&[("waves", "1:1,2:i"), ("time", "0")]);
    Solve { samples: Some(samples), post, digits: 12, ..Solve::new(problem, degree, 7) }
}

/// x and |u − the sample|, for each sample.
fn sampled_errors(solve: &Solve) -> Vec<(f64, f64)> {
    let solved = solve.run().unwrap();
    let error = |(x, parts): (&Number, &[Value; 2])| {
        let x = x.to_f64();
        let [re, im] = parts.each_ref().map(|part| part.number().unwrap().to_f64());
        (x, (Complex64::cis(x) + Complex64::i() * Complex64::cis(2.0 * x) - Complex64::new(re, im)).norm())
    };
    solved.points.iter().zip(&solved.values).map(error).collect()
}

#[test]
fn the_samples_of_u_star_have_its_measured_error() {
    let solve = two_waves(1, 100, true);
    let mean_square = sampled_errors(&solve).iter().map(|(_, error)| error * error / 700.0).sum::<f64>();
    let solver = Solver::<f64>::new(&solve.problem, 1, 7).unwrap();
    let measured = solver.solve().unwrap().error(Measure::Post).unwrap().unwrap();
    assert!((mean_square.sqrt() / measured - 1.0).abs() < 1e-4);
}

#[test]
fn the_plot_passes_through_the_errors_of_the_samples() {
    for (degree, post, curve) in [(2, false, 0), (2, true, 2), (3, true, 2)] {
        // These lie on every other point of the plot.
        let solve = two_waves(degree, 6 * (degree + 2), post);
        let drawn = solve.error_curves().unwrap()[curve].lines.concat();
        for (x, error) in sampled_errors(&solve) {
            let is_there = |point: &(f64, f64)| (point.0 - x).abs() < 1e-12 && (point.1 - error.log10()).abs() < 1e-4;
            assert!(drawn.iter().any(is_there), "k = {degree}, x = {x}");
        }
    }
}

#[test]
fn a_plot_says_if_it_leaves_cells_out() {
    let is_cut = |cells| Solve::new(Problem::default(), 1, cells).plot().unwrap().contains("64 of the cells");
    assert_eq!([64, 65].map(is_cut), [false, true]);
}

#[test]
fn u_star_gets_enough_samples_to_fix_its_pieces() {
    assert_eq!(Solve { post: true, ..Solve::new(Problem::default(), 3, 7) }.samples_per_cell(), Some(8));
}

#[test]
fn a_node_has_every_digit_that_is_asked_for() {
    let middle = Solve { digits: 50, ..Solve::new(Problem::default(), 1, 2) }.run().unwrap().nodes.remove(1);
    assert_eq!(middle.to_string(), "3.1415926535897932384626433832795028841971693993751e+00");
}
