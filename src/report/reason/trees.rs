//! Says why the other files of a merge were not all searched.

use std::fmt::{self, Display, Formatter};

use crate::trees::TreeGap;

impl Display for TreeGap {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::TooManyVersions { max } => write!(
                out,
                "that would mean reading more than {max} versions of files"
            ),
            Self::TooManyBytes { max } => {
                write!(out, "that would mean reading more than {} MiB", max >> 20)
            }
            Self::TooMuchToParse => out.write_str("too much code would have to be parsed"),
            Self::PartialClone => out.write_str("this partial clone lacks some of them"),
            Self::Unreadable(message) => out.write_str(message),
        }
    }
}
