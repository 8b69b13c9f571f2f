//! One run from 0 to T.

use num_complex::Complex;
use rug::Float;

use super::cells::force::SchemeForce;
use super::cells::samples::Samples;
use super::course::{Course, Sketch};
use super::defect::reference::{LazyCorrections, Reference};
use super::defect::residual::Residual;
use super::defect::ripple::RippleSpectrum;
use super::defect::steps::{Defect, Sources};
use super::direct::step_directly;
use super::float_type::in_type;
use super::resolution::{Resolution, Route, reference_kind};
use super::true_solution::collocation::Jet;
use super::true_solution::envelope::Envelope;
use super::true_solution::model::Model;
use crate::algebra::products::Matrix;
use crate::error::{Error, Result, bail};
use crate::parallel;
use crate::problem::Initial;
use crate::scalar::{Real, Scoped, converted, estimate, with_bits};
use crate::scheme::case::Case;
use crate::scheme::solution::Coefficients;
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// u and u_h at one frame.
pub(crate) struct Stepped {
    pub snapshot: Snapshot,
    pub exact: TrueSolution<Scoped>,
    pub solution: Coefficients<Scoped>,
    pub trace: Trace,
}

/// Hears of each frame in turn.
type EachFrame<'a> = &'a mut dyn FnMut(Stepped) -> Result<()>;

/// What a run tells of its own errors until a frame. Only that of the last has the stops.
pub(crate) struct Trace {
    /// The resolution with the waves that u has needed, and the work that it has taken.
    pub resolution: Resolution,
    /// ζ, if that was stepped; and a function as large as the error that its steps have made in the stiff modes.
    pub defect: Option<[Coefficients<Scoped>; 2]>,
    pub ripple_spectrum: RippleSpectrum,
    /// The size of the function that was stepped, which is ζ or u_h itself; and that function at each stop.
    pub stepped_size: Float,
    pub stepped_at_stops: Vec<Coefficients<f64>>,
    /// The sizes that the waves of u have had, and their amplitudes now.
    pub envelope: Envelope,
    pub amplitudes: Vec<Complex<Scoped>>,
    /// u at each stop, for each time that it was followed.
    pub u_at_stops: Vec<Vec<Sketch>>,
}

impl Trace {
    /// What u alone tells on its way.
    fn so_far<T>(resolution: &Resolution, course: &Course<T>) -> Self {
        let series = &course.series;
        let work_of_u = resolution.whole.map_or(0.0, |_| series.record().work);
        Self {
            resolution: Resolution { work_of_u, ..resolution.clone() },
            defect: None,
            ripple_spectrum: RippleSpectrum::default(),
            stepped_size: estimate(series.record().envelope.peak),
            stepped_at_stops: Vec::new(),
            envelope: series.record().envelope.clone(),
            amplitudes: series.amplitudes(),
            u_at_stops: Vec::new(),
        }
    }

    /// The same at T. The last of the courses is the one that gives u(T).
    fn of_u<T>(resolution: &Resolution, courses: Vec<Course<T>>) -> Self {
        let trace = Self::so_far(resolution, courses.last().expect("u has been followed"));
        Self { u_at_stops: courses.into_iter().map(|course| course.sketches).collect(), ..trace }
    }
}

pub(crate) fn run(case: &Case, model: &Model, resolution: &Resolution, each: EachFrame) -> Result<()> {
    match resolution.route {
        Route::Defect => in_type!(resolution.cell_type, by_defect(case, model, resolution, each)),
        _ => in_type!(resolution.cell_type, by_itself(case, model, resolution, each)),
    }
}

fn true_solution(case: &Case, snapshot: &Snapshot) -> TrueSolution<Scoped> {
    TrueSolution::new(case, snapshot, &estimate(0))
}

/// u(T) itself if the resolution asks for it, and the resolution with the waves that it has needed.
fn whole_of_u<T: Real>(case: &Case, model: &Model, resolution: &Resolution) -> Result<(Option<Course<T>>, Resolution)> {
    let Some(course) = Course::to_the_end(model, resolution)? else { return Ok((None, resolution.clone())) };
    let fitted = resolution.fitted(case, model, &course.series.record().envelope);
    fitted.check(case, model).and(Ok((Some(course), fitted)))
}

