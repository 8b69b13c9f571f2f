//! From u_h and u to the errors.

pub(crate) mod claims;
mod errors;
mod names;
mod quantity;
mod solver;

pub(crate) use errors::Ruler;
pub use names::Measure;
pub(crate) use quantity::Quantity;
pub(crate) use solver::unrolled;
pub use solver::{Solution, Solver};

#[cfg(test)]
mod tests;
