//! A UWDG solver in `f64`, as a user might write it. It shares no code with the library.
//!
//! Degree 2, so that u_I = P*u; the alternating flux, so that P* is local; a basis of powers of
//! s = (x − x_j)/h; and RK4.

use std::f64::consts::TAU;

use num_complex::Complex64 as C;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Flaw {
    None,
    FluxSign,
    L2InitialData,
    LongStep,
}

const WAVE: f64 = 3.0;

type Cell = [C; 3];

fn value(u: &Cell, s: f64) -> C {
    u[0] + u[1] * s + u[2] * s * s
}

fn slope(u: &Cell, s: f64) -> C {
    u[1] + u[2] * 2.0 * s
}

/// The polynomial with these integrals against 1, s and s².
fn from_moments([m0, m1, m2]: Cell) -> Cell {
    [m0 * 2.25 - m2 * 15.0, m1 * 12.0, m2 * 180.0 - m0 * 15.0]
}

fn initial(centre: f64, h: f64, flaw: Flaw) -> Cell {
    let u = |s: f64| C::cis(WAVE * (centre + s * h));
    let simpson = |power: i32| {
        let term = |i: i32| {
            let (s, weight) = (f64::from(i) / 400.0 - 0.5, if i % 400 == 0 { 1.0 } else { f64::from(2 + 2 * (i % 2)) });
            u(s) * s.powi(power) * weight / 1200.0
        };
        (0..=400).map(term).sum::<C>()
    };
    if flaw == Flaw::L2InitialData {
        return from_moments([0, 1, 2].map(simpson));
    }
    // The mean, the value at the right end, and the slope at the left end.
    let (mean, right, left_slope) = (simpson(0), u(0.5), C::i() * WAVE * h * u(-0.5));
    let top = (right - mean - left_slope * 0.5) * 1.5;
    [mean - top / 12.0, left_slope + top, top]
}

fn rate(u: &[Cell], h: f64, flaw: Flaw) -> Vec<Cell> {
    let n = u.len();
    let fluxes = |j: usize| {
        let (minus, plus) = (&u[j % n], &u[(j + 1) % n]);
        if flaw == Flaw::FluxSign {
            (value(plus, -0.5), slope(minus, 0.5))
        } else {
            (value(minus, 0.5), slope(plus, -0.5))
        }
    };
    let cell = |j: usize| {
        let ((right, right_slope), (left, left_slope)) = (fluxes(j), fluxes(j + n - 1));
        let moments = [
            right_slope - left_slope,
            (right_slope + left_slope) * 0.5 - right + left,
            (u[j][0] + u[j][2] / 12.0) * 2.0 + (right_slope - left_slope) * 0.25 - right - left,
        ];
        from_moments(moments).map(|c| c * C::i() / (h * h))
    };
    (0..n).map(cell).collect()
}

/// u_h(1) as three samples in each cell, with this many decimals.
pub fn solution_file(cells: usize, flaw: Flaw, decimals: usize) -> String {
    let h = TAU / cells as f64;
    let mut u: Vec<Cell> = (0..cells).map(|j| initial((j as f64 + 0.5) * h, h, flaw)).collect();
    // The long step is just inside the limit of stability.
    let steps = (1.0 / (h * h * if flaw == Flaw::LongStep { 0.018 } else { 0.002 })).ceil();
    let moved = |u: &[Cell], by: &[Cell], dt: f64| -> Vec<Cell> {
        u.iter().zip(by).map(|(a, b)| [0, 1, 2].map(|m| a[m] + b[m] * dt)).collect()
    };
    for _ in 0..steps as usize {
        // For a linear equation, RK4 is this nesting.
        u = [4.0, 3.0, 2.0, 1.0]
            .iter()
            .fold(u.clone(), |stage, part| moved(&u, &rate(&stage, h, flaw), 1.0 / steps / part));
    }
    let mut file = String::from("# degree: 2\nleft right x re im\n");
    for (j, cell) in u.iter().enumerate() {
        for s in [-0.5, -0.1, 0.37] {
            let (left, z) = (j as f64 * h, value(cell, s));
            file.extend([left, left + h, left + (s + 0.5) * h, z.re, z.im].map(|x| format!("{x:.decimals$} ")));
            file.push('\n');
        }
    }
    file
}
