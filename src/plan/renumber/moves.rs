//! Finds the branch's records that must take another number, and gives each its new number.

use std::collections::BTreeSet;

use mergefix_engine::Side;
use mergefix_engine::internal::records::{Renumbering, next_free};

use super::series::{self, AddedRecord, NumberedFile, Series, numbers};
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::decide::Decider;
use crate::plan::evidence::context::{FileListing, MergeContext};
use crate::plan::file_plan::{self, FilePlan};
use crate::plan::route::route;
use crate::policy::{Route, Strategy};
use crate::repo::{Conflict, TreeEntry};

/// One of the branch's files, and the name with the new number that it moves to.
pub struct RecordMove<'a> {
    pub from: RepoPath,
    pub to: RepoPath,
    pub entry: TreeEntry,
    pub renumbering: Renumbering,
    /// Upstream's file with the old number. There is none if the record only makes room for one of
    /// the branch's earlier records.
    pub rival: Option<RepoPath>,
    pub route: Route<'a>,
}

/// The old and the new path of each move.
pub fn paths_of(moves: &[RecordMove]) -> BTreeSet<RepoPath> {
    moves
        .iter()
        .flat_map(|moved| [moved.from.clone(), moved.to.clone()])
        .collect()
}

/// The moves that give the records of `branch` numbers that the other side has not taken.
pub fn find<'a>(
    files: &[FilePlan],
    context: &'a MergeContext,
    decider: &Decider<'a>,
    branch: Side,
) -> Result<Vec<RecordMove<'a>>> {
    let added = added_records(context, decider, branch)?;
    let upstream = branch.other();
    if added.is_empty() || context.operation.party(upstream).commit.is_none() {
        return Ok(Vec::new());
    }
    let mut moves = Vec::new();
    for series in series::group(added, context.base_files()?, context.files_of(upstream)?) {
        moves.extend(moves_in(series, files, context.merged()?));
    }
    Ok(moves)
}

/// The numbered files that `branch` added, that the user asked about, and whose strategy is
/// `renumber`.
fn added_records<'a>(
    context: &'a MergeContext,
    decider: &Decider<'a>,
    branch: Side,
) -> Result<Vec<AddedRecord<'a>>> {
    let mut added = Vec::new();
    for change in context.changes(branch)? {
        if let (None, Some(entry)) = (&change.before, &change.after)
            && let Some(file) = NumberedFile::new(&change.path, entry)
            && decider.request.covers(&change.path)
        {
            let clash = Conflict::of_number(change.path.clone(), entry.clone());
            let route = route(&clash, decider.policy, decider.request, decider.blobs);
            if route.strategy == Strategy::Renumber {
                added.push(AddedRecord { file, route });
            }
        }
    }
    Ok(added)
}

fn moves_in<'a>(
    series: Series<'a>,
    files: &[FilePlan],
    merged: &FileListing,
) -> Vec<RecordMove<'a>> {
    let upstream = &series.in_upstream;
    let old_numbers = numbers(&series.in_base);
    let mut movable = series.added;
    movable.retain(|record| {
        !old_numbers.contains(&record.file.name.number)
            && is_new_record(&record.file, upstream, files, merged)
    });
    let own_numbers = numbers(movable.iter().map(|record| &record.file));
    let new_numbers = next_free(&numbers(upstream), &own_numbers);

    let mut moves = Vec::new();
    for record in movable {
        if let Some(&number) = new_numbers.get(&record.file.name.number) {
            moves.push(RecordMove::new(record, number, upstream));
        }
    }
    moves
}

/// Whether `file` is a record of the branch's alone, which nobody has dealt with yet.
fn is_new_record(
    file: &NumberedFile,
    upstream: &[NumberedFile],
    files: &[FilePlan],
    merged: &FileListing,
) -> bool {
    if upstream
        .iter()
        .any(|other| other.path == file.path && other.entry == file.entry)
    {
        return false;
    }
    // If both sides added this path, `one_file` has merged the texts unless they are two records.
    let planned = file_plan::find(files, file.path);
    if planned.is_some_and(|plan| plan.strategy == Strategy::Renumber && plan.merge.is_none()) {
        return true;
    }
    // What an earlier run or a person has dealt with is no longer as the branch left it.
    let is_untouched = merged.get(file.path) == Some(file.entry);
    is_untouched && !belongs_to_upstream_record(file, upstream)
}

/// Whether `file` is another part of one of upstream's records, such as a `down` migration that was
/// added later than its `up`.
fn belongs_to_upstream_record(file: &NumberedFile, upstream: &[NumberedFile]) -> bool {
    !file.name.title().is_empty()
        && rivals(file, upstream).any(|rival| rival.name.subject() == file.name.subject())
}

/// Upstream's files that have the number of `file`.
fn rivals<'a>(
    file: &NumberedFile,
    upstream: &'a [NumberedFile],
) -> impl Iterator<Item = &'a NumberedFile<'a>> {
    upstream
        .iter()
        .filter(|other| other.name.number == file.name.number)
}

impl<'a> RecordMove<'a> {
    fn new(record: AddedRecord<'a>, number: u64, upstream: &[NumberedFile]) -> Self {
        let file = &record.file;
        let name = &file.name;
        let (folder, _) = name.series.rsplit_once('/').unwrap_or_default();
        let rival_titles = rivals(file, upstream)
            .map(|rival| rival.name.title().to_owned())
            .filter(|title| title != name.title());
        Self {
            from: file.path.clone(),
            to: RepoPath::new(name.with_number(number)),
            entry: file.entry.clone(),
            renumbering: Renumbering {
                from: name.number,
                to: number,
                home: folder.to_owned(),
                label: name.label().to_owned(),
                digits: name.digits.to_owned(),
                title: name.title().to_owned(),
                rival_titles: rival_titles.collect(),
            },
            rival: rivals(file, upstream)
                .next()
                .map(|rival| rival.path.clone()),
            route: record.route,
        }
    }
}
