//! What each scene must show.

#![cfg(feature = "scenes")]

mod space;

use biotope_engine::files::InputFile;
use biotope_engine::prelude::*;
use biotope_engine::{Catalog, Column, Command, Run, Setup};

fn defaults(scene: &str) -> Setup {
    Setup::new(Catalog::new([biotope_flocking::topic()]).scene(scene).unwrap())
}

fn start(scene: &str, seed: u64, settings: &str, agents: Option<&str>) -> Run {
    let mut setup = defaults(scene);
    setup.seed = seed;
    if let Some(rows) = agents {
        setup.set_input(InputFile::new("agents.csv", format!("x,y,vx,vy\n{rows}"))).unwrap();
    }
    for setting in settings.split_whitespace() {
        setup.assign(setting).unwrap();
    }
    Run::new(setup, &Workers::default()).unwrap()
}

/// Each agent's position and velocity.
fn agents(run: &mut Run) -> Vec<(Vec2, Vec2)> {
    let table = run.table().unwrap();
    let cell = |column: usize, row: usize| match &table.columns[column].1 {
        Column::Real(cells) => cells[row],
        _ => unreachable!(),
    };
    let agent = |row| (vec2(cell(1, row), cell(2, row)), vec2(cell(3, row), cell(4, row)));
    (0..table.rows()).map(agent).collect()
}

/// One step of the rules as published, in doubles, sharing no code with the product.
fn textbook_step(flock: &[(Vec2, Vec2)], side: f64) -> Vec<[f64; 4]> {
    let limit =
        |[x, y]: [f64; 2], most: f64| [x, y].map(|part| part * (most / x.hypot(y)).min(1.0));
    let step = |&(position, velocity): &(Vec2, Vec2)| {
        let (p, v) = (position.as_dvec2().to_array(), velocity.as_dvec2().to_array());
        let mut directions = [[0.0; 2]; 3];
        for (other, other_velocity) in flock {
            let d = [0, 1].map(|k| (f64::from(other[k]) - p[k] + 1.5 * side) % side - side / 2.0);
            let distance = d[0].hypot(d[1]);
            for k in (0..2).filter(|_| distance > 1e-9 && distance < 50.0) {
                directions[0][k] -= if distance < 25.0 { d[k] / distance.powi(2) } else { 0.0 };
                directions[1][k] += f64::from(other_velocity[k]);
                directions[2][k] += d[k];
            }
        }
        let mut next = v;
        for (direction, weight) in directions.into_iter().zip([1.5, 1.0, 1.0]) {
            let length = direction[0].hypot(direction[1]);
            if length > 0.0 {
                let force = limit([0, 1].map(|k| direction[k] / length * 3.0 - v[k]), 0.05);
                next = [0, 1].map(|k| next[k] + weight * force[k]);
            }
        }
        let [vx, vy] = limit(next, 3.0);
        [(p[0] + vx).rem_euclid(side), (p[1] + vy).rem_euclid(side), vx, vy]
    };
    flock.iter().map(step).collect()
}

#[test]
fn every_index_follows_the_textbook_rules() {
    for index in ["grid", "quadtree", "all-pairs"] {
        let mut run =
            start("flocking", 3, &format!("count=200 width=430 height=430 index={index}"), None);
        for _ in 0..4 {
            let expected = textbook_step(&agents(&mut run), 430.0);
            run.step().unwrap();
            for ((p, v), expected) in agents(&mut run).into_iter().zip(expected) {
                let errors = [p.x, p.y, v.x, v.y]
                    .into_iter()
                    .zip(expected)
                    .map(|(a, b)| (f64::from(a) - b).abs());
                assert!(errors.fold(0.0, f64::max) < 1e-4, "{index}: {p} {v} against {expected:?}");
            }
            run.advance(60).unwrap();
        }
    }
}

#[test]
fn a_lone_boid_coasts() {
    let mut run = start("flocking", 1, "", Some("10,10,1,0.5"));
    run.advance(10).unwrap();
    assert_eq!(agents(&mut run), [(vec2(20.0, 15.0), vec2(1.0, 0.5))]);
}

