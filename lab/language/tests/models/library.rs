//! Checks that each model of the library shows the behaviour that it is known for.

use biotope_engine::Run;

use crate::{column, library_source, setup_of, start};

fn run_of(id: &str, settings: &str, seed: u64) -> Run {
    let mut setup = setup_of(&library_source(id), settings);
    setup.seed = seed;
    start(setup)
}

fn after(run: &mut Run, steps: u64, metric: &str) -> f64 {
    run.advance(steps).unwrap();
    run.metric(metric).unwrap()
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() < tolerance, "{value} is not {expected}");
}

#[test]
fn none_has_an_oversight() {
    let topic = biotope_language::topic();
    assert_eq!(topic.listings.len(), 21);
    for scene in topic.scenes() {
        let source = scene.source().unwrap();
        assert_eq!(biotope_language::check(source, scene.data().unwrap()).unwrap(), [""; 0]);
    }
}

#[test]
fn each_is_listed_with_the_texts_and_presets_that_compiling_it_gives() {
    for listing in biotope_language::topic().listings {
        let scene = listing.scene();
        let mut description = scene.description.clone();
        description.passes.clear();
        assert_eq!(listing.description, description);
        let preset_names = Vec::from_iter(scene.presets().iter().map(|preset| &*preset.name));
        assert_eq!(listing.preset_names, preset_names);
    }
}

/// With all-to-all coupling, frequencies within ±w lock at a coupling of 4w/π, here 0.019.
#[test]
fn fireflies_order_rises_with_coupling() {
    let order = |coupling| {
        let settings = format!("coupling={coupling} firefly_count=200 width=100 height=100");
        let mut run = run_of("fireflies", &settings, 1);
        run.advance(1_000).unwrap();
        mean((0..20).map(|_| after(&mut run, 20, "order")))
    };
    let [weak, enough, strong] = [0.005, 0.024, 0.1].map(order);
    assert!(
        weak < 0.2 && enough > 0.78 && enough < strong && strong > 0.99,
        "{weak} {enough} {strong}"
    );
}

/// Mesa 3.3.1's means over seeds 1 to 10, from `benches/peers/mesa_models.py`.
#[test]
fn schelling_matches_mesa() {
    let alike = mean((1..=10).map(|seed| after(&mut run_of("schelling", "", seed), 20, "alike")));
    assert_near(alike, 0.828, 0.01);
}

/// The expected values are Mesa's mean populations over 100 steps, for seeds 1 to 10.
#[test]
fn wolves_and_sheep_match_mesa() {
    let settings = "sheep_count=1000 wolf_count=500 regrowth=10 sheep_gain=5 wolf_gain=13 \
                    sheep_breeding=0.4 wolf_breeding=0.2";
    let counts = Vec::from_iter((1..=10).flat_map(|seed| {
        let mut run = run_of("wolf-sheep", settings, seed);
        (0..100).map(move |_| [after(&mut run, 1, "sheep"), after(&mut run, 0, "wolf")])
    }));
    for (kind, theirs) in [1679.9, 2989.0].into_iter().enumerate() {
        assert_near(mean(counts.iter().map(|count| count[kind])) / theirs, 1.0, 0.04);
    }
}

#[test]
fn fire_crosses_half_of_the_forests_at_the_threshold() {
    let forest = setup_of(&library_source("forest-fire"), "ground_columns=48 ground_rows=48");
    let crossed = |density: f64, forests: u64| {
        mean((0..forests).map(|seed| {
            let mut setup = forest.clone();
            setup.set("density", density).unwrap().seed = seed;
            let mut run = start(setup);
            while after(&mut run, 20, "burning") > 0.0 {}
            run.metric("crossed").unwrap()
        }))
    };
    // Three standard errors.
    assert_near(crossed(0.593, 300), 0.5, 0.087);
    assert!(crossed(0.53, 60) < 0.1 && crossed(0.66, 60) > 0.9);
}

#[test]
fn the_magnet_is_as_onsager_found() {
    let magnetization = |temperature: f64| {
        let settings = format!("temperature={temperature} site_columns=100 site_rows=100");
        let mut run = run_of("ising", &settings, 1);
        run.advance(200).unwrap();
        mean((0..100).map(|_| after(&mut run, 3, "magnetization")))
    };
    assert_near(magnetization(2.0), (1.0 - 1.0_f64.sinh().powi(-4)).powf(0.125), 0.004);
    assert!(magnetization(3.0) < 0.05);
}

/// The final size z solves z = 1 − exp(−2z).
#[test]
fn a_well_mixed_epidemic_infects_four_in_five() {
    let size = mean((1..=8).map(|seed| {
        let mut run = run_of("epidemic", "mixing=true r0=2 duration=10", seed);
        while after(&mut run, 20, "infected") > 0.0 {}
        run.metric("recovered").unwrap()
    }));
    assert_near(size, 0.797, 0.015);
}

