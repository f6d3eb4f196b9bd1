//! What is shown of a run, as plain data.

use std::ops::RangeInclusive;

use biotope_engine::canvas::{Extent, Orbit};
use biotope_engine::params::{Control, Kind, Spec, Value};
use biotope_engine::prelude::{Entity, Vec2};
use biotope_engine::{Id, Inspection, Look, Panel, PanelRow, Reading, Result, intern, intern_list};
use serde::{Deserialize, Serialize};

use super::Portable;

type Span = RangeInclusive<f64>;

const KINDS: [Kind; 4] = [Kind::Int, Kind::Float, Kind::Bool, Kind::Text];
const CONTROLS: [Control; 4] = [Control::Plain, Control::Doubling, Control::Bits, Control::Editor];

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().copied().map(String::from).collect()
}

impl Portable for Look {
    type Data =
        (Vec<String>, Option<Id>, Option<String>, Option<Vec2>, Option<Extent>, Option<Orbit>);

    fn pack(&self) -> Self::Data {
        (
            owned(&self.overlays),
            self.selected,
            self.tool.map(String::from),
            self.pointer,
            self.view,
            self.orbit,
        )
    }

    fn unpack((overlays, selected, tool, pointer, view, orbit): Self::Data) -> Result<Self> {
        let mut look = Self::default();
        (look.overlays, look.tool) = (overlays.into_iter().map(intern).collect(), tool.map(intern));
        (look.selected, look.pointer, look.view, look.orbit) = (selected, pointer, view, orbit);
        Ok(look)
    }
}

impl Portable for Reading {
    /// The count, if it is one, and the number.
    type Data = (Option<u128>, f64);

    fn pack(&self) -> Self::Data {
        (if let Self::Count(count) = *self { Some(count) } else { None }, self.as_f64())
    }

    fn unpack((count, number): Self::Data) -> Result<Self> {
        Ok(count.map_or(Self::Real(number), Self::Count))
    }
}

/// Only what its card shows: the rest has been drawn already.
impl Portable for Inspection {
    type Data = (Id, Option<String>, Vec2, Vec<(String, String)>, Vec<(String, Vec2, f32)>);

    fn pack(&self) -> Self::Data {
        let values = self.values.iter().map(|(name, value)| ((*name).to_owned(), value.clone()));
        let forces =
            self.forces.iter().map(|force| (force.name.to_owned(), force.vector, force.strength));
        (self.id, self.name.clone(), self.position, values.collect(), forces.collect())
    }

    fn unpack((id, name, position, values, forces): Self::Data) -> Result<Self> {
        let mut inspection = Self::new(Entity::PLACEHOLDER, id, position);
        inspection.name = name;
        inspection.values = values.into_iter().map(|(name, value)| (intern(name), value)).collect();
        for (place, (name, vector, strength)) in forces.into_iter().enumerate() {
            inspection.force(intern(name), vector);
            inspection.forces[place].strength = strength;
        }
        Ok(inspection)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Row {
    Heading(String),
    Note(String),
    Warning(String),
    Param(String, Option<Span>),
    Dial(Box<Dial>),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Dial {
    /// Its name, group, doc and unit.
    texts: [String; 4],
    /// A place in [`KINDS`], or else the words of a choice.
    kind: Result<usize, Vec<String>>,
    default: Value,
    limits: Option<Span>,
    slider: Option<Span>,
    logarithmic: bool,
    live: bool,
    control: usize,
}

impl Dial {
    fn of(spec: &Spec) -> Self {
        Self {
            texts: [spec.name, spec.group, spec.doc, spec.unit].map(String::from),
            kind: match spec.kind {
                Kind::Choice(words) => Err(owned(words)),
                plain => Ok(KINDS.iter().position(|&kind| kind == plain).unwrap_or(0)),
            },
            default: spec.default.clone(),
            limits: spec.limits.clone(),
            slider: spec.slider.clone(),
            logarithmic: spec.logarithmic,
            live: spec.live,
            control: CONTROLS.iter().position(|&control| control == spec.control).unwrap_or(0),
        }
    }

    fn into_spec(self) -> Spec {
        let [name, group, doc, unit] = self.texts.map(intern);
        let mut spec = Spec::new(name, group, doc, &false);
        spec.kind = self.kind.map_or_else(|words| Kind::Choice(intern_list(words)), |n| KINDS[n]);
        (spec.unit, spec.default, spec.control) = (unit, self.default, CONTROLS[self.control]);
        (spec.limits, spec.slider) = (self.limits, self.slider);
        (spec.logarithmic, spec.live) = (self.logarithmic, self.live);
        spec
    }
}

impl Portable for Panel {
    type Data = (Option<String>, Vec<Row>, Vec<(String, Span)>);

    fn pack(&self) -> Self::Data {
        let rows = self.rows.iter().cloned().filter_map(|row| match row {
            PanelRow::Heading(text) => Some(Row::Heading(text)),
            PanelRow::Note(text) => Some(Row::Note(text)),
            PanelRow::Warning(text) => Some(Row::Warning(text)),
            PanelRow::Param(name, slider) => Some(Row::Param(name.to_owned(), slider)),
            PanelRow::Dial(spec) => Some(Row::Dial(Box::new(Dial::of(&spec)))),
            _ => None,
        });
        let sliders = self.sliders.iter().map(|(name, span)| ((*name).to_owned(), span.clone()));
        (self.tool.map(String::from), rows.collect(), sliders.collect())
    }

    fn unpack((tool, rows, sliders): Self::Data) -> Result<Self> {
        let mut panel = Self::default();
        panel.tool = tool.map(intern);
        panel.rows.extend(rows.into_iter().map(|row| match row {
            Row::Heading(text) => PanelRow::Heading(text),
            Row::Note(text) => PanelRow::Note(text),
            Row::Warning(text) => PanelRow::Warning(text),
            Row::Param(name, slider) => PanelRow::Param(intern(name), slider),
            Row::Dial(dial) => PanelRow::Dial(dial.into_spec()),
        }));
        panel.sliders.extend(sliders.into_iter().map(|(name, span)| (intern(name), span)));
        Ok(panel)
    }
}
