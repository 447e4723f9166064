//! The language table for Java.

use crate::syntax::grammar::{Grammar, declaration, import, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static JAVA: Language = Language {
    files: &["*.java"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'",
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(Grammar {
        rows: &[
            import("import_declaration", "."),
            declaration(
                "class_declaration interface_declaration enum_declaration",
                "name",
            ),
            declaration(
                "record_declaration annotation_type_declaration enum_constant",
                "name",
            ),
            declaration(
                "method_declaration constructor_declaration",
                "name ~parameters",
            ),
            declaration("field_declaration constant_declaration", "declarator/name"),
        ],
        wrappers: &["modifiers", "enum_body_declarations"],
        strings: &["string_literal"],
        ..Grammar::of(loader!("java", tree_sitter_java::LANGUAGE))
    }),
};
