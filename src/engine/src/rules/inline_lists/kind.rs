//! Tells what kind of list some tokens are, which decides whether their order has a meaning.

use bstr::ByteSlice;

use super::context::ListContext;
use super::split::{ListTokens, Notation, TokenizedText};
use crate::Sides;
use crate::syntax::{SetKind, TokenKind};

/// Names of types that do not look like `TypeName`, separated by spaces.
const SIMPLE_TYPES: &str = "any array bigint bool boolean bytes dict false float int list never \
    null number object set static str string symbol true tuple undefined unknown void";

/// What the items of a list are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListKind {
    Set(SetKind),
    /// A set, except that the first item may be a class, which must stay first.
    Supertypes,
    /// An array, a map or the attributes of a tag. Only items without a name have an order.
    Collection {
        has_unordered_values: bool,
    },
    Parameters,
    /// The arguments of a call, or a tuple. Their meaning depends on their position.
    Arguments,
}

/// `None` if the tokens only look like a list.
pub fn kind_of(
    versions: Sides<(&TokenizedText, &ListTokens)>,
    notation: Notation,
    around: &ListContext,
    inner: &ListContext,
) -> Option<ListKind> {
    let (text, list) = versions.ours;
    let mut items = versions
        .into_array()
        .into_iter()
        .flat_map(|(text, list)| list.items.iter().map(|item| text.slice(item)));
    let set = text.language.lists.set_at(&inner.path);
    match notation {
        Notation::Attributes => items.all(is_attribute).then_some(ListKind::Collection {
            has_unordered_values: true,
        }),
        Notation::Operator(_) => {
            let has_operator = versions
                .into_array()
                .iter()
                .any(|(_, list)| list.items.len() > 1);
            (has_operator && items.all(is_type)).then_some(ListKind::Set(SetKind::Values))
        }
        Notation::Commas => match text.word_before(list.inside.start) {
            b"" if items.all(is_string) => set.map(ListKind::Set),
            b"" => None,
            b":" => Some(ListKind::Supertypes),
            _ => Some(ListKind::Set(SetKind::Values)),
        },
        Notation::Brackets => Some(kind_in_brackets(text, list, around, set)),
    }
}

fn kind_in_brackets(
    text: &TokenizedText,
    list: &ListTokens,
    around: &ListContext,
    set: Option<SetKind>,
) -> ListKind {
    let bracket = list.inside.start - 1;
    let after = text.words(list.inside.end + 1..text.tokens.len());
    let ends_call = matches!(after[..], [] | [b","] | [b")"] | [b")", b";"]);
    let is_last_argument = matches!(text.word_before(bracket), b"" | b",") && ends_call;
    let is_subscript = text.is_attached(bracket) && text.is(bracket - 1, TokenKind::Word);
    let is_attributes = text.language.lists.has_bracketed_attributes
        && bracket == 0
        && after.is_empty()
        && text.word(1).first().is_some_and(u8::is_ascii_uppercase);
    match (text.word(bracket), set) {
        (b"(", _) if declares_function(text, bracket, around) => ListKind::Parameters,
        (b"(", _) if after.starts_with(&[b"=", b">"]) => ListKind::Parameters,
        (_, Some(kind)) => ListKind::Set(kind),
        (b"[", _) if around.is_in_hook && is_last_argument => ListKind::Set(SetKind::Values),
        (b"[", _) if is_attributes => ListKind::Set(SetKind::Values),
        (b"[", _) if is_subscript => ListKind::Arguments,
        (b"(", _) => ListKind::Arguments,
        (opener, _) => ListKind::Collection {
            has_unordered_values: opener == b"{"
                && text.language.lists.has_unordered_braces
                && !text.words(0..bracket).contains(&&b"enum"[..]),
        },
    }
}

/// Whether the bracket is the first one after the name that the text declares.
fn declares_function(text: &TokenizedText, bracket: usize, around: &ListContext) -> bool {
    let Some(declared) = &around.declared else {
        return false;
    };
    let before = text.words(0..bracket);
    let Some(name) = before.iter().position(|word| *word == declared.as_bytes()) else {
        return false;
    };
    // The name of an enum's constant is followed by arguments, and has no keyword or type before it.
    let is_constant = name == 0 && !declared.contains(char::is_lowercase);
    !is_constant
        && !before[name..]
            .iter()
            .any(|word| matches!(*word, b"(" | b"=" | b"{"))
}

fn is_string(item: &[u8]) -> bool {
    matches!(item, [b'"', .., b'"'] | [b'\'', .., b'\''])
}

fn is_attribute(item: &[u8]) -> bool {
    let name = item.split_str("=").next().unwrap_or_default().trim_ascii();
    let is_name_byte = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_:.@".contains(byte);
    item.starts_with(b"{...") || (!name.is_empty() && name.iter().all(is_name_byte))
}

/// Tells `Shape | None` from arithmetic and from a pipeline, whose order matters.
fn is_type(item: &[u8]) -> bool {
    let path = &item[..item.find_byteset(b"<[").unwrap_or(item.len())];
    let name = path
        .rsplit(|byte| b".:\\'".contains(byte))
        .next()
        .unwrap_or_default();
    let is_camel_case =
        name.first().is_some_and(u8::is_ascii_uppercase) && name.iter().any(u8::is_ascii_lowercase);
    let is_simple = SIMPLE_TYPES
        .split(' ')
        .any(|known| known.as_bytes() == name);
    is_string(item) || (!path.contains(&b'(') && (is_camel_case || is_simple))
}
