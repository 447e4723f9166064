//! The facts about why deleted lines may not be gone for good.

use super::Excerpt;

/// Why `deletion-wins` does not drop an edit by itself. The *deleter* deleted the lines, and the
/// *editor* edited them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DeletionDoubt {
    /// Nothing in the file speaks against the deletion, but the other files were not searched.
    TreesUnknown,
    /// The editor added this line among the deleted ones.
    EditorAdded(Excerpt),
    /// The deleter replaced nearly the whole file.
    FileReplaced,
    /// The deleter put this line in their place.
    ReplacedWith(Excerpt),
    /// The deleter added lines like the edited ones to the same file.
    MovedWithinFile,
    /// The deleter added lines like the edited ones to this other file.
    MovedTo(Excerpt),
    /// The lines have only numbers and marks, so they could not be recognised in a new place.
    NothingToSearchFor,
    /// The same lines stand next to the deleted ones, so it is not known which copy went.
    CopyRemains,
    /// The deleter's file still has this name, which the lines declare.
    NameRemains(Excerpt),
    /// The deleter's new lines in another file have a name that the lines declare.
    NameRemainsIn { name: Excerpt, path: Excerpt },
    /// The editor's new lines use a name that the lines declare. `path` is `None` for this file.
    NameUsedByEditor {
        name: Excerpt,
        path: Option<Excerpt>,
    },
    /// The editor is a picked commit, and nothing would be left of its change to the file.
    WholePickDropped,
    /// The editor is a picked commit, and it is not known that its target ever had the lines.
    MayNeverHaveHad,
}
