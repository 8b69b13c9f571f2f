//! Two dimensions, and a small solver for them that shares no code with the library.

use nalgebra::DMatrix;
use num_complex::Complex64 as C;

use crate::command::{Output, records, uwdg, uwdg_with};
use crate::golden::assert_golden;
use crate::reference_values::assert_all_met;
use crate::small_solver::{Flaw, Solver, Start, gauss, legendre, rk4_step};

fn errors(flags: &str) -> Vec<String> {
    uwdg(&format!("study {flags} --measure l2,flux,cell_avg --format csv")).exits(0).column("error")
}

#[test]
fn every_reference_value_is_met() {
    assert_eq!(assert_all_met(include_str!("../../golden/plane-values.csv"), 7), 24);
}

#[test]
fn data_without_y_has_the_errors_of_one_dimension() {
    for flags in ["", "--mesh perturbed --initial gauss", "--flux ldg --mesh pattern:1,2 --integrator rk4:dt=0.001*h^2"]
    {
        let of = |domain: &str| errors(&format!("-k 3 -N 6 --data exp(sin(x)) --domain {domain} {flags}"));
        assert_eq!(of("0,2pi,0,20"), of("0,2pi"), "{flags}");
    }
}

#[test]
fn swapping_x_and_y_changes_no_error() {
    let of = |data: &str| errors(&format!("-k 2 -N 9 --flux central --digits 6 --data {data}"));
    assert_eq!(of("exp(sin(x)*cos(2*y))"), of("exp(sin(y)*cos(2*x))"));
    assert_ne!(of("exp(sin(x)*cos(2*y))"), of("exp(sin(y)*cos(x))"));
}

#[test]
fn a_formula_that_decays_gets_its_images_along_both_axes() {
    let of = |data: &str| errors(&format!("-k 2 -N 12 --domain -3,3 --digits 4 --data {data}"));
    let along = |x: &str| format!("(exp(-{x}^2)+exp(-({x}-6)^2)+exp(-({x}+6)^2))");
    assert_eq!(of("exp(-(x-3)^2-(y+3)^2)"), of("exp(-x^2-y^2)"));
    // Three images along each axis have the images of one, nine times over.
    let values = |data: &str| of(data).into_iter().map(|error| error.parse::<f64>().unwrap());
    let mut ratios = values(&format!("{}*{}", along("x"), along("y"))).zip(values("exp(-x^2-y^2)"));
    assert!(ratios.all(|(nine, one)| (nine / one - 9.0).abs() < 0.01));
}

#[test]
fn the_table_is_locked_and_the_rates_hold() {
    assert_golden("table_plane", &uwdg("study --data exp(sin(x)*cos(y)) -k 2,3 -N 20,40,80").exits(0).stdout);
    let theorems = "theorems --data sin(x)*cos(2*y) -k 3 --flux alternating --mesh uniform --measure l2,flux";
    uwdg(theorems).exits(0);
    uwdg(&format!("{theorems} --raise 1")).exits(1);
}

#[test]
fn what_does_not_carry_over_is_refused() {
    for (arguments, words) in [
        ("study --cubic 1 --certify", "free equation"),
        ("study --cubic 1 -T 1e4 -k 3 -N 1000 --potential 99*cos(x)*cos(y)", "limit"),
        ("study --measure zeta_xx", "two dimensions"),
        ("study --mesh perturbed -N 5000", "limit"),
        ("inspect -k 2", "one dimension"),
    ] {
        uwdg(&format!("{arguments} --data sin(x)*sin(y)")).refuses(words);
    }
}

#[test]
fn our_own_solution_passes_with_many_digits() {
    let solved = uwdg("solve --data exp(i*x)*cos(y) -k 10 -N 8 -T 1/10 --digits 50").exits(0);
    uwdg_with("check - --measure l2", solved.stdout).exits(0);
}

#[test]
fn post_processing_acts_along_both_axes() {
    let samples = |data: &str| uwdg(&format!("solve -k 2 -N 6 --post --samples 2 --data {data}")).exits(0).records();
    let value = |row: &crate::command::Record| C::new(row["re"].parse().unwrap(), row["im"].parse().unwrap());
    let line = samples("exp(i*x)");
    let plane = samples("exp(i*(x+y))");
    // The second cell along x and the first along y, with the first sample along x and the second along y.
    assert!((value(&plane[6 * 4 + 1]) - value(&line[2]) * value(&line[1])).norm() < 1e-14);
}

const PROBLEM: &str = "-k 2 --data exp(i*x)*cos(2*y)+sin(x+y) -T 0.25 --initial l2";

