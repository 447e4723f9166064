//! What a plan reads besides the three versions of each conflicted file: the file in the work tree,
//! the signs that it is generated, and the rest of the merge.

pub mod context;
pub mod generated;
pub mod hand_edits;
pub mod marked_files;
pub mod work_file;
