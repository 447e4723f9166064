//! What can be wrong with a merged lock file. Each value displays as a clause that fits into a
//! longer sentence, in which "it" is the lock file.

use thiserror::Error;

/// Something that the merge had to guess, so that only the package manager can complete the seed.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
pub enum SeedDoubt {
    #[error("the sides use different versions of the format")]
    DifferentDialects,
    /// Both sides changed an entry, and neither version is the higher one.
    #[error("the sides disagree on {}", keys.join(" > "))]
    ConflictingEntry {
        /// The keys that lead to the entry, outermost first.
        keys: Vec<String>,
    },
    #[error(transparent)]
    Unmet(UnmetDependency),
    /// Version 2 of package-lock.json has the tree twice, and only one copy is repaired.
    #[error("its copy of the tree for npm 6 is out of date")]
    StaleNpm6Tree,
    #[error("it has parts that only cargo can merge")]
    UnknownCargoSyntax,
    #[error("one side names a dependency that it does not lock")]
    DanglingDependency,
    #[error("the sides disagree on its version or its unused patches")]
    DifferentCargoHeaders,
    /// The sides have different sources or checksums for one version of a crate.
    #[error("the sides lock different contents as {name} {version}")]
    DifferentContents { name: String, version: String },
    #[error("which dependencies {name} has depends on its features")]
    DependsOnFeatures { name: String },
    #[error("the sides have different hashes for {module} {version}")]
    DifferentHashes { module: String, version: String },
}

/// A package in a `node_modules` tree that does not find a fitting version of a dependency.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{} needs {name} {range}, which is not what is locked", self.dependent_name())]
pub struct UnmetDependency {
    /// The path of the package that has the dependency. It is empty for the project itself.
    pub dependent: String,
    pub name: String,
    pub range: String,
}

impl UnmetDependency {
    fn dependent_name(&self) -> &str {
        if self.dependent.is_empty() {
            "the project"
        } else {
            &self.dependent
        }
    }
}

/// A contradiction within a lock file that its package manager does not notice: one package
/// excludes the locked version of another.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{dependent} needs {requirement}, but {locked} is locked")]
pub struct LockDefect {
    /// The package with its version, such as `web (1.0)`.
    pub dependent: String,
    /// What it asks for, such as `xml (~> 1.0)`.
    pub requirement: String,
    pub locked: String,
}

/// Why a lock file cannot be shown to hold exactly what its manifests ask for.
///
/// A field called `manifest` is a path from the folder of the lock file.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
pub enum ManifestMismatch {
    #[error("only the package manager can check this format")]
    UnsupportedFormat,

    // Cargo.lock
    #[error("it has parts that only cargo can check")]
    UnknownCargoSyntax,
    #[error("Cargo.toml is not valid TOML")]
    InvalidCargoToml,
    #[error("the package of {manifest} is not locked as it is there")]
    LocalCrateNotLocked { manifest: String },
    #[error("{manifest} does not ask for {name} {version}")]
    ExtraCrate {
        manifest: String,
        name: String,
        version: String,
    },
    #[error("{manifest} asks for a {name} that is not locked")]
    MissingCrate { manifest: String, name: String },
    #[error("no Cargo.toml asks for {name}")]
    ExtraLocalCrate { name: String },

    // go.sum
    #[error("go.mod is missing")]
    MissingGoMod,
    #[error("go.mod holds conflict markers")]
    ConflictedGoMod,
    #[error("go.mod requires {module} {required}, which it has no hash for")]
    MissingHash { module: String, required: String },
    #[error("go.mod requires {module} {required}, but a side builds with {built}")]
    HigherVersionBuilt {
        module: String,
        required: String,
        built: String,
    },

    // package-lock.json
    #[error("the merge is not valid JSON")]
    InvalidJson,
    #[error("{manifest} is missing or not valid JSON")]
    UnreadablePackageJson { manifest: String },
    #[error("{manifest} is not locked")]
    WorkspaceNotLocked { manifest: String },
    #[error("\"{field}\" in {manifest} is not what is locked")]
    DifferentField {
        manifest: String,
        field: &'static str,
    },
    #[error("{manifest} and the merge disagree on {name}")]
    DifferentDependency { manifest: String, name: String },
    #[error("only npm can check the override of {name}")]
    UnsupportedOverride { name: String },
    #[error("package.json overrides {name} with {range}, which is not what is locked")]
    OverrideNotMet { name: String, range: String },
    #[error(transparent)]
    Unmet(UnmetDependency),
    #[error("nothing needs {path}")]
    UnneededPackage { path: String },
    #[error("{path} is no longer only for development")]
    WrongDevFlag { path: String },
}
