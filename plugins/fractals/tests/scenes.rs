//! Integration tests of the fractal scenes, against closed forms and known properties.

#![cfg(feature = "scenes")]

use std::f64::consts::{PI, TAU};
use std::time::Duration;

use biotope_engine::canvas::{Form, Palette, Shape, View};
use biotope_engine::files::InputFile;
use biotope_engine::prelude::*;
use biotope_engine::{Catalog, Column, Command, Look, Playback, Result, Run, Setup};

fn setup(scene: &str, settings: &str) -> Setup {
    let mut setup = Setup::new(Catalog::new([biotope_fractals::topic()]).scene(scene).unwrap());
    settings.split_whitespace().for_each(|setting| _ = setup.assign(setting).unwrap());
    setup
}

fn start(setup: Setup) -> Result<Run> {
    Run::new(setup, &Workers::default())
}

fn run(scene: &str, settings: &str) -> Run {
    start(setup(scene, settings)).unwrap()
}

fn lines(run: &mut Run) -> Vec<[Vec2; 2]> {
    let table = run.table().unwrap();
    let cell = |column: usize, row: usize| {
        if let Column::Real(cells) = &table.columns[column].1 { cells[row] } else { f32::NAN }
    };
    (0..table.rows())
        .map(|row| [vec2(cell(1, row), cell(2, row)), vec2(cell(3, row), cell(4, row))])
        .collect()
}

#[test]
fn counts_and_lengths_follow_their_closed_forms() {
    for n in 0..7 {
        let power = |base: f64| base.powi(n);
        for (scene, settings, segments, length) in [
            ("cantor", "", power(2.0), 729.0 * power(2.0 / 3.0)),
            ("koch", "", power(4.0), 729.0 * power(4.0 / 3.0)),
            ("koch", "shape=snowflake", 3.0 * power(4.0), 2187.0 * power(4.0 / 3.0)),
            ("l-system", "", power(8.0), power(8.0)),
            ("circles", "directions=1", f64::from(n + 1), TAU * 200.0 * (2.0 - power(0.5))),
            ("circles", "directions=2", 2.0 * power(2.0) - 1.0, TAU * 200.0 * f64::from(n + 1)),
            ("circles", "", (4.0 * power(4.0) - 1.0) / 3.0, TAU * 200.0 * (2.0 * power(2.0) - 1.0)),
            ("tree", "", 2.0 * power(2.0) - 1.0, 120.0 * (1.32 * power(1.32) - 1.0) / 0.32),
        ] {
            let mut run = run(scene, &format!("{settings} depth={n}"));
            assert_eq!(
                (run.metric("segments"), run.table().unwrap().rows()),
                (Ok(segments), segments as usize),
                "{scene}"
            );
            assert!((run.metric("length").unwrap() / length - 1.0).abs() < 1e-9, "{scene} {n}");
        }
    }
}

#[test]
fn the_snowflake_is_closed_and_tends_to_eight_fifths_of_its_triangle() {
    let lines = lines(&mut run("koch", "shape=snowflake depth=7"));
    assert!(
        lines.windows(2).all(|pair| pair[0][1] == pair[1][0])
            && lines[0][0] == lines[lines.len() - 1][1]
    );
    let area: f64 =
        lines.iter().map(|[from, to]| to.as_dvec2().perp_dot(from.as_dvec2()) / 2.0).sum();
    let expected = (8.0 - 3.0 * (4.0_f64 / 9.0).powi(7)) / 5.0 * 3_f64.sqrt() / 4.0 * 729.0 * 729.0;
    assert!((area / expected - 1.0).abs() < 1e-6, "{area}");
}

#[test]
fn cantors_pieces_start_at_the_numbers_with_no_ternary_one() {
    let starts = Vec::from_iter(
        lines(&mut run("cantor", "depth=6")).iter().map(|[from, _]| from.x.round() as u32),
    );
    assert_eq!(
        starts,
        Vec::from_iter(
            (0..729).filter(|number| (0..6).all(|digit| number / 3_u32.pow(digit) % 3 != 1))
        )
    );
}

