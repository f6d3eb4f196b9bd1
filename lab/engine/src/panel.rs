//! Controls that come and go with the state of a run.

use std::ops::RangeInclusive;

use crate::params::{Params, Spec, Tunable};

/// What a scene wants on the card that floats over its world. With no rows there is no card.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Panel {
    /// The active tool, unless it is the one that selects.
    pub tool: Option<&'static str>,
    /// Top to bottom.
    pub rows: Vec<PanelRow>,
    /// Parameters whose sliders in the inspector should have another range for now.
    pub sliders: Vec<(&'static str, RangeInclusive<f64>)>,
}

/// One row of a [`Panel`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum PanelRow {
    /// A title.
    Heading(String),
    /// A remark.
    Note(String),
    /// Something to put right.
    Warning(String),
    /// One of the scene's parameters, perhaps with a slider range that suits the present state.
    Param(&'static str, Option<RangeInclusive<f64>>),
    /// A number for [`Command::Adjust`](crate::Command::Adjust). Its default is its present value.
    Dial(Spec),
}

impl Panel {
    /// Adds a title.
    pub fn heading(&mut self, text: impl Into<String>) {
        self.rows.push(PanelRow::Heading(text.into()));
    }

    /// Adds a remark.
    pub fn note(&mut self, text: impl Into<String>) {
        self.rows.push(PanelRow::Note(text.into()));
    }

    /// Adds something to put right.
    pub fn warning(&mut self, text: impl Into<String>) {
        self.rows.push(PanelRow::Warning(text.into()));
    }

    /// Adds one of the scene's parameters.
    pub fn param(&mut self, name: &'static str, slider: Option<RangeInclusive<f64>>) {
        self.rows.push(PanelRow::Param(name, slider));
    }

    /// Adds the fields of what the scene [adjusts](crate::Scene::adjusts).
    pub fn dials(&mut self, now: &impl Params) {
        self.rows.extend(now.specs().into_iter().map(PanelRow::Dial));
    }
}
