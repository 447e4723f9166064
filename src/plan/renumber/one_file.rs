//! What `renumber` makes of one conflicted file. A text merge would fuse two records into one, so
//! it is used only where the file cannot be two records.

use mergefix_engine::internal::records::{
    RecordName, adds_one_number_twice, is_one_record, one_extends_the_other, renumber_log,
};
use mergefix_engine::{Method, Sides};

use crate::plan::FilePlan;
use crate::plan::decide::{Attempt, Decider};
use crate::policy::{Authority, Pick, Route};
use crate::repo::{Conflict, ConflictKind};
use crate::words::some_of;

/// What the two sides of a conflicted file are.
enum Versions {
    /// Versions of one record.
    OneRecord,
    /// Two records under one name. The branch's is moved later, with its other records.
    TwoRecords,
    /// Much alike, but each has lines of its own, and the name has no title to go by.
    OneOrTwoRecords,
    /// Added on both sides, under a name whose digits are no counter.
    RecordsWithoutNumber,
    /// A log or an index, whose entries may be numbered.
    Log,
}

fn classify(conflict: &Conflict, texts: Sides<&[u8]>) -> Versions {
    let path = conflict.path.to_lossy();
    let is_added_twice = conflict.kind == ConflictKind::AddAdd;
    let has_digits = conflict.path.file_name().iter().any(u8::is_ascii_digit);
    match RecordName::parse(&path) {
        Some(_) if !is_added_twice => Versions::OneRecord,
        Some(_) if !is_one_record(texts) => Versions::TwoRecords,
        Some(name) if name.title().is_empty() && !one_extends_the_other(texts) => {
            Versions::OneOrTwoRecords
        }
        Some(_) => Versions::OneRecord,
        None if is_added_twice && has_digits => Versions::RecordsWithoutNumber,
        None => Versions::Log,
    }
}

const NO_NUMBER: &str =
    "both sides added this file, and its name has no number to change; rename the branch's";

impl Decider<'_> {
    pub(in crate::plan) fn renumber(&self, file: &mut FilePlan, route: &Route) -> Attempt {
        let texts = self.plain_texts(&file.conflict)?;
        match classify(&file.conflict, texts) {
            Versions::OneRecord => self.merge_by_engine(texts, file, route),
            Versions::TwoRecords => Err(
                "both sides added a record with this name; give the branch's the next free number"
                    .to_owned(),
            ),
            Versions::OneOrTwoRecords => {
                self.merge_these(texts, file, route, Method::Lines)?;
                if file.decisions.is_empty() {
                    file.effect = "both sides added a record with this name, and they are much \
                        alike; if they are two records, give the branch's the next free number"
                        .to_owned();
                }
                Ok(())
            }
            Versions::RecordsWithoutNumber => Err(NO_NUMBER.to_owned()),
            Versions::Log => self.renumber_entries(texts, file, route),
        }
    }

    fn renumber_entries(&self, texts: Sides<&[u8]>, file: &mut FilePlan, route: &Route) -> Attempt {
        let conflict = &file.conflict;
        let branch = self.side(conflict, Pick::Branch)?;
        let Some((texts, renumbered)) = renumber_log(&conflict.path.to_lossy(), texts, branch)
        else {
            // The built-in rule also covers the README beside the records, which is none.
            if route.authority != Authority::BuiltIn {
                require_no_clash(conflict, texts)?;
            }
            return self.merge_by_engine(texts, file, route);
        };
        let moves = some_of(
            renumbered
                .iter()
                .map(|moved| format!("{} → {}", moved.from, moved.to)),
        );
        file.renumbered = renumbered;
        self.merge_by_engine(texts.as_slices(), file, route)?;
        file.effect = format!("renumbers the branch's entries ({moves}); {}", file.effect);
        Ok(())
    }

    fn merge_by_engine(&self, texts: Sides<&[u8]>, file: &mut FilePlan, route: &Route) -> Attempt {
        let settings = self.rule_settings(file.path());
        self.merge_these(texts, file, route, Method::Auto(&settings))
    }
}

/// Fails if the sides added rival records, in a form in which no number could be found.
fn require_no_clash(conflict: &Conflict, texts: Sides<&[u8]>) -> Attempt {
    if conflict.kind == ConflictKind::AddAdd {
        return Err(NO_NUMBER.to_owned());
    }
    let by_lines = mergefix_engine::merge(texts, &conflict.path.to_lossy(), Method::Lines);
    let mut hunks = by_lines.hunks();
    if hunks.any(|hunk| adds_one_number_twice(hunk.text.as_slices())) {
        return Err(
            "both sides added an entry with the same number, in a form that cannot be \
            renumbered; give the branch's the next free number"
                .to_owned(),
        );
    }
    Ok(())
}
