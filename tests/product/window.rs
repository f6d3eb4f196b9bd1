//! The real window, used as a person would.

use biotope_engine::{Command, Logged, Run, Workers};
use serde_json::Value as Json;

use crate::desktop::Desktop;

const BLUE: [u8; 3] = [0x56, 0xb4, 0xe9];
const ORANGE: [u8; 3] = [0xf2, 0xa9, 0x1c];

/// The centre of the box round some pixels, each of which reaches one beyond its own place.
fn middle(pixels: &[[f64; 2]]) -> [f64; 2] {
    let along = |axis: usize| pixels.iter().map(move |pixel| pixel[axis]);
    [0, 1].map(|axis| {
        along(axis).fold(f64::MAX, f64::min).midpoint(along(axis).fold(0.0, f64::max) + 1.0)
    })
}

/// Opens a saved run, which starts paused.
fn paused(scale: f64, agents: &str, run: &str) -> Desktop {
    let mut desktop = Desktop::new(scale);
    desktop
        .shell
        .write("agents.csv", agents)
        .stdout(&format!("run {run} --input agents.csv --steps 0 --save start.biotope"));
    desktop.launch("open start.biotope");
    desktop.at_rest();
    desktop
}

fn save(desktop: &Desktop, name: &str) -> Run {
    desktop.click("Save run");
    desktop.widget("File name");
    desktop.enter(name);
    desktop.widget(&format!("Wrote {name}"));
    let bytes = std::fs::read(desktop.shell.path(name)).unwrap();
    Run::resume(&bytes, &biotope::catalog(), &Workers::default()).unwrap()
}

#[test]
fn menu_scene_slider_pause_back_and_another_scene() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("");
    desktop.click("Open Flocking");
    desktop.wait("some steps", |report| report["run"]["step"].as_u64() > Some(20));
    desktop.pixels_of(BLUE);

    desktop.click("Pause");
    let untouched = desktop.at_rest();
    let headless = desktop.shell.json(&format!("run flocking --steps {}", untouched["step"]));
    assert_eq!(untouched["digest"], headless["digest"]);

    desktop.input("key space");
    desktop.drag(desktop.across("Cohesion", 0.25), desktop.across("Cohesion", 0.75));
    let dragged = desktop.wait("cohesion", |report| report["run"]["params"]["cohesion"] == 3.0);
    let later = dragged["run"]["step"].as_u64().unwrap() + 100;
    desktop.wait("the flock to answer", |report| report["run"]["step"].as_u64() > Some(later));
    desktop.input("key space");
    let tuned = desktop.at_rest();

    let mut saved = save(&desktop, "tuned.biotope");
    let mut replayed =
        Run::replay(saved.start().clone(), saved.log(), saved.steps(), &Workers::default())
            .unwrap();
    assert_eq!(tuned["digest"], replayed.digest().unwrap().to_string());
    let loose = desktop.shell.json(&format!("run flocking --steps {}", tuned["step"]));
    assert!(
        saved.metric("neighbours").unwrap()
            > 1.3 * loose["metrics"]["neighbours"].as_f64().unwrap()
    );

    desktop.input("key Escape");
    desktop.click("Search scenes");
    desktop.input("type arrive");
    desktop.click("Open Arrive");
    desktop.wait("arrive", |report| {
        report["run"]["scene"] == "arrive" && report["run"]["step"].as_u64() > Some(0)
    });
}

#[test]
fn panels_keep_the_wheel_and_the_keys_to_themselves() {
    let desktop = paused(1.0, "x,y\n800,450\n", "flocking");
    let fitted = desktop.at_rest()["visible"].clone();
    desktop.point_at(desktop.across("World view", 0.3));
    desktop.input("click --repeat 3 4");
    desktop.wait("the zoom", |report| report["run"]["visible"] != fitted);
    // The zoom eases in over a few frames.
    desktop.click("Step");
    let before = desktop.wait("one step", |report| {
        report["run"]["step"] == 1 && report["run"]["digest"].is_string()
    })["run"]
        .clone();

    desktop.click("Cohesion value");
    desktop.input("key r f period space");
    desktop.input("key Escape");
    desktop.point_at(desktop.across("Step", 0.5));
    desktop.input("click --repeat 3 4");
    let heading = desktop.widget("Cohesion");
    desktop.point_at(desktop.across("Cohesion", 0.5));
    desktop.input("click --repeat 3 5");
    desktop.wait("the inspector to scroll", |_| desktop.widget("Cohesion") != heading);
    assert_eq!(desktop.at_rest(), before);

    desktop.input("key f");
    desktop.wait("the fit", |report| report["run"]["visible"] == fitted);
    desktop.input("key r");
    desktop.wait("the reset", |report| report["run"]["step"] == 0);
}

