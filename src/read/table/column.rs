//! One column of a block, and what its numbers show.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::f64::consts::LN_10;

use super::blocks::Block;
use super::words::{Hint, hint};
use crate::error::Result;
use crate::read::cell::{grid_power, grid_sides, is_grouped, is_missing, is_not_finite, number};
use crate::scalar::{Literal, log_size};

/// Whole numbers above this are no levels, indices or degrees.
const LARGEST_LEVEL: f64 = 40.0;

pub(super) struct Column<'a> {
    pub name: &'a str,
    pub hint: Option<Hint>,
    pub texts: Vec<&'a str>,
    /// The finite numbers.
    pub numbers: Vec<Option<Figure>>,
}

/// A number, roughly.
#[derive(Clone, Copy)]
pub(super) struct Figure {
    pub value: f64,
    /// ln |value|, which never underflows.
    pub log: f64,
    /// Half a unit in its last place, as a share of it.
    pub rounding: f64,
}

impl Figure {
    fn of(literal: &Literal) -> Self {
        let value = literal.to_float();
        let last_place = literal.last_place().filter(|_| !literal.is_zero());
        let log = log_size(&value);
        Self {
            value: value.to_f64(),
            log,
            rounding: last_place.map_or(0.0, |place| (place as f64 * LN_10 - log).exp() / 2.0),
        }
    }
}

impl<'a> Column<'a> {
    pub fn all(block: &'a Block, decimal_comma: bool) -> Vec<Self> {
        (0..block.header.len()).map(|at| Self::of(block, at, decimal_comma)).collect()
    }

    fn of(block: &'a Block, at: usize, decimal_comma: bool) -> Self {
        let name: &str = &block.header[at];
        let texts: Vec<&str> = block.rows.iter().map(|row| row.cells[at].as_str()).collect();
        let counts = matches!(hint(name), Some(Hint::Side | Hint::Cells | Hint::Unknowns));
        let numbers =
            texts.iter().map(|text| literal(text, counts, decimal_comma).ok().as_ref().map(Figure::of)).collect();
        Self { name, hint: hint(name), texts, numbers }
    }

    pub fn figures(&self) -> impl DoubleEndedIterator<Item = Figure> + Clone {
        self.numbers.iter().flatten().copied()
    }

    /// Whether numbers outnumber words in it.
    pub fn is_numeric(&self) -> bool {
        let words = self
            .texts
            .iter()
            .zip(&self.numbers)
            .filter(|(text, number)| number.is_none() && !is_missing(text) && !is_not_finite(text));
        self.figures().count() >= words.count().max(1)
    }

    pub fn is_whole(&self) -> bool {
        self.is_numeric()
            && self
                .figures()
                .all(|figure| figure.value.fract() == 0.0 && (figure.value != 0.0 || figure.log.is_infinite()))
    }

    pub fn distinct(&self) -> usize {
        self.texts.iter().filter(|text| !text.is_empty()).collect::<BTreeSet<_>>().len()
    }

    /// How often a row differs from the one above it.
    pub fn changes(&self) -> usize {
        self.texts.windows(2).filter(|pair| pair[0] != pair[1] && !pair[1].is_empty()).count()
    }

    /// The distinct values, increasing.
    pub fn sorted(&self) -> Vec<f64> {
        let mut values: Vec<f64> = self.figures().map(|figure| figure.value).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }

    /// Whether it holds consecutive small whole numbers, as levels and indices are. 1 and 2 alone could be counts.
    pub fn is_consecutive(&self) -> bool {
        let values = self.sorted();
        let is_small = values.first().is_some_and(|&first| first.abs() <= LARGEST_LEVEL);
        self.is_whole() && is_small && values.len() >= 2 && values.windows(2).all(|pair| pair[1] - pair[0] == 1.0)
    }

