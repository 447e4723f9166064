//! The language table for YAML.

use crate::syntax::grammar::{Grammar, key, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;

pub static YAML: Language = Language {
    files: &["*.yml", "*.yaml"],
    family: Family::Data,
    comments: &["#"],
    quotes: b"\"'",
    lists: Lists {
        sets: &[
            "needs",
            "depends_on",
            "dependsOn",
            "requires",
            "labels",
            "branches",
            "branches-ignore",
            "paths-ignore",
            "on.*.paths",
            "on.*.types",
            "matrix.*",
        ],
        requirements: &["additional_dependencies"],
        pair_marks: &[":"],
        ..Lists::ORDERED
    },
    indentation_matters: true,
    fixed_lines: FixedLines::COMMON,
    twins: Twins::NONE,
    structure: Structure::Parsed(Grammar {
        rows: &[key("block_mapping_pair flow_pair", "key")],
        wrappers: &["block_node", "block_mapping", "block_sequence"],
        document: Some("document"),
        strings: &["block_scalar"],
        ..Grammar::of(loader!("yaml", tree_sitter_yaml::LANGUAGE))
    }),
};
