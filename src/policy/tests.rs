//! Tests of loading a policy, and of the errors for the mistakes that people make in one.

use super::*;
use crate::path::RepoPath;

fn load(text: impl AsRef<[u8]>) -> crate::error::Result<Policy> {
    Policy::load("p.yml", text.as_ref(), &["higher-version"])
}

/// The error as the user reads it.
fn complaint(text: impl AsRef<[u8]>) -> String {
    let error = load(text).unwrap_err();
    format!("{error} | {}", error.hint().unwrap_or_default())
}

fn with_rule(lines: &str) -> String {
    format!(
        "conflict_resolution:\n  rules:\n    - {}\n",
        lines.replace('\n', "\n      ")
    )
}

#[test]
fn the_example_loads_with_every_key() {
    let policy = load(include_str!("../../ci-config.example.yml")).unwrap();
    assert_eq!(policy.warnings, [""; 0]);
    assert_eq!(policy.checks.typecheck, Some(Check::Detect));
    assert_eq!(
        policy.checks.test,
        Some(Check::Run(CommandLine::Shell(
            "cargo test --workspace".into()
        )))
    );
    assert_eq!(policy.checks.build, None);
    assert!(
        policy.auto_fix.eslint_autofix
            && policy.auto_fix.ts2540_readonly_env
            && policy.resolves_lock_files
    );
    assert_eq!(policy.deploy_targets, ["main", "preview"]);
    assert!(policy.require_manual.matches(&RepoPath::new("src/a/b.tsx")));
    let strategies: Vec<_> = policy
        .rules
        .iter()
        .map(|rule| (rule.strategy.name(), rule.scope.name()))
        .collect();
    assert_eq!(
        strategies,
        [
            ("union", "file"),
            ("branch", "hunks"),
            ("regenerate", "file"),
            ("renumber", "file"),
            ("auto", "file")
        ]
    );
    let command = policy.rules[2].command.as_ref().unwrap();
    assert!(matches!(&command.folder, Folder::Nearest(globs) if globs.patterns() == ["*.csproj"]));
    assert_eq!(command.timeout.as_secs(), 300);
    assert_eq!(policy.on_change[0].command.line.to_string(), "make parser");
    assert_eq!(policy.cite(&policy.rules[0].origin), "p.yml:29");
}

#[test]
fn an_empty_policy_is_the_default_one() {
    for text in [
        "",
        "# nothing yet\n",
        "conflict_resolution:\n",
        "conflict_resolution:\n  rules:\n",
    ] {
        let policy = load(text).unwrap();
        assert!(
            policy.rules.is_empty()
                && policy.default == Strategy::Auto
                && policy.resolves_lock_files
        );
    }
}

#[test]
fn either_switch_turns_lock_files_off() {
    assert!(
        !load("auto_fix: {lock_file_conflicts: false}")
            .unwrap()
            .resolves_lock_files
    );
    assert!(
        !load("conflict_resolution: {auto_resolve_lock_files: No}")
            .unwrap()
            .resolves_lock_files
    );
}

#[test]
fn mistakes_name_their_place_and_their_fix() {
    let cases = [
        (
            with_rule("paths: a\nstrategy: their"),
            "p.yml:4:17: unknown strategy \"their\" | did you mean \"theirs\"?",
        ),
        (
            with_rule("paths: a\nstratgy: ours"),
            "p.yml:4:7: unknown key \"stratgy\" | did you mean \"strategy\"?",
        ),
        (
            with_rule("paths: \"a[b\"\nstrategy: ours"),
            "p.yml:3:14: bad glob \"a[b\"",
        ),
        (
            with_rule("paths: *.lock\nstrategy: ours"),
            "put it in quotes: \"*.lock\"",
        ),
        (
            with_rule("paths: [a, **/b]\nstrategy: ours"),
            "put it in quotes: \"**/b\"",
        ),
        (
            with_rule("paths: docs\\*.md\nstrategy: ours"),
            "did you mean \"docs/*.md\"?",
        ),
        (
            with_rule("paths: \"docs\\*.md\"\nstrategy: ours"),
            "separate folders with /",
        ),
        (
            with_rule("paths: a"),
            "p.yml:3:7: this entry has no \"strategy\"",
        ),
        (
            with_rule("paths: a\nstrategy: regenerate"),
            "p.yml:4:17: strategy regenerate needs a command",
        ),
        (
            with_rule("paths: a\nstrategy: union\nscope: hunks"),
            "p.yml:5:14: \"scope\" does not go with strategy union",
        ),
        (
            with_rule("paths: a\nstrategy: ours\nscope: hunk"),
            "did you mean \"hunks\"?",
        ),
        (
            with_rule("paths: a\nstrategy: ours\nrun: make"),
            "\"run\" does not go with strategy ours",
        ),
        (
            with_rule("paths: a\nstrategy: regenerate\nrun: make\ncwd: ../up"),
            "p.yml:6:12: cwd \"../up\" is not a folder inside",
        ),
        (
            with_rule("paths: a\nstrategy: regenerate\nrun: make\ntimeout: soon"),
            "expected a time above zero",
        ),
        (
            with_rule("paths: \"src\\auth\"\nstrategy: ours"),
            "separate folders with /",
        ),
        (format!("a: {}", "[".repeat(200_000)), "opening brackets"),
        (
            "checks:\n\ttest: true\n".to_owned(),
            "p.yml:2:1: a tab is used for indentation",
        ),
        (
            "checks:\n  lint:\u{a0}true\n  test: true\n".to_owned(),
            "line 2 has a no-break space",
        ),
        (
            "```yaml\nchecks: {}\n```\n".to_owned(),
            "starts with a Markdown fence",
        ),
        (
            "mergefix_version: '1'\n".to_owned(),
            "expected a whole number",
        ),
        (
            "checks:\n  tests: true\n".to_owned(),
            "p.yml:2:3: unknown key \"tests\" | did you mean \"test\"?",
        ),
        (
            "auto_fix:\n  eslint_autofix: maybe\n".to_owned(),
            "p.yml:2:19: expected true or false",
        ),
        (
            "conflict_resolution:\n  rules:\n    paths: a\n".to_owned(),
            "expected a list | start each entry",
        ),
        (
            "conflict_resolution:\n  engine:\n    - disable: higher-versions\n".to_owned(),
            "p.yml:3:16: unknown rule",
        ),
        ("deploy_targets: [1.10]".to_owned(), "put it in quotes"),
        ("mergefix_version: 2".to_owned(), "upgrade mergefix"),
        ("a: 1\na: 2\n".to_owned(), "duplicate entry"),
    ];
    for (text, expected) in cases {
        let complaint = complaint(&text);
        assert!(complaint.contains(expected), "{text}\n{complaint}");
    }
}

