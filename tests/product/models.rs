//! Tests of users' models on the command line, and of the built-in scenes' twins in the model
//! language.

use biotope_engine::files::{InputFile, Link};
use biotope_engine::{Column, Command, Look, Run, Setup};
use biotope_language::{LANGUAGE, TEMPLATE, Twin, has_twin};

use crate::conformance::start;
use crate::shell::Shell;

fn setup_of(scene: &str, settings: &str) -> Setup {
    let mut setup = Setup::new(biotope::catalog().scene(scene).unwrap());
    settings.split_whitespace().for_each(|setting| _ = setup.assign(setting).unwrap());
    setup
}

fn column(run: &mut Run, name: &str) -> Vec<f64> {
    let table = run.table().unwrap();
    let column: &Column = &table.columns.iter().find(|(own, _)| *own == name).unwrap().1;
    (0..table.rows()).map(|row| column.cell(row).unwrap().to_string().parse().unwrap()).collect()
}

#[test]
fn saves_pictures_recipes_and_links_stand_without_the_file() {
    let shell = Shell::new();
    shell.stdout("new shoal.py");
    assert_eq!(shell.read("shoal.py"), TEMPLATE);
    shell.fails("new shoal.py", 2, &["shoal.py"]);
    assert!(shell.stdout("describe shoal.py").contains("fish_count = 300"));
    let flags = "--seed 3 --set room=25";
    let digest = shell.json(&format!("run shoal.py {flags} --steps 40"))["digest"].clone();
    shell.stdout(&format!("run shoal.py {flags} --steps 15 --save half.biotope"));
    shell.stdout(&format!("run shoal.py {flags} --steps 40 --picture end.png --movie all.gif"));
    shell.write("beside.toml", "scene = 'shoal.py'\nseed = 3\nsteps = 40\n[params]\nroom = 25");
    assert_eq!(shell.json("run beside.toml")["digest"], digest);
    std::fs::remove_file(shell.path("shoal.py")).unwrap();

    let mut setup = Setup::new(LANGUAGE.scene("shoal", TEMPLATE).unwrap());
    setup.set("room", 25).unwrap().seed = 3;
    let mut run = start(&setup);
    run.advance(40).unwrap();
    let recipe = run.recipe(&Look::default());
    shell.write("whole.toml", recipe.to_recipe().unwrap());
    let link = format!("index.html#{}", Link::to(&recipe).unwrap());
    for target in ["half.biotope --steps 25", "end.png", "whole.toml", &link] {
        assert_eq!(shell.json(&format!("run {target}"))["digest"], digest, "{target}");
    }
}

#[test]
fn a_recipe_replays_edits() {
    let mut run = start(&setup_of("fireflies", "firefly_count=50"));
    run.advance(5).unwrap();
    let source = run.scene().source().unwrap().replace("self.pace + ", "2 * self.pace + ");
    run.apply(Command::edit(source + "# \"\"\" ''' \\n é\r\n")).unwrap();
    run.advance(5).unwrap();
    let shell = Shell::new();
    shell.write("edited.toml", run.recipe(&Look::default()).to_recipe().unwrap());
    let digest = shell.json("run edited.toml")["digest"].clone();
    assert_eq!(digest, run.digest().unwrap().to_string());
    assert_ne!(digest, shell.json("run fireflies --set firefly_count=50 --steps 10")["digest"]);
}

#[test]
fn a_sweep_takes_a_model_and_does_not_mix_two_versions_of_it() {
    let shell = Shell::new();
    let model = "from biotope import *\ngain = slider(1, 0, 9)\nclass Tally(Agent, count=2):\n    \
                 n: int\n    def step(self):\n        self.n += gain\n\
                 @metric\ndef total():\n    return sum(tally.n for tally in Tally)\n";
    let sweep = "sweep tally.py --vary gain=3,7 --steps 11 --out runs.csv";
    shell.write("tally.py", model).stdout(sweep);
    let table = shell.read("runs.csv");
    assert!(table.contains(",66,") && table.contains(",154,"), "{table}");
    shell.write("tally.py", model.replace("+=", "-=")).fails(sweep, 2, &["runs.csv"]);
    assert_eq!(shell.read("runs.csv"), table);
}

