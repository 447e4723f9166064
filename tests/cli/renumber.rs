//! Numbered records.

use crate::support::*;
use crate::verify::findings;

const FIRST: [&str; 3] = ["# 1. Record decisions\n"; 3];

fn two_names_with_one_number() -> Repo {
    let repo = Repo::new();
    repo.diverge_files(&[
        ("docs/adr/0001-record.md", FIRST),
        (
            "docs/adr/0002-queues.md",
            ["", "# 2. Use queues\n\nLeads to ADR-0003.\n", ""],
        ),
        (
            "docs/adr/0003-retries.md",
            [
                "",
                "# 3. Retry\n\nBuilds on [0002](0002-queues.md), with 2 workers.\n",
                "",
            ],
        ),
        ("docs/adr/0002-caches.md", ["", "", "# 2. Use caches\n"]),
        (
            "src/queue.c",
            [
                "1\n2\n3\n4\n",
                "// See ADR-0002.\n1\n2\n3\n4\n",
                "1\n2\n3\n4\n// Cached, as ADR-0002 says.\n",
            ],
        ),
    ]);
    repo
}

#[test]
fn the_branch_moves_on_in_order_and_its_references_follow() {
    let repo = two_names_with_one_number();
    repo.git(&["merge", "--no-commit", "topic"]);
    assert_eq!(
        findings(&repo, &[], 1),
        ["number-clash docs/adr/0002-queues.md:1"]
    );
    assert_eq!(
        repo.planned("docs/adr/0002-queues.md")["conflict"],
        "number"
    );
    repo.looks(&["resolve", "--dry-run"])
        .exits(0)
        .says("+++ b/docs/adr/0004-retries.md");
    repo.tries(&["resolve"], 0, |_| {
        assert_eq!(
            repo.at("docs/adr").git(&["ls-files"]),
            "0001-record.md\n0002-caches.md\n0003-queues.md\n0004-retries.md\n"
        );
        assert_eq!(
            repo.staged("docs/adr/0003-queues.md"),
            "# 3. Use queues\n\nLeads to ADR-0004.\n"
        );
        assert_eq!(
            repo.staged("docs/adr/0004-retries.md"),
            "# 4. Retry\n\nBuilds on [0003](0003-queues.md), with 2 workers.\n"
        );
        assert_eq!(
            repo.staged("src/queue.c"),
            "// See ADR-0003.\n1\n2\n3\n4\n// Cached, as ADR-0002 says.\n"
        );
        repo.looks(&["resolve"]).exits(0).says("no conflicts");
        repo.mergefix(&["verify"]).exits(0);
    });
}

#[test]
fn unstaged_work_or_another_rule_stops_it() {
    let repo = two_names_with_one_number();
    repo.git(&["merge", "--no-commit", "topic"]);
    repo.write("docs/adr/0003-retries.md", "mine\n");
    repo.looks(&["resolve"])
        .exits(1)
        .says("0003-retries.md has changes that are not staged");
    repo.rules(&["paths: docs/, strategy: manual"]);
    repo.looks(&["resolve"]).exits(0);
    repo.mergefix(&["verify"]).exits(0);
}

#[test]
fn one_path_added_twice_in_a_merge_and_in_a_rebase() {
    for (operation, upstream, branch) in [
        (&["merge", "topic"][..], "b", "a"),
        (&["rebase", "main", "topic"], "a", "b"),
    ] {
        let repo = Repo::new();
        let table = |name: &str| format!("create table {name}();\n");
        repo.diverge_files(&[
            ("log/009.sql", ["", &table("a"), &table("b")]),
            ("log/008.sql", ["old\n"; 3]),
        ]);
        repo.git_stops(operation);
        repo.rules(&["paths: log/, strategy: renumber"]);
        repo.tries(&["resolve"], 0, |_| {
            assert_eq!(
                [repo.staged("log/009.sql"), repo.staged("log/010.sql")],
                [table(upstream), table(branch)]
            )
        });
    }
}

#[test]
fn a_record_may_take_the_name_that_the_next_one_leaves() {
    let repo = Repo::merging(&[
        ("migrations/1.sql", ["", "mine one\n", "upstream\n"]),
        ("migrations/2.sql", ["", "mine two\n", ""]),
    ]);
    repo.tries(&["resolve"], 0, |_| {
        assert_eq!(
            [1, 2, 3].map(|number| repo.staged(&format!("migrations/{number}.sql"))),
            ["upstream\n", "mine one\n", "mine two\n"]
        )
    });
}