/// Samples `x,y,re,im` from RK4 on U′ = i(SU + USᵀ), with S and the other settings from a solver on the interval.
fn samples(axis: &Solver) -> Vec<String> {
    let data = |x: f64, y: f64| C::cis(x) * (2.0 * y).cos() + (x + y).sin();
    let modes = axis.degree + 1;
    // The points of a rule, with the matrices that give the values there and the L² projection from them.
    let rule = |count: usize| {
        let points: Vec<_> =
            (0..axis.cells).flat_map(|cell| gauss(count).into_iter().map(move |at| (cell, at))).collect();
        let values = DMatrix::from_fn(points.len(), axis.cells * modes, |p, at| match points[p] {
            (cell, (xi, _)) if cell == at / modes => C::from(legendre(axis.degree, xi)[at % modes][0]),
            _ => C::from(0.0),
        });
        let projection =
            values.transpose().map_with_location(|at, p, l| l * points[p].1.1 * ((at % modes) as f64 + 0.5));
        (points.iter().map(|&(cell, (xi, _))| axis.x(cell, xi)).collect::<Vec<_>>(), values, projection)
    };
    let (xs, _, projection) = rule(if axis.start == Start::Gauss { modes } else { 12 });
    let start = &projection * DMatrix::from_fn(xs.len(), xs.len(), |i, j| data(xs[i], xs[j])) * projection.transpose();
    let rate = axis.operator().map(|entry| C::i() * entry * axis.sign);
    let velocity = |u: &DMatrix<C>| &rate * u + u * rate.transpose();
    let end = (0..(axis.time / axis.step).round() as usize).fold(start, |u, _| rk4_step(&u, axis.step, velocity));
    let (xs, values, _) = rule(modes);
    let line = |i: usize, j: usize, z: C| format!("{},{},{},{}\n", xs[i], xs[j], z.re, z.im);
    (&values * end * values.transpose()).map_with_location(line).iter().cloned().collect()
}

fn axis() -> Solver {
    Solver { time: 0.25, step: 0.25 / 80.0, ..Solver::new(2, 12) }
}

fn check(file: &str, flags: &str) -> Output {
    uwdg_with(&format!("check - --measure l2 --format csv {PROBLEM} {flags}"), file)
}

fn causes(run: Output) -> String {
    run.exits(1).column("cause").pop().unwrap()
}

#[test]
fn a_correct_solver_agrees_in_any_order_of_rows_and_any_dialect() {
    let mut rows = samples(&axis());
    assert_eq!(causes(check(&rows.concat(), "")), "integrator");
    check(&rows.concat(), "--integrator any").exits(0);
    rows.sort_by_key(|row| row.chars().rev().collect::<String>());
    let with_header = format!("x,y,re,im\n{}", rows.concat());
    for file in [with_header.replace(',', ";").replace('.', ","), with_header.replace(',', " "), with_header] {
        check(&file, "--integrator rk4:dt=1/320 --tolerance 1e-6").exits(0);
    }
    check(&rows[1..].concat(), "").refuses("savetxt");
}

#[test]
#[ignore = "slow"]
fn each_flaw_gets_its_cause() {
    let flaws: [(Flaw, &str); 3] =
        [(|s| s.flux[0] = -0.5, "flux"), (|s| s.time -= s.step, "time"), (|s| s.sign = -1.0, "direction")];
    for (flaw, cause) in flaws {
        let mut flawed = axis();
        flaw(&mut flawed);
        assert_eq!(causes(check(&samples(&flawed).concat(), "--integrator any")), cause);
    }
    let interpolated = samples(&Solver { start: Start::Gauss, ..axis() }).concat();
    assert_eq!(causes(check(&interpolated, "--integrator rk4:dt=1/320")), "initial");
    assert_eq!(causes(check(&format!("y,x,re,im\n{}", samples(&axis()).concat()), "--integrator any")), "swap");
}

#[test]
fn format_2_is_written_and_read_back() {
    const STORED: &str = include_str!("../../golden/solution-format-2.csv");
    let solve = "solve --data exp(i*pi*(2*x-y)) --domain 0,1,0,2 -k 2 -N 4 --mesh pattern:2,3 -T 1/10";
    assert_eq!(uwdg(solve).exits(0).records(), records(STORED));
    uwdg_with("check -", STORED).exits(0);
    uwdg_with("check - -T 0.11", STORED).exits(1);
    uwdg_with("check -", uwdg(&format!("{solve} --samples 4")).stdout).exits(0);
}
