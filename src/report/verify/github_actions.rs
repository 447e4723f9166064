//! Findings as the workflow commands of GitHub Actions, which show them beside the code.
//!
//! A command is one line: `::error file=PATH,line=N,title=TITLE::MESSAGE`. Escaping keeps a file's
//! name from starting a command of its own.

use crate::report::finding::{kind_name, severity_name};
use crate::verify::{Finding, Verification};
use crate::words::printable;

pub fn github_actions(verification: &Verification) -> String {
    let mut commands: String = verification.findings.iter().map(annotation).collect();
    for note in &verification.notes {
        commands += &format!("::notice title=mergefix::{}\n", escaped_message(note));
    }
    commands
}

fn annotation(finding: &Finding) -> String {
    let place = if finding.path.is_root() {
        String::new()
    } else {
        let file = escaped_property(&finding.path.to_lossy());
        format!("file={file},line={},", finding.line)
    };
    format!(
        "::{} {place}title=mergefix {}::{}\n",
        severity_name(finding.kind()),
        kind_name(finding.kind()),
        escaped_message(&finding.problem.to_string())
    )
}

fn escaped_message(text: &str) -> String {
    printable(text).replace('%', "%25").replace('\n', "%0A")
}

fn escaped_property(text: &str) -> String {
    escaped_message(text)
        .replace(':', "%3A")
        .replace(',', "%2C")
}
