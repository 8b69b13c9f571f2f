//! The thirteen measures of the error.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, bail};
use crate::problem::names::by_name;
use crate::scheme::case::Case;

/// A measure of the error, as the paper defines it. L² norms are divided by √(b − a), and
/// ζ = u_I − u_h. It parses from its [`name`](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// ‖u − u_h‖.
    L2,
    /// E_P = ‖u_h − P*u‖.
    Proj,
    /// E_u: the root mean square of u − u_h over the special points D⁰.
    PointU,
    /// E_ux: that of (u − u_h)ₓ over D¹.
    PointUx,
    /// E_uxx: that of (u − u_h)ₓₓ over D².
    PointUxx,
    /// E_f: that of u − û_h over the interfaces.
    Flux,
    /// E_fx: that of uₓ − ũₓ over the interfaces.
    FluxX,
    /// E_c: that of the cell averages of u − u_h.
    CellAvg,
    /// E* = ‖u − u*‖, after SIAC post-processing. Uniform meshes only.
    Post,
    /// ‖ζ‖.
    Zeta,
    /// ‖ζₓₓ‖, cell by cell.
    ZetaXx,
    /// The root mean square of the jumps of ζ.
    ZetaJump,
    /// The root mean square of the jumps of ζₓ.
    ZetaXJump,
}

impl Measure {
    /// Every measure, in the order of the tables.
    pub const ALL: &[Self] = &[
        Self::L2,
        Self::Proj,
        Self::PointU,
        Self::PointUx,
        Self::PointUxx,
        Self::Flux,
        Self::FluxX,
        Self::CellAvg,
        Self::Post,
        Self::Zeta,
        Self::ZetaXx,
        Self::ZetaJump,
        Self::ZetaXJump,
    ];

    /// The name on the command line and in files, such as `flux_x`.
    pub fn name(self) -> &'static str {
        self.labels().0
    }

    /// The paper's symbol, in LaTeX.
    pub(crate) fn symbol(self) -> &'static str {
        self.labels().1
    }

    fn labels(self) -> (&'static str, &'static str) {
        match self {
            Self::L2 => ("l2", r"\|u-u_h\|"),
            Self::Proj => ("proj", "E_P"),
            Self::PointU => ("point_u", "E_u"),
            Self::PointUx => ("point_ux", "E_{u_x}"),
            Self::PointUxx => ("point_uxx", "E_{u_{xx}}"),
            Self::Flux => ("flux", "E_f"),
            Self::FluxX => ("flux_x", "E_{f_x}"),
            Self::CellAvg => ("cell_avg", "E_c"),
            Self::Post => ("post", "E^*"),
            Self::Zeta => ("zeta", r"\|\zeta_h\|"),
            Self::ZetaXx => ("zeta_xx", r"\|(\zeta_h)_{xx}\|"),
            Self::ZetaJump => ("zeta_jump", r"E_{[\zeta_h]}"),
            Self::ZetaXJump => ("zeta_x_jump", r"E_{[(\zeta_h)_x]}"),
        }
    }

    /// How many x-derivatives it takes.
    pub(crate) fn derivatives(self) -> usize {
        match self {
            Self::PointUx | Self::FluxX | Self::ZetaXJump => 1,
            Self::PointUxx | Self::ZetaXx => 2,
            _ => 0,
        }
    }

    /// Nothing, or why the measure is undefined for this case.
    pub(crate) fn exists(self, case: &Case) -> Result<()> {
        match self {
            Self::Post if !case.grid.is_uniform() => {
                bail!(Undefined, "the SIAC post-processor needs a uniform mesh; use --mesh uniform or another measure")
            }
            Self::L2 | Self::Flux | Self::FluxX | Self::CellAvg | Self::Post => Ok(()),
            Self::PointU | Self::PointUx | Self::PointUxx => case.dagger_exists(),
            Self::Proj | Self::Zeta | Self::ZetaXx | Self::ZetaJump | Self::ZetaXJump => case.assumption().map(drop),
        }
    }
}

impl FromStr for Measure {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        by_name(text, Self::ALL, "measure")
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
