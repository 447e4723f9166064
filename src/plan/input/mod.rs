//! What the user brings to a plan: the paths and options of the request, choices for single hunks
//! and files, a saved plan, and the policy.

pub mod choices;
pub mod ids;
pub mod policy_source;
pub mod request;
pub mod saved;
pub mod selection;
mod trusted_policy;
