//! Corrects flags such as `"dev": true`, which the merge can make wrong.
//!
//! `"dev": true` says that only development dependencies lead to a package, and npm trusts it. If
//! the other side has added a normal dependency on the package, `npm ci --omit=dev` would leave out
//! something that production needs.

use std::collections::HashSet;

use memchr::memmem::Finder;

use crate::lock::hoisted::DependencyKind::{self, Development, Optional, OptionalPeer, Peer};
use crate::lock::hoisted::{InstalledPackage, PackageTree, PlacedEntry};
use crate::lock::outline::Block;

/// A field that says that every way from the project to a package has a certain kind of dependency.
#[derive(Clone, Copy)]
pub struct PackageFlag {
    name: &'static str,
    /// The kinds of dependency that justify the flag.
    kinds: &'static [DependencyKind],
}

pub const DEV: PackageFlag = PackageFlag {
    name: "dev",
    kinds: &[Development],
};

const FLAGS: [PackageFlag; 4] = [
    DEV,
    PackageFlag {
        name: "optional",
        kinds: &[Optional, OptionalPeer],
    },
    PackageFlag {
        name: "devOptional",
        kinds: &[Development, Optional, OptionalPeer],
    },
    PackageFlag {
        name: "peer",
        kinds: &[Peer, OptionalPeer],
    },
];

/// Removes from `entries` the flags that the merge has made wrong.
///
/// Versions of npm differ in how they set the flags, so one that already seems wrong in one of the
/// `parents` stays.
pub fn remove_wrong(entries: &mut [PlacedEntry], tree: &PackageTree, parents: &[PackageTree]) {
    for flag in FLAGS {
        let mut wrong = wrongly_flagged(tree, flag);
        for parent in parents {
            if wrong.is_empty() {
                break;
            }
            let wrong_before = wrongly_flagged(parent, flag);
            wrong.retain(|path| !wrong_before.contains(path));
        }
        for entry in entries
            .iter_mut()
            .filter(|entry| wrong.contains(entry.path))
        {
            let fields = Block::within(&entry.text);
            entry.text = fields.filled_with(&fields.texts_without(flag.name)).into();
        }
    }
}

/// The paths of the packages that have `flag`, although the project needs them in another way too.
pub fn wrongly_flagged<'t>(tree: &'t PackageTree, flag: PackageFlag) -> HashSet<&'t str> {
    let field = format!("\"{}\": true", flag.name);
    let finder = Finder::new(&field);
    // The quick search spares most entries from being split into their fields.
    let has_flag = |package: &InstalledPackage| {
        let entry = package.entry;
        finder.find(entry.text.as_bytes()).is_some() && entry.block().get(flag.name).is_some()
    };

    let mut flagged: HashSet<&str> = tree
        .packages
        .iter()
        .filter(|(_, package)| !package.is_local && has_flag(package))
        .map(|(path, _)| path.as_ref())
        .collect();
    if !flagged.is_empty() {
        let needed_otherwise = tree.reachable(
            |package| package.is_local && !has_flag(package),
            |kind| !flag.kinds.contains(&kind),
        );
        flagged.retain(|path| needed_otherwise.contains(path));
    }
    flagged
}
