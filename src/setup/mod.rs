//! Setting git and other tools up to use mergefix. Each step can be repeated, and taken back.

mod hooks;

use crate::apply;
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{FileState, Repo};
pub use hooks::hooks;

/// A driver that cannot start would leave our version with no markers, so git's own merge stands in.
/// Git before 2.44 does not fill in the labels `%S`, `%X` and `%Y`, and they must not reach the file.
const DRIVER: &str = "if command -v mergefix >/dev/null; \
    then mergefix merge-file %O %A %B --path %P --marker-size %L --labels %S %X %Y; \
    else set -- %S %X %Y; test \"$2\" != %%X || set -- base ours theirs; \
    git merge-file --marker-size %L -L \"$2\" -L \"$1\" -L \"$3\" %A %O %B || exit 1; fi";
const SPECKIT_FOLDER: &str = ".specify/mergefix";
const SPECKIT_FILES: [(&str, &str); 3] = [
    ("extension.yml", include_str!("speckit/extension.yml")),
    ("commands/predict.md", include_str!("speckit/predict.md")),
    ("commands/verify.md", include_str!("speckit/verify.md")),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Install,
    Remove,
}

/// Through `merge.default`, so that no attributes file changes, and each file that has a `merge`
/// or `binary` attribute keeps it.
pub fn driver(repo: &Repo, direction: Direction) -> Result<String> {
    let other = repo
        .config()
        .get("merge.default")
        .filter(|name| !matches!(*name, "mergefix" | "text"));
    let value = |text| Some(text).filter(|_| direction == Direction::Install);
    if other.is_none() {
        repo.set_config("merge.default", value("mergefix"))?;
    }
    repo.set_config(
        "merge.mergefix.name",
        value("mergefix's syntax-aware merge"),
    )?;
    repo.set_config("merge.mergefix.driver", value(DRIVER))?;
    Ok(match (direction, other) {
        (Direction::Remove, _) => "Removed the merge driver.".to_owned(),
        (_, None) => {
            "Registered the merge driver for every file that has no merge attribute of its own. \
             It needs mergefix on PATH. Git does not pass `-X ours` or `-X theirs` to a driver."
                .to_owned()
        }
        (_, Some(other)) => format!(
            "Registered the merge driver. merge.default stays {other}, \
             so give files the attribute merge=mergefix to use it."
        ),
    })
}

pub fn speckit(repo: &Repo, direction: Direction, overwrites: bool) -> Result<String> {
    let files = SPECKIT_FILES.map(|(name, text)| {
        (
            RepoPath::new(SPECKIT_FOLDER).join(name),
            text.replace("MERGEFIX_VERSION", env!("CARGO_PKG_VERSION")),
        )
    });
    for (path, text) in files.iter().filter(|_| !overwrites) {
        if FileState::read(repo.root(), path)?
            .bytes()
            .is_some_and(|bytes| bytes != text.as_bytes())
        {
            return Err(Error::new(format!("{path} is not as mergefix writes it"))
                .with_hint("keep your version, or add --force"));
        }
    }
    for (path, text) in &files {
        let wanted = match direction {
            Direction::Install => Some(text.as_str()),
            Direction::Remove => None,
        };
        if let Some(old) = apply::write_project_file(repo, path, wanted, Some(text))? {
            tracing::warn!("your version of {path} is kept in {}", old.place);
        }
    }
    Ok(match direction {
        Direction::Install => format!(
            "Wrote a Spec Kit extension. Install it with `specify extension add --dev {}`.",
            RepoPath::new(SPECKIT_FOLDER)
                .relative_to(repo.prefix())
                .shell_word()
        ),
        Direction::Remove => "Removed the Spec Kit extension's source. \
             If it is installed, run `specify extension remove mergefix`."
            .to_owned(),
    })
}
