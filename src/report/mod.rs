//! Documents, records and plots, in each format. Nothing here knows a command.

pub(crate) mod arrays;
mod axis;
mod canvas;
pub(crate) mod document;
mod html;
pub(crate) mod latex;
pub(crate) mod map;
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

/// An output format. It parses from `table`, `csv`, `json`, `markdown`, `latex` or `html`.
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
    /// A fragment of HTML.
    Html,
}

impl FromStr for Format {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &[Self::Table, Self::Csv, Self::Json, Self::Markdown, Self::Latex, Self::Html], "format")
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

    /// The same, with [`Format::Table`] in this style.
    fn render_with(&self, format: Format, _style: &Style) -> String {
        self.render(format)
    }
}

/// How [`Format::Table`] looks. The default is 100 columns, no colour, and long results in short.
///
/// ```
/// use uwdg::{Format, Report, Study, Style};
///
/// let mut style = Style::default();
/// style.width = 80;
/// let text = Study::default().run()?.render_with(Format::Table, &style);
/// assert!(text.lines().all(|line| line.chars().count() <= 80));
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Style {
    /// The columns to fit in. Fewer than 80 count as 80.
    pub width: usize,
    /// Whether verdicts get ANSI colours.
    pub colour: bool,
    /// Whether to show every row of a long result, and not only a summary and what went wrong.
    pub all: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self { width: 100, colour: false, all: false }
    }
}

/// The three views of a result that the formats are made from.
pub(crate) trait Views {
    /// For people: all of it, or a summary if it is long.
    fn document(&self, all: bool) -> Document;
    /// For a paper.
    fn typeset(&self) -> Document {
        self.document(true)
    }
    /// For CSV.
    fn records(&self) -> Records;
    /// The settings that stand in comments above the CSV.
    fn comments(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }
    /// For JSON.
    fn json(&self) -> serde_json::Value {
        self.records().to_json()
    }
}

/// A result in one format.
pub(crate) fn render(views: &impl Views, format: Format, style: &Style) -> String {
    const NARROWEST: usize = 80;
    let on_a_page = || views.document(true).split_to(Style::default().width);
    match format {
        Format::Table => {
            let width = style.width.max(NARROWEST);
            plain::render(&views.document(style.all).split_to(width), width, style.colour)
        }
        Format::Markdown => markdown::render(&on_a_page()),
        Format::Latex => latex::render(&views.typeset().split_to(Style::default().width)),
        Format::Html => html::render(&on_a_page()),
        Format::Csv => {
            let comments = views.comments().into_iter().map(|(name, value)| format!("# {name}: {value}\n"));
            comments.chain([views.records().to_csv()]).collect()
        }
        Format::Json => format!("{:#}\n", views.json()),
    }
}

/// Implements [`Report`] and `Display` for a type that has [`Views`].
macro_rules! reports {
    ($type:ty) => {
        impl $crate::report::Report for $type {
            fn render(&self, format: $crate::report::Format) -> String {
                self.render_with(format, &$crate::report::Style::default())
            }
            fn render_with(&self, format: $crate::report::Format, style: &$crate::report::Style) -> String {
                $crate::report::render(self, format, style)
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&$crate::report::Report::render(self, $crate::report::Format::Table))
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

#[cfg(test)]
mod tests;
