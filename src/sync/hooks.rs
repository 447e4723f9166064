//! The pre-commit and pre-push hooks. A hook that is there already keeps running: a shell script
//! gains a marked block, and any other program is renamed and called from ours.

use std::fs;
use std::path::Path;

use bstr::ByteSlice;

use super::setup::Direction;
use crate::error::{Context, Error, Result};
use crate::repo::Repo;

const BEGIN: &str = "# mergefix: begin (remove with `mergefix init --hooks --remove`)\n";
const END: &str = "# mergefix: end\n";
const NEW_SCRIPT: &str = "#!/bin/sh\n# Written by mergefix.\n";
/// Runs the program that had the hook's name.
const CALL_ORIGINAL: &str = "exec \"$0.before-mergefix\" \"$@\"\n";

const PRE_COMMIT: &str = r#"if command -v mergefix >/dev/null 2>&1; then
  mergefix verify --staged --quiet || { echo "If that is meant, commit with --no-verify." >&2; exit 1; }
else
  echo "mergefix is not on PATH, so this commit is not verified" >&2
fi
"#;

/// Git lists the refs on standard input, so that is read once and offered again to the rest of the script.
const PRE_PUSH: &str = r#"mergefix_refs=$(cat)
if command -v mergefix >/dev/null 2>&1; then
  for mergefix_commit in $(printf '%s\n' "$mergefix_refs" | cut -d' ' -f2 | grep -v '^0*$' | sort -u); do
    mergefix verify --commit "$mergefix_commit" --quiet || { echo "If that is meant, push with --no-verify." >&2; exit 1; }
  done
else
  echo "mergefix is not on PATH, so this push is not verified" >&2
fi
[ -z "$mergefix_refs" ] || exec <<MERGEFIX_REFS
$mergefix_refs
MERGEFIX_REFS
"#;

pub fn hooks(repo: &Repo, direction: Direction) -> Result<String> {
    let folder = repo.hooks_folder()?;
    if folder.exists() && !folder.is_dir() {
        return Err(Error::new(format!(
            "core.hooksPath is {}, which is not a folder",
            folder.display()
        ))
        .with_hint("hooks are switched off; unset it to use them"));
    }
    for (name, body) in [("pre-commit", PRE_COMMIT), ("pre-push", PRE_PUSH)] {
        let hook = folder.join(name);
        if direction == Direction::Install && goes_by_its_name(&hook) {
            return Err(Error::new(format!(
                "{} links to a script that looks at its own name, so it cannot be renamed",
                hook.display()
            ))
            .with_hint("have that script run `mergefix verify --staged` before a commit"));
        }
        let change = || {
            remove(&hook).and_then(|()| {
                if direction == Direction::Install {
                    install(&hook, body)
                } else {
                    Ok(())
                }
            })
        };
        change().cannot(format_args!("change {}", hook.display()))?;
    }
    let (verb, place) = (
        if direction == Direction::Install {
            "Installed"
        } else {
            "Removed"
        },
        folder.strip_prefix(repo.root()).unwrap_or(&folder),
    );
    Ok(format!(
        "{verb} the pre-commit and pre-push checks in {}.",
        place.display()
    ))
}

fn goes_by_its_name(hook: &Path) -> bool {
    let reads_name =
        |script: Vec<u8>| script.contains_str("basename") || script.contains_str("${0##");
    hook.is_symlink() && fs::read(hook).is_ok_and(reads_name)
}

fn install(hook: &Path, body: &str) -> std::io::Result<()> {
    let block = format!("{BEGIN}{body}{END}");
    if hook.symlink_metadata().is_err() {
        fs::create_dir_all(hook.parent().unwrap_or(hook))?;
        return write_executable(hook, &format!("{NEW_SCRIPT}{block}"));
    }
    let script = fs::read(hook).unwrap_or_default();
    let first_line = script.lines_with_terminator().next().unwrap_or_default();
    let is_shell = first_line.starts_with(b"#!")
        && first_line.ends_with(b"\n")
        && first_line.fields().any(|word| {
            matches!(
                word.rsplit_str("/").next(),
                Some(b"sh" | b"bash" | b"dash" | b"zsh")
            )
        });
    match (is_shell && !hook.is_symlink(), is_executable(hook)) {
        (true, true) => fs::write(
            hook,
            [first_line, block.as_bytes(), &script[first_line.len()..]].concat(),
        ),
        (_, runs) => {
            let original = hook.with_extension("before-mergefix");
            if original.symlink_metadata().is_ok() {
                return Err(std::io::Error::other(format!(
                    "{} is in the way",
                    original.display()
                )));
            }
            fs::rename(hook, original)?;
            // Git ignores a hook that is not executable, and so must we.
            write_executable(
                hook,
                &format!(
                    "{NEW_SCRIPT}{block}{}",
                    if runs { CALL_ORIGINAL } else { "" }
                ),
            )
        }
    }
}

fn remove(hook: &Path) -> std::io::Result<()> {
    let script = if hook.is_symlink() {
        Vec::new()
    } else {
        fs::read(hook).unwrap_or_default()
    };
    let Some((before, after)) = script
        .split_once_str(BEGIN)
        .and_then(|(before, rest)| Some((before, rest.split_once_str(END)?.1)))
    else {
        return Ok(());
    };
    let original = hook.with_extension("before-mergefix");
    match (
        before == NEW_SCRIPT.as_bytes() && (after.is_empty() || after == CALL_ORIGINAL.as_bytes()),
        original.symlink_metadata().is_ok(),
    ) {
        (true, true) => fs::rename(original, hook),
        (true, false) => fs::remove_file(hook),
        (false, _) => fs::write(hook, [before, after].concat()),
    }
}

fn write_executable(file: &Path, text: &str) -> std::io::Result<()> {
    let mut options = fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    std::io::Write::write_all(
        &mut options.write(true).create_new(true).open(file)?,
        text.as_bytes(),
    )
}

#[cfg(unix)]
fn is_executable(file: &Path) -> bool {
    file.metadata().is_ok_and(|metadata| {
        std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o100 != 0
    })
}

#[cfg(not(unix))]
fn is_executable(file: &Path) -> bool {
    file.exists()
}
