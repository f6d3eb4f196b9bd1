//! What `crossing` and `maze` must show.

use biotope_engine::canvas::{Palette, View};
use biotope_engine::files::InputFile;
use biotope_engine::prelude::*;
use biotope_engine::{Command, Look, Run};

use super::oracles::{by_the_peer, passes_through};
use super::{defaults, start};
use biotope_steering::{Steering, Walls};

fn places(run: &Run) -> Vec<Vec2> {
    let mut agents = run.world().try_query_filtered::<(&Id, &Position), With<Steering>>().unwrap();
    let mut rows = Vec::from_iter(agents.iter(run.world()));
    rows.sort_by_key(|row| row.0);
    rows.into_iter().map(|row| row.1.0).collect()
}

/// The deepest overlap between any two walkers of radius 1.5, as a fraction of their diameter.
fn deepest_overlap(places: &[Vec2]) -> f32 {
    let gaps = (0..places.len())
        .flat_map(|n| places[..n].iter().map(move |other| other.distance_squared(places[n])));
    (1.0 - gaps.fold(f32::MAX, f32::min).sqrt() / 3.0).max(0.0)
}

#[test]
fn all_cross_the_circle_and_overlap_less_than_in_the_peer() {
    let mut run = start("crossing", 1, "", None);
    let (starts, middle) = (places(&run), run.bounds().center());
    assert!(
        starts.len() == 250 && starts.iter().all(|at| (at.distance(middle) - 200.0).abs() < 1e-3)
    );
    let (mut crowd, mut ours, mut theirs) =
        (Vec::from_iter(starts.iter().map(|&at| [at, Vec2::ZERO])), 0.0_f32, 0.0_f32);
    for _ in 0..2_000 {
        run.step().unwrap();
        let choose =
            |(&own, &start): (&[Vec2; 2], &Vec2)| {
                let mut near =
                    Vec::from_iter(crowd.iter().copied().filter(|other| {
                        *other != own && other[0].distance_squared(own[0]) < 225.0
                    }));
                near.sort_by(|a, b| {
                    a[0].distance_squared(own[0]).total_cmp(&b[0].distance_squared(own[0]))
                });
                let preferred = (2.0 * middle - start - own[0]).clamp_length_max(0.5);
                let velocity = by_the_peer(own, &near[..near.len().min(10)], preferred, 0.5);
                [own[0] + velocity, velocity]
            };
        crowd = crowd.iter().zip(&starts).map(choose).collect();
        theirs = theirs.max(deepest_overlap(&Vec::from_iter(crowd.iter().map(|own| own[0]))));
        ours = ours.max(deepest_overlap(&places(&run)));
    }
    println!("overlap {ours}, and the peer's {theirs}");
    assert!(ours < 5e-4 && ours <= theirs && run.metric("overlap") == Ok(0.0));
    assert_eq!(run.metric("arrived"), Ok(1.0));
    // The last to come push a few others off their places for a while.
    run.advance(1_000).unwrap();
    assert!(
        places(&run).iter().zip(starts).all(|(at, start)| at.distance(2.0 * middle - start) < 1.5)
    );
}

#[test]
fn the_overlap_metric_sees_a_walker_that_is_pushed_into_another() {
    let mut run = start("crossing", 1, "count=2 circle=1 speed=0", None);
    let gap = places(&run)[0].distance(places(&run)[1]);
    assert_eq!(run.metric("overlap"), Ok(0.0));
    // Each nudge moves the left walker 0.01 to the right.
    (0..100).for_each(|_| run.apply(Command::Nudge { id: Id(1) }).unwrap());
    assert!((run.metric("overlap").unwrap() - f64::from(1.0 - (gap - 1.0) / 3.0)).abs() < 1e-4);
}

#[test]
fn nobody_overlaps_at_any_allowed_setting() {
    let listed = [
        "radius=8",
        "speed=60",
        "neighbours=3",
        "neighbours=0",
        "sight=3",
        "sight=0",
        "circle=1 count=2",
        "circle=1 count=5",
        "circle=1e5 radius=0.1 speed=1000",
    ];
    let mut stream = biotope_engine::Stream::seeded(1);
    let mut pick =
        |name: &str, values: &[&str]| format!("{name}={} ", values[stream.below(values.len())]);
    let random = (0..40).map(|_| {
        pick("layout", &["circle", "corridor", "doorway", "plaza"])
            + &pick("count", &["2", "7", "40"])
            + &pick("radius", &["0.1", "1.5", "100"])
            + &pick("speed", &["0.5", "6", "60", "1000"])
            + &pick("horizon", &["0.25", "3", "10000"])
            + &pick("sight", &["0", "3", "1000"])
            + &pick("neighbours", &["0", "1", "100"])
            + &pick("sway", &["0", "1"])
            + &pick("circle", &["1", "50"])
    });
    for settings in listed.map(|own| format!("count=60 circle=40 {own}")).into_iter().chain(random)
    {
        let mut run = start("crossing", 1, &settings, None);
        run.advance(600).unwrap();
        assert_eq!(run.metric("overlap"), Ok(0.0), "{settings}");
    }
}

#[test]
fn all_pass_through_a_door_that_is_twice_their_width() {
    for seed in 1..=3 {
        let mut run = start("crossing", seed, "layout=doorway horizon=3 door=6", None);
        while places(&run).iter().any(|at| at.x < run.bounds().center().x) {
            run.advance(100).unwrap();
            assert!(run.steps() <= 6_000, "seed {seed}");
        }
        assert_eq!(run.metric("overlap"), Ok(0.0));
    }
}

fn preset(scene: &str, name: &str) -> Run {
    let mut setup = defaults(scene);
    setup.apply_preset(name).unwrap();
    Run::new(setup, &Workers::default()).unwrap()
}

