//! What reading a table of errors returns.

use crate::digits::value::Order;
use crate::report::outcome::Outcome;
use crate::scalar::Number;

/// The remark on a column of errors that shows nothing else.
pub(super) const ALL_ROUND_OFF: &str = "all round-off";

/// The result of [`Rates`](super::Rates).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Orders {
    /// The order that was expected.
    pub expect: Option<f64>,
    /// The columns of errors.
    pub columns: Vec<Column>,
    /// What was left out, and what is in doubt, with the flag that settles it.
    pub notes: Vec<String>,
    /// How the table was read, in one sentence.
    pub reading: String,
    /// Whether the columns are computed values, and not errors.
    pub of_values: bool,
}

/// One column of errors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its name, followed by that of its group of rows if there are several.
    pub name: String,
    /// The name of the column of its meshes.
    pub mesh_name: String,
    /// Its values, from the coarsest mesh to the finest.
    pub rows: Vec<Row>,
    /// The least-squares order over the rows that are [`Status::Fitted`]. For computed values, the last order.
    pub fitted: Option<f64>,
    /// Whether it has the expected order, if one was given.
    pub outcome: Option<Outcome>,
    /// What else there is to say, such as where a plateau starts.
    pub remarks: Vec<String>,
}

/// One value of a [`Column`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The mesh, as the table writes it.
    pub mesh: String,
    /// h, or N^(−1/D) for a count in D dimensions.
    pub h: Number,
    /// The error or the computed value, with the digits that it was given.
    pub error: Number,
    /// The order against the row before, unless one of the two is zero or round-off.
    pub order: Option<Order>,
    /// For computed values: the Richardson limit. It and the order come from this row and the two before it.
    pub limit: Option<Number>,
    /// What kind of value it is.
    pub status: Status,
}

/// What kind of value an error is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// An ordinary error, which counts in the fit.
    Fitted,
    /// Exactly zero.
    Exact,
    /// On a plateau, or bent by it.
    Plateau,
    /// Round-off.
    RoundOff,
    /// NaN or infinity.
    NotFinite,
    /// A computed value whose change has the other sign than the change before it.
    Oscillates,
    /// A computed value whose change is not smaller than any order asks.
    Diverges,
}

impl Status {
    /// `fitted`, `exact`, `plateau`, `round-off`, `not-finite`, `oscillates` or `diverges`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fitted => "fitted",
            Self::Exact => "exact",
            Self::Plateau => "plateau",
            Self::RoundOff => "round-off",
            Self::NotFinite => "not-finite",
            Self::Oscillates => "oscillates",
            Self::Diverges => "diverges",
        }
    }
}

impl Orders {
    /// The worst outcome of any column. One that is all round-off, as a conserved quantity's drift is, counts only if all are.
    pub fn outcome(&self) -> Outcome {
        let is_noise = |column: &Column| !self.of_values && column.remarks == [ALL_ROUND_OFF];
        let counts = |column: &&Column| !is_noise(column) || self.columns.iter().all(is_noise);
        Outcome::worst(self.columns.iter().filter(counts).filter_map(|column| column.outcome))
    }
}
