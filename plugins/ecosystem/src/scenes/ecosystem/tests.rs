//! Tests of the ecosystem scene: energy conservation, behaviour, selection and files.

use biotope_engine::canvas::{Palette, View};
use biotope_engine::files::InputFile;
use biotope_engine::{Command, Look, Run, Setup};
use biotope_neural::{Activation, Activity};
use biotope_steering::FlowField;

use super::animal::Ancestry;
use super::genome::Genome;
use super::*;

fn setup(seed: u64, settings: &str) -> Setup {
    let mut setup = Setup::new(scene());
    settings.split_whitespace().for_each(|setting| _ = setup.assign(setting).unwrap());
    setup.seed = seed;
    setup
}

fn start(setup: Setup, steps: u64) -> Run {
    let mut run = Run::new(setup, &Workers::default()).unwrap();
    run.advance(steps).unwrap();
    run
}

fn all<T: Component + Clone>(run: &Run) -> Vec<T> {
    let mut query = run.world().try_query::<(&Id, &T)>().unwrap();
    query.iter(run.world()).sort::<&Id>().map(|(_, own)| own.clone()).collect()
}

fn export(run: &mut Run, writer: usize) -> InputFile {
    let mut bytes = Vec::new();
    run.export(file::WRITERS[writer], &mut bytes).unwrap();
    InputFile::new("a", bytes)
}

fn labels(run: &mut Run, selected: Option<Id>) -> String {
    let mut look = Look::default();
    look.selected = selected;
    let mut canvas =
        Canvas::new(View::fitting(run.extent_for(&look), vec2(900.0, 500.0)), Palette::DARK);
    run.draw(&mut canvas, &look).unwrap();
    canvas.labels().iter().map(|label| format!("{}|", label.text)).collect()
}

#[test]
fn what_enters_is_held_or_spent_to_the_last_unit() {
    let mut run = start(setup(1, "lifespan=900"), 0);
    for round in 0..60 {
        let at = vec2(20.0 * round as f32, 450.0);
        let pasted = Command::paste(run.copy().unwrap().unwrap(), Gesture::press(at));
        let tool = ["food", "grazer", "hunter", "cull"].get(round % 5);
        run.apply(tool.map_or(pasted, |tool| Command::tool(tool, Gesture::press(at)))).unwrap();
        run.advance(30).unwrap();
        let (ledger, meadow) =
            (run.world().resource::<EnergyLedger>(), run.world().resource::<Meadow>());
        let bodies: u64 = all::<Vitals>(&run).iter().map(|vitals| u64::from(vitals.energy)).sum();
        assert_eq!(
            ledger.given + meadow.grown(),
            meadow.total() + bodies + ledger.spent + ledger.lost
        );
    }
    let ledger = run.world().resource::<EnergyLedger>();
    assert!(
        ledger.spent > 0
            && ledger.lost > 0
            && ledger.grazed > 0
            && ledger.generations.iter().all(|&line| line > 0)
    );
}

#[test]
fn each_newborn_remembers_up_to_eight_ancestors() {
    let run = start(setup(1, ""), 5_000);
    let lengths = Vec::from_iter(all::<Ancestry>(&run).iter().map(|ancestry| ancestry.0.len()));
    // Founders have died of age by now, and only a birth gives a creature ancestors.
    assert!(!lengths.is_empty() && lengths.iter().all(|length| (1..=8).contains(length)));
}

#[test]
fn grazers_school() {
    let run = start(setup(1, ""), 6_000);
    let grazers = run.world().resource::<SpatialHash<Boid>>();
    let agreement = grazers.points().iter().flat_map(|own| {
        let others = grazers.within(own.position, 30.0).filter(|(_, offset)| *offset != Vec2::ZERO);
        others.map(|(slot, _)| {
            grazers.points()[slot]
                .velocity
                .normalize_or_zero()
                .dot(own.velocity.normalize_or_zero())
        })
    });
    assert!(mean(agreement) > 0.4);
}

