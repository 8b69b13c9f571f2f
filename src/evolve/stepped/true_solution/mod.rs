//! The true solution u, as a Fourier series that is stepped in time. Nothing here knows a mesh.

pub(crate) mod envelope;
pub(crate) mod lattice;
pub(crate) mod model;
pub(crate) mod series;
pub(crate) mod survey;
pub(crate) mod true_waves;
