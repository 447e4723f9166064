//! The language table for Rust.

use crate::syntax::grammar::{Grammar, declaration, import, loader, ordered};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::scope::{Ecosystem, ScopeTable};

pub static RUST: Language = Language {
    files: &["*.rs"],
    family: Family::Code,
    comments: &["//", "/*"],
    quotes: b"\"",
    lists: Lists {
        sets: &[
            "#.derive",
            "#.cfg_attr.derive",
            "#.allow",
            "#.expect",
            "#.warn",
            "#.deny",
            "#.forbid",
            "#.feature",
            "#.serde",
        ],
        type_operators: &["+", "|"],
        argument_marks: &["="],
        pair_marks: &[":"],
        has_unordered_braces: true,
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins {
        repeatable: &["_"],
        kinds: &["fn", "mod", "macro_rules", "const", "static"],
        attributes: &["cfg"],
    },
    structure: Structure::Parsed(Grammar {
        rows: &[
            import("use_declaration extern_crate_declaration", "."),
            declaration(
                "function_item function_signature_item macro_definition",
                "name",
            ),
            declaration(
                "struct_item enum_item union_item trait_item type_item mod_item",
                "name",
            ),
            // Under `repr`, the position of a field or a variant is part of an interface.
            ordered(
                "field_declaration enum_variant",
                "name !../../^attribute_item[repr]",
            ),
            declaration(
                "const_item static_item associated_type field_declaration",
                "name",
            ),
            declaration("source_file>macro_invocation", "."),
            declaration("impl_item", "type trait"),
            // Where variants have numbers, a new one takes its number from its position.
            ordered("enum_variant", "name value"),
            ordered("enum_variant", "name ../enum_variant/value"),
            declaration("enum_variant", "name"),
            declaration("field_initializer", "field"),
            declaration("shorthand_field_initializer", "."),
            ordered("match_arm", "pattern"),
        ],
        attributes: &["attribute_item"],
        strings: &["string_literal", "raw_string_literal"],
        scope: Some(&SCOPE),
        ..Grammar::of(loader!("rust", tree_sitter_rust::LANGUAGE))
    }),
};

const SCOPE: ScopeTable = ScopeTable {
    ecosystem: Ecosystem::Rust,
    names: "identifier type_identifier shorthand_field_identifier",
    members: "field_identifier",
    member_marks: ". ::",
    labels: "field_initializer.field field_pattern.name",
    items: "function_item.name function_signature_item.name struct_item.name enum_item.name \
        union_item.name trait_item.name type_item.name mod_item.name macro_definition.name",
    variables: "let_declaration.pattern let_condition.pattern parameter.pattern closure_parameters \
        for_expression.pattern match_pattern const_item.name static_item.name \
        field_declaration.name enum_variant.name type_parameter.name",
    assignments: "assignment_expression.left compound_assignment_expr.left",
    patterns: "tuple_pattern tuple_struct_pattern struct_pattern field_pattern.name \
        field_pattern.pattern slice_pattern ref_pattern mut_pattern reference_pattern or_pattern \
        captured_pattern field_expression.field",
    functions: "function_item closure_expression",
    classes: "impl_item trait_item struct_item enum_item",
    blocks: "block match_arm if_expression while_expression for_expression",
    templates: "string_content",
    built_in: "AsMut AsRef Box Clone Debug Default Drop Eq Extend From FromIterator Future Hash \
        Into IntoFuture IntoIterator Iterator Option Ord PartialEq PartialOrd Result Send String \
        Sync ToOwned ToString TryFrom TryInto Vec align_of drop format matches size_of size_of_val \
        vec",
    ..ScopeTable::COMMON
};
