//! The objects of the paper, one to a file.
//!
//! Lengths are in units of h = (b − a)/N and times in units of h². A scale-invariant flux then has
//! no h in it, and every coefficient of the scheme is rational.

pub(crate) mod assumption;
pub(crate) mod case;
pub(crate) mod cell;
pub(crate) mod centres;
pub(crate) mod correction;
pub(crate) mod dispersion;
pub(crate) mod flux;
pub(crate) mod harmonic;
pub(crate) mod initial_data;
pub(crate) mod operator;
pub(crate) mod projection;
#[cfg(test)]
pub(crate) mod properties;
pub(crate) mod ring;
pub(crate) mod ring_gain;
pub(crate) mod siac;
pub(crate) mod smooth;
pub(crate) mod solution;
pub(crate) mod special_points;
pub(crate) mod stable_fit;
pub(crate) mod true_solution;
pub(crate) mod walls;
pub(crate) mod wave_ring;
