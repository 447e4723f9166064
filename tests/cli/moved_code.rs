//! Deleted on one side, changed on the other.

use serde_json::json;

use crate::support::*;

fn function(name: &str) -> String {
    format!(
        "def {name}(order):\n    total = start_{name}(order)\n    total += adjust_{name}(order)\n    return round_{name}(total)\n"
    )
}

fn fixed(text: &str) -> String {
    text.replace("total += adjust_tax", "total -= adjust_tax")
}

/// `topic` splits billing.py up, and `main` changes one of its functions.
fn split(extra: &[(&str, [&str; 3])]) -> Repo {
    let names = ["price", "tax", "shipping", "discount"];
    let whole = names.map(function).join("\n\n");
    let pieces = names.map(|name| {
        (
            format!("{name}.py"),
            format!("import {name}_tables\n\n\n{}", function(name)),
        )
    });
    let changed = fixed(&whole);
    let mut files = vec![("billing.py", [&*whole, &changed, ""])];
    files.extend(
        pieces
            .iter()
            .map(|(path, text)| (&**path, ["", "", &**text])),
    );
    Repo::merging(&[&files, extra].concat())
}

#[test]
fn the_plan_names_the_commit_and_the_candidates_and_only_suggests() {
    let repo = split(&[]);
    let file = repo.planned("billing.py");
    assert_eq!(
        (
            &file["resolves"],
            &file["has_suggestion"],
            &file["deleted_by"]
        ),
        (
            &json!(false),
            &json!(true),
            &json!(repo.git(&["rev-parse", "topic"]).trim())
        )
    );
    assert_eq!(
        file["candidates"],
        json!(["discount.py", "price.py", "shipping.py", "tax.py"])
    );
    repo.looks(&["plan", "--long"])
        .says("\"on topic\"")
        .says("make the edit in tax.py");
}

#[test]
fn resolve_keeps_one_dated_copy_of_the_changed_version() {
    let repo = split(&[]);
    let backup = || {
        entry(&repo.json(&["resolve"], 1), "billing.py")["backup"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let first = backup();
    assert!(first.starts_with(".git/mergefix/backups/2"), "{first}");
    assert_eq!(
        (repo.read(&first), backup()),
        (repo.read("billing.py"), first)
    );
}

#[test]
fn an_accepted_suggestion_carries_the_edit_and_is_undone_whole() {
    let repo = split(&[]);
    let expected = fixed(&repo.read("tax.py"));
    repo.looks(&["resolve", "--dry-run", "--accept-suggestions"])
        .exits(0)
        .says("+++ b/tax.py")
        .says("+    total -= adjust_tax");
    repo.tries(&["resolve", "--accept-suggestions"], 0, |_| {
        assert_eq!(
            (repo.staged("tax.py"), repo.exists("billing.py")),
            (expected, false)
        )
    });
    repo.policy("engine: [{promote: carried-edit}]");
    assert_eq!(repo.planned("billing.py")["resolves"], true);
    repo.policy("engine: [{paths: billing.py, disable: carried-edit}]");
    assert_eq!(repo.planned("billing.py")["has_suggestion"], false);
}

#[test]
fn it_holds_back_when_the_place_is_not_unique_or_holds_unstaged_work() {
    split(&[("copy.py", ["", "", &function("tax")])])
        .looks(&["resolve", "--accept-suggestions", "--long"])
        .exits(1)
        .says("appears more than once");
    let repo = split(&[]);
    repo.write("tax.py", repo.read("tax.py") + "# mine\n");
    repo.looks(&["resolve", "--accept-suggestions"])
        .exits(1)
        .says("tax.py has changes that are not staged");
}

#[test]
fn a_policy_can_let_deletions_win_whichever_side_made_them() {
    let repo = Repo::merging(&[
        ("old/a", [BASE, MAIN, ""]),
        ("old/b", [BASE, "", TOPIC]),
        ("kept", [BASE, MAIN, ""]),
    ]);
    repo.policy("accept_deletions: old/");
    repo.tries(&["resolve"], 1, |ran| {
        ran.says("the changed version of old/a is kept in");
        assert_eq!(
            (repo.exists("old"), repo.unmerged()),
            (false, vec!["kept".to_owned()])
        );
    });
}

#[test]
fn an_edit_follows_a_function_out_of_a_file_that_stays() {
    let whole = ["price", "tax", "shipping"].map(function).join("\n\n");
    let rest = ["price", "shipping"].map(function).join("\n\n");
    let rates = |more: &str| format!("RATE = 20\n{more}");
    let moved = rates(&format!("\n\n{}", function("tax")));
    let repo = Repo::merging(&[
        ("billing.py", [&whole, &fixed(&whole), &rest]),
        ("rates.py", [&rates(""), &rates(""), &moved]),
    ]);
    repo.looks(&["resolve"])
        .exits(1)
        .says("make the edit in rates.py");
    let id = repo.planned("billing.py")["hunks"][0]["id"].clone();
    let choice = format!("--choose={}=suggestion", id.as_str().unwrap());
    for how in ["--accept-suggestions", &choice] {
        repo.tries(&["resolve", how], 0, |_| {
            assert_eq!(
                [repo.staged("billing.py"), repo.staged("rates.py")],
                [rest.clone(), fixed(&moved)]
            );
            repo.mergefix(&["verify"]).exits(0);
        });
    }
}
