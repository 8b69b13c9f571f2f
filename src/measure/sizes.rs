//! The errors of one solution, on one axis or two.

use rug::Float;

use super::errors::Errors;
use super::products::ProductErrors;
use super::quantity::Quantity;
use crate::error::Result;
use crate::scalar::Real;
use crate::scheme::solution::Coefficients;
use crate::scheme::true_solution::TrueSolution;

/// The sizes of quantities that exist for the case; `None` for an empty set of points. They need no more than `accuracy` bits.
pub(crate) fn sizes<T: Real>(
    u: &TrueSolution<T>,
    solution: &Coefficients<T>,
    quantities: &[Quantity],
    accuracy: u32,
) -> Result<Vec<Option<Float>>> {
    if solution.dimension() == 1 {
        let errors = Errors { case: &u.case, rings: &u.axes[0].waves, solution: &solution.parts(&u.case.grid) };
        return quantities.iter().map(|&quantity| errors.size(quantity)).collect();
    }
    let mut errors = ProductErrors::new(u, solution, accuracy);
    let size =
        |quantity: &Quantity| if let Quantity::Error(measure) = quantity { errors.size(*measure) } else { Ok(None) };
    quantities.iter().map(size).collect()
}
