//! The bodies that a scene can start from (generated, bundled or read from a file), and the ranges
//! that random muscles are drawn from.

use std::sync::LazyLock;

use biotope_engine::files::{InputFile, Loaded, Reader, Sharing};
use biotope_engine::params::Value;
use biotope_engine::prelude::*;
use biotope_engine::{CowStr, Item, Result, Setup, Stream};

use crate::file::{self, CreatureFile};
use crate::scenes::task::Task;
use crate::{Body, Join, Muscle};

/// The initial centre of a generated creature, in world units.
const START_POSITION: Vec2 = vec2(0.0, 95.0);

/// For a designed body, how far a rest length may differ from the muscle's initial span, as a
/// fraction of that span.
const DRAWN_STRETCH: f32 = 0.35;

/// The name, description and TOML source of each bundled animal.
const BUNDLED: [(&str, &str, &str); 5] = [
    ("hound", "A rigid trunk on four springy legs.", biotope_assets::animals::HOUND),
    ("frog", "One folded hind leg, and a short arm to land on.", biotope_assets::animals::FROG),
    ("caterpillar", "A soft chain of triangles.", biotope_assets::animals::CATERPILLAR),
    ("wheel", "A rim of bones, and spokes that shift its hub.", biotope_assets::animals::WHEEL),
    ("strider", "A small body on two long, jointed legs.", biotope_assets::animals::STRIDER),
];

/// The bundled animals, by name.
pub(crate) static ANIMALS: LazyLock<[(&str, Body); 5]> = LazyLock::new(|| {
    BUNDLED.map(|(name, _, text)| (name, Body::from_toml(text).expect("a bundled animal is valid")))
});

/// Adds the task and body parameters to a scene. `first` is the default body, and `more` are extra
/// entries for the body library.
pub(crate) fn body_choice(first: &'static str, more: Vec<Item>) -> impl FnOnce(Scene) -> Scene {
    move |scene| {
        let worm = Ranges {
            max_length: 40.0,
            min_time: 5,
            max_time: 204,
            min_strength: 1.0,
            max_strength: 4.0,
            ..Ranges::default()
        };
        let generated = [
            Ranges::default()
                .set_by(Item::new("ball", "Nodes at random, each joined to every other.")),
            worm.set_by(Item::new("worm", "A ladder of pairs of nodes, braced both ways.")),
        ];
        let animals = BUNDLED.iter().zip(&*ANIMALS).map(|((name, note, _), (_, body))| {
            Ranges::around(body).set_by(Item::new(*name, *note))
        });
        scene
            .params(Pick { body: first.to_owned(), ..Pick::default() })
            .library("body", more.into_iter().chain(generated).chain(animals))
            .only_when("body", &["ball", "worm"], &["size"])
            .params(Task::default())
            .reads(READER)
    }
}

/// Adds the [`Ranges`] parameters. This is separate from [`body_choice`] so that they can come last
/// in the inspector.
pub(crate) fn ranges(scene: Scene) -> Scene {
    scene.params(Ranges::default()).only_when("stretch", &["0"], &["min_length", "max_length"])
}

/// The parameters that select the starting body.
#[derive(Resource, Params, Clone)]
#[params(group = "Body")]
pub(crate) struct Pick {
    /// The body to start from.
    #[param(default = "ball".to_owned(), restart)]
    pub body: String,
    /// A ball's nodes, or a worm's segments.
    #[param(default = 10, limits = 2..=64, slider = 2..=20, restart)]
    pub size: u32,
}

