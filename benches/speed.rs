//! Criterion benchmarks. `docs/performance.md` says how to compare a change with a baseline.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use uwdg::identities::Identities;
use uwdg::num_complex::Complex;
use uwdg::{Flux, Initial, Integrator, Measure, Mesh, Mp, Problem, Real, Solver, Study, Waves};

/// The degrees and the numbers of cells on a perturbed mesh, where every cell is computed.
const SIZES: [(usize, u64); 4] = [(2, 40), (4, 40), (4, 160), (8, 40)];

fn perturbed(flux: Flux) -> Problem {
    let mut problem = Problem::default();
    (problem.flux, problem.mesh) = (flux, Mesh::perturbed(1));
    problem
}

fn id<T: Real>(what: &str, degree: usize, cells: u64) -> BenchmarkId {
    BenchmarkId::new(what, format!("{} bits, k={degree}, N={cells}", T::bits()))
}

/// The mesh, the operator's coefficients and the series of the wave.
fn assembly<T: Real>(c: &mut Criterion) {
    let (mut group, problem) = (c.benchmark_group("assembly"), perturbed(Flux::alternating()));
    for (k, n) in SIZES {
        group.bench_function(id::<T>("perturbed", k, n), |b| b.iter(|| Solver::<T>::new(black_box(&problem), k, n)));
    }
}

fn projections<T: Real>(c: &mut Criterion) {
    let mut group = c.benchmark_group("projections");
    let kinds = [
        ("l2", Flux::alternating(), Initial::L2),
        ("dagger", Flux::central(), Initial::Dagger),
        ("corrected, local", Flux::alternating(), Initial::Corrected),
        ("corrected, global", Flux::central(), Initial::Corrected),
    ];
    for (name, flux, kind) in kinds {
        let problem = perturbed(flux);
        for (k, n) in SIZES {
            // A solver keeps its projections, so each one is used once.
            let fresh = || Solver::<T>::new(&problem, k, n).unwrap();
            let project = |solver: &mut Solver<T>| solver.project(kind).unwrap().coefficients(0);
            group.bench_function(id::<T>(name, k, n), |b| {
                b.iter_batched_ref(fresh, project, criterion::BatchSize::LargeInput)
            });
        }
    }
}

fn operator<T: Real>(c: &mut Criterion) {
    let mut group = c.benchmark_group("operator");
    for (k, n) in SIZES {
        let solver = Solver::<T>::new(&perturbed(Flux::alternating()), k, n).unwrap();
        let u = solver.project(Initial::L2).unwrap();
        group.bench_function(id::<T>("apply", k, n), |b| b.iter(|| black_box(&u).second_derivative()));
    }
}

/// Exact evolution to T = 1, against 100 of the paper's RK4 steps.
fn evolution<T: Real>(c: &mut Criterion) {
    let mut group = c.benchmark_group("evolution");
    for (k, n) in [(2, 20), (4, 20), (4, 40)] {
        let exact = Solver::<T>::new(&perturbed(Flux::alternating()), k, n).unwrap();
        group.bench_function(id::<T>("exact", k, n), |b| b.iter(|| exact.solve().unwrap()));
    }
    for (k, n) in [(4, 40), (4, 160)] {
        let mut problem = perturbed(Flux::alternating());
        // A step that is far inside the limit of stability needs no eigenvalue to show it.
        let step = 1e-5 * (std::f64::consts::TAU / n as f64).powf(2.5);
        (problem.time, problem.integrator) =
            ((99.5 * step).try_into().unwrap(), Integrator::Rk4(Some((1, 100_000).into())));
        let stepper = Solver::<T>::new(&problem, k, n).unwrap();
        group.bench_function(id::<T>("100 RK4 steps", k, n), |b| b.iter(|| stepper.solve().unwrap()));
    }
}

fn siac<T: Real>(c: &mut Criterion) {
    let mut group = c.benchmark_group("siac");
    for (k, n) in [(2, 160), (4, 160), (4, 160_000), (8, 160)] {
        let solver = Solver::<T>::new(&Problem::default(), k, n).unwrap();
        let u = solver.project(Initial::L2).unwrap();
        group.bench_function(id::<T>("post", k, n), |b| b.iter(|| black_box(&u).error(Measure::Post)));
    }
}

fn identities(c: &mut Criterion) {
    c.benchmark_group("identities").bench_function("all", |b| b.iter(Identities::run));
}

/// All measures with confirmed digits.
fn study(c: &mut Criterion) {
    let mut group = c.benchmark_group("study");
    group.bench_function("default", |b| b.iter(|| Study::default().run().unwrap()));
    let mut row = |name: String, problem: &Problem, degree, cells, digits| {
        let mut study = Study::default();
        (study.problem, study.degrees, study.cells, study.digits) =
            (problem.clone(), vec![degree], vec![cells], digits);
        let name = format!("{name}, k={degree}, N={cells}, {digits} digits");
        group.bench_function(name, |b| b.iter(|| study.run().unwrap()));
    };
    for (k, n, digits) in [(4, 1_000, 3), (4, 1_000_000, 3), (4, 1_000_000_000, 3), (4, 1_000, 50), (16, 1_000, 3)] {
        row("uniform".into(), &Problem::default(), k, n, digits);
    }
    for (k, n, digits) in [(4, 160, 3), (4, 160, 20), (2, 640, 3)] {
        row("perturbed".into(), &perturbed(Flux::alternating()), k, n, digits);
    }
    for count in [50, 100, 200] {
        let mut problem = Problem::default();
        problem.waves = Waves::new((1..=count).map(|n| (n, Complex::new((1, n).into(), 0.into())))).unwrap();
        row(format!("{count} waves"), &problem, 4, 1_000, 3);
    }
}

fn parts<T: Real>(c: &mut Criterion) {
    [assembly::<T>, projections::<T>, operator::<T>, evolution::<T>, siac::<T>].iter().for_each(|group| group(c));
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = parts::<f64>, parts::<Mp<128>>, parts::<Mp<512>>, identities, study
}
criterion_main!(benches);
