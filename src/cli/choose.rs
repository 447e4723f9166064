//! Reading the arguments of `resolve --choose ID=CHOICE`.

use std::collections::BTreeMap;

use mergefix_engine::internal::markers::leftovers;

use crate::error::{Context as _, Error, Result, unknown};
use crate::plan::Choice;

/// The choices by the id of their hunk or file.
pub fn parse_choices(arguments: &[String]) -> Result<BTreeMap<String, Choice>> {
    let mut choices = BTreeMap::new();
    for argument in arguments {
        let Some((id, word)) = argument.split_once('=') else {
            return Err(Error::new(format!("--choose {argument} names no choice"))
                .with_hint(format!("write it as --choose {argument}=ours")));
        };
        let choice = parse_choice(word)?;
        if choices.get(id).is_some_and(|earlier| *earlier != choice) {
            return Err(
                Error::new(format!("--choose gives {id} two different choices"))
                    .with_hint("keep one of them"),
            );
        }
        choices.insert(id.to_owned(), choice);
    }
    Ok(choices)
}

fn parse_choice(word: &str) -> Result<Choice> {
    if let Some(file) = word.strip_prefix('@') {
        return Ok(Choice::Text(read_resolved_text(file)?));
    }
    let named = [
        Choice::Ours,
        Choice::Theirs,
        Choice::Both,
        Choice::Suggestion,
    ];
    let mut names: Vec<&str> = named.iter().map(Choice::name).collect();
    names.push("@FILE");
    named
        .into_iter()
        .find(|choice| choice.name().eq_ignore_ascii_case(word))
        .ok_or_else(|| unknown("choice", "choices", word, &names))
}

fn read_resolved_text(file: &str) -> Result<Vec<u8>> {
    let text = std::fs::read(file)
        .cannot(format_args!("read {file}"))
        .map_err(|error| error.with_hint("after the @ goes a file that holds the settled lines"))?;
    if let Some(markers) = leftovers(&text, file, None).first() {
        let line = markers.lines.start();
        return Err(
            Error::new(format!("{file}:{line} still has conflict markers"))
                .with_hint("the file must hold only the settled lines"),
        );
    }
    Ok(text)
}
