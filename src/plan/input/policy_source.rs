//! Finds and reads the policy: from a commit, from the work tree, or from a file elsewhere.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use mergefix_engine::rule_names;

use super::trusted_policy;
use crate::error::{Context, Error, Result};
use crate::path::RepoPath;
use crate::plan::reason::{CARRY_RULE, PolicyNotice};
use crate::policy::{FILE_NAMES, LARGEST_POLICY, Policy};
use crate::repo::{ObjectId, Repo, Situation, TreeEntry};

/// Where the user wants the policy to be read from.
#[derive(Clone, Debug, Default)]
pub struct PolicyChoice {
    /// `--config`.
    pub file: Option<PathBuf>,
    /// `--config-ref`.
    pub revision: Option<String>,
}

/// The policy that applies in `situation`. If there is none, that is the default policy.
pub fn load_policy(repo: &Repo, situation: &Situation, choice: &PolicyChoice) -> Result<Policy> {
    let commit = commit_to_read(repo, choice)?;
    let paths = match &choice.file {
        None => FILE_NAMES.map(RepoPath::new).to_vec(),
        Some(file) => {
            let in_repo = repo.path_from_user(file.as_os_str());
            let is_in_work_tree = in_repo.is_ok() && !repo.is_bare();
            if commit.is_none() && !is_in_work_tree {
                return load_policy_file(file);
            }
            vec![in_repo?]
        }
    };

    let mut notices = Vec::new();
    let mut found = Vec::new();
    for path in paths {
        let bytes = match &commit {
            Some(commit) => read_entry(repo, &path, repo.entry_in(commit, &path)?)?,
            None => read_from_work_tree(repo, situation, &path, &mut notices)?,
        };
        if let Some(bytes) = bytes {
            found.push((path, bytes));
        }
    }

    let mut policy = match &found[..] {
        [] => match &choice.file {
            // A notice explains why a file that exists was not read.
            Some(file) if notices.is_empty() => {
                return Err(not_found(file, choice.revision.as_deref()));
            }
            _ => Policy::default(),
        },
        [(path, bytes)] => parse(&path.to_string(), bytes)?,
        _ => {
            let message = format!("there are two policies: {}", FILE_NAMES.join(" and "));
            return Err(Error::new(message).with_hint("remove one, or choose with --config FILE"));
        }
    };
    policy
        .warnings
        .extend(notices.iter().map(PolicyNotice::to_string));
    Ok(policy)
}

/// Loads a policy that no operation can have changed, since it is outside any work tree.
pub fn load_policy_file(file: &Path) -> Result<Policy> {
    let bytes = read_file(file)?.ok_or_else(|| not_found(file, None))?;
    parse(&file.display().to_string(), &bytes)
}

/// The commit from which the policy is read, if it is not read from a file.
fn commit_to_read(repo: &Repo, choice: &PolicyChoice) -> Result<Option<ObjectId>> {
    let revision = match &choice.revision {
        Some(revision) => revision,
        None if repo.is_bare() && choice.file.is_none() => "HEAD",
        None => return Ok(None),
    };
    Ok(Some(repo.commit(revision)?))
}

/// Reads the file at `path`, or the user's own version if the operation has touched it.
fn read_from_work_tree(
    repo: &Repo,
    situation: &Situation,
    path: &RepoPath,
    notices: &mut Vec<PolicyNotice>,
) -> Result<Option<Vec<u8>>> {
    match trusted_policy::own_version(repo, situation, path)? {
        None => read_file(&path.under(repo.root())),
        Some(own) => {
            let bytes = read_entry(repo, &own.notice.path, own.entry)?;
            notices.push(own.notice);
            Ok(bytes)
        }
    }
}

fn read_entry(repo: &Repo, path: &RepoPath, entry: Option<TreeEntry>) -> Result<Option<Vec<u8>>> {
    let Some(entry) = entry else {
        return Ok(None);
    };
    if !entry.mode.is_regular() {
        let message = format!("in that version, the policy {path} is not a regular file");
        let hint = "name the file that it points to with --config FILE";
        return Err(Error::new(message).with_hint(hint));
    }
    Ok(Some(repo.blob(&entry)?))
}

/// Returns `None` if there is no such file. A link that points nowhere is an error.
fn read_file(file: &Path) -> Result<Option<Vec<u8>>> {
    match read_up_to_limit(file) {
        Err(cause) if cause.kind() == ErrorKind::NotFound && !file.is_symlink() => Ok(None),
        read => {
            let hint = "make it a readable file, or name another policy with --config FILE";
            let bytes = read.cannot(format_args!("read the policy {}", file.display()));
            bytes.map(Some).map_err(|error| error.with_hint(hint))
        }
    }
}

/// Reads one byte more than a policy may have, so that parsing can tell that it is too large.
fn read_up_to_limit(file: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(file)?
        .take(LARGEST_POLICY as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn parse(name: &str, bytes: &[u8]) -> Result<Policy> {
    let known_rules: Vec<&str> = rule_names().chain([CARRY_RULE]).collect();
    Policy::load(name, bytes, &known_rules)
}

fn not_found(file: &Path, revision: Option<&str>) -> Error {
    let message = match revision {
        Some(revision) => format!("there is no policy {} in {revision}", file.display()),
        None => format!("there is no policy {}", file.display()),
    };
    let hint = "check the path given to --config; without it, ci-config.yml is used if it exists";
    Error::new(message).with_hint(hint)
}
