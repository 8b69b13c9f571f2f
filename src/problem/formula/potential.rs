//! A formula as a potential: real, and taken as it is written, with no periodic images.

use num_traits::Zero;
use rug::{Float, Rational};

use super::Formula;
use super::expression::Step;
use super::sampler::{PROBES, Sampler, exact, modulus_of};
use super::truncation::Response;
use crate::error::{Result, bail};
use crate::problem::domain::Domain;
use crate::scalar::{Real, Scoped, estimate, largest, readable, with_bits};

/// The bits to which a potential must be real, and to which it counts as periodic.
const BITS: u32 = 128;

/// V on a domain.
#[derive(Clone)]
pub(crate) struct Potential {
    formula: Formula,
    domain: Domain,
    /// The bits that cancel within the formula.
    guard_bits: u32,
    /// The largest |V|.
    pub size: f64,
    /// How far V near b is from the continuation of V near a. It is 0 for a periodic V.
    pub seam: f64,
}

impl Potential {
    /// Refuses a V that is not real, or that has a pole.
    pub fn new(formula: &Formula, domain: &Domain) -> Result<Self> {
        Self::checked(formula, domain).map_err(|error| error.at("--potential"))
    }

    fn checked(formula: &Formula, domain: &Domain) -> Result<Self> {
        if formula.variables() > 1 {
            bail!(Invalid, "V holds y, but a potential is for one dimension");
        }
        let function = Sampler::new(&formula.0.expression, domain, BITS)?;
        with_bits(function.width, || {
            let overview = function.survey()?;
            let (size, round_off) = (overview.size.clone(), overview.size.clone() >> BITS);
            if let Some((point, value)) =
                overview.points.iter().find(|(_, value)| value.im.to_float().abs() > round_off)
            {
                let (part, place) = (readable(&value.im.to_float(), 3), function.place(point));
                bail!(Invalid, "V must be real, or mass is not conserved; it has the imaginary part {part} at {place}");
            }
            function.check_for_pole(&overview)?;
            let mismatch = |share: Rational| {
                let at = |share: Rational| function.at(&[share, 0.into()]);
                let change = modulus_of(&(at(share.clone()) - at(share + 1u32)));
                if change.is_finite() { change } else { size.clone() }
            };
            let seam = largest([-3, -1, 1, 3].map(|step| mismatch(exact(PROBES[0]) * step / 8u32)));
            let seam = if seam > round_off { seam.to_f64() } else { 0.0 };
            let (formula, domain, guard_bits) = (formula.clone(), domain.clone(), function.width - BITS);
            Ok(Self { formula, domain, guard_bits, size: size.to_f64(), seam })
        })
    }

    /// The numbers n of its waves, as far as they matter at this degree and accuracy. `None` unless it is periodic.
    pub fn wave_numbers(&self, degree: usize, accuracy: u32) -> Result<Option<Vec<i64>>> {
        if !self.formula.0.expression.0.contains(&Step::X) {
            return Ok(Some(Vec::new()));
        }
        let cut =
            (self.seam == 0.0).then(|| self.formula.truncated(&self.domain, &Response::of_degree(degree), accuracy));
        let cut = cut.transpose().map_err(|error| error.at("--potential"))?;
        Ok(cut.map(|cut| cut.waves.keys().map(|[n, _]| *n).collect()))
    }

    /// V at this share of the way from a to b. Where the formula is 0/0, it is taken just beside that point.
    pub fn at(&self, share: &Float, bits: u32) -> Float {
        let value = |share: &Float, width: u32| {
            let x = self.domain.length(width) * share + self.domain.point(&Rational::zero(), width);
            with_bits(width, || self.formula.0.expression.at(&[Scoped::from_float(&x)]).re.to_float())
        };
        let beside = || value(&(Float::with_val(4 * bits, share) + (estimate(1) >> bits)), 4 * bits + self.guard_bits);
        Some(value(share, bits + self.guard_bits)).filter(Float::is_finite).unwrap_or_else(beside)
    }
}
