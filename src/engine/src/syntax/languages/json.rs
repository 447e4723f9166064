//! JSON, with or without comments.

use crate::syntax::grammar::{Grammar, key};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static JSON: Language = Language {
    files: &["*.json", ".babelrc", ".eslintrc", ".prettierrc"],
    family: Family::Data,
    comments: &["//", "/*"],
    quotes: b"\"",
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(GRAMMAR),
};

/// The files whose readers also allow a comma after the last entry.
pub static JSONC: Language = Language {
    files: &[
        "*.jsonc",
        "tsconfig*.json",
        "jsconfig*.json",
        "*devcontainer.json",
        ".vscode/*.json",
    ],
    structure: Structure::Parsed(Grammar {
        mask: mask_trailing_commas,
        ..GRAMMAR
    }),
    ..JSON
};

const GRAMMAR: Grammar = Grammar {
    rows: &[key("pair", "key"), key("document>object", "{")],
    ..Grammar::of(|| tree_sitter_json::LANGUAGE.into())
};

fn mask_trailing_commas(text: &mut [u8]) {
    let (mut end, mut comma, mut trailing) = (0, None, Vec::new());
    for token in JSON.tokens(text) {
        let start = end + token.space.len();
        end = start + token.text.len();
        match token.text {
            _ if token.in_comment => {}
            b"," => comma = Some(start),
            b"}" | b"]" => trailing.extend(comma.take()),
            _ => comma = None,
        }
    }
    trailing.into_iter().for_each(|at| text[at] = b' ');
}
