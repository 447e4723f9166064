//! A clone whose remote has moved on.

use super::Repo;

pub const IMPORTS: [&str; 3] = ["import a\n", "import a\nimport b\n", "import a\nimport c\n"];
pub const UNITED_IMPORTS: &str = "import a\nimport b\nimport c\n";

/// A clone on `topic`, and its bare remote. `main` gained its version of `files` after the clone
/// was made, and `topic` is pushed.
pub fn behind_remote(files: &[(&str, [&str; 3])]) -> (Repo, Repo) {
    let seed = Repo::new();
    seed.write("notes", "1\n2\n3\n4\n5\n6\n7\n8\n");
    seed.diverge_files(files);
    seed.git(&[
        "init",
        "-q",
        "--bare",
        "--template=",
        "-b",
        "main",
        "../origin.git",
    ]);
    seed.git(&[
        "push",
        "-q",
        "../origin.git",
        "main~:refs/heads/main",
        "topic",
    ]);
    seed.git(&["clone", "-q", "--template=", "../origin.git", "../clone"]);
    seed.git(&["push", "-q", "../origin.git", "main"]);
    let clone = seed.at("../clone");
    clone.git(&["switch", "-q", "topic"]);
    (clone, seed.at("../origin.git"))
}

impl Repo {
    #[track_caller]
    pub fn id(&self, revision: &str) -> String {
        self.git(&["rev-parse", "--verify", revision])
            .trim()
            .to_owned()
    }

    /// With the executable under test on PATH, as hooks and drivers need it.
    pub fn with_mergefix_on_path(&self) -> Self {
        let folder = std::path::Path::new(super::MERGEFIX).parent().unwrap();
        self.with_env(
            "PATH",
            format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()),
        )
    }

    /// Staged, unstaged, private, deleted and untracked work.
    pub fn make_dirty(&self) {
        self.write("notes", self.read("notes").replace("1\n", "staged\n"));
        self.write("added", "new\n");
        self.git(&["add", "notes", "added"]);
        self.write("notes", self.read("notes").replace("8\n", "unstaged\n"));
        self.chmod("notes", 0o600);
        self.write("untracked", "mine\n");
    }
}
