//! pnpm-lock.yaml. Packages are keyed by name and version, and dependents name exact versions, so
//! the packages of both sides can stand together until pnpm drops those that nothing needs.

use super::name_and_version;
use crate::Sides;
use crate::lock::LockFormat;
use crate::lock::entries::{self, Layout, Role};
use crate::lock::outline::{Block, first_value};

const DOCUMENT_BREAK: &str = "\n---\n";

#[derive(Debug)]
pub struct Pnpm;

impl LockFormat for Pnpm {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        first_value(documents(text).1, "lockfileVersion")?
            .split('.')
            .next()
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        first_value(documents(text).1, "lockfileVersion")
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let has_slashes = self.dialect(text) == Some("5");
        let packages = Block::of_file(documents(text).1)
            .under("packages")
            .into_iter();
        let pins = packages.filter_map(|entry| {
            let key = entry.key.trim_start_matches('/').split('(').next()?;
            let (name, place) = if has_slashes {
                key.rsplit_once('/')?
            } else {
                name_and_version(key)?
            };
            // A package from outside the registry is keyed by its address, and states its version.
            let stated = place
                .contains(':')
                .then(|| entry.block().value("version"))
                .flatten();
            Some((name, stated.or(place.split('_').next())?))
        });
        pins.collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
        let documents = texts.map(documents);
        let tools = documents.map(|(tools, _)| tools);
        let project = entries::merge(self, documents.map(|(_, project)| project), doubts);
        tools.trivial().unwrap_or(tools.ours).to_owned() + &project
    }
}

/// pnpm 11 and later may lock their own tools in a document before the project's.
fn documents(text: &str) -> (&str, &str) {
    text.split_at(
        text.rfind(DOCUMENT_BREAK)
            .map_or(0, |at| at + DOCUMENT_BREAK.len()),
    )
}

impl Layout for Pnpm {
    fn role(&self, path: &[&str]) -> Role {
        match path {
            ["packages" | "snapshots", _] => Role::KeptPackage,
            ["packages" | "snapshots"] | [] => Role::KeepingList,
            // A dependency's `specifier` and `version` must come from one side to fit each other.
            ["importers", _, list, _] | [list, _] if list.ends_with("ependencies") => Role::Package,
            ["catalogs", _, _] => Role::Package,
            _ => Role::Fields,
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        Block::within(package).value("version")
    }
}
