//! Makes outlines of Markdown and reStructuredText. Each heading opens a section, which contains
//! bullets, link definitions, paragraphs and further sections.

use std::ops::Range;

use bstr::ByteSlice;

use super::outline::{Entry, Outline, Role};
use crate::text::{Text, indentation, is_blank};

/// A code fence has at least this many characters. So does an underline, to tell it from text.
const MIN_RULE_LENGTH: usize = 3;

/// Markdown's headings go from `#` to `######`.
const MAX_HASHES: usize = 6;

/// The outline of a Markdown text.
pub fn markdown(text: &Text) -> Outline {
    ProseScanner::new(text, Markup::Markdown).scan()
}

/// The outline of a reStructuredText text. It also understands `#` headings, because files such as
/// `CHANGELOG` do not say which markup they use.
pub fn restructured_text(text: &Text) -> Outline {
    ProseScanner::new(text, Markup::RestructuredText).scan()
}

/// The markup language of a text.
#[derive(Clone, Copy)]
enum Markup {
    Markdown,
    RestructuredText,
}

impl Markup {
    /// The characters that can underline a heading.
    fn underlines(self) -> &'static [u8] {
        match self {
            Self::Markdown => b"=-",
            Self::RestructuredText => b"=-~^\"'`+*#.:_",
        }
    }

    /// The characters that can fence a code block.
    fn fences(self) -> &'static [u8] {
        match self {
            Self::Markdown => b"`~",
            Self::RestructuredText => b"",
        }
    }
}

/// How a heading is underlined.
#[derive(Clone, Copy, PartialEq, Eq)]
struct HeadingStyle {
    underline: u8,
    has_overline: bool,
}

/// A section whose end has not been reached yet.
struct OpenSection {
    /// 1 for the outermost headings.
    level: usize,
    entry: Entry,
}

impl OpenSection {
    /// The key ignores case, so that "Bug Fixes" and "Bug fixes" are the same section.
    fn new(level: usize, title: &[u8], heading_lines: Range<usize>) -> Self {
        let mut entry = Entry::new(Role::Section, title, heading_lines);
        entry.key = entry.name.to_lowercase();
        Self { level, entry }
    }
}

/// The state of one pass over a text.
struct ProseScanner<'a> {
    text: &'a Text<'a>,
    markup: Markup,
    /// The heading styles in the order of their first use.
    styles: Vec<HeadingStyle>,
    /// The sections around the current line, outermost first.
    open_sections: Vec<OpenSection>,
    outline: Outline,
}

impl<'a> ProseScanner<'a> {
    fn new(text: &'a Text<'a>, markup: Markup) -> Self {
        Self {
            text,
            markup,
            styles: Vec::new(),
            open_sections: Vec::new(),
            outline: Outline::default(),
        }
    }

    fn scan(mut self) -> Outline {
        let mut line = 0;
        if let Some(end) = front_matter_end(self.text) {
            self.add(Entry::new(Role::Ordered, b"", 0..end));
            line = end;
        }
        while line < self.text.line_count() {
            if is_blank(self.text.line(line)) {
                line += 1;
            } else if let Some(section) = self.read_heading(line) {
                self.close_sections_from(section.level);
                line = section.entry.lines.end;
                self.open_sections.push(section);
            } else {
                let block = self.read_block(line);
                line = block.lines.end;
                self.add(block);
            }
        }
        self.close_sections_from(0);
        self.outline
    }

    /// Adds an entry to the innermost open section, or else to the top level.
    fn add(&mut self, entry: Entry) {
        match self.open_sections.last_mut() {
            Some(section) => {
                section.entry.lines.end = entry.lines.end;
                section.entry.children.push(entry);
            }
            None => self.outline.entries.push(entry),
        }
    }

    /// Closes the open sections that are at `level` or deeper.
    fn close_sections_from(&mut self, level: usize) {
        while let Some(section) = self.open_sections.pop_if(|open| open.level >= level) {
            self.add(section.entry);
        }
    }

    /// The section whose heading starts at line `start`, if one does.
    fn read_heading(&mut self, start: usize) -> Option<OpenSection> {
        if let Some((level, title)) = hash_heading(self.text.line(start)) {
            return Some(OpenSection::new(level, title, start..start + 1));
        }
        let has_overline = self.underline_character(start).is_some();
        let title_line = if has_overline { start + 1 } else { start };
        let underline = self.underline_character(title_line + 1)?;

        let title = self.text.line(title_line);
        let is_wrongly_indented = !has_overline && !indentation(title).is_empty();
        if is_blank(title) || is_bullet(title) || is_wrongly_indented {
            return None;
        }
        let level = self.level_of(HeadingStyle {
            underline,
            has_overline,
        });
        Some(OpenSection::new(level, title, start..title_line + 2))
    }

    /// Markdown has fixed levels. In reStructuredText, each new style is one level deeper.
    fn level_of(&mut self, style: HeadingStyle) -> usize {
        match self.markup {
            Markup::Markdown if style.underline == b'=' => 1,
            Markup::Markdown => 2,
            Markup::RestructuredText => {
                if let Some(index) = self.styles.iter().position(|known| *known == style) {
                    return index + 1;
                }
                self.styles.push(style);
                self.styles.len()
            }
        }
    }

