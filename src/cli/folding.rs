//! The arguments that say how much of a hunk is shown, which `explain` and `review` share.

use crate::report::hunk_view::Folding;

/// How much of each hunk is shown.
#[derive(clap::Args)]
pub struct FoldingArgs {
    /// Show this many unchanged lines around each change
    #[arg(long, short = 'U', value_name = "N", default_value_t = 3)]
    context: u16,
    /// Do not fold long blocks
    #[arg(long)]
    full: bool,
}

impl FoldingArgs {
    pub fn to_folding(&self) -> Folding {
        Folding {
            context: self.context.into(),
            folds_long_blocks: !self.full,
        }
    }
}
