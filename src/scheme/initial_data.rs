//! The discrete initial data: the projections and interpolants of a smooth function.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use nalgebra::Vector2;

use super::assumption::is_local;
use super::case::Case;
use super::correction;
use super::projection::Projector;
use super::ring::{Modes, Ring, series};
use super::smooth::{Corrections, EvenDerivatives, Smooth, Traces};
use crate::algebra::legendre::{NodalPoints, weight};
use crate::error::{Error, Result};
use crate::problem::Initial;
use crate::scalar::{Field, Over, dot, rounded_up};

/// A ring, with the factored equations of its projections.
pub(crate) struct Projections<T, V> {
    pub ring: Ring<T, V>,
    star_is_local: bool,
    local: OnceLock<Option<Projector<T, V>>>,
    global: OnceLock<Option<Projector<T, V>>>,
}

impl<T: Field, V: Over<T>> Projections<T, V> {
    pub fn new(case: &Case, twist: V) -> Self {
        let (local, global) = Default::default();
        Self {
            ring: case.ring(twist),
            star_is_local: is_local(&case.flux) && !case.problem.ends.are_walls(),
            local,
            global,
        }
    }

    fn projector(&self, local: bool) -> Result<&Projector<T, V>> {
        let projector = match local {
            true => self.local.get_or_init(|| Projector::local(&self.ring)),
            false => self.global.get_or_init(|| Projector::global(&self.ring)),
        };
        let singular = "the projection exists, but is singular in this arithmetic; use more precision";
        projector.as_ref().ok_or_else(|| Error::Numerical(singular.into()))
    }

    /// P⁰u.
    fn truncated(&self, u: &Traces<V>) -> Modes<V> {
        u.modes.rows(0, self.ring.degree + 1).into_owned()
    }

    /// The discrete function of this kind for `u`.
    pub fn project(&self, u: &Smooth<V>, kind: Initial) -> Result<Modes<V>> {
        let fit =
            |projector: &Projector<T, V>| projector.fit(&self.ring, self.truncated(&u.function), &u.function.nodes);
        Ok(match kind {
            Initial::L2 => self.truncated(&u.function),
            Initial::Dagger => fit(self.projector(true)?),
            Initial::Star => {
                let projector = self.star()?;
                u.star.get_or_init(|| fit(projector)).clone()
            }
            Initial::Corrected => match u.corrected.get() {
                Some(known) => known.clone(),
                None => {
                    let corrections = self.corrections(u, 1..=correction::count(self.ring.degree))?;
                    let corrected = self.project(u, Initial::Star)? - corrections;
                    u.corrected.get_or_init(|| corrected).clone()
                }
            },
            Initial::Paper => match &u.corrections {
                Some(given) => self.project(u, Initial::Star)? - self.without_fluxes(given.papers.clone())?,
                None => self.project(u, Initial::Corrected)?,
            },
            Initial::Adapted => match &u.corrections {
                Some(Corrections { adapted: Some(given), .. }) => {
                    self.project(u, Initial::Star)? - self.without_fluxes(given.clone())?
                }
                None if self.ring.is_lumped => {
                    let orders = 1..=correction::adapted_count(self.ring.degree, true);
                    self.project(u, Initial::Star)? - self.free_corrections(u, orders, true)?
                }
                _ => self.project(u, Initial::Corrected)?,
            },
            Initial::Gauss => self.interpolant(u, NodalPoints::Gauss),
            Initial::Lobatto => self.interpolant(u, NodalPoints::Lobatto),
        })
    }

    /// The factored equations of P*.
    pub fn star(&self) -> Result<&Projector<T, V>> {
        self.projector(self.star_is_local)
    }

