//! What is stepped: a problem with its data and its potential made ready. Nothing here knows a mesh.

use std::sync::Arc;

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::lattice::{Lattice, reach};
use super::open_box::OpenBox;
use crate::algebra::fourier::{QUICK_FACTORS, length_with_factors, place};
use crate::error::{Result, bail};
use crate::evolve::margins::{LOST_BITS, MARGIN_BITS};
use crate::limits;
use crate::problem::force::Force;
use crate::problem::formula::{Formula, Truncation, WaveNumbers};
use crate::problem::waves::{WaveSum, modulus};
use crate::problem::{Ends, Problem};
use crate::scalar::{Field, Scoped, estimate, readable};

/// Amplitudes and wave numbers must leave their powers within the range of `f64`.
pub(super) const LARGEST_AMPLITUDE: f64 = 1e30;
const LARGEST_NUMBER: u64 = 1_000_000_000;

/// Growth by fewer bits than this is within the margin of every cut.
pub(crate) const HARMLESS_GROWTH: f64 = MARGIN_BITS as f64;

/// A wave of the data that is so many more bits below the cut is not sought.
const DEEPEST_SEED: f64 = 256.0;

/// The waves of a series along x and along y. On an interval the second is 1.
pub(crate) type Counts = [usize; 2];

/// The coarser of two runs takes its lengths from these factors, so that it never has the cut of the finer.
const OTHER_FACTORS: [usize; 3] = [7, 9, 11];

/// The lengths of two runs are about this ratio at the closest.
pub(crate) const CLOSEST_LENGTHS: f64 = (2 * QUICK_FACTORS[1]) as f64 / OTHER_FACTORS[2] as f64;

/// The least length from this one on that the finer or the coarser run may have.
pub(crate) fn length_from(least: usize, is_finer: bool) -> usize {
    length_with_factors(least, if is_finer { QUICK_FACTORS } else { OTHER_FACTORS })
}

#[derive(Clone)]
pub(crate) struct Model {
    pub problem: Problem,
    pub force: Force,
    pub lattices: [Lattice; 2],
    /// u at t = 0, cut for the coarser of two runs and for the finer.
    data: Arc<[WaveSum; 2]>,
    /// A bound on |u| at t = 0.
    size_of_data: f64,
    /// What the finer cut leaves out at a kink.
    pub floor: f64,
    /// For open ends. The problem is then the periodic one on this box.
    pub open: Option<OpenBox>,
    /// The bits to which V is taken.
    accuracy: u32,
}

impl Model {
    /// `cut` gives the data for the coarser run or the finer, with so many more bits. V is taken to `accuracy` bits.
    pub fn new(problem: &Problem, accuracy: u32, cut: impl Fn(bool, u32) -> Result<Truncation>) -> Result<Self> {
        let force = problem.force()?;
        let of_potential = force.wave_numbers(accuracy)?;
        let with_data = |more_bits: u32| {
            let (coarse, fine) = (cut(false, more_bits)?, cut(true, more_bits)?);
            let lattices = lattices(&fine.waves, &of_potential)?;
            let floor = fine.floor.to_f64();
            let size_of_data = coarse.waves.values().map(|amplitude| modulus(amplitude).to_f64()).sum();
            Ok(Self {
                problem: problem.clone(),
                force: force.clone(),
                lattices,
                data: Arc::new([coarse.waves, fine.waves]),
                size_of_data,
                floor,
                open: None,
                accuracy,
            })
        };
        let model: Self = with_data(0)?;
        // A wave that is cut can lie off the lattice, and grow there.
        let growth = model.growth_bits(model.size_of_data()).min(DEEPEST_SEED);
        if growth > HARMLESS_GROWTH && model.lattices[..problem.dimension()].iter().any(|lattice| lattice.stride != 1) {
            let deeper: Self = with_data(growth as u32)?;
            if deeper.lattices.map(|lattice| lattice.stride) != model.lattices.map(|lattice| lattice.stride) {
                return Ok(deeper);
            }
        }
        Ok(model)
    }

