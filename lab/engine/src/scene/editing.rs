//! The ways in which a user can edit a scene's world by hand: tools, actions, the clipboard and
//! adjustments. Each edit reaches the run as a [`Command`](crate::Command).

use bevy_ecs::prelude::*;
use bevy_ecs::system::{BoxedReadOnlySystem, BoxedSystem};

use super::system::{Factory, Reads, Writes, factory, read_only_factory};
use super::{Entry, Scene};
use crate::files::Writer;
use crate::outcome::system_error;
use crate::params::{Params, Tunable, Value};
use crate::{CowStr, Gesture, Outcome, Pasted, Result, find_by_name, refuse};

/// A system that applies a press or a drag of the pointer.
pub(crate) type Tool = BoxedSystem<In<Gesture>>;

/// Sets a field of the picked object, and returns the field's canonical name and validated value.
type Adjuster = Box<dyn Fn(&mut World, &str, &Value) -> Result<(CowStr, Value)> + Send + Sync>;

/// The part of a [`Scene`] that lets the user edit its world.
#[derive(Default)]
pub(crate) struct Editing {
    pub tools: Vec<(Entry, Factory<Tool>)>,
    /// Each action, after the name of its tool. That name is empty if it belongs to no tool.
    pub actions: Vec<(CowStr, Entry, Factory<BoxedSystem>)>,
    /// A tool's name, the index of the parameter that enables it, and the one value that does so, if
    /// the parameter is a choice.
    pub tool_switches: Vec<(&'static str, usize, Option<&'static str>)>,
    pub clipboard: Option<Clipboard>,
    pub adjuster: Option<Adjuster>,
    /// Writes what the user has drawn, as an input file of the same scene.
    pub drawing_writer: Option<Writer>,
    default_tool: Option<CowStr>,
    sequel: Option<Sequel>,
}

pub(crate) struct Clipboard {
    /// The name of the tool that pasting activates.
    tool: CowStr,
    pub copy: Factory<BoxedReadOnlySystem<(), String>>,
    pub paste: Factory<BoxedSystem<In<Pasted>>>,
}

/// A button that opens another scene, with something made in this one as its input.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Sequel {
    /// The button's label.
    pub name: &'static str,
    /// The button's tooltip.
    pub doc: &'static str,
    /// The id of the scene to open.
    pub scene: &'static str,
    /// Writes the other scene's input file.
    pub writer: Writer,
}

impl Editing {
    /// The name of the most recently added tool, or an empty name if there is none.
    fn last_tool(&self) -> CowStr {
        self.tools.last().map(|(tool, _)| tool.name.clone()).unwrap_or_default()
    }
}

impl Scene {
    /// Adds a pointer tool. The system runs when the pointer is pressed, and as it is dragged.
    pub fn tool<M>(
        mut self,
        name: impl Into<CowStr>,
        doc: impl Into<CowStr>,
        system: impl Writes<In<Gesture>, (), M>,
    ) -> Self {
        self.editing.tools.push((Entry::new(name, doc), factory(system)));
        self
    }

    /// Makes the window start with the most recently added tool, in place of the selection tool.
    pub fn default_tool(mut self) -> Self {
        self.editing.default_tool = self.editing.tools.last().map(|(tool, _)| tool.name.clone());
        self
    }

    /// Offers `tools` only while the parameter `param` is neither false nor zero.
    pub fn tools_need(mut self, param: &str, tools: &[&'static str]) -> Self {
        let index = self.declared(param);
        self.editing.tool_switches.extend(tools.iter().map(|&tool| (tool, index, None)));
        self
    }

    /// Offers `tool` only while the choice `param` has `value`.
    pub fn tool_needs(mut self, param: &str, value: &'static str, tool: &'static str) -> Self {
        self.editing.tool_switches.push((tool, self.declared(param), Some(value)));
        self
    }

    /// Adds a button that is shown with the most recently added tool, or always if no tool has been
    /// added yet.
    ///
    /// The Delete key and Cut trigger the action named `delete`, and Ctrl A the one named `all`.
    pub fn action<M>(
        mut self,
        name: impl Into<CowStr>,
        doc: impl Into<CowStr>,
        system: impl Writes<(), (), M>,
    ) -> Self {
        let tool = self.editing.last_tool();
        self.editing.actions.push((tool, Entry::new(name, doc), factory(system)));
        self
    }

    /// Lets the user adjust the fields of an object that they have picked, through
    /// [dials](crate::Panel::dials) in the [panel](Self::panel). `read` returns the fields, or `None`
    /// if nothing is picked, and `write` stores them.
    pub fn adjusts<P: Params>(
        mut self,
        read: fn(&World) -> Option<P>,
        write: fn(&mut World, P) -> Outcome,
    ) -> Self {
        let adjust = move |world: &mut World, name: &str, value: &Value| {
            let Some(mut fields) = read(world) else {
                refuse!("nothing has been picked to adjust");
            };
            let specs = fields.specs();
            let spec = &specs[find_by_name("number", name, specs.iter().map(|spec| &*spec.name))?];
            let value = spec.accept(value)?;
            fields.set_param(&spec.name, &value);
            write(world, fields).map_err(system_error)?;
            Ok((spec.name.clone(), value))
        };
        self.editing.adjuster = Some(Box::new(adjust));
        self
    }

    /// Adds a button, labelled `name`, that opens the scene `scene` with the output of `writer` as its
    /// input file.
    pub fn leads_to(
        mut self,
        scene: &'static str,
        name: &'static str,
        doc: &'static str,
        writer: Writer,
    ) -> Self {
        self.editing.sequel = Some(Sequel { name, doc, scene, writer });
        self
    }

    /// Keeps what the user has drawn when a change of the seed or of a parameter starts a new run in
    /// the window. The new run gets the output of `writer` as its input file.
    pub fn keeps_drawing(mut self, writer: Writer) -> Self {
        self.editing.drawing_writer = Some(writer);
        self
    }

    /// Lets the user copy text out of the scene and paste text into it. Pasting activates the most
    /// recently added tool.
    pub fn clipboard<C, P>(
        mut self,
        copy: impl Reads<(), String, C>,
        paste: impl Writes<In<Pasted>, (), P>,
    ) -> Self {
        let (tool, copy) = (self.editing.last_tool(), read_only_factory(copy));
        self.editing.clipboard = Some(Clipboard { tool, copy, paste: factory(paste) });
        self
    }

    /// The scene's pointer tools, in order of declaration.
    pub fn tools(&self) -> impl Iterator<Item = &Entry> {
        self.editing.tools.iter().map(|(entry, _)| entry)
    }

    /// The scene's [actions](Self::action), each after the name of its tool. That name is empty for an
    /// action that belongs to no tool.
    pub fn actions(&self) -> impl Iterator<Item = (&str, &Entry)> {
        self.editing.actions.iter().map(|(tool, entry, _)| (&**tool, entry))
    }

    /// The name of the tool that pasting activates, or `None` if the scene has no
    /// [clipboard](Self::clipboard).
    pub fn clipboard_tool(&self) -> Option<&CowStr> {
        self.editing.clipboard.as_ref().map(|clipboard| &clipboard.tool)
    }

    /// The name of the tool that the window starts with, or `None` for the selection tool.
    pub fn first_tool(&self) -> Option<&CowStr> {
        self.editing.default_tool.as_ref()
    }

    /// The button that [leads to](Self::leads_to) another scene, if there is one.
    pub fn sequel(&self) -> Option<Sequel> {
        self.editing.sequel
    }
}