#[test]
fn lanes_form_in_counterflow_and_all_get_through_the_door() {
    let mut corridor = preset("crossing", "counterflow");
    assert!(corridor.metric("lanes").unwrap().abs() < 0.2);
    corridor.advance(1_000).unwrap();
    assert!(corridor.metric("lanes").unwrap() > 0.9);

    let mut doorway = preset("crossing", "doorway");
    doorway.advance(2_500).unwrap();
    assert!(places(&doorway).iter().all(|at| at.x > doorway.bounds().center().x));
    assert_eq!(doorway.metric("arrived"), Ok(1.0));
    assert!([corridor, doorway].iter_mut().all(|run| run.metric("overlap").unwrap() < 1e-3));
}

#[test]
fn all_find_the_goal_and_nobody_passes_a_wall_at_any_speed() {
    for (seed, settings) in (1..).zip([
        "",
        "walls_first=true",
        "max_speed=1000 max_force=1000",
        "max_speed=1000",
        "max_speed=20 max_force=2 loops=0",
        "layout=blocks",
    ]) {
        let mut run = start("maze", seed, &format!("count=150 corridors=12 {settings}"), None);
        while run.metric("arrived").unwrap() + run.metric("walled_off").unwrap() < 1.0 - 1e-6 {
            let before = places(&run);
            run.step().unwrap();
            let walls = run.world().resource::<Walls>().segments();
            for (from, to) in before.into_iter().zip(places(&run)) {
                assert!(!walls.iter().any(|wall| passes_through(from, to, wall)), "{settings}");
            }
            assert!(run.steps() < 3_000, "{settings}: {:?}", run.metrics());
        }
        assert_eq!(run.metric("walled_off"), Ok(0.0), "{settings}");
    }
}

fn labels(run: &mut Run) -> Vec<String> {
    let mut canvas = Canvas::new(View::fitting(run.extent(), vec2(400.0, 300.0)), Palette::DARK);
    run.draw(&mut canvas, &Look::default()).unwrap();
    canvas.labels().iter().map(|label| label.text.clone()).collect()
}

#[test]
fn a_goal_that_is_walled_off_says_so_until_the_wall_is_opened() {
    let mut run = start("maze", 1, "layout=empty", Some("100,100,0,0\n900,500,0,0"));
    let goal = run.handles()[0].position;
    let corners = [vec2(-60.0, -50.0), vec2(70.0, -50.0), vec2(0.0, 80.0), vec2(-60.0, -50.0)];
    for side in corners.windows(2) {
        assert!(labels(&mut run).is_empty());
        run.apply(Command::tool("draw-wall", Gesture::drag(goal + side[0], goal + side[1])))
            .unwrap();
    }
    run.advance(300).unwrap();
    assert_eq!(
        (labels(&mut run), run.metric("walled_off")),
        (vec!["Walled off".to_owned()], Ok(1.0))
    );
    run.apply(Command::tool("erase", Gesture::press(goal - Vec2::Y * 50.0))).unwrap();
    run.advance(500).unwrap();
    assert_eq!(run.world().resource::<Walls>().segments().len(), 4 + 4);
    assert_eq!((labels(&mut run), run.metric("arrived")), (vec![], Ok(1.0)));
}

fn plan(
    width: u32,
    height: u32,
    pixel: impl Fn(u32, u32) -> [u8; 4],
) -> biotope_engine::Result<Run> {
    let (mut setup, mut png) = (defaults("maze"), std::io::Cursor::new(Vec::new()));
    let picture = image::RgbaImage::from_fn(width, height, |x, y| image::Rgba(pixel(x, y)));
    picture.write_to(&mut png, image::ImageFormat::Png).unwrap();
    setup.set_input(InputFile::new("plan.png", png.into_inner()))?.set("count", 400)?;
    Run::new(setup, &Workers::default())
}

#[test]
fn a_floor_plan_keeps_its_thin_lines_and_its_way_up() {
    const INK: [u8; 4] = [20, 20, 90, 255];
    // A line one pixel wide cuts off the top quarter, on a ground that is see-through black.
    for (width, height) in [(40, 20), (3_000, 1_200)] {
        let mut run =
            plan(width, height, |_, y| if y == height / 4 { INK } else { [0; 4] }).unwrap();
        assert_eq!(run.take_notes().len(), 1);
        run.advance(1_000).unwrap();
        let (top, lost) = (0.75 * run.bounds().height(), run.metric("walled_off").unwrap());
        assert_eq!(
            places(&run).iter().filter(|at| at.y > top).count(),
            (lost * 400.0).round() as usize
        );
        assert!(
            (0.18..0.33).contains(&lost)
                && (run.metric("arrived").unwrap() + lost - 1.0).abs() < 1e-6
        );
    }
    // A door of one pixel lets everyone through, however large the picture.
    let mut run =
        plan(3_001, 1_203, |x, y| if y == 301 && x != 1_777 { INK } else { [0; 4] }).unwrap();
    run.advance(3_000).unwrap();
    assert_eq!([run.metric("walled_off"), run.metric("arrived")], [Ok(0.0), Ok(1.0)]);
    // On a plan that is nearly all wall, everyone still starts on the floor.
    let mut run = plan(500, 500, |x, y| if x < 9 && y < 9 { [0; 4] } else { INK }).unwrap();
    assert_eq!(run.metric("walled_off"), Ok(0.0));
    assert!(plan(9, 9, |_, _| INK).err().unwrap().to_string().contains("leaves no floor"));
    assert!(
        [(1, 1), (1, 5_000), (5_000, 2)].iter().all(|&(width, height)| plan(
            width,
            height,
            |_, _| [255; 4]
        )
        .is_ok())
    );
}
