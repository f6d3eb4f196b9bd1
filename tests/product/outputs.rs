//! Tests of outputs to standard output and through symbolic links, and of SVGs that other programs
//! must read.

use biotope_engine::canvas::{Canvas, Palette, PixelField, View};
use biotope_engine::prelude::*;

use crate::shell::Shell;

const SMALL: &str = "run life --set soup_size=8 --steps 3";

#[test]
fn standard_output_carries_the_data_and_nothing_else() {
    let shell = Shell::new();
    let mut names = vec!["-"];
    if cfg!(target_os = "linux") {
        names.extend(["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"]);
    }
    for (flag, file) in [
        ("--metrics", "m.csv"),
        ("--table", "t.csv"),
        ("--save", "s.biotope"),
        ("--export", "e.rle"),
        ("--size 20x20 --picture", "p.png"),
        ("--size 20x20 --movie", "v.gif"),
    ] {
        shell.stdout(&format!("{SMALL} {flag} {file}"));
        for (name, json) in names.iter().zip(["", "--json"].iter().cycle()) {
            let output = shell.output(&format!("{SMALL} {flag} {name} {json}"));
            assert_eq!(output.stdout, std::fs::read(shell.path(file)).unwrap(), "{flag} {name}");
            let has_summary = String::from_utf8_lossy(&output.stderr).contains("\"digest\"");
            assert_eq!(has_summary, !json.is_empty(), "{flag} {name}");
        }
    }
    shell.fails(
        &format!("{SMALL} --metrics - --table /dev/stdout"),
        2,
        &["standard output is also --metrics"],
    );

    let sweep = "sweep vicsek --set count=9 --steps 2 --vary noise=1,2";
    shell.stdout(&format!("{sweep} --out rows.csv --summary summary.csv --plot plot.png"));
    for (flags, file) in [
        ("--out - --plot x.png", "rows.csv"),
        ("--summary -", "summary.csv"),
        ("--plot -", "plot.png"),
    ] {
        assert_eq!(
            shell.output(&format!("{sweep} {flags}")).stdout,
            std::fs::read(shell.path(file)).unwrap(),
            "{flags}"
        );
    }
    assert!(!shell.path("-").exists());
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_not_yet_made_is_written_through() {
    let shell = Shell::new();
    for (link, file) in
        [("latest.csv", "run.csv"), ("rows.csv", "sweep.csv"), ("shown.svg", "/dev/stdout")]
    {
        std::os::unix::fs::symlink(file, shell.path(link)).unwrap();
    }
    shell.fails(&format!("{SMALL} --metrics latest.csv --table run.csv"), 2, &["own file"]);
    shell.stdout(&format!("{SMALL} --metrics latest.csv"));
    shell.stdout("sweep vicsek --steps 1 --out rows.csv");
    assert!(
        shell.read("run.csv").starts_with("step,") && shell.read("sweep.csv").starts_with("run,")
    );
    assert!(shell.path("latest.csv").is_symlink() && shell.path("rows.csv").is_symlink());
    assert!(shell.stdout(&format!("{SMALL} --picture shown.svg")).ends_with("</svg>\n"));
}

#[cfg(target_os = "linux")]
fn rendered_by_librsvg(shell: &Shell, svg: &str, width: u32) -> image::RgbaImage {
    assert!(shell.path(svg).metadata().unwrap().len() > 12_000_000, "{svg} is too small to tell");
    let mut convert = std::process::Command::new("rsvg-convert");
    convert.args(["--width", &width.to_string()]).arg(shell.path(svg));
    let output = convert.output().expect("this test needs rsvg-convert; scripts/test installs it");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    image::load_from_memory(&output.stdout).unwrap().into_rgba8()
}

#[cfg(target_os = "linux")]
#[test]
fn librsvg_reads_a_million_lines() {
    let shell = Shell::new();
    let koch = "run koch --set depth=10 --set colours=ink --steps 0 --size 800x260 --picture";
    ["k.svg", "k.png"].iter().for_each(|name| _ = shell.stdout(&format!("{koch} {name}")));
    let inked_columns = |picture: image::RgbaImage| {
        let ground = picture.get_pixel(0, 0);
        (0..800).filter(|&x| (0..260).any(|y| picture.get_pixel(x, y) != ground)).count()
    };
    let theirs = inked_columns(rendered_by_librsvg(&shell, "k.svg", 800));
    let ours = inked_columns(image::open(shell.path("k.png")).unwrap().into_rgba8());
    assert!(ours > 700 && ours.abs_diff(theirs) <= 4, "{ours} {theirs}");
}

#[cfg(target_os = "linux")]
#[test]
fn librsvg_reads_a_large_picture_whole_and_without_seams() {
    const SIDE: usize = 2_400;
    let (shell, size) = (Shell::new(), Vec2::splat(SIDE as f32));
    let mut canvas = Canvas::new(View::new(size / 2.0, 1.0, size), Palette::DARK);
    // Noise in two channels keeps it from compressing, and red shows any gap.
    let mut stream = biotope_engine::Stream::seeded(1);
    let pixels = Vec::from_iter(
        (0..SIDE * SIDE).map(|_| Colour::hex(0xff_00_00 | stream.bits() as u32 & 0xff_ff)),
    );
    let mut field = PixelField::new(Rect::from_corners(Vec2::ZERO, size), SIDE, SIDE);
    field.pixels_mut().copy_from_slice(&pixels);
    canvas.field(field);
    let mut svg = Vec::new();
    biotope_export::write_picture(&canvas, biotope_export::PictureFormat::Svg, &mut svg).unwrap();
    shell.write("noise.svg", svg);
    let picture = rendered_by_librsvg(&shell, "noise.svg", SIDE as u32);
    assert!(picture.pixels().map(|pixel| pixel.0).eq(pixels.iter().map(|colour| colour.0)));
    let small = rendered_by_librsvg(&shell, "noise.svg", 701);
    assert!((3..698).all(|y| small.get_pixel(350, y)[0] > 250));
}

#[test]
fn exported_champions_open_in_their_own_scenes_under_any_name() {
    let shell = Shell::new();
    let creatures = [
        "--preset chase --set size=6",
        "--preset neat",
        "--set size=2 --set trials=9",
        "--preset swim",
    ];
    let creatures = creatures.map(|flags| {
        (format!("creature-evolution --set population=8 {flags}"), "toml", "creature")
    });
    let others = [("zoo".to_owned(), "toml", "creature"), ("neat".to_owned(), "json", "neat")];
    for (source, extension, scene) in creatures.into_iter().chain(others) {
        shell.stdout(&format!("run {source} --steps 2 --export champion.{extension}"));
        shell.write("champion.txt", shell.read(&format!("champion.{extension}")));
        assert_eq!(shell.json("run champion.txt --steps 1")["scene"], scene, "{source}");
    }
}
