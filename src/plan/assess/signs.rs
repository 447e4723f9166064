//! Guesses what a path or a line is for, in any language.
//!
//! These guesses only rank and label conflicts. None of them resolves anything, so they may be
//! rough. Paths must be in lower case, and lines must be trimmed. Each list of words is one string,
//! with spaces between the words.

use std::ops::Range;

use bstr::ByteSlice;

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn has_extension(path: &str, extensions: &str) -> bool {
    let split = file_name(path).rsplit_once('.');
    split.is_some_and(|(_, extension)| is_among(extension, extensions))
}

fn lies_in(path: &str, folders: &str) -> bool {
    path.rsplit('/')
        .skip(1)
        .any(|folder| is_among(folder, folders))
}

fn starts_with_any(line: &[u8], starts: &[&str]) -> bool {
    starts.iter().any(|start| line.starts_with_str(start))
}

pub fn is_test(path: &str) -> bool {
    let name = file_name(path);
    // In these languages a test is a class such as `ParserTest`, with no separator before "test".
    let is_test_class = has_extension(path, "java kt cs php scala swift")
        && (name.contains("test.") || name.contains("tests."))
        && !name.contains("latest.");
    let mut words = path.split(['/', '.', '_', '-']);
    is_test_class
        || words.any(|word| is_among(word, "test tests spec specs testdata unittests e2e"))
}

pub fn is_document(path: &str) -> bool {
    let name = file_name(path);
    // These end in `.txt`, but programs read them.
    let is_build_input = lies_in(path, "requirements")
        || starts_with_any(
            name.as_bytes(),
            &["requirements", "constraints", "cmakelists"],
        );
    is_among(
        name,
        "readme changelog changes authors license news contributors notice",
    ) || (has_extension(path, "md mdx markdown rst adoc txt") && !is_build_input)
}

pub fn is_config(path: &str) -> bool {
    const EXTENSIONS: &str = "json jsonc yml yaml toml xml ini cfg conf properties env props targets csproj gradle tf resx";
    let name = file_name(path);
    is_among(name, "dockerfile makefile gemfile go.mod cmakelists.txt")
        || name.contains("requirements")
        || name.starts_with('.')
        || has_extension(path, EXTENSIONS)
}

pub fn is_schema(path: &str) -> bool {
    let name = file_name(path);
    ["schema.", "openapi.", "swagger."]
        .iter()
        .any(|part| name.contains(part))
        || has_extension(path, "sql proto graphql gql prisma avsc thrift xsd")
        || lies_in(path, "migrations migrate")
}

/// Whether it is a style sheet, an image, a font or a translation.
pub fn is_presentation(path: &str) -> bool {
    has_extension(
        path,
        "css scss sass less svg png jpg jpeg gif ico webp woff woff2 ttf po xlf",
    )
}

/// Whether it is a page or a template of one.
pub fn is_markup(path: &str) -> bool {
    has_extension(path, "html htm xaml erb hbs jinja twig cshtml liquid")
}

pub fn is_comment(line: &[u8]) -> bool {
    starts_with_any(line, &["//", "/*", "* ", "*/", "# ", "-- ", "<!--"])
        || matches!(line, b"*" | b"#")
}

pub fn is_import(line: &[u8]) -> bool {
    const STARTS: [&str; 9] = [
        "import ",
        "use ",
        "pub use ",
        "using ",
        "#include",
        "require ",
        "require_relative ",
        "extern crate ",
        "} from ",
    ];
    starts_with_any(line, &STARTS)
        || (line.starts_with(b"from ") && line.contains_str(" import "))
        || line.contains_str("= require(")
        || is_in_go_import_block(line)
}

/// Whether `line` is a quoted path, with at most an alias before it.
fn is_in_go_import_block(line: &[u8]) -> bool {
    line.ends_with(b"\"")
        && line.fields().count() <= 2
        && line.find_byteset(b":=(,").is_none()
        && !line.starts_with(b"return")
}

