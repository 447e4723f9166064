//! Putting outside text into Markdown so that it stays text.

use std::fmt::Display;

use crate::words::one_line;

/// Prose that cannot break a table, start markup, or notify anyone. Spans in backticks stay code.
pub fn text(raw: impl Display) -> String {
    let raw = one_line(&raw.to_string());
    let pieces: Vec<&str> = raw.split('`').collect();
    if pieces.len().is_multiple_of(2)
        || pieces.iter().skip(1).step_by(2).any(|span| span.is_empty())
        || raw.contains("``")
    {
        return escaped(&raw);
    }
    pieces
        .iter()
        .enumerate()
        .map(|(number, piece)| {
            if number % 2 == 0 {
                escaped(piece)
            } else {
                code(piece)
            }
        })
        .collect()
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
    let (ticks, space) = (backticks(&raw, 1), if raw.contains('`') { " " } else { "" });
    format!("{ticks}{space}{raw}{space}{ticks}")
}

/// More backticks than any run in `raw`.
fn backticks(raw: &str, at_least: usize) -> String {
    "`".repeat(
        raw.split(|character| character != '`')
            .map(|run| run.len() + 1)
            .fold(at_least, usize::max),
    )
}

pub fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let line = |cells: &[String]| format!("| {} |\n", cells.join(" | "));
    line(&header.map(str::to_owned))
        + &line(&header.map(|_| "---".to_owned()))
        + &rows.into_iter().map(|row| line(&row)).collect::<String>()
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
