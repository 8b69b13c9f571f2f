//! The corrections of u_I along one axis, for any equation. With y as a parameter, and E = I − P*, they are
//!
//! ```text
//! a₀ = Eu,    s_q = P(−i∂ₜ − D∂_yy − DF) a_q,    a_(q+1) = R s_q.
//! ```
//!
//! Lo keeps modes 0 and 1 of s_q, and the others give a_(q+1). Lo s₀ is smaller than a₀ by h^(k−2) and more, so DF a is
//! multiplied out mode by mode, where that takes no cancellation. `proofs-notes/nonlinear.md` derives this.
//!
//! The adapted corrections are for a rule P_h and a lumping W. They have P_h DF for P DF, and a_(q+1) = RW⁻¹s_q. Their first
//! source also holds what the two lose of u itself, which is −(1 − W)DPuₓₓ − (P − P_h)F(u).
//!
//! Inside this file the lines of an array run along its own axis, and there is one for each sample point of the other axis.

use std::sync::OnceLock;

use num_complex::Complex;

use super::tables::{Tables, WaveMap};
use crate::algebra::gauss::{Rule, product_modes};
use crate::algebra::legendre::weight;
use crate::algebra::lines::{transposed, vectorized};
use crate::algebra::periodic_grid::RunTransform;
use crate::algebra::products::Matrix;
use crate::error::Result;
use crate::evolve::margins::LOST_BITS;
use crate::evolve::stepped::cells::potential::{self, Along, MovingSeries, moving_series};
use crate::evolve::stepped::cells::samples::SampledAxis;
use crate::evolve::stepped::float_type::{FloatType, in_type};
use crate::evolve::stepped::resolution::{Resolution, corrections_of};
use crate::evolve::stepped::true_solution::collocation::{Jet, free_rates};
use crate::evolve::stepped::true_solution::model::Model;
use crate::problem::{Initial, Mass};
use crate::scalar::{Field, Over, Real, Scoped, add_to, converted, times_i};
use crate::scheme::ring::padded_sum;

/// The modes up to k of L_a L_b, with their coefficients.
struct Product<T> {
    a: usize,
    modes: Vec<(usize, T)>,
}

pub(crate) struct AxisCorrections<T> {
    axis: usize,
    pub tables: Tables<T>,
    /// For each b, the products with L_b that have a mode up to k.
    products: Vec<Vec<Product<T>>>,
    /// The same as the scheme's rule takes them, once they are needed.
    interpolated_products: OnceLock<Vec<Vec<Product<T>>>>,
    /// The Legendre series of V. Each mode keeps its own relative accuracy, however small the cell is.
    potential: Option<Matrix<T>>,
    moving: Option<MovingSeries<T>>,
    /// Whether A is real.
    is_real: bool,
    /// Along the other axis: the transform of the series, and −Dν² for its waves.
    across: RunTransform<T>,
    pub rates_across: Vec<T>,
}

/// What the corrections along one axis give. Each is on the rings of that axis, and by the waves of the other.
pub(crate) struct Corrected<T> {
    /// a₀ and its derivative in t.
    pub projection_error: [Matrix<T>; 2],
    /// a₁, …, a_Q; and their sum with its derivative in t.
    pub corrections: Vec<Matrix<T>>,
    pub sum: [Matrix<T>; 2],
    /// D S of that sum, or DWS if it is adapted. That is Σ_(q<Q) (s_q − Lo s_q).
    pub image: Matrix<T>,
    /// The part of all s_q that −DF gives, if they are adapted.
    pub linearized: Matrix<T>,
    /// −i s_Q − i Σ_(q<Q) Lo s_q.
    pub residual: Matrix<T>,
}

impl<T: Real> AxisCorrections<T> {
    pub fn new(model: &Model, axis: usize, sampled: &SampledAxis<T>, resolution: &Resolution) -> Result<Self> {
        let degree = sampled.case.degree;
        let terms = resolution.terms;
        let counts = resolution.series.counts;
        let other = 1 - axis;
        let products_with = |b: usize| {
            let near = b.saturating_sub(degree)..terms.min(b + degree + 1);
            near.map(|a| Product { a, modes: product_modes(a, b, degree) }).collect()
        };
        let series = |potential| {
            let mut axes = [Along::Series(sampled), Along::Points(model.sample_points(other, counts[other]))];
            axes.rotate_left(axis);
            let series = potential::series::<Scoped, T>(potential, axes, terms, T::bits().min(Scoped::bits() / 2) / 2)?;
            Ok(oriented(axis, series.map(|c| converted(&c, 0))))
        };
        let moving = |potential| {
            // Mode m of V is about hᵐ, and the modes up to k must have the bits of the errors.
            let of_an_order = -sampled.case.phase_step(1, 64).log2().to_f64().min(0.0);
            let bits = (resolution.accuracy + (degree as f64 * of_an_order) as u32).max(resolution.whole.unwrap_or(0));
            let float_type = FloatType::with_bits(f64::from(bits + u8::BITS)).max(resolution.cell_type);
            let across = model.sample_points(other, counts[other]);
            in_type!(float_type, moving_series::<_, T>(potential, (axis, sampled), across, terms, bits))
        };
        Ok(Self {
            moving: model.force.moving.as_ref().map(moving).transpose()?,
            is_real: !model.force.has_formula(),
            axis,
            tables: Tables::new(&model.problem, sampled, &model.lattices[axis], counts[axis], resolution)?,
            products: (0..terms).map(products_with).collect(),
            interpolated_products: OnceLock::new(),
            potential: model.force.still.as_ref().map(series).transpose()?,
            across: RunTransform::new(counts[other]),
            rates_across: free_rates(model, counts, T::bits() + LOST_BITS)
                .along(other)
                .iter()
                .map(T::from_float)
                .collect(),
        })
    }

