//! Enums that are stored by name.
//!
//! A record can be written by one version of mergefix and read by another. A name that this version
//! does not know must not make the whole record unreadable, so it is kept as it was written.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::policy::{CheckKind, Scope, Strategy};
use crate::repo::ConflictKind;

/// An enum with one stable name for each variant.
pub trait StoredByName: Copy {
    fn stored_name(self) -> &'static str;
    fn from_stored_name(name: &str) -> Option<Self>;
}

/// A value in a record, which another version of mergefix may have written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Recorded<T> {
    Known(T),
    /// A name that this version does not know.
    Unknown(String),
}

impl<T: StoredByName> Recorded<T> {
    pub fn name(&self) -> &str {
        match self {
            Self::Known(value) => value.stored_name(),
            Self::Unknown(name) => name,
        }
    }
}

impl<T> From<T> for Recorded<T> {
    fn from(value: T) -> Self {
        Self::Known(value)
    }
}

impl<T: PartialEq> PartialEq<T> for Recorded<T> {
    fn eq(&self, other: &T) -> bool {
        matches!(self, Self::Known(value) if value == other)
    }
}

impl<T: StoredByName> fmt::Display for Recorded<T> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

impl<T: StoredByName> Serialize for Recorded<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de, T: StoredByName> Deserialize<'de> for Recorded<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Ok(match T::from_stored_name(&name) {
            Some(value) => Self::Known(value),
            None => Self::Unknown(name),
        })
    }
}

/// Implements [`StoredByName`] for an enum that has a `name` method and a list `ALL` of its
/// variants.
macro_rules! stored_by_name {
    ($kind:ty) => {
        impl $crate::record::recorded::StoredByName for $kind {
            fn stored_name(self) -> &'static str {
                self.name()
            }

            fn from_stored_name(name: &str) -> Option<Self> {
                Self::ALL.into_iter().find(|value| value.name() == name)
            }
        }
    };
}
pub(super) use stored_by_name;

stored_by_name!(CheckKind);
stored_by_name!(ConflictKind);

impl StoredByName for Strategy {
    fn stored_name(self) -> &'static str {
        self.name()
    }

    fn from_stored_name(name: &str) -> Option<Self> {
        name.parse().ok()
    }
}

impl StoredByName for Scope {
    fn stored_name(self) -> &'static str {
        self.name()
    }

    fn from_stored_name(name: &str) -> Option<Self> {
        name.parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unknown_name_is_read_and_written_back_unchanged() {
        let json = r#"["add/add","from-a-later-version"]"#;
        let kinds: Vec<Recorded<ConflictKind>> = serde_json::from_str(json).unwrap();
        assert_eq!(kinds[0], ConflictKind::AddAdd);
        assert_eq!(
            kinds[1],
            Recorded::<ConflictKind>::Unknown("from-a-later-version".to_owned())
        );
        assert_eq!(serde_json::to_string(&kinds).unwrap(), json);
    }
}
