//! What the merge screen shows while the user is choosing.

use mergefix_engine::Side;

use super::{Choosing, ChoosingMode};
use crate::history::HunkQuestion;
use crate::plan::Choice;
use crate::report::explain::{self, SideChange, commit_line};
use crate::report::hunk_view::{Folding, ShownLine};
use crate::report::operation::headline;
use crate::tui::help;
use crate::tui::view::{ListedFile, Pane, Panes, Tone, View};
use crate::words::count;

impl Choosing<'_> {
    pub(super) fn view<'v>(&self, panes: &'v dyn Fn(Folding) -> Panes) -> View<'v> {
        let question = self.question();
        let explained = question.explained();
        let mut place = self.screen.place(question.path(), explained.line);
        if question.file.hunks.len() > 1 {
            place += &format!(
                "  (hunk {} of {})",
                question.index + 1,
                question.file.hunks.len()
            );
        }
        View {
            title: headline(&self.plan.operation),
            progress: format!("{} open", count(self.open_count(), "hunk")),
            files: self.files(),
            place,
            reason: explain::reason(explained),
            panes,
            message: self.message(),
            hints: match self.mode {
                ChoosingMode::Hunk | ChoosingMode::Help => help::CHOOSING_HINTS,
                ChoosingMode::PickingLines(_) => help::PICKING_HINTS,
                ChoosingMode::ConfirmingErrors => help::AUDIT_HINTS,
            },
            help: matches!(self.mode, ChoosingMode::Help).then(help::choosing_page),
        }
    }

    fn files(&self) -> Vec<ListedFile> {
        let mut open_counts: Vec<(&HunkQuestion, usize)> = Vec::new();
        for question in &self.questions {
            let open = usize::from(self.answers.is_open(question));
            match open_counts
                .iter_mut()
                .rfind(|(first, _)| std::ptr::eq(first.file, question.file))
            {
                Some((_, count)) => *count += open,
                None => open_counts.push((question, open)),
            }
        }
        let files = open_counts.into_iter().map(|(question, open)| ListedFile {
            path: self.screen.place(question.path(), None),
            state: match open {
                _ if self.errors.contains_key(question.path()) => (Tone::Bad, "!".to_owned()),
                0 => (Tone::Good, "✓".to_owned()),
                open => (Tone::Open, open.to_string()),
            },
            is_current: question.path() == self.question().path(),
        });
        files.collect()
    }

    fn message(&self) -> Option<(Tone, String)> {
        if self.message.is_some() {
            return self.message.clone();
        }
        if let Some(error) = self.errors.get(self.question().path()) {
            return Some((
                Tone::Bad,
                format!(
                    "This breaks the file at line {}: {}",
                    error.line, error.problem
                ),
            ));
        }
        let is_done = self.open_count() == 0 && matches!(self.mode, ChoosingMode::Hunk);
        is_done.then(|| {
            (
                Tone::Good,
                "No hunk is open. Press Enter to write the files.".to_owned(),
            )
        })
    }

    pub(super) fn panes(&self, folding: Folding) -> Panes {
        Panes {
            sides: Side::BOTH.map(|side| self.side_pane(side, folding)).into(),
            result: Some(self.result_pane(folding)),
        }
    }

    fn side_pane(&self, side: Side, folding: Folding) -> Pane {
        let question = self.question();
        let (file, explained) = (question.file.file, question.explained());
        let (lines, cursor) = match &self.mode {
            ChoosingMode::PickingLines(picker) => picker.lines_of(side),
            _ => match explain::side_change(self.plan, file, explained, side, folding) {
                SideChange::Lines(lines) => (lines, None),
                SideChange::Summary(summary) => (vec![ShownLine::note(summary)], None),
            },
        };
        let key = &side.name()[..1];
        Pane {
            title: (Tone::Plain, format!("[{key}] {}", file.side_names.of(side))),
            commits: explained.sides[side as usize]
                .commits
                .iter()
                .map(commit_line)
                .collect(),
            lines,
            cursor,
        }
    }

    fn result_pane(&self, folding: Folding) -> Pane {
        let question = self.question();
        let explained = question.explained();
        let has_error = self.errors.contains_key(question.path());
        let decided = if has_error { Tone::Bad } else { Tone::Good };
        let (tone, title, choice) = match (&self.mode, self.answers.choices.get(question.id())) {
            (ChoosingMode::PickingLines(picker), _) => (
                Tone::Open,
                "result: the picked lines".to_owned(),
                Some(Choice::Text(picker.text())),
            ),
            (_, Some(choice)) => (
                decided,
                format!("result: {}", describe(&question, choice)),
                Some(choice.clone()),
            ),
            _ if !self.answers.is_open(&question) => {
                (decided, "result".to_owned(), Some(Choice::Suggestion))
            }
            _ if question.offers(&Choice::Suggestion) => {
                let title = format!(
                    "[a] suggestion: {}",
                    describe(&question, &Choice::Suggestion)
                );
                (Tone::Open, title, Some(Choice::Suggestion))
            }
            _ => (Tone::Open, "result".to_owned(), None),
        };
        let text = explained
            .hunk
            .zip(choice.as_ref())
            .and_then(|(hunk, choice)| Some((hunk, choice.text_for(hunk)?)));
        let lines = match (text, &choice) {
            (Some((hunk, text)), _) => explain::frame(explained, hunk, folding).result(&text),
            (None, Some(_)) => vec![ShownLine::note("(the whole file)")],
            (None, None) => vec![ShownLine::note(&not_decided(&question))],
        };
        Pane {
            title: (tone, title),
            lines,
            ..Pane::default()
        }
    }
}

fn describe(question: &HunkQuestion, choice: &Choice) -> String {
    let mut options = question.explained().options.iter();
    match options.find(|option| option.choice == choice.name()) {
        Some(option) if !matches!(choice, Choice::Text(_)) => option.description.clone(),
        _ => "your own text".to_owned(),
    }
}

fn not_decided(question: &HunkQuestion) -> String {
    match explain::recommendation(question.explained()) {
        Some(advice) => format!("(still a conflict; {advice})"),
        None => "(still a conflict)".to_owned(),
    }
}
