//! From the bytes of users' files to rows and columns. Reading is linear in the size of the file.

pub(crate) mod cell;
pub(crate) mod dialect;
mod markup;
pub(crate) mod nodes;
pub(crate) mod rounding;
pub(crate) mod row;
mod samples;
pub(crate) mod solution;
pub(crate) mod table;
pub(crate) mod text;
mod waves;

#[cfg(test)]
mod tests;
