//! TOML.

use crate::syntax::grammar::{Grammar, key};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static TOML: Language = Language {
    files: &["*.toml", "pipfile"],
    family: Family::Data,
    comments: &["#"],
    quotes: b"\"'",
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(Grammar {
        rows: &[
            key("pair table", "dotted_key"),
            key("pair table", "quoted_key"),
            key("pair table", "bare_key"),
            // The tables of an array are looked up by name more often than by place.
            key("table_array_element", "bare_key pair[name]"),
        ],
        strings: &["string"],
        // A key can be defined twice in two spellings: `a = 1` and `a.b = 2`.
        hidden_error: |text| {
            let error = toml::de::DeTable::parse(std::str::from_utf8(text).ok()?).err()?;
            Some(error.span()?.start)
        },
        ..Grammar::of(|| tree_sitter_toml_ng::LANGUAGE.into())
    }),
};
