//! u_I, and what it leaves over in the scheme. With the [corrections](super::corrections) a along x and b along y,
//!
//! ```text
//! ε = u − u_I = (a₀ + a) + (b₀ + b) − c,    c = E_y(a₀ + a) + Eₓb,
//! r = P_y rₓ + Pₓ r_y + P(c′ − i DF c) − iP_y E_y Aₓ − iPₓEₓ A_y + iP[F(u) − F(u − ε) − DF ε].
//! ```
//!
//! On an interval b and c vanish. A rule P_h adds i(P − P_h)F(u_I), and a lumped mass W adds i(1 − W)DSu_I. Nothing of size 1
//! is subtracted. `proofs-notes/nonlinear.md` derives this.
//!
//! Adapted corrections have taken those two terms into rₓ and r_y. Every P before an F is then P_h, and with Q = P − P_h
//! all that is left of the two is
//!
//! ```text
//! −i(1 − W_y)DP(a₀ + a)_yy − iQ_y P_hx DF(a₀ + a), the same with x and y exchanged, and −iQₓQ_y F(u).
//! ```

use nalgebra::DMatrix;

use super::corrections::{AxisCorrections, Corrected};
use super::tables::{Tables, WaveMap};
use crate::algebra::gauss::Rule;
use crate::algebra::legendre::{NodalPoints, weight};
use crate::algebra::lines::{mixed, mixed_along};
use crate::algebra::products::Matrix;
use crate::error::Result;
use crate::evolve::stepped::cells::force::rule_with_force;
use crate::evolve::stepped::cells::potential;
use crate::evolve::stepped::cells::samples::Samples;
use crate::evolve::stepped::resolution::{Resolution, reference_kind};
use crate::evolve::stepped::true_solution::collocation::Jet;
use crate::evolve::stepped::true_solution::model::Model;
use crate::problem::force::PointForce;
use crate::problem::{Initial, Mass};
use crate::scalar::{Over, Real, times_i};
use crate::scheme::case::Case;

/// A rule on the sample cells, with F at its points in each [`CellRow`].
type Pointwise<T> = (Rule<T>, Vec<PointForce<T>>);

pub(crate) struct Residual<'a, T> {
    axes: &'a [AxisCorrections<T>],
    /// The kind of u_I.
    kind: Initial,
    /// The rule that stands for P, unless no term needs one; and the scheme's own, if that is not exact.
    fine_rule: Option<Pointwise<T>>,
    own_rule: Option<Pointwise<T>>,
    /// 1 − W on the modes of a cell.
    lumped_away: Option<DMatrix<T>>,
}

/// The map of an axis along that axis. An interval has no y, and no map along it.
pub(crate) fn along<T: Real>(
    axes: &[AxisCorrections<T>],
    axis: usize,
    map: fn(&Tables<T>) -> &WaveMap<T>,
    array: &Matrix<T>,
) -> Matrix<T> {
    axes.get(axis).map_or_else(|| array.clone(), |of_axis| map(&of_axis.tables).along(axis, array))
}

fn add_times_i<T: Real>(sum: &mut Matrix<T>, term: &Matrix<T>) {
    sum.zip_apply(term, |sum, term| *sum += times_i(term));
}

impl<'a, T: Real> Residual<'a, T> {
    pub fn new(
        case: &Case,
        model: &Model,
        samples: &Samples<T>,
        axes: &'a [AxisCorrections<T>],
        resolution: &Resolution,
    ) -> Result<Self> {
        let degree = case.degree;
        let terms = resolution.terms;
        let equation = &case.problem.equation;
        let by_rows = |(rule, force): (Rule<T>, PointForce<T>)| {
            let force = force.with_secant_points(resolution.secant_points());
            let shape = [rule.points.len() * samples.axes[0].cells(), force.points()];
            let places = DMatrix::from_row_iterator(shape[0], shape[1] / shape[0], 0..shape[1]);
            (rule, CellRow::all(samples).map(|row| force.part(row.of(&places).as_slice())).collect())
        };
        let kind = reference_kind(case);
        let mut own_rule = axes[0]
            .tables
            .aliases
            .as_ref()
            .map(|_| rule_with_force(case, &model.force, samples, case.rule(), terms).map(by_rows))
            .transpose()?;
        let sees_potential = own_rule.is_some() || axes.len() > 1;
        let fine_rule = || {
            let points = resolution.exact_points(case, &model.force, terms + degree / 2 + 1)?;
            let rule = Rule::new(NodalPoints::Gauss, points, terms, degree + 1);
            // The remainder is the same with any V.
            let mut force = model.force.clone();
            force.still = force.still.filter(|_| sees_potential);
            potential::force_at_points(&force, samples, &rule, Some(terms)).map(|force| by_rows((rule, force)))
        };
        let of_top_mode = |m: usize, n: usize| {
            T::int(i64::from(m == degree && n == degree) * (degree as i64 + 1)).over(weight(degree))
        };
        let fine_rule = match own_rule.take_if(|_| kind == Initial::Adapted) {
            Some(own_rule) => Some(own_rule),
            None => (sees_potential || !equation.is_linear()).then(fine_rule).transpose()?,
        };
        Ok(Self {
            axes,
            kind,
            fine_rule,
            own_rule,
            lumped_away: (case.problem.mass != Mass::Exact)
                .then(|| DMatrix::from_fn(degree + 1, degree + 1, of_top_mode)),
        })
    }

