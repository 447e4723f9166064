//! What must hold for any input, checked on generated files with a fixed seed.

use std::collections::BTreeSet;

use bstr::ByteSlice;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rayon::prelude::*;

use super::{auto, fixtures, text};
use crate::*;

/// How a format writes a list of named numbers.
#[derive(Debug)]
struct Format {
    path: &'static str,
    /// Before the entries, between them and after them.
    frame: [&'static str; 3],
    entry: &'static str,
}

const FORMATS: &[Format] = &[
    Format {
        path: "a.json",
        frame: ["{\n", ",\n", "\n}\n"],
        entry: "  \"NAME\": VALUE",
    },
    Format {
        path: "a.yml",
        frame: ["top:\n", "\n", "\n"],
        entry: "  NAME: VALUE",
    },
    Format {
        path: "a.toml",
        frame: ["[top]\n", "\n", ""],
        entry: "NAME = VALUE",
    },
    Format {
        path: "a.rs",
        frame: ["", "\n\n", "\n"],
        entry: "#[inline]\nfn NAME() -> u32 {\n    VALUE\n}",
    },
    Format {
        path: "a.py",
        frame: ["class Top:\n", "\n\n", "\n"],
        entry: "    def NAME(self):\n        return VALUE",
    },
    Format {
        path: "a.md",
        frame: ["# Top\n\n", "\n", "\n"],
        entry: "- NAME is VALUE",
    },
    Format {
        path: "a.txt",
        frame: ["", "\r\n", "\r\n"],
        entry: "NAME VALUE",
    },
];

/// What a side does at one entry of the base: keeps, edits or deletes it, and may add one after.
type Edit = (u8, bool);

#[derive(Debug)]
struct Case {
    format: &'static Format,
    edits: Vec<[Edit; 2]>,
}

impl Case {
    /// Every name and every value is unique, so a word of the result shows where it came from.
    fn version(&self, side: Option<usize>) -> String {
        let mut entries = vec![("first".to_owned(), 1)];
        for (index, edits) in self.edits.iter().enumerate() {
            let ((action, adds), side) =
                side.map_or(((0, false), 0), |side| (edits[side], side + 1));
            match action {
                4 => entries.push((format!("entry_{index}"), 1000 * side + 100 + index)),
                5 => {}
                _ => entries.push((format!("entry_{index}"), 100 + index)),
            }
            entries
                .extend(adds.then(|| (format!("added_{side}_{index}"), 1000 * side + 200 + index)));
        }
        let written = entries.iter().map(|(name, value)| {
            self.format
                .entry
                .replace("NAME", name)
                .replace("VALUE", &value.to_string())
        });
        let [before, between, after] = self.format.frame;
        format!(
            "{before}{}{after}",
            written.collect::<Vec<_>>().join(between)
        )
    }

