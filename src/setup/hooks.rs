//! The hooks that verify a commit, a merge and a push. A hook that is there already keeps running:
//! a shell script gains a marked block, and any other program is renamed and called from ours.

use std::fs;
use std::io::Write;
use std::path::Path;

use bstr::ByteSlice;

use super::{SetupAction, SetupChange};
use crate::error::{Context, Error, Result};
use crate::repo::Repo;

const BLOCK_BEGIN: &str = "# mergefix: begin (remove with `mergefix init --hooks --remove`)\n";
const BLOCK_END: &str = "# mergefix: end\n";
/// The start of a hook that mergefix writes from scratch.
const SCRIPT_HEADER: &str = "#!/bin/sh\n# Written by mergefix.\n";
/// The extension that a hook gets when it is renamed to make room.
const RENAMED_EXTENSION: &str = "before-mergefix";
/// Runs the program that had the hook's name.
const CALL_ORIGINAL: &str = "exec \"$0.before-mergefix\" \"$@\"\n";

const PRE_COMMIT: &str = r#"if command -v mergefix >/dev/null 2>&1; then
  mergefix verify --staged --quiet || { echo "If that is meant, commit with --no-verify." >&2; exit 1; }
else
  echo "mergefix is not on PATH, so this commit is not verified" >&2
fi
"#;

/// Git lists the refs on standard input, so that is read once and offered again to the rest of the
/// script.
const PRE_PUSH: &str = r#"mergefix_refs=$(cat)
if command -v mergefix >/dev/null 2>&1; then
  # The tip of each ref, and every merge below it that no remote is known to have.
  for mergefix_commit in $(printf '%s\n' "$mergefix_refs" | while read -r _ mergefix_new _ mergefix_old; do
    git rev-parse --quiet --verify "$mergefix_new^{commit}" 2>/dev/null || continue
    git rev-list --merges --ignore-missing "$mergefix_new" --not "$mergefix_old" --remotes --
  done | sort -u); do
    mergefix verify --commit "$mergefix_commit" --quiet || { echo "If that is meant, push with --no-verify." >&2; exit 1; }
  done
else
  echo "mergefix is not on PATH, so this push is not verified" >&2
fi
[ -z "$mergefix_refs" ] || exec <<MERGEFIX_REFS
$mergefix_refs
MERGEFIX_REFS
"#;

/// A hook of git's, and the check that goes into it.
struct GitHook {
    name: &'static str,
    script: &'static str,
    /// For someone who has to add the check by hand.
    command: &'static str,
}

const HOOKS: [GitHook; 3] = [
    GitHook {
        name: "pre-commit",
        script: PRE_COMMIT,
        command: "mergefix verify --staged",
    },
    // For a merge with no conflicts, git runs this one in place of pre-commit.
    GitHook {
        name: "pre-merge-commit",
        script: PRE_COMMIT,
        command: "mergefix verify --staged",
    },
    GitHook {
        name: "pre-push",
        script: PRE_PUSH,
        command: "mergefix verify --commit HEAD",
    },
];

pub fn set_up_hooks(repo: &Repo, action: SetupAction) -> Result<SetupChange> {
    let folder = repo.hooks_folder()?;
    if folder.exists() && !folder.is_dir() {
        return Err(Error::new(format!(
            "core.hooksPath is {}, which is not a folder",
            folder.display()
        ))
        .with_hint("hooks are switched off; unset it to use them"));
    }
    if action == SetupAction::Install {
        for hook in &HOOKS {
            require_installable(hook, &folder)?;
        }
    }
    for hook in &HOOKS {
        let file = folder.join(hook.name);
        // Removing first is what upgrades the block of an earlier version.
        remove(&file).cannot(format_args!("change {}", file.display()))?;
        if action == SetupAction::Install {
            install(&file, hook.script).cannot(format_args!("change {}", file.display()))?;
        }
    }
    let folder = folder
        .strip_prefix(repo.root())
        .unwrap_or(&folder)
        .to_owned();
    Ok(match action {
        SetupAction::Install => SetupChange::HooksInstalled { folder },
        SetupAction::Remove => SetupChange::HooksRemoved { folder },
    })
}

