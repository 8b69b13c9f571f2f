//! A solution file as a function on an exact mesh.

use nalgebra::DMatrix;
use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use crate::algebra::band_lu::BandLu;
use crate::algebra::legendre;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::problem::{Domain, Mesh, Problem};
use crate::read::solution::{CellData, Places, SolutionFile};
use crate::read::{Rounding, domain_of};
use crate::scalar::{Field, Over, Real, Scoped, dot, estimate, with_bits};
use crate::scheme::case::{Case, check_degree};
use crate::scheme::ring::Modes;

pub(super) struct Foreign {
    pub case: Case,
    /// The Legendre coefficients, a column for each cell.
    pub modes: DMatrix<Complex<Rational>>,
    /// The most that the file's own rounding can have changed the function.
    pub noise: Float,
    /// How far the samples are from a polynomial of degree k.
    pub misfit: Float,
    pub notes: Vec<String>,
}

impl Foreign {
    pub fn new(file: &SolutionFile) -> Result<Self> {
        let top_mode = || file.cells[0].rows.len() - 1;
        let Some(degree) = file.degree.or((file.places == Places::Mode).then(top_mode)) else {
            bail!(Invalid, "samples do not show the degree; give --degree, or a line `# degree: K` in the file");
        };
        check_degree(degree)?;
        let mut notes = Vec::new();
        let (problem, moved) = problem_on_the_nodes(file, &mut notes)?;
        let case = Case::new(&problem, degree, file.cells.len() as u64)?;

        let largest = file.cells.iter().flat_map(|cell| &cell.rows).flat_map(|(_, value)| [&value.re, &value.im]);
        let largest = largest.fold(estimate(0), |top, part| top.max(&estimate(part).abs()));
        // A point that is off by δ changes the value by up to δ |uₓ|.
        let noise =
            (file.values.at(&largest) + moved * case.largest_phase_step() / case.mesh_size(64) * &largest) * 2u32;
        let nodes = case.grid.unrolled().nodes();
        let bits = 4 * file.values.digits.max(file.positions.digits).clamp(20, limits::DIGITS) as u32 + 256;
        let (mut all, mut misfit, mut gain) = (Vec::new(), estimate(0), estimate(1));
        for (cell, ends) in file.cells.iter().zip(nodes.windows(2)) {
            let on_line = |error: Error| error.at(format!("line {}", cell.line));
            if file.places == Places::Mode {
                all.extend(coefficients(cell, degree).map_err(on_line)?);
                continue;
            }
            let ends = [0, 1].map(|side| problem.domain.point(&(ends[side].clone() / case.grid.cells()), bits));
            let fit = with_bits(bits, || {
                least_squares(cell, degree, (file.places == Places::X).then_some(ends), &file.positions)
            })
            .map_err(on_line)?;
            all.extend(fit.series);
            (misfit, gain) = (misfit.max(&fit.misfit), gain.max(&fit.gain));
        }
        let modes = DMatrix::from_vec(degree + 1, file.cells.len(), all);
        Ok(Self { case, modes, noise: noise * gain, misfit, notes })
    }

    pub fn modes_in<T: Real>(&self) -> Modes<Complex<T>> {
        self.modes.map(|c| Complex::new(T::from_rational(&c.re), T::from_rational(&c.im)))
    }
}

/// The file's problem, with the simplest mesh that its nodes fit, and how far a position may be off.
fn problem_on_the_nodes(file: &SolutionFile, notes: &mut Vec<String>) -> Result<(Problem, Float)> {
    let (mut problem, count) = (file.problem.clone(), file.cells.len() as u64);
    let reach = |problem: &Problem| {
        [0, 1].map(|end| problem.domain.point(&end.into(), 64).abs()).into_iter().fold(estimate(0), |a, b| a.max(&b))
    };
    let sample_rounding = |problem: &Problem| match file.places {
        Places::Mode => estimate(0),
        Places::X => file.positions.at(&reach(problem)),
        Places::Xi => file.positions.at(&estimate(1)) * problem.domain.length(64) / count,
    };
    let Some(ends) = file.cells.iter().map(|cell| cell.ends.as_ref()).collect::<Option<Vec<_>>>() else {
        return Ok((problem.clone(), sample_rounding(&problem)));
    };
    let nodes: Vec<Rational> = ends.iter().map(|[left, _]| left).chain([&ends[ends.len() - 1][1]]).cloned().collect();
    let as_written = Mesh::from_nodes(&nodes)?;
    let slack = file.positions.of_nodes(&nodes);
    let gap = |(at, [_, right]): &(usize, &&[Rational; 2])| {
        estimate(right.clone() - &nodes[at + 1]).abs() > slack.clone() * 2u32
    };
    if let Some((at, _)) = ends.iter().enumerate().find(gap) {
        bail!(Invalid, "line {}: this cell does not start where the one before it ends", file.cells[at + 1].line);
    }
    let domain = domain_of(&nodes, &problem.domain, &slack)?;
    if domain != problem.domain {
        if problem.domain != Domain::default() {
            bail!(Invalid, "the cells span {domain}, not the domain {}; the file may be cut off", problem.domain);
        }
        notes.push(format!("The domain is taken from the nodes: {domain}."));
        problem.domain = domain;
    }
    let fits = |mesh: &&Mesh| {
        mesh.grid(count, usize::MAX).is_ok_and(|grid| {
            let exact = grid.unrolled().nodes().into_iter().map(|x| problem.domain.point(&(x / count), 1024));
            exact.zip(&nodes).all(|(x, node)| (x - node).abs() <= slack.clone() + (problem.domain.length(64) >> 900))
        })
    };
    let found = [&problem.mesh, &Mesh::Uniform].into_iter().find(fits).cloned();
    if problem.mesh != Mesh::Uniform && found.as_ref() != Some(&problem.mesh) {
        bail!(
            Invalid,
            "the nodes are not those of the mesh that is named; leave that setting out, and the nodes decide"
        );
    }
    let moved = if found.is_some() { sample_rounding(&problem) } else { sample_rounding(&problem) + slack };
    problem.mesh = found.unwrap_or(as_written);
    Ok((problem, moved))
}

