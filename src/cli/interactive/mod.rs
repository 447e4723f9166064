//! `resolve --interactive`: asking about each open hunk on the terminal.
//!
//! The answers only become choices in the request. Nothing is written until the questions end.

mod prompt;
mod question;

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::path::Path;

use super::output::write_out;
use crate::error::{Error, Result};
use crate::history::{Explanation, explain};
use crate::path::RepoPath;
use crate::plan::{Choice, FilePlan, Plan, Request};
use crate::policy::Policy;
use crate::repo::{Repo, Situation};
use crate::report::{self, Screen};
use crate::words::count;
use prompt::{AuditAnswer, HunkAnswer, Prompter};
use question::HunkQuestion;

pub fn require_terminal() -> Result<()> {
    if std::io::stdin().is_terminal() && std::io::stdout().is_terminal() {
        return Ok(());
    }
    Err(Error::new("--interactive needs a terminal").with_hint(
        "without one, take ids from `mergefix explain --format json` \
         and give them to `mergefix resolve --choose ID=ours`",
    ))
}

/// The questions of one run of `resolve --interactive`.
pub struct Interview<'a> {
    pub repo: &'a Repo,
    pub policy: &'a Policy,
    pub screen: &'a Screen,
    /// A folder for the files that an editor or a merge tool works on.
    pub scratch: &'a Path,
}

/// A question that has been answered or skipped, kept so that the user can go back to it.
struct PastQuestion {
    index: usize,
    /// The hunks that the answer decided.
    ids: Vec<String>,
}

impl Interview<'_> {
    /// Asks about each open hunk, and then about each file whose choices fail the audit. The
    /// answers are added to `request`.
    pub fn conduct(&self, request: &mut Request) -> Result<()> {
        let root = RepoPath::default();
        self.choose_within(&root, request)?;

        let mut dealt_with = Vec::new();
        let mut plan = self.plan(request)?;
        while let Some(file) = next_failed_audit(&plan, &dealt_with) {
            let findings = report::sections::findings(&file.findings, self.screen);
            write_out(&format!(
                "The choices in this file fail the audit:\n{findings}"
            ))?;
            match prompt::ask_about_audit()? {
                AuditAnswer::Keep => {
                    request.unaudited.push(file.path().clone());
                    dealt_with.push(file.path().clone());
                }
                AuditAnswer::Redo => {
                    request.choices.withdraw(&file.decisions);
                    self.choose_within(file.path(), request)?;
                    plan = self.plan(request)?;
                }
                AuditAnswer::LeaveUnstaged => dealt_with.push(file.path().clone()),
                AuditAnswer::Quit => break,
            }
        }
        Ok(())
    }

    fn plan(&self, request: &Request) -> Result<Plan> {
        let request = Request {
            wants_hunks: true,
            ..request.clone()
        };
        Plan::build(
            self.repo,
            Situation::current(self.repo)?,
            self.policy,
            &request,
        )
    }

    /// Asks about the open hunks of the file or folder `path`.
    fn choose_within(&self, path: &RepoPath, request: &mut Request) -> Result<()> {
        let plan = self.plan(request)?;
        let choices = self.ask_about_hunks(&explain(self.repo, &plan)?, path)?;
        request.choices.made.extend(choices);
        Ok(())
    }

    /// Returns the choices by the id of their hunk.
    fn ask_about_hunks(
        &self,
        explanation: &Explanation,
        path: &RepoPath,
    ) -> Result<BTreeMap<String, Choice>> {
        let prompter = Prompter {
            repo: self.repo,
            scratch: self.scratch,
        };
        let questions = HunkQuestion::all_within(explanation, path);
        let mut choices = BTreeMap::new();
        let mut past: Vec<PastQuestion> = Vec::new();
        let mut index = 0;
        while let Some(question) = questions.get(index) {
            if choices.contains_key(question.id()) {
                index += 1;
                continue;
            }
            self.show(question, explanation)?;
            let position = format!("{}/{}", index + 1, questions.len());
            let ids = match prompter.ask_about_hunk(question, &position)? {
                HunkAnswer::Quit => break,
                HunkAnswer::Back => {
                    if let Some(previous) = past.pop() {
                        choices.retain(|id, _| !previous.ids.contains(id));
                        index = previous.index;
                    }
                    continue;
                }
                HunkAnswer::Skip => Vec::new(),
                HunkAnswer::Choose(choice) => {
                    choices.insert(question.id().to_owned(), choice);
                    vec![question.id().to_owned()]
                }
                HunkAnswer::ChooseForAllAlike(choice) => {
                    let ids = ids_alike(question, &questions[index + 1..], &choice, &choices);
                    write_out(&format!("Chosen for {}.\n", count(ids.len(), "like hunk")))?;
                    choices.extend(ids.iter().map(|id| (id.clone(), choice.clone())));
                    ids
                }
            };
            past.push(PastQuestion { index, ids });
            index += 1;
        }
        write_out("\n")?;
        Ok(choices)
    }

    fn show(&self, question: &HunkQuestion, explanation: &Explanation) -> Result<()> {
        let operation = &explanation.plan.operation;
        let heading = report::explain::file_heading(question.file, self.screen);
        let hunk = report::explain::hunk(question.file, question.index, operation, self.screen);
        write_out(&format!("\n{heading}{hunk}"))
    }
}

fn next_failed_audit<'a>(plan: &'a Plan, dealt_with: &[RepoPath]) -> Option<&'a FilePlan> {
    plan.files
        .iter()
        .find(|file| file.audit_error().is_some() && !dealt_with.contains(file.path()))
}

/// The id of `question`, and those of the `later` questions that are undecided and that `choice`
/// fits equally well.
fn ids_alike(
    question: &HunkQuestion,
    later: &[HunkQuestion],
    choice: &Choice,
    decided: &BTreeMap<String, Choice>,
) -> Vec<String> {
    let mut ids = vec![question.id().to_owned()];
    for other in later {
        if !decided.contains_key(other.id()) && question.is_like(other, choice) {
            ids.push(other.id().to_owned());
        }
    }
    ids
}
