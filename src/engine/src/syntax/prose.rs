//! Outlines of Markdown and reStructuredText: sections that hold bullets, links and paragraphs.

use std::ops::Range;

use bstr::ByteSlice;

use super::outline::{Entry, Outline, Role};
use crate::text::{Text, indentation, is_blank};

pub fn markdown(text: &Text) -> Outline {
    Scanner::new(text, b"=-").scan()
}

pub fn restructured_text(text: &Text) -> Outline {
    Scanner::new(text, b"=-~^\"'`+*#.:_").scan()
}

struct Scanner<'a> {
    text: &'a Text<'a>,
    /// The characters that can underline a heading. One that cannot may fence a code block.
    underlines: &'static [u8],
    /// Styles of underlined heading in the order met, which gives their level.
    styles: Vec<(u8, bool)>,
    /// The sections that are open, outermost first, each with its level.
    open: Vec<(usize, Entry)>,
    outline: Outline,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a Text<'a>, underlines: &'static [u8]) -> Self {
        Self {
            text,
            underlines,
            styles: Vec::new(),
            open: Vec::new(),
            outline: Outline::default(),
        }
    }

    fn scan(mut self) -> Outline {
        let mut at = self.front_matter();
        while at < self.text.line_count() {
            if is_blank(self.text.line(at)) {
                at += 1;
            } else if let Some((level, heading)) = self.heading(at) {
                self.close_down_to(level);
                at = heading.lines.end;
                self.open.push((level, heading));
            } else {
                let block = self.block(at);
                at = block.lines.end;
                self.add(block);
            }
        }
        self.close_down_to(0);
        self.outline
    }

    /// Takes the YAML that may open a page as one block, and gives the line after it.
    fn front_matter(&mut self) -> usize {
        let is_rule = |line: &[u8]| line.trim_ascii_end() == b"---";
        let close = self
            .text
            .lines()
            .skip(1)
            .position(is_rule)
            .filter(|_| is_rule(self.text.line(0)));
        let Some(close) = close else { return 0 };
        self.add(Entry::new(Role::Ordered, b"", 0..close + 2));
        close + 2
    }

    fn add(&mut self, entry: Entry) {
        match self.open.last_mut() {
            Some((_, section)) => {
                section.lines.end = entry.lines.end;
                section.children.push(entry);
            }
            None => self.outline.entries.push(entry),
        }
    }

    fn close_down_to(&mut self, level: usize) {
        while let Some((_, section)) = self.open.pop_if(|(open, _)| *open >= level) {
            self.add(section);
        }
    }

    fn underline(&self, at: usize) -> Option<u8> {
        let line = self.text.line(at).trim_ascii_end();
        let first = *line.first()?;
        (line.len() >= 3
            && self.underlines.contains(&first)
            && line.iter().all(|&byte| byte == first))
        .then_some(first)
    }

    fn heading(&mut self, at: usize) -> Option<(usize, Entry)> {
        if let Some((level, title)) = hash_heading(self.text.line(at)) {
            return Some((level, section(title, at..at + 1)));
        }
        let is_overlined = self.underline(at).is_some();
        let title_at = at + usize::from(is_overlined);
        let title = self.text.line(title_at);
        let style = (self.underline(title_at + 1)?, is_overlined);
        if is_blank(title) || is_bullet(title) || !(is_overlined || indentation(title).is_empty()) {
            return None;
        }
        if !self.styles.contains(&style) {
            self.styles.push(style);
        }
        let level = match self.underlines {
            b"=-" => 1 + usize::from(style.0 == b'-'),
            _ => 1 + self.styles.iter().position(|known| *known == style)?,
        };
        Some((level, section(title, at..title_at + 2)))
    }

    /// The line after the code block that opens at `at`, if one does.
    fn fence(&mut self, at: usize) -> Option<usize> {
        let line = self.text.line(at).trim_ascii();
        let mark = *line
            .first()
            .filter(|mark| b"`~".contains(mark) && !self.underlines.contains(mark))?;
        let (fence, info) = line.split_at(line.iter().take_while(|&&byte| byte == mark).count());
        if fence.len() < 3 || info.contains(&mark) {
            return None;
        }
        let count = self.text.line_count();
        let close =
            (at + 1..count).find(|&line| self.text.line(line).trim_ascii().starts_with(fence));
        if close.is_none() {
            self.outline.errors.push(at..count);
        }
        let end = close.map_or(count, |close| close + 1);
        self.outline.verbatim.push(at..end);
        Some(end)
    }

    /// A bullet, a link or a paragraph, with all that is indented under it.
    fn block(&mut self, start: usize) -> Entry {
        let first = self.text.line(start);
        let margin = indentation(first).len();
        let link = link_label(first);
        let mut end = self.fence(start).unwrap_or(start + 1);
        let mut at = end;
        while at < self.text.line_count() {
            let line = self.text.line(at);
            if is_blank(line) {
                at += 1;
                continue;
            }
            let starts_another = at > end
                || link.is_some()
                || is_bullet(line)
                || link_label(line).is_some()
                || hash_heading(line).is_some();
            if indentation(line).len() <= margin && starts_another {
                break;
            }
            end = self.fence(at).unwrap_or(at + 1);
            at = end;
        }
        let mut entry = match link {
            Some(label) => Entry::new(Role::Key, label, start..end),
            None if is_bullet(first) => Entry::new(Role::Bullet, b"", start..end),
            None => Entry::new(Role::Ordered, b"", start..end),
        };
        entry.children = self.inner_bullets(start + 1..end);
        entry
    }

    /// The outermost bullets among the lines of a block.
    fn inner_bullets(&self, lines: Range<usize>) -> Vec<Entry> {
        let mut bullets: Vec<Entry> = Vec::new();
        let mut margin = None;
        for at in lines.filter(|&at| !is_blank(self.text.line(at))) {
            let (line, depth) = (self.text.line(at), indentation(self.text.line(at)).len());
            match bullets
                .last_mut()
                .filter(|_| margin.is_some_and(|margin| depth > margin))
            {
                Some(open) => open.lines.end = at + 1,
                None if is_bullet(line) && !self.outline.is_verbatim(at) => {
                    margin = Some(depth);
                    bullets.push(Entry::new(Role::Bullet, b"", at..at + 1));
                }
                None => margin = None,
            }
        }
        bullets
    }
}

/// "Bug Fixes" and "Bug fixes" are one heading.
fn section(title: &[u8], lines: Range<usize>) -> Entry {
    let section = Entry::new(Role::Section, title, lines);
    Entry {
        key: section.name.to_lowercase(),
        ..section
    }
}

fn hash_heading(line: &[u8]) -> Option<(usize, &[u8])> {
    let level = line.iter().take_while(|&&byte| byte == b'#').count();
    let title = line[level..].strip_prefix(b" ")?;
    (1..=6).contains(&level).then_some((level, title))
}

fn is_bullet(line: &[u8]) -> bool {
    matches!(
        line.trim_ascii_start(),
        [b'-' | b'*' | b'+', b' ' | b'\t', ..]
    )
}

/// The label of `[label]: target` or `.. _label: target`.
fn link_label(line: &[u8]) -> Option<&[u8]> {
    match line.strip_prefix(b"[") {
        Some(rest) => Some(rest.split_once_str("]: ")?.0).filter(|label| !label.contains(&b']')),
        None => Some(line.strip_prefix(b".. _")?.split_once_str(": ")?.0),
    }
}
