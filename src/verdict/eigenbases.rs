//! The eigenbases of S along each axis, in `f64`. In two dimensions an eigenvector is a product of two.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use crate::algebra::products::{Matrix, along_each_axis};
use crate::error::Result;
use crate::evolve::{Decomposition, EigenArithmetic, Eigenbasis, decompose};
use crate::scheme::case::Case;
use crate::scheme::solution::{Classes, as_modes};

/// Each ring is decomposed when it is first needed.
pub(super) struct Eigenbases {
    axes: Vec<Case>,
    rings: BTreeMap<(usize, u64), Ring>,
}

struct Ring {
    basis: Box<dyn Eigenbasis<f64>>,
    /// Its eigenvectors, by increasing eigenvalue.
    lines: Vec<Line>,
}

/// An eigenvector along one axis.
#[derive(Clone)]
struct Line {
    /// λ in the problem's units, and |λ|h².
    eigenvalue: f64,
    stiffness: f64,
    /// Its coordinates. A complex twist gives it two.
    places: Vec<usize>,
}

/// An eigenvector on a pair of rings.
pub(super) struct Eigenvector {
    /// λ, in the problem's units.
    pub eigenvalue: f64,
    /// |λ|h², along the axis where that is larger.
    pub stiffness: f64,
    /// The rows and columns of its coordinates.
    pub places: Vec<(usize, usize)>,
}

impl Ring {
    fn new(axis: &Case, class: u64) -> Result<Self> {
        let basis =
            decompose::<f64, f64>(axis, class, Decomposition { arithmetic: EigenArithmetic::F64, rescaled: false })?;
        let values = basis.values();
        let unit = axis.rate_unit(64).to_f64();
        let mut places: Vec<usize> = (0..values.len()).collect();
        places.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let line = |places: &[usize]| Line {
            eigenvalue: values[places[0]] * unit,
            stiffness: values[places[0]].abs(),
            places: places.to_vec(),
        };
        let copies = values.len() / (axis.grid.widths.len() * (axis.degree + 1));
        Ok(Self { lines: places.chunks(copies).map(line).collect(), basis })
    }
}

impl Eigenbases {
    pub fn new(case: &Case) -> Self {
        Self { axes: case.axes(), rings: BTreeMap::new() }
    }

    /// The eigenvectors of a pair of rings.
    pub fn eigenvectors(&mut self, classes: Classes) -> Result<Vec<Eigenvector>> {
        for (axis, case) in self.axes.iter().enumerate() {
            if let Entry::Vacant(place) = self.rings.entry((axis, classes[axis])) {
                place.insert(Ring::new(case, classes[axis])?);
            }
        }
        let no_axis = vec![Line { eigenvalue: 0.0, stiffness: 0.0, places: vec![0] }];
        let [along_x, along_y] =
            [0, 1].map(|axis| self.rings.get(&(axis, classes[axis])).map_or(&no_axis, |ring| &ring.lines));
        let product = |x: &Line, y: &Line| Eigenvector {
            eigenvalue: x.eigenvalue + y.eigenvalue,
            stiffness: x.stiffness.max(y.stiffness),
            places: x.places.iter().flat_map(|&i| y.places.iter().map(move |&j| (i, j))).collect(),
        };
        Ok(along_x.iter().flat_map(|x| along_y.iter().map(move |y| product(x, y))).collect())
    }

    /// The coordinates of a block, once the [eigenvectors](Self::eigenvectors) of its rings are known.
    pub fn coordinates(&self, classes: Classes, block: &Matrix<f64>) -> Matrix<f64> {
        along_each_axis(block, self.axes.len(), |axis, line| {
            self.rings[&(axis, classes[axis])].basis.coordinates(&as_modes(line, &self.axes[axis].grid))
        })
    }
}
