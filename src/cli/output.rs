//! The flags that say where results go, and how they look.

use std::env;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::Args;
use uwdg::{Equation, Format, Report, Style};

use super::files::{Destination, about};
use super::{Result, tell};

#[derive(Args)]
pub struct Output {
    /// table, csv, json, markdown, latex or html
    #[arg(long, default_value = "table")]
    pub format: Format,
    /// Write to this file, whole or not at all, in place of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Args)]
pub struct PlotFlag {
    /// Also draw the result, as SVG
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl PlotFlag {
    /// The place for the plot, beside that for the text.
    pub fn open(&self, text: &Destination, inputs: &[&Path]) -> Result<Option<Destination>> {
        let Some(path) = &self.plot else { return Ok(None) };
        if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg")) {
            return Err(about(path)("a plot is SVG; give a name that ends in .svg"));
        }
        match Destination::new(path, inputs)? {
            plot if plot.clashes_with(text) => {
                Err(about(path)("--out and --plot name the same file; give each its own"))
            }
            plot => Ok(Some(plot)),
        }
    }
}

/// Where a report goes, and in which look.
pub struct Printer {
    pub destination: Destination,
    format: Format,
    pub style: Style,
}

impl Output {
    /// Checks the place before the work starts.
    pub fn open(&self, inputs: &[&Path]) -> Result<Printer> {
        let destination =
            self.out.as_deref().map_or(Ok(Destination::Standard), |path| Destination::new(path, inputs))?;
        let is_terminal = matches!(destination, Destination::Standard) && std::io::stdout().is_terminal();
        let of_terminal =
            || terminal_size::terminal_size().filter(|_| is_terminal).map(|(width, _)| usize::from(width.0));
        let mut style = Style::default();
        style.width = env::var("COLUMNS")
            .ok()
            .and_then(|columns| columns.trim().parse().ok())
            .filter(|&columns| columns > 0)
            .or_else(of_terminal)
            .unwrap_or(style.width);
        style.colour = is_terminal
            && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && env::var_os("TERM").is_none_or(|name| name != "dumb");
        Ok(Printer { destination, format: self.format, style })
    }

    /// The digits asked for, or those that suit the format.
    pub fn digits(&self, asked: Option<usize>, equation: &Equation) -> usize {
        asked.unwrap_or(if matches!(self.format, Format::Csv | Format::Json) { equation.cheap_digits() } else { 3 })
    }
}

impl Printer {
    /// CSV has no place for notes, so there they go to standard error.
    pub fn print<'a>(&self, report: &impl Report, notes: impl IntoIterator<Item = &'a String>) -> Result<()> {
        self.destination.write(&report.render_with(self.format, &self.style))?;
        notes.into_iter().filter(|_| self.format == Format::Csv).for_each(|note| tell(format_args!("note: {note}")));
        Ok(())
    }
}
