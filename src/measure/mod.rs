//! From u_h and u to the errors.

mod errors;
mod names;
mod solver;

pub(crate) use errors::{Quantity, Ruler};
pub use names::Measure;
pub use solver::{Solution, Solver};
pub(crate) use solver::unrolled;
