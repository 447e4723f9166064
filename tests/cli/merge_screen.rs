//! The merge screen and the pager, through a real pseudo-terminal.

use std::cell::RefCell;
use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::{Arc, Mutex};

use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};

use crate::choices::{three_conflicts, three_hunks};
use crate::continuation::commit_for_each;
use crate::interactive::open_pty;
use crate::overview::{IMPORTS, UNITED, VALUE};
use crate::support::*;

/// Columns and rows.
const SMALL: (u16, u16) = (80, 24);
const LARGE: (u16, u16) = (160, 50);
const RESOLVE: &[&str] = &["resolve", "--interactive"];

/// mergefix running in a terminal, and what that terminal shows.
struct Session {
    keyboard: File,
    /// Kept open, so that the terminal's modes can be read after mergefix has ended.
    device: File,
    display: Arc<Mutex<vt100::Parser>>,
    child: RefCell<Child>,
}

impl Session {
    fn start(repo: &Repo, arguments: &[&str], (columns, rows): (u16, u16)) -> Self {
        let (keyboard, device) = open_pty();
        let size = Winsize {
            ws_row: rows,
            ws_col: columns,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        tcsetwinsize(&keyboard, size).unwrap();
        let stream = || device.try_clone().unwrap();
        let child = repo
            .command(MERGEFIX)
            .args(arguments)
            .env("TERM", "xterm-256color")
            .env_remove("NO_COLOR")
            .stdin(stream())
            .stdout(stream())
            .stderr(stream())
            .spawn()
            .unwrap();
        let display = Arc::new(Mutex::new(vt100::Parser::new(
            rows.try_into().unwrap(),
            columns.try_into().unwrap(),
            0,
        )));
        let (mut output, parser) = (keyboard.try_clone().unwrap(), Arc::clone(&display));
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(length @ 1..) = output.read(&mut bytes) {
                parser.lock().unwrap().process(&bytes[..length]);
            }
        });
        Self {
            keyboard,
            device,
            display,
            child: RefCell::new(child),
        }
    }

    fn text(&self) -> String {
        self.display.lock().unwrap().screen().contents()
    }

    #[track_caller]
    fn shows(&self, expected: &str) -> &Self {
        wait_until(&format!("the screen shows {expected:?}"), || {
            self.text().contains(expected)
        });
        self
    }

    fn press(&self, keys: &str) -> &Self {
        (&self.keyboard).write_all(keys.as_bytes()).unwrap();
        self
    }

    /// However mergefix ends, the terminal must be as the shell needs it.
    #[track_caller]
    fn exits(&self, status: i32) -> &Self {
        wait_until("mergefix ends", || {
            self.child.borrow_mut().try_wait().unwrap().is_some()
        });
        assert_eq!(
            self.child.borrow_mut().wait().unwrap().code(),
            Some(status),
            "{}",
            self.text()
        );
        let modes = tcgetattr(&self.device).unwrap().local_modes;
        assert!(modes.contains(LocalModes::ECHO | LocalModes::ICANON));
        wait_until("the screen is restored", || {
            let display = self.display.lock().unwrap();
            !display.screen().alternate_screen() && !display.screen().hide_cursor()
        });
        self
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.text());
            let _ = self.child.get_mut().kill();
        }
    }
}

#[test]
fn the_sides_are_beside_each_other_when_wide_and_stacked_when_narrow() {
    for (size, are_beside) in [(SMALL, false), (LARGE, true)] {
        let repo = Repo::merging(&[("b.py", VALUE)]);
        let session = Session::start(&repo, RESOLVE, size);
        session
            .shows("value = 2")
            .shows("value = 3")
            .shows("on topic")
            .shows("help");
        let text = session.text();
        let has_both = |line: &str| line.contains("+ value = 2") && line.contains("+ value = 3");
        assert_eq!(text.lines().any(has_both), are_beside, "{text}");
        session.press("t\r").exits(0).shows("Resolved (1)");
        assert_eq!(repo.staged("b.py"), VALUE[2]);
    }
}

#[test]
fn both_in_either_order_and_back() {
    for size in [SMALL, LARGE] {
        let repo = three_conflicts();
        let session = Session::start(&repo, RESOLVE, size);
        session.shows("help").press("b\rt\ruB\ro\r").exits(0);
        assert_eq!(
            repo.staged("f"),
            three_hunks("main\na = topic", "yours\nb = mine", "main")
        );
    }
}

#[test]
fn one_choice_serves_all_like_hunks() {
    let repo = three_conflicts();
    let session = Session::start(&repo, RESOLVE, SMALL);
    session.shows("help").press("t!\ro\r").exits(0);
    assert_eq!(repo.staged("f"), three_hunks("topic", "mine", "topic"));
}

