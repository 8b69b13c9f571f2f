//! What both routes share on the cells: functions on sample cells, the eigenbasis of S, and F at the points of a rule.

pub(crate) mod eigenmodes;
pub(crate) mod force;
pub(crate) mod potential;
pub(crate) mod samples;
pub(crate) mod terms;
