//! The fix for tsc's error TS2540, "Cannot assign to X because it is a read-only property", where
//! the property is one of `process.env`. The assignments go through an alias with a writable type:
//!
//! ```text
//! process.env.MODE = 'test';
//! ```
//!
//! becomes
//!
//! ```text
//! const mutableEnv = process.env as Record<string, string | undefined>;
//!
//! mutableEnv.MODE = 'test';
//! ```

use std::collections::BTreeMap;

const ENV: &str = "process.env";
const ALIAS: &str = "mutableEnv";
const BYTE_ORDER_MARK: char = '\u{feff}';

/// A position as tsc reports it. Both numbers count from 1.
#[derive(Clone, Copy)]
pub struct TscPosition {
    line: usize,
    /// In UTF-16 code units.
    column: usize,
}

/// Where the output of `tsc --pretty false` reports an assignment to a read-only property, by file.
pub fn reported_assignments(output: &str) -> BTreeMap<&str, Vec<TscPosition>> {
    let mut by_file = BTreeMap::<&str, Vec<TscPosition>>::new();
    for (file, position) in output.lines().filter_map(parse_error) {
        by_file.entry(file).or_default().push(position);
    }
    by_file
}

/// Reads `FILE(LINE,COLUMN): error TS2540: …`.
fn parse_error(line: &str) -> Option<(&str, TscPosition)> {
    let (place, _message) = line.split_once("): error TS2540")?;
    let (file, position) = place.rsplit_once('(')?;
    let (line, column) = position.split_once(',')?;
    let position = TscPosition {
        line: line.parse().ok()?,
        column: column.parse().ok()?,
    };
    Some((file, position))
}

/// `text` with the assignments at `positions` rewritten, or `None` if none of them is to
/// `process.env`. The error says why an alias would not be safe in this file.
pub fn rewrite(text: &str, positions: &[TscPosition]) -> Result<Option<String>, &'static str> {
    let mut starts: Vec<usize> = positions
        .iter()
        .filter_map(|&position| start_of_env(text, position))
        .collect();
    starts.sort_unstable();
    starts.dedup();
    let Some(&first_start) = starts.first() else {
        return Ok(None);
    };
    if assigns_env_itself(text) {
        return Err("it replaces process.env itself, which an alias would miss");
    }
    let declaration = format!("const {ALIAS} = {ENV} as Record<string, string | undefined>");
    let is_declared = text.contains(&declaration);
    if !is_declared && text.contains(ALIAS) {
        return Err("the name mutableEnv is taken");
    }

    // From the end of the file to its start, so that each offset is still right when it is used.
    let mut rewritten = text.to_owned();
    for &start in starts.iter().rev() {
        rewritten.replace_range(start..start + ENV.len(), ALIAS);
    }
    if !is_declared {
        let offset = end_of_preamble(&text[..first_start]);
        rewritten.insert_str(offset, &declaration_lines(&declaration, text, offset));
    }
    Ok(Some(rewritten))
}

/// Whether `text` has `process.env = …`.
fn assigns_env_itself(text: &str) -> bool {
    text.match_indices(ENV).any(|(start, _)| {
        let rest = text[start + ENV.len()..].trim_start();
        rest.starts_with('=') && !rest.starts_with("==")
    })
}

/// The declaration in the style of `text`, with a blank line that sets it apart.
fn declaration_lines(declaration: &str, text: &str, offset: usize) -> String {
    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let uses_semicolons = text.lines().any(|line| line.ends_with(';'));
    let semicolon = if uses_semicolons { ";" } else { "" };
    if offset == start_of_code(text) {
        format!("{declaration}{semicolon}{newline}{newline}")
    } else {
        format!("{newline}{declaration}{semicolon}{newline}")
    }
}

/// The offset after the byte-order mark, if there is one.
fn start_of_code(text: &str) -> usize {
    text.len() - text.trim_start_matches(BYTE_ORDER_MARK).len()
}

/// Where `process.env` starts, if the property at `position` belongs to it.
fn start_of_env(text: &str, position: TscPosition) -> Option<usize> {
    let before_property = text[..byte_offset(text, position)?].trim_end();
    let object = before_property.strip_suffix(['.', '['])?.trim_end();
    let before_env = object.strip_suffix(ENV)?;
    let is_part_of_longer_name = before_env
        .ends_with(|character: char| character.is_alphanumeric() || "._$".contains(character));
    if is_part_of_longer_name {
        return None;
    }
    Some(before_env.len())
}

