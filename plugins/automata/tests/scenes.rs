//! Tests that each scene shows its expected behaviour, through the engine's public interface.

#![cfg(feature = "scenes")]

use biotope_engine::files::InputFile;
use biotope_engine::{Catalog, Command, Run, Setup};

use biotope_automata::{Board, Field};
use biotope_engine::prelude::*;

fn defaults(scene: &str) -> Setup {
    Setup::new(Catalog::new([biotope_automata::topic()]).scene(scene).unwrap())
}

fn start_from(scene: &str, input: Option<InputFile>, settings: &str) -> Run {
    let mut setup = defaults(scene);
    if let Some(input) = input {
        setup.set_input(input).unwrap();
    }
    for setting in settings.split_whitespace() {
        setup.assign(setting).unwrap();
    }
    Run::new(setup, &Workers::default()).unwrap()
}

fn start(scene: &str, settings: &str) -> Run {
    start_from(scene, None, settings)
}

fn column(run: &mut Run, name: &str) -> Vec<f64> {
    let table = run.table().unwrap();
    let (_, column) = table.columns.iter().find(|(own, _)| *own == name).unwrap();
    (0..table.rows()).map(|row| column.cell(row).unwrap().to_string().parse().unwrap()).collect()
}

#[test]
fn rule_90_has_two_to_the_popcount_cells_in_each_row() {
    let mut run = start("elementary", "history=7");
    for row in 0..=256_u32 {
        assert_eq!(run.metric("population").unwrap(), f64::from(1 << row.count_ones()), "{row}");
        run.step().unwrap();
    }
}

#[test]
fn rule_30_has_its_known_centre_column() {
    let mut run = start("elementary", "rule=30");
    for bit in "1101110011".chars() {
        assert_eq!(column(&mut run, "alive")[256], f64::from(bit == '1'));
        run.step().unwrap();
    }
}

#[test]
fn every_elementary_rule_matches_its_table_at_every_edge() {
    for rule in 0..256_usize {
        let (width, edges) =
            ([1, 2, 63, 64, 65, 128, 130][rule % 7], ["wrapped", "dead", "fixed"][rule % 3]);
        let mut run =
            start("elementary", &format!("rule={rule} start=random width={width} edges={edges}"));
        for _ in 0..3 {
            let row = column(&mut run, "alive");
            let cell = |x: i64| {
                usize::from(
                    (edges == "wrapped" || (0..width).contains(&x))
                        && row[x.rem_euclid(width) as usize] == 1.0,
                )
            };
            let next = |x: i64| match edges == "fixed" && (x == 0 || x == width - 1) {
                true => cell(x) as f64,
                false => (rule >> (4 * cell(x - 1) + 2 * cell(x) + cell(x + 1)) & 1) as f64,
            };
            run.step().unwrap();
            assert_eq!(
                column(&mut run, "alive"),
                (0..width).map(next).collect::<Vec<_>>(),
                "{rule}"
            );
        }
    }
}

#[test]
fn cells_with_certain_rules_equal_life() {
    for (tiling, rule, suffix) in
        [("square", "B3/S23", ""), ("square", "B36/S125", ""), ("hexagonal", "B2/S34", "H")]
    {
        let mut entities = start(
            "cells",
            &format!("overcrowding_chance=1 width=37 height=37 tiling={tiling} rule={rule}"),
        );
        let mut life = start("life", &format!("soup_size=37 rule={rule}{suffix}:T37,37"));
        for _ in 0..4 {
            let (alive, board) = (column(&mut entities, "alive"), life.world().resource::<Board>());
            let cells = (0..37 * 37).map(|index| board.get(index % 37 - 18, index / 37 - 18));
            assert_eq!(alive, Vec::from_iter(cells.map(f64::from)), "{rule}");
            assert!(
                board.population() > 0 && board.population() as f64 == alive.iter().sum::<f64>()
            );
            entities.advance(7).unwrap();
            life.advance(7).unwrap();
        }
    }
}

