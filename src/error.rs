//! The one error type. No caller recovers from a particular failure, so an error is what the user
//! reads: the cause, and the mend where there is one.

use std::fmt::Display;

use crate::words::printable;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why mergefix could not do its job.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    hint: Option<String>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: printable(&message.into()),
            hint: None,
        }
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(printable(&hint.into()));
        self
    }

    /// Says where or during what the error happened.
    pub(crate) fn within(mut self, place: impl Display) -> Self {
        self.message = printable(&format!("{place}: {}", self.message));
        self
    }

    /// What the user can do about it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }
}

pub(crate) trait Context<T> {
    /// Names what was being attempted, as in "cannot write x: No space left on device".
    fn cannot(self, action: impl Display) -> Result<T>;
}

impl<T> Context<T> for std::io::Result<T> {
    fn cannot(self, action: impl Display) -> Result<T> {
        use std::io::ErrorKind::{
            PermissionDenied, QuotaExceeded, ReadOnlyFilesystem, StorageFull,
        };
        self.map_err(|cause| {
            let error = Error::new(format!("cannot {action}: {cause}"));
            match cause.kind() {
                StorageFull | QuotaExceeded => {
                    error.with_hint("free some disk space and run the command again")
                }
                PermissionDenied | ReadOnlyFilesystem => {
                    error.with_hint("check the permissions of that file and its folder")
                }
                _ => error,
            }
        })
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word.to_lowercase();
    candidates
        .into_iter()
        .map(|candidate| (strsim::jaro_winkler(&word, candidate), candidate))
        .filter(|(likeness, _)| *likeness > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// An error for a word that is not one of `known`, which are called `plural`.
pub(crate) fn unknown(singular: &str, plural: &str, word: &str, known: &[&str]) -> Error {
    let guess =
        closest(word, known.iter().copied()).map(|guess| format!("did you mean \"{guess}\"? "));
    Error::new(format!("unknown {singular} {word:?}")).with_hint(format!(
        "{}The {plural} are {}",
        guess.unwrap_or_default(),
        known.join(", ")
    ))
}
