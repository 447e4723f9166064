//! Merges and compares the lock files of package managers.
//!
//! A lock file is resolved in three steps, of which the caller does the second:
//!
//! 1. [`merge`] merges the three versions entry by entry. The result is called the [`Seed`].
//! 2. The package manager runs on the seed. The seed holds the versions that both sides locked, so
//!    the package manager has no reason to choose others.
//! 3. [`compare`] checks that its result did not undo either side's choice of a version.
//!
//! If the package manager cannot run, the seed may be the final result, but only if the merge left
//! no [`SeedDoubt`] and [`LockFile::check_against`] finds that it agrees with the manifests.
//!
//! [`formats`] has what is special to each package manager. The other files are shared by them.

mod compare;
mod entries;
mod file;
mod format;
pub mod formats;
mod hoisted;
mod manifests;
mod npm_range;
mod outline;
mod parallel;
mod precedence;
mod problems;
mod seed;
#[cfg(test)]
mod tests;

pub use compare::{Comparison, Downgrade, PackageVersions, Pins, compare};
pub use file::LockFile;
pub use format::LockFormat;
pub use manifests::Manifests;
pub use parallel::in_parallel;
pub use problems::{LockDefect, ManifestMismatch, SeedDoubt, UnmetDependency};
pub use seed::{Seed, merge};
