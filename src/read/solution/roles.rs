//! The kinds of column in a solution file, and the names and numbers that show each.

use std::collections::BTreeSet;

use crate::limits;
use crate::read::row::Row;

/// The kinds of column, with the name that `--columns` has for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Cell,
    Left,
    Right,
    Mode,
    Xi,
    X,
    Re,
    Im,
    /// A complex number.
    U,
}

/// The names of each kind, the surest first.
const NAMES: [(Role, &str); 9] = [
    (Role::Cell, "cell element elem el icell iel ie cellid cellindex elementid j e i"),
    (Role::Left, "left xleft xl xlo xmin"),
    (Role::Right, "right xright xr xhi xmax"),
    (Role::Mode, "mode imode m l n p k"),
    (Role::Xi, "xi ξ xref r s"),
    (Role::X, "x position pos coord"),
    (Role::Re, "re real ure reu ureal realu ur uhre reuh realuh cre creal rec realpart repsi psire"),
    (Role::Im, "im imag uim imu uimag imagu ui uhim imuh imaguh cim cimag imc imagpart impsi psiim imaginary"),
    (Role::U, "u uh c coef coeff coefficient value psi z"),
];

/// The kind that a name stands for, how sure that is, and its index, as in `re0` or `c2_im`.
pub(super) fn named(name: &str) -> Option<(Role, usize, Option<u32>)> {
    let name: String = name.chars().take(40).flat_map(char::to_lowercase).collect();
    let stem: String = name.chars().filter(|c| c.is_alphabetic()).collect();
    let digits: String = name.chars().filter(char::is_ascii_digit).collect();
    let found =
        NAMES.iter().find_map(|(role, names)| Some((*role, names.split(' ').position(|known| known == stem)?)))?;
    Some((found.0, found.1, digits.parse().ok()))
}

/// Whether a column or an array of this name holds times.
pub(super) fn is_time(name: &str) -> bool {
    ["t", "tt", "time", "times", "tspan"].contains(&&name.to_lowercase()[..])
}

/// Whether a column of this name holds imaginary parts.
pub(crate) fn is_imaginary_part(name: &str) -> bool {
    named(name).is_some_and(|(role, ..)| role == Role::Im)
}

/// Whether a column of this name holds values, or a part of them.
pub(crate) fn holds_values(name: &str) -> bool {
    named(name).is_some_and(|(role, _, index)| matches!(role, Role::Re | Role::Im | Role::U) && index.is_none())
}

/// The names in a line above the data, such as NumPy's `# x re im`, if there is one for each column.
pub(super) fn comment_names(row: &Row, width: usize) -> Vec<String> {
    let words: Vec<String> = row
        .cells
        .iter()
        .flat_map(|cell| cell.split([' ', ',', ';', '\t']))
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect();
    let names = [row.cells.clone(), words].into_iter().find(|names| names.len() == width).unwrap_or_default();
    let are_names =
        names.iter().any(|name| named(name).is_some()) && !names.iter().any(|name| name.contains([':', '=']));
    if are_names { names } else { Vec::new() }
}

/// Whether the values go up, but for ties and the last bits of doubled points.
pub(super) fn is_increasing(values: &[f64]) -> bool {
    let span = values[values.len() - 1] - values[0];
    values.len() > 2 && span > 0.0 && values.windows(2).all(|pair| pair[1] - pair[0] >= -1e-6 * span)
}

/// The kinds of as many leading columns as are coordinates. An index has none.
pub(super) fn coordinates(columns: &[Vec<f64>], has_cell: bool) -> Vec<Option<Role>> {
    let mut kinds: Vec<Option<Role>> = Vec::new();
    for (at, values) in columns.iter().enumerate() {
        let distinct = values.iter().map(|value| value.to_bits()).collect::<BTreeSet<_>>().len();
        let is_whole = values.iter().all(|value| value.fract() == 0.0 && *value >= 0.0);
        // Each cell starts where the one before it ends.
        let is_left_of = |right: &Vec<f64>| {
            (1..values.len()).all(|row| {
                values[row] == values[row - 1]
                    || (values[row] - right[row - 1]).abs() <= 1e-3 * (right[row] - values[row])
            })
        };
        kinds.push(match () {
            () if kinds.last() == Some(&Some(Role::Left)) => Some(Role::Right),
            () if !is_whole && is_increasing(values) && columns.get(at + 1).is_some_and(is_left_of) => Some(Role::Left),
            () if is_whole
                && distinct == values.len()
                && is_increasing(values)
                && values[values.len() - 1] - values[0] + 1.0 == distinct as f64 =>
            {
                None
            }
            () if is_whole
                && distinct < values.len()
                && !has_cell
                && !kinds.contains(&Some(Role::Cell))
                && values.is_sorted() =>
            {
                Some(Role::Cell)
            }
            () if is_whole && (2..=limits::DEGREE + 1).contains(&distinct) && distinct < values.len() => {
                Some(Role::Mode)
            }
            () if is_increasing(values) => Some(Role::X),
            () if distinct > 1
                && 2 * distinct <= values.len()
                && values.iter().all(|value| value.abs() <= 1.0)
                && values[0] < values[1]
                && values[distinct] == values[0] =>
            {
                Some(Role::Xi)
            }
            () => break,
        });
    }
    kinds
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_kind(columns: &[&[f64]]) -> Option<Option<Role>> {
        coordinates(&columns.iter().map(|column| column.to_vec()).collect::<Vec<_>>(), true).first().copied()
    }

    #[test]
    fn a_step_back_of_a_millionth_of_the_span_is_still_a_tie() {
        assert_eq!([0.9e-4, 1.1e-4].map(|back| is_increasing(&[0.0, 50.0, 50.0 - back, 100.0])), [true, false]);
    }

    #[test]
    fn left_ends_increase_and_meet_the_right_ones_within_a_thousandth_of_a_cell() {
        let beside = |first_right| first_kind(&[&[10.5, 10.5, 14.5], &[first_right, first_right, 18.5]]);
        assert_eq!([14.4961, 14.4959].map(beside), [Some(Some(Role::Left)), Some(Some(Role::X))]);
        assert_eq!(first_kind(&[&[0.5, 0.5, 0.5], &[1.5, 1.5, 1.5]]), None);
    }

    #[test]
    fn an_index_may_start_anywhere_and_modes_end_at_the_highest_degree() {
        assert_eq!(first_kind(&[&[5.0, 6.0, 7.0]]), Some(None));
        let twice = |modes: usize| first_kind(&[&(0..2 * modes).map(|m| (m % modes) as f64).collect::<Vec<_>>()]);
        assert_eq!([limits::DEGREE + 1, limits::DEGREE + 2].map(twice), [Some(Some(Role::Mode)), None]);
    }

    #[test]
    fn a_comment_names_the_columns_only_with_a_known_name_and_no_setting() {
        let count = |comment: &str| comment_names(&Row::new(1, vec![comment.into()]), 2).len();
        assert_eq!(["x mine", "my run", "x t=1"].map(count), [2, 0, 0]);
    }
}
