//! Polynomials, the Legendre basis, real roots and linear algebra. Nothing here knows the PDE.

pub(crate) mod aligned;
pub(crate) mod band_eigen;
pub(crate) mod band_lu;
pub(crate) mod bessel;
pub(crate) mod cyclic;
pub(crate) mod fit;
pub(crate) mod fourier;
pub(crate) mod gauss;
pub(crate) mod legendre;
pub(crate) mod lines;
pub(crate) mod maximum;
pub(crate) mod packs;
pub(crate) mod periodic_grid;
pub(crate) mod polynomial;
pub(crate) mod products;
pub(crate) mod ranges;
pub(crate) mod roots;
pub(crate) mod small;

#[cfg(test)]
mod tests;
