//! What the text of one cell says.

use rug::Float;
use rug::float::Constant;

use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::scalar::{Literal, scientific};

/// Whether a cell says that there is no value.
pub(crate) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 11] =
        ["dne", "na", "n/a", "n.a.", "<na>", "none", "null", "empty", "unconfirmed", "exact", "missing"];
    cell.chars().all(|c| "-–—−*/(). ".contains(c)) || WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a cell is what a program prints when it has blown up.
pub(crate) fn is_not_finite(cell: &str) -> bool {
    ["nan", "inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(cell.trim_start_matches(['+', '-'])))
}

pub(crate) fn is_number(cell: &str) -> bool {
    is_not_finite(cell) || !matches!(number(cell, true), Err(Error::Invalid(_)))
}

/// Whether a cell is a real or a complex number.
pub(crate) fn is_value(cell: &str) -> bool {
    is_number(cell) || complex_parts(cell).is_some()
}

/// A number as tables have it. A comma is a decimal comma, or else parts thousands.
pub(crate) fn number(cell: &str, decimal_comma: bool) -> Result<Literal> {
    if cell.len() > limits::NUMBER_LENGTH && !cell.bytes().all(|b| b.is_ascii_digit() || b".,eE+-".contains(&b)) {
        return Err(Error::Invalid(format!("{} is not a number", quoted(cell))));
    }
    if let Some(share) = cell.strip_suffix('%').filter(|share| !share.ends_with('%')) {
        return number(share.trim_end(), decimal_comma).map(Literal::hundredth);
    }
    // The star is how `uwdg study` marks a value at the round-off floor.
    let bare = without_brackets(cell.trim_end_matches('*')).replace(['−', '–'], "-");
    let bare = if is_julia_single(&bare) { bare.replace('f', "e") } else { bare };
    let plain = match bare.contains(',') {
        true if decimal_comma => bare.replacen(',', ".", 1),
        true if is_grouped(&bare) => bare.replace(',', ""),
        false if is_grouped(&bare.replace(char::is_whitespace, ",")) => bare.replace(char::is_whitespace, ""),
        _ => bare,
    };
    Literal::parse(&plain).or_else(|error| power(&plain).ok_or(error))
}

/// Whether a cell has a number as Julia writes a `Float32`: `0.5f0`.
pub(crate) fn is_julia_single(cell: &str) -> bool {
    cell.split_once('f')
        .is_some_and(|(mantissa, _)| mantissa.contains('.') && mantissa.ends_with(|c: char| c.is_ascii_digit()))
}

/// A number whose sign matters. A spreadsheet may mean −2 by `(2)`, so brackets are not passed over.
pub(crate) fn signed_number(cell: &str) -> Result<Literal> {
    if cell.starts_with('(') { Literal::parse(cell) } else { number(cell, true) }
}

/// `(2.01)` without its brackets, and `1.5e-3 (2.01)` without the order in them.
fn without_brackets(cell: &str) -> &str {
    match cell.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')) {
        Some(("", inside)) => inside,
        Some((before, inside)) if !before.ends_with('^') && (inside.contains('.') || is_missing(inside)) => {
            before.trim_end()
        }
        _ => cell,
    }
}

/// The cells along each side of a mesh written as `20x20`, `8×8×16` or `(8, 8)`.
pub(crate) fn grid_sides(cell: &str) -> Option<Vec<u64>> {
    let tuple = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(|sides| sides.contains(", "));
    let (text, marks) = tuple.map_or((cell, &['x', 'X', '×', '*'][..]), |sides| (sides, &[',']));
    let sides = text.split(marks).take(5).map(|side| side.trim().parse().ok().filter(|&side| side > 0));
    sides.collect::<Option<Vec<u64>>>().filter(|sides| (2..=4).contains(&sides.len()))
}

/// The side and the dimension of what could be a mesh written as `20^2` or `10³`.
pub(crate) fn grid_power(cell: &str) -> Option<(u64, u32)> {
    let (side, dimension) = [("^2", 2), ("²", 2), ("^3", 3), ("³", 3)]
        .into_iter()
        .find_map(|(end, dimension)| Some((cell.strip_suffix(end)?, dimension)))?;
    Some((side.trim().parse().ok().filter(|&side| side > 0)?, dimension))
}

