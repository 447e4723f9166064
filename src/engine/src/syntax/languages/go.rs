//! The language table for Go.

use crate::syntax::grammar::{Grammar, declaration, import, key, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static GO: Language = Language {
    files: &["*.go"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'`",
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(Grammar {
        rows: &[
            // `import _ "a"` runs for its side effects, so its position matters.
            ordered("import_spec", "path blank_identifier"),
            import("import_spec", "."),
            import("import_declaration", "import_spec"),
            declaration(
                "function_declaration method_elem var_spec type_spec",
                "name",
            ),
            declaration(
                "method_declaration",
                "name receiver/parameter_declaration/type/type_identifier*",
            ),
            declaration("type_declaration", "type_spec/name"),
            declaration("source_file>var_declaration", "var_spec/name"),
            declaration(
                "source_file>const_declaration",
                "const_spec/name const_spec/value",
            ),
            declaration("field_declaration", "name"),
            // A constant without a value takes its number from its position.
            declaration("const_spec", "name value"),
            ordered("const_spec", "name"),
            // A subtest, `t.Run("title", …)`, is identified by its title.
            declaration(
                "expression_statement",
                "call_expression/arguments/interpreted_string_literal call_expression/function/field[Run]",
            ),
            // A case of a table-driven test is identified by its name.
            declaration(
                "literal_element",
                "literal_value/keyed_element[name,desc,description]",
            ),
            key("keyed_element", "key"),
            ordered("expression_case", "value"),
        ],
        wrappers: &["statement_list"],
        strings: &["raw_string_literal"],
        ..Grammar::of(loader!("go", tree_sitter_go::LANGUAGE))
    }),
};
