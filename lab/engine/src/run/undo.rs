//! Undo and redo of the user's edits, using checkpoints.
//!
//! Commands have no inverses, so a checkpoint (a full copy of the state) is captured before each
//! undoable edit. Undoing restores the latest checkpoint, and pushes the state that it replaces on
//! to the redo stack.
//!
//! Restoring must also restore the command log, so that replaying the log still reproduces the run.
//! A checkpoint does not copy the whole log: it stores the length of the prefix that it shares with
//! the run's log, plus the commands that follow that prefix.

use super::Run;
use super::snapshot::StateAtStep;
use crate::params::Kind;
use crate::{Command, Logged, Result};

const MAX_CHECKPOINTS: usize = 200;
/// The memory budget for the undo stack, in bytes. The newest checkpoint is kept even if it is
/// larger.
const MAX_BYTES: usize = 256 << 20;

/// The undo and redo history of one [`Run`].
///
/// Undoing restores the state from before an edit. It also rewinds the clock and the command log,
/// so that the log still reproduces the run. Drivers, and all parameters except text ones, keep
/// their current settings.
#[derive(Default)]
pub struct Undo {
    /// The undo stack, oldest first.
    past: Vec<Checkpoint>,
    /// The redo stack. The last entry is the next to be restored.
    future: Vec<Checkpoint>,
    /// The step of the last edit, undo or redo. `None` once the run has been played since.
    edited_at: Option<u64>,
}

/// A state that undo or redo can return to, and the means to rebuild its command log.
struct Checkpoint {
    state: StateAtStep,
    /// How many leading commands the checkpoint's log shares with the run's log.
    prefix_len: usize,
    /// The rest of the checkpoint's log, after the shared prefix.
    tail: Vec<Logged>,
}

impl Undo {
    /// The most entities of a world that is copied for undoing. Copying a larger one would delay every
    /// tool stroke.
    pub const MAX_ENTITIES: u32 = 300_000;

    /// Applies a command to `run`, first capturing a checkpoint if the command is undoable.
    ///
    /// The undoable commands are tool strokes, actions, pastes, removals, adjustments and changes
    /// to text parameters. Every command except a pointer move clears the redo stack.
    pub fn apply(&mut self, run: &mut Run, command: Command) -> Result<()> {
        let is_edit = match &command {
            // A whole stroke is one edit, so only its initial press takes a checkpoint.
            Command::Tool { gesture, .. } => gesture.from.is_none(),
            Command::Act { .. } | Command::Paste(_) | Command::Remove { .. } => true,
            Command::Set { name, .. } => {
                run.scene().specs()[run.scene().find_param(name)?].kind == Kind::Text
            }
            // Consecutive adjustments of one value, as in a slider drag, are one edit.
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
            self.push_checkpoint(before);
            self.edited_at = Some(run.steps());
        }
        Ok(())
    }

    /// Call this when a paused run starts playing. If the run was edited at the current step, this
    /// captures a checkpoint, so that the first undo returns to what the user drew. Clears the redo
    /// stack.
    pub fn before_playing(&mut self, run: &Run) {
        if self.edited_at.take() == Some(run.steps()) {
            self.push_checkpoint(Checkpoint::of(run, run.log.len()));
        }
        self.future.clear();
    }

    /// Returns `[can_undo, can_redo]`.
    pub fn offers(&self) -> [bool; 2] {
        [!self.past.is_empty(), !self.future.is_empty()]
    }

    /// Restores the latest checkpoint. Does nothing if there is none.
    pub fn undo(&mut self, run: &mut Run) -> Result<()> {
        self.edited_at = restore_from(run, &mut self.past, &mut self.future)?;
        Ok(())
    }

    /// Reverses the last [`undo`](Self::undo). Does nothing if the run has been changed or played
    /// since.
    pub fn redo(&mut self, run: &mut Run) -> Result<()> {
        self.edited_at = restore_from(run, &mut self.future, &mut self.past)?;
        Ok(())
    }

    /// Pushes a checkpoint on to the undo stack, and drops the oldest ones to stay within the
    /// limits.
    ///
    /// `None` means that the state could not be captured. The stack is then cleared, since an undo
    /// would otherwise revert more than one edit.
    fn push_checkpoint(&mut self, checkpoint: Option<Checkpoint>) {
        match checkpoint {
            Some(checkpoint) => self.past.push(checkpoint),
            None => self.past.clear(),
        }
        let bytes = |past: &[Checkpoint]| past.iter().map(|old| old.state.bytes()).sum::<usize>();
        while self.past.len() > MAX_CHECKPOINTS
            || (self.past.len() > 1 && bytes(&self.past) > MAX_BYTES)
        {
            self.past.remove(0);
        }
    }
}

/// Pops a checkpoint from `source` and restores it, pushing the state that it replaces on to
/// `opposite`. Returns the restored step, or `None` if `source` is empty.
fn restore_from(
    run: &mut Run,
    source: &mut Vec<Checkpoint>,
    opposite: &mut Vec<Checkpoint>,
) -> Result<Option<u64>> {
    let Some(target) = source.pop() else {
        return Ok(None);
    };
    opposite.extend(Checkpoint::of(run, target.prefix_len));
    target.restore(run)?;
    Ok(Some(run.steps()))
}

impl Checkpoint {
    /// Captures `run`, whose first `prefix_len` log entries will still be in the log when the
    /// checkpoint is restored. Returns `None` if the world is too large or cannot be captured.
    fn of(run: &Run, prefix_len: usize) -> Option<Self> {
        if run.world.entities().len() > Undo::MAX_ENTITIES {
            return None;
        }
        Some(Self {
            state: StateAtStep::of(run).ok()?,
            // `Run::apply` may replace the last logged command with the next, so copy that one too.
            prefix_len: prefix_len.saturating_sub(1),
            tail: run.log.get(prefix_len.saturating_sub(1)..)?.to_vec(),
        })
    }

    /// Replaces `run` with this checkpoint, then reapplies the current drivers and the current
    /// values of non-text parameters.
    fn restore(self, run: &mut Run) -> Result<()> {
        let log = run.log.iter().take(self.prefix_len).cloned().chain(self.tail).collect();
        let mut restored = self.state.restore(&run.start, log, &run.workers)?;
        restored.steer_filtered(&run.current, |spec| spec.kind != Kind::Text)?;
        *run = restored;
        Ok(())
    }
}
