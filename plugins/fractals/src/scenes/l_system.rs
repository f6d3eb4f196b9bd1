//! A grammar, edited live, and the turtle that draws it.

use biotope_engine::files::{InputFile, Loaded, Reader, ReaderVersion};
use biotope_engine::prelude::*;
use biotope_engine::{Item, Notes, Result, Seed};

use crate::drawing::Colours;
use crate::limits::{Cost, MAX_DEPTH};
use crate::lsystem::{Grammar, check_axiom, check_draws, check_rules, fractint};
use crate::scenes::figure::{Figure, figure};
use crate::{Drawing, LSystem};

const BUSH: &str = "F=FF+[+F-F-F]-[-F+F+F]";

struct Classic {
    name: &'static str,
    /// The preset that picks it.
    values: &'static str,
    note: &'static str,
    axiom: &'static str,
    rules: &'static str,
    angle: f64,
    depth: u32,
    is_plant: bool,
}

macro_rules! classics {
    ($($kind:ident $name:literal, $note:literal, $axiom:literal, $rules:expr, $angle:literal, $depth:literal;)*) => {
        &[$(Classic {
            name: $name,
            values: concat!("entry=", $name),
            note: $note,
            axiom: $axiom,
            rules: $rules,
            angle: $angle,
            depth: $depth,
            is_plant: $kind,
        }),*]
    };
}

const PLANT: bool = true;
const CURVE: bool = false;

const CLASSICS: &[Classic] = classics! {
    PLANT "bush", "Every line becomes a stem with two shoots.", "F", BUSH, 25.0, 4;
    PLANT "fern", "Buds fork, while old stems double.", "X", "X=F+[[X]-X]-F[-FX]+X\nF=FF", 25.0, 6;
    PLANT "sapling", "A shoot to each side in turn.", "X", "X=F[+X]F[-X]+X\nF=FF", 20.0, 7;
    PLANT "weed", "Chance picks one of three rules for each line. Try other seeds.", "F", "F(1)=F[+F]F[-F]F\nF(1)=F[+F]F\nF(1)=F[-F]F", 25.7, 6;
    PLANT "wild-tree", "Chance picks how each bud forks. Try other seeds.", "FX", "X(4)=@.8[+FX][-FX]\nX(2)=@.78[++FX][FX][-FX]\nX(2)=@.78[+FX][--FX]\nX(1)=@.85+FX", 19.0, 10;
    CURVE "dragon", "Heighway's strip of paper, folded in half again and again.", "FX", "X=X+YF+\nY=-FX-Y", 90.0, 12;
    CURVE "hilbert", "Hilbert's one line through every cell of a square.", "X", "X=+YF-XFX-FY+\nY=-XF+YFY+FX-", 90.0, 6;
    CURVE "gosper", "Gosper's line, which fills an island of hexagons.", "FX", "X=X+YF++YF-FX--FXFX-YF+\nY=-FX+YFYF++YF+FX--FX-Y", 60.0, 4;
    CURVE "sierpinski", "Sierpiński's triangle, as one line.", "YF", "X=YF-XF-Y\nY=XF+YF+X", 60.0, 7;
    CURVE "levy", "Lévy's C: each line becomes two sides of a square.", "F", "F=+F--F+", 45.0, 13;
    CURVE "island", "Koch's rule, with right angles.", "F+F+F+F", "F=F+F-F-FF+F+F-F", 90.0, 3;
    CURVE "pentaflake", "Pentagons within pentagons.", "F++F++F++F++F", "F=F++F++F|F-F++F", 36.0, 4;
    CURVE "coast", "A Koch curve whose bumps go either way by chance. Try other seeds.", "F--F--F", "F(3)=F+F--F+F\nF(2)=F-F++F-F", 60.0, 5;
};

pub(crate) fn scene() -> Scene {
    let items = CLASSICS.iter().map(|classic| {
        let mut system = LSystem::new(classic.axiom, classic.rules, classic.angle, classic.depth);
        system.heading = if classic.is_plant { 90.0 } else { 0.0 };
        item(Item::new(classic.name, classic.note), &system)
    });
    let scene = Scene::new("l-system", "L-systems", "Rewrite a word, and let a turtle draw it.")
        .look_for("At each depth, every symbol is replaced by its rule. Then a turtle reads: F draws, G moves, + and − turn, and [ ] make a branch.")
        .try_this("Type in the rules. F(2)=… beside F(1)=… leaves it to chance. Fractint's .l files open too.")
        .rule(&[
            "word = {axiom}",
            "{depth} times: replace every symbol by {rules}",
            "then read the word:",
            "  F draws a step; + and − turn by {angle}",
            "  [ remembers the place, and ] goes back",
        ])
        .keywords("lindenmayer lsystem grammar turtle plants fern dragon hilbert fractint fractal")
        .label("sierpinski", "Sierpiński")
        .label("levy", "Lévy")
        .credit("Aristid Lindenmayer (1968), and his and Prusinkiewicz's The Algorithmic Beauty of Plants.")
        .params(Rewriting::default())
        .parses("axiom", check_axiom)
        .parses("rules", check_rules)
        .parses("draws", check_draws)
        .versioned()
        .with(figure::<LSystem>(Colours::Leaves))
        .tune(note_choices)
        .library("entry", items)
        .reads(READER);
    CLASSICS[1..]
        .iter()
        .fold(scene, |scene, classic| scene.preset(classic.name, classic.note, classic.values))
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
}

const PLANT_TAPER: f32 = 0.8;

/// What starts upwards is drawn as a plant.
fn item(item: Item, system: &LSystem) -> Item {
    let is_plant = system.heading == 90.0;
    item.setting("axiom", system.axiom.as_str())
        .setting("rules", system.rules.as_str())
        .setting("draws", system.draws.as_str())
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
    recognises: fractint::is_library,
    read,
};

/// A library gives the run nothing but parameters.
#[derive(Resource, Clone)]
struct Library;

fn read(file: &InputFile) -> Result<Loaded> {
    let items = fractint::read(file)?.into_iter().map(|entry| match entry.system {
        Ok(system) => item(Item::new(entry.name, entry.note), &system),
        Err(flaw) => Item::new(entry.name, "").flawed(flaw),
    });
    Ok(Loaded::resource(Library).with_items(Vec::from_iter(items)))
}

/// Says how the grammar was read, once for as long as that stays the same.
fn note_choices(world: &mut World, mut said: Local<Vec<String>>) {
    let notes =
        Grammar::parse(&LSystem::of(world)).map(|grammar| grammar.notes).unwrap_or_default();
    for note in notes.iter().filter(|note| !said.contains(note)) {
        world.resource_mut::<Notes>().add(note.clone());
    }
    *said = notes;
}

impl Figure for LSystem {
    fn of(world: &World) -> Self {
        let Rewriting { axiom, rules, draws, ignore_case, depth, angle, heading, taper, .. } =
            world.resource::<Rewriting>().clone();
        let (seed, version) = (world.resource::<Seed>().0, *world.resource::<ReaderVersion>());
        Self { axiom, rules, draws, ignore_case, depth, angle, heading, taper, seed, version }
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn costs(&self) -> Result<impl Iterator<Item = Cost>> {
        Self::costs(self)
    }

    fn draw(&self) -> Result<Drawing> {
        let mut drawing = self.trace()?;
        drawing.rescale();
        Ok(drawing)
    }
}
