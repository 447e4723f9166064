//! Says what each side did in a hunk, for a reader who has not seen its lines: "main set `timeout`
//! to `60`, feature to `90`", or "feature edited `retry`, which main deleted".

use std::ops::Range;

use bstr::ByteSlice;
use mergefix_engine::internal::changed_lines;
use mergefix_engine::internal::words::changed_words;
use mergefix_engine::{Hunk, Side, Sides};

use crate::plan::signs;
use crate::repo::SideNames;
use crate::words::{count, quoted};

/// Changed words are quoted only up to this length, so that both sides' fit on a line.
const LONGEST_QUOTE: usize = 32;

pub fn of_both_sides(hunk: &Hunk, names: &SideNames) -> String {
    let texts = hunk.trimmed().middle;
    let sentence = edit_against_deletion(texts, names)
        .or_else(|| same_words(texts, names))
        .unwrap_or_else(|| each_side(texts, names));
    // A long name, such as the title of a document, would push the reason off the line.
    match hunk
        .within
        .as_ref()
        .and_then(|name| short_quote(name.as_bytes()))
    {
        Some(place) if !sentence.contains(&place) => format!("in {place}, {sentence}"),
        _ => sentence,
    }
}

fn edit_against_deletion(texts: Sides<&[u8]>, names: &SideNames) -> Option<String> {
    let is_blank = |text: &[u8]| text.trim().is_empty();
    let deleter = Side::BOTH
        .into_iter()
        .find(|&side| is_blank(texts.side(side)))?;
    let edited = *texts.side(deleter.other());
    if is_blank(texts.base) || is_blank(edited) {
        return None;
    }
    let first_edit = changed_lines(texts.base, edited).into_iter().next()?;
    let (deleter, editor) = names.pair(deleter);
    let lines: Vec<&[u8]> = texts.base.lines().map(|line| line.trim()).collect();
    if first_edit.before.is_empty() && [0, lines.len()].contains(&first_edit.before.start) {
        let added = edited.lines_with_terminator().skip(first_edit.after.start);
        let added: Vec<&[u8]> = added.take(first_edit.after.len()).collect();
        let (added, deleted) = (subject(&added.concat()), subject(texts.base));
        return Some(format!(
            "{editor} added {added} next to {deleted}, which {deleter} deleted"
        ));
    }
    let up_to_edit = &lines[..lines.len().min(first_edit.before.start + 1)];
    let edited = match up_to_edit
        .iter()
        .rev()
        .find_map(|line| signs::signature_name(line))
    {
        Some(name) => quoted(name),
        None if up_to_edit.last().is_some_and(|line| signs::is_import(line)) => "an import".into(),
        None if lines.len() == 1 => subject(texts.base),
        None => format!("a block of {}", count(lines.len(), "line")),
    };
    Some(format!("{editor} edited {edited}, which {deleter} deleted"))
}

/// For two short changes to the same words.
fn same_words(texts: Sides<&[u8]>, names: &SideNames) -> Option<String> {
    let [ours, theirs] = Side::BOTH.map(|side| ShortEdit::find(texts.base, texts.side(side)));
    let (ours, theirs) = (ours?, theirs?);
    if ours.old.end <= theirs.old.start || theirs.old.end <= ours.old.start {
        return None;
    }
    let old = ours.old.start.min(theirs.old.start)..ours.old.end.max(theirs.old.end);
    // Each side has the base's text before and after these words.
    let new_words = |side| {
        let text: &[u8] = texts.side(side);
        short_quote(&text[old.start..text.len() - (texts.base.len() - old.end)])
    };
    let (our_words, their_words) = (new_words(Side::Ours)?, new_words(Side::Theirs)?);
    let (us, them) = names.pair(Side::Ours);
    let start = match name_being_set(&texts.base[..old.start]) {
        Some(name) => format!("{us} set {}", quoted(name)),
        None => format!("{us} changed {}", short_quote(&texts.base[old.clone()])?),
    };
    Some(format!("{start} to {our_words}, {them} to {their_words}"))
}

/// The name in `name = ` or `"name": "`, if `before` ends like that.
fn name_being_set(before: &[u8]) -> Option<&str> {
    let line = before.rsplit_str("\n").next()?.to_str().ok()?;
    let assignment = line.trim_end_matches([' ', '"', '\'', '^', '~']);
    let target = assignment
        .strip_suffix(['=', ':'])?
        .trim_end_matches([' ', '"', '\'']);
    let is_in_name = |character: char| character.is_alphanumeric() || "_-./@".contains(character);
    let name = target.rsplit(|character| !is_in_name(character)).next()?;
    (!name.is_empty()).then_some(name)
}

fn each_side(texts: Sides<&[u8]>, names: &SideNames) -> String {
    let [ours, theirs] = Side::BOTH.map(|side| what_was_done(texts.base, texts.side(side)));
    let (us, them) = names.pair(Side::Ours);
    let place = if texts.base.is_empty() {
        " at the same place"
    } else {
        ""
    };
    if ours == theirs && texts.base.is_empty() {
        format!("{us} and {them} each {ours}{place}")
    } else if ours == theirs {
        format!("{us} and {them} each {ours}, in different ways")
    } else {
        format!("{us} {ours}, and {them} {theirs}{place}")
    }
}

