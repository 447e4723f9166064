//! The keys, as the last lines of the screen and the help page describe them.

/// A key, and what it does.
pub type KeyHint = (&'static str, &'static str);

pub const CHOOSING_HINTS: &[KeyHint] = &[
    ("o t", "a side"),
    ("b B", "both"),
    ("a", "suggestion"),
    ("l", "pick lines"),
    ("e", "edit"),
    ("!", "like hunks"),
    ("Enter", "next open"),
    ("u", "back"),
    ("r", "reopen"),
    ("q", "write and quit"),
    ("?", "help"),
];

pub const PICKING_HINTS: &[KeyHint] = &[
    ("↑ ↓", "move"),
    ("Space", "add or remove the line"),
    ("Enter", "take these lines"),
    ("Esc", "cancel"),
];

pub const AUDIT_HINTS: &[KeyHint] = &[
    ("Esc", "go back and fix it"),
    ("y", "stage it anyway"),
    ("q", "write it, but do not stage it"),
];

pub const REVIEWING_HINTS: &[KeyHint] = &[
    ("n p", "next, previous"),
    ("Tab", "next file"),
    ("r", "reopen"),
    ("q", "quit"),
    ("?", "help"),
];

const MOVING: [KeyHint; 4] = [
    ("n p → ←", "go to the next or the previous hunk"),
    ("Tab", "go to the next file; with Shift, the previous one"),
    ("↓ ↑ j k", "scroll; also Page Down and Page Up"),
    (
        "f",
        "unfold long blocks and show more context, or fold them again",
    ),
];

pub fn choosing_page() -> Vec<KeyHint> {
    let choices = [
        ("o", "take the first side, which git calls ours"),
        ("t", "take the second side, which git calls theirs"),
        ("b B", "take both, with the first or the second side on top"),
        ("a", "accept mergefix's suggestion"),
        ("l", "pick lines from both sides, in any order"),
        (
            "e",
            "edit the hunk in git's editor, with the lines around it",
        ),
        ("m", "open the hunk in git's merge tool"),
        (
            "!",
            "make the same choice for all open hunks with the same changes",
        ),
        ("u", "go back: undo the last choice"),
        ("r", "reopen the hunk, even if mergefix had resolved it"),
        (
            "Enter",
            "go to the next open hunk; after the last, write the files",
        ),
    ];
    let endings = [
        ("q", "write the choices so far, and quit"),
        ("Ctrl-C", "quit, and change nothing"),
    ];
    [&choices[..], &MOVING, &endings].concat()
}

pub fn reviewing_page() -> Vec<KeyHint> {
    let actions = [
        ("r", "bring the conflict back, and decide it again"),
        ("q", "quit"),
    ];
    [&MOVING[..], &actions].concat()
}
