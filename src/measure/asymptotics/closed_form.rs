//! The limit of error/h^order for one wave, as a formula in ω and T.

use std::fmt;

use rug::Rational;

/// √(steady + drift · T²ω⁴) · ω^power.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ClosedForm {
    pub steady: Rational,
    pub drift: Rational,
    pub power: i32,
}

/// How the parts of a formula are written.
struct Notation {
    factor: fn(&Rational) -> String,
    root: fn(&str) -> String,
    omega_to: fn(i32) -> String,
    time_squared: &'static str,
}

fn superscript(power: i32) -> String {
    let raised = |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    power.to_string().chars().map(raised).collect()
}

impl ClosedForm {
    /// For people: a fraction that multiplies something stands in brackets.
    pub fn plain(&self) -> String {
        self.written(&Notation {
            factor: |value| if value.is_integer() { value.to_string() } else { format!("({value})") },
            root: |inside| {
                if inside.contains('+') || !inside.starts_with('(') {
                    format!("√({inside})")
                } else {
                    format!("√{inside}")
                }
            },
            omega_to: |power| if power == 1 { "ω".into() } else { format!("ω{}", superscript(power)) },
            time_squared: "T²",
        })
    }

    pub fn latex(&self) -> String {
        self.written(&Notation {
            factor: |value| match value.is_integer() {
                true => value.to_string(),
                false => format!(r"\frac{{{}}}{{{}}}", value.numer(), value.denom()),
            },
            root: |inside| format!(r"\sqrt{{{inside}}}"),
            omega_to: |power| if power == 1 { r"\omega".into() } else { format!(r"\omega^{{{power}}}") },
            time_squared: "T^2",
        })
    }

    /// As simply as it can be written.
    fn written(&self, notation: &Notation) -> String {
        let Notation { factor, root, omega_to, time_squared } = notation;
        let root_of = |square: &Rational| match square.numer().is_perfect_square() && square.denom().is_perfect_square()
        {
            true => factor(&Rational::from((square.numer().clone().sqrt(), square.denom().clone().sqrt()))),
            false => root(&factor(square)),
        };
        match (self.steady.is_zero(), self.drift.is_zero()) {
            (_, true) => format!("{} {}", root_of(&self.steady), omega_to(self.power)),
            (true, _) => format!("{} T {}", root_of(&self.drift), omega_to(self.power + 2)),
            _ => {
                let sum = format!("{} + {} {time_squared} {}", factor(&self.steady), factor(&self.drift), omega_to(4));
                format!("{} {}", root(&sum), omega_to(self.power))
            }
        }
    }
}

/// For programs, which read it from left to right.
impl fmt::Display for ClosedForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(&Notation {
            factor: Rational::to_string,
            root: |inside| format!("√({inside})"),
            omega_to: |power| if power == 1 { "ω".into() } else { format!("ω^{power}") },
            time_squared: "T²",
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_rational_roots_are_taken_and_no_fraction_can_be_misread() {
        let form = |(steady, drift, power): ((i32, i32), (i32, i32), i32)| ClosedForm {
            steady: steady.into(),
            drift: drift.into(),
            power,
        };
        let forms = [((4, 9), (0, 1), 1), ((4, 7), (0, 1), 3), ((0, 1), (1, 4), 8), ((2, 1), (1, 5), 3)].map(form);
        assert_eq!(
            forms.each_ref().map(ClosedForm::to_string),
            ["2/3 ω", "√(4/7) ω^3", "1/2 T ω^10", "√(2 + 1/5 T² ω^4) ω^3"]
        );
        assert_eq!(
            forms.each_ref().map(ClosedForm::plain),
            ["(2/3) ω", "√(4/7) ω³", "(1/2) T ω¹⁰", "√(2 + (1/5) T² ω⁴) ω³"]
        );
        assert_eq!(forms[2].latex(), r"\frac{1}{2} T \omega^{10}");
    }
}