    /// u_I on the sample cells, and r on the rings, for the Taylor coefficients of u up to the order Q + 1.
    pub fn at(&self, samples: &Samples<T>, jet: &Jet<T>) -> Result<(Matrix<T>, Matrix<T>)> {
        let corrected = |(axis, sampled): (&AxisCorrections<T>, _)| axis.corrected(sampled, jet, self.kind);
        let parts: Vec<Corrected<T>> = self.axes.iter().zip(&samples.axes).map(corrected).collect::<Result<_>>()?;
        let u = along(self.axes, 1, |tables| &tables.series, &along(self.axes, 0, |tables| &tables.series, &jet.u[0]));
        let mut epsilon = Matrix::zeros(u.nrows(), u.ncols());
        let mut residual = samples.zeros();
        for (axis, part) in parts.iter().enumerate() {
            epsilon += along(self.axes, 1 - axis, |tables| &tables.series, &part.error(axis, 0));
            residual += along(self.axes, 1 - axis, |tables| &tables.truncated, &part.residual);
            match self.kind {
                Initial::Adapted => self.add_losses_across(&mut residual, axis, part),
                _ => self.add_inconsistency(&mut residual, axis, &parts, &jet.u[0]),
            }
        }
        let cross = self.cross_term(samples, &parts, &mut residual);
        cross.iter().for_each(|cross| epsilon -= cross);
        let u = samples.on_cells(u);
        let epsilon = samples.on_cells(epsilon);
        let cross = cross.map(|cross| samples.on_cells(cross));
        if let Some(fine_rule) = &self.fine_rule {
            // One row of cells along x at a time stays in the cache.
            let mut terms = samples.zeros();
            let time = T::from_float(&jet.time);
            for cells @ CellRow { row, rows } in CellRow::all(samples) {
                let of_row = self.pointwise_terms(fine_rule, &time, cells, [&u, &epsilon], cross.as_ref());
                for (mode, column) in of_row.column_iter().enumerate() {
                    terms.set_column(mode * rows + row, &column);
                }
            }
            add_times_i(&mut residual, &samples.on_rings(terms));
        }
        self.add_aliases(&mut residual, &jet.forces[0]);
        Ok((samples.projected(&u) - samples.projected(&epsilon), residual))
    }

    /// In two dimensions c, on the rings. It adds the terms P(c′ − iE_y Aₓ − iEₓA_y) to the residual.
    fn cross_term(&self, samples: &Samples<T>, parts: &[Corrected<T>], residual: &mut Matrix<T>) -> Option<Matrix<T>> {
        let [a, b] = parts else { return None };
        let error_along = |axis: usize, array: &Matrix<T>| along(self.axes, axis, |tables| &tables.errors, array);
        let changes = [a.error(0, 1).rows(0, a.image.nrows()).into_owned(), b.sum[1].clone()];
        for (axis, (change, part)) in changes.into_iter().zip(parts).enumerate() {
            *residual += samples.projected(&error_along(1 - axis, &(change - part.image.map(times_i))));
        }
        let mut cross = error_along(1, &a.error(0, 0));
        let of_b = error_along(0, &b.sum[0]);
        cross.columns_mut(0, of_b.ncols()).zip_apply(&of_b, |sum, term| *sum += term);
        Some(cross)
    }

