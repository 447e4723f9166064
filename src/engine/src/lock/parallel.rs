//! Works on three versions of a lock file at once, because each can have many megabytes.

use crate::Sides;

/// Like [`Sides::map`], but on several cores.
pub fn in_parallel<T: Send, U: Send>(sides: Sides<T>, convert: impl Fn(T) -> U + Sync) -> Sides<U> {
    let Sides { base, ours, theirs } = sides;
    let (base, (ours, theirs)) = rayon::join(
        || convert(base),
        || rayon::join(|| convert(ours), || convert(theirs)),
    );
    Sides::new(base, ours, theirs)
}
