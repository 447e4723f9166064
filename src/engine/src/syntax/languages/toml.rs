//! The language table for TOML.

use crate::syntax::grammar::{Grammar, key, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;

pub static TOML: Language = Language {
    files: &["*.toml", "pipfile"],
    family: Family::Data,
    comments: &["#"],
    quotes: b"\"'",
    lists: Lists {
        sets: &[
            "features",
            "features.*",
            "required-features",
            "workspace.members",
            "workspace.default-members",
            "workspace.exclude",
            "keywords",
            "categories",
            "classifiers",
            "extras",
            "extras.*",
            "select",
            "extend-select",
            "ignore",
        ],
        requirements: &[
            "project.dependencies",
            "envs.*.dependencies",
            "dev-dependencies",
            "optional-dependencies.*",
            "dependency-groups.*",
            "build-system.requires",
        ],
        pair_marks: &["="],
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins::NONE,
    structure: Structure::Parsed(Grammar {
        rows: &[
            key("pair table", "dotted_key"),
            key("pair table", "quoted_key"),
            key("pair table", "bare_key"),
            // The tables of an array are looked up by name more often than by position.
            key("table_array_element", "bare_key pair[name]"),
        ],
        strings: &["string"],
        hidden_error: strict_parser_error,
        ..Grammar::of(loader!("toml", tree_sitter_toml_ng::LANGUAGE))
    }),
};

/// The offset of the error that a strict TOML parser finds. Unlike the grammar, it notices a key
/// that is defined twice in different spellings, such as `a = 1` and `a.b = 2`.
fn strict_parser_error(text: &[u8]) -> Option<usize> {
    let text = std::str::from_utf8(text).ok()?;
    let error = toml::de::DeTable::parse(text).err()?;
    Some(error.span()?.start)
}
