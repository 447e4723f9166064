//! Damaged lock files give a seed or are refused; they never panic.

use proptest::prelude::*;

use super::other_formats::{bun_lock, gemfile_lock};
use crate::merge::lock::formats::{bun, bundler, cargo, composer, go, npm, pnpm, python, yarn};
use crate::merge::lock::{Format, Lock, Manifests, merge};

fn samples() -> Vec<(&'static dyn Format, String)> {
    let table = "[[package]]\nname = \"a\"\nversion = \"1.0.0\"\ndependencies = [\n \"b\",\n]\n\n[[package]]\nname = \"b\"\nversion = \"2.0.0\"\nsource = \"registry+x\"\n";
    let json = |value: serde_json::Value| format!("{value:#}\n");
    vec![
        (&cargo::Cargo, format!("version = 4\n\n{table}")),
        (&python::Uv, format!("version = 1\nrequires-python = \"3\"\n\n{table}")),
        (&python::Poetry, format!("{table}\n[metadata]\nlock-version = \"2.1\"\n")),
        (&npm::Npm, json(serde_json::json!({"lockfileVersion": 3, "packages": {
            "": {"dependencies": {"a": "^1"}},
            "node_modules/a": {"version": "1.0.0", "dev": true, "dependencies": {"a": "^2"}},
            "node_modules/a/node_modules/a": {"version": "2.0.0", "dependencies": {"a": "^1"}},
        }}))),
        (&composer::Composer, json(serde_json::json!({
            "packages": [{"name": "a/a", "version": "1.0"}],
            "packages-dev": [{"name": "b/b", "version": "1.0"}],
        }))),
        (&bun::Bun, bun_lock(&["a"], &[("a", "a@1.0.0", r#""b": "^1""#), ("a/b", "b@1.0.0", "")])),
        (&yarn::Yarn, "__metadata:\n  version: 8\n\n\"a@npm:^1, a@npm:1\":\n  version: 1.0.0\n\n? \"b@npm:1\"\n:\n  version: 1.0.0\n".to_owned()),
        (&pnpm::Pnpm, "lockfileVersion: '9.0'\n\npackages:\n\n  a@1.0.0:\n    b: c\n\n  b@1.0.0: {}\n".to_owned()),
        (&bundler::Bundler, gemfile_lock("a", "1.0", "  ruby")),
        (&go::Go, "a v1.0.0 h1:z\na v1.0.0/go.mod h1:m\n".to_owned()),
    ]
}

/// Each edit cuts up to a few characters, and puts something in their place.
fn damaged(text: &str, edits: &[(usize, usize, &str)]) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for &(at, length, piece) in edits {
        let start = at % (characters.len() + 1);
        characters.splice(start..characters.len().min(start + length), piece.chars());
    }
    characters.into_iter().collect()
}

fn edits() -> impl Strategy<Value = Vec<(usize, usize, &'static str)>> {
    let pieces = vec![
        "", "\n", " ", "é", "\"", "2", "@", ",", "{", "[", "(", "/", ":", "\r\n", "\n\n",
    ];
    prop::collection::vec(
        (0..2000usize, 0..4usize, prop::sample::select(pieces)),
        0..4,
    )
}

proptest! {
    #[test]
    fn a_seed_is_text_whatever_the_damage(edits in [edits(), edits(), edits()]) {
        for (format, sample) in samples() {
            let texts = edits.each_ref().map(|edits| damaged(&sample, edits));
            let [base, ours, theirs] = texts
                .each_ref()
                .map(|text| Lock::read(format, text.as_bytes()));
            let Some((ours, theirs)) = ours.zip(theirs) else {
                continue;
            };
            let seed = merge(base.as_ref(), &ours, &theirs);
            prop_assert!(std::str::from_utf8(&seed.bytes).is_ok());
            if let Some(seed) = Lock::read(format, &seed.bytes) {
                let _ = (
                    seed.pins(),
                    seed.defect(),
                    seed.vouch(&Manifests([(String::new(), "{}")].into())),
                );
            }
        }
    }
}

#[test]
fn merging_a_file_with_itself_keeps_its_pins() {
    for (format, sample) in samples() {
        let lock = Lock::read(format, sample.as_bytes()).unwrap();
        let seed = merge(None, &lock, &lock);
        let (before, after) = (lock.pins(), Lock::read(format, &seed.bytes).unwrap().pins());
        assert!(
            !before.differences(&Default::default()).is_empty(),
            "{format:?}"
        );
        assert!(before.differences(&after).is_empty(), "{format:?}");
    }
}
