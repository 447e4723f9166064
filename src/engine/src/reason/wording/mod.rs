//! The sentence for each reason. No other folder of the engine has text for people to read about
//! a merge.
//!
//! A sentence says what the two sides did, and calls them by the names that it is given.

mod action;
mod doubt;
mod fault;
mod unsolved;

use std::fmt;

use super::{Excerpt, Reason, ReasonKind, RuleStep};
use crate::Side;

/// What the sentences call the two sides.
#[derive(Clone, Copy)]
struct SideLabels<'a> {
    ours: &'a str,
    theirs: &'a str,
}

impl<'a> SideLabels<'a> {
    fn of(self, side: Side) -> &'a str {
        match side {
            Side::Ours => self.ours,
            Side::Theirs => self.theirs,
        }
    }

    /// The name of `side`, and that of the other side.
    fn pair(self, side: Side) -> (&'a str, &'a str) {
        (self.of(side), self.of(side.other()))
    }
}

/// A [`Reason`] with names for the two sides. It is displayed as one whole sentence.
#[derive(Clone, Copy)]
pub struct WordedReason<'a> {
    reason: &'a Reason,
    names: SideLabels<'a>,
}

impl Reason {
    /// The reason with these names, such as those of two branches, for the sides.
    #[doc(hidden)]
    pub fn with_names<'a>(&'a self, [ours, theirs]: [&'a str; 2]) -> WordedReason<'a> {
        WordedReason {
            reason: self,
            names: SideLabels { ours, theirs },
        }
    }
}

impl WordedReason<'_> {
    /// What a rule would do, as a command: "keep both changes".
    pub fn suggestion(&self) -> String {
        let actions = self.deciding_steps().map(|step| {
            let (verb, rest) = self.names.action(&step.action);
            format!("{verb} {rest}")
        });
        distinct(actions).join(", and ")
    }

    /// Why a rule is not sure of its text, or why there is no text. `None` if no rule has a doubt.
    pub fn obstacle(&self) -> Option<String> {
        if let ReasonKind::Solved(_) = self.reason.0 {
            let doubt = self.deciding_steps().find_map(|step| step.doubt.as_ref())?;
            return Some(self.names.doubt(doubt));
        }
        Some(self.to_string())
    }

    /// How much the [`Self::obstacle`] tells a reader who has not seen the hunk.
    pub fn detail(&self) -> ObstacleDetail {
        match &self.reason.0 {
            ReasonKind::Solved(_) => {
                let doubt = self.deciding_steps().find_map(|step| step.doubt.as_ref());
                doubt.map_or(ObstacleDetail::Nothing, doubt::detail)
            }
            ReasonKind::Unsolved(why) => unsolved::detail(why),
            _ => ObstacleDetail::WhatSidesDid,
        }
    }

    /// The steps that have a doubt, or all of them if none has.
    fn deciding_steps(&self) -> impl Iterator<Item = &RuleStep> {
        let is_sure = self.reason.is_sure();
        let steps = self.reason.steps().iter();
        steps.filter(move |step| is_sure || !step.is_sure())
    }

    fn step(&self, step: &RuleStep) -> String {
        let (verb, rest) = self.names.action(&step.action);
        match &step.doubt {
            Some(why) => format!("{verb}s {rest}, although {}", self.names.doubt(why)),
            None => format!("{verb}s {rest}"),
        }
    }
}

/// How much the reason for an open hunk says about it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ObstacleDetail {
    /// Only that the sides conflict.
    Nothing,
    /// It adds to a description of the two changes, but does not replace one.
    Remark,
    /// It says by itself what the sides did.
    WhatSidesDid,
}

fn distinct(sentences: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    for sentence in sentences {
        if !kept.contains(&sentence) {
            kept.push(sentence);
        }
    }
    kept
}

impl fmt::Display for WordedReason<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let names = self.names;
        out.pad(&match &self.reason.0 {
            ReasonKind::Solved(steps) => {
                distinct(steps.iter().map(|step| self.step(step))).join("; ")
            }
            ReasonKind::Unsolved(why) => names.unsolved(why),
            ReasonKind::Overruled(why) => names.overruled(why),
            ReasonKind::Note(note) => fault::merge_note(note),
            ReasonKind::Damage(fault) => names.damage(fault),
            ReasonKind::StaleUse(reference) => names.stale_use(reference),
        })
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.with_names(Side::BOTH.map(Side::noun)).fmt(out)
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}
