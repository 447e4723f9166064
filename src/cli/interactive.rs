//! `resolve --interactive`: asking about each open hunk. Nothing is written until the questions end.

use std::collections::BTreeMap;
use std::io::{IsTerminal, Write};
use std::path::Path;

use mergefix_engine::internal::markers::leftovers;
use mergefix_engine::internal::words::HunkWords;
use mergefix_engine::{Hunk, Sides};

use super::context::write_out;
use crate::error::{Context as _, Error, Result};
use crate::history::{
    ExplainedFile, ExplainedHunk, Explanation, HunkStatus, explain as explain_plan,
};
use crate::path::RepoPath;
use crate::plan::{Choice, FilePlan, Obstacle, Outcome, Plan, Request};
use crate::policy::Policy;
use crate::repo::{Repo, Situation};
use crate::report::verify::finding_lines;
use crate::report::{Screen, explain};
use crate::words::count;

const HELP: &str = "\
  1, 2, …  that option             e  edit it in git's editor
  a        accept the proposal     m  open git's merge tool
  o        ours                    s  skip it for now
  t        theirs                  p  go back to the previous one
  b        both, ours first        q  quit, and keep the choices so far
Add ! (as in o!) to choose the same for all like hunks.
Ctrl-C quits and changes nothing.
";

pub fn require_terminal() -> Result<()> {
    if std::io::stdin().is_terminal() && std::io::stdout().is_terminal() {
        return Ok(());
    }
    Err(Error::new("--interactive needs a terminal").with_hint(
        "without one, take ids from `mergefix explain --format json` \
             and give them to `mergefix resolve --choose ID=ours`",
    ))
}

struct Question<'e> {
    file: &'e ExplainedFile<'e>,
    number: usize,
}

impl Question<'_> {
    fn hunk(&self) -> &ExplainedHunk<'_> {
        &self.file.hunks[self.number]
    }

    fn offers(&self, choice: &str) -> bool {
        self.hunk()
            .options
            .iter()
            .any(|option| option.choice == choice)
    }

    /// Written text fits only the very same lines; a side fits wherever the same words changed.
    fn is_like(&self, other: &Self, choice: &Choice) -> bool {
        match (self.hunk().hunk, other.hunk().hunk, choice) {
            (Some(one), Some(other), Choice::Text(_)) => one.text == other.text,
            (Some(one), Some(another), _) => {
                one.replaced_words() == another.replaced_words() && other.offers(choice.name())
            }
            (None, None, Choice::Ours | Choice::Theirs) => [self, other]
                .map(|asked| {
                    (
                        asked.file.file.conflict.kind,
                        asked.file.file.conflict.absent_side(),
                    )
                })
                .windows(2)
                .all(|pair| pair[0] == pair[1]),
            _ => false,
        }
    }
}

enum Answer {
    Choose { choice: Choice, for_all_like: bool },
    Skip,
    Back,
    Quit,
}

/// What a person says to the findings in a file.
enum Review {
    Keep,
    Redo,
    LeaveUnstaged,
    Quit,
}

/// The questions of one run of `resolve --interactive`.
pub struct Interview<'a> {
    pub repo: &'a Repo,
    pub screen: Screen,
    pub scratch: &'a Path,
}

