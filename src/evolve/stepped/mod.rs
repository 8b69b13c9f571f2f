//! Equations with a potential or a nonlinear term, for which u and u_h must both be stepped in time, on one axis or two.
//!
//! The [true solution](true_solution) u is a Fourier series. u_h takes one of two [routes](Route) on the [cells]: its [defect]
//! against u_I is stepped, or it is stepped [itself](direct). All of it runs inside [`with_bits`](crate::scalar::with_bits),
//! at the bits of its [`Resolution`].

mod cells;
mod defect;
mod direct;
mod extrapolation;
mod float_type;
mod rates;
mod resolution;
mod run;
mod true_solution;

pub(crate) use cells::terms::ForceTerms;
pub(crate) use defect::growth::with_unstable_rings;
pub(crate) use defect::ripple::RippleSpectrum;
pub(crate) use direct::step_directly;
pub(crate) use float_type::{FloatType, in_type};
pub(crate) use resolution::{Aim, Resolution, Route, check_unknowns};
pub(crate) use run::{Stepped, Trace, end_states, run};
pub(crate) use true_solution::envelope::{Response, padded, weighted_length};
pub(crate) use true_solution::model::{HARMLESS_GROWTH, Model};
pub(crate) use true_solution::series::SeriesSize;
pub(crate) use true_solution::survey::Survey;
pub(crate) use true_solution::true_waves::{Pace, Scattered, SeriesPlan, TrueWaves};
