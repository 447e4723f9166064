//! A project of one ecosystem, deep in a repository, with a home and a registry of its own.

use std::net::TcpListener;

use serde_json::Value;

use super::ecosystems::{Dependency, Ecosystem, Release, Tool};
use super::registry::Server;
use crate::support::{Ran, Repo, entry};

pub const FOLDER: &str = "apps/my shop";

pub struct Project {
    pub tool: &'static Tool,
    /// At the root of the repository, and in the project's folder.
    pub repo: Repo,
    pub here: Repo,
    registry: Repo,
    server: Server,
    releases: Vec<Release>,
    /// Whether the dependencies are those of a workspace member.
    has_member: bool,
}

impl Project {
    pub fn new(tool: &'static Tool, has_member: bool) -> Self {
        let mut repo = Repo::new();
        let (home, registry) = (repo.outside("home"), repo.at("../registry"));
        let server = Server::start(registry.root.clone(), 0);
        let own_rustup = || format!("{}/.rustup", std::env::var("HOME").unwrap());
        repo = repo
            .with_env(
                "RUSTUP_HOME",
                std::env::var("RUSTUP_HOME").unwrap_or_else(|_| own_rustup()),
            )
            .with_env("HOME", &home)
            .with_env("NO_PROXY", "127.0.0.1")
            .with_env("CI", "false");
        for name in [
            "XDG_CACHE_HOME",
            "XDG_CONFIG_HOME",
            "XDG_DATA_HOME",
            "XDG_STATE_HOME",
        ] {
            repo = repo.with_env(name, format!("{home}/{name}"));
        }
        for (name, value) in tool
            .ecosystem
            .environment(&format!("http://{}", server.address), &home)
        {
            repo = repo.with_env(name, value);
        }
        for (name, value) in tool.environment {
            repo = repo.with_env(name, value);
        }
        let project = Self {
            tool,
            here: repo.at(FOLDER),
            registry: repo.at("../registry"),
            repo,
            server,
            releases: Vec::new(),
            has_member,
        };
        project.registry.write("index.html", "");
        project.with_commands_from(tool.installed_in)
    }

    /// Puts another of the versions that `.ci/install` provides first on PATH.
    pub fn with_commands_from(mut self, set: &str) -> Self {
        let tools = std::env::var("MERGEFIX_TEST_TOOLS").expect("source .ci/install first");
        let path = format!("{tools}/{set}/bin:{}", std::env::var("PATH").unwrap());
        self.repo = self.repo.with_env("PATH", path);
        self.here = self.repo.at(FOLDER);
        self
    }

    fn ecosystem(&self) -> &'static dyn Ecosystem {
        self.tool.ecosystem
    }

    fn url(&self) -> String {
        format!("http://{}", self.server.address)
    }

    pub fn publish(&mut self, releases: &[Release]) {
        for release in releases {
            self.ecosystem().pack(&self.registry, release);
        }
        self.releases.extend(releases);
        self.ecosystem()
            .index(&self.registry, &self.url(), &self.releases);
        self.forget_downloads();
    }

    fn forget_downloads(&self) {
        let home = self.repo.outside("home");
        if std::path::Path::new(&home).exists() {
            std::fs::remove_dir_all(&home).unwrap();
        }
        std::fs::create_dir(home).unwrap();
    }

    pub fn without_network(&mut self, work: impl FnOnce(&Self)) {
        self.forget_downloads();
        self.server.stop();
        work(self);
        self.server = Server::start(self.registry.root.clone(), self.server.address.port());
    }

    /// The registry from now on takes connections and never answers.
    pub fn stall_registry(&mut self) -> TcpListener {
        self.forget_downloads();
        self.server.stop();
        TcpListener::bind(self.server.address).unwrap()
    }

    /// The repository on a machine that has git and nothing else.
    pub fn without_tools(&self) -> Repo {
        let folder = self.repo.outside("only-git");
        self.shell(&format!(
            "mkdir -p '{folder}' && ln -sf \"$(command -v git)\" '{folder}'"
        ));
        self.repo.with_env("PATH", folder)
    }

    /// Returns the names of the files.
    pub fn write_manifests(&self, dependencies: &[Dependency]) -> Vec<String> {
        let ecosystem = self.ecosystem();
        let mut files = ecosystem.project(&self.url(), dependencies, &self.releases);
        if self.has_member {
            files = files
                .into_iter()
                .map(|(name, text)| (format!("parts/cart/{name}"), text))
                .collect();
            files.extend(ecosystem.workspace(&self.url()));
        }
        for (name, text) in &files {
            self.here.write(name, text);
        }
        files.into_iter().map(|(name, _)| name).collect()
    }

    /// Does what a developer does: edits the manifest, locks, and updates the packages in `raised`.
    pub fn lock(&self, dependencies: &[Dependency], raised: &[&str]) {
        self.write_manifests(dependencies);
        self.shell(self.tool.lock);
        for name in raised {
            self.shell(&self.tool.update.replace("NAME", name));
        }
        self.shell(
            "rm -rf node_modules script-ran parts/*/node_modules parts/*/script-ran .yarn .pnp.*",
        );
    }

    #[track_caller]
    pub fn shell(&self, command: &str) -> Ran {
        self.here.run("/bin/sh", &["-c", command]).exits(0)
    }

    pub fn lock_path(&self) -> String {
        format!("{FOLDER}/{}", self.tool.lock_file)
    }

    pub fn lock_text(&self) -> String {
        self.here.read(self.tool.lock_file)
    }

    /// The name, content and link target of every file in the project, but for the lock file and
    /// the manifest that a tool may rewrite with it.
    pub fn other_files(&self) -> String {
        let files = format!("find . ! -path ./{} ! -path ./go.mod", self.tool.lock_file);
        let listing = format!(
            "{files} -type f -exec cksum {{}} + | sort; {files} -type l -printf '%p %l\\n' | sort"
        );
        self.shell(&listing).stdout
    }

    /// The tool's frozen mode accepts the lock file and leaves it alone.
    #[track_caller]
    pub fn assert_accepted(&self) {
        let text = self.lock_text();
        self.shell(self.tool.frozen);
        assert_eq!(self.lock_text(), text);
    }

    /// Types the command that `report` advises, in the folder that it names.
    #[track_caller]
    pub fn follow_advice(&self, report: &Value) {
        let notes = report["commands"][0]["notes"].as_array();
        let reason = &entry(report, &self.lock_path())["reason"];
        let advice = notes.and_then(|notes| notes.last()).unwrap_or(reason);
        let advice = advice.as_str().unwrap();
        let (command, place) = advice
            .split_once("or run `")
            .unwrap()
            .1
            .split_once("` in ")
            .unwrap();
        assert!(place.starts_with(FOLDER), "{advice}");
        self.shell(command);
        assert_eq!(self.repo.unmerged(), [""; 0]);
    }
}
