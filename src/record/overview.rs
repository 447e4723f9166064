//! What the short report says about a file. It is put into words with the rest of a record, since
//! a run over several commits no longer has its plans when it reports. It is not stored.

use crate::plan::Priority;
use crate::plan::reason::Impact;

/// One conflicted file, in a few words.
#[derive(Clone, Default)]
pub struct FileOverview {
    pub priority: Priority,
    /// What a person has to decide in it. This is empty if the file is resolved.
    pub needs: Vec<OpenConflict>,
    /// How many of its hunks are resolved.
    pub resolved_hunks: usize,
    /// What the resolution does.
    pub result: String,
    /// The kind of resolution, under which the file is counted: "imports", for example.
    pub group: &'static str,
    pub interest: Interest,
}

/// One open hunk, or a whole file that needs a person.
#[derive(Clone, Default)]
pub struct OpenConflict {
    /// Its line before the plan is applied, counted from 1.
    pub line_before: Option<usize>,
    /// Its line afterwards.
    pub line_after: Option<usize>,
    pub impact: Impact,
    pub reason: String,
    pub suggestion: Option<String>,
}

/// Why a resolved file may be worth a line of its own. The most interesting sorts first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interest {
    /// It drops a change, or was in doubt.
    Doubtful,
    RunsCommand,
    PicksVersion,
    /// The policy or the user said how to resolve it.
    AsTold,
    #[default]
    Routine,
}
