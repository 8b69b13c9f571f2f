//! The flags that several commands share.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use uwdg::rug::Rational;
use uwdg::{Domain, Flux, Format, Initial, Integrator, Measure, Mesh, Problem, Report, Waves, parse_number};

use super::{Result, files, tell};

/// A whole number that is not negative, such as `40` or `1e9`.
pub fn count<T: TryFrom<u64>>(text: &str) -> Result<T> {
    let number = parse_number(text)?;
    if !number.is_integer() || number < 0 {
        return Err("it must be a whole number, 0 or more".into());
    }
    number.numer().to_u64().and_then(|n| T::try_from(n).ok()).ok_or_else(|| "it is far past the limit".into())
}

#[derive(Args)]
pub struct Output {
    /// table, csv, json, markdown or latex
    #[arg(long, default_value = "table")]
    pub format: Format,
}

impl Output {
    pub fn print(&self, report: &impl Report) -> Result<()> {
        files::print(&report.render(self.format))
    }

    /// CSV has no place for notes, so there they go to standard error.
    pub fn print_with_notes(&self, report: &impl Report, notes: &[String]) -> Result<()> {
        self.print(report)?;
        notes.iter().filter(|_| self.format == Format::Csv).for_each(|note| tell(format_args!("note: {note}")));
        Ok(())
    }
}

/// How a table of errors is shown.
#[derive(Args)]
pub struct TableFlags {
    /// Significant digits [default: 3, or 12 in CSV and JSON]
    #[arg(long, value_parser = count::<usize>, allow_hyphen_values = true)]
    digits: Option<usize>,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub plot: PlotFlag,
}

impl TableFlags {
    /// The digits asked for, or those that suit the format.
    pub fn digits(&self) -> usize {
        self.digits.unwrap_or(if matches!(self.output.format, Format::Csv | Format::Json) { 12 } else { 3 })
    }
}

#[derive(Args)]
pub struct MeasureFlag {
    /// all, or a list of l2, proj, point_u, point_ux, point_uxx, flux, flux_x, cell_avg, post, zeta,
    /// zeta_xx, zeta_jump, zeta_x_jump
    #[arg(long, default_value = "all", value_name = "LIST")]
    measure: Vec<String>,
}

impl MeasureFlag {
    pub fn measures(&self) -> Result<Option<Vec<Measure>>> {
        let list = self.measure.join(",");
        if list.trim().eq_ignore_ascii_case("all") {
            return Ok(None);
        }
        Ok(Some(list.split(',').map(Measure::from_str).collect::<uwdg::Result<_>>()?))
    }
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

#[derive(Args)]
#[command(next_help_heading = "The problem")]
pub struct ProblemFlags {
    /// alternating, central, ipdg:B1, ddg:A1,B1 or A1,B1,B2 [default: alternating]
    #[arg(long, allow_hyphen_values = true)]
    flux: Option<Flux>,
    /// uniform, perturbed[:AMOUNT[:SEED]], pattern:W1,W2,… or nodes:FILE [default: uniform]
    #[arg(long)]
    mesh: Option<MeshFlag>,
    /// The periodic interval [default: 0,2pi]
    #[arg(long, allow_hyphen_values = true, value_name = "A,B")]
    domain: Option<Domain>,
    /// Plane waves, as a list of n:amplitude [default: 3:1]
    #[arg(long, allow_hyphen_values = true)]
    waves: Option<Waves>,
    /// The end time [default: 1]
    #[arg(long, allow_hyphen_values = true, value_parser = parse_number)]
    time: Option<Rational>,
    /// corrected, star, dagger or l2 [default: corrected]
    #[arg(long)]
    initial: Option<Initial>,
    /// exact, or rk4[:C] with steps of C·h^2.5 [default: exact]
    #[arg(long)]
    integrator: Option<Integrator>,
}

impl ProblemFlags {
    /// Changes the settings that were given. `cells` is `--cells`, which a file of nodes decides.
    pub fn apply(&self, problem: &mut Problem, cells: &mut Vec<u64>) -> Result<()> {
        fn set<T: Clone>(setting: &mut T, flag: &Option<T>) {
            flag.iter().for_each(|value| *setting = value.clone());
        }
        set(&mut problem.flux, &self.flux);
        set(&mut problem.domain, &self.domain);
        set(&mut problem.waves, &self.waves);
        set(&mut problem.time, &self.time);
        set(&mut problem.initial, &self.initial);
        set(&mut problem.integrator, &self.integrator);
        let Some(count) = self.mesh.as_ref().map(|mesh| mesh.apply(problem)).transpose()?.flatten() else {
            return Ok(());
        };
        if let Some(domain) = self.domain.as_ref().filter(|&domain| *domain != problem.domain) {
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

    /// The file of nodes, if one is named.
    pub fn input(&self) -> Option<&Path> {
        if let Some(MeshFlag::Nodes(path)) = &self.mesh { Some(path) } else { None }
    }
}

/// Where to write, unless that is one of the command's inputs.
pub fn destination<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<files::Destination> {
    let destination = files::Destination::new(path)?;
    if inputs.into_iter().any(|input| destination.replaces(input)) {
        return Err(files::about(path)("this file is also an input; write to another"));
    }
    Ok(destination)
}

#[derive(Args)]
pub struct PlotFlag {
    /// Also draw the errors, log-log, with the predicted slopes
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl PlotFlag {
    pub fn destination<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Option<files::Destination>> {
        let checked = |path: &PathBuf| match path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg")) {
            true => destination(path, inputs),
            false => Err(files::about(path)("a plot is SVG; give a name that ends in .svg")),
        };
        self.plot.as_ref().map(checked).transpose()
    }
}
