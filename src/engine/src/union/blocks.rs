//! Cuts added lines into blocks that must stay whole.
//!
//! `union` keeps a block that both sides added only once. If it did that line by line, two new `if`
//! statements would end up sharing one `fi`, and two new functions one decorator.

use super::line_roles::{LineRole, indent, is_bullet, line_roles};
use crate::text::is_blank;

/// How the additions at one place are laid out.
#[derive(Clone, Copy)]
pub struct AdditionLayout<'a> {
    /// The additions have blank lines, so a block starts only after one of those or at a bullet.
    pub has_paragraphs: bool,
    /// A line that is known, from the rest of the file, to end a block.
    pub closing_line: Option<&'a [u8]>,
}

pub fn split_into_blocks<'a, 'b>(
    lines: &'b [&'a [u8]],
    layout: AdditionLayout,
) -> Vec<&'b [&'a [u8]]> {
    let starts = block_starts(lines, layout);
    let ends = starts.iter().skip(1).copied().chain([lines.len()]);
    starts
        .iter()
        .zip(ends)
        .map(|(&start, end)| &lines[start..end])
        .collect()
}

/// The index of the first line of each block.
fn block_starts(lines: &[&[u8]], layout: AdditionLayout) -> Vec<usize> {
    let roles = line_roles(lines, layout.closing_line);
    let mut starts = vec![0];
    // The starts after this many may turn out to be inside a block, when its closing line comes.
    let mut certain_starts = 1;
    for at in 1..lines.len() {
        match roles[at] {
            LineRole::Starts | LineRole::Introduces => {
                // A diff may cut an addition so that it begins with the end of the block before it.
                let follows_stray_end = at == 1 && roles[0] == LineRole::Closes;
                let belongs_to_line_above =
                    roles[at - 1] == LineRole::Introduces || follows_stray_end;
                let is_inside_paragraph =
                    layout.has_paragraphs && !is_bullet(lines[at]) && !is_blank(lines[at - 1]);
                if belongs_to_line_above || is_inside_paragraph {
                    continue;
                }
                starts.push(at);
                if roles[at - 1] == LineRole::Closes {
                    certain_starts = starts.len();
                }
            }
            LineRole::Closes => {
                // With no indented body, nothing shows where the block began. So it takes in
                // everything since the last closing line.
                let has_indented_body = indent(lines[at - 1]) > indent(lines[at]);
                if !has_indented_body && !layout.has_paragraphs {
                    starts.truncate(certain_starts);
                }
            }
            LineRole::Continues => {}
        }
    }
    starts
}
