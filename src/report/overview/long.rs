//! The report with `--long`: every file with its strategy and its assessment, and every hunk with
//! its rule.

use crate::record::{AssessmentRecord, FileRecord, FileStatus, HunkRecord, Recorded};
use crate::report::screen::Screen;
use crate::report::style::{BAD, DOUBTFUL, FAINT, GOOD, PLAIN, STRONG, paint};
use crate::report::table::{indented, table};

pub fn lists(files: &[&FileRecord], screen: &Screen) -> String {
    files.iter().map(|file| of_file(file, screen)).collect()
}

fn of_file(file: &FileRecord, screen: &Screen) -> String {
    let style = match file.status() {
        _ if file.is_resolved() => GOOD,
        Recorded::Known(FileStatus::Left | FileStatus::Failed | FileStatus::FailedAudit) => BAD,
        _ => DOUBTFUL,
    };
    let strategy = format!("{} [{}]", file.strategy, file.strategy_source);
    let reason = file
        .reason
        .strip_suffix(&format!(" [{}]", file.strategy_source));
    let mut rows = vec![
        ("conflict".to_owned(), file.conflict.to_string()),
        ("strategy".to_owned(), strategy),
        (
            "assessment".to_owned(),
            assessment_in_words(&file.assessment),
        ),
        ("why".to_owned(), reason.unwrap_or(&file.reason).to_owned()),
    ];
    // The reason of a file with one hunk is that of the hunk.
    if file.hunks.len() > 1 {
        let numbered = (1..).zip(&file.hunks);
        rows.extend(numbered.map(|(number, hunk)| (format!("hunk {number}"), of_hunk(hunk))));
    }
    let rows = rows
        .into_iter()
        .map(|(name, value)| indented([(FAINT, name), (PLAIN, value)]));
    format!(
        "\n{}  {}\n{}",
        paint(STRONG, screen.path(&file.path)),
        paint(style, status_in_words(file.status())),
        table(rows, screen.width)
    )
}

fn of_hunk(hunk: &HunkRecord) -> String {
    match &hunk.rule {
        Some(rule) => format!("{rule}: {}", hunk.reason),
        None => format!("left: {}", hunk.reason),
    }
}

/// What people read for a file's `result`.
pub fn status_in_words(status: &Recorded<FileStatus>) -> &str {
    match status {
        Recorded::Known(FileStatus::Resolved) => "resolved",
        Recorded::Known(FileStatus::ResolvedByHand) => "resolved by hand",
        Recorded::Known(FileStatus::PartlyResolved) => "partly resolved",
        Recorded::Known(FileStatus::FailedAudit) => "not staged",
        Recorded::Known(FileStatus::EditedByHand) => "edited by hand",
        other => other.name(),
    }
}

pub fn assessment_in_words(assessment: &AssessmentRecord) -> String {
    let mut text = format!(
        "{}, impact {:?} ({}), {} risk, complexity {}/10",
        assessment.category.name(),
        assessment.impact,
        assessment.impact_reason,
        assessment.risk.name(),
        assessment.complexity
    );
    if !assessment.factors.is_empty() {
        text += &format!(": {}", assessment.factors.join(", "));
    }
    text
}
