//! What a person or an agent chose for single hunks and files, in this run or in earlier ones.

use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::internal::markers::leftovers;
use mergefix_engine::internal::{ChoiceKind, Chooser, Overruled};
use mergefix_engine::{Hunk, Reason, RuleId, Side, Solution, Verdict};
use serde::{Deserialize, Serialize};

use super::ids::file_id;
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::Conflict;

/// How someone resolves a hunk or a file. Remembered choices store this, so its form is fixed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Choice {
    Ours,
    Theirs,
    /// Ours, followed by theirs.
    Both,
    /// Theirs, followed by ours.
    #[serde(rename = "both-reversed")]
    BothReversed,
    /// What mergefix suggested.
    Suggestion,
    /// A text that they wrote.
    Text(Vec<u8>),
}

impl Choice {
    /// The choices that a word alone stands for.
    pub const NAMED: [Self; 5] = [
        Self::Ours,
        Self::Theirs,
        Self::Both,
        Self::BothReversed,
        Self::Suggestion,
    ];

    /// The choice that [`Self::name`] calls `word`, in any case. A text has no such name.
    pub fn named(word: &str) -> Option<Self> {
        Self::NAMED
            .into_iter()
            .find(|choice| choice.name().eq_ignore_ascii_case(word))
    }

    /// A text that someone wrote, unless it still has markers. `origin` says where it is from.
    pub fn of_text(text: Vec<u8>, origin: &str) -> Result<Self> {
        match leftovers(&text, origin, None).first() {
            Some(markers) => {
                let line = markers.lines.start();
                Err(
                    Error::new(format!("{origin}:{line} still has conflict markers"))
                        .with_hint("give only the resolved lines"),
                )
            }
            None => Ok(Self::Text(text)),
        }
    }

    /// The side that it takes, if it takes just one.
    pub fn side(&self) -> Option<Side> {
        match self {
            Self::Ours => Some(Side::Ours),
            Self::Theirs => Some(Side::Theirs),
            Self::Both | Self::BothReversed | Self::Suggestion | Self::Text(_) => None,
        }
    }

    /// The name that it has in JSON and among the options of a hunk.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Ours => "ours",
            Self::Theirs => "theirs",
            Self::Both => "both",
            Self::BothReversed => "both-reversed",
            Self::Suggestion => "suggestion",
            Self::Text(_) => "edit",
        }
    }

    /// What replaces `hunk`. Returns `None` for the suggestion of a hunk that has none.
    pub fn text_for(&self, hunk: &Hunk) -> Option<Vec<u8>> {
        match self {
            Self::Ours => Some(hunk.text.ours.clone()),
            Self::Theirs => Some(hunk.text.theirs.clone()),
            Self::Both => Some(hunk.both(Side::Ours)),
            Self::BothReversed => Some(hunk.both(Side::Theirs)),
            Self::Text(text) => Some(hunk.fitted(text)),
            Self::Suggestion => match &hunk.verdict {
                Verdict::Settled(solution) | Verdict::Suggested(solution) => {
                    Some(solution.text.clone())
                }
                Verdict::Left { .. } => None,
            },
        }
    }
}

/// A choice with the hunk or file that it was applied to, as it is remembered for later runs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RecordedChoice {
    pub id: String,
    pub path: RepoPath,
    pub choice: Choice,
    #[serde(default)]
    pub by: Chooser,
}

/// The choice that applies to a hunk or a file, with who made it and when.
#[derive(Clone, Debug)]
pub struct MadeChoice {
    pub choice: Choice,
    pub by: Chooser,
    /// Whether it was made in an earlier run.
    pub is_remembered: bool,
}

impl MadeChoice {
    /// The reason to give for what this choice resolves.
    pub fn reason(&self) -> Reason {
        let choice = match self.choice {
            Choice::Ours => ChoiceKind::Side(Side::Ours),
            Choice::Theirs => ChoiceKind::Side(Side::Theirs),
            Choice::Both => ChoiceKind::Both { first: Side::Ours },
            Choice::BothReversed => ChoiceKind::Both {
                first: Side::Theirs,
            },
            Choice::Suggestion => ChoiceKind::Suggestion,
            Choice::Text(_) => ChoiceKind::OwnText,
        };
        Reason::from(Overruled::Chosen {
            choice,
            chooser: self.by,
            is_remembered: self.is_remembered,
        })
    }

    /// Resolves `hunk` as chosen. Returns false for the suggestion of a hunk that has none.
    pub fn apply_to(&self, hunk: &mut Hunk) -> bool {
        let Some(text) = self.choice.text_for(hunk) else {
            return false;
        };
        hunk.verdict = Verdict::Settled(Solution::new(RuleId::Chosen, self.reason(), text));
        true
    }

    pub(in crate::plan) fn recorded(self, id: String, path: &RepoPath) -> RecordedChoice {
        RecordedChoice {
            id,
            path: path.clone(),
            choice: self.choice,
            by: self.by,
        }
    }
}

/// Which choices apply to a file. Those of the current run always do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recall {
    ThisRunOnly,
    EarlierRunsToo,
}

/// All the choices that may apply to a plan.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// The choices of this run, by id.
    pub made: BTreeMap<String, Choice>,
    /// Who makes them.
    pub chooser: Chooser,
    /// The ids of the hunks that are to stay open in this run, even if a rule can resolve them.
    pub left_open: BTreeSet<String>,
    /// The choices of earlier runs, oldest first.
    pub remembered: Vec<RecordedChoice>,
}

impl Choices {
    /// Drops every choice, new or remembered, for the hunks and files of `applied`.
    pub fn withdraw(&mut self, applied: &[RecordedChoice]) {
        for RecordedChoice { id, .. } in applied {
            self.made.remove(id);
            self.remembered.retain(|earlier| earlier.id != *id);
        }
    }

    /// The latest choice for the hunk or file `id`.
    pub(in crate::plan) fn get(&self, id: &str, recall: Recall) -> Option<MadeChoice> {
        if let Some(choice) = self.made.get(id) {
            return Some(MadeChoice {
                choice: choice.clone(),
                by: self.chooser,
                is_remembered: false,
            });
        }
        if self.left_open.contains(id) {
            return None;
        }
        let earlier = self
            .recalled(recall)
            .iter()
            .rfind(|earlier| earlier.id == id)?;
        Some(MadeChoice {
            choice: earlier.choice.clone(),
            by: earlier.by,
            is_remembered: true,
        })
    }

    /// The latest choice for `conflict` as a whole.
    pub(in crate::plan) fn for_file(
        &self,
        conflict: &Conflict,
        recall: Recall,
    ) -> Option<MadeChoice> {
        if !self.may_concern(&conflict.path, recall) {
            return None;
        }
        self.get(&file_id(conflict), recall)
    }

    /// Whether any choice could be about `path`. If none can, its ids need not be computed.
    pub(in crate::plan) fn may_concern(&self, path: &RepoPath, recall: Recall) -> bool {
        let mut recalled = self.recalled(recall).iter();
        let has_new = !self.made.is_empty() || !self.left_open.is_empty();
        has_new || recalled.any(|earlier| earlier.path == *path)
    }

    fn recalled(&self, recall: Recall) -> &[RecordedChoice] {
        match recall {
            Recall::ThisRunOnly => &[],
            Recall::EarlierRunsToo => &self.remembered,
        }
    }
}
