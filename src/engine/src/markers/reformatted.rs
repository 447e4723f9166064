//! Markers that a formatter has changed: indented, spaced out as operators or quotes (`== == == =`,
//! `> > > > > > > topic`), made a heading, or wrapped into a paragraph.
//!
//! Docs and tests show markers in much the same forms, so a marker counts here only if it names a
//! side, and stands outside code blocks, strings and comments.

use bstr::ByteSlice;

use super::{DEFAULT_MARKER_SIZE, Kind, Leftover, is_prose, names_a_side};

/// A run of one of the markers' signs, somewhere in a line.
struct Run {
    kind: Kind,
    size: usize,
    /// Counted from 1.
    line: usize,
    form: Form,
}

/// How far a marker is from what git wrote.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Intact,
    /// Changed, but still a line of its own.
    OwnLine,
    /// First in its line, with other words after it. This is a marker only beside its partner.
    Leading,
    /// Among other words. This is a marker only as part of a whole conflict.
    Wrapped,
}

/// The conflicts in `text` of which at least one marker was reformatted.
pub fn find(text: &[u8], path: &str) -> Vec<Leftover> {
    // A patch indents whatever it quotes.
    if !has_run_of_angle_brackets(text) || path.ends_with(".patch") || path.ends_with(".diff") {
        return Vec::new();
    }
    let runs = runs_in(text, is_prose(path));
    let mut leftovers = Vec::new();
    let mut rest = &runs[..];
    while !rest.is_empty() {
        let whole = whole_conflict_length(rest);
        let group;
        (group, rest) = rest.split_at(whole.unwrap_or(1));
        let (first, last) = (&group[0], &group[group.len() - 1]);
        let is_leftover = match whole {
            Some(_) => group.iter().any(|run| run.form != Form::Intact),
            None => first.form == Form::OwnLine && first.kind != Kind::Divider,
        };
        if is_leftover {
            leftovers.push(Leftover {
                lines: first.line..=last.line,
                is_whole: whole.is_some(),
                size: first.size,
            });
        }
    }
    leftovers
}

/// Free of branches, so that it compiles to vector code: nearly every file ends its scan here.
fn has_run_of_angle_brackets(text: &[u8]) -> bool {
    let from = |offset: usize| text.get(offset..).unwrap_or_default();
    let windows = text.iter().zip(from(2)).zip(from(3).iter().zip(from(4)));
    windows.fold(false, |found, ((&first, &third), (&fourth, &fifth))| {
        let is_bracket = (first == b'<') | (first == b'>');
        found | (is_bracket & (third == first) & ((fourth == first) | (fifth == first)))
    })
}

/// How many of `runs` make up a conflict, if they begin with one.
fn whole_conflict_length(runs: &[Run]) -> Option<usize> {
    let (start, rest) = runs.split_first()?;
    if start.kind != Kind::Start {
        return None;
    }
    let dividers = rest
        .iter()
        .take_while(|run| run.kind == Kind::Divider)
        .count();
    let end = rest.get(dividers)?;
    // Markdown reads the divider as a heading's underline, and a formatter then drops it.
    let is_certain = dividers > 0 || end.form != Form::Wrapped;
    (end.kind == Kind::End && end.size == start.size && is_certain).then_some(dividers + 2)
}

fn runs_in(text: &[u8], is_prose: bool) -> Vec<Run> {
    let mut runs = Vec::new();
    let mut context = Context::default();
    let mut previous: &[u8] = b"";
    for (number, line) in (1..).zip(text.lines()) {
        let is_quoted = if is_prose {
            context.is_quoted_in_prose(line)
        } else {
            context.is_quoted_in_code(line)
        };
        if !is_quoted {
            let rejoined = rejoin(previous, line);
            let line = rejoined.as_deref().unwrap_or(line);
            runs.extend(runs_in_line(line, number, is_prose));
        }
        previous = line;
    }
    runs
}

/// `line` with the start of its marker, if a formatter left that on the `previous` line as an
/// operator.
fn rejoin(previous: &[u8], line: &[u8]) -> Option<Vec<u8>> {
    let line = line.trim_ascii_start();
    let operator = ["<<", "===", ">>>"]
        .into_iter()
        .find(|operator| line.starts_with_str(operator))?;
    let last_word = previous.trim_ascii().rsplit_str(" ").next()?;
    (last_word == operator.as_bytes()).then(|| [last_word, b" ", line].concat())
}

