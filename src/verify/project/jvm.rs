//! The usual commands of a Maven or Gradle project. A wrapper script (`mvnw`, `gradlew`) is used if
//! there is one, because it pins the version of the tool.

use super::{BuildEcosystem, ProjectRoot};
use crate::policy::CheckKind;

pub const MAVEN: BuildEcosystem = BuildEcosystem {
    name: "Maven",
    file_names: &["pom.xml"],
    file_endings: &[],
    command: maven_command,
};

pub const GRADLE: BuildEcosystem = BuildEcosystem {
    name: "Gradle",
    file_names: &[
        "build.gradle",
        "build.gradle.kts",
        "settings.gradle",
        "settings.gradle.kts",
    ],
    file_endings: &[],
    command: gradle_command,
};

fn maven_command(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let goal = match kind {
        CheckKind::Typecheck => "test-compile",
        CheckKind::Lint => maven_lint_goal(project)?,
        CheckKind::Build => "package -DskipTests",
        CheckKind::Test => "test",
    };
    let program = if project.has("mvnw") { "./mvnw" } else { "mvn" };
    Some(format!("{program} -B -q {goal}"))
}

/// Maven has no linter of its own, so the project must have a plugin for it.
fn maven_lint_goal(project: &ProjectRoot) -> Option<&'static str> {
    let pom = project.read("pom.xml");
    if pom.contains("spotless-maven-plugin") {
        Some("spotless:check")
    } else if pom.contains("maven-checkstyle-plugin") {
        Some("checkstyle:check")
    } else {
        None
    }
}

fn gradle_command(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let task = match kind {
        CheckKind::Typecheck => "testClasses",
        CheckKind::Lint => "check -x test",
        CheckKind::Build => "assemble",
        CheckKind::Test => "test",
    };
    let program = if project.has("gradlew") {
        "./gradlew"
    } else {
        "gradle"
    };
    Some(format!("{program} -q {task}"))
}
