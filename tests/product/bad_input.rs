//! Invalid arguments and files get one clear error message, and no data is lost.

use crate::shell::Shell;

#[test]
fn mistyped_names_get_a_suggestion() {
    let cases = [
        ("run flokking", "flocking"),
        ("open arive", "arrive"),
        ("describe seak", "seek"),
        ("run flocking --set cohesoin=1", "cohesion"),
        ("run flocking --set index=quadtre", "quadtree"),
        ("run flocking --preset swam", "swarm"),
        ("run flocking --until polarisation>1", "polarization"),
        ("run flocking --picture p.png --overlays indx", "index"),
    ];
    for (arguments, meant) in cases {
        Shell::new().fails(arguments, 2, &[&format!("did you mean '{meant}'")]);
    }
}

#[test]
fn bad_values_say_what_is_allowed() {
    let cases: [(&str, &[&str]); 14] = [
        ("--set count=-1", &["count", "from 0 to 5000000"]),
        ("--set count=1e18", &["count", "out of range"]),
        ("--set radius=NaN", &["radius", "not finite"]),
        ("--set width=inf", &["width", "not finite"]),
        ("--set width=0", &["width", "from 1 to"]),
        ("--set radius", &["KEY=VALUE"]),
        ("--steps -1", &["--steps", "whole number"]),
        ("--threads 0", &["--threads", "from 1 to"]),
        ("--simd turbo", &["auto", "scalar"]),
        ("--until count", &["--until", "METRIC>=X"]),
        ("--until count>nan", &["finite"]),
        ("--metrics m.csv --every 0", &["--every"]),
        ("--picture p.png --size 99999x5", &["16384"]),
        ("--picture p.bmp", &["p.bmp", ".png or .svg"]),
    ];
    let shell = Shell::new();
    for (flags, words) in cases {
        shell.fails(&format!("run flocking {flags}"), 2, words);
    }
    assert!(shell.files().is_empty());
}

#[test]
fn bad_files_name_their_line() {
    let cases: [(&str, &[u8], &[&str]); 10] = [
        (
            "a.toml",
            b"scene = 'flocking'\n\n[params]\nradius = -4\n",
            &["line 4", "radius", "from 0 to"],
        ),
        ("a.toml", b"scene = 'flocking'\n[params]\nradius = nan\n", &["line 3", "not finite"]),
        ("a.toml", b"scene = 'flocking'\n[params]\nradius = [1]\n", &["line 3", "array"]),
        ("a.toml", b"\nscene = flocking\n", &["line 2", "quotes"]),
        ("a.toml", b"scene = 'flocking'\nsede = 3\n", &["line 2", "did you mean 'seed'"]),
        (
            "a.toml",
            b"scene = 'flocking'\ninput = 'gone.csv'\n",
            &["line 2", "gone.csv", "no such file"],
        ),
        ("a.toml", b"seed = 3\n", &["needs a line such as scene"]),
        ("a.csv", b"x;y\n1;2\n\n3;four\n", &["line 4", "'four'"]),
        ("a.csv", b"PK\x03\x04\x14\0", &["workbook"]),
        ("a.bin", b"\x01\x02\0\x03", &["no file that Biotope reads"]),
    ];
    for (name, content, words) in cases {
        Shell::new().write(name, content).fails(
            &format!("run {name}"),
            2,
            &[&[name], words].concat(),
        );
    }
    Shell::new().fails("run flocking --input .", 2, &["folder"]);
}

#[test]
fn outputs_are_checked_before_a_run_that_would_never_end() {
    let shell = Shell::new();
    shell.write("birds.csv", "x,y\n1,1\n").write("keep.csv", "precious");
    let endless = "run flocking --steps 1e15 --metrics keep.csv";
    shell.fails(
        &format!("{endless} --save nowhere/a.biotope"),
        2,
        &["--save", "nowhere/a.biotope", "folder"],
    );
    shell.fails(&format!("{endless} --table ."), 2, &["--table", "folder"]);
    shell.fails(&format!("{endless} --table ./keep.csv"), 2, &["also --metrics"]);
    shell.fails(&format!("{endless} --input birds.csv --save birds.csv"), 2, &["as its input"]);
    assert_eq!(
        (shell.files(), shell.read("keep.csv")),
        (vec!["birds.csv".into(), "keep.csv".into()], "precious".into())
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_exits_1_and_the_other_files_are_still_written() {
    let shell = Shell::new();
    shell.fails(
        "run seek --steps 3 --table /dev/full --save a.biotope",
        1,
        &["/dev/full", "No space"],
    );
    assert_eq!(shell.json("run a.biotope --steps 0")["step"], 3);
}

#[cfg(target_os = "linux")]
#[test]
fn an_endless_input_is_refused() {
    Shell::new().fails("run flocking --input /dev/zero", 2, &["larger than 512 MiB"]);
}

#[cfg(target_os = "linux")]
#[test]
fn no_display_points_to_run() {
    for arguments in ["", "open flocking"] {
        Shell::new().fails(arguments, 1, &["biotope run"]);
    }
}
