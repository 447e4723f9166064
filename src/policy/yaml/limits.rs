//! Refuses YAML that would take too much memory or time.
//!
//! A policy may come from someone else's branch, and a few hundred bytes of nested aliases can
//! expand to gigabytes. The limits are far above what a real policy needs.

use std::fmt;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::error::Error;

/// The most values that a document may hold once its aliases are expanded.
const MAX_VALUES: usize = 200_000;
/// The most text that it may then hold.
const MAX_TEXT_MEGABYTES: usize = 16;
/// The parser's time grows with the square of the depth of brackets, before it applies its own limit.
const MAX_BRACKETS: usize = 20_000;

/// Part of the message when a [`SizeBudget`] is spent, and also when the parser hits its own limits.
pub const LIMIT_EXCEEDED: &str = "limit exceeded";

pub fn check_brackets(text: &str) -> Result<(), Error> {
    if text.matches(['[', '{']).count() <= MAX_BRACKETS {
        return Ok(());
    }
    let message = format!("the policy has more than {MAX_BRACKETS} opening brackets");
    Err(Error::new(message)
        .with_hint("nest less deeply, or write long lists with a - for each item"))
}

/// The error that the user gets for [`LIMIT_EXCEEDED`].
pub fn too_large() -> Error {
    Error::new("the policy is too large once its aliases are expanded, or nested too deeply")
        .with_hint(format!(
            "keep it under {MAX_VALUES} values, {MAX_TEXT_MEGABYTES} MB of text and 128 levels"
        ))
}

/// How much more a document may hold. It walks the document without keeping it, and fails when it
/// has seen too much.
pub struct SizeBudget {
    values: usize,
    text_bytes: usize,
}

impl SizeBudget {
    pub fn full() -> Self {
        Self {
            values: MAX_VALUES,
            text_bytes: MAX_TEXT_MEGABYTES << 20,
        }
    }

    /// Pays for one value that has this much text.
    fn spend<E: de::Error>(&mut self, text_bytes: usize) -> Result<(), E> {
        if self.values == 0 || self.text_bytes < text_bytes {
            return Err(E::custom(LIMIT_EXCEEDED));
        }
        self.values -= 1;
        self.text_bytes -= text_bytes;
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut SizeBudget {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

/// Implements the methods for scalars other than strings, each of which costs one value.
macro_rules! scalars {
    ($($visit:ident($($kind:ty)?)),*) => {$(
        fn $visit<E: de::Error>(self $(, _: $kind)?) -> Result<(), E> {
            self.spend(0)
        }
    )*};
}

impl<'de> Visitor<'de> for &mut SizeBudget {
    type Value = ();

    scalars!(
        visit_unit(),
        visit_none(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64)
    );

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("any value")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.spend(text.len())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(&mut *self)?.is_some() {}
        self.spend(0)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while entries.next_key_seed(&mut *self)?.is_some() {
            entries.next_value_seed(&mut *self)?;
        }
        self.spend(0)
    }

    fn visit_enum<A: de::EnumAccess<'de>>(self, tagged: A) -> Result<(), A::Error> {
        let (_, value) = tagged.variant::<IgnoredAny>()?;
        de::VariantAccess::newtype_variant_seed(value, self)
    }
}
