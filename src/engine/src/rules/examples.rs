//! Runs the examples that the rules' files open with, so that they stay true.
//!
//! An example is a `text` block. Its first line is `FILE: settled by RULE` or
//! `FILE: suggested by RULE`. Then come a row of headings and four columns, separated by `|`. A rule
//! that needs history has the column `theirs earlier` too.

use std::fs;
use std::path::Path;

use crate::evidence::{Evidence, FileHistory, MergeHistory};
use crate::method::merge_with_evidence;
use crate::{Markers, Method, RuleSettings, Sides, Verdict, rule_names};

/// The three versions of a small file, and what merging them should give.
struct RuleExample {
    path: String,
    /// Such as `settled by imports`.
    verdict: String,
    texts: Sides<String>,
    evidence: Evidence,
    result: String,
}

impl RuleExample {
    fn parse(block: &str) -> Self {
        let lines: Vec<&str> = block
            .lines()
            .map(|line| line.trim_start_matches("//!"))
            .collect();
        let (path, verdict) = lines[0].trim().split_once(": ").unwrap();
        let column = |index: usize| {
            let cells = lines[2..]
                .iter()
                .map(|row| row.split('|').nth(index).unwrap().trim_end());
            let cells: Vec<&str> = cells
                .map(|cell| cell.strip_prefix(' ').unwrap_or(cell))
                .collect();
            cells.join("\n").trim_end().to_owned() + "\n"
        };
        let named = |name: &str| {
            let mut headings = lines[1].split('|');
            Some(column(headings.position(|heading| heading.trim() == name)?))
        };
        let mut evidence = Evidence::default();
        if let Some(earlier) = named("theirs earlier") {
            evidence.history = FileHistory::Merge(MergeHistory {
                theirs: vec![earlier.into_bytes()],
                ..MergeHistory::default()
            });
        }
        Self {
            path: path.to_owned(),
            verdict: verdict.to_owned(),
            texts: Sides::new("base", "ours", "theirs").map(|name| named(name).unwrap()),
            evidence,
            result: named("result").unwrap(),
        }
    }

    /// The verdicts on the example's hunks, and its result with any suggestion accepted.
    fn run(&self) -> (String, String) {
        let settings = RuleSettings::default();
        let method = if self.verdict.ends_with("union") {
            Method::Union
        } else {
            Method::Auto(&settings)
        };
        let mut merged = merge_with_evidence(
            self.texts.as_ref().map(String::as_bytes),
            &self.path,
            method,
            &self.evidence,
        );
        let mut verdicts = Vec::new();
        for hunk in merged.hunks_mut() {
            match hunk.verdict.clone() {
                Verdict::Settled(solution) => {
                    verdicts.push(format!("settled by {}", solution.rule))
                }
                Verdict::Suggested(solution) => {
                    verdicts.push(format!("suggested by {}", solution.rule));
                    hunk.verdict = Verdict::Settled(solution);
                }
                Verdict::Left { reason } => verdicts.push(format!("left: {reason}")),
            }
        }
        let result = String::from_utf8(merged.render(&Markers::default())).unwrap();
        (verdicts.join(", "), result)
    }
}

fn examples_in(path: &Path) -> Vec<RuleExample> {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries
            .flat_map(|entry| examples_in(&entry.unwrap().path()))
            .collect();
    }
    let source = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let blocks = source.split("\n//! ```text\n").skip(1);
    blocks
        .map(|rest| RuleExample::parse(rest.split_once("//! ```").unwrap().0))
        .collect()
}

fn all_examples() -> Vec<RuleExample> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    ["rules", "union"]
        .iter()
        .flat_map(|folder| examples_in(&source.join(folder)))
        .collect()
}

#[test]
fn every_example_is_true() {
    let mut failures = Vec::new();
    for example in all_examples() {
        let (verdict, result) = example.run();
        if verdict != example.verdict || result != example.result {
            failures.push(format!(
                "the example \"{}\" is {verdict}, and gives\n{result}",
                example.verdict
            ));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn every_rule_has_an_example() {
    let examples = all_examples();
    for rule in rule_names() {
        let ending = format!(" by {rule}");
        assert!(
            examples
                .iter()
                .any(|example| example.verdict.ends_with(&ending)),
            "no example for {rule}"
        );
    }
}
