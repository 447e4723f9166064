//! The language table for Python.

use crate::syntax::grammar::{Grammar, declaration, import, key, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::scope::{Ecosystem, ScopeTable};

pub static PYTHON: Language = Language {
    files: &["*.py", "*.pyi"],
    family: Family::Code,
    comments: &["#"],
    quotes: b"\"'",
    lists: Lists {
        sets: &[
            "__all__",
            "__slots__",
            "classifiers",
            "frozenset",
            "Literal",
            "Union",
        ],
        requirements: &[
            "install_requires",
            "setup_requires",
            "tests_require",
            "extras_require.*",
        ],
        type_operators: &["|"],
        argument_marks: &["="],
        pair_marks: &[":"],
        has_unordered_braces: true,
        ..Lists::ORDERED
    },
    indentation_matters: true,
    fixed_lines: FixedLines {
        first: &["from __future__ "],
        last: &["if __name__ =="],
        ..FixedLines::COMMON
    },
    twins: Twins {
        repeatable: &["_", "overload", "register"],
        attributes: &["getter", "setter", "deleter"],
        ..Twins::NONE
    },
    structure: Structure::Parsed(Grammar {
        rows: &[
            import(
                "import_statement import_from_statement future_import_statement",
                ".",
            ),
            declaration("function_definition class_definition", "name"),
            // A property's getter and setter, and each overload, share a name.
            declaration(
                "decorated_definition",
                "definition/name ?decorator[overload,property]",
            ),
            // `auto()` gives the member of an enum a number from its position.
            ordered(
                "class_definition>block>expression_statement",
                "assignment/left assignment/right/function[auto]",
            ),
            // The fields of a data class or a named tuple are its positional arguments.
            ordered(
                "decorated_definition>class_definition>block>expression_statement",
                "assignment/left !assignment/type",
            ),
            ordered(
                "class_definition>block>expression_statement",
                "assignment/left !../../superclasses[NamedTuple]",
            ),
            declaration("module>expression_statement", "assignment/left"),
            declaration(
                "class_definition>block>expression_statement",
                "assignment/left",
            ),
            declaration("keyword_argument", "name"),
            key("dictionary>pair", "key"),
        ],
        wrappers: &["block"],
        strings: &["string"],
        scope: Some(&SCOPE),
        ..Grammar::of(loader!("python", tree_sitter_python::LANGUAGE))
    }),
};

const SCOPE: ScopeTable = ScopeTable {
    ecosystem: Ecosystem::Python,
    labels: "keyword_argument.name",
    items: "function_definition.name class_definition.name",
    variables: "parameters lambda_parameters default_parameter.name typed_parameter \
        typed_default_parameter.name assignment.left for_statement.left for_in_clause.left \
        as_pattern_target named_expression.name case_pattern keyword_pattern",
    assignments: "augmented_assignment.left",
    patterns: "pattern_list tuple_pattern list_pattern list_splat_pattern dictionary_splat_pattern \
        tuple dotted_name attribute.attribute",
    functions: "function_definition lambda",
    classes: "class_definition",
    blocks: "list_comprehension set_comprehension dictionary_comprehension generator_expression",
    built_in: "abs all any ascii bool bytes callable chr compile dict dir divmod enumerate filter \
        float format hash hex id input int isinstance iter len list map max min next object oct \
        open pow print range repr reversed round set sorted str sum super tuple type vars zip \
        ConnectionError ExceptionGroup FileNotFoundError ModuleNotFoundError PermissionError \
        RecursionError TimeoutError",
    ..ScopeTable::COMMON
};
