//! Shows a hunk as what each side changed, and what the result is. `explain`, `review` and a dry
//! run all look like this:
//!
//! ```text
//!   main
//!     - timeout = 30
//!     + timeout = 60
//!   feature
//!       timeout = 30
//!     + retries = 3
//!   result
//!     + timeout = 60
//!     + retries = 3
//! ```

mod lines;

use mergefix_engine::{Side, Sides};

pub use lines::{Folding, HunkFrame, LineKind, LinePiece, ShownLine, plain_lines};

use super::style::{BAD, FAINT, GOOD, PLAIN, STRONG, paint};
use crate::history::ResolvedPart;
use crate::repo::SideNames;

/// Some lines under a title, such as a branch's name.
pub struct TitledLines {
    pub title: String,
    pub lines: Vec<ShownLine>,
}

/// Each side's change to a hunk, and then the result.
pub fn changes_and_result(
    texts: Sides<&[u8]>,
    result: &[u8],
    frame: HunkFrame,
    names: &SideNames,
) -> Vec<TitledLines> {
    let changes = Side::BOTH.map(|side| TitledLines {
        title: names.of(side).to_owned(),
        lines: frame.change_to(texts.side(side)),
    });
    let result = TitledLines {
        title: "result".to_owned(),
        lines: frame.result(result),
    };
    changes.into_iter().chain([result]).collect()
}

/// The same for a part of a finished file. If git had merged that part, there is only one change.
pub fn of_part(part: &ResolvedPart, folding: Folding, names: &SideNames) -> Vec<TitledLines> {
    let frame = HunkFrame {
        base: &part.texts.base,
        context: part.context.each_ref().map(Vec::as_slice),
        folding,
    };
    if part.had_conflict {
        return changes_and_result(part.texts.as_slices(), &part.result, frame, names);
    }
    vec![TitledLines {
        title: "change to lines that git had merged".to_owned(),
        lines: frame.change_to(&part.result),
    }]
}

pub(super) fn render(blocks: &[TitledLines]) -> String {
    let rendered = blocks.iter().map(|block| {
        format!(
            "  {}\n{}",
            paint(STRONG, &block.title),
            render_lines(&block.lines)
        )
    });
    rendered.collect()
}

pub(super) fn render_lines(lines: &[ShownLine]) -> String {
    if lines.is_empty() {
        return format!("    {}\n", paint(FAINT, UNCHANGED));
    }
    lines.iter().map(render_line).collect()
}

/// Stands for a change that has no lines.
pub const UNCHANGED: &str = "(as in the base)";

fn render_line(line: &ShownLine) -> String {
    let style = match line.kind {
        LineKind::Unchanged => PLAIN,
        LineKind::Deleted => BAD,
        LineKind::Added => GOOD,
    };
    let mut text = format!("    {} ", paint(style, line.kind.sign()));
    for piece in &line.pieces {
        let style = match piece.is_changed {
            _ if line.is_fold => FAINT,
            true => style.bold().underline(),
            false => style,
        };
        text += &paint(style, &piece.text);
    }
    format!("{}\n", text.trim_end())
}
