//! pnpm-lock.yaml.
//!
//! ```text
//! lockfileVersion: '9.0'
//!
//! importers:
//!   .:
//!     dependencies:
//!       a:
//!         specifier: ^1.0.0
//!         version: 1.2.0
//!
//! packages:
//!   a@1.2.0:
//!     resolution: {integrity: sha512-…}
//!
//! snapshots:
//!   a@1.2.0: {}
//! ```
//!
//! The key of a package includes its version, and dependents name exact versions. So the seed can
//! hold the packages of both sides, and pnpm drops those that nothing needs.

use super::name_and_version;
use crate::Sides;
use crate::lock::entries::{self, LockLayout, MergeAs};
use crate::lock::format::LockFormat;
use crate::lock::outline::{Block, LockEntry, first_value};
use crate::lock::problems::SeedDoubt;

const DOCUMENT_BREAK: &str = "\n---\n";

/// The format of pnpm-lock.yaml.
#[derive(Debug)]
pub struct Pnpm;

impl LockFormat for Pnpm {
    /// The major number of the format version.
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        self.format_version(text)?.split('.').next()
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        first_value(PnpmDocuments::of(text).project, "lockfileVersion")
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let dialect = self.dialect(text);
        let packages = Block::of_file(PnpmDocuments::of(text).project).under("packages");
        packages
            .into_iter()
            .filter_map(|package| pin_of(package, dialect))
            .collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
        let documents = texts.map(PnpmDocuments::of);
        let tools = documents.map(|documents| documents.tools);
        let projects = documents.map(|documents| documents.project);
        let merged_tools = tools.trivial().unwrap_or(tools.ours);
        merged_tools.to_owned() + &entries::merge(self, projects, doubts)
    }
}

impl LockLayout for Pnpm {
    fn merge_as(&self, path: &[&str]) -> MergeAs {
        match path {
            ["packages" | "snapshots", _] => MergeAs::KeptPackage,
            ["packages" | "snapshots"] | [] => MergeAs::HolderOfKeptPackages,
            // A dependency's `specifier` and `version` must come from one side to fit each other.
            ["importers", _, list, _] | [list, _] if lists_dependencies(list) => MergeAs::Package,
            ["catalogs", _, _] => MergeAs::Package,
            _ => MergeAs::Fields,
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        Block::within(package).value("version")
    }
}

/// The two YAML documents of the file.
#[derive(Clone, Copy)]
struct PnpmDocuments<'a> {
    /// Where pnpm 11 and later may lock their own tools. It is empty in other files.
    tools: &'a str,
    project: &'a str,
}

impl<'a> PnpmDocuments<'a> {
    fn of(text: &'a str) -> Self {
        let last_break = text.rfind(DOCUMENT_BREAK);
        let (tools, project) = text.split_at(last_break.map_or(0, |at| at + DOCUMENT_BREAK.len()));
        Self { tools, project }
    }
}

/// Whether `key` is `dependencies`, `devDependencies` or the like.
fn lists_dependencies(key: &str) -> bool {
    key.ends_with("ependencies")
}

/// The name and the version of a package. Its key is `/name/1.0.0_peers` in dialect 5, and
/// `name@1.0.0(peers)` in later ones.
fn pin_of<'a>(package: LockEntry<'a>, dialect: Option<&str>) -> Option<(&'a str, &'a str)> {
    let key = package.key.trim_start_matches('/').split('(').next()?;
    let (name, reference) = match dialect {
        Some("5") => key.rsplit_once('/')?,
        _ => name_and_version(key)?,
    };
    // A package from outside the registry has its address in the key, and its version in a field.
    if reference.contains(':')
        && let Some(version) = package.block().value("version")
    {
        return Some((name, version));
    }
    Some((name, reference.split('_').next()?))
}