    fn texts(&self) -> Sides<Vec<u8>> {
        Sides::new(None, Some(0), Some(1)).map(|side| self.version(side).into_bytes())
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let edit = || (0..6u8, prop::bool::weighted(0.25));
    (
        0..FORMATS.len(),
        prop::collection::vec([edit(), edit()], 1..6),
    )
        .prop_map(|(format, edits)| Case {
            format: &FORMATS[format],
            edits,
        })
}

/// The words that have a digit: the names and values of a [`Case`].
fn unique_words(text: &[u8]) -> Vec<&[u8]> {
    let mut words: Vec<_> = syntax::words(text)
        .filter(|word| word.iter().any(u8::is_ascii_digit) && *word != b"u32")
        .collect();
    words.sort_unstable();
    words
}

/// A fixture's text with some bytes cut out or put in.
fn mangled(text: &[u8], (at, cut, junk): &(prop::sample::Index, usize, Vec<u8>)) -> Vec<u8> {
    let at = at.index(text.len() + 1);
    [&text[..at], junk, &text[(at + cut).min(text.len())..]].concat()
}

fn manglings() -> impl Strategy<Value = (prop::sample::Index, usize, Vec<u8>)> {
    let junk = prop::sample::select(&b"\n\r\t \"'\\{}[](),:#-=1.a\xff"[..]);
    (
        any::<prop::sample::Index>(),
        0..12usize,
        prop::collection::vec(junk, 0..4),
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_side_equal_to_the_base_gives_the_other(base: Vec<u8>, other: Vec<u8>) {
        let settings = RuleSettings::default();
        for method in [
            Method::Lines,
            Method::Union,
            Method::Prefer(Side::Ours),
            Method::Auto(&settings),
        ] {
            for texts in [
                Sides::new(&base, &base, &other),
                Sides::new(&base, &other, &base),
            ] {
                prop_assert_eq!(
                    &merge(texts.map(Vec::as_slice), "a.json", method).render(&Markers::default()),
                    &other
                );
            }
        }
    }

    #[test]
    fn swapping_the_sides_changes_the_order_at_most(case in cases()) {
        let texts = case.texts();
        let [one, other] = [texts.as_slices(), texts.as_slices().swapped()]
            .map(|texts| auto(texts, case.format.path));
        prop_assert_eq!(one.is_settled(), other.is_settled());
        if one.is_settled() {
            let lines = |merge| {
                let mut lines: Vec<_> = text(merge)
                    .lines()
                    .map(|line| line.trim_end_matches(',').to_owned())
                    .collect();
                lines.sort();
                lines
            };
            prop_assert_eq!(lines(&one), lines(&other));
        }
    }

    #[test]
    fn no_edit_is_lost_and_nothing_is_doubled(case in cases()) {
        let texts = case.texts();
        let merged = auto(texts.as_slices(), case.format.path);
        let result = merged.render(&Markers::default());
        let Sides { base, ours, theirs } = texts
            .as_slices()
            .map(|text| unique_words(text).into_iter().collect::<BTreeSet<_>>());
        let wanted = &(&ours & &theirs) | &(&(&ours | &theirs) - &base);
        if merged.is_settled() {
            prop_assert_eq!(
                unique_words(&result),
                Vec::from_iter(wanted),
                "{}",
                result.as_bstr()
            );
            prop_assert!(
                case.format.path != "a.json"
                    || serde_json::from_slice::<serde_json::Value>(&result).is_ok()
            );
        } else {
            prop_assert!(
                wanted.is_subset(&unique_words(&result).into_iter().collect()),
                "{}",
                result.as_bstr()
            );
        }
    }

    #[test]
    fn the_hunks_of_a_mangled_file_are_where_they_say(
        fixture: prop::sample::Index,
        damage in prop::array::uniform3(manglings()),
    ) {
        static FIXTURES: std::sync::LazyLock<Vec<fixtures::Fixture>> =
            std::sync::LazyLock::new(fixtures::all);
        let fixture = fixture.get(&FIXTURES);
        let [base, ours, theirs] = &damage;
        let texts = fixture
            .texts
            .as_slices()
            .zip(Sides::new(base, ours, theirs))
            .map(|(text, damage)| mangled(text, damage));
        let merged = auto(texts.as_slices(), &fixture.path);
        for hunk in merged.hunks() {
            for ((own, lines), whole) in hunk
                .text
                .as_slices()
                .zip(hunk.lines.clone())
                .zip(texts.as_slices())
                .into_array()
            {
                prop_assert_eq!(
                    text::without_space(own),
                    text::without_space(text::Text::new(whole).slice(lines))
                );
            }
        }
        let result = merged.render(&Markers::default());
        let last_line = result.lines().count().max(1);
        prop_assert!(
            internal::damage(texts.as_slices(), &result, &fixture.path)
                .iter()
                .all(|damage| (1..=last_line).contains(&damage.line))
        );
    }
}

#[test]
fn the_outcome_is_the_same_on_every_run_and_thread_count() {
    let fixtures = fixtures::all();
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            fixtures
                .par_iter()
                .map(|fixture| auto(fixture.texts.as_slices(), &fixture.path))
                .collect::<Vec<_>>()
        })
    };
    let first = run(1);
    assert!([1, 2, 8].into_iter().all(|threads| run(threads) == first));
}

#[test]
fn swapping_the_sides_of_a_fixture_settles_the_same() {
    for fixture in fixtures::all() {
        let texts = fixture.texts.as_slices();
        let [one, other] =
            [texts, texts.swapped()].map(|texts| auto(texts, &fixture.path).is_settled());
        assert_eq!(one, other, "{}", fixture.name);
    }
}
