//! Reads an import as text: the list inside it, and the names that it brings in.

use bstr::ByteSlice;

use super::tokens::words;
use crate::text::without_space;

/// `use a::{b, c};`, `import { b } from "a";` or `from a import b, c`, cut around its items.
#[derive(Clone, Debug)]
pub struct ImportList<'a> {
    /// Up to the first item, with the bracket if there is one.
    pub head: &'a [u8],
    /// Each with the white space before it.
    pub items: Vec<&'a [u8]>,
    /// From the end of the last item.
    pub tail: &'a [u8],
    pub brackets: Brackets,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Brackets {
    /// `use a::b;` has room for a single item.
    Needed,
    Optional,
    Present,
}

impl<'a> ImportList<'a> {
    pub fn parse(text: &'a [u8]) -> Option<Self> {
        let is_python = text.trim_ascii_start().starts_with(b"from ");
        let (start, end, brackets) =
            if let Some(open) = text.find_byte(if is_python { b'(' } else { b'{' }) {
                (
                    open + 1,
                    text.rfind_byte(if is_python { b')' } else { b'}' })?,
                    Brackets::Present,
                )
            } else if is_python {
                (
                    text.find(" import ")? + " import".len(),
                    text.len(),
                    Brackets::Optional,
                )
            } else {
                (
                    text.rfind("::")? + 2,
                    text.rfind_byte(b';').unwrap_or(text.len()),
                    Brackets::Needed,
                )
            };
        let inside = text.get(start..end)?.trim_ascii_end();
        let inside = inside.strip_suffix(b",").unwrap_or(inside);
        if inside.find_byteset(b"#/\\").is_some() {
            return None;
        }
        let mut depth = 0i32;
        let items = inside.split(|byte| {
            depth += i32::from(*byte == b'{') - i32::from(*byte == b'}');
            depth == 0 && *byte == b','
        });
        let items = items.filter(|item| !item.trim_ascii().is_empty()).collect();
        Some(Self {
            head: &text[..start],
            items,
            tail: &text[start + inside.len()..],
            brackets,
        })
    }

    /// All but the items and the layout: the same for two imports from one module.
    pub fn module(&self) -> Vec<u8> {
        let mut module = without_space(&[self.head, self.tail].concat());
        module.retain(|byte| !b"{}(),;'\"".contains(byte));
        module
    }
}

/// The names by which the rest of a file can use what an import brings in.
pub fn imported_names(text: &[u8]) -> Vec<&[u8]> {
    let text = text.trim_ascii();
    let first = words(text).next().unwrap_or_default();
    let clause = match text.find_byteset(b"\"'<") {
        // An include, a C# namespace and Python's `import a.b` name nothing of their own.
        _ if text.starts_with(b"#") || first == b"using" || first.starts_with(b"require") => {
            return Vec::new();
        }
        None if first == b"import" && !text.ends_with(b";") && !text.contains_str(" as ") => {
            return words(text)
                .last()
                .filter(|name| name[0].is_ascii_uppercase() || !text.contains(&b'.'))
                .into_iter()
                .collect();
        }
        None => text,
        Some(quote) => match text[..quote]
            .rsplit_once_str("from")
            .or_else(|| text[..quote].split_once_str("="))
        {
            Some((clause, _)) => clause,
            // Go: the alias, or else the last step of the path.
            None => {
                let alias = words(&text[..quote]).find(|word| *word != b"import");
                let path = text[quote + 1..].split_str("\"").next().unwrap_or_default();
                let step = path
                    .rsplit_str("/")
                    .find(|step| !matches!(step, [b'v', b'0'..=b'9', ..]));
                return alias
                    .or(step)
                    .filter(|name| *name != b"_")
                    .into_iter()
                    .collect();
            }
        },
    };
    let items = clause.lines().flat_map(|line| {
        let code = line
            .split_str("//")
            .next()
            .and_then(|code| code.split_str("#").next());
        code.unwrap_or_default().split_str(",")
    });
    let items = items.map(|item| item.trim_end_with(|c| c.is_whitespace() || "});".contains(c)));
    let names = items.filter_map(|item| words(item).last().filter(|name| item.ends_with(name)));
    names
        .filter(|name| !matches!(*name, b"self" | b"_" | b"import" | b"export"))
        .collect()
}
