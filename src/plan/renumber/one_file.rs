//! What the strategy `renumber` makes of one conflicted file by itself.
//!
//! Merging the texts would fuse two records into one, so that is done only if the two sides cannot
//! be two records.

use mergefix_engine::internal::records::{
    RecordName, adds_one_number_twice, is_one_record, one_extends_the_other, renumber_log,
};
use mergefix_engine::{Method, Sides};

use crate::plan::decide::{Decider, OrManual};
use crate::plan::file_plan::FilePlan;
use crate::plan::reason::{FileEffect, ManualReason};
use crate::policy::{Authority, Pick, Route};
use crate::repo::{Conflict, ConflictKind};

/// What the two sides of a conflicted file are.
enum RecordConflict {
    /// They are versions of one record.
    OneRecord,
    /// They are two records under one name. The branch's is moved later, with its other records.
    TwoRecords,
    /// They are much alike, but each has lines of its own, and the name has no title to go by.
    OneOrTwoRecords,
    /// Both sides added the file, under a name whose digits are not a counter.
    RecordsWithoutNumber,
    /// They are versions of a log or an index, whose entries may be numbered.
    Log,
}

fn classify(conflict: &Conflict, texts: Sides<&[u8]>) -> RecordConflict {
    let path = conflict.path.to_lossy();
    let is_added_twice = conflict.kind == ConflictKind::AddAdd;
    let has_digits = conflict.path.file_name().iter().any(u8::is_ascii_digit);
    match RecordName::parse(&path) {
        Some(_) if !is_added_twice => RecordConflict::OneRecord,
        Some(_) if !is_one_record(texts) => RecordConflict::TwoRecords,
        Some(name) if name.title().is_empty() && !one_extends_the_other(texts) => {
            RecordConflict::OneOrTwoRecords
        }
        Some(_) => RecordConflict::OneRecord,
        None if is_added_twice && has_digits => RecordConflict::RecordsWithoutNumber,
        None => RecordConflict::Log,
    }
}

impl Decider<'_> {
    pub fn renumber(&self, file: &mut FilePlan, route: &Route) -> OrManual<()> {
        let texts = self.plain_texts(&file.conflict)?;
        match classify(&file.conflict, texts) {
            RecordConflict::OneRecord => self.merge_by_rules(texts, file, route),
            RecordConflict::TwoRecords => Err(ManualReason::RecordNameTaken),
            RecordConflict::OneOrTwoRecords => {
                self.merge_texts(texts, file, route, Method::Lines)?;
                if file.decisions.is_empty() {
                    file.effect = FileEffect::SimilarRecords;
                }
                Ok(())
            }
            RecordConflict::RecordsWithoutNumber => Err(ManualReason::RecordWithoutNumber),
            RecordConflict::Log => self.merge_log(texts, file, route),
        }
    }

    /// Gives the branch's entries new numbers if they need them, and then merges the texts.
    fn merge_log(&self, texts: Sides<&[u8]>, file: &mut FilePlan, route: &Route) -> OrManual<()> {
        let branch = self.side(&file.conflict, Pick::Branch)?;
        let Some((texts, renumbered)) = renumber_log(&file.path().to_lossy(), texts, branch) else {
            // The built-in rule also matches files that are no records, such as a README beside them.
            if route.authority != Authority::BuiltIn {
                require_no_clash(&file.conflict, texts)?;
            }
            return self.merge_by_rules(texts, file, route);
        };
        file.renumbered = renumbered;
        self.merge_by_rules(texts.as_slices(), file, route)?;
        file.effect = FileEffect::RenumbersEntries;
        Ok(())
    }

    fn merge_by_rules(
        &self,
        texts: Sides<&[u8]>,
        file: &mut FilePlan,
        route: &Route,
    ) -> OrManual<()> {
        let settings = self.rule_settings(file.path());
        self.merge_texts(texts, file, route, Method::Auto(&settings))
    }
}

/// Fails if the sides added rival records, in a form that cannot be renumbered.
fn require_no_clash(conflict: &Conflict, texts: Sides<&[u8]>) -> OrManual<()> {
    if conflict.kind == ConflictKind::AddAdd {
        return Err(ManualReason::RecordWithoutNumber);
    }
    let by_lines = mergefix_engine::merge(texts, &conflict.path.to_lossy(), Method::Lines);
    if by_lines
        .hunks()
        .any(|hunk| adds_one_number_twice(hunk.text.as_slices()))
    {
        return Err(ManualReason::EntryNumberTaken);
    }
    Ok(())
}
