//! `mergefix merge-file`: reads three files, merges them, and writes the result.

use std::io::Write;
use std::path::{Path, PathBuf};

use mergefix_engine::{Markers, Sides};

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use crate::error::{Context as _, Result};
use crate::policy::Strategy;
use crate::repo::merged_by_caller;
use crate::report::{self, ReportRenderer};
use crate::words::one_line;
use crate::workflow::merge_file::{FileToMerge, TextStrategy, merge_file};

/// Merge three files with the engine, also outside a repository; serves as a git merge driver
#[derive(clap::Args)]
#[command(after_help = "\
Example, as a merge driver:
  git config merge.mergefix.driver \\
    'mergefix merge-file %O %A %B --path %P --marker-size %L --labels %S %X %Y'
  echo '* merge=mergefix' >> .git/info/attributes")]
pub struct MergeFileArgs {
    /// The common ancestor; an empty file if both sides added the file
    base: PathBuf,
    /// Our version, which the result replaces unless there is --out
    ours: PathBuf,
    /// Their version
    theirs: PathBuf,
    /// The name of the file being merged, which tells its language [default: OURS]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    path: Option<PathBuf>,
    /// Write the result here, not over OURS; - is standard output
    #[arg(short, long)]
    out: Option<PathBuf>,
    /// The length of the conflict markers
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..))]
    marker_size: u16,
    /// The names on the conflict markers
    #[arg(long, num_args = 3, value_names = ["BASE", "OURS", "THEIRS"], allow_hyphen_values = true)]
    labels: Vec<String>,
    /// auto, union, ours, theirs, or manual for git's plain line merge [default: auto; in a
    /// repository, manual for a file that the policy does not give to the engine]
    #[arg(long, value_name = "S")]
    strategy: Option<String>,
    /// With a side as the strategy: take the whole `file`, or only the conflicting `hunks`
    #[arg(long, default_value = "file")]
    scope: String,
    /// Also apply the suggestions, of which mergefix is not sure
    #[arg(long)]
    accept_suggestions: bool,
}

pub fn run(env: &CommandEnv, args: MergeFileArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;
    let strategy = match &args.strategy {
        Some(name) => Some(TextStrategy::try_from(name.parse::<Strategy>()?)?),
        None => None,
    };
    let texts = Sides::new(read(&args.base)?, read(&args.ours)?, read(&args.theirs)?);
    let file = FileToMerge {
        texts: texts.as_slices(),
        path: args.path.as_ref().unwrap_or(&args.ours),
        strategy,
        scope: args.scope.parse()?,
        accepts_suggestions: args.accept_suggestions,
        markers: markers(&args),
        policy_choice: &env.policy_choice(),
        // Git gives a driver temporary files with such names.
        is_for_git: args.out.is_none() && args.ours.to_string_lossy().starts_with(".merge_file_"),
    };
    let result = merge_file(&file, &ReportRenderer, &env.warnings);
    env.show_warnings();
    write(args.out.as_ref().unwrap_or(&args.ours), &result.text)?;

    let path = file.path.to_string_lossy();
    if format == OutputFormat::Json {
        env.print(
            &report::merge_file::json(&path, &result),
            Importance::Needed,
        )?;
    } else {
        // On standard error, since the result itself may be going to standard output.
        for line in report::merge_file::lines(&path, &result) {
            tracing::info!("{line}");
        }
    }
    Ok(Completion::done_if(result.is_resolved))
}

fn read(file: &Path) -> Result<Vec<u8>> {
    std::fs::read(file)
        .cannot(format_args!("read {}", file.display()))
        .map_err(|error| error.with_hint("give three readable files: BASE OURS THEIRS"))
}

fn write(out: &Path, text: &[u8]) -> Result<()> {
    let written = if out == Path::new("-") {
        std::io::stdout().write_all(text)
    } else {
        std::fs::write(out, text)
    };
    written.cannot(format_args!("write {}", out.display()))
}

fn markers(args: &MergeFileArgs) -> Markers {
    let mut markers = Markers {
        size: args.marker_size.into(),
        ..Markers::default()
    };
    match args.labels.as_slice() {
        // Git before 2.44 passes the placeholders on as they are. In a merge the names can still be
        // found.
        [_, ours, _] if ours == "%X" => {
            if let Some(theirs) = merged_by_caller() {
                markers.labels.ours = "HEAD".to_owned();
                markers.labels.theirs = one_line(&theirs.name);
            }
        }
        [base, ours, theirs] => {
            markers.labels = Sides::new(base, ours, theirs).map(|label| one_line(label));
        }
        _ => {}
    }
    markers
}
