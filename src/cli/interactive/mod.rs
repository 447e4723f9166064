//! `--interactive`: asking about each open hunk. A terminal gets the merge screen, and anything else
//! gets one prompt after another.
//!
//! The answers only become choices in the request. Nothing is written until the questions end.

mod prompt;

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::path::Path;

use mergefix_engine::internal::Chooser;

use crate::error::{Error, Result};
use crate::history::{Explanation, HunkQuestion, explain};
use crate::path::RepoPath;
use crate::plan::{Choice, FilePlan, Plan, Request};
use crate::policy::Policy;
use crate::repo::{Repo, Situation};
use crate::report::hunk_view::Folding;
use crate::report::{self, Screen};
use crate::tui;
use crate::words::count;
use crate::workflow::hunk_editor::HunkEditor;
use crate::workflow::resolve;
use prompt::{AuditAnswer, HunkAnswer, Prompter};

/// The questions of one run of `resolve --interactive`.
pub struct Interview<'a> {
    pub repo: &'a Repo,
    pub policy: &'a Policy,
    pub screen: &'a Screen,
    /// A folder for the files that an editor or a merge tool works on.
    pub scratch: &'a Path,
    /// Whether standard output has to stay free for a JSON document.
    pub prints_json: bool,
}

/// A question that has been answered or skipped, kept so that the user can go back to it.
struct PastQuestion {
    index: usize,
    /// The hunks that the answer decided.
    ids: Vec<String>,
}

impl Interview<'_> {
    /// Adds the user's answers to `request`. Returns false if they want nothing to be changed.
    pub fn conduct(&self, request: &mut Request) -> Result<bool> {
        request.choices.chooser = Chooser::Person;
        if !tui::is_available() {
            self.ask_with_prompts(request)?;
            return Ok(true);
        }
        // The hunks to reopen are shown as the rules see them, so that they can be taken after all.
        let left_open = std::mem::take(&mut request.choices.left_open);
        let plan = self.plan(request)?;
        let explanation = explain(self.repo, &plan, tui::CONTEXT_LINES)?;
        let editor = HunkEditor {
            repo: self.repo,
            scratch: self.scratch,
        };
        let Some(answers) = tui::choose(&explanation, left_open, editor, self.screen)? else {
            return Ok(false);
        };
        request.choices.made.extend(answers.choices);
        request.choices.left_open = answers.left_open;
        request.unaudited.extend(answers.unaudited);
        Ok(true)
    }

    /// Asks about each open hunk, and then about each file whose choices fail the audit.
    fn ask_with_prompts(&self, request: &mut Request) -> Result<()> {
        let root = RepoPath::default();
        self.choose_within(&root, request)?;

        let mut dealt_with = Vec::new();
        let mut plan = self.plan(request)?;
        while let Some(file) = next_failed_audit(&plan, &dealt_with) {
            let findings = report::sections::findings(&file.findings, self.screen);
            self.prompter()
                .say(&format!("Your choices would break this file:\n{findings}"))?;
            match self.prompter().ask_about_audit()? {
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
        resolve::plan_to_explain(
            self.repo,
            Situation::current(self.repo)?,
            self.policy,
            request,
        )
    }

    fn prompter(&self) -> Prompter<'_> {
        Prompter {
            repo: self.repo,
            scratch: self.scratch,
            prints_json: self.prints_json,
        }
    }

    /// Asks about the open hunks of the file or folder `path`.
    fn choose_within(&self, path: &RepoPath, request: &mut Request) -> Result<()> {
        let plan = self.plan(request)?;
        let choices = self.ask_about_hunks(
            &explain(self.repo, &plan, Folding::default().context)?,
            path,
        )?;
        request.choices.made.extend(choices);
        Ok(())
    }

    /// Returns the choices by the id of their hunk.
    fn ask_about_hunks(
        &self,
        explanation: &Explanation,
        path: &RepoPath,
    ) -> Result<BTreeMap<String, Choice>> {
        let prompter = self.prompter();
        let mut questions = HunkQuestion::all_within(explanation, path);
        questions.retain(|question| question.explained().is_open());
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
                HunkAnswer::EndOfInput if past.is_empty() && !std::io::stdin().is_terminal() => {
                    return Err(no_answers());
                }
                HunkAnswer::Quit | HunkAnswer::EndOfInput => break,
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
                    self.prompter()
                        .say(&format!("Chosen for {}.\n", count(ids.len(), "like hunk")))?;
                    choices.extend(ids.iter().map(|id| (id.clone(), choice.clone())));
                    ids
                }
            };
            past.push(PastQuestion { index, ids });
            index += 1;
        }
        self.prompter().say("\n")?;
        Ok(choices)
    }

    fn show(&self, question: &HunkQuestion, explanation: &Explanation) -> Result<()> {
        self.prompter().say(&report::explain::question(
            explanation.plan,
            question.file,
            question.explained(),
            self.screen,
        ))
    }
}

fn no_answers() -> Error {
    Error::new("--interactive needs a terminal, or answers on standard input").with_hint(
        "take ids from `mergefix explain --format json`, and give them to `mergefix resolve --choose ID=ours`",
    )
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
