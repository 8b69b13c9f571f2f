//! The verdicts on record, which no later run may fall below.

use std::collections::BTreeMap;

use super::{Reproduction, Verdict};
use crate::error::{Error, Result, bail, quoted};
use crate::limits;
use crate::read::dialect::Dialect;
use crate::read::row::Row;
use crate::read::text;

/// The output of `uwdg reproduce --format csv`, cut to the columns below.
pub(super) const RECORD: &[u8] = include_bytes!("../../../golden/recorded-verdicts.csv");

const KEY: [&str; 7] = ["table", "alpha1", "beta1", "beta2", "degree", "cells", "quantity"];

impl Reproduction {
    /// Takes the recorded verdicts from the CSV of an earlier run, in place of those that come with
    /// this release. It must have every entry of this run.
    pub fn compare_with(&mut self, record: &[u8]) -> Result<()> {
        let text = text::decode(record)?;
        let rows = Dialect::of(&text).rows(&text, limits::TABLE_CELLS)?;
        let is_header = |row: &Row| row.cells.iter().any(|cell| cell.eq_ignore_ascii_case("verdict"));
        let mut rows = rows.iter().filter(|row| !row.is_comment).skip_while(|row| !is_header(row));
        let header = rows.next().map_or(&[][..], |row| &row.cells);
        let column = |name: &str| {
            let missing =
                || Error::Invalid(format!("no column `{name}`; give the output of uwdg reproduce --format csv"));
            header.iter().position(|found| found.eq_ignore_ascii_case(name)).ok_or_else(missing)
        };
        let verdict = column("verdict")?;
        let key = KEY.into_iter().map(column).collect::<Result<Vec<_>>>()?;
        let mut recorded = BTreeMap::new();
        for row in rows {
            let cell = |at: usize| row.cells.get(at).map_or("", String::as_str);
            let Some(&found) = Verdict::ALL.iter().find(|known| known.name() == cell(verdict)) else {
                bail!(Invalid, "line {}: {} is not a verdict", row.line, quoted(cell(verdict)));
            };
            recorded.insert(key.iter().map(|&at| cell(at)).collect::<Vec<_>>().join(","), found);
        }
        let find = |entry: &super::Entry| {
            let key = format!("{},{},{},{},{}", entry.table, entry.flux, entry.degree, entry.cells, entry.measure);
            recorded.get(&key).copied().ok_or_else(|| Error::Invalid(format!("the record has no entry {key}")))
        };
        let verdicts: Vec<Verdict> = self.entries.iter().map(find).collect::<Result<_>>()?;
        self.entries.iter_mut().zip(verdicts).for_each(|(entry, verdict)| entry.recorded = Some(verdict));
        Ok(())
    }
}
