//! One side cut a release while the other added bullets under "Unreleased": they stay unreleased.
//! The line merge would slide them into the release, often without a conflict.

use std::collections::HashSet;
use std::ops::Range;

use bstr::ByteSlice;

use super::segments::reach;
use super::{File, FileRule, Placed, Proposal, Segment};
use crate::audit::Waiver;
use crate::diff3::merge_cleanly;
use crate::pairing::similarity;
use crate::syntax::{Entry, Outline, Role};
use crate::text::{Text, without_space};
use crate::version::Version;
use crate::{Side, Sides};

pub const RULE: FileRule = FileRule {
    name: crate::RuleId::Changelog,
    apply: |file, segments| {
        Side::BOTH
            .into_iter()
            .filter_map(|adder| keep_unreleased(file, segments, adder))
            .take(1)
            .collect()
    },
};

/// Each new bullet is compared with each line of the release, up to this many of either.
const MAX_COMPARED: usize = 300;
const SAME_BULLET: usize = 70;

/// New bullets, under the heading (such as "Fixed") that they were written under.
struct Group<'a> {
    section: &'a Entry,
    bullets: Vec<&'a Entry>,
}

/// The three versions, turned so that ours cut a release and theirs added bullets.
struct Crossing<'a> {
    texts: Sides<&'a Text<'a>>,
    line_end: &'static [u8],
    /// The unreleased section of the base.
    old: &'a Entry,
    /// That section in theirs.
    added_to: &'a Entry,
    /// The unreleased section of ours, unless the release took its heading.
    target: Option<&'a Entry>,
    /// The lines of the releases that ours cut.
    releases: Range<usize>,
    groups: Vec<Group<'a>>,
}

fn keep_unreleased(file: &File, segments: &[Segment], adder: Side) -> Option<Placed> {
    let crossing = Crossing::find(file, adder)?;
    let span = reach(segments, &crossing.lines().with_theirs(adder)).with_theirs(adder);
    let base = crossing.texts.base.slice(span.base.clone());
    let without_bullets = crossing.theirs_without_bullets(&span.theirs);
    let with_bullets = crossing.ours_with_bullets(&span.ours);
    let text = if without_space(&without_bullets) == without_space(base) {
        with_bullets
    } else if crossing.keeps_old_bullets() {
        merge_cleanly(Sides::new(base, &with_bullets, &without_bullets))?
    } else {
        // A new bullet may be an edit of one that is released now.
        return None;
    };
    let reason = format!(
        "{} cut a release: kept the new bullets of {} unreleased",
        adder.other().name(),
        adder.name()
    );
    let doubt = crossing
        .releases_a_new_bullet(base)
        .then_some("the release seems to list one of them already");
    let proposal = Proposal::new(RULE.name, reason, text)
        .unless(doubt)
        .waiving(crossing.waivers());
    Some((span.with_theirs(adder), proposal))
}

impl<'a> Crossing<'a> {
    fn find(file: &File<'a>, adder: Side) -> Option<Self> {
        let outlines = file.outlines?.as_ref().with_theirs(adder);
        let texts = file.texts.as_ref().with_theirs(adder);
        let (old_siblings, old) = unreleased(outlines.base, texts.base)?;
        let (_, added_to) = unreleased(outlines.theirs, texts.theirs)?;
        let (target, releases) = release(outlines.ours, texts.ours, old_siblings, old)?;
        let known: HashSet<_> = [(outlines.base, texts.base), (outlines.ours, texts.ours)]
            .into_iter()
            .flat_map(|(outline, text)| {
                let bullets = outline.all().filter(|entry| entry.role == Role::Bullet);
                bullets.map(|entry| text.slice(entry.lines.clone()))
            })
            .collect();
        let groups = new_bullets(added_to, |bullet| {
            !known.contains(texts.theirs.slice(bullet.lines.clone()))
        });
        // A heading that names a version cannot be used again once that version is out.
        let has_home = target.is_some() || Version::find_all(added_to.name.as_bytes()).is_empty();
        (added_to.key == old.key && !groups.is_empty() && has_home).then(|| Self {
            texts,
            line_end: file.texts.line_end().bytes(),
            old,
            added_to,
            target,
            releases,
            groups,
        })
    }

    fn lines(&self) -> Sides<Range<usize>> {
        let start = self
            .target
            .map_or(self.releases.start, |target| target.lines.start);
        Sides::new(
            self.old.lines.clone(),
            start..self.releases.end,
            self.added_to.lines.clone(),
        )
    }

    /// A heading that came with the new bullets goes with them.
    fn theirs_without_bullets(&self, lines: &Range<usize>) -> Vec<u8> {
        let is_old = |section: &Entry| with_subsections(self.old).any(|old| old.key == section.key);
        let taken = self
            .groups
            .iter()
            .flat_map(|group| match is_old(group.section) {
                true => group.bullets.clone(),
                false => vec![group.section],
            });
        let cuts = taken.map(|entry| (entry.lines.clone(), Vec::new()));
        self.texts.theirs.spliced(lines, cuts.collect())
    }

    fn ours_with_bullets(&self, lines: &Range<usize>) -> Vec<u8> {
        let mut insertions: Vec<_> = self.groups.iter().map(|group| self.place(group)).collect();
        if self.target.is_none() {
            let heading = heading(self.added_to, self.texts.theirs).trim_ascii_end();
            insertions.insert(0, (self.releases.start, [heading, self.line_end].concat()));
            insertions.push((self.releases.start, self.line_end.to_vec()));
        }
        let splices = insertions
            .into_iter()
            .map(|(line, text)| (line..line, text));
        self.texts.ours.spliced(lines, splices.collect())
    }

