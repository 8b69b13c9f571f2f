//! The verdicts on record, which no later run may fall below.

use std::collections::BTreeMap;

use super::{Reproduction, Verdict};
use crate::error::{bail, quoted};
use crate::read::text;
use crate::{Error, Result};

/// The output of `uwdg reproduce --format csv`, cut to the columns below.
pub(super) const RECORD: &[u8] = include_bytes!("../../../golden/recorded-verdicts.csv");

const KEY: [&str; 7] = ["table", "alpha1", "beta1", "beta2", "degree", "cells", "quantity"];

impl Reproduction {
    /// Takes the recorded verdicts from the CSV of an earlier run, in place of those that come with
    /// this release. It must have every entry of this run.
    pub fn compare_with(&mut self, record: &[u8]) -> Result<()> {
        let invalid = |error: csv::Error| Error::Invalid(error.to_string());
        let text = text::decode(record)?;
        let mut reader =
            csv::ReaderBuilder::new().trim(csv::Trim::All).comment(Some(b'#')).from_reader(text.as_bytes());
        let header = reader.headers().map_err(invalid)?.clone();
        let column = |name: &str| {
            let missing =
                || Error::Invalid(format!("no column `{name}`; give the output of uwdg reproduce --format csv"));
            header.iter().position(|found| found == name).ok_or_else(missing)
        };
        let (key, verdict) = (KEY.into_iter().map(column).collect::<Result<Vec<_>>>()?, column("verdict")?);
        let mut recorded = BTreeMap::new();
        for row in reader.records() {
            let row = row.map_err(invalid)?;
            let Some(&found) = Verdict::ALL.iter().find(|known| known.name() == &row[verdict]) else {
                bail!(
                    Invalid,
                    "line {}: {} is not a verdict",
                    row.position().map_or(0, csv::Position::line),
                    quoted(&row[verdict])
                );
            };
            recorded.insert(key.iter().map(|&at| &row[at]).collect::<Vec<_>>().join(","), found);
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
