//! Running the `git` executable.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{BufReader, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Output, Stdio};

use bstr::ByteSlice;

use crate::error::{Context, Error, Result};
use crate::path::RepoPath;

/// The first release with `merge-tree --stdin`.
const OLDEST_GIT: (u32, u32) = (2, 39);

/// Where and how git is run. Each command is a [`Call`] that starts from this.
#[derive(Clone)]
pub struct Git {
    folder: PathBuf,
    environment: Vec<(&'static str, PathBuf)>,
    /// `key=value` pairs that override the configuration.
    settings: &'static [&'static str],
}

impl Git {
    pub fn new(folder: PathBuf) -> Self {
        Self {
            folder,
            environment: Vec::new(),
            settings: &[],
        }
    }

    /// Runs git in `root`. Hooks set git's variables relative to another folder, so those that are
    /// set are replaced with absolute paths.
    pub fn in_repository(root: &Path, git_dir: &Path, index_file: &Path) -> Self {
        let is_set = |name| std::env::var_os(name).is_some();
        let mut git = Self::new(root.to_owned());
        if is_set("GIT_DIR") || is_set("GIT_WORK_TREE") {
            git.environment.push(("GIT_DIR", git_dir.to_owned()));
            if root != git_dir {
                git.environment.push(("GIT_WORK_TREE", root.to_owned()));
            }
        }
        if is_set("GIT_INDEX_FILE") {
            git.environment
                .push(("GIT_INDEX_FILE", index_file.to_owned()));
        }
        git
    }

    pub fn with_env(&self, name: &'static str, value: &Path) -> Self {
        let mut git = self.clone();
        git.environment.push((name, value.to_owned()));
        git
    }

    /// Overrides configuration with `key=value` settings.
    pub fn with_config(self, settings: &'static [&'static str]) -> Self {
        Self { settings, ..self }
    }

    /// Uses a scratch index, which must stay a plain one.
    pub fn with_own_index(&self, index: &Path) -> Self {
        self.with_env("GIT_INDEX_FILE", index).with_config(&[
            "core.splitIndex=false",
            "core.sparseCheckout=false",
            "core.fsmonitor=false",
        ])
    }

    pub fn in_folder(self, folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            ..self
        }
    }

    pub fn call(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Call {
        let mut command = Command::new("git");
        // Without optional locks, a command that only looks never refreshes the index.
        command
            .current_dir(&self.folder)
            .env("GIT_OPTIONAL_LOCKS", "0")
            .envs(self.environment.iter().cloned());
        command.args(self.settings.iter().flat_map(|setting| ["-c", setting]));
        Call {
            command,
            input: Vec::new(),
            input_file: None,
        }
        .args(args)
    }

    pub fn require_supported_version(&self) -> Result<()> {
        let answer = self.call(["version"]).text()?;
        let mut numbers = answer
            .trim_start_matches("git version ")
            .split('.')
            .map_while(|number| number.parse().ok());
        if let (Some(major), Some(minor)) = (numbers.next(), numbers.next())
            && (major, minor) < OLDEST_GIT
        {
            return Err(Error::new(format!("{answer} is too old")).with_hint(install_hint()));
        }
        Ok(())
    }
}

fn install_hint() -> String {
    let (major, minor) = OLDEST_GIT;
    format!("install git {major}.{minor} or later")
}

/// One git command that is being put together. The method that ends it says what the caller wants
/// from its output.
pub struct Call {
    command: Command,
    input: Vec<u8>,
    /// Takes the place of `input`; see [`whole_input`](Self::whole_input).
    input_file: Option<File>,
}

impl Call {
    pub fn arg(mut self, arg: impl AsRef<OsStr>) -> Self {
        self.command.arg(arg);
        self
    }

    pub fn args(mut self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(args);
        self
    }

    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    /// Narrows a listing to `paths` if they are few. With many, matching them costs git more than
    /// listing everything and they may not fit a command line, so the caller must still filter.
    pub fn narrowed_to(mut self, paths: &[&RepoPath]) -> Self {
        const FEW: usize = 64;
        if paths.len() <= FEW && !paths.iter().any(|path| path.is_root()) {
            self.command
                .env("GIT_LITERAL_PATHSPECS", "1")
                .arg("--")
                .args(paths.iter().map(|path| path.to_path().into_owned()));
        }
        self
    }

    pub fn input(mut self, input: impl Into<Vec<u8>>) -> Self {
        self.input = input.into();
        self
    }

    /// Gives `input` through a file in `folder`. Should mergefix be killed, a pipe would end in the
    /// middle of a record, and git would act on the half that it got.
    pub fn whole_input(mut self, input: &[u8], folder: &Path) -> Result<Self> {
        let mut file = tempfile::tempfile_in(folder).cannot("make a scratch file")?;
        file.write_all(input)
            .and_then(|()| file.rewind())
            .cannot("write a scratch file")?;
        self.input_file = Some(file);
        Ok(self)
    }

