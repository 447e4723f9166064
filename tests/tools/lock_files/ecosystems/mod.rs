//! For each language: how a package is published, and how a project asks for it.

mod go;
mod javascript;
mod php;
mod python;
mod ruby;
mod rust;

use sha2::{Digest, Sha256};

pub use go::GO;
pub use javascript::{BUN, NPM, PNPM, PNPM_9, YARN_1, YARN_2, YARN_3, YARN_4};
pub use php::COMPOSER;
pub use python::{POETRY_1, POETRY_2, UV};
pub use ruby::BUNDLER;
pub use rust::CARGO;

use crate::support::Repo;

#[derive(Clone, Copy)]
pub struct Release {
    pub name: &'static str,
    pub version: &'static str,
    pub needs: Option<Dependency>,
}

/// A dependency on any version 1 of a package, or on one release. Go has only the latter.
#[derive(Clone, Copy)]
pub struct Dependency {
    pub name: &'static str,
    pub version: &'static str,
    pub is_exact: bool,
}

pub const fn release(name: &'static str, version: &'static str) -> Release {
    Release {
        name,
        version,
        needs: None,
    }
}

impl Release {
    pub const fn needing(self, dependency: Dependency) -> Self {
        Self {
            needs: Some(dependency),
            ..self
        }
    }
}

pub const fn any(release: &Release) -> Dependency {
    Dependency {
        name: release.name,
        version: release.version,
        is_exact: false,
    }
}

pub const fn exactly(release: &Release) -> Dependency {
    Dependency {
        is_exact: true,
        ..any(release)
    }
}

impl Dependency {
    /// In the notation whose operator for one version is `equals`, and that has `any` for the rest.
    fn range(&self, equals: &str, any: &str) -> String {
        match self.is_exact {
            true => format!("{equals}{}", self.version),
            false => any.to_owned(),
        }
    }
}

/// What comes of two dependents that want different versions of a package.
#[derive(PartialEq, Eq)]
pub enum Clash {
    IsFatal,
    GivesTwoCopies,
    GivesTheHigher,
}

/// Names and texts.
pub type Files = Vec<(String, String)>;

pub trait Ecosystem: Sync {
    fn manifest(&self) -> &'static str;

    /// Points the tools at the registry at `url`, and at nothing else.
    fn environment(&self, url: &str, home: &str) -> Vec<(&'static str, String)>;

    /// Puts the archive of a release into the registry's folder.
    fn pack(&self, registry: &Repo, release: &Release);

    fn index(&self, registry: &Repo, url: &str, releases: &[Release]);

    fn project(&self, url: &str, dependencies: &[Dependency], releases: &[Release]) -> Files;

    /// The root of a workspace whose members are in `parts`; nothing where there is no such thing.
    fn workspace(&self, _url: &str) -> Files {
        Files::new()
    }

    fn clash(&self) -> Clash {
        Clash::IsFatal
    }
}

/// One package manager, with the shell commands that a developer would type.
pub struct Tool {
    pub ecosystem: &'static dyn Ecosystem,
    /// Its folder under `$MERGEFIX_TEST_TOOLS`; empty if the machine has it.
    pub installed_in: &'static str,
    pub environment: &'static [(&'static str, &'static str)],
    pub lock_file: &'static str,
    pub lock: &'static str,
    /// Raises the package `NAME` within its range.
    pub update: &'static str,
    pub frozen: &'static str,
    pub settles_offline: bool,
    /// What the user is told when the manifest holds a raised package back.
    pub on_downgrade: &'static str,
}

const SETBACK: &str = "1.60.1 that main raised it to";

fn files<const N: usize>(files: [(&str, String); N]) -> Files {
    files.map(|(name, text)| (name.to_owned(), text)).into()
}

fn releases_of<'a>(name: &'a str, releases: &'a [Release]) -> impl Iterator<Item = &'a Release> {
    releases.iter().filter(move |release| release.name == name)
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// Packs `contents` into `archive` in the registry's folder, as a zip or else as a gzipped tar.
fn archive(registry: &Repo, archive: &str, is_zip: bool, contents: &[(String, String)]) {
    let stage = registry.at(&format!("stage/{archive}"));
    for (name, text) in contents {
        stage.write(name, text);
    }
    registry.write(archive, "");
    let target = registry.root.join(archive).to_str().unwrap().to_owned();
    let names = contents.iter().map(|(name, _)| name.as_str());
    let zip = "import sys, zipfile\nwith zipfile.ZipFile(sys.argv[1], 'w') as zip:\n  for name in sys.argv[2:]: zip.write(name)";
    let (program, options) = if is_zip {
        ("python3", vec!["-c", zip])
    } else {
        ("tar", vec!["czf"])
    };
    let arguments: Vec<&str> = options.into_iter().chain([&*target]).chain(names).collect();
    stage.run(program, &arguments).exits(0);
}