/// `1,280` or `1,000,000`.
pub(crate) fn is_grouped(cell: &str) -> bool {
    let digits = |group: &str| group.bytes().all(|b| b.is_ascii_digit());
    cell.split_once(',').is_some_and(|(head, tail)| {
        (1..=3).contains(&head.len())
            && digits(head)
            && !head.starts_with('0')
            && tail.split(',').all(|g| g.len() == 3 && digits(g))
    })
}

/// `2^-3`, `1.5×10^-3`, `1.5×10⁻³`, `1.5(-3)`, `√2/8` or `pi/20`. π and roots are kept to 40 digits.
fn power(cell: &str) -> Option<Literal> {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
    let mut plain: String = cell.chars().filter(|c| !c.is_whitespace()).collect();
    if let Some(at) = plain.find(|c| RAISED.contains(c)) {
        let lower = |c| RAISED.chars().zip("0123456789-".chars()).find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
        plain = format!("{}^{}", &plain[..at], plain[at..].chars().map(lower).collect::<String>());
    }
    if let Some((square, divisor)) = plain.strip_prefix('√').and_then(|rest| rest.split_once('/')) {
        let root = Float::with_val(256, square.parse::<u32>().ok()?).sqrt();
        return Literal::parse(&format!("{}/{divisor}", scientific(&root, 40))).ok();
    }
    if let Some((factor, divisor)) = plain.replace('π', "pi").split_once("pi/") {
        let factor = if factor.is_empty() { 1 } else { factor.trim_end_matches('*').parse::<u32>().ok()? };
        let pi = Float::with_val(256, Constant::Pi) * factor;
        return Literal::parse(&format!("{}/{divisor}", scientific(&pi, 40))).ok();
    }
    if let Some((mantissa, exponent)) =
        plain.strip_suffix(')').and_then(|rest| rest.split_once('(')).filter(|_| !plain.contains('^'))
    {
        return Literal::parse(&format!("{mantissa}e{exponent}")).ok();
    }
    let (base, exponent) = plain.split_once('^')?;
    let exponent: i32 = exponent.trim_matches(['(', ')']).parse().ok()?;
    Literal::parse(&match base.rsplit_once(['×', 'x', '*', '·', '⋅']) {
        Some((mantissa, "10")) => format!("{mantissa}e{exponent}"),
        None if base == "10" => format!("1e{exponent}/1"),
        _ => {
            let (above, base) = base.strip_prefix("1/").map_or((exponent >= 0, base), |base| (exponent < 0, base));
            let size = u128::checked_pow(base.parse().ok()?, exponent.unsigned_abs())?;
            if above { size.to_string() } else { format!("1/{size}") }
        }
    })
    .ok()
}

/// The texts of the real and the imaginary part of a complex number as NumPy, MATLAB, Julia, Fortran or
/// C++ write it: `(1-2j)`, `1 - 2i`, `1+-2im`, `2j` or `(1,-2)`.
pub(crate) fn complex_parts(cell: &str) -> Option<[String; 2]> {
    if !cell.ends_with([')', 'i', 'j', 'm', 'I']) || cell.len() > 2 * limits::NUMBER_LENGTH {
        return None;
    }
    let plain: String =
        cell.chars().filter(|c| !c.is_whitespace() && !"()*".contains(*c)).collect::<String>().replace("+-", "-");
    let (re, im) = match ["im", "i", "j", "I"].into_iter().find_map(|unit| plain.strip_suffix(unit)) {
        Some(body) => {
            let starts_a_term = |&(at, _): &(usize, &str)| at > 0 && !body[..at].ends_with(['e', 'E', 'd', 'D', 'f']);
            body.rmatch_indices(['+', '-']).find(starts_a_term).map_or(("0", body), |(at, _)| body.split_at(at))
        }
        None => plain.split_once(',').filter(|_| cell.starts_with('('))?,
    };
    [re, im].iter().all(|part| is_number(part)).then(|| [re.into(), im.into()])
}
