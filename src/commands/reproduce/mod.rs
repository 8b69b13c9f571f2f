//! A verdict on each of the 712 errors in the paper's Tables 2 to 9.

mod published;
mod record;
mod report;
mod rules;
mod runs;
#[cfg(test)]
mod tests;

use crate::digits::value::Value;
use crate::error::{Result, bail};
use crate::measure::Measure;
use crate::parallel::Progress;
use crate::problem::{Flux, Integrator, Problem};
use crate::report::outcome::Outcome;
use published::Published;
pub use rules::Verdict;

/// The published tables, recomputed and judged.
///
/// ```
/// use uwdg::reproduce::{Reproduction, Verdict};
///
/// let table = Reproduction::run(&[6])?;
/// assert!(table.entries.iter().filter(|entry| entry.verdict == Verdict::Match).count() >= 110);
/// assert_eq!(table.outcome(), uwdg::Outcome::Holds);
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reproduction {
    /// The entries, in the paper's order.
    pub entries: Vec<Entry>,
    /// The settings other than a caption's that these tables need, each with its reason.
    pub notes: Vec<String>,
}

/// One published error.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The table's number.
    pub table: u32,
    /// The flux.
    pub flux: Flux,
    /// k.
    pub degree: usize,
    /// N, as printed.
    pub cells: u64,
    /// What is measured.
    pub measure: Measure,
    /// The error as printed, or `DNE`.
    pub published: String,
    /// The true value, with the tables' factors, at the setting that was probably used. A
    /// random mesh has the seed 1.
    pub computed: Value,
    /// The same at the caption's setting.
    pub at_caption: Value,
    /// The verdict.
    pub verdict: Verdict,
    /// What the verdict rests on.
    pub evidence: String,
    /// The verdict on record, which this one must not be worse than.
    pub recorded: Option<Verdict>,
}

impl Entry {
    /// Whether the verdict is worse than the recorded one.
    pub fn is_worse(&self) -> bool {
        self.recorded.is_some_and(|recorded| self.verdict > recorded)
    }
}

impl Reproduction {
    /// Recomputes the tables with these numbers, or all of them if none is given.
    pub fn run(tables: &[u32]) -> Result<Self> {
        Self::run_with_progress(tables, &|_, _| {})
    }

    /// [`run`](Self::run), telling `progress` of each finished row.
    pub fn run_with_progress(tables: &[u32], progress: Progress) -> Result<Self> {
        let mut published = published::all()?;
        if let Some(table) = tables.iter().find(|&&table| published.iter().all(|entry| entry.table != table)) {
            bail!(Invalid, "the paper has no table of errors numbered {table}; they are Tables 2 to 9");
        }
        published.retain(|entry| tables.is_empty() || tables.contains(&entry.table));
        let mut notes: Vec<String> = Vec::new();
        for departure in published.iter().flat_map(Published::departures) {
            let note = format!("{} ({}).", departure.reason, departure.name());
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        let mut reproduction = Self { entries: judge(&published, progress)?, notes };
        reproduction.compare_with(record::RECORD)?;
        Ok(reproduction)
    }

    /// Fails if any verdict is worse than the recorded one.
    pub fn outcome(&self) -> Outcome {
        if self.entries.iter().any(Entry::is_worse) { Outcome::Fails } else { Outcome::Holds }
    }
}

fn judge(published: &[Published], progress: Progress) -> Result<Vec<Entry>> {
    let mut entries = by_true_values(published, progress)?;
    let open: Vec<usize> = (0..entries.len()).filter(|&at| entries[at].verdict == Verdict::Unexplained).collect();
    let stepped = |&at: &usize| {
        let (problem, cells) = published[at].as_run(1);
        (&published[at], Problem { integrator: Integrator::Rk4(None), ..problem }, cells)
    };
    let uniform: Vec<usize> = open.iter().copied().filter(|&at| !published[at].perturbed).collect();
    let stepped = runs::confirmed(&uniform.iter().map(stepped).collect::<Vec<_>>(), &|_, _| {})?;
    for (&at, stepped) in uniform.iter().zip(&stepped) {
        if let Some(finding) = rules::by_stepping(&published[at], &entries[at].computed, stepped) {
            (entries[at].verdict, entries[at].evidence) = finding;
        }
    }
    for at in open {
        let mut column = published.iter().zip(&entries).filter(|(other, _)| other.shares_column(&published[at]));
        let is_last_and_only = column.all(|(other, entry)| match other.cells.cmp(&published[at].cells) {
            std::cmp::Ordering::Equal => entry.verdict == Verdict::Unexplained,
            order => order.is_lt() && entry.verdict != Verdict::Unexplained,
        });
        if let Some(finding) = rules::by_round_off(&published[at], &entries[at].computed).filter(|_| is_last_and_only) {
            (entries[at].verdict, entries[at].evidence) = finding;
        }
    }
    Ok(entries)
}

/// The verdicts that need no model of the authors' arithmetic.
fn by_true_values(published: &[Published], progress: Progress) -> Result<Vec<Entry>> {
    fn request(entry: &Published, seed: u64) -> runs::Request<'_> {
        let (problem, cells) = entry.as_run(seed);
        (entry, problem, cells)
    }
    let more_seeds = |entry: &Published| 2..=if entry.perturbed { rules::seeds(entry).0 } else { 1 };
    let shown: Vec<_> =
        published.iter().flat_map(|entry| [(entry, entry.problem(1), entry.cells), request(entry, 1)]).collect();
    let others: Vec<_> =
        published.iter().flat_map(|entry| more_seeds(entry).map(|seed| request(entry, seed))).collect();
    let shown = runs::confirmed(&shown, &|_, _| {})?;
    let mut others = runs::estimated(&others, progress)?.into_iter();
    let judged = |(entry, [at_caption, as_run]): (&Published, &[Value; 2])| {
        let finding = if entry.perturbed {
            let sizes: Vec<_> = others.by_ref().take(more_seeds(entry).count()).chain([rules::size(as_run)]).collect();
            rules::by_spread(entry, &sizes)
        } else {
            rules::by_value(entry, at_caption, as_run)
        };
        let (verdict, evidence) = finding.unwrap_or_else(|| rules::unexplained(entry));
        Entry {
            table: entry.table,
            flux: entry.flux.clone(),
            degree: entry.degree,
            cells: entry.cells,
            measure: entry.measure,
            published: entry.text.clone(),
            computed: if verdict == Verdict::Match { at_caption.clone() } else { as_run.clone() },
            at_caption: at_caption.clone(),
            verdict,
            evidence,
            recorded: None,
        }
    };
    Ok(published.iter().zip(shown.as_chunks().0).map(judged).collect())
}
