//! What a user states, exactly: domain, mesh, flux, data, time and method. Each parses and prints.

mod affordable;
pub(crate) mod budget;
mod caption;
mod data;
pub(crate) mod domain;
pub(crate) mod ends;
pub(crate) mod equation;
pub(crate) mod flux;
pub(crate) mod force;
pub(crate) mod formula;
pub(crate) mod initial;
pub(crate) mod integrals;
pub(crate) mod integrator;
pub(crate) mod mesh;
pub(crate) mod names;
pub(crate) mod pi_multiple;
pub(crate) mod waves;

pub use budget::Budget;
pub use domain::Domain;
pub use ends::Ends;
pub use equation::Equation;
pub use flux::{Flux, FluxWidth};
pub use formula::{Formula, Images, Samples};
pub use initial::Initial;
pub use integrals::{Mass, Quadrature};
pub use integrator::{Integrator, Stepper};
pub use mesh::Mesh;
use rug::Rational;

use crate::error::{Result, bail, quoted, shortened};
use crate::scalar::parse_number;

use pi_multiple::PiMultiple;
pub use waves::Waves;

/// An [`Equation`] on an interval or a rectangle, its data, and how to discretise it.
///
/// The default is the paper's example: the free wave exp(3i(x − 3t)) on [0, 2π] until T = 1, with the
/// alternating flux on a uniform mesh, corrected initial data and no time error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The potential and the nonlinear terms.
    pub equation: Equation,
    /// The numerical flux.
    pub flux: Flux,
    /// The family of meshes.
    pub mesh: Mesh,
    /// The interval, or the rectangle.
    pub domain: Domain,
    /// The h in the flux's β₁ and β₂.
    pub flux_width: FluxWidth,
    /// u(x, 0), unless there is [`data`](Self::data).
    pub waves: Waves,
    /// u(x, 0) as a formula, in place of the waves.
    pub data: Option<Formula>,
    /// The end time T, 0 or more.
    pub time: Rational,
    /// Whether T is [`time`](Self::time) times π.
    pub time_in_pi: bool,
    /// How u_h(0) is made from u(x, 0).
    pub initial: Initial,
    /// How u_h(T) is made from u_h(0).
    pub integrator: Integrator,
    /// Periodic ends, or walls.
    pub ends: Ends,
    /// Whether data that decays is made smooth by adding its images.
    pub images: Images,
    /// The rule for the integrals of F(u_h).
    pub quadrature: Quadrature,
    /// The mass matrix.
    pub mass: Mass,
    /// The most work for one result. `None` takes [`limits::STEPPED_WORK`](crate::limits::STEPPED_WORK).
    pub budget: Option<Budget>,
    /// Whether each attempt at a result is written to standard error, with its effort and the terms of its radius.
    pub explain: bool,
}

impl Default for Problem {
    fn default() -> Self {
        Self {
            equation: Equation::default(),
            flux: Flux::alternating(),
            mesh: Mesh::Uniform,
            domain: Domain::default(),
            waves: Waves::default(),
            flux_width: FluxWidth::Mean,
            data: None,
            time: 1.into(),
            time_in_pi: false,
            initial: Initial::Corrected,
            integrator: Integrator::Exact,
            ends: Ends::Periodic,
            images: Images::Auto,
            quadrature: Quadrature::EXACT,
            mass: Mass::Exact,
            budget: None,
            explain: false,
        }
    }
}

