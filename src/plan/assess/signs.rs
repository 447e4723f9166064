//! What a path or a line looks like, in any language. These only rank and label; none settles
//! anything. Paths are in lower case, and lines are trimmed.

use bstr::ByteSlice;

fn name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn has_extension(path: &str, extensions: &str) -> bool {
    name(path)
        .rsplit_once('.')
        .is_some_and(|(_, own)| extensions.split(' ').any(|extension| extension == own))
}

fn lies_in(path: &str, folders: &str) -> bool {
    path.rsplit('/')
        .skip(1)
        .any(|own| folders.split(' ').any(|folder| folder == own))
}

pub fn is_test(path: &str) -> bool {
    let words = || path.split(['/', '.', '_', '-']);
    let is_class = has_extension(path, "java kt cs php scala swift")
        && ["test.", "tests."]
            .iter()
            .any(|end| name(path).contains(end) && !name(path).contains("latest."));
    is_class
        || words().any(|word| {
            matches!(
                word,
                "test" | "tests" | "spec" | "specs" | "testdata" | "unittests" | "e2e"
            )
        })
}

pub fn is_document(path: &str) -> bool {
    let is_build_input = ["requirements", "constraints", "cmakelists"]
        .iter()
        .any(|start| name(path).starts_with(start))
        || lies_in(path, "requirements");
    let is_usual = [
        "readme",
        "changelog",
        "changes",
        "authors",
        "license",
        "news",
        "contributors",
        "notice",
    ]
    .contains(&name(path));
    is_usual || (has_extension(path, "md mdx markdown rst adoc txt") && !is_build_input)
}

pub fn is_config(path: &str) -> bool {
    let is_usual = [
        "dockerfile",
        "makefile",
        "gemfile",
        "go.mod",
        "cmakelists.txt",
    ]
    .contains(&name(path))
        || name(path).contains("requirements");
    is_usual
        || name(path).starts_with('.')
        || has_extension(
            path,
            "json jsonc yml yaml toml xml ini cfg conf properties env props targets csproj gradle tf resx",
        )
}

pub fn is_schema(path: &str) -> bool {
    let is_usual = ["schema.", "openapi.", "swagger."]
        .iter()
        .any(|part| name(path).contains(part));
    is_usual
        || has_extension(path, "sql proto graphql gql prisma avsc thrift xsd")
        || lies_in(path, "migrations migrate")
}

pub fn is_presentation(path: &str) -> bool {
    has_extension(
        path,
        "css scss sass less svg png jpg jpeg gif ico webp woff woff2 ttf po xlf",
    )
}

pub fn is_markup(path: &str) -> bool {
    has_extension(path, "html htm xaml erb hbs jinja twig cshtml liquid")
}

pub fn is_comment(line: &[u8]) -> bool {
    ["//", "/*", "* ", "*/", "# ", "-- ", "<!--"]
        .iter()
        .any(|start| line.starts_with_str(start))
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
    let is_go_path = line.ends_with(b"\"")
        && line.fields().count() <= 2
        && line.find_byteset(b":=(,").is_none()
        && !line.starts_with(b"return");
    STARTS.iter().any(|start| line.starts_with_str(start))
        || (line.starts_with(b"from ") && line.contains_str(" import "))
        || line.contains_str("= require(")
        || is_go_path
}

/// The name that `line` declares, if it opens a function or a type.
pub fn signature_name(line: &[u8]) -> Option<&str> {
    const KEYWORDS: [&str; 10] = [
        "fn",
        "def",
        "func",
        "function",
        "fun",
        "class",
        "struct",
        "interface",
        "trait",
        "enum",
    ];
    const MODIFIERS: [&str; 12] = [
        "pub",
        "crate",
        "export",
        "default",
        "async",
        "static",
        "public",
        "protected",
        "private",
        "internal",
        "abstract",
        "final",
    ];
    let line = line.to_str().ok().filter(|_| !is_comment(line))?;
    // Go names a method's receiver first.
    let line = line
        .strip_prefix("func (")
        .and_then(|rest| rest.split_once(')'))
        .map_or((line, false), |(_, rest)| (rest, true));
    let words = |text| {
        str::split(text, |character: char| {
            !character.is_alphanumeric() && character != '_'
        })
        .filter(|word| !word.is_empty())
    };
    let mut rest = words(line.0).skip_while(|word| MODIFIERS.contains(word));
    match rest.next()? {
        first if line.1 => Some(first),
        first if KEYWORDS.contains(&first) => rest.next(),
        // A method in the C family: its name stands before the bracket.
        _ if ["public ", "protected ", "internal "]
            .iter()
            .any(|start| line.0.starts_with(start)) =>
        {
            words(
                line.0
                    .split_once('(')
                    .filter(|(head, _)| !head.contains('='))?
                    .0,
            )
            .next_back()
        }
        _ => None,
    }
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
