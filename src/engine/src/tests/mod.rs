//! Tests of the engine as a whole. The example merges have a test each in `tests/fixtures/`.

mod damage;
#[path = "../../tests/fixtures/fixture.rs"]
mod fixture;
mod forms;
mod limits;
mod methods;
mod outlines;
mod properties;
mod settings;
mod union;

use crate::{Markers, Merge, Method, RuleSettings, Sides, merge};
use fixture::{Fixture, verdicts};

fn all_fixtures() -> Vec<Fixture> {
    let names = fixture::names();
    names.iter().map(|name| Fixture::load(name)).collect()
}

fn sides([base, ours, theirs]: [&str; 3]) -> Sides<&[u8]> {
    Sides::new(base, ours, theirs).map(str::as_bytes)
}

/// Merges with all rules and the default settings.
fn auto(texts: Sides<&[u8]>, path: &str) -> Merge {
    merge(texts, path, Method::Auto(&RuleSettings::default()))
}

/// The merged file, with the default markers.
fn text(merge: &Merge) -> String {
    String::from_utf8(merge.render(&Markers::default())).unwrap()
}

/// The note that the merge must have.
fn note(merge: &Merge) -> String {
    merge.note().unwrap().to_string()
}