    /// Adds i(DP⁰uₓₓ − DWSₓu_I), as far as the other terms do not hold it. Here DSₓu_I = Π_y(DSₓΠₓu − Aₓ) − DPₓbₓₓ.
    fn add_inconsistency(&self, residual: &mut Matrix<T>, axis: usize, parts: &[Corrected<T>], u: &Matrix<T>) {
        let Some(inconsistencies) = &self.axes[axis].tables.inconsistencies else { return };
        let mut term = inconsistencies.along(axis, u);
        self.lumped_away.iter().for_each(|lost| term -= mixed_along(axis, lost, &parts[axis].image));
        add_times_i(residual, &along(self.axes, 1 - axis, |tables| &tables.projected, &term));
        if let (Some(lost), Some(other)) = (&self.lumped_away, parts.get(1 - axis)) {
            let rates = &self.axes[1 - axis].rates_across;
            let curvature = other.sum[0].map_with_location(|i, j, c| -c.scaled(&rates[[i, j][axis]]));
            add_times_i(residual, &mixed_along(axis, lost, &self.axes[axis].tables.truncated.along(axis, &curvature)));
        }
    }

    /// Adds what the lumping and the rule along the other axis lose of the adapted corrections along this one.
    fn add_losses_across(&self, residual: &mut Matrix<T>, axis: usize, part: &Corrected<T>) {
        let other = 1 - axis;
        let Some(tables) = self.axes.get(other).map(|of_axis| &of_axis.tables) else { return };
        if let Some(lost) = &self.lumped_away {
            let rates = &self.axes[axis].rates_across;
            let error = part.error(axis, 0).view((0, 0), part.image.shape()).into_owned();
            let curvature = error.map_with_location(|i, j, c| -c.scaled(&rates[[i, j][other]]));
            add_times_i(residual, &mixed_along(other, lost, &tables.truncated.along(other, &curvature)));
        }
        if let Some(aliases) = &tables.aliases {
            add_times_i(residual, &aliases.along(other, &part.linearized));
        }
    }

    /// Adds i(P − P_h)F(u), which is i(QₓP_y + (Pₓ − Qₓ)Q_y)F(u); or what adapted corrections leave of it.
    fn add_aliases(&self, residual: &mut Matrix<T>, force: &Matrix<T>) {
        let Some(aliases) = &self.axes[0].tables.aliases else { return };
        let mut along_x = -aliases.along(0, force);
        if self.kind != Initial::Adapted {
            add_times_i(residual, &-along(self.axes, 1, |tables| &tables.truncated, &along_x));
            along_x += self.axes[0].tables.truncated.along(0, force);
        }
        if let Some(along_y) = self.axes.get(1).and_then(|axis| axis.tables.aliases.as_ref()) {
            add_times_i(residual, &along_y.along(1, &along_x));
        }
    }

    /// P[F(u) − F(u − ε) − DF ε − DF c] + (P_h − P)[F(u) − F(u − ε)], on one row of sample cells.
    fn pointwise_terms(
        &self,
        (rule, forces): &Pointwise<T>,
        time: &T,
        row: CellRow,
        functions: [&Matrix<T>; 2],
        cross: Option<&Matrix<T>>,
    ) -> Matrix<T> {
        let dimension = self.axes.len();
        let [u, epsilon] = functions.map(|function| row.of(function));
        let at_points = |rule: &Rule<T>, function: &Matrix<T>| mixed(&rule.to_points, function, dimension);
        let force = &forces[row.row];
        let values = at_points(rule, &u);
        let mut errors = at_points(rule, &epsilon);
        let mut sum = errors.clone();
        force.remainder(time, values.as_slice(), sum.as_mut_slice());
        if let Some(cross) = cross {
            let mut cross = at_points(rule, &row.of(cross));
            force.derivative(time, values.as_slice(), cross.as_mut_slice());
            sum -= cross;
        }
        let Some((own, own_forces)) = &self.own_rule else { return mixed(&rule.to_modes, &sum, dimension) };
        force.difference(time, values.as_slice(), errors.as_mut_slice());
        sum -= errors;
        let mut by_own_rule = at_points(own, &epsilon);
        own_forces[row.row].difference(time, at_points(own, &u).as_slice(), by_own_rule.as_mut_slice());
        mixed(&rule.to_modes, &sum, dimension) + mixed(&own.to_modes, &by_own_rule, dimension)
    }
}

/// The sample cells that share one of so many places along y.
#[derive(Clone, Copy)]
struct CellRow {
    row: usize,
    rows: usize,
}

impl CellRow {
    fn all<T: Real>(samples: &Samples<T>) -> impl Iterator<Item = Self> {
        let rows = samples.axes.get(1).map_or(1, |axis| axis.cells());
        (0..rows).map(move |row| Self { row, rows })
    }

    /// Its columns of an array: one for each mode or point along y.
    fn of<V: nalgebra::Scalar>(self, array: &DMatrix<V>) -> DMatrix<V> {
        let columns = array.as_slice().chunks_exact(array.nrows()).skip(self.row).step_by(self.rows);
        DMatrix::from_vec(array.nrows(), array.ncols() / self.rows, Vec::from_iter(columns).concat())
    }
}
