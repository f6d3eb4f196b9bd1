//! Benchmarks Biotope against krABMaga, Mesa and Golly on the same work. Each comparison first
//! checks that both programs get the same answer.

use std::path::Path;
use std::process::Command;

use crate::measure::{median, run, watch};
use crate::shell::Shell;

const HEADING: &str = "| work | peer | its time | Biotope's | times as fast | on one thread |\n|---|---|---|---|---|---|";

const GOLLY: &str = "/usr/share/golly";

const LARGER: &str = "Larger than Life";

/// Random soups, as (rule, side of the soup in cells, generations, Golly's algorithm).
const SOUPS: [(&str, u32, u64, &str); 8] = [
    ("LifeHistory", 256, 1024, "RuleLoader"),
    ("R5,C0,M1,S34..58,B34..45,NM:T1000,1000", 1000, 100, LARGER),
    ("R10,C0,M1,S60..110,B60..90,NN:T600,600", 600, 50, LARGER),
    ("R10,C0,M1,S100..170,B100..135,NC:T600,600", 600, 30, LARGER),
    (
        "MAPFz3k9Qw1Zr7TbXo0Lm5aVc8HyN2uJe6PgS4dKi0WqB7xEf3RtY9nCh1ZvM5sGl8UoA2jDp6IwK4bXe0TrF7yQA",
        1000,
        400,
        "QuickLife",
    ),
    ("W30", 1, 8000, "QuickLife"),
    ("B3/S23:K1000*,1000", 1000, 300, "QuickLife"),
    ("B3/S23:S100", 100, 10_000, "QuickLife"),
];

/// Patterns that come with Golly, as (file, generations, Golly's algorithm).
const MACHINES: [(&str, u64, &str); 10] = [
    ("Larger-than-Life/Bosco.mcl", 200_000, LARGER),
    ("Larger-than-Life/R500-alien-bug.rle", 20, LARGER),
    ("Loops/Langtons-Loops.rle", 1 << 14, "RuleLoader"),
    ("Loops/Evoloop.rle", 1 << 13, "RuleLoader"),
    ("Loops/Tempesti-Loop.rle", 1 << 13, "RuleLoader"),
    ("Self-Rep/Devore/Devore-rep.rle", 1 << 18, "RuleLoader"),
    ("Other-Rules/HPP-demo.rle", 128, "RuleLoader"),
    ("Margolus/CrittersCircle.rle", 200, "RuleLoader"),
    ("Patersons-Worms/worm-1042015.rle", 1 << 18, "RuleLoader"),
    ("Self-Rep/JvN/N-compressed-replicator.rle", 1 << 17, "JvN"),
];

/// Patterns for HashLife from Debian's `golly` package, as (file, log₂ of the generation to reach).
const PATTERNS: [(&str, u32); 7] = [
    ("Life/Signal-Circuitry/Turing-Machine-3-state.rle", 22),
    ("Life/Miscellaneous/fermat-primes.rle", 17),
    ("HashLife/metapixel-parity64.mc.gz", 20),
    ("HashLife/metacatacryst.mc", 32),
    ("HashLife/demonoid-c512-hashlife-friendly.mc.gz", 16),
    ("HashLife/linear-propagator-p237228340.mc.gz", 20),
    ("HashLife/loafer-gun-p8388608-linear.mc.gz", 18),
];

pub fn report() {
    println!("{HEADING}");
    let mesa = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/mesa_flock.py");
    for (count, side) in [("400", 150), ("100,000", 2372)] {
        birds(count, side, "krABMaga 0.6.2", &["krabmaga-flock"]);
        birds(count, side, "Mesa 3.3.1", &["python3", mesa]);
    }

    let shell = Shell::new();
    shell.stdout("run life --set soup_size=4096 --steps 0 --export soup.rle");
    life(
        "a soup of 4096², 1,000 generations",
        &shell.path("soup.rle"),
        1000,
        ["auto", "QuickLife"],
    );
    for (name, power) in PATTERNS {
        let file = Path::new(GOLLY).join("Patterns").join(name);
        let work = format!("`{}` to 2^{power}", file.file_prefix().unwrap().display());
        life(&work, &file, 1 << power, ["hashlife", "HashLife"]);
    }
}

