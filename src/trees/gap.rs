//! Why the files of the two sides were not all searched.

/// What cut a search of the trees short.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TreeGap {
    TooManyVersions {
        max: usize,
    },
    TooManyBytes {
        max: usize,
    },
    /// The engine's limit on parsing was reached.
    TooMuchToParse,
    /// The clone lacks some versions, and mergefix does not fetch them.
    PartialClone,
    /// Git failed with this message.
    Unreadable(String),
}