    /// The sum of the corrections w_q for these q.
    pub fn corrections(&self, u: &Smooth<V>, orders: RangeInclusive<usize>) -> Result<Modes<V>> {
        let Some(given) = &u.corrections else { return self.free_corrections(u, orders, false) };
        let zero = Modes::zeros(self.ring.degree + 1, self.ring.cells());
        self.without_fluxes(orders.filter_map(|q| given.own.get(q - 1)).fold(zero, |sum, w| sum + w))
    }

    /// Given corrections come from a narrower arithmetic, and their fluxes must vanish in this one.
    fn without_fluxes(&self, correction: Modes<V>) -> Result<Modes<V>> {
        Ok(self.star()?.fit(&self.ring, correction, &vec![Vector2::zeros(); self.ring.cells()]))
    }

    /// The sum for the free equation. With the map R from −i∂ₜw_(q−1) to w_q, and the lumping W if they are `adapted` to it,
    /// w_q = (RW⁻¹)^q (WP⁰ − P*) ∂ₓ^(2q) u. Horner's rule forms the sum.
    fn free_corrections(&self, u: &Smooth<V>, orders: RangeInclusive<usize>, is_adapted: bool) -> Result<Modes<V>> {
        let star = self.star()?;
        let top = self.ring.degree;
        let with_top_mode = |mut modes: Modes<V>, [above, below]: [i64; 2]| {
            modes.row_mut(top).iter_mut().filter(|_| is_adapted).for_each(|c| *c = c.clone().times(above).over(below));
            modes
        };
        let lumping = [self.ring.inverse_mass(top), weight(top)];
        let star_error = with_top_mode(self.truncated(&u.function), lumping) - self.project(u, Initial::Star)?;
        let source = |q: usize| match &u.even_derivatives {
            EvenDerivatives::Multiples(rate) => &star_error * num_traits::pow(rate.clone(), q),
            EvenDerivatives::Listed(all) => {
                let Traces { modes, nodes } = &all[q - 1];
                with_top_mode(modes.clone(), lumping) - star.fit(&self.ring, modes.clone(), nodes)
            }
        };
        let step = |sum: Modes<V>, q| {
            let source = if orders.contains(&q) { sum + source(q) } else { sum };
            correction::next(&self.ring, star, &with_top_mode(source, [lumping[1], lumping[0]]))
        };
        Ok((1..=*orders.end()).rev().fold(Modes::zeros(self.ring.degree + 1, self.ring.cells()), step))
    }

    /// What the series leaves out moves coefficient n by at most 2n + 1 times its size, since the basis
    /// is orthogonal on the points too.
    fn interpolant(&self, u: &Smooth<V>, points: NodalPoints) -> Modes<V> {
        let degree = self.ring.degree;
        let modes = &u.function.modes;
        let interpolants = points.interpolants::<T>(degree, modes.nrows());
        let row = |n: usize| interpolants.iter().map(|series| series[n].clone()).collect::<Vec<T>>();
        let rows: Vec<_> = (0..=degree).map(row).collect();
        Modes::from_fn(degree + 1, self.ring.cells(), |n, j| {
            dot(series(modes, j), &rows[n]).widened(&rounded_up(&u.tail * weight(n)))
        })
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex;

    use super::*;
    use crate::scalar::{Ball, upper_bound, with_bits};
    use crate::scheme::smooth::SumOfWaves;

    #[test]
    fn the_tails_of_all_waves_widen_an_interpolant() {
        let radii = with_bits(64, || {
            let mut sum = SumOfWaves::new(1, 1);
            let mut wave = Smooth::<Complex<Ball>>::zeros(1, 1);
            wave.tail = rounded_up(2);
            (0..2).for_each(|_| sum.add(&wave, &Ball::int(1), 2, Complex::clone));
            let projections = Projections::<Ball, _>::new(&Case::with(&[], 1, 1), Complex::int(1));
            projections.interpolant(&sum.finish(), NodalPoints::Gauss).map(|c| upper_bound(&c.re).to_f64())
        });
        assert_eq!(radii.as_slice(), [4.0, 12.0]);
    }
}
