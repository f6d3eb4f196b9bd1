//! The `l-system` scene: a live grammar editor, with readers for Fractint and cpfg files.

mod classics;

use biotope_engine::canvas::{Focus, Orbit};
use biotope_engine::files::{InputFile, Loaded, Reader, Sharing};
use biotope_engine::prelude::*;
use biotope_engine::{Interrupt, Item, Notes, Result, Seed};

use self::classics::{BUSH, CLASSICS};
use crate::drawing::Colours;
use crate::limits::{Cost, MAX_DEPTH};
use crate::lsystem::migration::{Migration, check_rules, repair};
use crate::lsystem::{check_axiom, check_draws, comments, cpfg, fractint};
use crate::scenes::figure::{Figure, figure, focus, traced};
use crate::{Dialect, Drawing, LSystem};

/// The upper end of the `depth` slider in the ABOP dialect. Some of that book's plants need this
/// many levels.
const MAX_SLIDER_DEPTH: u32 = 48;

pub(crate) fn scene() -> Scene {
    let items = CLASSICS.iter().map(|classic| {
        let mut system = LSystem::new(classic.axiom, classic.rules, classic.angle, classic.depth);
        system.heading = if classic.is_plant { 90.0 } else { 0.0 };
        item(Item::new(classic.name, classic.note), &system)
    });
    let scene = Scene::new("l-system", "L-systems", "Rewrite a word, and let a turtle draw it.")
        .look_for("At each depth, every symbol is replaced by its rule. Then a turtle reads: F draws, G moves, + and − turn, and [ ] make a branch.")
        .try_this("Type in the rules. F(2)=… beside F(1)=… leaves it to chance. An & in a rule bends it into three dimensions. Fractint's and cpfg's .l files open too.")
        .rule(&[
            "word = {axiom}",
            "{depth} times: replace every symbol by {rules}",
            "then read the word:",
            "  F draws a step; + and − turn by {angle}",
            "  [ remembers the place, and ] goes back",
        ])
        .keywords("lindenmayer lsystem grammar turtle plants fern dragon hilbert fractint fractal parametric abop")
        .credit("Aristid Lindenmayer (1968), and his and Prusinkiewicz's The Algorithmic Beauty of Plants.")
        .params(Rewriting::default())
        .parses("axiom", check_axiom)
        .parses("rules", check_rules)
        .parses("draws", check_draws)
        .has_comments("axiom", comments)
        .has_comments("rules", comments)
        .repairs("rules", repair)
        .migrates(|version, world| world.insert_resource(Migration(version)))
        .with(figure::<LSystem>(Colours::Leaves))
        .orbits(Orbit::new(25.0, 12.0), |world| {
            focus(&traced::<LSystem>(world).drawing).unwrap_or(Focus::new(Vec3::ZERO, 1.0))
        })
        .flat_while(|world| traced::<LSystem>(world).drawing.ball.is_none())
        .tune(note_choices)
        .library("entry", items)
        .reads(READER)
        .reads(CPFG);
    CLASSICS[1..]
        .iter()
        .fold(scene, |scene, classic| scene.preset(classic.name, classic.note, classic.values))
        .label("sierpinski", "Sierpiński")
        .label("levy", "Lévy")
}

#[derive(Resource, Params, Clone)]
#[params(group = "Grammar")]
struct Rewriting {
    /// The L-system to start from, by name. It sets the parameters below.
    #[param(default = "bush".to_owned(), restart)]
    entry: String,
    /// The symbols that it starts from.
    #[param(default = "F".to_owned(), editor)]
    axiom: String,
    /// What symbols become, such as F=F+F--F+F, each on its own line or after ';'. F(2)=… gives one a weight.
    #[param(default = BUSH.to_owned(), editor)]
    rules: String,
    /// The notation: Fractint's, or that of The Algorithmic Beauty of Plants, which has parameters, contexts, polygons and three dimensions.
    #[param(default = Dialect::Auto)]
    dialect: Dialect,
    /// The letters that draw, such as FG. If this is empty, F does; and where there is no F, the letters that are rewritten.
    #[param(default = String::new(), editor)]
    draws: String,
    /// Whether f and F are one symbol, as in Fractint, even where both are used.
    #[param(default = false)]
    ignore_case: bool,
    /// How often the rules are applied. At 0 the axiom is drawn.
    #[param(default = 4, limits = 0..=MAX_DEPTH, slider = 0..=8)]
    depth: u32,
    /// How far + turns to the left, and − to the right.
    #[param(default = 25.0, limits = -360.0..=360.0, slider = 0.0..=180.0, unit = "degrees")]
    angle: f64,
    /// The direction of the first step, anticlockwise from the right.
    #[param(default = 90.0, limits = -360.0..=360.0, slider = 0.0..=360.0, unit = "degrees")]
    heading: f64,
    /// What each bracket multiplies the width of a line by.
    #[param(default = PLANT_TAPER, limits = 0.0..=1.0)]
    taper: f32,
    /// In the book's dialect, how far each line bends the turtle downwards, as weight would.
    #[param(default = 0.0, limits = -1.0..=1.0, slider = -0.3..=0.3, unit = "radians")]
    tropism: f64,
}