    /// The corrections of one kind, for the Taylor coefficients of u up to the order Q + 1. The paper's leave out DF.
    pub fn corrected(&self, sampled: &SampledAxis<T>, jet: &Jet<T>, kind: Initial) -> Result<Corrected<T>> {
        let case = &sampled.case;
        let count = corrections_of(case, kind);
        let length = (case.degree + 1) * sampled.cells();
        let is_adapted = kind == Initial::Adapted;
        let linearization = if kind == Initial::Paper { Vec::new() } else { self.linearization(sampled, jet) };
        let products = if is_adapted { self.products_by_rule(sampled) } else { &self.products };
        // The Taylor coefficients of a_q. Each correction has one fewer than the last.
        let mut a: Vec<_> = jet.u[..count + 2].iter().map(|u| self.on_rings(&self.tables.errors, u)).collect();
        let projection_error = [a[0].clone(), a[1].clone()];
        let [sum, change, mut image, mut residual, mut linearized] =
            [(); 5].map(|()| Matrix::zeros(length, a[0].ncols()));
        let mut sum = [sum, change];
        let mut corrections = Vec::new();
        for q in 0..=count {
            let mut sources = self.of_linearization(sampled, products, &linearization, &a);
            linearized += &sources[0];
            for (order, source) in sources.iter_mut().enumerate() {
                *source -= self.second_derivative_across(a[order].rows(0, length).into_owned());
                source.zip_apply(&a[order + 1].rows(0, length), |s, a| *s -= times_i(a).times(order as i64 + 1));
                if is_adapted && q == 0 {
                    self.losses(jet, order).for_each(|lost| *source -= lost);
                }
            }
            let kept = if q == count { length } else { 2 * sampled.cells() };
            residual.rows_mut(0, kept).zip_apply(&sources[0].rows(0, kept), |r, s| *r -= times_i(s));
            image.rows_mut(kept, length - kept).zip_apply(&sources[0].rows(kept, length - kept), |sum, s| *sum += s);
            if let Some(corrector) = self.tables.corrector.as_ref().filter(|_| q < count) {
                for source in sources.iter_mut().filter(|_| is_adapted && case.problem.mass != Mass::Exact) {
                    let unlumped = T::int(weight(case.degree)).over(case.degree as i64);
                    source
                        .rows_mut(length - sampled.cells(), sampled.cells())
                        .apply(|c| *c = c.clone().scaled(&unlumped));
                }
                a = sources.iter().map(|source| corrector.apply(source)).collect::<Result<_>>()?;
                sum.iter_mut().zip(&a).for_each(|(sum, a)| *sum += a);
                corrections.push(a[0].clone());
            }
        }
        let by_waves = |array: Matrix<T>| oriented(self.axis, self.across(array, |line| self.across.analyze(line)));
        Ok(Corrected {
            projection_error: projection_error.map(by_waves),
            corrections: corrections.into_iter().map(by_waves).collect(),
            sum: sum.map(by_waves),
            image: by_waves(image),
            linearized: if is_adapted { by_waves(linearized) } else { Matrix::zeros(0, 0) },
            residual: by_waves(residual),
        })
    }

    fn products_by_rule(&self, sampled: &SampledAxis<T>) -> &[Vec<Product<T>>] {
        let degree = sampled.case.degree;
        let Some((points, count)) = sampled.case.problem.quadrature.at_degree(degree) else { return &self.products };
        self.interpolated_products.get_or_init(|| {
            let terms = self.products.len();
            let rule = Rule::new(points, count, terms, degree + 1);
            let products_with = |b| (0..terms).map(|a| Product { a, modes: rule.interpolated_product(a, b) }).collect();
            (0..terms).map(products_with).collect()
        })
    }

    /// One Taylor coefficient of (1 − W)DPuₓₓ and of (P − P_h)F(u), as far as the scheme has them.
    fn losses(&self, jet: &Jet<T>, order: usize) -> impl Iterator<Item = Matrix<T>> {
        let maps = [(&self.tables.inconsistencies, &jet.u[order]), (&self.tables.aliases, &jet.forces[order])];
        maps.into_iter().filter_map(|(map, amplitudes)| Some(self.on_rings(map.as_ref()?, amplitudes)))
    }

