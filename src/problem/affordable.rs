//! How much can be asked of a problem by default, which depends on what one mesh costs.

use super::Problem;

/// The defaults of a sweep over many meshes.
pub(crate) struct Affordable {
    /// The digits of each error.
    pub digits: usize,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "a caller of the library states the degrees"))]
    pub highest_degree: usize,
    /// Whether meshes that do not repeat are among them.
    pub has_perturbed_meshes: bool,
    /// Whether a mesh costs so little that dozens can be taken.
    pub has_many_meshes: bool,
}

impl Problem {
    pub(crate) fn affordable(&self) -> Affordable {
        if self.equation.is_stepped() {
            // Each higher degree would take minutes.
            return Affordable { digits: 1, highest_degree: 4, has_perturbed_meshes: false, has_many_meshes: false };
        }
        Affordable {
            digits: 3,
            highest_degree: crate::limits::DEGREE,
            has_perturbed_meshes: !self.ends.are_walls(),
            has_many_meshes: self.dimension() == 1,
        }
    }
}
