//! Shared pictures, links and recipes reproduce the run, and contain only what it needs.

use biotope_engine::files::{Link, Target};
use biotope_engine::{Command, Look, Run, Setup, Workers};

use crate::labels::adder;
use crate::shell::{Shell, fixture};

fn open(shell: &Shell, name: &str) -> biotope_engine::Result<Setup> {
    let catalog = biotope::catalog();
    Ok(Target::open(&shell.path(name), &catalog, &Workers::default())?.setup().clone())
}

/// All the text and bytes that a set-up holds.
fn contents(setup: &Setup) -> String {
    let files = setup.input().into_iter().chain(setup.attachments());
    setup.to_recipe().unwrap()
        + &String::from_iter(files.map(|file| String::from_utf8_lossy(file.bytes())))
}

/// Exports a picture, checks that it gives the same run, and returns what it holds.
#[track_caller]
fn picture_contents(shell: &Shell, arguments: &str) -> String {
    let original =
        shell.json(&format!("run {arguments} --steps 3 --size 16x16 --picture shared.png"));
    let again = shell.json("run shared.png");
    assert_eq!(
        [&again["scene"], &again["digest"]],
        [&original["scene"], &original["digest"]],
        "{arguments}"
    );
    contents(&open(shell, "shared.png").unwrap())
}

#[test]
fn a_picture_holds_no_unused_part_of_a_file() {
    let species = String::from_utf8(fixture("faults/lenia-settings.json")).unwrap();
    let rule = String::from_utf8(fixture("faults/Drip.rule")).unwrap() + "@ICONS\nSECRET\n";
    let creature = format!("# SECRET\n{}", String::from_utf8(fixture("creature-v1.toml")).unwrap());
    for (name, content, arguments) in [
        (
            "a.csv",
            "SECRET\nx;email;y\n1,5;SECRET@example.org;2\n# SECRET\n3;SECRET;4\n".into(),
            "a.csv",
        ),
        (
            "a.csv",
            "step,id,x,y,z,note\n0,0,424242,2,3,SECRET\n1,0,4,5,6,SECRET\n".into(),
            "couzin --input a.csv",
        ),
        ("a.csv", "x,y\n1,2\n424242,4\n".into(), "a.csv --set count=1"),
        (
            "a.rle",
            "#C SECRET\n#CXRLE Pos=4,5\nx = 3, y = 3, rule = B36/S23\nbo$2bo$3o! SECRET\nSECRET"
                .into(),
            "a.rle",
        ),
        ("a.rle", "x = 1, y = 1\n424242o!".into(), "a.rle --set pattern=glider"),
        ("a.rle", format!("#C SECRET\nx = 1, y = 1, rule = Drip\nB!\n{rule}"), "a.rle"),
        ("Drip.rule", rule.clone(), "Drip.rule"),
        ("a.cells", "!Name: SECRET\n.O\n\nOO\n".into(), "a.cells"),
        (
            "a.json",
            format!("[{},{species}]", species.replace("Dot", "SECRET")),
            "a.json --set entry=Dot",
        ),
        (
            "a.l",
            "SECRET {\nangle 4\naxiom F\n}\nB { ; SECRET\nangle 6\naxiom F\nF=F+F\n}".into(),
            "a.l --set entry=B",
        ),
        ("a.toml", creature, "a.toml"),
        ("a.pgm", "P2\n# SECRET\n3 2\n255\n0 254 254\n205 254 254\n".into(), "a.pgm --set count=9"),
        (
            "a.csv",
            "a,label\n424242,SECRET\n2,b\n".into(),
            "backprop --input a.csv --set dataset=xor",
        ),
    ] {
        let shell = Shell::new();
        let held = picture_contents(shell.write(name, content), arguments);
        assert!(!held.contains("SECRET") && !held.contains("424242"), "{held}");
    }
}

