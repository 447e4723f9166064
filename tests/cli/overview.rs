//! What `plan`, `resolve` and `explain` show to a person, and in which order.

use crate::choices::three_conflicts;
use crate::support::*;

pub const IMPORTS: [&str; 3] = ["import a\n", "import a\nimport b\n", "import a\nimport c\n"];
pub const UNITED: &str = "import a\nimport b\nimport c\n";
pub const VALUE: [&str; 3] = ["value = 1\n", "value = 2\n", "value = 3\n"];

fn position(text: &str, part: &str) -> usize {
    text.find(part)
        .unwrap_or_else(|| panic!("no {part:?} in\n{text}"))
}

#[test]
fn forty_resolved_files_and_two_left_fit_a_small_terminal() {
    let names: Vec<String> = (0..40).map(|n| format!("src/shop/module_{n}.py")).collect();
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), IMPORTS)).collect();
    files.extend([("src/shop/limits.py", VALUE), ("settings.ini", VALUE)]);
    let repo = Repo::merging(&files).with_env("COLUMNS", "80");
    for command in ["plan", "resolve"] {
        let text = repo.mergefix(&[command]).stdout;
        assert!(text.lines().count() <= 24, "{text}");
        assert!(
            text.lines().all(|line| line.chars().count() <= 80),
            "{text}"
        );
        assert!(position(&text, "src/shop/limits.py:1") < position(&text, "(40)"));
        position(&text, "main set `value` to `2`, topic to `3`");
        assert_eq!(text.matches("Next:").count(), 1, "{text}");
    }
}

#[test]
fn a_reason_that_several_files_share_is_given_once() {
    let text = Repo::merging(&[("a.py", VALUE), ("b.py", VALUE)])
        .looks(&["plan"])
        .stdout;
    assert_eq!(text.matches("main set `value`").count(), 1, "{text}");
    position(&text, "b.py:1   same reason as above");
}

#[test]
fn a_removed_route_comes_before_a_change_of_styling() {
    let routes = |lines: &str| format!("const app = express();\n{lines}app.listen(80);\n");
    let style = |class: &str| format!("const a = <div\n  className=\"{class}\"\n/>;\n");
    let repo = Repo::merging(&[
        ("a.jsx", [&style("p-1"), &style("p-2"), &style("p-3")]),
        (
            "z.js",
            [
                &routes("app.get('/users', list);\n"),
                &routes(""),
                &routes("app.get('/users', auth, list);\n"),
            ],
        ),
    ]);
    repo.policy("engine: [{disable: [deletion-wins]}]");
    let text = repo.looks(&["plan"]).stdout;
    assert!(
        position(&text, "z.js:2") < position(&text, "a.jsx:2"),
        "{text}"
    );
}

#[test]
fn explain_shows_only_open_hunks_unless_all_are_asked_for() {
    let repo = Repo::merging(&[("easy.py", IMPORTS), ("hard.py", VALUE)]);
    let open = repo.looks(&["explain"]).exits(0).says("hard.py:1").stdout;
    assert!(!open.contains("easy.py:"), "{open}");
    repo.looks(&["explain", "--all"]).says("easy.py:2");

    let files = |args: &[&str]| repo.json(args, 0)["files"].as_array().unwrap().len();
    assert_eq!([files(&["explain"]), files(&["explain", "--open"])], [2, 1]);
}

#[test]
fn json_has_as_many_lines_of_context_as_are_asked_for() {
    let explained = three_conflicts().json(&["explain", "-U", "2"], 0);
    let hunk = &explained["files"][0]["hunks"][1];
    assert_eq!(
        [&hunk["context_before"], &hunk["context_after"]],
        ["3\n4\n", "5\n6\n"]
    );
}

#[test]
fn a_long_block_is_folded_unless_it_is_asked_for() {
    let long: String = (0..100).map(|n| format!("line number {n}\n")).collect();
    let repo = Repo::merging(&[("f", ["old\n", &long, "other\n"])]);
    let folded = repo.looks(&["explain"]).says("line number 0").stdout;
    assert!(!folded.contains("line number 50"), "{folded}");
    repo.looks(&["explain", "--full"]).says("line number 50");
}

#[test]
fn explain_shows_the_edit_to_a_deleted_file() {
    Repo::merging(&[("f", [VALUE[0], "", VALUE[2]])])
        .looks(&["explain"])
        .says("topic edited this file, which main deleted")
        .says("- value = 1\n")
        .says("+ value = 3\n");
}
