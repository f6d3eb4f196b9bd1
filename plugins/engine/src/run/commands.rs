//! Applying, logging and replaying commands.

use bevy_math::Vec2;

use super::{Run, outcome};
use crate::params::Value;
use crate::{
    Arena, Command, Draggable, Gesture, Id, Logged, Position, Result, Setup, Workers, find_by_name,
    refuse,
};

/// The largest coordinate that a command may carry.
const FARTHEST: f32 = 1e7;

impl Run {
    /// Applies a command and logs it. One that is refused changes nothing.
    pub fn apply(&mut self, command: Command) -> Result<()> {
        let command = self.guarded(|run| match command {
            Command::Set { name, value } => run.set(&name, &value),
            Command::Move { id, to } => run.drag(id, to),
            Command::Tool { name, gesture } => run.use_tool(&name, gesture),
        })?;
        self.perceived = false;
        let step = self.steps();
        if self.log.last().is_some_and(|last| last.step == step && undoes(&command, &last.command))
        {
            self.log.pop();
        }
        self.log.push(Logged { step, command });
        Ok(())
    }

    /// The commands applied so far, oldest first.
    pub fn log(&self) -> &[Logged] {
        &self.log
    }

    /// Reproduces a run up to `steps`, and the commands given then, from its start and its log.
    pub fn replay(start: Setup, log: &[Logged], steps: u64, workers: &Workers) -> Result<Self> {
        let mut run = Self::new(start, workers)?;
        for logged in log.iter().take_while(|logged| logged.step <= steps) {
            run.advance(logged.step.saturating_sub(run.steps()))?;
            run.apply(logged.command.clone())?;
        }
        run.advance(steps - run.steps())?;
        Ok(run)
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<Command> {
        let scene = self.scene().clone();
        let index = scene.find_param(name)?;
        let spec = &scene.specs[index];
        if !spec.live {
            refuse!("{} cannot change once a run has started; start a new one", spec.name);
        }
        let value = spec.accept(value)?;
        scene.writers[index](&mut self.world, &value);
        self.current.values[index] = value.clone();
        self.tune()?;
        Ok(Command::set(spec.name, value))
    }

    fn drag(&mut self, id: Id, to: Vec2) -> Result<Command> {
        check_reach(to)?;
        let entity =
            self.entity(id).filter(|&entity| self.world.get::<Draggable>(entity).is_some());
        let inside = self.world.resource::<Arena>().wrap(to);
        match entity.and_then(|entity| self.world.get_mut::<Position>(entity)) {
            Some(mut position) => position.0 = inside,
            None => refuse!("nothing with id {} can be moved", id.0),
        }
        Ok(Command::Move { id, to })
    }

    fn use_tool(&mut self, name: &str, gesture: Gesture) -> Result<Command> {
        let index = find_by_name("tool", name, self.scene().tools().map(|tool| tool.name))?;
        check_reach(gesture.at)?;
        gesture.from.map_or(Ok(()), check_reach)?;
        outcome(self.systems.tools[index].run(gesture, &mut self.world))?;
        self.tune()?;
        Ok(Command::tool(self.scene().tools[index].0.name, gesture))
    }
}

fn check_reach(point: Vec2) -> Result<()> {
    if !point.abs().cmple(Vec2::splat(FARTHEST)).all() {
        refuse!("the point {point} is out of reach; coordinates go up to {FARTHEST}");
    }
    Ok(())
}

/// Whether `later` leaves no trace of `earlier`, so that a drag while paused is one log entry.
/// Only moves qualify: tuning systems may react to each value that a parameter passes through.
fn undoes(later: &Command, earlier: &Command) -> bool {
    matches!((later, earlier), (Command::Move { id: a, .. }, Command::Move { id: b, .. }) if a == b)
}
