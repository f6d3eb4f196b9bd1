//! Checks that the manual's generated pages, links and examples match the code. `BIOTOPE_BLESS=1`
//! regenerates the pages.

#[allow(dead_code, reason = "its `main` is for when it is run")]
#[path = "../../examples/fireflies.rs"]
mod fireflies;

use std::fs;
use std::path::PathBuf;

use biotope_engine::params::{Kind, Spec};
use biotope_engine::{Catalog, Description, Entry, Scene, Setup};

use crate::conformance::start;
use crate::generated::{assert_current, is_blessing};
use crate::shell::Shell;

const REMEDY: &str = "BIOTOPE_BLESS=1 scripts/test manual";

fn in_docs(name: &str) -> PathBuf {
    crate::shell::project_root().join("docs").join(name)
}

fn table<const N: usize>(heading: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let line = |cells: [String; N]| {
        format!(
            "| {} |\n",
            cells.map(|cell| cell.replace('|', "\\|").replace('\n', " ")).join(" | ")
        )
    };
    match String::from_iter(rows.map(line)) {
        rows if rows.is_empty() => rows,
        rows => format!("\n{}|{}\n{rows}", line(heading.map(String::from)), "---|".repeat(N)),
    }
}

fn param_row(spec: &Spec) -> [String; 4] {
    let values = match (spec.kind, &spec.limits) {
        (Kind::Choice, _) => spec.choices.join(", "),
        (_, Some(limits)) => format!("{} to {} {}", limits.start(), limits.end(), spec.unit),
        (kind, None) => kind.name().into(),
    };
    let default = Some(spec.default.to_string()).filter(|default| !default.is_empty());
    [
        format!("`{}`{}", spec.name, if spec.live { "" } else { " ↻" }),
        default.map(|default| format!("`{default}`")).unwrap_or_default(),
        values.trim_end().into(),
        spec.doc.clone().into(),
    ]
}

fn section(scene: &Scene) -> String {
    let row = |kind: &str, name: &str, doc: &str| [kind.into(), format!("`{name}`"), doc.into()];
    let rows = |kind: &str, entries: Vec<&Entry>| {
        Vec::from_iter(entries.iter().map(|entry| row(kind, &entry.name, &entry.doc)))
    };
    let names = [
        rows("metric", scene.metrics().collect()),
        scene.presets().iter().map(|preset| row("preset", &preset.name, &preset.doc)).collect(),
        rows("overlay", scene.overlays().collect()),
        rows("tool", scene.tools().collect()),
        rows("button", scene.actions().map(|(_, entry)| entry).collect()),
        scene
            .readers()
            .iter()
            .map(|reader| ["input".into(), String::new(), reader.description.into()])
            .collect(),
        scene
            .exporters()
            .iter()
            .map(|writer| row("export", &format!(".{}", writer.extension), writer.subject))
            .collect(),
    ];
    let rule = String::from_iter(
        scene.description.rule.iter().map(|line| line.replace(['{', '}'], "") + "\n"),
    );
    let rule = match scene.source() {
        Some(_) => format!("[Read the model](../assets/models/{}.py).", scene.id()),
        None => format!("```text\n{rule}```"),
    };
    format!(
        "\n## {}\n\n**{}.** {} {}\n\n{rule}\n{}{}",
        scene.id(),
        scene.title(),
        scene.description.summary,
        scene.description.credit,
        table(["parameter", "default", "values", ""], scene.specs().iter().map(param_row)),
        table(["", "name", ""], names.into_iter().flatten()),
    )
}

#[test]
fn the_scene_reference_is_current() {
    let catalog = biotope::catalog();
    let topics = catalog.topics().iter().map(|topic| {
        let links = topic.listings.iter().map(|scene| format!("[{0}](#{0})", scene.id()));
        [topic.title.into(), Vec::from_iter(links).join(", ")]
    });
    let text = format!(
        "# Scene reference\n\nThis page is [generated](testing.md) from the scenes' declarations; `biotope describe SCENE` prints\n\
         the same. A parameter marked ↻ needs a new run.\n{}{}",
        table(["topic", "scenes"], topics),
        String::from_iter(catalog.scenes().map(|scene| section(scene))),
    );
    assert_current("docs/scenes.md", text.as_bytes(), REMEDY);
}

