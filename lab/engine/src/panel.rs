//! [`Panel`]: a scene's context-sensitive controls, described as data for the window to render.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::CowStr;
use crate::params::{Params, Spec, Tunable};

/// The contents of the floating card that the window shows over a scene. The scene builds it from
/// the current state. If there are no rows, the card is hidden.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Panel {
    /// The name of the active tool, or `None` for the default selection tool. An input for the
    /// scene to read while it fills the panel.
    pub tool: Option<CowStr>,
    /// The card's rows, from top to bottom.
    pub rows: Vec<PanelRow>,
    /// Temporary overrides of the inspector's slider ranges, by parameter name.
    pub sliders: Vec<(CowStr, RangeInclusive<f64>)>,
}

/// One row of a [`Panel`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PanelRow {
    /// A heading.
    Heading(String),
    /// Informational text.
    Note(String),
    /// A warning about something that the user should fix.
    Warning(String),
    /// A control for the named scene parameter, with an optional override of its slider range.
    Param(CowStr, Option<RangeInclusive<f64>>),
    /// A control that sends [`Command::Adjust`](crate::Command::Adjust). The default in the
    /// [`Spec`] holds the field's current value.
    Dial(Spec),
}

impl Panel {
    /// Appends a heading.
    pub fn heading(&mut self, text: impl Into<String>) {
        self.rows.push(PanelRow::Heading(text.into()));
    }

    /// Appends informational text.
    pub fn note(&mut self, text: impl Into<String>) {
        self.rows.push(PanelRow::Note(text.into()));
    }

    /// Appends a warning about something that the user should fix.
    pub fn warning(&mut self, text: impl Into<String>) {
        self.rows.push(PanelRow::Warning(text.into()));
    }

    /// Appends a control for the scene parameter `name`. `slider` overrides its slider range.
    pub fn param(&mut self, name: impl Into<CowStr>, slider: Option<RangeInclusive<f64>>) {
        self.rows.push(PanelRow::Param(name.into(), slider));
    }

    /// Appends a [`PanelRow::Dial`] for each field of `now`, which holds the current values of the
    /// object that the scene [adjusts](crate::Scene::adjusts).
    pub fn dials(&mut self, now: &impl Params) {
        self.rows.extend(now.specs().into_iter().map(PanelRow::Dial));
    }
}
