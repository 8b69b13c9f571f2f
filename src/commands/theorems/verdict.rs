//! From errors on many meshes to a verdict on one proved order.

use crate::algebra::fit::Fit;
use crate::digits::value::Value;
use crate::report::outcome::Outcome;

/// How a measured order compares with the proved one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is the proved order.
    Sharp,
    /// It is higher.
    Better,
    /// It is lower, or it is not the exact order.
    Fails,
    /// The errors are at a floor, not yet asymptotic, or too scattered to tell.
    Inconclusive,
}

impl Verdict {
    /// `sharp`, `better than proved`, `fails` or `inconclusive`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sharp => "sharp",
            Self::Better => "better than proved",
            Self::Fails => "fails",
            Self::Inconclusive => "inconclusive",
        }
    }

    pub(super) fn outcome(self) -> Outcome {
        match self {
            Self::Sharp | Self::Better => Outcome::Holds,
            Self::Fails => Outcome::Fails,
            Self::Inconclusive => Outcome::Inconclusive,
        }
    }
}

/// Fewer meshes say nothing of their own scatter.
const FEWEST_MESHES: usize = 6;
/// The finest mesh must have this many times the cells of the coarsest.
const NARROWEST_RANGE: f64 = 8.0;
/// The uncertainty is at least this many standard errors.
const STANDARD_ERRORS: f64 = 3.0;
/// Orders nearer than this are not told apart. Random meshes give orders in halves.
const RESOLUTION: f64 = 0.25;
/// An order that is less certain than this could be the next whole one.
const WIDEST_UNCERTAINTY: f64 = 0.4;

/// The order and its uncertainty, or why there is none. `errors` is by increasing N.
pub(super) fn measure(errors: &[(u64, Value)]) -> Result<(f64, f64), &'static str> {
    let point = |(cells, value): &(u64, Value)| match value {
        Value::Confirmed(number) => Ok((-(*cells as f64).ln(), number.ln())),
        Value::Floor(_) => Err("at the round-off floor"),
        Value::Zero => Err("zero on some meshes"),
        _ => Err("no value on some meshes"),
    };
    let points: Vec<_> = errors.iter().map(point).collect::<Result<_, _>>()?;
    if points.len() < FEWEST_MESHES || points[0].0 - points[points.len() - 1].0 < NARROWEST_RANGE.ln() - 1e-9 {
        return Err("needs 6 meshes, over a factor of 8 in N");
    }
    let (coarse, fine) = points.split_at(points.len() / 2);
    let [Some(all), Some(coarse), Some(fine)] = [&points[..], coarse, fine].map(Fit::through) else {
        return Err("the meshes are too close");
    };
    // A bend that the scatter does not explain means that the order is still on its way.
    let bend = (fine.slope - coarse.slope).abs() - STANDARD_ERRORS * fine.error.hypot(coarse.error);
    if bend > RESOLUTION {
        return Err("not yet asymptotic");
    }
    Ok((all.slope, STANDARD_ERRORS * all.error + bend.max(0.0)))
}

fn judge(proved: i64, order: f64, uncertainty: f64) -> Verdict {
    let excess = order - proved as f64;
    match () {
        () if excess.abs() <= RESOLUTION && uncertainty <= WIDEST_UNCERTAINTY => Verdict::Sharp,
        () if excess > RESOLUTION + uncertainty => Verdict::Better,
        () if -excess > RESOLUTION + uncertainty => Verdict::Fails,
        () => Verdict::Inconclusive,
    }
}

/// The verdict on a fit, which must also be the exact order where that is known. On meshes of the user's
/// choice, another order shows only that they are not yet asymptotic.
pub(super) fn with_exact_order(
    proved: i64,
    exact: Option<i64>,
    (order, uncertainty): (f64, f64),
    are_chosen: bool,
) -> (Verdict, Option<&'static str>) {
    let verdict = judge(proved, order, uncertainty);
    match exact {
        Some(exact) if exact < proved => (Verdict::Fails, None),
        Some(exact) if matches!(judge(exact, order, uncertainty), Verdict::Better | Verdict::Fails) => match are_chosen
        {
            true => (Verdict::Inconclusive, Some("not yet asymptotic: the fit is not the exact order")),
            false => (Verdict::Fails, Some("the fit is not the exact order")),
        },
        _ => (verdict, None),
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Better, Fails, Inconclusive, Sharp};
    use super::*;
    use crate::scalar::{Number, estimate};

    #[test]
    fn each_verdict_has_its_edge() {
        for (order, uncertainty, verdict) in [
            (4.24, 0.39, Sharp),
            (3.76, 0.0, Sharp),
            (4.0, 0.41, Inconclusive),
            (4.34, 0.1, Inconclusive),
            (4.36, 0.1, Better),
            (3.66, 0.1, Inconclusive),
            (3.64, 0.1, Fails),
        ] {
            assert_eq!(judge(4, order, uncertainty), verdict, "{order} ± {uncertainty}");
        }
    }

    #[test]
    fn a_fit_must_be_the_exact_order() {
        let verdict = |exact, order, are_chosen| with_exact_order(4, Some(exact), (order, 0.1), are_chosen).0;
        assert_eq!([verdict(4, 4.0, false), verdict(5, 5.0, false), verdict(3, 4.0, true)], [Sharp, Better, Fails]);
        assert_eq!(
            [verdict(5, 4.0, false), verdict(4, 5.0, false), verdict(5, 4.0, true)],
            [Fails, Fails, Inconclusive]
        );
    }

    /// The fit of errors with these logarithms to base 2.
    fn fitted(cells: &[u64], logs: &[f64]) -> Result<(f64, f64), &'static str> {
        let error = |log: &f64| Value::Confirmed(Number::exact(estimate(*log).exp2(), 9));
        measure(&cells.iter().copied().zip(logs.iter().map(error)).collect::<Vec<_>>())
    }

    #[test]
    fn a_fit_needs_enough_meshes_and_no_bend() {
        let doubling = [1, 2, 4, 8, 16, 32];
        let bent = |by: f64| fitted(&doubling, &[0.0, -2.0, -4.0, -6.0, -8.0 - by, -10.0 - 2.0 * by]);
        assert!(
            bent(0.26).is_err() && bent(0.24).is_ok_and(|(_, uncertainty)| (uncertainty - 0.24 - 0.0897).abs() < 1e-3),
            "{:?}",
            bent(0.24)
        );
        // Scatter explains a bend.
        assert!(
            fitted(&doubling, &[0.0, -2.1, -4.0, -6.0, -8.59, -10.98]).is_ok()
                && fitted(&doubling, &[0.0, -2.1, -4.0, -6.0, -8.6, -11.0]).is_err()
        );
        let straight =
            |cells: &[u64]| fitted(cells, &cells.iter().map(|&n| -(n as f64).log2()).collect::<Vec<_>>()).is_ok();
        assert_eq!(
            [&[10, 20, 30, 40, 50, 80][..], &[10, 20, 30, 40, 50, 79], &[10, 20, 30, 40, 90]].map(straight),
            [true, false, false]
        );
    }
}
