//! Runs each folder under `fixtures/merges/*/`. It holds `base`, `ours` and `theirs`; `case`, with
//! the file's name and then a line for each hunk, such as `settled imports` or `left: part of the
//! reason`; and, unless a hunk is left, `expected`: the result with any suggestions accepted.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::{auto, verdicts};
use crate::*;

pub struct Fixture {
    pub name: String,
    pub path: String,
    pub texts: Sides<Vec<u8>>,
    pub expected: Option<Vec<u8>>,
    verdicts: Vec<String>,
}

pub fn all() -> Vec<Fixture> {
    let folders = |folder: &Path| {
        fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect::<BTreeSet<PathBuf>>()
    };
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/merges");
    let cases = folders(&root).into_iter().flat_map(|topic| folders(&topic));
    let fixtures = cases.map(|folder| {
        let case = fs::read_to_string(folder.join("case")).unwrap();
        let mut lines = case.lines().map(String::from);
        Fixture {
            name: folder.strip_prefix(&root).unwrap().display().to_string(),
            path: lines.next().unwrap(),
            texts: Sides::new("base", "ours", "theirs")
                .map(|name| fs::read(folder.join(name)).unwrap()),
            expected: fs::read(folder.join("expected")).ok(),
            verdicts: lines.collect(),
        }
    });
    fixtures.collect()
}

impl Fixture {
    fn check(&self) -> Result<(), String> {
        let merged = auto(self.texts.as_slices(), &self.path);
        let found = verdicts(&merged);
        let fits = |((verdict, reason), wanted): (&(String, String), &String)| {
            let (wanted, part) = wanted.split_once(": ").unwrap_or((wanted, ""));
            verdict == wanted && reason.contains(part)
        };
        if found.len() != self.verdicts.len() || !found.iter().zip(&self.verdicts).all(fits) {
            return Err(format!("wanted {:?}, found {found:#?}", self.verdicts));
        }
        let settings = RuleSettings {
            accept_suggestions: true,
            ..RuleSettings::default()
        };
        let accepted = merge(self.texts.as_slices(), &self.path, Method::Auto(&settings));
        let result = accepted.render(&Markers::default());
        match accepted.is_settled().then_some(&result) == self.expected.as_ref() {
            true => Ok(()),
            false => Err(format!("the result is\n{}", result.as_bstr())),
        }
    }
}

#[test]
fn every_case_gives_its_verdicts_and_its_text() {
    let failures: Vec<_> = all()
        .iter()
        .filter_map(|fixture| Some(format!("{}: {}", fixture.name, fixture.check().err()?)))
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn every_rule_has_a_case_and_a_heading_in_the_manual() {
    let verdicts: Vec<_> = all()
        .into_iter()
        .flat_map(|fixture| fixture.verdicts)
        .collect();
    let manual =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/rules.md")).unwrap();
    for rule in rule_names() {
        assert!(
            verdicts
                .iter()
                .any(|verdict| verdict.split([' ', ':']).nth(1) == Some(rule)),
            "no case for {rule}"
        );
        assert!(
            manual.contains(&format!("### `{rule}`")),
            "no heading for {rule}"
        );
    }
}

#[test]
fn an_outline_that_reuses_ours_is_the_same_as_a_fresh_one() {
    let mut compared = 0;
    for fixture in all() {
        let texts = fixture.texts.as_ref().map(|text| text::Text::new(text));
        let language = syntax::Language::of(&fixture.path);
        let Ok(reused) = syntax::Outliner::new(language).outline_all(&texts) else {
            continue;
        };
        let fresh = syntax::Outliner::new(language).outline(&texts.theirs, None);
        assert_eq!(
            format!("{:?}", reused.theirs),
            format!("{:?}", fresh.unwrap()),
            "{}",
            fixture.name
        );
        compared += 1;
    }
    assert!(compared > 100);
}
