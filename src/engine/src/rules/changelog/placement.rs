//! Moves the new bullets from the adder's version of a changelog to the releaser's.

use std::ops::Range;

use super::edits::{BulletGroup, ChangelogEdits};
use super::sections::{heading, heading_lines, with_subsections};
use crate::syntax::{Entry, Role};

/// Text to insert above a line of the releaser's version.
struct LineInsertion {
    above: usize,
    text: Vec<u8>,
}

/// The adder's `lines` without the new bullets, and without any heading that came with them.
pub fn take_out_bullets(edits: &ChangelogEdits, lines: &Range<usize>) -> Vec<u8> {
    let mut taken = Vec::new();
    for group in &edits.new_bullets {
        let is_old_section =
            with_subsections(edits.base_unreleased).any(|old| old.key == group.section.key);
        if is_old_section {
            taken.extend(&group.bullets);
        } else {
            taken.push(group.section);
        }
    }
    let cuts = taken
        .into_iter()
        .map(|entry| (entry.lines.clone(), Vec::new()));
    edits.adder_text.spliced(lines, cuts.collect())
}

/// The releaser's `lines` with the new bullets above the release.
pub fn put_in_bullets(edits: &ChangelogEdits, lines: &Range<usize>) -> Vec<u8> {
    let mut insertions: Vec<_> = edits
        .new_bullets
        .iter()
        .map(|group| insertion_for(edits, group))
        .collect();
    if edits.release.unreleased.is_none() {
        // The "Unreleased" heading comes back, and a blank line sets the section off from the release.
        let above = edits.release.lines.start;
        let title = heading(edits.adder_unreleased, edits.adder_text).trim_ascii_end();
        insertions.insert(
            0,
            LineInsertion {
                above,
                text: [title, edits.line_end].concat(),
            },
        );
        insertions.push(LineInsertion {
            above,
            text: edits.line_end.to_vec(),
        });
    }
    let splices = insertions
        .into_iter()
        .map(|LineInsertion { above, text }| (above..above, text));
    edits.releaser_text.spliced(lines, splices.collect())
}

fn insertion_for(edits: &ChangelogEdits, group: &BulletGroup) -> LineInsertion {
    let own_heading = heading(group.section, edits.adder_text);
    let after_title = &own_heading[own_heading.trim_ascii_end().len()..];
    let blank_lines_under_heading = after_title.strip_prefix(edits.line_end).unwrap_or_default();
    let end_of_unreleased = match edits.release.unreleased {
        Some(section) => section.lines.end,
        None => edits.release.lines.start,
    };

    let (above, lead) = match matching_section(edits, group) {
        Some(section) => match last_before_subsections(section) {
            Some(bullet) if bullet.role == Role::Bullet => (bullet.lines.end, Vec::new()),
            Some(paragraph) => (paragraph.lines.end, edits.line_end.to_vec()),
            None => {
                let title = edits.releaser_text.trim_blank_lines(heading_lines(section));
                (title.end, blank_lines_under_heading.to_vec())
            }
        },
        None if has_no_subheading(edits, group) => {
            (end_of_unreleased, blank_lines_under_heading.to_vec())
        }
        None => (end_of_unreleased, [edits.line_end, own_heading].concat()),
    };
    LineInsertion {
        above,
        text: [lead, group.text(edits.adder_text)].concat(),
    }
}

/// Whether the bullets were written right under the "Unreleased" heading.
fn has_no_subheading(edits: &ChangelogEdits, group: &BulletGroup) -> bool {
    group.section.key == edits.base_unreleased.key
}

/// The unreleased section or subsection of the releaser that has the same heading as the group.
fn matching_section<'a>(edits: &ChangelogEdits<'a>, group: &BulletGroup) -> Option<&'a Entry> {
    let unreleased = edits.release.unreleased?;
    if has_no_subheading(edits, group) {
        return Some(unreleased);
    }
    unreleased
        .children
        .iter()
        .find(|child| child.key == group.section.key)
}

fn last_before_subsections(section: &Entry) -> Option<&Entry> {
    section
        .children
        .iter()
        .take_while(|child| child.role != Role::Section)
        .last()
}
