//! Differential tests of the compiler against CPython, which runs the same files with the module in
//! `python/`.

use std::path::PathBuf;
use std::process::Command;

use biotope_engine::Setup;
use biotope_engine::files::InputFile;
use biotope_language::{LANGUAGE, WORDS};
use serde_json::Value as Json;

use crate::{in_repository, programs, programs_with_state, start, word_samples};

fn python(arguments: impl IntoIterator<Item = String>) -> String {
    let mut command = Command::new("python3");
    command.arg("-B").args(arguments).env("PYTHONPATH", in_repository("python"));
    let output = command.output().expect("python3 is needed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Which numbers may differ from CPython's in their last digits. Its `sin`, `exp`, `**` and the
/// like come from the C library, which rounds differently. All other arithmetic must give the same
/// bits.
#[derive(Clone, Copy)]
enum Inexact {
    Nothing,
    Column(&'static str),
    Everything,
}

impl Inexact {
    fn agrees(self, name: &str, ours: f64, theirs: &Json) -> bool {
        let Some(theirs) = theirs.as_f64() else {
            return ours.is_nan();
        };
        let is_inexact =
            matches!(self, Self::Everything) || matches!(self, Self::Column(own) if own == name);
        ours == theirs || is_inexact && (ours - theirs).abs() <= 1e-9 * ours.abs().max(1.0)
    }

    /// Compares a cell that is text, and that may be a list of numbers.
    fn agrees_as_text(self, name: &str, ours: &str, theirs: &str) -> bool {
        let [ours, theirs] =
            [ours, theirs].map(|text| Vec::from_iter(text.split(['[', ']', '(', ')', ',', ' '])));
        let agree = |(ours, theirs): (&&str, &&str)| match (ours.parse(), theirs.parse::<f64>()) {
            _ if ours == theirs => true,
            (Ok(ours), Ok(theirs)) => ours != theirs && self.agrees(name, ours, &theirs.into()),
            _ => false,
        };
        ours.len() == theirs.len() && ours.iter().zip(&theirs).all(agree)
    }
}

/// Asserts that both implementations give the same console, table and metrics for each file.
/// `BIOTOPE_SEED` sets the seed of the runs. Any seed must pass.
fn assert_agreement(files: &[PathBuf], steps: u64, settings: &str, inexact: Inexact) {
    let seed = std::env::var("BIOTOPE_SEED").map_or(1, |seed| seed.parse().unwrap());
    let flags = format!("-m biotope --table --seed {seed} --steps {steps}");
    let flags = flags.split(' ').chain(settings.split_whitespace().flat_map(|one| ["--set", one]));
    let paths = files.iter().map(|path| path.display().to_string());
    let reports = python(flags.map(String::from).chain(paths));
    assert_eq!(reports.lines().count(), files.len());
    for (path, report) in files.iter().zip(reports.lines()) {
        let (theirs, file): (Json, _) =
            (serde_json::from_str(report).unwrap(), InputFile::read(path).unwrap());
        let source = String::from_utf8_lossy(file.bytes());
        let scene = LANGUAGE.read(&file).unwrap_or_else(|why| panic!("{why}\n{source}"));
        let mut setup = Setup::new(scene);
        settings.split_whitespace().for_each(|setting| _ = setup.assign(setting).unwrap());
        setup.seed = seed;
        let mut run = start(setup);
        run.advance(steps).unwrap_or_else(|why| panic!("{why}\n{source}"));
        let their_console = theirs["console"].as_array().cloned().unwrap_or_default();
        assert_eq!(their_console, run.printed_after(0).0, "{source}");
        let (table, their_table) = (run.table().unwrap(), theirs["table"].as_array().unwrap());
        assert_eq!(table.rows(), their_table.len(), "{source}");
        for (row, their_row) in their_table.iter().enumerate() {
            let cells = their_row.as_array().unwrap();
            assert_eq!(table.columns.len(), cells.len(), "{source}");
            for ((name, column), theirs) in table.columns.iter().zip(cells) {
                let ours = column.cell(row).unwrap().to_string();
                let agrees = match theirs.as_str() {
                    Some(text) => {
                        ours == text
                            || matches!(inexact, Inexact::Everything)
                                && inexact.agrees_as_text(name, &ours, text)
                    }
                    None => inexact.agrees(name, ours.parse().unwrap(), theirs),
                };
                assert!(agrees, "{name} is {ours}, but the row is {their_row}\n{source}");
            }
        }
        for (name, their_value) in theirs["metrics"].as_object().unwrap() {
            let value = run.metric(name).unwrap();
            assert!(
                inexact.agrees(name, value, their_value),
                "{name}: {value} is not {their_value}\n{source}"
            );
        }
    }
}

/// Writes sources to temporary files, and compares their runs with CPython's.
fn assert_agreement_on_texts(texts: impl IntoIterator<Item = Vec<u8>>, steps: u64) {
    let folder = tempfile::tempdir().unwrap();
    let files = Vec::from_iter(texts.into_iter().enumerate().map(|(number, text)| {
        let path = folder.path().join(format!("model{number}.py"));
        std::fs::write(&path, text).unwrap();
        path
    }));
    assert_agreement(&files, steps, "", Inexact::Column("smooth"));
}

#[test]
fn the_library_and_the_scenes_twins_agree() {
    let cases = [
        ("template", 8, "fish_count=120 width=500 height=300"),
        ("fireflies", 10, "firefly_count=120"),
        ("schelling", 6, "household_count=300 plot_columns=20 plot_rows=20"),
        ("wolf-sheep", 25, "sheep_count=60 wolf_count=20 grass_columns=20 grass_rows=20"),
        ("forest-fire", 15, "ground_columns=24 ground_rows=24"),
        ("ising", 6, "site_columns=24 site_rows=16"),
        ("epidemic", 12, "person_count=120 width=100 height=80 duration=5"),
        ("gray-scott", 12, "dish_columns=40 dish_rows=30"),
        ("ants", 50, "ant_count=60 patch_columns=25 patch_rows=15"),
        ("termites", 40, "termite_count=40 ground_columns=24 ground_rows=14"),
        ("physarum", 6, "speck_count=200 trail_columns=34 trail_rows=18 width=34 height=18"),
        ("particle-life", 5, "particle_count=120 width=300 height=200"),
        ("braitenberg", 20, "floor_columns=20 floor_rows=12"),
        ("wealth", 6, "person_count=60"),
        ("virus-network", 9, "person_count=60 duration=1"),
        ("virus-network", 3, "person_count=60 duration=1 network=hubs"),
        ("sandpile", 9, "site_columns=14 site_rows=9"),
        ("el-farol", 6, "patron_count=20"),
        ("sugarscape", 12, "forager_count=40 spot_columns=20 spot_rows=20"),
        ("evacuation", 12, "person_count=60 tile_columns=30 tile_rows=18 door_width=8"),
        ("smart-rockets", 160, "rocket_count=12"),
        ("flappy", 230, "bird_count=12 round_length=100"),
        ("foragers", 25, "forager_count=20 food_count=60 width=200 height=100 meal=150"),
        ("twins/rockets", 35, "rocket_count=12 lifespan=10"),
        ("twins/bloops", 30, "bloop_count=30 food_count=40 birth_rate=0.01 hunger=2 health=50"),
        ("twins/flocking", 5, "boid_count=120 width=300 height=200"),
        ("twins/vicsek", 5, "particle_count=120"),
        ("twins/seek", 20, "vehicle_count=9"),
        ("twins/arrive", 20, ""),
        ("twins/wander", 20, ""),
        ("twins/flow-field", 10, "lifetime=10"),
        ("twins/elementary", 12, "site_columns=31 site_rows=9 rule=110 start=random"),
        ("twins/cells", 6, "site_columns=20 site_rows=14 habit=0.5"),
    ];
    for (name, steps, settings) in cases {
        let path = in_repository(&format!("assets/models/{name}.py"));
        let source = std::fs::read_to_string(&path).unwrap();
        let is_rounded = ["direction(", "**2", "** 2", "noise(", "forward("]
            .iter()
            .any(|word| source.contains(word));
        let inexact = if is_rounded { Inexact::Everything } else { Inexact::Nothing };
        assert_agreement(&[path], steps, settings, inexact);
    }
}

#[test]
fn models_from_outside_the_library_agree() {
    let path = |name| in_repository(&format!("lab/language/tests/models/samples/{name}.py"));
    assert_agreement(&["sugarscape", "dilemma", "traffic"].map(path), 15, "", Inexact::Nothing);
}

/// The models in `words` print what they compute, and their consoles are compared.
#[test]
fn containers_references_and_links_agree() {
    assert_agreement(&word_samples(), 3, "", Inexact::Everything);
}

/// The table has every weight and gene, so this compares their bits.
#[test]
fn every_method_of_selection_and_crossover_agrees() {
    let path = [in_repository("lab/language/tests/models/words/evolution.py")];
    for settings in [
        "selection=roulette crossover=uniform elites=0 mutation_rate=0.5",
        "selection=roulette scaling=squared crossover=half elites=20",
        "selection=rejection scaling=exponential doublings=3 crossover=none",
        "selection=rank mutation_size=2",
        "selection=truncation survivors=0.4 elites=3",
    ] {
        assert_agreement(&path, 3, settings, Inexact::Nothing);
    }
}

#[test]
fn random_programs_agree() {
    let count = std::env::var("BIOTOPE_PROGRAMS").map_or(50, |count| count.parse().unwrap());
    for seeds in Vec::from_iter(0..count).chunks(150) {
        assert_agreement_on_texts(seeds.iter().map(|&seed| programs::random(seed).into()), 3);
    }
}

#[test]
fn random_programs_with_state_agree() {
    let count = std::env::var("BIOTOPE_PROGRAMS").map_or(30, |count| count.parse().unwrap());
    for seeds in Vec::from_iter(0..count).chunks(150) {
        let texts = seeds.iter().map(|&seed| programs_with_state::random(seed).into());
        assert_agreement_on_texts(texts, 3);
    }
}

#[test]
fn random_grids_agree() {
    let count = std::env::var("BIOTOPE_PROGRAMS").map_or(40, |count| count.parse().unwrap());
    for seeds in Vec::from_iter(0..count).chunks(150) {
        assert_agreement_on_texts(seeds.iter().map(|&seed| programs::random_grid(seed).into()), 2);
    }
}

#[test]
fn files_as_editors_save_them_mean_the_same() {
    let plain = "from biotope import *\n# Température\nclass Bête(Agent, count=3):\n    âge: int\n    \
                 def step(self):\n        if self.id:\n            self.âge += 1 + \\\n  self.id\n        \
                 self.âge *= 2  # °\n";
    let latin = format!("# coding: latin-1\n{plain}").chars().map(|letter| letter as u8).collect();
    let texts = [
        plain.to_owned(),
        format!("\u{feff}{plain}"),
        plain.replace('\n', "\r\n"),
        plain.replace('\n', "\r"),
        plain.replace("    ", "\t"),
        plain.replace("    ", "  ").trim_end().to_owned(),
        plain.replace("class", "\u{c}\nclass"),
        // The same name, with its accent as a character of its own.
        plain.replacen("self.âge", "self.a\u{302}ge", 1),
        plain.replace("âge", "年齢"),
    ];
    assert_agreement_on_texts(texts.map(Vec::from).into_iter().chain([latin]), 3);
}

#[test]
fn the_module_and_the_reference_have_every_word() {
    let listing = "import biotope as b, builtins, enum, inspect, math, random, statistics\n\
                   print(*dir(math), *dir(random), *dir(statistics), *dir(enum.Enum('E', 'A').A))\n\
                   kinds = b.Agent, b.Cell, b.Link, b.Brain, b.Vec, b.World, type(b.pointer), list, dict, set\n\
                   own = [[*dir(k), *inspect.get_annotations(k)] for c in kinds for k in c.__mro__]\n\
                   print(*b.__all__, *dir(builtins), *sum(own, []))";
    let names = python(["-c", listing].map(String::from));
    let reference = std::fs::read_to_string(in_repository("docs/language.md")).unwrap();
    let has = |text: &str, name: &str| {
        text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').any(|own| own == name)
    };
    for word in WORDS {
        assert!(has(&names, word.name()) && has(&reference, word.name()), "{}", word.name());
    }
}
