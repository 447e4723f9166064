//! The language table for Go.

use crate::syntax::grammar::{Grammar, declaration, import, key, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::scope::{Ecosystem, ScopeTable};

pub static GO: Language = Language {
    files: &["*.go"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'`",
    lists: Lists {
        pair_marks: &[":"],
        has_type_after_name: true,
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins {
        repeatable: &["_", "init"],
        ..Twins::NONE
    },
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
        scope: Some(&SCOPE),
        ..Grammar::of(loader!("go", tree_sitter_go::LANGUAGE))
    }),
};

const SCOPE: ScopeTable = ScopeTable {
    ecosystem: Ecosystem::Go,
    names: "identifier type_identifier package_identifier",
    members: "field_identifier",
    labels: "keyed_element.key",
    items: "function_declaration.name method_declaration.name method_elem.name type_spec.name \
        type_alias.name",
    variables: "short_var_declaration.left var_spec.name const_spec.name \
        parameter_declaration.name variadic_parameter_declaration.name \
        type_parameter_declaration.name range_clause.left field_declaration.name \
        type_switch_statement.alias receive_statement.left",
    assignments: "assignment_statement.left inc_statement dec_statement",
    patterns: "expression_list literal_element selector_expression.field",
    functions: "function_declaration method_declaration func_literal",
    classes: "struct_type interface_type",
    blocks: "block if_statement for_statement expression_switch_statement type_switch_statement \
        expression_case communication_case function_type method_elem",
    built_in: "any clear max min",
    sees_other_files: true,
    ..ScopeTable::COMMON
};
