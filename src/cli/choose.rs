//! Reading the arguments of `resolve --choose ID=CHOICE`.

use std::collections::BTreeMap;
use std::io::Read;

use crate::error::{Context as _, Error, Result, unknown};
use crate::plan::Choice;

/// The choices by the id of their hunk or file.
pub fn parse_choices(arguments: &[String]) -> Result<BTreeMap<String, Choice>> {
    if arguments
        .iter()
        .filter(|argument| argument.ends_with("=@-"))
        .count()
        > 1
    {
        return Err(Error::new("only one --choose can read standard input")
            .with_hint("give the other texts as @FILE"));
    }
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
        let origin = if file == "-" { "standard input" } else { file };
        return Choice::of_text(read_text(file)?, origin);
    }
    let mut names: Vec<&str> = Choice::NAMED.iter().map(Choice::name).collect();
    names.push("@FILE");
    Choice::named(word).ok_or_else(|| unknown("choice", "choices", word, &names))
}

/// `-` stands for standard input.
fn read_text(file: &str) -> Result<Vec<u8>> {
    if file == "-" {
        let mut text = Vec::new();
        std::io::stdin()
            .read_to_end(&mut text)
            .cannot("read standard input")?;
        return Ok(text);
    }
    std::fs::read(file)
        .cannot(format_args!("read {file}"))
        .map_err(|error| error.with_hint("after the @ goes a file that holds the resolved lines"))
}
