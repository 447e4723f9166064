//! The table of each language, and how a path selects one. `docs/languages.md` in the repository
//! has the steps for adding a language.

mod c;
mod c_sharp;
mod go;
mod java;
mod javascript;
mod json;
mod kotlin;
mod php;
mod python;
mod ruby;
mod rust;
mod toml;
mod unparsed;
mod xml;
mod yaml;

use super::language::Language;

/// The first language with a matching pattern wins, so the more specific ones come first.
static ALL: &[&Language] = &[
    &unparsed::LOCK,
    &c::C,
    &c::CPP,
    &c_sharp::C_SHARP,
    &go::GO,
    &java::JAVA,
    &javascript::JAVASCRIPT,
    &javascript::TYPESCRIPT,
    &javascript::TSX,
    &kotlin::KOTLIN,
    &php::PHP,
    &python::PYTHON,
    &ruby::RUBY,
    &rust::RUST,
    &json::JSONC,
    &json::JSON,
    &toml::TOML,
    &xml::XML,
    &yaml::YAML,
    &unparsed::PROPERTIES,
    &unparsed::INI,
    &unparsed::GO_MOD,
    &unparsed::REQUIREMENTS,
    &unparsed::GETTEXT,
    &unparsed::LINE_SET,
    &unparsed::MARKDOWN,
    &unparsed::RESTRUCTURED_TEXT,
];

/// These suffixes mark a template, such as `phpunit.xml.dist` or `config.h.in`. A template has the
/// language of the file that is made from it.
const TEMPLATE_SUFFIXES: [&str; 4] = ["dist", "example", "sample", "in"];

impl Language {
    /// The language of the file at `path`. Case is ignored.
    pub fn of(path: &str) -> &'static Self {
        let path = path.to_ascii_lowercase();
        let mut components = path.rsplit(['/', '\\']);
        let name = components.next().unwrap_or_default();
        let folder = components.next();
        find(folder, name)
            .or_else(|| find(folder, strip_template_suffix(name)?))
            .unwrap_or(&unparsed::PLAIN)
    }
}

fn strip_template_suffix(name: &str) -> Option<&str> {
    let (stem, suffix) = name.rsplit_once('.')?;
    TEMPLATE_SUFFIXES.contains(&suffix).then_some(stem)
}

fn find(folder: Option<&str>, name: &str) -> Option<&'static Language> {
    ALL.iter().copied().find(|language| {
        language
            .files
            .iter()
            .any(|pattern| match pattern.split_once('/') {
                Some((its_folder, pattern)) => {
                    folder == Some(its_folder) && matches_name(pattern, name)
                }
                None => matches_name(pattern, name),
            })
    })
}

fn matches_name(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        Some((start, end)) => name
            .strip_prefix(start)
            .is_some_and(|rest| rest.ends_with(end)),
        None => pattern == name,
    }
}
