//! Everything that is known about each hunk, for a person who has to decide it.

use mergefix_engine::internal::words::{HunkWords, Relation};
use mergefix_engine::{Hunk, Side, Verdict};
use serde::Serialize;

use super::options::{self, Alternative};
use super::{Authorship, Provenance};
use crate::error::Result;
use crate::plan::{FilePlan, Plan, file_id, hunk_ids};
use crate::repo::Repo;

pub struct Explanation<'p> {
    pub plan: &'p Plan,
    /// What needs a person comes first.
    pub files: Vec<ExplainedFile<'p>>,
    pub notes: Vec<String>,
}

pub struct ExplainedFile<'p> {
    pub file: &'p FilePlan,
    pub hunks: Vec<ExplainedHunk<'p>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum HunkStatus {
    Settled,
    Suggested,
    Left,
}

pub struct ExplainedHunk<'p> {
    pub id: String,
    /// `None` where the conflict is about the file as a whole.
    pub hunk: Option<&'p Hunk>,
    /// The function, key or heading that it is in.
    pub within: Option<String>,
    pub status: HunkStatus,
    /// How it is settled, or why the engine held back.
    pub reason: String,
    /// `None` if the base is unknown.
    pub relation: Option<Relation>,
    /// Ours, then theirs.
    pub sides: [Authorship; 2],
    pub options: Vec<Alternative>,
}

pub fn explain<'p>(repo: &Repo, plan: &'p Plan) -> Result<Explanation<'p>> {
    let provenance = Provenance::read(
        repo,
        &plan.operation,
        &plan.files.iter().map(FilePlan::path).collect::<Vec<_>>(),
    )?;
    let files = plan.by_priority().into_iter().map(|file| {
        let hunks = hunks_of(file, plan, &provenance);
        ExplainedFile {
            file,
            hunks: if hunks.is_empty() {
                vec![whole(file, plan, &provenance)]
            } else {
                hunks
            },
        }
    });
    Ok(Explanation {
        plan,
        files: files.collect(),
        notes: provenance.notes.clone(),
    })
}

fn hunks_of<'p>(
    file: &'p FilePlan,
    plan: &Plan,
    provenance: &Provenance,
) -> Vec<ExplainedHunk<'p>> {
    let (Some(merge), Some(texts)) = (
        file.open_to_choice(),
        plan.blobs.texts(&file.conflict.stages),
    ) else {
        return Vec::new();
    };
    let starts: Vec<usize> = merge.hunks().map(|hunk| hunk.lines.ours.start).collect();
    let places = mergefix_engine::internal::enclosing(texts.ours, &file.path().to_lossy(), &starts);
    let has_base = file.conflict.has_base_text;
    let explained = merge
        .hunks()
        .zip(hunk_ids(file.path(), merge))
        .zip(places)
        .map(|((hunk, id), within)| {
            let sides = Side::BOTH
                .map(|side| provenance.behind(file.path(), side, Some(hunk.text.as_slices())));
            let (status, reason) = match &hunk.verdict {
                _ if file.merge.is_none() && file.resolves() => {
                    (HunkStatus::Settled, file.reason())
                }
                Verdict::Settled(resolution) => (
                    HunkStatus::Settled,
                    format!("{}: {}", resolution.rule, resolution.reason),
                ),
                Verdict::Suggested(resolution) if file.merge.is_none() => (
                    HunkStatus::Suggested,
                    format!(
                        "{} has a proposal, but the file is {}",
                        resolution.rule,
                        file.reason()
                    ),
                ),
                Verdict::Suggested(resolution) => (
                    HunkStatus::Suggested,
                    format!("{} is not sure enough to act unasked", resolution.rule),
                ),
                Verdict::Left { reason } => (HunkStatus::Left, reason.to_string()),
            };
            let options = options::for_hunk(hunk, has_base, &sides, &plan.operation);
            ExplainedHunk {
                id,
                hunk: Some(hunk),
                within,
                status,
                reason,
                relation: has_base.then(|| hunk.relation()),
                sides,
                options,
            }
        });
    explained.collect()
}

fn whole<'p>(file: &FilePlan, plan: &Plan, provenance: &Provenance) -> ExplainedHunk<'p> {
    let sides = Side::BOTH.map(|side| provenance.behind(file.path(), side, None));
    let status = match (file.resolves(), file.has_suggestion()) {
        (true, _) => HunkStatus::Settled,
        (false, true) => HunkStatus::Suggested,
        (false, false) => HunkStatus::Left,
    };
    let options = options::for_file(file, &sides, &plan.operation);
    let relation = (!file.conflict.kind.is_textual()).then_some(Relation::Contradictory);
    ExplainedHunk {
        id: file_id(&file.conflict),
        hunk: None,
        within: None,
        status,
        reason: file.effect.clone(),
        relation,
        sides,
        options,
    }
}
