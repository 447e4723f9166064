//! The `node_modules` tree that npm and bun lock.
//!
//! A package finds a dependency by looking for its name in the package's own folder, and then in
//! each folder above. So a dependency that many packages share is "hoisted" to the top, and only
//! the versions that clash with it are nested.

mod dependency;
mod repair;
mod tree;

pub use dependency::{DEPENDENCY_FIELDS, DependencyKind, TreeDependency, dependencies_in};
pub use repair::repaired;
pub use tree::{InstalledPackage, PackageTree, PathSyntax, PlacedEntry, ROOT, self_and_parents};
