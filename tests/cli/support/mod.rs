//! A throw-away repository, and the commands that tests run in it.
#![allow(dead_code, reason = "each test suite uses its own part of this")]

pub mod remote;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::Arc;

use serde_json::Value;

pub const MERGEFIX: &str = env!("CARGO_BIN_EXE_mergefix");

/// Three versions of a file. The first lines conflict; the others were changed by one side each.
pub const BASE: &str = "value = base\n1\n2\n3\n4\ntop\n5\n6\n7\n8\nbottom\n";
pub const MAIN: &str = "value = main\n1\n2\n3\n4\ntop by main\n5\n6\n7\n8\nbottom\n";
pub const TOPIC: &str = "value = topic\n1\n2\n3\n4\ntop\n5\n6\n7\n8\nbottom by topic\n";

/// Git merges these with no conflict, and the result defines `z` twice.
pub const DEFINED_TWICE: [&str; 3] = [
    "def a():\n    return 1\n",
    "def z():\n    return 8\n\n\ndef a():\n    return 1\n",
    "def a():\n    return 1\n\n\ndef z():\n    return 9\n",
];

/// Both clean changes, with the conflicting line of `side`.
pub fn merged_for(side: &str) -> String {
    format!("value = {side}\n1\n2\n3\n4\ntop by main\n5\n6\n7\n8\nbottom by topic\n")
}

#[derive(Clone)]
pub struct Repo {
    home: Arc<tempfile::TempDir>,
    pub root: PathBuf,
    environment: Vec<(String, String)>,
}

impl Repo {
    /// A folder that is not a repository yet.
    pub fn folder() -> Self {
        let home = Arc::new(tempfile::tempdir().unwrap());
        let root = home.path().canonicalize().unwrap().join("repo");
        std::fs::create_dir(&root).unwrap();
        Self {
            home,
            root,
            environment: Vec::new(),
        }
    }

    pub fn new() -> Self {
        Self::init(&[])
    }

    pub fn init(options: &[&str]) -> Self {
        let repo = Self::folder();
        repo.git(&[&["init", "-q", "--template=", "-b", "main"], options].concat());
        repo
    }

    /// On `main`, in a merge of `topic` that stopped at each of `paths`.
    pub fn conflicted(paths: &[&str]) -> Self {
        let repo = Self::new();
        repo.diverge_at(paths);
        repo.merge();
        repo
    }

    /// On `main`, in a merge of `topic`, with each file's base, main and topic version. An empty
    /// version does not exist.
    pub fn merging(files: &[(&str, [&str; 3])]) -> Self {
        let repo = Self::new();
        repo.diverge_files(files);
        repo.merge();
        repo
    }

    pub fn diverge_at(&self, paths: &[&str]) {
        self.diverge_files(
            &paths
                .iter()
                .map(|path| (*path, [BASE, MAIN, TOPIC]))
                .collect::<Vec<_>>(),
        );
    }

    pub fn diverge_files(&self, files: &[(&str, [&str; 3])]) {
        let version = |number: usize| {
            move |repo: &Self| {
                for (path, versions) in files {
                    match versions[number] {
                        "" if repo.exists(path) => repo.remove(path),
                        "" => {}
                        text => repo.write(path, text),
                    }
                }
            }
        };
        self.diverge(version(0), version(1), version(2));
    }

    /// Commits a base, then one change on `topic` and one on `main`, and stays on `main`.
    pub fn diverge(
        &self,
        base: impl FnOnce(&Self),
        main: impl FnOnce(&Self),
        topic: impl FnOnce(&Self),
    ) {
        base(self);
        self.commit("base");
        self.git(&["checkout", "-q", "-b", "topic"]);
        topic(self);
        self.commit("on topic");
        self.git(&["checkout", "-q", "main"]);
        main(self);
        self.commit("on main");
    }

    pub fn merge(&self) {
        self.git_stops(&["merge", "topic"]);
    }

    pub fn commit(&self, message: &str) {
        self.git(&["add", "-A"]);
        self.git(&["commit", "-q", "--allow-empty", "-m", message]);
    }

    /// Commits these files. One whose text is empty is deleted.
    pub fn commit_files(&self, message: &str, files: &[(&str, &str)]) {
        for (path, text) in files {
            match *text {
                "" => self.remove(path),
                text => self.write(path, text),
            }
        }
        self.commit(message);
    }

