//! The editing commands, such as undo, copy and paste, and their effect on the open scene.

use biotope_engine::params::{Control, Value};
use biotope_engine::{Command, CowStr};

use crate::runner::Request;
use crate::session::Mode;
use crate::session::Session;

/// An editing command, from a keyboard shortcut or a button.
#[derive(Clone)]
pub(crate) enum Editing {
    Undo,
    Redo,
    Copy,
    Cut,
    Paste(String),
    /// Presses the scene's button of this name, if it has one.
    Press(CowStr),
    /// Multiplies the scene's first `Control::Doubling` parameter by this factor.
    Scale(f64),
}

impl Editing {
    pub fn apply(self, session: &mut Session) {
        let scene = session.scene().clone();
        match self {
            Self::Undo | Self::Redo => session.undo_or_redo(matches!(self, Self::Redo)),
            Self::Copy => session.send(Request::Copy { then_delete: false }),
            Self::Cut => session.send(Request::Copy { then_delete: true }),
            Self::Paste(text) => {
                if let Some((tool, place)) = scene.clipboard_tool().zip(session.viewport.aim) {
                    session.viewport.mode = Mode::Tool(tool.clone());
                    session.send(Request::Apply(Command::paste(text, place)));
                }
            }
            Self::Press(name) => {
                if let Some((tool, _)) = scene.actions().find(|(_, action)| action.name == name) {
                    if !tool.is_empty() {
                        session.viewport.mode = Mode::Tool(tool.to_owned().into());
                    }
                    session.send(Request::Apply(Command::act(&name)));
                }
            }
            Self::Scale(factor) => {
                let mut specs = scene.specs().iter().enumerate();
                if let Some((index, spec)) =
                    specs.find(|(_, spec)| spec.control == Control::Doubling)
                    && let Some((now, limits)) =
                        session.value(index).as_number().zip(spec.limits.as_ref())
                {
                    let scaled = (now * factor).clamp(*limits.start(), *limits.end());
                    session.set(index, Value::Int(scaled as i64));
                }
            }
        }
    }
}
