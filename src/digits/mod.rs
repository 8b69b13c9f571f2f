//! Which digits are true: confirmed, certified, or at a floor.

pub(crate) mod confirm;
pub(crate) mod judge;
pub(crate) mod precision;
pub(crate) mod value;
