//! Recognises that one side cut a release, and that the other added unreleased bullets.

use std::collections::HashSet;
use std::ops::Range;

use super::sections::{
    UnreleasedSection, bullets, bullets_directly_in, find_unreleased, names_a_version,
    sibling_lists, with_subsections,
};
use crate::diff3::Span;
use crate::rules::MergeInput;
use crate::syntax::{Entry, Outline, Role};
use crate::text::Text;
use crate::{Side, Sides};

/// What the two sides did to a changelog. The adder added bullets, and the releaser cut a release.
pub struct ChangelogEdits<'a> {
    adder: Side,
    pub adder_text: &'a Text<'a>,
    pub releaser_text: &'a Text<'a>,
    pub line_end: &'static [u8],
    /// The section for unreleased changes in the base.
    pub base_unreleased: &'a Entry,
    /// The same section in the adder's version.
    pub adder_unreleased: &'a Entry,
    pub new_bullets: Vec<BulletGroup<'a>>,
    pub release: NewRelease<'a>,
}

/// New bullets, with the section that they were written in, such as "Fixed".
pub struct BulletGroup<'a> {
    pub section: &'a Entry,
    pub bullets: Vec<&'a Entry>,
}

/// The top of the changelog in the releaser's version.
pub struct NewRelease<'a> {
    /// The section for unreleased changes. `None` if its heading became that of the release.
    pub unreleased: Option<&'a Entry>,
    /// The lines of the new release, or of several.
    pub lines: Range<usize>,
}

impl<'a> ChangelogEdits<'a> {
    pub fn find(file: &MergeInput<'a>, adder: Side) -> Option<Self> {
        let outlines = file.outlines?;
        let releaser = adder.other();
        let adder_text = file.texts.side(adder);
        let releaser_text = file.texts.side(releaser);

        let in_base = find_unreleased(&outlines.base, &file.texts.base)?;
        let adder_unreleased = find_unreleased(outlines.side(adder), adder_text)?.section;
        if adder_unreleased.key != in_base.section.key {
            return None;
        }
        let release = find_release(
            outlines.side(releaser),
            releaser_text,
            &in_base,
            &file.texts.base,
        )?;
        // A heading such as "2.0.0 (unreleased)" cannot be used again once that version is out.
        if release.unreleased.is_none() && names_a_version(adder_unreleased) {
            return None;
        }

        let mut known = HashSet::new();
        known.extend(bullet_texts(&outlines.base, &file.texts.base));
        known.extend(bullet_texts(outlines.side(releaser), releaser_text));
        let new_bullets = new_bullets(adder_unreleased, adder_text, &known);
        if new_bullets.is_empty() {
            return None;
        }
        Some(Self {
            adder,
            adder_text,
            releaser_text,
            line_end: file.texts.line_end().bytes(),
            base_unreleased: in_base.section,
            adder_unreleased,
            new_bullets,
            release,
        })
    }

    /// The lines that are involved in each version.
    pub fn lines(&self) -> Span {
        let start = match self.release.unreleased {
            Some(section) => section.lines.start,
            None => self.release.lines.start,
        };
        let of_releaser = start..self.release.lines.end;
        let of_adder = self.adder_unreleased.lines.clone();
        Sides::new(self.base_unreleased.lines.clone(), of_releaser, of_adder)
            .with_theirs(self.adder)
    }
}

impl BulletGroup<'_> {
    pub fn text(&self, adder_text: &Text) -> Vec<u8> {
        let bullets = self.bullets.iter();
        bullets
            .flat_map(|bullet| adder_text.slice(bullet.lines.clone()))
            .copied()
            .collect()
    }
}

/// Finds the releases at the top of a changelog that the base does not have.
///
/// A new section is a release if its heading has a number, which may be a version, a date or a
/// build. With any other name, it must have taken over bullets that were unreleased.
fn find_release<'a>(
    outline: &'a Outline,
    text: &Text,
    in_base: &UnreleasedSection,
    base_text: &Text,
) -> Option<NewRelease<'a>> {
    let old_keys = in_base.other_keys();
    let unreleased_bullets: HashSet<_> = bullets(in_base.section)
        .map(|bullet| base_text.slice(bullet.lines.clone()))
        .collect();
    let was_unreleased =
        |bullet: &Entry| unreleased_bullets.contains(text.slice(bullet.lines.clone()));
    let is_new_release = |entry: &Entry| {
        entry.role == Role::Section
            && !old_keys.contains(entry.key.as_str())
            && !entry.is_unreleased(text)
            && (entry
                .name
                .contains(|character: char| character.is_ascii_digit())
                || bullets(entry).any(was_unreleased))
    };
    let siblings = sibling_lists(outline, in_base.is_under_title)
        .into_iter()
        .find(|siblings| siblings.iter().any(is_new_release))?;
    let mut sections = siblings
        .iter()
        .filter(|entry| entry.role == Role::Section)
        .peekable();
    let unreleased = sections.next_if(|first| first.is_unreleased(text));
    let releases: Vec<_> = sections.take_while(|entry| is_new_release(entry)).collect();
    let lines = releases.first()?.lines.start..releases.last()?.lines.end;
    Some(NewRelease { unreleased, lines })
}

fn bullet_texts<'a>(outline: &'a Outline, text: &'a Text) -> impl Iterator<Item = &'a [u8]> {
    let bullets = outline.all().filter(|entry| entry.role == Role::Bullet);
    bullets.map(|bullet| text.slice(bullet.lines.clone()))
}

/// The bullets in `unreleased` and its subsections whose text is not `known`.
fn new_bullets<'a>(
    unreleased: &'a Entry,
    text: &Text,
    known: &HashSet<&[u8]>,
) -> Vec<BulletGroup<'a>> {
    let mut groups = Vec::new();
    for section in with_subsections(unreleased) {
        let bullets: Vec<_> = bullets_directly_in(section)
            .filter(|bullet| !known.contains(text.slice(bullet.lines.clone())))
            .collect();
        if !bullets.is_empty() {
            groups.push(BulletGroup { section, bullets });
        }
    }
    groups
}