fn runs_in_line(line: &[u8], number: usize, is_prose: bool) -> Vec<Run> {
    let mut runs = Vec::new();
    let mut at = 0;
    while let Some(offset) = line[at..].find_byteset(b"<=>") {
        let start = at + offset;
        let sign = line[start];
        let is_part = |byte: &&u8| [sign, b' ', b'\\'].contains(byte);
        at = start + line[start..].iter().take_while(is_part).count();
        let size = line[start..at].iter().filter(|&&byte| byte == sign).count();
        if size < DEFAULT_MARKER_SIZE {
            continue;
        }
        let kind = match sign {
            b'<' => Kind::Start,
            b'=' => Kind::Divider,
            _ => Kind::End,
        };
        let pieces = [&line[..start], &line[start..at], &line[at..]];
        runs.extend(form_of(kind, size, pieces, is_prose).map(|form| Run {
            kind,
            size,
            line: number,
            form,
        }));
    }
    runs
}

/// `None` if the run is no marker. `signs` includes the spaces after the last sign.
fn form_of(
    kind: Kind,
    size: usize,
    [before, signs, after]: [&[u8]; 3],
    is_prose: bool,
) -> Option<Form> {
    let before = before.strip_suffix(b"\\").unwrap_or(before);
    let is_in_inline_code = before.iter().filter(|&&byte| byte == b'`').count() % 2 == 1;
    if is_in_inline_code
        || before
            .last()
            .is_some_and(|byte| !byte.is_ascii_whitespace())
    {
        return None;
    }
    let starts_line = before.trim().is_empty() || (is_prose && before.trim() == b"#");
    let ends_in_space = after.is_empty() || signs.ends_with(b" ");
    let (fills_rest, is_labelled) = match kind {
        Kind::Divider => (after.trim().is_empty(), true),
        _ => (
            ends_in_space && is_label(after.trim()),
            after.fields().next().is_some_and(is_label),
        ),
    };
    let is_intact = before.is_empty() && signs.trim_end().len() == size;
    match (starts_line, fills_rest) {
        (true, true) if is_intact => Some(Form::Intact),
        // Longer rows of signs are common as decoration.
        (true, true) if size == DEFAULT_MARKER_SIZE => Some(Form::OwnLine),
        _ if !is_labelled => None,
        (true, _) if ends_in_space && size == DEFAULT_MARKER_SIZE => Some(Form::Leading),
        (true, _) => Some(Form::Wrapped),
        (false, _) if !ends_in_space || (kind != Kind::Divider && is_talked_about(before)) => None,
        (false, _) => Some(Form::Wrapped),
    }
}

/// A side's name, and not a word with punctuation after it.
fn is_label(label: &[u8]) -> bool {
    names_a_side(label) && !matches!(label, [.., b',' | b'.' | b':' | b'!' | b'?' | b'"' | b'\''])
}

/// Whether the words `before` a marker make it the subject of a sentence.
fn is_talked_about(before: &[u8]) -> bool {
    const LEADS: [&str; 10] = [
        "the", "a", "and", "or", "with", "between", "like", "as", "from", "to",
    ];
    let word = before.trim_end().rsplit_str(" ").next().unwrap_or_default();
    LEADS
        .iter()
        .any(|lead| word.eq_ignore_ascii_case(lead.as_bytes()))
}

/// What the lines so far say about the next one.
#[derive(Default)]
struct Context {
    /// What ends the fenced block, string or comment that is open.
    closer: Option<&'static str>,
    /// The indentation of the line that began a YAML block scalar.
    block_indent: Option<usize>,
    /// The word that ends a here-document.
    last_word: Option<Vec<u8>>,
    follows_quote: bool,
}

