//! YAML.

use crate::syntax::grammar::{Grammar, key};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

pub static YAML: Language = Language {
    files: &["*.yml", "*.yaml"],
    family: Family::Data,
    comments: &["#"],
    quotes: b"\"'",
    indentation_matters: true,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(Grammar {
        rows: &[key("block_mapping_pair flow_pair", "key")],
        wrappers: &["document", "block_node", "block_mapping", "block_sequence"],
        strings: &["block_scalar"],
        ..Grammar::of(|| tree_sitter_yaml::LANGUAGE.into())
    }),
};
