//! The output of `mergefix continue`, for the terminal and as JSON.

use serde_json::{Value, json};

use super::json::{self, document};
use super::next_steps::NextStep;
use super::operation::{activity, commit_line, heading};
use super::overview::{self, Tense};
use super::screen::Screen;
use super::style::{FAINT, GOOD, PLAIN};
use super::table::{indented, paragraph, table};
use super::{describe, resolve, sections, sync};
use crate::record::{
    ContinueResult, FileStatus, OperationRecord, PassedStop, Pause, ResolveResult,
};
use crate::repo::{Operation, OperationKind};
use crate::words::{printable, some_of};

/// What is printed as soon as git has gone on from a stop. Of many commits, each gets two lines.
pub fn passed_stop(stop: &PassedStop, screen: &Screen) -> String {
    let resolution = &stop.resolution;
    let operation = resolution.operation.to_operation();
    let mut text = match &operation.picked {
        Some(commit) if is_one_of_many(&resolution.operation) && !screen.is_long => {
            if resolution.files.is_empty() && !stop.was_dropped {
                return String::new();
            }
            let done = files_in_short(resolution, screen).map(|files| indented([(FAINT, files)]));
            paragraph(PLAIN, &commit_line(commit), screen) + &table(done, screen.width)
        }
        _ if resolution.files.is_empty() => String::new(),
        _ => {
            heading(&operation, resolution.files.len(), screen)
                + &overview::lists(&resolution.files, Tense::Done, screen)
                + &sections::edits(&resolution.edits, screen)
        }
    };
    text += &sections::command_runs(&resolution.commands, screen);
    text += &sections::checks(&resolution.checks);
    let mut notes = resolution.notes.clone();
    notes.extend(dropped_note(stop));
    text + sections::notes(&notes, screen).trim_start_matches('\n')
}

fn is_one_of_many(operation: &OperationRecord) -> bool {
    operation
        .commit
        .as_ref()
        .is_some_and(|commit| commit.total > 1)
}

/// "resolved a.py, b.py; by hand: c.py".
fn files_in_short(resolution: &ResolveResult, screen: &Screen) -> Option<String> {
    let list = |status: FileStatus, label: &str| {
        let files = resolution
            .files
            .iter()
            .filter(|file| *file.status() == status);
        let paths: Vec<_> = files.map(|file| screen.path(&file.path)).collect();
        (!paths.is_empty()).then(|| format!("{label} {}", some_of(paths)))
    };
    let lists = [
        list(FileStatus::Resolved, "resolved"),
        list(FileStatus::ResolvedByHand, "took your edits to"),
    ];
    let lists: Vec<String> = lists.into_iter().flatten().collect();
    (!lists.is_empty()).then(|| lists.join("; "))
}

fn dropped_note(stop: &PassedStop) -> Option<String> {
    let commit = stop
        .resolution
        .operation
        .commit
        .as_ref()
        .filter(|_| stop.was_dropped)?;
    let name = commit.id.as_ref().map_or("the patch".to_owned(), |id| {
        format!("commit {}", id.short())
    });
    Some(format!("{name} has become empty, so it is dropped"))
}

/// What follows the stops that were passed.
pub fn text(result: &ContinueResult, screen: &Screen) -> String {
    let mut text = String::new();
    if let Some((plan, resolution)) = &result.last_stop
        && !matches!(result.pause, Some(Pause::Interrupted))
    {
        text += &format!("\n{}", heading(&plan.operation, plan.files.len(), screen));
        text += &resolve::outcome(plan, resolution, screen);
    }
    if !result.findings.is_empty() {
        text += &format!("\n{}", sections::findings(&result.findings, screen));
    }
    if let Some(sync) = &result.sync {
        text += &format!("\n{}", sync::text(sync, screen));
    }
    let message = screen.invocation.in_sentence(&message(result));
    text += &match &result.pause {
        Some(Pause::Unresolved | Pause::SyncStopped) => String::new(),
        None if result.sync.is_some() => String::new(),
        Some(Pause::GitStopped(_)) => format!("\n{}\n", printable(&message)),
        Some(_) => format!("\n{}", paragraph(PLAIN, &message, screen)),
        None => format!("\n{}", paragraph(GOOD, &message, screen)),
    };
    text += &advice(result, screen)
        .map(|step| step.render(screen))
        .unwrap_or_default();
    let has_printed_stop = result
        .passed
        .iter()
        .any(|stop| !passed_stop(stop, screen).is_empty());
    if has_printed_stop {
        text
    } else {
        text.trim_start().to_owned()
    }
}

