//! Names the place of a line in its file.

use super::form::Encoding;
use super::syntax::{Language, Outliner, Role};
use super::text::Text;

/// For each line, counted from 0, the declarations, keys or headings that it is in, outermost
/// first: `Parser > parse`.
pub fn enclosing(text: &[u8], path: &str, lines: &[usize]) -> Vec<Option<String>> {
    let (_, text) = Encoding::decode(text);
    let outline = Outliner::new(Language::of(path))
        .outline(&Text::new(&text), None)
        .unwrap_or_default();
    let place = |&line: &usize| {
        let named = outline
            .around(line)
            .filter(|entry| matches!(entry.role, Role::Declaration | Role::Key | Role::Section));
        let mut names: Vec<_> = named
            .filter_map(|entry| entry.name.lines().next())
            .filter(|name| name.contains(char::is_alphanumeric))
            .collect();
        // A decorated function is an entry within an entry of the same name.
        names.dedup();
        (!names.is_empty()).then(|| names.join(" > "))
    };
    lines.iter().map(place).collect()
}
