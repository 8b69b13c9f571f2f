//! The free equation on a rectangle, from the solver on an interval.
//!
//! The operator is S ⊗ I + I ⊗ S, and a wave is a product of a wave in x and a wave in y. So with the amplitudes of
//! the data as a matrix C, u is X C Yᵀ, where X and Y have a column for each wave along their axis. u_h has the same
//! form, with the waves evolved one by one. Time steps act on the sums λ + μ of eigenvalues, so then the columns are eigenvectors.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use num_complex::Complex;
use num_traits::Zero;
use rug::Float;

use super::spectrum::sum_of_terms;
use super::{Decomposition, Method, decompose, exact};
use crate::algebra::fourier::Transform;
use crate::algebra::products::{Matrix, add_times_transpose, from_columns, product, tensor_product};
use crate::error::Result;
use crate::problem::Waves;
use crate::problem::formula::PlaneWaves;
use crate::problem::mesh::Grid;
use crate::scalar::{Real, estimate};
use crate::scheme::case::Case;
use crate::scheme::ring::Modes;
use crate::scheme::wave_ring::{WaveRing, unrolled};

/// One ring of one axis.
pub(crate) struct AxisRing<T> {
    /// Each of its waves by itself, with the amplitude 1, and their numbers.
    pub waves: Vec<WaveRing<T>>,
    pub numbers: Vec<i64>,
    /// The functions that u_h is made of.
    pub basis: Vec<Modes<Complex<T>>>,
}

/// The rings of one axis, by their classes.
pub(crate) struct Axis<T> {
    pub case: Case,
    pub rings: BTreeMap<u64, AxisRing<T>>,
}

/// u and u_h on a pair of rings. Different pairs are orthogonal.
pub(crate) struct Block<T> {
    pub classes: [u64; 2],
    /// The factors of the products of waves, and those of the products of basis functions.
    pub exact: Matrix<T>,
    pub discrete: Matrix<T>,
}

pub(crate) struct PlaneSolution<T> {
    /// The two are one where they can be.
    pub axes: [Rc<Axis<T>>; 2],
    pub blocks: Vec<Block<T>>,
    /// The size of the part of u_h that went through an eigendecomposition.
    pub decomposed: Float,
}

/// Which of the two functions of a [`PlaneSolution`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Exact,
    Discrete,
}

impl<T: Real> Axis<T> {
    /// With these waves, and no basis yet.
    fn new(case: Case, numbers: &BTreeSet<i64>) -> Self {
        let mut rings = BTreeMap::new();
        for &number in numbers {
            for wave in WaveRing::all(&case, &Waves::single(number), &estimate(0)) {
                let ring: &mut AxisRing<T> = rings.entry(wave.class).or_insert_with(AxisRing::empty);
                ring.waves.push(wave);
                ring.numbers.push(number);
            }
        }
        Self { case, rings }
    }
}

impl<T> AxisRing<T> {
    fn empty() -> Self {
        Self { waves: Vec::new(), numbers: Vec::new(), basis: Vec::new() }
    }
}

/// The functions of one period that have one coefficient 1, and all others 0.
pub(crate) fn unit_functions<T: Real>(case: &Case) -> Vec<Modes<Complex<T>>> {
    let (modes, cells) = (case.degree + 1, case.grid.widths.len());
    (0..modes * cells)
        .map(|at| Modes::from_fn(modes, cells, |m, j| T::int(i64::from(j * modes + m == at)).into()))
        .collect()
}

/// The parts on all pairs of rings, by their classes, of a function that has a row for each mode of each cell along x,
/// and a column for each along y.
pub(crate) fn on_pairs_of_rings<T: Real>(function: &Matrix<T>, grid: &Grid) -> BTreeMap<[u64; 2], Matrix<T>> {
    let (mut parts, mut transform, size) =
        (function.clone(), Transform::new(grid.repeats as usize), function.nrows() / grid.repeats as usize);
    transform.analyze(parts.as_mut_slice());
    parts.as_mut_slice().chunks_exact_mut(function.nrows()).for_each(|column| transform.analyze(column));
    let pairs = (0..grid.repeats).flat_map(|a| (0..grid.repeats).map(move |b| [a, b]));
    pairs
        .map(|[a, b]| ([a, b], parts.view((a as usize * size, b as usize * size), (size, size)).into_owned()))
        .collect()
}

