//! Limits on the size of a run.

/// The most agents that a run may hold: five million, and one million in a browser.
pub const MAX_AGENTS: u32 = if cfg!(target_family = "wasm") { 1_000_000 } else { 5_000_000 };
