//! Two runs side by side.

use biotope_engine::Setup;

use super::Session;
use crate::runner::Request;

impl Session {
    pub fn is_comparing(&self) -> bool {
        self.other.is_some()
    }

    /// The run that the inspector and the tools act on: 0 for the left.
    pub fn side(&self) -> usize {
        self.side
    }

    /// Each run's parameters, from the left.
    pub fn setups(&self) -> Vec<&Setup> {
        let mut setups = Vec::from_iter(&self.other);
        setups.insert(self.side, &self.setup);
        setups
    }

    /// Forks the run and turns to the fork, or goes on with the side that is turned to.
    pub fn toggle_comparing(&mut self) {
        if self.other.take().is_some() {
            let side = std::mem::take(&mut self.side);
            self.send(Request::KeepOnly(side));
        } else {
            self.other = Some(self.setup.clone());
            self.send(Request::Compare(None));
            self.turn_to(1);
        }
    }

    pub fn turn_to(&mut self, side: usize) {
        if let Some(other) = self.other.as_mut().filter(|_| side != self.side) {
            std::mem::swap(other, &mut self.setup);
            (self.side, self.revision) = (side, self.revision + 1);
            self.drafts.clear();
            self.send(Request::Side(side));
        }
    }
}
