//! YAML to plain data, and from a place in that data back to its line. `serde_yaml` is no longer
//! maintained, so this is the only file that names it.

use std::fmt;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use crate::error::Error;

/// One step from a value into it.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Key(String),
    Item(usize),
    /// The key itself, not its value. Only as the last step.
    KeyName(String),
}

impl From<&str> for Step {
    fn from(key: &str) -> Self {
        Self::Key(key.to_owned())
    }
}

/// Counted from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    const START: Self = Self { line: 1, column: 1 };

    fn of(error: &serde_yaml::Error) -> Option<Self> {
        error.location().map(|location| Self {
            line: location.line(),
            column: location.column(),
        })
    }
}

impl fmt::Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}", self.line, self.column)
    }
}

/// The most values that a document may hold once its aliases are expanded.
const MOST_VALUES: usize = 200_000;
/// The most text, likewise.
const MOST_TEXT: usize = 16 << 20;
/// The parser's time grows with the square of the depth of brackets, before it applies its own limit.
const MOST_BRACKETS: usize = 20_000;

/// The document with its aliases and `<<` keys expanded.
pub fn parse(text: &str) -> Result<Value, (Position, Error)> {
    let syntax_error = |cause: serde_yaml::Error| {
        let position = Position::of(&cause).unwrap_or(Position::START);
        (position, explain(&cause.to_string(), text, position))
    };
    if text.matches(['[', '{']).count() > MOST_BRACKETS {
        let error = Error::new(format!(
            "the policy has more than {MOST_BRACKETS} opening brackets"
        ));
        return Err((
            Position::START,
            error.with_hint("nest less deeply, or write long lists with a - for each item"),
        ));
    }
    // Measure first: building the value would already take the memory.
    Allowance {
        values: MOST_VALUES,
        text: MOST_TEXT,
    }
    .deserialize(serde_yaml::Deserializer::from_str(text))
    .map_err(syntax_error)?;
    let mut document: serde_yaml::Value = serde_yaml::from_str(text).map_err(syntax_error)?;
    document.apply_merge().map_err(syntax_error)?;
    Ok(plain(document))
}

/// Tags belong to other tools, or are a `!glob` that lost its quotes: either way they become text.
fn plain(value: serde_yaml::Value) -> Value {
    use serde_yaml::Value as Yaml;
    match value {
        Yaml::Null => Value::Null,
        Yaml::Bool(flag) => flag.into(),
        Yaml::Number(number) => number
            .as_i64()
            .map_or_else(|| number.as_f64().into(), Value::from),
        Yaml::String(text) => text.into(),
        Yaml::Sequence(items) => items.into_iter().map(plain).collect(),
        Yaml::Tagged(tagged) => tagged.tag.to_string().into(),
        Yaml::Mapping(entries) => {
            let name = |key| match key {
                Value::String(text) => text,
                // Written out, a key within a key would double its escapes at each level.
                Value::Array(_) | Value::Object(_) => "(a list or a mapping)".to_owned(),
                scalar => scalar.to_string(),
            };
            Value::Object(
                entries
                    .into_iter()
                    .map(|(key, value)| (name(plain(key)), plain(value)))
                    .collect(),
            )
        }
    }
}