fn by_defect<T: Real>(case: &Case, model: &Model, resolution: &Resolution, each: EachFrame) -> Result<()> {
    let (whole, resolution) = whole_of_u(case, model, resolution)?;
    let mut force = SchemeForce::<T>::new(case, model, &resolution)?;
    let axes = LazyCorrections::new();
    let corrections = axes.get(model, &force.samples, &resolution)?;
    let residual = Residual::new(case, model, &force.samples, corrections, &resolution)?;
    let mut reference = Reference::new(case, model, &resolution)?;
    let initial = case.problem.initial;
    let mut start = force.samples.zeros();
    if initial != reference_kind(case) && initial != Initial::Adapted {
        let u = true_solution(case, &reference.snapshot(&force.samples, &axes, &[initial])?);
        start = force.samples.joined(u.project(reference_kind(case))?.minus(&u.project(initial)?.expanded()));
    }
    let step = case.problem.end_time().value(resolution.bits) / resolution.all_steps();
    let mut defect = Defect::new(force.coordinates(start), &force.rates, &step);
    let samples = Samples::new(case, model, resolution.rings(case, model));
    let mut stepped_at_stops = Vec::new();
    for frame in 1..=resolution.frames {
        stepped_at_stops.extend(step_defect(
            &mut defect,
            &mut force,
            &mut reference,
            &residual,
            &samples,
            &resolution,
            frame,
        )?);
        if frame < resolution.frames {
            let snapshot = reference.snapshot(&force.samples, &axes, &[reference_kind(case)])?;
            each(with_defect(case, &force, &defect, snapshot, Trace::so_far(&resolution, &reference.course))?)?;
        }
    }
    let mut courses = Vec::from_iter(whole.map(|whole| std::mem::replace(&mut reference.course, whole)));
    let snapshot = reference.snapshot(&force.samples, &axes, &[reference_kind(case)])?;
    courses.push(reference.course);
    each(with_defect(case, &force, &defect, snapshot, Trace { stepped_at_stops, ..Trace::of_u(&resolution, courses) })?)
}

/// u_h = u_I − ζ, given u and what it tells.
fn with_defect<T: Real>(
    case: &Case,
    force: &SchemeForce<T>,
    defect: &Defect<T>,
    snapshot: Snapshot,
    trace: Trace,
) -> Result<Stepped> {
    let stepped_size = defect.coordinates.iter().fold(T::zero(), |sum, c| sum + c.norm_sqr()).to_float().sqrt();
    if !stepped_size.is_finite() {
        bail!(Numerical, "the time steps overflow");
    }
    let on_rings = |coordinates: &[Complex<T>]| force.samples.coefficients::<Scoped>(&force.function(coordinates));
    let zeta = on_rings(&defect.coordinates);
    let exact = true_solution(case, &snapshot);
    let solution = exact.project(reference_kind(case))?.minus(&zeta);
    let trace = Trace {
        defect: Some([zeta, on_rings(&defect.ripple_error())]),
        ripple_spectrum: defect.ripple_spectrum(),
        stepped_size: estimate(stepped_size),
        ..trace
    };
    Ok(Stepped { snapshot, exact, solution, trace })
}

/// The time, with u_I and its residual.
type ResidualAtATime<T> = (T, (Matrix<T>, Matrix<T>));

