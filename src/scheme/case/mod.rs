//! One problem at one degree on one mesh: all that is known exactly, before any float is chosen.

mod data;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use rug::float::Constant;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::assumption::{Assumption, classify};
use super::ring::Ring;
use super::ring_gain::RingGains;
use super::siac;
use super::special_points::SpecialPoints;
use crate::algebra::legendre::NodalPoints;
use crate::algebra::small::determinant;
use crate::error::{Error, Result, bail};
use crate::limits;

use crate::problem::mesh::Grid;
use crate::problem::{Ends, Equation, Flux, FluxWidth, Initial, Mesh, Problem, Waves};
use crate::scalar::{Field, Over, estimate, scientific};

#[derive(Clone)]
pub(crate) struct Case {
    pub problem: Problem,
    pub degree: usize,
    pub grid: Grid,
    /// The problem's flux in this scheme, with parameters for h = (b − a)/N.
    pub flux: Flux,
    /// The waves along one axis that the work is planned for. For a formula, a run takes its own from [`data`](Self::data).
    pub waves: Waves,
    pub variant: Variant,
    known: Arc<Known>,
}

/// What has been decided of a scheme. Copies of a case share it.
#[derive(Default)]
struct Known {
    assumption: OnceLock<Result<Option<Assumption>>>,
    dagger: OnceLock<Option<usize>>,
    gains: OnceLock<Option<RingGains>>,
    points: OnceLock<Option<SpecialPoints>>,
}

/// How a case departs from its problem.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Variant {
    /// The constant wave is left out. The free scheme keeps it exactly, so it adds nothing to any error.
    pub without_constant: bool,
    /// The data is conjugated. The solution is then the conjugate of that of uₜ = −i uₓₓ.
    pub conjugate: bool,
    /// The operator has this flux, and only the initial data the problem's.
    pub operator_flux: Option<Flux>,
    /// One of two axes has this flux.
    pub flux_along: Option<(usize, Flux)>,
}

/// Refuses a degree that the scheme does not have, or that is past the limit.
pub(crate) fn check_degree(degree: usize) -> Result<()> {
    match degree {
        0 => bail!(Invalid, "the scheme needs a degree of at least 1, not 0"),
        1..=limits::DEGREE => Ok(()),
        _ => bail!(Limit, "degree {degree} is past the limit of {}", limits::DEGREE),
    }
}

/// The same as [`check_scales`], for a problem with no mesh.
pub(crate) fn check_problem(problem: &Problem) -> Result<()> {
    check_scales(problem, &Mesh::Uniform.grid(1, 1)?)
}

/// Refuses a negative time, and settings so extreme that the bits they need would take minutes.
fn check_scales(problem: &Problem, grid: &Grid) -> Result<()> {
    problem.check_variables()?;
    if problem.time < 0 {
        bail!(Invalid, "the end time {} is negative; it must be 0 or more", problem.end_time());
    }
    if problem.equation.kinetic == 0 {
        bail!(Invalid, "the factor D of uₓₓ is 0, which leaves no Schrödinger equation; --kinetic must be positive");
    }
    if problem.equation.kinetic < 0 {
        bail!(
            Invalid,
            "the factor D = {} of uₓₓ must be positive; for a negative one, conjugate the equation",
            problem.equation.kinetic
        );
    }
    let limit = limits::SCALE;
    let bound = Integer::from(10).pow(limits::SCALE);
    let amount = if let Mesh::Perturbed { amount, .. } = &problem.mesh { Some(amount) } else { None };
    let is_long = |value: &&Rational| *value.numer().as_abs() > bound || *value.denom() > bound;
    if let Some(value) = problem
        .flux
        .parameters()
        .into_iter()
        .chain(amount)
        .chain(problem.ends.penalties().into_iter().flatten())
        .find(is_long)
    {
        let value = scientific(&estimate(value), 3);
        bail!(Limit, "as a fraction, the parameter {value} is longer than the limit of {limit} digits; round it");
    }
    let sizes = [
        ("the end time", estimate(&problem.time)),
        ("the factor D", estimate(&problem.equation.kinetic)),
        ("the length of the domain", problem.domain.length(64)),
        ("the length of the domain", problem.domain.sides()[1].length(64)),
        ("the narrowest cell, as a share of h,", estimate(grid.narrowest())),
    ];
    for (name, size) in sizes {
        if !size.is_zero() && size.clone().log10().abs() > f64::from(limit) + 1e-9 {
            bail!(
                Limit,
                "{name} is {}, outside the limits of 1e-{limit} to 1e{limit}; rescale it",
                scientific(&size, 3)
            );
        }
    }
    Ok(())
}