#[test]
fn metrics_of_three_boids_worked_by_hand() {
    // The first two meet across the left edge; the third is alone.
    let mut run = start("flocking", 1, "", Some("5,100,2,0\n1590,100,0,1\n800,500,0,-3"));
    assert_eq!(run.metric("neighbours").unwrap(), 2.0 / 3.0);
    assert_eq!(run.metric("polarization").unwrap(), 1.0 / 3.0);
}

#[test]
fn a_neighbour_counts_once_when_the_radius_exceeds_the_world() {
    let mut run = start("flocking", 1, "count=40 width=30 height=70 radius=500", None);
    assert_eq!(run.metric("neighbours").unwrap(), 39.0);
}

#[test]
fn alignment_raises_polarization() {
    for seed in 1..=4 {
        let polarization = |alignment| {
            let settings = format!("count=300 width=500 height=500 alignment={alignment}");
            let mut run = start("flocking", seed, &settings, None);
            run.advance(800).unwrap();
            run.metric("polarization").unwrap()
        };
        let (without, with) = (polarization(0), polarization(1));
        assert!(without < 0.3 && with > 0.8, "seed {seed}: {without} and {with}");
    }
}

#[test]
fn no_direction_is_favoured_over_seeds() {
    const SEEDS: u64 = 120;
    let final_angle = |seed| {
        let mut run = start("flocking", seed, "count=60 width=230 height=230", None);
        run.advance(300).unwrap();
        agents(&mut run).iter().map(|agent| agent.1).sum::<Vec2>().to_angle()
    };
    let angles: Vec<f32> = (1..=SEEDS).map(final_angle).collect();
    // Rayleigh's test at 0.1%, for a bias to one side, to one axis, and to both axes or diagonals.
    for fold in [1.0, 2.0, 4.0] {
        let resultant: Vec2 = angles.iter().map(|angle| Vec2::from_angle(angle * fold)).sum();
        assert!(resultant.length_squared() / (SEEDS as f32) < 6.9, "{fold}: {resultant}");
    }
}

#[test]
fn the_grid_cuts_pair_checks_fiftyfold_and_finds_the_same_neighbours() {
    let measure = |index| {
        let settings = format!("count=10000 width=2000 height=2000 index={index}");
        let mut run = start("flocking", 1, &settings, None);
        (run.metric("pair_checks").unwrap(), run.metric("neighbours").unwrap())
    };
    let [grid, quadtree, all_pairs] = ["grid", "quadtree", "all-pairs"].map(measure);
    assert_eq!(all_pairs.0, 10_000.0 * 9_999.0);
    assert!(grid.0 * 50.0 < all_pairs.0 && quadtree.0 * 50.0 < all_pairs.0);
    assert!(grid.1 == all_pairs.1 && quadtree.1 == all_pairs.1);
    let expected = 9_999.0 * std::f64::consts::PI * 50.0 * 50.0 / 4e6;
    assert!((grid.1 - expected).abs() < 0.3, "{}", grid.1);
}

#[test]
fn the_inspected_forces_are_the_ones_applied() {
    let mut run = start("flocking", 2, "count=200 width=300 height=300", None);
    let before = agents(&mut run)[7].1;
    let forces = run.inspect(Id(7)).unwrap().unwrap().forces;
    run.step().unwrap();
    let total: Vec2 = forces.iter().map(|force| force.vector).sum();
    assert!(total.length() > 0.01 && agents(&mut run)[7].1 == before + total);
}

fn mean_over(run: &mut Run, steps: u32, read: impl Fn(&mut Run) -> f64) -> f64 {
    let sample = |_| {
        run.step().unwrap();
        read(run)
    };
    (0..steps).map(sample).sum::<f64>() / f64::from(steps)
}

fn preset(name: &str, seed: u64) -> Run {
    let mut setup = defaults("flocking");
    setup.seed = seed;
    setup.apply_preset(name).unwrap();
    Run::new(setup, &Workers::default()).unwrap()
}

