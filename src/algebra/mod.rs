//! Polynomials, the Legendre basis, real roots and linear algebra. Nothing here knows the PDE.

pub(crate) mod band_eigen;
pub(crate) mod band_lu;
pub(crate) mod bessel;
pub(crate) mod fit;
pub(crate) mod legendre;
pub(crate) mod polynomial;
pub(crate) mod roots;
pub(crate) mod small;

#[cfg(test)]
mod tests;
