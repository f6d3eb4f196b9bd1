use biotope_engine::canvas::{Palette, View};
use biotope_engine::{Command, Look, Run, Setup, Undo, i64vec2};

use super::*;
use crate::life::tests::{Cells, cells_of};

fn start(settings: &str) -> Run {
    let mut setup = Setup::new(scene());
    settings.split_whitespace().for_each(|setting| _ = setup.assign(setting).unwrap());
    Run::new(setup, &Workers::default()).unwrap()
}

fn cells(run: &Run) -> Cells {
    cells_of(run.world().resource::<Board>())
}

fn live(places: &[(i64, i64)]) -> Cells {
    places.iter().map(|&place| (place, 1)).collect()
}

/// The world position of the centre of a cell, given in Golly's coordinates.
fn at(x: i64, y: i64) -> Vec2 {
    vec2(x as f32 + 0.5, 0.5 - y as f32)
}

fn drag(run: &mut Run, tool: &str, path: &[(i64, i64)]) {
    let path: Vec<Vec2> = path.iter().map(|&(x, y)| at(x, y)).collect();
    run.apply(Command::tool(tool, Gesture::press(path[0]))).unwrap();
    for leg in path.windows(2) {
        run.apply(Command::tool(tool, Gesture::drag(leg[0], leg[1]))).unwrap();
    }
}

#[test]
fn the_classics_have_their_published_periods_and_speeds() {
    let facts = [
        ("block", 1, 0),
        ("beehive", 1, 0),
        ("loaf", 1, 0),
        ("eater", 1, 0),
        ("blinker", 2, 0),
        ("toad", 2, 0),
        ("pulsar", 3, 0),
        ("galaxy", 8, 0),
        ("pentadecathlon", 15, 0),
        ("queen-bee-shuttle", 30, 0),
        ("glider", 4, 1),
        ("lightweight-spaceship", 4, 2),
        ("middleweight-spaceship", 4, 2),
        ("heavyweight-spaceship", 4, 2),
        ("loafer", 7, 1),
        ("copperhead", 10, 1),
    ];
    for (name, period, distance) in facts {
        let mut run = start(&format!("pattern={name}"));
        let first = cells(&run);
        let shift = (1..=period).find_map(|generation| {
            run.step().unwrap();
            let now = cells(&run);
            let (from, to) = (first.keys().next()?, now.keys().next()?);
            let (dx, dy) = (to.0 - from.0, to.1 - from.1);
            first
                .keys()
                .map(|(x, y)| (x + dx, y + dy))
                .eq(now.into_keys())
                .then_some((generation, dx.abs().max(dy.abs())))
        });
        assert_eq!(shift, Some((period, distance)), "{name}");
    }
}

#[test]
fn guns_fire_and_methuselahs_settle_as_published() {
    let facts = [
        ("gosper-glider-gun", 300, 36 + 50),
        ("simkin-glider-gun", 1200, 36 + 50),
        ("r-pentomino", 1103, 116),
        ("acorn", 5206, 633),
        ("rabbits", 17_331, 1744),
        ("diehard", 130, 0),
        ("replicator", 12, 24),
    ];
    for (name, generation, population) in facts {
        let mut run = start(&format!("pattern={name} step_size={generation}"));
        run.step().unwrap();
        assert_eq!(cells(&run).len(), population, "{name}");
    }
}

#[test]
fn the_digest_is_the_same_on_every_engine() {
    let digests = ["auto", "tiles", "hashlife"].map(|algorithm| {
        let mut run = start(&format!("algorithm={algorithm} step_size=50"));
        run.advance(6).unwrap();
        run.digest().unwrap()
    });
    assert_eq!(digests, [digests[0]; 3]);
}

#[test]
fn strokes_have_no_gaps() {
    let mut run = start("pattern=empty");
    drag(&mut run, "draw", &[(-2, -2), (1, 1), (1, 3)]);
    drag(&mut run, "erase", &[(0, 0)]);
    assert_eq!(cells(&run), live(&[(-2, -2), (-1, -1), (1, 1), (1, 2), (1, 3)]));
}

#[test]
fn a_selection_moves_over_other_cells_without_harming_them_and_turns_clockwise() {
    let mut run = start("pattern=empty");
    drag(&mut run, "draw", &[(0, 0), (0, 2), (1, 2)]);
    drag(&mut run, "draw", &[(50, 0)]);
    drag(&mut run, "select", &[(0, 0), (2, 2)]);
    drag(&mut run, "select", &[(0, 0), (50, 0), (100, 10)]);
    assert_eq!(cells(&run), live(&[(50, 0), (100, 10), (100, 11), (100, 12), (101, 12)]));
    run.apply(Command::act("rotate")).unwrap();
    assert_eq!(cells(&run), live(&[(50, 0), (100, 10), (101, 10), (102, 10), (100, 11)]));
    run.apply(Command::act("flip")).unwrap();
    assert!(run.copy().unwrap().unwrap().ends_with("3o$2bo!\n"));
    run.apply(Command::act("delete")).unwrap();
    assert_eq!(cells(&run), live(&[(50, 0)]));
}

