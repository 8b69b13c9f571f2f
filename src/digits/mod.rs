//! Which digits are true: confirmed, certified, or at a floor.

mod aliasing;
pub(crate) mod certify;
pub(crate) mod confirm;
mod effort;
mod free;
pub(crate) mod goal;
pub(crate) mod plan;
pub(crate) mod precision;
pub(crate) mod radius;
pub(crate) mod run;
pub(crate) mod scales;
mod search;
pub(crate) mod solver;
pub(crate) mod stepping;
mod terms;
#[cfg(test)]
mod tests;
pub(crate) mod true_solution;
pub(crate) mod value;
