//! Applying [`Command`]s to a run, logging them, and replaying a log.
//!
//! Each command has a private handler that returns the command in canonical form, with names and
//! values spelt as the scene declares them. The canonical form is what the log records.

use bevy_math::Vec2;

use super::{Run, outcome};
use crate::params::{Driver, Spec, Value};
use crate::{
    Arena, Clock, Command, Draggable, Gesture, Id, Logged, Pasted, Position, Removable, Result,
    Setup, UserPointer, Workers, find_by_name, refuse,
};

/// The largest absolute coordinate accepted in a command, in world units.
const MAX_COORDINATE: f32 = 1e7;

impl Run {
    /// Applies a command and appends it to the log. A refused command changes nothing.
    ///
    /// Within one step, consecutive moves of the same entity, or of the pointer, are merged into
    /// one log entry.
    pub fn apply(&mut self, command: Command) -> Result<()> {
        let command = self.guarded(|run| match command {
            Command::Set { name, value } => run.set(&name, value),
            Command::Drive { name, driver } => run.set_driver(&name, driver),
            Command::Remove { id } => run.remove(id),
            Command::Point { at } => run.point(at),
            Command::Move { id, to } => run.drag(id, to),
            Command::Tool { name, gesture } => run.use_tool(&name, gesture),
            Command::Act { name } => run.act(&name),
            Command::Paste(pasted) => run.paste(pasted),
            Command::Adjust { name, value } => run.adjust(&name, &value),
            Command::Nudge { id } => run.nudge_agent(id),
            Command::Edit { source } => run.edit(source),
        })?;
        self.perceived = false;
        let step = self.steps();
        let last = self.log.last();
        if last.is_some_and(|last| last.step == step && supersedes(&command, &last.command)) {
            self.log.pop();
        }
        self.log.push(Logged { step, command });
        Ok(())
    }

    /// Applies the commands needed to make the parameter values and drivers match `wanted`.
    pub fn steer(&mut self, wanted: &Setup) -> Result<()> {
        self.steer_filtered(wanted, |_| true)
    }

    /// Like `steer`, but sets only the values of parameters that pass `filter`. The drivers of all
    /// parameters are still matched.
    pub(super) fn steer_filtered(
        &mut self,
        wanted: &Setup,
        filter: fn(&Spec) -> bool,
    ) -> Result<()> {
        for (index, spec) in wanted.scene().specs().iter().enumerate() {
            let (value, driver) = (&wanted.values()[index], wanted.drivers()[index]);
            if filter(spec) && *value != self.current.values()[index] {
                self.apply(Command::set(&spec.name, value.clone()))?;
            }
            if driver != self.current.drivers()[index] {
                self.apply(Command::Drive { name: spec.name.to_string(), driver })?;
            }
        }
        Ok(())
    }

    /// The commands applied so far, oldest first.
    pub fn log(&self) -> &[Logged] {
        &self.log
    }

    /// Reproduces a run from its starting set-up and its log, up to step `steps`. Commands logged
    /// at that step are applied too.
    pub fn replay(start: Setup, log: &[Logged], steps: u64, workers: &Workers) -> Result<Self> {
        let mut run = Self::new(start, workers)?;
        for logged in log.iter().take_while(|logged| logged.step <= steps) {
            run.replay_to(logged.step)?;
            run.apply(logged.command.clone())?;
        }
        run.replay_to(steps)?;
        Ok(run)
    }

    /// Applies `change` to the value or driver of the live parameter `name`, and returns the
    /// parameter's index. If a tuning system refuses the new value, the old value is restored.
    pub(super) fn change_param(
        &mut self,
        name: &str,
        change: impl FnOnce(&mut Setup) -> Result<&mut Setup>,
    ) -> Result<usize> {
        let index = self.scene().find_live_param(name)?;
        let before = self.current.clone();
        change(&mut self.current)?;
        self.write_param(index);
        self.share_attachments();
        if let Err(refusal) = self.tune() {
            self.current = before;
            self.write_param(index);
            self.share_attachments();
            return self.tune().and(Err(refusal));
        }
        Ok(index)
    }

    /// Gives the current attachments to the world, and to `start`, as a replay will need them too.
    fn share_attachments(&mut self) {
        if !self.start.attachments.is_same_as(&self.current.attachments) {
            self.start.attachments = self.current.attachments.clone();
            self.start.files_read.include(&self.current.files_read);
            self.world.insert_resource(self.current.attachments.clone());
        }
    }

    /// Handles `Command::Set`. A text value may spell a driver, in which case the canonical command
    /// is a `Command::Drive`.
    fn set(&mut self, name: &str, value: Value) -> Result<Command> {
        let index = self.change_param(name, |setup| setup.set(name, value))?;
        let name = &*self.scene().specs()[index].name;
        Ok(match self.current.drivers[index] {
            Some(driver) => Command::Drive { name: name.to_owned(), driver: Some(driver) },
            None => Command::set(name, self.current.values[index].clone()),
        })
    }

