//! Equations with a potential or a nonlinear term, for which u and u_h must both be stepped in time, on one axis or two.
//!
//! The [true solution](true_solution) u is a Fourier series. u_h takes one of two [routes](Route) on the [cells]: its [defect]
//! against u_I is stepped, or it is stepped [itself](direct). All of it runs inside [`with_bits`](crate::scalar::with_bits),
//! at the bits of its [`Resolution`].

mod cells;
mod course;
mod defect;
mod direct;
mod extrapolation;
mod float_type;
mod meetings;
mod rates;
mod resolution;
mod run;
mod true_solution;
mod work;

pub(crate) use cells::terms::ForceTerms;
pub(crate) use course::Sketch;
pub(crate) use defect::ripple::RippleSpectrum;
pub(crate) use direct::step_directly;
pub(crate) use float_type::{FloatType, in_type};
pub(crate) use meetings::{Meeting, Meetings};
pub(crate) use resolution::{Resolution, Route, check_unknowns, legendre_terms, reference_kind};
pub(crate) use run::{Stepped, Trace, end_states, run};
pub(crate) use true_solution::envelope::{Envelope, Response, resized, weighted_length};
pub(crate) use true_solution::lattice::Lattice;
pub(crate) use true_solution::model::{CLOSEST_LENGTHS, HARMLESS_GROWTH, Model};
pub(crate) use true_solution::outlook::ROUGH_AT_ZERO;
pub(crate) use true_solution::pair::{Frame, Pair, Signs, Wanted, side_by_side};
pub(crate) use true_solution::scattered::Scattered;
pub(crate) use true_solution::series::SeriesSize;
pub(crate) use true_solution::trajectory::{POINTS_OF_A_STEP, STABLE_ANGLE_OF_A_LEVEL, Settings, follow};
