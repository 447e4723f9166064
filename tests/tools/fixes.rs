//! `verify --fix` with the real tsc and eslint.

use crate::support::remote::*;
use crate::support::*;

const TEST_FILE: &str =
    "import { sum } from './sum';\n\nprocess.env.NODE_ENV = 'test';\nexport const total = sum;\n";

fn node_project(switches: &str) -> Repo {
    let repo = Repo::new();
    repo.link(
        "node_modules",
        &std::env::var("MERGEFIX_TEST_NODE_MODULES").expect("run `. .ci/install` first"),
    );
    repo.write(".gitignore", "node_modules\n");
    repo.write("package.json", "{}\n");
    repo.write("tsconfig.json", r#"{"compilerOptions": {"strict": true, "skipLibCheck": true, "types": ["node"], "lib": ["es2020"]}}"#);
    repo.write(
        "env.d.ts",
        "declare namespace NodeJS { interface ProcessEnv { readonly NODE_ENV: string } }\n",
    );
    repo.write(
        "eslint.config.mjs",
        "export default [{ rules: { 'prefer-const': 'error', 'no-undef': 'error' } }];\n",
    );
    repo.write("sum.ts", "export const sum = 1;\n");
    repo.write("sum.test.ts", TEST_FILE);
    repo.write("app.mjs", "let one = 1;\nexport const two = one + one;\n");
    repo.write(
        "ci-config.yml",
        format!("checks: {{typecheck: true, lint: true}}\nauto_fix: {{{switches}}}\n"),
    );
    repo
}

#[test]
fn fixes_make_the_checks_pass_are_staged_in_a_merge_and_are_undone() {
    let repo = node_project("ts2540_readonly_env: true, eslint_autofix: true");
    repo.diverge_files(&[("f.py", IMPORTS)]);
    repo.merge();
    repo.mergefix(&["resolve"]).exits(0);
    repo.looks(&["verify", "--checks"])
        .exits(1)
        .says("sum.test.ts:3: the typecheck check")
        .says("app.mjs:1: the lint check");
    repo.tries(&["verify", "--checks", "--fix"], 0, |ran| {
        ran.says("fixed sum.test.ts [ts2540_readonly_env]").says("fixed app.mjs [eslint_autofix]");
        assert!(repo.staged("app.mjs").starts_with("const one"));
        assert_eq!(repo.staged("sum.test.ts"), TEST_FILE.replace("process.env.", "const mutableEnv = process.env as Record<string, string | undefined>;\n\nmutableEnv."));
    });
}

#[test]
fn only_the_switches_that_are_on_apply_and_what_cannot_be_fixed_remains() {
    let repo = node_project("eslint_autofix: true");
    repo.commit("start");
    repo.write("app.mjs", "let one = missing;\nexport const two = one;\n");
    repo.tries(&["verify", "--checks", "--fix"], 1, |ran| {
        ran.says("failed lint");
        assert_eq!(
            [
                repo.read("app.mjs"),
                repo.read("sum.test.ts"),
                repo.git(&["diff", "--cached"])
            ],
            [
                "const one = missing;\nexport const two = one;\n",
                TEST_FILE,
                ""
            ]
        );
    });
}

/// On `topic`, which has a remote, and conflicts with `main` in a way that mergefix resolves.
fn ready_to_push() -> Repo {
    let repo = node_project("ts2540_readonly_env: true, eslint_autofix: true");
    repo.diverge_files(&[("f.py", IMPORTS)]);
    repo.git(&["switch", "-q", "topic"]);
    repo.git(&["clone", "-q", "--bare", ".", "../origin.git"]);
    repo.git(&["remote", "add", "origin", &repo.outside("origin.git")]);
    repo.git(&["fetch", "-q", "origin"]);
    repo
}

#[test]
fn sync_fixes_before_the_checks_and_the_push() {
    for (how, subject) in [
        ("--commit", "Merge "),
        ("--rebase", "Apply automatic fixes"),
    ] {
        let repo = ready_to_push();
        repo.write("sum.ts", "export const sum = 2;\n");
        repo.mergefix(&["sync", "origin/main", "--fix", "--push", how])
            .exits(0)
            .says("fixed app.mjs [eslint_autofix]");
        let origin = repo.at("../origin.git");
        assert!(
            origin
                .git(&["show", "topic:app.mjs"])
                .starts_with("const one")
        );
        assert!(
            origin
                .git(&["show", "topic:sum.test.ts"])
                .contains("mutableEnv")
        );
        assert!(
            origin
                .git(&["log", "-1", "--format=%s", "topic"])
                .starts_with(subject)
        );
        assert_eq!(repo.git(&["status", "--porcelain"]), " M sum.ts\n");
    }
}
