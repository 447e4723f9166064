//! Measures `plan` and `resolve` on a conflicted lock file of 5 MB, in each of the formats that
//! mergefix can resolve without the package manager.
//!
//! The package manager is kept off PATH, so all of the time is mergefix's own. That includes checking
//! the result against the manifests and against both sides.

use crate::history::{GeneratedFile, GeneratedHistory};
use crate::lock_formats::{self, GeneratedPackage, GraphVersion, LockedProject, packages};
use crate::timing::{Benchmark, Round};
use crate::workbench::{MERGEFIX, Workbench};

const LOCK_FILE_BYTES: usize = 5_000_000;

/// `git merge-file` exits with the number of conflicts, or with this if there are more.
const TOO_MANY_CONFLICTS: i32 = 127;

/// Writes a graph of packages in the format of one package manager.
type WriteProject = fn(&[GeneratedPackage]) -> LockedProject;

pub fn run() {
    for write_project in [lock_formats::npm, lock_formats::cargo, lock_formats::go] {
        run_format(write_project);
    }
}

fn run_format(write_project: WriteProject) {
    let count = packages_needed(write_project);
    let [base, main, topic] = [GraphVersion::Base, GraphVersion::Main, GraphVersion::Topic]
        .map(|graph| write_project(&packages(count, graph)));
    let history = GeneratedHistory::diverged(files_of(&base), files_of(&main), files_of(&topic));
    let bench = Workbench::new(&history);
    // These copies are for `git merge-file`. In `.git`, they are out of the way of the merge.
    for (name, project) in [("base", &base), ("main", &main), ("topic", &topic)] {
        bench.write(&format!(".git/{name}.txt"), &project.lock_file.text);
    }
    for arguments in ["plan", "resolve"] {
        let benchmark = Benchmark {
            name: &format!("{arguments}, 5 MB {}", base.lock_file.path),
            reference: "git merge-file",
            target: 10.0,
        };
        benchmark.run(|| time_round(&bench, arguments));
    }
}

/// How many packages make a lock file of [`LOCK_FILE_BYTES`], judging by a smaller one.
fn packages_needed(write_project: WriteProject) -> usize {
    const SAMPLE_SIZE: usize = 1000;
    let sample = write_project(&packages(SAMPLE_SIZE, GraphVersion::Base));
    LOCK_FILE_BYTES * SAMPLE_SIZE / sample.lock_file.text.len() + 1
}

fn files_of(project: &LockedProject) -> [GeneratedFile; 2] {
    [project.manifest.clone(), project.lock_file.clone()]
}

fn time_round(bench: &Workbench, arguments: &str) -> Round {
    bench.run("git", "reset -q --hard", 0);
    // This removes the blob that the last round stored, which this round could otherwise reuse.
    bench.run("git", "prune", 0);
    bench.run("git", "merge -q topic", 1);
    bench.refresh_index();
    let merge_file = "merge-file -p -q .git/main.txt .git/base.txt .git/topic.txt";
    let reference = bench.run("git", merge_file, TOO_MANY_CONFLICTS);
    let measured = bench.run_with_only_git(MERGEFIX, arguments, 0);
    Round {
        measured,
        reference,
    }
}
