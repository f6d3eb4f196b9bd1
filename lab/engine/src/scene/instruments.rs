//! A scene's instruments: the read-only systems that measure a run, list its agents and report on
//! the selected one.

use bevy_ecs::prelude::*;
use bevy_ecs::system::BoxedReadOnlySystem;
use bevy_math::Vec2;

use super::system::{Factory, Reads, read_only_factory};
use super::{Entry, Scene};
use crate::{CowStr, Id, Inspection, Outcome, Reading, Result, Table, Velocity, moving_agents};

/// A system that adds to the report on the selected agent.
pub(crate) type Inspector = BoxedReadOnlySystem<InMut<'static, Inspection>>;

/// A system that evaluates a metric, by its output type.
pub(crate) enum MetricSystem {
    Count(BoxedReadOnlySystem<(), u64>),
    LargeCount(BoxedReadOnlySystem<(), u128>),
    Real(BoxedReadOnlySystem<(), f64>),
    Any(BoxedReadOnlySystem<(), Option<Reading>>),
}

/// The part of a [`Scene`] that observes its state.
pub(crate) struct Instruments {
    pub metrics: Vec<(Entry, Factory<MetricSystem>)>,
    pub inspectors: Vec<Factory<Inspector>>,
    pub table: Factory<BoxedReadOnlySystem<(), Table>>,
    /// Hashes derived data that belongs in the digest but is not saved.
    pub fingerprint: Option<fn(&World) -> u64>,
    pub roster: Option<Roster>,
    pub reports: Option<Reports>,
}

impl Default for Instruments {
    fn default() -> Self {
        Self {
            metrics: Vec::new(),
            inspectors: Vec::new(),
            table: read_only_factory(moving_agents::<Velocity>),
            fingerprint: None,
            roster: None,
            reports: None,
        }
    }
}

/// Access to agents that are stored as rows of a resource, and not as entities. Selecting,
/// inspecting and nudging use it.
#[derive(Clone, Copy)]
pub struct Roster {
    /// Returns the id and position of each moving agent, in id order.
    pub places: fn(&World) -> Vec<(Id, Vec2)>,
    /// Moves an agent to a position.
    pub place: fn(&mut World, Id, Vec2),
    /// Returns the grid cell at a point, which a click selects if no moving agent is near.
    pub under: fn(&World, Vec2) -> Option<Id>,
    /// Returns the report on an agent or cell, or `None` if there is none with this id.
    pub inspect: fn(&World, Id) -> Option<Inspection>,
    /// Returns the table of the class with this name.
    pub table_of: fn(&World, &str) -> crate::Result<Table>,
}

/// Access to what a model tells whoever runs it.
#[derive(Clone, Copy)]
pub struct Reports {
    /// Returns whether the last step has ended the run.
    pub has_ended: fn(&World) -> bool,
    /// Returns the lines that have been printed after the first so many, as far as they are still
    /// kept, and how many there have been in all.
    pub printed: fn(&World, u64) -> (Vec<String>, u64),
}

impl Scene {
    /// Adds a real-valued metric. Its value must be finite from step 0.
    pub fn metric<M>(
        self,
        name: impl Into<CowStr>,
        doc: impl Into<CowStr>,
        system: impl Reads<(), f64, M>,
    ) -> Self {
        self.add_metric(Entry::new(name, doc), read_only_factory(system), MetricSystem::Real)
    }

    /// Adds a metric that is an exact count.
    pub fn counter<M>(
        self,
        name: impl Into<CowStr>,
        doc: impl Into<CowStr>,
        system: impl Reads<(), u64, M>,
    ) -> Self {
        self.add_metric(Entry::new(name, doc), read_only_factory(system), MetricSystem::Count)
    }

    /// Adds a metric that is an exact count, and may exceed 2⁶⁴.
    pub fn large_counter<M>(
        self,
        name: impl Into<CowStr>,
        doc: impl Into<CowStr>,
        system: impl Reads<(), u128, M>,
    ) -> Self {
        self.add_metric(Entry::new(name, doc), read_only_factory(system), MetricSystem::LargeCount)
    }

    /// Adds a metric whose evaluation may fail. For compilers.
    #[doc(hidden)]
    pub fn reading(
        self,
        name: CowStr,
        doc: CowStr,
        read: impl Fn(&World) -> Result<Reading> + Copy + Send + Sync + 'static,
    ) -> Self {
        let system = move |world: &World| -> Outcome<Option<Reading>> { Ok(Some(read(world)?)) };
        self.add_metric(Entry::new(name, doc), read_only_factory(system), MetricSystem::Any)
    }

    fn add_metric<S: 'static>(
        mut self,
        entry: Entry,
        make: Factory<S>,
        variant: fn(S) -> MetricSystem,
    ) -> Self {
        self.instruments.metrics.push((entry, Box::new(move || variant(make()))));
        self
    }

    /// Makes the window start with these overlays switched on and these metrics plotted.
    pub fn show(mut self, names: &[&str]) -> Self {
        for &name in names {
            let overlays = self.display.painters.iter_mut().filter_map(|(entry, _)| entry.as_mut());
            let metrics = self.instruments.metrics.iter_mut().map(|(entry, _)| entry);
            match overlays.chain(metrics).find(|entry| entry.name == name) {
                Some(entry) => entry.shown = true,
                None => panic!("{} has no overlay or metric {name}", self.id()),
            }
        }
        self
    }

    /// Draws these metrics in one plot, on a shared scale.
    pub fn plot_together(mut self, names: &[&str]) -> Self {
        for &name in names {
            match self.instruments.metrics.iter_mut().find(|(entry, _)| entry.name == name) {
                Some((entry, _)) => entry.plot = names[0].to_owned().into(),
                None => panic!("{} has no metric {name}", self.id()),
            }
        }
        self
    }

    /// Adds a system that contributes to the report on the selected agent.
    pub fn inspect<M>(mut self, system: impl Reads<InMut<'static, Inspection>, (), M>) -> Self {
        self.instruments.inspectors.push(read_only_factory(system));
        self
    }

    /// Sets the system that builds the table of agents. The default lists every moving entity.
    pub fn table<M>(mut self, system: impl Reads<(), Table, M>) -> Self {
        self.instruments.table = read_only_factory(system);
        self
    }

    /// Includes `hash` in the digest. Use it for data that is derived from the parameters, and is
    /// therefore not saved.
    pub fn fingerprint(mut self, hash: fn(&World) -> u64) -> Self {
        self.instruments.fingerprint = Some(hash);
        self
    }

    /// Declares that the scene's agents are reached through `roster`. For compilers.
    #[doc(hidden)]
    pub fn roster(mut self, roster: Roster) -> Self {
        self.instruments.roster = Some(roster);
        self
    }

    /// Declares that the scene can print, and end its run. For compilers.
    #[doc(hidden)]
    pub fn reports(mut self, reports: Reports) -> Self {
        self.instruments.reports = Some(reports);
        self
    }

    /// The scene's metrics, in order of declaration.
    pub fn metrics(&self) -> impl Iterator<Item = &Entry> {
        self.instruments.metrics.iter().map(|(entry, _)| entry)
    }
}
