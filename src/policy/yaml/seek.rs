//! Makes the YAML parser tell where a value is written.
//!
//! The parser gives positions only with its errors. So [`FailAt`] walks to the value and fails
//! there on purpose.

use std::fmt;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::place::YamlStep;

/// Follows these steps and fails where they end. It succeeds if the document has no such place.
pub struct FailAt<'a>(pub &'a [YamlStep]);

fn arrived<E: de::Error>() -> E {
    E::custom("here")
}

impl<'de> DeserializeSeed<'de> for FailAt<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

/// A visitor fails on every scalar by default. That is right, since no step leads on from a scalar.
impl<'de> Visitor<'de> for FailAt<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("nothing")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let Some((YamlStep::Item(index), later_steps)) = self.0.split_first() else {
            return Err(arrived());
        };
        for _ in 0..*index {
            items.next_element::<IgnoredAny>()?;
        }
        items.next_element_seed(FailAt(later_steps))?;
        // The parser would report any items that were left unread as an error.
        while items.next_element::<IgnoredAny>()?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let Some((step, later_steps)) = self.0.split_first() else {
            return Err(arrived());
        };
        while let Some(is_next_step) = entries.next_key_seed(IsNextStep(step))? {
            if is_next_step {
                entries.next_value_seed(FailAt(later_steps))?;
            } else {
                entries.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}

/// Reads a key, and says whether the step leads to its value. It fails if the step is to the key itself.
struct IsNextStep<'a>(&'a YamlStep);

impl<'de> DeserializeSeed<'de> for IsNextStep<'_> {
    type Value = bool;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<bool, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for IsNextStep<'_> {
    type Value = bool;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        match self.0 {
            YamlStep::KeyName(wanted) if wanted == key => Err(arrived()),
            YamlStep::Key(wanted) => Ok(wanted == key),
            YamlStep::KeyName(_) | YamlStep::Item(_) => Ok(false),
        }
    }
}
