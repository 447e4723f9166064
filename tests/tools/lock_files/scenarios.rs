//! What two branches do to a lock file. Each package has a minor version of its own, so a version
//! number alone tells, in any format, whether a release is locked.

use super::ecosystems::{Clash, Dependency, Release, Tool, any, exactly, release};
use super::project::{FOLDER, Project};
use crate::support::{assert_mentions, entry};

const LEAF: Release = release("leaf", "1.10.0");
const BOTH: [Release; 3] = [
    release("both", "1.20.0"),
    release("both", "1.20.1"),
    release("both", "1.20.2"),
];
const NEW_ON_MAIN: Release = release("newa", "1.30.0");
const NEW_ON_TOPIC: Release = release("newb", "1.40.0").needing(any(&LEAF));
const OLD: Release = release("old", "1.50.0").needing(any(&LEAF));
const RAISED_ON_MAIN: [Release; 2] = [release("steady", "1.60.0"), release("steady", "1.60.1")];
const RAISED_ON_TOPIC: [Release; 2] = [release("tidy", "1.70.0"), release("tidy", "1.70.1")];

/// What one commit does: the releases that appear before it, its manifest, and what it updates.
struct Step<'a> {
    published: &'a [Release],
    dependencies: &'a [Dependency],
    raised: &'a [&'a str],
}

/// Stops in a merge of `topic` into `main`, with the manifest left to a person.
fn diverge(project: &mut Project, [base, topic, main]: [Step; 3], has_crlf: bool) {
    let repo = project.repo.clone();
    repo.policy(&format!(
        "require_manual: [{}]",
        project.tool.ecosystem.manifest()
    ));
    for (step, checkout) in [(base, "-b topic"), (topic, "main"), (main, "main")] {
        project.publish(step.published);
        project.lock(step.dependencies, step.raised);
        if has_crlf {
            let text = project
                .lock_text()
                .replace("\r\n", "\n")
                .replace('\n', "\r\n");
            project.here.write(project.tool.lock_file, text);
        }
        repo.commit("lock");
        project.shell(&format!("git checkout -q {checkout}"));
    }
    repo.merge();
    assert!(repo.unmerged().contains(&project.lock_path()));
}

fn settle_manifests(project: &Project, dependencies: &[Dependency]) {
    for name in project.write_manifests(dependencies) {
        project.here.git(&["add", &name]);
    }
}

const MERGED: [Dependency; 5] = [
    any(&BOTH[2]),
    any(&NEW_ON_MAIN),
    any(&NEW_ON_TOPIC),
    any(&RAISED_ON_MAIN[1]),
    any(&RAISED_ON_TOPIC[1]),
];

/// Each side adds a package and raises one, and both raise a third. `main` removes the only user of
/// a package that `topic` comes to need. Then newer releases of everything appear.
fn busy_merge(mut project: Project, has_crlf: bool) -> Project {
    let base = Step {
        published: &[LEAF, BOTH[0], OLD, RAISED_ON_MAIN[0], RAISED_ON_TOPIC[0]],
        dependencies: &[
            any(&BOTH[0]),
            any(&OLD),
            any(&RAISED_ON_MAIN[0]),
            any(&RAISED_ON_TOPIC[0]),
        ],
        raised: &[],
    };
    let topic = Step {
        published: &[BOTH[1], NEW_ON_TOPIC, RAISED_ON_TOPIC[1]],
        dependencies: &[
            any(&BOTH[1]),
            any(&NEW_ON_TOPIC),
            any(&OLD),
            any(&RAISED_ON_MAIN[0]),
            any(&RAISED_ON_TOPIC[1]),
        ],
        raised: &["both", "tidy"],
    };
    let main = Step {
        published: &[BOTH[2], NEW_ON_MAIN, RAISED_ON_MAIN[1]],
        dependencies: &[
            any(&BOTH[2]),
            any(&NEW_ON_MAIN),
            any(&RAISED_ON_MAIN[1]),
            any(&RAISED_ON_TOPIC[0]),
        ],
        raised: &["both", "steady"],
    };
    diverge(&mut project, [base, topic, main], has_crlf);
    project.publish(&[
        release("leaf", "1.10.9"),
        release("both", "1.20.9"),
        release("newa", "1.30.9"),
        release("newb", "1.40.9"),
        release("steady", "1.60.9"),
        release("tidy", "1.70.9"),
    ]);
    project
}