#[test]
fn hilberts_curve_visits_each_cell_once() {
    let lines = lines(&mut run("l-system", "entry=hilbert depth=4"));
    let mut cells = Vec::from_iter(
        lines.iter().map(|line| line[1]).chain([lines[0][0]]).map(|at| (at.x * 16.0 + at.y) as u32),
    );
    cells.sort_unstable();
    assert_eq!(cells, Vec::from_iter(0..256));
}

#[test]
fn a_tree_stops_at_length_two_and_wind_bends_the_same_tree_one_way() {
    assert_eq!(run("tree", "depth=10000").metric("segments"), Ok(1023.0));
    for shape in ["", "branches=4 random_branches=true depth=6 angle=80 length_spread=0.5"] {
        let calm = lines(&mut run("tree", &format!("{shape} wind=0")));
        for wind in [0.5, -2.0] {
            let (mut blown, mut tips) = (run("tree", &format!("{shape} wind={wind}")), Vec::new());
            for _ in 0..8 {
                blown.advance(37).unwrap();
                let bent = lines(&mut blown);
                assert_eq!(bent.len(), calm.len());
                for ([from, to], [calm_from, calm_to]) in bent.iter().zip(&calm) {
                    assert!(
                        (from.distance(*to) - calm_from.distance(*calm_to)).abs() < 1e-3
                            && (to.x - calm_to.x) * wind > 0.0
                    );
                }
                tips.push(bent[bent.len() - 1][1].x);
            }
            assert!(tips.iter().any(|tip| (tip - tips[0]).abs() > 3.0));
        }
    }
}

#[test]
fn the_pointer_sets_a_trees_angle() {
    let mut run = run("tree", "pointer=true wind=0 angle_spread=0 depth=1");
    for (x, degrees) in [(0.0, 45.0), (-5000.0, 0.0), (5000.0, 90.0)] {
        run.apply(Command::Point { at: Some(vec2(x, 0.0)) }).unwrap();
        let [from, to] = lines(&mut run)[1];
        assert!(((to - from).angle_to(Vec2::Y).abs().to_degrees() - degrees).abs() < 1e-3);
    }
}

#[test]
fn every_figure_refuses_too_great_a_depth_and_keeps_its_drawing() {
    for (scene, settings, fits) in [
        ("cantor", "", 24),
        ("koch", "", 12),
        ("circles", "", 11),
        ("tree", "min_length=0", 23),
        ("l-system", "", 8),
    ] {
        let refusal =
            start(setup(scene, &format!("{settings} depth=40"))).err().unwrap().to_string();
        assert!(
            refusal.ends_with(&format!("the deepest that fits is depth {fits}")),
            "{scene}: {refusal}"
        );
        let mut run = run(scene, settings);
        let before = run.digest();
        assert!(run.apply(Command::set("depth", 40)).is_err() && run.digest() == before);
    }
}

fn picture(run: &mut Run, patience: Option<Duration>) -> Canvas {
    let canvas = Canvas::new(View::fitting(run.extent(), vec2(203.0, 117.0)), Palette::DARK);
    let mut canvas = patience.into_iter().fold(canvas, Canvas::due_in);
    run.draw(&mut canvas, &Look::default()).unwrap();
    canvas
}

#[test]
fn growth_adds_to_the_picture_and_ends_on_the_whole() {
    for scene in ["circles", "cantor", "koch", "tree", "l-system"] {
        let mut run = run(scene, "growth_time=1");
        let (whole, mut lengths) = (picture(&mut run, None), Vec::new());
        for _ in 0..4 {
            run.animate(Playback::Advance(16)).unwrap();
            let length = |shape: &Shape| match shape.form {
                Form::Line { from, to, .. } | Form::Strip { from, to, .. } => from.distance(to),
                Form::Ring { radius, .. } => radius,
                _ => f32::NAN,
            };
            lengths.push(picture(&mut run, None).shapes().iter().map(length).sum::<f32>());
        }
        assert!(lengths.is_sorted_by(|one, other| one < other), "{scene}: {lengths:?}");
        assert_eq!(picture(&mut run, None).shapes(), whole.shapes());
    }
}

