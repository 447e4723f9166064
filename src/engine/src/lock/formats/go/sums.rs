//! Reads the lines of go.sum.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use crate::lock::precedence;

/// Follows the version in a line that has the hash of the go.mod file alone.
pub const GO_MOD: &str = "/go.mod";

/// One line of go.sum, such as `example.com/a v1.0.0 h1:7Yx…=`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SumLine<'a> {
    pub module: &'a str,
    /// The version, which may have [`GO_MOD`] after it.
    pub version: &'a str,
    pub hash: &'a str,
}

/// The hash in the line is enough to tell lines apart, and it is only half of the line.
impl Hash for SumLine<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.hash.as_bytes());
    }
}

impl<'a> SumLine<'a> {
    pub fn read(line: &'a str) -> Option<Self> {
        let (module, rest) = split_at_space(line.trim_ascii())?;
        let (version, hash) = split_at_space(rest)?;
        let names_algorithm = hash.bytes().any(|byte| byte == b':');
        names_algorithm.then_some(Self {
            module,
            version,
            hash,
        })
    }

    /// Whether this is the hash of the go.mod file, and not of all the module's files.
    pub fn is_of_go_mod(&self) -> bool {
        self.version.ends_with(GO_MOD)
    }
}

/// Does the same as `split_once(' ')`, which is slow enough to show on a large file.
fn split_at_space(text: &str) -> Option<(&str, &str)> {
    let space = memchr::memchr(b' ', text.as_bytes())?;
    Some((&text[..space], &text[space + 1..]))
}

pub fn sum_lines(text: &str) -> impl Iterator<Item = SumLine<'_>> {
    text.lines().filter_map(SumLine::read)
}

/// The version of each module that is built, which is the highest one whose files have a hash.
pub fn built_versions(text: &str) -> HashMap<&str, &str> {
    let mut built = HashMap::new();
    for line in sum_lines(text).filter(|line| !line.is_of_go_mod()) {
        let highest = built.entry(line.module).or_insert(line.version);
        if *highest != line.version && precedence::is_below(highest, line.version) {
            *highest = line.version;
        }
    }
    built
}