#[test]
fn picking_is_right_at_every_scale_factor() {
    for scale in [1.0, 1.5, 2.0] {
        // Blue heads right and orange heads left. Each is found by its colour on the screen.
        let desktop = paused(scale, "id,x,y,vx,vy\n4,1500,80,1,0\n9,1440,110,-1,0\n", "flocking");
        assert_eq!(desktop.report()["scale"], scale);
        let (blue, orange) = (middle(&desktop.pixels_of(BLUE)), middle(&desktop.pixels_of(ORANGE)));
        for (place, id) in [
            (blue, Json::from(4)),
            (orange, 9.into()),
            ([blue[0], blue[1] - 60.0 * scale], Json::Null),
        ] {
            desktop.click_at(place);
            desktop.wait("the selection", |report| report["run"]["selected"] == id);
        }
    }
}

#[test]
fn zooming_keeps_the_point_under_the_pointer_and_dragging_moves_the_target_or_the_view() {
    let desktop = paused(1.0, "x,y\n100,100\n", "seek");
    let near = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) < 3.0;
    let is_at =
        |place| desktop.wait("the target", |_| near(middle(&desktop.pixels_of(ORANGE)), place));
    let start = middle(&desktop.pixels_of(ORANGE));
    let moved = [start[0] + 200.0, start[1] - 100.0];
    desktop.drag(start, moved);
    is_at(moved);
    let visible = desktop.at_rest()["visible"].clone();

    desktop.input("click --repeat 4 4");
    desktop.wait("the zoom", |report| report["run"]["visible"] != visible);
    is_at(moved);
    desktop.drag([300.0, 400.0], [200.0, 450.0]);
    is_at([moved[0] - 100.0, moved[1] + 50.0]);

    let saved = save(&desktop, "moved.biotope");
    let [Logged { command: Command::Move { to, .. }, .. }] = saved.log() else {
        panic!("only the move belongs in the log: {:?}", saved.log());
    };
    let [[left, bottom], [right, top]]: [[f64; 2]; 2] = serde_json::from_value(visible).unwrap();
    let view = desktop.widget("World view");
    let under_the_pointer = [
        left + (right - left) * (moved[0] - view[0]) / (view[2] - view[0]),
        top - (top - bottom) * (moved[1] - view[1]) / (view[3] - view[1]),
    ];
    assert!(near(to.as_dvec2().into(), under_the_pointer), "{to} for {under_the_pointer:?}");
}

#[test]
fn a_bad_file_or_value_leaves_the_run_alone_and_good_files_go_in_and_out() {
    let desktop = paused(1.0, "x,y\n800,450\n", "flocking");
    let before = desktop.at_rest();
    desktop.shell.write("bad.csv", "x,y\n1,two\n").write("good.toml", "scene = 'seek'\nseed = 5\n");
    let open = |name: &str| {
        desktop.click("Open");
        desktop.widget("File name");
        desktop.enter(name);
    };
    open("bad.csv");
    desktop.widget("bad.csv: line 2: y is 'two'");
    desktop.click("Cohesion value");
    desktop.enter("5000");
    desktop.widget("cohesion: '5000' is out of range");
    assert_eq!(desktop.at_rest(), before);

    desktop.click("Share");
    desktop.click("Export picture");
    desktop.widget("File name");
    desktop.enter("view");
    desktop.widget("Wrote view.png");
    let picture = image::open(desktop.shell.path("view.png")).unwrap().into_rgb8();
    assert_eq!((picture.width(), picture.get_pixel(1200, picture.height() / 2).0), (2400, BLUE));

    open("good.toml");
    desktop.wait("the recipe", |report| {
        report["run"]["scene"] == "seek" && report["run"]["seed"] == 5
    });
}

