//! The flags that state a problem, and what to measure of it.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use uwdg::rug::Rational;
use uwdg::{
    Budget, Domain, Ends, Equation, Flux, FluxWidth, Formula, Images, Initial, Integrator, Mass, Measure, Mesh, Norm,
    Problem, Quadrature, Samples, Waves, parse_number,
};

use super::{Result, files, lists};

/// What `--measure` says in every command's help.
pub const MEASURES: &str = "all, or a list of l2, proj, point_u, point_ux, point_uxx, flux, flux_x, cell_avg, post, zeta, \
    zeta_xx, zeta_jump, zeta_x_jump; and, only by name, negative and linf. The paper's names, such as E_f, work too";

/// The measures in the values of `--measure`. `None` for `all` alone.
pub fn measures(values: &[String]) -> Result<Option<Vec<Measure>>> {
    let names: Vec<&str> = values.iter().flat_map(|value| lists::items(value)).collect();
    let is_all = |name: &str| name.eq_ignore_ascii_case("all");
    if matches!(names[..], [name] if is_all(name)) {
        return Ok(None);
    }
    let named =
        |name: &&str| if is_all(name) { Ok(Measure::ALL.to_vec()) } else { name.parse().map(|measure| vec![measure]) };
    Ok(Some(names.iter().map(named).collect::<uwdg::Result<Vec<_>>>()?.concat()))
}

#[derive(Args)]
pub struct NormFlag {
    /// mean for root mean squares, or integral for norms that are integrals over the domain
    #[arg(long, default_value = "mean", value_name = "mean|integral")]
    pub norm: Norm,
}

/// The value of `--mesh`.
#[derive(Clone)]
pub enum MeshFlag {
    Family(Mesh),
    Nodes(PathBuf),
}

impl FromStr for MeshFlag {
    type Err = super::Refusal;
    fn from_str(text: &str) -> Result<Self> {
        match text.strip_prefix("nodes:") {
            Some(path) => Ok(Self::Nodes(path.into())),
            None if !text.contains(':') => {
                Ok(Self::Family(text.parse().map_err(|error| format!("{error}, or nodes:FILE"))?))
            }
            None => Ok(Self::Family(text.parse()?)),
        }
    }
}

impl MeshFlag {
    pub fn input(&self) -> Option<&Path> {
        if let Self::Nodes(path) = self { Some(path) } else { None }
    }

    /// Sets the mesh, and returns its number of cells if it has just one.
    pub fn apply(&self, problem: &mut Problem) -> Result<Option<u64>> {
        match self {
            Self::Family(mesh) => problem.mesh = mesh.clone(),
            Self::Nodes(path) => {
                return problem.read_nodes(&files::read(path)?).map(Some).map_err(files::about(path));
            }
        }
        Ok(None)
    }
}

/// The flags that give u(x, 0).
#[derive(Args)]
pub struct DataFlags {
    /// The interval, or the side of a square if a formula holds y; A,B,C,D is a rectangle [default: 0,2pi]
    #[arg(long, allow_hyphen_values = true, value_name = "A,B")]
    pub domain: Option<Domain>,
    /// Plane waves, as a list of n:amplitude, or @FILE with that list or the columns n,re,im [default: 3:1]
    #[arg(long, allow_hyphen_values = true)]
    waves: Option<String>,
    /// u(x, 0) as a formula, such as 'exp(sin(x))', or @FILE with samples; one that holds y makes the problem 2D
    #[arg(long, allow_hyphen_values = true, value_name = "FORMULA", conflicts_with = "waves")]
    data: Option<String>,
    /// periodic, neumann, dirichlet[:B[,B]] with the walls' penalties B/h, or for exact and compare open, which is
    /// the whole line [default: periodic]
    #[arg(long)]
    pub ends: Option<Ends>,
    /// auto adds the images of data that decays, which makes it smooth; none takes it as written [default: auto]
    #[arg(long, value_name = "auto|none")]
    pub images: Option<Images>,
}

/// The flags that say how the scheme takes its integrals.
#[derive(Args)]
pub struct IntegralFlags {
    /// The rule for F(u_h): exact, gauss:Q or lobatto:Q, with Q like 4 or k+1 [default: exact]
    #[arg(long, value_name = "RULE")]
    pub quadrature: Option<Quadrature>,
    /// The mass matrix: exact, or lumped on the Lobatto points [default: exact]
    #[arg(long, value_name = "exact|lobatto")]
    pub mass: Option<Mass>,
}

