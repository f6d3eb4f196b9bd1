//! What the scenes in three dimensions must show.

use biotope_engine::prelude::*;
use biotope_engine::{Column, Command, Run, Stream};

use super::start;

fn column(run: &mut Run, name: &str) -> Vec<f32> {
    match run.table().unwrap().columns.into_iter().find(|column| column.0 == name) {
        Some((_, Column::Real(cells))) => cells,
        _ => panic!("no column {name}"),
    }
}

/// Each metric's mean over the next steps.
fn means<const N: usize>(run: &mut Run, steps: u32, names: [&str; N]) -> [f64; N] {
    let mut sums = [0.0; N];
    for _ in 0..steps {
        run.step().unwrap();
        sums.iter_mut().zip(names).for_each(|(sum, name)| *sum += run.metric(name).unwrap());
    }
    sums.map(|sum| sum / f64::from(steps))
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

#[test]
fn in_the_plane_a_step_of_murmuration_is_one_of_flocking() {
    let mut stream = Stream::seeded(1);
    let rows = String::from_iter((0..600).map(|_| {
        let (at, velocity) =
            (stream.point_in(Rect::new(100.0, 100.0, 700.0, 500.0)), stream.direction() * 2.0);
        format!("{},{},{},{}\n", at.x, at.y, velocity.x, velocity.y)
    }));
    for field_of_view in [360, 200] {
        let shared = format!(
            "separation=1.5 alignment=1 cohesion=1 max_speed=3 max_force=0.05 radius=50 \
             separation_radius=25 roost=0 predators=0 field_of_view={field_of_view}"
        );
        let mut flat = start("flocking", 1, &shared, Some(&rows));
        let mut deep =
            start("murmuration", 1, &format!("{shared} neighbourhood=metric"), Some(&rows));
        assert_eq!(
            flat.metric("neighbours").unwrap() as f32,
            deep.metric("neighbours").unwrap() as f32
        );
        [&mut flat, &mut deep].into_iter().for_each(|run| run.step().unwrap());
        // Sums are taken in another order, so the last bit may differ.
        for (name, tolerance) in [("x", 7e-5), ("y", 7e-5), ("vx", 2e-6), ("vy", 2e-6)] {
            let pairs = column(&mut flat, name).into_iter().zip(column(&mut deep, name));
            assert!(
                pairs.map(|(one, other)| (one - other).abs()).all(|gap| gap < tolerance),
                "{name}"
            );
        }
        assert!(["z", "vz"].iter().all(|name| column(&mut deep, name) == [0.0; 600]));
    }
}

#[test]
fn under_attack_a_topological_flock_is_in_fewer_pieces() {
    for seed in 1..=3 {
        let [topological, metric] = ["topological", "metric"].map(|rule| {
            let mut run =
                start("murmuration", seed, &format!("count=2000 neighbourhood={rule}"), None);
            run.advance(200).unwrap();
            means(&mut run, 300, ["pieces"])[0]
        });
        assert!(topological < 0.6 * metric, "{topological} against {metric}");
    }
}

/// The figures are medians from an independent implementation.
#[test]
fn couzins_three_states() {
    for (orientation, attraction, expected) in
        [(0.0, 14.0, [0.15, 0.16]), (1.5, 12.5, [0.10, 0.90]), (10.0, 4.0, [1.00, 0.02])]
    {
        // A swarm's rotation differs threefold from seed to seed.
        let seeds = if orientation == 0.0 { 1..=15 } else { 1..=5 };
        let runs = Vec::from_iter(seeds.map(|seed| {
            let mut run = start(
                "couzin",
                seed,
                &format!("orientation={orientation} attraction={attraction}"),
                None,
            );
            run.advance(1_000).unwrap();
            means(&mut run, 1_000, ["polarization", "rotation"])
        }));
        let found = [0, 1].map(|metric| median(runs.iter().map(|run| run[metric])));
        println!("{orientation}, {attraction}: {found:.3?}");
        assert!(
            found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 0.05)
        );
    }
}

#[test]
fn a_school_remembers_where_it_came_from() {
    let after = |widths: [f64; 2]| {
        median((1..=5).map(|seed| {
            let mut run =
                start("couzin", seed, &format!("orientation={} attraction=12", widths[0]), None);
            run.advance(1_000).unwrap();
            run.apply(Command::set("orientation", widths[1])).unwrap();
            run.advance(400).unwrap();
            means(&mut run, 200, ["polarization"])[0]
        }))
    };
    let (rising, falling) = (after([1.5, 2.0]), after([4.0, 2.0]));
    assert!(rising < 0.3 && falling > 0.7, "{rising} {falling}");
}

#[test]
fn a_fish_turns_no_faster_than_it_may() {
    let mut run = start("couzin", 1, "noise=0", Some("0,0,0.3,0\n0,0.5,0.3,0"));
    run.step().unwrap();
    let expected = Vec2::from_angle(4_f32.to_radians()) * 0.3;
    let found = ["vx", "vy", "vz"].map(|name| column(&mut run, name));
    for (fish, side) in [(0, -1.0), (1, 1.0)] {
        let velocity = Vec3::from(found.each_ref().map(|cells| cells[fish]));
        assert!(velocity.abs_diff_eq(vec3(expected.x, side * expected.y, 0.0), 1e-6), "{velocity}");
    }
}
