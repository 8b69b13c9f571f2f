//! Settings that are one of a few words, and lists of them.

use std::fmt;

use crate::error::{Result, bail, quoted};

/// The items, with commas between them.
pub(crate) fn comma_list(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

/// The items of a list, which has commas or else spaces between them.
pub(crate) fn split_list(text: &str) -> Vec<&str> {
    match text.contains(',') || text.trim().is_empty() || text.contains(" /") || text.contains("/ ") {
        true => text.split(',').map(str::trim).collect(),
        false => text.split_whitespace().collect(),
    }
}

/// The one of `choices` that prints as `text`.
pub(crate) fn by_name<T: Copy + fmt::Display>(text: &str, choices: &[T], kind: &str) -> Result<T> {
    let names: Vec<String> = choices.iter().map(T::to_string).collect();
    match names.iter().position(|name| name.eq_ignore_ascii_case(text.trim())) {
        Some(at) => Ok(choices[at]),
        None => bail!(
            Invalid,
            "{} is not a {kind}{}; use one of {}",
            quoted(text),
            suggestion(text, &names),
            names.join(", ")
        ),
    }
}

/// " (did you mean `name`?)", if `text` is a near miss of one of the names. Otherwise nothing.
pub(crate) fn suggestion(text: &str, names: &[impl AsRef<str>]) -> String {
    /// The Jaro similarity from which one word is taken for a slip of the other.
    const NEAR: f64 = 0.75;
    let word: String = text.trim().chars().take_while(|&c| c != ':').take(100).flat_map(char::to_lowercase).collect();
    let scored = names.iter().map(|name| (strsim::jaro(&word, &name.as_ref().to_lowercase()), name.as_ref()));
    let best = scored.rev().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 >= NEAR && best.1 != word);
    best.map_or(String::new(), |(_, name)| format!(" (did you mean {}?)", quoted(name)))
}
