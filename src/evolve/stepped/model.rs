//! What is stepped, and how finely.

use rug::Float;

use super::lattice::Lattice;
use crate::problem::Waves;
use crate::problem::formula::Potential;
use crate::scalar::{DoubleDouble, Real};
use crate::scheme::case::Case;

/// A case whose equation is not free, with its data and its potential made ready.
#[derive(Clone)]
pub(crate) struct Model {
    pub case: Case,
    pub potential: Option<Potential>,
    pub lattice: Lattice,
    /// u(x, 0), cut for the coarser of two runs and for the finer.
    pub data: [Waves; 2],
    /// The widest gap between neighbouring indices of the data or of V. No new wave lies farther from the old ones.
    pub widest_gap: usize,
}

impl Model {
    /// How far V is from being periodic.
    pub fn seam(&self) -> f64 {
        self.potential.as_ref().map_or(0.0, |potential| potential.seam)
    }

    /// V at the share `offset` + s/(`count`·stride) of the domain, for each s below `count`. These are the
    /// points at which a series of `count` waves is sampled.
    pub(super) fn potential_samples(&self, offset: &Float, count: usize, bits: u32) -> impl Iterator<Item = Float> {
        let spacing = Float::with_val(bits + 64, count as i64 * self.lattice.stride.max(1)).recip();
        (0..count).map(move |sample| match &self.potential {
            Some(potential) => potential.at(&(spacing.clone() * sample as u32 + offset), bits),
            None => Float::new(bits),
        })
    }
}

/// The float type of one part of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    F64,
    DoubleDouble,
    /// MPFR, with the bits of the run.
    Mpfr,
}

impl Width {
    /// The narrowest type with this many bits.
    pub fn with_bits(bits: f64) -> Self {
        let holds = |width: &Self| f64::from(width.bits(0)) >= bits;
        [Self::F64, Self::DoubleDouble].into_iter().find(holds).unwrap_or(Self::Mpfr)
    }

    pub fn bits(self, mpfr_bits: u32) -> u32 {
        match self {
            Self::F64 => f64::bits(),
            Self::DoubleDouble => DoubleDouble::bits(),
            Self::Mpfr => mpfr_bits,
        }
    }

    pub fn wider(self) -> Self {
        if self == Self::F64 { Self::DoubleDouble } else { Self::Mpfr }
    }

    /// About the time of a product, as a multiple of that in `f64`.
    pub fn cost(self) -> f64 {
        match self {
            Self::F64 => 1.0,
            Self::DoubleDouble => 12.0,
            Self::Mpfr => 300.0,
        }
    }
}

/// Calls a generic function with the float type of a [`Width`] as its first type argument.
macro_rules! in_width {
    ($width:expr, $function:ident$(::<_, $other:ty>)?($($argument:expr),*)) => {
        match $width {
            $crate::evolve::stepped::Width::F64 => $function::<f64, $($other)?>($($argument),*),
            $crate::evolve::stepped::Width::DoubleDouble => {
                $function::<$crate::scalar::DoubleDouble, $($other)?>($($argument),*)
            }
            $crate::evolve::stepped::Width::Mpfr => $function::<$crate::scalar::Scoped, $($other)?>($($argument),*),
        }
    };
}
pub(crate) use in_width;

/// Every cut, step and arithmetic of one run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolution {
    /// The waves in the Fourier series of u.
    pub waves: usize,
    /// The terms of its Legendre series on each cell.
    pub terms: usize,
    /// The steps on which the residual is sampled. u takes two for each.
    pub steps: u64,
    /// The steps of the defect within each of those.
    pub substeps: u64,
    /// Where u(T) is needed to all digits, it is stepped again: so many steps of the order 2·`levels`. Otherwise none.
    pub accurate_steps: u64,
    pub levels: usize,
    /// The arithmetic of the Fourier series, that of the cells, and that of the eigenvalues.
    pub series_width: Width,
    pub cell_width: Width,
    pub eigen_width: Width,
    /// The bits of all that is computed once and then rounded.
    pub bits: u32,
    /// Whether this is the finer of two runs. It has the finer data, and other rounding errors in its eigenvectors.
    pub is_finer: bool,
}
