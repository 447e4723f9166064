//! `review`: each resolved hunk of the record, with both sides' changes and the result.
//!
//! The result is read from the index or the commit, and not from the record. So a review shows what
//! is really there, also if a person has changed it since.

use mergefix_engine::internal::{changed_lines, decoded, is_text, line_after};
use mergefix_engine::{Side, Sides};

use super::front_end::Renderer;
use crate::error::Result;
use crate::history::{Authorship, Provenance, ResolvedPart, resolved_parts};
use crate::path::RepoPath;
use crate::plan::reason::Certainty;
use crate::plan::texts_between_markers;
use crate::policy::Strategy;
use crate::record::{
    FileRecord, FileStatus, HunkRecord, OperationRecord, Recorded, ResolutionRecord, ResultPlace,
    store,
};
use crate::repo::{Blobs, ConflictKind, Repo, TreeEntry, digest};

/// One thing to look at: a part of a resolved file, or a whole file that has no lines to show.
pub struct ReviewItem<'a> {
    /// The merge, or the commit of a rebase, in which it conflicted.
    pub operation: &'a OperationRecord,
    pub file: &'a FileRecord,
    pub part: Option<ResolvedPart>,
    /// Where it is in the file as that is staged now, counted from 1.
    pub line: Option<usize>,
    pub resolved_by: ResolvedBy<'a>,
    /// Who changed it on our side, and who on theirs.
    pub authors: [Authorship; 2],
}

/// What made the text of a [`ReviewItem`].
pub enum ResolvedBy<'a> {
    /// The verdicts on these hunks. There is at least one.
    Hunks(Vec<&'a HunkRecord>),
    /// What was done with the file as a whole.
    File,
    Hand,
    /// A person changed what mergefix had written.
    LaterEdit,
    /// The result cannot be read, since the commit was dropped or rewritten.
    ResultUnknown,
}

impl ReviewItem<'_> {
    /// False for a commit after which a rebase has stopped again.
    pub fn is_of_last_step(&self, record: &ResolutionRecord) -> bool {
        std::ptr::eq(self.operation, &record.operation)
    }

    /// The ids of the hunks that it shows. There are none unless a rule or a choice resolved it.
    pub fn hunk_ids(&self) -> Vec<String> {
        match &self.resolved_by {
            ResolvedBy::Hunks(hunks) => hunks.iter().map(|hunk| hunk.id.clone()).collect(),
            _ => Vec::new(),
        }
    }

    pub fn certainty(&self) -> Certainty {
        // The first release recorded no certainty.
        let known = |recorded: &Option<Recorded<Certainty>>| match recorded {
            Some(Recorded::Known(certainty)) => *certainty,
            _ => Certainty::Likely,
        };
        match &self.resolved_by {
            ResolvedBy::Hunks(hunks) => {
                let certainties = hunks.iter().map(|hunk| known(&hunk.certainty));
                certainties.min().unwrap_or(Certainty::Likely)
            }
            ResolvedBy::File | ResolvedBy::ResultUnknown => known(&self.file.certainty),
            ResolvedBy::Hand | ResolvedBy::LaterEdit => Certainty::Decided,
        }
    }
}

pub fn load_record(repo: &Repo, renderer: &dyn Renderer) -> Result<ResolutionRecord> {
    store::load_current(repo, |operation| renderer.describe_operation(operation))
}

/// The items of every step of `record`, least certain first. If there are `paths`, only those files
/// and folders count.
pub fn items<'a>(
    repo: &Repo,
    record: &'a ResolutionRecord,
    paths: &[RepoPath],
) -> Result<Vec<ReviewItem<'a>>> {
    let mut items = Vec::new();
    for step in record.steps() {
        let files = step.files.iter().filter(|file| {
            let is_named = paths.is_empty() || paths.iter().any(|named| file.path.is_within(named));
            is_named && (file.is_resolved() || *file.status() == FileStatus::PartlyResolved)
        });
        let files: Vec<&FileRecord> = files.collect();
        if !files.is_empty() {
            let place = ResultPlace::of(repo, &step.operation, std::ptr::eq(step, record))?;
            items.extend(items_of_step(repo, &step.operation, &files, &place)?);
        }
    }
    items.sort_by_key(|item| (item.certainty(), item.file.assessment.impact));
    Ok(items)
}

