//! What a command's checks come to.

/// The overall result of a run, from best to worst. The command line turns it into its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// Every check holds. Exit code 0.
    Holds,
    /// No check failed, but the data could not decide one. Exit code 3.
    Inconclusive,
    /// A check failed. Exit code 1.
    Fails,
}

impl Outcome {
    /// The worst of several outcomes.
    pub(crate) fn worst(outcomes: impl IntoIterator<Item = Self>) -> Self {
        outcomes.into_iter().max().unwrap_or(Self::Holds)
    }

    /// The same of a user's solver: `agrees`, `inconclusive` or `differs`.
    pub fn agreement(self) -> &'static str {
        match self {
            Self::Holds => "agrees",
            Self::Inconclusive => "inconclusive",
            Self::Fails => "differs",
        }
    }

    /// `holds`, `inconclusive` or `fails`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Inconclusive => "inconclusive",
            Self::Fails => "fails",
        }
    }
}
