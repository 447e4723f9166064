//! Finding an installed program without running it.

use std::path::{Path, PathBuf};

/// Where the system looks when PATH is not set.
const DEFAULT_PATH: &str = "/usr/bin:/bin";

/// The file that `name` stands for in a command that starts in `folder`.
pub fn find(name: &str, folder: &Path) -> Option<PathBuf> {
    let search = std::env::var_os("PATH").unwrap_or_else(|| DEFAULT_PATH.into());
    if name.contains(std::path::is_separator) {
        return runnable(&folder.join(name));
    }
    std::env::split_paths(&search).find_map(|entry| runnable(&folder.join(entry).join(name)))
}

#[cfg(unix)]
fn runnable(file: &Path) -> Option<PathBuf> {
    use std::os::unix::fs::PermissionsExt;

    let metadata = file.metadata().ok()?;
    let is_executable = metadata.permissions().mode() & 0o111 != 0;
    (metadata.is_file() && is_executable).then(|| file.to_owned())
}

/// npm and its like are batch files, which Windows does not look for by itself.
#[cfg(windows)]
fn runnable(file: &Path) -> Option<PathBuf> {
    [".exe", ".cmd", ".bat"].into_iter().find_map(|ending| {
        let mut name = file.as_os_str().to_owned();
        name.push(ending);
        let file = PathBuf::from(name);
        file.is_file().then_some(file)
    })
}
