//! A table for each language. To add one, write its table, list it here and give it fixtures.

mod c;
mod c_sharp;
mod go;
mod java;
mod javascript;
mod json;
mod kotlin;
mod php;
mod python;
mod ruby;
mod rust;
mod toml;
mod unparsed;
mod xml;
mod yaml;

pub use unparsed::PLAIN;

use super::language::Language;

/// The first that names a file is its language.
pub static ALL: &[&Language] = &[
    &unparsed::LOCK,
    &c::C,
    &c::CPP,
    &c_sharp::C_SHARP,
    &go::GO,
    &java::JAVA,
    &javascript::JAVASCRIPT,
    &javascript::TYPESCRIPT,
    &javascript::TSX,
    &kotlin::KOTLIN,
    &php::PHP,
    &python::PYTHON,
    &ruby::RUBY,
    &rust::RUST,
    &json::JSONC,
    &json::JSON,
    &toml::TOML,
    &xml::XML,
    &yaml::YAML,
    &unparsed::PROPERTIES,
    &unparsed::INI,
    &unparsed::GO_MOD,
    &unparsed::REQUIREMENTS,
    &unparsed::GETTEXT,
    &unparsed::LINE_SET,
    &unparsed::MARKDOWN,
    &unparsed::RESTRUCTURED_TEXT,
];
