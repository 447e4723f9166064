//! Checks each language's scope columns on a small program.

use bstr::ByteSlice;

use super::{Access, DeclarationKind, Scopes};
use crate::syntax::{Language, Outliner};
use crate::text::Text;

/// The names in `code`, each with a mark for what is done with it: `+` declares a function, a type
/// or an import, `:` declares a variable, `=` assigns, `'` labels, and `?` uses a name that has no
/// declaration. A use of a declared name has no mark.
fn described(path: &str, code: &str) -> String {
    let language = Language::of(path);
    let text = Text::new(code.as_bytes());
    let outline = Outliner::new(language).outline(&text, None).unwrap();
    assert!(outline.errors.is_empty(), "{path} has a syntax error");
    let scopes = Scopes::of(language, &text, &outline).unwrap();
    let mut marked = Vec::new();
    for mention in scopes.mentions_in(0..code.len()) {
        let is_declared = scopes
            .declaration_of(&mention, &scopes.mentions_of(mention.name))
            .is_some();
        let mark = match &mention.access {
            Access::Declares(declaration) => match declaration.kind {
                DeclarationKind::Import | DeclarationKind::Item => "+",
                DeclarationKind::Variable | DeclarationKind::Local => ":",
            },
            Access::Assigns(_) => "=",
            Access::Labels => "'",
            Access::Reads if is_declared => "",
            Access::Reads => "?",
        };
        marked.push(format!("{mark}{}", mention.name.as_bstr()));
    }
    marked.join(" ")
}

#[test]
fn python() {
    let code = "import os\nclass A:\n    def f(self, a, b=1):\n        c, *d = [e for e in a]\n        c += g(k=b)\n        self.n = os.sep\n        return self.n, f, e\n";
    assert_eq!(
        described("a.py", code),
        "+os +A +f :self :a :b :c :d e :e a =c ?g 'k b self :n os ?sep self n ?f ?e"
    );
}

#[test]
fn javascript_and_typescript() {
    let code = "import { x } from './x';\nfunction f(a, { b }) {\n  { const c = a; }\n  b = { k: x, c };\n  return `${b}`.size;\n}\n";
    for path in ["a.js", "a.ts", "a.tsx"] {
        assert_eq!(described(path, code), "+x +f :a :b :c a =b 'k x ?c b ?size");
    }
}

#[test]
fn go() {
    let code = "package p\n\nimport \"net/url\"\n\ntype T struct{ n int }\n\nfunc f(a T) {\n\tb, c := url.Parse(a.n)\n\tb = T{n: c}\n}\n";
    assert_eq!(
        described("a.go", code),
        "?p +url +T :n ?int +f :a T :b :c url ?Parse a n =b T 'n c"
    );
}

#[test]
fn rust() {
    let code = "use a::B;\nstruct S { n: B }\nfn f(s: S) {\n    let Some((mut a, b)) = g(s.n) else { return };\n    a += b;\n    println!(\"{a} {c}\");\n}\n";
    assert_eq!(
        described("a.rs", code),
        "+B +S :n B +f :s S ?Some :a :b ?g s n =a b ?println a ?c"
    );
}

#[test]
fn java() {
    let code = "import p.B;\nclass A {\n    int n;\n    void f(B b) {\n        for (int i : b.all()) { n = i; }\n        f(this.n, i);\n    }\n}\n";
    assert_eq!(
        described("A.java", code),
        "+B +A :n +f B :b :i b ?all =n i f n ?i"
    );
}

#[test]
fn c_and_cpp() {
    let code = "#define N 1\nint *f(char *s) {\n    int a[N], b = s->n;\n    b += g(a);\n    return f(s);\n}\n";
    for path in ["a.c", "a.cpp"] {
        assert_eq!(described(path, code), ":N +f :s :a N :b s ?n =b ?g a f s");
    }
}

#[test]
fn c_sharp() {
    let code = "class A {\n    int N { get; }\n    void F(int a) {\n        var b = G(k: a, out var c);\n        b = N + c;\n    }\n}\n";
    assert_eq!(described("A.cs", code), "+A :N +F :a :b ?G 'k a :c =b N c");
}

#[test]
fn kotlin() {
    let code = "import p.B\nclass A(val n: B) {\n    fun f(a: Int) {\n        var b = g(k = a)\n        b = n.size\n    }\n}\n";
    assert_eq!(
        described("A.kt", code),
        "+B +A :n B +f :a ?Int :b ?g 'k a =b n ?size"
    );
}

#[test]
fn ruby() {
    let code = "class A\n  def f(a, b: 1)\n    @n = a.map { |c| g(k: c) }\n    b += @n\n    f(c)\n  end\nend\n";
    assert_eq!(
        described("a.rb", code),
        "+A +f :a :b :@n a ?map :c ?g 'k c =b @n f ?c"
    );
}

#[test]
fn php() {
    let code = "<?php\nuse P\\B;\nclass A {\n    private $n;\n    function f(B $a) {\n        $b = g(k: $a);\n        $b .= $this->n . $c;\n    }\n}\n";
    assert_eq!(
        described("a.php", code),
        "+B +A :n +f B :$a :$b ?g 'k $a =$b ?$this n ?$c"
    );
}