    /// The same for the true solution, whose ends may be open. `cut` also gets the problem whose data it is to give.
    pub fn with_any_ends(
        problem: &Problem,
        accuracy: u32,
        cut: impl Fn(&Problem, bool, u32) -> Result<Truncation>,
    ) -> Result<Self> {
        if problem.ends != Ends::Open {
            return Self::new(problem, accuracy, |is_finer, more| cut(problem, is_finer, more));
        }
        let open = OpenBox::of(problem, accuracy + LOST_BITS)?;
        let boxed = open.problem(problem);
        let mut model = Self::new(&boxed, accuracy, |is_finer, more| cut(&boxed, is_finer, more))?;
        // A wider box has other waves, so no carrier and no stride would last.
        for lattice in &mut model.lattices[..problem.dimension()] {
            let room_for_potential = lattice.room_for_potential * lattice.stride.max(1) as usize;
            *lattice = Lattice { carrier: 0, stride: 1, widest_gap: lattice.widest_gap.max(1), room_for_potential };
        }
        let jump = problem.data.as_ref().map(Formula::jump_to_zero).transpose()?.flatten();
        Ok(Self { open: Some(open), floor: model.floor + jump.unwrap_or(0.0), ..model })
    }

    /// The units of the box along each axis. A closed domain is one.
    pub fn units(&self) -> Counts {
        self.open.as_ref().map_or([1, 1], |open| open.units)
    }

    /// The same with only the units of its box changed, for a series that is padded and not stepped.
    pub(super) fn with_units(&self, units: Counts) -> Self {
        let mut model = self.clone();
        model.open.iter_mut().for_each(|open| open.units = units);
        model
    }

    /// The same equation on a box of so many units. Its data stays that of the first box.
    pub(super) fn on_box(&self, units: Counts) -> Result<Self> {
        let Some(mut open) = self.open.clone() else { return Ok(self.clone()) };
        let earlier = std::mem::replace(&mut open.units, units);
        let problem = open.problem(&self.problem);
        let force = Force::of(&problem, self.force.usual_density)?;
        let of_potential = force.wave_numbers(self.accuracy)?;
        let lattices = [0, 1].map(|axis| Lattice {
            widest_gap: (self.lattices[axis].widest_gap * units[axis]).div_ceil(earlier[axis]),
            room_for_potential: 2 * of_potential[axis].highest,
            ..self.lattices[axis]
        });
        Ok(Self { problem, force, lattices, open: Some(open), ..self.clone() })
    }

    pub fn end_time(&self) -> f64 {
        self.problem.end_time().value(64).to_f64()
    }

    /// The most bits by which a small change in u can grow until T, while |u| ≤ `peak`.
    pub fn growth_bits(&self, peak: f64) -> f64 {
        self.force.growth_rate(peak) * self.end_time() / std::f64::consts::LN_2
    }

    /// At how many evenly spaced stops two runs must meet within this time, so that no error grows much between two.
    pub fn stops_within(&self, time: f64, peak: f64) -> u64 {
        ((self.growth_bits(peak) / HARMLESS_GROWTH * time / self.end_time()).ceil() as u64).max(1)
    }

    /// The least number of waves along an axis, from this one on, that the finer or the coarser run may have.
    pub fn length_from(&self, axis: usize, least: usize, is_finer: bool) -> usize {
        let units = self.units()[axis];
        units * length_from(least.div_ceil(units), is_finer)
    }

    /// Dω² for the wave n along an axis.
    pub fn frequency(&self, axis: usize, number: i64, bits: u32) -> Float {
        self.problem.wave_number(axis, number, bits).square() * &self.problem.equation.kinetic
    }

    /// The largest Dω² of a series along any axis.
    pub fn highest_frequency(&self, counts: Counts) -> f64 {
        let along = |axis: usize| self.frequency(axis, self.lattices[axis].highest(counts[axis]), f64::MANTISSA_DIGITS);
        along(0).max(&along(1)).to_f64()
    }

