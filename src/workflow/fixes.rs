//! `--fix` of `verify` and `sync`: the policy's `auto_fix` switches.

use super::readonly_env;
use crate::apply::{self, Fixer, Interrupt, Lock, Process};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::policy::{CommandLine, DEFAULT_TIMEOUT, Globs, Policy};
use crate::repo::{FileState, Repo, Situation};
use crate::report::verify::Fixes;
use crate::verify::ProjectRoot;

/// What eslint's usual configurations cover.
const SCRIPTS: &str = "*.{js,jsx,mjs,cjs,ts,tsx,mts,cts,vue,svelte}";

/// With `stages`, the fixes are staged, to be part of the next commit.
pub fn apply(
    repo: &Repo,
    lock: &Lock,
    situation: &Situation,
    policy: &Policy,
    stages: bool,
    interrupt: &Interrupt,
) -> Result<Fixes> {
    let mut fixes = Fixes::default();
    let switches = &policy.auto_fix;
    if !switches.ts2540_readonly_env && !switches.eslint_autofix {
        fixes
            .notes
            .push("the policy switches on no auto_fix, so --fix has nothing to do".to_owned());
        return Ok(fixes);
    }
    let tool = |name: &str, switch: &str, arguments: &str| {
        let program = ProjectRoot(repo.root()).node_tool(name).ok_or_else(|| {
            Error::new(format!(
                "auto_fix.{switch} needs the project's own {name}, which is not installed"
            ))
            .with_hint("install the project's dependencies, or switch it off")
        })?;
        Ok(CommandLine::Words(
            program
                .split(' ')
                .chain(arguments.split(' '))
                .map(str::to_owned)
                .collect(),
        ))
    };
    let tsc: Option<CommandLine> = switches
        .ts2540_readonly_env
        .then(|| tool("tsc", "ts2540_readonly_env", "--noEmit --pretty false"))
        .transpose()?;
    let eslint: Option<CommandLine> = switches
        .eslint_autofix
        .then(|| tool("eslint", "eslint_autofix", "--fix ."))
        .transpose()?;
    let process = |line| Process {
        line,
        folder: repo.root(),
        timeout: DEFAULT_TIMEOUT,
        shell_arguments: Vec::new(),
        environment: Vec::new(),
    };

    apply::fix(repo, lock, &situation.operation, stages, |fixer| {
        let scripts = [Globs::new(vec![SCRIPTS.to_owned()])?];
        if let Some(line) = &tsc {
            let (_, output) = process(line).run(lock.scratch(), interrupt)?;
            rewrite_reported(&output, repo, situation, fixer, &mut fixes)?;
        }
        if let Some(line) = &eslint {
            let (changed, failure) = fixer.run(&process(line), &scripts, interrupt)?;
            fixes
                .files
                .extend(changed.into_iter().map(|path| (path, "eslint_autofix")));
            fixes.notes.extend(failure);
        }
        Ok(())
    })?;
    Ok(fixes)
}

/// Mends the assignments to `process.env` that tsc's `output` reports, outside conflicted files.
fn rewrite_reported(
    output: &str,
    repo: &Repo,
    situation: &Situation,
    fixer: &mut Fixer,
    fixes: &mut Fixes,
) -> Result<()> {
    for (file, places) in readonly_env::reported(output) {
        let path = RepoPath::default().resolve(file.as_bytes());
        let Some(path) = path.filter(|path| !situation.unmerged.contains_key(path)) else {
            continue;
        };
        let state = FileState::read(repo.root(), &path)?;
        let FileState::File { bytes, .. } = &state else {
            continue;
        };
        let text = str::from_utf8(bytes).map_err(|_| "it is not UTF-8");
        match text.and_then(|text| readonly_env::rewrite(text, &places)) {
            Ok(Some(text)) => {
                fixer.rewrite(&path, state.clone(), text.into_bytes())?;
                fixes.files.push((path, "ts2540_readonly_env"));
            }
            Ok(None) => {}
            Err(why) => fixes.notes.push(format!("{path} is not rewritten: {why}")),
        }
    }
    Ok(())
}

/// For fixes that are committed by themselves.
pub fn commit_message(fixed: &[(RepoPath, &str)]) -> String {
    let lines = fixed
        .iter()
        .map(|(path, switch)| format!("- {path}: {switch}\n"));
    format!("Apply automatic fixes\n\n{}", lines.collect::<String>())
}
