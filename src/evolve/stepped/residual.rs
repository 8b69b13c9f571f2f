//! The corrections of u_I for any equation, and what u_I leaves over in the scheme.
//!
//! ```text
//! s_q = P(−i ∂ₜw_q − DF w_q),    ε = u − u_I = w₀ + … + w_Q,
//! r   = −i s_Q − i Σ_(q<Q) Lo s_q + iP[F(u) − F(u − ε) − DF ε].
//! ```
//!
//! Lo keeps modes 0 and 1, and the others give w_(q+1). `proofs-notes/nonlinear.md` derives this. Lo s₀ is smaller
//! than w₀ by h^(k−2) and more, so DF w is multiplied out mode by mode, where that takes no cancellation.

use num_complex::Complex;
use num_traits::Zero;

use super::model::{Model, Resolution};
use super::samples::{Function, Samples};
use super::series::Jet;
use super::tables::{Tables, correction_count};
use crate::algebra::gauss::{GaussRule, product_modes};
use crate::error::Result;
use crate::problem::equation::Nonlinearity;
use crate::scalar::{Field, Over, Real, times_i};
use crate::scheme::ring::{padded_sum, series};

/// The modes up to k of L_a L_b, with their coefficients.
struct Product<T> {
    a: usize,
    modes: Vec<(usize, T)>,
}

pub(super) struct Residual<T> {
    degree: usize,
    /// Q.
    pub correction_count: usize,
    tables: Tables<T>,
    /// For each b, the products with L_b that have a mode up to k.
    products: Vec<Vec<Product<T>>>,
    /// For the remainder, which a linear equation does not have.
    remainder: Option<(GaussRule<T>, Nonlinearity<T>)>,
    /// h².
    area: T,
}

/// u_I at one time.
pub(super) struct Anchor<T> {
    /// u_I, on the sample cells.
    pub function: Function<T>,
    /// r, and w₁, …, w_Q, on the rings.
    pub residual: Function<T>,
    pub corrections: Vec<Function<T>>,
}

impl<T: Real> Residual<T> {
    pub fn new(model: &Model, resolution: &Resolution, samples: &Samples<T>) -> Result<Self> {
        let (case, terms) = (&model.case, resolution.terms);
        let products_with = |b: usize| {
            let near = b.saturating_sub(case.degree)..terms.min(b + case.degree + 1);
            near.map(|a| Product { a, modes: product_modes(a, b, case.degree) }).collect()
        };
        let (equation, points) = (&case.problem.equation, terms + case.degree / 2 + 1);
        Ok(Self {
            degree: case.degree,
            correction_count: correction_count(case),
            tables: Tables::new(model, resolution, &samples.classes)?,
            products: (0..terms).map(products_with).collect(),
            remainder: (!equation.is_linear()).then(|| (GaussRule::new(points, terms), equation.nonlinearity())),
            area: T::from_float(&case.mesh_size(resolution.bits).square()),
        })
    }

    /// The anchor for the Taylor coefficients of u up to the order Q + 1.
    pub fn anchor(&self, samples: &mut Samples<T>, jet: &Jet<T>) -> Result<Anchor<T>> {
        let (modes, linearization) = (self.degree + 1, self.linearization(samples, jet));
        let mut residual = Function::zeros(modes, samples.columns());
        let (mut epsilon, mut corrections) = (residual.clone(), Vec::new());
        // The Taylor coefficients of w_q. Each correction has one fewer than the last.
        let mut w: Vec<_> = jet.u.iter().map(|u| samples.sum_of_waves(&self.tables.projection_errors, u)).collect();
        for q in 0..=self.correction_count {
            let on_cells: Vec<_> = w[..w.len() - 1].iter().map(|w| samples.on_cells(w.clone())).collect();
            let source = |order: usize| {
                let mut source = samples.on_rings(self.linearized(&linearization, &on_cells[..=order]));
                source.zip_apply(&w[order + 1].rows(0, modes), |s, w| *s = -(times_i(w).times(order as i64 + 1) + &*s));
                source
            };
            let sources: Vec<Function<T>> = (0..on_cells.len()).map(source).collect();
            let kept = if q == self.correction_count { modes } else { 2 };
            residual.rows_mut(0, kept).zip_apply(&sources[0].rows(0, kept), |r, s| *r -= times_i(s));
            epsilon = padded_sum(epsilon, on_cells[0].clone());
            if q < self.correction_count {
                w = sources.into_iter().map(|source| self.next_correction(source)).collect::<Result<_>>()?;
                corrections.push(w[0].clone());
            }
        }
        let u = samples.sum_of_waves(&self.tables.waves, &jet.u[0]);
        let u = samples.on_cells(u);
        if let Some(remainder) = self.remainder(&u, &epsilon) {
            residual.zip_apply(&samples.on_rings(remainder), |r, term| *r += times_i(term));
        }
        if !self.tables.inconsistencies.is_empty() {
            residual.zip_apply(&samples.sum_of_waves(&self.tables.inconsistencies, &jet.u[0]), |r, term| {
                *r += times_i(term)
            });
        }
        Ok(Anchor { function: u.rows(0, modes) - epsilon.rows(0, modes), residual, corrections })
    }

