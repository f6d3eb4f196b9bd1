//! Tests of the model language, through its public interface.

mod cells;
mod data;
mod editing;
mod evolution;
mod fuzz;
mod library;
mod meaning;
mod migration;
mod mistakes;
mod pitfalls;
mod programs;
mod programs_with_state;
mod python;
mod state;

use std::path::{Path, PathBuf};

use biotope_engine::{Catalog, DataFiles, Run, Setup, Workers};
use biotope_language::LANGUAGE;

const WORD_SAMPLES: &str = "lab/language/tests/models/words";

/// A set-up of a source, with settings such as `speed=2 count=5`. A model that has a credit reads
/// the library's data files, and any other those of the word samples.
fn setup_of(source: &str, settings: &str) -> Setup {
    let folder = if source.contains("Credit:") { "assets/models" } else { WORD_SAMPLES };
    let data = DataFiles::default().beside(&in_repository(folder).join("model.py"));
    let scene = LANGUAGE.scene_with_data("model", source, data);
    let scene = scene.unwrap_or_else(|why| panic!("{why}\n{source}"));
    let mut setup = Setup::new(scene);
    settings.split_whitespace().for_each(|setting| _ = setup.assign(setting).unwrap());
    setup
}

fn start(setup: Setup) -> Run {
    Run::new(setup, &Workers::default()).unwrap()
}

fn in_repository(path: &str) -> PathBuf {
    Path::new(&std::env::var("CARGO_MANIFEST_DIR").unwrap()).join("../..").join(path)
}

/// The models that exercise containers, references and links, in order of name.
fn word_samples() -> Vec<PathBuf> {
    let files = in_repository(WORD_SAMPLES).read_dir().unwrap();
    let mut paths = Vec::from_iter(files.map(|file| file.unwrap().path()));
    paths.retain(|path| path.extension().is_some_and(|own| own == "py"));
    paths.sort();
    paths
}

fn library_source(id: &str) -> String {
    let topic = biotope_language::topic();
    topic
        .listings
        .iter()
        .find(|listing| listing.id() == id)
        .unwrap()
        .scene()
        .source()
        .unwrap()
        .to_owned()
}

/// The run's default table as numbers, row by row.
fn rows(run: &mut Run) -> Vec<Vec<f64>> {
    let table = run.table().unwrap();
    let number = |cell: &dyn std::fmt::Display| cell.to_string().parse().unwrap();
    let cells = |row| table.columns.iter().map(|(_, all)| number(all.cell(row).unwrap())).collect();
    (0..table.rows()).map(cells).collect()
}

fn column(run: &mut Run, name: &str) -> Vec<f64> {
    let place = run.table().unwrap().columns.iter().position(|(own, _)| *own == name).unwrap();
    rows(run).into_iter().map(|row| row[place]).collect()
}

/// Saves a run, and returns the run that is resumed from the saved bytes.
fn resumed(run: &mut Run, workers: &Workers) -> Run {
    let mut saved = Vec::new();
    run.save(&mut saved).unwrap();
    Run::resume(&saved, &Catalog::new([]).with_language(LANGUAGE), workers).unwrap()
}

/// The source of a model of four fish with `energy` and `age`. The body `step` starts on line 6.
fn fish_that(step: &str) -> String {
    let body = String::from_iter(step.lines().map(|line| format!("        {line}\n")));
    format!(
        "from biotope import *\nclass Fish(Agent, count=4):\n    energy: float\n    age: int\n    \
         def step(self):\n{body}"
    )
}