#[test]
fn a_blind_spot_hides_a_follower_from_its_leader() {
    let mut run = start("flocking", 1, "field_of_view=270", Some("100,100,1,0\n130,105,1,0"));
    assert_eq!(run.metric("neighbours").unwrap(), 0.5);
    run.step().unwrap();
    let [follower, leader] = agents(&mut run)[..] else { unreachable!() };
    assert!(leader.1 == Vec2::X && follower.1.y > 0.0);
}

#[test]
fn the_view_rule_steps_aside_from_whoever_blocks_the_view() {
    let sideways = |blocker: &str| {
        let mut run = start(
            "flocking",
            1,
            "view=1 separation=0 alignment=0 cohesion=0",
            Some(&format!("100,100,3,0\n{blocker},3,0")),
        );
        run.step().unwrap();
        agents(&mut run)[0].1.y
    };
    assert!(sideways("130,105") < -0.04 && sideways("130,95") > 0.04);
    assert_eq!((sideways("110,130"), sideways("70,101")), (0.0, 0.0));
}

#[test]
fn fear_keeps_boids_clear_of_predators() {
    let near_hunters = |fear: u32| {
        let mut run = start(
            "flocking",
            1,
            &format!("count=400 width=900 height=600 predators=2 fear={fear}"),
            None,
        );
        run.advance(100).unwrap();
        mean_over(&mut run, 500, |run| {
            let (hunters, boids) = (run.handles(), agents(run));
            boids
                .iter()
                .filter(|boid| hunters.iter().any(|hunter| hunter.position.distance(boid.0) < 40.0))
                .count() as f64
        })
    };
    let (afraid, fearless) = (near_hunters(5), near_hunters(0));
    assert!(afraid * 5.0 < fearless, "{afraid} against {fearless}");
}

#[test]
fn walls_and_obstacles_hold_the_flock_by_steering_alone() {
    let mut run = start("flocking", 1, "count=400 walls=true obstacles=6 solid=false", None);
    run.advance(100).unwrap();
    let (bounds, rocks) = (run.bounds(), run.handles());
    let is_astray = |boid: &&(Vec2, Vec2)| {
        !bounds.contains(boid.0)
            || rocks.iter().any(|rock| rock.position.distance(boid.0) < rock.radius)
    };
    let astray =
        mean_over(&mut run, 1_000, |run| agents(run).iter().filter(is_astray).count() as f64);
    assert!(astray < 0.2, "{astray}");
}

#[test]
fn the_pointer_gathers_or_scatters_the_flock() {
    let near_pointer = |weight: i32| {
        let mut run =
            start("flocking", 1, &format!("count=300 width=600 height=600 pointer={weight}"), None);
        let at = vec2(200.0, 300.0);
        run.apply(Command::Point { at: Some(at) }).unwrap();
        run.advance(200).unwrap();
        mean_over(&mut run, 200, |run| {
            agents(run).iter().filter(|boid| boid.0.distance(at) < 150.0).count() as f64
        })
    };
    assert!(near_pointer(3) > 250.0 && near_pointer(-3) < 3.0);
}

#[test]
fn options_switched_on_and_off_again_and_trails_leave_no_trace() {
    let [mut plain, mut fiddled] =
        ["count=100", "count=100 trails=30"].map(|settings| start("flocking", 1, settings, None));
    for (name, on, off) in [
        ("predators", "3", "0"),
        ("walls", "on", "off"),
        ("roost", "1", "0"),
        ("pointer", "1", "0"),
    ] {
        fiddled.apply(Command::set(name, on)).unwrap();
        fiddled.apply(Command::set(name, off)).unwrap();
    }
    plain.advance(50).unwrap();
    fiddled.advance(50).unwrap();
    assert_eq!(plain.digest(), fiddled.digest());
}

