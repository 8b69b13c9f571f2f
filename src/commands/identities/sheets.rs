//! Snapshots of what the solver's generic functions give, written out for a reader. The checks of
//! the same topics are their independent backing.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use rug::Rational;

use super::circulant::{global_matrix, ring};
use super::fluxes::any_flux;
use super::names::{Operand, Value, inverse};
use crate::algebra::legendre::{self, Mode};
use crate::algebra::small::adjugate;
use crate::golden::assert_golden;
use crate::problem::Flux;
use crate::scalar::{Field, Symbolic, dot};
use crate::scheme::cell::{Cell, left_trace, right_trace};

const FLUXES: [&str; 5] = ["1/2,0,0", "0,0,0", "0,10,0", "1/4,2,0", "3/10,2/5,2/5"];

/// A Laurent polynomial, with the terms that differ only in the last symbol gathered in brackets.
fn show(value: &Symbolic, symbols: &[&str]) -> String {
    let monomial = |coefficient: &Rational, powers: &[i8], symbols: &[&str]| {
        let factor =
            |(&power, name): (&i8, &&str)| if power == 1 { name.to_string() } else { format!("{name}^{power}") };
        let factors: Vec<_> = powers.iter().zip(symbols).filter(|(power, _)| **power != 0).map(factor).collect();
        let text = format!("{coefficient} {}", factors.join(" "));
        match factors.is_empty() || coefficient.clone().abs() != 1 {
            true => text.trim().to_owned(),
            false => text.replacen("1 ", "", 1),
        }
    };
    let last = symbols.len() - 1;
    let mut groups = BTreeMap::<_, Vec<String>>::new();
    for (powers, coefficient) in value.terms().expect("a polynomial").iter().rev() {
        groups.entry(&powers[..last]).or_default().push(monomial(coefficient, &powers[last..], &symbols[last..]));
    }
    let group = |(powers, terms): (&[i8], Vec<String>)| match (&monomial(&1.into(), powers, symbols)[..], &terms[..]) {
        ("1", _) => terms.join(" + "),
        (rest, [only]) => {
            format!("{only} {rest}").replace("1 ", if only.ends_with("-1") || only == "1" { "" } else { "1 " })
        }
        (rest, _) => format!("({}) {rest}", terms.join(" + ")),
    };
    let text = groups.into_iter().map(group).collect::<Vec<_>>().join(" + ").replace("+ -", "- ");
    if text.is_empty() { "0".into() } else { text }
}

fn show_matrix(name: &str, matrix: impl Operand) -> String {
    let cells = matrix.value().map(|entry| show(&entry, &["x"]));
    let width = cells.iter().map(String::len).max().unwrap_or(0);
    let rows =
        cells.row_iter().map(|row| row.iter().map(|cell| format!("  {cell:>width$}")).collect::<String>() + "\n");
    format!("{name} =\n{}", rows.collect::<String>())
}

/// A cell of symbolic flux, width and degree.
fn any_cell(odd: bool) -> Cell<Symbolic> {
    let [_, _, _, width, index] = Symbolic::symbols();
    Cell { weights: any_flux().0, degree: Mode { index, odd }, width }
}