/// The URL path that `line` serves, if it is a route such as `app.get("/users", list)`,
/// `@GetMapping("/users")` or `<Route path="/users" />`.
pub fn route_in(line: &[u8]) -> Option<&str> {
    const WORDS: &str =
        "route router path re_path get post put patch delete handle handlefunc mount";
    let (before, rest) = line.to_str().ok()?.split_once(['"', '\'', '`'])?;
    let route = rest.split(['"', '\'', '`']).next()?;
    let word = words(before).last()?.to_lowercase();
    let registers = is_among(&word, WORDS) || word.ends_with("mapping") || word.starts_with("http");
    // Django's routes end with a slash, and do not start with one.
    let is_url_path = route.starts_with('/') || (word.ends_with("path") && route.ends_with('/'));
    (registers && is_url_path && !is_comment(line)).then_some(route)
}

const STYLE_ATTRIBUTES: [&str; 4] = ["className=", "class=", "style=", "sx="];

/// Whether `line` gives an element of a page a class or a style.
pub fn has_styles(line: &[u8]) -> bool {
    style_attribute(line).is_some()
}

/// `line` without white space, and without the attributes that [`has_styles`] looks for.
pub fn without_styles(line: &[u8]) -> Vec<u8> {
    let mut rest = line;
    let mut kept = Vec::new();
    while let Some(attribute) = style_attribute(rest) {
        kept.extend(&rest[..attribute.start]);
        rest = &rest[attribute.end..];
    }
    kept.extend(rest);
    kept.retain(|byte: &u8| !byte.is_ascii_whitespace());
    kept
}

/// The bytes of the first such attribute, with its value.
fn style_attribute(line: &[u8]) -> Option<Range<usize>> {
    let found = STYLE_ATTRIBUTES.iter().filter_map(|name| {
        let start = line.find(name)?;
        let value = &line[start + name.len()..];
        let closer: &[u8] = match value {
            [b'{', b'{', ..] => b"}}",
            [b'{', ..] => b"}",
            [b'"' | b'\'', ..] => &value[..1],
            _ => return None,
        };
        let length = value[1..]
            .find(closer)
            .map_or(value.len(), |end| 1 + end + closer.len());
        Some(start..start + name.len() + length)
    });
    found.min_by_key(|attribute| attribute.start)
}

/// The name that `line` declares, if it opens a function or a type, or exports a constant.
pub fn signature_name(line: &[u8]) -> Option<&str> {
    const KEYWORDS: &str = "fn def func function fun class struct interface trait enum";
    if is_comment(line) {
        return None;
    }
    let line = line.to_str().ok()?;
    if let Some(rest) = after_go_receiver(line) {
        return words_after_modifiers(rest).next();
    }
    let mut words = words_after_modifiers(line);
    let first = words.next()?;
    // In `fn: Callback`, the word is the name of a field.
    let is_keyword = is_among(first, KEYWORDS) && line.contains(&format!("{first} "));
    if is_keyword || (first == "const" && line.starts_with("export ")) {
        words.next()
    } else {
        c_style_method_name(line)
    }
}

/// What follows the receiver in a Go method, such as `func (s *Store) load() {`.
fn after_go_receiver(line: &str) -> Option<&str> {
    let (_, rest) = line.strip_prefix("func (")?.split_once(')')?;
    Some(rest)
}

/// A method in Java or C# has no keyword. Its name stands before the first parenthesis.
fn c_style_method_name(line: &str) -> Option<&str> {
    if !starts_with_any(line.as_bytes(), &["public ", "protected ", "internal "]) {
        return None;
    }
    let (head, _) = line.split_once('(')?;
    // That would be a field, with a call as its value or a function as its type.
    if head.contains(['=', ':']) {
        return None;
    }
    words(head).last()
}

fn words_after_modifiers(text: &str) -> impl Iterator<Item = &str> {
    const MODIFIERS: &str =
        "pub crate export default async static public protected private internal abstract final";
    words(text).skip_while(|word| is_among(word, MODIFIERS))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '_')
        .filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::signature_name;

    #[test]
    fn signatures_are_recognised_across_languages() {
        for line in [
            "pub(crate) async fn load(a: u8) {",
            "def load(a):",
            "func (s *Store) load(a int) {",
            "export default function load(a) {",
            "public static List<A> load(int a) {",
        ] {
            assert_eq!(signature_name(line.as_bytes()), Some("load"), "{line}");
        }
        for line in [
            "let x = load(a);",
            "// fn load()",
            "public int x = load(a);",
            "return function_name(a)",
        ] {
            assert_eq!(signature_name(line.as_bytes()), None, "{line}");
        }
    }
}
