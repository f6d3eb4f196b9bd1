//! What each scene must show.

use biotope_engine::files::InputFile;
use biotope_engine::prelude::*;
use biotope_engine::{Command, Run, Setup};

use super::*;
use crate::{Seek, Target};

/// The middle of the default world, where the target starts.
const MIDDLE: Vec2 = vec2(450.0, 270.0);

fn start(scene: Scene, seed: u64, settings: &str, agents: Option<&str>) -> Run {
    let mut setup = Setup::new(scene);
    setup.seed = seed;
    if let Some(rows) = agents {
        setup.set_input(InputFile::new("agents.csv", format!("x,y,vx,vy\n{rows}"))).unwrap();
    }
    for setting in settings.split_whitespace() {
        setup.assign(setting).unwrap();
    }
    Run::new(setup, &Workers::default()).unwrap()
}

/// The id, position and velocity of the first entity with a `T`.
fn first<T: Component>(run: &Run) -> (Id, Vec2, Vec2) {
    let mut query =
        run.world().try_query_filtered::<(&Id, &Position, Option<&Velocity>), With<T>>().unwrap();
    let (id, position, velocity) = query.iter(run.world()).min_by_key(|row| row.0).unwrap();
    (*id, position.0, velocity.map_or(Vec2::ZERO, |velocity| velocity.0))
}

fn series<T>(run: &mut Run, steps: usize, read: impl Fn(&mut Run) -> T) -> Vec<T> {
    let mut values = Vec::new();
    for _ in 0..steps {
        run.step().unwrap();
        values.push(read(run));
    }
    values
}

#[test]
fn one_step_of_seek_worked_by_hand() {
    // Desired (4, 0) less velocity (0, 3) has length 5, so the force is a fiftieth of it.
    let mut run = start(seek::scene(), 1, "", Some("100,270,0,3"));
    run.step().unwrap();
    let (_, position, velocity) = first::<Seek>(&run);
    assert!(velocity.abs_diff_eq(vec2(0.08, 2.94), 1e-6), "{velocity}");
    assert!(position.abs_diff_eq(vec2(100.08, 272.94), 1e-4), "{position}");
}

#[test]
fn seek_overshoots_by_its_braking_distance_and_returns() {
    let mut run = start(seek::scene(), 1, "", Some("250,270,4,0"));
    let beyond = series(&mut run, 140, |run| first::<Seek>(run).1.x - MIDDLE.x);
    let farthest = beyond.iter().copied().fold(0.0, f32::max);
    // v² / 2a is 80, give or take a step.
    assert!((76.0..=84.0).contains(&farthest), "{farthest}");
    assert!(beyond[139] < 0.0);
}

#[test]
fn the_ghost_orbits_while_the_seeker_keeps_hitting_the_target() {
    for seed in 1..=5 {
        let mut run = start(seek::scene(), seed, "", None);
        let gaps = series(&mut run, 500, |run| {
            [first::<Seek>(run).1, first::<seek::Ghost>(run).1].map(|at| at.distance(MIDDLE))
        });
        let closest = |who: usize| gaps.iter().map(|gap| gap[who]).fold(f32::MAX, f32::min);
        assert!(closest(0) < 5.0 && closest(1) > 50.0, "{} {}", closest(0), closest(1));
    }
}

#[test]
fn flee_heads_straight_away() {
    let mut run = start(seek::scene(), 1, "flee=true", Some("453,274,0,0"));
    run.advance(50).unwrap();
    assert!(first::<Seek>(&run).2.abs_diff_eq(vec2(2.4, 3.2), 1e-3));
}

#[test]
fn exactly_on_the_target_seek_wants_nothing() {
    let mut run = start(seek::scene(), 1, "", Some("450,270,1,2"));
    run.step().unwrap();
    assert_eq!(first::<Seek>(&run).2, vec2(1.0, 2.0));
}

#[test]
fn arrive_comes_to_rest_on_the_target_and_follows_it() {
    for seed in 1..=5 {
        let mut run = start(arrive::scene(), seed, "", None);
        run.advance(600).unwrap();
        assert!(run.metric("distance").unwrap() < 0.01 && run.metric("speed").unwrap() < 0.001);

        let to = vec2(100.0, 80.0);
        run.apply(Command::Move { id: first::<Target>(&run).0, to }).unwrap();
        run.advance(600).unwrap();
        assert!(first::<crate::Arrive>(&run).1.distance(to) < 0.01);
    }
}

#[test]
fn arrive_desires_half_speed_at_half_the_radius() {
    let mut run = start(arrive::scene(), 1, "max_force=100", Some("400,270,0,0"));
    run.step().unwrap();
    assert_eq!(first::<crate::Arrive>(&run).2, vec2(2.0, 0.0));
}
