//! Which version of the policy applies.
//!
//! A policy's commands are code, so an operation must not be able to bring its own. If it changes
//! the policy or leaves it conflicted, the version from the user's own side applies.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use mergefix_engine::{Side, rule_names};

use crate::error::{Context, Error, Result};
use crate::path::RepoPath;
use crate::policy::{FILE_NAMES, LARGEST_POLICY, Policy};
use crate::repo::{Entry, ObjectId, OperationKind, Repo, Situation};

/// `--config` and `--config-ref`.
#[derive(Clone, Debug, Default)]
pub struct PolicyChoice {
    pub file: Option<PathBuf>,
    pub revision: Option<String>,
}

pub fn load_policy(repo: &Repo, situation: &Situation, choice: &PolicyChoice) -> Result<Policy> {
    let mut notices = Vec::new();
    let mut found = Vec::new();
    let pinned = choice
        .revision
        .as_deref()
        .or((repo.is_bare() && choice.file.is_none()).then_some("HEAD"))
        .map(|revision| repo.commit(revision))
        .transpose()?;
    let paths = match &choice.file {
        None => FILE_NAMES.map(RepoPath::new).to_vec(),
        Some(file) => match repo.path_from_user(file.as_os_str()) {
            Ok(path) if pinned.is_some() || !repo.is_bare() => vec![path],
            Err(outside) if pinned.is_some() => return Err(outside),
            _ => return load_policy_file(file),
        },
    };
    for path in paths {
        let bytes = match &pinned {
            Some(commit) => read_entry(repo, &path, repo.entry_in(commit, &path)?)?,
            None => read_trusted(repo, situation, &path, &mut notices)?,
        };
        found.extend(bytes.map(|bytes| (path, bytes)));
    }
    let mut policy = match (&found[..], &choice.file) {
        ([], Some(file)) if notices.is_empty() => {
            return Err(not_found(file, choice.revision.as_deref()));
        }
        ([], _) => Policy::default(),
        ([(path, bytes)], _) => parse(&path.to_string(), bytes)?,
        _ => {
            return Err(Error::new(format!(
                "there are two policies: {}",
                FILE_NAMES.join(" and ")
            ))
            .with_hint("remove one, or choose with --config FILE"));
        }
    };
    policy.warnings.extend(notices);
    Ok(policy)
}

/// A policy that no operation can have changed, since it is outside any work tree.
pub fn load_policy_file(file: &Path) -> Result<Policy> {
    let bytes = read_file(file)?.ok_or_else(|| not_found(file, None))?;
    parse(&file.display().to_string(), &bytes)
}

fn parse(name: &str, bytes: &[u8]) -> Result<Policy> {
    Policy::load(
        name,
        bytes,
        &rule_names()
            .chain([crate::plan::moved_code::deleted_file::RULE])
            .collect::<Vec<_>>(),
    )
}

fn not_found(file: &Path, revision: Option<&str>) -> Error {
    let place = revision
        .map(|revision| format!(" in {revision}"))
        .unwrap_or_default();
    Error::new(format!("there is no policy {}{place}", file.display())).with_hint(
        "check the path given to --config; without it, ci-config.yml is used if it exists",
    )
}

fn read_file(file: &Path) -> Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    match std::fs::File::open(file).and_then(|opened| {
        opened
            .take(LARGEST_POLICY as u64 + 1)
            .read_to_end(&mut bytes)
    }) {
        Err(cause) if cause.kind() == ErrorKind::NotFound && !file.is_symlink() => Ok(None),
        read => read
            .map(|_| Some(bytes))
            .cannot(format_args!("read the policy {}", file.display()))
            .map_err(|error| {
                error
                    .with_hint("make it a readable file, or name another policy with --config FILE")
            }),
    }
}

fn read_entry(repo: &Repo, path: &RepoPath, entry: Option<Entry>) -> Result<Option<Vec<u8>>> {
    match entry {
        Some(entry) if !entry.mode.is_regular() => Err(Error::new(format!(
            "in that version, the policy {path} is not a regular file"
        ))
        .with_hint("name the file that it points to with --config FILE")),
        entry => entry.map(|entry| repo.blob(&entry)).transpose(),
    }
}

fn read_trusted(
    repo: &Repo,
    situation: &Situation,
    path: &RepoPath,
    notices: &mut Vec<String>,
) -> Result<Option<Vec<u8>>> {
    let operation = &situation.operation;
    let file = path.under(repo.root());
    // A link is as trustworthy as what it points to.
    let target = file
        .is_symlink()
        .then(|| {
            repo.path_from_user(file.canonicalize().ok()?.as_os_str())
                .ok()
        })
        .flatten();
    let own_side = operation.own_side.unwrap_or(Side::Ours);
    for path in [Some(path), target.as_ref()].into_iter().flatten() {
        let (what, own) = match situation.unmerged.get(path) {
            Some(stages) => ("is in conflict", stages.side(own_side).cloned()),
            None => match replaced_version(repo, situation, path)? {
                Some(own) => ("is changed by this operation", own),
                None => continue,
            },
        };
        let name = &operation.party(own_side).name;
        let applies = if own.is_some() {
            format!("using the version from {name}")
        } else {
            format!("ignoring it, as {name} has none")
        };
        notices.push(format!(
            "{path} {what}; {applies} (choose another with --config-ref REV)"
        ));
        return read_entry(repo, path, own);
    }
    read_file(&file)
}

/// What the user's own side has at `path`, if the operation put something else there.
fn replaced_version(
    repo: &Repo,
    situation: &Situation,
    path: &RepoPath,
) -> Result<Option<Option<Entry>>> {
    let operation = &situation.operation;
    // After a stash pop both sides are the user's.
    let (Some(own_commit), false) = (
        &operation.own_commit,
        matches!(
            operation.kind,
            OperationKind::None | OperationKind::StashPop
        ),
    ) else {
        return Ok(None);
    };
    let entry_in = |commit: &ObjectId| repo.entry_in(commit, path);
    let own = entry_in(own_commit)?;
    // Where the other side brings nothing new, a difference can only be the user's own edit.
    let brings_nothing = match (
        operation.kind,
        &operation.ours.commit,
        &operation.theirs.commit,
    ) {
        (OperationKind::Rebase, Some(head), Some(replayed)) => {
            entry_in(head)? == own && entry_in(replayed)? == own
        }
        (_, _, Some(incoming)) => {
            let incoming = entry_in(incoming)?;
            incoming == own
                || (incoming.is_some() || own.is_some())
                    && repo
                        .base_of(operation)?
                        .map(|base| entry_in(&base))
                        .transpose()?
                        == Some(incoming)
        }
        _ => false,
    };
    if brings_nothing {
        return Ok(None);
    }
    let staged = repo.stages_of(&[path])?.remove(path);
    Ok((staged.and_then(|stages| stages.merged) != own).then_some(own))
}
