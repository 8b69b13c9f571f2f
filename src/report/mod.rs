//! Documents, records and plots, in each format. Nothing here knows a command.

pub(crate) mod document;
mod latex;
mod markdown;
pub(crate) mod outcome;
mod plain;
pub(crate) mod plot;
pub(crate) mod records;

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::problem::names::by_name;
use document::Document;
use records::Records;

/// An output format. It parses from `table`, `csv`, `json`, `markdown` or `latex`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned text, for people.
    #[default]
    Table,
    /// A header, and one row for each value.
    Csv,
    /// The values with their settings.
    Json,
    /// GitHub-flavoured Markdown.
    Markdown,
    /// LaTeX tabulars, which need the `booktabs` package.
    Latex,
}

impl FromStr for Format {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &[Self::Table, Self::Csv, Self::Json, Self::Markdown, Self::Latex], "format")
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A result that can be written in every [`Format`]. Its `Display` is [`Format::Table`].
///
/// ```
/// use uwdg::{Format, Report, Study};
///
/// let mut study = Study::default();
/// (study.degrees, study.cells) = (vec![2], vec![10]);
/// let csv = study.run()?.render(Format::Csv);
/// assert!(csv.starts_with("degree,cells,h,quantity,error,order"));
/// # Ok::<(), uwdg::Error>(())
/// ```
pub trait Report {
    /// The result as text, ending in a newline.
    fn render(&self, format: Format) -> String;
}

/// The three views of a result that the formats are made from.
pub(crate) trait Views {
    /// For people.
    fn document(&self) -> Document;
    /// For CSV.
    fn records(&self) -> Records;
    /// For JSON.
    fn json(&self) -> serde_json::Value {
        self.records().to_json()
    }
}

/// A result in one format.
pub(crate) fn render(views: &impl Views, format: Format) -> String {
    match format {
        Format::Table => plain::render(&views.document()),
        Format::Markdown => markdown::render(&views.document()),
        Format::Latex => latex::render(&views.document()),
        Format::Csv => views.records().to_csv(),
        Format::Json => format!("{:#}\n", views.json()),
    }
}

/// Implements [`Report`] and `Display` for a type that has [`Views`].
macro_rules! reports {
    ($type:ty) => {
        impl $crate::report::Report for $type {
            fn render(&self, format: $crate::report::Format) -> String {
                $crate::report::render(self, format)
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&$crate::report::render(self, $crate::report::Format::Table))
            }
        }
    };
}
pub(crate) use reports;

/// A closing line such as "Rates: 4 sharp, 1 inconclusive; 5 in all."
pub(crate) fn tally<'a>(what: &str, kinds: &[&str], found: impl Iterator<Item = &'a str> + Clone) -> String {
    let count = |kind: &&str| format!("{} {kind}", found.clone().filter(|one| one == kind).count());
    format!("{what}: {}; {} in all.", kinds.iter().map(count).collect::<Vec<_>>().join(", "), found.clone().count())
}

/// Settings as a JSON object of strings.
pub(crate) fn settings_json(settings: Vec<(&'static str, String)>) -> serde_json::Value {
    settings.into_iter().collect()
}