impl Problem {
    /// Changes one setting as the flag of that name would: `flux`, `flux-h`, `mesh`, `domain`, `waves`,
    /// `data`, `time`, `initial`, `integrator`, `potential`, `nonlinearity`, `cubic`, `quintic`, `kinetic`, `ends`, `images`, `quadrature`,
    /// `mass` or `budget`.
    ///
    /// ```
    /// let mut problem = uwdg::Problem::default();
    /// problem.set("time", "pi/2")?;
    /// problem.set("data", "exp(sin(x))")?;
    /// assert!(problem.time_in_pi && problem.data.is_some());
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let mut changed = self.clone();
        changed.change(name, value)?;
        changed.check_variables().map(|()| *self = changed)
    }

    fn change(&mut self, name: &str, value: &str) -> Result<()> {
        match name {
            "flux" => self.flux = value.parse()?,
            "flux-h" => self.flux_width = value.parse()?,
            "mesh" => self.mesh = value.parse()?,
            "domain" => self.domain = value.parse()?,
            "waves" => (self.waves, self.data) = (value.parse()?, None),
            "data" => self.data = Some(value.parse()?),
            "time" => PiMultiple { factor: self.time, times_pi: self.time_in_pi } = PiMultiple::parse(value)?,
            "initial" => self.initial = value.parse()?,
            "integrator" => self.integrator = value.parse()?,
            "potential" => self.equation.potential = Some(value.parse()?),
            "nonlinearity" => self.equation.nonlinearity = Some(value.parse()?),
            "cubic" => self.equation.cubic = parse_number(value)?,
            "quintic" => self.equation.quintic = parse_number(value)?,
            "kinetic" => self.equation.kinetic = parse_number(value)?,
            "ends" => self.ends = value.parse()?,
            "images" => self.images = value.parse()?,
            "quadrature" => self.quadrature = value.parse()?,
            "mass" => self.mass = value.parse()?,
            "budget" => self.budget = Some(value.parse()?),
            _ => bail!(Invalid, "{} is not a setting of the problem", quoted(name)),
        }
        Ok(())
    }

    /// Refuses a formula with a variable that has no meaning in its place.
    pub(crate) fn check_variables(&self) -> Result<()> {
        if self.data.as_ref().is_some_and(|data| data.holds_time() || data.holds_density()) {
            bail!(Invalid, "the data may hold neither t nor rho: the formula is u at t = 0, in x alone or in x and y");
        }
        if self.equation.potential.as_ref().is_some_and(Formula::holds_density) {
            bail!(Invalid, "the potential may not hold rho; give such a term as --nonlinearity, with the other sign");
        }
        if self.equation.nonlinearity.as_ref().is_some_and(|formula| formula.samples().is_some()) {
            bail!(Invalid, "the nonlinearity must be a formula, and not samples");
        }
        Ok(())
    }

    /// The settings by their command-line names, as text that parses back to them.
    pub(crate) fn settings(&self) -> Vec<(&'static str, String)> {
        let mut settings = vec![
            ("flux", self.flux.to_string()),
            ("mesh", self.mesh.to_string()),
            ("domain", self.domain.to_string()),
            self.data.as_ref().map_or_else(|| ("waves", self.waves.to_string()), |data| ("data", data.to_string())),
            ("time", self.end_time().to_string()),
            ("initial", self.initial.to_string()),
            ("integrator", self.integrator.to_string()),
        ];
        settings.extend((self.flux_width != FluxWidth::Mean).then(|| ("flux-h", self.flux_width.to_string())));
        settings.extend(self.equation.settings());
        settings.extend((self.ends != Ends::Periodic).then(|| ("ends", self.ends.to_string())));
        settings.extend((self.images != Images::Auto).then(|| ("images", self.images.to_string())));
        settings.extend((self.quadrature != Quadrature::EXACT).then(|| ("quadrature", self.quadrature.to_string())));
        settings.extend((self.mass != Mass::Exact).then(|| ("mass", self.mass.to_string())));
        settings
    }

    /// The settings but those with these names.
    pub(crate) fn settings_without(&self, names: &[&str]) -> Vec<(&'static str, String)> {
        self.settings().into_iter().filter(|(name, _)| !names.contains(name)).collect()
    }

    /// The settings in one line, as people write them.
    pub(crate) fn describe(&self) -> String {
        self.describe_without(&[])
    }

    /// The same but for those with these names.
    pub(crate) fn describe_without(&self, names: &[&str]) -> String {
        const LONGEST: usize = 60;
        let part = |(name, value): (&str, String)| {
            let value = match (name, &self.mesh) {
                ("mesh", Mesh::Pattern(widths)) if value.len() > LONGEST => format!("of {} given widths", widths.len()),
                ("domain", _) => self.domain.readable(),
                ("waves", _) if self.has_standing_wave() => return "data of one standing wave".into(),
                ("waves", _) => return format!("data {}", shortened(&self.waves.readable(&self.domain), LONGEST)),
                ("time", _) => self.end_time().readable(),
                _ => value,
            };
            format!("{name} {}", shortened(&value, LONGEST))
        };
        self.settings_without(names).into_iter().map(part).collect::<Vec<_>>().join("; ")
    }

    /// Whether the problem has two dimensions: its domain has four ends, or one of its formulas holds y.
    ///
    /// ```
    /// let mut problem = uwdg::Problem::default();
    /// problem.set("domain", "0,2pi,0,1")?;
    /// assert!(problem.is_planar());
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn is_planar(&self) -> bool {
        self.dimension() == 2
    }

    /// The number of axes.
    pub(crate) fn dimension(&self) -> usize {
        let variables = self.data.iter().chain(self.equation.formulas()).map(Formula::variables);
        variables.fold(1 + usize::from(self.domain.is_rectangle()), usize::max)
    }

    /// Nothing, or the refusal of something that exists only on an interval.
    pub(crate) fn require_interval(&self, what: &str) -> Result<()> {
        if self.is_planar() {
            bail!(Invalid, "{what} is for one dimension, and this problem has two; its orders carry over to two");
        }
        Ok(())
    }

    /// What it has that the algebra of a flux leaves out.
    pub(crate) fn beyond_the_flux(&self) -> Vec<&'static str> {
        let parts = [
            (self.equation.is_stepped(), "the potential and the nonlinear terms"),
            (self.quadrature != Quadrature::EXACT, "the quadrature"),
            (self.mass != Mass::Exact, "the lumping"),
            (self.ends.are_walls(), "the walls"),
        ];
        parts.into_iter().filter(|part| part.0).map(|part| part.1).collect()
    }

    /// The interval of each axis.
    pub(crate) fn sides(&self) -> Vec<Domain> {
        self.domain.sides().into_iter().take(self.dimension()).collect()
    }

    /// The most work for one result.
    pub(crate) fn most_work(&self) -> f64 {
        self.budget.as_ref().map_or(crate::limits::STEPPED_WORK, Budget::work)
    }

    /// Whether it has a setting that a solution file before format 4 could not have.
    pub(crate) fn is_general(&self) -> bool {
        self.ends == Ends::Open
            || self.initial == Initial::Adapted
            || self.equation.is_general()
            || self.data.iter().chain(&self.equation.potential).any(|f| f.samples().is_some())
    }

    /// The same problem with another end time.
    pub(crate) fn until(&self, time: &PiMultiple) -> Self {
        Self { time: time.factor.clone(), time_in_pi: time.times_pi, ..self.clone() }
    }

    /// T.
    pub(crate) fn end_time(&self) -> PiMultiple {
        PiMultiple { factor: self.time.clone(), times_pi: self.time_in_pi }
    }

    /// The kinds of initial data. With exact integrals the adapted data is no kind of its own.
    pub(crate) fn kinds_of_initial_data(&self) -> impl Iterator<Item = Initial> + use<> {
        let is_exact = self.has_exact_integrals();
        Initial::ALL.into_iter().filter(move |&kind| kind != Initial::Adapted || !is_exact)
    }

    /// Whether the scheme takes all of its integrals exactly.
    pub(crate) fn has_exact_integrals(&self) -> bool {
        self.mass == Mass::Exact && (self.quadrature == Quadrature::EXACT || self.equation.is_free())
    }
}

#[cfg(test)]
impl Problem {
    /// The default problem with these settings, as flags state them.
    pub(crate) fn with(settings: &[(&str, &str)]) -> Self {
        let mut problem = Self::default();
        settings.iter().for_each(|(name, value)| problem.set(name, value).unwrap());
        problem
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_description_counts_what_is_too_long_to_list_and_names_another_h() {
        let has = |setting, words| Problem::with(&[setting]).describe().contains(words);
        let many = format!("pattern:{}2", "1,".repeat(30));
        assert!(has(("mesh", "pattern:1,2"), "mesh pattern:1,2;") && has(("mesh", &many), "of 31 given widths"));
        assert!(has(("waves", "-1:1,0:2,2:1-i"), "data exp(-i*x)+2+(1-1*i)*exp(2*i*x);"));
        assert!(
            has(("domain", "0,1"), "data exp(6*pi*i*x);") && has(("domain", "-1,2pi"), "exp(6*pi*i*(x+1)/(2pi+1))")
        );
        assert!(has(("flux-h", "max"), "flux-h max") && !has(("flux-h", "mean"), "flux-h"));
    }
}