#[test]
fn the_river_carries_whoever_is_in_it() {
    let mut run = start(setup(1, "obstacles=0 hunter_share=0 current=3"), 0);
    let (before, river) = (all::<Position>(&run), run.world().resource::<FlowField>().clone());
    run.step().unwrap();
    let (arena, mut swimmers) = (*run.world().resource::<Arena>(), 0);
    for ((from, to), velocity) in
        before.iter().zip(all::<Position>(&run)).zip(all::<Velocity>(&run))
    {
        let swum = arena.wrap(from.0 + velocity.0);
        assert!(arena.offset(swum, to.0).abs_diff_eq(river.at(swum), 1e-3));
        swimmers += usize::from(river.at(swum).x > 0.5);
    }
    assert!((20..80).contains(&swimmers), "{swimmers}");
}

#[test]
fn extinction_is_final_and_is_said() {
    let mut run = start(setup(1, "growth=0 count=100"), 10);
    assert!(!labels(&mut run, None).contains("died"));
    run.advance(9_000).unwrap();
    assert_eq!((run.metric("grazers"), run.metric("hunters")), (Ok(0.0), Ok(0.0)));
    assert!(labels(&mut run, None).contains("Extinct: the grazers since step"));
    assert!(run.export(file::WRITERS[0], &mut Vec::new()).is_err());
}

#[test]
fn a_selected_creature_is_followed_shown_exported_and_released() {
    let mut run = start(setup(1, ""), 3_000);
    let mut hunters = run
        .world()
        .try_query_filtered::<(&Id, &Position, &Genome, &Ancestry), With<Hunt>>()
        .unwrap();
    let (&id, &at, genome, ancestry) = hunters.iter(run.world()).max_by_key(|row| row.0).unwrap();
    let (genes, parent, mut look) = (genome.0.clone(), ancestry.0[0].0, Look::default());
    look.selected = Some(id);
    assert!(run.extent_for(&look).area.center().abs_diff_eq(at.0, 1e-3));
    let shown = labels(&mut run, Some(id));
    assert!(
        ["prey near|", "chase 0.", &format!("|{}|", parent.0)]
            .iter()
            .all(|part| shown.contains(part)),
        "{shown}"
    );

    run.select(Some(id));
    let mut other = setup(2, "");
    other.set_input(export(&mut run, 0)).unwrap();
    let mut other = start(other, 0);
    other.apply(Command::tool("hunter", Gesture::press(Vec2::ZERO))).unwrap();
    other.apply(Command::paste(run.copy().unwrap().unwrap(), Gesture::press(Vec2::ZERO))).unwrap();
    // A tenth of 25 founders, rounded up, and the two by hand.
    assert_eq!(all::<Genome>(&other).iter().filter(|own| own.0 == genes).count(), 5);
}

#[test]
fn the_kept_file_opens_and_flawed_ones_say_why() {
    let kept = include_str!("../../../../../tests/fixtures/grazer-v1.json");
    let [(kind, genome)] = &file::parse(kept).unwrap().0[..] else { panic!() };
    assert_eq!((*kind, genome.0.len()), (Kind::Grazer, 61));
    for (from, to, message) in [
        ("\"version\": 1", "\"version\": 2", "this version reads"),
        ("grazer", "dragon", "unknown variant `dragon`"),
        ("\"size\":0", "\"size\":7", "creature 1: size, speed"),
        ("\"brain\":[", "\"brain\":[0,", "brain must be 57 numbers"),
        ("]}", "", "line"),
    ] {
        let refusal = file::parse(&kept.replace(from, to)).err().unwrap().to_string();
        assert!(refusal.contains(message), "{refusal}");
    }
}

#[test]
fn urges_are_what_the_network_gives() {
    let run = start(setup(1, "count=100"), 20);
    for (brain, mind) in all::<genome::Brain>(&run).iter().zip(all::<mind::Mind>(&run)) {
        let mut expected = brain.network().run(&mind.senses, &mut Activity::default()).to_vec();
        Activation::Sigmoid.apply(&mut expected);
        assert_eq!(mind::urges([(brain, &mind)].into_iter())[0][..], expected);
    }
}
