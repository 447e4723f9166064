//! What the user brings to a plan: paths, choices, a saved plan and a policy.

pub mod choices;
pub mod policy_source;
pub mod saved;
pub mod selection;