impl Case {
    pub fn new(problem: &Problem, degree: usize, cells: u64) -> Result<Self> {
        check_degree(degree)?;
        let longest = limits::RING_UNKNOWNS / (degree + 1);
        if problem.ends.are_walls() && cells > longest as u64 {
            bail!(
                Limit,
                "between walls every cell is computed, and N = {cells} is past the limit of {longest} at k = {degree}"
            );
        }
        Self::on_grid(problem, degree, problem.mesh.grid(cells, longest)?)
    }

    /// The case on a given mesh, in place of the problem's own.
    pub fn on_grid(problem: &Problem, degree: usize, grid: Grid) -> Result<Self> {
        check_scales(problem, &grid)?;
        if problem.ends == Ends::Open {
            bail!(Invalid, "--ends open is for exact and compare; a mesh needs periodic ends or walls");
        }
        problem.quadrature.check(degree)?;
        if problem.ends.are_walls() && grid.cells() < 2 {
            bail!(Invalid, "a mesh between walls needs at least 2 cells");
        }
        let grid = if problem.ends.are_walls() { grid.unrolled() } else { grid };
        let flux = problem.flux.in_scheme(&problem.ends, problem.mass, degree);
        let flux = if problem.flux_width == FluxWidth::Max { flux.for_length(grid.widest()) } else { flux };
        let waves = data::planning_waves(problem, degree, &grid)?;
        Ok(Self {
            problem: problem.clone(),
            degree,
            grid,
            flux,
            waves,
            variant: Variant::default(),
            known: Arc::default(),
        })
    }

    /// The same problem, run in this way.
    pub fn with_variant(self, variant: Variant) -> Self {
        let in_scheme = |flux: &Flux| flux.in_scheme(&self.problem.ends, self.problem.mass, self.degree);
        let variant = Variant { operator_flux: variant.operator_flux.as_ref().map(in_scheme), ..variant };
        Self { waves: Waves::along_x(variant.apply(self.waves.to_sum())), variant, ..self }
    }

