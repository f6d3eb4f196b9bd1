//! Tests of the ecosystem over many generations: both species survive, and foraging evolves.

#![cfg(feature = "scenes")]

use biotope_engine::files::InputFile;
use biotope_engine::{Catalog, Run, Setup, Workers};

fn setup(seed: u64, settings: &str) -> Setup {
    let catalog = Catalog::new([biotope_ecosystem::topic()]);
    let mut setup = Setup::new(catalog.scene("ecosystem").unwrap());
    settings.split_whitespace().for_each(|setting| _ = setup.assign(setting).unwrap());
    setup.seed = seed;
    setup
}

fn start(setup: Setup, steps: u64) -> Run {
    let mut run = Run::new(setup, &Workers::default()).unwrap();
    run.advance(steps).unwrap();
    run
}

fn export(run: &mut Run, writer: usize) -> InputFile {
    let mut bytes = Vec::new();
    run.export(run.scene().exporters()[writer], &mut bytes).unwrap();
    InputFile::new("a", bytes)
}

fn both_species_last_and_breed(seed: &u64) -> bool {
    let mut run = start(setup(*seed, ""), 20_000);
    [("grazers", 1.0), ("hunters", 1.0), ("generation", 10.0), ("hunter_generation", 10.0)]
        .iter()
        .all(|(name, least)| run.metric(name).unwrap() >= *least)
}

#[test]
#[ignore = "long"]
fn both_species_last_and_breed_on_nine_seeds_of_ten() {
    assert!((1..=10).filter(both_species_last_and_breed).count() >= 9);
}

/// At most one of the ten seeds may fail.
#[test]
fn both_species_last_and_breed_on_one_seed_of_two() {
    assert!((1..=2).any(|seed| both_species_last_and_breed(&seed)));
}

#[test]
fn descendants_gather_more_than_founders_and_only_if_they_inherit() {
    let gathered = |herd: InputFile| {
        let mut garden = setup(99, "count=200 hunter_share=0 birth_energy=100000");
        garden.set_input(herd).unwrap();
        start(garden, 600).metric("grazed").unwrap()
    };
    let after =
        |settings: &str, steps: u64| gathered(export(&mut start(setup(1, settings), steps), 1));
    let (founders, evolved, control) =
        (after("", 0), after("", 20_000), after("inheritance=false", 20_000));
    assert!(
        evolved > 1.2 * founders && control < 1.08 * founders,
        "{founders} {evolved} {control}"
    );
}
