//! The usual commands of a Rust project.

use super::{BuildEcosystem, ProjectRoot};
use crate::policy::CheckKind;

pub const CARGO: BuildEcosystem = BuildEcosystem {
    name: "Cargo",
    file_names: &["Cargo.toml"],
    file_endings: &[],
    command,
};

fn command(_: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let arguments = match kind {
        CheckKind::Typecheck => "check --workspace --all-targets",
        CheckKind::Lint => "clippy --workspace --all-targets",
        CheckKind::Build => "build --workspace",
        CheckKind::Test => "test --workspace",
    };
    Some(format!("cargo {arguments}"))
}
