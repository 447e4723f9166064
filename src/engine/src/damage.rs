//! Finds what a merge broke without leaving conflict markers.
//!
//! This runs the audit on a finished file, whether git, a person or another tool merged it.

use crate::audit::{AuditFinding, DamageKind, OutlinedText, check_file, lost_changes};
use crate::evidence::StaleUse;
use crate::form::decoded;
use crate::syntax::{Language, Outline, Outliner};
use crate::text::Text;
use crate::{Reason, Sides};

/// Something that is wrong with a merged file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Damage {
    /// Which check found it.
    pub kind: DamageKind,
    /// The line of the merged file, counted from 1.
    pub line: usize,
    /// What is wrong, for people to read.
    pub reason: Reason,
}

impl From<StaleUse> for Damage {
    fn from(stale: StaleUse) -> Self {
        Self {
            kind: DamageKind::RemovedName,
            line: stale.line + 1,
            reason: stale.reference.into(),
        }
    }
}

/// What is wrong with `result` as a merge of `texts`, in the order of its lines.
pub fn damage(texts: Sides<&[u8]>, result: &[u8], path: &str) -> Vec<Damage> {
    let texts = texts.map(decoded);
    let texts = texts.as_ref().map(|text| Text::new(text));
    let result = decoded(result);
    let result = Text::new(&result);

    let language = Language::of(path);
    let outlines = FourOutlines::read(language, &texts, &result).unwrap_or_default();
    let mut findings = check_file(
        language,
        OutlinedText::all(&texts, &outlines.inputs),
        OutlinedText::new(&result, &outlines.result),
    );
    findings.extend(lost_changes(&texts, &result));

    let mut damage: Vec<_> = findings
        .into_iter()
        .map(|finding| to_damage(finding, &result))
        .collect();
    damage.sort_by_key(|damage| damage.line);
    damage
}

/// The outlines of the three versions and of the result. The default has no entries.
#[derive(Default)]
struct FourOutlines {
    inputs: Sides<Outline>,
    result: Outline,
}

impl FourOutlines {
    /// `None` unless all four texts have an outline.
    fn read(language: &'static Language, texts: &Sides<Text>, result: &Text) -> Option<Self> {
        let mut outliner = Outliner::new(language);
        let inputs = outliner.outline_all(texts).ok()?;
        let result = outliner.outline(result, Some(&inputs.ours)).ok()?;
        Some(Self { inputs, result })
    }
}

fn to_damage(finding: AuditFinding, result: &Text) -> Damage {
    let kind = finding.kind();
    let index = match kind {
        // Of two copies, the second is the one too many.
        DamageKind::Doubled => finding.lines.last(),
        _ => finding.lines.first(),
    };
    let line = index.map_or(1, |index| index + 1);
    // A lost change can belong after the last line.
    let last_line = result.line_count().max(1);
    Damage {
        kind,
        line: line.min(last_line),
        reason: finding.fault.into(),
    }
}