#[test]
fn mistakes_and_faults_exit_with_two() {
    let shell = Shell::new();
    shell.write("a.py", TEMPLATE.replace("self.crowd = ", "self.crwod = "));
    shell.fails("run a.py", 2, &["a.py", "line 18, column 14", "did you mean 'crowd'"]);
    shell.write("b.py", TEMPLATE.replace("len(others)", "9 // (self.id - 7)"));
    shell.fails("run b.py", 2, &["line 18", "Fish 7", "zero"]);
}

#[test]
fn describe_says_how_each_pass_runs() {
    let described = Shell::new().stdout("describe wolf-sheep");
    let line = |pass: &str| described.lines().find(|line| line.contains(pass)).unwrap();
    assert!(line("Sheep.step").ends_with("in turn, on 1 thread"), "{described}");
    assert!(line("Grass.step").contains("at once, on "), "{described}");
}

#[test]
fn a_missing_value_is_null_in_json_empty_in_csv_and_left_out_of_averages() {
    let shell = Shell::new();
    let model = "from biotope import *\nclass Tally(Agent, count=1):\n    n: int\n    \
                 def step(self):\n        self.n += 1\n\
                 @metric\ndef odd():\n    return mean(tally.n for tally in Tally if tally.n % 2)\n";
    shell.write("tally.py", model);
    assert!(shell.json("run tally.py --steps 2 --metrics m.csv")["metrics"]["odd"].is_null());
    assert_eq!(shell.read("m.csv"), "step,odd,tally\n0,,1\n1,1,1\n2,,1\n");
    let table = shell.stdout("sweep tally.py --steps 4 --average-from 0");
    let [names, cells] = [0, 1].map(|row| table.lines().nth(row).unwrap().split(','));
    let row = std::collections::HashMap::<_, _>::from_iter(names.zip(cells));
    assert_eq!([row["odd"], row["odd_time_mean"]], ["", "2"], "{table}");
}

#[test]
fn one_step_of_a_moving_twin_agrees_with_its_scene() {
    let cases = [
        ("flocking", "count=400 width=500 height=400 cohesion=1.7"),
        ("vicsek", "noise=0"),
        ("seek", "count=50"),
        ("seek", "count=50 flee=true"),
        ("arrive", "count=50 radius=250"),
        ("wander", "count=50 change=0 max_speed=3"),
        ("flow-field", "lifetime=0 field=swirl turn=30 foresight=2"),
        ("flow-field", "lifetime=0 field=inward"),
        ("flow-field", "lifetime=0 field=uniform turn=-100"),
    ];
    for (scene, settings) in cases {
        let mut setup = setup_of(scene, settings);
        let mut twin = start(&Twin::of(&setup).unwrap().setup);
        twin.advance(3).unwrap();
        let [x, y, vx, vy] = ["x", "y", "vx", "vy"].map(|name| column(&mut twin, name));
        let rows = (0..x.len()).map(|n| format!("{},{},{},{}\n", x[n], y[n], vx[n], vy[n]));
        let table = format!("x,y,vx,vy\n{}", String::from_iter(rows));
        setup.set_input(InputFile::new("agents.csv", table)).unwrap();
        let mut original = start(&setup);
        original.step().and(twin.step()).unwrap();
        // A position at an edge that wraps may be rounded to either side of it.
        let size = twin.bounds().size().as_dvec2();
        for (name, period) in [("x", size.x), ("y", size.y), ("vx", f64::MAX), ("vy", f64::MAX)] {
            let pairs = column(&mut original, name).into_iter().zip(column(&mut twin, name));
            let gaps = pairs.map(|(one, other)| (one - other).abs());
            let gap = gaps.map(|gap| gap.min((period - gap).abs())).fold(0.0, f64::max);
            assert!(gap < 2e-4, "{scene} {settings}: {name} is {gap} out");
        }
    }
}

