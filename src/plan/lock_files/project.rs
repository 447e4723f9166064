//! The files around a lock file that its package manager reads.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use bstr::ByteSlice;
use mergefix_engine::Side;

use super::managers::{Manager, Workspace};
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::evidence::context::MergeContext;
use crate::plan::{Content, FilePlan, Outcome};
use crate::programs;

/// The folder of a lock file, as it will be once the other conflicts are resolved.
pub struct Project<'a> {
    pub manager: &'static Manager,
    pub folder: RepoPath,
    pub context: &'a MergeContext<'a>,
    pub files: &'a [FilePlan],
}

impl Project<'_> {
    fn planned(&self, path: &RepoPath) -> Option<&FilePlan> {
        let position = self.files.binary_search_by(|file| file.path().cmp(path));
        Some(&self.files[position.ok()?])
    }

    fn exists(&self, path: &RepoPath) -> Result<bool> {
        Ok(self.context.unmerged.contains(path) || self.context.merged()?.contains_key(path))
    }

    /// Without one, a package manager would look upwards and work on some other project.
    pub fn has_manifest(&self) -> Result<bool> {
        let manifest = self.folder.join(self.manager.manifest);
        let outcome = self.planned(&manifest).map(|file| &file.outcome);
        Ok(self.exists(&manifest)? && outcome != Some(&Outcome::Settle(Content::Absent)))
    }

    /// The command that locks this project.
    pub fn command(&self) -> Result<String> {
        Ok(match &self.manager.workspace {
            Some(workspace) if self.stands_apart_from(workspace)? => {
                format!("{} {}", self.manager.command, workspace.ignoring_option)
            }
            _ => self.manager.command.to_owned(),
        })
    }

    /// Whether it lies below the root of a workspace and is no member. Its own lock file shows that,
    /// unless the workspace gives one to every member.
    fn stands_apart_from(&self, workspace: &Workspace) -> Result<bool> {
        for folder in self.folder.join(self.manager.lock_file).folders() {
            if !self.exists(&folder.join(workspace.root_file))? {
                continue;
            }
            if folder == self.folder {
                return Ok(false);
            }
            let paths: Vec<RepoPath> = self
                .manager
                .also_reads
                .iter()
                .map(|name| folder.join(name))
                .collect();
            let settings = self
                .context
                .texts_after(self.files, &paths.iter().collect::<Vec<_>>())?;
            let members_have_locks = settings.iter().flatten().any(|text| {
                workspace
                    .member_lock_settings
                    .iter()
                    .any(|name| text.contains_str(name))
            });
            return Ok(!members_have_locks);
        }
        Ok(false)
    }

    pub fn is_tool_installed(&self) -> bool {
        let folder = self.folder.under(self.context.repo.root());
        programs::find(self.manager.program(), &folder).is_some()
    }

    pub fn will_settle(&self, path: &RepoPath) -> bool {
        self.planned(path).is_some_and(FilePlan::resolves)
    }

    /// The conflicted files that the command reads: those of this project and its workspace
    /// members, and those of other projects that it takes packages from.
    pub fn sources(&self, lock: &[u8], cache: &mut ManifestCache) -> Result<BTreeSet<RepoPath>> {
        let mut sources = BTreeSet::new();
        for path in &self.context.unmerged {
            let is_manifest = path.file_name() == self.manager.manifest.as_bytes();
            let is_read = |ending: &&str| path.as_bytes().ends_with(ending.as_bytes());
            if (is_manifest || self.manager.also_reads.iter().any(is_read)) && self.owns(path)?
                || is_manifest && self.refers_to(&path.folder(), lock, &cache.texts(self)?)
            {
                sources.insert(path.clone());
            }
        }
        Ok(sources)
    }

    /// Whether the lock file, or a manifest at or below it, names the way to `target`.
    fn refers_to(&self, target: &RepoPath, lock: &[u8], manifests: &ManifestTexts) -> bool {
        let own = manifests
            .iter()
            .filter(|(folder, _)| folder.is_within(&self.folder));
        let mut texts = own
            .map(|(folder, text)| (folder, &text[..]))
            .chain([(&self.folder, lock)]);
        texts.any(|(folder, text)| mentions(text, &target.relative_to(folder)))
    }

    /// Whether this is the nearest project above `path` that has such a lock file.
    fn owns(&self, path: &RepoPath) -> Result<bool> {
        for folder in path.folders() {
            if self.exists(&folder.join(self.manager.lock_file))? {
                return Ok(folder == self.folder);
            }
        }
        Ok(false)
    }

    fn read_manifests(&self) -> Result<ManifestTexts> {
        let paths = self.context.merged()?.keys().chain(&self.context.unmerged);
        let is_manifest = |path: &&RepoPath| path.file_name() == self.manager.manifest.as_bytes();
        let paths: Vec<&RepoPath> = paths.filter(is_manifest).collect();
        let texts = self.context.texts_after(self.files, &paths)?;
        let found = paths.iter().zip(texts);
        Ok(found
            .filter_map(|(path, text)| Some((path.folder(), text?)))
            .collect())
    }

    /// A change, by someone other than the user, to code that the command would run.
    pub fn incoming_code(&self) -> Result<Option<(Side, RepoPath)>> {
        if self.manager.runs.is_empty() {
            return Ok(None);
        }
        let lock_file = self.folder.join(self.manager.lock_file);
        let code: Vec<RepoPath> = lock_file
            .folders()
            .flat_map(|folder| self.manager.runs.iter().map(move |name| folder.join(name)))
            .collect();
        let own_side = self.context.operation.own_side;
        for side in Side::BOTH
            .into_iter()
            .filter(|side| Some(*side) != own_side)
        {
            let mut changes = self.context.changes(side)?.iter();
            if let Some(change) = changes.find(|change| {
                change.after.is_some() && code.iter().any(|code| change.path.is_within(code))
            }) {
                return Ok(Some((side, change.path.clone())));
            }
        }
        Ok(None)
    }
}

/// Whether `text` holds `folder` as a whole path.
fn mentions(text: &[u8], folder: &RepoPath) -> bool {
    let continues = |byte: &u8| byte.is_ascii_alphanumeric() || b"._-/".contains(byte);
    text.find_iter(folder.as_bytes()).any(|at| {
        let (before, after) = (&text[..at], &text[at + folder.as_bytes().len()..]);
        let before = before
            .strip_suffix(b"./")
            .filter(|rest| !rest.ends_with(b"."))
            .unwrap_or(before);
        let after = after.strip_prefix(b"/").unwrap_or(after);
        !before.last().is_some_and(continues) && !after.first().is_some_and(continues)
    })
}

/// The folder and merged text of every manifest of one name in the repository.
pub type ManifestTexts = Arc<[(RepoPath, Vec<u8>)]>;

/// Reads the manifests of a name once, however many lock files there are.
#[derive(Default)]
pub struct ManifestCache(HashMap<&'static str, ManifestTexts>);

impl ManifestCache {
    pub fn texts(&mut self, project: &Project) -> Result<ManifestTexts> {
        if let Some(texts) = self.0.get(project.manager.manifest) {
            return Ok(texts.clone());
        }
        let texts = project.read_manifests()?;
        self.0.insert(project.manager.manifest, texts.clone());
        Ok(texts)
    }
}
