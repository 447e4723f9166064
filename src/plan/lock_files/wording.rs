//! What the user reads about a lock file.

use mergefix_engine::internal::lock::{self, Comparison, Downgrade, PackageVersions, Pins, Seed};
use mergefix_engine::{Side, Sides};

use super::managers::Manager;
use crate::path::RepoPath;
use crate::repo::Operation;
use crate::words::{folder_name, shell_word, some_of};

/// Of the changes that a side brought, and of those that neither did.
const MOST_CARRIED: usize = 12;
const MOST_MOVED: usize = 50;

pub fn effect(seed: &Seed, command: &str, folder: &RepoPath, operation: &Operation) -> String {
    let start = match seed.only_side {
        Some(side) => format!(
            "starts from {}, which changed the format",
            operation.party(side).name
        ),
        None => "merges the entries".to_owned(),
    };
    format!("{start}, then runs `{command}` in {}", folder_name(folder))
}

/// How a person settles the file. It holds markers, which few tools read, so that begins with a side.
pub fn by_hand(
    manager: &Manager,
    command: &str,
    path: &RepoPath,
    start: Side,
    pins: &Sides<Pins>,
    operation: &Operation,
) -> String {
    let (own, other) = (pins.side(start), pins.side(start.other()));
    let in_both = |name: &&str| !own.of(name).is_empty() && !other.of(name).is_empty();
    let packages = own.differences(other).into_iter().filter(in_both);
    let packages: Vec<String> = packages.map(shell_word).collect();
    let command = match manager.unpinning_command {
        Some(unpinning) if !packages.is_empty() => {
            unpinning.replace("PACKAGES", &packages.join(" "))
        }
        _ => command.to_owned(),
    };
    let files = match manager.rewrites_manifest {
        true => format!("{} {}", manager.lock_file, manager.manifest),
        false => manager.lock_file.to_owned(),
    };
    let mut advice = format!(
        "run `git checkout --{} {} && {command} && git add {files}` in {}",
        start.name(),
        manager.lock_file,
        folder_name(path.folder()),
    );
    let at_risk = lock::compare(pins.as_ref(), own).downgrades;
    if !at_risk.is_empty() {
        let pins = at_risk
            .iter()
            .map(|downgrade| format!("{} {}", downgrade.name, downgrade.wanted));
        advice += &format!(
            ", and see that it keeps {} from {}",
            some_of(pins),
            operation.party(start.other()).name
        );
    }
    advice
}

pub const SEED_STANDS: &str =
    "the entry-by-entry merge is complete and agrees with the manifests, so it stands";

pub fn seed_cannot_stand(why: &str) -> String {
    format!("the entry-by-entry merge cannot stand by itself: {why}")
}

/// A format version may be several lines, or missing.
pub fn format_version(version: &str) -> String {
    match version {
        "" => "none".to_owned(),
        _ => version.replace('\n', ", "),
    }
}

/// Completes "`COMMAND` …".
pub fn downgrades(downgrades: &[Downgrade], names: &[String; 2]) -> String {
    let described = downgrades.iter().map(|downgrade| {
        let Downgrade {
            name,
            wanted,
            found,
            ..
        } = downgrade;
        let (relation, verb) = if downgrade.was_lowered {
            ("above", "lowered")
        } else {
            ("below", "raised")
        };
        format!(
            "{name} at {found} ({relation} the {wanted} that {} {verb} it to)",
            names[downgrade.side as usize]
        )
    });
    format!("would leave {}", some_of(described))
}

/// A line for what each side brought, and one for each package that is not simply that.
pub fn movements(comparison: &Comparison, names: &[String; 2]) -> Vec<String> {
    // The lists may be cut short, so changes of version come before additions and removals, and
    // versions that neither parent had before those that one had.
    let (mut carried, mut moved) = (comparison.carried.clone(), comparison.moved.clone());
    carried.sort_by_key(|package| package.before.base.is_empty() || package.after.is_empty());
    moved.sort_by_key(|PackageVersions { before, after, .. }| {
        after
            .iter()
            .all(|version| before.ours.contains(version) || before.theirs.contains(version))
    });
    let mut lines = Vec::new();
    for side in Side::BOTH {
        let changes = carried.iter().filter_map(|package| change(package, side));
        let changes = at_most(MOST_CARRIED, changes.collect());
        if !changes.is_empty() {
            lines.push(format!(
                "from {}: {}",
                names[side as usize],
                changes.join(", ")
            ));
        }
    }
    let moved = moved.iter().map(
        |PackageVersions {
             name,
             before,
             after,
         }| {
            let [ours, theirs] = names;
            format!(
                "{name}: now {}; {ours} had {}, {theirs} had {}",
                versions(after),
                versions(before.ours),
                versions(before.theirs)
            )
        },
    );
    lines.extend(at_most(MOST_MOVED, moved.collect()));
    lines
}

fn change(PackageVersions { name, before, .. }: &PackageVersions, side: Side) -> Option<String> {
    Some(match (before.base, *before.side(side)) {
        (base, own) if base == own => return None,
        ([], own) => format!("{name} {} added", versions(own)),
        (_, []) => format!("{name} removed"),
        (base, own) => format!("{name} {} -> {}", versions(base), versions(own)),
    })
}

fn versions(versions: &[String]) -> String {
    if versions.is_empty() {
        "none".to_owned()
    } else {
        versions.join(" and ")
    }
}

fn at_most(most: usize, mut items: Vec<String>) -> Vec<String> {
    if items.len() > most {
        let rest = format!("and {} more", items.len() - most);
        items.splice(most.., [rest]);
    }
    items
}
