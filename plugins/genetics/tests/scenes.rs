//! Integration tests of the behaviour that each evolution scene must show.

#![cfg(feature = "scenes")]

use biotope_engine::files::InputFile;
use biotope_engine::prelude::*;
use biotope_engine::{Catalog, Column, Command, Run, Setup};

fn defaults(scene: &str) -> Setup {
    Setup::new(Catalog::new([biotope_genetics::topic()]).scene(scene).unwrap())
}

/// `settings` are `name=value` pairs with semicolons between them.
fn setup(scene: &str, seed: u64, settings: &str) -> Setup {
    let mut setup = defaults(scene);
    setup.seed = seed;
    settings
        .split(';')
        .filter(|pair| !pair.is_empty())
        .for_each(|pair| _ = setup.assign(pair).unwrap());
    setup
}

fn after(steps: u64, scene: &str, seed: u64, settings: &str) -> Run {
    let mut run = Run::new(setup(scene, seed, settings), &Workers::default()).unwrap();
    run.advance(steps).unwrap();
    run
}

fn column(run: &mut Run, name: &str) -> Vec<String> {
    let table = run.table().unwrap();
    let (_, column): &(_, Column) = table.columns.iter().find(|(own, _)| *own == name).unwrap();
    (0..table.rows()).map(|row| column.cell(row).unwrap().to_string()).collect()
}

fn numbers(run: &mut Run, name: &str) -> Vec<f32> {
    column(run, name).iter().map(|cell| cell.parse().unwrap()).collect()
}

fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len() as f32
}

mod phrases {
    use super::*;

    /// Returns the generations needed to match the target for seeds 1 to `seeds`, sorted.
    fn generations_to_match(seeds: u64, settings: &str) -> Vec<u64> {
        let until_matched = |seed| {
            let mut run = after(0, "phrase", seed, settings);
            while run.metric("best_fitness").unwrap() < 1.0 {
                run.step().unwrap();
                assert!(run.steps() < 20_000);
            }
            run.steps()
        };
        let mut all: Vec<u64> = (1..=seeds).map(until_matched).collect();
        all.sort_unstable();
        all
    }

    /// An independent implementation has the median 1,070, with 80% from 540 to 1,690.
    #[test]
    fn the_defaults_take_about_a_thousand_generations() {
        let all = generations_to_match(101, "");
        assert!((920..1_220).contains(&all[50]), "{all:?}");
        assert!(
            (70..=91).contains(&all.iter().filter(|took| (540..=1_690).contains(*took)).count()),
            "{all:?}"
        );
    }

    #[test]
    fn a_thousand_take_about_44_and_the_fast_operators_a_tenth_of_the_default() {
        assert!((40..=48).contains(&generations_to_match(31, "population=1000")[15]));
        assert!(
            generations_to_match(
                31,
                "selection=tournament;crossover=uniform;elites=1;mutation_rate=0.05"
            )[15]
                < 107
        );
    }

    #[test]
    fn no_mutation_and_too_much_never_match() {
        for (seed, rate) in
            (1..=10).zip(["mutation_rate=0", "mutation_rate=0.1"].into_iter().cycle())
        {
            assert_eq!(after(3_000, "phrase", seed, rate).metric("matched"), Ok(0.0), "{rate}");
        }
    }

    #[test]
    fn fitness_is_the_share_of_matching_letters() {
        let mut run = after(30, "phrase", 1, "");
        let shares: Vec<f32> = (column(&mut run, "phrase").iter())
            .map(|own| {
                own.chars().zip("to be or not to be".chars()).filter(|(a, b)| a == b).count() as f32
                    / 18.0
            })
            .collect();
        assert_eq!(numbers(&mut run, "fitness"), shares);
        assert!(
            (run.metric("mean_fitness").unwrap() as f32 - mean(&shares)).abs() < 1e-6
                && mean(&shares) > 0.2
        );
    }

    #[test]
    fn any_script_is_spelled_and_an_emoji_is_one_letter() {
        for (target, letters) in [("生存还是毁灭", 6.0), ("a👨‍👩‍👧👍🏽e\u{301}🇳🇿", 5.0)]
        {
            let settings =
                format!("target={target};selection=tournament;elites=1;mutation_rate=0.05");
            let mut run = after(1, "phrase", 1, &settings);
            assert!(
                numbers(&mut run, "fitness")
                    .iter()
                    .all(|share| (share * letters - (share * letters).round()).abs() < 1e-5)
            );
            run.advance(300).unwrap();
            assert_eq!(column(&mut run, "phrase")[0], target);
        }
    }

    #[test]
    fn an_empty_target_is_matched_at_once_and_a_huge_one_is_refused() {
        let mut run = after(3, "phrase", 1, "target=");
        assert_eq!((run.metric("best_fitness"), run.metric("matched")), (Ok(1.0), Ok(1.0)));
        let refusal = defaults("phrase").set("target", "x".repeat(501)).err().unwrap();
        assert_eq!(refusal.to_string(), "target: it has 501 letters; the limit is 500");
    }

