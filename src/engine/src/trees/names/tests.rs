//! Seeds a stale use in each language, and checks that what only looks like one is left alone.

use super::{CheckedFile, NameSearch};
use crate::Sides;
use crate::damage::Damage;
use crate::evidence::BaseKind;
use crate::trees::ChangedFile;

/// A merge in which ours changes or deletes one file, and theirs adds another.
#[derive(Clone, Copy)]
struct Case {
    /// The path of the file that ours changes, and its text in the base.
    base: (&'static str, &'static str),
    /// The first text that ours replaces in it, and with what. `None` if ours deletes the file.
    edit: Option<(&'static str, &'static str)>,
    /// The path and the text of the file that theirs adds.
    user: (&'static str, &'static str),
}

impl Case {
    fn edited(self, from: &'static str, to: &'static str) -> Self {
        assert!(self.base.1.contains(from), "{from}");
        Self {
            edit: Some((from, to)),
            ..self
        }
    }

    fn used_by(self, path: &'static str, text: &'static str) -> Self {
        Self {
            user: (path, text),
            ..self
        }
    }

    /// The warnings, if the tree also has the files `others`.
    fn warnings(self, others: &[(&str, &str)]) -> String {
        let base = Some(self.base.1.as_bytes());
        let ours = self
            .edit
            .map(|(from, to)| self.base.1.replacen(from, to, 1));
        let (path, user) = (self.user.0, self.user.1.as_bytes());
        let changed = [
            ChangedFile {
                path: self.base.0.to_owned(),
                texts: Sides::new(base, ours.as_deref().map(str::as_bytes), base),
            },
            ChangedFile {
                path: path.to_owned(),
                texts: Sides::new(None, None, Some(user)),
            },
        ];
        let merged = CheckedFile {
            path,
            versions: Sides::new(b"", b"", user),
            merged: user,
        };
        let others: Vec<_> = others
            .iter()
            .map(|(path, text)| (*path, text.as_bytes()))
            .collect();
        let stale = NameSearch::start(&changed, &[merged], BaseKind::Ancestor)
            .finish(&others)
            .into_iter();
        let warnings: Vec<_> = stale
            .map(|stale| Damage::from(stale).reason.to_string())
            .collect();
        warnings.join("; ")
    }

    #[track_caller]
    fn says(self, expected: &str) {
        let warnings = self.warnings(&[]);
        assert!(warnings.contains(expected), "{}: {warnings:?}", self.user.0);
    }

    #[track_caller]
    fn is_fine_with(self, others: &[(&str, &str)]) {
        assert_eq!(self.warnings(others), "", "{}", self.user.0);
    }

    #[track_caller]
    fn is_fine(self) {
        self.is_fine_with(&[]);
    }
}

const fn case(base: (&'static str, &'static str), user: (&'static str, &'static str)) -> Case {
    Case {
        base,
        edit: None,
        user,
    }
}

