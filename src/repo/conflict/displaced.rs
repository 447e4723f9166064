//! Files that git moved aside to `NAME~BRANCH`, because the other side has something else at `NAME`.

use std::collections::BTreeSet;

use bstr::ByteSlice;
use mergefix_engine::Side;

use super::{ConflictKind, Conflicts};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Operation, Repo};

/// A conflicted path whose name looks as if git had moved it aside.
struct TildeName {
    path: RepoPath,
    /// The name up to each of its tildes. A branch's name may hold one too, as in `HEAD~1`.
    possible_originals: Vec<RepoPath>,
}

/// What the other side has at the original name.
enum Occupant<'a> {
    /// A file or link, which kept the name.
    Stayed,
    /// Something that git moved aside too, to this path.
    MovedTo(&'a RepoPath),
    Folder,
}

/// Names each such conflict, and links it to the path that it clashed with.
pub fn link(repo: &Repo, conflicts: &mut Conflicts, operation: &Operation) -> Result<()> {
    let names = tilde_names(conflicts);
    let folders = folders_among(repo, &names, operation)?;
    for name in &names {
        let found = name.possible_originals.iter().find_map(|original| {
            let occupant = occupant_of(original, name, &names, conflicts, &folders)?;
            Some((original, occupant))
        });
        let Some((original, occupant)) = found else {
            continue;
        };
        let Some(moved) = conflicts.get_mut(&name.path) else {
            continue;
        };
        moved.displaced_from = Some(original.clone());
        match occupant {
            Occupant::Folder => moved.kind = ConflictKind::FileDirectory,
            Occupant::MovedTo(other) => {
                moved.kind = ConflictKind::Type;
                moved.related = vec![other.clone()];
            }
            Occupant::Stayed => link_to_original(conflicts, original, &name.path),
        }
    }
    Ok(())
}

fn tilde_names(conflicts: &Conflicts) -> Vec<TildeName> {
    let one_sided = conflicts
        .values()
        .filter(|conflict| conflict.absent_side().is_some());
    let names = one_sided.map(|conflict| {
        let (folder, name) = (conflict.path.folder(), conflict.path.file_name());
        let tildes = name.find_iter("~").filter(|&at| at > 0);
        TildeName {
            path: conflict.path.clone(),
            possible_originals: tildes.map(|at| folder.join(&name[..at])).collect(),
        }
    });
    names
        .filter(|name| !name.possible_originals.is_empty())
        .collect()
}

/// The possible originals that are folders, in the work tree or on either side.
fn folders_among(
    repo: &Repo,
    names: &[TildeName],
    operation: &Operation,
) -> Result<BTreeSet<RepoPath>> {
    let originals: BTreeSet<&RepoPath> = names
        .iter()
        .flat_map(|name| &name.possible_originals)
        .collect();
    if originals.is_empty() {
        return Ok(BTreeSet::new());
    }
    let on_disk = originals
        .iter()
        .filter(|path| path.under(repo.root()).is_dir());
    let mut folders: BTreeSet<RepoPath> = on_disk.map(|&path| path.clone()).collect();
    for side in Side::BOTH {
        let Some(commit) = &operation.party(side).commit else {
            continue;
        };
        for (path, _) in repo.tree(commit)? {
            folders.extend(path.folders().filter(|folder| originals.contains(folder)));
        }
    }
    Ok(folders)
}

/// `None` if nothing is in the way at `original`, so that the tilde is just part of a name.
fn occupant_of<'a>(
    original: &RepoPath,
    name: &TildeName,
    all_names: &'a [TildeName],
    conflicts: &Conflicts,
    folders: &BTreeSet<RepoPath>,
) -> Option<Occupant<'a>> {
    let at_original = conflicts.get(original);
    if at_original.is_some_and(|conflict| conflict.absent_side().is_some()) {
        return Some(Occupant::Stayed);
    }
    let mut others = all_names.iter().filter(|other| other.path != name.path);
    if let Some(other) = others.find(|other| other.possible_originals.contains(original)) {
        return Some(Occupant::MovedTo(&other.path));
    }
    folders.contains(original).then_some(Occupant::Folder)
}

/// A file against a link: whichever side is taken belongs at `original`, and nothing at `displaced`.
fn link_to_original(conflicts: &mut Conflicts, original: &RepoPath, displaced: &RepoPath) {
    let Some(moved) = conflicts.get_mut(displaced) else {
        return;
    };
    moved.kind = ConflictKind::Type;
    moved.related = vec![original.clone()];
    let moved_versions = std::mem::take(&mut moved.versions);

    let Some(stayed) = conflicts.get_mut(original) else {
        return;
    };
    stayed.kind = ConflictKind::Type;
    stayed.related = vec![displaced.clone()];
    for side in Side::BOTH {
        if let Some(entry) = moved_versions.side(side) {
            stayed.set_version(side, Some(entry.clone()));
        }
    }
}
