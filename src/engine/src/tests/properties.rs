//! Properties that must hold for every input. They are checked on the fixtures, and on files that
//! are generated with a fixed seed.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use bstr::ByteSlice;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use rayon::prelude::*;

use super::{Fixture, all_fixtures, auto, text};
use crate::internal::damage;
use crate::syntax::words;
use crate::text::{Text, without_space};
use crate::{Markers, Merge, Method, RuleSettings, Side, Sides, merge};

static FIXTURES: LazyLock<Vec<Fixture>> = LazyLock::new(all_fixtures);

/// How a file format writes a list of named numbers.
#[derive(Clone, Copy, Debug)]
struct ListTemplate {
    path: &'static str,
    start: &'static str,
    /// One entry, with the placeholders `NAME` and `VALUE`.
    entry: &'static str,
    separator: &'static str,
    end: &'static str,
}

const TEMPLATES: &[ListTemplate] = &[
    ListTemplate {
        path: "a.json",
        start: "{\n",
        entry: "  \"NAME\": VALUE",
        separator: ",\n",
        end: "\n}\n",
    },
    ListTemplate {
        path: "a.yml",
        start: "top:\n",
        entry: "  NAME: VALUE",
        separator: "\n",
        end: "\n",
    },
    ListTemplate {
        path: "a.toml",
        start: "[top]\n",
        entry: "NAME = VALUE",
        separator: "\n",
        end: "",
    },
    ListTemplate {
        path: "a.rs",
        start: "",
        entry: "#[inline]\nfn NAME() -> u32 {\n    VALUE\n}",
        separator: "\n\n",
        end: "\n",
    },
    ListTemplate {
        path: "a.py",
        start: "class Top:\n",
        entry: "    def NAME(self):\n        return VALUE",
        separator: "\n\n",
        end: "\n",
    },
    ListTemplate {
        path: "a.md",
        start: "# Top\n\n",
        entry: "- NAME is VALUE",
        separator: "\n",
        end: "\n",
    },
    ListTemplate {
        path: "a.txt",
        start: "",
        entry: "NAME VALUE",
        separator: "\r\n",
        end: "\r\n",
    },
];

impl ListTemplate {
    fn entry(&self, name: &str, value: usize) -> String {
        self.entry
            .replace("NAME", name)
            .replace("VALUE", &value.to_string())
    }
}

/// What a version does with an entry of the base.
#[derive(Clone, Copy, Debug, Default)]
enum EntryFate {
    #[default]
    Kept,
    NewValue,
    Deleted,
}

/// What a version does at one entry of the base. The default is to change nothing.
#[derive(Clone, Copy, Debug, Default)]
struct EntryEdit {
    fate: EntryFate,
    adds_entry_below: bool,
}

/// A generated list, and the edits of each side to it.
#[derive(Debug)]
struct GeneratedMerge {
    template: ListTemplate,
    /// The edits at each entry of the base.
    edits: Vec<Sides<EntryEdit>>,
}

impl GeneratedMerge {
    fn texts(&self) -> Sides<Vec<u8>> {
        Sides::new(
            self.version(0, |edits| edits.base),
            self.version(1, |edits| edits.ours),
            self.version(2, |edits| edits.theirs),
        )
    }

    /// Each new name and value has the version's `number` in it. So all of them are unique, and a
    /// word in the result shows where it came from.
    fn version(&self, number: usize, edit_of: fn(&Sides<EntryEdit>) -> EntryEdit) -> Vec<u8> {
        let template = &self.template;
        let mut entries = vec![template.entry("first", 1)];
        for (index, edit) in self.edits.iter().map(edit_of).enumerate() {
            let name = format!("entry_{index}");
            match edit.fate {
                EntryFate::Kept => entries.push(template.entry(&name, 100 + index)),
                EntryFate::NewValue => {
                    entries.push(template.entry(&name, 1000 * number + 100 + index))
                }
                EntryFate::Deleted => {}
            }
            if edit.adds_entry_below {
                let name = format!("added_{number}_{index}");
                entries.push(template.entry(&name, 1000 * number + 200 + index));
            }
        }
        [
            template.start,
            &entries.join(template.separator),
            template.end,
        ]
        .concat()
        .into_bytes()
    }
}

fn entry_edits() -> impl Strategy<Value = EntryEdit> {
    // Most entries are kept, so that not every merge is one large conflict.
    let fates = (0..6u8).prop_map(|roll| match roll {
        4 => EntryFate::NewValue,
        5 => EntryFate::Deleted,
        _ => EntryFate::Kept,
    });
    (fates, prop::bool::weighted(0.25)).prop_map(|(fate, adds_entry_below)| EntryEdit {
        fate,
        adds_entry_below,
    })
}

fn generated_merges() -> impl Strategy<Value = GeneratedMerge> {
    let edits_of_both = (entry_edits(), entry_edits())
        .prop_map(|(ours, theirs)| Sides::new(EntryEdit::default(), ours, theirs));
    (
        prop::sample::select(TEMPLATES),
        prop::collection::vec(edits_of_both, 1..6),
    )
        .prop_map(|(template, edits)| GeneratedMerge { template, edits })
}

/// The names and values in a generated text, sorted. They are the words that have a digit.
fn names_and_values(text: &[u8]) -> Vec<&[u8]> {
    let mut found: Vec<_> = words(text)
        .filter(|word| word.iter().any(u8::is_ascii_digit) && *word != b"u32")
        .collect();
    found.sort_unstable();
    found
}

