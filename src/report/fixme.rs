//! The FIXMEs of a project.

use serde_json::json;

use super::Screen;
use super::json::document;
use super::style::{DOUBTFUL, FAINT, STRONG, paint};
use crate::verify::fixme::{Fixme, Group};
use crate::words::{count, some_of};

pub fn text(groups: &[Group], screen: &Screen) -> String {
    let mut text = String::new();
    for group in groups {
        let indent = if group.shared.is_empty() { "" } else { "  " };
        if !group.shared.is_empty() {
            text += &format!(
                "{}\n",
                paint(
                    STRONG.underline(),
                    format!(
                        "{} about {}",
                        count(group.fixmes.len(), "FIXME"),
                        some_of(&group.shared)
                    )
                )
            );
        }
        for fixme in &group.fixmes {
            text += &format!(
                "{indent}{}\n",
                paint(
                    STRONG,
                    format!("{}:{}", screen.path(&fixme.path), fixme.line)
                )
            );
            let lines = [
                (&fixme.before, FAINT, '|'),
                (&fixme.comment, DOUBTFUL, '>'),
                (&fixme.after, FAINT, '|'),
            ];
            let lines = lines
                .into_iter()
                .flat_map(|(lines, style, bar)| lines.iter().map(move |line| (line, style, bar)));
            for ((line, style, bar), number) in lines.zip(fixme.first_line - fixme.before.len()..) {
                text += &format!(
                    "{indent}{} {}\n",
                    paint(FAINT, format!("{number:>5} {bar}")),
                    paint(style, line.replace('\t', "    "))
                );
            }
            text.push('\n');
        }
    }
    match groups.iter().map(|group| group.fixmes.len()).sum() {
        0 => "No FIXMEs.\n".to_owned(),
        all => format!("{text}{}.\n", count(all, "FIXME")),
    }
}

pub fn json(groups: &[Group]) -> String {
    let entry = |fixme: &Fixme, group: usize| {
        json!({
            "path": fixme.path,
            "line": fixme.line,
            "first_line": fixme.first_line,
            "comment": fixme.comment.join("\n"),
            "before": fixme.before,
            "after": fixme.after,
            "identifiers": fixme.identifiers,
            "group": group,
        })
    };
    let fixmes: Vec<_> = groups
        .iter()
        .enumerate()
        .flat_map(|(number, group)| group.fixmes.iter().map(move |fixme| entry(fixme, number)))
        .collect();
    let groups: Vec<_> = groups
        .iter()
        .map(|group| json!({ "identifiers": group.shared, "count": group.fixmes.len() }))
        .collect();
    document(json!({ "count": fixmes.len(), "fixmes": fixmes, "groups": groups }))
}
