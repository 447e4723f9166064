//! The language tables for JSON, with or without comments.

use crate::syntax::grammar::{Grammar, key, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;

pub static JSON: Language = Language {
    files: &["*.json", ".babelrc", ".eslintrc", ".prettierrc"],
    family: Family::Data,
    comments: &["//", "/*"],
    quotes: b"\"",
    lists: Lists {
        sets: &[
            "keywords",
            "files",
            "workspaces",
            "bundleDependencies",
            "bundledDependencies",
            "dependsOn",
            "required",
            "permissions",
            "recommendations",
            "compilerOptions.lib",
            "compilerOptions.types",
        ],
        pair_marks: &[":"],
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins::NONE,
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
    ..Grammar::of(loader!("json", tree_sitter_json::LANGUAGE))
};

/// Replaces each comma before a closing bracket with a space, because the grammar rejects it.
fn mask_trailing_commas(text: &mut [u8]) {
    let mut trailing_commas = Vec::new();
    let mut previous_comma = None;
    let mut end = 0;
    for token in JSON.tokens(text) {
        let start = end + token.space.len();
        end = start + token.text.len();
        if token.in_comment {
            continue;
        }
        match token.text {
            b"," => previous_comma = Some(start),
            b"}" | b"]" => trailing_commas.extend(previous_comma.take()),
            _ => previous_comma = None,
        }
    }
    for offset in trailing_commas {
        text[offset] = b' ';
    }
}
