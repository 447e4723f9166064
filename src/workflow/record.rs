//! The stored record of the last resolution, for the commands that add to it or show it.

use bstr::ByteSlice;
use mergefix_engine::internal::changed_lines;
use mergefix_engine::{Method, Side, Sides};

use crate::apply::memory;
use crate::error::{Error, Result};
use crate::history::Provenance;
use crate::path::RepoPath;
use crate::policy::{Policy, Strategy};
use crate::repo::{ConflictKind, Entry, Operation, OperationKind, Party, Repo, Situation};
use crate::report::json::{FileJson, HunkJson, PartyJson};
use crate::report::record::Record;
use crate::report::resolution::{CheckJson, Resolution};
use crate::report::review::{Remark, Review};
use crate::verify::{Exemptions, Subject, Verification};

pub fn add(repo: &Repo, operation: &Operation, run: &Resolution) {
    let mut record = Record::after(memory::record(repo).ok().flatten(), operation, run);
    if let Err(error) = add_other_conflicts(repo, operation, &mut record) {
        tracing::warn!("`mergefix report` may not know of every conflicted file: {error}");
    }
    save(repo, record);
}

/// Adds the conflicts that no run has seen: they were not named, or were resolved before it.
fn add_other_conflicts(repo: &Repo, operation: &Operation, record: &mut Record) -> Result<()> {
    let mut others = repo.unmerged()?;
    // Outside an operation, the stages that git has kept may be those of an earlier one.
    if operation.kind != OperationKind::None {
        others.extend(repo.all_dropped_stages()?);
    }
    for file in &record.files {
        others.remove(&file.path);
    }
    others.retain(|_, stages| !stages.is_unstaged_result());
    if others.is_empty() {
        return Ok(());
    }
    let (conflicts, _) = repo.conflicts(others, operation)?;
    record
        .files
        .extend(conflicts.iter().map(FileJson::unplanned));
    record.files.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(())
}

pub fn add_checks(repo: &Repo, operation: &Operation, checks: &[CheckJson]) {
    if let Some(record) = of(repo, operation) {
        save(
            repo,
            Record {
                checks: checks.to_vec(),
                ..record
            },
        );
    }
}

/// The work is done by now, so trouble with the record must not read as a failed run.
fn save(repo: &Repo, record: Record) {
    if let Err(error) = memory::save_record(repo, record) {
        tracing::warn!("`mergefix report` will not know of this run: {error}");
    }
}

/// The record, if it is about `operation`.
pub fn of(repo: &Repo, operation: &Operation) -> Option<Record> {
    memory::record::<Record>(repo)
        .ok()?
        .filter(|record| record.identity == operation.identity())
}

/// Verifies, knowing what mergefix was told to do: a side that was taken whole is no damage.
pub fn verify(
    repo: &Repo,
    situation: &Situation,
    policy: &Policy,
    subject: Subject,
    paths: &[RepoPath],
) -> Result<Verification> {
    crate::verify::verify(repo, situation, policy, subject, paths, |operation| {
        let mut exemptions = Exemptions::default();
        let Some(record) = of(repo, operation) else {
            return exemptions;
        };
        exemptions.skipped.extend(
            record
                .edits
                .into_iter()
                .map(|edit| edit.path)
                .chain(record.commands.into_iter().flat_map(|run| run.outputs)),
        );
        let own_work = |file: &FileJson| file.resolves && !file.by_rerere;
        for file in record.files.into_iter().filter(own_work) {
            // Git moved it aside, to `NAME~BRANCH`, and its history knows it as `NAME`.
            if file.conflict == ConflictKind::FileDirectory.name() {
                let name = file.path.as_bytes().rsplit_once_str("~");
                exemptions
                    .skipped
                    .extend(name.map(|(name, _)| RepoPath::new(name)));
            }
            match file.audited_digest {
                Some(digest) => drop(exemptions.audited.insert(file.path, digest)),
                None => exemptions.skipped.extend(
                    (file.hunks.is_empty() || file.strategy == Strategy::Renumber.name())
                        .then_some(file.path),
                ),
            }
        }
        exemptions
    })
}

