//! One row of a series on its way to an order, and what all rows come to.

use rug::Float;

use super::{Row, Status};
use crate::read::table::{Content, MeshError};
use crate::report::outcome::Outcome;
use crate::scalar::{Literal, Number, estimate, log_size};

/// The digits shown of h, and of an error that is given as a fraction.
const DIGITS: usize = 12;
/// A row, with what its orders need.
pub(super) struct Point {
    pub row: Row,
    /// What orders are taken against.
    pub scale: Float,
    /// Half a unit in the last place written.
    pub rounding: Float,
}

/// Whether a series reaches an order, and why that is not plain.
pub(super) type Judge = Box<dyn Fn(f64) -> (Outcome, &'static str)>;

/// What the rows of a series come to.
pub(super) struct Analysis {
    pub fitted: Option<f64>,
    pub remarks: Vec<String>,
    pub judge: Judge,
}

impl Point {
    /// `None` for a word.
    pub fn of(sample: &MeshError) -> Option<Self> {
        let written = |number: &Literal| Number::exact(number.to_float(), number.digits.unwrap_or(DIGITS).max(1));
        let (error, rounding, status) = match &sample.content {
            Content::Number(number) => (written(number), number.rounding(), Status::Fitted),
            Content::AtFloor(number) => (written(number), number.rounding(), Status::RoundOff),
            Content::NotFinite(value) => (Number::exact(estimate(*value), 1), estimate(0), Status::NotFinite),
            Content::Word(..) => return None,
        };
        let row = Row {
            mesh: sample.mesh.clone(),
            h: Number::exact(sample.h.clone(), DIGITS),
            error,
            order: None,
            limit: None,
            status,
        };
        Some(Self { row, scale: sample.scale.clone(), rounding })
    }

    /// ln(h/h′), for a finer mesh h′.
    pub fn refinement(&self, finer: &Self) -> f64 {
        log_size(&(self.scale.clone() / &finer.scale))
    }
}
