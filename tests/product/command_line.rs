//! Tests of the command line in normal use.

use serde_json::json;

use crate::shell::Shell;

const SMALL: &str = "run flocking --set count=80 --set width=300 --set height=200";

#[test]
fn list_and_describe_agree_with_run() {
    let shell = Shell::new();
    let scenes = shell.json("list");
    assert_eq!(scenes[0]["id"], "flocking");
    for scene in scenes.as_array().unwrap() {
        let id = scene["id"].as_str().unwrap();
        assert!(scene["topic"].is_string() && scene["title"].is_string());
        let (described, run) =
            (shell.json(&format!("describe {id}")), shell.json(&format!("run {id} --steps 0")));
        let text = shell.stdout(&format!("describe {id}"));
        for param in described["params"].as_array().unwrap() {
            let name = param["name"].as_str().unwrap();
            assert_eq!(run["params"][name], param["default"]);
            assert_eq!(
                param["min"].is_number(),
                param["kind"] == "int" || param["kind"] == "float"
            );
            assert!(text.contains(name) && text.contains(param["doc"].as_str().unwrap()));
        }
        assert_eq!(
            json!(run["metrics"].as_object().unwrap().keys().collect::<Vec<_>>()),
            described["metrics"]
        );
    }
}

#[test]
fn the_summary_has_the_promised_fields_and_defaults() {
    let summary = Shell::new().json(&format!("{SMALL} --steps 7"));
    assert_eq!(
        (&summary["scene"], &summary["seed"], &summary["step"]),
        (&json!("flocking"), &json!(1), &json!(7))
    );
    assert!(summary["seconds"].is_f64() && summary["metrics"]["pair_checks"].is_u64());
    let defaults = json!({"max_speed": 3.0, "max_force": 0.05, "radius": 50.0, "separation_radius": 25.0,
        "separation": 1.5, "alignment": 1.0, "cohesion": 1.0, "index": "grid", "count": 80});
    for (name, value) in defaults.as_object().unwrap() {
        assert_eq!(&summary["params"][name], value);
    }
}

#[test]
fn only_the_seed_changes_the_digest() {
    let shell = Shell::new();
    let digest = |flags: &str| shell.json(&format!("{SMALL} --steps 30 {flags}"))["digest"].clone();
    assert_eq!(
        digest("--threads 1 --simd scalar"),
        digest("--threads 4 --metrics m.csv --picture p.svg")
    );
    assert_eq!(digest("--simd avx2"), digest(""));
    assert_ne!(digest("--seed 18446744073709551615"), digest(""));
}

#[test]
fn metrics_stream_from_step_0_and_until_stops_at_the_first_match() {
    let shell = Shell::new();
    let summary =
        shell.json(&format!("{SMALL} --steps 2000 --until polarization>=0.5 --metrics m.csv"));
    let text = shell.read("m.csv");
    assert!(text.starts_with("step,count,polarization,neighbours,pair_checks"));
    let series: Vec<f64> =
        text.lines().skip(1).map(|row| row.split(',').nth(2).unwrap().parse().unwrap()).collect();
    assert_eq!(series.iter().position(|&value| value >= 0.5), Some(series.len() - 1));
    assert_eq!(
        (&summary["step"], &summary["metrics"]["polarization"]),
        (&json!(series.len() - 1), &json!(series.last()))
    );

    for (condition, step) in [("count==80", 0), ("count<80", 5), ("count<=80", 0), ("count>80", 5)]
    {
        assert_eq!(
            shell.json(&format!("{SMALL} --steps 5 --until {condition}"))["step"],
            step,
            "{condition}"
        );
    }
    shell.stdout(&format!("{SMALL} --steps 25 --metrics m.csv --every 10"));
    let steps: Vec<_> =
        shell.read("m.csv").lines().map(|row| row.split(',').next().unwrap().to_owned()).collect();
    assert_eq!(steps, ["step", "0", "10", "20"]);
}

#[test]
fn a_table_reads_back_exactly() {
    let shell = Shell::new();
    shell.stdout(&format!("{SMALL} --steps 20 --table half.csv"));
    assert!(shell.read("half.csv").starts_with("id,x,y,vx,vy\n0,"));
    let continued = shell.json(&format!("{SMALL} --input half.csv --steps 20"));
    assert_eq!(continued["digest"], shell.json(&format!("{SMALL} --steps 40"))["digest"]);
}

