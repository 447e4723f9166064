//! The files around a lock file that its package manager reads or runs.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use bstr::ByteSlice;
use mergefix_engine::Side;

use super::manager::{Manager, WorkspaceRules};
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::content::Content;
use crate::plan::evidence::context::MergeContext;
use crate::plan::file_plan::{self, FilePlan, Outcome};
use crate::programs;

/// The folder of a lock file, as it will be once the other conflicts are resolved.
pub struct LockProject<'a> {
    pub manager: &'static Manager,
    pub folder: RepoPath,
    pub context: &'a MergeContext<'a>,
    /// The plans for the other conflicts.
    pub files: &'a [FilePlan],
}

/// A file whose code the package manager runs, and that someone other than the user changed.
pub struct UntrustedCode {
    pub path: RepoPath,
    pub changed_by: Side,
}

impl LockProject<'_> {
    /// Without a manifest, a package manager would look upwards and work on some other project.
    pub fn has_manifest(&self) -> Result<bool> {
        let manifest = self.folder.join(self.manager.manifest);
        let planned = file_plan::find(self.files, &manifest);
        let is_deleted =
            planned.is_some_and(|file| file.outcome == Outcome::Resolve(Content::Absent));
        Ok(self.context.has_file(&manifest)? && !is_deleted)
    }

    /// The package manager's program, if it is not installed.
    pub fn missing_program(&self) -> Option<&'static str> {
        let program = self.manager.program();
        let folder = self.folder.under(self.context.repo.root());
        programs::find(program, &folder)
            .is_none()
            .then_some(program)
    }

    /// The command that locks this project.
    pub fn command(&self) -> Result<String> {
        let command = self.manager.command;
        Ok(match &self.manager.workspace {
            Some(rules) if self.is_non_member_in_workspace(rules)? => {
                format!("{command} {}", rules.ignoring_option)
            }
            _ => command.to_owned(),
        })
    }

    /// Whether it lies below the root of a workspace and is no member. A lock file of its own shows
    /// that, unless the workspace gives one to every member.
    fn is_non_member_in_workspace(&self, rules: &WorkspaceRules) -> Result<bool> {
        match self.nearest_folder_with(rules.root_file, &self.lock_file())? {
            Some(root) if root != self.folder => Ok(!self.members_have_lock_files(&root, rules)?),
            _ => Ok(false),
        }
    }

    fn members_have_lock_files(&self, root: &RepoPath, rules: &WorkspaceRules) -> Result<bool> {
        let paths: Vec<RepoPath> = self
            .manager
            .also_reads
            .iter()
            .map(|name| root.join(name))
            .collect();
        let settings_files = self
            .context
            .texts_after(self.files, &Vec::from_iter(&paths))?;
        Ok(settings_files.iter().flatten().any(|text| {
            let mut settings = rules.member_lock_settings.iter();
            settings.any(|setting| text.contains_str(setting))
        }))
    }

    /// The conflicted files that the command reads: those of this project and its workspace
    /// members, and the manifests of other projects that it takes packages from.
    pub fn sources(&self, lock: &[u8], cache: &mut ManifestCache) -> Result<BTreeSet<RepoPath>> {
        let mut sources = BTreeSet::new();
        for path in &self.context.unmerged {
            let is_read = if self.is_manifest(path) {
                self.owns(path)? || self.refers_to(&path.folder(), lock, &cache.texts(self)?)
            } else {
                self.is_other_input(path) && self.owns(path)?
            };
            if is_read {
                sources.insert(path.clone());
            }
        }
        Ok(sources)
    }

    fn is_manifest(&self, path: &RepoPath) -> bool {
        path.file_name() == self.manager.manifest.as_bytes()
    }

    fn is_other_input(&self, path: &RepoPath) -> bool {
        let mut endings = self.manager.also_reads.iter();
        endings.any(|ending| path.as_bytes().ends_with_str(ending))
    }

    /// Whether this is the nearest project above `path` that has such a lock file.
    fn owns(&self, path: &RepoPath) -> Result<bool> {
        let nearest = self.nearest_folder_with(self.manager.lock_file, path)?;
        Ok(nearest.as_ref() == Some(&self.folder))
    }

    /// Whether the lock file, or a manifest at or below it, has a relative path to `target`.
    fn refers_to(&self, target: &RepoPath, lock: &[u8], manifests: &[ManifestText]) -> bool {
        let in_manifest = manifests.iter().any(|manifest| {
            manifest.folder.is_within(&self.folder)
                && mentions(&manifest.text, &target.relative_to(&manifest.folder))
        });
        in_manifest || mentions(lock, &target.relative_to(&self.folder))
    }

    /// Finds a change, by someone other than the user, to code that the command would run.
    pub fn untrusted_code(&self) -> Result<Option<UntrustedCode>> {
        if self.manager.runs.is_empty() {
            return Ok(None);
        }
        let mut code = Vec::new();
        for folder in self.lock_file().folders() {
            code.extend(self.manager.runs.iter().map(|name| folder.join(name)));
        }
        for side in Side::BOTH {
            if Some(side) == self.context.operation.own_side {
                continue;
            }
            for change in self.context.changes(side)? {
                if change.after.is_some() && code.iter().any(|code| change.path.is_within(code)) {
                    return Ok(Some(UntrustedCode {
                        path: change.path.clone(),
                        changed_by: side,
                    }));
                }
            }
        }
        Ok(None)
    }

    fn lock_file(&self) -> RepoPath {
        self.folder.join(self.manager.lock_file)
    }

    /// The nearest folder above `path` that holds a file called `name`.
    fn nearest_folder_with(&self, name: &str, path: &RepoPath) -> Result<Option<RepoPath>> {
        for folder in path.folders() {
            if self.context.has_file(&folder.join(name))? {
                return Ok(Some(folder));
            }
        }
        Ok(None)
    }

    /// Every manifest of this package manager in the repository, except those that stay in conflict.
    fn read_manifests(&self) -> Result<ManifestTexts> {
        let all_paths = self.context.all_paths()?;
        let paths: Vec<&RepoPath> = all_paths.filter(|path| self.is_manifest(path)).collect();
        let texts = self.context.texts_after(self.files, &paths)?;
        let manifests = paths.iter().zip(texts).filter_map(|(path, text)| {
            Some(ManifestText {
                folder: path.folder(),
                text: text?,
            })
        });
        Ok(manifests.collect())
    }
}