    /// The sum of the paper's corrections, on the rings. They have s_q = −iP∂ₜw_q alone, so Horner's rule forms it.
    pub fn papers_corrections(&self, samples: &Samples<T>, jet: &Jet<T>) -> Result<Function<T>> {
        let modes = self.degree + 1;
        let earlier = |sum: Function<T>, q: usize| {
            let source = sum + samples.sum_of_waves(&self.tables.projection_errors, &jet.u[q]).rows(0, modes);
            self.next_correction(source.map(|c| -times_i(c).times(q as i64)))
        };
        (1..=self.correction_count).rev().try_fold(Function::zeros(modes, samples.columns()), earlier)
    }

    /// The Taylor coefficients of A and B on the sample cells, as far as they are not zero.
    fn linearization(&self, samples: &mut Samples<T>, jet: &Jet<T>) -> Vec<[Function<T>; 2]> {
        let mut on_cells = |pair: &[Vec<Complex<T>>; 2]| {
            [0, 1].map(|which| {
                let on_rings = samples.sum_of_waves(&self.tables.linearization[which], &pair[which]);
                samples.on_cells(on_rings)
            })
        };
        let mut all: Vec<_> = jet.linearization.iter().map(&mut on_cells).collect();
        if let Some(potential) = &samples.potential {
            let terms = self.products.len();
            all.resize_with(all.len().max(1), || [(); 2].map(|()| Function::zeros(terms, potential.ncols())));
            all[0][0] -= potential.rows(0, terms);
        }
        all
    }

    /// The newest Taylor coefficient of P(Aw + B w̄), from those of w up to that order.
    fn linearized(&self, linearization: &[[Function<T>; 2]], w: &[Function<T>]) -> Function<T> {
        let mut image = Function::zeros(self.degree + 1, w[0].ncols());
        for ([a, b], w) in linearization.iter().zip(w.iter().rev()) {
            for (j, image) in image.as_mut_slice().chunks_exact_mut(self.degree + 1).enumerate() {
                let (a, b) = (series(a, j), series(b, j));
                for (w, products) in series(w, j).iter().zip(&self.products).filter(|(w, _)| !w.is_zero()) {
                    let conjugate = w.conj();
                    for product in products {
                        let factor = w.clone().scaled(&a[product.a].re) + &b[product.a] * &conjugate;
                        product.modes.iter().for_each(|(m, share)| image[*m] += factor.clone().scaled(share));
                    }
                }
            }
        }
        image
    }

    fn next_correction(&self, mut source: Function<T>) -> Result<Function<T>> {
        source.apply(|c| *c = c.clone().scaled(&self.area));
        let (mut correction, size) = (source.clone(), source.len() / self.tables.correctors.len());
        let rings = source.as_slice().chunks_exact(size).zip(correction.as_mut_slice().chunks_exact_mut(size));
        self.tables.correctors.iter().zip(rings).try_for_each(|(corrector, (from, to))| corrector.apply(from, to))?;
        Ok(correction)
    }

    /// P[F(u) − F(u − ε) − DF ε] on the sample cells.
    fn remainder(&self, u: &Function<T>, epsilon: &Function<T>) -> Option<Function<T>> {
        let (rule, nonlinearity) = self.remainder.as_ref()?;
        let (mut values, mut modes) = (Vec::new(), Vec::with_capacity((self.degree + 1) * u.ncols()));
        for j in 0..u.ncols() {
            values.clear();
            let pairs = rule.values(series(u, j)).zip(rule.values(series(epsilon, j)));
            values.extend(pairs.map(|(u, epsilon)| nonlinearity.remainder(&u, &epsilon)));
            modes.extend(rule.series(&values).take(self.degree + 1));
        }
        Some(Function::from_vec(self.degree + 1, u.ncols(), modes))
    }
}
