//! How much a conflict matters and how hard it is, from its path and its hunks alone.

pub mod signs;

use bstr::ByteSlice;
use mergefix_engine::{Hunk, Method, Side};
use serde::{Deserialize, Serialize};

use crate::plan::evidence::generated;
use crate::plan::{FilePlan, Outcome};
use crate::policy::Strategy;
use crate::repo::{Blobs, ConflictKind};
use crate::words::count;
use signs::{is_comment, is_import, signature_name};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Category {
    Imports,
    Tests,
    Config,
    Docs,
    Generated,
    #[default]
    Logic,
    Deleted,
    Binary,
}

impl Category {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// The highest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Impact {
    /// A removed module, a changed signature or schema.
    P0,
    /// Behaviour.
    #[default]
    P1,
    /// The structure of an interface.
    P2,
    /// Presentation.
    P3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Risk {
    #[default]
    Low,
    Medium,
    High,
}

impl Risk {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Assessment {
    pub category: Category,
    pub impact: Impact,
    pub impact_reason: String,
    pub risk: Risk,
    /// From 1 to 10: one, and the points of its factors.
    pub complexity: usize,
    pub factors: Vec<String>,
}

pub fn assess(file: &FilePlan, blobs: &Blobs) -> Assessment {
    let conflict = &file.conflict;
    // Git's own hunks, so that a file is assessed alike whatever its strategy.
    let texts = blobs
        .texts(&conflict.stages)
        .filter(|_| conflict.kind.is_textual() && conflict.attributes.filter.is_none());
    let merge = texts.map(|texts| mergefix_engine::merge(texts, "", Method::Lines));
    let hunks: Vec<&Hunk> = merge.iter().flat_map(|merge| merge.hunks()).collect();
    let lines = ChangedLines::of(&hunks);
    let path = conflict.path.to_lossy().to_lowercase();
    let category = category(file, &path, &lines, blobs);
    let (impact, impact_reason) = impact(file, &path, category, &lines);
    let factors = factors(file, &hunks, &lines, impact);
    let complexity = (1 + factors.iter().map(|(points, _)| points).sum::<usize>()).min(10);
    let is_mechanical = matches!(file.outcome, Outcome::Settle(_) | Outcome::Regenerate(_))
        && file.strategy.pick().is_none();
    let risk = match (impact, complexity) {
        (Impact::P0, _) if is_mechanical => Risk::Medium,
        _ if is_mechanical => Risk::Low,
        (Impact::P0, _) | (Impact::P1, 5..) => Risk::High,
        (Impact::P1, _) | (_, 5..) => Risk::Medium,
        _ => Risk::Low,
    };
    let factors = factors
        .into_iter()
        .map(|(points, factor)| format!("{factor} (+{points})"))
        .collect();
    Assessment {
        category,
        impact,
        impact_reason,
        risk,
        complexity,
        factors,
    }
}

/// The lines, trimmed and not blank, that either side took out of the hunks or put in.
struct ChangedLines<'a> {
    removed: Vec<&'a [u8]>,
    added: Vec<&'a [u8]>,
}

impl<'a> ChangedLines<'a> {
    fn of(hunks: &[&'a Hunk]) -> Self {
        let mut lines = Self {
            removed: Vec::new(),
            added: Vec::new(),
        };
        for (hunk, side) in hunks
            .iter()
            .flat_map(|hunk| Side::BOTH.map(|side| (hunk, side)))
        {
            lines
                .removed
                .extend(lines_only_in(&hunk.text.base, hunk.text.side(side)));
            lines
                .added
                .extend(lines_only_in(hunk.text.side(side), &hunk.text.base));
        }
        lines
    }

    fn all(&self, is_so: impl Fn(&[u8]) -> bool) -> bool {
        self.removed
            .iter()
            .chain(&self.added)
            .all(|line| is_so(line))
    }
}

/// Trimmed, and without blank ones.
pub fn lines_only_in<'a>(text: &'a [u8], other: &[u8]) -> Vec<&'a [u8]> {
    let others: std::collections::HashSet<&[u8]> = other.lines().map(|line| line.trim()).collect();
    text.lines()
        .map(|line| line.trim())
        .filter(|line| !line.is_empty() && !others.contains(line))
        .collect()
}

