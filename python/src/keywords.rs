//! Keywords, by the long names of the flags. Each is taken once, and those that are left state the problem.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use numpy::{Complex64, PyReadonlyArray1};
use pyo3::prelude::*;
use uwdg::check::SolutionFile;
use uwdg::{Measure, Problem, Waves, cli, parse_number};

use crate::refused;

#[derive(FromPyObject)]
pub struct Keywords(BTreeMap<String, String>);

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
        let mut problem = Problem::default();
        let waves = self.take("waves_file", |text| Waves::read(text.as_bytes()))?;
        let (nodes, has_domain) = (self.0.remove("nodes"), self.0.contains_key("domain"));
        if self.0.contains_key("data") && (waves.is_some() || self.0.contains_key("waves")) {
            return Err(refused("give data or waves, and not both"));
        }
        problem.waves = waves.unwrap_or(problem.waves);
        for (name, value) in &self.0 {
            problem.set(&name.replace('_', "-"), value).map_err(|error| refused(format!("{name}: {error}")))?;
        }
        let (Some(nodes), domain) = (nodes, problem.domain.clone()) else { return Ok((problem, cells)) };
        let count = problem.read_nodes(nodes.as_bytes()).map_err(|error| refused(format!("mesh: {error}")))?;
        if cells.is_some_and(|cells| cells != [count]) || has_domain && domain != problem.domain {
            return Err(refused(format!(
                "the nodes give {count} cells on {}; leave out cells and domain",
                problem.domain
            )));
        }
        Ok((problem, Some(vec![count])))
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
        let (degree, cells) = (self.count::<usize>("degree")?, self.counts("cells")?);
        let (basis, reference_cell) = (self.parsed("basis")?.unwrap_or_default(), self.parsed("reference_cell")?);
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
            (file.name, file.basis) = (name, basis);
            Ok(file)
        };
        arrays.map(file).collect()
    }
}
