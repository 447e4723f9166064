//! `mergefix mcp`: the workflows as tools for a coding agent, over the Model Context Protocol.
//!
//! Each tool answers with the JSON document of the matching command. No tool commits or pushes.

mod server;
mod tools;

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use rmcp::ServiceExt;

use crate::apply::Interrupt;
use crate::error::{Context as _, Error, Result};
use crate::plan::PolicyChoice;
use server::Server;
use tools::Tools;

/// How soon a request to terminate is noticed.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Serves on standard input and output, until the client closes them or the process is asked to end.
pub fn serve(policy_choice: PolicyChoice) -> Result<()> {
    let interrupt = Arc::new(Interrupt::catch()?);
    let tools = Arc::new(Mutex::new(Tools {
        policy_choice,
        interrupt: Arc::clone(&interrupt),
    }));
    let server = Server::new(Arc::clone(&tools));

    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .cannot("start the server")?;
    let session = runtime.spawn(async move {
        let running = server
            .serve(rmcp::transport::stdio())
            .await
            .map_err(|cause| cause.to_string())?;
        running
            .waiting()
            .await
            .map(drop)
            .map_err(|cause| cause.to_string())
    });
    let outcome = runtime.block_on(async {
        while !session.is_finished() {
            if interrupt.is_raised() {
                return Ok(());
            }
            tokio::time::sleep(POLL_INTERVAL).await;
        }
        session.await.map_err(|cause| cause.to_string())?
    });
    // A tool that is changing files has to finish first.
    let _idle = tools.lock().unwrap_or_else(PoisonError::into_inner);
    // The thread that reads standard input cannot be stopped, so it is not waited for.
    runtime.shutdown_background();
    outcome.map_err(|cause| {
        Error::new(format!("the MCP session failed: {cause}")).with_hint(
            "`mergefix mcp` is to be started by an MCP client, and not typed at a terminal",
        )
    })
}
