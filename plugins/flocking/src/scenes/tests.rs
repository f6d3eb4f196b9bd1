//! What each scene must show.

use biotope_engine::files::InputFile;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Run, Setup};

use super::*;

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
        let mut run = start(
            flocking::scene(),
            3,
            &format!("count=200 width=430 height=430 index={index}"),
            None,
        );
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
    let mut run = start(flocking::scene(), 1, "", Some("10,10,1,0.5"));
    run.advance(10).unwrap();
    assert_eq!(agents(&mut run), [(vec2(20.0, 15.0), vec2(1.0, 0.5))]);
}

#[test]
fn metrics_of_three_boids_worked_by_hand() {
    // The first two meet across the left edge; the third is alone.
    let mut run = start(flocking::scene(), 1, "", Some("5,100,2,0\n1590,100,0,1\n800,500,0,-3"));
    assert_eq!(run.metric("neighbours").unwrap(), 2.0 / 3.0);
    assert_eq!(run.metric("polarization").unwrap(), 1.0 / 3.0);
}

#[test]
fn a_neighbour_counts_once_when_the_radius_exceeds_the_world() {
    let mut run = start(flocking::scene(), 1, "count=40 width=30 height=70 radius=500", None);
    assert_eq!(run.metric("neighbours").unwrap(), 39.0);
}

#[test]
fn alignment_raises_polarization() {
    for seed in 1..=4 {
        let polarization = |alignment| {
            let settings = format!("count=300 width=500 height=500 alignment={alignment}");
            let mut run = start(flocking::scene(), seed, &settings, None);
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
        let mut run = start(flocking::scene(), seed, "count=60 width=230 height=230", None);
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
        let mut run = start(flocking::scene(), 1, &settings, None);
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
    let mut run = start(flocking::scene(), 2, "count=200 width=300 height=300", None);
    let before = agents(&mut run)[7].1;
    let forces = run.inspect(Id(7)).unwrap().unwrap().forces;
    run.step().unwrap();
    let total: Vec2 = forces.iter().map(|force| force.vector).sum();
    assert!(total.length() > 0.01 && agents(&mut run)[7].1 == before + total);
}
