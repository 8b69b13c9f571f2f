//! One run from 0 to T.

use num_complex::Complex;
use rug::Float;

use super::defect::{Defect, Drive};
use super::direct::{Steps, step_directly};
use super::force::Force;
use super::model::{Model, Resolution, in_width};
use super::residual::{Anchor, Residual};
use super::samples::{Function, Samples};
use super::series::{ExactSolution, exact_solution};

use super::survey::Envelope;
use super::tables::anchor;
use crate::error::Result;
use crate::evolve::Schedule;

use crate::scalar::{Real, Scoped, cast, estimate};
use crate::scheme::smooth::Corrections;
use crate::scheme::solution::Coefficients;
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// u(T) and u_h(T).
pub(crate) struct Stepped {
    pub snapshot: Snapshot,
    pub exact: TrueSolution<Scoped>,
    pub solution: Coefficients<Scoped>,
    /// A function as large as the error that the steps have made in the stiff modes, if there is one.
    pub ripple_error: Option<Coefficients<Scoped>>,
    /// The size of the function that was stepped: ζ, or u_h itself.
    pub stepped_size: Float,
    /// The sizes that the waves of u have had, and their amplitudes at T.
    pub envelope: Envelope,
    pub amplitudes: Vec<Complex<Scoped>>,
}

/// u and u_I, followed in time.
struct Reference<'a, T> {
    model: &'a Model,
    solution: Box<dyn ExactSolution<T>>,
    residual: Residual<T>,
    envelope: Envelope,
}

impl<'a, T: Real> Reference<'a, T> {
    fn new(model: &'a Model, resolution: &Resolution, samples: &Samples<T>) -> Result<Self> {
        let solution = exact_solution(model, resolution, 2 * resolution.steps, 2);
        Ok(Self {
            model,
            solution,
            residual: Residual::new(model, resolution, samples)?,
            envelope: Envelope::new(resolution.waves),
        })
    }

    fn watch(&mut self) {
        let amplitudes = self.solution.jet(0).u.into_iter().flatten();
        self.envelope.include(amplitudes.map(|a| Complex::new(cast(&a.re), cast(&a.im))));
    }

    fn anchor(&mut self, samples: &mut Samples<T>) -> Result<Anchor<T>> {
        self.watch();
        self.residual.anchor(samples, &self.solution.jet(self.residual.correction_count + 1))
    }

    fn snapshot(&mut self, samples: &mut Samples<T>) -> Result<Snapshot> {
        self.watch();
        let jet = self.solution.jet(self.residual.correction_count + 1);
        let own = self.residual.anchor(samples, &jet)?.corrections;
        let papers = self.residual.papers_corrections(samples, &jet)?;
        let corrections = Corrections { own, papers }.map(|w| samples.coefficients(w));
        let wave = |(number, amplitude): (i64, Complex<Scoped>)| {
            let [re, im] = [amplitude.re, amplitude.im].map(|part| part.to_float().to_rational());
            Some(([number, 0], Complex::new(re?, im?)))
        };
        let amplitudes = self.solution.amplitudes();
        let waves: Option<_> = self.model.lattice.numbers(amplitudes.len()).zip(amplitudes).map(wave).collect();
        let waves =
            waves.ok_or_else(|| crate::error::Error::Numerical("the steps of the exact solution overflow".into()))?;
        Ok(Snapshot { waves, corrections: Some(corrections) })
    }

    fn drive(&mut self, force: &mut Force<T>) -> Result<Drive<T>> {
        let Anchor { function, residual, .. } = self.anchor(&mut force.samples)?;
        Ok(Drive { residual: force.eigenmodes.coordinates(&residual), anchor: force.at_points(&function) })
    }

    /// Steps u from 0 to T at the order that its absolute accuracy needs.
    fn step_accurately(&mut self, resolution: &Resolution) {
        self.solution = exact_solution(self.model, resolution, resolution.accurate_steps, resolution.levels);
        for _ in 0..resolution.accurate_steps {
            self.solution.advance();
            self.watch();
        }
    }

