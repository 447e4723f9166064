//! The change of one record's number.

/// A record that gets a new number, with what is needed to recognise references to it.
///
/// The examples are for `docs/adr/ADR-0012-use-queues.md`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Renumbering {
    pub from: u64,
    pub to: u64,
    /// The folder of the record, or the log that holds it: `docs/adr`.
    pub home: String,
    /// What comes before the number in its name, if anything: `ADR-`.
    pub label: String,
    /// The old number as it is written in its name: `0012`.
    pub digits: String,
    /// What follows the number in its name, up to the extension: `-use-queues`.
    pub title: String,
    /// The titles of upstream's records that have the old number. A reference may mean one of those.
    pub rival_titles: Vec<String>,
}
