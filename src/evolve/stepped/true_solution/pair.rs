//! Two runs of u side by side. They meet at stops, and at each time that is asked for.

use std::sync::Arc;

use rug::{Float, Rational};

use super::model::Model;
use super::sum::Waves;
use super::trajectory::{Record, Settings, Trajectory};
use crate::error::Result;
use crate::evolve::stepped::float_type::in_type;
use crate::evolve::stepped::meetings::{Meeting, Meetings};
use crate::parallel;
use crate::scalar::{Real, Scoped, with_bits};

/// What the runs tell of their own errors at one time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Signs {
    /// The largest |u|, and the largest distance of the two runs.
    pub size: f64,
    pub distance: f64,
    /// The sum of the sizes that the outer waves have had, and of those of the data that found no room.
    pub tail: f64,
    /// The largest |u| until now at the ends that V does not fit.
    pub at_ends: f64,
    /// The same in the outer part of an open box.
    pub at_edges: f64,
}

/// u at one of the times that were asked for, as the finer run has it.
#[derive(Clone)]
pub(crate) struct Frame {
    pub waves: Arc<dyn Waves>,
    pub signs: Signs,
}

pub(crate) struct Pair {
    /// One for each time until the runs parted.
    pub frames: Vec<Frame>,
    pub meetings: Meetings,
    pub records: [Record; 2],
}

/// Follows the coarser run and the finer through these increasing shares of T, with scoped floats of this width.
pub(crate) fn side_by_side(model: &Model, settings: [Settings; 2], shares: &[Rational], bits: u32) -> Result<Pair> {
    with_bits(bits, || in_type!(settings[1].size.float_type, in_one_type(model, settings, shares)))
}

/// The results of the same work on both runs, on two cores.
fn on_both<A: Send, R: Send>([coarse, fine]: [A; 2], work: impl Fn(A) -> Result<R> + Sync) -> Result<[R; 2]> {
    let bits = Scoped::bits();
    let (coarse, fine) = parallel::both(|| with_bits(bits, || work(coarse)), || with_bits(bits, || work(fine)));
    let fine = fine?;
    Ok([coarse?, fine])
}

fn in_one_type<U: Real>(model: &Model, settings: [Settings; 2], shares: &[Rational]) -> Result<Pair> {
    let mut runs = on_both(settings, |settings| Trajectory::<U>::new(model, settings))?;
    let end = model.problem.end_time().value(Scoped::bits());
    let mut frames = Vec::new();
    let mut meetings = Meetings::default();
    let mut now = Float::new(Scoped::bits());
    while let Some(share) = shares.get(frames.len()) {
        let left = Float::with_val(Scoped::bits(), share - &now);
        let stops = model.stops_within((left.clone() * &end).to_f64(), runs[1].record.envelope.peak);
        now = if stops > 1 { now + left / stops } else { Float::with_val(Scoped::bits(), share) };
        on_both(runs.each_mut(), |run| run.advance_to(&(now.clone() * &end)))?;
        let [coarse, fine] = runs.each_ref().map(Trajectory::sum);
        let distance = fine.distance_from(&coarse);
        let Record { envelope, left_out, at_edges, .. } = &runs[1].record;
        meetings.push(Meeting {
            share: now.to_f64(),
            distance: if distance == 0.0 { 0.0 } else { distance / envelope.peak },
        });
        if meetings.parting().is_some() {
            break;
        }
        if stops == 1 {
            let of_steps =
                if settings[1].accuracy_of_tail.is_some() { envelope.size_of_tail(&fine.model) } else { 0.0 };
            let signs = Signs {
                size: fine.size(),
                distance,
                tail: of_steps + left_out,
                at_ends: envelope.at_ends,
                at_edges: *at_edges,
            };
            frames.push(Frame { waves: Arc::new(fine), signs });
        }
    }
    Ok(Pair { frames, meetings, records: runs.map(|run| run.record) })
}
