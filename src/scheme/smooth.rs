//! A smooth function on a ring, with what the projections need of it.

use std::cell::OnceCell;

use nalgebra::Vector2;
use rug::Float;

use super::correction;
use super::ring::{Modes, padded_sum, series};
use crate::scalar::{Field, Over, rounded_up};

/// Modes up to k at least, and (u, uₓ) at the right end of each cell.
#[derive(Clone)]
pub(crate) struct Traces<V> {
    pub modes: Modes<V>,
    pub nodes: Vec<Vector2<V>>,
}

/// The derivatives of order 2, 4, … that the corrections need. On a free solution, −i∂ₜ is ∂ₓₓ.
#[derive(Clone)]
pub(crate) enum EvenDerivatives<V> {
    /// ∂ₓₓ multiplies the function by this, as −θ² does a wave.
    Multiples(V),
    /// Each of them, up to mode k.
    Listed(Vec<Traces<V>>),
}

/// The corrections of u_I, each given as an `F`.
#[derive(Clone)]
pub(crate) struct Corrections<F> {
    /// w₁, …, w_Q.
    pub own: Vec<F>,
    /// The sum of the paper's, which leave out DF.
    pub papers: F,
    /// The sum of those for inexact integrals, where they are wanted.
    pub adapted: Option<F>,
}

impl<F> Corrections<F> {
    pub fn map<G>(&self, change: impl Fn(&F) -> G) -> Corrections<G> {
        Corrections {
            own: self.own.iter().map(&change).collect(),
            papers: change(&self.papers),
            adapted: self.adapted.as_ref().map(&change),
        }
    }
}

/// The exact solution on one ring, at one time.
#[derive(Clone)]
pub(crate) struct Smooth<V> {
    /// Its Legendre series, to full precision, and its values at the nodes.
    pub function: Traces<V>,
    pub even_derivatives: EvenDerivatives<V>,
    /// For balls, a bound on what the series leaves out, and on its first two x-derivatives.
    pub tail: Float,
    /// For an equation that is not free, where the even derivatives do not give the corrections.
    pub corrections: Option<Corrections<Modes<V>>>,
    /// P*u and u_I, once they are known.
    pub(super) star: OnceCell<Modes<V>>,
    pub(super) corrected: OnceCell<Modes<V>>,
}

impl<V: Field> Traces<V> {
    fn zeros(degree: usize, cells: usize) -> Self {
        Self { modes: Modes::zeros(degree + 1, cells), nodes: vec![Vector2::zeros(); cells] }
    }

    /// Adds the first `rows` modes of `other`, and its nodes, each changed by `change`.
    fn add(&mut self, other: &Self, rows: usize, change: impl Fn(&V) -> V) {
        if self.modes.nrows() < rows {
            self.modes = padded_sum(
                Modes::zeros(rows, self.nodes.len()),
                std::mem::replace(&mut self.modes, Modes::zeros(0, 0)),
            );
        }
        let length = self.modes.nrows();
        for (cell, totals) in self.modes.as_mut_slice().chunks_exact_mut(length).enumerate() {
            totals.iter_mut().zip(&series(&other.modes, cell)[..rows]).for_each(|(total, c)| *total += change(c));
        }
        self.nodes
            .iter_mut()
            .zip(&other.nodes)
            .for_each(|(total, node)| *total += Vector2::new(change(&node.x), change(&node.y)));
    }
}

impl<V: Field> Smooth<V> {
    pub fn new(function: Traces<V>, even_derivatives: EvenDerivatives<V>, tail: Float) -> Self {
        Self { function, even_derivatives, tail, corrections: None, star: OnceCell::new(), corrected: OnceCell::new() }
    }

    /// The function 0.
    pub fn zeros(degree: usize, cells: usize) -> Self {
        SumOfWaves::new(degree, cells).finish()
    }
}

/// A sum of waves, formed before any costly step. All of those are linear.
pub(crate) struct SumOfWaves<V> {
    function: Traces<V>,
    even_derivatives: Vec<Traces<V>>,
    tail: Float,
}

impl<V: Field> SumOfWaves<V> {
    pub fn new(degree: usize, cells: usize) -> Self {
        let zeros = Traces::zeros(degree, cells);
        Self {
            even_derivatives: vec![zeros.clone(); correction::adapted_count(degree, true)],
            function: zeros,
            tail: rounded_up(0),
        }
    }

    /// Adds the first `rows` modes of waves of the frequency θ², each changed by `turn`, which keeps its size.
    pub fn add<T: Field>(&mut self, waves: &Smooth<V>, frequency: &T, rows: usize, turn: impl Fn(&V) -> V)
    where
        V: Over<T>,
    {
        self.function.add(&waves.function, rows, &turn);
        let mut factor = T::one();
        for derivative in &mut self.even_derivatives {
            factor *= -frequency.clone();
            derivative.add(&waves.function, derivative.modes.nrows(), |c| turn(c).scaled(&factor));
        }
        self.tail = rounded_up(&self.tail + &waves.tail);
    }

    /// The sum of both.
    pub fn plus(mut self, other: &Self) -> Self {
        let parts = std::iter::once(&mut self.function).chain(&mut self.even_derivatives);
        for (own, other) in parts.zip(std::iter::once(&other.function).chain(&other.even_derivatives)) {
            own.add(other, other.modes.nrows(), V::clone);
        }
        Self { tail: rounded_up(&self.tail + &other.tail), ..self }
    }

    pub fn finish(self) -> Smooth<V> {
        Smooth::new(self.function, EvenDerivatives::Listed(self.even_derivatives), self.tail)
    }
}