/// The names and values that both sides kept, and those that either side added.
fn surviving_words(texts: Sides<&[u8]>) -> BTreeSet<&[u8]> {
    let Sides { base, ours, theirs } =
        texts.map(|text| BTreeSet::from_iter(names_and_values(text)));
    let kept = ours.intersection(&theirs);
    let added = ours.union(&theirs).filter(|word| !base.contains(*word));
    kept.chain(added).copied().collect()
}

/// The lines of a merge, without the commas that depend on their order.
fn sorted_lines(merge: &Merge) -> Vec<String> {
    let mut lines: Vec<_> = text(merge)
        .lines()
        .map(|line| line.trim_end_matches(',').to_owned())
        .collect();
    lines.sort();
    lines
}

/// A few bytes of a text that are replaced by others, which are likely to break its syntax.
#[derive(Debug)]
struct Corruption {
    position: Index,
    removed_count: usize,
    inserted: Vec<u8>,
}

impl Corruption {
    fn apply(&self, text: &[u8]) -> Vec<u8> {
        let start = self.position.index(text.len() + 1);
        let end = (start + self.removed_count).min(text.len());
        [&text[..start], &self.inserted, &text[end..]].concat()
    }
}

fn corruptions() -> impl Strategy<Value = Corruption> {
    let bytes = prop::sample::select(&b"\n\r\t \"'\\{}[](),:#-=1.a\xff"[..]);
    (
        any::<Index>(),
        0..12usize,
        prop::collection::vec(bytes, 0..4),
    )
        .prop_map(|(position, removed_count, inserted)| Corruption {
            position,
            removed_count,
            inserted,
        })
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
        let texts = Sides::new(&base, &base, &other).map(Vec::as_slice);
        for method in [
            Method::Lines,
            Method::Union,
            Method::Prefer(Side::Ours),
            Method::Auto(&settings),
        ] {
            for texts in [texts, texts.swapped()] {
                let result = merge(texts, "a.json", method).render(&Markers::default());
                prop_assert_eq!(&result, &other);
            }
        }
    }

    #[test]
    fn swapping_the_sides_changes_only_the_order(case in generated_merges()) {
        let texts = case.texts();
        let merged = auto(texts.as_slices(), case.template.path);
        let swapped = auto(texts.as_slices().swapped(), case.template.path);
        prop_assert_eq!(merged.is_settled(), swapped.is_settled());
        if merged.is_settled() {
            prop_assert_eq!(sorted_lines(&merged), sorted_lines(&swapped));
        }
    }

    #[test]
    fn no_edit_is_lost_and_nothing_is_doubled(case in generated_merges()) {
        let texts = case.texts();
        let merged = auto(texts.as_slices(), case.template.path);
        let result = merged.render(&Markers::default());
        let wanted = surviving_words(texts.as_slices());
        let found = names_and_values(&result);
        if merged.is_settled() {
            prop_assert_eq!(found, Vec::from_iter(wanted), "{}", result.as_bstr());
            if case.template.path == "a.json" {
                prop_assert!(serde_json::from_slice::<serde_json::Value>(&result).is_ok());
            }
        } else {
            prop_assert!(wanted.is_subset(&BTreeSet::from_iter(found)), "{}", result.as_bstr());
        }
    }

    #[test]
    fn line_numbers_are_right_in_a_corrupted_file(
        fixture: Index,
        [base, ours, theirs] in prop::array::uniform3(corruptions()),
    ) {
        let fixture = fixture.get(&FIXTURES);
        let corrupted = Sides::new(base, ours, theirs)
            .zip(fixture.texts.as_slices())
            .map(|(corruption, text)| corruption.apply(text));
        let texts = corrupted.as_slices();
        let merged = auto(texts, &fixture.path);

        // White space is ignored, because the engine may have converted the line ends.
        let inputs = texts.map(Text::new);
        for hunk in merged.hunks() {
            prop_assert_eq!(
                hunk.text.as_slices().map(without_space),
                inputs.slices(&hunk.lines).map(without_space)
            );
        }
        let result = merged.render(&Markers::default());
        let last_line = result.lines().count().max(1);
        for found in damage(texts, &result, &fixture.path) {
            prop_assert!((1..=last_line).contains(&found.line));
        }
    }
}

fn merge_all_fixtures(thread_count: usize) -> Vec<Merge> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(thread_count)
        .build()
        .unwrap();
    pool.install(|| {
        FIXTURES
            .par_iter()
            .map(|fixture| auto(fixture.texts.as_slices(), &fixture.path))
            .collect()
    })
}

#[test]
fn the_result_is_the_same_on_every_run_and_with_any_number_of_threads() {
    let first_run = merge_all_fixtures(1);
    for thread_count in [1, 2, 8] {
        assert!(
            merge_all_fixtures(thread_count) == first_run,
            "{thread_count} threads"
        );
    }
}

#[test]
fn a_fixture_is_settled_whichever_side_is_ours() {
    for fixture in FIXTURES.iter() {
        let texts = fixture.texts.as_slices();
        assert_eq!(
            auto(texts, &fixture.path).is_settled(),
            auto(texts.swapped(), &fixture.path).is_settled(),
            "{}",
            fixture.name
        );
    }
}