fn coefficients(cell: &CellData, degree: usize) -> Result<Vec<Complex<Rational>>> {
    let mut rows: Vec<_> = cell.rows.iter().collect();
    rows.sort_by(|a, b| a.0.cmp(&b.0));
    if rows.len() != degree + 1 || rows.iter().zip(0u32..).any(|(row, mode)| row.0 != mode) {
        bail!(Invalid, "this cell needs each mode from 0 to {degree} once");
    }
    Ok(rows.into_iter().map(|row| row.1.clone()).collect())
}

struct Fitted {
    series: Vec<Complex<Rational>>,
    misfit: Float,
    /// How much the fit can magnify an error in the samples, in the root mean square.
    gain: Float,
}

/// The polynomial nearest to the samples of a cell. They are at x between `ends`, or else at ξ.
fn least_squares(cell: &CellData, degree: usize, ends: Option<[Float; 2]>, rounding: &Rounding) -> Result<Fitted> {
    let [left, right] = ends.unwrap_or([-1, 1].map(estimate));
    let overhang = (rounding.at(&left) + rounding.at(&right)) * 2u32 + estimate(&right - &left) / 100u32;
    if cell.rows.iter().any(|(x, _)| *x < left.clone() - &overhang || *x > right.clone() + &overhang) {
        bail!(Invalid, "a sample of this cell lies outside it; check the mesh and the domain");
    }
    let mut points: Vec<&Rational> = cell.rows.iter().map(|row| &row.0).collect();
    points.sort();
    points.dedup();
    if points.len() <= degree {
        bail!(Invalid, "this cell has {} distinct samples, and degree {degree} needs {}", points.len(), degree + 1);
    }
    let [left, right] = [left, right].map(|end| Scoped::from_float(&end));
    let xi = |x| (Scoped::from_rational(x).times(2) - &left - &right) / (right.clone() - &left);
    let bases: Vec<Vec<Scoped>> = cell.rows.iter().map(|(x, _)| legendre::values(degree, &xi(x))).collect();
    let normal = DMatrix::from_fn(degree + 1, degree + 1, |m, n| {
        bases.iter().fold(Scoped::zero(), |sum, basis| sum + basis[m].clone() * &basis[n])
    });
    let too_close = || Error::Invalid("the samples of this cell are too close together to fix a polynomial".into());
    let factors = BandLu::dense(&normal).ok_or_else(too_close)?;
    let values: Vec<_> = cell
        .rows
        .iter()
        .map(|(_, u)| Complex::new(Scoped::from_rational(&u.re), Scoped::from_rational(&u.im)))
        .collect();
    let (mut series, mut gain) = (vec![Complex::<Scoped>::zero(); degree + 1], estimate(0));
    for (basis, value) in bases.iter().zip(&values) {
        let weights = factors.solve(basis.clone());
        series.iter_mut().zip(&weights).for_each(|(c, weight)| *c += value.clone().scaled(weight));
        let square = |(m, weight): (usize, &Scoped)| estimate(weight.to_float()).square() / legendre::weight(m);
        gain += weights.iter().enumerate().map(square).fold(estimate(0), |sum, term| sum + term).sqrt();
    }
    let misses =
        bases.iter().zip(values).map(|(basis, value)| (value - dot(&series, basis)).norm_sqr().sqrt().to_float());
    let misfit = misses.fold(estimate(0), |top, miss| top.max(&miss));
    // The normal equations lose twice the bits of the gain, and 256 are to spare.
    let exact =
        |part: &Scoped| part.to_float().to_rational().filter(|_| gain < estimate(1) << 64).ok_or_else(too_close);
    let series = series.iter().map(|c| Ok(Complex::new(exact(&c.re)?, exact(&c.im)?))).collect::<Result<_>>()?;
    Ok(Fitted { series, misfit, gain })
}
