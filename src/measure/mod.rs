//! From u_h and u to the errors.

pub(crate) mod asymptotics;
pub(crate) mod claims;
mod difference;
mod errors;
mod names;
pub(crate) mod plane;
mod quantity;
mod solver;
mod supremum;

pub(crate) use errors::Errors;
pub use names::Measure;
pub(crate) use quantity::Quantity;
pub use solver::{Solution, Solver};
pub(crate) use supremum::Sketch;

#[cfg(test)]
mod tests;
