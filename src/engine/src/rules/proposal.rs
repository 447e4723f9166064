//! What a rule answers: a proposal for the conflict, or why it has none.

use crate::audit::Waiver;
use crate::reason::{Doubt, RuleAction, RuleStep, Unsolved};
use crate::{Reason, RuleId, RuleSettings, Solution};

/// A rule's answer to a conflict.
pub type RuleResult = Result<Proposal, Declined>;

/// Why a rule proposes no text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declined {
    /// The conflict is not of the kind that the rule solves, so the next rule is asked.
    NotApplicable,
    /// The conflict is of that kind, but is not safe to merge. No later rule is asked.
    Unsafe(Unsolved),
}

impl Declined {
    /// Why the conflict stays, if this is the last answer.
    pub fn into_reason(self) -> Unsolved {
        match self {
            Self::NotApplicable => Unsolved::NoRuleApplies,
            Self::Unsafe(why) => why,
        }
    }

    /// This answer if it has a reason, or else `fallback`.
    pub fn or(self, fallback: Self) -> Self {
        match self {
            Self::NotApplicable => fallback,
            Self::Unsafe(_) => self,
        }
    }
}

impl From<Unsolved> for Declined {
    fn from(why: Unsolved) -> Self {
        Self::Unsafe(why)
    }
}

/// A text for a conflict that has not been audited yet.
#[derive(Clone, Debug)]
pub struct Proposal {
    pub text: Vec<u8>,
    /// What the rules did. The first step is that of the rule that was given the whole conflict,
    /// and the others are for its parts.
    steps: Vec<RuleStep>,
    /// What the rules dropped or moved on purpose.
    pub waivers: Vec<Waiver>,
}

impl Proposal {
    pub fn new(action: RuleAction, text: impl Into<Vec<u8>>) -> Self {
        Self {
            steps: vec![RuleStep::sure(action)],
            ..Self::without_rule(text)
        }
    }

    /// A text that needed no rule, for use as a part of a larger proposal.
    pub fn without_rule(text: impl Into<Vec<u8>>) -> Self {
        Self {
            text: text.into(),
            steps: Vec::new(),
            waivers: Vec::new(),
        }
    }

    /// Makes this a suggestion. If the first rule has a doubt already, it keeps that one.
    pub fn add_doubt(&mut self, doubt: Doubt) {
        if let Some(step) = self.steps.first_mut() {
            step.doubt.get_or_insert(doubt);
        }
    }

    /// Makes this a suggestion for a reason that says more than any that the first rule had.
    pub fn replace_doubt(&mut self, doubt: Doubt) {
        if let Some(step) = self.steps.first_mut() {
            step.doubt = Some(doubt);
        }
    }

    /// Whether `rule` had a part in the text.
    pub fn uses_rule(&self, rule: RuleId) -> bool {
        self.steps.iter().any(|step| step.action.rule() == rule)
    }

    /// Adds the doubt, if there is one.
    pub fn with_doubt(mut self, doubt: Option<Doubt>) -> Self {
        if let Some(doubt) = doubt {
            self.add_doubt(doubt);
        }
        self
    }

    pub fn with_waivers(mut self, waivers: impl IntoIterator<Item = Waiver>) -> Self {
        self.waivers.extend(waivers);
        self
    }

    /// Takes over the steps and waivers of a part, and returns its text for the caller to place.
    pub fn absorb(&mut self, part: Self) -> Vec<u8> {
        for step in part.steps {
            // To keep the reason short, a rule is listed at most once as sure and once as unsure.
            // But each side is told if an edit of its own was dropped.
            let drops_edit = matches!(step.action, RuleAction::DroppedEditOfGoneLines { .. });
            let is_listed = self.steps.iter().any(|listed| {
                listed.action.rule() == step.action.rule() && listed.is_sure() == step.is_sure()
            });
            if !is_listed || (drops_edit && !self.steps.contains(&step)) {
                self.steps.push(step);
            }
        }
        self.waivers.extend(part.waivers);
        part.text
    }

    /// Adds a part at the end.
    pub fn append(&mut self, part: Self) {
        let text = self.absorb(part);
        self.text.extend(text);
    }

    /// Whether no rule has a doubt.
    pub fn is_sure(&self) -> bool {
        self.steps.iter().all(RuleStep::is_sure)
    }

    /// Whether the text is applied, because it is sure or the settings accept its doubts.
    pub fn is_accepted(&self, settings: &RuleSettings) -> bool {
        let is_promoted = |rule: RuleId| settings.promoted.iter().any(|name| name == rule.name());
        settings.accept_suggestions
            || self
                .steps
                .iter()
                .all(|step| step.is_sure() || is_promoted(step.action.rule()))
    }

    pub fn into_solution(mut self) -> Solution {
        // A rule that has a doubt goes first, since that is the one that a policy would promote.
        self.steps.sort_by_key(RuleStep::is_sure);
        let rule = match self.steps.first() {
            Some(step) => step.action.rule(),
            // With no step, the text is made of clean changes that stand next to each other.
            None => RuleId::Neighbours,
        };
        Solution {
            rule,
            reason: Reason::solved_by(self.steps),
            text: self.text,
        }
    }
}
