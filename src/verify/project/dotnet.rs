//! The usual commands of a .NET project.

use super::{BuildEcosystem, ProjectRoot};
use crate::policy::CheckKind;

pub const DOTNET: BuildEcosystem = BuildEcosystem {
    name: ".NET",
    file_names: &[],
    file_endings: &[".sln", ".slnx", ".csproj", ".fsproj"],
    command,
};

fn command(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let arguments = match kind {
        CheckKind::Typecheck | CheckKind::Build => "build",
        CheckKind::Lint => "format --verify-no-changes",
        CheckKind::Test => "test",
    };
    Some(match solution_to_name(project) {
        Some(solution) => format!("dotnet {arguments} \"./{solution}\""),
        None => format!("dotnet {arguments}"),
    })
}

/// `dotnet` refuses to choose between a solution file and a project file in the same folder. In that
/// case the command has to name the solution.
fn solution_to_name(project: &ProjectRoot) -> Option<String> {
    let names = project.file_names();
    let has_project_file = names.iter().any(|name| name.ends_with("proj"));
    let solutions: Vec<&String> = names
        .iter()
        .filter(|name| name.ends_with(".sln") || name.ends_with(".slnx"))
        .collect();
    match solutions[..] {
        [solution] if has_project_file && is_safe_in_quotes(solution) => Some(solution.clone()),
        _ => None,
    }
}

/// The name goes into a shell command, and it may come from the branch that is being merged.
fn is_safe_in_quotes(name: &str) -> bool {
    name.chars()
        .all(|character| character.is_alphanumeric() || " ._-".contains(character))
}
