//! Which file an import refers to, as far as its text tells without the project's build settings.

use bstr::ByteSlice;

use crate::syntax::scope::Ecosystem;
use crate::syntax::words;

/// A file with one of these names stands for its folder.
const FOLDER_FILES: [&str; 4] = ["index", "__init__", "mod", "lib"];

/// An import may leave these off, or name another of them, as TypeScript's `./a.js` names `a.ts`.
const IMPLIED_EXTENSIONS: [&str; 13] = [
    "cjs", "cts", "d", "js", "json", "jsx", "mjs", "mts", "py", "rb", "rs", "ts", "tsx",
];

/// The module that an import names, as the parts of a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    parts: Vec<String>,
    start: Start,
}

/// Where the parts of a [`Module`] begin.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Start {
    /// At the root of the repository.
    Root,
    /// At a folder that the build settings name, so they are the end of a file's path.
    SearchPath,
    /// Outside the repository, so their own end is the path of a folder. Go imports are like that.
    Host,
}

impl Module {
    /// The module of the import `statement` in the file `importer`. `None` if it cannot be told from
    /// a library's, or if the ecosystem imports packages that are not tied to a path.
    pub fn of(ecosystem: Ecosystem, statement: &[u8], importer: &str) -> Option<Self> {
        let statement = statement.trim_ascii().to_str().ok()?;
        let folder = folder_of(importer);
        match ecosystem {
            Ecosystem::JavaScript => Self::of_script(quoted_path(statement)?, &folder),
            Ecosystem::Ruby if statement.starts_with("require_relative") => Some(Self::relative(
                &folder,
                without_extension(quoted_path(statement)?).split('/'),
            )),
            Ecosystem::Ruby => Some(Self::searched(
                ["lib"]
                    .into_iter()
                    .chain(quoted_path(statement)?.split('/')),
            )),
            Ecosystem::C => Some(Self::searched(quoted_path(statement)?.split('/'))),
            Ecosystem::Go => Some(Self {
                start: Start::Host,
                ..Self::searched(quoted_path(statement)?.split('/'))
            }),
            Ecosystem::Python => Self::of_python(statement, &folder),
            Ecosystem::Rust => Self::of_rust(statement, importer),
            Ecosystem::DotNet | Ecosystem::Jvm | Ecosystem::Php => None,
        }
    }

    /// Whether the file at `path` is this module, or for Go, a part of it.
    pub fn is(&self, path: &str) -> bool {
        let mut parts: Vec<&str> = without_extension(path).split('/').collect();
        if self.start == Start::Host {
            parts.pop();
            return !parts.is_empty() && path.ends_with(".go") && self.parts().ends_with(&parts);
        }
        self.matches(&parts)
            || parts
                .split_last()
                .is_some_and(|(name, folder)| FOLDER_FILES.contains(name) && self.matches(folder))
    }

    /// Whether the file at `path` is in a folder that is this module.
    pub fn contains(&self, path: &str) -> bool {
        let parts: Vec<&str> = path.split('/').collect();
        self.start != Start::Host && (1..parts.len()).any(|end| self.matches(&parts[..end]))
    }

    /// The module `name` inside this one.
    pub fn child(&self, name: &[u8]) -> Self {
        let mut child = self.clone();
        child.parts.push(name.to_str_lossy().into_owned());
        child
    }

    /// The module that this one is in, and this one's name there.
    pub fn split_last(&self) -> Option<(Self, &str)> {
        let (name, parts) = self.parts.split_last()?;
        Some((
            Self {
                parts: parts.to_vec(),
                start: self.start.clone(),
            },
            name,
        ))
    }

    fn parts(&self) -> Vec<&str> {
        self.parts.iter().map(String::as_str).collect()
    }

    fn matches(&self, path: &[&str]) -> bool {
        let own = self.parts();
        match (&self.start, &own[..]) {
            (Start::Root, _) => path == own,
            (_, []) => false,
            // One word, such as `json`, names a library unless the file is where projects keep theirs.
            (_, [only]) if !only.contains('.') => {
                matches!(path, [name] | [.., "src", name] if name == only)
            }
            _ => path.ends_with(&own),
        }
    }