    #[test]
    fn one_alone_changes_only_by_mutation() {
        let phrase_after =
            |steps, settings| column(&mut after(steps, "phrase", 1, settings), "phrase");
        let founder = phrase_after(0, "population=1");
        assert_eq!(phrase_after(200, "population=1;mutation_rate=0"), founder);
        assert_ne!(phrase_after(200, "population=1"), founder);
    }
}

mod rocketry {
    use super::*;

    const TARGET: Vec2 = vec2(300.0, 250.0);

    fn move_target(run: &mut Run, to: Vec2) {
        let id = run.handles().iter().find(|handle| !handle.removable).unwrap().id;
        run.apply(Command::Move { id, to }).unwrap();
    }

    fn places(run: &mut Run) -> Vec<Vec2> {
        numbers(run, "x").into_iter().zip(numbers(run, "y")).map(|(x, y)| vec2(x, y)).collect()
    }

    #[test]
    fn most_learn_to_get_round_the_wall_within_200_generations() {
        for (seed, brain) in [(1, ""), (2, ""), (3, ""), (4, "brain=thrusters")] {
            let mut run = after(250, "rockets", seed, brain);
            assert!(run.metric("hit_rate").unwrap() < 0.03);
            run.advance(199 * 250).unwrap();
            assert_eq!(run.metric("generation"), Ok(200.0));
            assert!(run.metric("hit_rate").unwrap() > 0.5, "{seed}");
        }
    }

    /// A lone rocket that never mutates flies the same way twice, so its first life can be watched
    /// and the formula worked on what was seen.
    #[test]
    fn fitness_follows_the_formula_for_a_miss_a_crash_and_a_hit() {
        let settings = "population=1;mutation_rate=0;course=empty;target_radius=0;lifespan=200";
        let mut watched = after(0, "rockets", 1, &settings.replace("=200", "=201"));
        let path: Vec<Vec2> =
            (0..=200).map(|_| (places(&mut watched)[0], watched.step()).0).collect();
        let closest = |steps: usize| {
            f64::from(path[..=steps].iter().map(|at| at.distance(TARGET)).fold(f32::MAX, f32::min))
        };
        let fitness = |change: &dyn Fn(&mut Run)| {
            let mut run = after(0, "rockets", 1, settings);
            change(&mut run);
            run.advance(200).unwrap();
            run.metric("best_fitness").unwrap()
        };
        let assert_near = |own: f64, expected: f64| {
            assert!((own / expected - 1.0).abs() < 0.01, "{own} {expected}")
        };
        assert_near(fitness(&|_| ()), (200.0 * closest(200)).powi(-2));

        let on_the_pad =
            |run: &mut Run| run.apply(Command::tool("wall", Gesture::press(path[0]))).unwrap();
        assert_near(fitness(&on_the_pad), 0.1 * (200.0 * closest(0)).powi(-2));

        let arrival = path.iter().position(|at| at.distance(path[150]) <= 5.0).unwrap();
        let in_its_way = |run: &mut Run| {
            run.apply(Command::set("target_radius", 5)).unwrap();
            move_target(run, path[150]);
        };
        assert_near(fitness(&in_its_way), 2.0 * (arrival as f64 * 5.0).powi(-2));
        // No distance, in one step, is still finite.
        assert_near(
            fitness(&|run| {
                (run.apply(Command::set("max_force", 0)).unwrap(), move_target(run, path[0])).0
            }),
            2.0,
        );
    }

    #[test]
    fn forces_point_every_way_and_are_at_most_the_limit() {
        for brain in ["forces", "thrusters", "reactive"] {
            let mut run = after(1, "rockets", 1, &format!("population=2000;brain={brain}"));
            let (across, up) = (numbers(&mut run, "vx"), numbers(&mut run, "vy"));
            let strongest = across.iter().zip(&up).map(|(x, y)| x.hypot(*y)).fold(0.0, f32::max);
            assert!((0.099..0.100_01).contains(&strongest), "{brain}: {strongest}");
            assert!(mean(&across).hypot(mean(&up)) < 0.006, "{brain}");
        }
    }

    #[test]
    fn drawn_walls_stop_rockets_at_any_speed() {
        let mut run = after(0, "rockets", 1, "max_force=100;course=empty");
        let corners =
            [vec2(250.0, -20.0), vec2(350.0, -20.0), vec2(300.0, 90.0), vec2(250.0, -20.0)];
        for side in corners.windows(2) {
            run.apply(Command::tool("wall", Gesture::press(side[0]))).unwrap();
            run.apply(Command::tool("wall", Gesture::drag(side[0], side[1]))).unwrap();
        }
        run.advance(100).unwrap();
        assert!(column(&mut run, "state").iter().all(|state| state == "crashed"));
        assert!(
            places(&mut run).iter().all(|at| Rect::new(250.0, -20.0, 350.0, 90.0).contains(*at))
        );
    }

