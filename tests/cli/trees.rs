//! What the other files of a merge say about a conflict, and about a merge that has none.

use crate::support::*;

const NET: &str = "def net(order):\n    return order.net\n\n\n";
const RATE: &str = "def old_rate(order):\n    return lookup(order.country, default=19)\n\n\n";
const GROSS: &str = "def gross(order):\n    return order.gross\n";

/// On `main`, which deleted a function that `topic` edited.
fn deleted_and_edited(others: &[(&str, [&str; 3])]) -> Repo {
    let base = [NET, RATE, GROSS].concat();
    let (main, topic) = ([NET, GROSS].concat(), base.replace("19", "20"));
    let repo = Repo::new();
    repo.diverge_files(&[&[("tax.py", [&*base, &main, &topic])], others].concat());
    repo
}

#[test]
fn an_edit_to_code_that_is_gone_is_dropped_and_said_to_be() {
    let repo = deleted_and_edited(&[]);
    repo.looks(&["predict", "topic"]).says("nothing uses");
    repo.merge();
    repo.tries(&["resolve"], 0, |ran| {
        ran.says("drops topic's edit to lines that main deleted and nothing uses");
        assert_eq!(repo.staged("tax.py"), [NET, GROSS].concat());
    });
    repo.mergefix(&["resolve"]).exits(0);
    repo.commit("merge");
    repo.looks(&["replay"]).exits(0).says("100");
}

#[test]
fn the_driver_drops_it_too_but_three_files_alone_do_not() {
    let repo = deleted_and_edited(&[]);
    for (name, commit) in [("base", "main~"), ("ours", "main"), ("theirs", "topic")] {
        repo.write(name, repo.git(&["show", &format!("{commit}:tax.py")]));
    }
    let args = ["merge-file", "base", "ours", "theirs", "--path", "tax.py"];
    repo.mergefix(&args).exits(1);
    repo.git(&[
        "config",
        "merge.mergefix.driver",
        &format!("'{MERGEFIX}' merge-file %O %A %B --path %P -o %A"),
    ]);
    repo.write(".git/info/attributes", "* merge=mergefix\n");
    repo.git(&["merge", "--no-edit", "topic"]);
    assert_eq!(repo.read("tax.py"), [NET, GROSS].concat());
}

#[test]
fn it_stays_a_suggestion_if_the_code_moved_or_is_used() {
    let moved = deleted_and_edited(&[("rates.py", ["", RATE, ""])]);
    moved.merge();
    moved.looks(&["plan"]).says("make the edit in rates.py");
    moved.mergefix(&["resolve"]).exits(1);

    let used = deleted_and_edited(&[("cart.py", ["", "", "from tax import old_rate\n"])]);
    used.merge();
    used.mergefix(&["resolve", "--long"])
        .exits(1)
        .says("cart.py");
}

#[test]
fn a_picked_commit_keeps_its_only_change() {
    let repo = deleted_and_edited(&[]);
    repo.git_stops(&["cherry-pick", "topic"]);
    repo.mergefix(&["resolve", "--long"])
        .exits(1)
        .says("nothing would be left of topic's change to this file");
    repo.git(&["cherry-pick", "--abort"]);

    repo.switch("topic");
    repo.write(
        "tax.py",
        repo.read("tax.py").replace("order.gross", "order.total"),
    );
    repo.git(&["commit", "-qa", "--amend", "--no-edit"]);
    repo.git_stops(&["rebase", "main"]);
    repo.mergefix(&["resolve"]).exits(0).says("nothing uses");
}

#[test]
fn a_stashed_edit_is_never_dropped() {
    let repo = Repo::new();
    let base = [NET, RATE, GROSS].concat();
    repo.commit_files("base", &[("tax.py", &base)]);
    repo.write(
        "tax.py",
        base.replace("19", "20")
            .replace("order.gross", "order.total"),
    );
    repo.git(&["stash", "-q"]);
    repo.commit_files("delete", &[("tax.py", &[NET, GROSS].concat())]);
    repo.git_stops(&["stash", "pop"]);
    repo.mergefix(&["resolve"])
        .exits(1)
        .says("suggestion: drop stash@{0}'s edit");
}

