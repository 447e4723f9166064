//! The language table for Kotlin.

use crate::syntax::grammar::{Grammar, declaration, import, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::scope::{Ecosystem, ScopeTable};

pub static KOTLIN: Language = Language {
    files: &["*.kt", "*.kts"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'",
    lists: Lists {
        sets: &["setOf", "mutableSetOf", "Suppress", "OptIn"],
        keywords: &[":"],
        argument_marks: &["="],
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins {
        kinds: &["fun"],
        ..Twins::NONE
    },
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
        scope: Some(&SCOPE),
        ..Grammar::of(loader!("kotlin", tree_sitter_kotlin_ng::LANGUAGE))
    }),
};

const SCOPE: ScopeTable = ScopeTable {
    ecosystem: Ecosystem::Jvm,
    member_marks: ". ::",
    labels: "value_argument",
    items: "function_declaration.name class_declaration.name object_declaration.name",
    variables: "variable_declaration parameter class_parameter enum_entry catch_block",
    assignments: "assignment.left",
    functions: "function_declaration secondary_constructor anonymous_function lambda_literal",
    classes: "class_declaration object_declaration",
    blocks: "block for_statement catch_block",
    templates: "string_content",
    built_in: "ArrayList Exception HashMap HashSet List Map Result Set Throws",
    has_implicit_self: true,
    sees_other_files: true,
    ..ScopeTable::COMMON
};
