//! Encodings, line ends and final newlines are the same in the result as in the inputs.

use super::{auto, note, sides, text};
use crate::form::is_text;
use crate::{Markers, Sides};

const KEYS: [&str; 3] = [
    "{\n  \"a\": \"表\"\n}\n",
    "{\n  \"a\": \"表\",\n  \"b\": \"ソ\"\n}\n",
    "{\n  \"a\": \"表\",\n  \"c\": \"能\"\n}\n",
];
const MERGED_KEYS: &str = "{\n  \"a\": \"表\",\n  \"b\": \"ソ\",\n  \"c\": \"能\"\n}\n";

/// Encodes three texts and merges them.
fn merge_as(
    encode: impl Fn(&str) -> Vec<u8>,
    [base, ours, theirs]: [&str; 3],
    path: &str,
) -> Vec<u8> {
    let texts = Sides::new(base, ours, theirs).map(encode);
    assert!(texts.as_slices().into_array().into_iter().all(is_text));
    auto(texts.as_slices(), path).render(&Markers::default())
}

fn utf_16(unit: fn(u16) -> [u8; 2]) -> impl Fn(&str) -> Vec<u8> + Copy {
    move |text| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(unit)
            .collect()
    }
}

#[test]
fn utf_16_stays_utf_16_in_either_byte_order() {
    for encode in [utf_16(u16::to_le_bytes), utf_16(u16::to_be_bytes)] {
        assert_eq!(merge_as(encode, KEYS, "a.json"), encode(MERGED_KEYS));
        assert_eq!(
            merge_as(encode, ["a\n", "b\n", "c\n"], "a.txt"),
            encode("<<<<<<< ours\nb\n=======\nc\n>>>>>>> theirs\n")
        );
    }
}

/// In Shift-JIS, the second byte of each Japanese character in [`KEYS`] is a backslash.
#[test]
fn shift_jis_stays_shift_jis() {
    let encode = |text: &str| encoding_rs::SHIFT_JIS.encode(text).0.into_owned();
    assert_eq!(merge_as(encode, KEYS, "a.json"), encode(MERGED_KEYS));
}

#[test]
fn latin_1_stays_latin_1() {
    let encode = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let texts = ["a=café\n", "a=café\nb=über\n", "a=café\nc=año\n"];
    assert_eq!(
        merge_as(encode, texts, "a.properties"),
        encode("a=café\nb=über\nc=año\n")
    );
}

#[test]
fn a_byte_order_mark_stays_at_the_start() {
    let texts = [
        "\u{feff}using M;\n",
        "\u{feff}using A;\nusing M;\n",
        "\u{feff}using B;\nusing M;\n",
    ];
    assert_eq!(
        text(&auto(sides(texts), "a.cs")),
        "\u{feff}using A;\nusing B;\nusing M;\n"
    );
}

#[test]
fn crlf_stays_crlf() {
    let encode = |text: &str| text.replace('\n', "\r\n").into_bytes();
    assert_eq!(merge_as(encode, KEYS, "a.json"), encode(MERGED_KEYS));
}

#[test]
fn converted_line_ends_carry_over_to_the_other_sides_edit() {
    let merged = auto(sides(["a\nb\n", "a\r\nb\r\n", "a\nc\nd\n"]), "a.txt");
    assert_eq!(text(&merged), "a\r\nc\r\nd\r\n");
    assert!(note(&merged).contains("line ends"));
}

#[test]
fn mixed_line_ends_stay_mixed() {
    let texts = ["a=1\r\nb=1\n", "a=2\r\nb=1\n", "a=1\r\nb=2\n"];
    assert_eq!(text(&auto(sides(texts), "a.env")), "a=2\r\nb=2\n");
}

#[test]
fn a_missing_final_newline_joins_no_lines_and_stays_missing() {
    assert_eq!(
        text(&auto(sides(["a", "a\nb", "a\nc"]), ".gitignore")),
        "a\nb\nc"
    );
    assert_eq!(
        text(&auto(sides(["a", "a\nb\n", "a\nc"]), ".gitignore")),
        "a\nb\nc\n"
    );
    assert_eq!(
        text(&auto(sides(["a", "b", "c"]), "a.txt")),
        "<<<<<<< ours\nb\n=======\nc\n>>>>>>> theirs\n"
    );
}

#[test]
fn a_nul_without_a_byte_order_mark_is_not_text() {
    assert!(!is_text(b"a\0b\0"));
}
