//! The settings in the comments of a solution file.

use crate::error::{Result, bail, quoted};
use crate::problem::Problem;
use crate::read::text;
use crate::scalar::parse_count;

/// The first line is "# ", this, and the version of the format.
pub(crate) const SIGNATURE: &str = "uwdg solution, format";
pub(crate) const FORMAT: u64 = 1;
/// That of a file in two dimensions.
pub(crate) const PLANE_FORMAT: u64 = 2;
/// That of a file in either dimension that has one of the [`SETTINGS_OF_FORMAT_3`]. A release that does not know them would
/// pass over them, so it must refuse the file.
pub(crate) const EXTENDED_FORMAT: u64 = 3;
const SETTINGS_OF_FORMAT_3: [&str; 5] = ["kinetic", "ends", "images", "quadrature", "mass"];
/// That of a file with several times, or with a setting that the releases of format 3 would pass over or misread.
const GENERAL_FORMAT: u64 = 4;

/// The oldest format that holds a problem, from the `least` that its layout needs.
pub(crate) fn format_for(problem: &Problem, least: u64, has_times: bool) -> u64 {
    let is_extended = problem.settings().iter().any(|(name, _)| SETTINGS_OF_FORMAT_3.contains(name));
    match () {
        () if has_times || problem.is_general() => GENERAL_FORMAT,
        () if is_extended => EXTENDED_FORMAT,
        () => least,
    }
}

/// The comment that marks a file of u*.
pub(crate) const POST_PROCESSED: &str = "values: the post-processed u*";

const NAMES: [&str; 9] = ["degree", "cells", "flux", "mesh", "domain", "waves", "time", "initial", "integrator"];
/// Files of this format may have had comments of these names before they were settings.
const LATER_NAMES: [&str; 5] = ["data", "flux-h", "potential", "cubic", "quintic"];

#[derive(Default)]
pub(super) struct Stated {
    pub problem: Problem,
    pub degree: Option<usize>,
    pub cells: Option<u64>,
    pub format: Option<u64>,
}

impl Stated {
    /// A comment that only looks like a setting is noted. In a file that states its format it is an error.
    pub fn in_comments(text: &str, notes: &mut Vec<String>) -> Result<Self> {
        let mut stated = Self::default();
        for (line, comment) in text::lines(text).filter_map(|(line, content)| Some((line, text::comment(content)?))) {
            // A spreadsheet pads every line with separators.
            let comment = comment.trim_end_matches([',', ';', '\t', ' ']);
            let is_read = stated.take(comment).map_err(|error| error.at(format!("line {line}")))?;
            if !is_read && notes.len() < NAMES.len() {
                notes.push(format!("The comment {} on line {line} is not read as a setting.", quoted(comment)));
            }
        }
        Ok(stated)
    }

    /// Takes in one comment. `false` for one that looks like a setting and is none.
    fn take(&mut self, comment: &str) -> Result<bool> {
        match comment.strip_prefix(SIGNATURE).map(parse_count).transpose()? {
            Some(format @ FORMAT..=GENERAL_FORMAT) => self.format = Some(format),
            Some(format) => {
                bail!(Invalid, "this file has format {format}, and this release reads formats 1 to 4; use a newer uwdg")
            }
            None if comment == POST_PROCESSED => {
                bail!(Invalid, "this file holds u*, which is no solution of the scheme; write it without --post")
            }
            None => {}
        }
        let (name, value) = comment.split_once([':', '=']).unwrap_or_default();
        match &name.trim().to_lowercase()[..] {
            name if NAMES.contains(&name) && self.format.is_some() => self.set(name, value).and(Ok(true)),
            name if LATER_NAMES.contains(&name) && self.format == Some(GENERAL_FORMAT) => {
                self.problem.set(name, value).and(Ok(true))
            }
            "nonlinearity" if self.format == Some(GENERAL_FORMAT) => self.set("nonlinearity", value).and(Ok(true)),
            // In another file this word may head a label, such as `cubic`, or the number G₃.
            "nonlinearity" => {
                Ok(self.format.is_none() && value.contains("rho") && self.set("nonlinearity", value).is_ok())
            }
            name if SETTINGS_OF_FORMAT_3.contains(&name) => match self.format {
                Some(EXTENDED_FORMAT | GENERAL_FORMAT) => self.set(name, value).and(Ok(true)),
                // In another file this word may be a result, as a kinetic energy is. It counts only where it is no number.
                None if name != "kinetic" => Ok(self.set(name, value).is_ok() || name == "mass"),
                _ => Ok(name == "mass"),
            },
            name if NAMES.contains(&name) || LATER_NAMES.contains(&name) => Ok(self.set(name, value).is_ok()),
            _ => Ok(true),
        }
    }

    /// Whether what follows `data:` is no formula, although it may parse as one, as a date does.
    fn is_label(&self, value: &str) -> bool {
        let has_no_variable = !value.contains(['x', 'y']);
        let is_like_a_date = value.trim().len() > 7 && !value.contains(['i', '.']);
        has_no_variable && (self.format.is_none() || is_like_a_date)
    }

    fn set(&mut self, name: &str, value: &str) -> Result<()> {
        match name {
            "degree" => self.degree = Some(usize::try_from(parse_count(value)?).unwrap_or(usize::MAX)),
            "cells" => self.cells = Some(parse_count(value)?),
            "data" if self.is_label(value) => bail!(Invalid, "a date or a label is no formula"),
            _ => self.problem.set(name, value)?,
        }
        Ok(())
    }
}
