//! Evaluates a statement as it is printed, so that what a user reads is what was checked.
//!
//! ```text
//! statement = claim ["for" name "=" sum ".." sum {"," name "=" sum ".." sum}]
//! claim     = both ["⇔" both]                  both = relation {"and" relation}
//! relation  = sum [("=" | "≠" | "≤" | "≥" | ">") sum]
//! sum       = ["−"] term {("+" | "−") term}    term = factor {["/"] factor}
//! factor    = atom {"²" | "³" | "⁻¹" | "ᵀ" | "!" | "^" atom}
//! atom      = integer | name | name "(" sum {"," sum} ")" | "(" claim ")"
//!           | "[" sum {("," | ";") sum} "]" | "Σ(" name "=" sum ".." sum ":" sum ")"
//! ```
//!
//! A true relation is 1 and a false one 0. In brackets, "," joins columns and ";" joins rows.

use std::ops::RangeInclusive;

use num_traits::Zero;
use rug::{Integer, Rational};

use super::names::{
    self, Arguments, Meaning, Names, Operand, Value, constant, integer, mode, power, product, scalar, sum,
};
use crate::error::{Result, bail, quoted};
use crate::scalar::{Field, Symbolic};

/// At how many points of its ranges a statement is true, or `None` if it is false at one.
pub(super) fn count_true(statement: &str, names: &Names) -> Result<Option<usize>> {
    let (claim, ranges) = statement.split_once(" for ").unwrap_or((statement, ""));
    over_ranges(claim, ranges, names)
}

fn over_ranges(claim: &str, ranges: &str, names: &Names) -> Result<Option<usize>> {
    if ranges.is_empty() {
        let mut reader = Reader { rest: claim, names };
        let value = reader.claim()?;
        reader.expect("")?;
        return Ok((value == true.value()).then_some(1));
    }
    let mut reader = Reader { rest: ranges, names };
    let (name, range) = reader.range()?;
    reader.take(",");
    let mut total = 0;
    for index in range {
        match over_ranges(claim, reader.rest, &names.clone().with(name, Symbolic::int(index)))? {
            Some(count) => total += count,
            None => return Ok(None),
        }
    }
    Ok(Some(total))
}

struct Reader<'a> {
    rest: &'a str,
    names: &'a Names,
}

