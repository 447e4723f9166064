//! Reads the sections and bullets of a changelog from its outline.

use std::collections::HashSet;
use std::iter::once;
use std::ops::Range;

use crate::syntax::{Entry, Outline, Role};
use crate::text::Text;
use crate::version::Version;

/// The section for unreleased changes, and the entries at its level.
pub struct UnreleasedSection<'a> {
    pub section: &'a Entry,
    siblings: &'a [Entry],
    /// Whether it is under a title, and not at the top level.
    pub is_under_title: bool,
}

impl UnreleasedSection<'_> {
    /// The keys of the sections beside this one, which are the earlier releases.
    pub fn other_keys(&self) -> HashSet<&str> {
        let keys = self.siblings.iter().map(|entry| entry.key.as_str());
        keys.filter(|key| *key != self.section.key).collect()
    }
}

pub fn find_unreleased<'a>(outline: &'a Outline, text: &Text) -> Option<UnreleasedSection<'a>> {
    [false, true].into_iter().find_map(|is_under_title| {
        sibling_lists(outline, is_under_title)
            .into_iter()
            .find_map(|siblings| {
                let section = siblings.iter().find(|entry| entry.is_unreleased(text))?;
                Some(UnreleasedSection {
                    section,
                    siblings,
                    is_under_title,
                })
            })
    })
}

/// The lists of entries in which releases can be: the top level, or the level under each title.
pub fn sibling_lists(outline: &Outline, is_under_title: bool) -> Vec<&[Entry]> {
    if is_under_title {
        outline
            .entries
            .iter()
            .map(|title| title.children.as_slice())
            .collect()
    } else {
        vec![&outline.entries]
    }
}

pub fn names_a_version(section: &Entry) -> bool {
    !Version::find_all(section.name.as_bytes()).is_empty()
}

/// A section, followed by the sections right under it.
pub fn with_subsections(section: &Entry) -> impl Iterator<Item = &Entry> {
    once(section).chain(
        section
            .children
            .iter()
            .filter(|child| child.role == Role::Section),
    )
}

pub fn bullets_directly_in(section: &Entry) -> impl Iterator<Item = &Entry> {
    section
        .children
        .iter()
        .filter(|child| child.role == Role::Bullet)
}

/// The bullets of a section and of the sections right under it.
pub fn bullets(section: &Entry) -> impl Iterator<Item = &Entry> {
    with_subsections(section).flat_map(bullets_directly_in)
}

/// The lines of a section's heading, with the blank lines under it.
pub fn heading_lines(section: &Entry) -> Range<usize> {
    match section.children.first() {
        Some(first) => section.lines.start..first.lines.start,
        None => section.lines.clone(),
    }
}

/// The text of [`heading_lines`].
pub fn heading<'a>(section: &Entry, text: &Text<'a>) -> &'a [u8] {
    text.slice(heading_lines(section))
}
