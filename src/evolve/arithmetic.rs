//! The arithmetic of an eigendecomposition, and the size of ring that each admits.

use crate::error::{Result, bail};
use crate::limits;
use crate::scalar::{DoubleDouble, Mp, Real};
use crate::scheme::case::Case;

/// The arithmetic of a decomposition, which may be narrower than that of its vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EigenArithmetic {
    F64,
    DoubleDouble,
    /// MPFR at 256 bits, for vectors that are wider still.
    Mp256,
    /// The vectors' own type.
    Working,
}

impl EigenArithmetic {
    pub const ALL: [Self; 4] = [Self::F64, Self::DoubleDouble, Self::Mp256, Self::Working];

    pub fn bits(self, working: u32) -> u32 {
        match self {
            Self::F64 => f64::bits(),
            Self::DoubleDouble => DoubleDouble::bits(),
            Self::Mp256 => Mp::<256>::bits(),
            Self::Working => working,
        }
    }

    /// Nothing, or why a ring of the case is too large for this arithmetic.
    pub fn admits(self, case: &Case, working: u32) -> Result<()> {
        let bits = self.bits(working);
        let limit = match self {
            Self::DoubleDouble => limits::RING_UNKNOWNS_DOUBLE_DOUBLE,
            _ if bits <= f64::bits() => limits::RING_UNKNOWNS,
            _ => limits::RING_UNKNOWNS_MPFR * 512 / bits.max(512) as usize,
        };
        if unknowns(case) > limit {
            bail!(
                Limit,
                "at k = {}, N = {} one period of the mesh has {} unknowns, past the limit of {limit} for a \
                 {bits}-bit decomposition; ask for fewer digits, or take a patterned mesh, such as \
                 pattern:9,10,12, which costs the same for any N",
                case.degree,
                case.grid.cells(),
                unknowns(case)
            );
        }
        Ok(())
    }
}

/// The order of the largest real matrix that a case may have to decompose.
pub(crate) fn unknowns(case: &Case) -> usize {
    case.grid.unknowns(case.degree)
}

/// How to decompose.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decomposition {
    pub arithmetic: EigenArithmetic,
    /// Works in another unit of length. The operator is the same and every rounding error differs,
    /// so the two results show the decomposition's own error.
    pub rescaled: bool,
}

impl Decomposition {
    /// In the arithmetic of the vectors.
    pub const PLAIN: Self = Self { arithmetic: EigenArithmetic::Working, rescaled: false };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_complex_twist_doubles_the_unknowns() {
        assert_eq!([4, 6].map(|cells| unknowns(&Case::with(&[("mesh", "pattern:1,2")], 2, cells))), [6, 12]);
    }

    #[test]
    fn the_limit_falls_beyond_f64_and_again_beyond_512_bits() {
        let admits = |(cells, bits)| {
            EigenArithmetic::Working.admits(&Case::with(&[("mesh", "perturbed")], 4, cells), bits).is_ok()
        };
        assert_eq!(
            [(601, 53), (601, 54), (600, 512), (300, 1024), (301, 1024)].map(admits),
            [true, false, true, true, false]
        );
    }
}
