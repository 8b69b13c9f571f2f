//! Two runs of u side by side. They meet at stops, and at each time that is asked for.

use std::sync::Arc;

use rug::{Float, Rational};

use super::model::Model;
use super::observables::{Observed, Observer};
use super::sum::{FourierSum, Waves};
use super::trajectory::{Record, Settings, Trajectory};
use crate::error::{Result, bail};
use crate::evolve::stepped::float_type::in_type;
use crate::evolve::stepped::meetings::{Meeting, Meetings};
use crate::limits;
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
    /// The angle by which the shortest wave has turned until now.
    pub angle: f64,
    /// The largest |u| until now at the ends that V does not fit.
    pub at_ends: f64,
    /// The same in the outer part of an open box, or above the ceiling of a trap.
    pub at_edges: f64,
    pub of_observables: ObservedErrors,
}

/// The errors of the observables, each as a share of its natural size.
#[derive(Clone, Copy, Default)]
pub(crate) struct ObservedErrors {
    /// The largest distance of the two runs.
    pub distance: f64,
    /// What the points can put the energy off.
    pub aliasing: f64,
    pub rounding: f64,
}

/// u at one of the times that were asked for, as the finer run has it.
#[derive(Clone)]
pub(crate) struct Frame {
    pub waves: Arc<dyn Waves>,
    pub signs: Signs,
    /// The observables with their natural sizes, if they are wanted.
    pub observed: Vec<(Float, Float)>,
}

/// What is wanted of u.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    /// The times, as increasing shares of T.
    pub shares: &'a [Rational],
    pub observes: bool,
}

pub(crate) struct Pair {
    /// One for each time until the runs parted.
    pub frames: Vec<Frame>,
    pub meetings: Meetings,
    pub records: [Record; 2],
}

/// Follows the coarser run and the finer with scoped floats of this width.
pub(crate) fn side_by_side(model: &Model, settings: [Settings; 2], wanted: Wanted, bits: u32) -> Result<Pair> {
    with_bits(bits, || in_type!(settings[1].size.float_type, in_one_type(model, settings, wanted)))
}

/// The results of the same work on both runs, on two cores.
fn on_both<A: Send, R: Send>([coarse, fine]: &mut [A; 2], work: impl Fn(&mut A) -> Result<R> + Sync) -> Result<[R; 2]> {
    let bits = Scoped::bits();
    let (coarse, fine) = parallel::both(|| with_bits(bits, || work(coarse)), || with_bits(bits, || work(fine)));
    let fine = fine?;
    Ok([coarse?, fine])
}

/// The finer run's observables with their natural sizes, and their errors. They need not be better than `tolerance`.
fn observed<U: Real>(
    observers: &mut [Option<Observer<U>>; 2],
    sums: [&FourierSum<U>; 2],
    time: &Float,
    accuracy: u32,
    tolerance: f64,
) -> Result<(Vec<(Float, Float)>, ObservedErrors)> {
    let model = &sums[1].model;
    let stated = model.open.as_ref().map_or(&model.problem.domain, |open| &open.stated);
    let sides = stated.sides().map(|side| side.length(Scoped::bits()));
    let [first, second] = observers;
    let [coarse, fine] = on_both(&mut [(first, sums[0], 2), (second, sums[1], 3)], |(last, sum, quarters)| {
        // The two rules for the integral of f differ, so their error shows in the distance.
        let observer = Observer::suiting(last.take(), sum, (accuracy * *quarters).div_ceil(4) as usize);
        Ok(last.insert(observer).observe(sum, time, tolerance))
    })?;
    let Observed { aliasing, rounding, .. } = fine;
    let [coarse, fine] = [coarse, fine].map(|observed| observed.listed(&sides));
    if fine[0].0.is_zero() {
        bail!(Undefined, "u is zero, so it has no centre and no width");
    }
    if coarse.iter().chain(&fine).any(|(value, _)| !value.is_finite()) {
        bail!(Undefined, "the energy has no value, since f has none at some density between 0 and |u|^2");
    }
    let share =
        |((other, _), (own, size)): (&(Float, Float), &(Float, Float))| ((own.clone() - other).abs() / size).to_f64();
    let distance = coarse.iter().zip(&fine).map(share).fold(0.0, f64::max);
    Ok((fine, ObservedErrors { distance, aliasing, rounding }))
}

/// Refuses so many frames of this size, if they would not fit in memory.
fn check_memory<U: Real>(sum: &FourierSum<U>, frames: usize) -> Result<()> {
    let words = U::bits().div_ceil(f64::bits()) as usize;
    if sum.amplitudes.len() * words * frames > limits::FRAME_WAVES {
        let waves = sum.amplitudes.len();
        bail!(
            Limit,
            "{frames} times of {waves} waves each are past the limit of {} in all; take fewer",
            limits::FRAME_WAVES / words
        );
    }
    Ok(())
}

fn in_one_type<U: Real>(
    model: &Model,
    mut settings: [Settings; 2],
    Wanted { shares, observes }: Wanted,
) -> Result<Pair> {
    let mut observers = [None, None];
    let mut runs = on_both(&mut settings, |settings| Trajectory::<U>::new(model, *settings))?;
    let end = model.problem.end_time().value(Scoped::bits());
    let mut frames = Vec::new();
    let mut meetings = Meetings::default();
    let mut now = Float::new(Scoped::bits());
    while let Some(share) = shares.get(frames.len()) {
        let left = Float::with_val(Scoped::bits(), share - &now);
        let stops = model.stops_within((left.clone() * &end).to_f64(), runs[1].record.envelope.peak);
        now = if stops > 1 { now + left / stops } else { Float::with_val(Scoped::bits(), share) };
        let time = now.clone() * &end;
        on_both(&mut runs, |run| run.advance_to(&time))?;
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
            let (observed, of_observables) = if observes {
                let accuracy = settings[1].accuracy;
                let tolerance = 0.5f64.powi(accuracy as i32).max(distance / envelope.peak);
                observed(&mut observers, [&coarse, &fine], &time, accuracy, tolerance)?
            } else {
                Default::default()
            };
            let signs = Signs {
                size: fine.size(),
                distance,
                tail: of_steps + left_out,
                angle: fine.model.highest_frequency(fine.counts) * time.to_f64(),
                at_ends: envelope.at_ends,
                at_edges: *at_edges,
                of_observables,
            };
            check_memory(&fine, shares.len())?;
            frames.push(Frame { waves: Arc::new(fine), signs, observed });
        }
    }
    Ok(Pair { frames, meetings, records: runs.map(|run| run.record) })
}
