//! The route that steps the defect ζ = u_I − u_h, which is as small as the errors.

pub(crate) mod corrections;
mod images;
pub(crate) mod reference;
pub(crate) mod residual;
pub(crate) mod ripple;
pub(crate) mod steps;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
