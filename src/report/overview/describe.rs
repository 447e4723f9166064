//! Puts one planned file into the few words that the short report has room for.

use mergefix_engine::{Merge, RuleId, Solution, Verdict};

use crate::plan::reason::{CarryOutcome, Certainty, FileEffect, ManualReason};
use crate::plan::{FilePlan, Outcome, hunk_impact};
use crate::policy::StrategySource;
use crate::record::{FileOverview, Interest, OpenConflict};
use crate::repo::Blobs;
use crate::report::reason::{history, hunks, moved_code};
use crate::words::{count, some_of};

pub fn describe(file: &FilePlan, blobs: &Blobs) -> FileOverview {
    let solutions = file
        .merge
        .as_ref()
        .map(hunks::solutions)
        .unwrap_or_default();
    let mut overview = FileOverview {
        priority: file.priority(),
        resolved_hunks: solutions.len(),
        ..FileOverview::default()
    };
    if !file.resolves() {
        overview.needs = needs(file, blobs);
        if !matches!(file.outcome, Outcome::WriteUnstaged(_)) {
            overview.resolved_hunks = 0;
        }
        return overview;
    }
    // The solution that most deserves a look stands for the file.
    let leading = solutions
        .iter()
        .copied()
        .min_by_key(|solution| (interest_of(solution), Certainty::of_solution(solution)));
    match leading.filter(|_| matches!(file.effect, FileEffect::Merged)) {
        Some(solution) => {
            overview.result = result_of_hunks(file, solution, solutions.len());
            overview.group = group_of_rule(solution.rule);
            overview.interest = interest_of(solution);
        }
        None => {
            overview.result = result_of_whole_file(file);
            (overview.group, overview.interest) = group_of_effect(file);
        }
    }
    if let Some(source) = told_by(file) {
        overview.result += &format!(" ({source})");
        overview.interest = overview.interest.min(Interest::AsTold);
    }
    overview
}

fn needs(file: &FilePlan, blobs: &Blobs) -> Vec<OpenConflict> {
    let shows_hunks = matches!(
        file.effect,
        FileEffect::Merged
            | FileEffect::LeftWithoutMarkers
            | FileEffect::RenumbersEntries
            | FileEffect::EditedByHand(_)
    );
    let mut needs = match &file.merge {
        Some(merge) if shows_hunks && !file.is_in_users_hands() => open_hunks(file, merge, blobs),
        _ => Vec::new(),
    };
    if needs.is_empty() {
        needs.push(whole_file(file));
    }
    if let Some(commits) = history::missing_commits(file) {
        needs[0].reason += &format!("; {commits}");
    }
    needs
}

fn open_hunks(file: &FilePlan, merge: &Merge, blobs: &Blobs) -> Vec<OpenConflict> {
    let lines_before = file.hunk_lines_in(file.work_file.stored_bytes(), merge);
    let lines_after = match &file.outcome {
        Outcome::WriteUnstaged(content) => file.hunk_lines_in(content.bytes(blobs), merge),
        _ => lines_before.clone(),
    };
    let mut needs = Vec::new();
    for (hunk, (before, after)) in merge.hunks().zip(lines_before.into_iter().zip(lines_after)) {
        if matches!(hunk.verdict, Verdict::Settled(_)) {
            continue;
        }
        let mut suggestion = hunks::suggestion(hunk, &file.side_names);
        if let (Some(suggestion), Verdict::Suggested(solution)) = (&mut suggestion, &hunk.verdict)
            && solution.rule == RuleId::DeletionWins
            && let Some(paths) = carried_to(file)
        {
            *suggestion += &format!(", and make the edit in {paths}");
        }
        needs.push(OpenConflict {
            line_before: Some(before),
            line_after: Some(after),
            impact: hunk_impact(file, hunk),
            reason: hunks::why_open(hunk, &file.side_names),
            suggestion,
        });
    }
    needs
}

/// The files in which an edit to deleted lines is made, or would be.
fn carried_to(file: &FilePlan) -> Option<String> {
    file.moved_lines
        .iter()
        .find_map(|lines| match &lines.carry {
            CarryOutcome::Carried(paths) | CarryOutcome::Suggested(paths) => Some(some_of(paths)),
            CarryOutcome::Impossible(_) | CarryOutcome::NotOffered => None,
        })
}

