//! Checks that a Cargo.lock holds exactly what the Cargo.toml files ask for.
//!
//! The check starts at the members of the workspace and follows their `path` dependencies. Each of
//! these local crates must be locked with the dependencies that its manifest states, and no other
//! local crate may be locked.

use std::collections::HashSet;

use super::file::{CargoLock, LockedCrate};
use super::workspace::{CargoWorkspace, Membership};
use crate::lock::manifests::{Manifests, path_in};
use crate::lock::problems::ManifestMismatch;

/// The folder of a crate that is still to be checked.
struct LocalCrate {
    folder: String,
    membership: Membership,
}

pub fn check(lock: &CargoLock, manifests: &Manifests) -> Result<(), ManifestMismatch> {
    let workspace = CargoWorkspace::read(manifests).ok_or(ManifestMismatch::InvalidCargoToml)?;
    let members = workspace.listed_members(manifests);

    // The members are last in the list, so they are taken first.
    let mut pending = used_patches(lock, &workspace);
    pending.extend(members.iter().map(|folder| LocalCrate {
        folder: folder.to_string(),
        membership: Membership::Member,
    }));
    let mut visited_folders = HashSet::new();
    let mut checked_crates = HashSet::new();
    while let Some(mut local) = pending.pop() {
        if !visited_folders.insert(local.folder.clone()) {
            continue;
        }
        if members.contains(&local.folder.as_str()) {
            local.membership = Membership::Member;
        }
        let Some(package) = locked_crate(lock, &workspace, &local.folder) else {
            return Err(ManifestMismatch::LocalCrateNotLocked {
                manifest: manifest_path(&local.folder),
            });
        };
        checked_crates.insert((package.name, package.version));
        pending.extend(check_dependencies(lock, &workspace, &local, package)?);
    }

    for package in &lock.crates {
        if package.is_local() && !checked_crates.contains(&(package.name, package.version)) {
            return Err(ManifestMismatch::ExtraLocalCrate {
                name: package.name.to_owned(),
            });
        }
    }
    Ok(())
}

/// Compares the locked dependencies of `package` with those that its manifest states. Returns the
/// local crates among them, which have to be checked in turn.
fn check_dependencies(
    lock: &CargoLock,
    workspace: &CargoWorkspace,
    local: &LocalCrate,
    package: &LockedCrate,
) -> Result<Vec<LocalCrate>, ManifestMismatch> {
    let stated = workspace.dependencies(&local.folder, local.membership);
    let locked: Vec<&LockedCrate> = package
        .dependencies
        .iter()
        .filter_map(|dependency| lock.find(dependency))
        .collect();
    for package in &locked {
        if !stated
            .iter()
            .any(|dependency| dependency.is_met_by(package))
        {
            return Err(ManifestMismatch::ExtraCrate {
                manifest: manifest_path(&local.folder),
                name: package.name.to_owned(),
                version: package.version.to_owned(),
            });
        }
    }

    let is_member = local.membership == Membership::Member;
    let mut path_dependencies = Vec::new();
    for dependency in stated {
        let is_locked = locked.iter().any(|package| dependency.is_met_by(package));
        let must_be_locked = is_member || !dependency.is_optional;
        if must_be_locked && !is_locked {
            return Err(ManifestMismatch::MissingCrate {
                manifest: manifest_path(&local.folder),
                name: dependency.name.to_owned(),
            });
        }
        if is_locked && let Some(folder) = dependency.folder {
            let membership = if is_member && workspace.adopts(&folder) {
                Membership::Member
            } else {
                Membership::NotMember
            };
            path_dependencies.push(LocalCrate { folder, membership });
        }
    }
    Ok(path_dependencies)
}

/// The folders in `[patch]` tables whose crates are locked. A patch that nothing uses is not.
fn used_patches(lock: &CargoLock, workspace: &CargoWorkspace) -> Vec<LocalCrate> {
    workspace
        .patch_folders()
        .filter(|folder| locked_crate(lock, workspace, folder).is_some())
        .map(|folder| LocalCrate {
            folder,
            membership: Membership::NotMember,
        })
        .collect()
}

/// The local crate in `lock` that has the name and the version of the package in `folder`.
fn locked_crate<'l, 'a>(
    lock: &'l CargoLock<'a>,
    workspace: &CargoWorkspace,
    folder: &str,
) -> Option<&'l LockedCrate<'a>> {
    let package = lock.find(&workspace.package_reference(folder)?)?;
    package.is_local().then_some(package)
}

fn manifest_path(folder: &str) -> String {
    path_in(folder, "Cargo.toml")
}
