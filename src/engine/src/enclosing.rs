//! Says which function, key or heading a line is in, so that a person can be told where a hunk is.

use crate::form::decoded;
use crate::syntax::{Language, Outline, Outliner, Role};
use crate::text::Text;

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

fn names_around(outline: &Outline, line: usize) -> Option<String> {
    let mut names: Vec<_> = outline
        .around(line)
        .filter(|entry| matches!(entry.role, Role::Declaration | Role::Key | Role::Section))
        .filter_map(|entry| entry.name.lines().next())
        // The outermost object of a JSON file is named `{`, which tells a person nothing.
        .filter(|name| name.contains(char::is_alphanumeric))
        .collect();
    // A decorated function is an entry inside another entry with the same name.
    names.dedup();
    if names.is_empty() {
        None
    } else {
        Some(names.join(" > "))
    }
}
