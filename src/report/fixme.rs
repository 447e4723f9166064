//! The output of `mergefix fixme`, for the terminal and as JSON.

use serde_json::{Value, json};

use super::json::document;
use super::screen::Screen;
use super::style::{DOUBTFUL, FAINT, STRONG, paint};
use crate::verify::fixme::{Fixme, FixmeGroup};
use crate::words::{count, some_of};

pub fn text(groups: &[FixmeGroup], screen: &Screen) -> String {
    let total: usize = groups.iter().map(|group| group.fixmes.len()).sum();
    if total == 0 {
        return "No FIXMEs.\n".to_owned();
    }
    let mut text = String::new();
    for group in groups {
        let mut indent = "";
        if !group.shared.is_empty() {
            let fixmes = count(group.fixmes.len(), "FIXME");
            let title = format!("{fixmes} about {}", some_of(&group.shared));
            text += &format!("{}\n", paint(STRONG.underline(), title));
            indent = "  ";
        }
        for fixme in &group.fixmes {
            text += &excerpt(fixme, indent, screen);
        }
    }
    format!("{text}{}.\n", count(total, "FIXME"))
}

/// The comment with the lines around it, numbered.
fn excerpt(fixme: &Fixme, indent: &str, screen: &Screen) -> String {
    let place = format!("{}:{}", screen.path(&fixme.path), fixme.line);
    let mut text = format!("{indent}{}\n", paint(STRONG, place));
    let mut number = fixme.first_line - fixme.before.len();
    let blocks = [
        (&fixme.before, FAINT, '|'),
        (&fixme.comment, DOUBTFUL, '>'),
        (&fixme.after, FAINT, '|'),
    ];
    for (lines, style, bar) in blocks {
        for line in lines {
            let margin = paint(FAINT, format!("{number:>5} {bar}"));
            text += &format!(
                "{indent}{margin} {}\n",
                paint(style, line.replace('\t', "    "))
            );
            number += 1;
        }
    }
    text + "\n"
}

pub fn json(groups: &[FixmeGroup]) -> String {
    let mut fixmes = Vec::new();
    for (group_index, group) in groups.iter().enumerate() {
        fixmes.extend(
            group
                .fixmes
                .iter()
                .map(|fixme| fixme_json(fixme, group_index)),
        );
    }
    let groups: Value = groups
        .iter()
        .map(|group| json!({ "identifiers": group.shared, "count": group.fixmes.len() }))
        .collect();
    document(json!({ "count": fixmes.len(), "fixmes": fixmes, "groups": groups }))
}

fn fixme_json(fixme: &Fixme, group_index: usize) -> Value {
    json!({
        "path": fixme.path,
        "line": fixme.line,
        "first_line": fixme.first_line,
        "comment": fixme.comment.join("\n"),
        "before": fixme.before,
        "after": fixme.after,
        "identifiers": fixme.identifiers,
        "group": group_index,
    })
}
