//! Naming the kind of each conflict from its stages.
//!
//! Git spreads some conflicts over several paths. Those are linked here, so that they can be
//! settled together.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;
use mergefix_engine::Side;
use mergefix_engine::internal::is_text;

use super::tree::TreeChange;
use super::{Attributes, Blobs, Entry, MergeAttribute, Mode, Operation, Repo, Stages};
use crate::error::Result;
use crate::path::RepoPath;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    Content,
    AddAdd,
    ModifyDelete,
    RenameDelete,
    /// One file renamed two ways, or two files renamed to one name.
    RenameRename,
    RenameAdd,
    /// One side put a file in a folder that the other side renamed.
    DirectoryRename,
    FileDirectory,
    Type,
    Mode,
    Symlink,
    Submodule,
    Binary,
    /// Two names with one number, which git does not report.
    Number,
    /// Markers in a file that has no stages.
    Markers,
}

impl ConflictKind {
    /// The name in reports and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Content => "content",
            Self::AddAdd => "add/add",
            Self::ModifyDelete => "modify/delete",
            Self::RenameDelete => "rename/delete",
            Self::RenameRename => "rename/rename",
            Self::RenameAdd => "rename/add",
            Self::DirectoryRename => "directory-rename",
            Self::FileDirectory => "file/directory",
            Self::Type => "type",
            Self::Mode => "mode",
            Self::Symlink => "symlink",
            Self::Submodule => "submodule",
            Self::Binary => "binary",
            Self::Number => "number",
            Self::Markers => "markers",
        }
    }

    /// Whether the conflict is between two texts of one file.
    pub fn is_textual(self) -> bool {
        matches!(self, Self::Content | Self::AddAdd | Self::Markers)
    }
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub path: RepoPath,
    pub kind: ConflictKind,
    pub stages: Stages,
    pub attributes: Attributes,
    /// The other paths of the same conflict.
    pub related: Vec<RepoPath>,
    /// The name that the file had before git moved it aside to `NAME~BRANCH`.
    pub displaced_from: Option<RepoPath>,
    /// False where the sides were read from markers that do not show the base.
    pub has_base_text: bool,
    /// What the index holds, where that is not `stages`.
    indexed: Option<Stages>,
    /// What each side has at this path. Mostly its stage, but see `link_types` and `link_renames`.
    versions: Stages,
}

impl Conflict {
    /// A record whose number the other side took too. To git it is merged.
    pub fn of_number(path: RepoPath, entry: Entry) -> Self {
        Self::new(
            path,
            ConflictKind::Number,
            Stages::settled(Some(entry)),
            Attributes::default(),
        )
    }

    /// A file whose sides were read back from its markers.
    pub fn of_markers(
        path: RepoPath,
        stages: Stages,
        indexed: Stages,
        attributes: Attributes,
        has_base_text: bool,
    ) -> Self {
        Self {
            indexed: Some(indexed),
            has_base_text,
            ..Self::new(path, ConflictKind::Markers, stages, attributes)
        }
    }

    pub fn indexed(&self) -> &Stages {
        self.indexed.as_ref().unwrap_or(&self.stages)
    }

    fn new(path: RepoPath, kind: ConflictKind, stages: Stages, attributes: Attributes) -> Self {
        Self {
            path,
            kind,
            versions: stages.clone(),
            stages,
            attributes,
            related: Vec::new(),
            displaced_from: None,
            has_base_text: true,
            indexed: None,
        }
    }

    /// What taking `side` whole leaves at this path.
    pub fn version(&self, side: Side) -> Option<&Entry> {
        self.versions.side(side)
    }

    /// The side that has nothing at this path, if there is just one.
    pub fn absent_side(&self) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| {
            self.stages.side(side).is_none() && self.stages.side(side.other()).is_some()
        })
    }

    /// The executable bit, merged; `None` if the sides added the file with different ones.
    pub fn merged_mode(&self) -> Option<Mode> {
        let mode = |entry: &Option<Entry>| entry.as_ref().map(|entry| entry.mode);
        let (base, ours, theirs) = (
            mode(&self.stages.base),
            mode(&self.stages.ours)?,
            mode(&self.stages.theirs)?,
        );
        if ours == theirs || base == Some(theirs) {
            Some(ours)
        } else {
            (base == Some(ours)).then_some(theirs)
        }
    }

    fn set_version(&mut self, side: Side, entry: Option<Entry>) {
        match side {
            Side::Ours => self.versions.ours = entry,
            Side::Theirs => self.versions.theirs = entry,
        }
    }
}

