//! What the name of a column says about it.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::problem::names::by_name;

/// How a table gives its meshes. It parses from `n` or `h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// By the number of cells N, which stands for h = 1/N.
    Cells,
    /// By the mesh size h.
    Width,
}

impl FromStr for Spacing {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &[Self::Cells, Self::Width], "kind of column")
    }
}

impl fmt::Display for Spacing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Cells { "N" } else { "h" })
    }
}

/// No name that means something is longer.
const LONGEST_NAME: usize = 200;

/// The letters and digits of a name, in lower case.
pub(super) fn key(name: &str) -> String {
    name.chars().take(LONGEST_NAME).filter(|c| c.is_alphanumeric() || *c == '/').flat_map(char::to_lowercase).collect()
}

pub(super) fn spacing_named(name: &str) -> Option<Spacing> {
    match &key(name)[..] {
        "n" | "nx" | "ne" | "nel" | "nelem" | "cells" | "ncells" | "numcells" | "elements" | "nelements" | "1/h" => {
            Some(Spacing::Cells)
        }
        "h" | "hmax" | "dx" | "δx" | "deltax" | "meshsize" | "dt" | "δt" | "1/n" => Some(Spacing::Width),
        _ => None,
    }
}

pub(super) fn is_order(name: &str) -> bool {
    let lower = name.chars().take(LONGEST_NAME).collect::<String>().to_lowercase();
    let is_word = |word: &str| ["order", "orders", "ord", "rate", "rates", "eoc", "slope", "ratio"].contains(&word);
    let words: Vec<&str> = lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    // "second order scheme" names errors, and "L2 order" or "order (L2)" orders.
    words.first().is_some_and(|word| is_word(word)) && !words.contains(&"error")
        || words.last().is_some_and(|word| is_word(word))
}

pub(super) fn is_degree(name: &str) -> bool {
    ["k", "p", "degree", "deg"].contains(&&key(name)[..])
}

/// Whether a column counts work or size, and so holds no errors.
pub(super) fn is_cost(name: &str) -> bool {
    let key = key(name);
    [
        "dof",
        "dofs",
        "ndof",
        "ndofs",
        "steps",
        "iterations",
        "iters",
        "time",
        "times",
        "timesec",
        "seconds",
        "walltime",
        "runtime",
    ]
    .contains(&&key[..])
        || key.starts_with("cpu")
}