#[test]
fn overcrowding_kills_four_in_five_and_habit_spares_some() {
    // A new cell has been alive for half of its record.
    for (habit, share) in [(0, 0.8), (1, 0.4)] {
        let mut run = start("cells", &format!("density=1 width=100 height=100 habit={habit}"));
        run.step().unwrap();
        assert!((run.metric("deaths").unwrap() / 10_000.0 - share).abs() < 0.015);
        assert_eq!(column(&mut run, "previous"), [1.0; 10_000]);
        assert_eq!(column(&mut run, "age"), column(&mut run, "alive"));
    }
}

/// The field's centre of mass on the torus, in cells, computed as a circular mean.
fn centre(run: &Run) -> Vec2 {
    let field = run.world().resource::<Field>();
    let angle = |place: &dyn Fn(usize) -> usize, side: usize| {
        let pull = |(index, &cell): (usize, &f32)| {
            Vec2::from_angle(place(index) as f32 / side as f32 * std::f32::consts::TAU) * cell
        };
        field.cells().iter().enumerate().map(pull).sum::<Vec2>().to_angle() / std::f32::consts::TAU
            * side as f32
    };
    let [width, height] = field.size();
    vec2(angle(&|index| index % width, width), angle(&|index| index / width, height))
}

#[test]
fn orbium_glides_a_thousand_steps_with_steady_mass() {
    let mut run = start("lenia", "radius=13 width=64 height=64");
    run.advance(100).unwrap();
    let mut travelled = Vec2::ZERO;
    for _ in 0..100 {
        let before = centre(&run);
        run.advance(10).unwrap();
        travelled += (centre(&run) - before + 96.0) % 64.0 - 32.0;
        // Chan's Orbium weighs about 0.42 of the radius squared.
        let mass = run.metric("mass").unwrap() / 169.0;
        assert!((0.40..0.45).contains(&mass), "{mass}");
    }
    assert!(travelled.length() > 500.0, "{travelled}");
}

#[test]
fn every_built_in_species_stays_alive_and_whole() {
    for entry in ["orbium", "gyrorbium", "scutium"] {
        let mut run = start("lenia", &format!("entry={entry}"));
        run.advance(600).unwrap();
        let mass = run.metric("mass").unwrap() / (18.0 * 18.0);
        assert!((0.3..1.2).contains(&mass), "{entry}: {mass}");
    }
}

const ANIMALS: &str = r#"[{"code": ">1", "name": "family: Test"},
    {"code": "A1", "name": "Twin", "params": {"R": 5, "T": 10, "b": "1", "m": 0.2, "s": 0.02, "kn": 1, "gn": 1}, "cells": "yO!"},
    {"code": "a1", "name": "Twin", "params": {"R": 9, "T": 4, "b": "1/2,1", "m": 0.3, "s": 0.05, "kn": 4, "gn": 2}, "cells": "2yO$.pA2$E!"}]"#;

#[test]
fn a_species_is_picked_by_name_or_code_and_brings_its_rule() {
    let file = InputFile::new("animals.json", ANIMALS);
    assert_eq!(start_from("lenia", Some(file.clone()), "").metric("mass"), Ok(1.0));
    for entry in ["entry=a1", "entry=twin-(2)"] {
        let mut run = start_from("lenia", Some(file.clone()), entry);
        assert!((run.metric("mass").unwrap() - 540.0 / 255.0).abs() < 1e-6);
        let species = run.world().resource::<biotope_automata::Species>();
        assert_eq!((species.radius, species.time_scale, &*species.rings), (9.0, 4.0, "1/2,1"));
        assert_eq!(
            (species.kernel, species.growth),
            (biotope_automata::KernelShape::Staircase, biotope_automata::GrowthShape::Gaussian)
        );
    }
}

#[test]
fn a_bad_list_of_species_names_the_place() {
    for (from, to, place) in [
        ("\"R\": 9", "\"R\": \"far\"", "line 3"),
        ("\"kn\": 4", "\"kn\": 5", "entry 3"),
        ("pA2", "p?2", "entry 3"),
        ("1/2,1", "1/0", "entry 3"),
    ] {
        let file = InputFile::new("animals.json", ANIMALS.replace(from, to));
        let message = defaults("lenia").set_input(file).err().unwrap().to_string();
        assert!(message.contains(place), "{message}");
    }
}

