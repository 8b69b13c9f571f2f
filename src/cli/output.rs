//! The flags that say where results go, and how they look.

use std::env;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use uwdg::{Arrays, Equation, Format, Report, Style};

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

/// The format of a result that can also be written as arrays.
#[derive(Clone, Copy, PartialEq)]
pub enum AnyFormat {
    Text(Format),
    Npy,
    Npz,
}

impl FromStr for AnyFormat {
    type Err = super::Refusal;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match &text.trim().to_lowercase()[..] {
            "npy" => Self::Npy,
            "npz" => Self::Npz,
            _ => Self::Text(text.parse().map_err(|error| format!("{error}, npy, npz"))?),
        })
    }
}

impl AnyFormat {
    /// The usual ending of its files. A table for people has none.
    fn ending(self) -> &'static str {
        match self {
            Self::Npy => "npy",
            Self::Npz => "npz",
            Self::Text(Format::Csv) => "csv",
            Self::Text(Format::Json) => "json",
            Self::Text(Format::Markdown) => "md",
            Self::Text(Format::Latex) => "tex",
            Self::Text(Format::Html) => "html",
            Self::Text(_) => "",
        }
    }

    /// The place for a result in this format. The format never follows the name, so a name that suggests another gets a note.
    pub fn open(self, path: Option<&Path>, inputs: &[&Path]) -> Result<Destination> {
        let destination = path.map_or(Ok(Destination::Standard), |path| Destination::new(path, inputs))?;
        if self.is_binary() && matches!(destination, Destination::Standard) && std::io::stdout().is_terminal() {
            return Err(format!("--format {} is not text; name a file with --out", self.ending()).into());
        }
        let ending = path.and_then(Path::extension).map(|ending| ending.to_string_lossy().to_lowercase());
        let suggested = [
            ("npy", "npy"),
            ("npz", "npz"),
            ("csv", "csv"),
            ("json", "json"),
            ("md", "markdown"),
            ("tex", "latex"),
            ("html", "html"),
        ];
        if let Some((ending, format)) =
            suggested.into_iter().find(|known| Some(known.0) == ending.as_deref() && known.0 != self.ending())
        {
            tell(format_args!(
                "note: the name ends in .{ending}, but the format does not follow the name; it takes --format {format}."
            ));
        }
        Ok(destination)
    }

    pub fn is_binary(self) -> bool {
        !matches!(self, Self::Text(_))
    }

    /// Writes arrays, which have no place for notes.
    pub fn write(self, destination: &Destination, arrays: &Arrays, notes: &[String]) -> Result<()> {
        destination.write_bytes(&if self == Self::Npy { arrays.to_npy() } else { arrays.to_npz() })?;
        notes.iter().for_each(|note| tell(format_args!("note: {note}")));
        Ok(())
    }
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
        Ok(Printer::new(AnyFormat::Text(self.format).open(self.out.as_deref(), inputs)?, self.format))
    }

    /// The digits asked for, or those that suit the format.
    pub fn digits(&self, asked: Option<usize>, equation: &Equation) -> usize {
        asked.unwrap_or(if matches!(self.format, Format::Csv | Format::Json) { equation.cheap_digits() } else { 3 })
    }
}

impl Printer {
    pub fn new(destination: Destination, format: Format) -> Self {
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
        Self { destination, format, style }
    }

    /// CSV has no place for notes, so there they go to standard error.
    pub fn print<'a>(&self, report: &impl Report, notes: impl IntoIterator<Item = &'a String>) -> Result<()> {
        self.destination.write(&report.render_with(self.format, &self.style))?;
        notes.into_iter().filter(|_| self.format == Format::Csv).for_each(|note| tell(format_args!("note: {note}")));
        Ok(())
    }
}
