//! Sweeps of a scene whose results have a closed form.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use biotope_engine::canvas::Palette;
use biotope_engine::files::Target;
use biotope_engine::prelude::*;
use biotope_engine::{Catalog, Error, Seed, Setup, SimdLevel};

use super::*;

#[derive(Resource, Params, Clone)]
struct Ramp {
    /// The rise in each step. At 7 the scene crashes.
    #[param(default = 1.0, limits = -100.0..=100.0)]
    slope: f64,
    /// Where it starts.
    #[param(default = 0, limits = 0..=100_000, restart)]
    height: u32,
    /// Of no effect.
    #[param(default = String::new())]
    motto: String,
}

fn ramp() -> Scene {
    let height = |ramp: Res<Ramp>, clock: Res<Clock>, seed: Res<Seed>| {
        f64::from(ramp.height) + ramp.slope * clock.step as f64 + seed.0 as f64
    };
    Scene::new("ramp", "", "")
        .params(Ramp::default())
        .step(Stage::Move, |ramp: Res<Ramp>| assert!(ramp.slope != 7.0, "too\nsteep"))
        .metric("height", "", height)
}

fn attempt(vary: &[&str], repeats: u64) -> Result<Sweep, Error> {
    let vary = vary.iter().map(|&text| text.to_owned()).collect();
    Sweep::new(
        Target::Fresh(Setup::new(ramp())),
        &Plan { vary, repeats, steps: 10, ..Plan::default() },
    )
}

fn sweep(vary: &[&str], repeats: u64) -> Sweep {
    attempt(vary, repeats).unwrap()
}

fn fill(sweep: &Sweep, share: Shard, path: &Path, threads: usize) -> Result<String, Error> {
    let workers = Workers::new(NonZeroUsize::new(threads), SimdLevel::best());
    RunTable::open(sweep, share, path, |_| ())?.fill(&workers, |_| ())?;
    Ok(std::fs::read_to_string(path).unwrap())
}

fn summary(sweep: Sweep) -> Summary {
    let sweep = Arc::new(sweep);
    let mut summary = Summary::new(sweep.clone());
    let mut run_table = RunTable::streaming(&sweep, Shard::WHOLE, std::io::sink()).unwrap();
    run_table.fill(&Workers::default(), |row| summary.add(row)).unwrap();
    summary
}

#[test]
fn ranges_give_the_decimals_that_a_person_would_write() {
    let values = |text: &str| {
        let axis = Axis::parse(text, &Setup::new(ramp())).unwrap();
        Vec::from_iter(axis.values.iter().map(ToString::to_string)).join(" ")
    };
    assert_eq!(values("slope=0:0.3:0.1"), "0 0.1 0.2 0.3");
    assert_eq!(values("slope=-0.3:0.35:0.15"), "-0.3 -0.15 0 0.15 0.3");
    assert_eq!(values("Height = 1e3:3e3:1e3"), "1000 2000 3000");
    assert_eq!(values("slope=2, sine:0:1:50"), "2 sine:0:1:50");
    assert_eq!(values("motto=1:2:3,\"a,b\""), "1:2:3 a,b");
}

#[test]
fn what_cannot_run_is_refused_at_once() {
    let cases: [(&[&str], u64, &str); 10] = [
        (&["slope=0:1:0"], 1, "above zero"),
        (&["slope=0:1:-1"], 1, "above zero"),
        (&["slope=1:0:1"], 1, "backward"),
        (&["slope=0:1:1e-300"], 1, "the limit"),
        (&["slope=0:inf:1"], 1, "finite"),
        (&["height=0:2:0.5"], 1, "fraction"),
        (&["slope=1,1.0"], 1, "twice"),
        (&["slope=1", "slope=2"], 1, "twice"),
        (&["slope=0:100:0.01", "height=0:99999:1"], 1, "combinations"),
        (&["slope=1,2"], u64::MAX, "runs"),
    ];
    for (vary, repeats, words) in cases {
        let Err(message @ Error::Input(_)) = attempt(vary, repeats) else { panic!("{vary:?}") };
        assert!(message.to_string().contains(words), "{message}");
    }
}

#[test]
fn a_failed_run_has_its_row_and_the_rest_go_on() {
    let (folder, sweep) = (tempfile::tempdir().unwrap(), sweep(&["height=5", "slope=7,2"], 2));
    let table = fill(&sweep, Shard::WHOLE, &folder.path().join("t"), 2).unwrap();
    let rows = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split(','))));
    assert_eq!(rows[0].join(" "), "run seed height slope step digest height_end failure sweep");
    assert_eq!(
        rows[2][..8],
        ["1", "2", "5", "7", "", "", "", "step 0: the scene ramp crashed: too steep"]
    );
    assert_eq!([rows[4][0], rows[4][4], rows[4][6], rows[4][7]], ["3", "10", "27", ""]);
}

