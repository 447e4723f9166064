//! What chose a file's strategy, or scheduled a command. `report` has the words for it.

use mergefix_engine::internal::Chooser;

use super::{OnChange, Origin, Policy};

/// The rule, option or built-in behaviour that chose a strategy or scheduled a command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StrategySource {
    /// `--strategy`.
    CommandLine,
    /// This glob under `require_manual`, in the policy file of this name.
    RequireManual {
        glob: String,
        policy: String,
    },
    /// Likewise, under `accept_deletions`.
    AcceptDeletions {
        glob: String,
        policy: String,
    },
    /// A rule that matches by this glob.
    Rule {
        glob: String,
        entry: PolicyEntry,
    },
    /// An `on_change` command, which has this glob among its outputs.
    OnChangeOutput {
        glob: String,
        entry: PolicyEntry,
    },
    /// An `on_change` command, whose sources the operation touches.
    OnChange(PolicyEntry),
    /// The git attribute `binary` or `-merge`.
    BinaryAttribute,
    /// The git attribute `merge`, with this value.
    DriverAttribute(String),

    LockFile,
    /// It is a lock file, and `auto_resolve_lock_files` is off.
    LockFilesOff,
    NumberedRecords,
    Generated(GeneratedSign),
    /// It is generated, and `auto_resolve_generated` is off.
    GeneratedOff,
    /// The `default` of the policy file of this name.
    PolicyDefault(String),
    /// Nothing says anything about the file.
    Default,

    // The policy never gives the following. A plan does, when it overrides the policy.
    SavedPlan,
    NotInSavedPlan,
    /// A side was chosen for the whole file.
    Chosen {
        chooser: Chooser,
        is_remembered: bool,
    },
    /// The user has taken back its resolution with `undo PATH`.
    Reopened,
    /// A person resolved it in the work tree.
    HandEdit,
    /// These two gave different strategies to paths that are one conflict.
    Disagreement(Box<[StrategySource; 2]>),
    /// `git rerere` wrote the resolution, and `rerere.autoUpdate` asks for it to be staged.
    Rerere,
    /// An earlier `resolve --no-stage` wrote the resolution.
    NoStage,
}

/// What shows that a file is generated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeneratedSign {
    /// The git attribute `linguist-generated`.
    Attribute,
    /// A comment at the top of the file.
    Header,
}

/// A rule or an `on_change` command, as the user finds it in the policy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PolicyEntry {
    /// The file and the line, such as `ci-config.yml:12`.
    pub location: String,
    /// The `reason` that its author gave.
    pub reason: Option<String>,
}

impl Policy {
    /// The source of the command that `hook` schedules.
    pub fn source_of_hook(&self, hook: &OnChange) -> StrategySource {
        StrategySource::OnChange(self.entry_at(&hook.origin, hook.reason.as_deref()))
    }

    pub(super) fn entry_at(&self, origin: &Origin, reason: Option<&str>) -> PolicyEntry {
        PolicyEntry {
            location: self.cite(origin),
            reason: reason.map(str::to_owned),
        }
    }
}
