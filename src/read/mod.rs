//! From the bytes of users' files to data. Reading is linear in the size of the file.

mod nodes;
pub(crate) mod solution;
pub(crate) mod table;
pub(crate) mod text;

pub(crate) use nodes::{Rounding, domain_of};