/// [`busy_merge`], with only the lock file left.
pub fn ready_merge(project: Project) -> Project {
    let project = busy_merge(project, false);
    settle_manifests(&project, &MERGED);
    project
}

#[track_caller]
pub fn assert_pins_survived(project: &Project) {
    assert_eq!(project.repo.unmerged(), [""; 0]);
    let text = project.repo.staged(&project.lock_path());
    for version in ["1.10.0", "1.20.2", "1.30.0", "1.40.0", "1.60.1", "1.70.1"] {
        assert!(text.contains(version), "no {version} in\n{text}");
    }
    for minor in [10, 20, 30, 40, 60, 70] {
        assert!(
            !text.contains(&format!("1.{minor}.9")),
            "a newer release is in\n{text}"
        );
    }
    project.assert_accepted();
}

/// Resolves with the tool at hand, and holds the result to what the tool itself would write.
pub fn assert_resolves(project: &Project) {
    let in_ci = project.repo.with_env("CI", "true");
    in_ci.tries(&["resolve"], 0, |ran| {
        ran.says("from topic: ")
            .says("1.70.0 -> ")
            .says("1.20.2; main had ");
        assert_eq!(
            project
                .shell("git diff --name-only; git ls-files --others")
                .stdout,
            ""
        );
    });
    in_ci.mergefix(&["resolve"]).exits(0);
    let text = project.lock_text();
    assert!(
        !text.contains("1.50.0") && !text.contains("1.20.1"),
        "a leftover is in\n{text}"
    );
    assert_pins_survived(project);
    project.shell(project.tool.lock);
    assert_eq!(project.lock_text(), text);
}

pub fn both_sides_pins_survive(tool: &'static Tool) {
    let project = busy_merge(Project::new(tool, false), false);
    let waiting = entry(&project.repo.json(&["resolve"], 1), &project.lock_path());
    assert_mentions(
        &waiting["reason"],
        &format!("waits for {FOLDER}/{}", tool.ecosystem.manifest()),
    );
    settle_manifests(&project, &MERGED);
    assert_resolves(&project);
}

pub fn crlf_stays(tool: &'static Tool) {
    let project = busy_merge(Project::new(tool, false), true);
    settle_manifests(&project, &MERGED);
    project.repo.mergefix(&["resolve"]).exits(0);
    let text = project.repo.staged(&project.lock_path());
    assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
    assert_pins_survived(&project);
}

pub fn installed_packages_stay(tool: &'static Tool) {
    assert_installed_packages_stay(Project::new(tool, false));
}

/// Installs what `main` had before the merge, as a developer would have, and then resolves.
pub fn assert_installed_packages_stay(project: Project) {
    let project = busy_merge(project, false);
    project.repo.git(&["merge", "--abort"]);
    let installed = "node_modules\n.pnp.*\n.yarn\n.venv\nvendor\ntarget\n";
    project.repo.write(".git/info/exclude", installed);
    project.shell(project.tool.frozen);
    project.repo.git(&["checkout", "."]);
    project.repo.merge();
    settle_manifests(&project, &MERGED);
    let before = project.other_files();
    project.repo.mergefix(&["resolve"]).exits(0);
    // A tool may add to its cache of downloads.
    let after = project.other_files();
    let is_kept = |line: &&str| !line.contains("/.yarn/cache/") || before.contains(line);
    let after: Vec<&str> = after.lines().filter(is_kept).collect();
    assert_eq!(after, before.lines().collect::<Vec<_>>());
    assert_pins_survived(&project);
}

/// Both sides raise one package, so that the merge of the entries leaves the tool nothing to do.
pub fn a_seed_that_is_in_order_is_accepted(tool: &'static Tool) {
    let mut project = Project::new(tool, false);
    let dependencies = BOTH.map(|release| [any(&release)]);
    let steps = [0, 1, 2].map(|step| Step {
        published: &BOTH[step..=step],
        dependencies: &dependencies[step],
        raised: &["both"],
    });
    diverge(&mut project, steps, false);
    settle_manifests(&project, &dependencies[2]);
    project.repo.mergefix(&["resolve"]).exits(0);
    let on_main = project
        .repo
        .git(&["show", &format!("main:{}", project.lock_path())]);
    assert_eq!(project.lock_text(), on_main);
}