#[test]
fn a_table_cut_at_any_byte_resumes_to_the_same_table() {
    let sweep = sweep(&["slope=1,7", "motto=\"=a,\n\"\"é\",b"], 1);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t");
    let whole = fill(&sweep, Shard::WHOLE, &path, 1).unwrap();
    assert!(whole.contains("\"'=a,\n"));
    for length in (0..=whole.len()).filter(|length| !(1..4).contains(length)) {
        std::fs::write(&path, &whole.as_bytes()[..length]).unwrap();
        assert_eq!(fill(&sweep, Shard::WHOLE, &path, 2).as_ref(), Ok(&whole), "{length}");
    }
}

#[test]
fn any_other_file_is_refused_and_left_alone() {
    let (folder, own) = (tempfile::tempdir().unwrap(), sweep(&["slope=1,2"], 2));
    let table = |sweep: &Sweep, share: &str| {
        let path = folder.path().join(format!("{}-{}", sweep.id(), share.replace('/', "-")));
        fill(sweep, share.parse().unwrap(), &path, 1).unwrap()
    };
    let (whole, other) = (table(&own, "1/1"), table(&sweep(&["slope=1,3"], 2), "1/1"));
    let cases = [
        (other.clone(), "another sweep"),
        (other.lines().take(2).collect::<Vec<_>>().join("\n"), "another sweep"),
        (table(&own, "1/2"), "another shard"),
        (whole.replace(",12,", ",1.2E+01,"), "line 3"),
        ("my thesis".to_owned(), "not a table"),
        ("x".repeat(5 << 20), "not a table"),
    ];
    let path = folder.path().join("t");
    for (content, words) in cases {
        std::fs::write(&path, &content).unwrap();
        let Err(message @ Error::Input(_)) = fill(&own, Shard::WHOLE, &path, 1) else {
            panic!("{words}")
        };
        assert!(message.to_string().contains(words), "{message}");
        assert_eq!(std::fs::read_to_string(&path).unwrap(), content);
    }
    std::fs::write(&path, "").unwrap();
    let _writing = RunTable::open(&own, Shard::WHOLE, &path, |_| ()).unwrap();
    assert!(fill(&own, Shard::WHOLE, &path, 1).unwrap_err().to_string().contains("now"));
}

#[test]
fn shards_merge_to_the_table_of_any_thread_count() {
    let (folder, sweep) =
        (tempfile::tempdir().unwrap(), sweep(&["slope=5:9:1", "height=0:99:1"], 2));
    let path = |name: &str| folder.path().join(name);
    let whole = fill(&sweep, Shard::WHOLE, &path("one"), 1).unwrap();
    assert_eq!(fill(&sweep, Shard::WHOLE, &path("five"), 5).unwrap(), whole);
    let parts: Vec<PathBuf> = ["3", "1", "2"].map(path).into();
    for (own, part) in [3, 1, 2].into_iter().zip(&parts) {
        fill(&sweep, format!("{own}/3").parse().unwrap(), part, 2).unwrap();
    }
    let merge = |parts: &[PathBuf]| {
        RunTable::open(&sweep, Shard::WHOLE, &path("all"), |_| ())?.merge(parts, |_| ())
    };
    assert!(merge(&parts[..2]).unwrap_err().to_string().contains("run 1 is in none"));
    merge(&[&parts[..], &parts[..1]].concat()).unwrap();
    assert_eq!(std::fs::read_to_string(path("all")).unwrap(), whole);
}

#[test]
fn the_summary_has_the_closed_form() {
    let mut bytes = Vec::new();
    summary(sweep(&["slope=2,7"], 3)).write(&mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let rows = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split(','))));
    assert_eq!(rows[0][7..], ["height_mean", "height_sd", "height_low", "height_high"]);
    assert_eq!(rows[1][..9], ["2", "3", "0", "10", "0", "10", "10", "22", "1"]);
    assert!((rows[1][10].parse::<f64>().unwrap() - 22.0 - 4.302_653 / 3_f64.sqrt()).abs() < 1e-6);
    assert_eq!(rows[2].join(","), "7,0,3,,,,,,,,");
}