#[test]
fn a_spreadsheets_file_keeps_its_ids_and_says_what_was_wrapped() {
    let shell = Shell::new();
    let sheet = "\u{feff}Vögel\r\n\r\nY\tID\tX\r\n2,5\t40\t1610\r\n7\t3\t8,25\r\n";
    shell.write("sheet.txt", sheet.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let output = shell.output("run sheet.txt --steps 0 --table out.csv");
    assert!(String::from_utf8_lossy(&output.stderr).contains("1 of the file's agents lay outside"));
    assert_eq!(shell.read("out.csv"), "id,x,y,vx,vy\n3,8.25,7,0,0\n40,10,2.5,0,0\n");

    shell.stdout("run sheet.txt --steps 0 --set count=3 --table out.csv");
    assert!(shell.read("out.csv").lines().last().unwrap().starts_with("41,"));
}

#[test]
fn flags_win_over_a_recipe_whose_input_lies_beside_it() {
    let shell = Shell::new();
    shell.write("lab/birds.csv", "x,y\n1,1\n2,2\n");
    let recipe = "\u{feff}# mine\r\nScene = 'Flocking'\r\nseed = 9\r\ninput = 'birds.csv'\r\n\r\n[Params]\r\nCohesion = 2\r\nalignment = 0.25\r\nindex = 'quadtree'\r\n";
    shell.write("lab/recipe.txt", recipe);
    let run = shell.json("run lab/recipe.txt --steps 0");
    assert_eq!(
        (&run["seed"], &run["metrics"]["count"], &run["params"]["cohesion"]),
        (&json!(9), &json!(2), &json!(2.0))
    );

    let run = shell.json("run lab/recipe.txt --steps 0 --seed 4 --set cohesion=3 --preset swarm");
    let params = &run["params"];
    assert_eq!(
        json!([run["seed"], params["cohesion"], params["alignment"], params["index"]]),
        json!([4, 3.0, 0.0, "quadtree"])
    );
}

#[test]
fn a_picture_shows_the_agent_where_it_is() {
    let shell = Shell::new();
    shell.write("one.csv", "x,y\n400,675\n");
    shell.stdout("run one.csv --steps 0 --picture p.PNG --size 1600x900 --theme light");
    let picture = image::open(shell.path("p.PNG")).unwrap().into_rgb8();
    assert_eq!(picture.dimensions(), (1600, 900));
    let blue: Vec<_> =
        picture.enumerate_pixels().filter(|(_, _, pixel)| pixel.0 == [0x00, 0x72, 0xb2]).collect();
    // A quarter of the way in from the top left, less the margin.
    assert!(
        !blue.is_empty()
            && blue.iter().all(|&(x, y, _)| x.abs_diff(412) < 9 && y.abs_diff(232) < 5)
    );

    let paths = |flags: &str| {
        shell.stdout(&format!("run one.csv --steps 0 --picture p.svg {flags}"));
        shell.read("p.svg").matches("<path").count()
    };
    assert!(paths("--overlays index") > paths("--overlays none") + 20);
}

#[test]
fn completions_offer_scenes_and_flags() {
    for name in ["bash", "zsh"] {
        let script = Shell::new().stdout(&format!("completions {name}"));
        assert!(script.contains("arrive") && script.contains("--until"), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_is_no_failure() {
    let shell = Shell::new();
    for arguments in [
        "list",
        "completions zsh",
        "run seek --json",
        "run seek --steps 5000 --metrics /dev/stdout",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = shell.command(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}

#[test]
fn a_table_with_text_labels_opens_backprop_and_stays_text_on_its_way_out() {
    let shell = Shell::new();
    shell.write(
        "pets.csv",
        "Pets;;\nmass;height;kind\n4,5;25;=cat()\n30;;dog\n28,5;60;dog\n3;22;=cat()\n",
    );
    let output = shell.output("run pets.csv --steps 200 --table rows.csv --export net.json");
    let note = "pets.csv: 1 of 4 rows dropped. Line 4: 'height' is missing.";
    assert!(String::from_utf8_lossy(&output.stderr).contains(note));
    let rows = shell.read("rows.csv");
    assert!(rows.starts_with("id,label,predicted,confidence,use\n3,'=cat(),'=cat(),"), "{rows}");
    assert_eq!(shell.json("run net.json --steps 0")["scene"], "backprop");
}

#[test]
fn a_fractal_is_one_path_for_a_plotter_however_many_segments_it_has() {
    let shell = Shell::new();
    shell.stdout("run koch --set depth=9 --set colours=ink --steps 0 --picture koch.svg");
    let svg = std::fs::read_to_string(shell.path("koch.svg")).unwrap();
    // A path has at most 50,000 lines.
    let counts = ["L", "M", "<path", "<image"].map(|mark| svg.matches(mark).count());
    assert_eq!(counts, [262_144, 6, 6, 0]);
}

#[test]
fn a_picture_can_be_large_enough_to_print() {
    let shell = Shell::new();
    shell.stdout("run l-system --preset hilbert --steps 0 --size 8192x8192 --picture print.png");
    let picture = image::open(shell.path("print.png")).unwrap().into_rgb8();
    // A pixel row between two of the curve's 64 rows crosses at least two of its vertical lines.
    let is_lit = |x: u32| picture.get_pixel(x, 4_040).0.iter().any(|&channel| channel > 100);
    assert!(
        picture.dimensions() == (8_192, 8_192)
            && (1..8_192).filter(|&x| is_lit(x) && !is_lit(x - 1)).count() >= 2
    );
}