fn explain(cause: &str, text: &str, position: Position) -> Error {
    let line = text.lines().nth(position.line - 1).unwrap_or_default();
    let no_break_space = (1..)
        .zip(text.lines())
        .take(position.line)
        .find(|(_, line)| line.starts_with('\u{a0}') || line.contains(":\u{a0}"));
    let cause = cause.split(" at line ").next().unwrap_or(cause);
    let from_here: String = line
        .chars()
        .skip(position.column.saturating_sub(2))
        .collect();
    let bare_glob = from_here
        .split([' ', ',', '[', ']'])
        .find(|word| word.starts_with('*'));
    if cause.contains("limit exceeded") {
        Error::new("the policy is too large once its aliases are expanded, or nested too deeply")
            .with_hint(format!(
                "keep it under {MOST_VALUES} values, {} MB of text and 128 levels",
                MOST_TEXT >> 20
            ))
    } else if ["<<<<<<<", "=======", ">>>>>>>"]
        .iter()
        .any(|marker| line.starts_with(marker))
    {
        Error::new("the policy holds conflict markers")
            .with_hint("settle them, or use another version with --config-ref HEAD")
    } else if line
        .chars()
        .take_while(|character| character.is_whitespace())
        .any(|character| character == '\t')
    {
        Error::new("a tab is used for indentation")
            .with_hint("YAML allows only spaces there; replace the tab with spaces")
    } else if let Some((number, _)) = no_break_space {
        Error::new(format!(
            "line {number} has a no-break space, as text pasted from a web page does"
        ))
        .with_hint("replace it with a plain space")
    } else if text.trim_start().starts_with("```") {
        Error::new("the policy starts with a Markdown fence").with_hint("remove the lines of ```")
    } else if let Some(glob) = bare_glob {
        Error::new(format!("YAML reads an unquoted {glob} as an alias"))
            .with_hint(format!("if it is a glob, put it in quotes: \"{glob}\""))
    } else if cause.contains("escape character") || cause.contains("hexdecimal") {
        Error::new("YAML reads a backslash in double quotes as an escape").with_hint(
            "separate folders with /, on Windows too; for a real backslash use single quotes",
        )
    } else {
        Error::new(format!("invalid YAML: {cause}"))
            .with_hint("check the indentation, quotes and brackets at and above that line")
    }
}

/// Where `place` is written, or failing that the nearest thing that holds it.
pub fn locate(text: &str, place: &[Step]) -> Position {
    // Only errors carry positions, so walk there and fail.
    let seek = |length| {
        Seek(&place[..length])
            .deserialize(serde_yaml::Deserializer::from_str(text))
            .err()
    };
    (1..=place.len())
        .rev()
        .find_map(|length| Position::of(&seek(length)?))
        .unwrap_or(Position::START)
}

struct Seek<'a>(&'a [Step]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

/// A scalar fails by default, which is right both at the goal and short of it.
impl<'de> Visitor<'de> for Seek<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("nothing")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let Some((Step::Item(wanted), rest)) = self.0.split_first() else {
            return Err(de::Error::custom("here"));
        };
        for _ in 0..*wanted {
            items.next_element::<IgnoredAny>()?;
        }
        items.next_element_seed(Seek(rest))?;
        while items.next_element::<IgnoredAny>()?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let Some((step, rest)) = self.0.split_first() else {
            return Err(de::Error::custom("here"));
        };
        while let Some(is_wanted) = entries.next_key_seed(SeekKey(step))? {
            if is_wanted {
                entries.next_value_seed(Seek(rest))?
            } else {
                entries.next_value::<IgnoredAny>().map(|_| ())?
            }
        }
        Ok(())
    }
}

struct SeekKey<'a>(&'a Step);

impl<'de> DeserializeSeed<'de> for SeekKey<'_> {
    type Value = bool;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<bool, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for SeekKey<'_> {
    type Value = bool;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        match self.0 {
            Step::KeyName(wanted) if wanted == key => Err(E::custom("here")),
            step => Ok(matches!(step, Step::Key(wanted) if wanted == key)),
        }
    }
}

/// Walks a document without keeping it, and fails when it has seen too much.
struct Allowance {
    values: usize,
    text: usize,
}

impl Allowance {
    fn spend<E: de::Error>(&mut self, text: usize) -> Result<(), E> {
        (self.values, self.text) = self
            .values
            .checked_sub(1)
            .zip(self.text.checked_sub(text))
            .ok_or_else(|| E::custom("limit exceeded"))?;
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Allowance {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($visit:ident($($kind:ty)?)),*) => {$(
        fn $visit<E: de::Error>(self $(, _: $kind)?) -> Result<(), E> {
            self.spend(0)
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Allowance {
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
