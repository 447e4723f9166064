//! The usual commands of the project at the root of the work tree.

use std::path::Path;

use serde_json::Value;

use crate::policy::{Check, CheckKind, CommandLine};

/// A folder, and the questions that detection asks of it.
pub struct ProjectRoot<'a>(pub &'a Path);

type Detector = fn(&ProjectRoot, CheckKind) -> Option<String>;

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

impl ProjectRoot<'_> {
    pub fn ecosystems(&self) -> impl Iterator<Item = &'static str> {
        self.detectors().map(|(name, _)| name)
    }

    fn detectors(&self) -> impl Iterator<Item = (&'static str, Detector)> {
        let names = self.names();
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
                    .map(|command| {
                        if cfg!(windows) {
                            for_cmd(&command)
                        } else {
                            command
                        }
                    })
                    .collect();
                (!commands.is_empty()).then(|| CommandLine::Shell(commands.join(" && ")))
            }
        }
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0).into_iter().flatten().flatten();
        entries
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .collect()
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
        if self.has(".pnp.cjs") || self.has(".pnp.js") {
            Some(format!("yarn {name}"))
        } else {
            self.has(&local).then_some(local)
        }
    }
}

/// A detected command as Windows needs it. `cmd` takes a `/` in the name of a program for the start
/// of an option, and Python's installer provides no `python3`.
fn for_cmd(command: &str) -> String {
    let mut words: Vec<String> = command.split(' ').map(str::to_owned).collect();
    if let Some(program) = words.first_mut() {
        *program = program.replace('/', "\\").replace("python3", "python");
    }
    words.join(" ").replace("/dev/null", "NUL")
}

fn cargo(_: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let arguments = match kind {
        CheckKind::Typecheck => "check --workspace --all-targets",
        CheckKind::Lint => "clippy --workspace --all-targets",
        CheckKind::Build => "build --workspace",
        CheckKind::Test => "test --workspace",
    };
    Some(format!("cargo {arguments}"))
}

fn node(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let manifest: Value =
        serde_json::from_str(project.text("package.json").trim_start_matches('\u{feff}'))
            .unwrap_or_default();
    let manager = node_manager(project, &manifest);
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
            CheckKind::Typecheck if project.has("tsconfig.json") => Some(format!(
                "{} {}",
                project.node_tool("tsc")?,
                tsc_mode(project)
            )),
            CheckKind::Lint => Some(project.node_tool("eslint")? + " ."),
            _ => None,
        })
}

/// The one that `packageManager` names, or else the one whose lock file is there.
fn node_manager(project: &ProjectRoot, manifest: &Value) -> &'static str {
    let managers = [
        ("pnpm", "pnpm-lock.yaml"),
        ("yarn", "yarn.lock"),
        ("bun", "bun.lock"),
        ("bun", "bun.lockb"),
        ("npm", "package-lock.json"),
    ];
    let declared = manifest["packageManager"].as_str().unwrap_or_default();
    let by_name = managers.iter().find(|(name, _)| declared.starts_with(name));
    by_name
        .or_else(|| managers.iter().find(|(_, lock)| project.has(lock)))
        .map_or("npm", |(name, _)| name)
}

/// A tsconfig.json that only refers to others has no files to check, except in build mode.
fn tsc_mode(project: &ProjectRoot) -> &'static str {
    let settings: String = project.text("tsconfig.json").split_whitespace().collect();
    if settings.contains("\"files\":[]")
        && settings.contains("\"references\":")
        && !settings.contains("\"include\":[\"")
    {
        "--build"
    } else {
        "--noEmit"
    }
}

fn python(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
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
    let manager = [("uv.lock", "uv"), ("poetry.lock", "poetry")]
        .into_iter()
        .find_map(|(lock, manager)| project.has(lock).then_some(manager));
    // A virtual environment has a `python` on every system.
    let (runner, python) = match manager {
        Some(manager) => (format!("{manager} run "), "python"),
        None => (String::new(), "python3"),
    };
    let pytest_files = ["pytest.ini", ".pytest.ini", "pytest.toml", ".pytest.toml"];
    let has_pytest_settings = uses("pytest", &pytest_files);
    let has_tests = ["conftest.py", "tests", "test"]
        .iter()
        .any(|name| project.has(name));
    let is_package = settings.contains("[build-system]") && !is_marked_as_no_package(&settings);
    Some(match kind {
        CheckKind::Typecheck if uses("mypy", &["mypy.ini", ".mypy.ini"]) => {
            format!("{runner}mypy .")
        }
        CheckKind::Typecheck if uses("pyright", &["pyrightconfig.json"]) => {
            format!("{runner}pyright")
        }
        CheckKind::Lint if uses("ruff", &["ruff.toml", ".ruff.toml"]) => {
            format!("{runner}ruff check .")
        }
        CheckKind::Lint if uses("flake8", &[".flake8"]) => format!("{runner}flake8"),
        CheckKind::Test if project.has("manage.py") && !has_pytest_settings => {
            format!("{runner}{python} manage.py test")
        }
        CheckKind::Test if has_pytest_settings || has_tests => {
            format!("{runner}{python} -m pytest")
        }
        // uv and Poetry build by themselves, so their projects do not install the `build` package.
        CheckKind::Build if is_package => match manager {
            Some(manager) => format!("{manager} build"),
            None => format!("{python} -m build"),
        },
        _ => return None,
    })
}

