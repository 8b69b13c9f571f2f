//! A UWDG solver in `f64`, as a user might write it: quadrature, dense matrices and steps in time. It
//! shares no code with the library.

use std::f64::consts::{PI, TAU};
use std::ops::{Add, Mul};

use nalgebra::{DMatrix, DVector, RowDVector};
use num_complex::Complex64 as C;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    Star,
    L2,
    Gauss,
    Lobatto,
}

#[derive(Clone, Copy, Debug)]
pub enum Method {
    RungeKutta(u32),
    CrankNicolson,
}

pub type Flaw = fn(&mut Solver);
/// G₃|u|² + G₅|u|⁴ − V, from x and |u|².
pub type Force = fn(f64, f64) -> f64;

/// How the second derivative is put together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    UltraWeak,
    /// LDG, with q = uₓ as a second unknown. It is the end of a cell that gives û: 1 for the right one.
    Mixed(f64),
}

/// The settings for exp(i·wave·x), or for other data, on [0, 2π].
#[derive(Clone, Debug)]
pub struct Solver {
    pub degree: usize,
    pub cells: usize,
    /// Relative widths, whose mean is 1.
    pub pattern: &'static [f64],
    /// α₁, hβ₁ and β₂/h: in the time steps, and in P*.
    pub flux: [f64; 3],
    pub flux_of_start: Option<[f64; 3]>,
    /// The h of the flux, as a multiple of the mean width.
    pub flux_width: f64,
    pub form: Form,
    /// Two flaws: no penalty between the last cell and the first, and the mass matrix of Lobatto's rule.
    pub penalises_wrap_around: bool,
    pub lumps_mass: bool,
    /// In place of the wave.
    pub data: Option<fn(f64) -> C>,
    /// With a force, the steps are those of RK4.
    pub force: Option<Force>,
    pub wave: f64,
    pub amplitude: f64,
    pub start: Start,
    pub method: Method,
    pub step: f64,
    pub time: f64,
    /// The sign in uₜ = ±i uₓₓ.
    pub sign: f64,
    /// By how many cells the output is moved to the right.
    pub shift: usize,
    /// What the coefficient of L_m is multiplied by when it is written.
    pub scale: fn(f64) -> f64,
}

/// L_m, L_m′ and L_m″ at ξ, for m up to `degree`.
pub fn legendre(degree: usize, xi: f64) -> Vec<[f64; 3]> {
    let mut all = vec![[1.0, 0.0, 0.0], [xi, 1.0, 0.0]];
    for m in 1..degree {
        let below = all[m - 1];
        let own = all[m];
        let odd = (2 * m + 1) as f64;
        let value = (odd * xi * own[0] - m as f64 * below[0]) / (m + 1) as f64;
        all.push([value, below[1] + odd * own[0], below[2] + odd * own[1]]);
    }
    all
}

/// A root of L_n or of L_n′, by Newton's method.
fn root(n: usize, derivative: usize, guess: f64) -> f64 {
    (0..30).fold(guess, |xi, _| xi - legendre(n, xi)[n][derivative] / legendre(n, xi)[n][derivative + 1])
}

