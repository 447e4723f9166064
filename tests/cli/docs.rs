//! The examples in the README and in docs/ are true.

use std::path::Path;

use crate::support::*;

fn pages() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let in_docs = std::fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    in_docs
        .chain([root.join("README.md")])
        .map(|path| {
            (
                path.strip_prefix(root).unwrap().display().to_string(),
                std::fs::read_to_string(&path).unwrap(),
            )
        })
        .collect()
}

/// The fenced blocks that are marked as `language`.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("\n```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

#[test]
fn the_readme_shows_what_the_demo_prints() {
    let demo = Repo::folder()
        .with_env("MERGEFIX", MERGEFIX)
        .with_env("COLUMNS", "100")
        .run(
            "sh",
            &[concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/demo.sh")],
        )
        .exits(0)
        .stdout;
    let shown = blocks(include_str!("../../README.md"), "console");
    assert!(!shown.is_empty());
    // An ellipsis stands for lines that are left out.
    for piece in shown.iter().flat_map(|block| block.split("\n…")) {
        assert!(demo.contains(piece.trim_start()), "no\n{piece}\nin\n{demo}");
    }
}

#[test]
fn every_policy_in_the_docs_loads() {
    let repo = Repo::new();
    let mut loaded = 0;
    for (name, page) in pages() {
        for policy in blocks(&page, "yaml")
            .into_iter()
            .filter(|block| !block.starts_with("repos:"))
        {
            repo.write("ci-config.yml", policy);
            assert_eq!(repo.mergefix(&["plan"]).exits(0).stderr, "", "{name}");
            loaded += 1;
        }
    }
    assert!(loaded > 0);
}

/// Each runs in a stopped merge. It may find something to object to there, but not its own arguments.
#[test]
fn every_command_line_in_the_docs_is_understood() {
    let repo = Repo::conflicted(&["f"]).with_mergefix_on_path();
    let mut ran = 0;
    for (name, page) in pages() {
        for line in blocks(&page, "sh")
            .into_iter()
            .flat_map(str::lines)
            .filter(|line| line.starts_with("mergefix "))
        {
            let own_part = line.split(['|', '>', '#', '&']).next().unwrap();
            let complaint = repo.run("sh", &["-c", own_part]).stderr;
            assert!(
                !complaint.contains("For more information, try")
                    && !complaint.contains("has no format"),
                "{name}: {line}\n{complaint}"
            );
            ran += 1;
        }
    }
    assert!(ran > 10);
}

#[test]
fn every_link_leads_to_a_file_and_the_readme_lists_every_page() {
    for (name, page) in pages() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join(&name)
            .parent()
            .unwrap()
            .to_owned();
        let prose: String = page.split("```").step_by(2).collect();
        for target in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.contains("://"))
        {
            assert!(folder.join(target).exists(), "{name} links to {target}");
        }
        assert!(
            name == "README.md" || include_str!("../../README.md").contains(&format!("]({name})")),
            "{name}"
        );
    }
}
