//! The rule `translation`: both sides have the same message, and only one has translated it. The
//! translation is kept.
//!
//! ```text
//! de.po: settled by translation
//! base        | ours        | theirs        | result
//! msgid "Yes" | msgid "Yes" | msgid "Yes"   | msgid "Yes"
//! msgstr "Ja" | msgstr "Ja" | msgstr "Ja"   | msgstr "Ja"
//!             |             |               |
//!             | msgid "No"  | msgid "No"    | msgid "No"
//!             | msgstr ""   | msgstr "Nein" | msgstr "Nein"
//! ```
//!
//! It knows gettext and XLIFF files.

use bstr::ByteSlice;

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::audit::Waiver;
use crate::reason::RuleAction;
use crate::{Side, Sides};

/// How a line starts that has no translation yet.
const UNTRANSLATED: &[&str] = &[
    r#"<target state="new""#,
    r#"<target state="needs-translation""#,
    r#"msgstr """#,
];
/// How a line starts that has a translation, unless it is also [`UNTRANSLATED`].
const TRANSLATED: &[&str] = &[
    r#"<target state="translated""#,
    r#"<target state="final""#,
    r#"<target state="signed-off""#,
    r#"msgstr ""#,
];

pub fn apply(conflict: &LineConflict) -> RuleResult {
    let lines = conflict.lines();
    if lines.ours.len() != lines.theirs.len() {
        return Err(Declined::NotApplicable);
    }
    let differing: Vec<usize> = (0..lines.ours.len())
        .filter(|&at| lines.ours[at] != lines.theirs[at])
        .collect();
    let translator = Side::BOTH
        .into_iter()
        .find(|&side| {
            differing
                .iter()
                .all(|&at| is_translated_only_by(side, &lines, at))
        })
        .ok_or(Declined::NotApplicable)?;

    let untranslated = lines.side(translator.other());
    let waivers = differing
        .iter()
        .map(|&at| Waiver::may_lack(untranslated[at]));
    let text = *conflict.text().side(translator);
    Ok(Proposal::new(RuleAction::KeptTranslation { translator }, text).with_waivers(waivers))
}

/// Whether `side` has a new translation on line `at`, where the other side has none.
fn is_translated_only_by(side: Side, lines: &Sides<Vec<&[u8]>>, at: usize) -> bool {
    let own = lines.side(side)[at];
    let other = lines.side(side.other())[at];
    let is_translated = starts_with_any(own, TRANSLATED) && !starts_with_any(own, UNTRANSLATED);
    // If the base has this translation, the other side withdrew it on purpose.
    is_translated && !lines.base.contains(&own) && starts_with_any(other, UNTRANSLATED)
}

fn starts_with_any(line: &[u8], starts: &[&str]) -> bool {
    starts
        .iter()
        .any(|start| line.trim_ascii().starts_with_str(start))
}