#[test]
fn a_bad_paste_or_rule_leaves_the_board() {
    let mut run = start("pattern=glider");
    let before = run.digest().unwrap();
    assert!(run.apply(Command::paste("Dear diary", Gesture::press(Vec2::ZERO))).is_err());
    assert!(run.apply(Command::set("rule", "Langtons-Loops")).is_err());
    assert_eq!(run.digest().unwrap(), before);
}

#[test]
fn undo_and_redo_walk_through_edits_and_the_log_still_replays() {
    let (mut run, mut undo) = (start("pattern=empty"), Undo::default());
    let edits = [
        Command::paste("3o!", Gesture::press(at(5, 5))),
        Command::tool("draw", Gesture::press(at(40, 0))),
        Command::set("rule", "B3/S23:P20,20"),
    ];
    let mut seen = vec![cells(&run)];
    for edit in edits {
        undo.apply(&mut run, edit).unwrap();
        seen.push(cells(&run));
    }
    assert_eq!(seen[3], live(&[(4, 5), (5, 5), (6, 5)]));
    undo.before_playing(&run);
    run.advance(3).unwrap();
    for earlier in seen.iter().rev() {
        undo.undo(&mut run).unwrap();
        assert_eq!((&cells(&run), run.steps()), (earlier, 0));
    }
    assert_eq!(undo.offers(), [false, true]);
    for later in &seen[1..3] {
        undo.redo(&mut run).unwrap();
        assert_eq!(&cells(&run), later);
    }
    run.step().unwrap();
    let mut replayed = Run::replay(run.start().clone(), run.log(), 1, &Workers::default()).unwrap();
    assert_eq!(replayed.digest(), run.digest());
}

#[test]
fn a_pattern_a_trillion_cells_wide_is_drawn_whole_and_cell_by_cell() {
    let mut run = start(&format!("pattern=glider step_size={}", 4_u64 << 40));
    run.step().unwrap();
    drag(&mut run, "draw", &[(0, 0)]);
    let mut lit = |origin: I64Vec2, point: f32| {
        let view = View::new(Vec2::ZERO, point, vec2(200.0, 200.0))
            .measured_from(origin)
            .moved(Vec2::ZERO, point);
        let mut canvas = Canvas::new(view, Palette::DARK);
        run.draw(&mut canvas, &Look::default()).unwrap();
        let pixels = canvas.fields()[0].pixels();
        assert!(pixels.len() < 300 * 300);
        pixels.iter().filter(|pixel| pixel.0[3] > 0).count()
    };
    assert_eq!(lit(i64vec2(1 << 40, -1 << 40), 0.1), 5);
    assert!((2..=5).contains(&lit(i64vec2(1 << 39, -1 << 39), 1e10)));
}

#[test]
fn the_wireworld_gate_passes_a_pulse_from_either_clock_but_not_from_both() {
    // The loops have 10 and 14 cells, so they fire 7 and 5 times in 70 generations, and three pairs
    // of those pulses come within two generations of each other.
    let mut run = start("pattern=wireworld-gate");
    let end = *cells(&run).keys().next_back().unwrap();
    run.advance(70).unwrap();
    let pulses = (0..700).filter(|_| run.step().is_ok() && cells(&run)[&end] == 1).count();
    assert_eq!(pulses, 10 * (7 + 5 - 2 * 3));
}

#[test]
fn on_hexagons_the_pen_finds_the_cell_that_is_drawn_there_however_far_out() {
    use super::layout::{CENTRE, Layout};
    for cell in [i64vec2(0, 0), i64vec2(-7, 12), i64vec2(3 << 55, -(1 << 57) + 5)] {
        let origin = Layout::Hexagons.point_near(cell) + 3;
        let centre = |cell: I64Vec2| Layout::Hexagons.corner(cell, origin) + CENTRE;
        for neighbour in [(0, -1), (1, 0), (1, 1), (0, 1), (-1, 0), (-1, -1)]
            .map(|step| cell + I64Vec2::from(step))
        {
            assert!((centre(cell).distance(centre(neighbour)) - 1.0).abs() < 1e-3);
            let at = |share: f32| {
                Layout::Hexagons.cell_at(centre(cell).lerp(centre(neighbour), share), origin)
            };
            assert_eq!([at(0.49), at(0.51)], [cell, neighbour]);
        }
    }
}

#[test]
fn hexagons_turn_by_a_sixth_and_earlier_work_keeps_its_squares() {
    let mut run = start("rule=B/S0123456H pattern=empty");
    run.apply(Command::paste("3o!", Gesture::press(Vec2::ZERO))).unwrap();
    run.apply(Command::act("rotate")).unwrap();
    assert!(run.copy().unwrap().unwrap().ends_with("o$bo$2bo!\n"));
    run.apply(Command::act("flip")).unwrap();
    assert!(run.copy().unwrap().unwrap().ends_with("o$o$o!\n"));

    let mut setup = run.start().clone();
    setup.set_reader_version(biotope_engine::files::ReaderVersion::V1).unwrap();
    let mut run = Run::new(setup, &Workers::default()).unwrap();
    drag(&mut run, "draw", &[(4, 20)]);
    assert_eq!(cells(&run), live(&[(4, 20)]));
}
