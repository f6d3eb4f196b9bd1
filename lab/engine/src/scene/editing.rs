//! The methods that let people change a scene's world by hand.

use bevy_ecs::prelude::*;

use super::builder::{Reads, Writes, entry};
use super::{Clipboard, Scene, Sequel, Tool};
use crate::files::Writer;
use crate::outcome::system_error;
use crate::params::{Params, Tunable, Value};
use crate::{Gesture, Outcome, Pasted, find_by_name, refuse};

impl Scene {
    /// Adds a pointer tool. The system runs when the pointer is pressed and as it is dragged.
    pub fn tool<M>(
        mut self,
        name: &'static str,
        doc: &'static str,
        system: impl Writes<In<Gesture>, (), M>,
    ) -> Self {
        let make = move || Box::new(IntoSystem::into_system(system)) as Tool;
        self.tools.push((entry(name, doc), Box::new(make)));
        self
    }

    /// Makes the tool added last the one that the window starts with.
    pub fn default_tool(self) -> Self {
        Self { default_tool: self.tools.last().map(|(tool, _)| tool.name), ..self }
    }

    /// Offers these tools only while a parameter is neither false nor zero.
    pub fn tools_need(mut self, param: &str, tools: &[&'static str]) -> Self {
        let index = self.declared(param);
        self.tool_switches.extend(tools.iter().map(|&tool| (tool, index)));
        self
    }

    /// Adds a button to the tool added last; before any tool, it is always on show. The Delete key
    /// and Cut press the one named `delete`, and Ctrl A the one named `all`.
    pub fn action<M>(
        mut self,
        name: &'static str,
        doc: &'static str,
        system: impl Writes<(), (), M>,
    ) -> Self {
        let tool = self.tools.last().map_or("", |(tool, _)| tool.name);
        let make = move || Box::new(IntoSystem::into_system(system)) as _;
        self.actions.push((tool, entry(name, doc), Box::new(make)));
        self
    }

    /// Lets the user adjust the numbers of something that they have picked. `read` gives them, if
    /// anything is picked, and `write` takes them back. The [panel](Self::panel) shows them.
    pub fn adjusts<P: Params>(
        self,
        read: fn(&World) -> Option<P>,
        write: fn(&mut World, P) -> Outcome,
    ) -> Self {
        let adjust = move |world: &mut World, name: &str, value: &Value| {
            let Some(mut numbers) = read(world) else {
                refuse!("nothing has been picked to adjust");
            };
            let specs = numbers.specs();
            let spec = &specs[find_by_name("number", name, specs.iter().map(|spec| spec.name))?];
            let value = spec.accept(value)?;
            numbers.set_param(spec.name, &value);
            write(world, numbers).map_err(system_error)?;
            Ok((spec.name, value))
        };
        Self { adjuster: Some(Box::new(adjust)), ..self }
    }

    /// Adds a button that opens another scene, with what `writer` writes as its input.
    pub fn leads_to(
        self,
        scene: &'static str,
        name: &'static str,
        doc: &'static str,
        writer: Writer,
    ) -> Self {
        Self { sequel: Some(Sequel { name, doc, scene, writer }), ..self }
    }

    /// Lets the user copy text out of the scene and paste text into it. Pasting takes up the tool
    /// added last.
    pub fn clipboard<C, P>(
        mut self,
        copy: impl Reads<(), String, C>,
        paste: impl Writes<In<Pasted>, (), P>,
    ) -> Self {
        self.clipboard = Some(Clipboard {
            tool: self.tools.last().map_or("", |(tool, _)| tool.name),
            copy: Box::new(move || Box::new(IntoSystem::into_system(copy))),
            paste: Box::new(move || Box::new(IntoSystem::into_system(paste))),
        });
        self
    }
}
