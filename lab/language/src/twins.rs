//! Built-in scenes written again as models, so that their rules can be edited.

use biotope_assets::models::twins;
use biotope_engine::params::Value;
use biotope_engine::{Result, Scene, Setup, refuse};

use crate::LANGUAGE;

/// A scene's parameters that its twin has under other names.
type Renamed = &'static [(&'static str, &'static str)];

const VEHICLES: Renamed = &[("count", "vehicle_count")];

/// Each with its scene's topic and id.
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

fn find(scene: &Scene) -> Option<(&'static str, Renamed)> {
    let twin = TWINS
        .iter()
        .find(|(topic, id, ..)| (*topic, *id) == (&*scene.description.topic, scene.id()));
    twin.map(|&(_, _, source, renamed)| (source, renamed))
}

/// Whether a scene's rule has been written as a model too.
pub fn has_twin(scene: &Scene) -> bool {
    find(scene).is_some()
}

/// A scene's rule as a model.
#[non_exhaustive]
pub struct Twin {
    /// The model, with the scene's seed, and the parameters and drivers that it can take.
    pub setup: Setup,
    /// Those that were changed from their defaults, and that it cannot take.
    pub left_out: Vec<String>,
}

impl Twin {
    /// The twin of a set-up whose scene [has one](has_twin).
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
            let is_taken = names.iter().all(|name| twin.take(name, value, *driver).is_ok());
            let is_in_text = spec.name == "rule" && rewritten.is_some();
            if !is_taken && !is_in_text && (*value != spec.default || driver.is_some()) {
                twin.left_out.push(spec.name.to_string());
            }
        }
        twin.left_out.extend(original.input().map(|_| "the input file".to_owned()));
        Ok(twin)
    }

    fn take(
        &mut self,
        name: &str,
        value: &Value,
        driver: Option<biotope_engine::params::Driver>,
    ) -> Result<()> {
        self.setup.set(name, value.clone())?.drive(name, driver).map(drop)
    }
}

/// The source with the counts of a rule such as `B36/S23` in its tuples.
fn with_life_rule(source: &str, rule: &str) -> Option<String> {
    let (born, survives) = rule.strip_prefix('B')?.split_once("/S")?;
    let tuple = |counts: &str| {
        let counts: Vec<String> = counts
            .chars()
            .map(|count| Some(count.to_digit(10)?.to_string()))
            .collect::<Option<_>>()?;
        Some(match &counts[..] {
            // No cell has so many neighbours, and a tuple cannot be empty.
            [] => "(9,)".to_owned(),
            [only] => format!("({only},)"),
            all => format!("({})", all.join(", ")),
        })
    };
    let source = source.replace("BORN = (3,)", &format!("BORN = {}", tuple(born)?));
    Some(source.replace("SURVIVES = (2, 3)", &format!("SURVIVES = {}", tuple(survives)?)))
}