/// The points and weights of Gauss's rule.
pub fn gauss(n: usize) -> Vec<(f64, f64)> {
    let points = (0..n).map(|i| root(n, 0, -(PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos()));
    points.map(|xi| (xi, 2.0 / (1.0 - xi * xi) / legendre(n, xi)[n][1].powi(2))).collect()
}

fn lobatto(degree: usize) -> Vec<f64> {
    (1..degree).map(|i| root(degree, 1, -(PI * i as f64 / degree as f64).cos())).chain([-1.0, 1.0]).collect()
}

pub fn rk4_step<Y>(u: &Y, dt: f64, velocity: impl Fn(&Y) -> Y) -> Y
where
    Y: Clone + Add<Output = Y> + Mul<C, Output = Y>,
{
    let ahead = |slope: &Y, share: f64| u.clone() + slope.clone() * C::from(share * dt);
    let first = velocity(u);
    let second = velocity(&ahead(&first, 0.5));
    let third = velocity(&ahead(&second, 0.5));
    let fourth = velocity(&ahead(&third, 1.0));
    ahead(&(first + (second + third) * C::from(2.0) + fourth), 1.0 / 6.0)
}

impl Solver {
    /// A correct solver for `--initial star`, whose time error is negligible.
    pub fn new(degree: usize, cells: usize) -> Self {
        Self {
            degree,
            cells,
            pattern: &[1.0],
            flux: [0.5, 0.0, 0.0],
            flux_of_start: None,
            flux_width: 1.0,
            form: Form::UltraWeak,
            penalises_wrap_around: true,
            lumps_mass: false,
            data: None,
            force: None,
            wave: 3.0,
            amplitude: 1.0,
            start: Start::Star,
            method: Method::RungeKutta(4),
            step: 1e-6,
            time: 1.0,
            sign: 1.0,
            shift: 0,
            scale: |_| 1.0,
        }
    }

    fn width(&self, cell: usize) -> f64 {
        self.pattern[cell % self.pattern.len()] * TAU / self.cells as f64
    }

    pub fn x(&self, cell: usize, xi: f64) -> f64 {
        (0..cell).map(|j| self.width(j)).sum::<f64>() + self.width(cell) * (xi + 1.0) / 2.0
    }

    fn size(&self) -> usize {
        self.cells * (self.degree + 1)
    }

    /// The row that gives a derivative of u_h at a point of a cell.
    fn trace(&self, cell: usize, xi: f64, derivative: usize) -> RowDVector<f64> {
        let basis = legendre(self.degree, xi);
        let stretch = (2.0 / self.width(cell)).powi(derivative as i32);
        let modes = self.degree + 1;
        RowDVector::from_fn(self.size(), |_, at| {
            if at / modes == cell % self.cells { basis[at % modes][derivative] * stretch } else { 0.0 }
        })
    }

    /// The rows that give û and ũₓ at the right end of a cell.
    fn fluxes(&self, cell: usize, [alpha1, beta1, beta2]: [f64; 3]) -> [RowDVector<f64>; 2] {
        let h = self.flux_width * TAU / self.cells as f64;
        let beta1 = if self.penalises_wrap_around || cell + 1 < self.cells { beta1 } else { 0.0 };
        let mean = |d| (self.trace(cell + 1, -1.0, d) + self.trace(cell, 1.0, d)) / 2.0;
        let jump = |d| self.trace(cell + 1, -1.0, d) - self.trace(cell, 1.0, d);
        [mean(0) - jump(0) * alpha1 + jump(1) * beta2 * h, mean(1) + jump(1) * alpha1 + jump(0) * beta1 / h]
    }

    /// Each row of a form, divided by the mass of its mode.
    fn over_mass(&self, form: DMatrix<f64>) -> DMatrix<f64> {
        let k = self.degree;
        let modes = self.degree + 1;
        let weight = |m: usize| if self.lumps_mass && m == k { k } else { 2 * m + 1 } as f64;
        form.map_with_location(|row, _, entry| entry * weight(row % modes) / self.width(row / modes))
    }

    /// ∫ u times a derivative of v, on all cells.
    fn volume_term(&self, derivative: usize) -> DMatrix<f64> {
        let points = (0..self.cells).flat_map(|cell| gauss(self.degree + 1).into_iter().map(move |rule| (cell, rule)));
        let mut form = DMatrix::zeros(self.size(), self.size());
        for (cell, (xi, weight)) in points {
            let [test, trial] = [derivative, 0].map(|d| self.trace(cell, xi, d).transpose());
            form.ger(weight * self.width(cell) / 2.0, &test, &trial, 1.0);
        }
        form
    }

    /// LDG's first derivative: −∫ u vₓ + [û v], with û from this end of a cell.
    fn one_sided_derivative(&self, end: f64) -> DMatrix<f64> {
        let mut form = -self.volume_term(1);
        for cell in 0..self.cells {
            let value = self.trace(if end > 0.0 { cell } else { cell + 1 }, end, 0);
            form += (self.trace(cell, 1.0, 0) - self.trace(cell + 1, -1.0, 0)).transpose() * value;
        }
        self.over_mass(form)
    }

    /// The scheme's second derivative: ∫ u vₓₓ + [ũₓ v − û vₓ] on each cell, over the mass.
    pub fn operator(&self) -> DMatrix<f64> {
        if let Form::Mixed(end) = self.form {
            return self.one_sided_derivative(-end) * self.one_sided_derivative(end);
        }
        let mut form = self.volume_term(2);
        for cell in 0..self.cells {
            let [value, slope] = self.fluxes(cell, self.flux);
            for (side, end) in [(cell, 1.0), (cell + 1, -1.0)] {
                form += (self.trace(side, end, 0).transpose() * &slope - self.trace(side, end, 1).transpose() * &value)
                    * end;
            }
        }
        self.over_mass(form)
    }

    /// Each kind of initial data is k + 1 conditions for each cell.
    fn initial_data(&self) -> DVector<C> {
        let k = self.degree;
        let u = |x: f64| self.data.map_or(C::cis(self.wave * x), |data| data(x)) * self.amplitude;
        let mut conditions: Vec<(RowDVector<f64>, C)> = Vec::new();
        for cell in 0..self.cells {
            let moment = |m: usize| {
                let term =
                    |(xi, weight): (f64, f64)| u(self.x(cell, xi)) * legendre(k, xi)[m][0] * weight * (m as f64 + 0.5);
                (
                    RowDVector::from_fn(self.size(), |_, at| f64::from(at == cell * (k + 1) + m)),
                    gauss(20).into_iter().map(term).sum(),
                )
            };
            let value = |xi: f64| (self.trace(cell, xi, 0), u(self.x(cell, xi)));
            let fluxes = self.fluxes(cell, self.flux_of_start.unwrap_or(self.flux));
            let at_end = [value(1.0).1, value(1.0).1 * C::i() * self.wave];
            match self.start {
                Start::Star => conditions.extend((0..k - 1).map(moment).chain(fluxes.into_iter().zip(at_end))),
                Start::L2 => conditions.extend((0..=k).map(moment)),
                Start::Gauss => conditions.extend(gauss(k + 1).into_iter().map(|(xi, _)| value(xi))),
                Start::Lobatto => conditions.extend(lobatto(k).into_iter().map(value)),
            }
        }
        let (rows, values): (Vec<_>, Vec<_>) = conditions.into_iter().unzip();
        DMatrix::from_rows(&rows).map(C::from).lu().solve(&DVector::from_vec(values)).unwrap()
    }

    /// Steps of the free equation, as powers of one matrix.
    fn linear_steps(&self, rate: &DMatrix<C>) -> DVector<C> {
        let one = DMatrix::identity(self.size(), self.size());
        let step = |length: f64| match (self.method, rate * C::from(length)) {
            (Method::RungeKutta(stages), z) => {
                (1..=stages).rev().fold(one.clone(), |inner, n| &one + &z * inner / C::from(f64::from(n)))
            }
            (Method::CrankNicolson, z) => (&one * C::from(2.0) - &z).lu().solve(&(&one * C::from(2.0) + &z)).unwrap(),
        };
        let full = (self.time / self.step).floor();
        step(self.time - full * self.step) * (step(self.step).pow(full as u32) * self.initial_data())
    }

    /// The map from u_h to i times the projection of the force, by Gauss's rule on so many points.
    pub fn force_term(&self, points: usize, force: impl Fn(f64, f64) -> f64) -> impl Fn(&DVector<C>) -> DVector<C> {
        let modes = self.degree + 1;
        let rule: Vec<_> = gauss(points).into_iter().map(|(xi, w)| (xi, w, legendre(self.degree, xi))).collect();
        move |u| {
            let mut image = DVector::zeros(self.size());
            for (cell, (xi, weight, basis)) in (0..self.cells).flat_map(|cell| rule.iter().map(move |at| (cell, at))) {
                let value: C = (0..modes).map(|m| u[cell * modes + m] * basis[m][0]).sum();
                let term = C::i() * value * force(self.x(cell, *xi), value.norm_sqr()) * weight;
                (0..modes).for_each(|m| image[cell * modes + m] += term * basis[m][0] * (m as f64 + 0.5));
            }
            image
        }
    }

    /// Steps of RK4.
    fn nonlinear_steps(&self, rate: &DMatrix<C>, force: Force) -> DVector<C> {
        let force_term = self.force_term(3 * self.degree + 6, force);
        let velocity = |u: &DVector<C>| rate * u + force_term(u);
        let count = (self.time / self.step).round();
        (0..count as usize).fold(self.initial_data(), |u, _| rk4_step(&u, self.time / count, velocity))
    }

    /// The coefficients at the end time, with a column for each cell.
    pub fn solve(&self) -> DMatrix<C> {
        let rate = self.operator().map(|entry| C::i() * entry * self.sign);
        let u = self.force.map_or_else(|| self.linear_steps(&rate), |force| self.nonlinear_steps(&rate, force));
        let modes = self.degree + 1;
        DMatrix::from_fn(modes, self.cells, |m, j| {
            u[(j + self.cells - self.shift) % self.cells * modes + m] * (self.scale)(m as f64)
        })
    }

    /// The solution as a file of coefficients.
    pub fn coefficients(&self) -> String {
        let line = |j: usize, m: usize, c: C| format!("{j},{m},{:e},{:e}\n", c.re, c.im);
        "cell,mode,re,im\n".to_owned()
            + &self.solve().map_with_location(|m, j, c| line(j, m, c)).iter().cloned().collect::<String>()
    }

    /// The solution as a file of values at these ξ of each cell, with this many decimals.
    pub fn samples(&self, points: &[f64], decimals: usize) -> String {
        let u = self.solve();
        let mut file = format!("# degree: {}\nleft right x re im\n", self.degree);
        for (cell, &xi) in (0..self.cells).flat_map(|cell| points.iter().map(move |xi| (cell, xi))) {
            let z: C = legendre(self.degree, xi).iter().zip(&u.column(cell)).map(|(basis, c)| c * basis[0]).sum();
            let row = [self.x(cell, -1.0), self.x(cell, 1.0), self.x(cell, xi), z.re, z.im];
            file += &(row.map(|number| format!("{number:.decimals$}")).join(" ") + "\n");
        }
        file
    }
}