    fn finish(
        self,
        snapshot: Snapshot,
        solution: impl FnOnce(&TrueSolution<Scoped>) -> Result<Coefficients<Scoped>>,
    ) -> Result<Stepped> {
        let exact = TrueSolution::new(&self.model.case, &snapshot, &estimate(0));
        let (solution, amplitudes) = (solution(&exact)?, self.solution.amplitudes());
        Ok(Stepped {
            snapshot,
            exact,
            solution,
            ripple_error: None,
            stepped_size: estimate(self.envelope.total()),
            envelope: self.envelope,
            amplitudes,
        })
    }
}

/// The run by the defect, or by the steps that the user states.
pub(crate) fn run(model: &Model, resolution: &Resolution, schedule: Option<&Schedule>) -> Result<Stepped> {
    match schedule {
        None if !model.case.problem.time.is_zero() => in_width!(resolution.cell_width, by_defect(model, resolution)),
        _ => in_width!(resolution.cell_width, by_stated_steps(model, resolution, schedule)),
    }
}

fn by_defect<T: Real>(model: &Model, resolution: &Resolution) -> Result<Stepped> {
    let (case, mut force) = (&model.case, Force::<T>::new(model, resolution)?);
    let mut reference = Reference::new(model, resolution, &force.samples)?;
    let mut start = Function::zeros(case.degree + 1, force.samples.columns());
    if case.problem.initial != anchor(case) {
        let u = TrueSolution::<Scoped>::new(case, &reference.snapshot(&mut force.samples)?, &estimate(0));
        start = force.samples.joined(&u.project(anchor(case))?.minus(&u.project(case.problem.initial)?));
    }
    let step = case.problem.end_time().value(resolution.bits) / (resolution.steps * resolution.substeps);
    let mut defect = Defect::new(force.eigenmodes.coordinates(&start), &force.eigenmodes.rates, &step);
    let first = reference.drive(&mut force)?;
    let mut drives = [first.clone(), first.clone(), first];
    for _ in 0..resolution.steps {
        for later in &mut drives[1..] {
            reference.solution.advance();
            *later = reference.drive(&mut force)?;
        }
        defect.advance(&mut force, &drives, resolution.substeps);
        drives.swap(0, 2);
    }
    if resolution.accurate_steps > 0 {
        reference.step_accurately(resolution);
    }

    let exact = reference.snapshot(&mut force.samples)?;
    let parts =
        |coordinates: &[Complex<T>]| force.samples.coefficients::<Scoped>(&force.eigenmodes.function(coordinates));
    let less_defect = |u: &TrueSolution<Scoped>| Ok(u.project(anchor(case))?.minus(&parts(&defect.coordinates)));
    let stepped_size =
        defect.coordinates.iter().fold(estimate(0), |sum, c| sum.hypot(&c.re.to_float()).hypot(&c.im.to_float()));
    Ok(Stepped {
        stepped_size,
        ripple_error: Some(parts(&defect.ripple_error(&force.eigenmodes.rates))),
        ..reference.finish(exact, less_defect)?
    })
}

/// Without a schedule, T is 0.
fn by_stated_steps<T: Real>(model: &Model, resolution: &Resolution, schedule: Option<&Schedule>) -> Result<Stepped> {
    let (case, mut samples) = (&model.case, Samples::<T>::new(model, resolution)?);
    let mut reference = Reference::new(model, resolution, &samples)?;
    let first = reference.snapshot(&mut samples)?;
    let Some(schedule) = schedule else {
        return reference.finish(first, |u| u.project(case.problem.initial));
    };
    let start = TrueSolution::new(case, &first, &estimate(0)).project(case.problem.initial)?;
    reference.step_accurately(resolution);
    let exact = reference.snapshot(&mut samples)?;
    reference.finish(exact, |_| step_directly::<T, _>(model, resolution, &Steps::Stated(schedule.clone()), &start))
}

/// u at 0, and if the resolution steps it accurately, at T. There is no u_h.
pub(super) fn end_states(model: &Model, resolution: &Resolution) -> Result<[Snapshot; 2]> {
    fn both<T: Real>(model: &Model, resolution: &Resolution) -> Result<[Snapshot; 2]> {
        let mut samples = Samples::<T>::new(model, resolution)?;
        let mut reference = Reference::new(model, resolution, &samples)?;
        let first = reference.snapshot(&mut samples)?;
        if resolution.accurate_steps == 0 {
            return Ok([first.clone(), first]);
        }
        reference.step_accurately(resolution);
        Ok([first, reference.snapshot(&mut samples)?])
    }
    in_width!(resolution.cell_width, both(model, resolution))
}
