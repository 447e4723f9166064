//! A conflicted file comes out in the form in which it came in.

use crate::support::*;

/// Each side adds a key, and both change the title if `titles` differ.
fn versions(word: &str, titles: [&str; 3]) -> [String; 4] {
    let text =
        |keys: &str, title: &str| format!("a={word}\n{keys}z=1\n#\n#\n#\n#\ntitle={title}\n");
    let (ours, theirs) = (format!("b={word}\n"), format!("c={word}\n"));
    [
        text("", titles[0]),
        text(&ours, titles[1]),
        text(&theirs, titles[2]),
        text(&(ours.clone() + &theirs), titles[1]),
    ]
}

type Encode = fn(&str) -> Vec<u8>;

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(unit)
        .collect()
}

const FORMS: [(&str, &str, Encode); 7] = [
    ("UTF-16LE", "é", |text| {
        utf_16(&text.replace('\n', "\r\n"), u16::to_le_bytes)
    }),
    ("UTF-16BE", "é", |text| utf_16(text, u16::to_be_bytes)),
    ("marked UTF-8", "é", |text| {
        format!("\u{feff}{text}").into()
    }),
    ("Latin-1", "é", |text| {
        encoding_rs::WINDOWS_1252.encode(text).0.into()
    }),
    // The second byte of this character is a backslash.
    ("Shift-JIS", "表示", |text| {
        encoding_rs::SHIFT_JIS.encode(text).0.into()
    }),
    ("mixed line ends", "e", |text| {
        text.replace("z=1\n", "z=1\r\n").into()
    }),
    ("no final newline", "e", |text| text.trim_end().into()),
];

fn merging(texts: &[Vec<u8>; 4]) -> Repo {
    let repo = Repo::new();
    let write = |number: usize| move |repo: &Repo| repo.write("app.properties", &texts[number]);
    repo.diverge(write(0), write(1), write(2));
    repo.merge();
    repo
}

#[test]
fn a_settled_file_keeps_its_form() {
    for (name, word, encode) in FORMS {
        let texts = versions(word, ["t"; 3]).map(|text| encode(&text));
        let repo = merging(&texts);
        repo.looks(&["resolve", "--dry-run"]).exits(0).says("+ c=");
        repo.tries(&["resolve"], 0, |_| {
            assert_eq!(repo.bytes("app.properties"), texts[3], "{name}");
            repo.mergefix(&["verify"]).exits(0);
        });
    }
}

#[test]
fn what_is_left_has_markers_that_verify_finds_and_can_be_chosen() {
    for (name, word, encode) in FORMS {
        let texts = versions(word, ["old", "red", "blue"]).map(|text| encode(&text));
        let repo = merging(&texts);
        repo.mergefix(&["resolve"]).exits(1);
        repo.mergefix(&["verify"])
            .exits(1)
            .says("app.properties:9: conflict markers");
        let hunks = repo.planned("app.properties")["hunks"].clone();
        let choice = format!("{}=ours", hunks[1]["id"].as_str().unwrap());
        repo.mergefix(&["resolve", "--choose", &choice]).exits(0);
        assert_eq!(repo.bytes("app.properties"), texts[3], "{name}");
    }
}

#[test]
fn a_utf_16_conflict_says_that_git_wrote_no_markers() {
    let repo = merging(&["a\n", "b\n", "c\n", ""].map(|text| utf_16(text, u16::to_le_bytes)));
    assert_mentions(&repo.planned("app.properties")["reason"], "no markers");
}

#[test]
fn fixme_reads_a_utf_16_file() {
    let repo = Repo::new();
    let text = "first\r\n// FIXME: café\r\n";
    repo.write("little.cs", utf_16(text, u16::to_le_bytes));
    repo.write("big.cs", utf_16(text, u16::to_be_bytes));
    let ran = repo.looks(&["fixme", "--check"]).exits(1);
    ran.says("little.cs:2").says("big.cs:2").says("FIXME: café");
}

#[test]
fn sides_in_different_encodings_are_not_mixed_in_one_file() {
    let [base, ours, theirs, _] = versions("é", ["t"; 3]);
    let latin = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let in_ascii = |text: &str| text.replacen('é', "e", 1);
    let repo = merging(&[
        in_ascii(&base).into(),
        in_ascii(&ours).into(),
        latin(&in_ascii(&theirs)),
        Vec::new(),
    ]);
    repo.looks(&["resolve"]).exits(1).says("encoding");
}