impl<'a> Reader<'a> {
    fn take(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    /// The empty token is the end of the text.
    fn expect(&mut self, token: &str) -> Result<()> {
        if !self.take(token) || token.is_empty() && !self.rest.is_empty() {
            bail!(Invalid, "cannot read the formula at {}", quoted(self.rest));
        }
        Ok(())
    }

    fn range(&mut self) -> Result<(&'a str, RangeInclusive<i64>)> {
        let (name, rest) = self.rest.split_once('=').unwrap_or((self.rest, ""));
        self.rest = rest;
        let first = integer(&self.sum()?)?;
        self.expect("..")?;
        Ok((name.trim(), first..=integer(&self.sum()?)?))
    }

    fn claim(&mut self) -> Result<Value> {
        let left = self.both()?;
        Ok(if self.take("⇔") { (left == self.both()?).value() } else { left })
    }

    fn both(&mut self) -> Result<Value> {
        let left = self.relation()?;
        if self.take("and ") { product(left, self.both()?) } else { Ok(left) }
    }

    fn relation(&mut self) -> Result<Value> {
        let left = self.sum()?;
        let Some(sign) = ["=", "≠", "≤", "≥", ">"].into_iter().find(|sign| self.take(sign)) else {
            return Ok(left);
        };
        let difference = sum(left, -self.sum()?)?;
        let holds = match sign {
            "=" | "≠" => difference.iter().all(Zero::is_zero) == (sign == "="),
            "≥" => constant(&difference)? >= 0,
            _ => (constant(&difference)? > 0) == (sign == ">"),
        };
        Ok(holds.value())
    }

    fn sum(&mut self) -> Result<Value> {
        let mut total = if self.take("−") { -self.term()? } else { self.term()? };
        loop {
            total = match () {
                () if self.take("+") => sum(total, self.term()?)?,
                () if self.take("−") => sum(total, -self.term()?)?,
                () => return Ok(total),
            };
        }
    }

    fn term(&mut self) -> Result<Value> {
        let mut total = self.factor()?;
        loop {
            let divides = self.take("/");
            if self.rest.is_empty()
                || self.rest.starts_with("and ")
                || self.rest.starts_with(|c| "+−=≠≤≥>⇔)],;:.".contains(c))
            {
                return Ok(total);
            }
            let factor = self.factor()?;
            total = product(total, if divides { names::inverse(&factor)? } else { factor })?;
        }
    }

    fn factor(&mut self) -> Result<Value> {
        let mut value = self.atom()?;
        loop {
            value = match () {
                () if self.take("²") => power(&value, 2)?,
                () if self.take("³") => power(&value, 3)?,
                () if self.take("⁻¹") => power(&value, -1)?,
                () if self.take("ᵀ") => value.transpose(),
                () if self.take("!") => {
                    Rational::from((1..=integer(&value)?).map(Integer::from).product::<Integer>()).value()
                }
                () if self.take("^") => match self.atom()? {
                    exponent if value == -true.value() => {
                        mode(scalar(&exponent)?.clone())?.signed(Symbolic::int(1)).value()
                    }
                    exponent => power(&value, integer(&exponent)?)?,
                },
                () => return Ok(value),
            };
        }
    }

    fn atom(&mut self) -> Result<Value> {
        self.take("");
        let known = self.names.0.iter().filter(|(name, _)| self.rest.starts_with(&name[..]));
        if let Some((name, meaning)) = known.max_by_key(|(name, _)| name.len()) {
            self.take(name);
            return match &**meaning {
                Meaning::Value(value) => Ok(value.clone()),
                Meaning::Function(function) => {
                    self.expect("(")?;
                    let arguments = self.list()?;
                    self.expect(")")?;
                    function(&Arguments(arguments))
                }
            };
        }
        let (value, end) = match () {
            () if self.take("(") => (self.claim()?, ")"),
            () if self.take("[") => (self.matrix()?, "]"),
            () if self.take("Σ(") => (self.series()?, ")"),
            () => return self.number(),
        };
        self.expect(end)?;
        Ok(value)
    }

    fn number(&mut self) -> Result<Value> {
        let rest = self.rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let Ok(number) = self.rest[..self.rest.len() - rest.len()].parse::<usize>() else {
            bail!(Invalid, "no name or number at {}", quoted(self.rest));
        };
        self.rest = rest;
        Ok(number.value())
    }

    fn list(&mut self) -> Result<Vec<Value>> {
        let mut items = vec![self.sum()?];
        while self.take(",") {
            items.push(self.sum()?);
        }
        Ok(items)
    }

    fn matrix(&mut self) -> Result<Value> {
        let mut rows = vec![side_by_side(&self.list()?)?.transpose()];
        while self.take(";") {
            rows.push(side_by_side(&self.list()?)?.transpose());
        }
        Ok(side_by_side(&rows)?.transpose())
    }

    /// A sum over a range that is not empty.
    fn series(&mut self) -> Result<Value> {
        let (name, range) = self.range()?;
        self.expect(":")?;
        let body = self.rest;
        let mut total = false.value();
        for index in range {
            let mut reader = Reader { rest: body, names: &self.names.clone().with(name, Symbolic::int(index)) };
            total = sum(total, reader.sum()?)?;
            self.rest = &body[body.len() - reader.rest.len()..];
        }
        Ok(total)
    }
}

fn side_by_side(blocks: &[Value]) -> Result<Value> {
    let rows = blocks[0].nrows();
    if blocks.iter().any(|block| block.nrows() != rows) {
        bail!(Invalid, "the blocks of a matrix do not fit");
    }
    let entries: Vec<Symbolic> = blocks.iter().flatten().cloned().collect();
    Ok(Value::from_vec(rows, entries.len() / rows, entries))
}
