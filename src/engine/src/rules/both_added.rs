//! Both sides added lines at one place, and nothing says in which order they go: suggest ours,
//! then theirs.

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::pairing::{ALIKE, similarity};
use crate::text::is_blank;

pub const RULE: Rule = Rule {
    name: crate::RuleId::BothAdded,
    apply,
};

pub const TOO_ALIKE: &str =
    "both sides added much the same text, and one copy may be meant to replace the other";

fn apply(conflict: &Conflict) -> Attempt {
    let text = conflict.text();
    if !is_blank(text.base) {
        return Err(Pass::NotMine);
    } else if similarity(text.ours, text.theirs) >= ALIKE {
        return Err(Pass::held(TOO_ALIKE));
    }
    let proposal = Proposal::new(
        RULE.name,
        "both sides added lines here: put ours first",
        [text.ours, text.theirs].concat(),
    );
    Ok(proposal.unless(Some("their order may matter")))
}
