//! The dependencies that a package.json states, as a lock file repeats them.

use std::borrow::Cow;

use serde_json::Value;

use crate::lock::outline::Block;
use crate::lock::problems::UnmetDependency;

/// Which list of package.json a dependency is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DependencyKind {
    Normal,
    Development,
    Optional,
    Peer,
    /// A peer dependency that is also marked as optional, so that it may be missing.
    OptionalPeer,
}

/// The fields of package.json that list dependencies.
pub const DEPENDENCY_FIELDS: [(&str, DependencyKind); 4] = [
    ("dependencies", DependencyKind::Normal),
    ("devDependencies", DependencyKind::Development),
    ("optionalDependencies", DependencyKind::Optional),
    ("peerDependencies", DependencyKind::Peer),
];

/// What one package in the tree asks of another.
#[derive(Clone, Debug)]
pub struct TreeDependency<'a> {
    pub name: Cow<'a, str>,
    /// A range of versions, or else a tag, a path or a URL.
    pub range: Cow<'a, str>,
    pub kind: DependencyKind,
}

impl TreeDependency<'_> {
    /// Reads one member of a list that was parsed as JSON.
    pub fn from_json(name: &str, range: &Value, kind: DependencyKind) -> Self {
        Self {
            name: name.to_owned().into(),
            range: range.as_str().unwrap_or_default().to_owned().into(),
            kind,
        }
    }

    pub fn is_peer(&self) -> bool {
        matches!(
            self.kind,
            DependencyKind::Peer | DependencyKind::OptionalPeer
        )
    }

    /// The report that the package at the path `dependent` lacks this dependency.
    pub fn unmet_for(&self, dependent: &str) -> UnmetDependency {
        UnmetDependency {
            dependent: dependent.to_owned(),
            name: self.name.to_string(),
            range: self.range.to_string(),
        }
    }
}

/// The dependencies among the `fields` of a package's entry.
pub fn dependencies_in<'a>(fields: &Block<'a>) -> Vec<TreeDependency<'a>> {
    // The first field is npm's, and the second is bun's.
    let mut optional_peers = fields.under("peerDependenciesMeta");
    optional_peers.extend(fields.under("optionalPeers"));

    let mut dependencies = Vec::new();
    for (field, kind_of_field) in DEPENDENCY_FIELDS {
        for entry in fields.under(field) {
            let mut kind = kind_of_field;
            if kind == DependencyKind::Peer
                && optional_peers.iter().any(|peer| peer.key == entry.key)
            {
                kind = DependencyKind::OptionalPeer;
            }
            dependencies.push(TreeDependency {
                name: entry.key.into(),
                range: entry.value().into(),
                kind,
            });
        }
    }
    dependencies
}
