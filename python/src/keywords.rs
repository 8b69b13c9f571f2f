//! Keywords, by the long names of the flags. Each is taken once, and those that are left state the problem.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use numpy::{Complex64, PyReadonlyArray1};
use pyo3::prelude::*;
use uwdg::check::SolutionFile;
use uwdg::rug::Rational;
use uwdg::{Measure, Problem, Times, Waves, cli, parse_number};

use crate::refused;

#[derive(Clone, FromPyObject)]
pub struct Keywords(BTreeMap<String, String>);

/// The formula of waves in two dimensions. Each line holds n, m and the formula of an amplitude.
fn sum_of_waves(lines: &str, problem: &Problem) -> Option<String> {
    let term = |line: &str| {
        let mut words = line.splitn(3, ' ');
        let numbers = [words.next()?.parse().ok()?, words.next()?.parse().ok()?];
        Some(format!("({})*{}", words.next()?, problem.domain.plane_wave(numbers)))
    };
    Some(lines.lines().map(term).collect::<Option<Vec<_>>>()?.join("+"))
}

impl Keywords {
    fn take<T, E: Display>(&mut self, name: &str, parse: impl FnOnce(&str) -> Result<T, E>) -> PyResult<Option<T>> {
        self.0.remove(name).map(|text| parse(&text).map_err(|error| refused(format!("{name}: {error}")))).transpose()
    }

    pub fn parsed<T: FromStr<Err: Display>>(&mut self, name: &str) -> PyResult<Option<T>> {
        self.take(name, str::parse)
    }

    pub fn number(&mut self, name: &str) -> PyResult<Option<f64>> {
        self.take(name, |text| parse_number(text).map(|number| number.to_f64()))
    }

    pub fn numbers(&mut self, name: &str) -> PyResult<Option<Vec<Rational>>> {
        self.take(name, cli::numbers)
    }

    /// Those of `frames` or of `times`.
    pub fn times(&mut self) -> PyResult<Option<Times>> {
        let frames = self.count("frames")?.map(Times::frames).transpose().map_err(refused)?;
        match (frames, self.parsed("times")?) {
            (Some(_), Some(_)) => Err(refused("give frames or several times, and not both")),
            (frames, times) => Ok(frames.or(times)),
        }
    }

    pub fn count<T: TryFrom<u64>>(&mut self, name: &str) -> PyResult<Option<T>> {
        self.take(name, cli::count)
    }

    pub fn required<T: TryFrom<u64>>(&mut self, name: &str) -> PyResult<T> {
        self.count(name)?.ok_or_else(|| refused(format!("the keyword {name} is needed")))
    }

    /// A list, in which a range of cells doubles and one of degrees counts.
    pub fn counts<T: TryFrom<u64>>(&mut self, name: &str) -> PyResult<Option<Vec<T>>> {
        Ok(self.take(name, if name == "cells" { cli::doubling } else { cli::counting })?.map(|list| list.0))
    }

    pub fn measures(&mut self) -> PyResult<Option<Vec<Measure>>> {
        Ok(self.take("measure", |text| cli::measures(&[text.into()]))?.flatten())
    }

    /// The problem; and the numbers of cells, which nodes decide.
    pub fn problem(mut self, cells: Option<Vec<u64>>) -> PyResult<(Problem, Option<Vec<u64>>)> {
        let nodes = self.0.remove("nodes");
        let has_domain = self.0.contains_key("domain");
        let mut problem = self.problem_without_nodes()?;
        let Some(nodes) = nodes else { return Ok((problem, cells)) };
        let domain = problem.domain.clone();
        let count = problem.read_nodes(nodes.as_bytes()).map_err(|error| refused(format!("mesh: {error}")))?;
        if cells.is_some_and(|cells| cells != [count]) || has_domain && domain != problem.domain {
            return Err(refused(format!(
                "the nodes give {count} cells on {}; leave out cells and domain",
                problem.domain
            )));
        }
        Ok((problem, Some(vec![count])))
    }

