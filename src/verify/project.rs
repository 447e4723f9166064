//! The usual commands of the project at the root of the work tree.

use std::path::Path;

use serde_json::Value;

use crate::policy::{Check, CheckKind, CommandLine};

/// A folder, and the questions that detection asks of it.
pub struct Project<'a>(pub &'a Path);

type Detector = fn(&Project, CheckKind) -> Option<String>;

/// Each ecosystem with the files that show it. With several, all their commands run.
const ECOSYSTEMS: [(&str, &[&str], Detector); 7] = [
    ("Cargo", &["Cargo.toml"], cargo),
    ("Node.js", &["package.json"], node),
    (
        "Python",
        &[
            "pyproject.toml",
            "setup.py",
            "setup.cfg",
            "requirements.txt",
        ],
        python,
    ),
    ("Go", &["go.mod"], go),
    ("Maven", &["pom.xml"], maven),
    (
        "Gradle",
        &[
            "build.gradle",
            "build.gradle.kts",
            "settings.gradle",
            "settings.gradle.kts",
        ],
        gradle,
    ),
    (".NET", &[".sln", ".slnx", ".csproj", ".fsproj"], dotnet),
];

impl Project<'_> {
    pub fn ecosystems(&self) -> impl Iterator<Item = &'static str> {
        self.detectors().map(|(name, _)| name)
    }

    fn detectors(&self) -> impl Iterator<Item = (&'static str, Detector)> {
        let names: Vec<String> = std::fs::read_dir(self.0)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .collect();
        let is_there = move |mark: &&str| {
            names
                .iter()
                .any(|name| name == mark || (mark.starts_with('.') && name.ends_with(mark)))
        };
        ECOSYSTEMS
            .into_iter()
            .filter(move |(_, marks, _)| marks.iter().any(&is_there))
            .map(|(name, _, detect)| (name, detect))
    }

    /// The command for `check`; `None` if it is to be detected and there is none.
    pub fn command(&self, kind: CheckKind, check: &Check) -> Option<CommandLine> {
        match check {
            Check::Run(line) => Some(line.clone()),
            Check::Detect => {
                let commands: Vec<String> = self
                    .detectors()
                    .filter_map(|(_, detect)| detect(self, kind))
                    .collect();
                (!commands.is_empty()).then(|| CommandLine::Shell(commands.join(" && ")))
            }
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.join(name).exists()
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.join(name)).unwrap_or_default()
    }

    /// The project's own copy of a Node.js tool, which is never downloaded on the fly.
    pub fn node_tool(&self, name: &str) -> Option<String> {
        let local = format!("node_modules/.bin/{name}");
        if self.has(".pnp.cjs") {
            Some(format!("yarn {name}"))
        } else {
            self.has(&local).then_some(local)
        }
    }
}

fn cargo(_: &Project, kind: CheckKind) -> Option<String> {
    let arguments = match kind {
        CheckKind::Typecheck => "check --workspace --all-targets",
        CheckKind::Lint => "clippy --workspace --all-targets",
        CheckKind::Build => "build --workspace",
        CheckKind::Test => "test --workspace",
    };
    Some(format!("cargo {arguments}"))
}

fn node(project: &Project, kind: CheckKind) -> Option<String> {
    let manifest: Value =
        serde_json::from_str(project.text("package.json").trim_start_matches('\u{feff}'))
            .unwrap_or_default();
    let declared = manifest["packageManager"].as_str().unwrap_or_default();
    let managers = [
        ("pnpm", "pnpm-lock.yaml"),
        ("yarn", "yarn.lock"),
        ("bun", "bun.lock"),
    ];
    let manager = managers
        .into_iter()
        .find(|(name, lock)| declared.starts_with(name) || project.has(lock))
        .map_or("npm", |(name, _)| name);
    let scripts: &[&str] = if kind == CheckKind::Typecheck {
        &["typecheck", "type-check", "check-types", "tsc"]
    } else {
        &[kind.name()]
    };
    // `npm init` writes a test script that only fails.
    let script = scripts.iter().find(|script| {
        manifest["scripts"][script]
            .as_str()
            .is_some_and(|text| !text.contains("no test specified"))
    });
    script
        .map(|script| format!("{manager} run {script}"))
        .or_else(|| match kind {
            CheckKind::Typecheck if project.has("tsconfig.json") => {
                Some(project.node_tool("tsc")? + " --noEmit")
            }
            CheckKind::Lint => Some(project.node_tool("eslint")? + " ."),
            _ => None,
        })
}