#[test]
fn spots_divide() {
    let mut run = run_of("gray-scott", "", 1);
    let [early, late] = [400, 3_000].map(|steps| after(&mut run, steps, "spots"));
    assert!(early > 5.0 && late > 2.0 * early, "{early} {late}");
}

#[test]
fn ants_take_the_nearest_food_first() {
    for seed in 1..=3 {
        let mut run = run_of("ants", "", seed);
        let [near, far] = ["near_food", "far_food"].map(|name| run.metric(name).unwrap());
        while after(&mut run, 20, "near_food") > 0.2 * near {
            assert!(run.steps() < 3_000);
        }
        assert!(run.metric("far_food").unwrap() > 0.4 * far, "{seed}");
    }
}

#[test]
fn termites_keep_the_chips_and_make_fewer_piles() {
    let mut run = run_of("termites", "", 1);
    let [chips, piles] = ["chips", "piles"].map(|name| run.metric(name).unwrap());
    assert!((0..60).all(|_| after(&mut run, 50, "chips") == chips));
    assert!(run.metric("piles").unwrap() < piles / 3.0);
}

/// The clusters of 15 or more among the first `most` agents, in a world that wraps. Agents closer
/// than `gap` belong to the same cluster (single linkage).
fn bodies(run: &mut Run, gap: f64, most: usize) -> Vec<Vec<usize>> {
    let (xs, ys, size) = (column(run, "x"), column(run, "y"), run.bounds().size().as_dvec2());
    let apart =
        |one: f64, other: f64, side: f64| (one - other).abs().min(side - (one - other).abs());
    let (mut left, mut bodies) = (Vec::from_iter(0..xs.len().min(most)), Vec::new());
    while let Some(first) = left.pop() {
        let (mut body, mut next) = (vec![first], 0);
        while let Some(&one) = body.get(next) {
            let touches = |&mut to: &mut usize| {
                apart(xs[one], xs[to], size.x).hypot(apart(ys[one], ys[to], size.y)) < gap
            };
            body.extend(left.extract_if(.., touches));
            next += 1;
        }
        bodies.extend((body.len() >= 15).then_some(body));
    }
    bodies
}

/// Blobs would leave the ground open too, but would be out of each other's reach.
#[test]
fn slime_mould_forms_a_network() {
    let mut run = run_of("physarum", "", 1);
    assert!(after(&mut run, 10, "open_ground") < 0.2 && after(&mut run, 140, "open_ground") > 0.6);
    let largest = bodies(&mut run, 9.0, 12_000).iter().map(Vec::len).max();
    assert!(largest > Some(9_000), "{largest:?}");
}

#[test]
fn particles_crawl_and_divide() {
    let started = |preset: &str| {
        let mut setup = setup_of(&library_source("particle-life"), "");
        setup.apply_preset(preset).unwrap();
        let mut run = start(setup);
        run.advance(400).unwrap();
        run
    };
    let drift = |mut run: Run| {
        let [vx, vy] = ["vx", "vy"].map(|name| column(&mut run, name));
        let along = |body: &[usize], speeds: &[f64]| mean(body.iter().map(|&one| speeds[one]));
        mean(
            bodies(&mut run, 30.0, 2_000)
                .iter()
                .map(|body| along(body, &vx).hypot(along(body, &vy))),
        )
    };
    // Symmetric attractions are equal and opposite forces, which cannot move a body as a whole.
    let [crawling, settled] = ["crawl", "crystals"].map(started).map(drift);
    assert!(crawling > 0.5 && settled < 0.05, "{crawling} {settled}");

    let (mut run, mut divisions) = (started("divide"), 0);
    for _ in 0..10 {
        let before = bodies(&mut run, 30.0, 2_000);
        run.advance(40).unwrap();
        let now = bodies(&mut run, 30.0, 2_000);
        let heirs = |parent: &Vec<usize>| {
            let inherits =
                |body: &&Vec<usize>| body.iter().filter(|one| parent.contains(one)).count() >= 15;
            now.iter().filter(inherits).count()
        };
        divisions += before.iter().filter(|parent| heirs(parent) > 1).count();
    }
    assert!(divisions >= 5, "{divisions}");
}

#[test]
fn crossed_wires_approach_the_light_and_straight_ones_flee() {
    let mut run = run_of("braitenberg", "", 1);
    let names = ["crossed_distance", "straight_distance"];
    let [crossed, straight] = names.map(|name| run.metric(name).unwrap());
    assert!(after(&mut run, 500, names[0]) < crossed / 3.0);
    assert!(after(&mut run, 0, names[1]) > 1.2 * straight);
}

