//! The steps of the search for stale uses, and the limit on how much of them is parsed.

use std::collections::BTreeSet;

use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::module::module_name;
use super::removal::{self, Guess, Removal};
use super::source::{Source, ecosystem_of, lines_with};
use super::suspect::{Need, Suspect};
use super::uses::{NewUse, UserFile};
use crate::diff::changed_lines;
use crate::evidence::{BaseKind, StaleUse};
use crate::reason::StaleReference;
use crate::syntax::scope::Ecosystem;
use crate::syntax::{Language, words};
use crate::text::Text;
use crate::trees::ChangedFile;
use crate::trees::heads::is_comment;
use crate::{Side, Sides};

/// How much text is parsed for each side and ecosystem, once to find what was removed and once to
/// find what uses it. That takes a core about a second.
const MAX_PARSED_BYTES: usize = 4 << 20;

/// A name that this many of a side's files still seem to declare is not gone.
const COMMON_NAME_FILES: usize = 3;

/// A file whose new lines are checked.
pub struct CheckedFile<'a> {
    pub path: &'a str,
    /// A version that does not exist is empty.
    pub versions: Sides<&'a [u8]>,
    pub merged: &'a [u8],
}

/// A search that has looked at the changed files, and may have questions about the other files.
pub struct NameSearch {
    suspects: Vec<Suspect>,
    /// Whether the limit on parsing kept some files from being looked at.
    pub is_cut_short: bool,
}

/// Whether names are followed from and to the file at `path`.
pub fn has_known_names(path: &str) -> bool {
    ecosystem_of(path).is_some()
}

/// A test of whether a file can declare a name that one of `paths` uses.
pub fn may_share_names<P: AsRef<str>>(paths: &[P]) -> impl Fn(&str) -> bool + use<P> {
    let ecosystems: BTreeSet<Ecosystem> = paths
        .iter()
        .filter_map(|path| ecosystem_of(path.as_ref()))
        .collect();
    move |path| ecosystem_of(path).is_some_and(|own| ecosystems.contains(&own))
}

impl NameSearch {
    /// Checks the new lines of `merged` against what the other side did to the `changed` files.
    pub fn start(changed: &[ChangedFile], merged: &[CheckedFile], base: BaseKind) -> Self {
        let mut search = Self {
            suspects: Vec::new(),
            is_cut_short: false,
        };
        let changed_kinds: Vec<_> = changed
            .iter()
            .map(|file| ecosystem_of(&file.path))
            .collect();
        let merged_kinds: Vec<_> = merged.iter().map(|file| ecosystem_of(file.path)).collect();
        for ecosystem in merged_kinds
            .iter()
            .flatten()
            .copied()
            .collect::<BTreeSet<_>>()
        {
            for user in Side::BOTH {
                let mut round = Round {
                    ecosystem,
                    user,
                    base,
                    all_changed: changed,
                    changed: of_ecosystem(changed, &changed_kinds, ecosystem),
                    is_cut_short: false,
                };
                search.suspects.extend(round.suspects(of_ecosystem(
                    merged,
                    &merged_kinds,
                    ecosystem,
                )));
                search.is_cut_short |= round.is_cut_short;
            }
        }
        search
    }

    /// Whether any use is still in question.
    pub fn has_questions(&self) -> bool {
        !self.suspects.is_empty()
    }

    /// Whether the file at `path` has to be read.
    pub fn concerns(&self, path: &str) -> bool {
        self.suspects.iter().any(|suspect| suspect.concerns(path))
    }

    /// Whether a file that was read has to be passed to [`Self::finish`].
    pub fn needs(&self, path: &str, text: &[u8]) -> bool {
        let mut suspects = self.suspects.iter();
        suspects.any(|suspect| suspect.concerns(path) && suspect.may_be_cleared_by(path, text))
    }

    /// The uses that none of `files` clears either. Each of those is a path and a text.
    pub fn finish(self, files: &[(&str, &[u8])]) -> Vec<StaleUse> {
        let suspects = self.suspects.into_par_iter();
        let stale = suspects.filter(|suspect| !suspect.is_cleared_by(files));
        let mut stale: Vec<StaleUse> = stale.map(|suspect| suspect.found).collect();
        stale.sort_by(|one, other| (&one.path, one.line).cmp(&(&other.path, other.line)));
        // An import of a deleted file also imports the names that it had.
        stale.dedup_by(|one, other| (&one.path, one.line) == (&other.path, other.line));
        stale
    }
}

