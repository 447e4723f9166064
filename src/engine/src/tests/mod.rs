//! Tests of the engine as a whole.

mod damage;
mod fixtures;
mod forms;
mod laws;
mod limits;
mod methods;
mod settings;

use crate::{Markers, Merge, Method, RuleSettings, Sides, Verdict, merge};

fn sides([base, ours, theirs]: [&str; 3]) -> Sides<&[u8]> {
    Sides::new(base, ours, theirs).map(str::as_bytes)
}

fn auto(texts: Sides<&[u8]>, path: &str) -> Merge {
    merge(texts, path, Method::Auto(&RuleSettings::default()))
}

fn text(merge: &Merge) -> String {
    String::from_utf8(merge.render(&Markers::default())).unwrap()
}

/// For each hunk: `settled RULE`, `suggested RULE` or `left`, and the reason.
fn verdicts(merge: &Merge) -> Vec<(String, String)> {
    let verdicts = merge.hunks().map(|hunk| match &hunk.verdict {
        Verdict::Settled(resolution) => (
            format!("settled {}", resolution.rule),
            resolution.reason.to_string(),
        ),
        Verdict::Suggested(resolution) => (
            format!("suggested {}", resolution.rule),
            resolution.reason.to_string(),
        ),
        Verdict::Left { reason } => ("left".into(), reason.to_string()),
    });
    verdicts.collect()
}
