//! The language table for Ruby.

use crate::syntax::grammar::{Grammar, declaration, import, key, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static RUBY: Language = Language {
    files: &["*.rb", "*.rake", "*.gemspec", "gemfile", "rakefile"],
    family: Family::Code,
    comments: &["#"],
    quotes: b"\"'",
    indentation_matters: false,
    fixed_lines: FixedLines {
        labels: &["private", "protected", "public", "module_function"],
        ..FixedLines::COMMON
    },
    structure: Structure::Parsed(Grammar {
        rows: &[
            import("call", ". method[require,require_relative]"),
            declaration("method class module", "name"),
            declaration("singleton_method", "name object"),
            declaration("assignment", "constant"),
            // Tests, dependencies and attributes are calls, identified by their first argument.
            declaration(
                "call",
                "arguments/string method[describe,context,it,should,test,specify,scenario]",
            ),
            declaration(
                "call",
                "arguments/string method[gem,add_dependency,add_runtime_dependency,add_development_dependency]",
            ),
            declaration(
                "call",
                "arguments/simple_symbol method[autoload,attr_reader,attr_writer,attr_accessor]",
            ),
            key("hash>pair", "key"),
        ],
        wrappers: &["body_statement", "then"],
        strings: &["string", "heredoc_body"],
        ..Grammar::of(loader!("ruby", tree_sitter_ruby::LANGUAGE))
    }),
};