/// The ranges that random and mutated muscles are drawn from. Picking a body sets them all.
#[derive(Resource, Params, Clone)]
#[params(group = "Random muscles")]
pub(crate) struct Ranges {
    /// How far a length may be from the muscle's span at the start, as a share of that. At 0,
    /// lengths go from `min_length` to `max_length` instead.
    #[param(default = 0.0, limits = 0.0..=1.0, restart)]
    stretch: f32,
    /// The shortest rest length.
    #[param(default = 11.0, limits = 0.0..=10_000.0, slider = 0.0..=150.0, unit = "units", restart)]
    min_length: f32,
    /// The longest rest length.
    #[param(default = 90.0, limits = 0.0..=10_000.0, slider = 0.0..=150.0, unit = "units", restart)]
    max_length: f32,
    /// The least that either of a muscle's times can be.
    #[param(default = 21, limits = 1..=1_000_000, slider = 1..=300, unit = "beats", restart)]
    min_time: u32,
    /// The most that either can be.
    #[param(default = 220, limits = 1..=1_000_000, slider = 1..=300, unit = "beats", restart)]
    max_time: u32,
    /// The weakest muscle.
    #[param(default = 0.01, limits = 0.0..=100.0, slider = 0.0..=5.0, restart)]
    min_strength: f32,
    /// The strongest muscle.
    #[param(default = 0.51, limits = 0.0..=100.0, slider = 0.0..=5.0, restart)]
    max_strength: f32,
}

impl Ranges {
    /// Returns ranges that suit a designed body, and include the times and strengths of its
    /// muscles.
    fn around(body: &Body) -> Self {
        let (strengths, usual) = (|| body.muscles().map(|muscle| muscle.strength), Self::default());
        let max_strength = strengths().fold(0.0, f32::max);
        let max_strength = if max_strength > 0.0 { max_strength } else { usual.max_strength };
        Self {
            stretch: DRAWN_STRETCH,
            min_time: body.muscles().map(Muscle::switch).fold(10, u32::min),
            max_time: body.muscles().map(Muscle::period).fold(usual.max_time, u32::max),
            min_strength: strengths().fold(max_strength / 4.0, f32::min),
            max_strength,
            ..usual
        }
    }

    fn values(&self) -> impl Iterator<Item = (CowStr, Value)> + use<> {
        let fields = biotope_engine::params::Params::fields(self).into_iter();
        fields.map(|field| (field.spec().name.clone(), field.spec().default.clone()))
    }

    /// Makes a library item set the parameters to these ranges when it is picked.
    fn set_by(&self, item: Item) -> Item {
        self.values().fold(item, |item, (name, value)| item.setting(name, value))
    }

    /// Returns the `[min, max]` rest length for a muscle whose nodes start `span` world units
    /// apart.
    pub fn lengths(&self, span: f32) -> [f32; 2] {
        match self.stretch > 0.0 {
            true => [1.0 - self.stretch, 1.0 + self.stretch]
                .map(|share| (share * span).min(crate::body::MAX_COORDINATE)),
            false => [self.min_length.min(self.max_length), self.min_length.max(self.max_length)],
        }
    }

    pub fn times(&self) -> [u32; 2] {
        [self.min_time.min(self.max_time), self.min_time.max(self.max_time)]
    }

    pub fn strengths(&self) -> [f32; 2] {
        [self.min_strength.min(self.max_strength), self.min_strength.max(self.max_strength)]
    }

    /// Returns a random muscle. `lengths` is the `[min, max]` of its rest lengths.
    pub fn muscle(&self, lengths: [f32; 2], stream: &mut Stream) -> Muscle {
        let lengths = [(); 2].map(|()| random_float(lengths, stream));
        let times = [(); 2].map(|()| random_integer(self.times(), stream));
        Muscle::new(lengths, times, random_float(self.strengths(), stream))
    }

    /// Returns a copy of `body` whose muscles have the maximum strength, and rest lengths at the
    /// two ends of their range.
    pub fn with_full_stroke(&self, body: &Body) -> Body {
        let muscle = |(ends, own): ([usize; 2], &Muscle)| {
            Muscle::new(self.lengths(body.span(ends)), own.times, self.strengths()[1])
        };
        body.with_muscles(body.muscle_ends().zip(body.muscles()).map(muscle))
    }

