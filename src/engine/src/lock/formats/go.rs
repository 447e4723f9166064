//! go.sum: a line for the hash of a module's files, and one for that of its go.mod alone. It only
//! authenticates; go.mod decides the versions. A line too many is harmless, one too few is not.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};

use crate::lock::precedence;
use crate::lock::{LockFormat, Manifests};
use crate::version::Version;
use crate::{Side, Sides};

const GO_MOD: &str = "/go.mod";

#[derive(Debug)]
pub struct Go;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Sum<'a> {
    module: &'a str,
    /// Ends in `/go.mod` if only that file is hashed.
    version: &'a str,
    hash: &'a str,
}

/// The hash in the line tells lines apart already, and is half as long.
impl Hash for Sum<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.hash.as_bytes());
    }
}

impl<'a> Sum<'a> {
    fn read(line: &'a str) -> Option<Self> {
        let (module, rest) = first_word(line.trim_ascii())?;
        let (version, hash) = first_word(rest)?;
        hash.bytes().any(|byte| byte == b':').then_some(Self {
            module,
            version,
            hash,
        })
    }

    fn is_of_go_mod(&self) -> bool {
        self.version.ends_with(GO_MOD)
    }
}

/// `split_once(' ')`, which is slow enough to show on a large file.
fn first_word(text: &str) -> Option<(&str, &str)> {
    let space = memchr::memchr(b' ', text.as_bytes())?;
    Some((&text[..space], &text[space + 1..]))
}

/// Whether these are the two lines of one version, in order, as for most modules.
fn is_one_release(lines: &[Sum]) -> bool {
    matches!(lines, [files, go_mod] if go_mod.version.strip_suffix(GO_MOD) == Some(files.version))
}

fn sums(text: &str) -> impl Iterator<Item = Sum<'_>> {
    text.lines().filter_map(Sum::read)
}

/// The highest version of each module whose files are hashed, which is the one that is built.
fn built(text: &str) -> HashMap<&str, &str> {
    let mut highest = HashMap::new();
    for sum in sums(text).filter(|sum| !sum.is_of_go_mod()) {
        let known = highest.entry(sum.module).or_insert(sum.version);
        if *known != sum.version && precedence::is_below(known, sum.version) {
            *known = sum.version;
        }
    }
    highest
}

impl LockFormat for Go {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        let is_sound = |line: &str| line.trim().is_empty() || Sum::read(line).is_some();
        text.lines().all(is_sound).then_some("")
    }

    /// Go drops the hash of a module that nothing needs.
    fn with_harmless_flaw(&self, text: &str) -> String {
        let hash = "A".repeat(43);
        format!("mergefix.invalid/unused v0.0.0/go.mod h1:{hash}=\n{text}")
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        built(text).into_iter().collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
        let lists = texts.map(|text| sums(text).collect::<Vec<_>>());
        let sets = lists
            .as_ref()
            .map(|sums| sums.iter().collect::<HashSet<_>>());
        let has_added = Side::BOTH.map(|side| !sets.side(side).is_subset(&sets.base));
        let mut merged = Vec::new();
        for side in Side::BOTH {
            // What this side added may need something that the other side is done with: the go.mod
            // of any version, or the files of a module that is not there in another version.
            let others = LazyCell::new(|| built(texts.side(side.other())));
            let may_be_needed = |sum: &Sum| {
                has_added[side as usize] && (sum.is_of_go_mod() || !others.contains_key(sum.module))
            };
            let stays = |sum: &&Sum| match sets.side(side.other()).contains(sum) {
                true => side == Side::Ours,
                false => !sets.base.contains(sum) || may_be_needed(sum),
            };
            merged.extend(lists.side(side).iter().filter(stays).copied());
        }
        merged.sort_by_key(|sum| sum.module);
        let modules = merged.chunk_by_mut(|one, other| one.module == other.module);
        for module in modules.filter(|lines| !is_one_release(lines)) {
            module.sort_by_cached_key(|sum| {
                (
                    Version::parse_locked(sum.version.trim_end_matches(GO_MOD)),
                    sum.version,
                )
            });
        }
        merged.dedup();
        for pair in merged.windows(2) {
            if (pair[0].module, pair[0].version) == (pair[1].module, pair[1].version) {
                doubts.push(format!(
                    "the sides have different hashes for {} {}",
                    pair[0].module, pair[0].version
                ));
            }
        }
        merged
            .iter()
            .flat_map(|sum| [sum.module, " ", sum.version, " ", sum.hash, "\n"])
            .collect()
    }

    fn check_against(&self, text: &str, manifests: &Manifests) -> Result<(), String> {
        let manifest = manifests.text_in("").ok_or("go.mod is missing")?;
        let directives = directives(manifest).ok_or("go.mod holds conflict markers")?;
        let (built, hashed) = (
            built(text),
            sums(text)
                .map(|sum| (sum.module, sum.version))
                .collect::<HashSet<_>>(),
        );
        let with_verb = |verb| {
            directives
                .iter()
                .filter(move |words| words[0] == verb)
                .map(|words| &words[1..])
        };
        let replacements: Vec<&[&str]> = with_verb("replace").collect();
        for required in with_verb("require") {
            let replaced = replacements.iter().filter_map(|words| {
                let (old, new) = words.split_at(words.iter().position(|word| *word == "=>")?);
                required.starts_with(old).then_some((old.len(), &new[1..]))
            });
            let replacement = replaced
                .max_by_key(|(exactness, _)| *exactness)
                .map(|(_, new)| new);
            // A folder that stands in for a module has no version and no hash.
            let &[module, wanted] = replacement.unwrap_or(required) else {
                continue;
            };
            let highest = built.get(module);
            if !hashed.contains(&(module, &format!("{wanted}{GO_MOD}")))
                || highest.is_some() && !hashed.contains(&(module, wanted))
            {
                return Err(format!(
                    "go.mod requires {module} {wanted}, which it has no hash for"
                ));
            }
            if let Some(higher) = highest
                .filter(|highest| replacement.is_none() && precedence::is_below(wanted, highest))
            {
                return Err(format!(
                    "go.mod requires {module} {wanted}, but a side builds with {higher}"
                ));
            }
        }
        Ok(())
    }
}

/// The lines of a go.mod as words, each beginning with its verb. `None` if it holds markers.
fn directives(manifest: &str) -> Option<Vec<Vec<&str>>> {
    let (mut directives, mut block) = (Vec::new(), None);
    for line in manifest.lines() {
        let code = line.split("//").next().unwrap_or_default();
        let words: Vec<&str> = code
            .split_whitespace()
            .map(|word| word.trim_matches('"'))
            .collect();
        match words[..] {
            [] => {}
            [first, ..] if first.starts_with("<<<<<<<") => return None,
            [verb, "("] => block = Some(verb),
            [")"] => block = None,
            _ => directives.push(block.into_iter().chain(words).collect()),
        }
    }
    Some(directives)
}
