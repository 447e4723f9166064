//! `mergefix explain` for the terminal. `resolve --interactive` shows its hunks the same way.

use mergefix_engine::Side;
use mergefix_engine::internal::words::Relation;
use unicode_width::UnicodeWidthStr;

use super::highlight::highlighted;
use super::{changed_in_base, changed_in_side, proposal};
use crate::history::{
    Authorship, Contribution, ExplainedFile, ExplainedHunk, Explanation, HunkStatus,
};
use crate::repo::Operation;
use crate::report::next_steps::{self, NextStep};
use crate::report::operation::heading;
use crate::report::plan::{long_assessment, nothing_to_do};
use crate::report::screen::Screen;
use crate::report::sections;
use crate::report::style::{BAD, COMMAND, DOUBTFUL, FAINT, GOOD, PLAIN, STRONG, paint};
use crate::report::table::{indented, table};

/// How many of a side's commits are listed. More would push the hunk itself off the screen.
const SHOWN_COMMITS: usize = 3;

pub fn text(explanation: &Explanation, screen: &Screen) -> String {
    let plan = explanation.plan;
    if explanation.files.is_empty() {
        return nothing_to_do(plan, screen);
    }
    let mut text = heading(&plan.operation);
    for file in &explanation.files {
        text += &file_heading(file, screen);
        for index in 0..file.hunks.len() {
            text += &hunk(file, index, &plan.operation, screen);
        }
        text.push('\n');
    }
    format!(
        "{}\n{}{}",
        text.trim_end(),
        sections::notes(&explanation.notes),
        next_steps::render(&advice(explanation), screen)
    )
}

fn advice(explanation: &Explanation) -> Vec<NextStep> {
    let mut hunks = explanation.files.iter().flat_map(|file| &file.hunks);
    let Some(open) = hunks.find(|hunk| hunk.status != HunkStatus::Settled) else {
        return vec![NextStep::new("mergefix resolve", "apply what is settled")];
    };
    let choice = match open.options.first().map(|option| option.choice) {
        Some("edit") => "@FILE",
        Some(choice) => choice,
        None => "ours",
    };
    vec![
        NextStep::new("mergefix resolve --interactive", "decide hunk by hunk"),
        NextStep::new(
            format!("mergefix resolve --choose {}={choice}", open.id),
            "decide one by its id",
        ),
    ]
}

pub fn file_heading(explained: &ExplainedFile, screen: &Screen) -> String {
    let file = explained.file;
    let kind = file.conflict.kind.name();
    let lines = [
        format!("{kind} conflict, {}", long_assessment(&file.assessment)),
        format!("{}: {}", file.strategy, file.reason()),
    ];
    format!(
        "{}\n{}",
        paint(STRONG.underline(), screen.path(file.path())),
        table(lines.map(|line| indented([(FAINT, line)])), screen.width)
    )
}

/// The hunk at `index` in `file`: its versions, who wrote them, the verdict and the numbered
/// options.
pub fn hunk(file: &ExplainedFile, index: usize, operation: &Operation, screen: &Screen) -> String {
    let explained = &file.hunks[index];
    // The two changes have a relation exactly when the base version is known.
    let has_base = explained.relation.is_some();
    let mut text = hunk_title(file, index, screen);
    if let Some(hunk) = explained.hunk
        && has_base
    {
        text += &format!("  {}\n", paint(STRONG, "base"));
        text += &highlighted(&hunk.text.base, &changed_in_base(hunk), BAD, screen);
    }
    for (side, authorship) in Side::BOTH.into_iter().zip(&explained.sides) {
        text += &side_heading(side, authorship, operation);
        text += &commit_list(&authorship.commits, screen);
        if let Some(hunk) = explained.hunk {
            let changed = if has_base {
                changed_in_side(hunk, side)
            } else {
                Vec::new()
            };
            text += &highlighted(hunk.text.side(side), &changed, GOOD, screen);
        }
    }
    if let Some(proposal) = explained.hunk.and_then(proposal) {
        text += &format!("  {}\n", paint(STRONG, "proposal"));
        text += &highlighted(proposal, &[], PLAIN, screen);
    }
    text += &verdict(explained, screen);
    text + &options(explained, screen)
}

fn hunk_title(file: &ExplainedFile, index: usize, screen: &Screen) -> String {
    const GAP: &str = "  ";
    let explained = &file.hunks[index];
    let mut title = match explained.hunk {
        Some(hunk) => {
            let line = hunk.lines.ours.start + 1;
            format!("Hunk {} of {}, line {line}", index + 1, file.hunks.len())
        }
        None => "The whole file".to_owned(),
    };
    if let Some(place) = &explained.within {
        title += &format!(", in {place}");
    }
    let id = format!("id {}", explained.id);
    let fits_one_line = screen
        .width
        .is_none_or(|width| title.width() + GAP.len() + id.len() <= width);
    let separator = if fits_one_line { GAP } else { "\n" };
    format!(
        "\n{}{separator}{}\n",
        paint(STRONG, title),
        paint(COMMAND, id)
    )
}

fn side_heading(side: Side, authorship: &Authorship, operation: &Operation) -> String {
    let branch = format!("({})", operation.party(side).name);
    let mut text = format!("  {} {}", paint(STRONG, side.name()), paint(PLAIN, branch));
    if !authorship.commits.is_empty() {
        let tests = if authorship.has_tests {
            "with tests"
        } else {
            "no tests"
        };
        text += &format!(": intent {}, {tests}", authorship.intent.name());
    }
    text + "\n"
}

fn commit_list(commits: &[Contribution], screen: &Screen) -> String {
    let mut lines: Vec<String> = commits
        .iter()
        .take(SHOWN_COMMITS)
        .map(commit_line)
        .collect();
    if commits.len() > SHOWN_COMMITS {
        lines.push(format!("and {} older", commits.len() - SHOWN_COMMITS));
    }
    let rows = lines
        .into_iter()
        .map(|line| vec![(PLAIN, "  ".to_owned()), (FAINT, line)]);
    table(rows, screen.width)
}

fn commit_line(commit: &Contribution) -> String {
    let mut line = format!(
        "{} {}, {}: {}",
        commit.id.short(),
        commit.author,
        commit.date,
        commit.subject
    );
    if let Some(number) = commit.pull_request
        && !commit.subject.contains(&format!("#{number}"))
    {
        line += &format!(" (#{number})");
    }
    line
}

fn verdict(explained: &ExplainedHunk, screen: &Screen) -> String {
    let mut rows = Vec::new();
    if let Some(relation) = explained.relation {
        let sentence = match relation {
            Relation::Independent => "The changes are independent: they touch different lines.",
            Relation::Overlapping => "The changes overlap: the same lines, but different words.",
            Relation::Contradictory => "The changes contradict each other.",
        };
        rows.push(indented([(PLAIN, sentence.to_owned())]));
    }
    let reason = &explained.reason;
    let verdict = match explained.status {
        HunkStatus::Settled => (GOOD, format!("Settled: {reason}")),
        _ => (DOUBTFUL, format!("Held back: {reason}")),
    };
    rows.push(indented([verdict]));
    table(rows, screen.width)
}

fn options(explained: &ExplainedHunk, screen: &Screen) -> String {
    let rows = explained.options.iter().zip(1..).map(|(option, number)| {
        let description = match &option.reason {
            Some(reason) => format!("{}. Recommended: {reason}", option.description),
            None => option.description.to_string(),
        };
        indented([
            (COMMAND, format!("{number}. {}", option.choice)),
            (PLAIN, description),
        ])
    });
    table(rows, screen.width)
}
