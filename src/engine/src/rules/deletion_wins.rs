//! One side deleted what the other edited: suggest the deletion.

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::Side;
use crate::audit::Waiver;
use crate::text::is_blank;

pub const RULE: Rule = Rule {
    name: crate::RuleId::DeletionWins,
    apply,
};

fn apply(conflict: &Conflict) -> Attempt {
    let text = conflict.text();
    let deleter = Side::BOTH
        .into_iter()
        .find(|&side| is_blank(text.side(side)));
    let deleter = deleter
        .filter(|_| !is_blank(text.base))
        .ok_or(Pass::NotMine)?;
    let editor = deleter.other();
    let reason = format!("{} deleted these lines: dropped them", deleter.name());
    Ok(Proposal::new(RULE.name, reason, *text.side(deleter))
        .waiving([Waiver::superseded(text.base, text.side(editor))])
        .unless(Some(format!("{} edited them", editor.name()))))
}