/// What a basis leaves to be done to u_h on one ring.
struct Evolution<T> {
    /// For each wave, the size of its part that was decomposed.
    decomposed: Vec<Float>,
    /// For a basis of eigenvectors: their eigenvalues in the units of x, and the coordinates of each wave's initial data.
    eigenvalues: Vec<T>,
    coordinates: Vec<Vec<Complex<T>>>,
}

impl<T: Real> PlaneSolution<T> {
    /// u, with `basis` giving each ring its own, and no u_h yet. `basis` also returns whatever else is wanted of the ring.
    pub fn exact<R: Clone>(
        case: &Case,
        waves: &PlaneWaves,
        all_rings: bool,
        basis: impl Fn(&Case, u64, &mut AxisRing<T>) -> Result<R>,
    ) -> Result<(Self, [BTreeMap<u64, R>; 2])> {
        let [along_x, along_y] = case.axes();
        let numbers = [0, 1].map(|axis| waves.keys().map(|numbers| numbers[axis]).collect::<BTreeSet<_>>());
        let axis = |case: Case, numbers: &BTreeSet<i64>| {
            let mut axis = Axis::new(case, numbers);
            (0..axis.case.grid.repeats)
                .take_while(|_| all_rings)
                .for_each(|class| _ = axis.rings.entry(class).or_insert_with(AxisRing::empty));
            let found = axis
                .rings
                .iter_mut()
                .map(|(&class, ring)| Ok((class, basis(&axis.case, class, ring)?)))
                .collect::<Result<BTreeMap<_, _>>>();
            found.map(|found| (Rc::new(axis), found))
        };
        let is_symmetric = along_x.problem == along_y.problem && numbers[0] == numbers[1];
        let first = axis(along_x, &numbers[0])?;
        let second = if is_symmetric { first.clone() } else { axis(along_y, &numbers[1])? };
        let (axes, mut blocks) = ([first.0, second.0], BTreeMap::new());
        let zeros = |classes: [u64; 2]| {
            Matrix::zeros(axes[0].rings[&classes[0]].numbers.len(), axes[1].rings[&classes[1]].numbers.len())
        };
        for classes in
            (0..case.grid.repeats).take_while(|_| all_rings).flat_map(|a| (0..case.grid.repeats).map(move |b| [a, b]))
        {
            blocks.insert(classes, zeros(classes));
        }
        for (numbers, amplitude) in waves {
            let classes = numbers.map(|number| number.rem_euclid(case.grid.repeats as i64) as u64);
            let [row, column] =
                [0, 1].map(|axis| axes[axis].rings[&classes[axis]].numbers.partition_point(|&n| n < numbers[axis]));
            blocks.entry(classes).or_insert_with(|| zeros(classes))[(row, column)] =
                Complex::new(T::from_float(&amplitude.re), T::from_float(&amplitude.im));
        }
        let blocks =
            blocks.into_iter().map(|(classes, exact)| Block { classes, discrete: exact.clone(), exact }).collect();
        Ok((Self { axes, blocks, decomposed: estimate(0) }, [first.1, second.1]))
    }

