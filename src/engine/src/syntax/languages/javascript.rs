//! The language tables for JavaScript, TypeScript and TSX.

use crate::syntax::grammar::{Grammar, declaration, import, key, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::scope::{Ecosystem, ScopeTable};

pub static JAVASCRIPT: Language = Language {
    files: &["*.js", "*.jsx", "*.mjs", "*.cjs"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"'`",
    lists: Lists {
        sets: &["Set"],
        hooks: &[
            "useEffect",
            "useLayoutEffect",
            "useInsertionEffect",
            "useMemo",
            "useCallback",
            "useImperativeHandle",
        ],
        keywords: &["implements", "extends"],
        type_operators: &["|", "&"],
        pair_marks: &[":"],
        has_unordered_braces: true,
        has_tags: true,
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins {
        repeatable: &["interface", "namespace", "declare", "describe", "context"],
        kinds: &["get", "set", "static", "type"],
        ..Twins::NONE
    },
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
    scope: Some(&SCOPE),
    ..Grammar::of(loader!("javascript", tree_sitter_javascript::LANGUAGE))
};

const SCOPE: ScopeTable = ScopeTable {
    ecosystem: Ecosystem::JavaScript,
    names: "identifier type_identifier shorthand_property_identifier \
        shorthand_property_identifier_pattern",
    members: "property_identifier private_property_identifier",
    labels: "pair.key pair_pattern.key jsx_attribute required_parameter.name optional_parameter.name",
    items: "function_declaration.name generator_function_declaration.name function_signature.name \
        class_declaration.name abstract_class_declaration.name interface_declaration.name \
        enum_declaration.name type_alias_declaration.name internal_module.name \
        method_definition.name method_signature.name abstract_method_signature.name",
    variables: "variable_declarator.name formal_parameters required_parameter.pattern \
        optional_parameter.pattern arrow_function.parameter catch_clause.parameter \
        for_in_statement.left type_parameter.name function_expression.name \
        field_definition.property public_field_definition.name property_signature.name \
        enum_body.name enum_assignment.name \
        index_signature.name mapped_type_clause.name",
    assignments: "assignment_expression.left augmented_assignment_expression.left \
        update_expression.argument",
    patterns: "array_pattern object_pattern pair_pattern.value rest_pattern \
        assignment_pattern.left object_assignment_pattern.left member_expression.property",
    functions: "function_declaration generator_function_declaration function_expression \
        generator_function arrow_function method_definition",
    classes: "class_body interface_body object_type enum_body",
    blocks: "statement_block for_statement for_in_statement catch_clause function_type",
    built_in: "AbortController Blob Buffer Event File FormData Headers Map Promise ReadableStream \
        Request Response Set Symbol TextDecoder TextEncoder URL URLSearchParams WeakMap WebSocket \
        Awaited Omit console crypto fetch performance process setTimeout structuredClone __dirname \
        require afterAll afterEach beforeAll beforeEach describe expect it jest test vi",
    ..ScopeTable::COMMON
};
