//! The language table for PHP.

use crate::syntax::grammar::{Grammar, declaration, import, key, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static PHP: Language = Language {
    files: &["*.php"],
    family: Family::Code,
    comments: &["//", "/*", "#"],
    quotes: b"\"'",
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(Grammar {
        rows: &[
            import("namespace_use_declaration", "."),
            declaration(
                "class_declaration interface_declaration trait_declaration",
                "name",
            ),
            declaration(
                "enum_declaration enum_case function_definition method_declaration",
                "name",
            ),
            declaration("property_declaration", "property_element/name"),
            declaration("const_declaration", "const_element/name"),
            declaration("use_declaration", "."),
            // Only `key => value` has a key. Other items of an array keep their position.
            key("array_element_initializer", "first !=>"),
        ],
        wrappers: &[
            "declaration_list",
            "compound_statement",
            "enum_declaration_list",
        ],
        strings: &["string", "encapsed_string", "heredoc", "nowdoc", "text"],
        ..Grammar::of(loader!("php", tree_sitter_php::LANGUAGE_PHP))
    }),
};
