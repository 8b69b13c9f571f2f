//! Other data that a solver may have started from.

use num_complex::Complex;
use rug::Rational;

use super::change::Change;
use crate::problem::Problem;
use crate::problem::names::comma_list;
use crate::problem::pi_multiple::readable_fraction;

/// A complex number as `--waves` takes it, with `unit` for i.
fn complex_text(z: &Complex<Rational>, unit: &str) -> String {
    let (re, im) = (readable_fraction(&z.re), readable_fraction(&z.im));
    match (z.re.is_zero(), z.im.is_zero()) {
        (_, true) => re,
        (true, _) => format!("{im}{unit}"),
        _ => format!("{re}{}{im}{unit}", if z.im > 0 { "+" } else { "" }),
    }
}

pub(super) fn scaled_data(problem: &Problem, factor: &Complex<Rational>) -> Change {
    let wave = |(n, a): (i64, &Complex<Rational>)| {
        let product = |x: &Rational, y: &Rational| Rational::from(x * y);
        let scaled = Complex::new(
            product(&a.re, &factor.re) - product(&a.im, &factor.im),
            product(&a.re, &factor.im) + product(&a.im, &factor.re),
        );
        format!("{n}:{}", complex_text(&scaled, "i"))
    };
    let (setting, value) = match &problem.data {
        Some(formula) => ("data", format!("({})*({formula})", complex_text(factor, "*i"))),
        None => ("waves", comma_list(problem.waves.iter().map(wave))),
    };
    Change::Data { setting, value, clause: format!("has {} times the data", complex_text(factor, "i")) }
}

/// The stated waves as a solver may have meant them: counted from x = 0 and not from a, or running the other way.
pub(super) fn other_data(problem: &Problem) -> Vec<Change> {
    let Some(length) = problem.domain.exact_length().filter(|_| problem.data.is_none()) else { return Vec::new() };
    let term = |(n, amplitude): (i64, &Complex<Rational>)| {
        let factor = if amplitude.re == 1 && amplitude.im.is_zero() {
            String::new()
        } else {
            format!("({})*", complex_text(amplitude, "*i"))
        };
        format!(
            "{factor}exp({}*{}i*x)",
            Rational::from(n) * 2u32 / &length.factor,
            if length.times_pi { "" } else { "pi*" }
        )
    };
    let from_zero = problem.waves.iter().map(term).collect::<Vec<_>>().join("+");
    let is_moved = !problem.domain.point(&0.into(), 64).is_zero();
    let mirrored =
        comma_list(problem.waves.iter().map(|(n, a)| format!("{}:{}", n.saturating_neg(), complex_text(a, "i"))));
    let from_zero = is_moved.then(|| Change::Data {
        setting: "data",
        value: from_zero,
        clause: "counts its waves from x = 0, and not from the left end".into(),
    });
    from_zero
        .into_iter()
        .chain([Change::Data { setting: "waves", value: mirrored, clause: "has its waves run the other way".into() }])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flags(changes: impl IntoIterator<Item = Change>) -> Vec<String> {
        changes.into_iter().filter_map(|change| change.flags()).collect()
    }

    #[test]
    fn other_data_is_stated_in_flags() {
        let mut problem = Problem::default();
        problem.set("waves", "1:2+3i,2:1").unwrap();
        let factor = Complex::new(5.into(), (-1).into());
        assert_eq!(flags([scaled_data(&problem, &factor)]), ["--waves 1:13+13i,2:5-1i"]);
        assert_eq!(flags(other_data(&problem)), ["--waves -1:2+3i,-2:1"]);
        problem.set("domain", "1,5").unwrap();
        assert_eq!(flags(other_data(&problem))[0], "--data '(2+3*i)*exp(1/2*pi*i*x)+exp(1*pi*i*x)'");
        problem.set("waves", "2:3").unwrap();
        assert_eq!(flags(other_data(&problem))[0], "--data '(3)*exp(1*pi*i*x)'");
        problem.set("data", "sin(pi*x)").unwrap();
        assert_eq!(flags([scaled_data(&problem, &factor)]), ["--data '(5-1*i)*(sin(pi*x))'"]);
    }
}
