//! Finds lines that the other side's change keeps from running when their author meant them to.
//!
//! For example, one side turns `save(user)` into `return save(user)`, and the other side adds
//! `log(user)` below it. Or one side reverses a condition, and the other edits the code under it.

use super::edit::{TokenChange, code_tokens};
use super::merged_file::{MergedFile, Part};
use crate::reason::{Doubt, Excerpt};
use crate::text::{indentation, is_blank, lines};

/// How the statements start after which the rest of a block does not run, in any language.
const EXITS: &[&str] = &[
    "return",
    "throw",
    "raise",
    "break",
    "continue",
    "goto",
    "exit",
    "exec ",
    "die",
    "abort",
    "panic",
    "unreachable!",
    "bail!",
    "os.Exit",
    "sys.exit",
    "process.exit",
    "System.exit",
    "log.Fatal",
];

/// With one of these words after it, an exit is only taken sometimes: `return if done`.
const CONDITIONS: [&[u8]; 2] = [b"if", b"unless"];

/// How the lines start that go on with the statement above, or that are reached in another way.
const NOT_THE_NEXT_STATEMENT: &[&str] = &[
    ")", "]", "}", ".", "#", "case", "default", "else", "elsif", "end", "when", "rescue",
    "function",
];

pub fn line_below_exit<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    if !file.language.family.may_be_code() {
        return None;
    }
    let text = file.text();
    for edit in file
        .edits(hunk)
        .iter()
        .filter(|edit| !edit.changes.is_empty())
    {
        let other = edit.side.other();
        let had_exit = lines(edit.old).into_iter().any(|line| is_exit(file, line));
        let exits = edit
            .lines
            .clone()
            .filter(|&line| !had_exit && is_exit(file, text.line(line)));
        for exit in exits {
            let is_unreachable = |line: usize| {
                file.edits_by(other, hunk)
                    .any(|added| added.only_adds() && added.lines.contains(&line))
            };
            if next_statement(file, exit).is_some_and(is_unreachable)
                && !is_body_of_line_above(file, exit)
            {
                return Some(Doubt::BelowNewExit {
                    adder: other,
                    exit: Excerpt::of(text.line(exit)),
                });
            }
        }
    }
    None
}

/// One side reversed the condition of a block, and the other changed the code in it.
pub fn reversed_condition<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    let text = file.text();
    let mut reversals = file.edits(hunk).iter().filter(|edit| {
        edit.is_in_place()
            && starts_with_word(edit.new, &["if", "elif", "unless", "while"])
            && edit.changes.iter().any(is_reversal)
    });
    let reversal = reversals.find(|reversal| {
        let depth = indentation(reversal.new).len();
        let block = (reversal.lines.end..text.line_count())
            .take_while(|&line| indentation(text.line(line)).len() > depth);
        let block = reversal.lines.end..reversal.lines.end + block.count();
        file.edits_by(reversal.side.other(), hunk)
            .any(|edit| !edit.changes.is_empty() && block.contains(&edit.lines.start))
    })?;
    Some(Doubt::ConditionReversed {
        changer: reversal.side,
        line: Excerpt::of(reversal.new),
    })
}

fn is_reversal(change: &TokenChange) -> bool {
    let mut tokens: Vec<&[u8]> = change.tokens().collect();
    tokens.sort_unstable();
    matches!(
        tokens[..],
        [b"!" | b"not"] | [b"!", b"="] | [b"if", b"unless"]
    )
}

fn is_exit(file: &MergedFile, line: &[u8]) -> bool {
    let tokens = code_tokens(file.language, line, 0);
    let is_conditional = tokens
        .iter()
        .skip(1)
        .any(|code| CONDITIONS.contains(&code.token.text))
        && !tokens.iter().any(|code| code.token.text == b"else");
    starts_with_word(line, EXITS) && !is_conditional
}

/// The first line below `line` that starts another statement of the same block.
fn next_statement(file: &MergedFile, line: usize) -> Option<usize> {
    let text = file.text();
    let depth = indentation(text.line(line)).len();
    let code = (line + 1..text.line_count())
        .filter(|&below| !code_tokens(file.language, text.line(below), 0).is_empty());
    code.take_while(|&below| indentation(text.line(below)).len() >= depth)
        .filter(|&below| indentation(text.line(below)).len() == depth)
        .find(|&below| !starts_with_word(text.line(below), NOT_THE_NEXT_STATEMENT))
}

/// Without indentation, the line below `if (done)` looks like any other statement.
fn is_body_of_line_above(file: &MergedFile, line: usize) -> bool {
    let above = (0..line)
        .rev()
        .map(|above| file.text().line(above))
        .find(|above| !is_blank(above));
    above.is_some_and(|above| {
        above.trim_ascii_end().ends_with(b")") && starts_with_word(above, &["if"])
    })
}

/// Whether the line starts with one of `starts`, and no lower-case letter or `_` goes on with it.
fn starts_with_word(line: &[u8], starts: &[&str]) -> bool {
    starts.iter().any(
        |start| match line.trim_ascii().strip_prefix(start.as_bytes()) {
            Some([next, ..]) if start.ends_with(char::is_alphabetic) => {
                !next.is_ascii_alphanumeric() && *next != b'_'
            }
            Some(_) => true,
            None => false,
        },
    )
}
