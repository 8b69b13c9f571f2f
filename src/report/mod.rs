//! Data to text, CSV, JSON, Markdown, LaTeX and SVG.

mod check;
mod document;
mod identities;
mod inspection;
mod latex;
mod markdown;
mod plain;
mod plot;
mod rates;
mod records;
mod reproduce;
mod solution;
mod study;
mod theorems;

use std::fmt;
use std::str::FromStr;

use document::Document;
use records::Records;

use crate::scheme::problem::by_name;
use crate::{Error, Result};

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
trait Views {
    /// For people.
    fn document(&self) -> Document;
    /// For CSV.
    fn records(&self) -> Records;
    /// For JSON.
    fn json(&self) -> serde_json::Value {
        self.records().to_json()
    }
}

macro_rules! reports {
    ($($type:ty),*) => {$(
        impl Report for $type {
            fn render(&self, format: Format) -> String {
                match format {
                    Format::Table => plain::render(&self.document()),
                    Format::Markdown => markdown::render(&self.document()),
                    Format::Latex => latex::render(&self.document()),
                    Format::Csv => self.records().to_csv(),
                    Format::Json => format!("{:#}\n", self.json()),
                }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.render(Format::Table))
            }
        }
    )*};
}
reports!(
    crate::ErrorTable,
    crate::Inspection,
    crate::check::Comparison,
    crate::rates::Orders,
    crate::identities::Identities,
    crate::reproduce::Reproduction,
    crate::theorems::RateTable
);

/// A closing line such as "Rates: 4 sharp, 1 inconclusive; 5 in all."
fn tally<'a>(what: &str, kinds: &[&str], found: impl Iterator<Item = &'a str> + Clone) -> String {
    let count = |kind: &&str| format!("{} {kind}", found.clone().filter(|one| one == kind).count());
    format!("{what}: {}; {} in all.", kinds.iter().map(count).collect::<Vec<_>>().join(", "), found.clone().count())
}

/// Settings as a JSON object of strings.
fn settings_json(settings: Vec<(&'static str, String)>) -> serde_json::Value {
    settings.into_iter().collect()
}
