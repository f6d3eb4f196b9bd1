//! What all the work behind the interface shares.

use biotope_engine::{Catalog, Workers};

use crate::inbox::Sender;

#[derive(Clone)]
pub(crate) struct Lab {
    pub catalog: Catalog,
    pub workers: Workers,
    pub sender: Sender,
}

impl Lab {
    /// The same, for work that can be stopped without stopping any other.
    #[cfg(not(target_family = "wasm"))]
    pub fn with_own_interrupt(&self) -> Self {
        Self { workers: self.workers.with_own_interrupt(), ..self.clone() }
    }
}