    /// The line of ours above which a group goes, and the text that goes there.
    fn place(&self, group: &Group) -> (usize, Vec<u8>) {
        let bullets = self.text_of(group);
        let own_heading = heading(group.section, self.texts.theirs);
        let gap = own_heading[own_heading.trim_ascii_end().len()..]
            .strip_prefix(self.line_end)
            .unwrap_or_default();
        let is_top = group.section.key == self.old.key;
        let home = self.target.and_then(|target| match is_top {
            true => Some(target),
            false => target
                .children
                .iter()
                .find(|child| child.key == group.section.key),
        });
        let Some(home) = home else {
            let end = self
                .target
                .map_or(self.releases.start, |target| target.lines.end);
            return match is_top {
                true => (end, [gap, &bullets].concat()),
                false => (end, [self.line_end, own_heading, &bullets].concat()),
            };
        };
        let own_children = home
            .children
            .iter()
            .take_while(|child| child.role != Role::Section);
        match own_children.last() {
            Some(last) if last.role == Role::Bullet => (last.lines.end, bullets),
            Some(last) => (last.lines.end, [self.line_end, &bullets].concat()),
            None => {
                let heading = self
                    .texts
                    .ours
                    .trim_blank_lines(home.lines.start..first_child_line(home));
                (heading.end, [gap, &bullets].concat())
            }
        }
    }

    fn text_of(&self, group: &Group) -> Vec<u8> {
        let bullets = group.bullets.iter();
        bullets
            .flat_map(|bullet| self.texts.theirs.slice(bullet.lines.clone()))
            .copied()
            .collect()
    }

    /// The bullets move, and their headings may stand once more or once less.
    fn waivers(&self) -> impl Iterator<Item = Waiver> {
        let revived = self
            .target
            .is_none()
            .then(|| Waiver::superseded(heading(self.added_to, self.texts.theirs), b""));
        revived
            .into_iter()
            .chain(self.groups.iter().flat_map(|group| {
                let own_heading = heading(group.section, self.texts.theirs);
                [
                    Waiver::Moved(self.text_of(group)),
                    Waiver::superseded(own_heading, b""),
                    Waiver::superseded(b"", own_heading),
                ]
            }))
    }

    fn keeps_old_bullets(&self) -> bool {
        let new: usize = self.groups.iter().map(|group| group.bullets.len()).sum();
        bullets(self.added_to).count() == bullets(self.old).count() + new
    }

    fn releases_a_new_bullet(&self, base: &[u8]) -> bool {
        let released = self.releases.clone().take(MAX_COMPARED);
        let released: Vec<_> = released.map(|line| self.texts.ours.line(line)).collect();
        bullets(self.added_to)
            .map(|bullet| self.texts.theirs.slice(bullet.lines.clone()))
            .filter(|bullet| !base.contains_str(bullet))
            .take(MAX_COMPARED)
            .any(|bullet| {
                released
                    .iter()
                    .any(|line| similarity(line, bullet) >= SAME_BULLET)
            })
    }
}

/// The first section that is not yet released, among its siblings. It may stand under a title.
fn unreleased<'a>(outline: &'a Outline, text: &Text) -> Option<(&'a [Entry], &'a Entry)> {
    levels(outline).find_map(|siblings| {
        Some((
            siblings,
            siblings.iter().find(|entry| entry.is_unreleased(text))?,
        ))
    })
}

fn levels(outline: &Outline) -> impl Iterator<Item = &[Entry]> {
    [outline.entries.as_slice()].into_iter().chain(
        outline
            .entries
            .iter()
            .map(|title| title.children.as_slice()),
    )
}

/// If this side released `old`: its section for what is unreleased now, if it has one, and the
/// lines of the releases that it cut.
fn release<'a>(
    outline: &'a Outline,
    text: &Text,
    old_siblings: &[Entry],
    old: &Entry,
) -> Option<(Option<&'a Entry>, Range<usize>)> {
    let is_cut = |entry: &Entry| {
        let was_released = old_siblings
            .iter()
            .any(|known| known.key == entry.key && known.key != old.key);
        entry.role == Role::Section
            && !was_released
            && !entry.is_unreleased(text)
            && !Version::find_all(entry.name.as_bytes()).is_empty()
    };
    let siblings = levels(outline).find(|siblings| siblings.iter().any(is_cut))?;
    let mut sections = siblings
        .iter()
        .filter(|entry| entry.role == Role::Section)
        .peekable();
    let target = sections.next_if(|first| first.is_unreleased(text));
    let cut: Vec<_> = sections.take_while(|entry| is_cut(entry)).collect();
    Some((target, cut.first()?.lines.start..cut.last()?.lines.end))
}

fn new_bullets<'a>(section: &'a Entry, is_new: impl Fn(&Entry) -> bool) -> Vec<Group<'a>> {
    let groups = with_subsections(section).map(|section| {
        let bullets = section
            .children
            .iter()
            .filter(|child| child.role == Role::Bullet && is_new(child));
        Group {
            section,
            bullets: bullets.collect(),
        }
    });
    groups.filter(|group| !group.bullets.is_empty()).collect()
}

fn with_subsections(section: &Entry) -> impl Iterator<Item = &Entry> {
    [section].into_iter().chain(
        section
            .children
            .iter()
            .filter(|child| child.role == Role::Section),
    )
}

fn bullets(section: &Entry) -> impl Iterator<Item = &Entry> {
    with_subsections(section)
        .flat_map(|section| &section.children)
        .filter(|child| child.role == Role::Bullet)
}

fn first_child_line(section: &Entry) -> usize {
    section
        .children
        .first()
        .map_or(section.lines.end, |first| first.lines.start)
}

/// A section's heading, with the blank lines under it.
fn heading<'a>(section: &Entry, text: &Text<'a>) -> &'a [u8] {
    text.slice(section.lines.start..first_child_line(section))
}
