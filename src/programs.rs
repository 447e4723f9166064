//! Finds an installed program as a shell would, but without running it. `plan` uses this to say
//! that a package manager is missing, and `plan` must not run commands.

use std::path::{Path, PathBuf};

/// Where the system looks when PATH is not set.
const DEFAULT_PATH: &str = "/usr/bin:/bin";

/// The file that would run if the command `name` were started in `folder`.
pub fn find(name: &str, folder: &Path) -> Option<PathBuf> {
    if name.contains(std::path::is_separator) {
        return executable_at(&folder.join(name));
    }
    let search_path = std::env::var_os("PATH").unwrap_or_else(|| DEFAULT_PATH.into());
    // An entry of PATH may be relative, so each is joined to `folder`.
    std::env::split_paths(&search_path)
        .find_map(|entry| executable_at(&folder.join(entry).join(name)))
}

/// `file`, if it is a file that can be executed.
#[cfg(unix)]
fn executable_at(file: &Path) -> Option<PathBuf> {
    use std::os::unix::fs::PermissionsExt;

    let metadata = file.metadata().ok()?;
    let is_executable = metadata.permissions().mode() & 0o111 != 0;
    (metadata.is_file() && is_executable).then(|| file.to_owned())
}

/// `file` with the ending of a program, if that exists. npm and similar tools are batch files, which
/// Windows does not look for by itself.
#[cfg(windows)]
fn executable_at(file: &Path) -> Option<PathBuf> {
    [".exe", ".cmd", ".bat"].into_iter().find_map(|ending| {
        let mut name = file.as_os_str().to_owned();
        name.push(ending);
        let file = PathBuf::from(name);
        file.is_file().then_some(file)
    })
}