fn category(file: &FilePlan, path: &str, lines: &ChangedLines, blobs: &Blobs) -> Category {
    match file.conflict.kind {
        ConflictKind::ModifyDelete | ConflictKind::RenameDelete => Category::Deleted,
        ConflictKind::Binary | ConflictKind::Symlink | ConflictKind::Submodule => Category::Binary,
        _ if file.strategy == Strategy::Regenerate
            || mergefix_engine::internal::is_lock_file(&file.path().to_lossy())
            || generated::sign_of(&file.conflict, blobs).is_some() =>
        {
            Category::Generated
        }
        _ if signs::is_document(path) => Category::Docs,
        _ if signs::is_test(path) => Category::Tests,
        _ if signs::is_config(path) => Category::Config,
        _ if lines
            .removed
            .iter()
            .chain(&lines.added)
            .any(|line| is_import(line))
            && lines.all(|line| is_import(line) || is_comment(line)) =>
        {
            Category::Imports
        }
        _ => Category::Logic,
    }
}

fn impact(
    file: &FilePlan,
    path: &str,
    category: Category,
    lines: &ChangedLines,
) -> (Impact, String) {
    let is_product_code = !signs::is_test(path)
        && !signs::is_document(path)
        && !signs::is_config(path)
        && !mergefix_engine::internal::is_lock_file(path);
    let changed_signature = lines
        .removed
        .iter()
        .find_map(|line| signature_name(line))
        .filter(|_| category == Category::Logic);
    let (impact, why) = match (category, changed_signature) {
        _ if signs::is_presentation(path) || signs::is_document(path) => {
            (Impact::P3, "presentation or prose")
        }
        _ if signs::is_schema(path) && !signs::is_test(path) => (Impact::P0, "a schema"),
        (Category::Deleted, _) if is_product_code => (Impact::P0, "a module is removed"),
        (_, Some(name)) => return (Impact::P0, format!("the signature of {name} changes")),
        (Category::Imports, _) => (Impact::P2, "only imports change"),
        _ if matches!(
            file.conflict.kind,
            ConflictKind::RenameRename
                | ConflictKind::DirectoryRename
                | ConflictKind::FileDirectory
        ) =>
        {
            (Impact::P2, "where the file lives")
        }
        _ if signs::is_markup(path) => (Impact::P2, "the structure of a page"),
        _ if file.conflict.kind.is_textual() && lines.all(is_comment) => {
            (Impact::P3, "only comments or layout change")
        }
        (Category::Tests, _) => (Impact::P2, "tests, not the product"),
        _ => (Impact::P1, "behaviour may change"),
    };
    (impact, why.to_owned())
}

fn factors(
    file: &FilePlan,
    hunks: &[&Hunk],
    lines: &ChangedLines,
    impact: Impact,
) -> Vec<(usize, String)> {
    let steps = |amount: usize, thresholds: [usize; 3]| {
        thresholds
            .iter()
            .filter(|&&threshold| amount >= threshold)
            .count()
    };
    let changed = lines.removed.len() + lines.added.len();
    let rewrites_on_both_sides = |hunk: &&Hunk| {
        let [ours, theirs] =
            Side::BOTH.map(|side| lines_only_in(&hunk.text.base, hunk.text.side(side)));
        let theirs: std::collections::HashSet<&[u8]> = theirs.into_iter().collect();
        ours.iter().any(|line| theirs.contains(line))
    };
    let kind = file.conflict.kind;
    let kind_points = match kind {
        _ if kind.is_textual() => 0,
        ConflictKind::Mode | ConflictKind::Number | ConflictKind::DirectoryRename => 1,
        ConflictKind::Binary | ConflictKind::Symlink | ConflictKind::Submodule => 2,
        _ => 4,
    };
    let factors = [
        (kind_points, format!("{} conflict", kind.name())),
        (steps(hunks.len(), [2, 4, 10]), count(hunks.len(), "hunk")),
        (
            steps(changed, [10, 40, 150]),
            count(changed, "changed line"),
        ),
        (
            2 * usize::from(hunks.iter().any(rewrites_on_both_sides)),
            "both sides changed the same lines".to_owned(),
        ),
        (
            usize::from(impact == Impact::P0),
            "other code depends on it".to_owned(),
        ),
        (
            usize::from(file.dropped_changes > 0),
            format!("{} dropped", count(file.dropped_changes, "clean change")),
        ),
    ];
    factors
        .into_iter()
        .filter(|(points, _)| *points > 0)
        .collect()
}