#[test]
fn the_files_of_one_migration_move_together() {
    let repo = Repo::new();
    let (mine, theirs) = (["", "mine\n", ""], ["", "", "theirs\n"]);
    repo.diverge_files(&[
        ("migrations/02_a.up.sql", mine),
        ("migrations/02_a.down.sql", mine),
        ("migrations/02_b.up.sql", theirs),
        ("migrations/02_b.down.sql", theirs),
    ]);
    repo.git(&["merge", "--no-commit", "topic"]);
    repo.mergefix(&["resolve"]).exits(0);
    assert_eq!(
        repo.at("migrations").git(&["ls-files"]),
        "02_b.down.sql\n02_b.up.sql\n03_a.down.sql\n03_a.up.sql\n"
    );
    repo.mergefix(&["verify"]).exits(0);
}

#[test]
fn two_versions_of_one_record_are_not_doubled() {
    let record = |status: &str| {
        format!(
            "# 2. Use queues\n\nStatus: {status}\n\nContext is long.\nReasons are many.\nCosts are known.\nRisks are small.\n"
        )
    };
    let repo = Repo::merging(&[(
        "adr/0002-queues.md",
        ["", &record("accepted"), &record("rejected")],
    )]);
    repo.mergefix(&["resolve"]).exits(1);
    assert!(!repo.exists("adr/0003-queues.md"));
}

#[test]
fn a_log_in_one_file() {
    let log = |entries: &[&str]| {
        entries
            .iter()
            .zip(1..)
            .map(|(title, number)| format!("## D-00{number}: {title}\nStatus: accepted\n\n"))
            .collect::<String>()
    };
    let repo = Repo::merging(&[
        (
            "DECISIONS.md",
            [
                &log(&["old"]),
                &log(&["old", "mine"]),
                &log(&["old", "upstream"]),
            ],
        ),
        ("notes", ["", "per D-002\n", ""]),
    ]);
    repo.tries(&["resolve"], 0, |_| {
        assert_eq!(
            [repo.staged("DECISIONS.md"), repo.staged("notes")],
            [log(&["old", "upstream", "mine"]), "per D-003\n".to_owned()]
        )
    });
}

#[test]
fn verify_finds_django_migrations_with_one_parent_until_they_are_joined() {
    let repo = Repo::new();
    let add = |name: &str, parents: &[&str]| {
        let parents: String = parents
            .iter()
            .map(|parent| format!("        (\"shop\", \"{parent}\"),\n"))
            .collect();
        repo.write(format!("shop/migrations/{name}.py"), format!("class Migration(migrations.Migration):\n    dependencies = [\n        ('auth', '0002_b'),\n{parents}    ]\n"));
        repo.commit(name);
    };
    add("0001_initial", &[]);
    add("0002_a", &["0001_initial"]);
    add("0002_b", &["0001_initial"]);
    assert_eq!(
        findings(&repo, &["--commit", "HEAD"], 1),
        ["migration-fork shop/migrations/0002_b.py:2"]
    );
    add("0003_merge", &["0002_a", "0002_b"]);
    repo.mergefix(&["verify"]).exits(0);
}

fn two_migrations(more: &[(&str, [&str; 3])]) -> Repo {
    let repo = Repo::new();
    let clash = [
        ("migrations/001_start.sql", ["start\n"; 3]),
        ("migrations/002_main.sql", ["", "main\n", ""]),
        ("migrations/002_topic.sql", ["", "", "topic\n"]),
    ];
    repo.diverge_files(&[&clash[..], more].concat());
    repo.git(&["merge", "-q", "--no-commit", "topic"]);
    repo
}

#[test]
fn a_published_record_keeps_its_number() {
    let repo = two_migrations(&[]);
    repo.git(&["remote", "add", "origin", "."]);
    repo.git(&["update-ref", "refs/remotes/origin/main", "main"]);
    repo.mergefix(&["resolve"]).exits(0);
    assert_eq!(
        repo.git(&["ls-files", "migrations"]),
        "migrations/001_start.sql\nmigrations/002_main.sql\nmigrations/003_topic.sql\n"
    );
}

#[test]
fn a_twin_or_a_file_that_would_stay_behind_needs_a_person() {
    for (other, why) in [
        (
            ("migrations/003_main.sql", ["", "", "main\n"]),
            "is the same record",
        ),
        (
            ("migrations/003_fill.go", ["", "fill\n", ""]),
            "has one of these numbers",
        ),
    ] {
        let repo = two_migrations(&[other]);
        assert_mentions(&repo.planned("migrations/002_main.sql")["reason"], why);
        repo.looks(&["resolve"]).exits(1);
    }
}

