//! Files of point values against the true solution, which is refined only until the errors have their digits.

use std::collections::BTreeSet;

use super::cause;
use super::found::{Measured, MeasuredFrame};
use super::samples::Samples;
use super::times::FileTimes;
use crate::commands::exact::{Exact, Times, TrueSolution};
use crate::digits::value::Value;
use crate::error::Result;
use crate::limits;
use crate::parallel;
use crate::problem::Problem;
use crate::problem::pi_multiple::PiMultiple;
use crate::read::solution::SolutionFile;
use crate::scalar::readable;

/// The digits of the first true solution. It shows how many the errors need.
const FIRST_DIGITS: usize = 6;

/// One file at one time.
struct Frame {
    file: usize,
    time: PiMultiple,
    samples: Samples,
    /// `l2` and `linf`, as far as they are known.
    errors: [Value; 2],
}

impl Frame {
    fn is_short(&self, digits: usize) -> bool {
        self.errors.iter().any(|error| error.is_short_of(digits) && !matches!(error, Value::Floor(_)))
    }

    /// How many more digits of u would give its errors so many.
    fn lacking(&self, truth: &TrueSolution, digits: usize) -> usize {
        let below_u = |error: &Value| {
            Some((truth.found.size.clone() / error.number()?.value()).log10().to_f64().ceil().max(0.0) as usize)
        };
        let needed = below_u(&self.errors[0]).map_or(truth.digits + digits + 1, |below| below + digits + 1);
        needed.saturating_sub(truth.digits).max(1)
    }
}

/// The true solution at the times of some frames, and the place of each frame's time in it.
fn truth_at(problem: &Problem, frames: &[&mut Frame], digits: usize) -> Result<(TrueSolution, Vec<usize>)> {
    let key = |time: &PiMultiple| (time.factor.clone(), time.times_pi);
    let times = Vec::from_iter(BTreeSet::from_iter(frames.iter().map(|frame| key(&frame.time))));
    let places = frames.iter().map(|frame| times.partition_point(|other| *other < key(&frame.time))).collect();
    let times = Times::listed(times.into_iter().map(|(factor, times_pi)| PiMultiple { factor, times_pi }).collect())?;
    Ok((Exact { problem: problem.clone(), digits, times: Some(times) }.run()?, places))
}

/// Takes the errors of some frames against one true solution. Each keeps the better of its errors.
fn measure(frames: &mut [&mut Frame], (truth, places): &(TrueSolution, Vec<usize>), digits: usize) -> Result<()> {
    let jobs = Vec::from_iter(frames.iter().map(|frame| &frame.samples).zip(places));
    let found = parallel::each(&jobs, |(samples, time)| samples.errors(truth, **time, digits));
    for (frame, errors) in frames.iter_mut().zip(found) {
        for (known, error) in frame.errors.iter_mut().zip(errors?) {
            let digits = |value: &Value| value.number().map(|number| number.digits());
            if matches!(error, Value::Floor(_)) || digits(&error) >= digits(known) {
                *known = error;
            }
        }
    }
    Ok(())
}

/// Measures every frame. An earlier time has a smaller error and costs less, so each further pass is for the latest time that
/// falls short. Returns the note on a true solution that could be refined no further.
fn refine(problem: &Problem, frames: &mut [Frame], mut truth: TrueSolution, digits: usize) -> Result<Option<String>> {
    let most = (frames.iter().map(|frame| frame.samples.digits).max().unwrap_or(0) + digits + 1).min(limits::DIGITS);
    let mut note = None;
    let mut is_stuck = false;
    loop {
        if truth.digits < truth.settings.digits || truth.digits >= most {
            let cause = truth.limit.map_or(String::new(), |cause| format!(": {cause}"));
            let radius = readable(&truth.found.radius(), 2);
            note = note.or(Some(format!(
                "The true solution is known to within {radius}, which leaves some errors fewer digits{cause}."
            )));
            // The data itself takes no steps, so it may have more digits.
            if std::mem::replace(&mut is_stuck, true) || truth.settings.problem.time.is_zero() || truth.digits >= most {
                break;
            }
        }
        let mut short = Vec::from_iter(
            frames.iter_mut().filter(|frame| frame.is_short(digits) && (!is_stuck || frame.time.factor.is_zero())),
        );
        let Some(latest) = short.iter().max_by(|a, b| a.time.value(64).total_cmp(&b.time.value(64))) else { break };
        let wanted =
            if latest.time.factor.is_zero() { most } else { (truth.digits + latest.lacking(&truth, digits)).min(most) };
        let Ok(finer) = truth_at(problem, &short, wanted) else {
            note = note
                .or(Some("A finer true solution would pass the limits, which leaves some errors fewer digits.".into()));
            break;
        };
        measure(&mut short, &finer, digits)?;
        truth = finer.0;
    }
    Ok(note.filter(|_| frames.iter().any(|frame| frame.is_short(digits))))
}

/// `l2` and `linf` of each file. The likely cause is sought for the `finest` file, or else for that with the least spacing.
pub(super) fn measured(
    files: &[SolutionFile],
    digits: usize,
    finest: Option<usize>,
    notes: &mut Vec<String>,
) -> Result<Vec<Measured>> {
    let mut frames = Vec::new();
    for (place, file) in files.iter().enumerate() {
        let FileTimes { times, rounding, note } = FileTimes::of(file);
        notes.extend(note);
        for (numbers, time) in file.frames.numbers.iter().zip(times) {
            let mut samples = Samples::new(numbers, &file.problem, notes).map_err(|error| error.at(&file.name))?;
            samples.rounding_of_time =
                if time.factor.is_zero() { crate::scalar::estimate(0) } else { rounding.clone() };
            frames.push(Frame { file: place, time, samples, errors: [Value::Unconfirmed, Value::Unconfirmed] });
        }
    }
    let problem = &files[0].problem;
    let mut all = Vec::from_iter(&mut frames);
    let first = truth_at(problem, &all, FIRST_DIGITS)?;
    measure(&mut all, &first, digits)?;
    let (truth, places) = first;
    notes.extend(truth.found.notes.clone());
    let last_frames =
        || (0..frames.len()).filter(|&at| frames.get(at + 1).is_none_or(|next| next.file != frames[at].file));
    let by_spacing = || last_frames().min_by(|&a, &b| frames[a].samples.spacing.total_cmp(&frames[b].samples.spacing));
    let judged = finest.and_then(|file| last_frames().nth(file)).or_else(by_spacing).unwrap_or(0);
    let cause = cause::likely(&files[frames[judged].file].name, &frames[judged].samples, &truth, places[judged])?;
    notes.extend(refine(problem, &mut frames, truth, digits)?.into_iter().chain(cause));
    let of_file = |own: &[Frame]| {
        let last = &own[own.len() - 1];
        let frame = |frame: &Frame| MeasuredFrame {
            time: frame.time.clone(),
            errors: frame.errors.to_vec(),
            mass: frame.samples.mass.clone(),
        };
        Measured {
            name: files[last.file].name.clone(),
            degree: None,
            cells: last.samples.intervals,
            spacing: last.samples.spacing.clone(),
            frames: own.iter().map(frame).collect(),
        }
    };
    Ok(frames.chunk_by(|a, b| a.file == b.file).map(of_file).collect())
}
