//! [`Scene`], the definition of a simulation, and [`Setup`], the request for one run of it.
//!
//! A scene has one part for each concern. The module of that name holds the part's data, the builder
//! methods that fill it, and the methods that query it.

mod attachment;
mod behaviour;
mod catalog;
mod data;
mod description;
mod display;
mod editing;
mod files;
mod files_read;
mod instruments;
mod library;
mod listing;
mod overrides;
mod parameters;
mod portable;
mod script;
mod search;
mod setup;
mod sharing;
mod source;
mod system;

pub use attachment::Attachments;
use behaviour::Behaviour;
pub use behaviour::Skip;
pub use catalog::{Catalog, Lesson, ThumbnailSource, Topic};
pub use data::DataFiles;
pub use description::Description;
use display::Display;
pub(crate) use display::Painter;
pub use display::Playback;
use editing::Editing;
pub use editing::Sequel;
pub(crate) use editing::Tool;
use files::Files;
pub use files::{Attachable, Language};
pub use files_read::FileRole;
use instruments::Instruments;
pub use instruments::Reports;
pub use instruments::Roster;
pub(crate) use instruments::{Inspector, MetricSystem};
pub use library::Item;
pub use listing::Listing;
use parameters::Parameters;
pub use parameters::Preset;
pub use portable::PortableSetup;
pub use setup::Setup;
pub(crate) use system::Factory;

use crate::CowStr;

/// The definition of a simulation: its plugins, parameters, metrics, drawing and tools.
///
/// Build one by chaining methods on to [`Scene::new`], and run it through a [`Setup`]. A scene holds
/// no simulation state, so any number of runs can share it. Systems that draw, measure or inspect
/// can only read the world.
///
/// A builder method that names a parameter, metric or overlay panics if the scene has not declared
/// that name yet.
pub struct Scene {
    /// The scene's names and explanatory texts.
    pub description: Description,
    pub(crate) parameters: Parameters,
    pub(crate) behaviour: Behaviour,
    pub(crate) instruments: Instruments,
    pub(crate) display: Display,
    pub(crate) editing: Editing,
    pub(crate) files: Files,
}

impl Scene {
    /// Creates an empty scene. `id` names it on the command line, and `title` and the one-line
    /// `summary` appear in the menu.
    pub fn new(
        id: impl Into<CowStr>,
        title: impl Into<CowStr>,
        summary: impl Into<CowStr>,
    ) -> Self {
        Self::described(Description {
            id: id.into(),
            title: title.into(),
            summary: summary.into(),
            ..Description::default()
        })
    }

    fn described(description: Description) -> Self {
        Self {
            description,
            parameters: Parameters::default(),
            behaviour: Behaviour::default(),
            instruments: Instruments::default(),
            display: Display::default(),
            editing: Editing::default(),
            files: Files::default(),
        }
    }

    /// Passes the scene through `part`, so that several scenes can share a chain of builder calls.
    pub fn with(self, part: impl FnOnce(Self) -> Self) -> Self {
        part(self)
    }
}

/// The name and description of a metric, an overlay, a tool or an action.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The name used on the command line, in recipes and in the window.
    pub name: CowStr,
    /// What the entry measures, shows or does.
    pub doc: CowStr,
    /// Whether the window starts with this metric plotted, or this overlay switched on.
    pub shown: bool,
    /// The name of the metric in whose plot this metric is drawn: its own, unless it shares a plot.
    pub plot: CowStr,
}

impl Entry {
    fn new(name: impl Into<CowStr>, doc: impl Into<CowStr>) -> Self {
        let name = name.into();
        Self { plot: name.clone(), name, doc: doc.into(), shown: false }
    }
}
