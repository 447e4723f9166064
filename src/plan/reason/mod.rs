//! Why a plan does what it does, as values that hold the facts and no words.
//!
//! `report::reason` has the sentence for each of them, mostly as its `Display`. So a message can be
//! reworded without touching a decision, and no decision can depend on a message.

mod assessment;
mod certainty;
mod edit;
mod effect;
mod history;
mod lock_file;
mod moved_code;
mod note;
mod renumber;

pub use assessment::{
    Assessment, Category, ComplexityFactor, Difficulty, Impact, ImpactReason, MAX_COMPLEXITY, Risk,
};
pub use certainty::Certainty;
pub use edit::{EditObstacle, EditReason};
pub use effect::{FileEffect, HandEdit, ManualReason, TakenVersion};
pub use history::{HistoryGap, SquashSummary};
pub use lock_file::{
    LockEffect, ManualRelock, PackagePin, PinChange, PinChanges, Refusal, SeedFault, SeedStands,
    UndonePin,
};
pub use moved_code::{CARRY_RULE, CarryObstacle, CarryOutcome, MovedLines, MovedTo, NewHome};
pub use note::{MissingFolder, NotRun, Note, PolicyChange, PolicyNotice};
pub use renumber::{NumberTakenBy, RenumberObstacle};
