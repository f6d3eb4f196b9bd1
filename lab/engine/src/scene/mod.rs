//! Scenes: what can be run, and how it is asked for.

mod attachment;
mod builder;
mod catalog;
mod display;
mod editing;
mod generated;
mod library;
mod note;
mod portable;
mod script;
mod search;
mod setup;
mod source;

use std::path::Path;

pub use attachment::{Attachable, Attachments};
use bevy_app::App;
use bevy_ecs::prelude::*;
use bevy_ecs::system::{BoxedReadOnlySystem, BoxedSystem};
use bevy_math::Rect;
pub use catalog::{Catalog, Lesson, Topic};
pub use display::Playback;
pub use generated::Roster;
pub use library::Item;
use library::Library;
pub use portable::PortableSetup;
pub use setup::Setup;
pub use source::Language;
use source::Source;

use crate::canvas::{Canvas, Extent, Focus, Orbit};
use crate::files::{InputFile, Loaded, Reader, Writer};
use crate::params::{Spec, Value};
use crate::{
    Diagnostic, Gesture, Inspection, Look, Panel, Pasted, Reading, Result, Table, find_by_name,
    refuse,
};

/// Makes a fresh system for each run.
pub(crate) type Make<T> = Box<dyn Fn() -> T + Send + Sync>;
pub(crate) type Painter = BoxedReadOnlySystem<InMut<'static, Canvas>>;
pub(crate) type Inspector = BoxedReadOnlySystem<InMut<'static, Inspection>>;
pub(crate) type Tool = BoxedSystem<In<Gesture>>;
/// Returns the proper name and value of what it has adjusted.
pub(crate) type Adjuster =
    Box<dyn Fn(&mut World, &str, &Value) -> Result<(&'static str, Value)> + Send + Sync>;

pub(crate) enum MetricSystem {
    Count(BoxedReadOnlySystem<(), u64>),
    LargeCount(BoxedReadOnlySystem<(), u128>),
    Real(BoxedReadOnlySystem<(), f64>),
    Any(BoxedReadOnlySystem<(), Option<Reading>>),
}

pub(crate) struct Clipboard {
    tool: &'static str,
    pub copy: Make<BoxedReadOnlySystem<(), String>>,
    pub paste: Make<BoxedSystem<In<Pasted>>>,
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
    /// Its rule, as lines of pseudocode in which `{name}` is a parameter.
    pub rule: &'static [&'static str],
    /// Other words that people search for it by.
    pub keywords: &'static str,
    /// Whose model it is.
    pub credit: &'static str,
    /// How many steps in its thumbnail is taken.
    pub thumbnail_step: u64,
    /// How many steps make a second at normal speed.
    pub steps_per_second: f64,
    pub(crate) specs: Vec<Spec>,
    pub(crate) writers: Vec<Box<dyn Fn(&mut World, &Value) + Send + Sync>>,
    pub(crate) presets: Vec<Preset>,
    /// Presets that are not shown by their names, and what is shown instead.
    pub(crate) labels: Vec<(&'static str, &'static str)>,
    /// For parameters that are text, what checks a value and gives its usual spelling.
    pub(crate) checks: Vec<(usize, fn(&str) -> Result<String>)>,
    /// For parameters that are source text, what finds a mistake in one.
    pub(crate) parsers: Vec<(usize, fn(&str) -> Result<(), Diagnostic>)>,
    pub(crate) is_versioned: bool,
    pub(crate) library: Option<Library>,
    pub(crate) attachable: Option<Attachable>,
    pub(crate) readers: Vec<Reader>,
    pub(crate) exports: Vec<Writer>,
    pub(crate) extent: Option<fn(&World) -> Extent>,
    pub(crate) frame: Option<fn(&World, &Look) -> Rect>,
    pub(crate) camera: Option<(Orbit, fn(&World) -> Focus)>,
    /// Whether a scene that has a camera is in two dimensions for now.
    pub(crate) flatness: Option<fn(&World) -> bool>,
    pub(crate) animator: Option<Make<BoxedSystem<In<Playback>>>>,
    pub(crate) panel: Option<Make<BoxedReadOnlySystem<InMut<'static, Panel>>>>,
    pub(crate) adjuster: Option<Adjuster>,
    pub(crate) sequel: Option<Sequel>,
    pub(crate) stamp: Option<fn(&World) -> u64>,
    pub(crate) fingerprint: Option<fn(&World) -> u64>,
    pub(crate) is_hovered: bool,
    pub(crate) is_board: bool,
    pub(crate) skip: Option<Skip>,
    pub(crate) default_tool: Option<&'static str>,
    /// Tools that are offered only while a parameter is on.
    pub(crate) tool_switches: Vec<(&'static str, usize)>,
    /// Parameters that matter only while another is one of some words.
    pub(crate) param_switches: Vec<(usize, usize, &'static [&'static str])>,
    pub(crate) pointer_switch: Option<usize>,
    pub(crate) senses_pointer: bool,
    pub(crate) source: Option<Source>,
    pub(crate) roster: Option<Roster>,
    pub(crate) resources: Vec<Box<dyn Fn(&mut World) + Send + Sync>>,
    pub(crate) builders: Vec<Box<dyn Fn(&mut App) + Send + Sync>>,
    pub(crate) spawners: Vec<Make<BoxedSystem>>,
    pub(crate) is_reusable: bool,
    pub(crate) auditors: Vec<Make<BoxedSystem>>,
    pub(crate) tuners: Vec<Make<BoxedSystem>>,
    pub(crate) painters: Vec<(Option<Entry>, Make<Painter>)>,
    pub(crate) inspectors: Vec<Make<Inspector>>,
    pub(crate) metrics: Vec<(Entry, Make<MetricSystem>)>,
    pub(crate) tools: Vec<(Entry, Make<Tool>)>,
    /// Each with the tool that it belongs to.
    pub(crate) actions: Vec<(&'static str, Entry, Make<BoxedSystem>)>,
    pub(crate) clipboard: Option<Clipboard>,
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
    /// The metric whose plot this one is drawn in: its own name, unless it shares one.
    pub plot: &'static str,
}

/// A stretch of a run that the window offers to take at full speed.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Skip {
    /// What is skipped, such as "10 generations".
    pub name: &'static str,
    /// How many steps that is, from the world's present state.
    pub steps: fn(&World) -> u64,
}

