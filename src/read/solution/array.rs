//! An array of floats from a binary file.

use num_complex::{Complex, Complex64};
use rug::Rational;

use crate::error::{Error, Result, bail};
use crate::limits;

#[derive(Clone)]
pub(super) struct Array {
    pub name: String,
    pub shape: Vec<usize>,
    /// The last index runs fastest.
    pub numbers: Vec<Complex64>,
    pub is_complex: bool,
    pub is_single: bool,
}

impl Array {
    /// The indices of each number.
    pub fn indices(&self, mut place: usize) -> Vec<usize> {
        let mut indices = self.shape.clone();
        for (index, length) in indices.iter_mut().zip(&self.shape).rev() {
            *index = place % length;
            place /= length;
        }
        indices
    }

    /// The same array, if its numbers were given with the first index running fastest.
    pub fn in_row_major(self) -> Self {
        let source = |place: usize| {
            let indices = self.indices(place);
            indices.iter().zip(&self.shape).rev().fold(0, |source, (index, length)| source * length + index)
        };
        Self { numbers: (0..self.numbers.len()).map(|place| self.numbers[source(place)]).collect(), ..self.clone() }
    }

    /// The same without axes of length 1, such as MATLAB gives each list.
    pub fn squeezed(mut self) -> Self {
        self.shape.retain(|&length| length != 1);
        self
    }

    /// A number as text that reads back to the same bits.
    pub fn text(&self, place: usize) -> String {
        let part = |x: f64| if self.is_single { format!("{:.8e}", x as f32) } else { format!("{x:.16e}") };
        let Complex64 { re, im } = self.numbers[place];
        if self.is_complex { format!("({},{})", part(re), part(im)) } else { part(re) }
    }
}

pub(super) fn exact(x: f64) -> Result<Rational> {
    Rational::from_f64(x).ok_or_else(|| Error::Invalid(format!("{x} is not a finite number; the solver blew up")))
}

pub(super) fn exact_values(values: &[Complex64]) -> Result<Vec<Complex<Rational>>> {
    match values.len() as u64 {
        0 => bail!(Invalid, "there are no values"),
        1..=limits::SOLUTION_ROWS => values.iter().map(|z| Ok(Complex::new(exact(z.re)?, exact(z.im)?))).collect(),
        _ => bail!(Limit, "there are more than the limit of {} values", limits::SOLUTION_ROWS),
    }
}
