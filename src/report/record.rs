//! The record of one operation: what every run of `resolve` in it came to. It is stored, so its
//! fields may only grow.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::json::{FileJson, OperationJson};
use super::markdown::{code, table, text};
use super::resolution::{CheckJson, Resolution, RunJson};
use crate::path::RepoPath;
use crate::repo::{ObjectId, Operation, OperationKind, Stages};
use crate::words::{count, folder_name, one_line};

#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    /// Tells one operation's record from the next one's.
    pub identity: String,
    pub operation: OperationJson,
    pub files: Vec<FileJson>,
    pub edits: Vec<super::json::EditJson>,
    pub commands: Vec<RunJson>,
    #[serde(default)]
    pub checks: Vec<CheckJson>,
    /// The pull request that it was made for, in one line.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pull_request: Option<String>,
    /// In a rebase, where the branch stood before it. That tells its steps from another rebase's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rebased_tip: Option<ObjectId>,
    /// The records of the commits at which this rebase stopped before, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub earlier_steps: Vec<Record>,
}

fn rebased_tip(operation: &Operation) -> Option<&ObjectId> {
    operation
        .own_commit
        .as_ref()
        .filter(|_| operation.kind == OperationKind::Rebase)
}

impl Record {
    /// `earlier`, if it is about the same operation, with `run` added.
    pub fn after(earlier: Option<Self>, operation: &Operation, run: &Resolution) -> Self {
        let identity = operation.identity();
        // A rebase step or a stash pop can conflict again on the same commits, with other stages.
        let is_same = |earlier: &Self| {
            earlier.identity == identity
                && earlier.files.iter().all(|old| {
                    run.files.iter().all(|new| {
                        new.path != old.path
                            || new.stages == old.stages
                            || new.conflict == "markers"
                    })
                })
        };
        let mut record = match earlier {
            Some(earlier) if is_same(&earlier) => earlier,
            earlier => Self {
                identity,
                operation: run.operation.clone(),
                files: Vec::new(),
                edits: Vec::new(),
                commands: Vec::new(),
                checks: Vec::new(),
                pull_request: None,
                rebased_tip: rebased_tip(operation).cloned(),
                earlier_steps: earlier
                    .map(|earlier| earlier.steps_before(operation))
                    .unwrap_or_default(),
            },
        };
        record
            .files
            .retain(|old| run.files.iter().all(|new| new.path != old.path));
        record.files.extend(run.files.iter().cloned());
        record.files.sort_by(|a, b| a.path.cmp(&b.path));
        record.edits.extend(run.edits.iter().cloned());
        record.commands.retain(|old| {
            run.commands.iter().all(|new| {
                (&new.command.run, &new.command.cwd) != (&old.command.run, &old.command.cwd)
            })
        });
        record
            .commands
            .extend(run.commands.iter().filter(|command| command.ran).cloned());
        if !run.checks.is_empty() {
            record.checks = run.checks.clone();
        }
        record
    }

    /// Whether it is about `operation`, or about an earlier step of the same rebase.
    pub fn concerns(&self, operation: &Operation) -> bool {
        self.identity == operation.identity()
            || rebased_tip(operation).is_some_and(|tip| self.rebased_tip.as_ref() == Some(tip))
    }

    /// A rebase that was started again forgets the steps that it does anew.
    fn steps_before(mut self, operation: &Operation) -> Vec<Self> {
        if !self.concerns(operation) {
            return Vec::new();
        }
        self.catch_up(&BTreeMap::new());
        let steps = std::mem::take(&mut self.earlier_steps)
            .into_iter()
            .chain([self]);
        steps
            .take_while(|step| step.operation.theirs.commit != operation.theirs.commit)
            .collect()
    }

    pub fn steps(&self) -> impl Iterator<Item = &Self> {
        self.earlier_steps.iter().chain([self])
    }

    /// Notes the files that a person has settled since, and those that are conflicts again.
    pub fn catch_up(&mut self, unmerged: &BTreeMap<RepoPath, Stages>) {
        let was_unmerged =
            |file: &&mut FileJson| file.stages.merged.is_none() && file.conflict != "markers";
        for file in self.files.iter_mut().filter(was_unmerged) {
            let (resolves, result, lead) = match (file.resolves, unmerged.get(&file.path)) {
                (false, None) => (true, "by hand", "finished by hand"),
                (true, Some(stages)) if *stages == file.stages => {
                    (false, "left", "unmerged in the index")
                }
                _ => continue,
            };
            (file.resolves, file.result) = (resolves, result.to_owned());
            file.reason = format!("{lead}, after: {}", file.reason);
        }
    }

    pub fn summary(&self) -> String {
        let with = |result: &str| {
            self.files
                .iter()
                .filter(|file| file.result == result)
                .count()
        };
        let (settled, by_hand) = (with("settled"), with("by hand"));
        let by_rerere = self
            .files
            .iter()
            .filter(|file| file.by_rerere && file.resolves);
        let by_rerere = by_rerere.count();
        let parts = [
            (
                settled.saturating_sub(by_rerere),
                "settled through mergefix",
            ),
            (by_rerere, "replayed by git rerere"),
            (by_hand, "settled by hand"),
            (self.files.len() - settled - by_hand, "still open"),
        ];
        let parts: Vec<String> = parts
            .iter()
            .filter(|(number, _)| *number > 0)
            .map(|(number, what)| format!("{number} {what}"))
            .collect();
        if self.files.is_empty() {
            "No file conflicted.".to_owned()
        } else {
            format!(
                "{} conflicted: {}.",
                count(self.files.len(), "file"),
                parts.join(", ")
            )
        }
    }

