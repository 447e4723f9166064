//! The language table for C#.

use crate::syntax::grammar::{Grammar, declaration, import, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static C_SHARP: Language = Language {
    files: &["*.cs"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'",
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(Grammar {
        rows: &[
            import("using_directive", "."),
            declaration(
                "class_declaration struct_declaration interface_declaration",
                "name ?type_parameter_list",
            ),
            declaration(
                "enum_declaration record_declaration namespace_declaration",
                "name",
            ),
            declaration(
                "method_declaration constructor_declaration delegate_declaration",
                "name ~parameters ?type_parameters",
            ),
            declaration("property_declaration event_declaration", "name"),
            declaration(
                "field_declaration event_field_declaration",
                "variable_declaration/variable_declarator/name",
            ),
            ordered("enum_member_declaration", "name"),
        ],
        wrappers: &["declaration_list", "block", "enum_member_declaration_list"],
        strings: &[
            "verbatim_string_literal",
            "raw_string_literal",
            "interpolated_string_expression",
        ],
        ..Grammar::of(loader!("c-sharp", tree_sitter_c_sharp::LANGUAGE))
    }),
};
