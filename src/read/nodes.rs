//! A file of nodes, and the domain that they span.

use rug::{Float, Rational};

use super::dialect::without_remark;
use super::rounding::Rounding;
use super::text;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::problem::{Domain, Mesh, Problem};
use crate::scalar::{Literal, estimate};

impl Problem {
    /// Takes the mesh from a file of nodes, and returns its number of cells.
    ///
    /// The file lists the nodes from a to b, both ends included, between commas, spaces or line
    /// ends. Commas that can only be decimal commas are read as such. `#` starts a comment. If the ends are those of [`domain`](Self::domain), up to the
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
        let has_commas = text.contains(',');
        let decimal_commas = has_decimal_commas(&text);
        for (place, (number, line)) in text::lines(&text).filter(|(_, line)| text::comment(line).is_none()).enumerate()
        {
            let line = &if decimal_commas {
                without_remark(line).replace(',', ".")
            } else {
                line.split(" #").next().unwrap_or_default().into()
            };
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
        let mut rounding = Rounding::default();
        let nodes: Vec<Rational> = literals.iter().map(|literal| rounding.include(literal)).collect::<Result<_>>()?;
        let mesh = Mesh::from_nodes(&nodes).map_err(|error| match has_commas {
            true => {
                Error::Invalid(format!("{error}; if the commas are decimal commas, put each node on a line of its own"))
            }
            false => error,
        })?;
        self.domain = domain_of(&nodes, &self.domain, &rounding.of_nodes(&nodes))?;
        self.mesh = mesh;
        Ok(nodes.len() as u64 - 1)
    }
}

/// Whether the commas are decimal commas: no number has a point, each word has at most one comma, between
/// digits, and the words as a list of whole numbers would not increase.
fn has_decimal_commas(text: &str) -> bool {
    let lines =
        text::lines(text).filter(|(_, line)| text::comment(line).is_none()).map(|(_, line)| without_remark(line));
    let words: Vec<&str> = lines
        .flat_map(|line| line.split([' ', '\t', ';', '"']))
        .filter(|word| word.contains(|c: char| c.is_ascii_digit()))
        .collect();
    let is_decimal = |word: &&str| {
        !word.contains('.') && !word.ends_with(',') && !word.starts_with(',') && word.matches(',').count() <= 1
    };
    let as_a_list =
        || words.iter().flat_map(|word| word.split(',')).map(|item| item.parse::<f64>().unwrap_or(f64::NAN));
    let has_leading_zeros = words
        .iter()
        .filter_map(|word| word.split_once(','))
        .any(|(_, decimals)| decimals.len() > 1 && decimals.starts_with('0'));
    words.len() > 1 && words.iter().all(is_decimal) && (has_leading_zeros || !as_a_list().is_sorted_by(|a, b| a < b))
}

/// `expected`, if the nodes end within `slack` of its ends; otherwise the simplest interval whose ends they are.
pub(crate) fn domain_of(nodes: &[Rational], expected: &Domain, slack: &Float) -> Result<Domain> {
    /// A multiple of π must be given to this many bits of the domain, or it could be chance.
    const CONVINCING_BITS: u32 = 16;
    let (first, last) = (&nodes[0], &nodes[nodes.len() - 1]);
    let start = expected.point(&0.into(), limits::BITS);
    let length = expected.length(limits::BITS);
    let near =
        |end: Float, node: &Rational| (end - node).abs() <= slack.clone() + (length.clone() >> (limits::BITS / 4));
    match near(start.clone(), first) && near(start + &length, last) {
        true => Ok(expected.clone()),
        false if *slack < estimate(last.clone() - first) >> CONVINCING_BITS => Domain::near(first, last, slack),
        false => Domain::new(first, last),
    }
}
