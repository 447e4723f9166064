//! `mergefix mcp`: starts the server for coding agents.

use super::Completion;
use super::env::CommandEnv;
use crate::error::Result;

/// Serve the commands to a coding agent, over the Model Context Protocol; never commits or pushes
#[derive(clap::Args)]
#[command(after_help = "\
The agent starts it, and talks to it on standard input and output.

Example:
  mergefix mcp

In an agent's list of servers:
  {\"mcpServers\": {\"mergefix\": {\"command\": \"mergefix\", \"args\": [\"mcp\"]}}}")]
pub struct McpArgs {}

pub fn run(env: &CommandEnv, McpArgs {}: McpArgs) -> Result<Completion> {
    crate::mcp::serve(env.policy_choice())?;
    Ok(Completion::Done)
}