#[test]
fn a_window_narrower_than_its_panels_survives() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open flocking");
    for size in ["500 400", "210 160", "40 700", "900 30", "1 1"] {
        desktop.input(&format!("search --name Biotope windowsize {size}"));
        for key in ["i", "i", "question", "Escape"] {
            desktop.input(&format!("key {key}"));
        }
    }
    desktop.input("search --name Biotope windowsize 1280 720");
    desktop.click("Pause");
    let rest = desktop.at_rest();
    assert_eq!(
        rest["digest"],
        desktop.shell.json(&format!("run flocking --steps {}", rest["step"]))["digest"]
    );
}

#[test]
fn the_theme_is_remembered_and_a_damaged_settings_file_does_no_harm() {
    let mut desktop = Desktop::new(1.0);
    desktop.shell.write("config/biotope/settings.toml", "theme = = \0");
    desktop.launch("open seek");
    desktop.click("Dark or light");
    desktop.pixels_of([0xfb, 0xfa, 0xf7]);
    desktop.launch("open seek");
    assert!(desktop.pixels_of([0xfb, 0xfa, 0xf7]).len() > 100_000);
}

#[test]
fn no_adapter_points_to_run() {
    let desktop = Desktop::new(1.0);
    let mut command = desktop.command("");
    let output = command
        .env("VK_ICD_FILENAMES", "none")
        .env("VK_DRIVER_FILES", "none")
        .env("WGPU_BACKEND", "vulkan")
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(
        message.contains("no graphics adapter")
            && message.contains("biotope run")
            && !message.contains("panicked"),
        "{message}"
    );
}

#[test]
fn tools_add_and_remove_and_the_inspector_starts_a_driver() {
    let desktop = paused(1.0, "x,y\n800,450\n", "flocking");
    let handles =
        |count: u64| desktop.wait("the obstacles", |report| report["run"]["handles"] == count);
    desktop.click("Add obstacle");
    desktop.click_at([300.0, 300.0]);
    desktop.click_at([600.0, 400.0]);
    handles(2);
    desktop.input("click 3");
    handles(1);
    desktop.click("Remove");
    desktop.click_at([305.0, 295.0]);
    handles(0);

    desktop.click("Drive cohesion");
    desktop.click("Noise");
    desktop.click("Cohesion period");
    desktop.enter("90");
    desktop.wait("the driver", |report| report["run"]["driven"][0] == "cohesion=noise:0:2:90");
    let saved = save(&desktop, "driven.biotope");
    assert_eq!(
        saved.setup().driven().map(|(_, driver)| driver.to_string()).collect::<Vec<_>>(),
        ["noise:0:2:90"]
    );
}

#[test]
fn a_target_follows_the_pointer() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open arrive --set follow_pointer=true --set count=0 --set radius=0");
    desktop.point_at([200.0, 420.0]);
    desktop.wait("the target", |_| {
        let [x, y] = middle(&desktop.pixels_of(ORANGE));
        (x - 200.0).hypot(y - 420.0) < 3.0
    });
}

#[test]
fn life_is_drawn_copied_pasted_undone_and_given_another_rule() {
    let mut desktop = Desktop::new(1.0);
    desktop.shell.stdout("run life --set pattern=empty --steps 0 --save empty.biotope");
    desktop.launch("open empty.biotope");
    let population = |report: &Json| report["run"]["readings"][1].as_f64();
    let becomes =
        |count: f64| desktop.wait("the population", |report| population(report) == Some(count));
    let with_control = |key: &str| {
        ["keydown ctrl", &format!("key {key}"), "keyup ctrl"].map(|input| desktop.input(input))
    };
    desktop.at_rest();

    desktop.click("Draw");
    desktop.drag([300.0, 300.0], [400.0, 300.0]);
    desktop.wait("the stroke", |report| population(report) > Some(6.0));
    let drawn = population(&desktop.report()).unwrap();
    let [x, y] = middle(&desktop.pixels_of(BLUE));
    assert!((x - 350.0).hypot(y - 300.0) < 12.0, "{x}, {y}");

    with_control("a");
    with_control("c");
    desktop.point_at([500.0, 400.0]);
    with_control("v");
    becomes(2.0 * drawn);
    desktop.click("Rotate");
    desktop.input("key Delete");
    becomes(drawn);
    with_control("z");
    becomes(2.0 * drawn);

    desktop.click("Rule value");
    desktop.enter("B9/S23");
    desktop.widget("rule: 'B9/S23' is not a rule");
    desktop.click("Rule value");
    desktop.enter("23/36");
    desktop.wait("the rule", |report| report["run"]["params"]["rule"] == "B36/S23");
    desktop.input("key plus");
    desktop.input("key period");
    desktop.wait("two generations", |report| report["run"]["readings"][0] == 2.0);

    let mut saved = save(&desktop, "edited.biotope");
    let mut replayed =
        Run::replay(saved.start().clone(), saved.log(), 1, &Workers::default()).unwrap();
    assert_eq!(replayed.digest(), saved.digest());
}

