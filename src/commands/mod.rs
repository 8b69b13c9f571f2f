//! A folder for each command, with its work and its report side by side. Nothing here prints.

pub mod check;
pub mod compare;
pub(crate) mod exact;
pub mod identities;
pub(crate) mod inspect;
pub mod rates;
pub mod reproduce;
pub mod rhs;
pub(crate) mod solve;
pub(crate) mod study;
pub mod theorems;
