//! The language table for C#.

use crate::syntax::grammar::{Grammar, declaration, import, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::scope::{Ecosystem, ScopeTable};

pub static C_SHARP: Language = Language {
    files: &["*.cs"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'",
    lists: Lists {
        keywords: &[":"],
        argument_marks: &[":"],
        pair_marks: &["="],
        has_bracketed_attributes: true,
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins {
        repeatable: &["partial"],
        ..Twins::NONE
    },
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
        scope: Some(&SCOPE),
        ..Grammar::of(loader!("c-sharp", tree_sitter_c_sharp::LANGUAGE))
    }),
};

const SCOPE: ScopeTable = ScopeTable {
    ecosystem: Ecosystem::DotNet,
    names: "identifier implicit_parameter",
    labels: "argument.name",
    items: "class_declaration.name struct_declaration.name interface_declaration.name \
        enum_declaration.name record_declaration.name delegate_declaration.name \
        method_declaration.name local_function_statement.name",
    variables: "variable_declarator.name parameter.name lambda_expression.parameters \
        foreach_statement.left catch_declaration.name declaration_expression.name \
        declaration_pattern.name tuple_pattern.name property_declaration.name \
        enum_member_declaration.name",
    assignments: "assignment_expression.left",
    patterns: "member_access_expression.name",
    functions: "method_declaration constructor_declaration local_function_statement \
        accessor_declaration lambda_expression",
    classes: "declaration_list enum_member_declaration_list",
    blocks: "block for_statement foreach_statement catch_clause",
    has_implicit_self: true,
    sees_other_files: true,
    ..ScopeTable::COMMON
};
