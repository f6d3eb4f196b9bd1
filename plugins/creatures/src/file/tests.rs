//! Tests of reading and writing creatures' files.

use biotope_core::files::InputFile;
use biotope_core::prelude::*;

use super::*;
use crate::scenes::starting_bodies::{ANIMALS, Pick, Ranges};
use crate::{Join, Muscle};

const PAIR: &str = "nodes = [[0, 40], [30, 40]]
[[muscles]]
nodes = [0, 1]
lengths = [24, 34]
times = [216, 145]
strength = 0.46
";

fn refusal(text: &str) -> String {
    Body::from_toml(text).unwrap_err().to_string()
}

#[test]
fn a_file_reads_as_written_however_it_was_saved() {
    let muscle = Muscle::new([24.0, 34.0], [216, 145], 0.46);
    let body =
        Body::new(vec![vec2(0.0, 40.0), vec2(30.0, 40.0)], vec![Join::muscle([0, 1], muscle)]);
    let windows = format!("\u{feff}{}", PAIR.to_uppercase().replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [PAIR.into(), utf16, PAIR.replace("145", "144.5").into()] {
        let file = InputFile::new("a", bytes);
        assert!(is_creature(&file));
        assert_eq!(read(&file).unwrap().body, body);
    }
}

#[test]
fn what_is_written_reads_back_exactly() {
    let ball = Pick::default().generate(&Ranges::default(), &mut biotope_core::Stream::seeded(1));
    let tiny = Body::from_toml(&PAIR.replace("0.46", "1e-30")).unwrap();
    for body in [ball, tiny, ANIMALS[0].1.clone()] {
        let (mut bytes, platforms) = (Vec::new(), vec![Rect::new(-0.1, 0.0, 250.5, 1e6)]);
        let conditions =
            [("course", "hills"), ("hill_seed", "18446744073709551615"), ("gravity", "0.15")]
                .map(|(key, value)| Condition { key, value: value.to_owned() });
        let content = CreatureFile { body, platforms, conditions: conditions.into() };
        write(&content, "two\nlines", &mut bytes).unwrap();
        assert_eq!(read(&InputFile::new("a", bytes)).unwrap(), content);
    }
}

#[test]
fn the_kept_file_opens_whole() {
    let kept = InputFile::new("a", include_str!("../../../../tests/fixtures/creature-v1.toml"));
    let CreatureFile { body, platforms, .. } = read(&kept).unwrap();
    assert_eq!((body.nodes[2], body.joins[2]), (vec2(15.0, 70.0), Join::bone([2, 0])));
    assert_eq!(body.joins[1], Join::muscle([1, 2], Muscle::new([30.5, 40.0], [20, 50], 2.0)));
    assert_eq!(platforms, [Rect::new(100.0, 0.0, 160.0, 12.0)]);
}

#[test]
fn each_flaw_is_named_with_its_line() {
    let doubled = PAIR.to_owned() + &PAIR[PAIR.find("[[m").unwrap()..].replace("[0, 1]", "[1, 0]");
    for (text, message) in [
        (
            PAIR.replace("[0, 1]", "[0, 2]"),
            "line 2: there is no node 2; the 2 nodes are numbered from 0",
        ),
        (PAIR.replace("[0, 1]", "[0, -1]"), "line 3: there is no node -1"),
        (PAIR.replace("[0, 1]", "[1, 1]"), "line 2: node 1 is joined to itself"),
        (doubled, "line 7: nodes 1 and 0 are joined twice"),
        (format!("{PAIR}[[bones]]\nnodes = [0, 1]"), "line 7: nodes 0 and 1 are joined twice"),
        (PAIR.replace("216, 145", "0, 0"), "line 5: times holds 0; a time must be at least 1"),
        (PAIR.replace("40]]", "40],\n[5, 5]]"), "line 2: node 2 has no muscle"),
        (PAIR.replace("0.46", "nan"), "line 6: strength holds 'nan', which is no finite number"),
        (PAIR.replace("0.46", "-1"), "line 2: strength is -1; it must be from 0 to 100"),
        (PAIR.replace("24, 34", "24"), "line 4: lengths must be two numbers"),
        (
            PAIR.replace("strength", "strenght"),
            "line 6: unknown key 'strenght'; did you mean 'strength'",
        ),
        (PAIR.replace("times = [216, 145]", ""), "line 2: there is no 'times'"),
        (PAIR.replace("[[muscles]]", "[muscles]"), "line 2: muscles must be a list"),
        (PAIR.replace("0.46", "0,46"), "line 6: 'strength = 0,46'"),
        (PAIR.replace("30, 40", "1e9, 40"), "node 1 is too far out"),
        (format!("{PAIR}[conditions]\ngravty = 1"), "line 8: unknown key 'gravty'"),
        (format!("{PAIR}[conditions]\nhill_seed = -1"), "line 8: hill_seed must be a whole"),
        (String::new(), "a creature starts with a line such as nodes"),
        ("nodes = []".to_owned(), "there are no nodes"),
    ] {
        assert!(refusal(&text).starts_with(message), "{}", refusal(&text));
    }
}

#[test]
fn too_many_parts_are_refused_with_the_limit() {
    assert_eq!(
        refusal(&format!("nodes = [{}]", "[0, 0],".repeat(257))),
        "there are 257 nodes; the limit is 256"
    );
    let bones = "[[bones]]\nnodes = [0, 1]\n".repeat(2_048);
    assert_eq!(
        refusal(&format!("{PAIR}{bones}")),
        "there are 2049 muscles and bones; the limit is 2048"
    );
}
