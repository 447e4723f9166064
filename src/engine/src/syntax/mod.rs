//! What the engine knows about file formats.
//!
//! A file's path selects its [`Language`], which is a table of facts about the format. With that
//! table a text can be split into [`Token`]s, and an [`Outliner`] can turn it into an [`Outline`]:
//! a tree of imports, declarations, keys and sections. The rules and the audit work on tokens and
//! outlines only, so that none of them has to know tree-sitter.

pub mod calls;
mod characters;
mod grammar;
pub mod imports;
mod keyed_lines;
mod language;
mod languages;
mod limits;
mod lists;
mod node_identity;
mod outline;
mod outliner;
mod parse;
mod prose;
pub mod scope;
mod sets;
mod tokens;
mod tree;
mod unchanged;

pub use characters::{
    has_words, is_compound_name, is_one_of, is_word_byte, name_parts, numbers, word_ranges, words,
};
pub use language::{Family, Language};
pub use limits::{MAX_OUTLINED_BYTES, NoOutline};
pub use lists::SetKind;
pub use outline::{Entry, Outline, Role, SiblingRun};
pub use outliner::Outliner;
pub use tokens::{Token, TokenKind};
