//! The session's side of comparing two runs. The inspector and the tools act on one selected side.

use biotope_engine::Setup;

use super::Session;
use crate::runner::Request;

impl Session {
    pub fn is_comparing(&self) -> bool {
        self.other.is_some()
    }

    /// The selected side, which the inspector and the tools act on: 0 for the left.
    pub fn side(&self) -> usize {
        self.side
    }

    /// Each run's set-up, from left to right.
    pub fn setups(&self) -> Vec<&Setup> {
        let mut setups = Vec::from_iter(&self.other);
        setups.insert(self.side, &self.setup);
        setups
    }

    /// Each side's set-up for a restart, from left to right. If the timeline has been rewound to
    /// before the sides diverged, their last differing set-ups are used.
    pub(super) fn setups_to_restart(&mut self) -> Vec<Setup> {
        let difference = self.last_difference.take().filter(|_| !self.do_sides_differ());
        difference.unwrap_or_else(|| self.setups().into_iter().cloned().collect())
    }

    /// Records both sides' parameters if they differ. Call it before moving along the timeline.
    pub(super) fn remember_difference(&mut self) {
        if self.do_sides_differ() {
            self.last_difference = Some(self.setups().into_iter().cloned().collect());
        }
    }

    fn do_sides_differ(&self) -> bool {
        self.other.as_ref().is_some_and(|other| !other.has_same_params(&self.setup))
    }

    /// Forks the run and selects the fork, or ends the comparison and keeps the selected side.
    pub fn toggle_comparing(&mut self) {
        self.last_difference = None;
        if self.other.take().is_some() {
            let side = std::mem::take(&mut self.side);
            self.send(Request::KeepOnly(side));
        } else {
            self.other = Some(self.setup.clone());
            self.send(Request::Compare(None));
            self.select_side(1);
        }
    }

    pub fn select_side(&mut self, side: usize) {
        if let Some(other) = self.other.as_mut().filter(|_| side != self.side) {
            std::mem::swap(other, &mut self.setup);
            (self.side, self.revision) = (side, self.revision + 1);
            self.drafts.clear();
            self.send(Request::Side(side));
        }
    }
}
