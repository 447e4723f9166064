//! The language table for YAML.

use crate::syntax::grammar::{Grammar, key, loader};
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
        wrappers: &["block_node", "block_mapping", "block_sequence"],
        document: Some("document"),
        strings: &["block_scalar"],
        ..Grammar::of(loader!("yaml", tree_sitter_yaml::LANGUAGE))
    }),
};
