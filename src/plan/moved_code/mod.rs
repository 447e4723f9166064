//! One side moved code to another file, and the other side edited it in its old place.

mod candidates;
pub mod deleted_file;
pub mod deleted_lines;
