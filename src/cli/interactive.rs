//! `resolve --interactive`: asking about each open hunk. Nothing is written until the questions end.

use std::collections::BTreeMap;
use std::io::{IsTerminal, Write};
use std::path::Path;

use super::context::write_out;
use crate::error::{Context as _, Error, Result};
use crate::history::{ExplainedFile, ExplainedHunk, Explanation, Status};
use crate::merge::markers::leftovers;
use crate::merge::{Hunk, Sides};
use crate::path::RepoPath;
use crate::plan::{Choice, Obstacle, Outcome};
use crate::repo::Repo;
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
                one.likeness() == another.likeness() && other.offers(choice.name())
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

pub struct Interview<'a> {
    pub repo: &'a Repo,
    pub screen: Screen,
    pub scratch: &'a Path,
}

impl Interview<'_> {
    /// The choices that were made, by id.
    pub fn conduct(&self, explanation: &Explanation) -> Result<BTreeMap<String, Choice>> {
        let is_open = |file: &&ExplainedFile| {
            matches!(
                file.file.outcome,
                Outcome::Narrow(_) | Outcome::Leave(Obstacle::NeedsPerson)
            )
        };
        let questions =
            explanation.files.iter().filter(is_open).flat_map(|file| {
                (0..file.hunks.len()).map(move |number| Question { file, number })
            });
        let questions: Vec<Question> = questions
            .filter(|question| question.hunk().status != Status::Settled)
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
            write_out(&format!(
                "({position}) Choose [1-{},a,o,t,b,e,m,s,p,q,?]: ",
                question.hunk().options.len()
            ))?;
            std::io::stdout().flush().cannot("write to the terminal")?;
            let mut line = String::new();
            if std::io::stdin()
                .read_line(&mut line)
                .cannot("read from the terminal")?
                == 0
            {
                return Ok(Answer::Quit);
            }
            let typed = line.trim().to_lowercase();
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
        let copy = crate::apply::keep_copy(self.repo, question.file.file.path(), &text)?;
        Err(
            Error::new("conflict markers are left in it, so it was not taken")
                .with_hint(format!("what you wrote is in {copy}")),
        )
    }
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