    /// u(T) and u_h(T).
    pub fn evolved(case: &Case, waves: &PlaneWaves, method: &Method, decomposition: Decomposition) -> Result<Self> {
        let evolve = |axis: &Case, class: u64, ring: &mut AxisRing<T>| {
            let starts =
                || ring.waves.iter().map(|wave| wave.initial_data(axis.problem.initial)).collect::<Result<Vec<_>>>();
            let mut evolution = Evolution {
                decomposed: vec![estimate(0); ring.waves.len()],
                eigenvalues: Vec::new(),
                coordinates: Vec::new(),
            };
            let eigenbasis = || decompose::<T, T>(axis, class, decomposition);
            match method {
                Method::Still => ring.basis = starts()?,
                Method::Exact => {
                    let eigenbasis = eigenbasis()?;
                    for (wave, decomposed) in ring.waves.iter().zip(&mut evolution.decomposed) {
                        let (carried, terms) = exact::split(axis, wave)?;
                        let (sum, size) = sum_of_terms(&*eigenbasis, &terms);
                        ring.basis.push(carried + sum);
                        *decomposed = size;
                    }
                }
                Method::Steps(_) | Method::Amplified(_) => {
                    let (eigenbasis, unit) = (
                        eigenbasis()?,
                        T::from_float(&(case.mesh_size(T::bits() + 8) / axis.mesh_size(T::bits() + 8)).square()),
                    );
                    evolution.coordinates = starts()?.iter().map(|start| eigenbasis.coordinates(start)).collect();
                    evolution.eigenvalues = eigenbasis.values().into_iter().map(|value| value * &unit).collect();
                    evolution.decomposed.fill(estimate(1));
                    ring.basis = eigenbasis.eigenvectors(0..evolution.eigenvalues.len());
                }
            }
            Ok(Rc::new(evolution))
        };
        let (mut solution, evolutions) = Self::exact(case, waves, false, evolve)?;
        let factor = if let Method::Steps(schedule) | Method::Amplified(schedule) = method {
            Some(schedule.factor::<T>(case))
        } else {
            None
        };
        for Block { classes, exact, discrete } in &mut solution.blocks {
            let [x, y] = [0, 1].map(|axis| &evolutions[axis][&classes[axis]]);
            for (at, amplitude) in exact.iter().enumerate().filter(|(_, amplitude)| !amplitude.is_zero()) {
                let size = x.decomposed[at % exact.nrows()].clone() + &y.decomposed[at / exact.nrows()];
                solution.decomposed.hypot_mut(&(size * amplitude.norm_sqr().to_float().sqrt()));
            }
            if let Some(factor) = &factor {
                let [to_x, to_y] = [x, y].map(|ring| from_columns(ring.eigenvalues.len(), &ring.coordinates));
                let stepped =
                    |i: usize, j: usize, c: Complex<T>| c * factor(&(x.eigenvalues[i].clone() + &y.eigenvalues[j]));
                *discrete = tensor_product(&to_x, exact, &to_y).map_with_location(stepped);
            }
        }
        Ok(solution)
    }

    /// u(T), and in place of u_h a function on the whole mesh, as [`on_pairs_of_rings`] takes it.
    pub fn with_function(case: &Case, waves: &PlaneWaves, function: &Matrix<T>) -> Result<Self> {
        let by_units = |axis: &Case, _, ring: &mut AxisRing<T>| {
            ring.basis = unit_functions(axis);
            Ok(())
        };
        let (mut solution, _) = Self::exact(case, waves, true, by_units)?;
        solution
            .blocks
            .iter_mut()
            .zip(on_pairs_of_rings(function, &case.grid).into_values())
            .for_each(|(block, part)| block.discrete = part);
        Ok(solution)
    }

    /// Numbers of one function on the first `cells` × `cells` cells. Along each axis, `numbers` makes them from the Legendre series on a cell.
    pub fn on_cells(&self, part: Part, cells: u64, numbers: impl Fn(Vec<Complex<T>>) -> Vec<Complex<T>>) -> Matrix<T> {
        let [along_x, along_y] = self.axes.each_ref().map(|axis| {
            let on_ring = |(&class, ring): (&u64, &AxisRing<T>)| {
                let column = |function: &Modes<Complex<T>>| {
                    (0..cells)
                        .flat_map(|cell| {
                            numbers(unrolled(&axis.case.grid, [class], std::slice::from_ref(function), cell))
                        })
                        .collect::<Vec<_>>()
                };
                let columns: Vec<_> = match part {
                    Part::Exact => ring.waves.iter().map(|wave| column(&wave.exact.function.modes)).collect(),
                    Part::Discrete => ring.basis.iter().map(column).collect(),
                };
                (class, from_columns(columns.first().map_or(0, Vec::len), &columns))
            };
            axis.rings.iter().map(on_ring).collect::<BTreeMap<_, _>>()
        });
        let size = cells as usize * numbers(vec![Complex::zero(); self.axes[0].case.degree + 1]).len();
        let mut by_ring_along_y: BTreeMap<u64, Matrix<T>> = BTreeMap::new();
        for Block { classes: [a, b], exact, discrete } in &self.blocks {
            *by_ring_along_y.entry(*b).or_insert_with(|| Matrix::zeros(size, along_y[b].ncols())) +=
                product(&along_x[a], if part == Part::Exact { exact } else { discrete });
        }
        let mut sum = Matrix::zeros(size, size);
        by_ring_along_y.iter().for_each(|(class, partial)| add_times_transpose(&mut sum, partial, &along_y[class]));
        sum
    }
}