/// Poetry refuses to build such a project, even if it names a build system.
fn is_marked_as_no_package(settings: &str) -> bool {
    settings
        .lines()
        .any(|line| line.replace(' ', "").starts_with("package-mode=false"))
}

fn go(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let command = match kind {
        CheckKind::Lint
            if [
                ".golangci.yml",
                ".golangci.yaml",
                ".golangci.toml",
                ".golangci.json",
            ]
            .iter()
            .any(|name| project.has(name)) =>
        {
            "golangci-lint run"
        }
        CheckKind::Typecheck | CheckKind::Lint => "go vet ./...",
        // Without `-o`, a module with a single program would get its binary in the work tree.
        CheckKind::Build => "go build -o /dev/null ./...",
        CheckKind::Test => "go test ./...",
    };
    Some(command.to_owned())
}

fn maven(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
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

fn gradle(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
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

fn dotnet(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let arguments = match kind {
        CheckKind::Typecheck | CheckKind::Build => "build",
        CheckKind::Lint => "format --verify-no-changes",
        CheckKind::Test => "test",
    };
    // dotnet does not choose between a solution and a project that lie side by side.
    let names = project.names();
    let solutions: Vec<&String> = names
        .iter()
        .filter(|name| name.ends_with(".sln") || name.ends_with(".slnx"))
        .collect();
    let has_project = names.iter().any(|name| name.ends_with("proj"));
    let is_plain = |name: &str| {
        name.chars()
            .all(|next| next.is_alphanumeric() || " ._-".contains(next))
    };
    Some(match solutions[..] {
        [solution] if has_project && is_plain(solution) => {
            format!("dotnet {arguments} \"./{solution}\"")
        }
        _ => format!("dotnet {arguments}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn detected(files: &[(&str, &str)], kind: CheckKind) -> Option<String> {
        let folder = tempfile::tempdir().unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        ProjectRoot(folder.path())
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
                "uv run python -m pytest",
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
    fn a_python_project_is_built_by_its_own_manager() {
        let package = ("pyproject.toml", "[build-system]");
        let build = |files: &[(&str, &str)]| detected(files, CheckKind::Build);
        assert_eq!(build(&[package, ("uv.lock", "")]).unwrap(), "uv build");
        assert_eq!(
            build(&[package, ("poetry.lock", "")]).unwrap(),
            "poetry build"
        );
        assert_eq!(build(&[package]).unwrap(), "python3 -m build");
        let application = ("pyproject.toml", "package-mode = false\n[build-system]");
        assert_eq!(build(&[application, ("poetry.lock", "")]), None);
    }

    #[test]
    fn the_declared_package_manager_outranks_a_stray_lock_file() {
        let manifest = r#"{"packageManager": "npm@11.0.0", "scripts": {"test": "vitest"}}"#;
        let files = [("package.json", manifest), ("yarn.lock", "")];
        assert_eq!(detected(&files, CheckKind::Test).unwrap(), "npm run test");
    }

    #[test]
    fn a_tsconfig_of_references_is_checked_in_build_mode() {
        let references = r#"{"files": [], "references": [{"path": "app"}]}"#;
        let files = [
            ("package.json", "{}"),
            (".pnp.cjs", ""),
            ("tsconfig.json", references),
        ];
        assert_eq!(
            detected(&files, CheckKind::Typecheck).unwrap(),
            "yarn tsc --build"
        );
    }

    #[test]
    fn a_solution_beside_a_project_is_named() {
        let files = [("All.sln", ""), ("App.csproj", "")];
        assert_eq!(
            detected(&files, CheckKind::Test).unwrap(),
            "dotnet test \"./All.sln\""
        );
    }

    #[test]
    fn cmd_gets_its_own_spelling() {
        for (command, spelled) in [
            ("node_modules/.bin/eslint .", r"node_modules\.bin\eslint ."),
            ("./gradlew -q test", r".\gradlew -q test"),
            ("python3 -m pytest", "python -m pytest"),
            ("go build -o /dev/null ./...", "go build -o NUL ./..."),
        ] {
            assert_eq!(for_cmd(command), spelled);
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