fn python(project: &Project, kind: CheckKind) -> Option<String> {
    let settings = ["pyproject.toml", "setup.cfg", "tox.ini"]
        .map(|name| project.text(name))
        .concat();
    let uses = |tool: &str, files: &[&str]| {
        [
            format!("[tool.{tool}"),
            format!("[{tool}]"),
            format!("[tool:{tool}]"),
        ]
        .iter()
        .any(|section| settings.contains(section))
            || files.iter().any(|file| project.has(file))
    };
    let command = match kind {
        CheckKind::Typecheck if uses("mypy", &["mypy.ini", ".mypy.ini"]) => "mypy .",
        CheckKind::Typecheck if uses("pyright", &["pyrightconfig.json"]) => "pyright",
        CheckKind::Lint if uses("ruff", &["ruff.toml", ".ruff.toml"]) => "ruff check .",
        CheckKind::Lint if uses("flake8", &[".flake8"]) => "flake8",
        CheckKind::Test if project.has("manage.py") && !uses("pytest", &["pytest.ini"]) => {
            "python3 manage.py test"
        }
        CheckKind::Test if uses("pytest", &["pytest.ini", "conftest.py", "tests", "test"]) => {
            "python3 -m pytest"
        }
        CheckKind::Build if settings.contains("[build-system]") => "python3 -m build",
        _ => return None,
    };
    let runner = [("uv.lock", "uv run "), ("poetry.lock", "poetry run ")]
        .into_iter()
        .find(|(lock, _)| project.has(lock))
        .map_or("", |(_, runner)| runner);
    Some(format!("{runner}{command}"))
}

fn go(project: &Project, kind: CheckKind) -> Option<String> {
    let command = match kind {
        CheckKind::Lint
            if [".golangci.yml", ".golangci.yaml", ".golangci.toml"]
                .iter()
                .any(|name| project.has(name)) =>
        {
            "golangci-lint run"
        }
        CheckKind::Typecheck | CheckKind::Lint => "go vet ./...",
        CheckKind::Build => "go build ./...",
        CheckKind::Test => "go test ./...",
    };
    Some(command.to_owned())
}

fn maven(project: &Project, kind: CheckKind) -> Option<String> {
    let goal = match kind {
        CheckKind::Typecheck => "test-compile",
        CheckKind::Lint => {
            [
                ("spotless-maven-plugin", "spotless:check"),
                ("maven-checkstyle-plugin", "checkstyle:check"),
            ]
            .into_iter()
            .find(|(plugin, _)| project.text("pom.xml").contains(plugin))?
            .1
        }
        CheckKind::Build => "package -DskipTests",
        CheckKind::Test => "test",
    };
    Some(format!(
        "{} -B -q {goal}",
        if project.has("mvnw") { "./mvnw" } else { "mvn" }
    ))
}

fn gradle(project: &Project, kind: CheckKind) -> Option<String> {
    let task = match kind {
        CheckKind::Typecheck => "testClasses",
        CheckKind::Lint => "check -x test",
        CheckKind::Build => "assemble",
        CheckKind::Test => "test",
    };
    Some(format!(
        "{} -q {task}",
        if project.has("gradlew") {
            "./gradlew"
        } else {
            "gradle"
        }
    ))
}

fn dotnet(_: &Project, kind: CheckKind) -> Option<String> {
    let arguments = match kind {
        CheckKind::Typecheck | CheckKind::Build => "build",
        CheckKind::Lint => "format --verify-no-changes",
        CheckKind::Test => "test",
    };
    Some(format!("dotnet {arguments}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn detected(files: &[(&str, &str)], kind: CheckKind) -> Option<String> {
        let folder = tempfile::tempdir().unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        Project(folder.path())
            .command(kind, &Check::Detect)
            .map(|line| line.to_string())
    }

    #[test]
    fn each_ecosystem_has_its_usual_command() {
        let scripts = ("package.json", r#"{"scripts": {"test": "vitest"}}"#);
        let cases: [(&[(&str, &str)], &str); 9] = [
            (&[("Cargo.toml", "")], "cargo test --workspace"),
            (&[scripts], "npm run test"),
            (&[scripts, ("pnpm-lock.yaml", "")], "pnpm run test"),
            (
                &[scripts, ("yarn.lock", ""), ("go.mod", "")],
                "yarn run test && go test ./...",
            ),
            (
                &[
                    ("pyproject.toml", "[tool.pytest.ini_options]"),
                    ("uv.lock", ""),
                ],
                "uv run python3 -m pytest",
            ),
            (&[("pom.xml", ""), ("mvnw", "")], "./mvnw -B -q test"),
            (&[("build.gradle.kts", "")], "gradle -q test"),
            (&[("App.sln", "")], "dotnet test"),
            (&[("go.mod", "")], "go test ./..."),
        ];
        for (files, command) in cases {
            assert_eq!(detected(files, CheckKind::Test).as_deref(), Some(command));
        }
    }

    #[test]
    fn nothing_is_made_up() {
        assert_eq!(detected(&[("README", "")], CheckKind::Test), None);
        assert_eq!(
            detected(
                &[(
                    "package.json",
                    r#"{"scripts": {"test": "echo \"Error: no test specified\" && exit 1"}}"#
                )],
                CheckKind::Test
            ),
            None
        );
        assert_eq!(
            detected(&[("pyproject.toml", "")], CheckKind::Typecheck),
            None
        );
    }
}