impl Interview<'_> {
    /// Asks about each open hunk, and then about each file whose choices fail the audit. The
    /// answers are added to `request`.
    pub fn conduct(&self, policy: &Policy, request: &mut Request) -> Result<()> {
        self.choose_within(&RepoPath::default(), policy, request)?;
        let mut reviewed = Vec::new();
        let mut plan = self.plan(policy, request)?;
        loop {
            let mut failed = plan
                .files
                .iter()
                .filter(|file| file.audit_error().is_some());
            let Some(file) = failed.find(|file| !reviewed.contains(file.path())) else {
                return Ok(());
            };
            match self.review(file)? {
                Review::Keep => {
                    request.unaudited.push(file.path().clone());
                    reviewed.push(file.path().clone());
                }
                Review::Redo => {
                    request.choices.withdraw(&file.decisions);
                    self.choose_within(file.path(), policy, request)?;
                    plan = self.plan(policy, request)?;
                }
                Review::LeaveUnstaged => reviewed.push(file.path().clone()),
                Review::Quit => return Ok(()),
            }
        }
    }

    fn plan(&self, policy: &Policy, request: &Request) -> Result<Plan> {
        let request = Request {
            wants_hunks: true,
            ..request.clone()
        };
        Plan::build(self.repo, Situation::current(self.repo)?, policy, &request)
    }

    fn choose_within(&self, path: &RepoPath, policy: &Policy, request: &mut Request) -> Result<()> {
        let plan = self.plan(policy, request)?;
        let choices = self.ask_about_hunks(&explain_plan(self.repo, &plan)?, path)?;
        request.choices.made.extend(choices);
        Ok(())
    }

    fn review(&self, file: &FilePlan) -> Result<Review> {
        write_out(&format!(
            "The choices in this file fail the audit:\n{}",
            finding_lines(&file.findings, &self.screen)
        ))?;
        loop {
            let typed =
                prompt("Redo them (r), keep and stage them (k), or leave the file unstaged (s)? ")?;
            match typed.as_deref() {
                Some("r" | "redo") => return Ok(Review::Redo),
                Some("k" | "keep") => return Ok(Review::Keep),
                Some("s" | "skip") => return Ok(Review::LeaveUnstaged),
                Some("q" | "quit") | None => return Ok(Review::Quit),
                Some(_) => {}
            }
        }
    }

    /// The choices that were made in the files within `path`, by id.
    fn ask_about_hunks(
        &self,
        explanation: &Explanation,
        path: &RepoPath,
    ) -> Result<BTreeMap<String, Choice>> {
        let is_open = |file: &&ExplainedFile| {
            file.file.path().is_within(path)
                && matches!(
                    file.file.outcome,
                    Outcome::Narrow(_) | Outcome::Leave(Obstacle::NeedsPerson)
                )
        };
        let questions =
            explanation.files.iter().filter(is_open).flat_map(|file| {
                (0..file.hunks.len()).map(move |number| Question { file, number })
            });
        let questions: Vec<Question> = questions
            .filter(|question| question.hunk().status != HunkStatus::Settled)
            .collect();
        let mut choices = BTreeMap::new();
        // Each question that was answered, with the ids that the answer decided.
        let mut trail: Vec<(usize, Vec<&String>)> = Vec::new();
        let mut at = 0;
        while let Some(question) = questions.get(at) {
            if choices.contains_key(&question.hunk().id) {
                at += 1;
                continue;
            }
            write_out(&format!(
                "\n{}{}",
                explain::file_heading(question.file, &self.screen),
                explain::hunk(
                    question.file,
                    question.number,
                    &explanation.plan.operation,
                    &self.screen
                )
            ))?;
            match self.ask(question, &format!("{}/{}", at + 1, questions.len()))? {
                Answer::Quit => break,
                Answer::Back => {
                    let (earlier, decided) = trail.pop().unwrap_or((at, Vec::new()));
                    choices.retain(|id, _| !decided.contains(&id));
                    at = earlier;
                }
                Answer::Skip => {
                    trail.push((at, Vec::new()));
                    at += 1;
                }
                Answer::Choose {
                    choice,
                    for_all_like,
                } => {
                    let like = questions[at + 1..].iter().filter(|other| {
                        for_all_like
                            && !choices.contains_key(&other.hunk().id)
                            && question.is_like(other, &choice)
                    });
                    let ids: Vec<&String> = [question]
                        .into_iter()
                        .chain(like)
                        .map(|decided| &decided.hunk().id)
                        .collect();
                    if for_all_like {
                        write_out(&format!("Chosen for {}.\n", count(ids.len(), "like hunk")))?;
                    }
                    choices.extend(ids.iter().map(|&id| (id.clone(), choice.clone())));
                    trail.push((at, ids));
                }
            }
        }
        write_out("\n")?;
        Ok(choices)
    }

    fn ask(&self, question: &Question, position: &str) -> Result<Answer> {
        loop {
            let options = question.hunk().options.len();
            let Some(typed) = prompt(&format!(
                "({position}) Choose [1-{options},a,o,t,b,e,m,s,p,q,?]: "
            ))?
            else {
                return Ok(Answer::Quit);
            };
            let (word, for_all_like) = typed
                .strip_suffix('!')
                .map_or((&*typed, false), |word| (word.trim(), true));
            let numbered = word
                .parse::<usize>()
                .ok()
                .and_then(|number| question.hunk().options.get(number.checked_sub(1)?));
            let choice = match numbered.map_or(word, |option| option.choice) {
                "q" | "quit" => return Ok(Answer::Quit),
                "s" | "skip" => return Ok(Answer::Skip),
                "p" | "back" => return Ok(Answer::Back),
                "a" | "accept" | "suggestion" => Ok(Choice::Suggestion),
                "o" | "ours" => Ok(Choice::Ours),
                "t" | "theirs" => Ok(Choice::Theirs),
                "b" | "both" => Ok(Choice::Both),
                "e" | "edit" => self.write(question, |name, _, marked| {
                    self.repo.edit(name, marked, self.scratch)
                }),
                "m" | "mergetool" => self.write(question, |name, texts, marked| {
                    self.repo.merge_with_tool(name, texts, marked, self.scratch)
                }),
                _ => {
                    write_out(HELP)?;
                    continue;
                }
            };
            match choice {
                Ok(choice) if question.offers(choice.name()) => {
                    return Ok(Answer::Choose {
                        choice,
                        for_all_like,
                    });
                }
                Ok(choice) => {
                    write_out(&format!("There is no option \"{}\" here.\n", choice.name()))?
                }
                Err(error) => write_out(&format!(
                    "{error}{}\n",
                    error
                        .hint()
                        .map(|hint| format!("; {hint}"))
                        .unwrap_or_default()
                ))?,
            }
        }
    }

    /// Lets `tool` turn the hunk, shown with markers, into its settled text.
    fn write(
        &self,
        question: &Question,
        tool: impl Fn(&RepoPath, Sides<&[u8]>, &[u8]) -> Result<Vec<u8>>,
    ) -> Result<Choice> {
        let hunk = question.hunk().hunk.ok_or_else(|| {
            Error::new("this conflict has no lines to edit")
                .with_hint("skip it, change the file yourself, and `git add` it")
        })?;
        let name = RepoPath::new(question.file.file.path().file_name());
        let text = tool(&name, hunk.text.as_slices(), &with_markers(hunk))?;
        if leftovers(&text, &name.to_lossy(), None).is_empty() {
            return Ok(Choice::Text(text));
        }
        let copy = crate::apply::keep_copy(self.repo, question.file.file.path(), &text)?.place;
        Err(
            Error::new("conflict markers are left in it, so it was not taken")
                .with_hint(format!("what you wrote is in {copy}")),
        )
    }
}

/// The line that is typed, in lower case; `None` at the end of the input.
fn prompt(question: &str) -> Result<Option<String>> {
    write_out(question)?;
    std::io::stdout().flush().cannot("write to the terminal")?;
    let mut line = String::new();
    let length = std::io::stdin()
        .read_line(&mut line)
        .cannot("read from the terminal")?;
    Ok((length > 0).then(|| line.trim().to_lowercase()))
}

fn with_markers(hunk: &Hunk) -> Vec<u8> {
    let sections = [
        ("<<<<<<< ours", &hunk.text.ours),
        ("||||||| base", &hunk.text.base),
        ("=======", &hunk.text.theirs),
        (">>>>>>> theirs", &Vec::new()),
    ];
    let ended = |text: &[u8]| {
        if text.is_empty() || text.ends_with(b"\n") {
            text.to_vec()
        } else {
            [text, b"\n"].concat()
        }
    };
    sections
        .iter()
        .flat_map(|(marker, text)| [ended(marker.as_bytes()), ended(text)].concat())
        .collect()
}