/// [`ready_merge`], with each version of the lock file passed through the shell command `rewrite`.
pub fn ready_merge_rewritten(project: Project, rewrite: &str) -> Project {
    let project = busy_merge(project, false);
    let repo = &project.repo;
    repo.git(&["merge", "--abort"]);
    let mut commits: Vec<String> = Vec::new();
    for revision in ["main~", "topic", "main"] {
        repo.git(&["checkout", "-q", "--detach", revision]);
        project.shell(rewrite);
        if let Some(base) = commits.first() {
            repo.git(&["reset", "--soft", base]);
        }
        repo.commit("rewrite");
        commits.push(repo.git(&["rev-parse", "HEAD"]).trim().to_owned());
    }
    repo.git(&["branch", "-f", "topic", &commits[1]]);
    repo.git(&["checkout", "-q", "-B", "main"]);
    repo.merge();
    settle_manifests(&project, &MERGED);
    project
}

pub fn without_the_tool(tool: &'static Tool) {
    let project = ready_merge(Project::new(tool, false));
    let bare = project.without_tools();
    if tool.settles_offline {
        bare.looks(&["plan"]).exits(0).says("is not installed");
        bare.mergefix(&["resolve"])
            .exits(0)
            .says("agree with the manifests");
        return assert_pins_survived(&project);
    }
    let planned = bare.planned(&project.lock_path());
    assert_mentions(&planned["reason"], "is not installed");
    let before = project.repo.snapshot();
    let report = bare.json(&["resolve"], 1);
    assert_eq!(project.repo.snapshot(), before);
    assert_mentions(
        &entry(&report, &project.lock_path())["reason"],
        "is not installed",
    );
    project.follow_advice(&report);
    project.assert_accepted();
}

/// `main` raises a package, while `topic` adds `added` and asks for the package by `dependency`.
fn raise_against(tool: &'static Tool, added: &'static Release, dependency: Dependency) -> Project {
    let mut project = Project::new(tool, false);
    let base = Step {
        published: &[RAISED_ON_MAIN[0]],
        dependencies: &[any(&RAISED_ON_MAIN[0])],
        raised: &[],
    };
    let topic = Step {
        published: &[*added],
        dependencies: &[any(added), dependency],
        raised: &[],
    };
    let main = Step {
        published: &[NEW_ON_MAIN, RAISED_ON_MAIN[1]],
        dependencies: &[any(&NEW_ON_MAIN), any(&RAISED_ON_MAIN[1])],
        raised: &["steady"],
    };
    diverge(&mut project, [base, topic, main], false);
    project
}

/// The conflict stays as it was, the message names the package, and the advice works.
fn assert_stops(project: &Project, cause: &str) {
    let before = project.repo.snapshot();
    let report = project.repo.json(&["resolve"], 1);
    assert_eq!(project.repo.snapshot(), before);
    assert!(
        report["commands"][0].to_string().contains(cause),
        "no {cause:?} in {report:#}"
    );
    project.follow_advice(&report);
    project.assert_accepted();
}

pub fn a_downgrade_stops_the_resolution(tool: &'static Tool) {
    const ADDED: Release = release("newb", "1.40.0");
    let held_back = exactly(&RAISED_ON_MAIN[0]);
    let project = raise_against(tool, &ADDED, held_back);
    settle_manifests(&project, &[any(&NEW_ON_MAIN), any(&ADDED), held_back]);
    if tool.settles_offline {
        project.without_tools().mergefix(&["resolve"]).exits(1);
    }
    assert_stops(&project, tool.on_downgrade);
}

pub fn pins_that_exclude_each_other_are_not_passed(tool: &'static Tool) {
    const STRICT: Release = release("newb", "1.40.0").needing(exactly(&RAISED_ON_MAIN[0]));
    let project = raise_against(tool, &STRICT, any(&RAISED_ON_MAIN[0]));
    settle_manifests(
        &project,
        &[any(&NEW_ON_MAIN), any(&STRICT), any(&RAISED_ON_MAIN[1])],
    );
    if tool.ecosystem.clash() == Clash::IsFatal {
        return assert_stops(&project, "steady");
    }
    project.repo.mergefix(&["resolve"]).exits(0);
    project.assert_accepted();
    assert!(project.lock_text().contains("1.60.1"));
    if tool.ecosystem.clash() == Clash::GivesTwoCopies {
        assert!(
            project.lock_text().matches("1.60.0").count() >= 2,
            "{}",
            project.lock_text()
        );
    }
}