    fn problem_without_nodes(mut self) -> PyResult<Problem> {
        let has = |name: &&str| self.0.contains_key(*name);
        if ["data", "waves", "waves_file", "plane_waves"].into_iter().filter(has).count() > 1 {
            return Err(refused("give data or waves, and not both"));
        }
        let mut problem = Problem::default();
        problem.waves = self.take("waves_file", |text| Waves::read(text.as_bytes()))?.unwrap_or(problem.waves);
        problem.explain = self.parsed("explain")?.unwrap_or_default();
        let plane_waves = self.0.remove("plane_waves");
        let potential = self.take("potential_file", |path| cli::read_samples(Path::new(path)))?;
        let data = self.take("data_file", |path| cli::read_samples(Path::new(path)))?;
        for (name, value) in &self.0 {
            problem.set(&name.replace('_', "-"), value).map_err(|error| refused(format!("{name}: {error}")))?;
        }
        if let Some(domain) = data.as_ref().or(potential.as_ref()).and_then(|samples| samples.domain(&problem.ends))
            && !self.0.contains_key("domain")
        {
            problem.domain = domain;
        }
        problem.equation.potential = potential.map(Into::into).or(problem.equation.potential.take());
        problem.data = data.map(Into::into).or(problem.data.take());
        if let Some(waves) = plane_waves {
            let formula = sum_of_waves(&waves, &problem).ok_or_else(|| refused("waves: a key is two whole numbers"))?;
            problem.set("data", &formula).map_err(|error| refused(format!("waves: {error}")))?;
        }
        Ok(problem)
    }

    pub fn problem_on_one_mesh(mut self) -> PyResult<(Problem, u64)> {
        let cells = self.count("cells")?;
        let (problem, cells) = self.problem(cells.map(|cells| vec![cells]))?;
        Ok((problem, cells.ok_or_else(|| refused("the keyword cells is needed"))?[0]))
    }

    /// Named arrays of coefficients, each with its shape.
    pub fn solutions<'a, 'py: 'a>(
        mut self,
        arrays: impl Iterator<Item = (String, &'a (PyReadonlyArray1<'py, Complex64>, Vec<usize>))>,
    ) -> PyResult<Vec<SolutionFile>> {
        let degree = self.count::<usize>("degree")?;
        let cells = self.counts("cells")?;
        let basis = self.parsed("basis")?.unwrap_or_default();
        let reference_cell = self.parsed("reference_cell")?;
        let (problem, cells) = self.problem(cells)?;
        let file = |(name, (numbers, shape)): (String, &(PyReadonlyArray1<Complex64>, Vec<usize>))| {
            let (count, modes) = match (&shape[..], problem.is_planar()) {
                (&[count, modes], false) => (count, modes),
                (&[count, along_y, modes, of_y], true) if (along_y, of_y) == (count, modes) => (count, modes),
                _ => (0, 0),
            };
            if modes < 2
                || degree.is_some_and(|k| k != modes - 1)
                || cells.as_ref().is_some_and(|all| !all.contains(&(count as u64)))
            {
                let needed =
                    if problem.is_planar() { "(N, N, k + 1, k + 1)" } else { "(N, k + 1), as it has one dimension" };
                return Err(refused(format!(
                    "{name} has the shape {shape:?}, and the problem with its degree and cells needs {needed}"
                )));
            }
            let mut file =
                SolutionFile::from_coefficients(problem.clone(), modes - 1, numbers.as_slice()?).map_err(refused)?;
            file.reference_cell = reference_cell.clone().unwrap_or(file.reference_cell);
            file.name = name;
            file.basis = basis;
            Ok(file)
        };
        arrays.map(file).collect()
    }

    /// Named values at points. Each is the bytes of an `.npy` or an `.npz` file, with the names of its arrays.
    pub fn point_values<'a>(
        mut self,
        archives: impl Iterator<Item = (String, &'a (Vec<u8>, Vec<String>))>,
    ) -> PyResult<Vec<SolutionFile>> {
        let degree = self.count("degree")?;
        let cells = self.count("cells")?;
        let basis = self.parsed("basis")?.unwrap_or_default();
        let reference_cell = self.parsed("reference_cell")?;
        let (problem, cells) = self.problem(cells.map(|cells| vec![cells]))?;
        let file = |(name, (bytes, arrays)): (String, &(Vec<u8>, Vec<String>))| {
            let arrays = Vec::from_iter(arrays.iter().map(String::as_str));
            let mut file = SolutionFile::read_points(&name, bytes, &arrays).map_err(refused)?;
            file.problem = problem.clone();
            file.degree = degree;
            file.cells = cells.as_ref().map(|cells| cells[0]);
            file.basis = basis;
            file.reference_cell = reference_cell.clone().unwrap_or(file.reference_cell);
            Ok(file)
        };
        archives.map(file).collect()
    }
}
