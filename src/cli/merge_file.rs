//! `mergefix merge-file`.

use std::io::Write;
use std::path::{Path, PathBuf};

use mergefix_engine::{ConflictStyle, Markers, Merge, Method, RuleSettings, Side, Sides};

use super::Status;
use super::context::{Context, Format};
use crate::error::{Context as _, Error, Result};
use crate::path::RepoPath;
use crate::plan::engine_settings;
use crate::policy::{Scope, Strategy};
use crate::repo::{Attributes, Repo, merged_by_caller};
use crate::report::merge_file::FileMerge;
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
    /// Also apply what the riskier rules suggest
    #[arg(long)]
    accept_suggestions: bool,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    let settings = RuleSettings::default().accepting_suggestions(args.accept_suggestions);
    let strategy = args.strategy.as_deref().map(str::parse).transpose()?;
    let method = method(strategy.unwrap_or(Strategy::Auto), &settings)?;
    let read = |file: &Path| {
        std::fs::read(file)
            .cannot(format_args!("read {}", file.display()))
            .map_err(|error| error.with_hint("give three readable files: BASE OURS THEIRS"))
    };
    let texts = Sides::new(read(&args.base)?, read(&args.ours)?, read(&args.theirs)?);
    let texts = texts.as_slices();
    let file = args.path.as_ref().unwrap_or(&args.ours);
    let path = file.to_string_lossy();

    let whole = match (method, args.scope.parse()?) {
        (Method::Prefer(side), Scope::File) => Some(*texts.side(side)),
        _ => texts.trivial(),
    };
    let is_text = texts
        .into_array()
        .into_iter()
        .all(mergefix_engine::internal::is_text);
    let mut merge =
        (whole.is_none() && is_text).then(|| mergefix_engine::merge(texts, &path, method));
    let mut note =
        (whole.is_none() && !is_text).then(|| "it is not text, so ours stays as it is".to_owned());
    let mut markers = markers(&args);

    // Asking git takes longer than most merges, so it is done only where there are conflicts.
    if merge.iter().flat_map(Merge::hunks).next().is_some() {
        let repo = surrounding_repository();
        let style = repo
            .as_ref()
            .and_then(|repo| repo.config().get("merge.conflictstyle"));
        markers.style = ConflictStyle::from_config(style);
        let by_policy = match strategy {
            None => ask_policy(context, repo, file, texts),
            Some(_) => Ok(RuleSettings::default()),
        };
        match by_policy {
            Ok(switches) if switches == RuleSettings::default() => {}
            Ok(switches) => {
                let settings = switches.accepting_suggestions(args.accept_suggestions);
                merge = Some(mergefix_engine::merge(
                    texts,
                    &path,
                    Method::Auto(&settings),
                ));
            }
            Err(why) => {
                merge = Some(mergefix_engine::merge(texts, &path, Method::Lines));
                note = Some(format!(
                    "merged by lines only and left to `mergefix resolve`, as {why}"
                ));
            }
        }
    }
    let result = match &merge {
        Some(merge) => merge.render(&markers),
        None => whole.unwrap_or(texts.ours).to_vec(),
    };
    let out = args.out.as_ref().unwrap_or(&args.ours);
    match out == Path::new("-") {
        true => std::io::stdout().write_all(&result),
        false => std::fs::write(out, result),
    }
    .cannot(format_args!("write {}", out.display()))?;

    let is_settled = merge.as_ref().map_or(whole.is_some(), Merge::is_settled);
    let report = FileMerge::new(&path, is_settled, merge.as_ref(), note.as_deref());
    if format == Format::Json {
        context.print(&report.json(), false)?;
    } else {
        // On standard error, since the result itself may be going to standard output.
        report.lines().for_each(|line| tracing::info!("{line}"));
    }
    Ok(Status::done_if(is_settled))
}

fn surrounding_repository() -> Option<Repo> {
    let here = std::env::current_dir().ok()?;
    here.ancestors()
        .find(|folder| folder.join(".git").exists())?;
    Repo::discover().ok()
}

/// Fails with why the engine must keep out. That includes a broken policy: a driver that gave up
/// would leave our version in place, with no markers to show the conflict.
fn ask_policy(
    context: &Context,
    repo: Option<Repo>,
    file: &Path,
    texts: Sides<&[u8]>,
) -> std::result::Result<RuleSettings, String> {
    let as_typed = || RepoPath::new(file.as_os_str().as_encoded_bytes());
    let find = || -> Result<_> {
        let Some(repo) = repo else {
            let policy = context.named_policy()?;
            return Ok(policy.map(|policy| (policy, as_typed(), Attributes::default())));
        };
        let (path, attributes) = match repo.path_from_user(file.as_os_str()) {
            Ok(path) => (path.clone(), repo.attributes(&[&path])?.pop()),
            Err(_) => (as_typed(), None),
        };
        let policy = context.workspace(repo)?.policy;
        Ok(Some((policy, path, attributes.unwrap_or_default())))
    };
    match find().map_err(|error| format!("the policy cannot be used: {error}"))? {
        Some((policy, path, attributes)) => {
            engine_settings(&policy, path, attributes, texts).map_err(|refusal| refusal.to_string())
        }
        None => Ok(RuleSettings::default()),
    }
}

fn method(strategy: Strategy, settings: &RuleSettings) -> Result<Method<'_>> {
    match strategy {
        Strategy::Auto => Ok(Method::Auto(settings)),
        Strategy::Union => Ok(Method::Union),
        Strategy::Manual => Ok(Method::Lines),
        Strategy::Ours => Ok(Method::Prefer(Side::Ours)),
        Strategy::Theirs => Ok(Method::Prefer(Side::Theirs)),
        other => {
            let hint = "merge-file has auto, union, ours, theirs and manual; `mergefix resolve` has the rest";
            Err(Error::new(format!("strategy {other} needs more than three files")).with_hint(hint))
        }
    }
}

fn markers(args: &Args) -> Markers {
    let mut markers = Markers {
        size: args.marker_size.into(),
        ..Markers::default()
    };
    match args.labels.as_slice() {
        // Git before 2.44 passes the placeholders on as they are. In a merge the names can still be found.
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