fn of_ecosystem<'f, T>(
    files: &'f [T],
    kinds: &[Option<Ecosystem>],
    wanted: Ecosystem,
) -> Vec<&'f T> {
    let files = files
        .iter()
        .zip(kinds)
        .filter(|(_, kind)| **kind == Some(wanted));
    files.map(|(file, _)| file).collect()
}

/// The search for one side's uses in the files of one ecosystem.
struct Round<'a> {
    ecosystem: Ecosystem,
    user: Side,
    base: BaseKind,
    all_changed: &'a [ChangedFile<'a>],
    /// Those of the ecosystem.
    changed: Vec<&'a ChangedFile<'a>>,
    is_cut_short: bool,
}

/// The lines of a merged file that only the user has, and their words.
struct NewCode<'a> {
    file: &'a CheckedFile<'a>,
    lines: HashSet<&'a [u8]>,
    words: HashSet<&'a [u8]>,
}

impl<'a> Round<'a> {
    fn suspects(&mut self, merged: Vec<&'a CheckedFile<'a>>) -> Vec<Suspect> {
        let remover = self.user.other();
        let deleted: Vec<&str> = self
            .all_changed
            .iter()
            .filter(|file| file.texts.base.is_some() && file.texts.side(remover).is_none())
            .map(|file| file.path.as_str())
            .collect();
        if deleted.is_empty() && !self.changed.iter().any(|file| file.is_changed_by(remover)) {
            return Vec::new();
        }
        let mut new_code: Vec<NewCode> = merged
            .into_par_iter()
            .map(|file| NewCode::of(file, self.user))
            .collect();
        let removals = self.removals(&new_code);

        new_code.retain(|code| {
            removals.iter().any(|removal| code.may_use(removal)) || code.may_import_one_of(&deleted)
        });
        self.keep_within_limit(&mut new_code, |code| code.file.merged.len());
        let suspects = new_code.par_iter().flat_map_iter(|code| {
            let uses = code
                .uses(&removals, &deleted)
                .unwrap_or_default()
                .into_iter();
            uses.map(|found| self.suspect(code.file, found))
        });
        suspects
            .filter(|suspect| !suspect.is_cleared_by(&self.versions_for(suspect)))
            .collect()
    }

