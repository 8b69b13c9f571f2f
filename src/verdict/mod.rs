//! Another solver's output against ours: how far apart they are, whether that is agreement, and if not, why.

pub(crate) mod agreement;
pub(crate) mod diagnosis;
mod eigenbases;
pub(crate) mod errors;
pub(crate) mod slope;
mod split;
pub(crate) mod submission;
pub(crate) mod user_solution;
