//! Mending TS2540 on `process.env`: the assignments go through one typed alias.

use std::collections::BTreeMap;

const ENV: &str = "process.env";
const ALIAS: &str = "mutableEnv";

/// A line and a column, counted from 1 as tsc does: the column in UTF-16 units.
pub type Place = (usize, usize);

/// Where tsc, with `--pretty false`, reports an assignment to a read-only property, by file.
pub fn reported(output: &str) -> BTreeMap<&str, Vec<Place>> {
    let mut places = BTreeMap::<&str, Vec<Place>>::new();
    let parse = |line| {
        let (file, place) = str::split_once(line, "): error TS2540")?
            .0
            .rsplit_once('(')?;
        let (line, column) = place.split_once(',')?;
        Some((file, (line.parse().ok()?, column.parse().ok()?)))
    };
    output
        .lines()
        .filter_map(parse)
        .for_each(|(file, place)| places.entry(file).or_default().push(place));
    places
}

/// `text` with the assignments at `places` rewritten; `None` if none of them is to `process.env`.
pub fn rewrite(text: &str, places: &[Place]) -> Result<Option<String>, &'static str> {
    let mut starts: Vec<usize> = places
        .iter()
        .filter_map(|&place| env_before(text, place))
        .collect();
    starts.sort_unstable();
    starts.dedup();
    let Some(&first) = starts.first() else {
        return Ok(None);
    };
    let is_replaced = text.match_indices(ENV).any(|(at, _)| {
        text[at + ENV.len()..]
            .trim_start()
            .strip_prefix('=')
            .is_some_and(|rest| !rest.starts_with('='))
    });
    let declaration = format!("const {ALIAS} = {ENV} as Record<string, string | undefined>");
    let is_declared = text.contains(&declaration);
    if is_replaced {
        return Err("it replaces process.env itself, which an alias would miss");
    } else if !is_declared && text.contains(ALIAS) {
        return Err("the name mutableEnv is taken");
    }
    let mut rewritten = text.to_owned();
    starts
        .iter()
        .rev()
        .for_each(|&start| rewritten.replace_range(start..start + ENV.len(), ALIAS));
    if !is_declared {
        let end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let semicolon = if text.lines().any(|line| line.ends_with(';')) {
            ";"
        } else {
            ""
        };
        let at = end_of_preamble(&text[..first]);
        let line = if text[..at].trim_start_matches('\u{feff}').is_empty() {
            format!("{declaration}{semicolon}{end}{end}")
        } else {
            format!("{end}{declaration}{semicolon}{end}")
        };
        rewritten.insert_str(at, &line);
    }
    Ok(Some(rewritten))
}

/// Where `process.env` starts, if the property at `place` is one of its.
fn env_before(text: &str, (line, column): Place) -> Option<usize> {
    let mark = text.len() - text.trim_start_matches('\u{feff}').len();
    let line_start = mark
        + text[mark..]
            .split_inclusive('\n')
            .take(line.checked_sub(1)?)
            .map(str::len)
            .sum::<usize>();
    let mut units = 0;
    let (offset, _) = text[line_start..].char_indices().find(|(_, character)| {
        units += character.len_utf16();
        units >= column
    })?;
    let before = text[..line_start + offset]
        .trim_end()
        .strip_suffix(['.', '['])?
        .trim_end()
        .strip_suffix(ENV)?;
    (!before.ends_with(|character: char| character.is_alphanumeric() || "._$".contains(character)))
        .then_some(before.len())
}

/// The end of the imports and directives that open `text`.
fn end_of_preamble(text: &str) -> usize {
    let (mut end, mut at) = (text.len() - text.trim_start_matches('\u{feff}').len(), 0);
    let (mut in_import, mut in_comment) = (false, false);
    for line in text
        .split_inclusive('\n')
        .filter(|line| line.ends_with('\n'))
    {
        let code = line.trim_start_matches('\u{feff}').trim();
        let is_file_comment = at == end && in_comment
            || code.starts_with("#!")
            || code.starts_with("///")
            || (at == 0 && code.starts_with("/*"));
        at += line.len();
        if in_comment || code.starts_with("/*") || code.starts_with("//") || code.starts_with("#!")
        {
            in_comment = (in_comment || code.starts_with("/*")) && !code.contains("*/");
            end = if is_file_comment { at } else { end };
        } else if in_import
            || code.starts_with("import ")
            || code.starts_with("\"use ")
            || code.starts_with("'use ")
        {
            // An import ends with the module's name, in quotes.
            in_import = !code.contains(['"', '\'']);
            end = if in_import { end } else { at };
        } else if !code.is_empty() {
            break;
        }
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;

    const DECLARATION: &str =
        "const mutableEnv = process.env as Record<string, string | undefined>;";

    #[test]
    fn only_reported_assignments_to_the_environment_change() {
        let text = "import {\n  a,\n} from 'a';\n\nf('é𝄞'); process.env.MODE = process.env.X;\nprocess.env['MODE'] = 'b';\nother.MODE = 1;\n";
        let expected = format!(
            "import {{\n  a,\n}} from 'a';\n\n{DECLARATION}\n\nf('é𝄞'); mutableEnv.MODE = process.env.X;\nmutableEnv['MODE'] = 'b';\nother.MODE = 1;\n"
        );
        assert_eq!(
            rewrite(text, &[(5, 23), (6, 13), (7, 7)]),
            Ok(Some(expected))
        );
        assert_eq!(rewrite(text, &[(7, 7), (99, 1), (0, 0)]), Ok(None));
    }

    #[test]
    fn the_alias_is_declared_once_and_below_a_docblock() {
        let once = rewrite(
            "/**\n * @jest-environment node\n */\nprocess.env.A = '1';\n",
            &[(4, 13)],
        )
        .unwrap()
        .unwrap();
        assert_eq!(
            once,
            format!("/**\n * @jest-environment node\n */\n\n{DECLARATION}\nmutableEnv.A = '1';\n")
        );
        assert_eq!(
            rewrite(&format!("{once}process.env.B = '2';\n"), &[(7, 13)]),
            Ok(Some(format!("{once}mutableEnv.B = '2';\n")))
        );
    }

    #[test]
    fn it_holds_back_where_an_alias_would_change_the_meaning() {
        assert!(
            rewrite(
                "process.env = { ...saved };\nprocess.env.A = '1';\n",
                &[(2, 13)]
            )
            .is_err()
        );
    }
}