#[test]
fn the_automata_agree_with_their_twins() {
    for rule in ["30 edges=wrapped", "110 edges=dead", "45 edges=fixed"] {
        let setup = setup_of("elementary", &format!("width=21 history=9 rule={rule}"));
        let [mut original, mut twin] = [start(&setup), start(&Twin::of(&setup).unwrap().setup)];
        original.advance(30).and(twin.advance(30)).unwrap();
        assert_eq!(column(&mut original, "alive"), column(&mut twin, "state")[..21], "{rule}");
    }
    for rule in ["B3/S23", "B36/S125", "B2/S"] {
        let setup =
            setup_of("cells", &format!("width=12 height=9 overcrowding_chance=1 rule={rule}"));
        let (mut original, twin) = (start(&setup), Twin::of(&setup).unwrap());
        assert!(twin.left_out.is_empty());
        let cells = Vec::from_iter(column(&mut original, "alive").iter().map(f64::to_string));
        let seeded = format!("({})[12 * self.row + self.column] == 1", cells.join(", "));
        let source = twin.setup.scene().source().unwrap().replace("chance(density)", &seeded);
        let mut twin = start(&twin.setup.edited(&source).unwrap());
        original.advance(3).and(twin.advance(3)).unwrap();
        assert_eq!(column(&mut original, "alive"), column(&mut twin, "alive"), "{rule}");
    }
}

#[test]
fn each_line_to_try_in_a_twin_runs_and_changes_the_world() {
    let catalog = biotope::catalog();
    let scenes = Vec::from_iter(catalog.scenes().filter(|scene| has_twin(scene)));
    assert_eq!(scenes.len(), 10);
    for scene in scenes {
        let twin = Twin::of(&Setup::new(scene.clone())).unwrap();
        assert!(twin.left_out.is_empty(), "{}", scene.id());
        let digest = |source: &str| {
            let mut run = start(&twin.setup.edited(source).unwrap());
            let is_slow = ["steering", "genetics"].contains(&&*scene.description.topic);
            run.advance(if is_slow { 300 } else { 5 }).unwrap();
            run.digest().unwrap()
        };
        let mut source = twin.setup.scene().source().unwrap().to_owned();
        // Prose starts with a capital, and code does not.
        let is_code = |line: &&str| {
            line.trim().strip_prefix("# ").is_some_and(|rest| rest.starts_with(char::is_lowercase))
        };
        let variations = Vec::from_iter(source.lines().filter(is_code).map(String::from));
        assert!(!variations.is_empty(), "{}", scene.id());
        for line in variations {
            let before = digest(&source);
            source = source.replace(&line, &line.replacen("# ", "", 1));
            assert_ne!(digest(&source), before, "{line}");
        }
    }
}

/// The scene and its twin use different random numbers, so only their averages can agree.
#[test]
fn the_twin_of_rockets_learns_as_fast_as_the_scene() {
    let hit_rates = |is_twin: bool| {
        Vec::from_iter((1..=8).map(|seed| {
            let mut setup = setup_of("rockets", "");
            setup.seed = seed;
            let mut run = start(&if is_twin { Twin::of(&setup).unwrap().setup } else { setup });
            run.advance(50 * 250).unwrap();
            run.metric("hit_rate").unwrap()
        }))
    };
    let [(own, own_variance), (twin, twin_variance)] = [false, true].map(hit_rates).map(|rates| {
        let mean = rates.iter().sum::<f64>() / 8.0;
        (mean, rates.iter().map(|rate| (rate - mean).powi(2)).sum::<f64>() / 7.0)
    });
    let error = ((own_variance + twin_variance) / 8.0).sqrt();
    assert!(twin > 0.3 && (own - twin).abs() < 4.0 * error, "{own} and {twin}, ± {error}");
}

#[test]
fn a_twin_says_which_settings_it_cannot_take() {
    let twin = Twin::of(&setup_of("flocking", "predators=2 cohesion=3 count=70")).unwrap();
    assert_eq!(twin.left_out, ["predators"]);
    assert_eq!(twin.setup.changes(), [("cohesion", 3.0.into()), ("boid_count", 70.into())]);
}

#[test]
fn every_model_in_the_manual_runs() {
    let pages = [include_str!("../../docs/own-model.md"), include_str!("../../docs/language.md")];
    for page in pages {
        let blocks = page.split("```python\n").skip(1);
        let blocks = Vec::from_iter(blocks.map(|rest| rest.split_once("```").unwrap().0));
        // A block without the import continues the model before it.
        for parts in blocks.chunk_by(|_, next| !next.contains("from biotope import *")) {
            let mut run = start(&Setup::new(LANGUAGE.scene("manual", &parts.concat()).unwrap()));
            run.advance(120).and_then(|()| run.metrics()).unwrap();
        }
    }
}

