//! Explains a YAML syntax error. The parser's own message rarely names the mistake, so this looks at
//! the text around the error for the mistakes that people often make.

use super::limits::{self, LIMIT_EXCEEDED};
use super::place::Position;
use crate::error::Error;

/// The error for the user, given what the parser said about `position` in `text`.
pub fn explain(parser_message: &str, text: &str, position: Position) -> Error {
    // The caller shows the position in its own way.
    let cause = parser_message.split(" at line ").next().unwrap_or_default();
    let line = text.lines().nth(position.line - 1).unwrap_or_default();

    if cause.contains(LIMIT_EXCEEDED) {
        limits::too_large()
    } else if is_conflict_marker(line) {
        Error::new("the policy holds conflict markers")
            .with_hint("resolve them, or use another version with --config-ref HEAD")
    } else if is_indented_with_tab(line) {
        Error::new("a tab is used for indentation")
            .with_hint("YAML allows only spaces there; replace the tab with spaces")
    } else if let Some(number) = line_with_no_break_space(text, position.line) {
        Error::new(format!(
            "line {number} has a no-break space, as text pasted from a web page does"
        ))
        .with_hint("replace it with a plain space")
    } else if text.trim_start().starts_with("```") {
        Error::new("the policy starts with a Markdown fence").with_hint("remove the lines of ```")
    } else if let Some(glob) = unquoted_glob(line, position.column) {
        Error::new(format!("YAML reads an unquoted {glob} as an alias"))
            .with_hint(format!("if it is a glob, put it in quotes: \"{glob}\""))
    } else if is_about_an_escape(cause) {
        Error::new("YAML reads a backslash in double quotes as an escape").with_hint(
            "separate folders with /, on Windows too; for a real backslash use single quotes",
        )
    } else {
        Error::new(format!("invalid YAML: {cause}"))
            .with_hint("check the indentation, quotes and brackets at and above that line")
    }
}

fn is_conflict_marker(line: &str) -> bool {
    ["<<<<<<<", "=======", ">>>>>>>"]
        .iter()
        .any(|marker| line.starts_with(marker))
}

fn is_indented_with_tab(line: &str) -> bool {
    let indentation = &line[..line.len() - line.trim_start().len()];
    indentation.contains('\t')
}

/// The first line up to `last_line` that has a no-break space where YAML needs a plain one.
fn line_with_no_break_space(text: &str, last_line: usize) -> Option<usize> {
    let mut lines = text.lines().take(last_line);
    let index = lines.position(|line| line.starts_with('\u{a0}') || line.contains(":\u{a0}"))?;
    Some(index + 1)
}

/// The first word from `column` on that starts with `*`.
fn unquoted_glob(line: &str, column: usize) -> Option<&str> {
    // Columns count from 1, and the parser may point at the character after the `*`.
    let (start, _) = line.char_indices().nth(column.saturating_sub(2))?;
    line[start..]
        .split([' ', ',', '[', ']'])
        .find(|word| word.starts_with('*'))
}

fn is_about_an_escape(cause: &str) -> bool {
    // The parser does spell it "hexdecimal".
    cause.contains("escape character") || cause.contains("hexdecimal")
}