    /// The numbers of the waves of a series, along x first.
    pub fn numbers(&self, counts: Counts) -> impl Iterator<Item = [i64; 2]> {
        let [along_x, along_y] = &self.lattices;
        along_y.numbers(counts[1]).flat_map(move |m| along_x.numbers(counts[0]).map(move |n| [n, m]))
    }

    /// The shares of the period at which a series is sampled along an axis. They are also the offsets of sample cells.
    pub(crate) fn sample_points(&self, axis: usize, count: usize) -> Vec<Rational> {
        (0..count).map(|sample| (sample as i64, count as i64 * self.lattices[axis].stride.max(1)).into()).collect()
    }

    /// A bound on |u| at t = 0.
    pub fn size_of_data(&self) -> f64 {
        self.size_of_data
    }

    /// That of u at t = 0, which the largest |u| is no smaller than.
    pub fn root_mean_square(&self) -> f64 {
        self.data[0].values().map(|amplitude| modulus(amplitude).square().to_f64()).sum::<f64>().sqrt()
    }

    /// The least index along an axis past which the waves of the data add up to no more than `allowed`.
    pub fn reach_of_data(&self, axis: usize, is_finer: bool, allowed: f64) -> usize {
        if self.room_for_data()[axis] > limits::STEPPED_WAVES {
            return self.room_for_data()[axis] / 2;
        }
        let mut sizes = vec![0.0; self.room_for_data()[axis] / 2 + 1];
        for (numbers, amplitude) in &self.data[usize::from(is_finer)] {
            let index = (self.indices(numbers)[axis].unsigned_abs() as usize).min(sizes.len() - 1);
            sizes[index] += amplitude.re.to_f64().hypot(amplitude.im.to_f64());
        }
        reach(&sizes, allowed)
    }

    /// The fewest waves that hold all of the data.
    pub(crate) fn room_for_data(&self) -> Counts {
        [0, 1].map(|axis| {
            1 + 2 * self.data[1]
                .keys()
                .map(|numbers| self.indices(numbers)[axis].unsigned_abs() as usize)
                .max()
                .unwrap_or(0)
        })
    }

    fn indices(&self, numbers: &[i64; 2]) -> [i64; 2] {
        [0, 1].map(|axis| self.lattices[axis].index(numbers[axis]))
    }

    /// The amplitudes of the data, as far as a series has room for them; and the sum of the sizes of the others.
    pub(crate) fn amplitudes(&self, counts: Counts, is_finer: bool) -> (Vec<Complex<Scoped>>, f64) {
        let mut amplitudes = vec![Complex::zero(); counts[0] * counts[1]];
        let mut left_out = 0.0;
        for (numbers, amplitude) in &self.data[usize::from(is_finer)] {
            let [i, j] = self.indices(numbers);
            if 2 * i.unsigned_abs() < counts[0] as u64 && 2 * j.unsigned_abs() < counts[1] as u64 {
                amplitudes[place(i, counts[0]) + counts[0] * place(j, counts[1])] =
                    Complex::new(Scoped::from_rational(&amplitude.re), Scoped::from_rational(&amplitude.im));
            } else {
                left_out += modulus(amplitude).to_f64();
            }
        }
        (amplitudes, left_out)
    }
}

/// The lattices through the largest wave.
fn lattices(data: &WaveSum, of_potential: &[WaveNumbers; 2]) -> Result<[Lattice; 2]> {
    let sizes = data.iter().map(|(numbers, amplitude)| (*numbers, modulus(amplitude)));
    let (carriers, size) = sizes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(([0, 0], estimate(1)));
    if size > LARGEST_AMPLITUDE || size < LARGEST_AMPLITUDE.recip() {
        let size = readable(&size, 3);
        bail!(Limit, "with this equation an amplitude of {size} is outside the limits of 1e-30 to 1e30; rescale it");
    }
    if let Some(number) = data.keys().flatten().find(|number| number.unsigned_abs() > LARGEST_NUMBER) {
        bail!(Limit, "with this equation the wave {number} is past the limit of {LARGEST_NUMBER:e}");
    }
    Ok([0, 1]
        .map(|axis| Lattice::through(carriers[axis], data.keys().map(|numbers| numbers[axis]), &of_potential[axis])))
}