fn items_of_step<'a>(
    repo: &Repo,
    operation: &'a OperationRecord,
    files: &[&'a FileRecord],
    place: &ResultPlace,
) -> Result<Vec<ReviewItem<'a>>> {
    let paths: Vec<&RepoPath> = files.iter().map(|file| &file.path).collect();
    let kinds = files
        .iter()
        .map(|file| (&file.path, file.conflict == ConflictKind::Markers));
    let provenance = Provenance::read(repo, &operation.to_operation(), kinds)?;
    let results = place.entries(repo, &paths)?;
    let staged_now = ResultPlace::Index.entries(repo, &paths)?;
    let stages = files
        .iter()
        .filter(|file| has_lines(file))
        .flat_map(|file| file.stages.entries());
    let entries = stages.chain(results.values()).chain(staged_now.values());
    let blobs = repo.blobs(entries.filter_map(TreeEntry::blob))?;
    let text_of = |entry: Option<&TreeEntry>| blobs.get(entry?.blob()?);

    let mut items = Vec::new();
    for &file in files {
        let item = |part: Option<ResolvedPart>, line, resolved_by| {
            let texts = part.as_ref().map(|part| part.texts.as_slices());
            let authors = Side::BOTH.map(|side| provenance.authorship_of(&file.path, side, texts));
            ReviewItem {
                operation,
                file,
                part,
                line,
                resolved_by,
                authors,
            }
        };
        let unmerged_text = match place {
            ResultPlace::Index if !file.is_resolved() => {
                repo.staged_bytes(&[&file.path]).pop().and_then(Result::ok)
            }
            _ => None,
        };
        let result = unmerged_text
            .as_deref()
            .or(text_of(results.get(&file.path)));
        let (Some(texts), Some(result)) = (
            versions(repo, operation, file, &blobs)?,
            result.filter(|text| is_text(text)),
        ) else {
            let is_unknown = matches!(place, ResultPlace::Unknown);
            items.push(item(
                None,
                None,
                if is_unknown {
                    ResolvedBy::ResultUnknown
                } else {
                    by_whole_file(file)
                },
            ));
            continue;
        };
        let now = decoded(text_of(staged_now.get(&file.path)).unwrap_or(result));
        let later_changes = changed_lines(&decoded(result), &now);
        let last_line = now.split_inclusive(|&byte| byte == b'\n').count().max(1);
        let parts = attributed_parts(file, texts.as_slices(), result);
        if parts.is_empty() && file.is_resolved() {
            items.push(item(None, None, by_whole_file(file)));
        }
        for (part, resolved_by) in parts {
            let line = (line_after(&later_changes, part.line - 1) + 1).min(last_line);
            items.push(item(Some(part), Some(line), resolved_by));
        }
    }
    Ok(items)
}

/// A regenerated file has lines too, but a command wrote them, and there may be thousands.
fn has_lines(file: &FileRecord) -> bool {
    let is_textual = matches!(&file.conflict, Recorded::Known(kind) if kind.is_textual());
    is_textual && file.strategy != Strategy::Regenerate
}

fn versions(
    repo: &Repo,
    operation: &OperationRecord,
    file: &FileRecord,
    blobs: &Blobs,
) -> Result<Option<Sides<Vec<u8>>>> {
    if !has_lines(file) {
        return Ok(None);
    }
    // Markers that were committed have no stages, but the commit still has them.
    if file.conflict == ConflictKind::Markers
        && let Some(head) = &operation.ours.commit
        && let Some(entry) = repo.entry_in(head, &file.path)?
    {
        return Ok(texts_between_markers(&repo.blob(&entry)?));
    }
    let texts = blobs
        .texts(&file.stages)
        .filter(|texts| texts.into_array().into_iter().all(is_text));
    Ok(texts.map(|texts| texts.map(<[u8]>::to_vec)))
}

fn by_whole_file(file: &FileRecord) -> ResolvedBy<'_> {
    if *file.status() == FileStatus::ResolvedByHand {
        ResolvedBy::Hand
    } else {
        ResolvedBy::File
    }
}

/// The parts of `result`, each with what made it. Those that are still in conflict are left out.
fn attributed_parts<'a>(
    file: &'a FileRecord,
    texts: Sides<&[u8]>,
    result: &[u8],
) -> Vec<(ResolvedPart, ResolvedBy<'a>)> {
    let resolved: Vec<&HunkRecord> = file
        .hunks
        .iter()
        .filter(|hunk| hunk.is_resolved())
        .collect();
    let known: Vec<_> = resolved.iter().map(|hunk| hunk.lines().ours).collect();
    let is_as_written = file
        .audited_digest
        .as_ref()
        .map(|written| *written == digest(result));

    let mut parts = Vec::new();
    for part in resolved_parts(texts, result, &known) {
        let hunks: Vec<&HunkRecord> = part
            .known_hunks
            .iter()
            .map(|&position| resolved[position])
            .collect();
        let resolved_by = match is_as_written {
            _ if hunks.is_empty() && !file.is_resolved() => continue,
            Some(false) if hunks.is_empty() => ResolvedBy::LaterEdit,
            _ if hunks.is_empty() => by_whole_file(file),
            Some(true) => ResolvedBy::Hunks(hunks),
            _ if hunks.iter().all(|hunk| hunk.is_still_in(&part)) => ResolvedBy::Hunks(hunks),
            _ => ResolvedBy::LaterEdit,
        };
        parts.push((part, resolved_by));
    }
    parts
}
