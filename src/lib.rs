//! x
mod algebra;
mod error;
mod evolve;
pub mod limits;
mod measure;
mod scalar;
mod scheme;

pub use error::{Error, Result};
pub use measure::{Measure, Solution, Solver};
pub use scalar::{BigFloat, Bits, Field, Mp, Number, Real, parse_number};
pub use scheme::assumption::Assumption;
pub use scheme::domain::Domain;
pub use scheme::flux::Flux;
pub use scheme::mesh::Mesh;
pub use scheme::problem::{Initial, Integrator, Problem};
pub use scheme::waves::Waves;
mod report;
mod verify;
pub use report::{Format, Report};
pub use verify::{Entry, ErrorTable, Order, Precision, Progress, Study, Value};
