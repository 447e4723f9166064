//! Collects what a person needs to resolve a hunk: where it is, who changed each side, what mergefix
//! would do with it, and what the options are. `explain` and `resolve --interactive` show this.

use mergefix_engine::internal::enclosing;
use mergefix_engine::internal::words::{HunkWords, Relation};
use mergefix_engine::{Hunk, Side, Verdict};

use super::options::{self, Alternative};
use super::provenance::{Authorship, Provenance};
use crate::error::Result;
use crate::plan::{FilePlan, FileReason, Plan, file_id, hunk_ids};
use crate::repo::{ConflictKind, Repo, SideNames};

/// A plan, with the background of each of its conflicts.
pub struct Explanation<'p> {
    pub plan: &'p Plan,
    /// The files that need a person come first.
    pub files: Vec<ExplainedFile<'p>>,
    /// Why the history is incomplete, if it is.
    pub notes: Vec<String>,
}

/// One conflicted file of an [`Explanation`].
pub struct ExplainedFile<'p> {
    pub file: &'p FilePlan,
    /// Never empty. A conflict with no hunks, as in a binary file, has one entry for the whole file.
    pub hunks: Vec<ExplainedHunk<'p>>,
}

/// What mergefix would do with a hunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HunkStatus {
    /// It resolves the hunk.
    Settled,
    /// It has a resolution, but applies it only on request.
    Suggested,
    /// It leaves the hunk to a person.
    Left,
}

impl HunkStatus {
    pub const ALL: [Self; 3] = [Self::Settled, Self::Suggested, Self::Left];

    /// The engine's verdict on `hunk`, without its details.
    pub fn of(hunk: &Hunk) -> Self {
        match hunk.verdict {
            Verdict::Settled(_) => Self::Settled,
            Verdict::Suggested(_) => Self::Suggested,
            Verdict::Left { .. } => Self::Left,
        }
    }

    /// The name in reports and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Settled => "settled",
            Self::Suggested => "suggested",
            Self::Left => "left",
        }
    }
}

/// How a hunk is resolved, or why it is not. `report/explain/` puts it into words.
pub enum HunkReason<'p> {
    /// What happens to the whole file also decides the hunk.
    WholeFile(FileReason<'p>),
    /// The engine's verdict on this hunk, between sides of these names.
    Verdict(&'p Hunk, &'p SideNames),
}

/// One thing to decide: a hunk, or a whole file.
pub struct ExplainedHunk<'p> {
    /// The id that `resolve --choose` takes.
    pub id: String,
    /// `None` if the conflict is about the file as a whole.
    pub hunk: Option<&'p Hunk>,
    /// The function, key or heading that the hunk is in.
    pub within: Option<String>,
    /// Its line in the work tree, counted from 1. That is the line of its first marker, if it has one.
    pub line: Option<usize>,
    /// The lines of the merged file before and after it.
    pub context: [Vec<u8>; 2],
    pub status: HunkStatus,
    pub reason: HunkReason<'p>,
    /// How close the two sides' changes are to each other. `None` if that cannot be told, as when the
    /// base is unknown.
    pub relation: Option<Relation>,
    /// Who changed ours, and who changed theirs.
    pub sides: [Authorship; 2],
    /// The recommended one comes first.
    pub options: Vec<Alternative>,
}

impl ExplainedHunk<'_> {
    pub fn is_open(&self) -> bool {
        self.status != HunkStatus::Settled
    }
}

impl Explanation<'_> {
    /// Leaves out what mergefix resolves.
    pub fn keep_only_open(&mut self) {
        for file in &mut self.files {
            file.hunks.retain(ExplainedHunk::is_open);
        }
        self.files.retain(|file| !file.hunks.is_empty());
    }
}

