//! `mergefix explain` for the terminal. The prompts of `--interactive` show a hunk the same way.

use mergefix_engine::Side;
use unicode_width::UnicodeWidthStr;

use super::{SideChange, frame, proposal, reason, side_change};
use crate::history::{Contribution, ExplainedFile, ExplainedHunk, Explanation};
use crate::plan::{FilePlan, Plan};
use crate::report::hunk_view::{Folding, render_lines};
use crate::report::next_steps::NextStep;
use crate::report::operation::heading;
use crate::report::plan::nothing_to_do;
use crate::report::reason::hunks;
use crate::report::screen::Screen;
use crate::report::sections;
use crate::report::style::{COMMAND, DOUBTFUL, FAINT, GOOD, PLAIN, STRONG, paint};
use crate::report::table::{indented, paragraph, table};
use crate::words::{count, one_line};

/// How many of a side's commits are listed. More would push the hunk itself off the screen.
const SHOWN_COMMITS: usize = 2;

/// How `explain` was asked to show the hunks.
pub struct ExplainOptions<'a> {
    pub folding: Folding,
    /// The paths that the user named, each after a space, for the advised command.
    pub paths: &'a str,
}

pub fn text(explanation: &Explanation, options: &ExplainOptions, screen: &Screen) -> String {
    let plan = explanation.plan;
    if plan.files.is_empty() {
        return nothing_to_do(plan, screen);
    }
    let mut text = heading(&plan.operation, plan.files.len(), screen);
    for file in &explanation.files {
        for explained in &file.hunks {
            text += &hunk(plan, file.file, explained, options.folding, screen);
            let advice = recommendation(explained).map(|advice| indented([(PLAIN, advice)]));
            text += &table(advice, screen.width);
        }
    }
    let hidden = plan.files.len() - explanation.files.len();
    if hidden > 0 {
        let which = if explanation.files.is_empty() {
            "file"
        } else {
            "other file"
        };
        let sentence = format!(
            "mergefix resolves {}; --all shows how.",
            count(hidden, which)
        );
        text += &format!("\n{}", paragraph(PLAIN, &sentence, screen));
    }
    text += &sections::notes(&explanation.notes, screen);
    text + &advice(explanation, options.paths, screen).render(screen)
}

fn advice(explanation: &Explanation, paths: &str, screen: &Screen) -> NextStep {
    let plan = explanation.plan;
    let unresolved: Vec<&FilePlan> = plan.files.iter().filter(|file| !file.resolves()).collect();
    if unresolved.is_empty() {
        return NextStep::new(
            format!("mergefix resolve{paths}"),
            "--dry-run shows the changes first",
        );
    }
    let mut hunks = explanation.files.iter().flat_map(|file| &file.hunks);
    match hunks.find(|hunk| hunk.is_open() && !hunk.options.is_empty()) {
        Some(_) if screen.is_terminal => NextStep::new(
            format!("mergefix resolve --interactive{paths}"),
            "or, for one hunk, --choose ID=ours",
        ),
        Some(open) => {
            let mut words: Vec<&str> = open.options.iter().map(|option| option.choice).collect();
            words.retain(|word| *word != "edit");
            words.push("@FILE");
            NextStep::new(
                format!("mergefix resolve --choose {}={}{paths}", open.id, words[0]),
                format!("decides the first hunk; or {}", words[1..].join(", ")),
            )
        }
        None => NextStep::for_unresolved(plan, &unresolved, "resolve", screen),
    }
}

/// A hunk with its numbered options, for a prompt.
pub fn question(
    plan: &Plan,
    file: &ExplainedFile,
    explained: &ExplainedHunk,
    screen: &Screen,
) -> String {
    let rows = explained.options.iter().zip(1..).map(|(option, number)| {
        let description = match &option.reason {
            Some(reason) if option.has_specific_reason && option.choice != "suggestion" => {
                format!("{}. Recommended: {reason}", option.description)
            }
            _ => option.description.to_string(),
        };
        indented([
            (COMMAND, format!("{number}. {}", option.choice)),
            (PLAIN, description),
        ])
    });
    let hunk = hunk(plan, file.file, explained, Folding::default(), screen);
    format!("{hunk}\n{}", table(rows, screen.width))
}