const PLANT_TAPER: f32 = 0.8;

/// Adds the parameter settings of `system` to a library item. A system that starts upwards is
/// styled as a plant.
fn item(item: Item, system: &LSystem) -> Item {
    let is_plant = system.heading == 90.0;
    item.setting("axiom", system.axiom.as_str())
        .setting("rules", system.rules.as_str())
        .setting("draws", system.draws.as_str())
        .setting("dialect", biotope_engine::params::ParamType::to_value(&system.dialect))
        .setting("tropism", system.tropism)
        .setting("ignore_case", system.ignore_case)
        .setting("depth", i64::from(system.depth))
        .setting("angle", system.angle)
        .setting("heading", system.heading)
        .setting(
            "taper",
            biotope_engine::params::ParamType::to_value(&if is_plant { PLANT_TAPER } else { 1.0 }),
        )
        .setting("colours", if is_plant { "leaves" } else { "spectrum" })
}

const READER: Reader = Reader {
    description: "a library of L-systems in Fractint's format",
    extensions: &["l"],
    recognises: |file| fractint::is_library(file) && !cpfg::is_grammar(file),
    read,
    // The chosen entry is copied into the parameters, so a shared run does not need the file.
    sharing: Sharing { is_used: |_| false, ..Sharing::WHOLE },
};

const CPFG: Reader = Reader {
    description: "an L-system in cpfg's format",
    recognises: cpfg::is_grammar,
    read: |file| {
        let entry = item(Item::new(file.base_name(), ""), &cpfg::read(file)?);
        let note =
            "cpfg keeps the angle in its view file, so set angle for any turn that has no number.";
        Ok(Loaded::resource(Library).with_items([entry]).noting([note.to_owned()]))
    },
    ..READER
};

/// A placeholder resource for a loaded file, which affects the run only through parameters.
#[derive(Resource, Clone)]
struct Library;

fn read(file: &InputFile) -> Result<Loaded> {
    let items = fractint::read(file)?.into_iter().map(|entry| match entry.system {
        Ok(system) => item(Item::new(entry.name, entry.note), &system),
        Err(flaw) => Item::new(entry.name, "").flawed(flaw),
    });
    Ok(Loaded::resource(Library).with_items(Vec::from_iter(items)))
}

/// Tells the user how the grammar was interpreted. A note is not repeated while it still applies.
fn note_choices(world: &mut World, mut said: Local<Vec<String>>) {
    let mut notes = LSystem::of(world).notes();
    if let Some(migration) = world.get_resource::<Migration>() {
        notes.splice(0..0, migration.notes(&as_written(world)));
    }
    for note in notes.iter().filter(|note| !said.contains(note)) {
        world.resource_mut::<Notes>().add(note.clone());
    }
    *said = notes;
}

/// The L-system that the parameters describe, before any migration.
fn as_written(world: &World) -> LSystem {
    let given = world.resource::<Rewriting>().clone();
    LSystem {
        axiom: given.axiom,
        rules: given.rules,
        draws: given.draws,
        ignore_case: given.ignore_case,
        depth: given.depth,
        angle: given.angle,
        heading: given.heading,
        taper: given.taper,
        seed: world.resource::<Seed>().0,
        dialect: given.dialect,
        tropism: given.tropism,
    }
}

impl Figure for LSystem {
    fn of(world: &World) -> Self {
        match world.get_resource::<Migration>() {
            Some(migration) => migration.translate(as_written(world)),
            None => as_written(world),
        }
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn costs(&self) -> Result<impl Iterator<Item = Cost>> {
        Self::costs(self)
    }

    fn deepest(&self) -> Option<u32> {
        self.deepest_quick(MAX_SLIDER_DEPTH).map(|deepest| deepest.max(self.depth))
    }

    fn draw(&self, interrupt: &Interrupt) -> Result<Drawing> {
        let mut drawing = self.trace_until(interrupt)?;
        drawing.rescale();
        Ok(drawing)
    }
}
