//! What a rule answers.

use crate::audit::Waiver;
use crate::{RuleId, RuleSettings, Solution};

pub type Attempt = Result<Proposal, Pass>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Not a conflict of this rule's kind: the next rule gets it.
    NotMine,
    /// Of its kind, but unsafe, for this reason. No later rule may settle it.
    Held(String),
}

impl Pass {
    pub fn held(reason: impl Into<String>) -> Self {
        Self::Held(reason.into())
    }

    pub fn reason(&self) -> &str {
        match self {
            Self::NotMine => "both sides changed the same lines in different ways",
            Self::Held(reason) => reason,
        }
    }
}

/// The text for a conflict, not yet audited.
#[derive(Clone, Debug, Default)]
pub struct Proposal {
    pub text: Vec<u8>,
    /// The rules that had a hand in it, the outermost first.
    steps: Vec<Step>,
    pub waivers: Vec<Waiver>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Step {
    rule: RuleId,
    reason: String,
    /// Why the rule is not sure, if it is not.
    doubt: Option<String>,
}

impl Proposal {
    pub fn new(rule: RuleId, reason: impl Into<String>, text: impl Into<Vec<u8>>) -> Self {
        let step = Step {
            rule,
            reason: reason.into(),
            doubt: None,
        };
        Self {
            text: text.into(),
            steps: vec![step],
            waivers: Vec::new(),
        }
    }

    /// Makes it a suggestion, if there is a doubt.
    pub fn unless(mut self, doubt: Option<impl Into<String>>) -> Self {
        if let Some(step) = self.steps.first_mut().filter(|step| step.doubt.is_none()) {
            step.doubt = doubt.map(Into::into);
        }
        self
    }

    pub fn waiving(mut self, waivers: impl IntoIterator<Item = Waiver>) -> Self {
        self.waivers.extend(waivers);
        self
    }

    /// Takes over the rules and waivers of a part, and hands back its text.
    pub fn absorb(&mut self, part: Self) -> Vec<u8> {
        for step in part.steps {
            let is_known = |known: &Step| {
                known.rule == step.rule && known.doubt.is_some() == step.doubt.is_some()
            };
            if !self.steps.iter().any(is_known) {
                self.steps.push(step);
            }
        }
        self.waivers.extend(part.waivers);
        part.text
    }

    pub fn append(&mut self, part: Self) {
        let text = self.absorb(part);
        self.text.extend(text);
    }

    pub fn is_sure(&self) -> bool {
        self.steps.iter().all(|step| step.doubt.is_none())
    }

    pub fn is_accepted(&self, settings: &RuleSettings) -> bool {
        let is_promoted = |step: &Step| {
            settings
                .promoted
                .iter()
                .any(|name| name == step.rule.name())
        };
        settings.accept_suggestions
            || self
                .steps
                .iter()
                .all(|step| step.doubt.is_none() || is_promoted(step))
    }

    /// Goes under the name of the rule that has a doubt, or else of the outermost.
    pub fn into_resolution(mut self) -> Solution {
        self.steps.sort_by_key(|step| step.doubt.is_none());
        let reasons = self.steps.iter().map(|step| match &step.doubt {
            Some(doubt) => format!("{}, though {doubt}", step.reason),
            None => step.reason.clone(),
        });
        let reason = reasons.collect::<Vec<_>>().join("; ").into();
        Solution {
            rule: self
                .steps
                .first()
                .map_or(RuleId::Neighbours, |step| step.rule),
            reason,
            text: self.text,
        }
    }
}
