//! Outlines, and the names that they give to lines.

use super::all_fixtures;
use crate::enclosing::enclosing;
use crate::syntax::{Language, Outliner};
use crate::text::Text;

#[test]
fn an_outline_that_reuses_ours_is_the_same_as_a_fresh_one() {
    let mut compared = 0;
    for fixture in all_fixtures() {
        let texts = fixture.texts.as_ref().map(|text| Text::new(text));
        let language = Language::of(&fixture.path);
        let Ok(reused) = Outliner::new(language).outline_all(&texts) else {
            continue;
        };
        let fresh = Outliner::new(language).outline(&texts.theirs, None);
        assert_eq!(
            format!("{:?}", reused.theirs),
            format!("{:?}", fresh.unwrap()),
            "{}",
            fixture.name
        );
        compared += 1;
    }
    assert!(compared > 100, "only {compared} fixtures have an outline");
}

#[test]
fn a_line_is_named_after_the_entries_around_it() {
    let place = |text: &str, path, line| enclosing(text.as_bytes(), path, &[line]).remove(0);
    let python = "import os\n\nclass Shape:\n    @cached\n    def area(self):\n        return 1\n";
    assert_eq!(place(python, "a.py", 5).as_deref(), Some("Shape > area"));
    assert_eq!(place(python, "a.py", 0), None);
    assert_eq!(
        place("{\n \"a\": {\n  \"b\": 1\n }\n}\n", "a.json", 2).as_deref(),
        Some("a > b")
    );
    assert_eq!(
        place("# Guide\n\n## Build\n\nRun make.\n", "a.md", 4).as_deref(),
        Some("Guide > Build")
    );
    assert_eq!(place("anything\n", "a.unknown", 7), None);
}