    /// Whether it moves one way, but for fresh starts that come no more than every other row.
    pub fn is_monotone(&self) -> bool {
        let logs: Vec<f64> = self.figures().map(|figure| figure.log).collect();
        let count = |order: Ordering| logs.windows(2).filter(|pair| pair[1].total_cmp(&pair[0]) == order).count();
        let up = count(Ordering::Greater);
        let down = count(Ordering::Less);
        up.min(down) < logs.len() / self.distinct().max(1) && up != down
    }

    /// Whether it falls from each row to the next as errors do, and by more than rates drift.
    pub fn falls_steadily(&self) -> bool {
        let logs: Vec<f64> = self.figures().map(|figure| figure.log).collect();
        logs.len() == self.texts.len() && logs.len() >= 3 && logs.windows(2).all(|pair| pair[0] - pair[1] > 1.5f64.ln())
    }

    /// The cells along one side, where every cell of it is written as a grid.
    pub fn grid_sides(&self) -> Option<Vec<f64>> {
        let powers = self.texts.iter().map(|text| grid_power(text)).collect::<Option<Vec<_>>>();
        // 10², 10³ are counts, and 10², 20² are grids.
        if let Some(powers) = powers.filter(|powers| powers.iter().all(|power| power.1 == powers[0].1)) {
            return Some(powers.iter().map(|power| power.0 as f64).collect());
        }
        let grids: Vec<Vec<u64>> = self.texts.iter().map(|text| grid_sides(text)).collect::<Option<_>>()?;
        // The coarsest side that is refined at all.
        let refined = (0..grids[0].len()).filter(|&side| grids.iter().any(|grid| grid.get(side) != grids[0].get(side)));
        let spread = |&side: &usize| {
            grids
                .iter()
                .filter_map(|grid| grid.get(side))
                .max()
                .map_or(0, |&most| (most as u128 * 1000) / grids[0][side] as u128)
        };
        let side = refined.min_by_key(spread).unwrap_or(0);
        grids.iter().map(|grid| grid.get(side).map(|&cells| cells as f64)).collect()
    }
}

/// The number in a cell. In a count, a mark before three digits parts thousands.
pub(super) fn literal(cell: &str, counts: bool, decimal_comma: bool) -> Result<Literal> {
    let grouped = cell.replace('.', ",");
    let is_thousands = counts && is_grouped(&grouped) && (cell.contains(',') || decimal_comma);
    if is_thousands { number(&grouped, false) } else { number(cell, decimal_comma) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ask<R>(cells: &str, question: impl Fn(&Column) -> R) -> R {
        question(&Column::of(&Block::of(&[&format!(": {cells}")]), 0, false))
    }

    #[test]
    fn a_monotone_column_may_start_afresh_but_not_wander() {
        let columns = ["8 4 2", "8 4 2 8 4 2", "8 2 4 1", "8 4 8", "8 4 2 8 2 4"];
        assert_eq!(columns.map(|cells| ask(cells, |column| column.is_monotone())), [true, true, false, false, false]);
    }

    #[test]
    fn errors_fall_steadily_on_three_rows_without_a_gap() {
        let columns = ["4 2.6 1", "4 2.7 1", "4 1", "16 4 1 _"];
        assert_eq!(columns.map(|cells| ask(cells, |column| column.falls_steadily())), [true, false, false, false]);
    }

    #[test]
    fn a_grid_counts_by_the_side_that_is_refined_least() {
        for grids in ["2x30 8x60", "30x2 60x8"] {
            assert_eq!(ask(grids, |column| column.grid_sides()), Some(vec![30.0, 60.0]));
        }
    }

    #[test]
    fn a_point_parts_thousands_only_in_a_count_beside_decimal_commas() {
        let value = |(counts, decimal_comma)| literal("1.250", counts, decimal_comma).unwrap().to_float().to_f64();
        assert_eq!([(true, true), (true, false), (false, true)].map(value), [1250.0, 1.25, 1.25]);
    }
}