    #[test]
    fn only_reactive_rockets_follow_a_moved_target() {
        let hit_rate_when_moved = |settings: &str, generations: u64, seed| {
            let mut run = after(generations * 250, "rockets", seed, settings);
            assert!(run.metric("hit_rate").unwrap() > 0.5, "{settings}");
            // With a whole generation of elites, none of this is learned on the way.
            run.apply(Command::set("elites", 150)).unwrap();
            let rates =
                [vec2(90.0, 220.0), vec2(520.0, 270.0), vec2(480.0, 80.0), vec2(140.0, 70.0)].map(
                    |place| {
                        move_target(&mut run, place);
                        run.advance(250).unwrap();
                        run.metric("hit_rate").unwrap() as f32
                    },
                );
            mean(&rates)
        };
        assert!(hit_rate_when_moved("", 80, 1) < 0.05);
        for seed in 1..=3 {
            let rate = hit_rate_when_moved("brain=reactive", 30, seed);
            assert!(rate > 0.7, "{seed}: {rate}");
        }
    }

    #[test]
    fn an_exported_champion_flies_again() {
        let mut run = after(15 * 250, "rockets", 1, "brain=reactive");
        let (writer, mut json) = (run.scene().exporters()[0], Vec::new());
        run.export(writer, &mut json).unwrap();
        let mut again = defaults("rockets");
        again.set_input(InputFile::new("champion.json", json)).unwrap();
        let mut again = Run::new(again, &Workers::default()).unwrap();
        again.advance(250).unwrap();
        assert_eq!(again.metric("hit_rate"), Ok(1.0));
        let refusal = after(250, "rockets", 1, "").export(writer, &mut Vec::new()).unwrap_err();
        assert!(refusal.to_string().contains("set brain to reactive"));
    }
}

mod portraits {
    use super::*;

    fn centre_of(run: &mut Run, face: usize) -> Vec2 {
        vec2(numbers(run, "x")[face], numbers(run, "y")[face])
    }

    #[test]
    fn picks_move_the_trait_that_is_picked_for() {
        for (seed, gene, sign) in
            [(1, "smile", 1.0), (2, "smile", -1.0), (3, "ear_size", 1.0), (4, "eye_size", -1.0)]
        {
            let mut run = after(0, "faces", seed, "");
            for _ in 0..8 {
                let genes = numbers(&mut run, gene);
                let mut order: Vec<usize> = (0..genes.len()).collect();
                order.sort_by(|&a, &b| (sign * genes[b]).total_cmp(&(sign * genes[a])));
                for &face in &order[..2] {
                    let click = Gesture::press(centre_of(&mut run, face));
                    run.apply(Command::tool("pick", click)).unwrap();
                }
                run.apply(Command::act("breed")).unwrap();
            }
            let reached = mean(&numbers(&mut run, gene));
            assert!(sign * (reached - 0.5) > 0.35, "{gene}: {reached}");
        }
    }

    #[test]
    fn hovering_adds_fitness_to_that_face_alone() {
        let mut run = after(0, "faces", 1, "population=3;hover=0.25");
        let at = Some(centre_of(&mut run, 1));
        run.apply(Command::Point { at }).unwrap();
        run.advance(6).unwrap();
        assert_eq!(numbers(&mut run, "fitness"), [0.0, 1.5, 0.0]);
        assert_eq!(run.metric("mean_fitness"), Ok(0.5));
    }

    #[test]
    fn going_back_restores_faces_and_hearts() {
        let mut run = after(0, "faces", 1, "");
        let click = Gesture::press(centre_of(&mut run, 4));
        run.apply(Command::tool("pick", click)).unwrap();
        let parents = run.table().unwrap();
        ["breed", "breed"].into_iter().for_each(|name| run.apply(Command::act(name)).unwrap());
        assert!(run.table().unwrap() != parents && run.metric("generation") == Ok(2.0));
        ["back", "back", "back"]
            .into_iter()
            .for_each(|name| run.apply(Command::act(name)).unwrap());
        assert!(run.table().unwrap() == parents && run.metric("generation") == Ok(0.0));
        assert_eq!(run.take_notes(), ["There is no earlier generation to go back to."]);
    }
}

mod ecology {
    use super::*;

    const BARREN: &str = "food=0;food_rate=0;birth_rate=0";

    #[test]
    fn a_bloop_starves_in_a_thousand_steps_and_becomes_food() {
        let mut run = after(998, "bloops", 1, &format!("{BARREN};population=1"));
        assert!((numbers(&mut run, "health")[0] - 0.4).abs() < 0.01);
        run.advance(3).unwrap();
        assert_eq!((run.metric("population"), run.metric("food")), (Ok(0.0), Ok(1.0)));
    }

