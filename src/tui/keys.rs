//! What each key stands for. `help` describes them to the user.

use mergefix_engine::Side;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// A key by its meaning. A mode ignores those that it has no use for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Side(Side),
    Both {
        first: Side,
    },
    Suggestion,
    PickLines,
    Edit,
    MergeTool,
    SameForLikeHunks,
    Back,
    Reopen,
    Next,
    Previous,
    NextFile,
    PreviousFile,
    Up,
    Down,
    PageUp,
    PageDown,
    Unfold,
    Space,
    Enter,
    Escape,
    Yes,
    Help,
    Quit,
    /// Ctrl-C, or a request to terminate.
    Cancel,
    Other,
}

impl Key {
    pub fn of(event: KeyEvent) -> Self {
        if event.modifiers.contains(KeyModifiers::CONTROL) {
            return match event.code {
                KeyCode::Char('c') => Self::Cancel,
                KeyCode::Char('j') => Self::Enter,
                _ => Self::Other,
            };
        }
        match event.code {
            KeyCode::Char('o') => Self::Side(Side::Ours),
            KeyCode::Char('t') => Self::Side(Side::Theirs),
            KeyCode::Char('b') => Self::Both { first: Side::Ours },
            KeyCode::Char('B') => Self::Both {
                first: Side::Theirs,
            },
            KeyCode::Char('a') => Self::Suggestion,
            KeyCode::Char('l') => Self::PickLines,
            KeyCode::Char('e') => Self::Edit,
            KeyCode::Char('m') => Self::MergeTool,
            KeyCode::Char('!') => Self::SameForLikeHunks,
            KeyCode::Char('u') | KeyCode::Backspace => Self::Back,
            KeyCode::Char('r') => Self::Reopen,
            KeyCode::Char('n' | 's') | KeyCode::Right => Self::Next,
            KeyCode::Char('p') | KeyCode::Left => Self::Previous,
            KeyCode::Tab => Self::NextFile,
            KeyCode::BackTab => Self::PreviousFile,
            KeyCode::Char('k') | KeyCode::Up => Self::Up,
            KeyCode::Char('j') | KeyCode::Down => Self::Down,
            KeyCode::PageUp => Self::PageUp,
            KeyCode::PageDown => Self::PageDown,
            KeyCode::Char('f') => Self::Unfold,
            KeyCode::Char(' ') => Self::Space,
            KeyCode::Enter => Self::Enter,
            KeyCode::Esc => Self::Escape,
            KeyCode::Char('y') => Self::Yes,
            KeyCode::Char('?' | 'h') => Self::Help,
            KeyCode::Char('q') => Self::Quit,
            _ => Self::Other,
        }
    }
}
