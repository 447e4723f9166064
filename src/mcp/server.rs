//! The list of tools, as the client sees it. The descriptions are written for a model to read.

use std::sync::{Arc, Mutex, PoisonError};

use rmcp::handler::server::wrapper::Parameters;
use rmcp::model::{CallToolResult, Implementation, ServerCapabilities, ServerConfig};
use rmcp::{ServerHandler, tool, tool_handler, tool_router};
use serde_json::Value;

use super::tools::{
    OpenHunksInput, PlanInput, PredictInput, ResolveInput, SubmitHunkInput, Tools, UndoInput,
    VerifyInput,
};
use crate::error::{self, Error};
use crate::record::Warnings;
use crate::report;

const INSTRUCTIONS: &str = "Resolves the conflicts of a git merge, rebase or cherry-pick. Call \
    `resolve` for the routine ones, `open_hunks` for the rest, `submit_hunk` for each of those, and \
    then `verify`. Paths in the answers are relative to the repository's root. No tool commits or pushes.";

/// Answers one client.
#[derive(Clone)]
pub struct Server {
    /// A client may call several tools at once, but only one can work in a repository at a time.
    tools: Arc<Mutex<Tools>>,
}

#[tool_router]
impl Server {
    pub fn new(tools: Arc<Mutex<Tools>>) -> Self {
        Self { tools }
    }

    /// List each conflicted file, with what mergefix would do with it and why. Changes nothing.
    #[tool(annotations(read_only_hint = true))]
    async fn plan(&self, Parameters(input): Parameters<PlanInput>) -> CallToolResult {
        self.call(|tools, warnings| tools.plan(input, warnings))
            .await
    }

    /// Resolve and stage the conflicts that mergefix is sure of. This may run the project's package
    /// manager, and the commands of its policy. `files_blocked` lists what is left.
    #[tool(annotations(destructive_hint = false, idempotent_hint = true))]
    async fn resolve(&self, Parameters(input): Parameters<ResolveInput>) -> CallToolResult {
        self.call(|tools, warnings| tools.resolve(input, warnings))
            .await
    }

    /// List the hunks that mergefix does not resolve. Each has its `id`, the `base`, `ours` and
    /// `theirs` texts, the commits behind them, the lines around it, and any `proposal`.
    #[tool(annotations(read_only_hint = true))]
    async fn open_hunks(&self, Parameters(input): Parameters<OpenHunksInput>) -> CallToolResult {
        self.call(|tools, warnings| tools.open_hunks(input, warnings))
            .await
    }

    /// Resolve one hunk, with a text or a named choice. The file is then checked for damage. If
    /// `accepted` is false, read `findings` and submit the same id again. A file is staged once
    /// all its hunks are accepted.
    #[tool(annotations(destructive_hint = false, idempotent_hint = true))]
    async fn submit_hunk(&self, Parameters(input): Parameters<SubmitHunkInput>) -> CallToolResult {
        self.call(|tools, warnings| tools.submit_hunk(input, warnings))
            .await
    }

    /// Look for unmerged files, leftover markers, and damage such as a lost change or a doubled key.
    #[tool(annotations(destructive_hint = false))]
    async fn verify(&self, Parameters(input): Parameters<VerifyInput>) -> CallToolResult {
        self.call(|tools, warnings| tools.verify(input, warnings))
            .await
    }

    /// Take back the last `resolve` or `submit_hunk`, or with `paths` reopen those files.
    #[tool]
    async fn undo(&self, Parameters(input): Parameters<UndoInput>) -> CallToolResult {
        self.call(|tools, warnings| tools.undo(input, warnings))
            .await
    }

    /// Tell which files would conflict with other branches, without merging or fetching.
    #[tool(annotations(read_only_hint = true))]
    async fn predict(&self, Parameters(input): Parameters<PredictInput>) -> CallToolResult {
        self.call(|tools, warnings| tools.predict(input, warnings))
            .await
    }

    /// Runs a workflow on a thread of its own, so that the server still answers a ping meanwhile.
    async fn call(
        &self,
        work: impl FnOnce(&Tools, &Warnings) -> error::Result<String> + Send + 'static,
    ) -> CallToolResult {
        let tools = Arc::clone(&self.tools);
        let finished = tokio::task::spawn_blocking(move || {
            let warnings = Warnings::default();
            let outcome = work(
                &tools.lock().unwrap_or_else(PoisonError::into_inner),
                &warnings,
            );
            answer(outcome, &warnings)
        });
        finished.await.unwrap_or_else(|cause| {
            answer(Err(Error::new(cause.to_string())), &Warnings::default())
        })
    }
}

/// A model does not see standard error, so the warnings are added to the document.
fn answer(outcome: error::Result<String>, warnings: &Warnings) -> CallToolResult {
    let document = outcome
        .as_ref()
        .map_or_else(report::json::error, String::clone);
    let mut document: Value = serde_json::from_str(&document).unwrap_or_default();
    let warnings = warnings.take();
    if !warnings.is_empty() {
        document["warnings"] = warnings.iter().map(report::warning::text).collect();
    }
    match outcome {
        Ok(_) => CallToolResult::structured(document),
        Err(_) => CallToolResult::structured_error(document),
    }
}

#[tool_handler]
impl ServerHandler for Server {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
            .with_server_info(Implementation::new("mergefix", env!("CARGO_PKG_VERSION")))
            .with_instructions(INSTRUCTIONS)
    }
}
