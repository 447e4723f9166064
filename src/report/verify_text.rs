//! Findings as `path:line: message`, which editors can jump to.

use super::Screen;
use super::style::{BAD, GOOD, PLAIN, STRONG, paint};
use crate::verify::{Kind, Subject, Verification};
use crate::words::count;

pub fn render(verification: &Verification, screen: &Screen) -> String {
    let Verification {
        subject,
        files_read,
        findings,
    } = verification;
    let place = match subject {
        Subject::WorkTree => "the work tree".to_owned(),
        Subject::Staged => "the index".to_owned(),
        Subject::Commit(commit) => format!("commit {}", commit.short()),
    };
    let mut text = String::new();
    for finding in findings {
        text += &format!(
            "{}: {}\n",
            paint(
                STRONG,
                format!("{}:{}", screen.path(&finding.path), finding.line)
            ),
            paint(PLAIN, &finding.message)
        );
    }
    if findings.is_empty() {
        return format!(
            "{} no conflicts or markers in the {} of {place}.\n",
            paint(GOOD, "Clean:"),
            count(*files_read, "file")
        );
    }
    text += &format!(
        "\n{} in {place}.\n",
        paint(BAD, count(findings.len(), "finding"))
    );
    if findings.iter().all(|finding| finding.kind == Kind::Marker) {
        text += "If a file shows markers on purpose, list it under conflict_resolution.allow_markers in ci-config.yml.\n";
    }
    text
}
