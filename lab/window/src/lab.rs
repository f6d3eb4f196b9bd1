//! The context that the interface passes to its background work.

use biotope_engine::{Catalog, Workers};

use crate::inbox::Sender;

/// The catalog of scenes, the thread pool, and the channel back to the interface.
#[derive(Clone)]
pub(crate) struct Lab {
    pub catalog: Catalog,
    pub workers: Workers,
    pub sender: Sender,
}

impl Lab {
    /// Returns a clone with a separate interrupt, so that its work can be stopped independently.
    #[cfg(not(target_family = "wasm"))]
    pub fn with_own_interrupt(&self) -> Self {
        Self { workers: self.workers.with_own_interrupt(), ..self.clone() }
    }
}