#[test]
fn a_table_of_examples_goes_into_a_picture_only_on_request_and_without_unused_columns() {
    let row = |n: u32| {
        format!(
            "{n},SECRET{n}@example.org,{},{}.5,{}\n",
            n * n % 7,
            n % 5,
            ["ash", "oak"][n as usize % 2]
        )
    };
    let rows = |range: std::ops::Range<u32>| String::from_iter(range.map(row));
    let table = format!(
        "Kept by SECRET\nid,email,height,width,kind\n{}\n40,SECRET,a,1,2,ash\n41,\"SECRET\nSECRET\",,2,oak\n{}",
        rows(0..20),
        rows(20..30)
    );
    let shell = Shell::new();
    shell.write("t.csv", table);
    let output =
        shell.output("run backprop --input t.csv --steps 3 --size 16x16 --picture bare.png");
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stderr).contains("--with-input")
    );
    assert_eq!(open(&shell, "bare.png").unwrap().scene().id(), "flow-field");
    let held = picture_contents(&shell, "backprop --input t.csv --with-input");
    assert!(held.contains("oak") && !held.contains("SECRET"), "{held}");
    for name in std::fs::read_dir(crate::shell::fixture_path("ordinary")).unwrap() {
        let name = name.unwrap().file_name().into_string().unwrap();
        if !name.starts_with("agents") && !name.starts_with("lsystem") {
            picture_contents(
                shell.write(&name, fixture(&format!("ordinary/{name}"))),
                &format!("backprop --input {name} --with-input"),
            );
        }
    }
}

#[test]
fn a_photograph_goes_into_a_picture_only_on_request_and_without_its_metadata() {
    let photograph =
        image::RgbImage::from_fn(48, 32, |x, y| image::Rgb([5 * x as u8, 7 * y as u8, 0]));
    let mut jpeg = std::io::Cursor::new(Vec::new());
    photograph.write_to(&mut jpeg, image::ImageFormat::Jpeg).unwrap();
    let segment = |marker: u8, content: &[u8]| {
        [&[0xff, marker, 0, content.len() as u8 + 2], content].concat()
    };
    // The Exif data says that the camera was held upright.
    let exif = b"Exif\0\0II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0SECRET";
    let jpeg = [
        &[0xff, 0xd8],
        &segment(0xe1, exif)[..],
        &segment(0xfe, b"SECRET"),
        &jpeg.get_ref()[2..],
        b"SECRET",
    ]
    .concat();
    let shell = Shell::new();
    shell.write("photo.jpg", jpeg);
    for scene in ["flow-field", "ink"] {
        shell.stdout(&format!(
            "run {scene} --input photo.jpg --steps 1 --size 16x16 --picture bare.png"
        ));
        assert_eq!(open(&shell, "bare.png").unwrap().input().unwrap().base_name(), "bare.png");
        assert!(
            !picture_contents(&shell, &format!("{scene} --input photo.jpg --with-input"))
                .contains("SECRET")
        );
    }
    assert_eq!(shell.json("run ink --input photo.jpg --steps 0")["params"]["width"], 32);
    assert!(
        !picture_contents(&shell, "flow-field --input photo.jpg --set field=perlin")
            .contains("photo.jpg")
    );
}

/// Applies the commands at their steps, shares the run as a link, checks that the link gives the
/// same run, and returns what it holds.
#[track_caller]
fn link_contents(start: Setup, commands: Vec<(u64, Command)>) -> String {
    let workers = Workers::default();
    let mut run = Run::new(start, &workers).unwrap();
    for (step, command) in commands {
        run.advance(step - run.steps()).unwrap();
        run.apply(command).unwrap();
    }
    run.advance(2).unwrap();
    let link = Link::to(&run.recipe(&Look::default()).for_sharing(&workers).unwrap()).unwrap();
    let shared = link.setup(&biotope::catalog()).unwrap();
    let mut again = Run::new(shared.clone(), &workers).unwrap();
    again.advance(run.steps()).unwrap();
    assert_eq!(
        (again.digest(), again.scene().source(), again.values()),
        (run.digest(), run.scene().source(), run.values())
    );
    contents(&shared)
}

