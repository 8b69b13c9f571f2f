//! The native half of the Python package. Keywords arrive as text, and arrays as flat complex ones.

mod keywords;
mod views;
mod worker;

use std::panic::catch_unwind;

use numpy::{Complex64, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use uwdg::check::{Check, SolutionFile};
use uwdg::compare::Compare;
use uwdg::rates::Rates;
use uwdg::rhs::Rhs;
use uwdg::{Exact, Format, Outcome, Points, Report, Solve, Study};

use keywords::Keywords;
use views::Views;
use worker::in_background;

type Array<'py> = Bound<'py, PyArray1<Complex64>>;

/// A flat array with its shape.
type Shaped<'py> = (PyReadonlyArray1<'py, Complex64>, Vec<usize>);

fn refused(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// Each solution with the name that messages give it.
fn named<T>(solutions: &[T]) -> impl Iterator<Item = (String, &T)> {
    let name = |at: usize| if solutions.len() == 1 { "the solution".into() } else { format!("solution {at}") };
    solutions.iter().enumerate().map(move |(at, solution)| (name(at), solution))
}

#[pyfunction]
fn study(py: Python, mut keywords: Keywords) -> PyResult<Views> {
    let mut study = Study::default();
    let digits = keywords.count("digits")?;
    let cells = keywords.counts("cells")?;
    study.degrees = keywords.counts("degree")?.unwrap_or(study.degrees);
    study.measures = keywords.measures()?;
    study.times = keywords.times()?;
    study.norm = keywords.parsed("norm")?.unwrap_or_default();
    study.precision = keywords.parsed("precision")?.unwrap_or_default();
    study.certify = keywords.parsed("certify")?.unwrap_or_default();
    let (problem, cells) = keywords.problem(cells)?;
    let shown = digits.unwrap_or(study.digits);
    study.cells = cells.unwrap_or(study.cells);
    study.digits = digits.unwrap_or(problem.equation.cheap_digits());
    study.problem = problem;
    in_background(py, None, move |caller| {
        let table = study.run_with_progress(&|done, total| caller.progress(done, total))?;
        let mut views = Views::of(&table.rounded(shown), table.outcome().name(), &table.notes).with_plot(table.plot());
        views.csv = table.render(Format::Csv);
        Ok(views)
    })
}

/// The numbers, their shape and the notes.
#[pyfunction]
fn solve(py: Python<'_>, mut keywords: Keywords) -> PyResult<(Array<'_>, Vec<usize>, Vec<String>)> {
    let mut solve = Solve::new(Default::default(), keywords.required("degree")?, 0);
    solve.samples = keywords.count("samples")?;
    solve.post = keywords.parsed("post")?.unwrap_or_default();
    solve.digits = keywords.count("digits")?.unwrap_or(solve.digits);
    (solve.problem, solve.cells) = keywords.problem_on_one_mesh()?;
    let cells = solve.cells as usize;
    let axes = 1 + usize::from(solve.problem.is_planar());
    let solved = in_background(py, None, move |_| solve.run())?;
    let per_cell = if solved.points.is_empty() { solved.settings.degree + 1 } else { solved.points.len() / cells };
    Ok((solved.to_complex().into_pyarray(py), [vec![cells; axes], vec![per_cell; axes]].concat(), solved.notes))
}

fn true_solution(mut keywords: Keywords) -> PyResult<Exact> {
    let mut exact = Exact::new(Default::default());
    exact.digits = keywords.count("digits")?.unwrap_or(exact.digits);
    exact.times = keywords.times()?;
    exact.problem = keywords.problem(None)?.0;
    Ok(exact)
}

/// The values at all points, for one time after another; and the notes.
#[pyfunction]
fn exact<'py>(
    py: Python<'py>,
    coordinates: Vec<PyReadonlyArray1<f64>>,
    keywords: Keywords,
) -> PyResult<(Array<'py>, Vec<String>)> {
    let exact = true_solution(keywords)?;
    let lists = coordinates.iter().map(|list| list.as_slice()).collect::<Result<Vec<_>, _>>()?;
    let points = Points::new(&lists).map_err(refused)?;
    exact.check_size(&points, true).map_err(refused)?;
    let (values, notes) = in_background(py, None, move |_| {
        let truth = exact.run()?;
        Ok((truth.arrays(&points)?.into_complex(), truth.notes))
    })?;
    Ok((values.into_pyarray(py), notes))
}

#[pyfunction]
fn observe(py: Python, keywords: Keywords) -> PyResult<Views> {
    let exact = true_solution(keywords)?;
    in_background(py, None, move |_| {
        let observables = exact.observe()?;
        Ok(Views::of(&observables, Outcome::Holds.name(), &observables.notes).with_plot(observables.plot()))
    })
}

