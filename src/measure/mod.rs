//! From u_h and u to the errors.

pub(crate) mod asymptotics;
pub(crate) mod claims;
mod difference;
mod errors;
mod names;
mod norm;
mod products;
mod quantity;
mod sizes;
mod supremum;

pub(crate) use errors::Errors;
pub use names::Measure;
pub use norm::Norm;
pub(crate) use quantity::Quantity;
pub(crate) use sizes::sizes;
pub(crate) use supremum::Sketch;

#[cfg(test)]
mod tests;
