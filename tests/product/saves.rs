//! Tests of saved runs, including old and damaged ones.

use std::sync::LazyLock;

use biotope_engine::canvas::Palette;
use biotope_engine::{Catalog, Command, Error, Look, Run, Setup, Workers};
use biotope_export::draw_picture;

use crate::shell::{Shell, fixture};

fn resume(bytes: &[u8]) -> Result<Run, Error> {
    static CATALOG: LazyLock<Catalog> = LazyLock::new(biotope::catalog);
    Run::resume(bytes, &CATALOG, &Workers::default())
}

fn small_save() -> Vec<u8> {
    let mut setup = Setup::new(biotope::catalog().scene("flocking").unwrap());
    setup.set("count", 3).unwrap();
    let mut run = Run::new(setup, &Workers::default()).unwrap();
    run.apply(Command::set("cohesion", 2)).unwrap();
    let mut bytes = Vec::new();
    run.save(&mut bytes).unwrap();
    bytes
}

/// Each scene saves state of its own, so each has a file.
#[test]
fn format_version_1_opens_whole() {
    for scene in biotope::catalog().scenes() {
        let mut run = resume(&fixture(&format!("{}-v1.biotope", scene.id()))).unwrap();
        assert_eq!((run.scene().id(), run.setup().seed, run.steps()), (scene.id(), 7, 30));
        // These two also hold a command and an input file.
        if matches!(scene.id(), "flocking" | "seek") {
            assert_eq!(run.log().len(), 1);
            assert_eq!(run.start().input().unwrap().name(), "agents.csv");
        }
        // An older model's state was computed under other semantics; see `released_models`.
        let recent = [
            "wealth",
            "virus-network",
            "sugarscape",
            "sandpile",
            "el-farol",
            "evacuation",
            "smart-rockets",
            "flappy",
            "foragers",
        ];
        if scene.source().is_some() && !recent.contains(&scene.id()) {
            continue;
        }
        let mut replayed =
            Run::replay(run.start().clone(), run.log(), 60, &Workers::default()).unwrap();
        run.advance(30).unwrap();
        assert_eq!(run.digest(), replayed.digest(), "{}", scene.id());
    }
}

#[test]
fn creatures_with_brains_open_whole() {
    for name in ["creature-network", "creature-neat", "creature-chase"] {
        let mut run = resume(&fixture(&format!("{name}-v1.biotope"))).unwrap();
        let mut replayed =
            Run::replay(run.start().clone(), run.log(), 60, &Workers::default()).unwrap();
        run.advance(30).unwrap();
        assert_eq!(run.digest(), replayed.digest(), "{name}");
    }
}

#[test]
fn every_truncation_and_every_altered_byte_is_refused() {
    let bytes = small_save();
    assert!(resume(&bytes).is_ok());
    for place in 0..bytes.len() {
        assert!(
            matches!(resume(&bytes[..place]), Err(Error::Input(why)) if why.message.contains("cut short")),
            "{place}"
        );
        let mut altered = bytes.clone();
        altered[place] ^= 1 << (place % 8);
        assert!(matches!(resume(&altered), Err(Error::Input(_))), "{place}");
    }
    assert!(resume(&[bytes, vec![0]].concat()).is_err());
}

