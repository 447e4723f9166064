//! Tests that globs select what the same lines would in a `.gitignore`.

use super::Globs;
use crate::path::RepoPath;

#[test]
fn globs_read_as_in_gitignore() {
    let cases: [(&[&str], &[&str], &[&str]); 11] = [
        (
            &["*.lock"],
            &["a.lock", "x/y/a.lock", "new\nline.lock", "a.lock/b"],
            &["a.locks"],
        ),
        (&["/AUTHORS"], &["AUTHORS"], &["docs/AUTHORS"]),
        (
            &["docs/*.md"],
            &["docs/a.md"],
            &["docs/x/a.md", "x/docs/a.md"],
        ),
        (&["docs/*"], &["docs/a", "docs/x/a"], &["docs", "x/docs/a"]),
        (&["docs/*", "!docs/p*"], &["docs/x/a"], &["docs/public/a"]),
        (&["*.ts", "!gen/*"], &["gen/x/a.ts"], &["gen/a.ts"]),
        (&["*.ts", "!gen"], &["a.ts"], &["gen/x/a.ts"]),
        (
            &["src/**/*.ts"],
            &["src/a.ts", "src/x/y/a.ts"],
            &["lib/src/a.ts"],
        ),
        (
            &["vendor"],
            &["vendor", "vendor/a/b", "x/vendor/a"],
            &["vendors"],
        ),
        (&["gen/"], &["gen/a", "x/gen/a"], &["gen"]),
        (&["docs/**", "!docs/api/**"], &["docs/a"], &["docs/api/a"]),
    ];
    for (patterns, selected, passed_over) in cases {
        let globs = Globs::new(patterns.iter().map(ToString::to_string).collect()).unwrap();
        for path in selected.iter().chain(passed_over) {
            assert_eq!(
                globs.matches(&RepoPath::new(*path)),
                selected.contains(path),
                "{patterns:?} on {path}"
            );
        }
    }
}

/// Every path of up to three of a few names.
fn sample_paths() -> Vec<String> {
    let names = ["a", "b", "ab", "a.c"];
    let mut level: Vec<String> = names.map(str::to_owned).to_vec();
    let mut paths = level.clone();
    for _ in 0..2 {
        let below = |folder: &String| names.map(|name| format!("{folder}/{name}"));
        level = level.iter().flat_map(below).collect();
        paths.extend(level.clone());
    }
    paths
}

/// Those of `paths` that git ignores, with `patterns` as its `.gitignore`.
fn ignored_by_git(patterns: &[String], paths: &[String]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    git2::Repository::init(folder.path()).unwrap();
    std::fs::write(folder.path().join(".gitignore"), patterns.join("\n")).unwrap();
    let output = std::process::Command::new("git")
        .args([
            "--git-dir=.git",
            "--work-tree=.",
            "-c",
            "core.excludesFile=",
        ])
        .args(["check-ignore", "--no-index", "--"])
        .args(paths)
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
    let listed = String::from_utf8(output.stdout).unwrap();
    listed.lines().map(str::to_owned).collect()
}

const PATTERN: &str = r"/?((a|b|ab|\*|\*\*|a\*|\*\.c|\?|\[ab\]|a\[!b\]\*)/){0,2}(a|b|ab|\*|\*\*|a\*|\*\.c|\?|\[ab\]|a\[!b\]\*)/?";

proptest::proptest! {
    #[test]
    fn globs_select_what_git_ignores(
        written in proptest::collection::vec((proptest::bool::weighted(0.3), PATTERN), 1..4)
    ) {
        let sign = |is_negated| if is_negated { "!" } else { "" };
        let patterns: Vec<String> =
            written.iter().map(|(is_negated, glob)| format!("{}{glob}", sign(*is_negated))).collect();
        let negated: Vec<String> =
            written.into_iter().filter(|(is_negated, _)| *is_negated).map(|(_, glob)| glob).collect();
        let paths = sample_paths();
        let (ignored, taken_out) = (ignored_by_git(&patterns, &paths), ignored_by_git(&negated, &paths));
        let globs = Globs::new(patterns.clone()).unwrap();
        for path in &paths {
            let is_selected = globs.matches(&RepoPath::new(&**path));
            // The one difference: a `!` glob that covers a path may take it out where git's does not.
            let may_differ = !is_selected && taken_out.contains(path);
            assert!(is_selected == ignored.contains(path) || may_differ, "{patterns:?} on {path}");
        }
    }
}
