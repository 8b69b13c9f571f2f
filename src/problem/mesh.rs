//! Periodic meshes, as exact shares of the period.

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use super::names::{comma_list, split_list, suggestion};
use crate::error::{Error, Result, bail, quoted};
use crate::limits;
use crate::scalar::{parse_count, parse_number};

/// A family of meshes, one for each number of cells.
///
/// It parses from `uniform`, `perturbed[:AMOUNT[:SEED]]` or `pattern:W1,W2,…`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mesh {
    /// Cells of equal width.
    #[default]
    Uniform,
    /// A uniform mesh with each inner node moved at random. The nodes are the same on every
    /// platform and in every release.
    Perturbed {
        /// The largest move, as a share of h. Less than 1/2.
        amount: Rational,
        /// Selects the mesh.
        seed: u64,
    },
    /// Relative widths, repeated from the left end.
    Pattern(Vec<Rational>),
}

impl Mesh {
    /// The paper's perturbation, up to 10% of h, with this seed.
    pub fn perturbed(seed: u64) -> Self {
        Self::Perturbed { amount: (1, 10).into(), seed }
    }

    /// The pattern whose one period has these nodes, both ends included.
    pub fn from_nodes(nodes: &[Rational]) -> Result<Self> {
        if nodes.len() < 2 {
            bail!(Invalid, "a mesh needs at least two nodes, one at each end of the domain");
        }
        if let Some(at) = nodes.windows(2).position(|pair| pair[0] >= pair[1]) {
            bail!(Invalid, "nodes must increase, but node {} is not above node {}", at + 2, at + 1);
        }
        Ok(Self::Pattern(nodes.windows(2).map(|pair| pair[1].clone() - &pair[0]).collect()))
    }

    /// The cells in one period, unless the mesh is random and does not repeat.
    pub(crate) fn period(&self) -> Option<u64> {
        match self {
            Self::Perturbed { amount, .. } if !amount.is_zero() => None,
            Self::Pattern(widths) => Some(widths.len().max(1) as u64),
            _ => Some(1),
        }
    }

    /// The mesh with this many cells, if one period has at most `longest` of them.
    pub(crate) fn grid(&self, cells: u64, longest: usize) -> Result<Grid> {
        if cells == 0 {
            bail!(Invalid, "a mesh needs at least one cell, not 0");
        }
        if cells > limits::CELLS {
            bail!(Limit, "{cells} cells are past the limit of {:e}", limits::CELLS);
        }
        let fits = |period: u64| {
            if period > longest as u64 {
                bail!(
                    Limit,
                    "a mesh that repeats only after {period} cells is past the limit of {longest} at this \
                     degree; a patterned mesh, such as pattern:9,10,12, costs the same for any N"
                );
            }
            Ok(())
        };
        let widths = match self {
            Self::Uniform => vec![1.into()],
            Self::Perturbed { amount, .. } if amount.is_zero() => vec![1.into()],
            Self::Perturbed { amount, seed } => {
                if *amount < 0 || *amount >= Rational::from((1, 2)) {
                    bail!(Invalid, "the perturbation {amount} must be at least 0 and below 1/2, or nodes could cross");
                }
                fits(cells)?;
                perturbed_widths(cells, amount, *seed)
            }
            Self::Pattern(widths) => {
                let length = widths.len() as u64;
                if length == 0 || widths.iter().any(|width| *width <= 0) {
                    bail!(Invalid, "a pattern needs one or more widths, all of them positive");
                }
                if !cells.is_multiple_of(length) {
                    let next = cells.next_multiple_of(length);
                    bail!(
                        Invalid,
                        "the pattern's length {length} does not divide N = {cells}; take a multiple of it, such as {next}"
                    );
                }
                let period = shortest_period(widths);
                fits(period.len() as u64)?;
                let mean = period.iter().sum::<Rational>() / period.len() as u64;
                period.iter().map(|width| width.clone() / &mean).collect()
            }
        };
        Ok(Grid { repeats: cells / widths.len() as u64, widths })
    }
}

fn shortest_period(widths: &[Rational]) -> &[Rational] {
    let n = widths.len();
    let repeats_after = |&p: &usize| n.is_multiple_of(p) && widths[p..] == widths[..n - p];
    &widths[..(1..n).find(repeats_after).unwrap_or(n)]
}

