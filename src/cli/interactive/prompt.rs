//! Reading one answer from the terminal, which may take a detour through an editor or a merge tool.

use std::io::Write;
use std::path::Path;

use mergefix_engine::Hunk;
use mergefix_engine::internal::markers::leftovers;

use super::question::HunkQuestion;
use crate::apply;
use crate::cli::output::write_out;
use crate::error::{Context as _, Error, Result};
use crate::path::RepoPath;
use crate::plan::Choice;
use crate::repo::Repo;

const HELP: &str = "\
  1, 2, …  that option             e  edit it in git's editor
  a        accept the proposal     m  open git's merge tool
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
}

/// What a person says about a file whose choices fail the audit.
pub enum AuditAnswer {
    Keep,
    Redo,
    LeaveUnstaged,
    Quit,
}

/// A program in which a person writes the resolution of a hunk.
enum EditingTool {
    Editor,
    MergeTool,
}

/// Asks about hunks, with what it takes to start git's editor or merge tool.
pub struct Prompter<'a> {
    pub repo: &'a Repo,
    pub scratch: &'a Path,
}

impl Prompter<'_> {
    /// Asks until it gets an answer that fits. `position` is, for example, "2/5".
    pub fn ask_about_hunk(&self, question: &HunkQuestion, position: &str) -> Result<HunkAnswer> {
        let options = question.explained().options.len();
        let prompt = format!("({position}) Choose [1-{options},a,o,t,b,e,m,s,p,q,?]: ");
        loop {
            let Some(typed) = read_line(&prompt)? else {
                return Ok(HunkAnswer::Quit);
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
                "e" | "edit" => self.edit(question, EditingTool::Editor),
                "m" | "mergetool" => self.edit(question, EditingTool::MergeTool),
                _ => {
                    write_out(HELP)?;
                    continue;
                }
            };
            match choice {
                Ok(choice) if !question.offers(&choice) => {
                    write_out(&format!("There is no option \"{}\" here.\n", choice.name()))?;
                }
                Ok(choice) if is_for_all_alike => return Ok(HunkAnswer::ChooseForAllAlike(choice)),
                Ok(choice) => return Ok(HunkAnswer::Choose(choice)),
                // A failed edit must not cost the user the answers so far.
                Err(error) => match error.hint() {
                    Some(hint) => write_out(&format!("{error}; {hint}\n"))?,
                    None => write_out(&format!("{error}\n"))?,
                },
            }
        }
    }

    /// Opens the hunk, shown with markers, in `tool`, and takes what the user leaves as the choice.
    fn edit(&self, question: &HunkQuestion, tool: EditingTool) -> Result<Choice> {
        let hunk = question.explained().hunk.ok_or_else(|| {
            Error::new("this conflict has no lines to edit")
                .with_hint("skip it, change the file yourself, and `git add` it")
        })?;
        let path = question.file.file.path();
        let name = RepoPath::new(path.file_name());
        let marked = with_markers(hunk);
        let text = match tool {
            EditingTool::Editor => self.repo.edit(&name, &marked, self.scratch)?,
            EditingTool::MergeTool => {
                self.repo
                    .merge_with_tool(&name, hunk.text.as_slices(), &marked, self.scratch)?
            }
        };
        if !leftovers(&text, &name.to_lossy(), None).is_empty() {
            let copy = apply::keep_copy(self.repo, path, &text)?.place;
            return Err(
                Error::new("conflict markers are left in it, so it was not taken")
                    .with_hint(format!("what you wrote is in {copy}")),
            );
        }
        Ok(Choice::Text(text))
    }
}

pub fn ask_about_audit() -> Result<AuditAnswer> {
    let prompt = "Redo them (r), keep and stage them (k), or leave the file unstaged (s)? ";
    loop {
        match read_line(prompt)?.as_deref() {
            Some("r" | "redo") => return Ok(AuditAnswer::Redo),
            Some("k" | "keep") => return Ok(AuditAnswer::Keep),
            Some("s" | "skip") => return Ok(AuditAnswer::LeaveUnstaged),
            Some("q" | "quit") | None => return Ok(AuditAnswer::Quit),
            Some(_) => {}
        }
    }
}

/// The name of the option that has the number `word`, counted from 1.
fn numbered_option(question: &HunkQuestion, word: &str) -> Option<&'static str> {
    let index = word.parse::<usize>().ok()?.checked_sub(1)?;
    Some(question.explained().options.get(index)?.choice)
}

/// The line that the user types, in lower case; `None` at the end of the input.
fn read_line(prompt: &str) -> Result<Option<String>> {
    write_out(prompt)?;
    std::io::stdout().flush().cannot("write to the terminal")?;
    let mut line = String::new();
    let length = std::io::stdin()
        .read_line(&mut line)
        .cannot("read from the terminal")?;
    if length == 0 {
        return Ok(None);
    }
    Ok(Some(line.trim().to_lowercase()))
}

fn with_markers(hunk: &Hunk) -> Vec<u8> {
    let sections = [
        ("<<<<<<< ours\n", &hunk.text.ours),
        ("||||||| base\n", &hunk.text.base),
        ("=======\n", &hunk.text.theirs),
    ];
    let mut marked = Vec::new();
    for (marker, text) in sections {
        marked.extend(marker.as_bytes());
        marked.extend(text);
        if !marked.ends_with(b"\n") {
            marked.push(b'\n');
        }
    }
    marked.extend(b">>>>>>> theirs\n");
    marked
}
