//! The one error type.

/// Why a request has no answer. Each message names the cause and, where there is one, the way out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed or contradicts itself.
    #[error("{0}")]
    Invalid(String),
    /// The object asked for does not exist, such as P* for a singular flux.
    #[error("{0}")]
    Undefined(String),
    /// The work is past one of the [`limits`](crate::limits).
    #[error("{0}")]
    Limit(String),
    /// The object exists, but the chosen arithmetic could not compute it.
    #[error("{0}")]
    Numerical(String),
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The same error, with its place (a line, a file) in front.
    pub(crate) fn at(mut self, place: impl std::fmt::Display) -> Self {
        let (Self::Invalid(text) | Self::Undefined(text) | Self::Limit(text) | Self::Numerical(text)) = &mut self;
        *text = format!("{place}: {text}");
        self
    }
}

/// Returns an [`Error`] of the named kind with a formatted message.
macro_rules! bail {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::error::Error::$kind(format!($($message)+)))
    };
}
pub(crate) use bail;

/// A user's text as it appears in a message: short, and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let visible = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    format!("`{}`", shortened(text, SHOWN).chars().map(visible).collect::<String>())
}

/// The text, or its first `longest` characters and an ellipsis.
pub(crate) fn shortened(text: &str, longest: usize) -> String {
    text.char_indices().nth(longest).map_or_else(|| text.into(), |(at, _)| format!("{}…", &text[..at]))
}