fn byte_offset(text: &str, position: TscPosition) -> Option<usize> {
    let code_start = start_of_code(text);
    let lines_above = text[code_start..]
        .split_inclusive('\n')
        .take(position.line.checked_sub(1)?);
    let line_start = code_start + lines_above.map(str::len).sum::<usize>();
    let mut column = 0;
    for (offset, character) in text[line_start..].char_indices() {
        column += character.len_utf16();
        if column >= position.column {
            return Some(line_start + offset);
        }
    }
    None
}

/// The end of what must stay at the top of the file: imports, directives such as `"use client"`, a
/// shebang, and comments that are meant for tools. Any other comment stays with the code below it.
fn end_of_preamble(text: &str) -> usize {
    let mut preamble_end = start_of_code(text);
    let mut line_start = 0;
    let mut in_import = false;
    let mut in_block_comment = false;
    for line in text
        .split_inclusive('\n')
        .filter(|line| line.ends_with('\n'))
    {
        let line_end = line_start + line.len();
        let code = line.trim_start_matches(BYTE_ORDER_MARK).trim();
        let opens_block_comment = code.starts_with("/*");
        if in_block_comment || opens_block_comment || starts_with_any(code, &["//", "#!"]) {
            let opens_header = opens_block_comment && line_start == 0;
            let continues_header = in_block_comment && line_start == preamble_end;
            if opens_header || continues_header || starts_with_any(code, &["#!", "///"]) {
                preamble_end = line_end;
            }
            in_block_comment = (in_block_comment || opens_block_comment) && !code.contains("*/");
        } else if in_import || starts_with_any(code, &["import ", "\"use ", "'use "]) {
            // An import ends with the module's name, in quotes.
            in_import = !code.contains(['"', '\'']);
            if !in_import {
                preamble_end = line_end;
            }
        } else if !code.is_empty() {
            break;
        }
        line_start = line_end;
    }
    preamble_end
}

fn starts_with_any(code: &str, prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| code.starts_with(prefix))
}

#[cfg(test)]
mod tests {
    use super::*;

    const DECLARATION: &str =
        "const mutableEnv = process.env as Record<string, string | undefined>;";

    fn at(line: usize, column: usize) -> TscPosition {
        TscPosition { line, column }
    }

    #[test]
    fn only_reported_assignments_to_the_environment_change() {
        let text = "import {\n  a,\n} from 'a';\n\nf('é𝄞'); process.env.MODE = process.env.X;\nprocess.env['MODE'] = 'b';\nother.MODE = 1;\n";
        let expected = format!(
            "import {{\n  a,\n}} from 'a';\n\n{DECLARATION}\n\nf('é𝄞'); mutableEnv.MODE = process.env.X;\nmutableEnv['MODE'] = 'b';\nother.MODE = 1;\n"
        );
        assert_eq!(
            rewrite(text, &[at(5, 23), at(6, 13), at(7, 7)]),
            Ok(Some(expected))
        );
        assert_eq!(rewrite(text, &[at(7, 7), at(99, 1), at(0, 0)]), Ok(None));
    }

    #[test]
    fn the_alias_is_declared_once_and_below_a_docblock() {
        let once = rewrite(
            "/**\n * @jest-environment node\n */\nprocess.env.A = '1';\n",
            &[at(4, 13)],
        )
        .unwrap()
        .unwrap();
        assert_eq!(
            once,
            format!("/**\n * @jest-environment node\n */\n\n{DECLARATION}\nmutableEnv.A = '1';\n")
        );
        assert_eq!(
            rewrite(&format!("{once}process.env.B = '2';\n"), &[at(7, 13)]),
            Ok(Some(format!("{once}mutableEnv.B = '2';\n")))
        );
    }

    #[test]
    fn it_holds_back_where_an_alias_would_change_the_meaning() {
        assert!(
            rewrite(
                "process.env = { ...saved };\nprocess.env.A = '1';\n",
                &[at(2, 13)]
            )
            .is_err()
        );
    }
}
