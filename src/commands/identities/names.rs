//! The names that a formula may use, and the arithmetic of their values.

use std::collections::BTreeMap;
use std::rc::Rc;

use nalgebra::{DMatrix, Dim, Matrix, RawStorage};
use num_traits::{One, Zero};
use rug::Rational;

use crate::algebra::legendre::Mode;
use crate::error::{Error, Result, bail};
use crate::scalar::{Field, Symbolic};

/// Every value is a matrix. One of size 1×1 acts as that multiple of the identity.
pub(super) type Value = DMatrix<Symbolic>;

type Function = Box<dyn Fn(&Arguments) -> Result<Value>>;

pub(super) enum Meaning {
    Value(Value),
    Function(Function),
}

/// What each name means in one case of a check.
#[derive(Clone)]
pub(super) struct Names(pub BTreeMap<Rc<str>, Rc<Meaning>>);

/// What can stand in a formula.
pub(super) trait Operand {
    fn value(self) -> Value;
}

impl Operand for Symbolic {
    fn value(self) -> Value {
        Value::from_element(1, 1, self)
    }
}

impl Operand for Rational {
    fn value(self) -> Value {
        Symbolic::from_rational(&self).value()
    }
}

impl Operand for usize {
    fn value(self) -> Value {
        Rational::from(self).value()
    }
}

impl Operand for bool {
    fn value(self) -> Value {
        usize::from(self).value()
    }
}

impl<R: Dim, C: Dim, S: RawStorage<Symbolic, R, C>> Operand for Matrix<Symbolic, R, C, S> {
    fn value(self) -> Value {
        Value::from_iterator(self.nrows(), self.ncols(), self.iter().cloned())
    }
}

impl Names {
    /// I, det, tr and Kronecker's δ.
    pub fn new() -> Self {
        Self(BTreeMap::new())
            .with("I", 1)
            .function("det", |x| determinant(x.matrix(0)?))
            .function("tr", |x| Ok(x.matrix(0)?.trace()))
            .function("δ", |x| Ok(x.matrix(0)? == x.matrix(1)?))
    }

    pub fn with(mut self, name: &str, value: impl Operand) -> Self {
        self.0.insert(name.into(), Meaning::Value(value.value()).into());
        self
    }

    pub fn function<V: Operand>(mut self, name: &str, body: impl Fn(&Arguments) -> Result<V> + 'static) -> Self {
        self.0.insert(name.into(), Meaning::Function(Box::new(move |x| body(x).map(V::value))).into());
        self
    }
}

/// The arguments of a call.
pub(super) struct Arguments(pub Vec<Value>);

impl Arguments {
    pub fn matrix(&self, place: usize) -> Result<&Value> {
        self.0.get(place).ok_or_else(|| undefined("an argument"))
    }

    pub fn scalar(&self, place: usize) -> Result<Symbolic> {
        scalar(self.matrix(place)?).cloned()
    }

    pub fn integer(&self, place: usize) -> Result<i64> {
        integer(self.matrix(place)?)
    }

    pub fn index(&self, place: usize) -> Result<usize> {
        usize::try_from(self.integer(place)?).map_err(|_| undefined("a negative index"))
    }

    /// An index of a Legendre polynomial, which may be a symbol of known parity.
    pub fn mode(&self, place: usize) -> Result<Mode<Symbolic>> {
        mode(self.scalar(place)?)
    }
}

pub(super) fn undefined(what: &str) -> Error {
    Error::Undefined(format!("{what} is undefined"))
}

pub(super) fn mode(index: Symbolic) -> Result<Mode<Symbolic>> {
    Ok(Mode { odd: index.is_odd().ok_or_else(|| undefined("a parity"))?, index })
}

pub(super) fn scalar(value: &Value) -> Result<&Symbolic> {
    match value.as_slice() {
        [only] => Ok(only),
        _ => bail!(Invalid, "a matrix stands where a scalar is needed"),
    }
}

pub(super) fn constant(value: &Value) -> Result<Rational> {
    scalar(value)?.constant().ok_or_else(|| undefined("the value of a symbol"))
}

