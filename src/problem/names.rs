//! Settings that are one of a few words, and lists of them.

use std::fmt;

use crate::error::{Result, bail, quoted};

/// The items, with commas between them.
pub(crate) fn comma_list(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

/// The one of `choices` that prints as `text`.
pub(crate) fn by_name<T: Copy + fmt::Display>(text: &str, choices: &[T], kind: &str) -> Result<T> {
    match choices.iter().find(|choice| choice.to_string().eq_ignore_ascii_case(text.trim())) {
        Some(&choice) => Ok(choice),
        None => {
            bail!(Invalid, "{} is not a {kind}; use one of {}", quoted(text), comma_list(choices).replace(',', ", "))
        }
    }
}
