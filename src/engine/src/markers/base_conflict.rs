//! Recognises a conflict that git left in the merge base.
//!
//! When two branches have merged each other, there are several merge bases. Git merges those first,
//! and leaves their conflicts in the text. Against such a base, each side's resolution would look
//! like a deletion of the other side's, so no rule may resolve the hunk.

use bstr::ByteSlice;

/// Whether `hunk`, which is a part of the text `base`, has markers from git's merge of the bases.
pub fn is_in_base_conflict(hunk: &[u8], base: &[u8]) -> bool {
    hunk.lines().any(starts_like_marker) && base.contains_str("<<< Temporary merge branch")
}

fn starts_like_marker(line: &[u8]) -> bool {
    ["<<<", "|||", "===", ">>>"]
        .iter()
        .any(|signs| line.starts_with_str(signs))
}
