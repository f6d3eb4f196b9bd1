//! Tests of what a newcomer uses first: the search, the lessons, each scene's rule, and links.

use biotope_engine::files::{InputFile, Link};
use biotope_engine::{Look, Run, Setup, Workers};

use crate::shell::Shell;

#[test]
fn the_search_knows_what_people_call_things() {
    let catalog = biotope::catalog();
    let best = |query: &str| {
        let found = catalog.search(query).into_iter().next()?;
        catalog.listings().map(|listing| listing.id()).find(|&id| id == found.id())
    };
    let expected = [
        ("boids", "flocking"),
        ("BOID", "flocking"),
        ("Conway's", "life"),
        ("game of life", "life"),
        ("rule 110", "elementary"),
        ("predator prey", "pursuit"),
        ("lotka-volterra", "ecosystem"),
        ("genetic algorithms", "phrase"),
        ("lindenmayer", "l-system"),
        ("julia", "mandelbrot"),
        // This is only in the note.
        ("ghost", "seek"),
    ];
    assert_eq!(expected.map(|(query, _)| (query, best(query).unwrap_or(""))), expected);
    assert_eq!(best("boids spreadsheet"), None);
    for scene in catalog.scenes() {
        assert_eq!([best(scene.id()), best(scene.title())], [Some(scene.id()); 2]);
    }
}

#[test]
fn the_path_leads_from_seek_to_the_ecosystem() {
    let catalog = biotope::catalog();
    let path = Vec::from_iter(catalog.lessons().iter().map(|lesson| lesson.listing.id()));
    assert!(matches!(path[..], ["seek", .., "ecosystem"]));
    assert!(!catalog.featured().is_empty());
}

#[test]
fn every_rule_names_live_parameters_and_only_real_ones() {
    // A model shows its source instead.
    for scene in biotope::catalog().scenes().filter(|scene| scene.source().is_none()) {
        let pieces = Vec::from_iter(scene.rule_lines().flatten());
        let mut named = pieces.iter().filter_map(|(_, param)| Some(&scene.specs()[(*param)?]));
        assert!(named.any(|spec| spec.live), "{}", scene.id());
        assert!(pieces.iter().all(|(text, _)| !text.contains(['{', '}'])), "{}", scene.id());
    }
    let life = biotope::catalog().scene("life").unwrap();
    assert_eq!(life.presets()[2].label.as_deref(), Some("Brian's Brain"));
}

#[test]
fn a_link_by_hand_runs_as_the_same_flags_do() {
    let shell = Shell::new();
    let flags = shell.json("run flocking --seed 7 --preset reef --set cohesion=2 --steps 100");
    let fragment = "#scene=flocking&seed=7&preset=reef&set=cohesion=2&steps=100";
    for page in ["", "index.html", "https://a.test/lab/?from=mail"] {
        let linked = shell.json(&format!("run {page}{fragment}&embed"));
        assert_eq!([&linked["step"], &linked["digest"]], [&flags["step"], &flags["digest"]]);
    }
    let refused = shell.command("run index.html#recipe=eNorTk7NS1Ww").output().unwrap();
    assert_eq!(refused.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("damaged or cut short"));
}

#[test]
fn a_copied_link_holds_the_input_and_the_commands() {
    let mut setup = Setup::new(biotope::catalog().scene("life").unwrap());
    setup.set_input(InputFile::new("r.rle", "x = 3, y = 3\nb2o$2o$bo!")).unwrap();
    setup.schedule("9 set rule=B36/S23".parse().unwrap()).unwrap();
    let mut run = Run::new(setup, &Workers::default()).unwrap();
    run.advance(50).unwrap();
    let link = Link::to(&run.recipe(&Look::default())).unwrap();
    let linked = Shell::new().json(&format!("run index.html#{link}"));
    assert_eq!(linked["digest"], run.digest().unwrap().to_string());
}
