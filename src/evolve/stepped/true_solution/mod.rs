//! The true solution u, as a Fourier series that is stepped in time. Nothing here knows a mesh.

pub(crate) mod collocation;
mod control;
pub(crate) mod envelope;
mod force_energy;
pub(crate) mod lattice;
pub(crate) mod model;
pub(crate) mod observables;
mod open_box;
pub(crate) mod outlook;
pub(crate) mod pair;
pub(crate) mod scattered;
pub(crate) mod series;
pub(crate) mod sum;
mod tail;
pub(crate) mod trajectory;
