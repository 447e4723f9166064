//! `mergefix merge-file`.

use std::path::PathBuf;

use super::Status;
use super::context::Context;
use crate::error::{Context as _, Result};
use crate::merge::{self, Markers, Method, RuleSettings, Sides};

/// Merge three files with the engine, also outside a repository; serves as a git merge driver
#[derive(clap::Args)]
pub struct Args {
    base: PathBuf,
    ours: PathBuf,
    theirs: PathBuf,
    /// The name of the file being merged, which tells its language
    #[arg(long, value_name = "P")]
    path: String,
    /// Write the result here, not over OURS
    #[arg(short, long)]
    out: Option<PathBuf>,
}

pub fn run(_: &Context, args: Args) -> Result<Status> {
    let read = |file: &PathBuf| std::fs::read(file).cannot(format_args!("read {}", file.display()));
    let texts = Sides::new(read(&args.base)?, read(&args.ours)?, read(&args.theirs)?);
    let merge = merge::merge(
        texts.as_slices(),
        &args.path,
        Method::Auto(&RuleSettings::default()),
    );
    let out = args.out.as_ref().unwrap_or(&args.ours);
    std::fs::write(out, merge.render(&Markers::default()))
        .cannot(format_args!("write {}", out.display()))?;
    Ok(Status::done_if(merge.is_settled()))
}