    #[test]
    fn extinction_leaves_a_world_that_runs_and_can_be_restocked() {
        let mut run = after(30_000, "bloops", 1, "food_rate=0");
        assert_eq!(run.metric("population"), Ok(0.0));
        assert!(run.metrics().unwrap().iter().all(|reading| reading.as_f64().is_finite()));
        run.apply(Command::tool("release", Gesture::press(vec2(50.0, 50.0)))).unwrap();
        assert_eq!(run.metric("population"), Ok(1.0));
    }

    #[test]
    fn each_piece_goes_to_the_nearest_bloop_that_covers_it() {
        let mut run = after(
            0,
            "bloops",
            1,
            "population=400;food=3000;food_rate=0;birth_rate=0;hunger=0;width=500;height=400",
        );
        let arena = Arena::wrapping(500.0, 400.0);
        let mut food = run.world().try_query_filtered::<&Position, Without<Velocity>>().unwrap();
        let food: Vec<Vec2> = food.iter(run.world()).map(|position| position.0).collect();
        let [x, y, gene] = ["x", "y", "gene"].map(|name| numbers(&mut run, name));
        let mut health = vec![200.0; 400];
        for piece in food {
            let distance = |bloop: &usize| arena.offset(vec2(x[*bloop], y[*bloop]), piece).length();
            let covering = (0..400).filter(|bloop| distance(bloop) < gene[*bloop] * 25.0);
            covering
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                .into_iter()
                .for_each(|eater| health[eater] += 100.0);
        }
        run.step().unwrap();
        assert_eq!(numbers(&mut run, "health"), health);
        let eaten = (mean(&health) - 200.0) * 4.0;
        assert!(
            eaten > 1_000.0 && (run.metric("food").unwrap() as f32 + eaten - 3_000.0).abs() < 0.1
        );
    }

    #[test]
    fn speed_falls_as_the_gene_rises() {
        let mut run = after(37, "bloops", 1, &format!("{BARREN};population=3000"));
        let shares: Vec<f32> = (numbers(&mut run, "vx").iter().zip(numbers(&mut run, "gene")))
            .map(|(speed, gene)| speed.abs() / (15.0 * (1.0 - gene)))
            .collect();
        assert!(
            shares.iter().all(|&share| share <= 1.0) && shares.iter().any(|&share| share > 0.7)
        );
    }

    #[test]
    fn clones_come_at_the_birth_rate_and_one_in_a_hundred_mutates() {
        let mut run = after(0, "bloops", 1, "food=0;food_rate=0;population=20000");
        let founders: std::collections::HashSet<String> =
            column(&mut run, "gene").into_iter().collect();
        run.advance(400).unwrap();
        // 20,000 × (1.0005⁴⁰⁰ - 1) is 4,427, and 1.1% of those descend from a mutation.
        assert!((run.metric("population").unwrap() - 24_427.0).abs() < 250.0);
        let mutants =
            column(&mut run, "gene").iter().filter(|gene| !founders.contains(*gene)).count();
        assert!((25..75).contains(&mutants), "{mutants}");
    }

    #[test]
    fn mating_takes_two_that_touch() {
        let population = |settings: &str| {
            let settings = format!(
                "{BARREN};birth_rate=1;reproduction=mating;width=10;height=10;max_diameter=1000;{settings}"
            );
            after(1, "bloops", 1, &settings).metric("population").unwrap()
        };
        assert_eq!(
            ["population=1", "population=2", "population=2;max_diameter=0"].map(population),
            [1.0, 4.0, 2.0]
        );
    }

    #[test]
    fn the_cap_holds_and_says_so_once() {
        let mut run = after(2, "bloops", 1, "population=10;birth_rate=1;max_population=50");
        assert_eq!((run.metric("population"), run.take_notes().len()), (Ok(40.0), 0));
        run.step().unwrap();
        assert_eq!((run.metric("population"), run.metric("refused_births")), (Ok(50.0), Ok(30.0)));
        assert!(run.take_notes()[0].starts_with("The population reached its cap of 50 in step 3"));
        run.step().unwrap();
        assert_eq!((run.metric("refused_births"), run.take_notes().len()), (Ok(80.0), 0));
    }

    #[test]
    fn middling_sizes_win() {
        for seed in 1..=3 {
            let genes = numbers(&mut after(40_000, "bloops", seed, ""), "gene");
            // Half of the founders are in this range.
            let middling = genes.iter().filter(|gene| (0.25..0.75).contains(*gene)).count();
            assert!(
                genes.len() > 80 && middling * 10 > genes.len() * 9,
                "{seed}: {middling} of {}",
                genes.len()
            );
        }
    }
}
