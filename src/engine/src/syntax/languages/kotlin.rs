//! The language table for Kotlin.

use crate::syntax::grammar::{Grammar, declaration, import, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static KOTLIN: Language = Language {
    files: &["*.kt", "*.kts"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'",
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(Grammar {
        rows: &[
            import("import", "."),
            declaration("class_declaration object_declaration", "name"),
            declaration(
                "function_declaration",
                "name ~function_value_parameters ?user_type",
            ),
            declaration(
                "source_file>property_declaration class_body>property_declaration",
                "variable_declaration/identifier",
            ),
            declaration("enum_entry type_alias", "identifier"),
        ],
        wrappers: &["modifiers"],
        strings: &["multiline_string_literal"],
        ..Grammar::of(loader!("kotlin", tree_sitter_kotlin_ng::LANGUAGE))
    }),
};