impl DataFlags {
    /// Changes the settings that were given.
    pub fn apply(&self, problem: &mut Problem) -> Result<()> {
        set(&mut problem.domain, &self.domain);
        set(&mut problem.ends, &self.ends);
        set(&mut problem.images, &self.images);
        if let Some(waves) = self.waves()? {
            problem.waves = waves;
            problem.data = None;
        }
        problem.data = self.formula()?.or(problem.data.take());
        self.take_domain(&self.data, problem)
    }

    /// Without `--domain`, the column x of a file of samples gives it.
    fn take_domain(&self, flag: &Option<String>, problem: &mut Problem) -> Result<()> {
        let samples = named_file(flag).filter(|_| self.domain.is_none()).map(read_samples).transpose()?;
        set(&mut problem.domain, &samples.and_then(|samples| samples.domain(&problem.ends)));
        Ok(())
    }

    /// The file of waves or of samples, if one is named.
    pub fn input(&self) -> Option<&Path> {
        named_file(&self.waves).or(named_file(&self.data))
    }

    pub fn waves(&self) -> Result<Option<Waves>> {
        match named_file(&self.waves) {
            Some(path) => Waves::read(&files::read(path)?).map(Some).map_err(files::about(path)),
            None => {
                Ok(self.waves.as_deref().map(str::parse).transpose().map_err(|error| format!("--waves: {error}"))?)
            }
        }
    }

    pub fn formula(&self) -> Result<Option<Formula>> {
        formula(&self.data)
    }
}

/// The file of a flag whose value is `@FILE`.
fn named_file(flag: &Option<String>) -> Option<&Path> {
    flag.as_ref()?.strip_prefix('@').map(Path::new)
}

/// The samples of a file.
pub fn read_samples(path: &Path) -> Result<Samples> {
    Samples::read(&files::read(path)?).map_err(files::about(path))
}

/// A formula, or the samples of a file.
fn formula(flag: &Option<String>) -> Result<Option<Formula>> {
    match named_file(flag) {
        Some(path) => Ok(Some(read_samples(path)?.into())),
        None => Ok(flag.as_deref().map(str::parse).transpose()?),
    }
}

/// The flags that give the equation i u_t + D u_xx + (G3 |u|² + G5 |u|⁴ + f − V) u = 0.
#[derive(Args)]
pub struct EquationFlags {
    /// The potential V in x, y and t, such as 'cos(x-t)', or @FILE with samples; '-i/2' damps u [default: 0]
    #[arg(long, allow_hyphen_values = true, value_name = "FORMULA")]
    potential: Option<String>,
    /// A further term f u, in rho = |u|² and in x, y and t, such as 'rho/(1+rho)' [default: 0]
    #[arg(long, allow_hyphen_values = true, value_name = "FORMULA")]
    nonlinearity: Option<Formula>,
    /// The factor of |u|² u; a positive one is focusing [default: 0]
    #[arg(long, value_parser = parse_number, allow_hyphen_values = true, value_name = "G3")]
    cubic: Option<Rational>,
    /// The factor of |u|⁴ u [default: 0]
    #[arg(long, value_parser = parse_number, allow_hyphen_values = true, value_name = "G5")]
    quintic: Option<Rational>,
    /// The factor of u_xx; physicists have 1/2 [default: 1]
    #[arg(long, value_parser = parse_number, allow_hyphen_values = true, value_name = "D")]
    kinetic: Option<Rational>,
}

impl EquationFlags {
    /// The file of the potential's samples, if one is named.
    pub fn input(&self) -> Option<&Path> {
        named_file(&self.potential)
    }

    /// Changes the terms that were given.
    pub fn apply(&self, equation: &mut Equation) -> Result<()> {
        let potential = formula(&self.potential).map_err(|error| format!("--potential: {error}"))?;
        equation.potential = potential.or(equation.potential.take());
        equation.nonlinearity = self.nonlinearity.clone().or(equation.nonlinearity.take());
        set(&mut equation.cubic, &self.cubic);
        set(&mut equation.quintic, &self.quintic);
        set(&mut equation.kinetic, &self.kinetic);
        Ok(())
    }
}

/// The flags that limit the work, and show how it is spent.
#[derive(Args)]
pub struct WorkFlags {
    /// The most work for one result; it is counted, not timed [default: 100, and 10 for a diagnosis]
    #[arg(long, allow_hyphen_values = true, value_name = "SECONDS", help_heading = "Work")]
    pub budget: Option<Budget>,
    /// Write each attempt to standard error, with its effort and the terms of its radius
    #[arg(long, help_heading = "Work")]
    pub explain: bool,
}

