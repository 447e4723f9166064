//! Python.

use crate::merge::syntax::grammar::{Grammar, declaration, import, key, ordered};
use crate::merge::syntax::language::{Family, Language, Structure};

pub static PYTHON: Language = Language {
    files: &["*.py", "*.pyi"],
    family: Family::Code,
    comments: &["#"],
    quotes: b"\"'",
    indentation_matters: true,
    structure: Structure::Parsed(Grammar {
        parser: || tree_sitter_python::LANGUAGE.into(),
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
            ordered(
                "class_definition>block>expression_statement",
                "assignment/left assignment/right/function[auto]",
            ),
            declaration("module>expression_statement", "assignment/left"),
            declaration(
                "class_definition>block>expression_statement",
                "assignment/left",
            ),
            declaration("keyword_argument", "name"),
            key("dictionary>pair", "key"),
        ],
        attributes: &[],
        wrappers: &["block"],
        strings: &["string"],
    }),
};
