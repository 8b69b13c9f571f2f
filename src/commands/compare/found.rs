//! What is found of one file, before it is a row of a table.

use rug::Float;

use crate::digits::value::Value;
use crate::problem::pi_multiple::PiMultiple;

pub(super) struct Measured {
    pub name: String,
    pub degree: Option<usize>,
    pub cells: u64,
    /// The spacing of its points or the width of its cells.
    pub spacing: Float,
    pub frames: Vec<MeasuredFrame>,
}

/// The file at one of its times.
pub(super) struct MeasuredFrame {
    pub time: PiMultiple,
    /// One for each measure, as a mean. One that is not resolved is [`Value::Below`] a bound.
    pub errors: Vec<Value>,
    /// ∫|u|², up to one factor.
    pub mass: Float,
}
