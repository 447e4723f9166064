//! The three things that most commands start from.

use crate::error::Result;
use crate::plan::{PolicyChoice, load_policy};
use crate::policy::Policy;
use crate::record::{Warning, Warnings};
use crate::repo::{Repo, Situation};

/// A repository, the operation that is stopped in it, and the policy that applies.
pub struct OpenedRepo {
    pub repo: Repo,
    pub situation: Situation,
    pub policy: Policy,
}

impl OpenedRepo {
    pub fn load(repo: Repo, policy_choice: &PolicyChoice, warnings: &Warnings) -> Result<Self> {
        let situation = Situation::current_or_about_to_commit(&repo)?;
        let policy = load_policy(&repo, &situation, policy_choice)?;
        for warning in &policy.warnings {
            warnings.add(Warning::Policy(warning.to_string()));
        }
        Ok(Self {
            repo,
            situation,
            policy,
        })
    }
}
