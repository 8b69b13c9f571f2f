//! A result in the forms that Python shows, reads and writes.

use pyo3::prelude::*;
use uwdg::{Format, Report};

/// It arrives as a dict, so that the result can be pickled.
#[derive(IntoPyObject)]
pub struct Views {
    text: String,
    html: String,
    latex: String,
    markdown: String,
    pub csv: String,
    /// The plot, or why there is none.
    svg: String,
    has_plot: bool,
    verdict: &'static str,
    notes: Vec<String>,
}

impl Views {
    pub fn of(report: &impl Report, verdict: &'static str, notes: &[String]) -> Self {
        Self {
            text: report.render(Format::Table),
            html: report.render(Format::Html),
            latex: report.render(Format::Latex),
            markdown: report.render(Format::Markdown),
            csv: report.render(Format::Csv),
            svg: "this result has no plot".into(),
            has_plot: false,
            verdict,
            notes: notes.to_vec(),
        }
    }

    pub fn with_plot(self, plot: uwdg::Result<String>) -> Self {
        Self { has_plot: plot.is_ok(), svg: plot.unwrap_or_else(|error| error.to_string()), ..self }
    }
}
