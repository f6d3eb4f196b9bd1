//! Tests of links: hand-written, malformed, damaged in transit, and round trips.

use proptest::prelude::*;

use super::*;
use crate::Result;
use crate::params::Value;
use crate::prelude::*;

#[derive(Resource, Params, Clone)]
struct Knobs {
    /// A number.
    #[param(default = 1.0, limits = 0.0..=10.0)]
    pull: f32,
    /// A text.
    #[param(default = String::new())]
    words: String,
}

fn catalog() -> Catalog {
    let scene = Scene::new("toy", "Toy", "").params(Knobs::default());
    Catalog::new([Topic::new("toys", "", "").scene(scene.preset("hard", "", "pull=9"))])
}

fn open(fragment: &str) -> Result<Setup> {
    Link::from_fragment(fragment).setup(&catalog())
}

/// A link fragment that holds `recipe`, which need not be valid.
fn packed(recipe: &[u8]) -> String {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(recipe).unwrap();
    format!("recipe={}", BASE64_URL_SAFE_NO_PAD.encode(encoder.finish().unwrap()))
}

#[test]
fn a_hand_written_link_may_give_its_keys_in_any_order() {
    let setup =
        open("set=pull=2&steps=100&preset=hard&scene=toy&seed=7&set=words=F+F%20%26=").unwrap();
    assert_eq!((setup.seed, setup.steps), (7, Some(100)));
    assert_eq!(setup.values(), [Value::Float(2.0), "F+F &=".into()]);
    assert_eq!(open("scene=toy&preset=hard&embed&").unwrap().values()[0], Value::Float(9.0));
}

#[test]
fn errors_name_their_cause() {
    let cases = [
        ("", "names no scene"),
        ("scene=toi", "did you mean 'toy'"),
        ("scene=toy&sede=3", "did you mean 'seed'"),
        ("scene=toy&seed=1&seed=2", "seed is given twice"),
        ("scene=toy&seed=-1", "whole number"),
        ("scene=toy&steps=1e99", "whole number"),
        ("scene=toy&set=pull", "has no '='"),
        ("scene=toy&set=pull=11", "out of range"),
        ("scene=toy&set=words=%ff", "not UTF-8"),
        ("scene=toy&recipe=", "both"),
        ("scene=%1b%5b2J", r"'\u{1b}[2J'"),
        ("recipe=", "damaged"),
        (&packed(b"scene = 'toy'\ninput = '/etc/passwd'"), "not name a file"),
        (&packed(&vec![b' '; 9 << 20]), "larger than 8 MiB"),
        (&format!("scene=toy{}", "&".repeat(1_100_000)), "longer than"),
    ];
    for (fragment, reason) in cases {
        let message = open(fragment).err().unwrap().to_string();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn a_truncated_or_altered_link_never_opens_as_another_recipe() {
    let mut setup = open("scene=toy&seed=7&set=pull=2&steps=30").unwrap();
    setup.schedule("5 set pull=3".parse().unwrap()).unwrap();
    let (link, recipe) = (Link::to(&setup).unwrap().to_string(), setup.to_recipe().unwrap());
    for whole in [link.clone(), format!("{link}=="), format!("{}%0A{}", &link[..20], &link[20..])] {
        assert_eq!(open(&whole).unwrap().to_recipe().unwrap(), recipe);
    }
    assert!(open(&format!("{link}AAAA")).is_err());
    for place in 0..link.len() {
        assert!(open(&link[..place]).is_err(), "cut at {place}");
        let changed = open(&format!("{}Q{}", &link[..place], &link[place + 1..]));
        assert!(changed.map_or(true, |setup| setup.to_recipe().unwrap() == recipe), "at {place}");
    }
}

#[test]
fn links_are_told_from_files_and_patterns() {
    for link in ["https://a.test/", " index.html#scene=toy\n", "#recipe=x", "a/#embed&scene=toy"] {
        assert!(Link::recognise(link).is_some(), "{link}");
    }
    for other in ["run#2.toml", "#N Glider\nx = 3", "x = 1\n#scene=toy", "scene=toy", "#setting"] {
        assert_eq!(Link::recognise(other), None, "{other}");
    }
    let is_embedded = |fragment| Link::from_fragment(fragment).is_embedded();
    assert!(is_embedded("scene=toy&embed") && is_embedded("embed=1"));
    assert!(!is_embedded("scene=toy&embed=false") && !is_embedded("set=words=embed"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_and_seed_survive_a_round_trip(characters: Vec<char>, seed: u64) {
        let mut setup = open("scene=toy&set=pull=sine:1:2:60").unwrap();
        setup.set("words", String::from_iter(characters)).unwrap().seed = seed;
        for link in [Link::readable(&setup), Link::to(&setup).unwrap()] {
            let back = open(&link.to_string()).unwrap();
            prop_assert_eq!((back.seed, back.changes()), (seed, setup.changes()));
        }
    }
}
