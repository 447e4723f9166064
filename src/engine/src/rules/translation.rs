//! Both sides have the same message, and only one has translated it yet: keep the translation.

use bstr::ByteSlice;

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::Side;
use crate::audit::Waiver;

pub const RULE: Rule = Rule {
    name: crate::RuleId::Translation,
    apply,
};

/// How a line starts that awaits its translation, and one that has it: in XLIFF and in gettext.
const AWAITING: &[&str] = &[
    r#"<target state="new""#,
    r#"<target state="needs-translation""#,
    r#"msgstr """#,
];
const TRANSLATED: &[&str] = &[
    r#"<target state="translated""#,
    r#"<target state="final""#,
    r#"<target state="signed-off""#,
    r#"msgstr ""#,
];

fn apply(conflict: &Conflict) -> Attempt {
    let starts_as = |line: &[u8], starts: &[&str]| {
        starts
            .iter()
            .any(|start| line.trim_ascii().starts_with_str(start))
    };
    let lines = conflict.lines();
    let differing = |side: Side| {
        lines
            .side(side)
            .iter()
            .zip(lines.side(side.other()))
            .filter(|(own, other)| own != other)
    };
    // A translation that the base had was withdrawn on purpose.
    let is_new = |line: &[u8]| {
        starts_as(line, TRANSLATED) && !starts_as(line, AWAITING) && !lines.base.contains(&line)
    };
    let translator = Side::BOTH.into_iter().find(|&side| {
        differing(side).all(|(own, other)| is_new(own) && starts_as(other, AWAITING))
    });
    let translator = translator
        .filter(|_| lines.ours.len() == lines.theirs.len())
        .ok_or(Pass::NotMine)?;
    let reason = format!(
        "only {} has translated the message: kept the translation",
        translator.name()
    );
    let waivers = differing(translator).map(|(_, awaiting)| Waiver::superseded(b"", awaiting));
    Ok(Proposal::new(RULE.name, reason, *conflict.text().side(translator)).waiving(waivers))
}
