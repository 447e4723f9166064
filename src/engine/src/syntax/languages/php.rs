//! The language table for PHP.

use crate::syntax::grammar::{Grammar, declaration, import, key, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::scope::{Ecosystem, ScopeTable};

pub static PHP: Language = Language {
    files: &["*.php"],
    family: Family::Code,
    comments: &["//", "/*", "#"],
    quotes: b"\"'",
    lists: Lists {
        keywords: &["implements", "extends"],
        type_operators: &["|"],
        argument_marks: &[":"],
        pair_marks: &["=>"],
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins {
        kinds: &["const", "function", "case"],
        ..Twins::NONE
    },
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
        scope: Some(&SCOPE),
        ..Grammar::of(loader!("php", tree_sitter_php::LANGUAGE_PHP))
    }),
};

const SCOPE: ScopeTable = ScopeTable {
    ecosystem: Ecosystem::Php,
    names: "name variable_name",
    member_marks: "-> :: \\",
    labels: "argument.name",
    items: "function_definition.name method_declaration.name class_declaration.name \
        interface_declaration.name trait_declaration.name enum_declaration.name",
    variables: "assignment_expression.left simple_parameter.name variadic_parameter.name \
        property_promotion_parameter.name property_element.name const_element enum_case.name \
        foreach_statement catch_clause.name anonymous_function_use_clause \
        static_variable_declaration.name",
    assignments: "augmented_assignment_expression.left update_expression.argument",
    patterns: "pair list_literal by_ref member_access_expression.name",
    functions: "function_definition method_declaration anonymous_function arrow_function",
    classes: "declaration_list enum_declaration_list",
    sees_other_files: true,
    ..ScopeTable::COMMON
};
