//! The strategies, and the other choices that users make with one word in a policy, a flag or a plan.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, unknown};

/// An enum whose values users type as words.
pub trait Keywords: FromStr<Err = Error> {
    /// What one value is called in messages, such as "strategy".
    const SINGULAR: &str;
    /// The word for each value.
    const NAMES: &[&str];
}

/// Declares an enum that implements [`Keywords`]. It is parsed in any case, and displayed in lower
/// case. The two strings after its name are what messages call one value and several.
macro_rules! keywords {
    (
        $(#[$doc:meta])*
        $kind:ident ($singular:literal, $plural:literal) {
            $($(#[$attribute:meta])* $variant:ident = $word:literal,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $kind {
            $($(#[$attribute])* $variant,)*
        }

        impl Keywords for $kind {
            const SINGULAR: &str = $singular;
            const NAMES: &[&str] = &[$($word),*];
        }

        impl $kind {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }

        impl FromStr for $kind {
            type Err = Error;

            fn from_str(word: &str) -> Result<Self, Error> {
                match &*word.trim().to_lowercase() {
                    $($word => Ok(Self::$variant),)*
                    _ => Err(unknown($singular, $plural, word, Self::NAMES)),
                }
            }
        }

        impl fmt::Display for $kind {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.pad(self.name())
            }
        }
    };
}

keywords! {
    /// How a conflicted file is resolved. The first four take one side, as described in [`Pick`].
    Strategy ("strategy", "strategies") {
        Ours = "ours",
        Theirs = "theirs",
        Branch = "branch",
        Upstream = "upstream",
        /// Keep what each side added, and drop what either side deleted.
        Union = "union",
        /// Run the command that writes the file.
        Regenerate = "regenerate",
        /// Leave the file to a person.
        Manual = "manual",
        /// Resolve the hunks that the engine is sure of.
        Auto = "auto",
        /// Give the branch's numbered records the next free numbers.
        Renumber = "renumber",
    }
}

keywords! {
    /// One side of a conflict, as a user names it. A rebase swaps git's "ours" and "theirs", while
    /// `branch` and `upstream` always mean the same.
    Pick ("side", "sides") {
        /// The side that is checked out.
        Ours = "ours",
        /// The side that is being merged or applied.
        Theirs = "theirs",
        /// The user's own work.
        Branch = "branch",
        /// What the user's work is being brought up to date with.
        Upstream = "upstream",
    }
}

keywords! {
    /// How much of a file a picked side decides.
    Scope ("scope", "scopes") {
        /// All of it, so that every change of the other side is dropped.
        File = "file",
        /// Only the conflicting hunks, so that the other changes of both sides are kept.
        Hunks = "hunks",
    }
}

keywords! {
    /// The checks that can be run on a merged tree.
    CheckKind ("check", "checks") {
        Typecheck = "typecheck",
        Lint = "lint",
        Build = "build",
        Test = "test",
    }
}

impl CheckKind {
    /// All of them, quickest first.
    pub const ALL: [Self; 4] = [Self::Typecheck, Self::Lint, Self::Build, Self::Test];
}

impl Strategy {
    /// The side that this strategy takes, if it simply takes one.
    pub fn pick(self) -> Option<Pick> {
        match self {
            Self::Ours => Some(Pick::Ours),
            Self::Theirs => Some(Pick::Theirs),
            Self::Branch => Some(Pick::Branch),
            Self::Upstream => Some(Pick::Upstream),
            Self::Union | Self::Regenerate | Self::Manual | Self::Auto | Self::Renumber => None,
        }
    }
}
