//! What a person decided, by the stable ids of hunks and files.

use std::collections::{BTreeMap, HashMap};

use mergefix_engine::{
    ChoiceKind, Hunk, Merge, Overruled, Reason, RuleId, Side, Solution, Verdict,
};
use serde::{Deserialize, Serialize};

use crate::path::RepoPath;
use crate::plan::Request;
use crate::policy::{Authority, Route, Strategy};
use crate::repo::{Conflict, digest};

/// Remembered decisions store this, so its form is fixed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Choice {
    Ours,
    Theirs,
    Both,
    Suggestion,
    Text(Vec<u8>),
}

impl Choice {
    pub fn side(&self) -> Option<Side> {
        match self {
            Self::Ours => Some(Side::Ours),
            Self::Theirs => Some(Side::Theirs),
            _ => None,
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Ours => "ours",
            Self::Theirs => "theirs",
            Self::Both => "both",
            Self::Suggestion => "suggestion",
            Self::Text(_) => "edit",
        }
    }

    /// `None` for the suggestion of a hunk that has none.
    pub fn text_for(&self, hunk: &Hunk) -> Option<Vec<u8>> {
        match (self, &hunk.verdict) {
            (Self::Ours, _) => Some(hunk.text.ours.clone()),
            (Self::Theirs, _) => Some(hunk.text.theirs.clone()),
            (Self::Both, _) => Some(hunk.both()),
            (Self::Text(text), _) => Some(hunk.fitted(text)),
            (Self::Suggestion, Verdict::Settled(resolution) | Verdict::Suggested(resolution)) => {
                Some(resolution.text.clone())
            }
            (Self::Suggestion, Verdict::Left { .. }) => None,
        }
    }
}

/// A choice with the file that it is about.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RecordedChoice {
    pub id: String,
    pub path: RepoPath,
    pub choice: Choice,
}

/// All the choices that may apply to a plan.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// Made in this run, by id.
    pub made: BTreeMap<String, Choice>,
    /// Made in earlier runs, oldest first.
    pub remembered: Vec<RecordedChoice>,
}

impl Request {
    /// Whether remembered choices apply to a file on this route. A choice that is made in this run
    /// always wins. An earlier one gives way to a side, and to a strategy that the user names now.
    pub(in crate::plan) fn recalls_choices(&self, route: &Route) -> bool {
        match (self.strategy, route.strategy) {
            (Some(named), _) if named != Strategy::Auto => false,
            (_, Strategy::Auto) => true,
            (_, other) => other.pick().is_none() && route.authority != Authority::NamedByUser,
        }
    }
}

impl Choices {
    /// Drops the choices that made `decisions`, whether they are new or remembered.
    pub fn withdraw(&mut self, decisions: &[RecordedChoice]) {
        let is_withdrawn = |id: &String| decisions.iter().any(|decision| decision.id == *id);
        self.made.retain(|id, _| !is_withdrawn(id));
        self.remembered
            .retain(|decision| !is_withdrawn(&decision.id));
    }

    /// The choice for `id`, and whether it is a remembered one.
    pub(in crate::plan) fn get(&self, id: &str, recalls: bool) -> Option<(&Choice, bool)> {
        let recalled = || {
            self.remembered
                .iter()
                .rev()
                .find(|decision| recalls && decision.id == id)
                .map(|decision| (&decision.choice, true))
        };
        self.made
            .get(id)
            .map(|choice| (choice, false))
            .or_else(recalled)
    }

    pub(in crate::plan) fn may_concern(&self, path: &RepoPath, recalls: bool) -> bool {
        !self.made.is_empty()
            || (recalls
                && self
                    .remembered
                    .iter()
                    .any(|decision| decision.path == *path))
    }

    /// Settles the hunks that there is a choice for, and returns those choices.
    pub(in crate::plan) fn overrule(
        &self,
        path: &RepoPath,
        merge: &mut Merge,
        recalls: bool,
    ) -> Vec<RecordedChoice> {
        if !self.may_concern(path, recalls) {
            return Vec::new();
        }
        let ids = hunk_ids(path, merge);
        let applied = merge.hunks_mut().zip(ids).filter_map(|(hunk, id)| {
            let (choice, is_remembered) = self.get(&id, recalls)?;
            hunk.verdict = Verdict::Settled(Solution {
                rule: RuleId::Chosen,
                reason: describe(choice, is_remembered),
                text: choice.text_for(hunk)?,
            });
            Some(RecordedChoice {
                id,
                path: path.clone(),
                choice: choice.clone(),
            })
        });
        applied.collect()
    }
}

pub(in crate::plan) fn describe(choice: &Choice, is_remembered: bool) -> Reason {
    let choice = match choice {
        Choice::Ours => ChoiceKind::Side(Side::Ours),
        Choice::Theirs => ChoiceKind::Side(Side::Theirs),
        Choice::Both => ChoiceKind::Both,
        Choice::Suggestion => ChoiceKind::Suggestion,
        Choice::Text(_) => ChoiceKind::OwnText,
    };
    Reason::from(Overruled::ByPerson {
        choice,
        is_remembered,
    })
}

/// Ids depend only on the path and the three texts, so a hunk keeps its id from run to run and
/// from commit to commit of a rebase. Remembered decisions rely on that.
fn id_of(path: &RepoPath, parts: [&[u8]; 3]) -> String {
    let framed = [path.as_bytes()]
        .into_iter()
        .chain(parts)
        .flat_map(|part| [format!("{}:", part.len()).as_bytes(), part].concat());
    digest(&framed.collect::<Vec<u8>>())[..12].to_owned()
}

/// The id of each hunk. Identical hunks are told apart by a count.
pub fn hunk_ids(path: &RepoPath, merge: &Merge) -> Vec<String> {
    let mut seen = HashMap::<String, usize>::new();
    let ids = merge.hunks().map(|hunk| {
        let id = id_of(path, hunk.text.as_slices().into_array());
        match *seen
            .entry(id.clone())
            .and_modify(|count| *count += 1)
            .or_insert(1)
        {
            1 => id,
            count => format!("{id}-{count}"),
        }
    });
    ids.collect()
}

/// The id of the conflict as a whole.
pub fn file_id(conflict: &Conflict) -> String {
    let stages = &conflict.stages;
    id_of(
        &conflict.path,
        [&stages.base, &stages.ours, &stages.theirs].map(|entry| {
            entry
                .as_ref()
                .map_or(&b""[..], |entry| entry.id.as_str().as_bytes())
        }),
    )
}