fn hunk(
    plan: &Plan,
    file: &FilePlan,
    explained: &ExplainedHunk,
    folding: Folding,
    screen: &Screen,
) -> String {
    let style = if explained.is_open() { DOUBTFUL } else { GOOD };
    let mut text = title(file, explained, screen);
    text += &table([indented([(style, reason(explained))])], screen.width);
    for (side, authorship) in Side::BOTH.into_iter().zip(&explained.sides) {
        text += &side_title(file, side);
        text += &commit_list(&authorship.commits, screen);
        text += &match side_change(plan, file, explained, side, folding) {
            SideChange::Lines(lines) => render_lines(&lines),
            SideChange::Summary(summary) => format!("    {}\n", paint(PLAIN, summary)),
        };
    }
    if let Some(hunk) = explained.hunk
        && let Some(result) = proposal(hunk)
    {
        let title = match hunks::suggestion(hunk, &file.side_names) {
            Some(what) => format!("suggestion: {what}"),
            None => "result".to_owned(),
        };
        // Where the strategy decides the whole file, the engine's text is not what is written.
        if explained.is_open() || file.merge.is_some() {
            text += &table([indented([(STRONG, title)])], screen.width);
            text += &render_lines(&frame(explained, hunk, folding).result(result));
        }
    }
    text
}

fn title(file: &FilePlan, explained: &ExplainedHunk, screen: &Screen) -> String {
    const GAP: &str = "  ";
    let place = screen.place(file.path(), explained.line);
    let id = format!("id {}", explained.id);
    let fits_one_line = screen
        .width
        .is_none_or(|width| place.width() + GAP.len() + id.len() <= width);
    let separator = if fits_one_line { GAP } else { "\n  " };
    format!(
        "\n{}{separator}{}\n",
        paint(STRONG.underline(), place),
        paint(COMMAND, id)
    )
}

/// The branch's name, and the word that `--choose` takes for it.
fn side_title(file: &FilePlan, side: Side) -> String {
    let name = file.side_names.of(side);
    if name == side.name() {
        return format!("  {}\n", paint(STRONG, name));
    }
    format!("  {} ({})\n", paint(STRONG, name), side.name())
}

fn commit_list(commits: &[Contribution], screen: &Screen) -> String {
    let mut lines: Vec<String> = commits
        .iter()
        .take(SHOWN_COMMITS)
        .map(commit_line)
        .collect();
    if commits.len() > SHOWN_COMMITS {
        lines.push(format!(
            "and {}",
            count(commits.len() - SHOWN_COMMITS, "older commit")
        ));
    }
    let rows = lines
        .into_iter()
        .map(|line| vec![(PLAIN, "  ".to_owned()), (FAINT, line)]);
    table(rows, screen.width)
}

/// "a1b2c3d Ada, 2024-05-01: Raise the timeout (#12)".
pub fn commit_line(commit: &Contribution) -> String {
    let Contribution {
        id,
        author,
        date,
        subject,
        ..
    } = commit;
    let mut line = format!("{} {author}, {date}: {subject}", id.short());
    if let Some(number) = commit.pull_request
        && !subject.contains(&format!("#{number}"))
    {
        line += &format!(" (#{number})");
    }
    one_line(&line)
}

/// Nothing for a suggestion, which is shown already, or if no option stands out.
pub fn recommendation(explained: &ExplainedHunk) -> Option<String> {
    let option = explained.options.first().filter(|option| {
        explained.is_open() && option.has_specific_reason && option.choice != "suggestion"
    })?;
    Some(format!(
        "recommended: {}; {}",
        option.description,
        option.reason.as_ref()?
    ))
}
