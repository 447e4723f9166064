//! Finds new lines that lack an edit which the other side made to every line like them.
//!
//! For example, one side changes each import of `shop/cart` to `shop/v2/cart`, or each `pub fn` to
//! `pub(crate) fn`. The other side's new import or function is still written in the old way.

use foldhash::{HashMap, HashSet};

use super::merged_file::{MergedFile, SegmentDoubt};
use crate::Side;
use crate::diff::changes;
use crate::pairing::line_edits;
use crate::reason::{Doubt, Excerpt};
use crate::syntax::is_word_byte;
use crate::text::lines;

/// An edit that was made this often was made on purpose wherever it fits.
const MIN_REPEATS: usize = 2;

/// Three words or marks in a row. Two would often be mere punctuation.
type PieceRun<'a> = [&'a [u8]; 3];

/// A way of writing that an edit did away with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum OldForm<'a> {
    /// The edit changed or split this run.
    Run(PieceRun<'a>),
    /// The edit put `inserted` after `run`, so the old form is the run without it.
    Lacks {
        run: PieceRun<'a>,
        inserted: &'a [u8],
    },
}

impl<'a> OldForm<'a> {
    fn run(self) -> PieceRun<'a> {
        match self {
            Self::Run(run) | Self::Lacks { run, .. } => run,
        }
    }

    fn is_in(self, line: &[&[u8]]) -> bool {
        match self {
            Self::Run(run) => line.array_windows().any(|own| *own == run),
            Self::Lacks { run, inserted } => line
                .array_windows()
                .any(|[own @ .., next]: &[_; 4]| *own == run && *next != inserted),
        }
    }
}

pub fn new_lines_in_old_form(file: &MergedFile) -> Vec<SegmentDoubt> {
    let mut doubts = Vec::new();
    for adder in Side::BOTH {
        let mut new_lines = Vec::new();
        for hunk in file.resolved_hunks() {
            let added = file
                .edits_by(adder, hunk)
                .filter(|edit| edit.only_adds_code());
            new_lines.extend(
                added
                    .flat_map(|edit| lines(edit.new))
                    .map(|line| (hunk, line, pieces(line))),
            );
        }
        let runs: HashSet<PieceRun> = new_lines
            .iter()
            .flat_map(|(.., pieces)| pieces.array_windows().copied())
            .collect();
        let gone = forms_edited_away(file, adder.other(), &runs);
        for (hunk, line, _) in new_lines
            .iter()
            .filter(|(.., pieces)| gone.iter().any(|form| form.is_in(pieces)))
        {
            doubts.extend(hunk.doubted(Doubt::LacksRepeatedEdit {
                adder,
                line: Excerpt::of(line),
            }));
        }
    }
    doubts
}

/// The forms with one of `runs` that `editor` changed on several lines, and has given up.
fn forms_edited_away<'a>(
    file: &MergedFile<'a>,
    editor: Side,
    runs: &HashSet<PieceRun<'a>>,
) -> Vec<OldForm<'a>> {
    let has_a_run = |line: &&[u8]| pieces(line).array_windows().any(|run| runs.contains(run));
    let mut repeats: HashMap<OldForm, usize> = HashMap::default();
    for part in file.parts.iter().filter(|_| !runs.is_empty()) {
        let text = file.versions(part).map(lines);
        let (old, new) = (&text.base, text.side(editor));
        if old == new || !old.iter().any(has_a_run) {
            continue;
        }
        for edit in line_edits(old, new) {
            if let ([old], [new]) = (&old[edit.before], &new[edit.after]) {
                for form in old_forms(old, new)
                    .into_iter()
                    .filter(|form| runs.contains(&form.run()))
                {
                    *repeats.entry(form).or_default() += 1;
                }
            }
        }
    }
    repeats.retain(|_, count| *count >= MIN_REPEATS);

    // An old form is gone if no line has it. An insertion need only be in most of the lines that it
    // could be in, as `crate::` is after `use`.
    for line in file.inputs.side(editor).text.lines() {
        if repeats.is_empty() {
            break;
        }
        let line = pieces(line);
        repeats.retain(|form, count| match form {
            _ if !form.is_in(&line) => true,
            OldForm::Run(_) => false,
            OldForm::Lacks { .. } => {
                *count -= 1;
                *count >= MIN_REPEATS
            }
        });
    }
    repeats.into_keys().collect()
}

/// The forms that the edit of one line did away with.
fn old_forms<'a>(old: &'a [u8], new: &'a [u8]) -> HashSet<OldForm<'a>> {
    let (old, new) = (pieces(old), pieces(new));
    let has_word = |run: &[&[u8]]| {
        run.iter()
            .any(|piece| piece.iter().any(u8::is_ascii_alphabetic))
    };
    let mut found = HashSet::default();
    for change in changes(&old, &new) {
        // A formatter changes only marks, and will do the same to the new lines.
        if !has_word(&old[change.before.clone()]) && !has_word(&new[change.after.clone()]) {
            continue;
        }
        let around = change.before.start.saturating_sub(2)..(change.before.end + 2).min(old.len());
        let broken = old[around]
            .array_windows()
            .filter(|run: &&PieceRun| has_word(*run));
        found.extend(broken.map(|run| OldForm::Run(*run)));

        if let Some(run) = old[..change.before.start]
            .last_chunk()
            .filter(|run: &&PieceRun| has_word(*run))
            && change.before.is_empty()
        {
            found.insert(OldForm::Lacks {
                run: *run,
                inserted: new[change.after.start],
            });
        }
    }
    found
}

/// The words and marks of a line, with empty pieces that stand for its ends. There are two at its
/// start, so that its first word makes a run by itself.
fn pieces(line: &[u8]) -> Vec<&[u8]> {
    let runs = line.chunk_by(|&a, &b| is_word_byte(a) && is_word_byte(b));
    let end = std::iter::once(&line[..0]);
    end.clone()
        .chain(end.clone())
        .chain(runs.filter(|run| !run.trim_ascii().is_empty()))
        .chain(end)
        .collect()
}
