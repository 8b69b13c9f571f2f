//! Studies, confirmed digits, rates, identities, theorems and the published tables. Everything
//! here returns data and prints nothing.

mod confirm;
mod parallel;
mod precision;
mod study;
mod table;
mod value;

pub use parallel::Progress;
pub use precision::Precision;
pub use study::Study;
pub use table::{Entry, ErrorTable};
pub use value::{Order, Value};