#[test]
fn lines_are_picked_in_any_order() {
    let repo = Repo::merging(&[("f", ["old\n", "one\ntwo\n", "three\nfour\n"])]);
    let session = Session::start(&repo, RESOLVE, LARGE);
    session.shows("help").press("ljjj kkk \r\r").exits(0);
    assert_eq!(repo.staged("f"), "four\none\n");
}

#[test]
fn the_editor_gets_the_context_and_the_screen_comes_back() {
    let repo = three_conflicts();
    let editor = "cp \"$1\" ../seen; sed -i.old -e '/^<<<<<<</,/^>>>>>>>/c\\\na = edited' \"$1\"";
    repo.write("../editor", editor);
    let repo = repo.with_env("GIT_EDITOR", format!("sh {}", repo.outside("editor")));
    let session = Session::start(&repo, RESOLVE, SMALL);
    session
        .shows("help")
        .press("e")
        .shows("a = edited")
        .press("q")
        .exits(1);
    assert!(repo.read("../seen").contains("\n1\n2\n"));
    assert!(
        repo.read("f")
            .starts_with("a = edited\n1\n2\n3\n4\n<<<<<<<")
    );
}

#[test]
fn a_suggestion_is_accepted() {
    let repo = Repo::merging(&[("a.py", IMPORTS)]);
    repo.policy("require_manual: '*.py'");
    Session::start(&repo, RESOLVE, SMALL)
        .shows("suggestion")
        .press("a\r")
        .shows("Resolved (1)");
    assert_eq!(repo.staged("a.py"), UNITED);
}

#[test]
fn a_result_that_fails_the_audit_is_flagged_at_once() {
    let version = |value: u8| format!("{{\n  \"key\": {value}\n}}\n");
    let repo = Repo::merging(&[("a.json", [&version(1), &version(2), &version(3)])]);
    let session = Session::start(&repo, RESOLVE, SMALL);
    session
        .shows("help")
        .press("b")
        .shows("syntax error")
        .press("t\r")
        .exits(0);
    assert_eq!(repo.staged("a.json"), version(3));
}

#[test]
fn the_help_fits_a_small_terminal() {
    let repo = three_conflicts();
    let session = Session::start(&repo, RESOLVE, SMALL);
    session
        .shows("help")
        .press("?")
        .shows("take the first side")
        .shows("change nothing");
    session.press("\x03").exits(1);
}

#[test]
fn ctrl_c_and_signals_restore_the_terminal_and_change_nothing() {
    for signal in [None, Some("-TERM"), Some("-HUP"), Some("-INT")] {
        let repo = three_conflicts();
        let before = repo.snapshot();
        let session = Session::start(&repo, RESOLVE, SMALL);
        session.shows("help").press("o\r").shows("yours");
        match signal {
            None => drop(session.press("\x03")),
            Some(signal) => {
                drop(repo.run("kill", &[signal, &session.child.borrow().id().to_string()]))
            }
        }
        session.exits(1);
        assert_eq!(repo.snapshot(), before, "{signal:?}");
    }
}

#[test]
fn continue_opens_it_only_at_the_stops_that_need_the_user() {
    let repo = commit_for_each(&[("a.py", IMPORTS), ("b.py", VALUE), ("c.py", IMPORTS)]);
    repo.git_stops(&["rebase", "main"]);
    let session = Session::start(&repo, &["continue", "--interactive"], LARGE);
    session
        .shows("commit 2/3: change b.py")
        .shows("help")
        .press("t\r");
    session.exits(0).shows("is finished");
    assert_eq!([repo.read("b.py"), repo.read("c.py")], [VALUE[2], UNITED]);
}

#[test]
fn review_reopens_a_hunk_for_another_choice() {
    for size in [SMALL, LARGE] {
        let repo = Repo::merging(&[("a.py", IMPORTS)]);
        repo.mergefix(&["resolve"]).exits(0);
        let session = Session::start(&repo, &["review", "--interactive"], size);
        session
            .shows("routine")
            .press("r")
            .shows("pick lines")
            .press("B\r");
        session.shows("decided").press("q").exits(0);
        assert_eq!(repo.staged("a.py"), "import a\nimport c\nimport b\n");
    }
}

#[test]
fn explain_goes_through_gits_pager_on_a_terminal() {
    let repo = three_conflicts().with_env("GIT_PAGER", "sed s/^/paged:/");
    Session::start(&repo, &["explain"], LARGE)
        .exits(0)
        .shows("paged:Next:");
    let direct = Session::start(&repo, &["explain", "--no-pager"], LARGE);
    assert!(!direct.exits(0).shows("Next:").text().contains("paged:"));
    assert!(!repo.mergefix(&["explain"]).stdout.contains("paged:"));
}
