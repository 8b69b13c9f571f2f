//! Equations with a potential or a nonlinear term, for which u and u_h must both be stepped in time, on one axis or two.
//!
//! u is a Fourier [series]. u_h takes one of two [routes](Route): its [defect] against u_I is stepped, or it is stepped
//! [itself](direct). All of it runs inside [`with_bits`](crate::scalar::with_bits), at the bits of its [`Resolution`].

mod corrections;
mod defect;
mod direct;
mod eigenmodes;
mod envelope;
mod extrapolation;
mod fixed;
mod float_type;
mod force;
mod growth;
mod lattice;
mod model;
mod potential;
mod rates;
mod reference;
mod residual;
mod resolution;
mod ripple;
mod run;
mod samples;
mod series;
mod survey;
mod tables;
mod terms;
#[cfg(test)]
mod tests;
mod true_waves;

pub(crate) use envelope::{Response, padded, weighted_length};
pub(crate) use fixed::{InOneArithmetic, model_of, rough_solution, stiffness};
pub(crate) use float_type::FloatType;
pub(crate) use growth::with_unstable_rings;
pub(crate) use model::{HARMLESS_GROWTH, Model};
pub(crate) use resolution::{Aim, Resolution, Route};
pub(crate) use ripple::RippleSpectrum;
pub(crate) use run::{Stepped, Trace, run};
pub(crate) use series::SeriesSize;
pub(crate) use survey::Survey;
pub(crate) use terms::ForceTerms;
pub(crate) use true_waves::{Pace, Scattered, SeriesPlan, TrueWaves};
