//! Tells when the change of a picked commit builds on a line that the target never had.

use std::ops::Range;

use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};

use crate::diff::changed_lines;
use crate::diff3::Span;
use crate::reason::{Excerpt, MissingLine, MissingLineUse};
use crate::rules::MergeInput;
use crate::syntax::{Family, has_words, numbers, words};
use crate::trees::heads::{is_comment, is_compound};

/// A shorter word, such as `i` or `fd`, is a local name that any code may declare again.
const MIN_NAME_BYTES: usize = 3;
/// The numbers 0 and 1 are in most code for other reasons than to count.
const MIN_SERIAL_NUMBER: u64 = 2;

/// Looks at what the picked commit changes in a hunk.
pub struct PickedChanges<'a> {
    file: &'a MergeInput<'a>,
    /// The names that only missing lines have, each with the first such line.
    missing_names: HashMap<&'a [u8], usize>,
}

/// The lines that the pick changes in one hunk.
struct PickedLines<'a> {
    /// Their numbers in the base.
    removed: Vec<usize>,
    /// Their text, without the lines that are comments.
    added: Vec<&'a [u8]>,
}

impl<'a> PickedChanges<'a> {
    pub fn new(file: &'a MergeInput<'a>) -> Self {
        let mut missing_names = HashMap::default();
        // Prose declares nothing, so its new words need no earlier line.
        if file.language.family != Family::Prose {
            let base = &file.texts.base;
            let in_target: HashSet<&[u8]> = words(file.texts.ours.bytes).collect();
            for line in file.missing_lines.among(0..base.line_count()) {
                for name in names(file, base.line(line)).filter(|name| !in_target.contains(name)) {
                    missing_names.entry(name).or_insert(line);
                }
            }
        }
        Self {
            file,
            missing_names,
        }
    }

    /// A missing line without which the pick's new lines in `span` may be wrong.
    pub fn needed_by_new_lines(&self, span: &Span) -> Option<MissingLine> {
        let changed = self.changed_lines(span);
        self.line_with_used_name(&changed)
            .or_else(|| self.line_counted_from(span, &changed))
    }

    /// A missing line that keeps the pick's change in `span` from being made at all.
    pub fn in_the_way(&self, span: &Span) -> Option<MissingLine> {
        self.edited_line(&self.changed_lines(span))
            .or_else(|| self.within_missing(span))
    }

    /// A missing line of `span`, if the target lacks those lines mostly because it never had them.
    fn within_missing(&self, span: &Span) -> Option<MissingLine> {
        let texts = self.file.texts;
        let kept: HashSet<&[u8]> = texts.slices(span).ours.lines_with_terminator().collect();
        let lacking = span.base.clone().map(|line| texts.base.line(line));
        let lacking = lacking.filter(|line| !kept.contains(line) && has_words(line));
        let missing: Vec<usize> = self.missing_among(span.base.clone()).collect();
        if 2 * missing.len() < lacking.count() {
            return None;
        }
        Some(self.reason(self.longest(missing)?, MissingLineUse::ChangesLinesAround))
    }

    fn changed_lines(&self, span: &Span) -> PickedLines<'a> {
        let texts = self.file.texts;
        let hunk = texts.slices(span);
        let mut changed = PickedLines {
            removed: Vec::new(),
            added: Vec::new(),
        };
        for change in changed_lines(hunk.base, hunk.theirs) {
            changed
                .removed
                .extend(change.before.map(|line| span.base.start + line));
            changed.added.extend(
                change
                    .after
                    .map(|line| texts.theirs.line(span.theirs.start + line)),
            );
        }
        changed
            .added
            .retain(|line| !is_comment(self.file.language, line));
        changed
    }

    /// Deleting a missing line needs nothing, since it is not there. Nor does indenting it.
    fn edited_line(&self, changed: &PickedLines) -> Option<MissingLine> {
        if changed.added.is_empty() {
            return None;
        }
        let removed = changed
            .removed
            .iter()
            .flat_map(|&line| self.missing_among(line..line + 1));
        let edited = removed.filter(|&line| {
            let text = self.file.texts.base.line(line).trim_ascii();
            !changed.added.iter().any(|added| added.trim_ascii() == text)
        });
        Some(self.reason(self.longest(edited)?, MissingLineUse::Edits))
    }

    fn line_with_used_name(&self, changed: &PickedLines) -> Option<MissingLine> {
        let removed = changed
            .removed
            .iter()
            .map(|&line| self.file.texts.base.line(line));
        let had_before: HashSet<&[u8]> = removed.flat_map(words).collect();
        let used = changed.added.iter().flat_map(|line| names(self.file, line));
        used.filter(|name| !had_before.contains(name))
            .find_map(|name| {
                let line = *self.missing_names.get(name)?;
                Some(self.reason(line, MissingLineUse::UsesName(Excerpt::of(name))))
            })
    }

    /// A new flag or field takes the number after the last one, which is another in the target.
    fn line_counted_from(&self, span: &Span, changed: &PickedLines) -> Option<MissingLine> {
        let numbered = self.missing_among(span.base.clone()).flat_map(|line| {
            numbers(self.file.texts.base.line(line)).map(move |number| (number, line))
        });
        let (highest, line) = numbered.max()?;
        let added: Vec<u64> = changed
            .added
            .iter()
            .flat_map(|line| numbers(line))
            .collect();
        let counts_on = highest >= MIN_SERIAL_NUMBER
            && added.contains(&highest.checked_add(1)?)
            && !added.contains(&highest);
        counts_on.then(|| self.reason(line, MissingLineUse::CountsOn))
    }

    fn missing_among(&self, lines: Range<usize>) -> impl Iterator<Item = usize> {
        self.file.missing_lines.among(lines)
    }

    /// The longest line is the likeliest to tell the reader, and history, which change is meant.
    fn longest(&self, lines: impl IntoIterator<Item = usize>) -> Option<usize> {
        let length = |&line: &usize| self.file.texts.base.line(line).trim_ascii().len();
        lines.into_iter().max_by_key(length)
    }

    fn reason(&self, line: usize, used_as: MissingLineUse) -> MissingLine {
        MissingLine {
            text: self.file.texts.base.line(line).trim_ascii().to_vec(),
            used_as,
        }
    }
}

/// The words of a line that may be names. Those in a comment line or between double quotes are not.
/// A file of an unknown kind may have sentences anywhere, so a plain word does not count there.
fn names<'t>(file: &MergeInput, line: &'t [u8]) -> impl Iterator<Item = &'t [u8]> + use<'t> {
    let code = if is_comment(file.language, line) {
        &[]
    } else {
        line
    };
    let may_have_sentences = file.language.family == Family::Unknown;
    let outside_quotes = code.split(|&byte| byte == b'"').step_by(2);
    outside_quotes
        .flat_map(words)
        .filter(|word| word.len() >= MIN_NAME_BYTES && !word[0].is_ascii_digit())
        .filter(move |word| !may_have_sentences || is_compound(word))
}
