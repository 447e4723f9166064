//! Reading one answer from the terminal, which may take a detour through an editor or a merge tool.

use std::io::Write;
use std::path::Path;

use crate::cli::output::write_out;
use crate::error::{Context as _, Result};
use crate::history::HunkQuestion;

use crate::plan::Choice;
use crate::repo::Repo;
use crate::workflow::hunk_editor::{EditingTool, HunkEditor};

const HELP: &str = "\
  1, 2, …  that option             e  edit it in git's editor
  a        accept the suggestion   m  open git's merge tool
  o        ours                    s  skip it for now
  t        theirs                  p  go back to the previous one
  b        both, ours first        q  quit, and keep the choices so far
Add ! (as in o!) to choose the same for all like hunks.
Ctrl-C quits and changes nothing.
";

/// What a person says about a hunk.
pub enum HunkAnswer {
    Choose(Choice),
    ChooseForAllAlike(Choice),
    Skip,
    Back,
    Quit,
    EndOfInput,
}

/// What a person says about a file whose choices fail the audit.
pub enum AuditAnswer {
    Keep,
    Redo,
    LeaveUnstaged,
    Quit,
}

/// Asks about hunks, with what it takes to start git's editor or merge tool.
pub struct Prompter<'a> {
    pub repo: &'a Repo,
    pub scratch: &'a Path,
    pub prints_json: bool,
}

impl Prompter<'_> {
    /// Asks until it gets an answer that fits. `position` is, for example, "2/5".
    pub fn ask_about_hunk(&self, question: &HunkQuestion, position: &str) -> Result<HunkAnswer> {
        let options = question.explained().options.len();
        let prompt = format!("({position}) Choose [1-{options},a,o,t,b,e,m,s,p,q,?]: ");
        loop {
            let Some(typed) = self.read_line(&prompt)? else {
                return Ok(HunkAnswer::EndOfInput);
            };
            let is_for_all_alike = typed.ends_with('!');
            let word = typed.strip_suffix('!').unwrap_or(&typed).trim();
            let choice = match numbered_option(question, word).unwrap_or(word) {
                "q" | "quit" => return Ok(HunkAnswer::Quit),
                "s" | "skip" => return Ok(HunkAnswer::Skip),
                "p" | "back" => return Ok(HunkAnswer::Back),
                "a" | "accept" | "suggestion" => Ok(Choice::Suggestion),
                "o" | "ours" => Ok(Choice::Ours),
                "t" | "theirs" => Ok(Choice::Theirs),
                "b" | "both" => Ok(Choice::Both),
                "both-reversed" => Ok(Choice::BothReversed),
                "e" | "edit" => self.edit(question, EditingTool::Editor),
                "m" | "mergetool" => self.edit(question, EditingTool::MergeTool),
                _ => {
                    self.say(HELP)?;
                    continue;
                }
            };
            match choice {
                Ok(choice) if !question.offers(&choice) => {
                    self.say(&format!("There is no option \"{}\" here.\n", choice.name()))?;
                }
                Ok(choice) if is_for_all_alike => return Ok(HunkAnswer::ChooseForAllAlike(choice)),
                Ok(choice) => return Ok(HunkAnswer::Choose(choice)),
                // A failed edit must not cost the user the answers so far.
                Err(error) => match error.hint() {
                    Some(hint) => self.say(&format!("{error}; {hint}\n"))?,
                    None => self.say(&format!("{error}\n"))?,
                },
            }
        }
    }

    fn edit(&self, question: &HunkQuestion, tool: EditingTool) -> Result<Choice> {
        let editor = HunkEditor {
            repo: self.repo,
            scratch: self.scratch,
        };
        editor.edit(question, tool, &mut None)
    }

    pub fn ask_about_audit(&self) -> Result<AuditAnswer> {
        let prompt = "Redo them (r), keep and stage them (k), or leave the file unstaged (s)? ";
        loop {
            match self.read_line(prompt)?.as_deref() {
                Some("r" | "redo") => return Ok(AuditAnswer::Redo),
                Some("k" | "keep") => return Ok(AuditAnswer::Keep),
                Some("s" | "skip") => return Ok(AuditAnswer::LeaveUnstaged),
                Some("q" | "quit") | None => return Ok(AuditAnswer::Quit),
                Some(_) => {}
            }
        }
    }

    /// The line that the user types, in lower case; `None` at the end of the input.
    fn read_line(&self, prompt: &str) -> Result<Option<String>> {
        self.say(prompt)?;
        let mut line = String::new();
        let length = std::io::stdin()
            .read_line(&mut line)
            .cannot("read from the terminal")?;
        if length == 0 {
            return Ok(None);
        }
        Ok(Some(line.trim().to_lowercase()))
    }

    pub fn say(&self, text: &str) -> Result<()> {
        if self.prints_json {
            return write!(anstream::stderr(), "{text}").cannot("write to standard error");
        }
        write_out(text)?;
        std::io::stdout().flush().cannot("write to standard output")
    }
}

/// The name of the option that has the number `word`, counted from 1.
fn numbered_option(question: &HunkQuestion, word: &str) -> Option<&'static str> {
    let index = word.parse::<usize>().ok()?.checked_sub(1)?;
    Some(question.explained().options.get(index)?.choice)
}
