//! The usual commands of a Go module.

use super::{BuildEcosystem, ProjectRoot};
use crate::policy::CheckKind;

pub const GO: BuildEcosystem = BuildEcosystem {
    name: "Go",
    file_names: &["go.mod"],
    file_endings: &[],
    command,
};

const GOLANGCI_FILES: &[&str] = &[
    ".golangci.yml",
    ".golangci.yaml",
    ".golangci.toml",
    ".golangci.json",
];

fn command(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let command = match kind {
        CheckKind::Lint if project.has_any(GOLANGCI_FILES) => "golangci-lint run",
        CheckKind::Typecheck | CheckKind::Lint => "go vet ./...",
        // Without `-o`, a module with a single program would get its binary in the work tree.
        CheckKind::Build => "go build -o /dev/null ./...",
        CheckKind::Test => "go test ./...",
    };
    Some(command.to_owned())
}
