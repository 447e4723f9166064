//! The language tables for JavaScript, TypeScript and TSX.

use crate::syntax::grammar::{Grammar, declaration, import, key, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static JAVASCRIPT: Language = Language {
    files: &["*.js", "*.jsx", "*.mjs", "*.cjs"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'`",
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(GRAMMAR),
};

pub static TYPESCRIPT: Language = Language {
    files: &["*.ts", "*.mts", "*.cts"],
    structure: Structure::Parsed(Grammar {
        loader: loader!("typescript", tree_sitter_typescript::LANGUAGE_TYPESCRIPT),
        ..GRAMMAR
    }),
    ..JAVASCRIPT
};

pub static TSX: Language = Language {
    files: &["*.tsx"],
    structure: Structure::Parsed(Grammar {
        loader: loader!("typescript", tree_sitter_typescript::LANGUAGE_TSX),
        ..GRAMMAR
    }),
    ..JAVASCRIPT
};

const GRAMMAR: Grammar = Grammar {
    rows: &[
        // `import "a"` runs for its side effects, so it fits no row and keeps its position.
        import("import_statement", ". import_clause"),
        import("export_statement", ". source"),
        import(
            "program>lexical_declaration program>variable_declaration",
            ". variable_declarator/value/function[require]",
        ),
        declaration(
            "function_declaration generator_function_declaration class_declaration",
            "name",
        ),
        declaration(
            "abstract_class_declaration interface_declaration enum_declaration",
            "name",
        ),
        declaration(
            "type_alias_declaration public_field_definition property_signature",
            "name",
        ),
        declaration("method_definition", "name"),
        declaration(
            "method_signature abstract_method_signature",
            "name parameters",
        ),
        declaration("field_definition", "property"),
        declaration("export_statement", "default"),
        declaration("export_statement", "declaration/name"),
        declaration("ambient_declaration", "class_declaration/name"),
        declaration("ambient_declaration", "interface_declaration/name"),
        declaration("export_statement", "declaration/variable_declarator/name"),
        declaration("program>lexical_declaration", "variable_declarator/name"),
        // A test is identified by its title.
        declaration(
            "expression_statement",
            "call_expression/arguments/string call_expression/function[it,test,describe,context,suite]",
        ),
        declaration("export_specifier shorthand_property_identifier", "."),
        declaration("jsx_attribute", "property_identifier"),
        key("pair", "key"),
        // The position of a member matters unless its value is a string.
        declaration("enum_assignment", "name string"),
        ordered("enum_assignment", "name"),
        ordered("switch_case", "value"),
    ],
    attributes: &["decorator"],
    strings: &["template_string"],
    ..Grammar::of(loader!("javascript", tree_sitter_javascript::LANGUAGE))
};
