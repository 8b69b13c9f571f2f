//! The true solution u at one time, on the rings of each axis.
//!
//! A wave in two dimensions is a product of a wave in x and a wave in y. So with the amplitudes as a matrix C, u is X C Yᵀ,
//! where X and Y have a column for each wave along their axis. On an interval the waves of a ring are summed first, and C is 1.

use std::collections::{BTreeMap, BTreeSet};

use num_complex::Complex;
use num_traits::One;
use rug::Float;

use super::case::Case;
use super::ring::Modes;
use super::smooth::Corrections;
use super::solution::{Classes, Coefficients, RingBases, as_modes, basis_of, by_class};
use super::wave_ring::WaveRing;
use crate::algebra::products::Matrix;
use crate::error::Result;
use crate::problem::waves::WaveSum;
use crate::problem::{Initial, Waves};
use crate::scalar::{Real, Scoped, converted, estimate};

/// u as waves, before a float type is chosen.
#[derive(Clone)]
pub(crate) struct Snapshot {
    /// The amplitudes at t = 0 of free waves. With corrections, those at the time of interest.
    pub waves: WaveSum,
    /// For an equation that is not free, with a block on every pair of rings that u_h has. In two dimensions the
    /// corrections along both axes are summed.
    pub corrections: Option<Corrections<Coefficients<Scoped>>>,
}

/// From the place of an axis and the waves of one of its rings, a function for each wave.
type MapOfWaves<'a, T> = &'a mut dyn FnMut(usize, &[WaveRing<T>]) -> Result<Vec<Modes<Complex<T>>>>;

/// The waves along one axis, by increasing class.
pub(crate) struct Axis<T> {
    pub case: Case,
    pub waves: Vec<WaveRing<T>>,
}

pub(crate) struct TrueSolution<T> {
    pub case: Case,
    /// Two axes that are alike are kept once.
    pub axes: Vec<Axis<T>>,
    pub amplitudes: BTreeMap<Classes, Matrix<T>>,
    /// In two dimensions. On an interval each ring has its own.
    corrections: Option<Corrections<Coefficients<T>>>,
}

impl<T> Axis<T> {
    pub fn on_ring(&self, class: u64) -> &[WaveRing<T>] {
        let [first, end] = [class, class + 1].map(|bound| self.waves.partition_point(|wave| wave.class < bound));
        &self.waves[first..end]
    }

    pub fn rings(&self) -> impl Iterator<Item = &[WaveRing<T>]> {
        self.waves.chunk_by(|a, b| a.class == b.class)
    }
}

impl Snapshot {
    pub fn of_free_waves(waves: WaveSum) -> Self {
        Self { waves, corrections: None }
    }

    /// The function 0 on the rings of another. The errors against it are the sizes of that function.
    pub fn zero_beside(function: &Coefficients<Scoped>) -> Self {
        let zero = function.clone().minus(function);
        Self { waves: WaveSum::new(), corrections: Some(Corrections { own: Vec::new(), papers: zero, adapted: None }) }
    }

    /// u, and beside it any function on the whole mesh. Such a function has no symmetry, so an interval is taken as one period.
    pub fn beside<T: Real>(&self, case: &Case, function: &Matrix<T>) -> Result<(TrueSolution<T>, Coefficients<T>)> {
        let dimension = case.dimension();
        let all = estimate(f64::INFINITY);
        if dimension > 1 {
            return Ok((
                TrueSolution::new(case, self, &all),
                Coefficients::from_cells(function, &case.grid, dimension),
            ));
        }
        let whole = |function: &Coefficients<Scoped>| Coefficients::new(1, [([0, 0], function.on_cells(&case.grid))]);
        let unrolled =
            Self { waves: self.waves.clone(), corrections: self.corrections.as_ref().map(|all| all.map(whole)) };
        let case = Case::on_grid(&case.problem, case.degree, case.grid.unrolled())?;
        Ok((TrueSolution::new(&case, &unrolled, &all), Coefficients::new(1, [([0, 0], function.clone())])))
    }
}

impl<T: Real> TrueSolution<T> {
    /// On an interval, harmonics smaller than `lump_below` are summed, and evolved as one.
    pub fn new(case: &Case, snapshot: &Snapshot, lump_below: &Float) -> Self {
        if case.dimension() == 1 {
            Self::of_sums(case, snapshot, lump_below)
        } else {
            Self::of_products(case, snapshot)
        }
    }

