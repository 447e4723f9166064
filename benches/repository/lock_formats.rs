//! Generates a large dependency graph, and writes it as a lock file of npm, Cargo or Go.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::json;

use crate::history::GeneratedFile;

/// Each side raises the version of one package in this many. The two sides raise neighbouring ones.
const RAISE_EVERY: usize = 50;
/// Each side gives one package in this many a new dependency. Both do so for the same packages.
const ADD_EVERY: usize = 100;
/// A package depends on the packages whose numbers are higher than its own by these amounts.
const DEPENDENCY_OFFSETS: [usize; 3] = [1, 7, 31];
/// The length of a SHA-512 hash in base 64.
const HASH_LENGTH: usize = 88;

/// Which of the three versions of the graph to generate.
#[derive(Clone, Copy)]
pub enum GraphVersion {
    Base,
    Main,
    Topic,
}

/// One package of the graph.
pub struct GeneratedPackage {
    name: String,
    version: &'static str,
    dependencies: Vec<String>,
    /// Looks random, so that it is as hard to compress as a real hash.
    hash: String,
}

/// A project whose only direct dependency is the first package of the graph.
pub struct LockedProject {
    pub manifest: GeneratedFile,
    pub lock_file: GeneratedFile,
}

/// A graph with `count` packages in the base, in the order in which a lock file lists them.
pub fn packages(count: usize, graph: GraphVersion) -> Vec<GeneratedPackage> {
    let mut packages = Vec::new();
    for number in 0..count {
        let name = package_name(number);
        let version = match (graph, number % RAISE_EVERY) {
            (GraphVersion::Main, 1) | (GraphVersion::Topic, 2) => "1.1.0",
            _ => "1.0.0",
        };
        let added = match (graph, number % ADD_EVERY) {
            (GraphVersion::Main, 0) => Some(format!("{name}-main")),
            (GraphVersion::Topic, 0) => Some(format!("{name}-topic")),
            _ => None,
        };
        let existing = DEPENDENCY_OFFSETS
            .iter()
            .map(|offset| number + offset)
            .filter(|&other| other < count)
            .map(package_name);
        let dependencies = added.iter().cloned().chain(existing).collect();
        packages.push(GeneratedPackage::new(name, version, dependencies));
        if let Some(name) = added {
            packages.push(GeneratedPackage::new(name, "1.0.0", Vec::new()));
        }
    }
    packages
}

fn package_name(number: usize) -> String {
    format!("package-{number:05}")
}

impl GeneratedPackage {
    fn new(name: String, version: &'static str, dependencies: Vec<String>) -> Self {
        let mut hash = String::new();
        for part in 0..6_u8 {
            let mut hasher = DefaultHasher::new();
            (&name, version, part).hash(&mut hasher);
            write!(hash, "{:016x}", hasher.finish()).unwrap();
        }
        hash.truncate(HASH_LENGTH);
        Self {
            name,
            version,
            dependencies,
            hash,
        }
    }
}

pub fn npm(packages: &[GeneratedPackage]) -> LockedProject {
    let manifest = json!({"name": "app", "dependencies": {"package-00000": "^1.0.0"}});
    let mut lock = json!({
        "name": "app",
        "lockfileVersion": 3,
        "requires": true,
        "packages": {"": manifest},
    });
    for package in packages {
        let GeneratedPackage { name, version, .. } = package;
        let mut entry = json!({
            "version": version,
            "resolved": format!("https://registry.example/{name}/-/{name}-{version}.tgz"),
            "integrity": format!("sha512-{}", package.hash),
            "license": "MIT",
        });
        for dependency in &package.dependencies {
            entry["dependencies"][dependency] = "^1.0.0".into();
        }
        lock["packages"][format!("node_modules/{name}")] = entry;
    }
    LockedProject {
        manifest: GeneratedFile::new("package.json", format!("{manifest:#}\n")),
        lock_file: GeneratedFile::new("package-lock.json", format!("{lock:#}\n")),
    }
}

pub fn cargo(packages: &[GeneratedPackage]) -> LockedProject {
    let app = "name = \"app\"\nversion = \"0.1.0\"\n";
    let manifest = format!("[package]\n{app}\n[dependencies]\npackage-00000 = \"1\"\n");
    let mut lock =
        format!("version = 4\n\n[[package]]\n{app}dependencies = [\n \"package-00000\",\n]\n");
    for package in packages {
        writeln!(lock, "\n[[package]]\nname = \"{}\"", package.name).unwrap();
        writeln!(lock, "version = \"{}\"", package.version).unwrap();
        writeln!(lock, "source = \"registry+https://registry.example/index\"").unwrap();
        writeln!(lock, "checksum = \"{}\"", &package.hash[..64]).unwrap();
        if !package.dependencies.is_empty() {
            let list = package.dependencies.join("\",\n \"");
            writeln!(lock, "dependencies = [\n \"{list}\",\n]").unwrap();
        }
    }
    LockedProject {
        manifest: GeneratedFile::new("Cargo.toml", manifest),
        lock_file: GeneratedFile::new("Cargo.lock", lock),
    }
}

pub fn go(packages: &[GeneratedPackage]) -> LockedProject {
    let manifest = "module app\n\nrequire modules.example/package-00000 v1.0.0\n";
    let mut lock = String::new();
    for package in packages {
        let module = format!("modules.example/{} v{}", package.name, package.version);
        let (files_hash, manifest_hash) = package.hash.split_at(HASH_LENGTH / 2);
        writeln!(lock, "{module} h1:{files_hash}").unwrap();
        writeln!(lock, "{module}/go.mod h1:{manifest_hash}").unwrap();
    }
    LockedProject {
        manifest: GeneratedFile::new("go.mod", manifest),
        lock_file: GeneratedFile::new("go.sum", lock),
    }
}
