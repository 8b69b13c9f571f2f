//! The equation, apart from its data and from the scheme.

use crate::scalar::Field;

/// ω²: under i uₜ + uₓₓ = 0 the wave exp(iωx) gains the factor exp(−iω²t). The same holds for θ = ωh, in units of h².
pub(crate) fn free_frequency<T: Field>(wave_number: &T) -> T {
    wave_number.clone() * wave_number
}
