//! The Taylor coefficients in t of F(u), and of A and B in DF w = (A − V)w + B w̄, from those of u. They come one order at a
//! time, since the equation gives the next coefficient of u from the last of F.

use num_complex::Complex;
use num_traits::Zero;

use super::PointForce;
use super::polynomial::Polynomial;
use super::secants::densities;
use crate::problem::formula::{PowerSeries, Program, Values};
use crate::scalar::{Over, Real};

/// One Taylor coefficient at each point.
type Coefficient<T> = Vec<Complex<T>>;

/// The series that are known so far.
pub(crate) struct Taylor<'a, T> {
    force: &'a PointForce<T>,
    time: T,
    values: Vec<Coefficient<T>>,
    densities: Vec<Vec<T>>,
    /// u², g and g_ρ.
    squares: Vec<Coefficient<T>>,
    factors: Vec<Coefficient<T>>,
    slopes: Vec<Coefficient<T>>,
}

/// The newest Taylor coefficient of a product, point by point, from those of its factors up to that order.
fn newest_of_product<A, B, C: Clone + Zero + std::ops::AddAssign>(
    first: &[Vec<A>],
    second: &[Vec<B>],
    product: impl Fn(&A, &B) -> C,
) -> Vec<C> {
    let mut sum = vec![C::zero(); first[0].len()];
    for (a, b) in first.iter().zip(second.iter().rev()) {
        sum.iter_mut().zip(a.iter().zip(b)).for_each(|(total, (a, b))| *total += product(a, b));
    }
    sum
}

impl<'a, T: Real> Taylor<'a, T> {
    pub fn new(force: &'a PointForce<T>, time: T) -> Self {
        let [values, squares, factors, slopes] = Default::default();
        Self { force, time, values, densities: Vec::new(), squares, factors, slopes }
    }

    /// Takes the next coefficient of u. Returns that of F; and those of A and B, unless the equation is linear.
    pub fn next(&mut self, u: Coefficient<T>) -> (Coefficient<T>, Option<[Coefficient<T>; 2]>) {
        let order = self.values.len();
        self.values.push(u);
        self.densities.push(match order {
            0 if self.force.nonlinearity.is_some() => densities(&self.values[0]),
            _ => newest_of_product(&self.values, &self.values, |a, b| (a * b.conj()).re),
        });
        let nonlinear = self.nonlinear_part();
        let mut factor = nonlinear.clone().unwrap_or_else(|| vec![Complex::zero(); self.values[0].len()]);
        if order == 0 {
            factor.iter_mut().zip(&self.force.potential).for_each(|(g, potential)| g.re -= potential.clone());
        }
        if let Some(potential) = self.force.moving.as_ref().map(|potential| self.newest_of(potential)) {
            factor.iter_mut().enumerate().for_each(|(at, g)| *g -= potential.at(at));
        }
        self.factors.push(factor);
        let force = newest_of_product(&self.factors, &self.values, |g, u| g * u);
        (force, nonlinear.map(|nonlinear| self.linearization(nonlinear)))
    }

    fn newest_of(&self, formula: &Program<T>) -> Values<T> {
        let densities = PowerSeries(self.densities.iter().cloned().map(Values::real).collect());
        formula.series(&self.time, &densities, self.values.len()).into_coefficient(self.values.len() - 1)
    }

    /// The newest coefficient of g + V. It also finds that of g_ρ.
    fn nonlinear_part(&mut self) -> Option<Coefficient<T>> {
        let Polynomial { cubic, quintic } = &self.force.polynomial;
        if cubic.is_zero() && quintic.is_zero() && self.force.nonlinearity.is_none() {
            return None;
        }
        let newest = &self.densities[self.densities.len() - 1];
        let squared = newest_of_product(&self.densities, &self.densities, |a, b| a.clone() * b);
        let of_cubic = if self.slopes.is_empty() { cubic.clone() } else { T::zero() };
        let slope = newest.iter().map(|rho| (quintic.clone().times(2) * rho + &of_cubic).into()).collect();
        let value =
            newest.iter().zip(squared).map(|(rho, square)| (square * quintic + cubic.clone() * rho).into()).collect();
        let mut both: [Coefficient<T>; 2] = [value, slope];
        for (sums, formula) in both.iter_mut().zip(self.force.nonlinearity.iter().flat_map(|f| &f.programs)) {
            let term = self.newest_of(formula);
            sums.iter_mut().enumerate().for_each(|(at, sum)| *sum += term.at(at));
        }
        let [value, slope] = both;
        self.slopes.push(slope);
        Some(value)
    }

    /// A = g + V + ρg_ρ and B = g_ρ u².
    fn linearization(&mut self, nonlinear: Coefficient<T>) -> [Coefficient<T>; 2] {
        self.squares.push(newest_of_product(&self.values, &self.values, |a, b| a * b));
        let mut a = newest_of_product(&self.slopes, &self.densities, |slope, rho| slope.clone().scaled(rho));
        a.iter_mut().zip(nonlinear).for_each(|(a, g)| *a += g);
        [a, newest_of_product(&self.slopes, &self.squares, |slope, square| slope * square)]
    }
}
