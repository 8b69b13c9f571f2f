//! The settings in the comments of a solution file.

use crate::error::{Error, Result, bail, quoted};
use crate::problem::Problem;
use crate::read::text;
use crate::scalar::parse_count;

/// The first line is "# ", this, and the version of the format.
pub(crate) const SIGNATURE: &str = "uwdg solution, format";
pub(crate) const FORMAT: u64 = 1;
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
}

impl Stated {
    /// A comment that only looks like a setting is noted. In a file that states its format it is an error.
    pub fn in_comments(text: &str, notes: &mut Vec<String>) -> Result<Self> {
        let (mut stated, mut is_strict) = (Self::default(), false);
        for (line, comment) in text::lines(text).filter_map(|(line, content)| Some((line, text::comment(content)?))) {
            // A spreadsheet pads every line with separators.
            let comment = comment.trim_end_matches([',', ';', '\t', ' ']);
            let on_line = |error: Error| error.at(format!("line {line}"));
            if let Some(format) = comment.strip_prefix(SIGNATURE).map(parse_count).transpose().map_err(on_line)? {
                is_strict = true;
                if format != FORMAT {
                    bail!(
                        Invalid,
                        "line {line}: this file has format {format}, and this release reads format {FORMAT}; use a newer uwdg"
                    );
                }
            }
            if comment == POST_PROCESSED {
                bail!(
                    Invalid,
                    "line {line}: this file holds u*, which is no solution of the scheme; write it without --post"
                );
            }
            let (name, value) = comment.split_once([':', '=']).unwrap_or_default();
            let name = name.trim().to_lowercase();
            let is_original = NAMES.contains(&&name[..]);
            match (is_original || LATER_NAMES.contains(&&name[..])).then(|| stated.set(&name, value, is_strict)) {
                Some(Err(error)) if is_strict && is_original => return Err(on_line(error)),
                Some(Err(_)) if notes.len() < NAMES.len() => {
                    notes.push(format!("The comment {} on line {line} is not read as a setting.", quoted(comment)))
                }
                _ => {}
            }
        }
        Ok(stated)
    }

    fn set(&mut self, name: &str, value: &str, is_strict: bool) -> Result<()> {
        match name {
            "degree" => self.degree = Some(usize::try_from(parse_count(value)?).unwrap_or(usize::MAX)),
            "cells" => self.cells = Some(parse_count(value)?),
            "data"
                if !is_strict && !value.contains('x') || value.trim().len() > 7 && !value.contains(['x', 'i', '.']) =>
            {
                bail!(Invalid, "a date or a label is no formula")
            }
            _ => self.problem.set(name, value)?,
        }
        Ok(())
    }
}
