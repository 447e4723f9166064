//! What differs between Unix and Windows in starting a command and in stopping it with all its
//! children.

#[cfg(unix)]
pub use unix::{program, shell, start_own_group, stop_all};
#[cfg(windows)]
pub use windows::{program, shell, start_own_group, stop_all};

/// How a command and its children are made to stop.
#[derive(Clone, Copy)]
pub enum StopMethod {
    /// They may clean up first.
    Ask,
    Kill,
}

#[cfg(unix)]
mod unix {
    use std::ffi::OsString;
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::{Child, Command};

    use rustix::process::{Pid, Signal, kill_process_group};

    use super::StopMethod;

    /// A shell that runs `text`, with `arguments` as its `"$@"`.
    pub fn shell(text: &str, arguments: &[OsString]) -> Command {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", text, "sh"]).args(arguments);
        command
    }

    /// A relative path starts at `folder`, and a bare name is looked up in `PATH`.
    pub fn program(name: &str, folder: &Path) -> OsString {
        if name.contains('/') {
            folder.join(name).into()
        } else {
            name.into()
        }
    }

    /// Gives the command a process group of its own, so that one signal reaches all its children.
    pub fn start_own_group(command: &mut Command) {
        command.process_group(0);
    }

    pub fn stop_all(child: &mut Child, method: StopMethod) {
        let signal = match method {
            StopMethod::Ask => Signal::TERM,
            StopMethod::Kill => Signal::KILL,
        };
        // This fails only if they have all exited already.
        let _ = kill_process_group(Pid::from_child(child), signal);
    }
}

#[cfg(windows)]
mod windows {
    use std::ffi::OsString;
    use std::os::windows::process::CommandExt;
    use std::path::Path;
    use std::process::{Child, Command};

    use super::StopMethod;

    /// `cmd` has no positional parameters, so a command finds the file names in the environment.
    pub fn shell(text: &str, _: &[OsString]) -> Command {
        let mut command = Command::new("cmd");
        command.arg("/C").raw_arg(text);
        command
    }

    pub fn program(name: &str, folder: &Path) -> OsString {
        crate::programs::find(name, folder).map_or_else(|| name.into(), Into::into)
    }

    /// `taskkill` finds the children without a group.
    pub fn start_own_group(_: &mut Command) {}

    pub fn stop_all(child: &mut Child, _: StopMethod) {
        let _ = Command::new("taskkill")
            .args(["/T", "/F", "/PID", &child.id().to_string()])
            .output();
    }
}
