//! u within a run of the scheme, and what it was at each stop.

use rug::Float;

use super::resolution::Resolution;
use super::true_solution::collocation::Amplitudes;
use super::true_solution::envelope::Response;
use super::true_solution::model::{Counts, Model};
use super::true_solution::trajectory::{Followed, Settings, follow};
use crate::error::Result;
use crate::scalar::Real;

/// The waves of u at a stop, to the digits that show whether two runs have parted.
pub(crate) type Sketch = (Counts, Amplitudes<f64>);

pub(crate) struct Course<T> {
    pub series: Box<dyn Followed<T>>,
    pub sketches: Vec<Sketch>,
    end: Float,
    stops: u64,
}

impl<T: Real> Course<T> {
    fn new(model: &Model, resolution: &Resolution, settings: Settings) -> Result<Self> {
        let end = model.problem.end_time().value(resolution.bits);
        Ok(Self { series: follow(model, settings)?, sketches: Vec::new(), end, stops: resolution.stops })
    }

    /// At t = 0, with just the waves of the resolution, and with steps of this accuracy.
    pub fn with_fixed_waves(model: &Model, resolution: &Resolution, accuracy: u32) -> Result<Self> {
        let settings = Settings {
            size: resolution.series,
            accuracy,
            accuracy_of_tail: None,
            response: Response::FLAT,
            past_the_floor: 0,
            recedes: false,
            accuracy_of_ceiling: None,
            is_finer: resolution.is_finer,
            allowed: model.problem.most_work(),
        };
        Self::new(model, resolution, settings)
    }

    /// At T, with as many waves as u itself needs; if the resolution asks for u itself.
    pub fn to_the_end(model: &Model, resolution: &Resolution) -> Result<Option<Self>> {
        let Some(accuracy) = resolution.accuracy_of_u() else { return Ok(None) };
        let settings =
            Settings::for_u_itself(resolution.series, accuracy, resolution.is_finer, model.problem.most_work());
        let mut course = Self::new(model, resolution, settings)?;
        (1..=resolution.stops).try_for_each(|stop| course.advance(stop, resolution.stops))?;
        Ok(Some(course))
    }

    /// Steps to the end of one of so many equal parts of T, whose number is a multiple of the stops.
    pub fn advance(&mut self, part: u64, parts: u64) -> Result<()> {
        self.series.advance_to(&(self.end.clone() * part / parts))?;
        if self.stops > 1 && part.is_multiple_of(parts / self.stops) {
            self.sketches.push((self.series.record().envelope.counts, self.series.rough_amplitudes()));
        }
        Ok(())
    }
}
