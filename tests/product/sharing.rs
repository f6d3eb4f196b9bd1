//! Tests of movies, scripts, and pictures that carry their recipe.

use std::path::Path;

use crate::shell::Shell;

/// Decodes a GIF. Returns each composited frame in RGBA, with its delay in hundredths of a second.
pub fn frames(path: &Path) -> Vec<(Vec<u8>, u16)> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(std::fs::File::open(path).unwrap()).unwrap();
    let mut shown = vec![0; 4 * usize::from(decoder.width()) * usize::from(decoder.height())];
    let mut frames = Vec::new();
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        let pixels = shown.chunks_mut(4).zip(frame.buffer.chunks(4));
        pixels.filter(|(_, new)| new[3] > 0).for_each(|(pixel, new)| pixel.copy_from_slice(new));
        frames.push((shown.clone(), frame.delay));
    }
    frames
}

#[test]
fn a_movie_keeps_time_and_ends_on_the_picture() {
    let shell = Shell::new();
    let filmed = shell.json("run flocking --steps 59 --size 320x200 --movie m.gif --picture p.png");
    assert_eq!(filmed["digest"], shell.json("run flocking --steps 59")["digest"]);
    let (frames, picture) =
        (frames(&shell.path("m.gif")), image::open(shell.path("p.png")).unwrap());
    assert_eq!((frames.len(), frames.iter().map(|frame| frame.1).sum::<u16>()), (31, 103));
    let error = |frame: &[u8]| {
        let gaps = frame.iter().zip(picture.as_bytes()).map(|(a, b)| f64::from(a.abs_diff(*b)));
        gaps.sum::<f64>() / frame.len() as f64
    };
    assert!(error(&frames[30].0) < 0.3 && error(&frames[20].0) > 1.0, "{}", error(&frames[30].0));
}

#[test]
fn every_scene_can_be_filmed() {
    let shell = Shell::new();
    for scene in biotope::catalog().scenes() {
        shell.stdout(&format!(
            "run {} --steps 6 --movie-every 3 --size 96x64 --movie m.gif",
            scene.id()
        ));
        assert_eq!(frames(&shell.path("m.gif")).len(), 3, "{}", scene.id());
    }
}

#[test]
fn a_picture_opens_as_the_run_that_it_shows_without_its_input_file() {
    let shell = Shell::new();
    shell.write("a.csv", "x,y\n10,20\n30,25\n");
    let mut first = shell
        .command("run flocking --input a.csv --steps 30 --view 20,20,200,100 --overlays index");
    first
        .args(["--do", "9 set cohesion=4", "--picture=a.png", "--save=a.biotope"])
        .output()
        .unwrap();
    std::fs::remove_file(shell.path("a.csv")).unwrap();
    let again = shell.json("run a.png --picture b.png");
    assert_eq!(again["digest"], shell.json("run a.biotope --steps 0")["digest"]);
    assert_eq!(
        (again["step"].as_u64(), again["params"]["cohesion"].as_f64()),
        (Some(30), Some(4.0))
    );
    assert!(
        std::fs::read(shell.path("a.png")).unwrap() == std::fs::read(shell.path("b.png")).unwrap()
    );

    shell.stdout("run flocking --steps 0 --picture bare.png --no-recipe");
    assert_eq!(shell.json("run bare.png --steps 0")["scene"], "flow-field");
    let painted = shell.json("run flow-field --input a.png --steps 3 --picture c.png --with-input");
    assert_eq!(shell.json("run c.png")["digest"], painted["digest"]);
}

#[test]
fn the_first_format_of_recipe_and_picture_still_opens() {
    let fixture = |name: &str| format!("run {}", crate::shell::fixture_path(name).display());
    let shell = Shell::new();
    shell.write("start.csv", "x,y\n100,200\n130,210\n").stdout(
        "run flocking --seed 7 --input start.csv --set count=20 --steps 4 --save a.biotope",
    );
    let by_hand = shell.json("run a.biotope --set cohesion=3 --steps 6");
    for name in ["recipe-v1.toml", "picture-v1.png"] {
        assert_eq!(shell.json(&fixture(name))["digest"], by_hand["digest"], "{name}");
    }
}

#[test]
fn a_saved_run_keeps_the_rest_of_its_script() {
    let shell = Shell::new();
    shell.write(
        "r.toml",
        "scene = 'vicsek'\nsteps = 20\ncommands = ['12 set noise=3', '4 nudge 9']",
    );
    shell.stdout("run r.toml --steps 8 --save s.biotope");
    let (straight, resumed) = (shell.json("run r.toml"), shell.json("run s.biotope --steps 12"));
    assert_eq!(
        (&resumed["digest"], resumed["params"]["noise"].as_f64()),
        (&straight["digest"], Some(3.0))
    );
}

#[test]
fn mistakes_in_a_recipe_name_their_line() {
    let cases = [
        ("commands = [\n'3 set noise=999']", "line 3: noise"),
        ("commands = ['3 set count=5']", "once a run has started"),
        ("commands = ['3 tool brush 1,1']", "unknown tool"),
        ("steps = -1", "line 2: steps"),
        ("view = '1,2'", "X,Y,WIDTH,HEIGHT"),
        ("[input]\nname = 'a'\nbase64 = '?'", "base64"),
    ];
    for (lines, words) in cases {
        Shell::new().write("r.toml", format!("scene = 'vicsek'\n{lines}")).fails(
            "run r.toml",
            2,
            &[words],
        );
    }
}

#[test]
fn a_damaged_recipe_is_not_taken_for_an_input_and_a_moved_one_is_found() {
    let (shell, picture) = (Shell::new(), include_bytes!("../fixtures/picture-v1.png"));
    let place = |name: &[u8]| picture.windows(4).position(|bytes| bytes == name).unwrap() - 4;
    let [recipe, pixels, end] = [b"iTXt", b"IDAT", b"IEND"].map(|name| place(name));
    let parts = [0..recipe, pixels..end, recipe..pixels, end..picture.len()];
    shell.write("whole.png", picture).write("moved.png", parts.map(|part| &picture[part]).concat());
    assert_eq!(shell.json("run moved.png")["digest"], shell.json("run whole.png")["digest"]);

    let mut damaged = picture.to_vec();
    damaged[pixels - 10] ^= 1;
    shell.write("damaged.png", damaged).fails("run damaged.png", 2, &["its recipe is damaged"]);
    let headless = include_str!("../fixtures/recipe-v1.toml").replacen("scene", "# scene", 1);
    shell.write("r.toml", headless).fails("run r.toml", 2, &["a recipe needs a line"]);
}