/// The solutions are either arrays of coefficients, or archives of values at points.
#[pyfunction]
fn compare(
    py: Python,
    coefficients: Vec<Shaped>,
    archives: Vec<(Vec<u8>, Vec<String>)>,
    mut keywords: Keywords,
) -> PyResult<Views> {
    let mut compare = Compare::default();
    compare.steps = keywords.numbers("steps")?;
    compare.expect = keywords.number("expect")?;
    compare.digits = keywords.count("digits")?.unwrap_or(compare.digits);
    compare.measures = keywords.measures()?;
    compare.against = keywords.parsed("against")?.unwrap_or_default();
    compare.norm = keywords.parsed("norm")?.unwrap_or_default();
    compare.degree = keywords.clone().count("degree")?;
    let files = if archives.is_empty() {
        keywords.solutions(named(&coefficients))?
    } else {
        keywords.point_values(named(&archives))?
    };
    in_background(py, None, move |_| {
        let compared = compare.run(&files)?;
        Ok(Views::of(&compared, compared.outcome().name(), &compared.notes).with_plot(compared.plot()))
    })
}

#[pyfunction]
fn check(py: Python, solutions: Vec<Shaped>, mut keywords: Keywords) -> PyResult<Views> {
    let mut check = Check::default();
    check.measures = keywords.measures()?;
    check.norm = keywords.parsed("norm")?.unwrap_or_default();
    check.precision = keywords.parsed("precision")?.unwrap_or_default();
    check.digits = keywords.count("digits")?.unwrap_or(check.digits);
    check.tolerance = keywords.number("tolerance")?.unwrap_or(check.tolerance);
    check.diagnoses = !keywords.parsed("no_diagnosis")?.unwrap_or(false);
    let files = keywords.solutions(named(&solutions))?;
    in_background(py, None, move |caller| {
        let comparison = check.run_with_progress(&files, &|done, total| caller.progress(done, total))?;
        let views = Views::of(&comparison, comparison.outcome().agreement(), &comparison.errors.notes);
        Ok(views.with_plot(comparison.plot()))
    })
}

#[pyfunction]
fn rhs(py: Python, pair: [Shaped; 2], mut keywords: Keywords) -> PyResult<Views> {
    let mut rhs = Rhs::default();
    rhs.precision = keywords.parsed("precision")?.unwrap_or_default();
    let files: Vec<SolutionFile> =
        keywords.solutions(["the state", "the slope"].map(String::from).into_iter().zip(&pair))?;
    let verdict = in_background(py, None, move |_| rhs.run(&files[0], &files[1]))?;
    Ok(Views::of(&verdict, verdict.outcome.agreement(), &verdict.notes))
}

/// `slope_of` gets a flat state and its shape, and returns a flat slope.
#[pyfunction]
fn rhs_of_function(py: Python, slope_of: Bound<PyAny>, mut keywords: Keywords) -> PyResult<Views> {
    let mut rhs = Rhs::default();
    let degree: usize = keywords.required("degree")?;
    rhs.precision = keywords.parsed("precision")?.unwrap_or_default();
    rhs.basis = keywords.parsed("basis")?.unwrap_or_default();
    let (problem, cells) = keywords.problem_on_one_mesh()?;
    let axes = 1 + usize::from(problem.is_planar());
    let slope_of = |state: Vec<Complex64>| {
        let slope =
            slope_of.call1((state.into_pyarray(py), [vec![cells as usize; axes], vec![degree + 1; axes]].concat()))?;
        Ok(slope.extract::<PyReadonlyArray1<Complex64>>()?.as_array().to_vec())
    };
    let verdict = in_background(py, Some(&slope_of), move |caller| {
        rhs.of_function(&problem, degree, cells, |state| caller.slope_of(state))
    })?;
    Ok(Views::of(&verdict, verdict.outcome.agreement(), &verdict.notes))
}

#[pyfunction]
fn rates(h: Vec<f64>, columns: Vec<(String, Vec<f64>)>, mut keywords: Keywords) -> PyResult<Views> {
    let mut rates = Rates::default();
    rates.expect = keywords.number("expect")?;
    rates.values = keywords.parsed("values")?.unwrap_or_default();
    let columns = Vec::from_iter(columns.iter().map(|(name, errors)| (name.as_str(), errors.as_slice())));
    let orders = rates.of_columns(&h, &columns).map_err(refused)?;
    Ok(Views::of(&orders, orders.outcome().name(), &orders.notes).with_plot(orders.plot()))
}

#[pyfunction]
fn command(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    /// The exit code of a Rust program that panics. Python's own, 1, would mean that a check failed.
    const PANIC: u8 = 101;
    py.detach(|| catch_unwind(|| uwdg::cli::run(arguments)).unwrap_or(PANIC))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{check, command, compare, exact, observe, rates, rhs, rhs_of_function, solve, study};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