fn whole_file(file: &FilePlan) -> OpenConflict {
    let reason = match (&file.effect, told_by(file)) {
        (FileEffect::DeletedAndChanged(moved_to), _) => {
            moved_code::deletion_in_short(moved_to, file)
        }
        (FileEffect::NeedsPerson(ManualReason::ManualStrategy), source) => {
            let source = source.unwrap_or_else(|| file.source.to_string());
            format!("{}, and left to you ({source})", file.effect_alone())
        }
        _ => file.effect_alone().to_string(),
    };
    let line_before = file.first_marker_line();
    OpenConflict {
        line_before,
        line_after: file.audit_error().map(|error| error.line).or(line_before),
        impact: file.assessment.impact,
        reason,
        suggestion: file.moved_to().and_then(moved_code::suggestion),
    }
}

/// What chose the file's strategy, unless that is simply what mergefix does by itself.
fn told_by(file: &FilePlan) -> Option<String> {
    use StrategySource::*;
    match &file.source {
        Default | LockFile | NumberedRecords | Generated(_) | Rerere | NoStage | HandEdit => None,
        Rule { entry, .. } | OnChangeOutput { entry, .. } => Some(entry.location.clone()),
        source => Some(source.to_string()),
    }
}

fn result_of_hunks(file: &FilePlan, leading: &Solution, hunk_count: usize) -> String {
    let mut result = file.side_names.word(&leading.reason).to_string();
    if let Some(paths) = carried_to(file) {
        result += &format!("; the edit is made in {paths}");
    }
    if hunk_count > 1 {
        result += &format!(" (+{})", count(hunk_count - 1, "more hunk"));
    }
    result
}

fn result_of_whole_file(file: &FilePlan) -> String {
    match &file.effect {
        FileEffect::TakesLaterState(side) => history::later_state(file, *side),
        FileEffect::DeletedAndChanged(moved_to) => match &moved_to.carry {
            CarryOutcome::Carried(paths) => {
                let changer = file.side_names.of(moved_to.deleter.other());
                format!(
                    "deletes it, and makes {changer}'s edit in {}",
                    some_of(paths)
                )
            }
            _ => file.effect_alone().to_string(),
        },
        _ => file.effect_alone().to_string(),
    }
}

fn interest_of(solution: &Solution) -> Interest {
    match (Certainty::of_solution(solution), solution.rule) {
        (Certainty::Doubtful, _) => Interest::Doubtful,
        (_, RuleId::HigherVersion) => Interest::PicksVersion,
        _ => Interest::Routine,
    }
}

fn group_of_rule(rule: RuleId) -> &'static str {
    use RuleId::*;
    match rule {
        Imports => "imports",
        Declarations => "declarations",
        Keys => "keys",
        Sections | Changelog => "sections",
        HigherVersion | CopyrightYear => "versions",
        Formatting | WrappedCode => "formatting",
        Neighbours | SameLine => "neighbouring edits",
        ContainedEdit | AddedTwice | LaterState => "changes that both sides have",
        Deletions | DeletionWins => "deletions",
        InlineLists | ListItems => "lists",
        BothAdded | Union => "additions",
        MovedCode => "moved code",
        LineNumbers => "line numbers",
        Translation => "translations",
        Prefer(_) | Otherwise => "one side taken",
        Chosen => "chosen",
        _ => "other",
    }
}

fn group_of_effect(file: &FilePlan) -> (&'static str, Interest) {
    use FileEffect::*;
    match &file.effect {
        Regenerates(_) | LockFile(_) | NeedsPackageManager => {
            ("regenerated", Interest::RunsCommand)
        }
        TakesSide { .. } | PrefersSide(_) => ("one side taken", Interest::Doubtful),
        DeletedAndChanged(_) => ("moved code", Interest::Doubtful),
        ReplayedByRerere { .. } => ("by git rerere", Interest::Doubtful),
        RenumbersEntries | RenumbersRecord { .. } => ("renumbered", Interest::PicksVersion),
        TakesLaterState(_) | TakesGeneratedVersion(_) => {
            (group_of_rule(RuleId::LaterState), Interest::Routine)
        }
        Chosen(_) => (group_of_rule(RuleId::Chosen), Interest::Routine),
        StagesHandEdit => ("by hand", Interest::Routine),
        _ => ("other", Interest::Routine),
    }
}
