//! The usual commands of a Python project. Python has no standard type checker or linter, so a tool
//! is used only if the project has settings for it.

use super::{BuildEcosystem, ProjectRoot};
use crate::policy::CheckKind;

pub const PYTHON: BuildEcosystem = BuildEcosystem {
    name: "Python",
    file_names: &[
        "pyproject.toml",
        "setup.py",
        "setup.cfg",
        "requirements.txt",
    ],
    file_endings: &[],
    command,
};

/// The files in which any tool can have a section.
const SHARED_SETTINGS_FILES: [&str; 3] = ["pyproject.toml", "setup.cfg", "tox.ini"];
const PYTEST_FILES: &[&str] = &["pytest.ini", ".pytest.ini", "pytest.toml", ".pytest.toml"];

/// What the root of a Python project says about its tools.
struct PythonProject<'a> {
    root: &'a ProjectRoot<'a>,
    /// The texts of the [`SHARED_SETTINGS_FILES`], joined.
    settings: String,
    /// `uv` or `poetry`, if its lock file is there.
    manager: Option<&'static str>,
}

fn command(root: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let project = PythonProject::read(root);
    let command = match kind {
        CheckKind::Typecheck => project.type_checker()?.to_owned(),
        CheckKind::Lint => project.linter()?.to_owned(),
        CheckKind::Test => project.test_runner()?,
        CheckKind::Build => return project.build_command(),
    };
    // The manager runs the tool in the project's virtual environment.
    Some(match project.manager {
        Some(manager) => format!("{manager} run {command}"),
        None => command,
    })
}

impl<'a> PythonProject<'a> {
    fn read(root: &'a ProjectRoot<'a>) -> Self {
        let manager = if root.has("uv.lock") {
            Some("uv")
        } else if root.has("poetry.lock") {
            Some("poetry")
        } else {
            None
        };
        Self {
            root,
            settings: SHARED_SETTINGS_FILES.map(|name| root.read(name)).concat(),
            manager,
        }
    }

    /// Whether `tool` has a section in the shared settings, or one of its `own_files` exists.
    fn configures(&self, tool: &str, own_files: &[&str]) -> bool {
        let headings = [
            format!("[tool.{tool}"),
            format!("[{tool}]"),
            format!("[tool:{tool}]"),
        ];
        let has_section = headings.iter().any(|text| self.settings.contains(text));
        has_section || self.root.has_any(own_files)
    }

    fn type_checker(&self) -> Option<&'static str> {
        if self.configures("mypy", &["mypy.ini", ".mypy.ini"]) {
            Some("mypy .")
        } else if self.configures("pyright", &["pyrightconfig.json"]) {
            Some("pyright")
        } else {
            None
        }
    }

    fn linter(&self) -> Option<&'static str> {
        if self.configures("ruff", &["ruff.toml", ".ruff.toml"]) {
            Some("ruff check .")
        } else if self.configures("flake8", &[".flake8"]) {
            Some("flake8")
        } else {
            None
        }
    }

    fn test_runner(&self) -> Option<String> {
        // A virtual environment always has a `python`. Outside one, there may only be `python3`.
        let python = match self.manager {
            Some(_) => "python",
            None => "python3",
        };
        let configures_pytest = self.configures("pytest", PYTEST_FILES);
        let is_django = self.root.has("manage.py");
        if is_django && !configures_pytest {
            Some(format!("{python} manage.py test"))
        } else if configures_pytest || self.root.has_any(&["conftest.py", "tests", "test"]) {
            Some(format!("{python} -m pytest"))
        } else {
            None
        }
    }

    fn build_command(&self) -> Option<String> {
        if !self.is_package() {
            return None;
        }
        // uv and Poetry build by themselves, so their projects do not install the `build` package.
        Some(match self.manager {
            Some(manager) => format!("{manager} build"),
            None => "python3 -m build".to_owned(),
        })
    }

    /// Poetry refuses to build a project with `package-mode = false`, even if it has a build system.
    fn is_package(&self) -> bool {
        let has_package_mode_off = self
            .settings
            .lines()
            .any(|line| line.replace(' ', "").starts_with("package-mode=false"));
        self.settings.contains("[build-system]") && !has_package_mode_off
    }
}