    fn set_driver(&mut self, name: &str, driver: Option<Driver>) -> Result<Command> {
        let index = self.change_param(name, |setup| setup.drive(name, driver))?;
        Ok(Command::Drive { name: self.scene().specs()[index].name.to_string(), driver })
    }

    fn remove(&mut self, id: Id) -> Result<Command> {
        match self.entity(id).filter(|&entity| self.world.get::<Removable>(entity).is_some()) {
            Some(entity) => self.world.despawn(entity),
            None => refuse!("nothing with id {} can be removed", id.0),
        };
        self.tune()?;
        Ok(Command::Remove { id })
    }

    fn point(&mut self, at: Option<Vec2>) -> Result<Command> {
        at.map_or(Ok(()), check_coordinates)?;
        match at {
            Some(at) => self.world.insert_resource(UserPointer(at)),
            None => _ = self.world.remove_resource::<UserPointer>(),
        }
        Ok(Command::Point { at })
    }

    fn drag(&mut self, id: Id, to: Vec2) -> Result<Command> {
        check_coordinates(to)?;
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
        let index = find_by_name("tool", name, self.scene().tools().map(|tool| &*tool.name))?;
        self.check_gesture(gesture)?;
        outcome(self.systems.tools[index].run(gesture, &mut self.world))?;
        self.tune()?;
        Ok(Command::tool(&self.scene().editing.tools[index].0.name, gesture))
    }

    fn act(&mut self, name: &str) -> Result<Command> {
        let names = self.scene().actions().map(|(_, action)| &*action.name);
        let index = find_by_name("action", name, names)?;
        outcome(self.systems.actions[index].run((), &mut self.world))?;
        self.tune()?;
        Ok(Command::act(&self.scene().editing.actions[index].1.name))
    }

    fn paste(&mut self, pasted: Pasted) -> Result<Command> {
        self.check_gesture(pasted.place)?;
        let Some(paste) = &mut self.systems.paste else {
            refuse!("nothing can be pasted into {}", self.scene().id());
        };
        outcome(paste.run(pasted.clone(), &mut self.world))?;
        self.tune()?;
        Ok(Command::Paste(pasted))
    }

    fn adjust(&mut self, name: &str, value: &Value) -> Result<Command> {
        let Some(adjust) = &self.current.scene().editing.adjuster else {
            refuse!("{} has nothing to adjust", self.scene().id());
        };
        let (name, value) = adjust(&mut self.world, name, value)?;
        self.tune()?;
        Ok(Command::adjust(&name, value))
    }

    /// Handles `Command::Edit`: compiles `source`, builds a new world for it, and has the model
    /// language copy the old state across. On an error the run is unchanged.
    fn edit(&mut self, source: String) -> Result<Command> {
        let mut edited = Self::empty(self.current.edited(&source)?, &self.workers)?;
        edited.world.resource_mut::<Clock>().step = self.steps();
        if let Some(&pointer) = self.world.get_resource::<UserPointer>() {
            edited.world.insert_resource(pointer);
        }
        edited.write_driven_params();
        if let Some(compiled) = &self.scene().files.source {
            (compiled.language.carry_over)(&self.world, &mut edited.world)?;
        }
        (self.world, self.systems, self.current) = (edited.world, edited.systems, edited.current);
        Ok(Command::Edit { source })
    }

    /// Refuses a gesture with an out-of-range position. Unbounded scenes accept any finite one.
    fn check_gesture(&self, gesture: Gesture) -> Result<()> {
        let is_unbounded = self.scene().is_unbounded();
        let points = gesture.from.into_iter().chain([gesture.at]);
        points.filter(|point| !(is_unbounded && point.is_finite())).try_for_each(check_coordinates)
    }
}

/// Refuses a point with a coordinate that is NaN or exceeds `MAX_COORDINATE` in magnitude.
fn check_coordinates(point: Vec2) -> Result<()> {
    if !point.abs().cmple(Vec2::splat(MAX_COORDINATE)).all() {
        refuse!("the point {point} is out of reach; coordinates go up to {MAX_COORDINATE}");
    }
    Ok(())
}

/// Whether `later` overwrites the whole effect of `earlier`, so that it can replace it in the log.
/// A drag while paused is then a single entry.
///
/// Parameter changes do not qualify, because tuning systems may react to each intermediate value.
fn supersedes(later: &Command, earlier: &Command) -> bool {
    match (later, earlier) {
        (Command::Move { id: a, .. }, Command::Move { id: b, .. }) => a == b,
        (Command::Point { .. }, Command::Point { .. }) => true,
        _ => false,
    }
}