    pub fn switch(&self, branch: &str) {
        self.git(&["switch", "-q", branch]);
    }

    /// The same repository from another folder, or another repository beside it.
    pub fn at(&self, folder: &str) -> Self {
        Self {
            root: self.root.join(folder),
            ..self.clone()
        }
    }

    pub fn with_env(&self, name: &str, value: impl AsRef<OsStr>) -> Self {
        let mut repo = self.clone();
        repo.environment
            .push((name.to_owned(), value.as_ref().to_str().unwrap().to_owned()));
        repo
    }

    /// A path outside the work tree.
    pub fn outside(&self, name: &str) -> String {
        self.home
            .path()
            .canonicalize()
            .unwrap()
            .join(name)
            .to_str()
            .unwrap()
            .to_owned()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        for (name, _) in
            std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("GIT_"))
        {
            command.env_remove(name);
        }
        command
            .current_dir(&self.root)
            .env_remove("NO_COLOR")
            .env_remove("COLUMNS")
            .env_remove("CLICOLOR_FORCE")
            .env("PWD", &self.root)
            .envs([
                ("GIT_CONFIG_GLOBAL", &*self.outside("gitconfig")),
                ("GIT_CONFIG_NOSYSTEM", "1"),
                ("GIT_CEILING_DIRECTORIES", &self.outside("")),
                ("GIT_AUTHOR_NAME", "Test"),
                ("GIT_AUTHOR_EMAIL", "test@example.com"),
                ("GIT_COMMITTER_NAME", "Test"),
                ("GIT_COMMITTER_EMAIL", "test@example.com"),
                ("GIT_EDITOR", "true"),
            ]);
        command.envs(self.environment.iter().cloned());
        command
    }

    pub fn run(&self, program: &str, args: &[impl AsRef<OsStr>]) -> Ran {
        Ran::from(
            self.command(program)
                .args(args)
                .output()
                .unwrap_or_else(|cause| panic!("cannot run {program}: {cause}")),
        )
    }

    #[track_caller]
    pub fn git(&self, args: &[&str]) -> String {
        self.run("git", args).exits(0).stdout
    }

    #[track_caller]
    pub fn git_stops(&self, args: &[&str]) {
        let ran = self.run("git", args);
        assert!(
            !self.unmerged().is_empty(),
            "git {args:?} left no conflict: {ran:#?}"
        );
    }

    pub fn mergefix(&self, args: &[&str]) -> Ran {
        self.run(MERGEFIX, args)
    }

    #[track_caller]
    pub fn json(&self, args: &[&str], status: i32) -> Value {
        let json: Value = serde_json::from_str(
            &self
                .mergefix(&[&["--format", "json"], args].concat())
                .exits(status)
                .stdout,
        )
        .unwrap();
        assert_eq!(json["schema_version"], 1);
        json
    }

    /// The plan's entry for `path`.
    #[track_caller]
    pub fn planned(&self, path: &str) -> Value {
        entry(&self.json(&["plan"], 0), path)
    }

    pub fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let file = self.root.join(path);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, contents).unwrap();
    }

    pub fn policy(&self, section: &str) {
        self.write(
            "ci-config.yml",
            format!(
                "conflict_resolution:\n  {}\n",
                section.trim().replace('\n', "\n  ")
            ),
        );
    }

    /// A policy of rules, each a YAML mapping on one line.
    pub fn rules(&self, rules: &[&str]) {
        self.policy(&format!(
            "rules:\n{}",
            rules
                .iter()
                .map(|rule| format!("- {{{rule}}}\n"))
                .collect::<String>()
        ));
    }

    pub fn link(&self, path: &str, target: &str) {
        let _ = std::fs::remove_file(self.root.join(path));
        std::os::unix::fs::symlink(target, self.root.join(path)).unwrap();
    }

    pub fn chmod(&self, path: &str, mode: u32) {
        std::fs::set_permissions(self.root.join(path), PermissionsExt::from_mode(mode)).unwrap();
    }

    pub fn mode(&self, path: &str) -> u32 {
        self.root
            .join(path)
            .metadata()
            .unwrap()
            .permissions()
            .mode()
            & 0o777
    }

    pub fn remove(&self, path: &str) {
        std::fs::remove_file(self.root.join(path)).unwrap();
    }

    pub fn exists(&self, path: &str) -> bool {
        self.root.join(path).symlink_metadata().is_ok()
    }

    #[track_caller]
    pub fn bytes(&self, path: impl AsRef<Path>) -> Vec<u8> {
        std::fs::read(self.root.join(path)).unwrap()
    }

    #[track_caller]
    pub fn read(&self, path: impl AsRef<Path>) -> String {
        String::from_utf8(self.bytes(path)).unwrap()
    }

    #[track_caller]
    pub fn staged(&self, path: &str) -> String {
        self.git(&["cat-file", "blob", &format!(":0:{path}")])
    }

    pub fn unmerged(&self) -> Vec<String> {
        let mut paths: Vec<String> = self
            .git(&["ls-files", "-u", "-z"])
            .split_terminator('\0')
            .map(|entry| entry.split_once('\t').unwrap().1.to_owned())
            .collect();
        paths.dedup();
        paths
    }

    /// Every file with its mode, the index, and the refs.
    pub fn snapshot(&self) -> BTreeMap<PathBuf, String> {
        let mut state = BTreeMap::from([
            ("<index>".into(), self.git(&["ls-files", "--stage"])),
            (
                "<refs>".into(),
                self.run("git", &["show-ref", "--head"]).stdout,
            ),
        ]);
        let mut folders = vec![self.root.clone()];
        while let Some(folder) = folders.pop() {
            for entry in std::fs::read_dir(folder)
                .unwrap()
                .map(Result::unwrap)
                .filter(|entry| entry.file_name() != ".git")
            {
                let (path, metadata) = (entry.path(), entry.metadata().unwrap());
                let contents = if metadata.is_dir() {
                    folders.push(path.clone());
                    "folder".to_owned()
                } else if metadata.is_symlink() {
                    format!("-> {}", path.read_link().unwrap().display())
                } else {
                    format!(
                        "{:o} {}",
                        metadata.permissions().mode(),
                        std::fs::read(&path).unwrap().escape_ascii()
                    )
                };
                state.insert(path.strip_prefix(&self.root).unwrap().to_owned(), contents);
            }
        }
        state
    }

    /// Runs mergefix, which must change nothing.
    #[track_caller]
    pub fn looks(&self, args: &[&str]) -> Ran {
        let before = self.snapshot();
        let ran = self.mergefix(args);
        assert_eq!(self.snapshot(), before, "{ran:#?}");
        ran
    }

    /// Runs mergefix and `check`, and then `undo`, which must restore everything.
    #[track_caller]
    pub fn tries(&self, args: &[&str], status: i32, check: impl FnOnce(Ran)) {
        let before = self.snapshot();
        check(self.mergefix(args).exits(status));
        self.mergefix(&["undo"]).exits(0);
        assert_eq!(self.snapshot(), before);
    }
}

