//! Escaping for Markdown. File names, branch names and commit messages can hold anything, and must
//! not become markup or mentions in a pull request.

use std::fmt::Display;

use crate::words::one_line;

/// Prose that cannot break a table, start markup, or notify anyone. Spans in backticks stay code.
pub fn text(raw: impl Display) -> String {
    let raw = one_line(&raw.to_string());
    let has_paired_backticks = raw.matches('`').count().is_multiple_of(2) && !raw.contains("``");
    if !has_paired_backticks {
        return escaped(&raw);
    }
    let mut markdown = String::new();
    for (index, piece) in raw.split('`').enumerate() {
        let is_between_backticks = index % 2 == 1;
        if is_between_backticks {
            markdown += &code(piece);
        } else {
            markdown += &escaped(piece);
        }
    }
    markdown
}

fn escaped(raw: &str) -> String {
    let mut safe = String::new();
    for character in raw.chars() {
        match character {
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' => {
                safe.extend(['\\', character])
            }
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '&' => safe.push_str("&amp;"),
            // GitHub finds mentions after it has decoded entities, so the name is split off.
            '@' => safe.push_str("@&#8203;"),
            _ => safe.push(character),
        }
    }
    safe
}

/// A code span that is safe in a table cell.
pub fn code(raw: impl Display) -> String {
    let raw = one_line(&raw.to_string());
    if raw.contains('|') {
        // In a code span a pipe can be escaped only inside a table, and then not after a backslash.
        return format!("<code>{}</code>", escaped(&raw).replace("\\|", "&#124;"));
    }
    let fence = "`".repeat(longest_backtick_run(&raw) + 1);
    let padding = if raw.contains('`') { " " } else { "" };
    format!("{fence}{padding}{raw}{padding}{fence}")
}

/// A fenced block that no line of `lines` can end.
pub fn code_block(language: &str, lines: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(lines).max(2) + 1);
    format!("{fence}{language}\n{lines}\n{fence}\n")
}

fn longest_backtick_run(text: &str) -> usize {
    let runs = text.split(|character| character != '`');
    runs.map(str::len).max().unwrap_or(0)
}

/// The cells must be escaped already.
pub fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let mut table = table_row(&header.join(" | ")) + &table_row(&["---"; N].join(" | "));
    for row in rows {
        table += &table_row(&row.join(" | "));
    }
    table
}

fn table_row(cells: &str) -> String {
    format!("| {cells} |\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outside_text_stays_text() {
        assert_eq!(
            text("a|b @team <img> *x*\n\x1b[31m"),
            r"a\|b @&#8203;team &lt;img&gt; \*x\* \\u{1b}\[31m"
        );
        assert_eq!(text("run `git add @x`"), "run `git add @x`");
        assert_eq!(text("odd ` tick @x"), r"odd \` tick @&#8203;x");
        assert_eq!(code("a`b"), "`` a`b ``");
        assert_eq!(code("a|b"), "<code>a&#124;b</code>");
    }
}