#[test]
fn shared_models_hold_no_draft_and_no_deleted_comment() {
    let model = |rate: u32, extra: &str| format!("# Kept\n{}{extra}", adder(&[("rate", rate)]));
    let start = |text: &str| Setup::new(biotope_language::LANGUAGE.scene("adder", text).unwrap());
    let edit = |step, rate, extra| (step, Command::edit(model(rate, extra)));
    for (first, edits) in [
        (model(1, ""), vec![edit(0, 1, "# SECRET"), edit(0, 1, "")]),
        (model(1, "SECRET = 5"), vec![edit(0, 2, "")]),
        (model(1, "# SECRET"), vec![edit(3, 2, "")]),
        (
            model(1, ""),
            vec![
                edit(2, 2, "# SECRET"),
                edit(4, 3, "def f():\n    '''SECRET'''\n    pass\n"),
                edit(6, 4, ""),
            ],
        ),
        (
            model(1, ""),
            vec![
                edit(2, 9, "SECRET = 5"),
                edit(2, 9, "SECRET = 55"),
                (2, Command::set("rate", 7)),
                edit(2, 9, ""),
                edit(5, 2, "SECRET = 1"),
                edit(5, 3, ""),
            ],
        ),
    ] {
        let held = link_contents(start(&first), edits);
        assert!(held.contains("# Kept") && !held.contains("SECRET"), "{held}");
    }
    // This draft resets the field, so the run needs it, but not its comment or the other draft.
    let resetting =
        model(1, "# SECRET").replace("total:", "sum_so_far:").replace(".total", ".sum_so_far");
    let held = link_contents(
        start(&model(1, "")),
        vec![edit(2, 1, "SECRET = 5"), (2, Command::edit(resetting)), edit(2, 1, "")],
    );
    assert!(held.contains("sum_so_far") && !held.contains("SECRET"), "{held}");
}

#[test]
fn shared_grammars_hold_no_draft_and_no_deleted_comment() {
    let typed = [
        (0, "F=F+FQQQ"),
        (0, "F=F+F # SECRET"),
        (1, "F=F-FQQQ"),
        (1, "F=F-F // SECRET"),
        (2, "F=FF # Kept"),
    ];
    let commands = typed.map(|(step, text)| (step, Command::set("rules", text)));
    let held =
        link_contents(Setup::new(biotope::catalog().scene("l-system").unwrap()), commands.into());
    assert!(held.contains("# Kept") && !held.contains("SECRET") && !held.contains("QQQ"), "{held}");
}

#[cfg(all(target_os = "linux", feature = "window"))]
#[test]
fn the_export_dialog_says_what_goes_with_a_picture_and_asks_before_a_private_input_does() {
    let mut desktop = crate::desktop::Desktop::new(1.0);
    let rows = String::from_iter(
        (0..12).map(|n| format!("SECRET{n},{},{}\n", n % 5, ["ash", "oak"][n % 2])),
    );
    desktop.shell.write("t.csv", format!("email,height,label\n{rows}"));
    desktop.launch("open t.csv --steps 2");
    let digest = desktop.at_rest()["digest"].clone();
    for (name, is_asked_for) in [("with.png", true), ("bare.png", false)] {
        desktop.click("Share");
        desktop.click("Export picture");
        desktop.widget("The file holds only the picture. To reopen the run, it would need t.csv");
        if is_asked_for {
            desktop.click("Put the recipe and t.csv in a PNG");
            desktop.widget("Whoever has the PNG can reopen the run");
        }
        desktop.enter(name);
        desktop.widget(&format!("Wrote {name}"));
        assert_eq!(
            desktop.shell.json(&format!("run {name} --steps 2"))["digest"] == digest,
            is_asked_for
        );
    }
    assert!(!contents(&open(&desktop.shell, "with.png").unwrap()).contains("SECRET"));
    for (entry, news) in [
        ("Copy link", "Copied the link. It holds t.csv"),
        ("Copy embed code", "Copied the code. It holds t.csv"),
    ] {
        desktop.click("Share");
        desktop.click(entry);
        desktop.widget(news);
        let copied = desktop.clipboard();
        let fragment = copied.split_once('#').unwrap().1.split(['&', '"']).next().unwrap();
        let held = contents(&Link::from_fragment(fragment).setup(&biotope::catalog()).unwrap());
        assert!(held.contains("oak") && !held.contains("SECRET"), "{held}");
    }
}