    /// The same case with another flux, whose parameters are for h = (b − a)/N.
    pub fn with_flux(&self, flux: Flux) -> Self {
        let problem = Problem { flux: flux.clone(), flux_width: FluxWidth::Mean, ..self.problem.clone() };
        Self {
            flux: flux.in_scheme(&problem.ends, problem.mass, self.degree),
            problem,
            known: Arc::default(),
            ..self.clone()
        }
    }

    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.problem.dimension()
    }

    /// Whether a potential or a nonlinear term couples the waves, so that u and u_h must be stepped in time.
    pub fn is_stepped(&self) -> bool {
        self.problem.equation.is_stepped()
    }

    /// The case along each axis. On a rectangle those have the free equation, and their data is of no account.
    pub fn axes(&self) -> Vec<Self> {
        let along = |(axis, domain)| {
            let equation = Equation { kinetic: self.problem.equation.kinetic.clone(), ..Equation::default() };
            let waves = Waves::single(1);
            let case = Self {
                problem: Problem { domain, equation, data: None, waves: waves.clone(), ..self.problem.clone() },
                waves,
                ..self.clone()
            };
            match &self.variant.flux_along {
                Some((own, flux)) if *own == axis => case.with_flux(flux.clone()),
                _ => case,
            }
        };
        match self.problem.sides() {
            sides if sides.len() == 1 => vec![self.clone()],
            sides => sides.into_iter().enumerate().map(along).collect(),
        }
    }

    /// The same case with T = 0.
    pub fn at_time_zero(&self) -> Self {
        Self { problem: Problem { time: 0.into(), ..self.problem.clone() }, ..self.clone() }
    }

    /// The case for a run that wants errors alone.
    pub fn for_errors(self) -> Self {
        let without_constant = !self.is_stepped();
        self.with_variant(Variant { without_constant, ..Variant::default() })
    }

    /// log₂ of the factor by which P* magnifies the wave n more than it does any wave of the data.
    pub fn ring_gain(&self, number: u64) -> f64 {
        let gains = || self.assumption().ok().and_then(|_| RingGains::new(&self.flux, self.degree, &self.grid));
        let Some(gains) = self.known.gains.get_or_init(gains) else { return 0.0 };
        // On a ring of several cells, a wave need not meet the direction in which P* nearly fails.
        let numbers = self.waves.iter().map(|(n, _)| n.unsigned_abs()).filter(|_| self.grid.is_uniform());
        (gains.of(number) - numbers.map(|n| gains.of(n)).reduce(f64::min).unwrap_or(0.0)).max(0.0)
    }

    /// The flux of the operator S.
    pub fn operator_flux(&self) -> &Flux {
        self.variant.operator_flux.as_ref().unwrap_or(&self.flux)
    }

    /// One period of the mesh, with the given twist.
    pub fn ring<T: Field, V: Over<T>>(&self, twist: V) -> Ring<T, V> {
        let widths = self.grid.widths.iter().map(T::from_rational).collect();
        Ring::new(&self.flux, self.degree, widths, twist)
    }

    /// The assumption that holds, `None` outside the theory, or why P* does not exist.
    pub fn assumption(&self) -> Result<Option<Assumption>> {
        self.known.assumption.get_or_init(|| classify(&self.flux, self.degree, &self.grid)).clone()
    }

    /// Nothing, or why P† does not exist.
    pub fn dagger_exists(&self) -> Result<()> {
        let singular_cell = || {
            let ring = self.ring::<Rational, Rational>(1.into());
            (0..ring.cells())
                .filter(|&j| j < 2 || j + 1 == ring.cells() || ring.widths[j] != ring.widths[j - 1])
                .find(|&j| determinant(&ring.cell(j).local_block()).is_zero())
        };
        if let Some(j) = self.known.dagger.get_or_init(singular_cell) {
            bail!(
                Undefined,
                "P† and the special points do not exist for flux {} at k = {}: Γ_j + (-1)^k Λ_j = 0 on cell {}; \
                 change the flux or the degree",
                self.problem.flux,
                self.degree,
                j + 1
            );
        }
        Ok(())
    }

    /// Nothing, or why this projection does not exist.
    pub fn projection_exists(&self, kind: Initial) -> Result<()> {
        match kind {
            Initial::Corrected | Initial::Paper | Initial::Adapted | Initial::Star => self.assumption().map(drop),
            Initial::Dagger => self.dagger_exists(),
            Initial::L2 | Initial::Gauss | Initial::Lobatto => Ok(()),
        }
    }

    /// Nothing, or why the problem's initial data does not exist.
    pub fn initial_exists(&self) -> Result<()> {
        let advise = |cause| Error::Undefined(format!("{cause}; or start from --initial l2, which always exists"));
        self.projection_exists(self.problem.initial).map_err(advise)
    }

    pub fn special_points(&self) -> Result<&SpecialPoints> {
        let points = self.known.points.get_or_init(|| SpecialPoints::new(&self.flux, self.degree, &self.grid.widths));
        points.as_ref().ok_or_else(|| self.dagger_exists().expect_err("the points exist wherever P† does"))
    }

    /// The kind and the number of the points for ∫ F(u_h) v. Without a stated rule they are exact for its degree 4k, or 6k with G₅.
    pub fn rule(&self) -> (NodalPoints, usize) {
        let exact = self.degree * if self.problem.equation.quintic.is_zero() { 2 } else { 3 } + 1;
        self.problem.quadrature.at_degree(self.degree).unwrap_or((NodalPoints::Gauss, exact))
    }

    /// The SIAC weights. All cases of one degree share them.
    pub fn kernel(&self) -> &[Rational] {
        static KERNELS: [OnceLock<Vec<Rational>>; limits::DEGREE + 1] = [const { OnceLock::new() }; _];
        KERNELS[self.degree].get_or_init(|| siac::weights(self.degree))
    }

    /// h = (b − a)/N.
    pub fn mesh_size(&self, bits: u32) -> Float {
        self.problem.domain.length(bits) / self.grid.cells()
    }

    /// D/h², which takes an eigenvalue of S from the scheme's units to the problem's. In two dimensions h is that along x.
    pub fn rate_unit(&self, bits: u32) -> Float {
        self.mesh_size(bits).square().recip() * &self.problem.equation.kinetic
    }

    /// The end time in the scheme's units.
    pub fn duration(&self, bits: u32) -> Float {
        self.problem.end_time().value(bits) * self.rate_unit(bits)
    }

    /// Σ (h along x / h along the axis)²: the factor by which the operator of all axes exceeds that along x.
    pub fn stiffening(&self) -> Float {
        let lengths: Vec<Float> = self.problem.sides().iter().map(|side| side.length(64)).collect();
        lengths.iter().fold(estimate(0), |sum, length| sum + (lengths[0].clone() / length).square())
    }

    /// ω for the wave n along x.
    pub fn wave_number(&self, number: i64, bits: u32) -> Float {
        self.problem.wave_number(0, number, bits)
    }

    /// The cells in one period of u: N, or between walls 2N.
    pub fn cells_per_period(&self) -> u64 {
        self.grid.cells() * u64::from(self.problem.ends.lengths_per_period())
    }

    /// θ = ωh, the phase that wave `number` gains in a length h.
    pub fn phase_step(&self, number: u64, bits: u32) -> Float {
        Float::with_val(bits, Constant::Pi) * number * 2u32 / self.cells_per_period()
    }

    /// The largest |θ| of any wave.
    pub fn largest_phase_step(&self) -> Float {
        self.phase_step(self.waves.iter().map(|(n, _)| n.unsigned_abs()).max().unwrap_or(0), 64)
    }

    /// The factor by which a derivative can magnify a polynomial on the narrowest cell.
    pub fn steepness(&self) -> Float {
        estimate((self.degree + 1).pow(2)) / self.grid.narrowest()
    }

    /// A rough upper estimate of ‖S‖, for choosing precisions. The factors are empirical.
    pub fn operator_size(&self) -> Float {
        let [alpha1, beta1, beta2] =
            self.operator_flux().on_uniform_mesh(self.degree).parameters().map(|p| estimate(p).abs());
        let at_walls = self.flux.ends.penalties().into_iter().flatten().map(|penalty| estimate(penalty).abs());
        let steepness = self.steepness();
        let beta1 = beta1.max(&crate::scalar::largest(at_walls));
        let terms = [beta1 * 4u32, alpha1 * 4u32 + 2u32, beta2 * 2u32];
        terms.into_iter().zip(1u32..).fold(estimate(0), |sum, (term, power)| sum + term * steepness.clone().pow(power))
            * self.stiffening()
    }
}

#[cfg(test)]
impl Case {
    /// The case of [`Problem::with`].
    pub fn with(settings: &[(&str, &str)], degree: usize, cells: u64) -> Self {
        Self::new(&Problem::with(settings), degree, cells).unwrap()
    }
}
