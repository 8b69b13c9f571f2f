//! The measures of the error.

use std::fmt;
use std::str::FromStr;

use super::supremum;
use crate::error::{Error, Result, bail};
use crate::problem::names::by_name;
use crate::scheme::case::Case;

/// A measure of the error, as the paper defines it. L² norms are divided by √(b − a), and
/// ζ = u_I − u_h. It parses from its [`name`](Self::name), or from the paper's, such as `E_f`.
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
    /// The H^−(k+1) norm of u − u_h = Σ eₙ exp(iωₙx): the root of |e₀|² + Σ |eₙ|²/ωₙ^(2k+2).
    Negative,
    /// The supremum of |u − u_h| over the closed cells.
    Linf,
}

impl Measure {
    /// The paper's thirteen measures, in the order of the tables. The others are asked for by name.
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

    /// The quantity in symbols that a plain font has, for the title of a plot.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::L2 => "‖u − uₕ‖",
            Self::Proj => "‖P*u − uₕ‖",
            Self::PointU => "u − uₕ at the special points",
            Self::PointUx => "(u − uₕ)ₓ at the special points",
            Self::PointUxx => "(u − uₕ)ₓₓ at the special points",
            Self::Flux => "u − û at the nodes",
            Self::FluxX => "uₓ − ũₓ at the nodes",
            Self::CellAvg => "u − uₕ in the cell averages",
            Self::Post => "‖u − u*‖",
            Self::Zeta => "‖ζ‖",
            Self::ZetaXx => "‖ζₓₓ‖",
            Self::ZetaJump => "[ζ] at the nodes",
            Self::ZetaXJump => "[ζₓ] at the nodes",
            Self::Negative => "‖u − uₕ‖ in the negative norm",
            Self::Linf => "max |u − uₕ|",
        }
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
            Self::Negative => ("negative", r"\|u-u_h\|_{-(k+1)}"),
            Self::Linf => ("linf", r"\|u-u_h\|_\infty"),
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

    /// In two dimensions, the measure whose map it takes along y. `None` if it has no form there.
    pub(crate) fn along_y(self) -> Option<Self> {
        match self {
            Self::L2 | Self::Proj | Self::PointU | Self::Flux | Self::CellAvg | Self::Post | Self::Zeta => Some(self),
            Self::FluxX => Some(Self::Flux),
            _ => None,
        }
    }

    /// Nothing, or why the measure is undefined for this case.
    pub(crate) fn exists(self, case: &Case) -> Result<()> {
        match self {
            _ if case.dimension() > 1 && self.along_y().is_none() => bail!(
                Undefined,
                "two dimensions have no such measure; use l2, proj, point_u, flux, flux_x, cell_avg, post or zeta"
            ),
            Self::Post | Self::Negative if case.problem.ends.are_walls() => {
                bail!(Undefined, "post-processing and the negative norm need periodic ends; use another measure")
            }
            Self::Post if !case.grid.is_uniform() => {
                bail!(Undefined, "the SIAC post-processor needs a uniform mesh; use --mesh uniform or another measure")
            }
            Self::L2 | Self::Flux | Self::FluxX | Self::CellAvg | Self::Post | Self::Negative => Ok(()),
            Self::Linf => supremum::admits(case),
            Self::PointU | Self::PointUx | Self::PointUxx => case.dagger_exists(),
            Self::Proj | Self::Zeta | Self::ZetaXx | Self::ZetaJump | Self::ZetaXJump => case.assumption().map(drop),
        }
    }
}

impl FromStr for Measure {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        const PAPER: [(&str, Measure); 9] = [
            ("ep", Measure::Proj),
            ("eu", Measure::PointU),
            ("eux", Measure::PointUx),
            ("euxx", Measure::PointUxx),
            ("ef", Measure::Flux),
            ("efx", Measure::FluxX),
            ("ec", Measure::CellAvg),
            ("e*", Measure::Post),
            ("estar", Measure::Post),
        ];
        let bare = |name: &str| name.trim().to_lowercase().replace(['_', '-', '^', '{', '}'], "").replace('ζ', "zeta");
        let jumps = [("e[zeta]", Self::ZetaJump), ("e[zetax]", Self::ZetaXJump)];
        let all = [Self::ALL, &[Self::Negative, Self::Linf]].concat();
        let mut spellings = all.iter().map(|&measure| (measure.name(), measure)).chain(PAPER).chain(jumps);
        let found = spellings.find(|spelling| bare(spelling.0) == bare(text));
        found.map_or_else(|| by_name(text, &all, "measure"), |spelling| Ok(spelling.1))
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
