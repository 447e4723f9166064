//! Rates how much a conflict matters and how hard it is, from its path and its hunks alone.

mod changed_lines;
mod complexity;
pub mod signs;

pub use changed_lines::lines_only_in;

use std::collections::BTreeSet;

use mergefix_engine::internal::is_lock_file;
use mergefix_engine::{Hunk, Merge, Method};

use super::evidence::generated;
use super::file_plan::FilePlan;
use super::reason::{Assessment, Category, Impact, ImpactReason, MAX_COMPLEXITY, Risk};
use crate::policy::Strategy;
use crate::repo::{Blobs, Conflict, ConflictKind};
use changed_lines::ChangedLines;
use signs::{is_comment, is_import, signature_name};

/// From the middle of the scale of complexity on, a conflict's risk is one step higher.
const HIGH_COMPLEXITY: usize = 5;

pub fn assess(file: &FilePlan, blobs: &Blobs) -> Assessment {
    let line_merge = merge_by_lines(&file.conflict, blobs);
    let hunks: Vec<&Hunk> = line_merge.iter().flat_map(Merge::hunks).collect();
    let lines = ChangedLines::of(&hunks);
    let path = file.path().to_lossy().to_lowercase();

    let category = category(file, &path, &lines, blobs);
    let impact_reason = impact_reason(file, &path, category, &lines);
    let impact = impact_reason.impact();
    let factors = complexity::factors(file, &hunks, &lines, impact);
    let points: usize = factors.iter().map(|factor| factor.points).sum();
    let complexity = MAX_COMPLEXITY.min(1 + points);
    Assessment {
        category,
        impact,
        impact_reason,
        risk: risk(file, impact, complexity),
        complexity,
        factors,
    }
}

/// The impact of one hunk of `file`, which has been assessed.
pub fn hunk_impact(file: &FilePlan, hunk: &Hunk) -> Impact {
    let lines = ChangedLines::of(&[hunk]);
    let category = match file.assessment.category {
        Category::Logic if changes_only_imports(&lines) => Category::Imports,
        category => category,
    };
    let path = file.path().to_lossy().to_lowercase();
    impact_reason(file, &path, category, &lines).impact()
}

/// The hunks that git reports. Going by these, a file is rated alike whatever its strategy is.
fn merge_by_lines(conflict: &Conflict, blobs: &Blobs) -> Option<Merge> {
    if !conflict.kind.is_textual() || conflict.attributes.filter.is_some() {
        return None;
    }
    let texts = blobs.texts(&conflict.stages)?;
    Some(mergefix_engine::merge(texts, "", Method::Lines))
}

/// `path` is the file's path in lower case.
fn category(file: &FilePlan, path: &str, lines: &ChangedLines, blobs: &Blobs) -> Category {
    match file.conflict.kind {
        ConflictKind::ModifyDelete | ConflictKind::RenameDelete => Category::Deleted,
        ConflictKind::Binary | ConflictKind::Symlink | ConflictKind::Submodule => Category::Binary,
        _ if is_generated(file, blobs) => Category::Generated,
        _ if signs::is_document(path) => Category::Docs,
        _ if signs::is_test(path) => Category::Tests,
        _ if signs::is_config(path) => Category::Config,
        _ if changes_only_imports(lines) => Category::Imports,
        _ => Category::Logic,
    }
}

fn is_generated(file: &FilePlan, blobs: &Blobs) -> bool {
    file.strategy == Strategy::Regenerate
        || is_lock_file(&file.path().to_lossy())
        || generated::sign_of(&file.conflict, blobs).is_some()
}

fn changes_only_imports(lines: &ChangedLines) -> bool {
    lines.iter().any(is_import) && lines.iter().all(|line| is_import(line) || is_comment(line))
}

fn changes_only_styling(lines: &ChangedLines) -> bool {
    let without_styles = |lines: &[&[u8]]| -> BTreeSet<Vec<u8>> {
        let lines = lines.iter().map(|line| signs::without_styles(line));
        lines.filter(|line| !line.is_empty()).collect()
    };

    lines.iter().any(signs::has_styles)
        && without_styles(&lines.removed) == without_styles(&lines.added)
}

/// The first of these tests that applies gives the impact. `path` is in lower case.
fn impact_reason(
    file: &FilePlan,
    path: &str,
    category: Category,
    lines: &ChangedLines,
) -> ImpactReason {
    let kind = file.conflict.kind;
    let is_about_location = matches!(
        kind,
        ConflictKind::RenameRename | ConflictKind::DirectoryRename | ConflictKind::FileDirectory
    );
    if signs::is_presentation(path) || signs::is_document(path) {
        ImpactReason::PresentationOrProse
    } else if signs::is_schema(path) && !signs::is_test(path) {
        ImpactReason::Schema
    } else if category == Category::Deleted && is_product_code(path) && !file.is_missing_from_target
    {
        ImpactReason::RemovedModule
    } else if changes_only_styling(lines) {
        ImpactReason::OnlyStyling
    } else if category == Category::Logic
        && let Some(route) = lines.removed.iter().find_map(|line| signs::route_in(line))
    {
        ImpactReason::ChangedRoute(route.to_owned())
    } else if category == Category::Logic
        && let Some(name) = lines.removed.iter().find_map(|line| signature_name(line))
    {
        ImpactReason::ChangedSignature(name.to_owned())
    } else if category == Category::Imports {
        ImpactReason::OnlyImports
    } else if is_about_location {
        ImpactReason::Location
    } else if signs::is_markup(path) {
        ImpactReason::PageStructure
    } else if kind.is_textual() && lines.iter().all(is_comment) {
        ImpactReason::OnlyComments
    } else if category == Category::Tests {
        ImpactReason::Tests
    } else {
        ImpactReason::Behaviour
    }
}

fn is_product_code(path: &str) -> bool {
    !(signs::is_test(path)
        || signs::is_document(path)
        || signs::is_config(path)
        || is_lock_file(path))
}

fn risk(file: &FilePlan, impact: Impact, complexity: usize) -> Risk {
    // Taking one side drops the other's changes, so that is as risky as an open conflict.
    let keeps_both_sides = file.resolves() && file.strategy.pick().is_none();
    let is_complex = complexity >= HIGH_COMPLEXITY;
    match impact {
        Impact::P0 if keeps_both_sides => Risk::Medium,
        _ if keeps_both_sides => Risk::Low,
        Impact::P0 => Risk::High,
        Impact::P1 if is_complex => Risk::High,
        Impact::P1 => Risk::Medium,
        Impact::P2 | Impact::P3 if is_complex => Risk::Medium,
        Impact::P2 | Impact::P3 => Risk::Low,
    }
}