/// Compares each of Life's other rule families against Golly's algorithm for it.
pub fn families() {
    println!("{HEADING}");
    let shell = Shell::new();
    for (rule, side, generations, algorithm) in SOUPS {
        let density = if side == 1 { 1.0 } else { 0.5 };
        shell.stdout(&format!(
            "run life --set rule={rule} --set soup_size={side} --set density={density} --steps 0 --export soup.rle"
        ));
        let work = format!("`{rule:.44}`, {side}², {generations} generations");
        life(&work, &shell.path("soup.rle"), generations, ["auto", algorithm]);
    }
    for (name, generations, algorithm) in MACHINES {
        let file = Path::new(GOLLY).join("Patterns").join(name);
        let work =
            format!("`{}`, {generations} generations", file.file_prefix().unwrap().display());
        life(&work, &file, generations, ["auto", algorithm]);
    }
}

/// Prints a table row with the medians of five rounds. `own` runs Biotope with extra flags, and
/// `peer` the other program. Both return seconds, and `peer` NaN if it gives up.
fn compare(work: &str, name: &str, own: impl Fn(&str) -> f64, peer: impl Fn() -> f64) {
    let round = || Some([peer(), own(""), own("--threads 1")]).filter(|times| !times[0].is_nan());
    let Some(rounds) = (0..5).map(|_| round()).collect::<Option<Vec<_>>>() else {
        return println!("| {work} | {name} | gave up | {} | | |", time(own("")));
    };
    let [theirs, ours] = [0, 1].map(|who| time(median(rounds.iter().map(|times| times[who]))));
    let [two, one] = [1, 2].map(|who| median(rounds.iter().map(|times| times[0] / times[who])));
    println!("| {work} | {name} | {theirs} | {ours} | {two:.1} | {one:.1} |");
}

/// Formats a duration in milliseconds or seconds.
fn time(seconds: f64) -> String {
    if seconds < 0.1 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

/// Compares `flocking-linear` with a peer that starts from the same birds. Only stepping is timed.
fn birds(count: &str, side: u32, name: &str, command: &[&str]) {
    let shell = Shell::new();
    let scene = format!(
        "flocking-linear --set count={} --set width={side} --set height={side}",
        count.replace(',', "")
    );
    shell.stdout(&format!("run {scene} --steps 0 --table birds.csv"));
    let peer = |steps: u32| -> Vec<f64> {
        let mut peer = Command::new(command[0]);
        peer.args(&command[1..])
            .arg(shell.path("birds.csv"))
            .args([side, steps].map(|n| n.to_string()));
        watch(&mut peer).output.split_whitespace().map(|word| word.parse().unwrap()).collect()
    };
    // The flock is chaotic, so rounding errors soon grow. The results are compared after 10 steps.
    let (ours, theirs) =
        (run(&format!("{scene} --steps 10")).figure("/metrics/polarization"), peer(10)[1]);
    assert!(theirs.is_nan() || (ours - theirs).abs() < 1e-4, "{name}: {theirs} against {ours}");
    let own = |flags: &str| run(&format!("{scene} --steps 100 {flags}")).figure("/seconds");
    compare(&format!("{count} birds, 100 steps"), name, own, || peer(100)[0]);
}

/// Compares Life with `bgolly` on a pattern file. Both programs are timed from start to exit, and
/// have the same memory limit.
fn life(work: &str, file: &Path, generations: u64, [ours, theirs]: [&str; 2]) {
    let own = |flags: &str| {
        run(&format!(
            "{} --set algorithm={ours} --set memory=1024 --set step_size={generations} --steps 1 {flags}",
            file.display()
        ))
    };
    let population = format!(": {}", own("").figure("/metrics/population"));
    let bgolly = || {
        let flags = format!("-s {GOLLY}/Rules/ -M 1024 -m {generations} -i {generations}");
        let mut command = Command::new("bgolly");
        command.args(["-a", theirs]).args(flags.split(' '));
        command
    };
    let printed = String::from_utf8(bgolly().arg(file).output().unwrap().stdout).unwrap();
    assert!(printed.trim_end().replace(',', "").ends_with(&population), "{printed}");
    // On a bounded grid, `bgolly` would count and print the cells of every generation.
    let quiet: &[&str] = if printed.lines().count() > 10 { &["-q", "-q"] } else { &[] };
    let peer = || watch(bgolly().args(quiet).arg(file)).seconds;
    compare(work, &format!("bgolly 3.3, {theirs}"), |flags| own(flags).seconds, peer);
}