#[test]
fn the_links_of_an_index_follow_its_numbers() {
    let index = |line: &str| format!("- [ADR-0001](0001-start.md)\n{line}");
    let (main, topic) = (
        "- [ADR-0002](0002-main.md)\n",
        "- [ADR-0002](0002-topic.md)\n",
    );
    let repo = Repo::merging(&[
        ("adr/README.md", [&index(""), &index(main), &index(topic)]),
        ("adr/0002-main.md", ["", "# Main\n", ""]),
        ("adr/0002-topic.md", ["", "", "# Topic\n"]),
    ]);
    repo.mergefix(&["resolve"]).exits(0);
    assert_eq!(
        repo.read("adr/README.md"),
        index(topic) + "- [ADR-0003](0003-main.md)\n"
    );
}

#[test]
fn plan_predict_and_verify_agree_on_a_clash_under_an_auto_rule() {
    let repo = two_names_with_one_number();
    repo.rules(&["paths: docs/, strategy: auto"]);
    repo.mergefix(&["predict", "topic"]).says("0002-queues.md");
    repo.git(&["merge", "--no-commit", "topic"]);
    assert_eq!(
        repo.planned("docs/adr/0002-queues.md")["strategy"],
        "renumber"
    );
    let clash = ["number-clash docs/adr/0002-queues.md:1"];
    assert_eq!(findings(&repo, &[], 1), clash);
    repo.policy("require_manual: docs/");
    assert_eq!(findings(&repo, &[], 1), clash);
}

fn run_record(topic: &str) -> String {
    format!("{{\n  \"day\": \"tue\",\n  \"{topic}\": \"done\"\n}}\n")
}

#[test]
fn dated_records_count_on_across_days_or_start_again_as_upstreams_do() {
    let (old, mine, theirs) = (run_record("old"), run_record("mine"), run_record("theirs"));
    let cases: [(&[&str], &str, &str); 4] = [
        (&["04-run-02"], "04-run-02", "04-run-03"),
        (&["04-run-02", "05-run-03"], "04-run-02", "04-run-04"),
        (&["04-run-02"], "05-run-02", "05-run-03"),
        (
            &["04-run-01", "05-run-01", "05-run-02"],
            "04-run-01",
            "04-run-02",
        ),
    ];
    for (upstream, added, renumbered) in cases {
        let path = |name: &str| format!("logs/2031-03-{name}.json");
        let repo = Repo::new();
        repo.diverge(
            |repo| repo.write(path("03-run-01"), &old),
            |repo| repo.write(path(added), &mine),
            |repo| {
                upstream
                    .iter()
                    .for_each(|name| repo.write(path(name), &theirs))
            },
        );
        repo.run("git", &["merge", "--no-commit", "topic"]);
        repo.rules(&["paths: logs/, strategy: renumber"]);
        repo.mergefix(&["resolve"]).exits(0);
        assert_eq!(repo.staged(&path(renumbered)), mine);
        assert_eq!(repo.staged(&path(upstream[0])), theirs);
    }
}

#[test]
fn two_records_are_never_merged_into_one() {
    let alike = |topic: &str| {
        let shared: String = (1..9)
            .map(|key| format!("  \"setting_{key}\": \"usual\",\n"))
            .collect();
        run_record(topic).replacen('\n', &format!("\n{shared}"), 1)
    };
    let (mine, theirs) = (run_record("mine"), run_record("theirs"));
    let log = |entry: &str| format!("{{\n{entry}  \"last\": 0\n}}\n");
    let repo = Repo::merging(&[
        ("logs/2031-03-04-notes.json", ["", &mine, &theirs]),
        ("logs/7.json", ["", &alike("mine"), &alike("theirs")]),
        (
            "logs/all.json",
            [
                &log(""),
                &log("  \"7 mine\": 0,\n"),
                &log("  \"7 theirs\": 0,\n"),
            ],
        ),
        ("logs/latest.json", ["", &mine, &theirs]),
    ]);
    repo.rules(&["paths: logs/, strategy: renumber"]);
    repo.looks(&["resolve"]).exits(1).says("Needs you (4)");
}

#[test]
fn a_clash_that_a_rebase_brings_stops_sync() {
    let (clone, _) = remote::behind_remote(&[
        ("migrations/001_start.sql", ["start\n"; 3]),
        ("migrations/002_main.sql", ["", "main\n", ""]),
        ("migrations/002_topic.sql", ["", "", "topic\n"]),
    ]);
    let pushed = clone.id("origin/topic");
    clone
        .mergefix(&["sync", "origin/main", "--rebase", "--push"])
        .exits(1)
        .says("number 002 is also that of");
    assert_eq!(clone.id("origin/topic"), pushed);
}
