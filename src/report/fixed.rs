//! The files that `--fix` changed, each with the `auto_fix` switch that changed it.

use serde_json::{Value, json};

use super::Screen;
use super::style::{GOOD, paint};
use crate::path::RepoPath;

pub fn lines(files: &[(RepoPath, &str)], screen: &Screen) -> String {
    let label = paint(GOOD, "fixed");
    files
        .iter()
        .map(|(path, switch)| format!("{label} {} [{switch}]\n", screen.path(path)))
        .collect()
}

pub fn json(files: &[(RepoPath, &str)]) -> Value {
    files
        .iter()
        .map(|(path, switch)| json!({ "path": path, "fix": switch }))
        .collect()
}
