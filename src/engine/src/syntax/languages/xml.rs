//! The language table for XML. XML itself has no keys, so the rows list the attributes and children
//! by which common formats identify an element.

use crate::syntax::grammar::{Grammar, key, loader};
use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;

/// `.fsproj` is left out, because F# compiles its files in the order in which they are listed.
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
    lists: Lists {
        has_tags: true,
        ..Lists::ORDERED
    },
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins::NONE,
    structure: Structure::Parsed(Grammar {
        rows: &[
            // Maven: a dependency or a plugin, and then a profile or an execution.
            key(
                "element",
                "content/element[artifactId] STag/Name ?content/element[groupId] ?content/element[classifier] ?content/element[type]",
            ),
            key("element", "content/element[id] STag/Name"),
            // MSBuild, .resx, XLIFF and others: an attribute is the name.
            key(
                "element",
                "STag/Attribute[id,key,name,Name,Include,Update,Remove] STag/Name ?STag/Attribute[Condition]",
            ),
            key(
                "element",
                "EmptyElemTag/Attribute[id,key,name,Name,Include,Update,Remove] EmptyElemTag/Name ?EmptyElemTag/Attribute[Condition]",
            ),
            // The Android manifest.
            key(
                "element",
                "EmptyElemTag/Attribute[android] EmptyElemTag/Name[uses,activity,service,receiver,provider]",
            ),
            key(
                "element",
                "STag/Attribute[android] STag/Name[activity,service,receiver,provider]",
            ),
            // An item of a list is identified by its content, and any other element by its tag.
            key("element", "content STag/Name[tr,li,module,include,exclude]"),
            key("element", "STag/Name ?STag/Attribute[Condition]"),
            key("Attribute", "Name"),
        ],
        wrappers: &["prolog", "content", "STag", "ETag"],
        strings: &["CDSect"],
        ..Grammar::of(loader!("xml", tree_sitter_xml::LANGUAGE_XML))
    }),
};