/// Overwrites every `stride`th byte of some saves with each of four values, corrects the checksum,
/// and checks that resuming never crashes.
fn assert_forgeries_never_crash(stride: usize) {
    let (catalog, workers) = (biotope::catalog(), Workers::default());
    let evolving =
        catalog.scenes().filter(|scene| matches!(&*scene.description.topic, "genetics" | "neural"));
    let kept = evolving.map(|scene| (scene.id(), fixture(&format!("{}-v1.biotope", scene.id()))));
    let tiny = |scene: &'static str, settings: &str| {
        let (mut setup, mut bytes) = (Setup::new(catalog.scene(scene).unwrap()), Vec::new());
        settings.split(' ').for_each(|setting| _ = setup.assign(setting).unwrap());
        let mut run = Run::new(setup, &workers).unwrap();
        run.advance(2).and_then(|()| run.save(&mut bytes)).unwrap();
        (scene, bytes)
    };
    let made = [
        ("flocking", small_save()),
        tiny("creature", "body=ball size=3"),
        tiny(
            "creature-evolution",
            "size=3 population=3 beats=3 evolve_body=true patience=1 course=hurdles",
        ),
        tiny("creature", "body=ball size=2 controller=network goal=chase"),
        tiny("creature-evolution", "size=2 population=2 beats=9 controller=network goal=chase"),
        tiny("creature-evolution", "size=2 population=2 beats=9 controller=neat course=rough"),
        tiny("zoo", "population=4 beats=70 cells=2"),
        tiny("ecosystem", "count=2 hunter_share=0.5 width=100 height=100 obstacles=1"),
    ];
    for (name, bytes) in kept.chain(made) {
        let mut refused = 0;
        for (place, byte) in (32..bytes.len())
            .step_by(stride)
            .flat_map(|place| [0x00, 0x7f, 0xdd, 0xff].map(|byte| (place, byte)))
        {
            let mut forged = bytes.clone();
            forged[place] = byte;
            let checksum = xxhash_rust::xxh3::xxh3_64_with_seed(&forged[32..], 1);
            forged[24..32].copy_from_slice(&checksum.to_le_bytes());
            let use_it = |mut run: Run| {
                run.advance(2)?;
                let look = Look::of(run.setup());
                draw_picture(&mut run, "16x10".parse()?, Palette::DARK, &look)?;
                run.metrics().and(run.table())
            };
            match Run::resume(&forged, &catalog, &workers).and_then(use_it) {
                Ok(_) => {}
                Err(Error::Input(why)) => refused += usize::from(!why.message.contains("checksum")),
                Err(crash) => panic!("{name}, byte {place} set to {byte}: {crash}"),
            }
        }
        assert!(refused > bytes.len() / stride, "{name}");
    }
}

#[test]
fn nonsense_under_a_good_checksum_is_refused_or_runs_but_never_crashes() {
    assert_forgeries_never_crash(13);
}

#[test]
#[ignore = "long"]
fn nonsense_in_any_byte_is_refused_or_runs_but_never_crashes() {
    assert_forgeries_never_crash(1);
}

#[test]
fn a_save_carries_its_input_and_is_told_by_its_content() {
    let shell = Shell::new();
    shell.write("birds.csv", "x,y,vx,vy\n10,10,1,0\n20,15,0,1\n");
    let straight = shell.json("run birds.csv --steps 30");
    shell.stdout("run birds.csv --steps 12 --save misnamed.csv");
    std::fs::remove_file(shell.path("birds.csv")).unwrap();
    shell.stdout("run misnamed.csv --steps 8 --save misnamed.csv");
    let resumed = shell.json("run misnamed.csv --steps 10");
    assert_eq!((&resumed["step"], &resumed["digest"]), (&straight["step"], &straight["digest"]));
}

#[test]
fn a_saved_run_takes_live_changes_only() {
    let shell = Shell::new();
    shell.stdout("run flocking --set count=50 --steps 0 --save a.biotope");
    let changed = shell.json("run a.biotope --set cohesion=3 --set count=50 --steps 20");
    assert_eq!(
        changed["digest"],
        shell.json("run flocking --set count=50 --set cohesion=3 --steps 20")["digest"]
    );
    shell.fails("run a.biotope --set count=51", 2, &["a.biotope", "count cannot change"]);
    shell.fails("run a.biotope --seed 2", 2, &["seed stays 1"]);
    shell.write("cut.biotope", &small_save()[..200]).fails(
        "run cut.biotope",
        2,
        &["cut.biotope", "cut short"],
    );
    shell.write("empty.biotope", "").fails("run empty.biotope", 2, &["empty.biotope", "0 bytes"]);
}

#[test]
fn networks_of_format_version_1_open_and_still_do_their_jobs() {
    let metrics = |name: &str, steps: u32| {
        Shell::new().write(name, fixture(name)).json(&format!("run {name} --steps {steps}"))["metrics"].clone()
    };
    assert_eq!(metrics("circles-network-v1.json", 0)["accuracy"], 1.0);
    assert_eq!(metrics("rocket-network-v1.json", 250)["hit_rate"], 1.0);
}
