//! What each quantity is the size of. All of it is linear in u and u_h, and runs on any field.

use nalgebra::Vector2;
use rug::ops::Pow;

use super::names::Measure;
use super::quantity::Quantity;
use crate::error::Result;
use crate::limits;
use crate::problem::Initial;
use crate::scalar::{Field, Over};
use crate::scheme::case::Case;
use crate::scheme::initial_data::Projections;
use crate::scheme::ring::{Modes, from_series, padded_sum};
use crate::scheme::siac;
use crate::scheme::smooth::Smooth;

/// A difference on one ring, with the way in which its size is taken.
#[derive(Clone)]
pub(super) enum Difference<V> {
    /// A function, over its cells.
    Function(Modes<V>),
    /// A function, at the special points of this order.
    AtPoints(Modes<V>, usize),
    /// Values, in a column for each cell or node.
    Values(Modes<V>),
}

impl<V> Difference<V> {
    pub fn entries(&self) -> &Modes<V> {
        let (Self::Function(entries) | Self::AtPoints(entries, _) | Self::Values(entries)) = self;
        entries
    }

    pub fn entries_mut(&mut self) -> &mut Modes<V> {
        let (Self::Function(entries) | Self::AtPoints(entries, _) | Self::Values(entries)) = self;
        entries
    }
}

/// u and u_h on one ring.
pub(super) struct Pair<'a, T, V> {
    pub case: &'a Case,
    pub projections: &'a Projections<T, V>,
    pub exact: &'a Smooth<V>,
    /// The series of u(x + n/2), given n.
    pub shifted_exact: &'a dyn Fn(i64) -> Modes<V>,
    pub solution: &'a Modes<V>,
}

impl<T: Field, V: Over<T>> Pair<'_, T, V> {
    /// The difference of a quantity that exists for the case.
    pub fn difference(&self, quantity: Quantity) -> Result<Difference<V>> {
        use Difference::{Function, Values};
        let ring = &self.projections.ring;
        Ok(match quantity {
            Quantity::Error(measure) => self.error(measure)?,
            Quantity::Projection(kind) => Function(self.exact_minus(self.projected(kind)?)),
            Quantity::StarSupremum => Function(self.exact_minus(self.projected(Initial::Star)?)),
            Quantity::StarMinusDagger => Function(self.projected(Initial::Star)? - self.projected(Initial::Dagger)?),
            Quantity::Correction(q) => Function(self.projections.corrections(self.exact, q..=q)?),
            Quantity::StarStep => {
                let change = self.projected(Initial::Star)? - self.projected(Initial::L2)?;
                let top = |j: usize| change.fixed_view::<2, 1>(ring.degree - 1, j).into_owned();
                Values(from_series(ring.cells(), |j| (ring.next(j, top) - top(j)).as_slice().to_vec()))
            }
        })
    }

    fn error(&self, measure: Measure) -> Result<Difference<V>> {
        use Difference::{AtPoints, Function, Values};
        let ring = &self.projections.ring;
        let order = measure.derivatives();
        let error = || self.exact_minus(self.solution.clone());
        let zeta = || Ok(self.projected(Initial::Corrected)? - self.solution);
        let at_nodes = |pairs: Vec<Vector2<V>>| {
            let Some(walls) = &ring.walls else {
                return Values(from_series(ring.cells(), |j| vec![pairs[j][order].clone()]));
            };
            // A wall has its free flux, and the jump of the other. Each wall counts half, as a ± b over 2 does.
            let is_at_walls = (order == walls.free) == matches!(measure, Measure::Flux | Measure::FluxX);
            Values(from_series(ring.cells(), |j| match &pairs[j] {
                pair if j + 1 < ring.cells() => vec![pair[order].clone(), V::zero()],
                pair if is_at_walls => vec![(pair.x.clone() + &pair.y).over(2), (pair.x.clone() - &pair.y).over(2)],
                _ => vec![V::zero(); 2],
            }))
        };
        Ok(match measure {
            Measure::L2 | Measure::Linf => Function(error()),
            Measure::Proj => Function(self.projected(Initial::Star)? - self.solution),
            Measure::PointU | Measure::PointUx | Measure::PointUxx => AtPoints(ring.derivative(error(), order), order),
            Measure::Flux | Measure::FluxX => at_nodes(
                self.exact.function.nodes.iter().zip(ring.fluxes(self.solution)).map(|(u, flux)| u - flux).collect(),
            ),
            Measure::CellAvg => Values(self.exact.function.modes.rows(0, 1) - self.solution.rows(0, 1)),
            Measure::Post => {
                let kernel: Vec<T> = self.case.kernel().iter().map(T::from_rational).collect();
                // The pieces of u* lie (k + 1)/2 cells to the right.
                Function(padded_sum(
                    (self.shifted_exact)(ring.degree as i64 + 1),
                    -siac::post_process(self.solution, &ring.twist, &kernel),
                ))
            }
            Measure::Zeta | Measure::ZetaXx => Function(ring.derivative(zeta()?, order)),
            Measure::ZetaJump | Measure::ZetaXJump => at_nodes(ring.jumps(&zeta()?)),
            Measure::Negative => Function(self.smoothed(error())),
        })
    }

    /// A function whose L² norm is the H^−(k+1) norm of `error`, in units of h^(k+1): its (k + 1)-th
    /// antiderivative, which has no mean, plus its own mean in those units.
    fn smoothed(&self, error: Modes<V>) -> Modes<V> {
        let ring = &self.projections.ring;
        let mean = (ring.twist == V::one()).then(|| ring.mean(&error));
        let mut smoothed = (0..=ring.degree).fold(error, |function, _| ring.antiderivative(function));
        if let Some(mean) = mean {
            let unit =
                self.case.mesh_size(limits::BITS / 16).pow(ring.degree as u32 + 1).to_rational().unwrap_or_default();
            let mean = mean.scaled(&T::from_rational(&unit.recip()));
            smoothed.row_mut(0).apply(|c| *c += mean.clone());
        }
        smoothed
    }

    fn projected(&self, kind: Initial) -> Result<Modes<V>> {
        self.projections.project(self.exact, kind)
    }

    fn exact_minus(&self, function: Modes<V>) -> Modes<V> {
        padded_sum(self.exact.function.modes.clone(), -function)
    }
}
