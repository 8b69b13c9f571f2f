//! Equations with a potential or a nonlinear term, for which u and u_h must both be stepped in time.
//!
//! u is a Fourier [series]. Of u_h only the [defect] against u_I is stepped, unless the user states a method in time.
//! All of it runs inside [`with_bits`](crate::scalar::with_bits), at the bits of its [`Resolution`].

mod defect;
mod direct;
mod eigenmodes;
mod extrapolation;
mod fixed;
mod force;
mod lattice;
mod model;
mod residual;
mod resolution;
mod run;
mod samples;
mod series;

mod survey;
mod tables;

pub(crate) use defect::aliasing_error;
pub(crate) use fixed::{InOneArithmetic, rough_solution};
pub(crate) use model::{Model, Resolution, Width};
pub(crate) use resolution::check_work;
pub(crate) use run::{Stepped, run};
pub(crate) use survey::{Envelope, Survey, padded, weighted_length};
