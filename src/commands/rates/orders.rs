//! What reading a table of errors returns.

use crate::digits::value::Order;
use crate::report::outcome::Outcome;
use crate::scalar::Number;

/// The result of [`Rates`](super::Rates).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Orders {
    /// The order that was expected.
    pub expect: Option<f64>,
    /// The columns of errors.
    pub columns: Vec<Column>,
    /// How the table was read, where that was not plain.
    pub notes: Vec<String>,
}

/// One column of errors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its name, followed by that of its group of rows if there are several.
    pub name: String,
    /// Its values, from the coarsest mesh to the finest.
    pub rows: Vec<Row>,
    /// The least-squares order over the rows that are [`Status::Fitted`].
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
    /// h, or 1/N.
    pub h: Number,
    /// The error, with the digits that it was given.
    pub error: Number,
    /// The order against the row before, unless one of the two is zero or round-off.
    pub order: Option<Order>,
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
}

impl Status {
    /// `fitted`, `exact`, `plateau` or `round-off`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fitted => "fitted",
            Self::Exact => "exact",
            Self::Plateau => "plateau",
            Self::RoundOff => "round-off",
        }
    }
}

impl Orders {
    /// The worst outcome of any column.
    pub fn outcome(&self) -> Outcome {
        Outcome::worst(self.columns.iter().filter_map(|column| column.outcome))
    }
}