#[test]
fn the_mill_goes_round_and_the_bait_ball_holds_together() {
    for seed in 1..=3 {
        let mut mill = preset("mill", seed);
        mill.advance(1_200).unwrap();
        let flock = agents(&mut mill);
        let centre = flock.iter().map(|boid| boid.0).sum::<Vec2>() / flock.len() as f32;
        let turning = flock
            .iter()
            .map(|(at, velocity)| (*at - centre).normalize().perp_dot(velocity.normalize()))
            .sum::<f32>();
        assert!(
            turning.abs() / flock.len() as f32 > 0.8,
            "seed {seed}: {}",
            turning / flock.len() as f32
        );
    }
    let mut ball = preset("bait-ball", 1);
    ball.advance(900).unwrap();
    let (middle, flock) = (ball.bounds().center(), agents(&mut ball));
    assert!(
        flock.iter().filter(|boid| boid.0.distance(middle) < 300.0).count() * 10 > flock.len() * 9
    );
}

#[test]
fn one_linear_step_worked_by_hand() {
    // The second is too close; the third is in sight across the edge; the fourth is out of sight.
    let mut run =
        start("flocking-linear", 1, "", Some("2,50,1,0\n2,50.5,0,1\n142,50,0,-3\n70,70,0.6,0.8"));
    run.step().unwrap();
    let (offsets, velocities, close) = (vec2(-10.0, 0.5), vec2(0.0, -2.0), vec2(0.0, 0.5));
    let expected =
        (Vec2::X + (0.03 * offsets + 0.05 * velocities - 0.015 * close) / 2.0).normalize();
    let flock = agents(&mut run);
    assert!(
        flock[0].1.abs_diff_eq(expected, 1e-6)
            && flock[0].0.abs_diff_eq(vec2(2.0, 50.0) + expected, 1e-5),
        "{:?}",
        flock[0]
    );
    assert!(flock[3].1.abs_diff_eq(vec2(0.6, 0.8), 1e-6));
}

#[test]
fn vicsek_without_noise_takes_the_mean_direction_itself_included() {
    let mut run = start("vicsek", 1, "noise=0", Some("0.2,5,7,0\n9.8,5,0,0.001"));
    run.step().unwrap();
    assert!(
        agents(&mut run)
            .iter()
            .all(|agent| agent.1.abs_diff_eq(Vec2::ONE.normalize() * 0.03, 1e-7))
    );
}

#[test]
fn vicseks_order_falls_with_noise_as_in_an_independent_implementation() {
    for (noise, expected) in
        [(0.5, 0.99), (1.0, 0.95), (2.0, 0.79), (3.0, 0.56), (4.0, 0.22), (5.0, 0.06)]
    {
        let order = |seed| {
            let mut run = start("vicsek", seed, &format!("noise={noise}"), None);
            run.advance(500).unwrap();
            mean_over(&mut run, 500, |run| run.metric("polarization").unwrap())
        };
        let mean = (1..=8).map(order).sum::<f64>() / 8.0;
        assert!((mean - expected).abs() < 0.04, "noise {noise}: {mean} against {expected}");
    }
}

fn herd_step(settings: &str, beasts: &str) -> Vec2 {
    let mut run = start("herd", 1, settings, Some(beasts));
    run.step().unwrap();
    agents(&mut run)[0].1
}

#[test]
fn a_beast_takes_the_mean_speed_and_the_circular_mean_of_the_bearings() {
    // Bearings of 170° and -170° must average to 180°, not 0°. The fourth is outside the sector.
    let velocity = herd_step("", "300,200,-1,0\n200,217.6,0,2\n100,164.8,4,0\n200,250,9,9");
    assert!(velocity.abs_diff_eq(vec2(-3.0, 0.0), 1e-4), "{velocity}");
}

#[test]
fn a_beast_copies_a_close_one_up_to_its_top_speed_and_slows_when_alone() {
    assert!(
        herd_step("", "300,200,1,0\n308,201,30,40\n400,200,1,0")
            .abs_diff_eq(vec2(12.0, 16.0), 1e-5)
    );
    assert_eq!(herd_step("decay=0.5", "300,200,0,4\n305,200,1,0"), vec2(0.0, 2.0));
}
