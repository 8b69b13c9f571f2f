//! A case on a rectangle. It is the product of two cases on intervals, and its own mesh size is that along x.

use num_complex::Complex;
use rug::{Float, Rational};

use super::{Case, PLANNING_ACCURACY};
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::formula::{PlaneWaves, Response, Truncation};
use crate::problem::mesh::Grid;
use crate::problem::{Problem, Waves};
use crate::scalar::estimate;

/// (h along x / h along y)².
fn squared_aspect(problem: &Problem) -> Float {
    let [along_x, along_y] = problem.domain.sides().map(|side| side.length(64));
    (along_x / along_y).square()
}

fn truncated(problem: &Problem, response: &Response, accuracy: u32) -> Result<Truncation<PlaneWaves>> {
    let Some(formula) = &problem.data else { bail!(Invalid, "two dimensions need a formula in x and y") };
    // The same wave turns faster, and errs more, along the shorter side.
    let for_aspect = squared_aspect(problem).log2().abs().to_f64() as u32;
    formula.truncated_in_plane(&problem.domain, response, accuracy + for_aspect)
}

/// Waves in one dimension that stand for those of the plane when work is planned: for each n, all those whose
/// larger number is ±n. It refuses what two dimensions do not have.
pub(super) fn planning_waves(problem: &Problem, degree: usize, grid: &Grid) -> Result<Waves> {
    if !problem.equation.is_free() {
        bail!(
            Invalid,
            "a potential or a nonlinear term is for one dimension, and the data holds y; in two, only the free equation is solved"
        );
    }
    let has_steps = problem.integrator.states_a_step();
    let (limit, what) =
        if has_steps { (limits::PLANE_UNKNOWNS_WITH_STEPS, " with time steps") } else { (limits::PLANE_UNKNOWNS, "") };
    if grid.unknowns(degree) > limit {
        bail!(
            Limit,
            "at k = {degree}, N = {} one period of the mesh has {} unknowns along an axis, past the limit of {limit} in two \
             dimensions{what}; take a patterned mesh, such as pattern:9,10,12, which costs the same for any N",
            grid.cells(),
            grid.unknowns(degree)
        );
    }
    let size = |a: &Complex<Float>| {
        Complex::new(estimate(&a.re).hypot(&a.im).to_rational().unwrap_or_default(), Rational::new())
    };
    let waves = truncated(problem, &Response::of_degree(degree), PLANNING_ACCURACY)?.waves;
    Waves::new(waves.iter().map(|([n, m], amplitude)| (n.abs().max(m.abs()), size(amplitude))))
}

impl Case {
    /// The cases along x and along y. Their data is of no account.
    pub fn axes(&self) -> [Self; 2] {
        let along = |domain| Problem { domain, data: None, waves: Waves::single(1), ..self.problem.clone() };
        self.problem.domain.sides().map(|side| Self { problem: along(side), waves: Waves::single(1), ..self.clone() })
    }

    /// u(x, y, 0) as waves that give the errors to about `accuracy` bits.
    pub fn plane_data(&self, accuracy: u32) -> Result<Truncation<PlaneWaves>> {
        // A wave whose larger number is n may lie on any ring up to that, along both axes.
        let highest = |top: &mut f64, number: u64| {
            *top = top.max(2.0 * self.ring_gain(number));
            Some(*top)
        };
        let gains: Vec<f64> = (0..=4 * limits::PLANE_WAVES as u64).scan(0.0, highest).collect();
        let data = truncated(&self.problem, &self.response(&|number| gains[number as usize]), accuracy)?;
        let conjugate =
            |(&[n, m], a): (&[i64; 2], &Complex<Float>)| ([-n, -m], Complex::new(a.re.clone(), -a.im.clone()));
        Ok(if self.variant.conjugate {
            Truncation { waves: data.waves.iter().map(conjugate).collect(), ..data }
        } else {
            data
        })
    }

    /// The factor by which ‖S ⊗ I + I ⊗ S‖ exceeds ‖S‖ along x. It is 1 in one dimension.
    pub fn stiffening_by_y(&self) -> Float {
        if self.problem.is_planar() { squared_aspect(&self.problem) + 1u32 } else { estimate(1) }
    }
}