#[test]
fn a_partial_clone_says_what_it_lacks_and_is_not_sure() {
    let origin = deleted_and_edited(&[("notes.txt", ["old\n", "new\n", "old\n"])]);
    origin.git(&["config", "uploadpack.allowFilter", "true"]);
    let url = format!("file://{}", origin.root.display());
    origin.git(&["clone", "-q", "--filter=blob:none", &url, "../clone"]);
    let clone = origin.at("../clone");
    clone.git_stops(&["merge", "origin/topic"]);
    clone
        .mergefix(&["resolve"])
        .exits(1)
        .says("not all searched");
}

const TAX: [&str; 3] = [
    "def total(net):\n    return net\n",
    "def total_due(net):\n    return net\n",
    "def total(net):\n    return net\n",
];
const WARNING: &str = "uses `total`, which";

#[test]
fn a_hunk_that_uses_a_renamed_function_is_not_sure() {
    let cart = |more: &str| format!("import tax\n\n\ndef size():\n    return 1\n{more}");
    let versions = [
        cart(""),
        cart("\n\ndef weight():\n    return 2\n"),
        cart("\n\ndef pay():\n    return tax.total(3)\n"),
    ];
    let cart = ("cart.py", versions.each_ref().map(String::as_str));
    Repo::merging(&[cart, ("tax.py", [TAX[0]; 3])])
        .mergefix(&["resolve"])
        .exits(0);
    Repo::merging(&[cart, ("tax.py", TAX)])
        .mergefix(&["resolve"])
        .exits(1)
        .says(WARNING)
        .says("tax.py");
}

#[test]
fn nor_is_a_conflicted_file_whose_clean_lines_use_it() {
    let file =
        |import: &str, call: &str| format!("import tax\n{import}\n\ndef size():\n    pass\n{call}");
    let versions = [
        file("", ""),
        file("import time\n", ""),
        file("import uuid\n", "    tax.total(3)\n"),
    ];
    let repo = Repo::merging(&[
        ("cart.py", versions.each_ref().map(String::as_str)),
        ("tax.py", TAX),
    ]);
    repo.mergefix(&["resolve"]).exits(1).says(WARNING);
}

/// On `main`, which renamed a function. `topic` adds a file that imports it by its old name.
fn renamed_and_imported() -> Repo {
    let repo = Repo::new();
    repo.diverge_files(&[
        ("tax.py", TAX),
        ("cart.py", ["", "", "from tax import total\n"]),
    ]);
    repo
}

#[test]
fn verify_warns_of_a_removed_name_where_nothing_conflicted() {
    let repo = renamed_and_imported();
    repo.git(&["merge", "--no-commit", "topic"]);
    let findings = &repo.json(&["verify"], 0)["findings"];
    assert_eq!(
        (&findings[0]["kind"], &findings[0]["path"]),
        (&"removed-name".into(), &"cart.py".into())
    );
    repo.commit("merge");
    repo.looks(&["verify", "--commit", "HEAD"])
        .exits(0)
        .says("cart.py:1")
        .says(WARNING);
}

#[test]
fn either_fix_ends_the_warning() {
    let both_names = [TAX[0], TAX[1]].concat();
    for (path, text) in [
        ("cart.py", "from tax import total_due\n"),
        ("tax.py", &*both_names),
    ] {
        let repo = renamed_and_imported();
        repo.git(&["merge", "--no-commit", "topic"]);
        repo.write(path, text);
        assert!(
            !repo.mergefix(&["verify"]).stdout.contains(WARNING),
            "{path}"
        );
    }
}

#[test]
fn sync_warns_in_either_direction_and_after_a_rebase() {
    for (branch, args) in [
        ("main", &["sync", "topic"][..]),
        ("topic", &["sync", "main"]),
        ("topic", &["sync", "main", "--rebase"]),
    ] {
        let repo = renamed_and_imported();
        repo.switch(branch);
        repo.mergefix(args).exits(0).says(WARNING);
    }
}