const PYTHON: Case = case(
    ("shop/tax.py", "def total(net):\n    return 1\n"),
    (
        "shop/cart.py",
        "from shop.tax import total\n\nprint(total(1))\n",
    ),
);
const JAVASCRIPT: Case = case(
    ("src/tax.js", "export const total = (net) => 1;\n"),
    (
        "src/cart.js",
        "import { total } from './tax.js';\n\nshow(total(1));\n",
    ),
);
const TYPESCRIPT: Case = case(
    (
        "src/tax/index.ts",
        "export function total<T>(net: Map<T, T>): number {\n  return 1;\n}\n",
    ),
    (
        "src/ui/cart.tsx",
        "import * as tax from '../tax';\n\ntax.total(items);\n",
    ),
);
const GO: Case = case(
    (
        "shop/tax.go",
        "package shop\n\nfunc total(net int) int {\n\treturn 1\n}\n",
    ),
    (
        "shop/cart.go",
        "package shop\n\nfunc pay() int {\n\treturn total(1)\n}\n",
    ),
);
const RUST: Case = case(
    ("src/tax.rs", "pub fn total(net: u32) -> u32 {\n    1\n}\n"),
    (
        "src/cart.rs",
        "use crate::tax::total;\n\nfn pay() {\n    assert_eq!(total(1), 1);\n}\n",
    ),
);
const JAVA: Case = case(
    (
        "shop/Tax.java",
        "package shop;\n\nclass Tax {\n    int total(int net) {\n        return 1;\n    }\n}\n",
    ),
    (
        "shop/Cart.java",
        "package shop;\n\nclass Cart {\n    int pay(Tax rate) {\n        return rate.total(1);\n    }\n}\n",
    ),
);
const KOTLIN: Case = case(
    (
        "shop/Tax.kt",
        "package shop\n\nfun total(net: Int): Int {\n    return 1\n}\n",
    ),
    (
        "ui/Cart.kt",
        "package ui\n\nimport shop.total\n\nfun pay() = total(1)\n",
    ),
);
const C: Case = case(
    ("src/tax.h", "int total(int net);\n"),
    (
        "src/cart.c",
        "#include \"tax.h\"\n\nint pay(void) {\n    return total(1);\n}\n",
    ),
);
const CPP: Case = case(
    (
        "src/tax.hpp",
        "class Tax {\npublic:\n    int total(int net) const;\n};\n",
    ),
    (
        "src/cart.cpp",
        "#include \"tax.hpp\"\n\nint pay(Tax *rate) {\n    return rate->total(1);\n}\n",
    ),
);
const C_SHARP: Case = case(
    (
        "Shop/Tax.cs",
        "static class Tax\n{\n    public static int total(int net)\n    {\n        return 1;\n    }\n}\n",
    ),
    (
        "Shop/Cart.cs",
        "class Cart\n{\n    int Pay() => Tax.total(1);\n}\n",
    ),
);
const PHP: Case = case(
    (
        "src/Tax.php",
        "<?php\nnamespace Shop;\n\nclass Tax\n{\n    public function total(int $net): int\n    {\n        return 1;\n    }\n}\n",
    ),
    (
        "src/Ui/Cart.php",
        "<?php\nnamespace Shop\\Ui;\n\nuse Shop\\Tax;\n\nfunction pay(Tax $rate)\n{\n    return $rate->total(1);\n}\n",
    ),
);
const RUBY: Case = case(
    (
        "lib/tax.rb",
        "class Tax\n  def total(net)\n    1\n  end\nend\n",
    ),
    (
        "lib/cart.rb",
        "require_relative \"tax\"\n\nputs Tax.new.total(1)\n",
    ),
);

/// Each language, and what gives its function one more required parameter and one more optional one.
const LANGUAGES: [(Case, &str, &str, Option<&str>); 12] = [
    (PYTHON, "(net", "(net, rate", Some("(net, rate=1")),
    (JAVASCRIPT, "(net", "(net, rate", Some("(net, rate = 1")),
    (
        TYPESCRIPT,
        "T>)",
        "T>, rate: number)",
        Some("T>, rate?: number)"),
    ),
    (
        GO,
        "(net int",
        "(net, rate int",
        Some("(net int, rate ...int"),
    ),
    (RUST, "(net", "(rate: u32, net", None),
    (JAVA, "net)", "net, int rate)", Some("net, int... rate)")),
    (
        KOTLIN,
        "Int)",
        "Int, rate: Int)",
        Some("Int, rate: Int = 1)"),
    ),
    (C, "net)", "net, int rate)", Some("net, ...)")),
    (CPP, "net)", "net, int rate)", Some("net, int rate = 1)")),
    (
        C_SHARP,
        "net)",
        "net, int rate)",
        Some("net, int rate = 1)"),
    ),
    (
        PHP,
        "$net)",
        "$net, int $rate)",
        Some("$net, int $rate = 1)"),
    ),
    (RUBY, "(net", "(net, rate", Some("(net, rate: 1")),
];

#[test]
fn a_renamed_function_is_found_in_each_language() {
    for (case, ..) in LANGUAGES {
        let expected = format!(
            "their side uses `total`, which our side removed from {}",
            case.base.0
        );
        case.edited("total", "sum").says(&expected);
    }
}

#[test]
fn a_new_parameter_is_found_in_each_language_unless_it_is_optional() {
    for (case, from, required, optional) in LANGUAGES {
        case.edited(from, required)
            .says("their side's call of `total` does not fit");
        if let Some(optional) = optional {
            case.edited(from, optional).is_fine();
        }
    }
}

