//! One run from 0 to T.

use num_complex::Complex;
use rug::Float;

use super::cells::force::Force;
use super::cells::samples::Samples;
use super::defect::reference::{LazyCorrections, Reference};
use super::defect::residual::Residual;
use super::defect::ripple::RippleSpectrum;
use super::defect::steps::{Defect, Sources};
use super::direct::step_directly;
use super::float_type::in_type;
use super::resolution::{Resolution, Route, reference_kind};
use super::true_solution::envelope::Envelope;
use super::true_solution::model::Model;
use super::true_solution::series::Jet;

use crate::algebra::products::Matrix;
use crate::error::{Result, bail};
use crate::parallel;
use crate::problem::Initial;
use crate::scalar::{Real, Scoped, converted, estimate, with_bits};
use crate::scheme::case::Case;
use crate::scheme::solution::Coefficients;
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// u(T) and u_h(T).
pub(crate) struct Stepped {
    pub snapshot: Snapshot,
    pub exact: TrueSolution<Scoped>,
    pub solution: Coefficients<Scoped>,
    pub trace: Trace,
}

/// What a run tells of its own errors.
pub(crate) struct Trace {
    /// ζ, if that was stepped; and a function as large as the error that its steps have made in the stiff modes.
    pub defect: Option<[Coefficients<Scoped>; 2]>,
    pub ripple_spectrum: RippleSpectrum,
    /// The size of the function that was stepped: ζ, or u_h itself.
    pub stepped_size: Float,
    /// The sizes that the waves of u have had, and their amplitudes at T.
    pub envelope: Envelope,
    pub amplitudes: Vec<Complex<Scoped>>,
}

pub(crate) fn run(case: &Case, model: &Model, resolution: &Resolution) -> Result<Stepped> {
    match resolution.route {
        Route::Defect => in_type!(resolution.cell_type, by_defect(case, model, resolution)),
        _ => in_type!(resolution.cell_type, by_itself(case, model, resolution)),
    }
}

fn true_solution(case: &Case, snapshot: &Snapshot) -> TrueSolution<Scoped> {
    TrueSolution::new(case, snapshot, &estimate(0))
}

fn by_defect<T: Real>(case: &Case, model: &Model, resolution: &Resolution) -> Result<Stepped> {
    let (mut force, axes, initial) =
        (Force::<T>::new(case, model, resolution)?, LazyCorrections::new(), case.problem.initial);
    let residual =
        Residual::new(case, model, &force.samples, axes.get(model, &force.samples, resolution)?, resolution)?;
    let (mut reference, mut start) = (Reference::new(case, model, resolution), force.samples.zeros());
    if initial != reference_kind(case) {
        let u = true_solution(case, &reference.snapshot(&force.samples, &axes, initial == Initial::Paper)?);
        start = force.samples.joined(u.project(reference_kind(case))?.minus(&u.project(initial)?.expanded()));
    }
    let step = case.problem.end_time().value(resolution.bits) / resolution.all_steps();
    let mut defect = Defect::new(force.coordinates(start), &force.rates, &step);
    step_defect(
        &mut defect,
        &mut force,
        &mut reference,
        &residual,
        Samples::new(case, model, resolution.rings(case, model)),
        resolution,
    )?;
    let stepped_size = defect.coordinates.iter().fold(T::zero(), |sum, c| sum + c.norm_sqr()).to_float().sqrt();
    if !stepped_size.is_finite() {
        bail!(Numerical, "the time steps overflow");
    }
    reference.step_accurately();
    let snapshot = reference.snapshot(&force.samples, &axes, false)?;
    let parts = |coordinates: &[Complex<T>]| force.samples.coefficients::<Scoped>(&force.function(coordinates));
    let ripple_spectrum = defect.ripple_spectrum();
    let (exact, defect) = (true_solution(case, &snapshot), [parts(&defect.coordinates), parts(&defect.ripple_error())]);
    let solution = exact.project(reference_kind(case))?.minus(&defect[0]);
    let trace = Trace {
        defect: Some(defect),
        ripple_spectrum,
        stepped_size: estimate(stepped_size),
        amplitudes: reference.series.amplitudes(),
        envelope: reference.envelope,
    };
    Ok(Stepped { snapshot, exact, solution, trace })
}

