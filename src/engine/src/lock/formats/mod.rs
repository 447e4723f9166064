//! The formats of lock files. Each has a type that implements [`LockFormat`](super::LockFormat).

pub mod bun;
pub mod bundler;
pub mod cargo;
pub mod composer;
pub mod go;
pub mod npm;
pub mod pnpm;
pub mod python;
pub mod yarn;

/// Splits `name@version` and `@scope/name@version`.
fn name_and_version(text: &str) -> Option<(&str, &str)> {
    // The search skips the first character, which may be the `@` of a scope.
    let at = text.get(1..)?.find('@')? + 1;
    Some((&text[..at], &text[at + 1..]))
}

fn is_json(text: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

/// Whether `text` is valid JSON that is spread over lines, as is needed to read it by indentation.
fn is_multiline_json(text: &str) -> bool {
    text.starts_with("{\n") && is_json(text)
}