#[test]
fn a_renamed_keyword_and_a_changed_constructor_are_found() {
    let by_keyword = PYTHON.used_by("shop/cart.py", "from . import tax\n\ntax.total(net=1)\n");
    by_keyword.edited("net", "gross").says("does not fit");
    PYTHON.edited("net", "gross").is_fine();
    let class = (
        "shop/tax.py",
        "class Tax:\n    def __init__(self, net):\n        pass\n",
    );
    let user = ("shop/cart.py", "from .tax import Tax\n\nTax(1)\n");
    case(class, user)
        .edited("net", "net, rate")
        .says("call of `Tax`");
}

#[test]
fn an_import_of_a_deleted_file_is_found() {
    for case in [PYTHON, JAVASCRIPT, TYPESCRIPT, RUST, C, CPP, RUBY] {
        case.says(&format!(
            "their side imports {}, which our side deleted",
            case.base.0
        ));
    }
    let importer = "package main\n\nimport (\n\t\"example.com/app/shop\"\n)\n\nvar _ = shop.X\n";
    GO.used_by("main.go", importer).says("imports shop/tax.go");
    GO.used_by("main.go", importer)
        .is_fine_with(&[("shop/rate.go", "package shop\n")]);
    PHP.says("uses `Tax`");
    JAVA.says("uses `Tax`");
    case(
        ("src/cart.css", "a {}\n"),
        ("src/cart.js", "import './cart.css';\n"),
    )
    .says("imports src/cart.css");
}

#[test]
fn a_module_may_change_its_form() {
    JAVASCRIPT.is_fine_with(&[("src/tax.ts", JAVASCRIPT.base.1)]);
    PYTHON.is_fine_with(&[("shop/tax/__init__.py", "from .net import *\n")]);
    RUST.is_fine_with(&[("src/tax/mod.rs", RUST.base.1)]);
    KOTLIN.is_fine_with(&[("shop/Sums.kt", KOTLIN.base.1)]);
    C.is_fine_with(&[("include/tax.h", C.base.1)]);
}

#[test]
fn a_moved_name_is_gone_only_where_it_cannot_be_meant() {
    let moved = |case: Case, path| case.edited("total", "sum").warnings(&[(path, case.base.1)]);
    assert_eq!(moved(GO, "shop/sums.go"), "");
    assert_eq!(moved(JAVA, "shop/Base.java"), "");
    assert_eq!(moved(C, "src/sums.h"), "");
    assert!(moved(GO, "other/sums.go").contains("uses `total`"));
    assert!(moved(PYTHON, "shop/sums.py").contains("uses `total`"));
    assert!(moved(RUST, "src/sums.rs").contains("uses `total`"));
    PYTHON
        .edited("def total(net):\n    return 1", "from .sums import total")
        .is_fine();
    JAVASCRIPT
        .edited("const total = (net) => 1", "* from './sums.js'")
        .is_fine();
}

#[test]
fn a_namesake_is_no_use() {
    let python = PYTHON.edited("total", "sum");
    for text in [
        "def pay(total):\n    return total\n",
        "from numbers import total\n\ntotal(1)\n",
        "import stats\n\nstats.total(1)\n",
        "pay(total=1)  # total\nprint(\"total\")\n",
    ] {
        python.used_by("shop/cart.py", text).is_fine();
    }
    let java = JAVA.edited("total", "sum");
    java.used_by(
        "shop/Cart.java",
        "class Cart {\n    int pay(Stats all) {\n        return all.total(1);\n    }\n}\n",
    )
    .is_fine();
    java.is_fine_with(&[(
        "shop/Old.java",
        "class Old {\n    int n = library.total(2);\n}\n",
    )]);
}

#[test]
fn an_overload_or_a_local_elsewhere_is_weighed() {
    let overload = "class Fee {\n    int total(int net) {\n        return 2;\n    }\n}\n";
    JAVA.edited("net)", "net, int rate)")
        .is_fine_with(&[("shop/Fee.java", overload)]);
    let local = "package shop\n\nfunc f() int {\n\ttotal := 1\n\treturn total\n}\n";
    assert!(
        GO.edited("total", "sum")
            .warnings(&[("shop/f.go", local)])
            .contains("uses `total`")
    );
}
