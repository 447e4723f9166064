//! What a person chose for single hunks and files, in this run or in earlier ones.

use std::collections::BTreeMap;

use mergefix_engine::internal::{ChoiceKind, Overruled};
use mergefix_engine::{Hunk, Reason, Side, Verdict};
use serde::{Deserialize, Serialize};

use super::ids::file_id;
use crate::path::RepoPath;
use crate::repo::Conflict;

/// How a person resolves a hunk or a file. Remembered choices store this, so its form is fixed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Choice {
    Ours,
    Theirs,
    /// Ours, followed by theirs.
    Both,
    /// What mergefix suggested.
    Suggestion,
    /// A text that the person wrote.
    Text(Vec<u8>),
}

impl Choice {
    /// The side that it takes, if it takes just one.
    pub fn side(&self) -> Option<Side> {
        match self {
            Self::Ours => Some(Side::Ours),
            Self::Theirs => Some(Side::Theirs),
            Self::Both | Self::Suggestion | Self::Text(_) => None,
        }
    }

    /// The name that it has in JSON and among the options of a hunk.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Ours => "ours",
            Self::Theirs => "theirs",
            Self::Both => "both",
            Self::Suggestion => "suggestion",
            Self::Text(_) => "edit",
        }
    }

    /// What replaces `hunk`. Returns `None` for the suggestion of a hunk that has none.
    pub fn text_for(&self, hunk: &Hunk) -> Option<Vec<u8>> {
        match self {
            Self::Ours => Some(hunk.text.ours.clone()),
            Self::Theirs => Some(hunk.text.theirs.clone()),
            Self::Both => Some(hunk.both()),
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
}

/// The choice that applies to a hunk or a file, and when it was made.
#[derive(Clone, Debug)]
pub struct PersonsChoice {
    pub choice: Choice,
    /// Whether it was made in an earlier run.
    pub is_remembered: bool,
}

impl PersonsChoice {
    /// The reason to give for what this choice resolves.
    pub fn reason(&self) -> Reason {
        let choice = match self.choice {
            Choice::Ours => ChoiceKind::Side(Side::Ours),
            Choice::Theirs => ChoiceKind::Side(Side::Theirs),
            Choice::Both => ChoiceKind::Both,
            Choice::Suggestion => ChoiceKind::Suggestion,
            Choice::Text(_) => ChoiceKind::OwnText,
        };
        Reason::from(Overruled::ByPerson {
            choice,
            is_remembered: self.is_remembered,
        })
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
    pub(in crate::plan) fn get(&self, id: &str, recall: Recall) -> Option<PersonsChoice> {
        if let Some(choice) = self.made.get(id) {
            return Some(PersonsChoice {
                choice: choice.clone(),
                is_remembered: false,
            });
        }
        let earlier = self
            .recalled(recall)
            .iter()
            .rfind(|earlier| earlier.id == id)?;
        Some(PersonsChoice {
            choice: earlier.choice.clone(),
            is_remembered: true,
        })
    }

    /// The latest choice for `conflict` as a whole.
    pub(in crate::plan) fn for_file(
        &self,
        conflict: &Conflict,
        recall: Recall,
    ) -> Option<PersonsChoice> {
        if !self.may_concern(&conflict.path, recall) {
            return None;
        }
        self.get(&file_id(conflict), recall)
    }

    /// Whether any choice could be about `path`. If none can, its ids need not be computed.
    pub(in crate::plan) fn may_concern(&self, path: &RepoPath, recall: Recall) -> bool {
        let mut recalled = self.recalled(recall).iter();
        !self.made.is_empty() || recalled.any(|earlier| earlier.path == *path)
    }

    fn recalled(&self, recall: Recall) -> &[RecordedChoice] {
        match recall {
            Recall::ThisRunOnly => &[],
            Recall::EarlierRunsToo => &self.remembered,
        }
    }
}
