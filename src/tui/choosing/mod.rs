//! The merge screen for `resolve --interactive` and `continue --interactive`: what each key does.

mod show;

use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::Side;

use super::answers::Answers;
use super::keys::Key;
use super::line_picker::LinePicker;
use super::terminal::FullScreen;
use super::view::{Scroll, Tone, moved};
use crate::error::Result;
use crate::history::{Explanation, HunkQuestion};
use crate::path::RepoPath;
use crate::plan::{Choice, Plan};
use crate::report::Screen;
use crate::verify::Finding;
use crate::words::count;
use crate::workflow::hunk_editor::{EditingTool, HunkEditor};

/// Lets the user decide the hunks of `explanation`. The hunks `left_open` start as open, even if a
/// rule resolves them. Returns `None` if the user wants nothing to be changed.
pub fn choose(
    explanation: &Explanation,
    left_open: BTreeSet<String>,
    editor: HunkEditor,
    screen: &Screen,
) -> Result<Option<Answers>> {
    let answers = Answers {
        left_open,
        ..Answers::default()
    };
    let mut questions = HunkQuestion::all_within(explanation, &RepoPath::default());
    if questions.is_empty() {
        return Ok(Some(answers));
    }
    questions.sort_by_key(|question| !answers.is_open(question));
    let plan = explanation.plan;
    let errors = plan
        .files
        .iter()
        .filter_map(|file| Some((file.path(), file.audit_error()?.clone())));
    let mut choosing = Choosing {
        plan,
        screen,
        editor,
        questions,
        current: 0,
        answers,
        earlier: Vec::new(),
        errors: errors.collect(),
        drafts: BTreeMap::new(),
        mode: ChoosingMode::Hunk,
        message: None,
    };
    choosing.run(&mut FullScreen::enter()?)
}

/// The state of the screen.
struct Choosing<'a> {
    plan: &'a Plan,
    screen: &'a Screen,
    editor: HunkEditor<'a>,
    /// There is at least one.
    questions: Vec<HunkQuestion<'a>>,
    current: usize,
    answers: Answers,
    /// The answers before each change, with the hunk at which it was made, for going back.
    earlier: Vec<(usize, Answers)>,
    /// The files that fail the audit with the present answers.
    errors: BTreeMap<&'a RepoPath, Finding>,
    /// What the user last wrote in the editor for a hunk, so that they can go on with it.
    drafts: BTreeMap<&'a str, Option<Vec<u8>>>,
    mode: ChoosingMode<'a>,
    /// What the last key did.
    message: Option<(Tone, String)>,
}

/// What the keys are about at the moment.
enum ChoosingMode<'a> {
    Hunk,
    Help,
    PickingLines(LinePicker<'a>),
    /// The user wants to finish, but a file fails the audit.
    ConfirmingErrors,
}

/// Whether the screen stays open after a key.
#[derive(PartialEq, Eq)]
enum AfterKey {
    Stay,
    Finish,
}

impl<'a> Choosing<'a> {
    fn run(&mut self, terminal: &mut FullScreen) -> Result<Option<Answers>> {
        let mut scroll = Scroll::default();
        loop {
            let key = terminal.show(&self.view(&|folding| self.panes(folding)), &mut scroll)?;
            let shown = self.current;
            self.message = None;
            let after = match std::mem::replace(&mut self.mode, ChoosingMode::Hunk) {
                _ if key == Key::Cancel => return Ok(None),
                ChoosingMode::Help => AfterKey::Stay,
                ChoosingMode::Hunk if scroll.follow(key) => AfterKey::Stay,
                ChoosingMode::Hunk => self.follow(key, terminal)?,
                ChoosingMode::PickingLines(picker) => self.pick_lines(picker, key),
                ChoosingMode::ConfirmingErrors => self.confirm_errors(key),
            };
            if after == AfterKey::Finish {
                return Ok(Some(self.answers.clone()));
            }
            if self.current != shown {
                scroll = Scroll::default();
            }
        }
    }