    fn relative<'p>(folder: &[&'p str], parts: impl Iterator<Item = &'p str>) -> Self {
        let mut path = folder.to_vec();
        for part in parts {
            match part {
                "" | "." => {}
                ".." => path.truncate(path.len().saturating_sub(1)),
                _ => path.push(part),
            }
        }
        Self {
            start: Start::Root,
            ..Self::searched(path)
        }
    }

    fn searched<'p>(parts: impl IntoIterator<Item = &'p str>) -> Self {
        let parts = parts
            .into_iter()
            .filter(|part| !matches!(*part, "" | "." | ".."));
        Self {
            parts: parts.map(str::to_owned).collect(),
            start: Start::SearchPath,
        }
    }

    fn of_script(path: &str, folder: &[&str]) -> Option<Self> {
        let path = without_extension(path);
        match path.split_once('/') {
            _ if path.starts_with('.') => Some(Self::relative(folder, path.split('/'))),
            Some(("@" | "~", rest)) => Some(Self::searched(rest.split('/'))),
            Some(_) => Some(Self::searched(path.split('/'))),
            None => None,
        }
    }

    fn of_python(statement: &str, folder: &[&str]) -> Option<Self> {
        let path = statement.split([' ', ',']).nth(1)?;
        let names = path.trim_start_matches('.');
        Some(match path.len() - names.len() {
            0 => Self::searched(names.split('.')),
            dots => Self::relative(
                folder,
                std::iter::repeat_n("..", dots - 1).chain(names.split('.')),
            ),
        })
    }

    /// The path up to its last `::`, or up to its first list.
    fn of_rust(statement: &str, importer: &str) -> Option<Self> {
        let (_, path) = statement.split_once("use ")?;
        let (path, _) = path.split('{').next()?.rsplit_once("::")?;
        let mut own: Vec<&str> = without_extension(importer).split('/').collect();
        own.pop_if(|name| FOLDER_FILES.contains(name) || *name == "main");
        let (first, rest) = path.split_once("::").unwrap_or((path, ""));
        let rest = rest
            .split("::")
            .map(|part| if part == "super" { ".." } else { part });
        match first {
            "crate" => Some(Self::relative(
                &own[..=own.iter().rposition(|part| *part == "src")?],
                rest,
            )),
            "self" => Some(Self::relative(&own, rest)),
            "super" => Some(Self::relative(&own, [".."].into_iter().chain(rest))),
            _ => None,
        }
    }
}

/// The word by which other files are likely to name the file at `path`.
pub fn module_name(path: &str) -> &str {
    let mut parts = without_extension(path).rsplit('/');
    match parts.next().unwrap_or_default() {
        name if FOLDER_FILES.contains(&name) || path.ends_with(".go") => {
            parts.next().unwrap_or(name)
        }
        name => name,
    }
}

/// Whether an import may reach the file at `path`, perhaps through a file that passes names on.
pub fn may_lead_to(statement: &[u8], path: &str) -> bool {
    let is_relative = [
        "from .", "'.", "\".", "@/", "~/", "crate::", "super::", "self::",
    ]
    .iter()
    .any(|mark| statement.contains_str(mark));
    // The folder `my-app` holds the package `my_app`.
    let folders = folder_of(path).join("/");
    let mut folder_words = folders
        .split(['/', '-', '_'])
        .filter(|word| !word.is_empty());
    let statement_words: Vec<&[u8]> = words(statement)
        .flat_map(|word| word.split_str("_"))
        .collect();
    is_relative
        || folder_words.any(|folder| {
            statement_words
                .iter()
                .any(|word| word.eq_ignore_ascii_case(folder.as_bytes()))
        })
}

pub fn folder_of(path: &str) -> Vec<&str> {
    let mut parts: Vec<&str> = path.split('/').collect();
    parts.pop();
    parts
}

/// The last text in quotes.
fn quoted_path(statement: &str) -> Option<&str> {
    let (before, _) = statement.rsplit_once(['"', '\''])?;
    Some(before.rsplit_once(['"', '\''])?.1)
}

fn without_extension(mut path: &str) -> &str {
    while let Some((rest, extension)) = path.rsplit_once('.')
        && IMPLIED_EXTENSIONS.contains(&extension)
    {
        path = rest;
    }
    path
}
