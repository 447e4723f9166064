//! Both sides only deleted lines: what either deleted is gone.

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::Side;
use crate::diff::changes;
use crate::text::is_blank;

pub const RULE: Rule = Rule {
    name: crate::RuleId::Deletions,
    apply,
};

fn apply(conflict: &Conflict) -> Attempt {
    let lines = conflict.lines();
    let mut kept: Vec<_> = lines.base.iter().copied().map(Some).collect();
    for side in Side::BOTH {
        for change in changes(&lines.base, lines.side(side)) {
            if !lines.side(side)[change.after]
                .iter()
                .all(|line| is_blank(line))
            {
                return Err(Pass::NotMine);
            }
            kept[change.before].fill(None);
        }
    }
    let text = kept.into_iter().flatten().collect::<Vec<_>>().concat();
    Ok(Proposal::new(
        RULE.name,
        "both sides only deleted: dropped what either did",
        text,
    ))
}