impl Context {
    /// Whether `line` is in a code block, or in a quotation.
    fn is_quoted_in_prose(&mut self, line: &[u8]) -> bool {
        let text = line.trim();
        let is_quote = text.starts_with(b"> ");
        // A formatter turns the last marker into a quotation seven deep, with none above it.
        let is_real_quote =
            is_quote && (self.follows_quote || !text.starts_with(b"> > > > > > > "));
        self.follows_quote = is_quote;
        let fence = ["```", "~~~"]
            .into_iter()
            .find(|fence| text.starts_with_str(fence));
        match (self.closer, fence) {
            (None, _) => self.closer = fence,
            (open, _) if open == fence => self.closer = None,
            _ => {}
        }
        // Less indentation than this continues an item of a list.
        let is_code_block = line.starts_with(b"\t") || indent(line) >= 3;
        self.closer.is_some() || is_code_block || is_real_quote
    }

    /// Whether `line` is in a string or a comment, as far as that shows without a grammar.
    fn is_quoted_in_code(&mut self, line: &[u8]) -> bool {
        let text = line.trim();
        if let Some(word) = &self.last_word {
            if text.starts_with(word) {
                self.last_word = None;
            }
            return true;
        }
        if self
            .block_indent
            .is_some_and(|outer| text.is_empty() || indent(line) > outer)
        {
            return true;
        }
        let starts_scalar = [": |", ": |-", ": |+", ": >", ": >-", "- |"];
        let starts_scalar = starts_scalar.iter().any(|end| text.ends_with_str(end));
        self.block_indent = starts_scalar.then(|| indent(line));

        let was_open = self.closer.is_some();
        let is_comment = ["//", "#", "--", ";", "%"]
            .iter()
            .any(|start| text.starts_with_str(start));
        if !was_open && is_comment {
            return true;
        }
        if !was_open {
            self.last_word = here_document_word(text);
        }
        let has_quotes = self.follow_quotes(text);
        // A line that begins with a marker is not in a string, whatever follows the marker.
        was_open || (has_quotes && !matches!(text, [b'<', b'<' | b' ', ..] | [b'>', ..]))
    }

    /// Notes which string or comment is open after `text`. Returns whether any began in it.
    fn follow_quotes(&mut self, mut text: &[u8]) -> bool {
        const PAIRS: [(&str, &str); 8] = [
            ("\"\"\"", "\"\"\""),
            ("'''", "'''"),
            ("r#\"", "\"#"),
            ("\"", "\""),
            ("`", "`"),
            ("/*", "*/"),
            ("<!--", "-->"),
            ("<pre", "</pre"),
        ];
        let mut any_began = false;
        while !text.is_empty() {
            let mut step = if text[0] == b'\\' { 2 } else { 1 };
            if let Some(closer) = self.closer {
                if text.starts_with_str(closer) {
                    (self.closer, step) = (None, closer.len());
                }
            } else if text.starts_with(b"// ") || text.starts_with(b"# ") {
                return true;
            } else if let Some((opener, closer)) = PAIRS
                .iter()
                .find(|(opener, _)| text.starts_with_str(opener))
            {
                (self.closer, step, any_began) = (Some(*closer), opener.len(), true);
            } else if text[0] == b'\'' {
                // An apostrophe needs no partner, so this kind of string ends with its line.
                step = text[1..].find_byte(b'\'').map_or(1, |length| length + 2);
                any_began |= step > 1;
            }
            text = text.get(step..).unwrap_or_default();
        }
        any_began
    }
}

/// The word in `<<EOF`, `<<~TEXT` or `<<-'END'`.
fn here_document_word(text: &[u8]) -> Option<Vec<u8>> {
    let (_, rest) = text.rsplit_once_str("<<")?;
    let rest = rest.trim_start_with(|character| "~-'\"\\".contains(character));
    let is_in_word = |byte: &u8| byte.is_ascii_uppercase() || *byte == b'_';
    let word: Vec<u8> = rest.iter().copied().take_while(is_in_word).collect();
    (word.len() > 1).then_some(word)
}

fn indent(line: &[u8]) -> usize {
    line.len() - line.trim_ascii_start().len()
}

#[cfg(test)]
mod tests {
    use crate::markers::leftovers;

    fn found(path: &str, text: &str) -> Vec<(usize, usize)> {
        let leftovers = leftovers(text.as_bytes(), path, None).into_iter();
        leftovers
            .map(|leftover| leftover.lines.into_inner())
            .collect()
    }

