//! Reads the inside of an import statement: the list of its items, and the names that it defines.
//! Imports look so much alike in all languages that this works on their text, without a grammar.

use bstr::ByteSlice;

use super::characters::words;
use crate::text::without_space;

/// An import that is split around its items, such as `use a::{b, c};`, `import { b } from "a";` or
/// `from a import b, c`.
#[derive(Clone, Debug)]
pub struct ImportList<'a> {
    /// The text before the first item, including the opening bracket if there is one.
    pub head: &'a [u8],
    /// The items without their commas, each with the white space before it.
    pub items: Vec<&'a [u8]>,
    /// The text after the last item.
    pub tail: &'a [u8],
    pub brackets: Brackets,
}

/// Whether an import has brackets around its items, or would need them for a second item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Brackets {
    /// It has none, and a second item would need them: `use a::b;`.
    Needed,
    /// It has none, and needs none: `from a import b`.
    Optional,
    /// It has them: `use a::{b, c};`.
    Present,
}

/// Where the items of an import start and end in its text.
struct ItemBounds {
    start: usize,
    end: usize,
    brackets: Brackets,
}

impl<'a> ImportList<'a> {
    /// Splits an import. It gives `None` if the import has no list of items, or if the list has a
    /// comment or a line continuation in it.
    pub fn parse(text: &'a [u8]) -> Option<Self> {
        let bounds = find_items(text)?;
        let list = text.get(bounds.start..bounds.end)?.trim_ascii_end();
        let list = list.strip_suffix(b",").unwrap_or(list);
        if list.find_byteset(b"#/\\").is_some() {
            return None;
        }
        Some(Self {
            head: &text[..bounds.start],
            items: split_items(list),
            tail: &text[bounds.start + list.len()..],
            brackets: bounds.brackets,
        })
    }

    /// Splits a path such as `use a::b::C;` as an item of `outer`, such as `use a::{b::C, d};`. It
    /// gives `None` unless the path is longer than that of `outer`, which has a similar item.
    pub fn parse_as_item_of(text: &'a [u8], outer: &ImportList) -> Option<Self> {
        let path = outer
            .head
            .strip_suffix(b"{")
            .filter(|path| path.ends_with(b"::"))?;
        let rest = text.strip_prefix(path)?;
        let (first_name, _) = rest.split_once_str("::")?;
        let mut first_names = outer.items.iter().filter_map(|item| words(item).next());
        if !first_names.any(|name| name == first_name) {
            return None;
        }
        let (item, tail) = rest.split_at(rest.rfind_byte(b';').unwrap_or(rest.len()));
        Some(Self {
            head: &text[..path.len()],
            items: vec![item],
            tail,
            brackets: Brackets::Needed,
        })
    }

    /// The import without its items and its layout. It is equal for two imports from one module.
    pub fn module(&self) -> Vec<u8> {
        let mut module = without_space(&[self.head, self.tail].concat());
        module.retain(|byte| !b"{}(),;'\"".contains(byte));
        module
    }
}

fn find_items(text: &[u8]) -> Option<ItemBounds> {
    let is_python = text.trim_ascii_start().starts_with(b"from ");
    let [open, close] = if is_python { *b"()" } else { *b"{}" };
    let bounds = if let Some(bracket) = text.find_byte(open) {
        ItemBounds {
            start: bracket + 1,
            end: text.rfind_byte(close)?,
            brackets: Brackets::Present,
        }
    } else if is_python {
        ItemBounds {
            start: text.find(" import ")? + " import".len(),
            end: text.len(),
            brackets: Brackets::Optional,
        }
    } else {
        ItemBounds {
            start: text.rfind("::")? + "::".len(),
            end: text.rfind_byte(b';').unwrap_or(text.len()),
            brackets: Brackets::Needed,
        }
    };
    Some(bounds)
}

/// Splits a list at its commas, except those inside a nested list such as `b::{c, d}`.
fn split_items(list: &[u8]) -> Vec<&[u8]> {
    let mut depth = 0i32;
    list.split(|&byte| {
        match byte {
            b'{' => depth += 1,
            b'}' => depth -= 1,
            _ => {}
        }
        depth == 0 && byte == b','
    })
    .filter(|item| !item.trim_ascii().is_empty())
    .collect()
}

/// The names by which the rest of a file can use what an import brings in.
pub fn imported_names(text: &[u8]) -> Vec<&[u8]> {
    let text = text.trim_ascii();
    let keyword = words(text).next().unwrap_or_default();
    // A C include, a C# `using` and a Ruby `require` do not say which names they define.
    if text.starts_with(b"#") || keyword == b"using" || keyword.starts_with(b"require") {
        return Vec::new();
    }

    let Some(quote) = text.find_byteset(b"\"'<") else {
        let is_plain_import =
            keyword == b"import" && !text.ends_with(b";") && !text.contains_str(" as ");
        return if is_plain_import {
            Vec::from_iter(plain_import_name(text))
        } else {
            listed_names(text)
        };
    };

    // JavaScript has `import NAMES from "path"` and `const NAMES = require("path")`.
    let before_path = &text[..quote];
    let javascript_names = before_path
        .rsplit_once_str("from")
        .or_else(|| before_path.split_once_str("="));
    match javascript_names {
        Some((names, _)) => listed_names(names),
        None => Vec::from_iter(go_package_name(before_path, &text[quote + 1..])),
    }
}

/// The name from Python's `import a` or Kotlin's `import a.b.Type`. Python's `import a.b` defines
/// no name that is its own, since `import a.c` defines `a` too.
fn plain_import_name(text: &[u8]) -> Option<&[u8]> {
    let name = words(text).last()?;
    let is_type = name.first().is_some_and(u8::is_ascii_uppercase);
    (is_type || !text.contains(&b'.')).then_some(name)
}

/// The alias of a Go import, or else the last part of its path that is not a version such as `v2`.
fn go_package_name<'a>(before_quote: &'a [u8], after_quote: &'a [u8]) -> Option<&'a [u8]> {
    let alias = words(before_quote).find(|word| *word != b"import");
    let last_part = before_first(after_quote, "\"")
        .rsplit_str("/")
        .find(|part| !matches!(part, [b'v', b'0'..=b'9', ..]));
    alias.or(last_part).filter(|name| *name != b"_")
}

/// The last word of each comma-separated item: `b` and `d` in `use a::{b, c as d};`.
fn listed_names(text: &[u8]) -> Vec<&[u8]> {
    let mut names = Vec::new();
    for line in text.lines() {
        let code = before_first(before_first(line, "//"), "#");
        for item in code.split_str(",") {
            let item = item.trim_end_with(|c| c.is_whitespace() || "});".contains(c));
            if let Some(name) = words(item).last()
                && item.ends_with(name)
                && !matches!(name, b"self" | b"_" | b"import" | b"export")
            {
                names.push(name);
            }
        }
    }
    names
}

/// The text before the first `mark`, or all of it if there is none.
fn before_first<'a>(text: &'a [u8], mark: &str) -> &'a [u8] {
    &text[..text.find(mark).unwrap_or(text.len())]
}
