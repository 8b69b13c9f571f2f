//! The native half of the Python package. Keywords arrive as text, and arrays as flat complex ones.

mod keywords;
mod worker;

use numpy::{Complex64, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use uwdg::check::{Check, SolutionFile};
use uwdg::rates::Rates;
use uwdg::rhs::Rhs;
use uwdg::{Exact, Format, Outcome, Points, Report, Solve, Study};

use keywords::Keywords;
use worker::in_background;

type Array<'py> = Bound<'py, PyArray1<Complex64>>;

fn refused(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// A result in the forms that Python shows and reads.
#[pyclass(frozen, get_all)]
struct Views {
    text: String,
    html: String,
    csv: String,
    verdict: &'static str,
    notes: Vec<String>,
}

impl Views {
    fn of(report: &impl Report, verdict: &'static str, notes: &[String]) -> Self {
        let [text, html, csv] = [Format::Table, Format::Html, Format::Csv].map(|format| report.render(format));
        Self { text, html, csv, verdict, notes: notes.to_vec() }
    }
}

#[pyfunction]
fn study(py: Python, mut keywords: Keywords) -> PyResult<Views> {
    let (mut study, digits) = (Study::default(), keywords.count("digits")?);
    let (degrees, cells) = (keywords.counts("degree")?, keywords.counts("cells")?);
    study.measures = keywords.measures()?;
    study.precision = keywords.parsed("precision")?.unwrap_or_default();
    study.certify = keywords.parsed("certify")?.unwrap_or_default();
    let (problem, cells) = keywords.problem(cells)?;
    let shown = digits.unwrap_or(study.digits);
    (study.degrees, study.cells) = (degrees.unwrap_or(study.degrees), cells.unwrap_or(study.cells));
    (study.digits, study.problem) = (digits.unwrap_or(problem.equation.cheap_digits()), problem);
    in_background(py, None, move |caller| {
        let table = study.run_with_progress(&|done, total| caller.progress(done, total))?;
        Ok(Views {
            csv: table.render(Format::Csv),
            ..Views::of(&table.rounded(shown), table.outcome().name(), &table.notes)
        })
    })
}

/// The numbers, their shape and the notes.
#[pyfunction]
fn solve(py: Python<'_>, mut keywords: Keywords) -> PyResult<(Array<'_>, Vec<usize>, Vec<String>)> {
    let mut solve = Solve::new(Default::default(), keywords.required("degree")?, 0);
    (solve.samples, solve.post) = (keywords.count("samples")?, keywords.parsed("post")?.unwrap_or_default());
    solve.digits = keywords.count("digits")?.unwrap_or(solve.digits);
    (solve.problem, solve.cells) = keywords.problem_on_one_mesh()?;
    let (cells, axes) = (solve.cells as usize, 1 + usize::from(solve.problem.is_planar()));
    let solved = in_background(py, None, move |_| solve.run())?;
    let per_cell = if solved.points.is_empty() { solved.settings.degree + 1 } else { solved.points.len() / cells };
    Ok((solved.to_complex().into_pyarray(py), [vec![cells; axes], vec![per_cell; axes]].concat(), solved.notes))
}

#[pyfunction]
fn exact<'py>(
    py: Python<'py>,
    coordinates: Vec<PyReadonlyArray1<f64>>,
    mut keywords: Keywords,
) -> PyResult<(Array<'py>, Vec<String>)> {
    let (digits, lists) =
        (keywords.count("digits")?, coordinates.iter().map(|list| list.as_slice()).collect::<Result<Vec<_>, _>>()?);
    let (mut exact, points) = (Exact::new(keywords.problem(None)?.0), Points::new(&lists).map_err(refused)?);
    exact.digits = digits.unwrap_or(exact.digits);
    points.check(&exact.problem).map_err(refused)?;
    let values = in_background(py, None, move |_| exact.run()?.at(&points))?;
    Ok((values.to_complex().into_pyarray(py), values.notes))
}

/// Each solution comes with its shape.
#[pyfunction]
fn check(
    py: Python,
    solutions: Vec<(PyReadonlyArray1<Complex64>, Vec<usize>)>,
    mut keywords: Keywords,
) -> PyResult<Views> {
    let (mut check, count) = (Check::default(), solutions.len());
    (check.measures, check.precision) = (keywords.measures()?, keywords.parsed("precision")?.unwrap_or_default());
    check.digits = keywords.count("digits")?.unwrap_or(check.digits);
    check.tolerance = keywords.number("tolerance")?.unwrap_or(check.tolerance);
    check.diagnoses = !keywords.parsed("no_diagnosis")?.unwrap_or(false);
    let name = |at: usize| if count == 1 { "the solution".into() } else { format!("solution {at}") };
    let files = keywords.solutions(solutions.iter().enumerate().map(|(at, solution)| (name(at), solution)))?;
    in_background(py, None, move |caller| {
        let comparison = check.run_with_progress(&files, &|done, total| caller.progress(done, total))?;
        Ok(Views::of(&comparison, comparison.outcome().agreement(), &comparison.errors.notes))
    })
}

#[pyfunction]
fn rhs(py: Python, pair: [(PyReadonlyArray1<Complex64>, Vec<usize>); 2], mut keywords: Keywords) -> PyResult<Views> {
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
    let (mut rhs, degree): (_, usize) = (Rhs::default(), keywords.required("degree")?);
    (rhs.precision, rhs.basis) =
        (keywords.parsed("precision")?.unwrap_or_default(), keywords.parsed("basis")?.unwrap_or_default());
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
fn orders(pairs: Vec<(f64, f64)>, order: f64) -> PyResult<Views> {
    let mut rates = Rates::default();
    rates.expect = Some(order);
    let orders = rates.of_pairs(pairs).map_err(refused)?;
    Ok(Views::of(&orders, Outcome::name(orders.outcome()), &orders.notes))
}

#[pyfunction]
fn command(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| uwdg::cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Views, check, command, exact, orders, rhs, rhs_of_function, solve, study};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