fn gallery(catalog: &Catalog) -> String {
    let mut text = String::from(
        "# Gallery\n\nEvery scene at its defaults, drawn by `biotope run SCENE --steps N --picture FILE`. This page is\n\
         [generated](testing.md); each title leads to the scene's parameters.\n",
    );
    for topic in catalog.topics() {
        text += &format!("\n## {}\n\n{}\n\n| | |\n|---|---|\n", topic.title, topic.summary);
        for pair in topic.listings.chunks(2) {
            for scene in pair {
                let (Description { id, title, summary, .. }, step) =
                    (&scene.description, scene.scene().thumbnail_step());
                text += &format!(
                    "| ![{id} at step {step}](gallery/{id}.png)<br>**[{title}](scenes.md#{id})**: {summary} "
                );
            }
            text += "|\n";
        }
    }
    text
}

#[test]
fn the_gallery_has_every_scene() {
    let (catalog, shell) = (biotope::catalog(), Shell::new());
    assert_current("docs/gallery.md", gallery(&catalog).as_bytes(), REMEDY);
    for scene in catalog.scenes().filter(|_| is_blessing()) {
        let (id, step) = (scene.id(), scene.thumbnail_step());
        shell
            .stdout(&format!("run {id} --steps {step} --size 640x380 --no-recipe --picture p.png"));
        fs::copy(shell.path("p.png"), in_docs(&format!("gallery/{id}.png"))).unwrap();
    }
    assert_eq!(fs::read_dir(in_docs("gallery")).unwrap().count(), catalog.scenes().count());
}

#[test]
fn every_link_leads_somewhere() {
    let pages = fs::read_dir(in_docs("")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    for page in pages.chain(["../README.md", "../CONTRIBUTING.md"].map(in_docs)) {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", page.display());
            let is_anchor = |line: &str| {
                let heading = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
                line.starts_with('#')
                    && heading.replace(|c: char| !c.is_alphanumeric() && c != '-', "") == anchor
            };
            let is_found =
                anchor.is_empty() || fs::read_to_string(target).unwrap().lines().any(is_anchor);
            assert!(is_found, "{}: {link}", page.display());
        }
    }
}

#[test]
fn the_tutorial_shows_its_whole_example_and_that_is_short() {
    let (example, page) =
        (include_str!("../../examples/fireflies.rs"), include_str!("../../docs/own-scene.md"));
    assert!(page.contains(example) && example.lines().count() < 60);
}

/// These games need more of Bevy than the doc tests have, so they are compiled as examples.
#[test]
fn the_first_games_are_their_examples() {
    let page = include_str!("../../docs/games.md");
    assert!(page.contains(include_str!("../../examples/boids.rs")));
    assert!(page.contains(include_str!("../../examples/model.rs")));
    assert_eq!(page.matches("```rs\n").count(), 2);
}

/// Kuramoto oscillators with frequencies uniform over ±w synchronise at a coupling of 4w/π, here
/// 0.019.
#[test]
fn the_tutorial_s_fireflies_lock_above_the_critical_coupling() {
    let order = |coupling: f64| {
        let mut setup = Setup::new(fireflies::scene());
        setup.set("coupling", coupling).unwrap();
        let mut run = start(&setup);
        run.advance(3_000).unwrap();
        run.metric("order").unwrap()
    };
    assert!(order(0.012) < 0.2 && order(0.025) > 0.78);
}

/// A published crate holds only its own folder, so each needs links to the licences.
#[test]
fn every_crate_has_a_readme_and_the_licences() {
    let root = crate::shell::project_root();
    let inside =
        |folder: &str| fs::read_dir(root.join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let folders = ["", "lab", "plugins", "plugins/models"].into_iter().flat_map(inside);
    let crates = Vec::from_iter(folders.filter(|folder| folder.join("Cargo.toml").exists()));
    assert!(crates.len() > 20);
    for folder in crates {
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            assert!(folder.join(file).exists(), "{} lacks {file}", folder.display());
        }
    }
}