    /// Gives `paths` on standard input, each ended by a NUL.
    pub fn input_paths<'a>(self, paths: impl IntoIterator<Item = &'a RepoPath>) -> Self {
        self.input(
            paths
                .into_iter()
                .flat_map(|path| path.as_bytes().iter().copied().chain([0]))
                .collect::<Vec<u8>>(),
        )
    }

    /// Standard output, or an error with git's complaint.
    pub fn output(self) -> Result<Vec<u8>> {
        let name = self.name();
        let output = self.finish()?;
        if output.status.success() {
            Ok(output.stdout)
        } else {
            Err(failure(&name, &output))
        }
    }

    /// [`output`](Self::output) as text, without its last line end.
    pub fn text(self) -> Result<String> {
        Ok(self.output()?.trim_end().to_str_lossy().into_owned())
    }

    /// The answer to a question that git answers with "no" by failing.
    pub fn text_if_any(self) -> Result<Option<String>> {
        let output = self.finish()?;
        let text = output.stdout.trim_end().to_str_lossy();
        Ok((output.status.success() && !text.is_empty()).then(|| text.into_owned()))
    }

    /// Keeps standard output free for mergefix's own result.
    pub fn printing_to_stderr(mut self) -> Self {
        self.command.stdout(std::io::stderr());
        self
    }

    /// Lets git talk to the user itself, and says whether it succeeded.
    pub fn attended(mut self) -> Result<bool> {
        Ok(self.command.status().cannot("start git")?.success())
    }

    /// Everything that git said, whatever its exit status.
    pub fn finish(self) -> Result<Output> {
        self.run(|child| child.wait_with_output().cannot("read from git"))
    }

    /// Hands standard output to `read` as it comes, for answers too large to hold.
    pub fn stream<T>(
        self,
        read: impl FnOnce(&mut BufReader<ChildStdout>) -> Result<T>,
    ) -> Result<T> {
        let name = self.name();
        self.run(|mut child| {
            let stdout = child
                .stdout
                .take()
                .ok_or_else(|| Error::new("git has no standard output"))?;
            std::thread::scope(|scope| {
                let ending = scope.spawn(|| child.wait_with_output());
                let value = read(&mut BufReader::with_capacity(1 << 16, stdout));
                match ending.join() {
                    Ok(Ok(output)) if !output.status.success() && !output.stderr.is_empty() => {
                        Err(failure(&name, &output))
                    }
                    _ => value,
                }
            })
        })
    }

    /// Starts git, and feeds it its input while `collect` reads from it, so that neither waits for
    /// the other.
    fn run<T>(mut self, collect: impl FnOnce(Child) -> Result<T>) -> Result<T> {
        tracing::debug!(
            "git {:?}",
            self.command.get_args().take(12).collect::<Vec<_>>()
        );
        let stdin = match self.input_file.take() {
            Some(file) => file.into(),
            None if self.input.is_empty() => Stdio::null(),
            None => Stdio::piped(),
        };
        let mut child = match self
            .command
            .stdin(stdin)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
        {
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                let hint = install_hint() + ", or add its folder to PATH";
                return Err(Error::new("git was not found on PATH").with_hint(hint));
            }
            started => started.cannot("start git")?,
        };
        std::thread::scope(|scope| {
            if let Some(mut stdin) = child.stdin.take() {
                let input = &self.input;
                // If git stops reading, its exit status tells why.
                scope.spawn(move || stdin.write_all(input));
            }
            collect(child)
        })
    }

    /// The subcommand, for an error message.
    fn name(&self) -> String {
        let mut args = self.command.get_args().map(OsStr::to_string_lossy);
        args.find(|arg| !arg.starts_with('-') && !arg.contains('='))
            .unwrap_or_default()
            .into_owned()
    }
}

fn failure(name: &str, output: &Output) -> Error {
    let complaint = output.stderr.trim().to_str_lossy();
    let cause = if complaint.is_empty() {
        output.status.to_string()
    } else {
        complaint.into_owned()
    };
    Error::new(format!("git {name} failed: {cause}"))
}

/// The fields of a `-z` answer.
pub fn fields(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output
        .strip_suffix(&[0])
        .into_iter()
        .flat_map(|all| all.split(|&byte| byte == 0))
}

/// The error for output of `git NAME` that cannot be parsed.
pub fn unexpected(name: &str, record: &[u8]) -> Error {
    Error::new(format!(
        "git {name} gave an answer that mergefix does not understand: {:?}",
        record.as_bstr()
    ))
}
