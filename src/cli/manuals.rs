//! `mergefix completions`, `man` and `schema`: what shells, `man` and editors need to know.

use clap::CommandFactory;

use super::output::write_out;
use super::{Cli, Completion};
use crate::error::{Context as _, Result};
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

pub fn completions(CompletionsArgs { shell }: CompletionsArgs) -> Result<Completion> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "mergefix", &mut script);
    write_out(&String::from_utf8_lossy(&script))?;
    Ok(Completion::Done)
}

pub fn man(ManArgs {}: ManArgs) -> Result<Completion> {
    let command = Cli::command().disable_help_subcommand(true);
    let mut page = roff(&command, |man, out| {
        man.render_title(out)?;
        man.render_name_section(out)?;
        man.render_synopsis_section(out)?;
        man.render_options_section(out)
    })?;
    page += &examples(&command);
    for subcommand in command.get_subcommands() {
        page += &subcommand_section(subcommand)?;
    }
    write_out(&page)?;
    Ok(Completion::Done)
}

/// A command's description, options and examples, as one section under its name.
fn subcommand_section(command: &clap::Command) -> Result<String> {
    let parts = roff(&command.clone().disable_help_flag(true), |man, out| {
        man.render_description_section(out)?;
        man.render_options_section(out)
    })?;
    let mut section = format!(".SH \"MERGEFIX {}\"\n", command.get_name().to_uppercase());
    // `.SH` starts a section, and the parts are to have none of their own.
    for line in parts.lines().filter(|line| !line.starts_with(".SH")) {
        section += &format!("{line}\n");
    }
    Ok(section + &examples(command))
}

/// What `render` writes about `command`, in roff, the markup of manual pages.
fn roff(
    command: &clap::Command,
    render: impl Fn(&clap_mangen::Man, &mut Vec<u8>) -> std::io::Result<()>,
) -> Result<String> {
    let mut text = Vec::new();
    render(&clap_mangen::Man::new(command.clone()), &mut text).cannot("render the manual")?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}

/// The end of the command's help, as a paragraph whose lines are kept as they are.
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

pub fn schema(SchemaArgs {}: SchemaArgs) -> Result<Completion> {
    write_out(&json::unversioned(crate::policy::json_schema()))?;
    Ok(Completion::Done)
}
