//! The user's own editor, merge tool and pager, found as git finds them.

use std::path::Path;
use std::process::Command;

use mergefix_engine::Sides;

use super::{Mode, Repo, Stages, TreeEntry};
use crate::error::{Context, Error, Result};
use crate::path::RepoPath;

impl Repo {
    /// The command of the user's pager. `None` if they have turned it off.
    pub fn pager(&self) -> Option<String> {
        let pager = match self.config.get("pager.mergefix") {
            Some("false" | "no" | "off" | "0") => return None,
            Some("true" | "yes" | "on" | "1") | None => {
                self.git.call(["var", "GIT_PAGER"]).text_if_any().ok()??
            }
            Some(command) => command.to_owned(),
        };
        (pager != "cat").then_some(pager)
    }

    /// `text` after the user has edited it, in a file called `name` so that it is highlighted.
    pub fn edit(&self, name: &RepoPath, text: &[u8], scratch: &Path) -> Result<Vec<u8>> {
        let editor = self.git.call(["var", "GIT_EDITOR"]).text_if_any()?;
        let editor = editor.ok_or_else(|| {
            Error::new("git has no editor").with_hint("set one with `git config core.editor`")
        })?;
        through_file(name, text, scratch, |folder| {
            let status = Command::new("sh")
                .args(["-c", &format!("{editor} \"$@\""), &editor])
                .arg(name.under(folder))
                .status()
                .cannot("start the editor")?;
            if status.success() {
                Ok(())
            } else {
                Err(Error::new(format!(
                    "the editor `{editor}` failed ({status})"
                )))
            }
        })
    }

    /// What the user's merge tool makes of `texts`, starting from `marked`. It runs in a work tree
    /// and an index of its own.
    pub fn merge_with_tool(
        &self,
        name: &RepoPath,
        texts: Sides<&[u8]>,
        marked: &[u8],
        scratch: &Path,
    ) -> Result<Vec<u8>> {
        let mut entries = self
            .store_blobs(&texts.into_array())?
            .into_iter()
            .map(|id| TreeEntry {
                mode: Mode::File,
                id,
            });
        let stages = Stages {
            merged: None,
            base: entries.next(),
            ours: entries.next(),
            theirs: entries.next(),
        };
        through_file(name, marked, scratch, |folder| {
            let git = self
                .git
                .with_own_index(&folder.join(".index"))
                .with_env("GIT_DIR", &self.git_dir)
                .with_env("GIT_WORK_TREE", folder)
                .in_folder(folder);
            self.write_stages(&git, &[(name, &stages)])?;
            let succeeded = git
                .call(["mergetool", "--no-prompt"])
                .narrowed_to(&[name])
                .attended()?;
            if succeeded {
                Ok(())
            } else {
                Err(Error::new("the merge tool did not resolve it")
                    .with_hint("choose a tool with `git config merge.tool`"))
            }
        })
    }
}

/// Writes `text` to a file in a scratch folder, lets `change` work in that folder, and reads it back.
fn through_file(
    name: &RepoPath,
    text: &[u8],
    scratch: &Path,
    change: impl FnOnce(&Path) -> Result<()>,
) -> Result<Vec<u8>> {
    let folder = tempfile::tempdir_in(scratch).cannot("make a scratch folder")?;
    let file = name.under(folder.path());
    std::fs::write(&file, text).cannot("write a scratch file")?;
    change(folder.path())?;
    std::fs::read(&file).cannot("read the edited text")
}
