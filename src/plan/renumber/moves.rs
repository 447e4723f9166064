//! Which of the branch's records must take another number, and which.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;
use mergefix_engine::Side;
use mergefix_engine::internal::records::{RecordName, Renumbering, next_free};

use super::position;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::FilePlan;
use crate::plan::evidence::context::MergeContext;
use crate::plan::route::Route;
use crate::policy::Strategy;
use crate::repo::{Conflict, Entry};

/// One of the branch's files, on its way to a new number.
pub struct Move<'p> {
    pub from: RepoPath,
    pub to: RepoPath,
    pub entry: Entry,
    pub renumbering: Renumbering,
    /// Upstream's file with the old number; none if it only makes room for an earlier record.
    pub rival: Option<RepoPath>,
    pub route: Route<'p>,
}

/// A file with a number in its name.
#[derive(Clone)]
struct Record<'a> {
    path: &'a RepoPath,
    entry: &'a Entry,
    name: RecordName<'a>,
}

impl<'a> Record<'a> {
    fn at(path: &'a RepoPath, entry: &'a Entry) -> Option<Self> {
        let name = RecordName::parse(path.as_bytes().to_str().ok()?)?;
        Some(Self { path, entry, name })
    }

    fn all_in(tree: &'a [(RepoPath, Entry)], family: (&str, &str)) -> Vec<Self> {
        tree.iter()
            .filter(|(path, _)| path.as_bytes().starts_with(family.0.as_bytes()))
            .filter_map(|(path, entry)| Self::at(path, entry))
            .filter(|record| record.name.family() == family)
            .collect()
    }
}

/// Records that are counted together.
struct Series<'a, 'p> {
    /// Those of the base.
    old: Vec<Record<'a>>,
    /// Upstream's.
    taken: Vec<Record<'a>>,
    /// Those that the branch added.
    added: Vec<(Record<'a>, Route<'p>)>,
}

impl<'a> Series<'a, '_> {
    /// One series for each day, if the records have dates and start counting again each day.
    fn split_by_day(self) -> Vec<Self> {
        if count_across_days(&self.taken) {
            return vec![self];
        }
        let mut days = BTreeMap::new();
        for (record, route) in self.added {
            let day = record.name.series;
            let of_day = |records: &[Record<'a>]| {
                let found = records.iter().filter(|other| other.name.series == day);
                found.cloned().collect()
            };
            let series = days.entry(day).or_insert_with(|| Self {
                old: of_day(&self.old),
                taken: of_day(&self.taken),
                added: Vec::new(),
            });
            series.added.push((record, route));
        }
        days.into_values().collect()
    }
}

/// Whether dated records go on counting from one day to the next, and do not start again each day.
fn count_across_days(records: &[Record]) -> bool {
    let mut day_of = BTreeMap::new();
    let mut lowest_of = BTreeMap::new();
    for RecordName { series, number, .. } in records.iter().map(|record| &record.name) {
        if day_of
            .insert(number, series)
            .is_some_and(|other| other != series)
        {
            return false;
        }
        let lowest = lowest_of.entry(series).or_insert(*number);
        *lowest = (*lowest).min(*number);
    }
    lowest_of.values().any(|&lowest| lowest > 1)
}

pub fn find<'p>(
    files: &[FilePlan],
    context: &MergeContext,
    branch: Side,
    route_of: impl Fn(&Conflict) -> Option<Route<'p>>,
) -> Result<Vec<Move<'p>>> {
    let mut families = BTreeMap::<(&str, &str), Vec<(Record, Route)>>::new();
    let added = context
        .changes(branch)?
        .iter()
        .filter(|change| change.before.is_none());
    for record in added.filter_map(|change| Record::at(&change.path, change.after.as_ref()?)) {
        let route = route_of(&Conflict::of_number(
            record.path.clone(),
            record.entry.clone(),
        ));
        if let Some(route) = route.filter(|route| route.strategy == Strategy::Renumber) {
            families
                .entry(record.name.family())
                .or_default()
                .push((record, route));
        }
    }
    let upstream = &context.operation.party(branch.other()).commit;
    let (false, Some(base), Some(upstream)) = (families.is_empty(), context.base()?, upstream)
    else {
        return Ok(Vec::new());
    };
    let (base, upstream) = (context.repo.tree(base)?, context.repo.tree(upstream)?);
    let merged = context.merged()?;
    let is_added_twice = |path: &RepoPath| {
        position(files, path)
            .is_ok_and(|at| files[at].strategy == Strategy::Renumber && files[at].merge.is_none())
    };

    let mut moves = Vec::new();
    let all_series = families.into_iter().flat_map(|(family, added)| {
        let (old, taken) = (
            Record::all_in(&base, family),
            Record::all_in(&upstream, family),
        );
        Series { old, taken, added }.split_by_day()
    });
    for Series {
        old,
        taken,
        mut added,
    } in all_series
    {
        let old = numbers(&old);
        added.retain(|(record, _)| {
            let is_shared = taken
                .iter()
                .any(|other| (other.path, other.entry) == (record.path, record.entry));
            // What an earlier run or a person has dealt with is no longer as the branch left it.
            let is_untouched = merged.get(record.path) == Some(record.entry);
            !old.contains(&record.name.number)
                && !is_shared
                && (is_added_twice(record.path) || (is_untouched && !joins(record, &taken)))
        });
        let free = next_free(
            &numbers(&taken),
            &numbers(added.iter().map(|(record, _)| record)),
        );
        moves.extend(added.into_iter().filter_map(|(record, route)| {
            Some(Move::new(
                &record,
                *free.get(&record.name.number)?,
                &taken,
                route,
            ))
        }));
    }
    Ok(moves)
}

fn numbers<'a>(records: impl IntoIterator<Item = &'a Record<'a>>) -> BTreeSet<u64> {
    records
        .into_iter()
        .map(|record| record.name.number)
        .collect()
}

fn rivals<'a>(record: &Record, taken: &'a [Record]) -> impl Iterator<Item = &'a Record<'a>> {
    taken
        .iter()
        .filter(|other| other.name.number == record.name.number)
}

/// A file that joins a record that both sides have, such as a late `down`, is no new record.
fn joins(record: &Record, taken: &[Record]) -> bool {
    !record.name.title().is_empty()
        && rivals(record, taken).any(|rival| rival.name.subject() == record.name.subject())
}

impl<'p> Move<'p> {
    fn new(record: &Record, number: u64, taken: &[Record], route: Route<'p>) -> Self {
        let name = &record.name;
        let rival_titles = rivals(record, taken)
            .map(|rival| rival.name.title().to_owned())
            .filter(|title| title != name.title());
        Self {
            from: record.path.clone(),
            to: RepoPath::new(name.with_number(number)),
            entry: record.entry.clone(),
            renumbering: Renumbering {
                from: name.number,
                to: number,
                home: name
                    .series
                    .rsplit_once('/')
                    .unwrap_or_default()
                    .0
                    .to_owned(),
                label: name.label().to_owned(),
                digits: name.digits.to_owned(),
                title: name.title().to_owned(),
                rival_titles: rival_titles.collect(),
            },
            rival: rivals(record, taken).next().map(|rival| rival.path.clone()),
            route,
        }
    }
}