    /// Returns a copy of `body` with random muscles.
    pub fn randomise_muscles(&self, body: &Body, stream: &mut Stream) -> Body {
        let muscled = body.joins.iter().filter(|join| join.muscle.is_some());
        body.with_muscles(
            muscled.map(|join| self.muscle(self.lengths(body.span(join.ends)), stream)),
        )
    }
}

/// Draws a uniform random number from an inclusive range.
pub(crate) fn random_float([least, most]: [f32; 2], stream: &mut Stream) -> f32 {
    stream.range(least..most).min(most)
}

/// Draws a uniform random integer from an inclusive range.
pub(crate) fn random_integer([least, most]: [u32; 2], stream: &mut Stream) -> u32 {
    least + stream.below(most.saturating_sub(least) as usize + 1) as u32
}

/// The creature from the run's input file, and its name in the body library.
#[derive(Resource, Clone)]
pub(crate) struct InputCreature {
    name: String,
    pub contents: CreatureFile,
}

const READER: Reader = Reader {
    description: "a creature, as TOML",
    extensions: &["toml"],
    recognises: file::is_creature,
    read,
    sharing: Sharing { description: "the creature, without comments", reduce, ..Sharing::WHOLE },
};

/// Rewrites a creature's file without its comments.
fn reduce(file: &InputFile, _: &Setup) -> Result<InputFile> {
    let mut bytes = Vec::new();
    file::write(&file::read(file)?, "", &mut bytes)?;
    Ok(InputFile::new(file.base_name(), bytes))
}

fn read(file: &InputFile) -> Result<Loaded> {
    let (contents, name) = (file::read(file)?, file.base_name().trim());
    let name = if name.is_empty() { "given" } else { name };
    let ranges = Ranges::around(&contents.body);
    let item = ranges.set_by(Item::new(name, contents.body.summary()));
    let (conditions, body) = (contents.conditions.clone(), contents.body.clone());
    let loaded =
        Loaded::resource(InputCreature { name: name.to_owned(), contents }).with_items([item]);
    let loaded = super::course::with_conditions(loaded, &conditions, &body)?;
    // The file sets the ranges directly too, so that they take precedence over a preset.
    Ok(ranges
        .values()
        .fold(loaded.setting("body", name), |loaded, (name, value)| loaded.setting(name, value)))
}

impl Pick {
    /// Returns the selected body if it is a designed one (bundled or from a file), or `None` if it
    /// has to be generated.
    pub fn designed<'a>(&self, given: Option<&'a InputCreature>) -> Option<&'a Body> {
        let given = given.filter(|given| given.name == self.body).map(|given| &given.contents.body);
        given.or_else(|| ANIMALS.iter().find(|(name, _)| *name == self.body).map(|(_, body)| body))
    }

    /// Generates a ball or a worm with random muscles.
    pub fn generate(&self, ranges: &Ranges, stream: &mut Stream) -> Body {
        let size = self.size as usize;
        let is_worm = self.body == "worm";
        let mut nodes: Vec<Vec2> = match is_worm {
            true => (0..2 * size + 2)
                .map(|node| vec2((node / 2) as f32, (node % 2) as f32) * 10.0)
                .collect(),
            false => (0..size).map(|_| stream.point_in(Rect::new(0.0, 0.0, 50.0, 50.0))).collect(),
        };
        let centre = nodes.iter().sum::<Vec2>() / nodes.len() as f32;
        nodes.iter_mut().for_each(|node| *node += START_POSITION - centre);
        let count = nodes.len();
        let pairs = (0..count).flat_map(|one| (one + 1..count).map(move |other| [one, other]));
        let joined = pairs.filter(|[one, other]| !is_worm || other / 2 - one / 2 <= 1);
        let limp = Muscle::new([0.0; 2], [1; 2], 0.0);
        ranges.randomise_muscles(
            &Body::new(nodes, joined.map(|ends| Join::muscle(ends, limp)).collect()),
            stream,
        )
    }
}
