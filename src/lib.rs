//! Settles the mechanical conflicts of a git merge by a policy that lives in the repository.

#[allow(dead_code, unused_imports)]
mod merge;