#[track_caller]
pub fn entry(document: &Value, path: &str) -> Value {
    document["files"]
        .as_array()
        .unwrap()
        .iter()
        .find(|file| file["path"] == path)
        .unwrap_or_else(|| panic!("no {path} in {document:#}"))
        .clone()
}

#[track_caller]
pub fn assert_mentions(value: &Value, expected: &str) {
    assert!(
        value.as_str().is_some_and(|text| text.contains(expected)),
        "{value} lacks {expected:?}"
    );
}

/// Waits for something that another process is about to do.
#[track_caller]
pub fn wait_until(what: &str, is_so: impl Fn() -> bool) {
    for _ in 0..6000 {
        if is_so() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("gave up waiting until {what}");
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(
            self.status,
            Some(status),
            "\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn says(self, expected: &str) -> Self {
        assert!(
            self.stdout.contains(expected),
            "no {expected:?} in\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn warns(self, expected: &str) -> Self {
        assert!(
            self.stderr.contains(expected),
            "no {expected:?} in\n{}",
            self.stderr
        );
        self
    }

    /// Exit status 2, with one error that holds `cause`, and a hint.
    #[track_caller]
    pub fn refuses(self, cause: &str) -> Self {
        assert_eq!(
            (
                self.stderr.matches("error: ").count(),
                self.stderr.matches("\nhint: ").count()
            ),
            (1, 1),
            "{}\n{}",
            self.stdout,
            self.stderr
        );
        self.exits(2).warns(cause)
    }
}