    #[test]
    fn markers_are_found_after_a_formatter() {
        for (path, text, lines) in [
            (
                "a.js",
                "  <<\n  << << < HEAD\n  a; ===\n  === =\n  b; >>>\n  >>> > fix / x\n",
                (2, 6),
            ),
            (
                "a.css",
                "  <<<<<<< HEAD top: 0;\n  =======top: 1;\n  >>>>>>>topic\n",
                (1, 3),
            ),
            (
                "a.md",
                "# Text. <<<<<<< HEAD One.\n\n> > > > > > > topic More.\n",
                (1, 3),
            ),
            (
                "a.c",
                "f(\"x\") {\n  <<<<<<< HEAD\n  a\n  =======\n  b\n  >>>>>>> topic\n}\n",
                (2, 6),
            ),
            (
                "a.cs",
                "{\n\t<< << << < HEAD\n\ta\n\t== == == =\n\t>> >> >> > topic\n}\n",
                (2, 5),
            ),
            (
                "a.js",
                "x\n  <<<<<<< HEAD\na\n=== === =\nb\n>>> >>> > 1a2b3c4 (Add b)\n",
                (2, 6),
            ),
            ("a.c", "x\n    >>>>>>> topic\n", (2, 2)),
            (
                "a.md",
                "<<<<<<< HEAD\na\n=======\nb\n\n> > > > > > > topic\n",
                (1, 6),
            ),
            (
                "a.md",
                "# <<<<<<< HEAD\n\nb\n\n> > > > > > > topic\n",
                (1, 5),
            ),
            (
                "a.md",
                "- x\n  <<<<<<< HEAD\n- a\n  =======\n- b\n  > > > > > > > topic\n",
                (2, 6),
            ),
            (
                "a.md",
                "Text. <<<<<<< HEAD One. =======\nTwo. >>>>>>> topic More.\n",
                (1, 2),
            ),
            (
                "a.md",
                "\\<<\\<<\\<<< HEAD a\n\nb\n\n> > > > > > > topic\n",
                (1, 5),
            ),
            (
                "a.html",
                "<p>\n  <<<<<<< HEAD one ======= two >>>>>>> topic\n</p>\n",
                (2, 2),
            ),
        ] {
            assert_eq!(found(path, text), [lines], "{text}");
        }
    }

    #[test]
    fn markers_that_are_shown_or_talked_about_are_not() {
        let shown = "    <<<<<<< HEAD\n    a\n    =======\n    b\n    >>>>>>> topic\n";
        for (path, text) in [
            ("a.md", format!("Like this:\n\n{shown}")),
            (
                "a.rst",
                format!("Like this::\n\n{}", shown.replace("    ", "   ")),
            ),
            (
                "a.md",
                format!(
                    "- Like this:\n  ```\n{}  ```\n",
                    shown.replace("    ", "  ")
                ),
            ),
            ("a.md", shown.replace("    ", "> ")),
            ("a.py", format!("TEXT = \"\"\"\n{shown}\"\"\"\n")),
            ("a.js", format!("const text = `\n{shown}`;\n")),
            ("a.rb", format!("text = <<~TEXT\n{shown}TEXT\n")),
            ("a.c", format!("/*\n{shown}*/\n")),
            ("a.rs", shown.replace("    ", "/// ")),
            ("a.yml", format!("body: |\n{shown}")),
            ("a.patch", shown.replace("    ", " ")),
            (
                "a.c",
                "f(\"x <<<<<<< HEAD a ======= b >>>>>>> topic y\");\n".into(),
            ),
            (
                "a.md",
                "See `x <<<<<<< HEAD a ======= b >>>>>>> topic y`.\n".into(),
            ),
            (
                "a.md",
                "Delete the <<<<<<< HEAD line, the ======= and the >>>>>>> topic line.\n".into(),
            ),
            ("a.txt", "> > > > > > Fine?\n> > > > > > > Yes\n".into()),
            ("a.md", "  Title\n  =======\n\n# >>>>>>>>>> Usage\n".into()),
            ("a.cpp", "  A<B<C<D<E<F<G<int> > > > > > > name\n".into()),
        ] {
            assert_eq!(found(path, &text), [], "{text}");
        }
    }
}