    /// The character that a line repeats, if the line can underline a heading.
    fn underline_character(&self, number: usize) -> Option<u8> {
        let line = self.text.line(number).trim_ascii_end();
        let first = *line.first()?;
        let is_underline = line.len() >= MIN_RULE_LENGTH
            && self.markup.underlines().contains(&first)
            && line.iter().all(|&byte| byte == first);
        is_underline.then_some(first)
    }

    /// Reads a bullet, a link definition or a paragraph, with all that is indented under it.
    fn read_block(&mut self, start: usize) -> Entry {
        let end = self.find_block_end(start);
        let first_line = self.text.line(start);
        let mut entry = match link_label(first_line) {
            Some(label) => Entry::new(Role::Key, label, start..end),
            None if is_bullet(first_line) || starts_log_entry(first_line) => {
                Entry::new(Role::Bullet, b"", start..end)
            }
            None => Entry::new(Role::Ordered, b"", start..end),
        };
        entry.children = self.inner_bullets(start + 1..end);
        entry
    }

    fn find_block_end(&mut self, start: usize) -> usize {
        let first_line = self.text.line(start);
        let margin = indentation(first_line).len();
        let is_link = link_label(first_line).is_some();
        let mut end = self.skip_line_or_code_block(start);
        while let Some(next) =
            (end..self.text.line_count()).find(|&line| !is_blank(self.text.line(line)))
        {
            let line = self.text.line(next);
            let is_indented_under = indentation(line).len() > margin;
            let continues_paragraph = next == end && !is_link && !starts_own_entry(line);
            if !is_indented_under && !continues_paragraph {
                break;
            }
            end = self.skip_line_or_code_block(next);
        }
        end
    }

    /// The line after `start`. If a fenced code block opens at `start`, it is the line after that
    /// block, and the block is recorded in the outline. One that never closes is a syntax error.
    fn skip_line_or_code_block(&mut self, start: usize) -> usize {
        let Some(fence) = opening_fence(self.text.line(start), self.markup) else {
            return start + 1;
        };
        let line_count = self.text.line_count();
        let closing_line = (start + 1..line_count)
            .find(|&line| self.text.line(line).trim_ascii().starts_with(fence));
        let end = match closing_line {
            Some(line) => line + 1,
            None => {
                self.outline.errors.push(start..line_count);
                line_count
            }
        };
        self.outline.verbatim.push(start..end);
        end
    }

    /// The outermost bullets among the lines of a block.
    fn inner_bullets(&self, lines: Range<usize>) -> Vec<Entry> {
        let mut bullets: Vec<Entry> = Vec::new();
        // The indentation of the last bullet, as long as further lines can belong to it.
        let mut open_margin = None;
        for number in lines {
            let line = self.text.line(number);
            if is_blank(line) {
                continue;
            }
            let depth = indentation(line).len();
            if open_margin.is_some_and(|margin| depth > margin)
                && let Some(open) = bullets.last_mut()
            {
                open.lines.end = number + 1;
            } else if is_bullet(line) && !self.outline.is_verbatim(number) {
                open_margin = Some(depth);
                bullets.push(Entry::new(Role::Bullet, b"", number..number + 1));
            } else {
                open_margin = None;
            }
        }
        bullets
    }
}

/// The line after the YAML between two `---` lines that a page may start with.
fn front_matter_end(text: &Text) -> Option<usize> {
    let is_delimiter = |line: usize| text.line(line).trim_ascii_end() == b"---";
    if !is_delimiter(0) {
        return None;
    }
    let closing_line = (1..text.line_count()).find(|&line| is_delimiter(line))?;
    Some(closing_line + 1)
}

/// The backticks or tildes with which `line` opens a code block, if it does.
fn opening_fence(line: &[u8], markup: Markup) -> Option<&[u8]> {
    let line = line.trim_ascii();
    let mark = line.first().filter(|mark| markup.fences().contains(mark))?;
    let (fence, rest) = line.split_at(line.iter().take_while(|&byte| byte == mark).count());
    let is_inline_code = rest.contains(mark);
    (fence.len() >= MIN_RULE_LENGTH && !is_inline_code).then_some(fence)
}

fn starts_own_entry(line: &[u8]) -> bool {
    is_bullet(line) || link_label(line).is_some() || hash_heading(line).is_some()
}

/// The level and the title of a heading such as `## Title`.
fn hash_heading(line: &[u8]) -> Option<(usize, &[u8])> {
    let level = line.iter().take_while(|&&byte| byte == b'#').count();
    let title = line[level..].strip_prefix(b" ")?;
    (1..=MAX_HASHES).contains(&level).then_some((level, title))
}

fn is_bullet(line: &[u8]) -> bool {
    matches!(
        line.trim_ascii_start(),
        [b'-' | b'*' | b'+', b' ' | b'\t', ..]
    )
}

/// Whether the line is like `2024-05-03  Name  <address>`, as in a GNU ChangeLog.
fn starts_log_entry(line: &[u8]) -> bool {
    matches!(
        line.trim_ascii_end(),
        [b'1' | b'2', _, _, _, b'-', _, _, b'-', _, _, b' ', .., b'>']
    )
}

/// The label of a link definition: `[label]: target` or `.. _label: target`.
fn link_label(line: &[u8]) -> Option<&[u8]> {
    if let Some(rest) = line.strip_prefix(b"[") {
        let (label, _) = rest.split_once_str("]: ")?;
        return (!label.contains(&b']')).then_some(label);
    }
    let (label, _) = line.strip_prefix(b".. _")?.split_once_str(": ")?;
    Some(label)
}