/// Takes ζ and u from the frame before to this one, and returns ζ at each stop. While ζ takes one step, another core can
/// find the residuals of the next, with `samples` of its own.
fn step_defect<T: Real>(
    defect: &mut Defect<T>,
    force: &mut SchemeForce<T>,
    reference: &mut Reference<T>,
    residual: &Residual<T>,
    samples: &Samples<T>,
    resolution: &Resolution,
    frame: u64,
) -> Result<Vec<Coefficients<f64>>> {
    let [done, last] = [frame - 1, frame].map(|frames| frames * (resolution.all_parabolas() / resolution.frames));
    let &Resolution { stops, steps, substeps, bits, .. } = resolution;
    let residual_at = |jet: &Jet<T>| Ok((T::from_float(&jet.time), residual.at(samples, jet)?));
    let residuals = |jets: &[Jet<T>]| parallel::each(jets, |jet| with_bits(bits, || residual_at(jet)));
    let sources = |force: &SchemeForce<T>, found: Result<ResidualAtATime<T>>| {
        let (time, (function, residual)) = found?;
        Ok::<_, Error>(Sources { time, residual: force.coordinates(residual), reference: force.at_points(&function) })
    };
    let first = sources(force, residual_at(&reference.jet()))?;
    let mut nodes = [first.clone(), first.clone(), first];
    let mut ahead = residuals(&reference.jets_of(done + 1)?);
    let mut at_stops = Vec::new();
    for parabola in done + 1..=last {
        for (node, found) in nodes[1..].iter_mut().zip(ahead) {
            *node = sources(force, found)?;
        }
        let jets = if parabola < last { reference.jets_of(parabola + 1)? } else { Vec::new() };
        let mut bracket = |at: &Sources<T>, zeta: &mut [_]| force.apply(&at.time, Some(&at.reference), zeta);
        let mut advance = || defect.advance(&mut bracket, &nodes, substeps);
        ((), ahead) = parallel::both(|| with_bits(bits, &mut advance), || residuals(&jets));
        nodes.swap(0, 2);
        if stops > 1 && parabola.is_multiple_of(steps) {
            at_stops.push(force.samples.coefficients(&force.function(&defect.coordinates)));
        }
    }
    Ok(at_stops)
}

/// u at 0, and at T if the resolution asks for u itself. With `is_complete` both have the corrections of every kind.
pub(crate) fn end_states<T: Real>(
    case: &Case,
    model: &Model,
    resolution: &Resolution,
    is_complete: bool,
) -> Result<([Snapshot; 2], Trace)> {
    let (whole, resolution) = whole_of_u(case, model, resolution)?;
    let samples = Samples::<T>::new(case, model, resolution.rings(case, model));
    let axes = LazyCorrections::new();
    let mut reference = Reference::new(case, model, &resolution)?;
    let others: &[Initial] = if is_complete { &Initial::ALL } else { &[] };
    let first = reference.snapshot(&samples, &axes, &[others, &[case.problem.initial]].concat())?;
    let mut last = first.clone();
    if let Some(whole) = whole.filter(|_| !case.problem.time.is_zero()) {
        reference.course = whole;
        last = reference.snapshot(&samples, &axes, others)?;
    }
    let courses = vec![reference.course];
    Ok(([first, last], Trace::of_u(&resolution, courses)))
}

/// u_h(0), computed in the arithmetic `U`.
fn initial_data<U: Real>(case: &Case, u: &Snapshot) -> Result<Coefficients<Scoped>> {
    let start = TrueSolution::<U>::new(case, u, &estimate(0)).project(case.problem.initial)?.expanded();
    let block = |(classes, block): (_, Matrix<U>)| (classes, block.map(|c| converted(&c, 0)));
    Ok(Coefficients::new(case.dimension(), start.blocks.into_iter().map(block)))
}

fn by_itself<T: Real>(case: &Case, model: &Model, resolution: &Resolution, each: EachFrame) -> Result<()> {
    let ([first, snapshot], trace) = end_states::<T>(case, model, resolution, false)?;
    let resolution = &trace.resolution;
    let start = in_type!(resolution.cell_type.wider(), initial_data(case, &first))?;
    // The way to T has shown which waves u needs. For the earlier frames it is followed once more, with those.
    let again = |whole: u32| {
        let samples = Samples::<T>::new(case, model, resolution.rings(case, model));
        Reference::<T>::to_accuracy(case, model, resolution, whole).map(|reference| (reference, samples))
    };
    let mut again = resolution.whole.filter(|_| resolution.frames > 1).map(again).transpose()?;
    let axes = LazyCorrections::new();
    let mut on_the_way = |frame: u64, solution: Coefficients<Scoped>| {
        let (reference, samples) = again.as_mut().expect("direct steps need u itself");
        reference.course.advance(frame, resolution.frames)?;
        let snapshot = reference.snapshot(samples, &axes, &[])?;
        let trace = Trace { envelope: trace.envelope.clone(), ..Trace::so_far(resolution, &reference.course) };
        each(Stepped { exact: true_solution(case, &snapshot), snapshot, solution, trace })
    };
    let (solution, stepped_at_stops) = step_directly::<T, _>(case, model, resolution, start, &mut on_the_way)?;
    drop(again);
    each(Stepped {
        exact: true_solution(case, &snapshot),
        snapshot,
        solution,
        trace: Trace { stepped_at_stops, ..trace },
    })
}
