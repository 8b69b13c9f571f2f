//! The float type of one part of a run, which is chosen at run time.

use crate::evolve::margins::LOST_BITS;
use crate::scalar::{DoubleDouble, Real};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FloatType {
    F64,
    DoubleDouble,
    /// MPFR, with the bits of the run.
    Mpfr,
}

impl FloatType {
    /// The narrowest type with this many bits.
    pub fn with_bits(bits: f64) -> Self {
        let holds = |kind: &Self| f64::from(kind.bits(0)) >= bits;
        [Self::F64, Self::DoubleDouble].into_iter().find(holds).unwrap_or(Self::Mpfr)
    }

    pub fn bits(self, mpfr_bits: u32) -> u32 {
        match self {
            Self::F64 => f64::bits(),
            Self::DoubleDouble => DoubleDouble::bits(),
            Self::Mpfr => mpfr_bits,
        }
    }

    /// The most bits that a result can have in a type of fixed width.
    pub fn useful_bits(self) -> u32 {
        self.bits(u32::MAX) - LOST_BITS
    }

    pub fn wider(self) -> Self {
        if self == Self::F64 { Self::DoubleDouble } else { Self::Mpfr }
    }
}

impl std::fmt::Display for FloatType {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::F64 => "f64",
            Self::DoubleDouble => "double-double",
            Self::Mpfr => "MPFR",
        })
    }
}

/// Calls a generic function with a [`FloatType`] as its first type argument.
macro_rules! in_type {
    ($kind:expr, $function:ident$(::<_, $other:ty>)?($($argument:expr),*)) => {
        match $kind {
            $crate::evolve::stepped::FloatType::F64 => $function::<f64, $($other)?>($($argument),*),
            $crate::evolve::stepped::FloatType::DoubleDouble => {
                $function::<$crate::scalar::DoubleDouble, $($other)?>($($argument),*)
            }
            $crate::evolve::stepped::FloatType::Mpfr => $function::<$crate::scalar::Scoped, $($other)?>($($argument),*),
        }
    };
}
pub(crate) use in_type;
