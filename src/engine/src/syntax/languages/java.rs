//! The language table for Java.

use crate::syntax::grammar::{Grammar, declaration, import, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::scope::{Ecosystem, ScopeTable};

pub static JAVA: Language = Language {
    files: &["*.java"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'",
    lists: Lists {
        sets: &["SuppressWarnings"],
        keywords: &["implements", "extends", "throws", "permits"],
        type_operators: &["|"],
        argument_marks: &["="],
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins::NONE,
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
        scope: Some(&SCOPE),
        ..Grammar::of(loader!("java", tree_sitter_java::LANGUAGE))
    }),
};

const SCOPE: ScopeTable = ScopeTable {
    ecosystem: Ecosystem::Jvm,
    member_marks: ". ::",
    labels: "element_value_pair.key",
    items: "class_declaration.name interface_declaration.name enum_declaration.name \
        record_declaration.name annotation_type_declaration.name method_declaration.name",
    variables: "variable_declarator.name formal_parameter.name catch_formal_parameter.name \
        enhanced_for_statement.name lambda_expression.parameters inferred_parameters resource.name \
        instanceof_expression.name enum_constant.name type_parameter",
    assignments: "assignment_expression.left update_expression",
    patterns: "field_access.field",
    functions: "method_declaration constructor_declaration lambda_expression",
    classes: "class_body interface_body enum_body",
    blocks: "block for_statement enhanced_for_statement catch_clause try_with_resources_statement",
    built_in: "Boolean Class Deprecated Exception Integer Iterable Long Math Object Override \
        Record Runnable RuntimeException String StringBuilder System Thread",
    has_implicit_self: true,
    sees_other_files: true,
    ..ScopeTable::COMMON
};
