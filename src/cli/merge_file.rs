//! `mergefix merge-file`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::Status;
use super::context::{Context, Format};
use crate::error::{Context as _, Error, Result};
use crate::merge::{
    self, ConflictStyle, Markers, Merge, Method, RuleSettings, Side, Sides, Verdict,
};
use crate::policy::{Scope, Strategy};
use crate::repo::Repo;
use crate::report::json::document;
use crate::words::one_line;

/// Merge three files with the engine, also outside a repository; serves as a git merge driver
#[derive(clap::Args)]
#[command(after_help = "\
Example, as a merge driver:
  git config merge.mergefix.driver \\
    'mergefix merge-file %O %A %B --path %P --marker-size %L --labels %S %X %Y'
  echo '* merge=mergefix' >> .git/info/attributes")]
pub struct Args {
    /// The common ancestor; an empty file if both sides added the file
    base: PathBuf,
    /// Our version, which the result replaces unless there is --out
    ours: PathBuf,
    /// Their version
    theirs: PathBuf,
    /// The name of the file being merged, which tells its language [default: OURS]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    path: Option<PathBuf>,
    /// Write the result here, not over OURS
    #[arg(short, long)]
    out: Option<PathBuf>,
    /// The length of the conflict markers
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..))]
    marker_size: u16,
    /// The names on the conflict markers
    #[arg(long, num_args = 3, value_names = ["BASE", "OURS", "THEIRS"], allow_hyphen_values = true)]
    labels: Vec<String>,
    /// auto, union, ours, theirs, or manual for git's plain line merge
    #[arg(long, value_name = "S", default_value = "auto")]
    strategy: String,
    /// With a side as the strategy: take the whole `file`, or only the conflicting `hunks`
    #[arg(long, default_value = "file")]
    scope: String,
    /// Also apply what the riskier rules suggest
    #[arg(long)]
    accept_suggestions: bool,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    let settings = RuleSettings {
        accept_suggestions: args.accept_suggestions,
        ..RuleSettings::default()
    };
    let (method, scope) = (
        method(args.strategy.parse()?, &settings)?,
        args.scope.parse()?,
    );
    let read = |file: &Path| {
        std::fs::read(file)
            .cannot(format_args!("read {}", file.display()))
            .map_err(|error| error.with_hint("give three readable files: BASE OURS THEIRS"))
    };
    let texts = Sides::new(read(&args.base)?, read(&args.ours)?, read(&args.theirs)?);
    let texts = texts.as_slices();
    let path = args.path.as_ref().unwrap_or(&args.ours).to_string_lossy();

    let whole = match (method, scope) {
        (Method::Prefer(side), Scope::File) => Some(*texts.side(side)),
        _ => texts.trivial(),
    };
    let is_text = texts.into_array().into_iter().all(merge::is_text);
    let merge = (whole.is_none() && is_text).then(|| merge::merge(texts, &path, method));
    let is_settled = merge.as_ref().map_or(whole.is_some(), Merge::is_settled);
    let result = match &merge {
        Some(merge) => merge.render(&markers(&args, is_settled)),
        None => whole.unwrap_or(texts.ours).to_vec(),
    };
    let out = args.out.as_ref().unwrap_or(&args.ours);
    std::fs::write(out, result).cannot(format_args!("write {}", out.display()))?;

    let note = match &merge {
        Some(merge) => merge.note(),
        None => (!is_settled).then_some("it is not text, so ours stays as it is"),
    };
    let hunks = merge
        .iter()
        .flat_map(Merge::hunks)
        .map(|hunk| match &hunk.verdict {
            Verdict::Settled(resolution) => (
                hunk.lines.ours.start + 1,
                "settled",
                Some(resolution.rule),
                &resolution.reason,
            ),
            Verdict::Suggested(resolution) => (
                hunk.lines.ours.start + 1,
                "suggested",
                Some(resolution.rule),
                &resolution.reason,
            ),
            Verdict::Left { reason } => (hunk.lines.ours.start + 1, "left", None, reason),
        });
    if format == Format::Json {
        let hunks = hunks.map(|(line, verdict, rule, reason)| json!({ "line": line, "verdict": verdict, "rule": rule, "reason": reason }));
        let hunks: Vec<_> = hunks.collect();
        context.print(
            &document(
                json!({ "path": path, "resolves": is_settled, "note": note, "hunks": hunks }),
            ),
            false,
        )?;
    } else {
        // On standard error, since the result itself may be going to standard output.
        let lines = hunks.map(|(line, verdict, rule, reason)| match rule {
            Some(rule) => format!("{path}:{line}: {verdict} by {rule}: {reason}"),
            None => format!("{path}:{line}: {verdict}: {reason}"),
        });
        for line in lines.chain(note.map(|note| format!("{path}: {note}"))) {
            tracing::info!("{}", one_line(&line));
        }
    }
    Ok(Status::done_if(is_settled))
}

fn method(strategy: Strategy, settings: &RuleSettings) -> Result<Method<'_>> {
    match strategy {
        Strategy::Auto => Ok(Method::Auto(settings)),
        Strategy::Union => Ok(Method::Union),
        Strategy::Manual => Ok(Method::Lines),
        Strategy::Ours => Ok(Method::Prefer(Side::Ours)),
        Strategy::Theirs => Ok(Method::Prefer(Side::Theirs)),
        other => Err(Error::new(format!("strategy {other} needs more than three files")).with_hint("merge-file has auto, union, ours, theirs and manual; `mergefix resolve` has the rest")),
    }
}

fn markers(args: &Args, is_settled: bool) -> Markers {
    let mut markers = Markers {
        size: args.marker_size.into(),
        ..Markers::default()
    };
    // Git before 2.44 passes the placeholders for the labels on as they are.
    if let [base, ours, theirs] = args.labels.as_slice()
        && ours != "%X"
    {
        markers.labels = Sides::new(base, ours, theirs).map(|label| one_line(label));
    }
    // Asking git takes longer than most merges, so it is done only where the answer is needed.
    let is_in_repository = || {
        std::env::current_dir()
            .is_ok_and(|here| here.ancestors().any(|folder| folder.join(".git").exists()))
    };
    if !is_settled
        && is_in_repository()
        && let Ok(repo) = Repo::discover()
    {
        markers.style = ConflictStyle::from_config(repo.config().get("merge.conflictstyle"));
    }
    markers
}
