use super::{
    Dependency, Ecosystem, Files, Release, SETBACK, Tool, archive, files, releases_of, sha256,
};
use crate::support::Repo;

pub const UV: Tool = Tool {
    ecosystem: &Python::Uv,
    installed_in: "python",
    environment: &[("UV_PYTHON_DOWNLOADS", "never")],
    lock_file: "uv.lock",
    lock: "uv lock",
    update: "uv lock --upgrade-package NAME",
    frozen: "uv sync --locked --all-packages && uv pip check",
    settles_offline: false,
    on_downgrade: SETBACK,
};

pub const POETRY_2: Tool = Tool {
    ecosystem: &Python::Poetry,
    environment: &[("POETRY_KEYRING_ENABLED", "false")],
    lock_file: "poetry.lock",
    lock: "POETRY_VIRTUALENVS_CREATE=false poetry lock",
    update: "POETRY_VIRTUALENVS_CREATE=false poetry update NAME --lock",
    frozen: "poetry check --lock && poetry install",
    ..UV
};

pub const POETRY_1: Tool = Tool {
    installed_in: "poetry-1",
    lock: "POETRY_VIRTUALENVS_CREATE=false poetry lock --no-update",
    ..POETRY_2
};

enum Python {
    Uv,
    Poetry,
}

fn wheel(release: &Release) -> String {
    format!(
        "files/{}-{}-py3-none-any.whl",
        release.name, release.version
    )
}

fn range(dependency: &Dependency) -> String {
    dependency.range("==", ">=1,<2")
}

fn uv_index(url: &str) -> String {
    format!("[[tool.uv.index]]\nurl = \"{url}/simple\"\ndefault = true\n")
}

impl Ecosystem for Python {
    fn manifest(&self) -> &'static str {
        "pyproject.toml"
    }

    fn environment(&self, _: &str, _: &str) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    fn pack(
        &self,
        registry: &Repo,
        release @ Release {
            name,
            version,
            needs,
        }: &Release,
    ) {
        let needs: String = needs
            .iter()
            .map(|dependency| format!("Requires-Dist: {}{}\n", dependency.name, range(dependency)))
            .collect();
        let folder = format!("{name}-{version}.dist-info");
        let contents = [
            (
                "METADATA",
                format!("Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{needs}"),
            ),
            (
                "WHEEL",
                "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n".to_owned(),
            ),
            (
                "RECORD",
                ["METADATA", "WHEEL", "RECORD"]
                    .map(|file| format!("{folder}/{file},,\n"))
                    .concat(),
            ),
        ];
        archive(
            registry,
            &wheel(release),
            true,
            &contents.map(|(file, text)| (format!("{folder}/{file}"), text)),
        );
    }

    fn index(&self, registry: &Repo, url: &str, releases: &[Release]) {
        for Release { name, .. } in releases {
            let links = releases_of(name, releases).map(wheel).map(|path| {
                let (hash, file) = (
                    sha256(&registry.bytes(&path)),
                    path.trim_start_matches("files/"),
                );
                format!("<a href=\"{url}/{path}#sha256={hash}\">{file}</a>\n")
            });
            registry.write(
                format!("simple/{name}/index.html"),
                format!("<!DOCTYPE html>\n{}", links.collect::<String>()),
            );
        }
    }

    fn project(&self, url: &str, dependencies: &[Dependency], _: &[Release]) -> Files {
        let list = |line: fn(&str, String) -> String| -> String {
            dependencies
                .iter()
                .map(|dependency| line(dependency.name, range(dependency)))
                .collect()
        };
        let manifest = match self {
            Self::Uv => format!(
                "[project]\nname = \"cart\"\nversion = \"0.1.0\"\nrequires-python = \">=3.9\"\ndependencies = [\n{}]\n\n{}",
                list(|name, range| format!("    \"{name}{range}\",\n")),
                uv_index(url),
            ),
            Self::Poetry => format!(
                "[tool.poetry]\npackage-mode = false\n\n[tool.poetry.dependencies]\npython = \"^3.9\"\n{}\n\
                 [[tool.poetry.source]]\nname = \"own\"\nurl = \"{url}/simple\"\npriority = \"primary\"\n",
                list(|name, range| format!("{name} = \"{range}\"\n")),
            ),
        };
        files([("pyproject.toml", manifest)])
    }

    fn workspace(&self, url: &str) -> Files {
        files([(
            "pyproject.toml",
            format!(
                "[tool.uv.workspace]\nmembers = [\"parts/*\"]\n\n{}",
                uv_index(url)
            ),
        )])
    }
}
