//! A file of nodes, and the domain that they span.

use rug::ops::Pow;
use rug::{Float, Rational};

use super::text;
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::{Domain, Mesh, Problem};
use crate::scalar::{Literal, estimate};

impl Problem {
    /// Takes the mesh from a file of nodes, and returns its number of cells.
    ///
    /// The file lists the nodes from a to b, both ends included, between commas, spaces or line
    /// ends. `#` starts a comment. If the ends are those of [`domain`](Self::domain), up to the
    /// digits written, it stays. Otherwise they become the domain.
    ///
    /// ```
    /// let mut problem = uwdg::Problem::default();
    /// assert_eq!(problem.read_nodes(b"0, 0.25, 1")?, 2);
    /// assert_eq!(problem.mesh.to_string(), "pattern:1/4,3/4");
    /// assert_eq!(problem.domain.to_string(), "0,1");
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn read_nodes(&mut self, file: &[u8]) -> Result<u64> {
        let text = text::decode(file)?;
        let mut literals = Vec::new();
        for (place, (number, line)) in text::lines(&text).filter(|(_, line)| text::comment(line).is_none()).enumerate()
        {
            let line = line.split(" #").next().unwrap_or_default();
            let is_heading = place == 0
                && ["x", "node", "nodes"]
                    .contains(&line.trim_matches([' ', '"', ',', ';', '\t']).to_lowercase().as_str());
            if line == "\"\"" {
                bail!(Invalid, "line {number}: a node is missing");
            }
            let words = line.split(|c: char| c.is_whitespace() || ",;\"".contains(c));
            for word in words.filter(|word| !word.is_empty() && !is_heading) {
                literals.push(Literal::parse(word).map_err(|error| error.at(format!("line {number}")))?);
                if literals.len() as u64 > limits::SOLUTION_ROWS {
                    bail!(Limit, "the file has more than the limit of {} nodes", limits::SOLUTION_ROWS);
                }
            }
        }
        let nodes: Vec<Rational> = literals.iter().map(Literal::exact).collect::<Result<_>>()?;
        let mesh = Mesh::from_nodes(&nodes)?;
        let mut rounding = Rounding::default();
        literals.iter().for_each(|literal| rounding.include(literal));
        (self.domain, self.mesh) = (domain_of(&nodes, &self.domain, &rounding.of_nodes(&nodes))?, mesh);
        Ok(nodes.len() as u64 - 1)
    }
}

/// How finely a program wrote its numbers. One number does not show it: `0.5` may stand for
/// sixteen digits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rounding {
    /// The most significant digits of any number. 0 while all are exact.
    pub digits: usize,
    /// The smallest half unit in the last place of any number.
    finest: Option<Float>,
}

impl Rounding {
    pub fn include(&mut self, literal: &Literal) {
        if let Some(digits) = literal.digits.filter(|_| !literal.is_zero()) {
            self.digits = self.digits.max(digits);
            self.finest = Some(self.finest.iter().fold(literal.rounding(), Float::min));
        }
    }

    /// The most that writing can have changed a number of this size.
    pub fn at(&self, size: &Float) -> Float {
        let relative = estimate(10).pow(1 - self.digits as i32) / 2u32 * &*size.as_abs();
        self.finest.as_ref().map_or(estimate(0), |finest| relative.max(finest))
    }

    /// How far one of these increasing nodes may be from where it was meant to be: by the digits
    /// written, and by adding up widths in the float type that those suggest. Never more than 2% of h.
    pub fn of_nodes(&self, nodes: &[Rational]) -> Float {
        let (first, last, cells) = (&nodes[0], &nodes[nodes.len() - 1], nodes.len() as u32 - 1);
        let size = estimate(first).abs().max(&estimate(last).abs());
        let arithmetic = match self.digits {
            0 => estimate(0),
            1..=9 => size.clone() * 4u32 * f32::EPSILON,
            _ => size.clone() * (4 + cells / 2) * f64::EPSILON,
        };
        (self.at(&size) + arithmetic).min(&(estimate(last.clone() - first) / cells / 50u32))
    }
}

/// `expected`, if the nodes end within `slack` of its ends; otherwise the interval between theirs.
pub(crate) fn domain_of(nodes: &[Rational], expected: &Domain, slack: &Float) -> Result<Domain> {
    let (first, last) = (&nodes[0], &nodes[nodes.len() - 1]);
    let (start, length) = (expected.point(&0.into(), limits::BITS), expected.length(limits::BITS));
    let near =
        |end: Float, node: &Rational| (end - node).abs() <= slack.clone() + (length.clone() >> (limits::BITS / 4));
    match near(start.clone(), first) && near(start + &length, last) {
        true => Ok(expected.clone()),
        false => Domain::new(first, last),
    }
}
