//! The strategies, by the names that policies, flags and plans use.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, unknown};

pub trait Keywords: FromStr<Err = Error> {
    const SINGULAR: &str;
    const NAMES: &[&str];
}

/// Declares an enum whose values users type as lower-case words, in any case.
macro_rules! keywords {
    ($(#[$doc:meta])* $kind:ident ($singular:literal, $plural:literal) { $($(#[$attribute:meta])* $variant:ident = $word:literal,)* }) => {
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
    Strategy ("strategy", "strategies") {
        Ours = "ours",
        Theirs = "theirs",
        Branch = "branch",
        Upstream = "upstream",
        Union = "union",
        Regenerate = "regenerate",
        Manual = "manual",
        Auto = "auto",
        Renumber = "renumber",
    }
}

keywords! {
    /// One side of a conflict, by stage or by role.
    Pick ("side", "sides") {
        Ours = "ours",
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
        File = "file",
        Hunks = "hunks",
    }
}

keywords! {
    CheckKind ("check", "checks") {
        Typecheck = "typecheck",
        Lint = "lint",
        Build = "build",
        Test = "test",
    }
}

impl CheckKind {
    /// Quickest first.
    pub const ALL: [Self; 4] = [Self::Typecheck, Self::Lint, Self::Build, Self::Test];
}

impl Strategy {
    pub fn pick(self) -> Option<Pick> {
        self.name().parse().ok()
    }
}
