//! What the two sides did to the whole file. It is worked out once, however many deletions it has.

use std::ops::Range;
use std::sync::OnceLock;

use foldhash::HashSet;

use crate::Side;
use crate::diff::{Change, changed_lines};
use crate::rules::MergeInput;
use crate::syntax::words;
use crate::trees::{ChangedFile, NewLines};

/// The changes to a file, for one side as the deleter and the other as the editor.
pub struct FileChanges {
    /// From the base to the deleter's version, in order.
    by_deleter: Vec<Change>,
    /// The lines that the deleter added to this file.
    pub added_by_deleter: NewLines,
    /// Every word of the deleter's version.
    pub kept_words: HashSet<Vec<u8>>,
    /// The editor's changes to lines that the deleter did not simply delete.
    pub surviving_edits: Vec<Change>,
    /// Every word that those changes put in.
    pub surviving_words: HashSet<Vec<u8>>,
}

/// Holds the [`FileChanges`] for each side as the deleter, once they are asked for.
#[derive(Default)]
pub struct FileChangesCache([OnceLock<FileChanges>; 2]);

impl FileChangesCache {
    pub(super) fn get(&self, file: &MergeInput, deleter: Side) -> &FileChanges {
        self.0[deleter as usize].get_or_init(|| FileChanges::new(file, deleter))
    }
}

impl FileChanges {
    fn new(file: &MergeInput, deleter: Side) -> Self {
        let texts = file.texts;
        let edited = texts.side(deleter.other());
        let by_deleter = changed_lines(texts.base.bytes, texts.side(deleter).bytes);
        let mut surviving_edits = changed_lines(texts.base.bytes, edited.bytes);
        surviving_edits.retain(|edit| !is_deleted(&edit.before, &by_deleter));
        let surviving_words = surviving_edits
            .iter()
            .flat_map(|edit| words(edited.slice(edit.after.clone())));
        let this_file = ChangedFile {
            path: file.path.to_owned(),
            texts: texts.as_ref().map(|text| Some(text.bytes)),
        };
        Self {
            added_by_deleter: NewLines::of(&[this_file], deleter),
            kept_words: words(texts.side(deleter).bytes)
                .map(<[u8]>::to_vec)
                .collect(),
            surviving_words: surviving_words.map(<[u8]>::to_vec).collect(),
            surviving_edits,
            by_deleter,
        }
    }

    /// The deleter's changes that overlap or touch these lines of the base.
    pub fn by_deleter_at(&self, lines: &Range<usize>) -> &[Change] {
        touching(&self.by_deleter, lines)
    }

    /// How many of the base's lines the deleter deleted or changed.
    pub fn lines_not_kept(&self) -> usize {
        self.by_deleter
            .iter()
            .map(|change| change.before.len())
            .sum()
    }
}

fn touching<'c>(changes: &'c [Change], lines: &Range<usize>) -> &'c [Change] {
    let start = changes.partition_point(|change| change.before.end < lines.start);
    let end = changes.partition_point(|change| change.before.start <= lines.end);
    changes.get(start..end).unwrap_or_default()
}

/// Whether `lines` of the base are inside a change that has fewer lines than it replaced.
fn is_deleted(lines: &Range<usize>, by_deleter: &[Change]) -> bool {
    touching(by_deleter, lines).iter().any(|change| {
        let is_inside = change.before.start <= lines.start && lines.end <= change.before.end;
        is_inside && change.after.len() < change.before.len()
    })
}
