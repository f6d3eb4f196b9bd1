//! The size of a run.

/// The most agents that a run may hold.
pub const MAX_AGENTS: u32 = 5_000_000;
