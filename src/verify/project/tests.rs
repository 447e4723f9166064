//! Tests of the commands that are worked out for small projects.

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
fn commands_are_rewritten_for_windows() {
    for (command, spelled) in [
        ("node_modules/.bin/eslint .", r"node_modules\.bin\eslint ."),
        ("./gradlew -q test", r".\gradlew -q test"),
        ("python3 -m pytest", "python -m pytest"),
        ("go build -o /dev/null ./...", "go build -o NUL ./..."),
    ] {
        assert_eq!(for_windows(command), spelled);
    }
}

#[test]
fn a_project_without_the_tool_gets_no_command() {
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
