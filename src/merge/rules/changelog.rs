//! One side cut a release while the other added bullets under "Unreleased": they stay unreleased.
//! The line merge would slide them into the release, often without a conflict.

use std::collections::HashSet;
use std::ops::Range;

use super::segments::reach;
use super::{File, FileRule, Placed, Proposal, Segment};
use crate::merge::audit::Waiver;
use crate::merge::diff3::merge_cleanly;
use crate::merge::pairing::similarity;
use crate::merge::syntax::{Entry, Outline, Role};
use crate::merge::text::{Text, without_space};
use crate::merge::version::Version;
use crate::merge::{Side, Sides};
use bstr::ByteSlice;

pub const RULE: FileRule = FileRule {
    name: "changelog",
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

fn keep_unreleased(file: &File, segments: &[Segment], adder: Side) -> Option<Placed> {
    // From here on, ours released and theirs added.
    let outlines = file.outlines?.as_ref().with_theirs(adder);
    let texts = file.texts.as_ref().with_theirs(adder);
    let (old_siblings, old) = unreleased(outlines.base, texts.base)?;
    let (_, added_to) =
        unreleased(outlines.theirs, texts.theirs).filter(|(_, section)| section.key == old.key)?;
    let (target, releases) = release(outlines.ours, texts.ours, old_siblings, old)?;

    let known: HashSet<_> = [(outlines.base, texts.base), (outlines.ours, texts.ours)]
        .into_iter()
        .flat_map(|(outline, text)| {
            outline
                .all()
                .filter(|entry| entry.role == Role::Bullet)
                .map(|entry| text.slice(entry.lines.clone()))
        })
        .collect();
    let groups = new_bullets(added_to, |bullet| {
        !known.contains(texts.theirs.slice(bullet.lines.clone()))
    });
    if groups.is_empty() {
        return None;
    }

    let wanted = Sides::new(
        old.lines.clone(),
        target.map_or(releases.start, |target| target.lines.start)..releases.end,
        added_to.lines.clone(),
    );
    let span = reach(segments, &wanted.with_theirs(adder)).with_theirs(adder);
    let has_heading = |section: &Entry| {
        old.children.iter().any(|child| child.key == section.key) || section.key == old.key
    };
    let taken = groups.iter().flat_map(|group| {
        if has_heading(group.section) {
            group.bullets.clone()
        } else {
            vec![group.section]
        }
    });
    let without_bullets = texts.theirs.spliced(
        &span.theirs,
        taken
            .map(|entry| (entry.lines.clone(), Vec::new()))
            .collect(),
    );
    let base = texts.base.slice(span.base.clone());
    let only_added = without_space(&without_bullets) == without_space(base);

    let line_end = file.texts.line_end().bytes();
    let mut insertions = Vec::new();
    let mut waivers = Vec::new();
    if target.is_none() {
        // A heading that names a version cannot be used again once that version is out.
        if !Version::find_all(added_to.name.as_bytes()).is_empty() {
            return None;
        }
        insertions.push((
            releases.start,
            heading(added_to, texts.theirs)
                .trim_ascii_end()
                .iter()
                .chain(line_end)
                .copied()
                .collect(),
        ));
        waivers.push(Waiver::superseded(heading(added_to, texts.theirs), b""));
    }
    for group in &groups {
        let bullets: Vec<u8> = group
            .bullets
            .iter()
            .flat_map(|bullet| texts.theirs.slice(bullet.lines.clone()))
            .copied()
            .collect();
        let is_top = group.section.key == old.key;
        let home = target.and_then(|target| {
            if is_top {
                Some(target)
            } else {
                target
                    .children
                    .iter()
                    .find(|child| child.key == group.section.key)
            }
        });
        let own_heading = heading(group.section, texts.theirs);
        let below_heading = own_heading[own_heading.trim_ascii_end().len()..]
            .strip_prefix(line_end)
            .unwrap_or_default();
        let end = target.map_or(releases.start, |target| target.lines.end);
        insertions.push(
            match home.map(|home| {
                (
                    home,
                    home.children
                        .iter()
                        .take_while(|child| child.role != Role::Section)
                        .last(),
                )
            }) {
                Some((_, Some(last))) if last.role == Role::Bullet => {
                    (last.lines.end, bullets.clone())
                }
                Some((_, Some(last))) => (last.lines.end, [line_end, &bullets].concat()),
                Some((home, None)) => (
                    texts
                        .ours
                        .trim_blank_lines(home.lines.start..first_child_line(home))
                        .end,
                    [below_heading, &bullets].concat(),
                ),
                None if is_top => (end, [below_heading, &bullets].concat()),
                None => (end, [line_end, own_heading, &bullets].concat()),
            },
        );
        waivers.extend([
            Waiver::Moved(bullets),
            Waiver::superseded(own_heading, b""),
            Waiver::superseded(b"", own_heading),
        ]);
    }
    if target.is_none() {
        insertions.push((releases.start, line_end.to_vec()));
    }
    let with_bullets = texts.ours.spliced(
        &span.ours,
        insertions
            .into_iter()
            .map(|(line, text)| (line..line, text))
            .collect(),
    );
    // If the other side also edited a bullet, a new bullet may be that edit, so only clean merges do.
    let text = if only_added {
        with_bullets
    } else {
        merge_cleanly(Sides::new(base, &with_bullets, &without_bullets)).filter(|_| {
            bullet_count(added_to)
                == bullet_count(old)
                    + groups
                        .iter()
                        .map(|group| group.bullets.len())
                        .sum::<usize>()
        })?
    };

    let released: Vec<_> = releases
        .take(MAX_COMPARED)
        .map(|line| texts.ours.line(line))
        .collect();
    let added = with_subsections(added_to)
        .flat_map(|section| &section.children)
        .filter(|child| child.role == Role::Bullet)
        .map(|bullet| texts.theirs.slice(bullet.lines.clone()));
    let is_released = |bullet: &[u8]| {
        released
            .iter()
            .any(|line| similarity(line, bullet) >= SAME_BULLET)
    };
    let doubt = added
        .filter(|bullet| !base.contains_str(bullet))
        .take(MAX_COMPARED)
        .any(is_released)
        .then_some("the release seems to list one of them already");
    let reason = format!(
        "{} cut a release: kept the new bullets of {} unreleased",
        adder.other().name(),
        adder.name()
    );
    Some((
        span.with_theirs(adder),
        Proposal::new(RULE.name, reason, text)
            .unless(doubt)
            .waiving(waivers),
    ))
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

fn bullet_count(section: &Entry) -> usize {
    with_subsections(section)
        .flat_map(|section| &section.children)
        .filter(|child| child.role == Role::Bullet)
        .count()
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