    /// What the other side removed or changed, among the names that `new_code` has.
    fn removals(&mut self, new_code: &[NewCode<'a>]) -> Vec<Removal<'a>> {
        let remover = self.user.other();
        let mut users: HashMap<&[u8], Vec<&NewCode>> = HashMap::default();
        for code in new_code {
            for &word in &code.words {
                users.entry(word).or_default().push(code);
            }
        }
        let wanted: HashSet<&[u8]> = users.keys().copied().collect();
        if wanted.is_empty() {
            return Vec::new();
        }
        let files = self
            .changed
            .par_iter()
            .filter(|file| file.is_changed_by(remover));
        let mut guesses: Vec<(&ChangedFile, Guess)> = files
            .map(|&file| (file, removal::guess(file, remover, &wanted)))
            .collect();

        let mut declaring_files: HashMap<&[u8], usize> = HashMap::default();
        for &name in guesses.iter().flat_map(|(_, guess)| &guess.kept) {
            *declaring_files.entry(name).or_default() += 1;
        }
        for (file, guess) in &mut guesses {
            let path = file.path.as_str();
            let users_of = |name: &[u8]| -> Vec<&NewCode> {
                let all = users.get(name).into_iter().flatten().copied();
                all.filter(|code| code.file.path != path).collect()
            };
            guess.changed.retain(|name| !users_of(name).is_empty());
            guess.gone.retain(|name| {
                let is_common = declaring_files
                    .get(name)
                    .is_some_and(|&count| count >= COMMON_NAME_FILES);
                users_of(name)
                    .iter()
                    .any(|code| !is_common || code.may_import_from(path))
            });
        }
        guesses.retain(|(_, guess)| !guess.gone.is_empty() || !guess.changed.is_empty());
        self.keep_within_limit(&mut guesses, |(file, _)| file.base().len());
        let confirmed = guesses
            .par_iter()
            .filter_map(|(file, guess)| removal::confirm(file, remover, guess));
        confirmed.flatten_iter().collect()
    }

    fn keep_within_limit<T>(&mut self, files: &mut Vec<T>, size: impl Fn(&T) -> usize) {
        let mut total = 0;
        files.retain(|file| {
            total += size(file);
            total <= MAX_PARSED_BYTES
        });
        self.is_cut_short |= total > MAX_PARSED_BYTES;
    }

    fn suspect(&self, file: &CheckedFile, found: NewUse) -> Suspect {
        let NewUse {
            line,
            mut need,
            name,
        } = found;
        if let Need::Name(needed) = &mut need {
            needed.new_lines = self.new_lines_with(&needed.name, file);
        }
        let found = StaleUse {
            path: file.path.to_owned(),
            line,
            text: Text::new(file.merged).line(line).trim_ascii().to_vec(),
            reference: StaleReference {
                user: self.user,
                name,
                was_removed: self.base == BaseKind::Ancestor || self.user == Side::Ours,
            },
        };
        Suspect {
            found,
            ecosystem: self.ecosystem,
            need,
        }
    }

    /// The lines with `name` that only the user has, in `own` or in any changed file.
    fn new_lines_with(&self, name: &[u8], own: &CheckedFile) -> Vec<Vec<u8>> {
        let language = Language::of(own.path);
        let changed = self
            .changed
            .iter()
            .map(|file| file.texts.map(Option::unwrap_or_default));
        let mut found = Vec::new();
        for versions in changed.chain([own.versions]) {
            let others: Vec<&[u8]> =
                lines_with(language, versions.side(self.user.other()), name).collect();
            let lines = lines_with(language, versions.side(self.user), name);
            found.extend(
                lines
                    .filter(|line| !others.contains(line))
                    .map(<[u8]>::to_vec),
            );
        }
        found
    }

    /// The versions of the changed files that show what the merged tree has of a suspect's need: the
    /// other side's, and the user's where the user has brought it in.
    fn versions_for(&self, suspect: &Suspect) -> Vec<(&'a str, &'a [u8])> {
        let mut versions = Vec::new();
        for file in self
            .all_changed
            .iter()
            .filter(|file| suspect.concerns(&file.path))
        {
            let path = file.path.as_str();
            versions.extend(file.texts.side(self.user.other()).map(|text| (path, text)));
            let base_has_it = file
                .texts
                .base
                .is_some_and(|base| suspect.may_be_cleared_by(path, base));
            if file.is_changed_by(self.user) && !base_has_it {
                versions.extend(file.texts.side(self.user).map(|text| (path, text)));
            }
        }
        versions
    }
}

impl<'a> NewCode<'a> {
    fn of(file: &'a CheckedFile<'a>, user: Side) -> Self {
        let language = Language::of(file.path);
        let own = Text::new(file.versions.side(user));
        let changes = changed_lines(file.versions.base, own.bytes).into_iter();
        let added = changes
            .flat_map(|change| change.after)
            .map(|line| own.line(line).trim_ascii());
        let mut lines: HashSet<&[u8]> = added.filter(|line| !is_comment(language, line)).collect();
        if !lines.is_empty() {
            for line in file.versions.side(user.other()).lines() {
                lines.remove(line.trim_ascii());
            }
        }
        let words = lines.iter().flat_map(|line| words(line)).collect();
        Self { file, lines, words }
    }

    /// What one side removed from the file that the other uses it in is for the audit to find.
    fn may_use(&self, removal: &Removal) -> bool {
        removal.file.path != self.file.path && self.words.contains(removal.name)
    }

    fn may_import_from(&self, path: &str) -> bool {
        self.file.merged.contains_str(module_name(path))
    }

    fn may_import_one_of(&self, paths: &[&str]) -> bool {
        /// Every import has one of these, apart from an item of a list of Go imports.
        const IMPORT_MARKS: [&str; 5] = ["import", "from ", "require", "include", "use "];
        let imports = self.lines.iter().filter(|line| {
            line.ends_with(b"\"") || IMPORT_MARKS.iter().any(|mark| line.contains_str(mark))
        });
        let import_words: HashSet<&[u8]> = imports.flat_map(|line| words(line)).collect();
        !import_words.is_empty()
            && paths.iter().any(|path| {
                words(module_name(path).as_bytes()).all(|word| import_words.contains(word))
            })
    }

    /// `None` if the file cannot be parsed.
    fn uses(&self, removals: &[Removal], deleted: &[&str]) -> Option<Vec<NewUse>> {
        let source = Source::parse(self.file.path, self.file.merged)?;
        let file = UserFile {
            path: self.file.path,
            source: &source,
            scopes: source.scopes()?,
            new_lines: &self.lines,
        };
        let mut uses = file.imports_of(deleted);
        let removals = removals.iter().filter(|removal| self.may_use(removal));
        uses.extend(removals.filter_map(|removal| file.use_of(removal)));
        Some(uses)
    }
}
