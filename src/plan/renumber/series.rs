//! Groups numbered files into series, within which each number may be used only once.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;
use mergefix_engine::internal::records::RecordName;

use crate::path::RepoPath;
use crate::plan::evidence::context::FileListing;
use crate::policy::Route;
use crate::repo::TreeEntry;

/// A file with a number in its name.
#[derive(Clone)]
pub struct NumberedFile<'a> {
    pub path: &'a RepoPath,
    pub entry: &'a TreeEntry,
    pub name: RecordName<'a>,
}

impl<'a> NumberedFile<'a> {
    /// Returns `None` if the name has no number.
    pub fn new(path: &'a RepoPath, entry: &'a TreeEntry) -> Option<Self> {
        let name = RecordName::parse(path.as_bytes().to_str().ok()?)?;
        Some(Self { path, entry, name })
    }
}

/// A record that the branch added, and that the policy allows to be renumbered.
pub struct AddedRecord<'a> {
    pub file: NumberedFile<'a>,
    pub route: Route<'a>,
}

/// Records that are counted together.
pub struct Series<'a> {
    pub in_base: Vec<NumberedFile<'a>>,
    pub in_upstream: Vec<NumberedFile<'a>>,
    pub added: Vec<AddedRecord<'a>>,
}

/// Every series to which one of the `added` records belongs.
pub fn group<'a>(
    added: Vec<AddedRecord<'a>>,
    base: &'a FileListing,
    upstream: &'a FileListing,
) -> Vec<Series<'a>> {
    let mut families = BTreeMap::<_, Vec<AddedRecord>>::new();
    for record in added {
        families
            .entry(record.file.name.family())
            .or_default()
            .push(record);
    }
    let mut all = Vec::new();
    for (family, added) in families {
        let series = Series {
            in_base: of_family(base, family),
            in_upstream: of_family(upstream, family),
            added,
        };
        if counts_across_days(&series.in_upstream) {
            all.push(series);
        } else {
            all.extend(split_by_day(series));
        }
    }
    all
}

/// The files whose names have the same form. `family` is from [`RecordName::family`].
fn of_family<'a>(files: &'a FileListing, family: (&str, &str)) -> Vec<NumberedFile<'a>> {
    let (path_start, _) = family;
    files
        .iter()
        // This test is only much faster than parsing every path in the repository.
        .filter(|(path, _)| path.as_bytes().starts_with_str(path_start))
        .filter_map(|(path, entry)| NumberedFile::new(path, entry))
        .filter(|file| file.name.family() == family)
        .collect()
}

/// Whether records with a date go on counting from one day to the next. They do if no number occurs
/// on two days, and some day starts above 1.
fn counts_across_days(files: &[NumberedFile]) -> bool {
    let mut day_of_number = BTreeMap::new();
    let mut lowest_of_day = BTreeMap::new();
    for file in files {
        let day = file.name.series;
        let number = file.name.number;
        if day_of_number
            .insert(number, day)
            .is_some_and(|other| other != day)
        {
            return false;
        }
        let lowest = lowest_of_day.entry(day).or_insert(number);
        *lowest = number.min(*lowest);
    }
    lowest_of_day.values().any(|&lowest| lowest > 1)
}

/// One series for each day. Records without a date all count as being of one day.
fn split_by_day(whole: Series) -> Vec<Series> {
    let mut days = BTreeMap::new();
    for record in whole.added {
        let day = record.file.name.series;
        let series = days.entry(day).or_insert_with(|| Series {
            in_base: of_day(&whole.in_base, day),
            in_upstream: of_day(&whole.in_upstream, day),
            added: Vec::new(),
        });
        series.added.push(record);
    }
    days.into_values().collect()
}

fn of_day<'a>(files: &[NumberedFile<'a>], day: &str) -> Vec<NumberedFile<'a>> {
    files
        .iter()
        .filter(|file| file.name.series == day)
        .cloned()
        .collect()
}

pub fn numbers<'a>(files: impl IntoIterator<Item = &'a NumberedFile<'a>>) -> BTreeSet<u64> {
    files.into_iter().map(|file| file.name.number).collect()
}