/// With one coin a head, fortunes become geometric with a mean of 1, whose Gini index is 2/3.
#[test]
fn wealth_reaches_the_gini_index_of_a_geometric_distribution() {
    let mut run = run_of("wealth", "person_count=5000 trading=2", 1);
    assert_eq!(after(&mut run, 0, "gini"), 0.0);
    run.advance(50).unwrap();
    assert_near(mean((0..40).map(|_| after(&mut run, 5, "gini"))), 2.0 / 3.0, 0.005);
}

/// The final size solves s = 1 − exp(−2s).
#[test]
fn a_virus_reaches_the_giant_component() {
    let settings = "person_count=30000 first_cases=20 duration=1 layout=false";
    let mut run = run_of("virus-network", settings, 1);
    assert_near(after(&mut run, 100, "reached"), 0.797, 0.015);
    assert_eq!(after(&mut run, 0, "infectious"), 0.0);
}

#[test]
fn a_sandpile_fills_to_its_critical_height() {
    let settings = "starts_full=false grains=200 site_columns=64 site_rows=64";
    let mut run = run_of("sandpile", settings, 1);
    run.advance(100).unwrap();
    assert_near(mean((0..100).map(|_| after(&mut run, 2, "inner_height"))), 2.125, 0.01);
}

#[test]
fn attendance_at_the_bar_follows_the_limit() {
    for limit in [40.0, 60.0] {
        let mut run = run_of("el-farol", &format!("limit={limit}"), 1);
        run.advance(50).unwrap();
        assert_near(mean((0..300).map(|_| after(&mut run, 1, "attendance"))), limit, 6.0);
    }
}

/// Endowments are uniform, and so have no skew. The sample skewness of 250 such numbers has a
/// standard error of 0.1.
#[test]
fn sugarscapes_wealth_becomes_skewed() {
    let skewness = |run: &mut Run| {
        let sugar = column(run, "sugar");
        let centre = mean(sugar.iter().copied());
        let moment = |power| mean(sugar.iter().map(|own| (own - centre).powi(power)));
        moment(3) / moment(2).powf(1.5)
    };
    for seed in 1..=3 {
        let mut run = run_of("sugarscape", "", seed);
        assert_near(skewness(&mut run), 0.0, 0.4);
        run.advance(300).unwrap();
        assert!(skewness(&mut run) > 0.5);
    }
}

#[test]
fn sugarscapes_sugar_changes_only_by_growth_and_metabolism() {
    let total = |run: &mut Run| {
        let spots = run.table_of(Some("Spot")).unwrap();
        let (_, ground) = spots.columns.iter().find(|(name, _)| name == "sugar").unwrap();
        let ground = (0..spots.rows())
            .map(|row| ground.cell(row).unwrap().to_string().parse::<f64>().unwrap());
        ground.chain(column(run, "sugar")).sum::<f64>()
    };
    let mut run = run_of("sugarscape", "replacement=false regrowth=0.5", 1);
    let first = total(&mut run);
    assert_eq!(after(&mut run, 80, "net_growth"), total(&mut run) - first);
    // With no growth, and no death yet, each forager burns its need in each step.
    let mut barren = run_of("sugarscape", "replacement=false regrowth=0 greatest_need=1", 1);
    let first = total(&mut barren);
    barren.advance(4).unwrap();
    assert_eq!(first - total(&mut barren), 4.0 * 250.0);
}

/// Each of the two exits lets at most its width of people out in a step.
#[test]
fn everyone_is_evacuated_and_sooner_through_a_wider_door() {
    let steps = [1, 2, 4].map(|width| {
        let mut run = run_of("evacuation", &format!("door_width={width} person_count=900"), 1);
        while !run.has_ended() && run.steps() < 5_000 {
            run.step().unwrap();
        }
        assert_eq!(run.metric("outside").unwrap(), 900.0);
        assert!(run.steps() * 2 * width >= 900);
        run.steps()
    });
    assert!(steps[0] > steps[1] && steps[1] > steps[2], "{steps:?}");
}

/// Each of six seeds must end above every run of the control. If inheritance did nothing, the
/// chance of that would be 1 in 924.
#[test]
fn fitness_rises_above_a_control_without_inheritance() {
    for (id, metric) in
        [("smart-rockets", "mean_fitness"), ("flappy", "mean_fitness"), ("foragers", "aim")]
    {
        let [evolved, control] = ["inheritance=true", "inheritance=false"].map(|settings| {
            (1..=6).map(move |seed| {
                let mut run = run_of(id, settings, seed);
                run.advance(5_000).unwrap();
                mean((0..10).map(|_| after(&mut run, 100, metric)))
            })
        });
        let (worst, best_control) =
            (evolved.fold(f64::MAX, f64::min), control.fold(f64::MIN, f64::max));
        assert!(worst > best_control, "{id}: {worst} is not above {best_control}");
    }
}
