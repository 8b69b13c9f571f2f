//! A first, rough trajectory of u. It shows how large u gets, and how many waves and bits its series needs.

use crate::digits::effort::FINER;
use crate::error::{Error, Result, bail};
use crate::evolve::margins::LOST_BITS;
use crate::evolve::stepped::{
    Envelope, FloatType, Model, ROUGH_AT_ZERO, Response, SeriesSize, Settings, check_unknowns, follow,
};
use crate::limits;
use crate::scalar::with_bits;
use crate::scheme::case::Case;

/// The model whose errors on this mesh are to have about `accuracy` bits.
pub(crate) fn model_of(case: &Case, accuracy: u32) -> Result<Model> {
    check_unknowns(case)?;
    let cut = |is_finer: bool, more: u32| case.data(accuracy + more + LOST_BITS + u32::from(is_finer) * FINER);
    Model::new(&case.problem, accuracy + LOST_BITS, cut)
}

#[derive(Clone)]
pub(crate) struct Pilot {
    pub envelope: Envelope,
    pub float_type: FloatType,
    accuracy: u32,
    work: f64,
}

impl Pilot {
    /// For a tail of at most 2^(−`accuracy`), weighted by the response. Its arithmetic widens until round-off allows that.
    pub fn new(model: &Model, accuracy: u32, response: Response, allowed: f64) -> Result<Self> {
        let mut float_type = FloatType::with_bits(f64::from(accuracy + LOST_BITS));
        let mut bits = accuracy + FloatType::DoubleDouble.bits(0) + u64::BITS;
        loop {
            let size = SeriesSize { counts: [1, 1], float_type };
            let settings = Settings { response, ..Settings::for_u_itself(size, accuracy, true, allowed) };
            match with_bits(bits, || Self::with_settings(model, settings, bits)) {
                Err(Error::Numerical(_)) if float_type != FloatType::Mpfr => float_type = float_type.wider(),
                Err(Error::Numerical(_)) if 2 * bits <= limits::BITS => bits *= 2,
                found => return found,
            }
        }
    }

    fn with_settings(model: &Model, settings: Settings, bits: u32) -> Result<Self> {
        let mut u = follow::<f64>(model, settings)?;
        u.advance_to(&model.problem.end_time().value(bits))?;
        let envelope = u.record().envelope.clone();
        if envelope.regularity.is_rough {
            bail!(
                Invalid,
                "{ROUGH_AT_ZERO}, so no rule on a cell converges quickly; exact and compare can still follow u"
            );
        }
        Ok(Self { envelope, float_type: settings.size.float_type, accuracy: settings.accuracy, work: u.record().work })
    }

    /// About the work of u to so many bits in this arithmetic. Its waves grow like the bits, and so do its values of F for each wave.
    pub fn work_for(&self, accuracy: u32, float_type: FloatType) -> f64 {
        self.work * (f64::from(accuracy) / f64::from(self.accuracy)).powi(2) * float_type.cost()
            / self.float_type.cost()
    }
}