#[test]
fn any_class_is_listed_and_logged_until_the_model_stops() {
    let shell = Shell::new();
    let model = r#"from biotope import *
class Town(Agent, count=2):
    mood: str = "calm"
    size: int
    def step(self):
        self.size += 1 + self.id
        if self.size > 5:
            self.mood = "=busy"
class Road(Link):
    length: float
def setup():
    link(Road, Town[0], Town[1], length=2.5)
def step():
    if step_number == 3:
        print(f"{Town[1].size} live there")
        stop()
"#;
    shell.write("towns.py", model);
    assert_eq!(shell.json("run towns.py --table roads.csv --class Road")["step"], 4);
    assert_eq!(shell.read("roads.csv"), "id,source,target,length\n2,0,1,2.5\n");
    let output = shell.output("run towns.py --agents log.csv --fields size,mood --every 2");
    assert!(String::from_utf8_lossy(&output.stderr).contains("8 live there"));
    let rows = "0,0,0,calm\n0,1,0,calm\n2,0,2,calm\n2,1,4,calm\n4,0,4,calm\n4,1,8,'=busy\n";
    assert_eq!(shell.read("log.csv"), format!("step,id,size,mood\n{rows}"));
    shell.fails("run towns.py --agents other.csv --fields sise", 2, &["sise", "size"]);
    shell.fails("run towns.py --table other.csv --class Rod", 2, &["Rod", "Road"]);
    assert!(!shell.path("other.csv").exists());
}

/// A model that reads `towns.csv`, and whose metric is the sum of its column `People`.
pub const CENSUS: &str = "from biotope import *\nTOWNS = read_table('towns.csv')\n\
                          class Town(Agent, count=len(TOWNS)):\n    pass\n\
                          @metric\ndef people():\n    return sum(row.people for row in TOWNS)\n";

#[test]
fn a_model_reads_the_table_beside_it_or_the_one_that_is_given() {
    let shell = Shell::new();
    shell.write("work/census.py", CENSUS).fails("run work/census.py", 2, &["line 2", "towns.csv"]);
    shell.write("work/towns.csv", "People;Mayor\r\n1.200;Ada\r\n30,5;Bo\r\n");
    shell.write("other.csv", "people\n7\n8\n9\n");
    let people =
        |arguments: &str| shell.json(&format!("run {arguments} --steps 0"))["metrics"].clone();
    assert_eq!(people("work/census.py")["people"], 1230.5);
    let other = people("work/census.py --input other.csv");
    assert_eq!([&other["people"], &other["town"]], [24, 3]);
    shell.fails("run work/census.py --table work/towns.csv", 2, &["towns.csv"]);

    shell.stdout("run work/census.py --steps 0 --picture plain.png");
    shell.stdout("run work/census.py --steps 0 --picture whole.png --with-input");
    std::fs::remove_dir_all(shell.path("work")).unwrap();
    assert_eq!(people("whole.png")["people"], 1230.5);
    let plain = std::fs::read(shell.path("plain.png")).unwrap();
    assert!(!String::from_utf8_lossy(&plain).contains("Biotope recipe"));
}

#[test]
fn a_new_model_comes_with_its_data() {
    let shell = Shell::new();
    shell.stdout("new mine.py --from evacuation");
    assert_eq!(shell.files(), ["floor-plan.png", "mine.py"]);
    let [own, bundled] = ["mine.py", "evacuation"]
        .map(|target| shell.json(&format!("run {target} --steps 40"))["metrics"].clone());
    assert_eq!(own, bundled);
}

#[test]
fn a_recipe_with_data_files_opens_whole() {
    let shell = Shell::new();
    shell.write("census.toml", crate::shell::fixture("model-data-v3.toml"));
    assert_eq!(shell.json("run census.toml --steps 0")["metrics"]["people"], 1230);
}

#[test]
fn a_sweep_records_the_step_at_which_a_model_has_stopped() {
    let shell = Shell::new();
    let model = "from biotope import *\nlast = slider(1, 0, 99)\nclass Idle(Agent, count=1):\n    \
                 pass\ndef step():\n    if step_number == last:\n        stop()\n";
    let table =
        shell.write("timer.py", model).stdout("sweep timer.py --vary last=3,7,50 --steps 20");
    let column = table.lines().next().unwrap().split(',').position(|name| name == "step").unwrap();
    let steps = table.lines().skip(1).map(|row| row.split(',').nth(column).unwrap());
    assert_eq!(Vec::from_iter(steps), ["4", "8", "20"], "{table}");
}
