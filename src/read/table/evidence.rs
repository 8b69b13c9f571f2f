//! What the meshes of one block are read from, and how sure a reading is.

use super::Hints;
use super::blocks::Block;
use super::column::Column;
use super::meshes::MeshColumn;
use super::printed::{self, Printed, RATIOS};
use crate::error::quoted;

/// Whether a verdict can rest on a reading.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Certainty {
    Sure,
    /// The orders are as read, or this many times higher.
    AtLeast(u32),
    Guess,
}

pub(super) struct Evidence<'a> {
    pub block: &'a Block,
    pub columns: &'a [Column<'a>],
    pub candidates: &'a [MeshColumn],
    pub printed: &'a [Printed],
    pub hints: &'a Hints,
    pub decimal_comma: bool,
}

impl Evidence<'_> {
    pub fn confirms(&self, refinement: impl Fn(usize) -> Option<f64>) -> Option<bool> {
        printed::confirm(self.columns, self.printed, &refinement)
    }

    /// Whether the printed rates are taken against this column to the power 1/`dimension`.
    pub fn confirms_column(&self, at: usize, dimension: u32) -> Option<bool> {
        let logs = printed::logs(&self.columns[at]);
        self.confirms(|row| Some((logs[row - 1]? - logs[row]?) / f64::from(dimension)))
    }

    pub fn printed_ratio(&self) -> Option<f64> {
        RATIOS.into_iter().find(|ratio| self.confirms(|_| Some(ratio.ln())) == Some(true))
    }

    pub fn label(&self, at: usize) -> String {
        if self.columns[at].name.is_empty() { format!("column {}", at + 1) } else { quoted(self.columns[at].name) }
    }
}
