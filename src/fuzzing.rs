//! What the targets in `fuzz/` run. Each must survive any bytes, and holds the code to a law.
//!
//! An input is a file name on its first line, and then up to three texts with a line `@@@` between.
#![allow(
    clippy::unwrap_used,
    reason = "a fuzzer reports a finding by panicking"
)]

use bstr::ByteSlice;
use mergefix_engine::internal::lock::{self, LockFile, LockFormat, Manifests, formats};
use mergefix_engine::internal::markers::{self, MarkedFile};
use mergefix_engine::internal::records;
use mergefix_engine::internal::words::HunkWords;
use mergefix_engine::{Markers, Method, RuleSettings, Side, Sides};

use crate::path::RepoPath;
use crate::plan::SavedPlan;
use crate::policy::Policy;

fn split(input: &[u8]) -> (String, Sides<&[u8]>) {
    let (name, rest) = input.split_once_str("\n").unwrap_or((input, b""));
    let mut texts = rest.splitn_str(3, "@@@\n");
    (
        name.to_str_lossy().into_owned(),
        Sides::new((), (), ()).map(|()| texts.next().unwrap_or_default()),
    )
}

pub fn markers(input: &[u8]) {
    let (name, texts) = split(input);
    for size in [None, Some(1), Some(9)] {
        assert!(
            markers::leftovers(input, &name, size)
                .iter()
                .all(|found| found.lines.start() <= found.lines.end())
        );
    }
    if let Some(marked) = MarkedFile::parse(input, 7) {
        assert!(marked.side(Side::Ours).len() < input.len());
    }
    // Whatever mergefix leaves in conflict, it must find again.
    let merge = mergefix_engine::merge(texts, &name, Method::Lines);
    if !merge.is_settled()
        && texts
            .into_array()
            .iter()
            .all(|text| !text.contains(&0) && text.is_ascii())
    {
        assert!(!markers::leftovers(&merge.render(&Markers::default()), &name, None).is_empty());
    }
}

pub fn lock_files(input: &[u8]) {
    let all: [&'static dyn LockFormat; 10] = [
        &formats::bun::Bun,
        &formats::bundler::Bundler,
        &formats::cargo::Cargo,
        &formats::composer::Composer,
        &formats::go::Go,
        &formats::npm::Npm,
        &formats::pnpm::Pnpm,
        &formats::python::Poetry,
        &formats::python::Uv,
        &formats::yarn::Yarn,
    ];
    let (manifest, texts) = split(input);
    let manifest = manifest.replace('\t', "\n");
    for format in all {
        let Sides {
            base,
            ours: Some(ours),
            theirs: Some(theirs),
        } = texts.map(|text| LockFile::read(format, text))
        else {
            continue;
        };
        let seed = lock::merge(base.as_ref(), &ours, &theirs);
        let Some(merged) = LockFile::read(format, &seed.bytes) else {
            continue;
        };
        let _ = (
            merged.defect(),
            merged.check_against(&Manifests([(String::new(), &*manifest)].into())),
        );
        let pins = Sides::new(base.as_ref().unwrap_or(&ours), &ours, &theirs).map(LockFile::pins);
        lock::compare(pins.as_ref(), &merged.pins());
    }
}

pub fn changelogs(input: &[u8]) {
    let (name, texts) = split(input);
    check_engine(
        if name.ends_with("rst") {
            "CHANGES.rst"
        } else {
            "CHANGELOG.md"
        },
        texts,
    );
    if let Some((_, moves)) = records::renumber_log("log.md", texts, Side::Ours) {
        records::follow_references("log.md", input, input, [b"", b""], &moves, moves.first());
    }
}

pub fn versions(input: &[u8]) {
    let (name, texts) = split(input);
    let lines = texts.map(|text| {
        [
            b"version = \"",
            text.lines().next().unwrap_or_default(),
            b"\"\n",
        ]
        .concat()
    });
    check_engine("requirements", lines.as_slices());
    if let Some(record) = records::RecordName::parse(&name) {
        assert_eq!(record.with_number(record.number), name);
    }
}

pub fn plans(input: &[u8]) {
    if let Ok(plan) = SavedPlan::parse(input) {
        assert!(
            plan.paths
                .iter()
                .all(|path| path.is_root() || path.is_safe())
        );
    }
    if let Ok(policy) = Policy::load("policy", input, &[]) {
        policy.rules.iter().for_each(|rule| {
            drop((
                policy.cite(&rule.origin),
                rule.paths.matches(&RepoPath::new(input)),
            ))
        });
    }
}

pub fn engine(input: &[u8]) {
    let (name, texts) = split(input);
    check_engine(&name, texts);
    mergefix_engine::internal::enclosing(texts.ours, &name, &[0, 3, usize::MAX]);
    let _ = mergefix_engine::internal::carry::carry(
        texts.base,
        texts.ours,
        &[mergefix_engine::internal::carry::Destination {
            before: b"",
            now: texts.theirs,
        }],
    );
}

fn check_engine(name: &str, texts: Sides<&[u8]>) {
    let settings = RuleSettings::default().accepting_suggestions(true);
    for method in [Method::Auto(&settings), Method::Union] {
        let merge = mergefix_engine::merge(texts, name, method);
        let result = merge.render(&Markers::default());
        merge
            .hunks()
            .for_each(|hunk| drop((hunk.relation(), hunk.both())));
        if merge.is_settled() {
            // No byte is invented, apart from white space, separators and the marks of an encoding.
            let is_known = |byte: &u8| {
                !byte.is_ascii_alphanumeric()
                    || texts.into_array().iter().any(|text| text.contains(byte))
            };
            assert!(result.iter().all(is_known));
            mergefix_engine::internal::damage(texts, &result, name);
        }
    }
}

#[cfg(test)]
mod tests {
    /// Each input that once broke something is kept under the name of its target.
    #[test]
    fn no_finding_comes_back() {
        type Target = fn(&[u8]);
        let targets: [(&str, Target); 6] = [
            ("markers", super::markers),
            ("lock_files", super::lock_files),
            ("changelogs", super::changelogs),
            ("versions", super::versions),
            ("plans", super::plans),
            ("engine", super::engine),
        ];
        for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/fuzz"))
            .unwrap()
            .map(Result::unwrap)
        {
            let name = file.file_name().into_string().unwrap();
            let (_, target) = targets
                .iter()
                .find(|(target, _)| name.starts_with(target))
                .unwrap();
            target(&std::fs::read(file.path()).unwrap());
        }
    }
}
