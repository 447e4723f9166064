//! The language table for Python.

use crate::syntax::grammar::{Grammar, declaration, import, key, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static PYTHON: Language = Language {
    files: &["*.py", "*.pyi"],
    family: Family::Code,
    comments: &["#"],
    quotes: b"\"'",
    indentation_matters: true,
    fixed_lines: FixedLines {
        first: &["from __future__ "],
        last: &["if __name__ =="],
        ..FixedLines::COMMON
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
        ..Grammar::of(loader!("python", tree_sitter_python::LANGUAGE))
    }),
};