type Conflicts = BTreeMap<RepoPath, Conflict>;

impl Repo {
    /// The conflicts behind `unmerged`, in path order, and the blobs of their stages.
    pub fn conflicts(
        &self,
        unmerged: BTreeMap<RepoPath, Stages>,
        operation: &Operation,
    ) -> Result<(Vec<Conflict>, Blobs)> {
        let attributes = self.attributes(&unmerged.keys().collect::<Vec<_>>())?;
        let mut blobs = self.blobs(
            unmerged
                .values()
                .flat_map(Stages::entries)
                .filter_map(Entry::blob),
        )?;
        let mut conflicts = Conflicts::new();
        for ((path, stages), attributes) in unmerged.into_iter().zip(attributes) {
            let kind = kind_of(&stages, &attributes, &blobs);
            conflicts.insert(path.clone(), Conflict::new(path, kind, stages, attributes));
        }
        self.name_displaced(&mut conflicts, operation)?;
        if conflicts
            .values()
            .any(|conflict| conflict.stages.entries().count() < 3)
        {
            link_renames(&mut conflicts, &self.renames_by_side(operation)?, &blobs);
            self.read_more(
                &mut blobs,
                conflicts
                    .values()
                    .flat_map(|conflict| conflict.versions.entries())
                    .filter_map(Entry::blob),
            )?;
        }
        Ok((conflicts.into_values().collect(), blobs))
    }

    fn renames_by_side(&self, operation: &Operation) -> Result<Vec<(Side, TreeChange)>> {
        let mut renames = Vec::new();
        let Some(base) = self.base_of(operation)? else {
            return Ok(renames);
        };
        for side in Side::BOTH {
            if let Some(commit) = &operation.party(side).commit {
                renames.extend(
                    self.renames(&base, commit)?
                        .into_iter()
                        .map(|rename| (side, rename)),
                );
            }
        }
        Ok(renames)
    }

    /// Finds the files that git moved to `NAME~BRANCH` because something else took their name.
    fn name_displaced(&self, conflicts: &mut Conflicts, operation: &Operation) -> Result<()> {
        let one_sided = conflicts
            .values()
            .filter(|conflict| conflict.absent_side().is_some());
        let candidates: Vec<(RepoPath, Vec<RepoPath>)> = one_sided
            .map(|conflict| {
                // The branch's name may hold a tilde too, as in HEAD~1.
                let name = conflict.path.file_name();
                let originals = name
                    .find_iter("~")
                    .filter(|&at| at > 0)
                    .map(|at| conflict.path.folder().join(&name[..at]));
                (conflict.path.clone(), originals.collect())
            })
            .collect();
        let names: Vec<&RepoPath> = candidates
            .iter()
            .flat_map(|(_, originals)| originals)
            .collect();
        let mut folders: BTreeSet<RepoPath> = names
            .iter()
            .filter(|name| name.under(&self.root).is_dir())
            .map(|&name| name.clone())
            .collect();
        for commit in Side::BOTH
            .into_iter()
            .filter_map(|side| operation.party(side).commit.as_ref())
            .filter(|_| !names.is_empty())
        {
            folders.extend(
                self.tree(commit)?
                    .iter()
                    .flat_map(|(path, _)| path.folders())
                    .filter(|folder| names.contains(&folder)),
            );
        }
        for (path, originals) in &candidates {
            for original in originals {
                let moved_too = candidates
                    .iter()
                    .find(|(other, originals)| other != path && originals.contains(original));
                if conflicts
                    .get(original)
                    .is_some_and(|other| other.absent_side().is_some())
                {
                    link_types(conflicts, original, path);
                } else if let Some(conflict) = conflicts.get_mut(path) {
                    if let Some((other, _)) = moved_too {
                        (conflict.kind, conflict.related) =
                            (ConflictKind::Type, vec![other.clone()]);
                    } else if folders.contains(original) {
                        conflict.kind = ConflictKind::FileDirectory;
                    } else {
                        continue;
                    }
                    conflict.displaced_from = Some(original.clone());
                }
                break;
            }
        }
        Ok(())
    }
}

