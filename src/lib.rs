//! Settles the mechanical conflicts of a git merge by a policy that lives in the repository.
