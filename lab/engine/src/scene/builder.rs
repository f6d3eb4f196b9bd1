//! The methods that a scene is written with.

use std::ops::RangeInclusive;

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_ecs::system::ReadOnlySystem;
use bevy_math::Vec2;

use super::{Entry, Item, Library, Make, MetricSystem, Painter, Preset, Scene, Skip};
use crate::canvas::{Canvas, Extent};
use crate::files::{Reader, Writer};
use crate::params::{Driver, Kind, Params, Spec};
use crate::{
    Arena, Inspection, RequirePlugin, Result, Stage, Step, Table, Velocity, moving_agents,
};

/// A function that is a system with input `I` and output `O`.
pub trait Writes<I: SystemInput, O, M>: IntoSystem<I, O, M> + Copy + Send + Sync + 'static {}

impl<I: SystemInput, O, M, F> Writes<I, O, M> for F where
    F: IntoSystem<I, O, M> + Copy + Send + Sync + 'static
{
}

/// A function that is such a system and changes nothing.
pub trait Reads<I: SystemInput, O, M>: Writes<I, O, M, System: ReadOnlySystem> {}

impl<I: SystemInput, O, M, F> Reads<I, O, M> for F where F: Writes<I, O, M, System: ReadOnlySystem> {}

fn painter<M>(system: impl Reads<InMut<'static, Canvas>, (), M>) -> Make<Painter> {
    Box::new(move || Box::new(IntoSystem::into_system(system)))
}

pub(super) fn entry(name: &'static str, doc: &'static str) -> Entry {
    Entry { name, doc, shown: false, plot: name }
}

/// The methods that name a parameter, metric or overlay panic if the scene has not declared it yet.
impl Scene {
    /// An empty scene.
    pub fn new(id: &'static str, title: &'static str, summary: &'static str) -> Self {
        Self {
            id,
            title,
            topic: "",
            summary,
            look_for: "",
            try_this: "",
            rule: &[],
            keywords: "",
            credit: "",
            thumbnail_step: 300,
            steps_per_second: 60.0,
            specs: Vec::new(),
            writers: Vec::new(),
            presets: Vec::new(),
            labels: Vec::new(),
            checks: Vec::new(),
            parsers: Vec::new(),
            is_versioned: false,
            library: None,
            attachable: None,
            flatness: None,
            readers: Vec::new(),
            exports: Vec::new(),
            extent: None,
            frame: None,
            camera: None,
            animator: None,
            panel: None,
            adjuster: None,
            sequel: None,
            stamp: None,
            fingerprint: None,
            is_hovered: false,
            is_board: false,
            is_reusable: false,
            skip: None,
            default_tool: None,
            tool_switches: Vec::new(),
            param_switches: Vec::new(),
            pointer_switch: None,
            senses_pointer: false,
            source: None,
            roster: None,
            resources: Vec::new(),
            builders: Vec::new(),
            spawners: Vec::new(),
            tuners: Vec::new(),
            auditors: Vec::new(),
            painters: Vec::new(),
            inspectors: Vec::new(),
            metrics: Vec::new(),
            tools: Vec::new(),
            actions: Vec::new(),
            clipboard: None,
            table: Box::new(|| Box::new(IntoSystem::into_system(moving_agents::<Velocity>))),
        }
    }

    /// Takes the menu's thumbnail this many steps in.
    pub fn thumbnail_at(self, thumbnail_step: u64) -> Self {
        Self { thumbnail_step, ..self }
    }

    /// Promises that all of its state is in entities with an [`Id`](crate::Id), and that nothing is
    /// [built](Self::build) from the seed or the parameters. A sweep then builds its world only once.
    pub fn reusable(self) -> Self {
        Self { is_reusable: true, ..self }
    }

    /// Passes the scene through `part`, so that scenes can share a run of these calls.
    pub fn with(self, part: impl FnOnce(Self) -> Self) -> Self {
        part(self)
    }

    /// Adds a plugin, unless another one has brought it in.
    pub fn plugin(self, plugin: impl Plugin + Clone) -> Self {
        self.build(move |app| {
            app.require_plugin(plugin.clone());
        })
    }

    /// Adds a system to a stage of the step.
    pub fn step<M>(self, stage: Stage, system: impl Writes<(), (), M>) -> Self {
        self.build(move |app| {
            app.add_systems(Step, IntoSystem::into_system(system).in_set(stage));
        })
    }

    /// Does anything else to each run's app, such as ordering systems or registering state.
    pub fn build(mut self, build: impl Fn(&mut App) + Send + Sync + 'static) -> Self {
        self.builders.push(Box::new(build));
        self
    }

    /// Adds a resource of parameters. Its field values are this scene's defaults.
    pub fn params<P: Params>(mut self, defaults: P) -> Self {
        for field in defaults.fields() {
            let (spec, write) = field.into_parts();
            self.declare(spec);
            self.writers.push(Box::new(move |world, value| {
                write(&mut world.resource_mut::<P>(), value);
            }));
        }
        self.resources.push(Box::new(move |world| world.insert_resource(defaults.clone())));
        self
    }