/// Whether `text` holds `folder` as a whole path, and not as a part of a longer one. The path may
/// start with `./` and end with `/`.
fn mentions(text: &[u8], folder: &RepoPath) -> bool {
    let folder = folder.as_bytes();
    text.find_iter(folder).any(|start| {
        let before = &text[..start];
        let before = match before.strip_suffix(b"./") {
            Some(rest) if !rest.ends_with(b".") => rest,
            _ => before,
        };
        let after = &text[start + folder.len()..];
        let after = after.strip_prefix(b"/").unwrap_or(after);
        !before.last().is_some_and(is_path_byte) && !after.first().is_some_and(is_path_byte)
    })
}

fn is_path_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"._-/".contains(byte)
}

/// A manifest, as it will be once the plan is applied.
#[derive(Debug)]
pub struct ManifestText {
    pub folder: RepoPath,
    pub text: Vec<u8>,
}

/// Every manifest of one name in the repository.
pub type ManifestTexts = Arc<[ManifestText]>;

/// Reads the manifests of each name once, however many lock files there are.
#[derive(Default)]
pub struct ManifestCache(HashMap<&'static str, ManifestTexts>);

impl ManifestCache {
    pub fn texts(&mut self, project: &LockProject) -> Result<ManifestTexts> {
        if let Some(texts) = self.0.get(project.manager.manifest) {
            return Ok(texts.clone());
        }
        let texts = project.read_manifests()?;
        self.0.insert(project.manager.manifest, texts.clone());
        Ok(texts)
    }
}