/// The record of the operation in progress, or else of the last one that was concluded.
pub fn load(repo: &Repo) -> Result<Record> {
    let Situation {
        operation,
        unmerged,
        ..
    } = Situation::current(repo)?;
    let is_current = |record: &Record| match operation.kind {
        // An aborted merge leaves `HEAD` where it was.
        OperationKind::None => {
            record.operation.kind != OperationKind::Merge
                || record.operation.ours.commit != operation.ours.commit
        }
        _ => record.concerns(&operation),
    };
    let record = memory::record(repo)?.filter(is_current);
    let mut record = record.ok_or_else(|| {
        Error::new("there is no resolution to report on").with_hint(
            "run `mergefix resolve` first; `mergefix plan --format markdown` shows what it would do",
        )
    })?;
    record.catch_up(&unmerged);
    Ok(record)
}

pub fn review(repo: &Repo, record: &Record) -> Result<Review> {
    let mut review = Review::new(record);
    for step in record.steps() {
        review.add(step, &remarks(repo, step)?);
    }
    Ok(review)
}

fn remarks(repo: &Repo, record: &Record) -> Result<Vec<Remark>> {
    let party = |party: &PartyJson| Party {
        name: party.name.clone(),
        commit: party.commit.clone(),
    };
    let recorded = &record.operation;
    let operation = Operation {
        fixed_base: recorded.base.clone(),
        ..Operation::in_memory(
            recorded.kind,
            party(&recorded.ours),
            party(&recorded.theirs),
        )
    };
    let files: Vec<&FileJson> = record.files.iter().filter(|file| file.resolves).collect();
    let paths: Vec<_> = files.iter().map(|file| &file.path).collect();
    let (provenance, now) = (
        Provenance::read(repo, &operation, &paths)?,
        repo.stages_of(&paths)?,
    );
    let blobs = repo.blobs(
        files
            .iter()
            .map(|file| &file.stages)
            .chain(now.values())
            .flat_map(|stages| stages.entries())
            .filter_map(Entry::blob),
    )?;
    let mut remarks = Vec::new();
    for file in files {
        let result = now
            .get(&file.path)
            .and_then(|stages| blobs.get(&stages.merged.as_ref()?.id));
        let (Some(texts), Some(result)) = (
            blobs
                .texts(&file.stages)
                .filter(|texts| !mergefix_engine::internal::is_binary(texts.ours)),
            result,
        ) else {
            continue;
        };
        let lines = texts.map(|text| text.lines_with_terminator().collect::<Vec<_>>());
        // A strategy that takes a file whole settles git's hunks all in one way.
        let hunks = if file.hunks.is_empty() {
            HunkJson::all(
                &file.path,
                &mergefix_engine::merge(texts, "", Method::Lines),
            )
        } else {
            file.hunks.clone()
        };
        for hunk in hunks {
            let ranges = Sides::new(hunk.lines.base, hunk.lines.ours, hunk.lines.theirs);
            let text = lines
                .as_ref()
                .zip(ranges)
                .map(|(lines, [start, end])| lines.get(start..end).unwrap_or_default().concat());
            remarks.push(Remark {
                path: file.path.clone(),
                line: line_in(result, texts.ours, hunk.lines.ours[0]),
                reason: hunk.rule.map_or_else(
                    || format!("{}: {}", file.strategy, file.reason),
                    |rule| format!("{rule}: {}", hunk.reason),
                ),
                sides: Side::BOTH
                    .map(|side| provenance.behind(&file.path, side, Some(text.as_slices()))),
            });
        }
    }
    Ok(remarks)
}

/// Where line `line` of `ours`, counted from 0, has come to stand in `result`, counted from 1.
fn line_in(result: &[u8], ours: &[u8], line: usize) -> usize {
    let last_change = changed_lines(ours, result)
        .into_iter()
        .take_while(|change| change.before.start <= line)
        .last();
    let moved = match last_change {
        Some(change) if line < change.before.end || line == change.before.start => {
            change.after.start
        }
        Some(change) => line - change.before.end + change.after.end,
        None => line,
    };
    (moved + 1).min(result.lines().count()).max(1)
}
