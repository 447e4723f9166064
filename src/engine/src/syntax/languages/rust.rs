//! The language table for Rust.

use crate::syntax::grammar::{Grammar, declaration, import, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static RUST: Language = Language {
    files: &["*.rs"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"",
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(Grammar {
        rows: &[
            import("use_declaration extern_crate_declaration", "."),
            declaration(
                "function_item function_signature_item macro_definition",
                "name",
            ),
            declaration(
                "struct_item enum_item union_item trait_item type_item mod_item",
                "name",
            ),
            // Under `repr`, the position of a field or a variant is part of an interface.
            ordered(
                "field_declaration enum_variant",
                "name !../../^attribute_item[repr]",
            ),
            declaration(
                "const_item static_item associated_type field_declaration",
                "name",
            ),
            declaration("source_file>macro_invocation", "."),
            declaration("impl_item", "type trait"),
            // Where variants have numbers, a new one takes its number from its position.
            ordered("enum_variant", "name value"),
            ordered("enum_variant", "name ../enum_variant/value"),
            declaration("enum_variant", "name"),
            declaration("field_initializer", "field"),
            declaration("shorthand_field_initializer", "."),
            ordered("match_arm", "pattern"),
        ],
        attributes: &["attribute_item"],
        strings: &["string_literal", "raw_string_literal"],
        ..Grammar::of(loader!("rust", tree_sitter_rust::LANGUAGE))
    }),
};