    fn question(&self) -> HunkQuestion<'a> {
        self.questions[self.current]
    }

    fn follow(&mut self, key: Key, terminal: &mut FullScreen) -> Result<AfterKey> {
        match key {
            Key::Side(Side::Ours) => self.choose(Choice::Ours),
            Key::Side(Side::Theirs) => self.choose(Choice::Theirs),
            Key::Both { first: Side::Ours } => self.choose(Choice::Both),
            Key::Both {
                first: Side::Theirs,
            } => self.choose(Choice::BothReversed),
            Key::Suggestion => self.choose(Choice::Suggestion),
            Key::PickLines => match self.question().explained().hunk {
                Some(hunk) => self.mode = ChoosingMode::PickingLines(LinePicker::new(hunk)),
                None => self.tell(Tone::Open, "This conflict has no lines to pick."),
            },
            Key::Edit => self.edit(EditingTool::EditorWithContext, terminal)?,
            Key::MergeTool => self.edit(EditingTool::MergeTool, terminal)?,
            Key::SameForLikeHunks => self.choose_for_like_hunks(),
            Key::Reopen => {
                let question = self.question();
                self.change(|answers| answers.reopen(&question));
            }
            Key::Back => self.go_back(),
            Key::Help => self.mode = ChoosingMode::Help,
            Key::Enter => return Ok(self.go_to_next_open()),
            Key::Quit => return Ok(self.finish()),
            _ => {
                let place = moved(key, self.current, self.questions.len(), |index| {
                    self.questions[index].path()
                });
                self.current = place.unwrap_or(self.current);
            }
        }
        Ok(AfterKey::Stay)
    }

    fn tell(&mut self, tone: Tone, message: impl Into<String>) {
        self.message = Some((tone, message.into()));
    }

    /// The screen stays at the hunk, so that the user sees the result.
    fn choose(&mut self, choice: Choice) {
        let question = self.question();
        match choice {
            _ if question.offers(&choice) => {
                self.change(|answers| answers.choose(question.id(), choice))
            }
            Choice::Suggestion => self.tell(Tone::Open, "mergefix has no suggestion here."),
            _ => self.tell(
                Tone::Open,
                "This conflict is about the whole file, so take one side.",
            ),
        }
    }

    fn choose_for_like_hunks(&mut self) {
        let question = self.question();
        let Some(choice) = self.answers.choices.get(question.id()).cloned() else {
            return self.tell(Tone::Open, "Make a choice for this hunk first.");
        };
        let others = self.questions.iter();
        let alike =
            others.filter(|other| self.answers.is_open(other) && question.is_like(other, &choice));
        let ids: Vec<&str> = alike.map(HunkQuestion::id).collect();
        if ids.is_empty() {
            return self.tell(Tone::Open, "No other open hunk has the same changes.");
        }
        self.change(|answers| ids.iter().for_each(|id| answers.choose(id, choice.clone())));
        self.tell(
            Tone::Good,
            format!("Chose the same for {}.", count(ids.len(), "more hunk")),
        );
    }

    fn edit(&mut self, tool: EditingTool, terminal: &mut FullScreen) -> Result<()> {
        let question = self.question();
        let draft = self.drafts.entry(question.id()).or_default();
        match terminal.suspended(|| self.editor.edit(&question, tool, draft))? {
            Ok(choice) => self.choose(choice),
            // A failed edit must not cost the user the answers so far.
            Err(error) => match error.hint() {
                Some(hint) => self.tell(Tone::Bad, format!("{error}; {hint}")),
                None => self.tell(Tone::Bad, error.to_string()),
            },
        }
        Ok(())
    }

    fn pick_lines(&mut self, mut picker: LinePicker<'a>, key: Key) -> AfterKey {
        match key {
            Key::Enter => self.choose(Choice::Text(picker.text())),
            Key::Escape | Key::Quit => {}
            _ => {
                picker.follow(key);
                self.mode = ChoosingMode::PickingLines(picker);
            }
        }
        AfterKey::Stay
    }

    /// Makes a change that [`Self::go_back`] can take back.
    fn change(&mut self, change: impl FnOnce(&mut Answers)) {
        let before = self.answers.clone();
        change(&mut self.answers);
        self.audit_changes_since(&before);
        self.earlier.push((self.current, before));
    }

    fn go_back(&mut self) {
        let Some((place, answers)) = self.earlier.pop() else {
            return self.tell(Tone::Open, "There is no choice to take back.");
        };
        self.current = place;
        let undone = std::mem::replace(&mut self.answers, answers);
        self.audit_changes_since(&undone);
    }

    fn audit_changes_since(&mut self, before: &Answers) {
        let changed = self.questions.iter().filter(|question| {
            let id = question.id();
            before.choices.get(id) != self.answers.choices.get(id)
                || before.is_open(question) != self.answers.is_open(question)
        });
        let files: BTreeMap<_, _> = changed
            .map(|question| (question.path(), question.file))
            .collect();
        for (path, file) in files {
            match self.answers.audit(file, self.plan) {
                Some(error) => self.errors.insert(path, error),
                None => self.errors.remove(path),
            };
        }
    }

    fn open_count(&self) -> usize {
        self.questions
            .iter()
            .filter(|question| self.answers.is_open(question))
            .count()
    }

    fn go_to_next_open(&mut self) -> AfterKey {
        let count = self.questions.len();
        let mut later = (1..=count).map(|step| (self.current + step) % count);
        match later.find(|&index| self.answers.is_open(&self.questions[index])) {
            Some(index) if index == self.current => self.tell(
                Tone::Open,
                "This is the last open hunk. Press q to leave it open.",
            ),
            Some(index) => self.current = index,
            None => return self.finish(),
        }
        AfterKey::Stay
    }

    fn finish(&mut self) -> AfterKey {
        let has_error = |question: &HunkQuestion| self.errors.contains_key(question.path());
        if self.errors.is_empty() {
            return AfterKey::Finish;
        }
        if !has_error(&self.question()) {
            self.current = self
                .questions
                .iter()
                .position(has_error)
                .unwrap_or(self.current);
        }
        self.mode = ChoosingMode::ConfirmingErrors;
        AfterKey::Stay
    }

    fn confirm_errors(&mut self, key: Key) -> AfterKey {
        match key {
            Key::Yes => {
                let path = self.question().path();
                self.answers.unaudited.push(path.clone());
                self.errors.remove(path);
                self.finish()
            }
            Key::Quit => AfterKey::Finish,
            _ => AfterKey::Stay,
        }
    }
}