impl WorkFlags {
    pub fn apply(&self, problem: &mut Problem) {
        problem.budget.clone_from(&self.budget);
        problem.explain = self.explain;
    }
}

fn set<T: Clone>(setting: &mut T, flag: &Option<T>) {
    flag.iter().for_each(|value| *setting = value.clone());
}

/// The flags that decide the true solution.
#[derive(Args)]
#[command(next_help_heading = "The problem")]
pub struct EvolutionFlags {
    #[command(flatten)]
    equation: EquationFlags,
    #[command(flatten)]
    data: DataFlags,
    /// The end time, such as 0.5 or pi/2 [default: 1]
    #[arg(long, short = 'T', allow_hyphen_values = true)]
    time: Option<String>,
    #[command(flatten)]
    work: WorkFlags,
}

impl EvolutionFlags {
    /// Changes the settings that were given.
    pub fn apply(&self, problem: &mut Problem) -> Result<()> {
        self.equation.apply(&mut problem.equation)?;
        self.work.apply(problem);
        self.time.iter().try_for_each(|time| problem.set("time", time)).map_err(|error| format!("--time: {error}"))?;
        self.data.apply(problem)?;
        if named_file(&self.data.data).is_none() {
            self.data.take_domain(&self.equation.potential, problem)
        } else {
            Ok(())
        }
    }

    /// The files that are named.
    pub fn inputs(&self) -> Vec<&Path> {
        self.data.input().into_iter().chain(self.equation.input()).collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "The problem")]
pub struct ProblemFlags {
    #[command(flatten)]
    evolution: EvolutionFlags,
    /// alternating, central, ldg, ldg-mirror, ipdg:B1, ddg:ALPHA,B1 or ALPHA,B1,B2 [default: alternating]
    #[arg(long, allow_hyphen_values = true)]
    flux: Option<Flux>,
    /// The h in β₁ and β₂: mean, which is (b − a)/N, or max, the widest cell [default: mean]
    #[arg(long, value_name = "mean|max")]
    flux_h: Option<FluxWidth>,
    /// uniform, perturbed[:AMOUNT[:SEED]], pattern:W1,W2,… or nodes:FILE [default: uniform]
    #[arg(long)]
    mesh: Option<MeshFlag>,
    #[command(flatten)]
    integrals: IntegralFlags,
    /// corrected, adapted, paper, star, dagger, l2, gauss or lobatto [default: corrected]
    #[arg(long)]
    initial: Option<Initial>,
    /// exact; rk3, rk4 or cn with a step, as in cn:dt=1/1000 or rk4:dt=0.003*h^2; rk4[:C] with steps of C·h^2.5;
    /// or, in check, any [default: exact]
    #[arg(long)]
    integrator: Option<Integrator>,
}

impl ProblemFlags {
    /// Changes the settings that were given. `cells` is `--cells`, which a file of nodes decides.
    pub fn apply(&self, problem: &mut Problem, cells: &mut Vec<u64>) -> Result<()> {
        self.evolution.apply(problem)?;
        set(&mut problem.flux, &self.flux);
        set(&mut problem.flux_width, &self.flux_h);
        set(&mut problem.quadrature, &self.integrals.quadrature);
        set(&mut problem.mass, &self.integrals.mass);
        set(&mut problem.initial, &self.initial);
        set(&mut problem.integrator, &self.integrator);
        let Some(count) = self.mesh.as_ref().map(|mesh| mesh.apply(problem)).transpose()?.flatten() else {
            return Ok(());
        };
        if let Some(domain) = self.evolution.data.domain.as_ref().filter(|&domain| *domain != problem.domain) {
            return Err(format!(
                "the nodes span {}, not {domain}; leave out --domain, or change the end nodes",
                problem.domain
            )
            .into());
        }
        if cells.iter().any(|&n| n != count) {
            return Err(format!(
                "the file of nodes has {count} cells; leave out --cells, or repeat its widths with --mesh pattern:…"
            )
            .into());
        }
        *cells = vec![count];
        Ok(())
    }

    /// The problem that the flags state, and its number of cells if they or `cells` give one.
    pub fn on_one_mesh(&self, cells: Option<u64>) -> Result<(Problem, Option<u64>)> {
        let mut problem = Problem::default();
        let mut cells = Vec::from_iter(cells);
        self.apply(&mut problem, &mut cells)?;
        Ok((problem, cells.first().copied()))
    }

    /// The files of nodes and of waves that are named.
    pub fn inputs(&self) -> Vec<&Path> {
        self.mesh.iter().filter_map(MeshFlag::input).chain(self.evolution.inputs()).collect()
    }
}
