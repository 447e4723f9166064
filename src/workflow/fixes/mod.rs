//! `--fix` of `verify` and `sync`: applying the policy's `auto_fix` switches. All the fixes of one
//! run are one step for `undo`.

mod readonly_env;

use super::front_end::FrontEnd;
use super::resolve::Resolver;
pub use crate::apply::FixStaging;
use crate::apply::{self, FixOutcome, Fixer, Process};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::policy::{CommandLine, DEFAULT_TIMEOUT, Globs, Policy};
use crate::record::{AutoFixKind, FixedFile, Fixes};
use crate::repo::{FileState, Repo, Situation};
use crate::verify::ProjectRoot;

/// The files that eslint's usual configurations cover.
const ESLINT_FILES: &str = "*.{js,jsx,mjs,cjs,ts,tsx,mts,cts,vue,svelte}";

pub fn apply(resolver: Resolver, situation: &Situation, staging: FixStaging) -> Result<Fixes> {
    let Resolver { repo, lock, .. } = resolver;
    let FrontEnd {
        interrupt,
        renderer,
        warnings,
    } = resolver.front_end;
    let mut fixes = Fixes::default();

    // Every tool is found before the first one runs, so that a missing one changes nothing.
    let mut commands = Vec::new();
    for fix in enabled(resolver.policy) {
        commands.push((fix, command(repo, fix)?));
    }
    if commands.is_empty() {
        let note = "the policy switches on no auto_fix, so --fix has nothing to do";
        fixes.notes.push(note.to_owned());
        return Ok(fixes);
    }

    apply::fix(
        repo,
        lock,
        &situation.operation,
        staging,
        warnings,
        |fixer| {
            for (fix, line) in &commands {
                let process = Process {
                    line,
                    folder: repo.root(),
                    timeout: DEFAULT_TIMEOUT,
                    shell_arguments: Vec::new(),
                    environment: Vec::new(),
                };
                match *fix {
                    AutoFixKind::ReadonlyEnv => {
                        let output = process.run(lock.scratch(), interrupt)?.output;
                        fix_readonly_env(&output, repo, situation, fixer, &mut fixes)?;
                    }
                    fix @ AutoFixKind::Eslint => {
                        let targets = [Globs::new(vec![ESLINT_FILES.to_owned()])?];
                        match fixer.run(&process, &targets, interrupt)? {
                            FixOutcome::Fixed(paths) => {
                                let fixed = paths.into_iter().map(|path| FixedFile { path, fix });
                                fixes.files.extend(fixed);
                            }
                            FixOutcome::Failed(failure) => {
                                fixes.notes.push(renderer.fix_failure(&failure))
                            }
                        }
                    }
                }
            }
            Ok(())
        },
    )?;
    Ok(fixes)
}

/// eslint comes last, so that it also formats what the other fix wrote.
fn enabled(policy: &Policy) -> Vec<AutoFixKind> {
    let mut enabled = Vec::new();
    if policy.auto_fix.ts2540_readonly_env {
        enabled.push(AutoFixKind::ReadonlyEnv);
    }
    if policy.auto_fix.eslint_autofix {
        enabled.push(AutoFixKind::Eslint);
    }
    enabled
}

/// The command that `fix` runs. It uses the project's own copy of the tool.
fn command(repo: &Repo, fix: AutoFixKind) -> Result<CommandLine> {
    let (tool, arguments) = match fix {
        AutoFixKind::ReadonlyEnv => ("tsc", "--noEmit --pretty false"),
        AutoFixKind::Eslint => ("eslint", "--fix ."),
    };
    let Some(program) = ProjectRoot(repo.root()).node_tool(tool) else {
        let switch = fix.name();
        return Err(Error::new(format!(
            "auto_fix.{switch} needs the project's own {tool}, which is not installed"
        ))
        .with_hint("install the project's dependencies, or switch it off"));
    };
    let words = program.split(' ').chain(arguments.split(' '));
    Ok(CommandLine::Words(words.map(str::to_owned).collect()))
}

/// Rewrites the assignments to `process.env` that tsc reports, except in conflicted files.
fn fix_readonly_env(
    tsc_output: &str,
    repo: &Repo,
    situation: &Situation,
    fixer: &mut Fixer,
    fixes: &mut Fixes,
) -> Result<()> {
    for (file, positions) in readonly_env::reported_assignments(tsc_output) {
        let Some(path) = RepoPath::default().resolve(file.as_bytes()) else {
            continue;
        };
        if situation.unmerged.contains_key(&path) {
            continue;
        }
        let state = FileState::read(repo.root(), &path)?;
        let FileState::File { bytes, .. } = &state else {
            continue;
        };
        let text = str::from_utf8(bytes).map_err(|_| "it is not UTF-8");
        match text.and_then(|text| readonly_env::rewrite(text, &positions)) {
            Ok(Some(rewritten)) => {
                fixer.rewrite(&path, state, rewritten.into_bytes())?;
                let fix = AutoFixKind::ReadonlyEnv;
                fixes.files.push(FixedFile { path, fix });
            }
            Ok(None) => {}
            Err(why) => fixes.notes.push(format!("{path} is not rewritten: {why}")),
        }
    }
    Ok(())
}
