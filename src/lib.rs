//! True solutions of the Schrödinger equation with confirmed digits, and measures of your own solver against them. Also the
//! verification of ultra-weak discontinuous Galerkin (UWDG) methods for that equation, after Chen, Cheng, Liu and Zhang, [arXiv:1905.08161](https://arxiv.org/abs/1905.08161) ("the paper").
//!
//! A [`Problem`] states the [`Equation`], which may have a potential and nonlinear terms, and how to discretise it, in one
//! dimension or two. `docs/scheme.md` states the method, and defines its terms.
//!
//! ```
//! use uwdg::{Measure, Study};
//!
//! let mut study = Study::default();
//! study.problem.flux = "ddg:1/4,9".parse()?;
//! (study.degrees, study.cells) = (vec![4], vec![1_000, 1_000_000]);
//! let table = study.run()?;
//! assert_eq!(table.get(4, 1_000_000, Measure::Flux).unwrap().order.unwrap().to_string(), "8.00");
//! println!("{table}");
//! # Ok::<(), uwdg::Error>(())
//! ```
//!
//! | Command | Library |
//! | --- | --- |
//! | `uwdg study` | [`Study`], or [`Solver`] for one mesh in a float type of your choice |
//! | `uwdg reproduce` | [`reproduce::Reproduction`] |
//! | `uwdg identities` | [`identities::Identities`] |
//! | `uwdg theorems` | [`theorems::Theorems`] |
//! | `uwdg inspect` | [`Inspection`] |
//! | `uwdg rates` | [`rates::Rates`] |
//! | `uwdg solve` | [`Solve`] |
//! | `uwdg rhs` | [`rhs::Rhs`], or [`rhs::assert_rhs`] in a test |
//! | `uwdg check` | [`check::Check`] |
//! | `uwdg exact` | [`Exact`] |
//! | `uwdg compare` | [`compare::Compare`] |
//!
//! Every result is a [`Report`], which can be written in each [`Format`].

// The command line uses the library by its name, as any other program does.
#[cfg(feature = "cli")]
extern crate self as uwdg;

mod algebra;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod commands;
mod digits;
mod error;
mod evolve;
#[cfg(test)]
#[path = "../tests/suite/golden.rs"]
mod golden;
pub mod limits;
mod measure;
mod parallel;
mod problem;
mod read;
mod report;
mod scalar;
mod scheme;
mod verdict;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

pub use {num_complex, rug};

pub use commands::exact::{Exact, ExactValues, Observables, Points, Times, TrueSolution};
pub use commands::inspect::{Asymptotic, Inspection, Stability, Tuned};
pub use commands::solve::{Solve, Solved};
pub use commands::study::{Entry, ErrorTable, Study};
pub use commands::{check, compare, identities, rates, reproduce, rhs, theorems};
pub use digits::precision::Precision;
pub use digits::solver::{Solution, Solver};
pub use digits::value::{Enclosure, Order, Value};
pub use error::{Error, Result};
pub use measure::{Measure, Norm};
pub use parallel::{Progress, Stop};
pub use problem::{
    Budget, Domain, Ends, Equation, Flux, FluxWidth, Formula, Images, Initial, Integrator, Mass, Mesh, Problem,
    Quadrature, Samples, Stepper, Waves,
};
pub use report::arrays::Arrays;
pub use report::outcome::Outcome;
pub use report::{Format, Report, Style};
pub use scalar::{BigFloat, Bits, Field, Mp, Number, Real, parse_number};
pub use scheme::assumption::Assumption;
