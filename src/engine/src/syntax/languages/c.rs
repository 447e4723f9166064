//! The language tables for C and C++. A `.h` file is parsed as C++, which accepts nearly all of C.

use crate::syntax::grammar::{Grammar, declaration, import, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::scope::{Ecosystem, ScopeTable};

pub static C: Language = Language {
    files: &["*.c"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'",
    lists: Lists::ORDERED,
    indentation_matters: false,
    fixed_lines: FixedLines {
        // A feature macro, such as `_GNU_SOURCE`, affects only the includes below it.
        first: &["#define _"],
        ..FixedLines::COMMON
    },
    twins: Twins {
        kinds: &["struct", "enum", "typedef", "extern"],
        ..Twins::NONE
    },
    structure: Structure::Parsed(GRAMMAR),
};

pub static CPP: Language = Language {
    files: &["*.h", "*.cc", "*.cpp", "*.cxx", "*.hh", "*.hpp", "*.hxx"],
    structure: Structure::Parsed(Grammar {
        loader: loader!("cpp", tree_sitter_cpp::LANGUAGE),
        rows: GRAMMAR.rows.split_at(ROWS_FOR_C_ALONE).1,
        ..GRAMMAR
    }),
    ..C
};

/// The first rows of [`GRAMMAR`] identify a function by its name alone, which is wrong for C++.
const ROWS_FOR_C_ALONE: usize = 2;

const GRAMMAR: Grammar = Grammar {
    rows: &[
        // C has no overloads.
        declaration("function_definition", "declarator*"),
        declaration("declaration", "declarator* !declarator/parameters"),
        import("preproc_include", "path"),
        declaration("preproc_def preproc_function_def", "name"),
        declaration("function_definition", "declarator* ?~declarator/parameters"),
        declaration(
            "declaration field_declaration",
            "declarator* ~declarator/parameters",
        ),
        declaration(
            "translation_unit>declaration type_definition",
            "declarator*",
        ),
        declaration("struct_specifier class_specifier enum_specifier", "name"),
        declaration(
            "translation_unit>preproc_if translation_unit>preproc_ifdef>preproc_if",
            "condition ?preproc_def/name ?preproc_call",
        ),
        // Fields and enumerators get their offsets and numbers from their position.
        ordered("field_declaration", "declarator*"),
        ordered("enumerator", "name"),
    ],
    wrappers: &[
        "compound_statement",
        "field_declaration_list",
        "declaration_list",
        "enumerator_list",
    ],
    strings: &["raw_string_literal", "string_literal"],
    scope: Some(&SCOPE),
    ..Grammar::of(loader!("c", tree_sitter_c::LANGUAGE))
};

const SCOPE: ScopeTable = ScopeTable {
    ecosystem: Ecosystem::C,
    names: "identifier type_identifier namespace_identifier",
    members: "field_identifier",
    member_marks: ". -> ::",
    items: "function_definition.declarator type_definition.declarator preproc_function_def.name",
    variables: "declaration.declarator init_declarator.declarator parameter_declaration.declarator \
        optional_parameter_declaration.declarator field_declaration.declarator \
        for_range_loop.declarator preproc_def.name enumerator.name",
    assignments: "assignment_expression.left update_expression.argument",
    patterns: "pointer_declarator.declarator array_declarator.declarator \
        function_declarator.declarator reference_declarator parenthesized_declarator \
        field_expression.field",
    functions: "function_definition lambda_expression",
    classes: "field_declaration_list",
    blocks: "compound_statement for_statement for_range_loop",
    has_implicit_self: true,
    sees_other_files: true,
    ..ScopeTable::COMMON
};
