//! Says which function, key or heading a line is in, so that a person can be told where a hunk is.

use crate::Hunk;
use crate::form::decoded;
use crate::syntax::{Entry, Language, Outline, Outliner, Role};
use crate::text::{Text, count_line_ends};

/// For each of `lines`, which are counted from 0, the names of the declarations, keys or headings
/// around it, such as `Parser > parse`. It is `None` for a line that is in nothing with a name.
pub fn enclosing(text: &[u8], path: &str, lines: &[usize]) -> Vec<Option<String>> {
    let text = decoded(text);
    let outline = Outliner::new(Language::of(path))
        .outline(&Text::new(&text), None)
        .unwrap_or_default();
    lines
        .iter()
        .map(|&line| names_around(&outline, line))
        .collect()
}

/// The name of the innermost entry of the base that has all the lines in which `hunk` differs.
pub fn innermost_name(base: &Outline, hunk: &Hunk) -> Option<String> {
    let trimmed = hunk.trimmed();
    let start = hunk.lines.base.start + count_line_ends(trimmed.start);
    let end = start + count_line_ends(trimmed.middle.base);
    // New lines that stand right before an entry are not in it.
    let around = base
        .around(start)
        .filter(|entry| entry.lines.end >= end && (start < end || entry.lines.start < start));
    around.filter_map(name_of).last().map(str::to_owned)
}

fn names_around(outline: &Outline, line: usize) -> Option<String> {
    let mut names: Vec<_> = outline.around(line).filter_map(name_of).collect();
    // A decorated function is an entry inside another entry with the same name.
    names.dedup();
    if names.is_empty() {
        None
    } else {
        Some(names.join(" > "))
    }
}

fn name_of(entry: &Entry) -> Option<&str> {
    if !matches!(entry.role, Role::Declaration | Role::Key | Role::Section) {
        return None;
    }
    // The outermost object of a JSON file is named `{`, which tells a person nothing.
    let name = entry.name.lines().next()?;
    name.contains(char::is_alphanumeric).then_some(name)
}