fn what_was_done(base: &[u8], text: &[u8]) -> String {
    if base == text {
        return "changed nothing here".to_owned();
    }
    let is_visible = |byte: &&u8| !byte.is_ascii_whitespace();
    if base
        .iter()
        .filter(is_visible)
        .eq(text.iter().filter(is_visible))
    {
        return "changed only white space".to_owned();
    }
    let [old_lines, new_lines] =
        [base, text].map(|text| text.lines_with_terminator().collect::<Vec<_>>());
    let (mut removed, mut added) = (Vec::new(), Vec::new());
    for change in changed_lines(base, text) {
        removed.extend(old_lines[change.before].concat());
        added.extend(new_lines[change.after].concat());
    }
    let [removed_count, added_count] = [&removed, &added].map(|text| filled_lines(text).count());
    match (removed_count, added_count) {
        (0, _) => format!("added {}", subject(&added)),
        (_, 0) => format!("deleted {}", subject(&removed)),
        _ => match ShortEdit::find(base, text).and_then(|edit| edit.describe(base, text)) {
            Some(description) => description,
            None if removed_count == added_count => {
                format!("changed {}", count(added_count, "line"))
            }
            None => format!(
                "replaced {} with {added_count}",
                count(removed_count, "line")
            ),
        },
    }
}

/// What some added or deleted lines are called: by their first declaration, by their text if there
/// is only one, or else by their number.
fn subject(text: &[u8]) -> String {
    let lines: Vec<&[u8]> = filled_lines(text).collect();
    let mut declared = lines.iter().filter_map(|line| signs::signature_name(line));
    let first_code = lines
        .iter()
        .find(|line| !signs::is_comment(line) && !line.starts_with(b"@"));
    match (
        &lines[..],
        first_code.and_then(|line| signs::signature_name(line)),
    ) {
        (_, Some(name)) if declared.nth(1).is_none() => quoted(name),
        ([line], _) if signs::is_import(line) => "an import".to_owned(),
        ([line], _) => short_quote(line).unwrap_or_else(|| "a line".to_owned()),
        _ => count(lines.len(), "line"),
    }
}

fn filled_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.lines()
        .map(|line| line.trim())
        .filter(|line| !line.is_empty())
}

/// `None` unless `text` is a few words on one line.
fn short_quote(text: &[u8]) -> Option<String> {
    let text = text.trim().to_str_lossy();
    let is_short = (1..=LONGEST_QUOTE).contains(&text.chars().count()) && !text.contains('\n');
    is_short.then(|| quoted(&text))
}

/// All of one side's change, as the bytes of the base that it replaced and those that it put there.
struct ShortEdit {
    old: Range<usize>,
    new: Range<usize>,
}

impl ShortEdit {
    fn find(base: &[u8], text: &[u8]) -> Option<Self> {
        let changes = changed_words(base, text);
        let (first, last) = (changes.first()?, changes.last()?);
        let mut edit = Self {
            old: first.before.start..last.before.end,
            new: first.after.start..last.after.end,
        };
        // A part of a version or of a dotted name means little by itself.
        if !edit.old.is_empty() && !edit.new.is_empty() {
            let is_joined = |byte: &&u8| byte.is_ascii_alphanumeric() || b"._-".contains(byte);
            let before = base[..edit.old.start]
                .iter()
                .rev()
                .take_while(is_joined)
                .count();
            let after = base[edit.old.end..].iter().take_while(is_joined).count();
            edit.old = edit.old.start - before..edit.old.end + after;
            edit.new = edit.new.start - before..edit.new.end + after;
        }
        Some(edit)
    }

    fn describe(&self, base: &[u8], text: &[u8]) -> Option<String> {
        let (old, new) = (&base[self.old.clone()], &text[self.new.clone()]);
        let without_commas =
            |words: &[u8]| short_quote(words.trim_with(|mark| ", ".contains(mark)));
        Some(match (old.trim(), new.trim()) {
            ([], _) => format!("added {}", without_commas(new)?),
            (_, []) => format!("removed {}", without_commas(old)?),
            _ => format!("changed {} to {}", short_quote(old)?, short_quote(new)?),
        })
    }
}

#[cfg(test)]
mod tests {
    use mergefix_engine::{Method, merge};

    use super::*;

    fn said(base: &str, ours: &str, theirs: &str) -> String {
        let merged = merge(
            Sides::new(base, ours, theirs).map(str::as_bytes),
            "",
            Method::Lines,
        );
        of_both_sides(
            merged.hunks().next().unwrap(),
            &SideNames::new("main", "topic"),
        )
    }

    #[test]
    fn it_says_what_each_side_did() {
        let function = "def retry():\n    wait(1)\n";
        for ([base, ours, theirs], expected) in [
            (
                ["t = 30\n", "t = 60\n", "t = 90\n"],
                "main set `t` to `60`, topic to `90`",
            ),
            (
                ["f(1.2.0)\n", "f(1.3.0)\n", "f(1.2.5)\n"],
                "main changed `1.2.0` to `1.3.0`, topic to `1.2.5`",
            ),
            (
                [function, "", "def retry():\n    wait(2)\n"],
                "topic edited `retry`, which main deleted",
            ),
            (
                ["import a\n", "import b\n", ""],
                "main edited an import, which topic deleted",
            ),
            (
                ["", function, "a\nb\n"],
                "main added `retry`, and topic added 2 lines at the same place",
            ),
            (
                ["f(a, b)\n", "f(a)\n", "g(a, b)\n"],
                "main removed `b`, and topic changed `f` to `g`",
            ),
            (
                ["a\n", "b\nc\n", "d\ne\n"],
                "main and topic each replaced 1 line with 2, in different ways",
            ),
        ] {
            assert_eq!(said(base, ours, theirs), expected);
        }
    }
}
