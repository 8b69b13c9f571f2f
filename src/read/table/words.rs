//! What the name of a column suggests. The numbers decide; these break ties.

/// The kind of column that a name speaks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Hint {
    /// h.
    Width,
    /// Δt.
    Step,
    /// N, which mostly counts along one side.
    Side,
    /// Cells, which mostly count the whole mesh.
    Cells,
    /// Unknowns or nodes.
    Unknowns,
    Level,
    Degree,
    Rate,
    Error,
    /// Time, memory or iterations.
    Cost,
    /// A parameter of the run.
    Setting,
}

/// No name that means something is longer.
pub(super) const LONGEST_NAME: usize = 200;

/// Whole names, as [`key`] gives them.
const NAMES: [(Hint, &str); 10] = [
    (
        Hint::Width,
        "h h0 hmax hmin maxh hk ht hx dx δx deltax meshsize gridsize cellsize elementsize meshwidth spacing gridspacing 1/n h/√2",
    ),
    (Hint::Step, "dt δt deltat τ tau timestep stepsize timestepsize"),
    (Hint::Side, "n nx ny nz nr 1/h resolution res"),
    (
        Hint::Cells,
        "ne nel nele nelem nelems nc cells ncells activecells elements nelements elems elem triangles tets zones",
    ),
    (Hint::Unknowns, "dof dofs ndof ndofs unknowns nodes nnodes vertices points npoints gridpoints degreesfreedom"),
    (Hint::Level, "level levels lvl lev l ℓ ref refs refinement refinements refinementlevel reflevel nref cycle step"),
    (Hint::Degree, "k p degree deg polydeg polynomialdegree"),
    (Hint::Cost, "steps nsteps nt its it iter iters niter sweeps times timesec timems ts secs elapsed mb"),
    (Hint::Setting, "t tend tfinal cfl courant ε eps epsilon ν nu re"),
    (Hint::Error, "e l1 l2 h1 h2 linf linfty l∞"),
];
const RATE_WORDS: [&str; 12] =
    ["order", "orders", "ord", "rate", "rates", "eoc", "eocs", "slope", "ratio", "roc", "ooa", "factor"];
const ERROR_WORDS: [&str; 7] = ["error", "errors", "err", "norm", "residual", "fehler", "erreur"];
const COST_WORDS: [&str; 9] =
    ["cpu", "time", "runtime", "walltime", "cputime", "seconds", "iterations", "memory", "speedup"];
const CLOSING_WORDS: [&str; 17] = [
    "mean",
    "average",
    "avg",
    "median",
    "fit",
    "fitted",
    "overall",
    "expected",
    "theory",
    "theoretical",
    "proved",
    "optimal",
    "total",
    "least",
    "regression",
    "convergence",
    "conv",
];

/// The words of a name, in lower case.
fn words(name: &str) -> Vec<String> {
    let lower: String = name.chars().take(LONGEST_NAME).flat_map(char::to_lowercase).collect();
    lower
        .split(|c: char| !c.is_alphanumeric() && !"/∞√".contains(c))
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// The words of a name run together, without those that only say "number of".
pub(super) fn key(name: &str) -> String {
    words(name).into_iter().filter(|word| !["number", "num", "no", "of", "total"].contains(&&word[..])).collect()
}

pub(super) fn hint(name: &str) -> Option<Hint> {
    let whole =
        |key: &str| NAMES.iter().find(|(_, names)| names.split(' ').any(|name| name == key)).map(|known| known.0);
    let words = words(name);
    let stems: Vec<&str> = words.iter().map(|word| word.trim_end_matches(|c: char| c.is_ascii_digit())).collect();
    let has = |list: &[&str]| stems.iter().any(|stem| list.contains(stem));
    let is_rate = |stem: Option<&&str>| stem.is_some_and(|stem| RATE_WORDS.contains(stem));
    // ‖u − u_h‖ and E_h name errors, whatever letters they hold.
    let is_norm = name.contains(['‖', '|']);
    match whole(&key(name)).filter(|_| !is_norm) {
        // "second order error" names errors, and "L2 error order" or "observed order of T" orders.
        None if is_rate(stems.last()) || has(&RATE_WORDS) && !has(&ERROR_WORDS) => Some(Hint::Rate),
        None if is_norm
            || has(&ERROR_WORDS)
            || words.iter().any(|word| word.ends_with("error") || word.starts_with("err")) =>
        {
            Some(Hint::Error)
        }
        // "mesh size h", "cells N" or "h (m)".
        None if let Some(found) = [words.last(), words.first()]
            .into_iter()
            .flatten()
            .filter_map(|word| whole(word))
            .find(|found| found.is_mesh())
            && !words
                .iter()
                .any(|word| whole(word) == Some(Hint::Error) || ["u", "v", "p", "w", "q"].contains(&&word[..])) =>
        {
            Some(found)
        }
        None if has(&COST_WORDS) => Some(Hint::Cost),
        found => found,
    }
}

/// Whether a column of meshes with this name holds time steps.
pub(crate) fn is_time_step(name: &str) -> bool {
    hint(name) == Some(Hint::Step)
}

impl Hint {
    /// Whether it speaks for a column of meshes that is no column of levels.
    pub fn is_mesh(self) -> bool {
        matches!(self, Self::Width | Self::Step | Self::Side | Self::Cells | Self::Unknowns)
    }
}

/// Whether a row that starts with this cell sums up the rows above it.
pub(super) fn is_closing(cell: &str) -> bool {
    hint(cell) == Some(Hint::Rate) || words(cell).first().is_some_and(|word| CLOSING_WORDS.contains(&&word[..]))
}

/// Whether a word in place of an error says that it is round-off.
pub(super) fn means_round_off(cell: &str) -> bool {
    ["ε", "ϵ", "eps", "epsilon", "roundoff", "machineprecision", "machineeps", "machineepsilon", "mp"]
        .contains(&&key(cell)[..])
}

/// Whether a name is that of one mesh among several, such as "coarse" or "grid 2".
pub(super) fn names_one_mesh(name: &str) -> bool {
    let key = key(name);
    let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
    ["coars", "medium", "fine"].iter().any(|start| key.starts_with(start))
        || stem.len() < key.len() && ["mesh", "grid", "level", "m", "g", "t", "run"].contains(&stem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_suggest_their_kind() {
        for (kind, names) in [
            (Some(Hint::Width), "h|Mesh size h|h (m)|1/N"),
            (Some(Hint::Cells), "Number of cells|# elements"),
            (Some(Hint::Rate), "L2 error order|order (L2)|EOC2"),
            (Some(Hint::Error), "second order error|order 2 error|‖h‖|err_u|l2error|H1"),
            (Some(Hint::Cost), "CPU time (s)|iter"),
            (None, "u_h|e h|rho"),
        ] {
            names.split('|').for_each(|name| assert_eq!(hint(name), kind, "{name}"));
        }
    }
}
