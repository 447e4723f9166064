//! Tests that the check of edits rejects each kind of wrong result.

use super::{Waiver, check_edits};
use crate::Sides;
use crate::reason::{EditFault, Excerpt};

const BASE: &str = "open(file)\nread(file)\nlog(done)\nclose(file)\n";
const OURS: &str = "lock(door)\nopen(file)\nread(file)\nclose(file)\n";
const THEIRS: &str = "open(file)\nread(file, all)\nlog(done)\nclose(file)\nreport(size)\n";
const MERGED: [&str; 5] = [
    "lock(door)\n",
    "open(file)\n",
    "read(file, all)\n",
    "close(file)\n",
    "report(size)\n",
];

fn check(texts: [&str; 3], result: &str, waivers: &[Waiver]) -> Result<(), EditFault> {
    check_edits(
        Sides::new(texts[0], texts[1], texts[2]).map(str::as_bytes),
        result.as_bytes(),
        waivers,
    )
}

fn check_changed(change: impl FnOnce(&mut Vec<&str>)) -> Result<(), EditFault> {
    let mut lines = MERGED.to_vec();
    change(&mut lines);
    check([BASE, OURS, THEIRS], &lines.concat(), &[])
}

#[test]
fn passes_the_right_result() {
    assert_eq!(check_changed(|_| {}), Ok(()));
}

#[test]
fn fails_on_any_dropped_line() {
    for at in 0..MERGED.len() {
        let dropped = check_changed(|lines| {
            lines.remove(at);
        });
        assert!(matches!(dropped, Err(EditFault::Lost(_))), "line {at}");
    }
}

#[test]
fn fails_on_any_doubled_line() {
    for (at, line) in MERGED.into_iter().enumerate() {
        let doubled = check_changed(|lines| lines.insert(at, line));
        assert!(matches!(doubled, Err(EditFault::Repeated(_))), "line {at}");
    }
}

#[test]
fn fails_on_an_invented_line() {
    assert_eq!(
        check_changed(|lines| lines.insert(2, "erase(disk)\n")),
        Err(EditFault::Invented(Excerpt::of("erase")))
    );
    assert!(check_changed(|lines| lines.insert(2, "()\n")).is_err());
}

#[test]
fn fails_on_any_misplaced_line() {
    for from in 0..MERGED.len() {
        for to in (0..MERGED.len()).filter(|&to| to != from) {
            let moved = check_changed(|lines| {
                let line = lines.remove(from);
                lines.insert(to, line);
            });
            assert!(
                matches!(moved, Err(EditFault::OutOfPlace(_))),
                "{from} to {to}"
            );
        }
    }
}

#[test]
fn fails_on_a_deleted_line_that_comes_back() {
    assert!(check_changed(|lines| lines.insert(3, "log(done)\n")).is_err());
}

#[test]
fn fails_on_a_lost_edit_of_an_operator() {
    assert!(
        check(
            ["a < b\nc\n", "a > b\nc\n", "a < b\nd\n"],
            "a < b\nd\n",
            &[]
        )
        .is_err()
    );
}

#[test]
fn a_waiver_covers_its_own_edit_and_no_other() {
    let texts = ["v = 1\nw = a\n", "v = 2\nw = b\n", "v = 3\nw = a\n"];
    let waiver = [Waiver::dropped_edit(b"1", b"2")];
    assert!(check(texts, "v = 3\nw = b\n", &[]).is_err());
    assert_eq!(check(texts, "v = 3\nw = b\n", &waiver), Ok(()));
    assert!(check(texts, "v = 3\nw = a\n", &waiver).is_err());
}