pub(super) fn integer(value: &Value) -> Result<i64> {
    let value = constant(value)?;
    value.numer().to_i64().filter(|_| value.is_integer()).ok_or_else(|| undefined("a fractional index"))
}

pub(super) fn sum(a: Value, b: Value) -> Result<Value> {
    match (a.as_slice(), b.as_slice()) {
        _ if a.shape() == b.shape() => Ok(a + b),
        ([factor], _) if b.is_square() || factor.is_zero() => {
            Ok(Value::identity(b.nrows(), b.ncols()) * factor.clone() + b)
        }
        (_, [_]) => sum(b, a),
        _ => bail!(Invalid, "the terms of a sum differ in shape"),
    }
}

pub(super) fn product(a: Value, b: Value) -> Result<Value> {
    match (a.as_slice(), b.as_slice()) {
        ([factor], _) => Ok(b * factor.clone()),
        (_, [factor]) => Ok(a * factor.clone()),
        _ if a.ncols() == b.nrows() => Ok(a * b),
        _ => bail!(Invalid, "the factors of a product do not fit"),
    }
}

pub(super) fn power(base: &Value, exponent: i64) -> Result<Value> {
    let base = if exponent < 0 { inverse(base)? } else { base.clone() };
    (0..exponent.abs()).try_fold(Value::identity(base.nrows(), base.nrows()), |all, _| product(all, base.clone()))
}

pub(super) fn inverse(matrix: &Value) -> Result<Value> {
    let singular = || undefined("the inverse of a singular value");
    if let [a, c, b, d] = matrix.as_slice() {
        // One common denominator keeps symbolic entries short.
        let determinant = Some(determinant(matrix)?).filter(|d| !d.is_zero()).ok_or_else(singular)?;
        return Ok(Value::from_vec(2, 2, vec![d.clone(), -c.clone(), -b.clone(), a.clone()]) / determinant);
    }
    let n = matrix.nrows();
    let mut work = resized(matrix, n, 2 * n);
    work.columns_mut(n, n).fill_diagonal(Symbolic::one());
    if !matrix.is_square() || eliminate(&mut work, true).is_zero() {
        return Err(singular());
    }
    Ok(work.columns(n, n).into_owned())
}

/// Cut, or padded with zeros. nalgebra's own `resize` crashes on entries that own memory.
pub(super) fn resized(matrix: &Value, rows: usize, columns: usize) -> Value {
    Value::from_fn(rows, columns, |i, j| matrix.get((i, j)).cloned().unwrap_or_default())
}

fn determinant(matrix: &Value) -> Result<Symbolic> {
    match matrix.as_slice() {
        _ if !matrix.is_square() => bail!(Invalid, "only a square matrix has a determinant"),
        [a, c, b, d] => Ok(a.clone() * d - b.clone() * c),
        _ => Ok(eliminate(&mut matrix.clone(), false)),
    }
}

/// Gauss's elimination, or Gauss–Jordan's with `upwards`, and the determinant. It shares nothing
/// with the solver's own factorisation, which the checks are about.
fn eliminate(work: &mut Value, upwards: bool) -> Symbolic {
    let n = work.nrows();
    let mut determinant = Symbolic::one();
    for column in 0..n {
        let Some(row) = (column..n).find(|&row| !work[(row, column)].is_zero()) else {
            return Symbolic::zero();
        };
        work.swap_rows(row, column);
        let pivot = work[(column, column)].clone();
        determinant *= pivot.clone().times(if row == column { 1 } else { -1 });
        let filled: Vec<usize> = (column..work.ncols()).filter(|&j| !work[(column, j)].is_zero()).collect();
        filled.iter().for_each(|&j| work[(column, j)] /= &pivot);
        for row in (0..n).filter(|&row| row > column || upwards && row < column) {
            let factor = work[(row, column)].clone();
            for &j in filled.iter().filter(|_| !factor.is_zero()) {
                let change = factor.clone() * &work[(column, j)];
                work[(row, j)] -= change;
            }
        }
    }
    determinant
}