/// How the run ended, in a sentence or two.
fn message(result: &ContinueResult) -> String {
    let Some(operation) = &result.operation else {
        return "No merge, rebase, cherry-pick, revert or `git am` is in progress.".to_owned();
    };
    let Some(pause) = &result.pause else {
        return finished(operation, result);
    };
    match pause {
        Pause::Unresolved => result
            .last_stop
            .as_ref()
            .map(|(_, last)| resolve::message(last))
            .unwrap_or_default(),
        Pause::VerifyFailed => "Nothing is committed, because of the errors above.".to_owned(),
        Pause::UnstagedChanges(paths) => {
            format!(
                "There are unstaged changes in {}. Stage them, or take them back.",
                some_of(paths)
            )
        }
        Pause::Edit => match &operation.picked {
            Some(commit) => format!("Stopped for you to edit {}", commit_line(commit)),
            None => "Stopped for you to edit the commit.".to_owned(),
        },
        Pause::Break => "Stopped at a `break` of the rebase.".to_owned(),
        Pause::NotApplied => {
            "Git could not apply the next commit at all, so there is no conflict to resolve."
                .to_owned()
        }
        Pause::GitStopped(git_message) => format!("Git stopped: {git_message}"),
        Pause::SyncStopped => result
            .sync
            .as_ref()
            .map(sync::sentences::conclusion)
            .unwrap_or_default(),
        Pause::Interrupted => format!(
            "Interrupted. The {} is still in progress.",
            operation.kind.name()
        ),
    }
}

fn finished(operation: &Operation, result: &ContinueResult) -> String {
    match (operation.kind, &result.commit) {
        (OperationKind::Merge | OperationKind::Squash, Some(commit)) => {
            format!(
                "Committed the merge of {} as {}.",
                operation.theirs.name,
                commit.short()
            )
        }
        (OperationKind::Rebase, _) => format!("{} is finished.", activity(operation)),
        (OperationKind::StashPop, _) => "No conflict is left. Git has kept the stash.".to_owned(),
        (kind, _) if kind.ends_in_commit() => format!("The {} is finished.", kind.name()),
        _ => "No conflict is left, and git has nothing to commit for this operation.".to_owned(),
    }
}

fn advice(result: &ContinueResult, screen: &Screen) -> Option<NextStep> {
    let again = |purpose| Some(NextStep::new("mergefix continue", purpose));
    let operation = result.operation.as_ref()?;
    match &result.pause {
        None => {
            let resolved: usize = result.resolutions().map(|stop| stop.files.len()).sum();
            (resolved > 0).then(|| {
                NextStep::new(
                    "mergefix review",
                    "shows what was resolved, least certain first",
                )
            })
        }
        Some(Pause::Unresolved) => {
            let (plan, resolution) = result.last_stop.as_ref()?;
            resolve::advice_on_unresolved(plan, resolution, "continue", screen)
                .or_else(|| again("once you have fixed the error above"))
        }
        Some(Pause::VerifyFailed) => again("once you have fixed them; --no-audit goes on anyway"),
        Some(Pause::UnstagedChanges(_)) => again("after `git add` or `git restore`"),
        Some(Pause::Edit) => again("once you have staged your changes"),
        Some(Pause::Break | Pause::Interrupted) => again("goes on from here"),
        Some(Pause::GitStopped(_)) => again("once you have fixed the error above"),
        Some(Pause::NotApplied) if operation.applies_patches() => {
            again("once you have applied it by hand and staged it; git's --skip leaves it out")
        }
        Some(Pause::NotApplied) => Some(NextStep::new(
            "git status",
            "names the commit, and how to skip it",
        )),
        Some(Pause::SyncStopped) => {
            let is_uncommitted = result.last_stop.is_some();
            again("once you have fixed the error above").filter(|_| is_uncommitted)
        }
    }
}

pub fn json(result: &ContinueResult) -> String {
    let passed = result
        .passed
        .iter()
        .map(|stop| stop_json(&stop.resolution, stop.was_dropped));
    let last = result
        .last_stop
        .iter()
        .map(|(_, resolution)| stop_json(resolution, false));
    let blocked = result
        .last_stop
        .iter()
        .flat_map(|(_, last)| last.blocked_paths());
    let notes = result
        .resolutions()
        .flat_map(|resolution| resolution.notes.clone());
    let audit_findings = result
        .resolutions()
        .flat_map(|resolution| &resolution.findings);
    let findings: Vec<_> = audit_findings.chain(&result.findings).cloned().collect();
    document(json!({
        "success": result.is_finished(),
        "message": message(result),
        "stopped": result.pause.as_ref().map(pause_name),
        "operation": result.operation.as_ref().map(describe::operation),
        "stops": passed.chain(last).collect::<Value>(),
        "files_resolved": result.resolutions().flat_map(ResolveResult::resolved_paths).collect::<Vec<_>>(),
        "files_blocked": blocked.collect::<Vec<_>>(),
        "findings": json::findings(&findings),
        "commit": result.commit,
        "sync": result.sync.as_ref().map(sync::json_fields),
        "notes": notes.chain(result.passed.iter().filter_map(dropped_note)).collect::<Vec<_>>(),
    }))
}

fn stop_json(resolution: &ResolveResult, was_dropped: bool) -> Value {
    json!({
        "operation": resolution.operation,
        "files": resolution.files,
        "edits": resolution.edits,
        "commands": resolution.commands,
        "checks": resolution.checks,
        "dropped": was_dropped,
    })
}

fn pause_name(pause: &Pause) -> &'static str {
    match pause {
        Pause::Unresolved => "unresolved",
        Pause::VerifyFailed => "verify",
        Pause::UnstagedChanges(_) => "unstaged",
        Pause::Edit => "edit",
        Pause::Break => "break",
        Pause::NotApplied => "not-applied",
        Pause::GitStopped(_) => "git",
        Pause::SyncStopped => "sync",
        Pause::Interrupted => "interrupted",
    }
}