#[test]
fn an_entry_is_picked_by_name_and_a_flawed_one_only_refuses_itself() {
    let mut setup = setup("l-system", "");
    let library =
        "Bad {\naxiom [\n}\nOne {\naxiom F\nF=FF\n}\nTwo&More {\nangle 4\naxiom F\nF=F+F-F\n}";
    setup.set_input(InputFile::new("a.l", library)).unwrap();
    assert_eq!(start(setup.clone()).unwrap().metric("segments"), Ok(4096.0));
    assert!(
        setup.set("entry", "bad").err().unwrap().to_string().starts_with("entry: 'Bad': line 2")
    );
    setup.set("entry", "two&more").unwrap().set("depth", 3).unwrap();
    assert_eq!(start(setup).unwrap().metric("segments"), Ok(27.0));
}

#[test]
fn the_area_is_near_1_506_and_a_discs_is_pi() {
    let mut set = run("mandelbrot", "");
    assert!((set.metric("area").unwrap() - 1.506).abs() < 0.012);
    set.apply(Command::set("iterations", 20_000)).unwrap();
    set.advance(30).unwrap();
    assert!((set.metric("area").unwrap() - 1.5066).abs() < 0.0015, "{:?}", set.metric("area"));
    assert!(
        (run("mandelbrot", "set=julia julia_x=0 julia_y=0 iterations=50").metric("area").unwrap()
            - PI)
            .abs()
            < 0.005
    );
}

#[test]
fn a_picture_made_in_chunks_is_the_one_made_at_once() {
    let mut run = run("mandelbrot", "x=-0.745 y=0.11 zoom=100");
    let mut chunks = Vec::new();
    while chunks.last().is_none_or(Canvas::is_unfinished) {
        chunks.push(picture(&mut run, Some(Duration::ZERO)));
    }
    assert!(
        chunks.len() > 6 && chunks[0].fields()[0].pixels().iter().all(|pixel| pixel.0[3] == 255)
    );
    assert!(chunks[chunks.len() - 1].fields() == picture(&mut run, None).fields());

    // Work on the old picture is dropped.
    picture(&mut run, Some(Duration::ZERO));
    run.apply(Command::set("set", "julia")).unwrap();
    assert!(
        picture(&mut run, None).fields()
            == picture(&mut self::run("mandelbrot", "x=-0.745 y=0.11 zoom=100 set=julia"), None)
                .fields()
    );
}

#[test]
fn each_pixel_shows_its_own_point() {
    let mut run = run("mandelbrot", "set=julia julia_x=0 julia_y=0 x=0.5 y=0.25 antialias=false");
    let (canvas, side) = (picture(&mut run, None), 2.5 * 1.03 / 117.0);
    let inside = canvas.fields()[0].pixels()[58 * 203 + 101];
    for (number, pixel) in canvas.fields()[0].pixels().iter().enumerate() {
        let point = vec2(0.5, 0.25)
            + vec2((number % 203) as f32 - 101.0, 58.0 - (number / 203) as f32) * side;
        assert!(
            (point.length() - 1.0).abs() < 1e-4 || (*pixel == inside) == (point.length() < 1.0),
            "{point}"
        );
    }
}

#[test]
fn deep_zoom_has_detail_until_the_limit_is_announced() {
    // Round i the set looks alike at every scale.
    let mut deep = picture(&mut run("mandelbrot", "x=0 y=1 zoom=1e13 antialias=false"), None);
    let columns: std::collections::HashSet<Vec<[u8; 4]>> = (0..203)
        .map(|column| {
            deep.fields()[0].pixels()[column..].iter().step_by(203).map(|pixel| pixel.0).collect()
        })
        .collect();
    assert!(columns.len() == 203 && deep.labels().is_empty());
    deep = picture(&mut run("mandelbrot", "x=0 y=1 zoom=1e14"), None);
    assert!(deep.labels()[0].text.contains("limit of 64-bit"));
}

#[test]
fn nothing_covers_the_julia_set_under_the_pointer() {
    let mut run = run("mandelbrot", "");
    let view = View::fitting(run.extent(), vec2(800.0, 600.0));
    let (mut canvas, mut look) = (Canvas::new(view, Palette::DARK), Look::of(run.setup()));
    look.pointer = Some(view.centre());
    run.draw(&mut canvas, &look).unwrap();
    let [_, inset] = canvas.fields() else { panic!("there is no inset") };
    let covers = |shape: &Shape| matches!(shape.form, Form::Tile { area, .. } if area.contains(inset.area().center()));
    assert!(!canvas.shapes().iter().any(covers));
}