    /// The Taylor coefficients of −P DF a, but for the last.
    fn of_linearization(
        &self,
        sampled: &SampledAxis<T>,
        products: &[Vec<Product<T>>],
        linearization: &[[Matrix<T>; 2]],
        a: &[Matrix<T>],
    ) -> Vec<Matrix<T>> {
        let on_cells: Vec<_> = a[..a.len() - 1].iter().map(|a| on_cells(sampled, a.clone())).collect();
        let of_order = |order: usize| {
            let mut source = self.linearized(sampled, products, linearization, &on_cells[..=order]);
            sampled.transform.analyze(source.as_mut_slice());
            -source
        };
        (0..on_cells.len()).map(of_order).collect()
    }

    /// The array with `change` applied to all its lines along the other axis.
    fn across(&self, mut array: Matrix<T>, change: impl FnOnce(&mut [Complex<T>])) -> Matrix<T> {
        if array.ncols() == 1 {
            change(array.as_mut_slice());
            return array;
        }
        let mut turned = transposed(&array);
        change(turned.as_mut_slice());
        transposed(&turned)
    }

    /// D∂_yy.
    fn second_derivative_across(&self, array: Matrix<T>) -> Matrix<T> {
        self.across(array, |lines| {
            self.across.analyze(lines);
            lines.iter_mut().zip(self.rates_across.iter().cycle()).for_each(|(c, rate)| *c = c.clone().scaled(rate));
            self.across.synthesize(lines);
        })
    }

    /// What a map along this axis makes of some amplitudes.
    fn on_rings(&self, map: &WaveMap<T>, amplitudes: &Matrix<T>) -> Matrix<T> {
        map.along(0, &self.across(oriented(self.axis, amplitudes.clone()), |lines| self.across.synthesize(lines)))
    }

    /// The Taylor coefficients of A and B on the sample cells, as far as they are not zero.
    fn linearization(&self, sampled: &SampledAxis<T>, jet: &Jet<T>) -> Vec<[Matrix<T>; 2]> {
        let of_order = |pair: &[Matrix<T>; 2]| {
            let maps = self.tables.linearization.as_ref()?;
            Some([0, 1].map(|which| on_cells(sampled, self.on_rings(&maps[which], &pair[which]))))
        };
        let mut all: Vec<_> = jet.linearization.iter().filter_map(of_order).collect();
        let moving = self.moving.iter().flat_map(|series| series(&jet.time, jet.u.len() - 1));
        for (order, potential) in
            self.potential.iter().cloned().chain(moving.map(|v| oriented(self.axis, v))).enumerate()
        {
            all.resize_with(all.len().max(order + 1), || {
                [(); 2].map(|()| Matrix::zeros(potential.nrows(), potential.ncols()))
            });
            all[order][0] -= potential;
        }
        all
    }

    /// The newest Taylor coefficient of P(Aw + B w̄), from those of w up to that order.
    fn linearized(
        &self,
        sampled: &SampledAxis<T>,
        products: &[Vec<Product<T>>],
        linearization: &[[Matrix<T>; 2]],
        w: &[Matrix<T>],
    ) -> Matrix<T> {
        let cells = sampled.cells();
        let mut image = Matrix::zeros((sampled.case.degree + 1) * cells, w[0].ncols());
        let length = image.nrows();
        let mut factors = vec![Complex::<T>::int(0); cells];
        for ([a, b], w) in linearization.iter().zip(w.iter().rev()) {
            for (column, image) in image.as_mut_slice().chunks_exact_mut(length).enumerate() {
                let [a, b, w] = [a, b, w].map(|array| &array.as_slice()[column * array.nrows()..][..array.nrows()]);
                vectorized(
                    #[inline(always)]
                    || {
                        for (w, products) in w.chunks_exact(cells).zip(products) {
                            for product in products {
                                let a = &a[product.a * cells..][..cells];
                                let b = &b[product.a * cells..][..cells];
                                let w = &w[..cells];
                                let factors = &mut factors[..cells];
                                for at in 0..cells {
                                    let of_a =
                                        if self.is_real { w[at].clone().scaled(&a[at].re) } else { &a[at] * &w[at] };
                                    factors[at] = of_a + &b[at] * w[at].conj();
                                }
                                for (m, share) in &product.modes {
                                    let sums = &mut image[m * cells..][..cells];
                                    for at in 0..cells {
                                        add_to(&mut sums[at], factors[at].clone().scaled(share));
                                    }
                                }
                            }
                        }
                    },
                );
            }
        }
        image
    }
}

impl<T: Real> Corrected<T> {
    /// a₀ + a, or its derivative in t.
    pub fn error(&self, axis: usize, order: usize) -> Matrix<T> {
        let [first, rest] =
            [&self.projection_error[order], &self.sum[order]].map(|array| oriented(axis, array.clone()));
        oriented(axis, padded_sum(first, rest))
    }
}

fn on_cells<T: Real>(sampled: &SampledAxis<T>, mut on_rings: Matrix<T>) -> Matrix<T> {
    sampled.transform.synthesize(on_rings.as_mut_slice());
    on_rings
}

/// Exchanges the axes of an array if this axis is y.
fn oriented<T: Real>(axis: usize, array: Matrix<T>) -> Matrix<T> {
    if axis == 0 { array } else { transposed(&array) }
}
