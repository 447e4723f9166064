//! Writing an extension for Spec Kit, which predicts conflicts before an implementation and
//! verifies after it. Its files are beside this one.

use super::{ExistingFile, SetupAction, SetupChange};
use crate::apply;
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::record::{Warning, Warnings};
use crate::repo::{FileState, Repo};

const FOLDER: &str = ".specify/mergefix";
/// Each file's path within [`FOLDER`], and its text.
const FILES: [(&str, &str); 3] = [
    ("extension.yml", include_str!("extension.yml")),
    ("commands/predict.md", include_str!("predict.md")),
    ("commands/verify.md", include_str!("verify.md")),
];

pub fn set_up_speckit(
    repo: &Repo,
    action: SetupAction,
    edited_files: ExistingFile,
    warnings: &Warnings,
) -> Result<SetupChange> {
    let folder = RepoPath::new(FOLDER);
    let files = FILES.map(|(name, template)| {
        let text = template.replace("MERGEFIX_VERSION", env!("CARGO_PKG_VERSION"));
        (folder.join(name), text)
    });
    if edited_files == ExistingFile::Refuse {
        for (path, text) in &files {
            require_unedited(repo, path, text)?;
        }
    }
    for (path, text) in &files {
        let wanted = match action {
            SetupAction::Install => Some(text.as_str()),
            SetupAction::Remove => None,
        };
        if let Some(backup) = apply::write_project_file(repo, path, wanted, Some(text))? {
            warnings.add(Warning::FileReplaced(backup));
        }
    }
    Ok(match action {
        SetupAction::Install => SetupChange::SpeckitWritten {
            folder: folder.relative_to(repo.prefix()),
        },
        SetupAction::Remove => SetupChange::SpeckitRemoved,
    })
}

fn require_unedited(repo: &Repo, path: &RepoPath, text: &str) -> Result<()> {
    match FileState::read(repo.root(), path)?.bytes() {
        Some(bytes) if bytes != text.as_bytes() => {
            Err(Error::new(format!("{path} is not as mergefix writes it"))
                .with_hint("keep your version, or add --force"))
        }
        _ => Ok(()),
    }
}