/// Reads the history of the files in `plan`, and explains each of their conflicts.
///
/// Each hunk gets up to `context_lines` lines before and after it.
pub fn explain<'p>(repo: &Repo, plan: &'p Plan, context_lines: usize) -> Result<Explanation<'p>> {
    let files = plan
        .files
        .iter()
        .map(|file| (file.path(), file.conflict.kind == ConflictKind::Markers));
    let provenance = Provenance::read(repo, &plan.operation, files)?;
    let mut files = Vec::new();
    for file in plan.by_priority() {
        let mut hunks = explain_hunks(file, plan, &provenance, context_lines);
        if hunks.is_empty() {
            hunks.push(explain_whole_file(file, &provenance));
        }
        files.push(ExplainedFile { file, hunks });
    }
    Ok(Explanation {
        plan,
        files,
        notes: provenance.notes,
    })
}

/// Empty if the file cannot be resolved hunk by hunk.
fn explain_hunks<'p>(
    file: &'p FilePlan,
    plan: &Plan,
    provenance: &Provenance,
    context_lines: usize,
) -> Vec<ExplainedHunk<'p>> {
    let Some(merge) = file.open_to_choice() else {
        return Vec::new();
    };
    let Some(texts) = plan.blobs.texts(&file.conflict.stages) else {
        return Vec::new();
    };
    let path = file.path();
    let first_lines: Vec<usize> = merge.hunks().map(|hunk| hunk.lines.ours.start).collect();
    let enclosing_names = enclosing(texts.ours, &path.to_lossy(), &first_lines);
    let ids = hunk_ids(path, merge);

    let lines = file.hunk_lines_in(file.work_file.stored_bytes(), merge);
    let assembled = merge.assemble(Side::Ours);
    let places = lines
        .into_iter()
        .zip(assembled.context(context_lines))
        .zip(enclosing_names);

    let mut explained = Vec::new();
    for ((hunk, id), ((line, context), within)) in merge.hunks().zip(ids).zip(places) {
        let has_base = match &hunk.verdict {
            Verdict::Left { reason } if reason.lacks_base() => false,
            _ => file.conflict.has_base_text,
        };
        let sides = Side::BOTH
            .map(|side| provenance.authorship_of(path, side, Some(hunk.text.as_slices())));
        let (status, reason) = status_and_reason(file, hunk);
        explained.push(ExplainedHunk {
            id,
            hunk: Some(hunk),
            within,
            line: Some(line),
            context: context.map(<[u8]>::to_vec),
            status,
            reason,
            relation: has_base.then(|| hunk.relation()),
            options: options::for_hunk(file, hunk, has_base, &sides),
            sides,
        });
    }
    explained
}

fn status_and_reason<'p>(file: &'p FilePlan, hunk: &'p Hunk) -> (HunkStatus, HunkReason<'p>) {
    // A strategy such as `theirs` or `manual` applies to the file as a whole. The engine's hunks are
    // then shown only so that a person can choose differently.
    let is_decided_whole = file.merge.is_none();
    if is_decided_whole && file.resolves() {
        return (
            HunkStatus::Settled,
            HunkReason::WholeFile(file.reason_without_source()),
        );
    }
    (
        HunkStatus::of(hunk),
        HunkReason::Verdict(hunk, &file.side_names),
    )
}

fn explain_whole_file<'p>(file: &'p FilePlan, provenance: &Provenance) -> ExplainedHunk<'p> {
    let sides = Side::BOTH.map(|side| provenance.authorship_of(file.path(), side, None));
    let status = if file.resolves() {
        HunkStatus::Settled
    } else if file.has_suggestion() {
        HunkStatus::Suggested
    } else {
        HunkStatus::Left
    };
    let relation = if file.conflict.kind.is_textual() {
        None
    } else {
        Some(Relation::Contradictory)
    };
    ExplainedHunk {
        id: file_id(&file.conflict),
        hunk: None,
        within: None,
        line: file.first_marker_line(),
        context: Default::default(),
        status,
        reason: HunkReason::WholeFile(file.reason_without_source()),
        relation,
        options: options::for_file(file, &sides),
        sides,
    }
}