#[test]
fn unknown_sections_only_warn() {
    let policy =
        load("deploy: !Ref x\nconflict_resolutoin:\n  default: ours\nrules: []\n").unwrap();
    assert_eq!(
        policy.warnings[1..],
        [
            "p.yml:2:1: ignoring unknown section \"conflict_resolutoin\"; did you mean \"conflict_resolution\"?",
            "p.yml:4:1: ignoring unknown section \"rules\"; did you mean to put it under \"conflict_resolution\"?"
        ]
    );
}

#[test]
fn a_policy_reads_the_same_however_it_was_saved() {
    let clean = with_rule("paths: [\"é/*\", '!é/b']\nstrategy: theirs");
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        format!("{mark}{clean}")
            .encode_utf16()
            .flat_map(order)
            .collect::<Vec<u8>>()
    };
    let forms = [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace("theirs", "Theirs").into_bytes(),
        clean.replace("'!é/b']", "!%C3%A9/b ]").into_bytes(),
        [b"# caf\xe9\n", clean.as_bytes()].concat(),
        format!(
            "shared: &side {{strategy: theirs}}\n{}",
            clean.replace("strategy: theirs", "<<: *side")
        )
        .into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ];
    for form in forms {
        let rule = &load(&form).unwrap().rules[0];
        assert_eq!(rule.strategy, Strategy::Theirs);
        assert!(
            rule.paths.matches(&RepoPath::new("é/a")) && !rule.paths.matches(&RepoPath::new("é/b"))
        );
    }
    assert!(complaint(b"deploy_targets: [caf\xe9]\n").contains("line 1 is not valid UTF-8"));
}

#[test]
fn oversized_policies_are_refused() {
    assert!(complaint("#".repeat(LARGEST_POLICY + 1)).contains("larger than 1 MB"));
    let mut laughs = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n".to_owned();
    for level in 1..12 {
        laughs += &format!(
            "a{level}: &a{level} [{}]\n",
            vec![format!("*a{}", level - 1); 9].join(", ")
        );
    }
    let wide = format!(
        "a: &a {}\nb: [{}]\n",
        "x".repeat(100_000),
        vec!["*a"; 1000].join(",")
    );
    for text in [laughs, wide, format!("a: {}", "[".repeat(500))] {
        assert!(
            complaint(text)
                .contains("too large once its aliases are expanded, or nested too deeply")
        );
    }
}

#[test]
fn keys_that_lost_their_indentation_are_read_as_meant() {
    let policy = load(
        "other: {a: 1}\nchecks:\ntest: exit 1\ntimeout: 90s\nauto_fix:\neslint_autofix: true\n\
         conflict_resolution:\nrequire_manual:\n- keep\ndefault: manual\n\
         rules:\n- paths: a\nstrategy: ours\nscope: hunks\nreason: why\n",
    )
    .unwrap();
    assert_eq!(
        policy.checks.test,
        Some(Check::Run(CommandLine::Shell("exit 1".into())))
    );
    assert_eq!(policy.checks.timeout.unwrap().as_secs(), 90);
    assert!(
        policy.auto_fix.eslint_autofix && policy.require_manual.matches(&RepoPath::new("keep"))
    );
    assert_eq!(policy.default, Strategy::Manual);
    let route = policy.route(&RepoPath::new("a"), &PathFacts::default());
    assert_eq!(
        (route.strategy, route.scope, &*route.source.to_string()),
        (Strategy::Ours, Scope::Hunks, "a at p.yml:12: why")
    );
    assert_eq!(
        policy.warnings[0],
        "p.yml:3:1: \"test\" is not indented; reading it as part of \"checks\""
    );
    assert!(load("test: make test\n").unwrap().checks.test.is_some());
}