fn by_parity(formulas: impl Fn(&Cell<Symbolic>) -> Vec<(&'static str, Symbolic)>) -> String {
    let line = |(name, value)| format!("  {name} = {}\n", show(&value, &["α₁", "β₁", "β₂", "h", "k"]));
    let block = |(parity, odd)| {
        format!("For every {parity} k:\n{}\n", formulas(&any_cell(odd)).into_iter().map(line).collect::<String>())
    };
    [("even", false), ("odd", true)].map(block).concat()
}

fn by_flux(title: &str, pair: impl Fn(&Cell<Rational>) -> (Rational, Rational)) -> String {
    let line =
        |label: String, cells: [String; 5]| format!("{label:<3}{}\n", cells.map(|cell| format!("{cell:>26}")).concat());
    let row = |degree: usize| {
        let cell = |flux: &str| pair(&Cell::uniform(&flux.parse::<Flux>().unwrap(), degree));
        line(degree.to_string(), FLUXES.map(cell).map(|(first, second)| format!("{first}, {second}")))
    };
    format!(
        "{title}, by degree and flux:\n{}{}",
        line("k".into(), FLUXES.map(String::from)),
        (1..=8).map(row).collect::<String>()
    )
}

#[test]
fn legendre_identities() {
    let [xi] = Symbolic::symbols();
    let basis = legendre::values(8, &xi);
    let in_basis = |series: &[Rational]| {
        let terms = series.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()).map(|(m, c)| format!("{c} L_{m}"));
        terms.reduce(|sum, term| format!("{sum} + {term}")).map_or("0".into(), |sum| sum.replace("+ -", "- "))
    };
    let mut sheet = String::new();
    for (m, polynomial) in basis.iter().enumerate() {
        let unit: Vec<Rational> = (0..=m).map(|n| u8::from(n == m).into()).collect();
        let once = legendre::antiderivative(&unit);
        let width = Rational::from(2);
        let (right, left) = (right_trace(&Mode::new(m), &width), left_trace(&Mode::new(m), &width));
        let square = super::legendre::in_powers(&dot(&basis[m..=m], &basis[m..=m])).integral();
        sheet += &format!("L_{m} = {}\n  ∫ L_{m}^2 = {}\n", show(polynomial, &["ξ"]), show(&square, &["ξ"]));
        sheet += &format!("  value, slope at 1: {}, {}; at -1: {}, {}\n", right.x, right.y, left.x, left.y);
        sheet += &format!("  d/dξ = {}\n  D⁻¹  = {}\n", in_basis(&legendre::derivative(&unit)), in_basis(&once));
        sheet += &format!("  D⁻²  = {}\n", in_basis(&legendre::antiderivative(&once)));
    }
    assert_golden("legendre", &sheet);
}

#[test]
fn gamma_and_lambda() {
    let formulas = by_parity(|cell| vec![("Γ", cell.gamma()), ("Λ", cell.lambda())]);
    assert_golden("gamma_lambda", &(formulas + &by_flux("hΓ, hΛ", |cell| (cell.gamma(), cell.lambda()))));
}

#[test]
fn b_and_c() {
    let formulas = by_parity(|cell| {
        let next = cell.degree.shifted(1);
        let delta = cell.gamma() + cell.degree.signed(cell.lambda());
        let fluxes = cell.weights.combine(&right_trace(&next, &cell.width), &left_trace(&next, &cell.width));
        let above = adjugate(&cell.local_block()) * fluxes / cell.degree.signed(Symbolic::int(-2));
        assert_eq!(cell.leading_error(), Some((above.y.clone() / &delta, above.x.clone() / &delta)));
        vec![("Δ  ", delta), ("b Δ", above.y.clone()), ("c Δ", above.x.clone())]
    });
    assert_golden("b_c", &(formulas + &by_flux("b, c", |cell| cell.leading_error().unwrap())));
}

#[test]
fn structure_of_the_inverse() {
    let mut sheet = String::new();
    for (class, flux) in [("A2", "0,0,0"), ("A3, |Γ/Λ| < 1", "1/4,2,0"), ("A3, |Γ/Λ| = 1", "1/4,13/4,0")] {
        let ring = ring(&flux.parse().unwrap(), 2, &vec![Rational::one(); 3]);
        let cell = ring.cell(0);
        let matrix = global_matrix(&ring);
        let direct: Value = inverse(&matrix).unwrap();
        assert!((&direct * &matrix - Value::identity(6, 6)).iter().all(Zero::is_zero));
        sheet += &format!("Flux {flux} ({class}), k = 2, N = 3, h = 1\n\n");
        sheet +=
            &[show_matrix("M = circ(A, B, 0)", matrix), show_matrix("Q = -A⁻¹B", cell.transfer().unwrap())].concat();
        sheet += &show_matrix("M⁻¹ = circ(r_0 A⁻¹, r_1 A⁻¹, r_2 A⁻¹)", direct.clone());
        sheet.extend(
            (0..3).map(|l| show_matrix(&format!("r_{l}"), direct.fixed_view::<2, 2>(0, 2 * l) * cell.right_block())),
        );
        sheet += "\n";
    }
    assert_golden("m_inverse", &sheet);
}