    /// Each choice of a person: where, and what.
    fn choices(&self) -> impl Iterator<Item = (String, &str)> {
        self.files.iter().flat_map(|file| {
            let place = move |id: &str| {
                file.hunks
                    .iter()
                    .find(|hunk| hunk.id == id)
                    .map_or(file.path.to_string(), |hunk| {
                        format!("{}:{}", file.path, hunk.lines.ours[0] + 1)
                    })
            };
            file.choices
                .iter()
                .map(move |made| (place(&made.id), made.choice.as_str()))
        })
    }

    fn command_lines(&self) -> impl Iterator<Item = String> {
        self.commands.iter().map(|run| {
            let ending = run
                .failure
                .clone()
                .unwrap_or_else(|| "succeeded".to_owned());
            [format!(
                "`{}` in {}: {ending}",
                run.command.run,
                folder_name(&run.command.cwd)
            )]
            .into_iter()
            .chain(run.notes.iter().cloned())
            .collect::<Vec<_>>()
            .join("; ")
        })
    }

    fn check_lines(&self) -> impl Iterator<Item = String> {
        self.checks.iter().map(|check| {
            format!(
                "{}: `{}` {}",
                check.name,
                check.run,
                if check.passed { "passed" } else { "failed" }
            )
        })
    }

    /// The sections that follow the files, each with its lines.
    fn sections(&self) -> impl Iterator<Item = (&'static str, Vec<String>)> {
        let sections = [
            (
                "Other files changed",
                self.edits
                    .iter()
                    .map(|edit| format!("{}: {}", edit.path, edit.reason))
                    .collect::<Vec<_>>(),
            ),
            (
                "Chosen by a person",
                self.choices()
                    .map(|(place, choice)| format!("{place}: {choice}"))
                    .collect(),
            ),
            ("Commands", self.command_lines().collect()),
            ("Checks", self.check_lines().collect()),
        ];
        sections.into_iter().filter(|(_, lines)| !lines.is_empty())
    }

    pub fn markdown(&self) -> String {
        let steps: String = self.steps().map(Self::step_in_markdown).collect();
        format!("# Conflict resolution\n{steps}")
    }

    fn step_in_markdown(&self) -> String {
        let mut page = format!(
            "\n{}. {}\n",
            text(&self.operation.description),
            self.summary()
        );
        if !self.files.is_empty() {
            let rows = self.files.iter().map(|file| {
                [
                    code(&file.path),
                    text(&file.conflict),
                    text(&file.strategy),
                    text(&file.result),
                    text(&file.reason),
                ]
            });
            page += &format!(
                "\n{}",
                table(
                    ["File", "Conflict", "Strategy", "Result", "How and why"],
                    rows
                )
            );
        }
        for (title, lines) in self.sections() {
            page += &format!(
                "\n## {title}\n\n{}",
                lines
                    .iter()
                    .map(|line| format!("- {}\n", text(line)))
                    .collect::<String>()
            );
        }
        page
    }

    /// No line starts with `#`, which git would take for a comment.
    pub fn commit_message(&self) -> String {
        let (ours, theirs) = (&self.operation.ours.name, &self.operation.theirs.name);
        let subject = match self.operation.kind {
            OperationKind::Merge => format!("Merge {theirs} into {ours}"),
            OperationKind::Squash => format!("Squash {theirs} into {ours}"),
            _ => format!("Settle the conflicts between {ours} and {theirs}"),
        };
        let files = self
            .files
            .iter()
            .map(|file| {
                format!(
                    "{} ({}, {}): {}",
                    file.path, file.conflict, file.strategy, file.reason
                )
            })
            .collect::<Vec<_>>();
        let mut message = format!("{}\n\n{}\n", inert(&subject), self.summary());
        message.extend(
            self.pull_request
                .iter()
                .map(|line| format!("{}\n", inert(line))),
        );
        for (title, lines) in [("Conflicts", files)]
            .into_iter()
            .filter(|(_, lines)| !lines.is_empty())
            .chain(self.sections())
        {
            message += &format!("\n{title}:\n");
            for line in lines {
                message += &format!("- {}\n", super::table::wrap(&inert(&line), 70).join("\n  "));
            }
        }
        message
    }
}

/// Forges notify whoever a commit message mentions. A zero-width space after the sign prevents it.
fn inert(raw: &str) -> String {
    let line = one_line(raw);
    let pieces = line.split_inclusive('@').collect::<Vec<_>>();
    let starts_name = |piece: &str| {
        piece
            .strip_suffix('@')
            .is_some_and(|before| !before.ends_with(char::is_alphanumeric))
    };
    pieces
        .into_iter()
        .map(|piece| {
            if starts_name(piece) {
                format!("{piece}\u{200b}")
            } else {
                piece.to_owned()
            }
        })
        .collect()
}
