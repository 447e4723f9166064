//! Checks when the rule is sure, given the two trees. Ours always deletes, and theirs edits.

use std::sync::Arc;

use crate::evidence::{BaseKind, Evidence, TreeAdditions};
use crate::method::merge_with_evidence;
use crate::trees::{ChangedFile, NewLines};
use crate::{Markers, Method, RuleSettings, Side, Sides, Verdict};

/// A file of three parts, of which ours deletes the middle one.
#[derive(Clone, Copy)]
struct Case {
    path: &'static str,
    parts: [&'static str; 3],
    /// The text that theirs replaces in the middle part, and with what.
    edit: (&'static str, &'static str),
    /// What ours puts in place of the middle part.
    in_place: &'static str,
    /// What each side adds at the end.
    appended: [&'static str; 2],
    /// Another file, which this side adds.
    other: Option<(Side, &'static str, &'static str)>,
}

const fn case(
    path: &'static str,
    parts: [&'static str; 3],
    edit: (&'static str, &'static str),
) -> Case {
    Case {
        path,
        parts,
        edit,
        in_place: "",
        appended: ["", ""],
        other: None,
    }
}

impl Case {
    fn edited(self, from: &'static str, to: &'static str) -> Self {
        Self {
            edit: (from, to),
            ..self
        }
    }

    fn with_file(self, side: Side, path: &'static str, text: &'static str) -> Self {
        Self {
            other: Some((side, path, text)),
            ..self
        }
    }

    fn texts(self) -> Sides<String> {
        let [above, middle, below] = self.parts;
        assert!(middle.contains(self.edit.0), "{}", self.edit.0);
        let edited = middle.replacen(self.edit.0, self.edit.1, 1);
        Sides::new(
            self.parts.concat(),
            [above, self.in_place, below, self.appended[0]].concat(),
            [above, &edited, below, self.appended[1]].concat(),
        )
    }

    /// The result if the merge is settled, or else the reasons of the hunks that are not.
    fn merged(self) -> Result<String, String> {
        let texts = self.texts();
        let texts = texts.as_ref().map(String::as_bytes);
        let mut files = vec![ChangedFile {
            path: self.path.to_owned(),
            texts: texts.map(Some),
        }];
        if let Some((side, path, text)) = self.other {
            let mut texts = Sides::default();
            *texts.side_mut(side) = Some(text.as_bytes());
            files.push(ChangedFile {
                path: path.to_owned(),
                texts,
            });
        }
        let [ours, theirs] = Side::BOTH.map(|side| NewLines::of(&files, side));
        let mut evidence = Evidence::default();
        evidence.trees.additions = Some(Arc::new(TreeAdditions {
            base: BaseKind::Ancestor,
            ours,
            theirs,
        }));
        let merge = merge_with_evidence(
            texts,
            self.path,
            Method::Auto(&RuleSettings::default()),
            &evidence,
        );
        let reasons = merge.hunks().filter_map(|hunk| match &hunk.verdict {
            Verdict::Settled(_) => None,
            Verdict::Suggested(solution) => Some(solution.reason.to_string()),
            Verdict::Left { reason } => Some(reason.to_string()),
        });
        match reasons.collect::<String>() {
            none if none.is_empty() => {
                Ok(String::from_utf8(merge.render(&Markers::default())).unwrap())
            }
            reasons => Err(reasons),
        }
    }

    #[track_caller]
    fn is_sure(self) {
        assert_eq!(self.merged(), Ok(self.texts().ours), "{}", self.path);
    }

    #[track_caller]
    fn is_unsure(self, expected: &str) {
        let merged = self.merged();
        let has_reason = merged
            .as_ref()
            .is_err_and(|reasons| reasons.contains(expected));
        assert!(has_reason, "{}: {merged:?}", self.path);
    }
}

const PYTHON: Case = case(
    "shop/tax.py",
    [
        "def net(order):\n    return order.net\n\n\n",
        "def legacy_rate(order):\n    rate = lookup(order.country, default=19)\n    return rate * order.weight\n\n\n",
        "def gross(order):\n    return order.gross\n",
    ],
    ("default=19", "default=20"),
);
const GO: Case = case(
    "net/dial.go",
    [
        "package net\n\nfunc Open() {\n\tstart()\n}\n\n",
        "func retryDial(host string) error {\n\tconn, err := dial(host, timeout)\n\tdefer conn.Close()\n\treturn err\n}\n\n",
        "var ready = true\n",
    ],
    ("host, timeout", "host, 2*timeout"),
);
const JAVASCRIPT: Case = case(
    "test/cart.test.js",
    [
        "describe('cart', () => {\n  it('adds', () => {\n    add();\n  });\n\n",
        "  it('prints a fax', () => {\n    expect(fax(cart).pages).toBe(1);\n  });\n\n",
        "  afterEach(reset);\n});\n",
    ],
    ("toBe(1)", "toBe(2)"),
);
const YAML: Case = case(
    "ci.yml",
    [
        "jobs:\n  build:\n    run: make\n",
        "  old-browsers:\n    image: selenium:3\n    timeout: 30\n",
        "  release:\n    needs: build\n",
    ],
    ("30", "45"),
);
const SWIFT: Case = case(
    "Player.swift",
    [
        "class Player {\n    var volume = 1\n\n",
        "    func showBanner() {\n        banner.present(animated: true, delay: 2)\n    }\n\n",
        "    var speed = 1\n}\n",
    ],
    ("animated: true", "animated: false"),
);
const MARKDOWN: Case = case(
    "README.md",
    [
        "# Tool\n\nIt builds things.\n\n",
        "## Floppy disks\n\nInsert the secnd disk when the light stops blinking.\n\n",
        "## Licence\n\nMIT\n",
    ],
    ("secnd", "second"),
);
const ALL: [Case; 6] = [PYTHON, GO, JAVASCRIPT, YAML, SWIFT, MARKDOWN];

#[test]
fn an_edit_to_lines_that_are_gone_is_dropped() {
    for case in ALL {
        case.is_sure();
        case.with_file(Side::Ours, "other.txt", "an order for a host and a cart\n")
            .is_sure();
    }
    PYTHON
        .edited("    return", "    check(rate)\n    return")
        .is_sure();
}

#[test]
fn code_that_moved_to_another_file_is_not_gone() {
    for case in ALL {
        case.with_file(Side::Ours, "new/place", case.parts[1])
            .is_unsure("moved the edited lines to new/place");
    }
    let as_method = "class Rates:\n    def find(self, order):\n        rate = self.lookup(\n            order.country,\n            default=7,\n        )\n        return rate * order.weight\n";
    PYTHON
        .with_file(Side::Ours, "rates.py", as_method)
        .is_unsure("rates.py");
    let one_line = "package net\n\nfunc link() {\n\tconn, err := dial(host, timeout)\n}\n";
    GO.with_file(Side::Ours, "net/link.go", one_line)
        .is_unsure("net/link.go");
    let rewritten = "from tables import RATES\n\nlegacy_rate = RATES.get\n";
    PYTHON
        .with_file(Side::Ours, "rates.py", rewritten)
        .is_unsure("now has `legacy_rate` in rates.py");
}

#[test]
fn code_that_moved_within_the_file_is_not_gone() {
    let renamed = "\nfunc again(addr string) error {\n\tconn, err := dial(addr, timeout)\n\tdefer conn.Close()\n\treturn err\n}\n";
    let below = "var ready = true\nvar open = 1\nvar shut = 2\nvar idle = 3\nvar busy = 4\nvar lost = 5\nvar done = 6\nvar last = 7\n";
    let case = Case {
        parts: [GO.parts[0], GO.parts[1], below],
        appended: [renamed, ""],
        ..GO
    };
    case.is_unsure("moved the edited lines within the file");
}

#[test]
fn replaced_lines_are_not_gone() {
    let replaced = |case: Case, in_place| Case { in_place, ..case }.is_unsure("");
    replaced(
        PYTHON,
        "def tariff(parcel):\n    return TABLE[parcel.zone]\n\n\n",
    );
    replaced(
        YAML,
        "  # old-browsers:\n  #   image: selenium:3\n  #   timeout: 30\n",
    );
    replaced(YAML, "  phones:\n    device: any\n");
    replaced(
        GO,
        "// func retryDial(host string) error {\n// \tconn, err := dial(host, timeout)\n// }\n\n",
    );
    replaced(
        JAVASCRIPT,
        "  it('sends mail', () => {\n    post();\n  });\n\n",
    );
}

#[test]
fn an_addition_is_no_edit() {
    PYTHON
        .edited(
            "    return rate",
            "    def cap():\n        pass\n    return rate",
        )
        .is_unsure("new line `def cap():`");
    YAML.edited("    timeout", "    retries: 2\n    timeout")
        .is_unsure("new line `retries: 2`");
    SWIFT
        .edited("        banner", "        func pause() {}\n        banner")
        .is_unsure("new line `func pause() {}`");
    MARKDOWN
        .edited("blinking.\n", "blinking.\nA cable works too.\n")
        .is_unsure("new line `A cable");
    let list = ["name = \"tool\"\n", "skip = [\"docs\"]\n", "jobs = 2\n"];
    case("tool.toml", list, ("\"docs\"", "\"docs\", \"fuzz\"")).is_unsure("new line `skip");
}

#[test]
fn a_name_that_the_editor_uses_is_not_gone() {
    let caller = "from shop.tax import legacy_rate\n";
    PYTHON
        .with_file(Side::Theirs, "shop/cart.py", caller)
        .is_unsure("in shop/cart.py use `legacy_rate`");
    SWIFT
        .with_file(Side::Theirs, "View.swift", "player.showBanner()\n")
        .is_unsure("`showBanner`");
    Case {
        appended: ["", "\nvar _ = retryDial(\"a\")\n"],
        ..GO
    }
    .is_unsure("`retryDial`");
    let job = "  notify:\n    needs: old-browsers\n";
    Case {
        appended: ["", job],
        ..YAML
    }
    .is_unsure("`old-browsers`");
    PYTHON
        .with_file(Side::Theirs, "CHANGES.md", "Fixed legacy_rate.\n")
        .is_sure();
}