/// Takes ζ and u from 0 to T. While ζ takes one step, another core can find the residuals of the next, with `samples` of its own.
fn step_defect<T: Real>(
    defect: &mut Defect<T>,
    force: &mut Force<T>,
    reference: &mut Reference<T>,
    residual: &Residual<T>,
    samples: Samples<T>,
    &Resolution { steps, substeps, bits, .. }: &Resolution,
) -> Result<()> {
    let residuals = |jets: &[Jet<T>]| parallel::each(jets, |jet| with_bits(bits, || residual.at(&samples, jet)));
    let sources = |force: &Force<T>, (function, residual): (Matrix<T>, Matrix<T>)| Sources {
        residual: force.coordinates(residual),
        reference: force.at_points(&function),
    };
    let first = sources(force, residual.at(&samples, &reference.jet())?);
    let mut nodes = [first.clone(), first.clone(), first];
    let mut ahead = residuals(&reference.next_two_jets());
    for step in 1..=steps {
        for (node, found) in nodes[1..].iter_mut().zip(ahead) {
            *node = sources(force, found?);
        }
        let jets = if step < steps { reference.next_two_jets().into() } else { Vec::new() };
        let advance = || defect.advance(&mut |reference, zeta| force.apply(Some(reference), zeta), &nodes, substeps);
        ((), ahead) = parallel::both(|| with_bits(bits, advance), || residuals(&jets));
        nodes.swap(0, 2);
    }
    Ok(())
}

/// u at 0, and at T if the resolution steps it accurately. With `is_complete` both have the paper's corrections too.
pub(crate) fn end_states<T: Real>(
    case: &Case,
    model: &Model,
    resolution: &Resolution,
    is_complete: bool,
) -> Result<([Snapshot; 2], Trace)> {
    let (samples, axes) = (Samples::<T>::new(case, model, resolution.rings(case, model)), LazyCorrections::new());
    let mut reference = Reference::new(case, model, resolution);
    let first = reference.snapshot(&samples, &axes, is_complete || case.problem.initial == Initial::Paper)?;
    reference.step_accurately();
    let last = if resolution.accurate_steps == 0 {
        first.clone()
    } else {
        reference.snapshot(&samples, &axes, is_complete)?
    };
    let (stepped_size, amplitudes) = (estimate(reference.envelope.peak), reference.series.amplitudes());
    let ripple_spectrum = RippleSpectrum::default();
    Ok(([first, last], Trace { defect: None, ripple_spectrum, stepped_size, amplitudes, envelope: reference.envelope }))
}

/// u_h(0), computed in the arithmetic `U`.
fn initial_data<U: Real>(case: &Case, u: &Snapshot) -> Result<Coefficients<Scoped>> {
    let start = TrueSolution::<U>::new(case, u, &estimate(0)).project(case.problem.initial)?.expanded();
    let block = |(classes, block): (_, Matrix<U>)| (classes, block.map(|c| converted(&c, 0)));
    Ok(Coefficients::new(case.dimension(), start.blocks.into_iter().map(block)))
}

fn by_itself<T: Real>(case: &Case, model: &Model, resolution: &Resolution) -> Result<Stepped> {
    let ([first, snapshot], trace) = end_states::<T>(case, model, resolution, false)?;
    let start = in_type!(resolution.cell_type.wider(), initial_data(case, &first))?;
    let solution = step_directly::<T, _>(case, model, resolution, start)?;
    Ok(Stepped { exact: true_solution(case, &snapshot), snapshot, solution, trace })
}