/// Fails if the hook that is there would have to be renamed, and would then break. Hook managers
/// use one program for all hooks, which tells them apart by the name that it is run as.
fn require_installable(hook: &GitHook, folder: &Path) -> Result<()> {
    let file = folder.join(hook.name);
    let script = fs::read(&file).unwrap_or_default();
    let must_be_renamed = !can_take_block(&file, &script);
    let renaming_breaks_it = is_executable(&file) && reads_own_name(&file, &script);
    if !(must_be_renamed && renaming_breaks_it) {
        return Ok(());
    }
    Err(Error::new(format!(
        "{} is a script that looks at its own name, so it cannot be renamed",
        file.display()
    ))
    .with_hint(format!(
        "have that script run `{}` as the {} hook",
        hook.command, hook.name
    )))
}

fn reads_own_name(file: &Path, script: &[u8]) -> bool {
    const OWN_PATH: [&str; 4] = ["$0", "${0", "argv[0]", "__file__"];
    // A linked script is most likely shared between hooks, so any use of `basename` counts there.
    let is_shared = file.is_symlink();
    script.lines().any(|line| {
        let names_own_path = OWN_PATH.iter().any(|word| line.contains_str(word));
        line.contains_str("${0##")
            || (line.contains_str("basename") && (is_shared || names_own_path))
    })
}

/// Whether a block can be added to the hook: it is a shell script, git runs it, and it is not a
/// link to a script that others may share.
fn can_take_block(file: &Path, script: &[u8]) -> bool {
    let first_line = script.lines_with_terminator().next().unwrap_or_default();
    let is_shell = |word: &[u8]| {
        matches!(
            word.rsplit_str("/").next(),
            Some(b"sh" | b"bash" | b"dash" | b"zsh")
        )
    };
    let is_shell_script = first_line.starts_with(b"#!")
        && first_line.ends_with(b"\n")
        && first_line.fields().any(is_shell);
    is_shell_script && !file.is_symlink() && is_executable(file)
}

/// Makes the hook run `body` first, and then whatever it ran before.
fn install(hook: &Path, body: &str) -> std::io::Result<()> {
    let block = format!("{BLOCK_BEGIN}{body}{BLOCK_END}");
    if hook.symlink_metadata().is_err() {
        fs::create_dir_all(hook.parent().unwrap_or(hook))?;
        return write_executable(hook, &format!("{SCRIPT_HEADER}{block}"));
    }
    let script = fs::read(hook).unwrap_or_default();
    if can_take_block(hook, &script) {
        let first_line = script.lines_with_terminator().next().unwrap_or_default();
        let rest = &script[first_line.len()..];
        return fs::write(hook, [first_line, block.as_bytes(), rest].concat());
    }
    let original = hook.with_extension(RENAMED_EXTENSION);
    if original.symlink_metadata().is_ok() {
        return Err(std::io::Error::other(format!(
            "{} is in the way",
            original.display()
        )));
    }
    // Git ignores a hook that is not executable, and so must we.
    let call = if is_executable(hook) {
        CALL_ORIGINAL
    } else {
        ""
    };
    fs::rename(hook, original)?;
    write_executable(hook, &format!("{SCRIPT_HEADER}{block}{call}"))
}

/// Takes back what [`install`] did. A hook without mergefix's block is left alone.
fn remove(hook: &Path) -> std::io::Result<()> {
    if hook.is_symlink() {
        return Ok(());
    }
    let script = fs::read(hook).unwrap_or_default();
    let Some((before, rest)) = script.split_once_str(BLOCK_BEGIN) else {
        return Ok(());
    };
    let Some((_block, after)) = rest.split_once_str(BLOCK_END) else {
        return Ok(());
    };
    let is_all_ours = before == SCRIPT_HEADER.as_bytes()
        && (after.is_empty() || after == CALL_ORIGINAL.as_bytes());
    if !is_all_ours {
        return fs::write(hook, [before, after].concat());
    }
    let original = hook.with_extension(RENAMED_EXTENSION);
    if original.symlink_metadata().is_ok() {
        fs::rename(original, hook)
    } else {
        fs::remove_file(hook)
    }
}

fn write_executable(file: &Path, text: &str) -> std::io::Result<()> {
    let mut options = fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    let mut file = options.write(true).create_new(true).open(file)?;
    file.write_all(text.as_bytes())
}

#[cfg(unix)]
fn is_executable(file: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;

    const OWNER_MAY_EXECUTE: u32 = 0o100;
    file.metadata()
        .is_ok_and(|metadata| metadata.permissions().mode() & OWNER_MAY_EXECUTE != 0)
}

#[cfg(not(unix))]
fn is_executable(file: &Path) -> bool {
    file.exists()
}
