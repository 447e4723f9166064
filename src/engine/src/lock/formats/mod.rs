//! The formats, a file each.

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
    let at = text.get(1..)?.find('@')? + 1;
    Some((&text[..at], &text[at + 1..]))
}

fn is_json(text: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}