/// Users rely on these nodes staying the same, so the generator is written out and not left to a
/// crate: SplitMix64, started at seed · 2³² + N. The top 24 bits r of each output move one inner
/// node by amount · ((2r + 1)/2²⁴ − 1).
fn perturbed_widths(cells: u64, amount: &Rational, seed: u64) -> Vec<Rational> {
    let mut state = seed.rotate_left(32).wrapping_add(cells);
    let mut draw = || {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        let top = (z ^ (z >> 31)) >> 40;
        (Rational::from((2 * top + 1, 1u64 << 24)) - 1u32) * amount
    };
    let moves: Vec<Rational> = (0..=cells).map(|j| if j % cells == 0 { Rational::new() } else { draw() }).collect();
    moves.windows(2).map(|pair| pair[1].clone() - &pair[0] + 1u32).collect()
}

impl FromStr for Mesh {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_lowercase();
        Ok(match lower.split(':').collect::<Vec<_>>()[..] {
            ["uniform"] => Self::Uniform,
            ["perturbed"] => Self::perturbed(1),
            ["perturbed", amount] => Self::Perturbed { amount: parse_number(amount)?, seed: 1 },
            ["perturbed", amount, seed] => Self::Perturbed { amount: parse_number(amount)?, seed: parse_count(seed)? },
            ["pattern", widths] => {
                Self::Pattern(split_list(widths).into_iter().map(parse_number).collect::<Result<_>>()?)
            }
            _ => bail!(
                Invalid,
                "{} is not a mesh{}; use uniform, perturbed[:AMOUNT[:SEED]] or pattern:W1,W2,…",
                quoted(text),
                suggestion(text, &["uniform", "perturbed", "pattern"])
            ),
        })
    }
}

impl fmt::Display for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uniform => write!(f, "uniform"),
            Self::Perturbed { amount, seed } => write!(f, "perturbed:{amount}:{seed}"),
            Self::Pattern(widths) => write!(f, "pattern:{}", comma_list(widths)),
        }
    }
}

/// One mesh: a period of cells, repeated.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid {
    /// h_j / h over one period; their mean is 1.
    pub widths: Vec<Rational>,
    pub repeats: u64,
}

impl Grid {
    /// N.
    pub fn cells(&self) -> u64 {
        self.widths.len() as u64 * self.repeats
    }

    /// The order of the largest real matrix that stands for S on one period. A complex twist doubles it.
    pub fn unknowns(&self, degree: usize) -> usize {
        self.widths.len() * (degree + 1) * if self.repeats > 2 { 2 } else { 1 }
    }

    /// The class of the ring that the wave n lies on.
    pub fn class_of(&self, number: i64) -> u64 {
        number.rem_euclid(self.repeats as i64) as u64
    }

    pub fn is_uniform(&self) -> bool {
        self.widths.iter().all(|width| *width == 1)
    }

    pub fn narrowest(&self) -> &Rational {
        self.widths.iter().min().expect("a mesh has a cell")
    }

    pub fn widest(&self) -> &Rational {
        self.widths.iter().max().expect("a mesh has a cell")
    }

    /// The nodes of the first period, from 0, in units of h.
    pub fn nodes(&self) -> Vec<Rational> {
        let mut nodes = vec![Rational::new()];
        for (j, width) in self.widths.iter().enumerate() {
            nodes.push(nodes[j].clone() + width);
        }
        nodes
    }

    /// The ends of so many equal parts of each of the first `cells` cells, as shares of the domain.
    pub fn parts_of_cells(&self, cells: u64, parts: u64) -> impl Iterator<Item = Rational> {
        let of_cell = move |width: &Rational| std::iter::repeat_n(width.clone() / parts / self.cells(), parts as usize);
        let ends =
            self.widths.iter().cycle().take(cells as usize).flat_map(of_cell).scan(Rational::new(), |end, width| {
                *end += width;
                Some(end.clone())
            });
        std::iter::once(Rational::new()).chain(ends)
    }

    /// The same mesh, taken as a single period.
    pub fn unrolled(&self) -> Self {
        Self { widths: self.widths.iter().cycle().take(self.cells() as usize).cloned().collect(), repeats: 1 }
    }
}
