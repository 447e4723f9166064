//! The language tables for the formats that need no tree-sitter grammar.

use crate::syntax::language::{Family, FixedLines, Language, Structure, Twins};
use crate::syntax::lists::Lists;
use crate::syntax::{keyed_lines, prose};

/// A file in no known format. To be safe, its indentation is taken to matter.
pub static PLAIN: Language = Language {
    files: &[],
    family: Family::Unknown,
    comments: &[],
    quotes: b"\"'",
    lists: Lists {
        has_tags: true,
        ..Lists::ORDERED
    },
    indentation_matters: true,
    fixed_lines: FixedLines::COMMON,
    twins: Twins::NONE,
    structure: Structure::Unknown,
};

/// Files that package managers write.
pub static LOCK: Language = Language {
    files: &[
        "*.lock",
        "*.lockfile",
        "*-lock.json",
        "*-lock.yaml",
        "*.lock.json",
        "*.lock.hcl",
        "npm-shrinkwrap.json",
        "package.resolved",
        "go.sum",
        "go.work.sum",
    ],
    family: Family::Lock,
    ..PLAIN
};

pub static PROPERTIES: Language = Language {
    files: &["*.properties", "*.env", ".env.*"],
    family: Family::Data,
    comments: &["#"],
    quotes: b"\"'",
    lists: Lists::ORDERED,
    indentation_matters: false,
    fixed_lines: FixedLines::COMMON,
    twins: Twins::NONE,
    structure: Structure::Scanned(keyed_lines::properties),
};

pub static INI: Language = Language {
    files: &[
        "*.ini",
        "*.cfg",
        ".editorconfig",
        ".gitmodules",
        ".flake8",
        ".coveragerc",
    ],
    indentation_matters: true,
    structure: Structure::Scanned(keyed_lines::ini),
    ..PROPERTIES
};

pub static GO_MOD: Language = Language {
    files: &["go.mod", "go.work"],
    comments: &["//"],
    structure: Structure::Scanned(keyed_lines::go_mod),
    ..PROPERTIES
};

pub static REQUIREMENTS: Language = Language {
    files: &[
        "requirements*.txt",
        "*requirements.txt",
        "requirements*.in",
        "requirements/*.txt",
        "requirements/*.in",
        "constraints*.txt",
    ],
    structure: Structure::Scanned(keyed_lines::requirements),
    ..PROPERTIES
};

pub static GETTEXT: Language = Language {
    files: &["*.po", "*.pot"],
    structure: Structure::Scanned(keyed_lines::gettext),
    ..PROPERTIES
};

/// Lists in which each line is an item.
pub static LINE_SET: Language = Language {
    files: &[
        ".*ignore",
        ".git-blame-ignore-revs",
        ".mailmap",
        "authors",
        "authors.txt",
        "contributors",
        "contributors.txt",
    ],
    fixed_lines: FixedLines {
        // Such a line is an exception to the patterns above it.
        last: &["!"],
        ..FixedLines::COMMON
    },
    structure: Structure::Scanned(keyed_lines::line_set),
    ..PROPERTIES
};

pub static MARKDOWN: Language = Language {
    files: &["*.md", "*.mdx", "*.markdown"],
    family: Family::Prose,
    comments: &[],
    quotes: b"",
    lists: Lists::ORDERED,
    indentation_matters: true,
    fixed_lines: FixedLines::COMMON,
    twins: Twins::NONE,
    structure: Structure::Scanned(prose::markdown),
};

/// This also covers the usual plain-text documents, whose headings tend to be underlined.
pub static RESTRUCTURED_TEXT: Language = Language {
    files: &[
        "*.rst",
        "changelog",
        "changelog.txt",
        "changes",
        "changes.txt",
        "history",
        "history.txt",
        "news",
        "news.txt",
        "readme",
        "readme.txt",
    ],
    structure: Structure::Scanned(prose::restructured_text),
    ..MARKDOWN
};