#[test]
fn ink_spreads_and_none_is_gained_or_lost() {
    for medium in ["paper", "blur"] {
        let mut run = start("ink", &format!("medium={medium} width=90 height=61 separation=1"));
        let stained =
            |run: &mut Run| column(run, "cyan").iter().filter(|&&level| level > 0.01).count();
        let (ink, area) = (run.metric("ink").unwrap(), stained(&mut run));
        run.advance(200).unwrap();
        assert_eq!(run.metric("ink").unwrap(), ink);
        assert!(stained(&mut run) > 2 * area, "{medium}");
        assert!(
            ["cyan", "yellow", "water"]
                .iter()
                .all(|part| column(&mut run, part).iter().all(|&level| level >= 0.0))
        );
    }
}

#[test]
fn blur_widens_a_dot_as_the_heat_equation_says() {
    let mut run = start("ink", "medium=blur blots=0 width=81 height=81 spread=0.5");
    run.apply(Command::tool("paint", Gesture::press(vec2(40.5, 40.5)))).unwrap();
    let variance = |run: &mut Run| {
        let (levels, xs) = (column(run, "cyan"), column(run, "x"));
        levels.iter().zip(xs).map(|(level, x)| level * (x - 40.0).powi(2)).sum::<f64>()
            / levels.iter().sum::<f64>()
    };
    let before = variance(&mut run);
    run.advance(30).unwrap();
    // 2Dt, with D = 0.1 in each of 90 passes.
    assert!((variance(&mut run) - before - 18.0).abs() < 0.2);
}

#[test]
fn dry_ink_stays_put() {
    let mut run = start("ink", "width=60 height=40 drying=100");
    run.advance(50).unwrap();
    let dry = column(&mut run, "magenta");
    run.advance(20).unwrap();
    assert_eq!((run.metric("water"), column(&mut run, "magenta")), (Ok(0.0), dry));
}

#[test]
fn boids_live_and_die_by_their_eight_nearest() {
    let mut run = start("living-flock", "count=300 width=400 height=300 period=3 rule=B3/S23");
    for _ in 0..4 {
        let before = column(&mut run, "alive");
        run.advance(2).unwrap();
        let [xs, ys, alive] = ["x", "y", "alive"].map(|name| column(&mut run, name));
        assert_eq!(alive, before);
        let next = |own: usize| {
            let gap = |along: &[f64], other: usize, side: f64| {
                (along[other] - along[own] + 1.5 * side) % side - side / 2.0
            };
            let distance = |other: usize| gap(&xs, other, 400.0).hypot(gap(&ys, other, 300.0));
            let mut seen: Vec<usize> =
                (0..300).filter(|&other| other != own && distance(other) < 50.0).collect();
            seen.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            let living: f64 = seen.iter().take(8).map(|&other| alive[other]).sum();
            f64::from(living == 3.0 || (living == 2.0 && alive[own] == 1.0))
        };
        run.step().unwrap();
        assert_eq!(column(&mut run, "alive"), (0..300).map(next).collect::<Vec<_>>());
        assert!(run.metric("population").unwrap() > 30.0);
    }
}

#[test]
fn the_species_of_several_channels_keep_each_channel_and_swim() {
    for (name, channels) in [("tandem", 2), ("convoy", 2), ("firefly", 3), ("rocket", 3)] {
        let mut run = start("lenia", &format!("entry={name} width=128 height=96"));
        let [earlier, later] = [900, 90].map(|steps| {
            run.advance(steps).unwrap();
            run.world().resource::<biotope_automata::Field>().cells().to_vec()
        });
        let masses = Vec::from_iter(later.chunks(128 * 96).map(|cells| cells.iter().sum::<f32>()));
        assert!(
            masses.len() == channels && masses.iter().all(|mass| (20.0..500.0).contains(mass)),
            "{name}: {masses:?}"
        );
        let product = |other: &[f32]| later.iter().zip(other).map(|(a, b)| a * b).sum::<f32>();
        assert!(product(&earlier) < 0.2 * product(&later), "{name} has stayed");
    }
}
