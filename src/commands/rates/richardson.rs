//! Orders and limits of computed values, where no exact one is known.
//!
//! If v = v∞ + C hᵖ on three meshes, with the ratios r = h₁/h₂ and s = h₂/h₃, then
//!
//! ```text
//! (v₁ − v₂)/(v₂ − v₃) = sᵖ (rᵖ − 1)/(sᵖ − 1),    v∞ = v₃ + (v₃ − v₂)/(sᵖ − 1).
//! ```
//!
//! The right side of the first grows with p, so bisection finds p.

use rug::Float;

use super::point::{Analysis, Point};
use super::{Status, trend};
use crate::algebra::ranges::bisect;
use crate::digits::value::Order;
use crate::report::outcome::Outcome;
use crate::scalar::{Number, estimate, log_size};

/// Orders are sought between these. Below the first, the values do not converge.
const ORDERS: (f64, f64) = (0.05, 1000.0);
/// A difference must be this many times its rounding to count.
const LEAST_SIGNAL: u32 = 2;

/// The p at which the ratio of the differences has this logarithm. `None` below the least order.
fn observed_order(log_ratio: f64, [coarse, fine]: [f64; 2]) -> Option<f64> {
    // ln(eˣ − 1), without overflow.
    let log_growth = |x: f64| x + (-(-x).exp_m1()).ln();
    let is_below = |order: f64| order * fine + log_growth(order * coarse) - log_growth(order * fine) < log_ratio;
    is_below(ORDERS.0).then(|| bisect(ORDERS, 80, is_below))
}

/// The order and the limit from three meshes, or why there is none.
fn extrapolate([first, second, third]: [&Point; 3]) -> std::result::Result<(f64, Float), Status> {
    let difference = |a: &Point, b: &Point| {
        let difference = a.row.error.value().clone() - b.row.error.value();
        Some(difference).filter(|difference| *difference.as_abs() > estimate(&a.rounding + &b.rounding) * LEAST_SIGNAL)
    };
    let fine = difference(second, third).ok_or(Status::RoundOff)?;
    let coarse = difference(first, second).ok_or(Status::Diverges)?;
    if coarse.is_sign_negative() != fine.is_sign_negative() {
        return Err(Status::Oscillates);
    }
    let refinements = [first.refinement(second), second.refinement(third)];
    let order = observed_order(log_size(&(coarse / &fine)), refinements).ok_or(Status::Diverges)?;
    Ok((order, third.row.error.value() - fine / estimate(order * refinements[1]).exp_m1()))
}

/// Gives each row from the third its order and its limit.
pub(super) fn analyse(points: &mut [Point]) -> Analysis {
    let usable: Vec<usize> = (0..points.len()).filter(|&at| points[at].row.status == Status::Fitted).collect();
    for &three in usable.array_windows() {
        let found = extrapolate(three.map(|at| &points[at]));
        let row = &mut points[three[2]].row;
        match found {
            Ok((order, limit)) => {
                (row.order, row.limit) =
                    (Order::new(order, 1e-13 * order), Some(Number::exact(limit, row.error.digits().min(15))))
            }
            Err(status) => row.status = status,
        }
    }
    // Values that have stopped changing say nothing against the orders before them.
    let rows = usable.iter().skip(2).map(|&at| &points[at].row).filter(|row| row.status != Status::RoundOff);
    let last = rows.clone().next_back().map(|row| row.status);
    let mut orders: Vec<f64> = rows.rev().map_while(|row| row.order).map(Order::value).collect();
    orders.reverse();
    let (remark, otherwise) = match last {
        Some(Status::Oscillates) => ("the values oscillate", Outcome::Inconclusive),
        Some(Status::Diverges) => ("the values do not converge", Outcome::Fails),
        None if usable.len() < 3 => ("fewer than three usable rows", Outcome::Inconclusive),
        None => ("the values do not change in the digits written", Outcome::Inconclusive),
        Some(_) => ("", Outcome::Inconclusive),
    };
    let fitted = orders.last().copied();
    let judge = move |expected| {
        if orders.is_empty() {
            (otherwise, "")
        } else {
            trend::orders_reach(expected, &orders, orders.iter().sum::<f64>() / orders.len() as f64, 0.0)
        }
    };
    Analysis {
        fitted,
        remarks: [remark].into_iter().filter(|remark| !remark.is_empty()).map(String::from).collect(),
        judge: Box::new(judge),
    }
}
