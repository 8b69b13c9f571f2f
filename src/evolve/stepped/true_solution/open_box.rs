//! The periodic box that stands for the whole line or plane. It grows by whole units, so that its points stay in place.

use rug::{Float, Rational};

use super::lattice::OUTER_PART;
use crate::error::{Result, bail};
use crate::problem::{Domain, Ends, Images, Problem};

/// The units along each axis of the box that holds the data. Its outer part is two of them.
pub(super) const FIRST_UNITS: usize = 2 * OUTER_PART;

/// The bits of a unit and of a centre. Few keep the fractions short.
const BITS_OF_A_UNIT: u32 = 6;

#[derive(Clone)]
pub(crate) struct OpenBox {
    /// The domain that was stated, which places the points.
    pub stated: Domain,
    /// The first box, and the units of this one.
    first: Vec<Domain>,
    pub units: [usize; 2],
}

/// The first box along an axis, for data that is negligible outside this interval.
fn around([low, high]: [f64; 2]) -> Result<Domain> {
    let inner_units = (FIRST_UNITS - 2 * FIRST_UNITS / OUTER_PART) as f64;
    let unit = Float::with_val_round(BITS_OF_A_UNIT, (high - low) / inner_units, rug::float::Round::Up).0;
    let unit = unit.to_rational().unwrap_or_default();
    let grain = unit.clone() >> BITS_OF_A_UNIT;
    let centre = (Rational::from_f64(low.midpoint(high)).unwrap_or_default() / &grain).round() * grain;
    let half = unit * (FIRST_UNITS / 2) as u32;
    Domain::new(centre.clone() - &half, centre + half)
}

impl OpenBox {
    /// The box outside which the data is `bits` below its largest value. That of samples is their domain.
    pub fn of(problem: &Problem, bits: u32) -> Result<Self> {
        let Some(data) = &problem.data else {
            bail!(Invalid, "--ends open needs data that decays, and waves do not; give --data");
        };
        if problem.equation.potential.as_ref().is_some_and(|potential| potential.samples().is_some()) {
            bail!(
                Invalid,
                "--ends open needs V on the whole line, and samples give it only on the domain; give a formula"
            );
        }
        let first = match data.samples() {
            Some(_) => problem.sides(),
            None => data.support(problem.dimension(), bits)?.into_iter().map(around).collect::<Result<_>>()?,
        };
        let units = [0, 1].map(|axis| if axis < problem.dimension() { FIRST_UNITS } else { 1 });
        Ok(Self { stated: problem.domain.clone(), first, units })
    }

    /// The periodic problem on this box.
    pub fn problem(&self, problem: &Problem) -> Problem {
        let side = |(first, units): (&Domain, &usize)| first.stretched(&Rational::from((*units, FIRST_UNITS)));
        let domain = self.first.iter().zip(&self.units).map(side).reduce(Domain::by).unwrap_or_default();
        Problem { domain, ends: Ends::Periodic, images: Images::Auto, ..problem.clone() }
    }
}
