//! XML, with the attributes and children by which Maven, MSBuild, .resx and XLIFF name things.

use crate::syntax::grammar::{Grammar, key};
use crate::syntax::language::{Family, FixedLines, Language, Structure};

/// Not `.fsproj`: F# compiles its files in the order in which they are listed.
pub static XML: Language = Language {
    files: &[
        "*.xml",
        "*.csproj",
        "*.vbproj",
        "*.vcxproj",
        "*.proj",
        "*.props",
        "*.targets",
        "*.nuspec",
        "*.resx",
        "*.xlf",
        "*.xliff",
        "*.xsd",
        "nuget.config",
        "app.config",
        "web.config",
        "packages.config",
    ],
    family: Family::Data,
    comments: &["<!--"],
    quotes: b"\"",
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    structure: Structure::Parsed(Grammar {
        rows: &[
            key(
                "element",
                "content/element[artifactId] STag/Name ?content/element[groupId] ?content/element[classifier] ?content/element[type]",
            ),
            key("element", "content/element[id] STag/Name"),
            key(
                "element",
                "STag/Attribute[id,key,name,Name,Include,Update,Remove] STag/Name ?STag/Attribute[Condition]",
            ),
            key(
                "element",
                "EmptyElemTag/Attribute[id,key,name,Name,Include,Update,Remove] EmptyElemTag/Name ?EmptyElemTag/Attribute[Condition]",
            ),
            key(
                "element",
                "EmptyElemTag/Attribute[android] EmptyElemTag/Name[uses,activity,service,receiver,provider]",
            ),
            key(
                "element",
                "STag/Attribute[android] STag/Name[activity,service,receiver,provider]",
            ),
            key("element", "content STag/Name[tr,li,module,include,exclude]"),
            key("element", "STag/Name ?STag/Attribute[Condition]"),
            key("Attribute", "Name"),
        ],
        wrappers: &["prolog", "content", "STag", "ETag"],
        strings: &["CDSect"],
        ..Grammar::of(|| tree_sitter_xml::LANGUAGE_XML.into())
    }),
};