#[test]
fn a_skip_ends_where_a_headless_run_does_and_only_settings_that_matter_are_shown() {
    let mut desktop = Desktop::new(1.0);
    desktop.shell.stdout("run rockets --set selection=truncation --steps 70 --save start.biotope");
    desktop.launch("open start.biotope");
    desktop.at_rest();
    desktop.widget("Selection value");
    let widgets = desktop.report()["widgets"].to_string();
    assert!(widgets.contains("Survivors") && !widgets.contains("Tournament size"));
    desktop.click("Skip 10 generations");
    desktop.wait("the skip", |report| report["run"]["step"] == 2_500);
    let headless = desktop.shell.json("run start.biotope --steps 2430");
    assert_eq!(desktop.at_rest()["digest"], headless["digest"]);
}

#[test]
fn faces_are_picked_bred_and_taken_back_with_the_pointer_alone() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open faces --set hover=0");
    let shows = |generation: f64, best_fitness: f64| {
        desktop.wait("the readings", |report| {
            report["run"]["readings"][0] == generation
                && report["run"]["readings"][1] == best_fitness
        })
    };
    shows(0.0, 0.0);
    desktop.click_at(desktop.across("World view", 0.5));
    shows(0.0, 1.0);
    desktop.click("Breed");
    shows(1.0, 0.0);
    desktop.click("Back");
    shows(0.0, 1.0);
}

#[test]
fn a_creature_is_drawn_tuned_and_evolved_with_the_pointer_alone() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open creature");
    desktop.click("Muscle");
    desktop.click("Clear");
    desktop.widget("Your creature cannot run yet: there are no nodes");
    let [x, y] = desktop.across("World view", 0.5);
    let corners = [[x - 60.0, y + 80.0], [x + 60.0, y + 80.0], [x, y]];
    for (side, ends) in [(0, "0 to 1"), (1, "1 to 2"), (2, "2 to 0")] {
        desktop.drag(corners[side], corners[(side + 1) % 3]);
        desktop.widget(&format!("Muscle from {ends}"));
    }
    desktop.click("Strength value");
    desktop.enter("3.5");
    desktop.click("Evolve");
    let report =
        desktop.wait("a runner", |report| report["run"]["readings"][5].as_f64() > Some(500.0));
    assert_eq!(report["run"]["params"]["max_strength"], 3.5);
    desktop.widget("3 nodes, 3 muscles");
}

#[test]
fn rules_act_as_they_are_typed_and_a_mistake_keeps_the_last_drawing() {
    let mut desktop = Desktop::new(1.0);
    desktop.launch("open l-system --set rules=F=FF --set depth=20");
    let shows = |segments: f64| {
        desktop.wait("the drawing", |report| report["run"]["readings"][0] == segments)
    };
    desktop.click_at(desktop.across("Rules value", 0.9));
    desktop.input("type [");
    desktop.widget("line 1, character 5: this bracket '[' is never closed");
    shows(1_048_576.0);
    desktop.input("type +F]");
    desktop.widget("depth 20 can take 3486784401 segments");
    shows(1_048_576.0);
    desktop.click("Depth value");
    desktop.enter("4");
    assert_eq!(shows(81.0)["run"]["params"]["rules"], "F=FF[+F]");
}
