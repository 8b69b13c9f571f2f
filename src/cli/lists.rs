//! Whole numbers, and lists and ranges of them.

use uwdg::{limits, parse_number};

use super::Result;

/// A whole number that is not negative, such as `40` or `1e9`.
pub fn count<T: TryFrom<u64>>(text: &str) -> Result<T> {
    let number = parse_number(text)?;
    if !number.is_integer() || number < 0 {
        return Err("it must be a whole number, 0 or more".into());
    }
    number.numer().to_u64().and_then(|n| T::try_from(n).ok()).ok_or_else(|| "it is far past the limit".into())
}

/// The items between commas or spaces.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ' ', '\t', '\n']).filter(|item| !item.is_empty())
}

/// One value of a flag that takes a list.
#[derive(Clone)]
pub struct List<T>(pub Vec<T>);

/// The items of all values of a flag. `None` if it was not given.
pub fn joined<T>(lists: Vec<List<T>>) -> Option<Vec<T>> {
    (!lists.is_empty()).then(|| lists.into_iter().flat_map(|list| list.0).collect())
}

/// Numbers, and ranges `A..B` that go from A to B by `next`.
fn list<T: TryFrom<u64>>(text: &str, next: fn(u64) -> Option<u64>) -> Result<List<T>> {
    let mut all: Vec<u64> = Vec::new();
    for item in items(text) {
        let (first, last) = item.split_once("..").unwrap_or((item, item));
        let (first, last): (u64, u64) = (count(first)?, count(last.trim_start_matches('='))?);
        if first > last {
            return Err("a range must go up, as in 2..8".into());
        }
        all.extend(std::iter::successors(Some(first), |&n| next(n)).take_while(|&n| n <= last).take(limits::ROWS + 1));
        if all.len() > limits::ROWS {
            return Err(format!("the list has more than the limit of {} items", limits::ROWS).into());
        }
    }
    Ok(List(
        all.into_iter()
            .map(|n| T::try_from(n).map_err(|_| "it is far past the limit"))
            .collect::<std::result::Result<_, _>>()?,
    ))
}

/// A list whose ranges count by one.
pub fn counting<T: TryFrom<u64>>(text: &str) -> Result<List<T>> {
    list(text, |n| n.checked_add(1))
}

/// A list whose ranges double.
pub fn doubling<T: TryFrom<u64>>(text: &str) -> Result<List<T>> {
    list(text, |n| n.checked_mul(2).filter(|&next| next > n))
}

/// A list of fractions or decimals.
pub fn numbers(list: &str) -> uwdg::Result<Vec<uwdg::rug::Rational>> {
    items(list).map(uwdg::parse_number).collect()
}
