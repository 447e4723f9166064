//! The language table for Ruby.

use crate::syntax::grammar::{Grammar, declaration, import, key, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::scope::{Ecosystem, ScopeTable};

pub static RUBY: Language = Language {
    files: &["*.rb", "*.rake", "*.gemspec", "gemfile", "rakefile"],
    family: Family::Code,
    comments: &["#"],
    quotes: b"\"'",
    lists: Lists {
        keywords: &["attr_reader", "attr_writer", "attr_accessor"],
        argument_marks: &[":", "=>"],
        pair_marks: &[":", "=>"],
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines {
        labels: &["private", "protected", "public", "module_function"],
        ..FixedLines::COMMON
    },
    twins: Twins {
        repeatable: &["class", "module", "describe", "context"],
        ..Twins::NONE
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
        scope: Some(&SCOPE),
        ..Grammar::of(loader!("ruby", tree_sitter_ruby::LANGUAGE))
    }),
};

const SCOPE: ScopeTable = ScopeTable {
    ecosystem: Ecosystem::Ruby,
    names: "identifier constant hash_key_symbol",
    members: "instance_variable",
    member_marks: ". ::",
    labels: "pair.key",
    items: "method.name singleton_method.name class.name module.name",
    variables: "assignment.left method_parameters block_parameters lambda_parameters \
        optional_parameter.name keyword_parameter.name splat_parameter.name \
        hash_splat_parameter.name block_parameter.name exception_variable for.pattern",
    assignments: "operator_assignment.left",
    patterns: "left_assignment_list destructured_parameter call.method",
    functions: "method singleton_method lambda",
    classes: "class module",
    blocks: "do_block block",
    has_implicit_self: true,
    sees_other_files: true,
    ..ScopeTable::COMMON
};
