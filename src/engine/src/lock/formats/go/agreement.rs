//! Checks that go.sum has the hashes for every module that go.mod requires.
//!
//! ```text
//! require (
//!     example.com/a v1.10.0
//!     example.com/b v0.1.0 // indirect
//! )
//! replace example.com/b => example.com/fork v0.2.0
//! ```

use std::collections::HashSet;

use super::sums::{GO_MOD, built_versions, sum_lines};
use crate::lock::precedence;
use crate::lock::problems::ManifestMismatch;

pub fn check(go_sum: &str, go_mod: &str) -> Result<(), ManifestMismatch> {
    let go_mod = GoMod::read(go_mod)?;
    let built = built_versions(go_sum);
    let hashed: HashSet<(&str, &str)> = sum_lines(go_sum)
        .map(|line| (line.module, line.version))
        .collect();

    for requirement in &go_mod.requirements {
        let replacement = go_mod.replacement_of(requirement);
        // A folder that replaces a module has no version, and needs no hash.
        let &[module, required] = replacement.unwrap_or(requirement) else {
            continue;
        };
        let built_version = built.get(module);

        let lacks_go_mod_hash = !hashed.contains(&(module, &format!("{required}{GO_MOD}")));
        let lacks_files_hash = built_version.is_some() && !hashed.contains(&(module, required));
        if lacks_go_mod_hash || lacks_files_hash {
            return Err(ManifestMismatch::MissingHash {
                module: module.to_owned(),
                required: required.to_owned(),
            });
        }
        if replacement.is_none()
            && let Some(built) = built_version
            && precedence::is_below(required, built)
        {
            return Err(ManifestMismatch::HigherVersionBuilt {
                module: module.to_owned(),
                required: required.to_owned(),
                built: built.to_string(),
            });
        }
    }
    Ok(())
}

/// The directives of a go.mod that matter to go.sum, each as the words after its verb.
#[derive(Default)]
struct GoMod<'a> {
    /// Each is a module and a version.
    requirements: Vec<Vec<&'a str>>,
    /// Each is a module, perhaps a version, `=>`, and then a folder or a module and a version.
    replacements: Vec<Vec<&'a str>>,
}

impl<'a> GoMod<'a> {
    fn read(text: &'a str) -> Result<Self, ManifestMismatch> {
        let mut go_mod = Self::default();
        let mut verb_of_block = None;
        for line in text.lines() {
            let (code, _comment) = line.split_once("//").unwrap_or((line, ""));
            let words: Vec<&str> = code
                .split_whitespace()
                .map(|word| word.trim_matches('"'))
                .collect();
            match words[..] {
                [] => {}
                [first, ..] if first.starts_with("<<<<<<<") => {
                    return Err(ManifestMismatch::ConflictedGoMod);
                }
                [verb, "("] => verb_of_block = Some(verb),
                [")"] => verb_of_block = None,
                [first, ref rest @ ..] => match verb_of_block {
                    Some(verb) => go_mod.add(verb, &words),
                    None => go_mod.add(first, rest),
                },
            }
        }
        Ok(go_mod)
    }

    fn add(&mut self, verb: &str, arguments: &[&'a str]) {
        match verb {
            "require" => self.requirements.push(arguments.to_vec()),
            "replace" => self.replacements.push(arguments.to_vec()),
            _ => {}
        }
    }

    /// What is used in place of `requirement`. A replacement of its exact version wins over one of
    /// all versions.
    fn replacement_of(&self, requirement: &[&str]) -> Option<&[&'a str]> {
        let (_, new) = self
            .replacements
            .iter()
            .filter_map(|words| {
                let arrow = words.iter().position(|word| *word == "=>")?;
                Some((&words[..arrow], &words[arrow + 1..]))
            })
            .filter(|(old, _)| requirement.starts_with(old))
            .max_by_key(|(old, _)| old.len())?;
        Some(new)
    }
}
