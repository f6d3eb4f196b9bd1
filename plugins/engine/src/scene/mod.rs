//! Scenes: what can be run, and how it is asked for.

mod builder;
mod catalog;
mod setup;

use bevy_app::App;
use bevy_ecs::prelude::*;
use bevy_ecs::system::{BoxedReadOnlySystem, BoxedSystem};
pub use catalog::{Catalog, Topic};
pub use setup::Setup;

use crate::canvas::Canvas;
use crate::files::Reader;
use crate::params::{Spec, Value};
use crate::{Gesture, Inspection, Result, Table, find_by_name};

/// Makes a fresh system for each run.
pub(crate) type Make<T> = Box<dyn Fn() -> T + Send + Sync>;
pub(crate) type Painter = BoxedReadOnlySystem<InMut<'static, Canvas>>;
pub(crate) type Inspector = BoxedReadOnlySystem<InMut<'static, Inspection>>;
pub(crate) type Tool = BoxedSystem<In<Gesture>>;

pub(crate) enum Gauge {
    Count(BoxedReadOnlySystem<(), u64>),
    Real(BoxedReadOnlySystem<(), f64>),
}

/// Plugins, parameters, metrics, drawing and a note, put together by chaining the methods below
/// onto [`Scene::new`]. Systems that draw, measure or inspect can only read the world.
#[non_exhaustive]
pub struct Scene {
    /// The name on the command line.
    pub id: &'static str,
    /// The name in the menu.
    pub title: &'static str,
    /// The id of its [`Topic`].
    pub topic: &'static str,
    /// One line for the menu.
    pub summary: &'static str,
    /// What you see.
    pub look_for: &'static str,
    /// What to try.
    pub try_this: &'static str,
    /// Whose model it is.
    pub credit: &'static str,
    /// How many steps in its thumbnail is taken.
    pub thumbnail_step: u64,
    pub(crate) specs: Vec<Spec>,
    pub(crate) writers: Vec<Box<dyn Fn(&mut World, &Value) + Send + Sync>>,
    pub(crate) presets: Vec<Preset>,
    pub(crate) readers: Vec<Reader>,
    /// Tools that are offered only while a parameter is on.
    pub(crate) tool_switches: Vec<(&'static str, usize)>,
    pub(crate) pointer_switch: Option<usize>,
    pub(crate) resources: Vec<Box<dyn Fn(&mut World) + Send + Sync>>,
    pub(crate) builders: Vec<Box<dyn Fn(&mut App) + Send + Sync>>,
    pub(crate) spawners: Vec<Make<BoxedSystem>>,
    pub(crate) tuners: Vec<Make<BoxedSystem>>,
    pub(crate) painters: Vec<(Option<Entry>, Make<Painter>)>,
    pub(crate) inspectors: Vec<Make<Inspector>>,
    pub(crate) gauges: Vec<(Entry, Make<Gauge>)>,
    pub(crate) tools: Vec<(Entry, Make<Tool>)>,
    pub(crate) table: Make<BoxedReadOnlySystem<(), Table>>,
}

/// The name and description of a metric, an overlay or a tool.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Its name.
    pub name: &'static str,
    /// What it measures, shows or does.
    pub doc: &'static str,
    /// Whether the window starts with this metric plotted or this overlay on.
    pub shown: bool,
}

/// Named parameter values that are worth a look.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Preset {
    /// Its name.
    pub name: &'static str,
    /// What it shows.
    pub doc: &'static str,
    /// The parameters that it changes from their defaults, as [`Setup::set`] takes them.
    pub values: Vec<(&'static str, Value)>,
    /// The scene's usual overlays that it looks better without.
    pub hidden: &'static [&'static str],
}

impl Scene {
    /// Its parameters.
    pub fn specs(&self) -> &[Spec] {
        &self.specs
    }

    /// The position of a parameter among [`specs`](Self::specs).
    pub fn find_param(&self, name: &str) -> Result<usize> {
        find_by_name("parameter", name, self.specs.iter().map(|spec| spec.name))
    }

    /// Its presets.
    pub fn presets(&self) -> &[Preset] {
        &self.presets
    }

    /// Its metrics.
    pub fn metrics(&self) -> impl Iterator<Item = &Entry> {
        self.gauges.iter().map(|(entry, _)| entry)
    }

    /// Its overlays.
    pub fn overlays(&self) -> impl Iterator<Item = &Entry> {
        let layers = || self.painters.iter().filter_map(|(entry, _)| entry.as_ref());
        let is_first = move |&(number, entry): &(usize, &Entry)| {
            layers().take(number).all(|earlier| earlier.name != entry.name)
        };
        layers().enumerate().filter(is_first).map(|(_, entry)| entry)
    }

    /// Its pointer tools.
    pub fn tools(&self) -> impl Iterator<Item = &Entry> {
        self.tools.iter().map(|(entry, _)| entry)
    }

    /// The kinds of input file that it reads. A run has one input at most.
    pub fn readers(&self) -> &[Reader] {
        &self.readers
    }
}