/// Another scene, which takes up what has been made in this one.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Sequel {
    /// The label of its button.
    pub name: &'static str,
    /// What pressing that does.
    pub doc: &'static str,
    /// The other scene's id.
    pub scene: &'static str,
    /// Writes the other scene's input file.
    pub writer: Writer,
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

    /// The same, for a parameter that is to change in a run under way.
    pub fn find_live_param(&self, name: &str) -> Result<usize> {
        let index = self.find_param(name)?;
        let spec = &self.specs[index];
        if !spec.live {
            refuse!("{} cannot change once a run has started; start a new one", spec.name);
        }
        Ok(index)
    }

    /// Its presets.
    pub fn presets(&self) -> &[Preset] {
        &self.presets
    }

    /// Its metrics.
    pub fn metrics(&self) -> impl Iterator<Item = &Entry> {
        self.metrics.iter().map(|(entry, _)| entry)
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

    /// Reads a file with the reader that knows its content, or else its extension.
    fn read_input(&self, file: &InputFile) -> Result<Loaded> {
        let readers = || self.readers.iter();
        let fitting = readers().find(|reader| (reader.recognises)(file));
        let named = || readers().find(|reader| file.has_extension(reader.extensions));
        let Some(reader) = fitting.or_else(named).or(readers().next()) else {
            refuse!("{}: {} reads no input file", file.name(), self.id);
        };
        (reader.read)(file).map_err(|error| error.at(file.name()))
    }

    /// The kinds of file of its own that it writes, the usual one first.
    pub fn exporters(&self) -> &[Writer] {
        &self.exports
    }

    /// The one of those that a file's name asks for.
    pub fn exporter(&self, path: &Path) -> Result<Writer> {
        let name = path.to_string_lossy().to_lowercase();
        let ending = |writer: &Writer| format!(".{}", writer.extension);
        let endings: Vec<String> = self.exports.iter().map(ending).collect();
        match endings.iter().position(|ending| name.ends_with(ending)) {
            Some(index) => Ok(self.exports[index]),
            None if endings.is_empty() => refuse!("{} has no file format of its own", self.id),
            None => refuse!("{}: the name must end in {}", path.display(), endings.join(" or ")),
        }
    }

    /// Its buttons, each after the name of the tool that it belongs to; empty if it belongs to none.
    pub fn actions(&self) -> impl Iterator<Item = (&'static str, &Entry)> {
        self.actions.iter().map(|(tool, entry, _)| (*tool, entry))
    }

    /// If it can copy and paste, the tool that goes with that.
    pub fn clipboard_tool(&self) -> Option<&'static str> {
        self.clipboard.as_ref().map(|clipboard| clipboard.tool)
    }

    /// The first mistake in `text` as a value of the parameter `name`, if that is
    /// [parsed](Self::parses).
    pub fn diagnose(&self, name: &str, text: &str) -> Option<Diagnostic> {
        self.diagnose_at(self.find_param(name).ok()?, text)
    }

    /// The same, by the parameter's place in [`specs`](Self::specs).
    fn diagnose_at(&self, index: usize, text: &str) -> Option<Diagnostic> {
        self.parsers.iter().find(|(parsed, _)| *parsed == index)?.1(text).err()
    }

    /// The items in its own [library](Self::library).
    pub fn library_items(&self) -> &[Item] {
        self.library.as_ref().map_or(&[], |library| &library.items)
    }

    /// Whether this parameter picks from its [library](Self::library). That sets other parameters, so of
    /// several that are given together, it must be set first.
    pub fn is_library(&self, param: &str) -> bool {
        self.library.as_ref().is_some_and(|library| self.find_param(param) == Ok(library.param))
    }

    /// The tool that the window starts with, if that is not the one that selects.
    pub fn first_tool(&self) -> Option<&'static str> {
        self.default_tool
    }

    /// The scene that it [leads to](Self::leads_to).
    pub fn sequel(&self) -> Option<Sequel> {
        self.sequel
    }

    /// What it offers to [skip](Self::skips).
    pub fn skip(&self) -> Option<Skip> {
        self.skip
    }

    /// Whether it is laid out on a [board](Self::board), which should not be cropped.
    pub fn is_board(&self) -> bool {
        self.is_board
    }

    /// Whether its world is [too large for floats](Self::unbounded).
    pub fn is_unbounded(&self) -> bool {
        self.extent.is_some()
    }
}
