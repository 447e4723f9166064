//! `mergefix completions`, `man` and `schema`: what shells, `man` and editors need to know.

use clap::CommandFactory;

use super::context::write_out;
use super::{Cli, Status};
use crate::error::{Context, Result};
use crate::report::json;

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mergefix completions bash > ~/.local/share/bash-completion/completions/mergefix")]
pub struct CompletionsArgs {
    shell: clap_complete::Shell,
}

/// Print the manual page, which covers every command
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mergefix man > ~/.local/share/man/man1/mergefix.1")]
pub struct ManArgs {}

/// Print the JSON Schema of ci-config.yml
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mergefix schema > ci-config.schema.json")]
pub struct SchemaArgs {}

pub fn completions(CompletionsArgs { shell }: CompletionsArgs) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "mergefix", &mut script);
    write_out(&String::from_utf8_lossy(&script)).map(|()| Status::Done)
}

pub fn man(ManArgs {}: ManArgs) -> Result<Status> {
    let command = Cli::command().disable_help_subcommand(true);
    let mut page = roff(&command, |man, out| {
        man.render_title(out)?;
        man.render_name_section(out)?;
        man.render_synopsis_section(out)?;
        man.render_options_section(out)
    })?;
    page += &examples(&command);
    for subcommand in command.get_subcommands() {
        let sections = roff(&subcommand.clone().disable_help_flag(true), |man, out| {
            man.render_description_section(out)?;
            man.render_options_section(out)
        })?;
        // Its sections become one, under the command's name.
        let body: String = sections
            .lines()
            .filter(|line| !line.starts_with(".SH"))
            .map(|line| format!("{line}\n"))
            .collect();
        page += &format!(
            ".SH \"MERGEFIX {}\"\n{body}{}",
            subcommand.get_name().to_uppercase(),
            examples(subcommand)
        );
    }
    write_out(&page).map(|()| Status::Done)
}

fn roff(
    command: &clap::Command,
    render: impl Fn(&clap_mangen::Man, &mut Vec<u8>) -> std::io::Result<()>,
) -> Result<String> {
    let mut text = Vec::new();
    render(&clap_mangen::Man::new(command.clone()), &mut text).cannot("render the manual")?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}

fn examples(command: &clap::Command) -> String {
    let text = command
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    format!(
        ".PP\n.nf\n{}\n.fi\n",
        text.replace('\\', "\\e").replace('-', "\\-")
    )
}

pub fn schema(SchemaArgs {}: SchemaArgs) -> Result<Status> {
    write_out(&json::bare(crate::policy::json_schema())).map(|()| Status::Done)
}