fn kind_of(stages: &Stages, attributes: &Attributes, blobs: &Blobs) -> ConflictKind {
    let (ours, theirs) = match (&stages.base, &stages.ours, &stages.theirs) {
        (_, Some(ours), Some(theirs)) => (ours, theirs),
        (Some(_), None, None) => return ConflictKind::RenameRename,
        (None, ..) => return ConflictKind::DirectoryRename,
        // An unchanged file conflicts with its deletion only if it was renamed.
        (base, kept, None) | (base, None, kept) if base == kept => {
            return ConflictKind::RenameDelete;
        }
        _ => return ConflictKind::ModifyDelete,
    };
    match (ours.mode, theirs.mode) {
        (Mode::Submodule, Mode::Submodule) => ConflictKind::Submodule,
        (Mode::Symlink, Mode::Symlink) => ConflictKind::Symlink,
        (one, other) if !one.is_regular() || !other.is_regular() => ConflictKind::Type,
        (one, other) if one != other && ours.id == theirs.id => ConflictKind::Mode,
        _ if attributes.merge == MergeAttribute::Binary => ConflictKind::Binary,
        _ if stages
            .entries()
            .filter_map(|entry| blobs.get(&entry.id))
            .any(|text| !is_text(text)) =>
        {
            ConflictKind::Binary
        }
        _ if stages
            .base
            .as_ref()
            .is_some_and(|base| base.mode.is_regular()) =>
        {
            ConflictKind::Content
        }
        _ => ConflictKind::AddAdd,
    }
}

/// A file against a link: whichever side is taken belongs at `original`, and nothing at `displaced`.
fn link_types(conflicts: &mut Conflicts, original: &RepoPath, displaced: &RepoPath) {
    let Some(moved) = conflicts.get_mut(displaced) else {
        return;
    };
    let versions = std::mem::take(&mut moved.versions);
    (moved.kind, moved.related, moved.displaced_from) = (
        ConflictKind::Type,
        vec![original.clone()],
        Some(original.clone()),
    );
    if let Some(stayed) = conflicts.get_mut(original) {
        (stayed.kind, stayed.related) = (ConflictKind::Type, vec![displaced.clone()]);
        for side in Side::BOTH {
            if let Some(entry) = versions.side(side) {
                stayed.set_version(side, Some(entry.clone()));
            }
        }
    }
}

fn link_renames(conflicts: &mut Conflicts, renames: &[(Side, TreeChange)], blobs: &Blobs) {
    let mut families = BTreeMap::<&RepoPath, Vec<RepoPath>>::new();
    for (side, rename) in renames {
        let (Some(source), Some(conflict)) =
            (&rename.renamed_from, conflicts.get_mut(&rename.path))
        else {
            continue;
        };
        conflict.kind = match conflict.kind {
            ConflictKind::ModifyDelete => ConflictKind::RenameDelete,
            ConflictKind::AddAdd => ConflictKind::RenameAdd,
            ConflictKind::RenameAdd => ConflictKind::RenameRename,
            kind => kind,
        };
        // Git puts an already merged text in the stage of a renamed file, with markers if need be.
        let staged = conflict
            .stages
            .side(*side)
            .filter(|&entry| Some(entry) != rename.after.as_ref());
        if staged
            .and_then(|entry| blobs.get(&entry.id))
            .is_some_and(|text| text.contains_str("<<<<<<<"))
        {
            conflict.set_version(*side, rename.after.clone());
        }
        families
            .entry(source)
            .or_insert_with(|| vec![source.clone()])
            .push(rename.path.clone());
    }
    let is_source =
        |conflict: &Conflict| conflict.stages.ours.is_none() && conflict.stages.theirs.is_none();
    let mut families: Vec<Vec<RepoPath>> = families
        .into_values()
        .filter(|family| conflicts.get(&family[0]).is_some_and(is_source))
        .collect();
    // Without the commits, which path belongs to which is unknown: all go together.
    let is_unlinked = |conflict: &&Conflict| {
        !families
            .iter()
            .any(|family| family.contains(&conflict.path))
    };
    let rest = conflicts
        .values()
        .filter(|conflict| conflict.stages.entries().count() == 1 && conflict.related.is_empty());
    let rest: Vec<&Conflict> = rest
        .filter(|conflict| conflict.displaced_from.is_none())
        .filter(is_unlinked)
        .collect();
    if rest.iter().any(|conflict| is_source(conflict)) {
        families.push(rest.iter().map(|conflict| conflict.path.clone()).collect());
    }
    for family in families {
        for path in &family {
            if let Some(conflict) = conflicts.get_mut(path) {
                conflict.kind = ConflictKind::RenameRename;
                conflict.related = family
                    .iter()
                    .filter(|other| *other != path)
                    .cloned()
                    .collect();
            }
        }
    }
}