    /// Gives a shared parameter a slider range that suits this scene.
    pub fn slider(mut self, name: &str, range: RangeInclusive<f64>) -> Self {
        self.spec_mut(name).slider = Some(range);
        self
    }

    /// Gives a shared parameter narrower hard limits in this scene.
    pub fn limits(mut self, name: &str, range: RangeInclusive<f64>) -> Self {
        self.spec_mut(name).limits = Some(range);
        self
    }

    /// Says that some parameters matter only while the choice or switch `switch` is one of `words`. Otherwise
    /// the inspector leaves them out.
    pub fn only_when(
        mut self,
        switch: &str,
        words: &'static [&'static str],
        params: &[&str],
    ) -> Self {
        for param in params {
            self.param_switches.push((self.declared(param), self.declared(switch), words));
        }
        self
    }

    /// Has a text parameter's values go through `check`, which refuses one or gives its usual
    /// spelling.
    pub fn checks(mut self, name: &str, check: fn(&str) -> Result<String>) -> Self {
        self.checks.push((self.declared(name), check));
        self
    }

    /// Has a text parameter's values go through `parse`, which refuses one with the place of its
    /// mistake. The window marks that place in the parameter's editor.
    pub fn parses(mut self, name: &str, parse: fn(&str) -> Result<(), crate::Diagnostic>) -> Self {
        self.parsers.push((self.declared(name), parse));
        self
    }

    /// Declares that what its parameters mean depends on the run's
    /// [`ReaderVersion`](crate::files::ReaderVersion).
    pub fn versioned(self) -> Self {
        Self { is_versioned: true, ..self }
    }

    /// Has a text parameter pick one of these items, or of those that an input file adds. The
    /// window offers them in a list that can be searched.
    pub fn library(mut self, name: &str, items: impl IntoIterator<Item = Item>) -> Self {
        self.library =
            Some(Library { param: self.declared(name), items: items.into_iter().collect() });
        self
    }

    /// Declares a world too large for floats, in which `extent` finds what there is to see. Its
    /// drawing and tools must heed [`View::origin`](crate::canvas::View::origin).
    pub fn unbounded(self, extent: fn(&World) -> Extent) -> Self {
        Self { extent: Some(extent), ..self }
    }

    /// Lays the scene out on a board of this fixed size, in world units, from the origin.
    pub fn board(self, size: Vec2) -> Self {
        let arena = Arena::open(size.x, size.y);
        Self { is_board: true, ..self }.build(move |app| _ = app.insert_resource(arena))
    }

    /// Has the window offer to take some steps at full speed. `name` finishes the label "Skip …".
    pub fn skips(self, name: &'static str, steps: fn(&World) -> u64) -> Self {
        Self { skip: Some(Skip { name, steps }), ..self }
    }

    /// Adds a preset, written as `name=value` pairs with spaces between them. A value that has
    /// spaces of its own goes between backticks.
    pub fn preset(mut self, name: &'static str, doc: &'static str, values: &'static str) -> Self {
        let parse = |pair: &'static str| {
            let (key, text) = pair.split_once('=').unwrap_or((pair, ""));
            let (spec, text) = (self.spec_mut(key), text.trim_matches('`'));
            let checked = match text.contains(':') && spec.limits.is_some() {
                true => {
                    Driver::parse(text).and_then(|driver| driver.check(spec)).map(|()| text.into())
                }
                false => spec.accept(&text.into()),
            };
            (spec.name, checked.unwrap_or_else(|error| panic!("preset {name}: {error}")))
        };
        let mut is_quoted = false;
        let pairs = values.split(|letter: char| {
            is_quoted ^= letter == '`';
            letter.is_whitespace() && !is_quoted
        });
        let values = pairs.filter(|pair| !pair.is_empty()).map(parse).collect();
        self.presets.push(Preset { name, doc, values, hidden: &[] });
        self
    }

    /// Switches these overlays off in the preset added last.
    pub fn hide(mut self, overlays: &'static [&'static str]) -> Self {
        let is_known = |name: &&str| self.overlays().any(|overlay| overlay.name == *name);
        assert!(
            overlays.iter().all(is_known),
            "{} lacks one of the overlays {overlays:?}",
            self.id
        );
        if let Some(preset) = self.presets.last_mut() {
            preset.hidden = overlays;
        }
        self
    }

    /// Accepts a kind of input file.
    pub fn reads(mut self, reader: Reader) -> Self {
        self.readers.push(reader);
        self
    }

    /// Offers kinds of file of the scene's own to export.
    pub fn exports(mut self, writers: &[Writer]) -> Self {
        self.exports.extend(writers);
        self
    }

    /// Keeps a [`UserPointer`](crate::UserPointer) up to date while this parameter is neither
    /// false nor zero.
    pub fn follows_pointer(mut self, param: &str) -> Self {
        self.pointer_switch = Some(self.declared(param));
        self
    }

    /// Adds a system that creates the starting state. It does not run when a saved run is opened.
    pub fn spawn<M>(mut self, system: impl Writes<(), (), M>) -> Self {
        self.spawners.push(Box::new(move || Box::new(IntoSystem::into_system(system))));
        self
    }

    /// Adds a system that copies parameters onto entities. It runs after spawning or resuming,
    /// and whenever a parameter changes, a tool is used or something is removed. Running it twice
    /// must be the same as running it once.
    pub fn tune<M>(mut self, system: impl Writes<(), (), M>) -> Self {
        self.tuners.push(Box::new(move || Box::new(IntoSystem::into_system(system))));
        self
    }

    /// Adds a system that refuses a saved state that makes no sense, before anything else reads it.
    pub fn audit<M>(mut self, system: impl Writes<(), (), M>) -> Self {
        self.auditors.push(Box::new(move || Box::new(IntoSystem::into_system(system))));
        self
    }

    /// Adds a system that draws, on top of those added before.
    pub fn draw<M>(mut self, system: impl Reads<InMut<'static, Canvas>, (), M>) -> Self {
        self.painters.push((None, painter(system)));
        self
    }

    /// Adds drawing that the user can switch on and off. Systems added under one name share one
    /// switch, which has the first one's `doc`.
    pub fn overlay<M>(
        mut self,
        name: &'static str,
        doc: &'static str,
        system: impl Reads<InMut<'static, Canvas>, (), M>,
    ) -> Self {
        self.painters.push((Some(entry(name, doc)), painter(system)));
        self
    }

    /// Adds a system that describes the selected agent.
    pub fn inspect<M>(mut self, system: impl Reads<InMut<'static, Inspection>, (), M>) -> Self {
        self.inspectors.push(Box::new(move || Box::new(IntoSystem::into_system(system))));
        self
    }

    /// Adds a metric. It must be finite from step 0.
    pub fn metric<M>(
        mut self,
        name: &'static str,
        doc: &'static str,
        system: impl Reads<(), f64, M>,
    ) -> Self {
        let make = move || MetricSystem::Real(Box::new(IntoSystem::into_system(system)));
        self.metrics.push((entry(name, doc), Box::new(make)));
        self
    }

    /// Adds a metric that is an exact count.
    pub fn counter<M>(
        mut self,
        name: &'static str,
        doc: &'static str,
        system: impl Reads<(), u64, M>,
    ) -> Self {
        let make = move || MetricSystem::Count(Box::new(IntoSystem::into_system(system)));
        self.metrics.push((entry(name, doc), Box::new(make)));
        self
    }

    /// Adds a metric that is an exact count, and may pass 2⁶⁴.
    pub fn large_counter<M>(
        mut self,
        name: &'static str,
        doc: &'static str,
        system: impl Reads<(), u128, M>,
    ) -> Self {
        let make = move || MetricSystem::LargeCount(Box::new(IntoSystem::into_system(system)));
        self.metrics.push((entry(name, doc), Box::new(make)));
        self
    }

    /// Starts with these overlays on and these metrics plotted.
    pub fn show(mut self, names: &[&str]) -> Self {
        for &name in names {
            let overlays = self.painters.iter_mut().filter_map(|(entry, _)| entry.as_mut());
            let mut entries = overlays.chain(self.metrics.iter_mut().map(|(entry, _)| entry));
            match entries.find(|entry| entry.name == name) {
                Some(entry) => entry.shown = true,
                None => panic!("{} has no overlay or metric {name}", self.id),
            }
        }
        self
    }

    /// Draws these metrics in one plot, on one scale.
    pub fn plot_together(mut self, names: &[&'static str]) -> Self {
        for &name in names {
            match self.metrics.iter_mut().find(|(entry, _)| entry.name == name) {
                Some((entry, _)) => entry.plot = names[0],
                None => panic!("{} has no metric {name}", self.id),
            }
        }
        self
    }

    /// Puts a hash in the digest of something that follows from the parameters, and so is not saved.
    pub fn fingerprint(self, hash: fn(&World) -> u64) -> Self {
        Self { fingerprint: Some(hash), ..self }
    }

    /// Replaces the table of agents, which otherwise lists everything that moves.
    pub fn table<M>(mut self, system: impl Reads<(), Table, M>) -> Self {
        self.table = Box::new(move || Box::new(IntoSystem::into_system(system)));
        self
    }

    fn declare(&mut self, spec: Spec) {
        let (name, is_number) = (spec.name, matches!(spec.kind, Kind::Int | Kind::Float));
        assert!(!is_number || spec.limits.is_some(), "{name} needs limits");
        assert!(self.find_param(name).is_err(), "{name} is declared twice");
        self.specs.push(spec);
    }

    pub(super) fn declared(&self, param: &str) -> usize {
        self.find_param(param).unwrap_or_else(|error| panic!("{}: {error}", self.id))
    }

    fn spec_mut(&mut self, param: &str) -> &mut Spec {
        let index = self.declared(param);
        &mut self.specs[index]
    }
}