#[test]
fn each_mark_lies_where_its_run_belongs() {
    let chart =
        |vary| Chart::new(&summary(sweep(vary, 1)), 1, vec2(600.0, 400.0), 1.0, Palette::DARK);
    let curve = chart(&["slope=4,0,1"]);
    let [far, zero, one] =
        [0, 1, 2].map(|run| curve.marks().iter().find(|mark| mark.run == run).unwrap().area.min);
    assert!((far - zero).abs_diff_eq(4.0 * (one - zero), 0.01) && far.cmpgt(zero).all());
    assert_eq!(curve.mark_at(one + 3.0, 8.0).unwrap().run, 2);
    assert_eq!(curve.mark_at(one + 30.0, 8.0), None);

    let map = chart(&["slope=1,2", "motto=a", "height=0,100,200"]);
    let top_left = map.mark_at(vec2(150.0, 300.0), 0.0).unwrap();
    assert_eq!((top_left.run, top_left.tally.mean()), (2, Some(211.0)));
}

#[test]
fn a_kept_preset_sets_its_parameters_but_not_its_seed() {
    let catalog = Catalog::new([Topic::new("t", "", "").scene(ramp())]);
    let folder = tempfile::tempdir().unwrap();
    let (presets, plain) =
        (OwnPresets::within(folder.path().into()), Setup::new(catalog.scene("ramp").unwrap()));
    let mut kept = plain.clone();
    kept.set("slope", "sine:0:1:50").unwrap().set("motto", "'é\"\n").unwrap().seed = 9;
    presets.keep("My hill", &plain).unwrap();
    presets.keep("my-hill", &kept).unwrap();
    assert!(presets.keep("../out", &kept).is_err() && presets.keep("Default", &kept).is_err());
    assert_eq!(presets.names(plain.scene()), ["My hill"]);
    let mut again = plain.clone();
    presets.apply("my_hill", &mut again, &catalog).unwrap();
    assert_eq!((again.values(), again.drivers(), again.seed), (kept.values(), kept.drivers(), 1));
    presets.remove("My hill", plain.scene()).unwrap();
    assert!(presets.names(plain.scene()).is_empty());
}

#[cfg(unix)]
#[test]
fn a_shell_takes_any_text_as_one_word() {
    let words = ["a=1", "", "$(false)", "it's \"so\"", "`x`\n\\", "*", "~", "é!", "{a,b}", "#"];
    let line = format!("printf '<%s>' {}", shell_words(words).unwrap());
    let printed = std::process::Command::new("sh").args(["-c", &line]).output().unwrap().stdout;
    assert_eq!(String::from_utf8(printed).unwrap(), words.map(|word| format!("<{word}>")).concat());
}

fn averaging(vary: &str, first: u64, until: Option<&str>) -> Result<Sweep, Error> {
    let (vary, until) = (vec![vary.to_owned()], Vec::from_iter(until.map(String::from)));
    let plan = Plan { vary, steps: 10, until, average_from: Some(first), ..Plan::default() };
    Sweep::new(Target::Fresh(Setup::new(ramp())), &plan)
}

#[test]
fn averages_run_from_the_given_step_to_the_last() {
    // From step 4 the heights are 9, 11 … 21: a mean of 15, and a variance of 4 × 28 / 6.
    let summed = summary(averaging("slope=2", 4, None).unwrap());
    assert_eq!(summed.measures(), ["step", "height", "height_time_mean", "height_time_sd"]);
    let found = [1, 2, 3].map(|measure| summed.tally(0, measure).mean().unwrap());
    assert!(
        found.iter().zip([21.0, 15.0, (56.0_f64 / 3.0).sqrt()]).all(|(a, b)| (a - b).abs() < 1e-12)
    );
    let names = [None, Some("height"), Some("height_time_sd"), Some("step")];
    assert_eq!(names.map(|name| summed.find_measure(name).unwrap()), [2, 2, 3, 0]);
    assert!(averaging("slope=2", 11, None).err().unwrap().to_string().contains("end at step 10"));
    assert_ne!(
        averaging("slope=2", 4, None).unwrap().id(),
        averaging("slope=2", 5, None).unwrap().id()
    );
}

#[test]
fn a_run_that_ends_too_soon_has_empty_averages_and_its_table_still_resumes() {
    let make = || averaging("slope=1,1.5,3,7", 4, Some("height>=7")).unwrap();
    let (folder, sweep) = (tempfile::tempdir().unwrap(), make());
    let path = folder.path().join("t.csv");
    let table = fill(&sweep, Shard::WHOLE, &path, 1).unwrap();
    let averages =
        table.lines().skip(1).map(|line| Vec::from_iter(line.split(',').skip(6).take(2)));
    assert!(averages.eq([["6", "1"], ["7", ""], ["", ""], ["", ""]]), "{table}");
    assert_eq!(RunTable::open(&sweep, Shard::WHOLE, &path, |_| ()).unwrap().rows(), 4);
    let chart = Chart::new(&summary(make()), 2, vec2(400.0, 300.0), 1.0, Palette::DARK);
    assert_eq!(chart.marks().len(), 2);
}