/// Whichever line of the example loses one level of indentation or all of it, with or without the
/// lines below it, no setting that protects anything is dropped.
#[test]
fn lost_indentation_never_drops_a_setting() {
    let example = include_str!("../../ci-config.example.yml");
    let settings = |policy: &Policy| {
        let rules = policy.rules.iter().map(|rule| {
            let command = rule.command.as_ref();
            let command = command.map(|command| (&command.line, command.sources.patterns()));
            format!("{:?}", (rule.strategy, rule.scope, rule.otherwise, command))
        });
        let hooks = policy
            .on_change
            .iter()
            .map(|hook| hook.command.outputs.patterns());
        format!(
            "{:?} {:?} {:?} {:?} {:?} {:?} {:?}",
            policy.checks.enabled().collect::<Vec<_>>(),
            policy.auto_fix,
            policy.require_manual.patterns(),
            policy.accept_deletions.patterns(),
            rules.collect::<Vec<_>>(),
            hooks.collect::<Vec<_>>(),
            policy
                .engine
                .iter()
                .map(|entry| &entry.disable)
                .collect::<Vec<_>>(),
        )
    };
    let expected = settings(&load(example).unwrap());
    let length = example.lines().count();
    for first in 0..length {
        for lines in [first..first + 1, first..length, 0..first] {
            for levels in [1, 9] {
                let mut text = String::new();
                for (number, line) in example.lines().enumerate() {
                    let indent = line.len() - line.trim_start().len();
                    let lost = if lines.contains(&number) {
                        indent.min(2 * levels)
                    } else {
                        0
                    };
                    text.extend([&line[lost..], "\n"]);
                }
                if let Ok(policy) = load(&text) {
                    assert_eq!(settings(&policy), expected, "{text}");
                }
            }
        }
    }
}

#[test]
fn an_unindented_key_with_no_clear_meaning_is_an_error() {
    for (text, expected) in [
        (
            "checks:\n  lint: true\ntest: make\n",
            "p.yml:3:1: \"test\" is not indented, so it may belong to \"checks\"",
        ),
        (
            "other: 1\nrequire_manual: a\ntest: make\n",
            "p.yml:3:1: \"test\" is not indented",
        ),
        (
            "conflict_resolution:\n  require_manual: a\nrequire_manual: b\n",
            "p.yml:3:1: \"require_manual\" is given twice",
        ),
        (
            "conflict_resolution:\ndefault: their\n",
            "p.yml:2:10: unknown strategy",
        ),
        ("checks:\ntests: true\n", "p.yml:2:1: unknown key \"tests\""),
    ] {
        let complaint = complaint(text);
        assert!(complaint.contains(expected), "{text}\n{complaint}");
    }
}

#[test]
fn other_tools_may_use_the_same_words() {
    for text in [
        "checks:\ntest: {script: make}\n",
        "checks:\n  lint: true\nimage: node\nbuild: docker\n",
        "image: node\ntest: make\nchecks:\n  lint: true\n",
        "image: node\nconflict_resolution:\n  default: auto\ntest: make\ndefault: ours\n",
        "stages: [a]\ntest: make\ndefault: manual\nrules: [{if: main}]\nengine: docker\n",
    ] {
        let policy = load(text).unwrap();
        assert!(
            policy.checks.test.is_none() && policy.checks.build.is_none(),
            "{text}"
        );
        assert_eq!((policy.default, policy.rules.len()), (Strategy::Auto, 0));
        assert!(
            policy
                .warnings
                .iter()
                .all(|warning| warning.contains("ignoring"))
        );
    }
}

#[test]
fn a_legacy_code_page_is_read_wherever_it_changes_nothing() {
    let policy = load(
        b"owner: Ren\xe9e\nconflict_resolution:\t# caf\xe9 \x81\n  rules:\n  - paths: a\n    strategy: ours\n    reason: g\xe9n\xe9r\xe9\n",
    );
    assert_eq!(policy.unwrap().rules[0].reason.as_deref(), Some("généré"));
    let in_glob = b"conflict_resolution:\n  require_manual:\n  - a\n  - 'x #caf\xe9'\n";
    assert!(complaint(in_glob).contains("line 4 is not valid UTF-8"));
}

#[test]
fn a_check_at_the_top_level_counts_when_no_other_tool_uses_the_file() {
    for text in [
        "conflict_resolution:\n  default: auto\ntest: make\n",
        "test: make\nchecks:\n  lint: true\n",
    ] {
        let policy = load(text).unwrap();
        assert!(policy.checks.test.is_some(), "{text}");
        assert!(!policy.warnings.is_empty(), "{text}");
    }
}

#[test]
fn no_break_spaces_indent_too() {
    let policy = load("checks:\n\u{a0}\u{a0}test: make\n \u{a0}lint: make\n").unwrap();
    assert!(policy.checks.test.is_some() && policy.checks.lint.is_some());
}
