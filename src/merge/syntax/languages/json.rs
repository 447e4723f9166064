//! JSON, with or without comments.

use crate::merge::syntax::grammar::{Grammar, key};
use crate::merge::syntax::language::{Family, Language, Structure};

pub static JSON: Language = Language {
    files: &["*.json", "*.jsonc", ".babelrc", ".eslintrc", ".prettierrc"],
    family: Family::Data,
    comments: &["//", "/*"],
    quotes: b"\"",
    indentation_matters: false,
    structure: Structure::Parsed(Grammar {
        parser: || tree_sitter_json::LANGUAGE.into(),
        rows: &[key("pair", "key"), key("document>object", "{")],
        attributes: &[],
        wrappers: &[],
        strings: &[],
    }),
};
