//! Studies, confirmed digits, rates, identities, theorems and the published tables. Everything
//! here returns data and prints nothing.

pub mod check;
mod confirm;
mod fit;
pub mod identities;
mod inspection;
mod judge;
mod outcome;
mod parallel;
mod precision;
pub mod rates;
pub mod reproduce;
mod solve;
mod study;
mod table;
pub mod theorems;
mod value;

pub use inspection::{Inspection, Tuned};
pub use outcome::Outcome;
pub use parallel::Progress;
pub use precision::Precision;
pub use solve::{Solve, Solved};
pub use study::Study;
pub use table::{Entry, ErrorTable};
pub use value::{Order, Value};
