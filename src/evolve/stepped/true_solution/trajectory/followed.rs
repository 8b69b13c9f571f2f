//! A trajectory whose arithmetic is chosen at run time.

use rug::Float;

use super::{Record, Settings, Trajectory};
use crate::error::Result;
use crate::evolve::stepped::true_solution::collocation::{Amplitudes, Jet, rounded};
use crate::evolve::stepped::true_solution::model::Model;
use crate::scalar::{Real, Scoped, converted};

/// A [`Trajectory`] in an arithmetic of its own, for a user who works in `T`.
pub(crate) trait Followed<T> {
    fn advance_to(&mut self, stop: &Float) -> Result<()>;
    fn jet(&mut self, order: usize) -> Jet<T>;
    fn amplitudes(&self) -> Amplitudes<Scoped>;
    fn rough_amplitudes(&self) -> Amplitudes<f64>;
    fn record(&self) -> &Record;
}

impl<U: Real, T: Real> Followed<T> for Trajectory<U> {
    fn advance_to(&mut self, stop: &Float) -> Result<()> {
        Trajectory::advance_to(self, stop)
    }

    fn jet(&mut self, order: usize) -> Jet<T> {
        Trajectory::jet(self, order).rounded()
    }

    fn amplitudes(&self) -> Amplitudes<Scoped> {
        self.amplitudes.iter().map(|amplitude| converted(amplitude, 0)).collect()
    }

    fn rough_amplitudes(&self) -> Amplitudes<f64> {
        rounded(&self.amplitudes)
    }

    fn record(&self) -> &Record {
        &self.record
    }
}

/// u at t = 0, in the arithmetic of the settings.
pub(crate) fn follow<T: Real>(model: &Model, settings: Settings) -> Result<Box<dyn Followed<T>>> {
    fn boxed<U: Real, T: Real>(model: &Model, settings: Settings) -> Result<Box<dyn Followed<T>>> {
        Ok(Box::new(Trajectory::<U>::new(model, settings)?))
    }
    crate::evolve::stepped::in_type!(settings.size.float_type, boxed::<_, T>(model, settings))
}