    fn of_sums(case: &Case, snapshot: &Snapshot, lump_below: &Float) -> Self {
        let sum = Waves::along_x(snapshot.waves.clone());
        let waves = match &snapshot.corrections {
            None => WaveRing::all(case, &sum, lump_below),
            Some(corrections) => {
                let classes: Vec<u64> = corrections.papers.blocks.keys().map(|[class, _]| *class).collect();
                let mut rings = WaveRing::at_one_time(case, &classes, &sum);
                for ring in &mut rings {
                    let part = |w: &Coefficients<Scoped>| {
                        as_modes(w.blocks[&[ring.class, 0]].as_slice(), &case.grid).map(|c| converted(&c, 0))
                    };
                    ring.exact.corrections = Some(corrections.map(part));
                }
                rings
            }
        };
        let amplitudes =
            by_class(waves.iter().map(|ring| ([ring.class, 0], Matrix::from_element(1, 1, Complex::one()))));
        Self { case: case.clone(), axes: vec![Axis { case: case.clone(), waves }], amplitudes, corrections: None }
    }

    fn of_products(case: &Case, Snapshot { waves, corrections }: &Snapshot) -> Self {
        let class_of = |number: i64| case.grid.class_of(number);
        let zero = WaveSum::from([([0, 0], Complex::default())]);
        let waves = if waves.is_empty() { &zero } else { waves };
        let numbers = [0, 1].map(|axis| {
            let all: BTreeSet<(u64, i64)> =
                waves.keys().map(|numbers| (class_of(numbers[axis]), numbers[axis])).collect();
            Vec::from_iter(all)
        });
        let mut cases = if corrections.is_some() { case.at_time_zero().axes() } else { case.axes() };
        cases.dedup_by(|y, x| x.problem == y.problem && x.variant == y.variant && numbers[0] == numbers[1]);
        let axis = |(case, numbers): (Case, &Vec<(u64, i64)>)| {
            let unit_wave =
                |&(_, number): &(u64, i64)| WaveRing::all(&case, &case.problem.unit_wave(number), &estimate(0));
            Axis { waves: numbers.iter().flat_map(unit_wave).collect(), case }
        };
        let axes: Vec<Axis<T>> = cases.into_iter().zip(&numbers).map(axis).collect();
        let mut amplitudes = BTreeMap::new();
        for (pair, amplitude) in waves {
            let classes = pair.map(class_of);
            let before = |axis: usize, key: (u64, i64)| numbers[axis].partition_point(|other| *other < key);
            let [[row, rows], [column, columns]] = [0, 1].map(|axis| {
                let first = before(axis, (classes[axis], i64::MIN));
                [(classes[axis], pair[axis]), (classes[axis] + 1, i64::MIN)].map(|key| before(axis, key) - first)
            });
            amplitudes.entry(classes).or_insert_with(|| Matrix::zeros(rows, columns))[(row, column)] =
                Complex::new(T::from_rational(&amplitude.re), T::from_rational(&amplitude.im));
        }
        let corrections = corrections.as_ref().map(|all| all.map(|w| w.converted(0)));
        Self { case: case.clone(), axes, amplitudes, corrections }
    }

    /// The place in [`axes`](Self::axes) of the axis x or y.
    pub fn place_of(&self, axis: usize) -> usize {
        axis.min(self.axes.len() - 1)
    }

    /// The function that one linear map along each axis makes of u.
    pub fn mapped(&self, map: MapOfWaves<T>) -> Result<Coefficients<T>> {
        let mut bases = vec![RingBases::new(); self.axes.len()];
        for (place, axis) in self.axes.iter().enumerate() {
            for waves in axis.rings() {
                bases[place].insert(waves[0].class, basis_of(&map(place, waves)?));
            }
        }
        Ok(match self.case.dimension() {
            1 => Coefficients::new(1, bases.remove(0).into_iter().map(|(class, sum)| ([class, 0], sum))),
            _ => Coefficients {
                blocks: self.amplitudes.clone(),
                bases: [0, 1].map(|axis| bases[self.place_of(axis)].clone()).into(),
            },
        })
    }

    /// The discrete function of this kind.
    pub fn project(&self, kind: Initial) -> Result<Coefficients<T>> {
        let along_each_axis = |kind| {
            self.mapped(&mut |_, waves| waves.iter().map(|wave| wave.projections.project(&wave.exact, kind)).collect())
        };
        match self.corrections_of(kind) {
            Some(corrections) => Ok(along_each_axis(Initial::Star)?.minus(corrections)),
            None => along_each_axis(kind),
        }
    }

    /// P*u less the function of this kind, where that is no product of one map along each axis.
    pub fn corrections_of(&self, kind: Initial) -> Option<&Coefficients<T>> {
        match (kind, self.corrections.as_ref()?) {
            (Initial::Adapted, Corrections { adapted: Some(adapted), .. }) => Some(adapted),
            (Initial::Corrected | Initial::Adapted, corrections) => {
                corrections.own.first().or(Some(&corrections.papers))
            }
            (Initial::Paper, corrections) => Some(&corrections.papers),
            _ => None,
        }
    }
}
