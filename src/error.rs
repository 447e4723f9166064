//! The error type of the whole program.
//!
//! No caller recovers from one particular failure, so there is no enum of causes. An error is simply
//! what the user reads: what went wrong and, if it is known, how to fix it.

use std::fmt::Display;

use crate::words::printable;

/// How similar a word must be to a known one to be taken for a typo, from 0 to 1 (Jaro-Winkler).
/// Below this, the suggestions are mostly unrelated words.
const TYPO_SIMILARITY: f64 = 0.8;

/// A value, or the reason why mergefix could not do its job.
pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why mergefix could not do its job.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    hint: Option<String>,
}

impl Error {
    /// Control characters in `message` are escaped, since it often quotes a file or a command.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: printable(&message.into()),
            hint: None,
        }
    }

    /// Adds what the user can do about the error. It replaces any earlier hint.
    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(printable(&hint.into()));
        self
    }

    /// Puts `place` before the message, to say in which file or step the error happened.
    pub(crate) fn within(mut self, place: impl Display) -> Self {
        self.message = printable(&format!("{place}: {}", self.message));
        self
    }

    /// What the user can do about it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }
}

/// Turns an I/O error into an [`Error`], with a hint if the cause is a common one.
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

/// The candidate that `word` is most likely a misspelling of, if any is similar enough.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word.to_lowercase();
    candidates
        .into_iter()
        .map(|candidate| (strsim::jaro_winkler(&word, candidate), candidate))
        .filter(|(similarity, _)| *similarity > TYPO_SIMILARITY)
        .max_by(|(one, _), (other, _)| one.total_cmp(other))
        .map(|(_, candidate)| candidate)
}

/// An error for a `word` that is not one of `known`. `singular` and `plural` say what kind of word it
/// is, such as "strategy" and "strategies".
pub(crate) fn unknown(singular: &str, plural: &str, word: &str, known: &[&str]) -> Error {
    let list = format!("The {plural} are {}", known.join(", "));
    let hint = match closest(word, known.iter().copied()) {
        Some(guess) => format!("did you mean \"{guess}\"? {list}"),
        None => list,
    };
    Error::new(format!("unknown {singular} {word:?}")).with_hint(hint)
}
