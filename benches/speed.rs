//! Criterion benchmarks. `docs/performance.md` says how to compare a change with a baseline.

use std::hint::black_box;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, BenchmarkId, Criterion, criterion_group, criterion_main};
use uwdg::check::{Check, SolutionFile};
use uwdg::identities::Identities;
use uwdg::num_complex::Complex;
use uwdg::rhs::Rhs;
use uwdg::{
    Exact, Flux, Initial, Inspection, Integrator, Measure, Mesh, Mp, Points, Problem, Real, Solve, Solver, Study,
    Times, Waves,
};

/// The degrees and the numbers of cells on a perturbed mesh, where every cell is computed.
const SIZES: [(usize, u64); 4] = [(2, 40), (4, 40), (4, 160), (8, 40)];

fn perturbed(flux: Flux) -> Problem {
    let mut problem = Problem::default();
    problem.flux = flux;
    problem.mesh = Mesh::perturbed(1);
    problem
}

fn id<T: Real>(what: &str, degree: usize, cells: u64) -> BenchmarkId {
    BenchmarkId::new(what, format!("{} bits, k={degree}, N={cells}", T::bits()))
}

/// The mesh, the operator's coefficients and the series of the wave.
fn assembly<T: Real>(c: &mut Criterion) {
    let mut group = c.benchmark_group("assembly");
    let problem = perturbed(Flux::alternating());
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
        problem.time = (99.5 * step).try_into().unwrap();
        problem.integrator = Integrator::Rk4(Some((1, 100_000).into()));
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

/// The default problem with these settings, each a name and a value.
fn problem(settings: &[(&str, &str)]) -> Problem {
    let mut problem = Problem::default();
    settings.iter().for_each(|(name, value)| problem.set(name, value).unwrap());
    problem
}

/// One row of a study, with all thirteen measures.
fn row(problem: Problem, degree: usize, cells: u64) -> Study {
    let mut study = Study::default();
    study.problem = problem;
    study.degrees = vec![degree];
    study.cells = vec![cells];
    study
}

fn run_study(group: &mut BenchmarkGroup<WallTime>, name: &str, study: &Study) {
    let name = format!("{name}, k={}, N={}, {} digits", study.degrees[0], study.cells[0], study.digits);
    group.bench_function(name, |b| b.iter(|| study.run().unwrap()));
}

/// Confirmed digits.
fn study(c: &mut Criterion) {
    let mut group = c.benchmark_group("study");
    group.bench_function("default", |b| b.iter(|| Study::default().run().unwrap()));
    let uniform = [(4, 1_000, 3), (4, 1_000_000, 3), (4, 1_000_000_000, 3), (4, 1_000, 50), (16, 1_000, 3)];
    for (mesh, rows) in [("uniform", &uniform[..]), ("perturbed", &[(4, 160, 3), (4, 160, 20), (2, 640, 3)])] {
        for &(k, n, digits) in rows {
            let mut study = row(problem(&[("mesh", mesh)]), k, n);
            study.digits = digits;
            run_study(&mut group, mesh, &study);
        }
    }
    run_study(&mut group, "perturbed, ldg", &row(perturbed(Flux::ldg()), 4, 160));
    for count in [50, 100, 200] {
        let mut problem = Problem::default();
        problem.waves = Waves::new((1..=count).map(|n| (n, Complex::new((1, n).into(), 0.into())))).unwrap();
        run_study(&mut group, &format!("{count} waves"), &row(problem, 4, 1_000));
    }
}

/// A packet of 201 waves on a perturbed mesh, and a formula from its text.
fn data(c: &mut Criterion) {
    let mut group = c.benchmark_group("data");
    let mut packet = perturbed(Flux::alternating());
    let amplitude = |n: i64| Complex::new((-(n as f64 / 20.0).powi(2)).exp().try_into().unwrap(), 0.into());
    packet.waves = Waves::new((-100..=100).map(|n| (n, amplitude(n)))).unwrap();
    for (k, n) in [(4, 160), (2, 640)] {
        run_study(&mut group, "201 waves, perturbed", &row(packet.clone(), k, n));
    }
    // A formula keeps its series, so each run parses a new one.
    let formula = || problem(&[("data", "exp(sin(x))")]);
    group.bench_function("exp(sin(x)), default", |b| b.iter(|| default_table(&[("data", "exp(sin(x))")])));
    group.bench_function("exp(sin(x)), k=4, N=1e9", |b| b.iter(|| row(formula(), 4, 1_000_000_000).run().unwrap()));
}

/// The rows of `study` again, in balls.
fn certify(c: &mut Criterion) {
    let mut group = c.benchmark_group("certify");
    for (mesh, cells) in [("uniform", 1_000), ("uniform", 1_000_000_000), ("perturbed", 160)] {
        let mut study = row(problem(&[("mesh", mesh)]), 4, cells);
        study.certify = true;
        run_study(&mut group, mesh, &study);
    }
}

fn inspect(c: &mut Criterion) {
    let mut group = c.benchmark_group("inspect");
    for (mesh, initial) in [("uniform", "corrected"), ("pattern:1,2,3", "corrected"), ("pattern:1,2,3", "l2")] {
        let problem = problem(&[("mesh", mesh), ("initial", initial)]);
        group.bench_function(format!("k=8, {mesh}, {initial}"), |b| {
            b.iter(|| Inspection::of(&problem, 8, None).unwrap())
        });
    }
}

/// From the text of the files, which state no settings, to their verdicts.
fn check(c: &mut Criterion) {
    let mut group = c.benchmark_group("check");
    for (name, flaws, degree, cells) in [
        ("correct", &[][..], 2, &[10_000][..]),
        ("initial", &[("initial", "l2")], 4, &[40, 80, 160]),
        ("initial and integrator", &[("initial", "gauss"), ("integrator", "cn:dt=1/1000")], 4, &[40, 80, 160]),
        ("fitted flux", &[("flux", "3/10,2/5,2/5")], 4, &[40, 80, 160]),
    ] {
        let text = |&n: &u64| Solve::new(problem(flaws), degree, n).run().unwrap().to_string();
        let texts: Vec<String> = cells.iter().map(text).collect();
        let read = |text: &String| SolutionFile::read(name, &text.as_bytes()[text.find("cell,").unwrap()..]).unwrap();
        group.bench_function(format!("{name}, k={degree}, N={cells:?}"), |b| {
            b.iter(|| Check::default().run(&texts.iter().map(read).collect::<Vec<_>>()).unwrap())
        });
    }
}

/// A row of `l2`, `proj`, `flux` and `cell_avg`, from the text of its settings.
fn four_errors(settings: &[(&str, &str)], degree: usize, cells: &[u64]) {
    let mut study = row(problem(settings), degree, 0);
    study.cells = cells.to_vec();
    study.measures = Some(vec![Measure::L2, Measure::Proj, Measure::Flux, Measure::CellAvg]);
    black_box(study.run().unwrap());
}

/// Potentials and nonlinear terms. The baseline steps u_h itself, by RK4 at a step near the stable one.
fn equation(c: &mut Criterion) {
    let mut group = c.benchmark_group("equation");
    let example = [("potential", "cos(x)"), ("cubic", "1"), ("data", "exp(i*x)+cos(2*x)/2"), ("time", "1/4")];
    for (name, setting, degree, cells) in [
        ("uniform", ("mesh", "uniform"), 3, 40),
        ("uniform", ("mesh", "uniform"), 3, 160),
        ("uniform", ("mesh", "uniform"), 3, 1_000_000),
        ("perturbed", ("mesh", "perturbed"), 4, 160),
        ("baseline", ("integrator", "rk4:dt=0.01*h^2"), 3, 40),
    ] {
        let settings = [&example[..], &[setting]].concat();
        group.bench_function(format!("{name}, k={degree}, N={cells}"), |b| {
            b.iter(|| four_errors(&settings, degree, &[cells]))
        });
    }
    let soliton = [("cubic", "2"), ("data", "sech(x)*exp(i*x)"), ("domain", "-25,25")];
    group.bench_function("soliton", |b| b.iter(|| four_errors(&soliton, 3, &[100, 200, 400, 800])));
    group.bench_function("cubic, default", |b| b.iter(|| default_table(&[("cubic", "1")])));
}

/// Three digits of `l2` on the coarse meshes that are usual in the field.
fn usual(c: &mut Criterion) {
    let mut group = c.benchmark_group("usual");
    let two_solitons = "sech(x+6)*exp(i*x)+sech(x-6)*exp(-i*x)";
    for (name, settings, degree, cells) in [
        ("bound state", &[("data", "3*sech(x)"), ("domain", "-25,25")][..], 2, 400),
        ("two solitons", &[("data", two_solitons), ("domain", "-35,35"), ("time", "5")], 2, 250),
        (
            "trap",
            &[("data", "exp(-(x-1)^2/2)"), ("potential", "x^2"), ("cubic", "-1"), ("domain", "-12,12"), ("time", "2")],
            2,
            300,
        ),
        ("ldg", &[("data", "sech(x)*exp(i*x)"), ("domain", "-25,25"), ("flux", "ldg")], 3, 200),
    ] {
        let run = || {
            let mut study = row(problem(&[&[("cubic", "2"), ("initial", "l2")], settings].concat()), degree, cells);
            study.measures = Some(vec![Measure::L2]);
            study.run().unwrap()
        };
        group.bench_function(name, |b| b.iter(run));
    }
}

const TRAP: [(&str, &str); 5] = [
    ("data", "exp(-((x-1)^2+y^2)/2)"),
    ("potential", "x^2+2*y^2"),
    ("cubic", "-1"),
    ("domain", "-9,9"),
    ("time", "1/4"),
];

fn plane_equation(c: &mut Criterion) {
    let mut group = c.benchmark_group("plane equation");
    let example = [("potential", "cos(x)*sin(y)"), ("cubic", "1"), ("data", "exp(i*x)+cos(x+y)/2"), ("time", "1/4")];
    for (name, integrator, cells) in
        [("example", "exact", 16), ("example", "exact", 1_000_000), ("baseline", "rk4:dt=0.005*h^2", 16)]
    {
        let settings = [&example[..], &[("integrator", integrator)]].concat();
        group.bench_function(format!("{name}, k=3, N={cells}"), |b| b.iter(|| four_errors(&settings, 3, &[cells])));
    }
    let wave = [("data", "exp(i*(x+y))"), ("cubic", "1"), ("quintic", "1")];
    group.bench_function("plane wave, default", |b| {
        b.iter(|| [2, 3, 4].map(|k| four_errors(&wave, k, &Study::default().cells)))
    });
    group.bench_function("trap, k=2, N=18", |b| b.iter(|| four_errors(&TRAP, 2, &[18])));
}

fn walls(c: &mut Criterion) {
    let mut group = c.benchmark_group("walls");
    for cubic in ["0", "1"] {
        let settings = [("data", "sin(x)+i*sin(2*x)/2"), ("domain", "0,pi"), ("ends", "dirichlet"), ("cubic", cubic)];
        group.bench_function(format!("cubic {cubic}, k=3"), |b| {
            b.iter(|| four_errors(&settings, 3, &Study::default().cells))
        });
    }
}

/// The true solution at 256 points in all, from its flags.
fn true_solution(flags: &str, digits: usize, frames: Option<usize>) {
    let words = Vec::from_iter(flags.split_whitespace());
    let mut exact = Exact::new(problem(&Vec::from_iter(words.chunks(2).map(|pair| (&pair[0][2..], pair[1])))));
    exact.digits = digits;
    exact.times = frames.map(|count| Times::frames(count).unwrap());
    let points = Points::grid(if flags.contains("y^2") { 16 } else { 256 });
    black_box(exact.run().unwrap().arrays(&points).unwrap());
}

fn exact(c: &mut Criterion) {
    const BOUND_STATE: &str = "--data 2*sech(x) --cubic 2 --domain -32,32";
    const CONDENSATE: &str = "--data exp(-(x-1)^2/2) --kinetic 1/2 --cubic -25 --domain -30,30 --time 4";
    const SOLITON: &str = "--data 1.5*sech(x)*exp(i*x) --domain -36,36 --time 2";
    const PLANE: &str = "--data exp(-(x^2+y^2)/2) --potential x^2/2+y^2 --kinetic 1/2 --cubic -5 --domain -14,14";
    const OPEN: &str = "--data exp(-x^2/2) --potential x^2/2 --kinetic 1/2 --cubic -20 --time 5 --ends open";
    let mut group = c.benchmark_group("exact");
    for (name, flags, digits, frames) in [
        ("bound state", BOUND_STATE, 12, None),
        ("bound state, 300 frames", BOUND_STATE, 12, Some(300)),
        ("trap", "--data exp(-((x-1)^2+y^2)/2) --potential x^2+2*y^2 --cubic -1 --domain -9,9 --time 1/4", 8, None),
        ("periodic", "--data exp(i*x)+cos(2*x)/2 --potential cos(x) --cubic 1 --time 1/40", 30, None),
        ("soliton", &format!("{SOLITON} --cubic 2"), 11, None),
        ("soliton, saturable", &format!("{SOLITON} --nonlinearity 2*rho/(1+rho)"), 11, None),
        ("condensate", &format!("{CONDENSATE} --potential x^2/2"), 10, None),
        ("condensate, shaken", &format!("{CONDENSATE} --potential (x-sin(t))^2/2"), 10, None),
        ("condensate, open", OPEN, 10, None),
        ("condensate, plane", PLANE, 7, None),
    ] {
        group.bench_function(format!("{name}, {digits} digits"), |b| b.iter(|| true_solution(flags, digits, frames)));
    }
}

/// A potential that moves, and a saturable nonlinearity.
fn force(c: &mut Criterion) {
    let mut group = c.benchmark_group("force");
    let settings =
        [("data", "exp(i*x)+cos(2*x)/2"), ("potential", "cos(x-t)"), ("nonlinearity", "rho/(1+rho)"), ("time", "1/4")];
    for cells in [40, 160, 1_000_000] {
        let run = || {
            let mut study = row(problem(&settings), 3, cells);
            study.measures = Some(vec![Measure::L2, Measure::Flux]);
            study.run().unwrap()
        };
        group.bench_function(format!("k=3, N={cells}"), |b| b.iter(run));
    }
}

/// A verdict with its diagnosis: the slope is that of no scheme, so every choice is tried.
fn rhs(c: &mut Criterion) {
    let mut group = c.benchmark_group("rhs");
    for (name, domain, cells) in [("k=3, N=80", "0,2pi", 80), ("k=3, 8 x 8", "0,2pi,0,2pi", 8)] {
        let problem = problem(&[("domain", domain), ("cubic", "1"), ("potential", "cos(x)")]);
        let slope_of = |c: &[Complex<f64>]| c.iter().rev().copied().collect();
        group.bench_function(name, |b| b.iter(|| Rhs::default().of_function(&problem, 3, cells, slope_of).unwrap()));
    }
}

fn default_table(settings: &[(&str, &str)]) {
    let mut study = Study::default();
    study.problem = problem(settings);
    black_box(study.run().unwrap());
}

fn plane(c: &mut Criterion) {
    let mut group = c.benchmark_group("plane");
    let formula = ("data", "exp(sin(x)*cos(y))");
    let wave = || row(problem(&[("data", "exp(i*(x+2*y))")]), 4, 1_000_000_000);
    group.bench_function("one wave, k=4, N=1e9", |b| b.iter(|| wave().run().unwrap()));
    group.bench_function("formula, default", |b| b.iter(|| default_table(&[formula])));
    let perturbed = || row(problem(&[formula, ("mesh", "perturbed")]), 3, 40);
    group.bench_function("formula, perturbed, k=3, N=40", |b| b.iter(|| perturbed().run().unwrap()));
    group.bench_function("check, k=3, N=64", |b| {
        let text = Solve::new(problem(&[formula]), 3, 64).run().unwrap().to_string();
        b.iter(|| Check::default().run(&[SolutionFile::read("plane", text.as_bytes()).unwrap()]).unwrap())
    });
}

/// A file from a formula, with a penalty that must be fitted and a step that is not stated.
fn diagnosis(c: &mut Criterion) {
    let stated = [("data", "exp(cos(x)+i*sin(2*x))"), ("time", "1/2"), ("initial", "l2"), ("flux", "ipdg:10")];
    c.benchmark_group("check").bench_function("penalty and step, k=3, N=80", |b| {
        let flawed = [&stated[..], &[("flux", "ipdg:12.3182"), ("integrator", "rk4:dt=0.003*h^2")]].concat();
        let text = Solve::new(problem(&flawed), 3, 80).run().unwrap().to_string();
        b.iter(|| {
            let mut file = SolutionFile::read("flawed", text.as_bytes()).unwrap();
            file.problem = problem(&stated);
            Check::default().run(&[file]).unwrap()
        })
    });
}

fn parts<T: Real>(c: &mut Criterion) {
    [assembly::<T>, projections::<T>, operator::<T>, evolution::<T>, siac::<T>].iter().for_each(|group| group(c));
}

criterion_group! {
name = benches;
config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
targets = parts::<f64>, parts::<Mp<128>>, parts::<Mp<512>>, identities, study, data, certify, inspect, check, diagnosis, rhs, equation, usual, plane, plane_equation, walls, exact, force
}
criterion_main!(benches);
