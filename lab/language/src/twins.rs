//! Twins: built-in scenes that are also written as models, so that a user can edit their rules.

use biotope_assets::models::twins;
use biotope_engine::params::Value;
use biotope_engine::{Result, Scene, Setup, refuse};

use crate::LANGUAGE;

/// Parameters that a twin names differently, as (name in the scene, name in the twin). A parameter
/// that is listed twice sets two of the twin's.
type Renamed = &'static [(&'static str, &'static str)];

const VEHICLES: Renamed = &[("count", "vehicle_count")];

/// The twins, as (topic id, scene id, source of the model, renamed parameters).
const TWINS: [(&str, &str, &str, Renamed); 10] = [
    ("genetics", "rockets", twins::ROCKETS, &[("population", "rocket_count")]),
    ("genetics", "bloops", twins::BLOOPS, &[("population", "bloop_count"), ("food", "food_count")]),
    ("flocking", "flocking", twins::FLOCKING, &[("count", "boid_count")]),
    ("flocking", "vicsek", twins::VICSEK, &[("count", "particle_count")]),
    ("steering", "seek", twins::SEEK, VEHICLES),
    ("steering", "arrive", twins::ARRIVE, VEHICLES),
    ("steering", "wander", twins::WANDER, VEHICLES),
    ("steering", "flow-field", twins::FLOW_FIELD, VEHICLES),
    (
        "automata",
        "elementary",
        twins::ELEMENTARY,
        &[
            ("width", "site_columns"),
            ("width", "width"),
            ("history", "site_rows"),
            ("history", "height"),
        ],
    ),
    (
        "automata",
        "cells",
        twins::CELLS,
        &[
            ("width", "site_columns"),
            ("width", "width"),
            ("height", "site_rows"),
            ("height", "height"),
        ],
    ),
];

/// The source and the renamed parameters of a scene's twin, if it has one.
fn find(scene: &Scene) -> Option<(&'static str, Renamed)> {
    let twin = TWINS
        .iter()
        .find(|(topic, id, ..)| (*topic, *id) == (&*scene.description.topic, scene.id()));
    twin.map(|&(_, _, source, renamed)| (source, renamed))
}

/// Whether a built-in scene is also written as a model, which [`Twin::of`] can set up.
pub fn has_twin(scene: &Scene) -> bool {
    find(scene).is_some()
}

/// The model version of a built-in scene, set up to match a set-up of that scene.
#[non_exhaustive]
pub struct Twin {
    /// The model's set-up, with the original's seed and every value and driver that it accepts.
    pub setup: Setup,
    /// The settings that could not be carried over: the names of parameters that were changed or
    /// driven, and "the input file" if the original has one.
    pub left_out: Vec<String>,
}

impl Twin {
    /// Sets up the twin of `original`'s scene. Fails unless that scene [has a twin](has_twin).
    pub fn of(original: &Setup) -> Result<Self> {
        let scene = original.scene();
        let Some((source, renamed)) = find(scene) else {
            refuse!("{} has not been written as a model", scene.id());
        };
        let settings = || scene.specs().iter().zip(original.values()).zip(original.drivers());
        let life_rule = settings()
            .find_map(|((spec, value), _)| value.as_text().filter(|_| spec.name == "rule"));
        let rewritten = life_rule.and_then(|rule| with_life_rule(source, rule));
        let text = rewritten.as_deref().unwrap_or(source);
        let mut twin =
            Self { setup: Setup::new(LANGUAGE.scene(scene.id(), text)?), left_out: Vec::new() };
        twin.setup.seed = original.seed;
        for ((spec, value), driver) in settings() {
            let mut names = Vec::from_iter(
                renamed.iter().filter(|(own, _)| *own == spec.name).map(|&(_, name)| name),
            );
            names.extend(names.is_empty().then_some(&*spec.name));
            let is_copied =
                names.iter().all(|name| twin.copy_setting(name, value, *driver).is_ok());
            let is_in_source = spec.name == "rule" && rewritten.is_some();
            if !is_copied && !is_in_source && (*value != spec.default || driver.is_some()) {
                twin.left_out.push(spec.name.to_string());
            }
        }
        twin.left_out.extend(original.input().map(|_| "the input file".to_owned()));
        Ok(twin)
    }

    /// Sets the value and the driver of one of the twin's parameters.
    fn copy_setting(
        &mut self,
        name: &str,
        value: &Value,
        driver: Option<biotope_engine::params::Driver>,
    ) -> Result<()> {
        self.setup.set(name, value.clone())?.drive(name, driver).map(drop)
    }
}

/// Rewrites the tuples `BORN` and `SURVIVES` in `source` for a Life rule such as `B36/S23`. Returns
/// `None` if `rule` is not in that notation.
fn with_life_rule(source: &str, rule: &str) -> Option<String> {
    let (born, survives) = rule.strip_prefix('B')?.split_once("/S")?;
    let tuple = |counts: &str| {
        let counts: Vec<String> = counts
            .chars()
            .map(|count| Some(count.to_digit(10)?.to_string()))
            .collect::<Option<_>>()?;
        Some(match &counts[..] {
            // A tuple cannot be empty, so use a count that never occurs: a cell has 8 neighbours.
            [] => "(9,)".to_owned(),
            [only] => format!("({only},)"),
            all => format!("({})", all.join(", ")),
        })
    };
    let source = source.replace("BORN = (3,)", &format!("BORN = {}", tuple(born)?));
    Some(source.replace("SURVIVES = (2, 3)", &format!("SURVIVES = {}", tuple(survives)?)))
}
