//! Going back to before an edit.

use super::Run;
use super::snapshot::StateAtStep;
use crate::params::Kind;
use crate::{Command, Logged, Result};

const MAX_CHECKPOINTS: usize = 200;
const MAX_BYTES: usize = 256 << 20;

/// Copying a world with more entities would hold up every stroke.
const MAX_ENTITIES: u32 = 300_000;

/// What a run was like before each recent edit. Going back also rewinds its clock and its log, so
/// that the log still reproduces it. Numbers, switches and choices stay as the user has them now.
#[derive(Default)]
pub struct Undo {
    past: Vec<Checkpoint>,
    future: Vec<Checkpoint>,
    /// The step of the last edit, unless the run has been played since.
    edited_at: Option<u64>,
}

struct Checkpoint {
    moment: StateAtStep,
    /// Its log is this many commands of the log that the run has, and then `tail`.
    shared: usize,
    tail: Vec<Logged>,
}

impl Undo {
    /// Applies a command. A stroke, an action, a paste, a removal, an adjustment or a change of
    /// text can be undone.
    pub fn apply(&mut self, run: &mut Run, command: Command) -> Result<()> {
        let is_edit = match &command {
            Command::Tool { gesture, .. } => gesture.from.is_none(),
            Command::Act { .. } | Command::Paste(_) | Command::Remove { .. } => true,
            Command::Set { name, .. } => {
                run.scene().specs()[run.scene().find_param(name)?].kind == Kind::Text
            }
            // One drag of a slider is one edit.
            Command::Adjust { name, .. } => !run.log.last().is_some_and(|last| {
                matches!(&last.command, Command::Adjust { name: before, .. } if before == name)
            }),
            _ => false,
        };
        let before = is_edit.then(|| Checkpoint::of(run, run.log.len()));
        let is_pointing = matches!(command, Command::Point { .. });
        run.apply(command)?;
        if !is_pointing {
            self.future.clear();
        }
        if let Some(before) = before {
            self.remember(before);
            self.edited_at = Some(run.steps());
        }
        Ok(())
    }

    /// Call it when a resting run is set going, so that what was drawn can be had back.
    pub fn before_playing(&mut self, run: &Run) {
        if self.edited_at.take() == Some(run.steps()) {
            self.remember(Checkpoint::of(run, run.log.len()));
        }
        self.future.clear();
    }

    /// Call it when a [`Timeline`](crate::Timeline) takes the run to another step.
    pub fn forget_from(&mut self, step: u64) {
        self.past.retain(|checkpoint| checkpoint.moment.step < step);
        self.future.clear();
        self.edited_at = None;
    }

    /// Whether there is something to undo, and something to redo.
    pub fn offers(&self) -> [bool; 2] {
        [!self.past.is_empty(), !self.future.is_empty()]
    }

    /// Goes back by one edit, if there is one.
    pub fn undo(&mut self, run: &mut Run) -> Result<()> {
        self.edited_at = travel(run, &mut self.past, &mut self.future)?;
        Ok(())
    }

    /// Takes back one [`undo`](Self::undo), if nothing has happened since.
    pub fn redo(&mut self, run: &mut Run) -> Result<()> {
        self.edited_at = travel(run, &mut self.future, &mut self.past)?;
        Ok(())
    }

    fn remember(&mut self, checkpoint: Option<Checkpoint>) {
        match checkpoint {
            Some(checkpoint) => self.past.push(checkpoint),
            None => self.past.clear(),
        }
        let bytes = |past: &[Checkpoint]| past.iter().map(|old| old.moment.bytes()).sum::<usize>();
        while self.past.len() > MAX_CHECKPOINTS
            || (self.past.len() > 1 && bytes(&self.past) > MAX_BYTES)
        {
            self.past.remove(0);
        }
    }
}

/// Returns the step that it arrives at, if it goes anywhere.
fn travel(
    run: &mut Run,
    toward: &mut Vec<Checkpoint>,
    behind: &mut Vec<Checkpoint>,
) -> Result<Option<u64>> {
    let Some(target) = toward.pop() else {
        return Ok(None);
    };
    behind.extend(Checkpoint::of(run, target.shared));
    target.restore(run)?;
    Ok(Some(run.steps()))
}

impl Checkpoint {
    fn of(run: &Run, shared: usize) -> Option<Self> {
        if run.world.entities().len() > MAX_ENTITIES {
            return None;
        }
        Some(Self {
            moment: StateAtStep::of(run).ok()?,
            // The last command may yet be merged with the next one.
            shared: shared.saturating_sub(1),
            tail: run.log.get(shared.saturating_sub(1)..)?.to_vec(),
        })
    }

    fn restore(self, run: &mut Run) -> Result<()> {
        let log = run.log.iter().take(self.shared).cloned().chain(self.tail).collect();
        let mut restored = self.moment.restore(&run.start, log, &run.workers)?;
        restored.steer_those(&run.current, |spec| spec.kind != Kind::Text)?;
        *run = restored;
        Ok(())
    }
}
