use proptest::prelude::*;

use super::*;
use crate::Board;
use crate::life::tests::{Cells, board_with, cells_of, seeded};

fn exports(board: &Board) -> [Vec<u8>; 3] {
    let rle = rle::write(&board.copy(Area::ALL).unwrap(), board.rule(), Some(board.generation()))
        .unwrap();
    let (mut tree, mut packed) = (Vec::new(), Vec::new());
    macrocell::write(&board.listing(), board.rule(), board.generation(), &mut tree).unwrap();
    gzip::pack(&mut packed, |out| {
        macrocell::write(&board.listing(), board.rule(), board.generation(), out)
    })
    .unwrap();
    [rle.into_bytes(), tree, packed]
}

fn refusal(content: &[u8]) -> String {
    match Board::read(content) {
        Err(error @ Error::Input(_)) => error.to_string(),
        _ => panic!("{} was not refused", String::from_utf8_lossy(content)),
    }
}

#[test]
fn one_glider_in_every_spelling() {
    let glider: Cells = [(1, 0), (2, 1), (0, 2), (1, 2), (2, 2)].map(|place| (place, 1)).into();
    let spellings = [
        "x = 3, y = 3, rule = B3/S23\nbob$2bo$3o!",
        "\u{feff}#N Glider\r\n#C rule = none\r\nx=1,y=99\r\nbo$2b\r\no$3\r\no",
        "bo$2bo$3o! and then 5o",
        "#CXRLE Pos=-2,-1\nx = 5, y = 4\n$3bo$4bo$2b3o!",
        "!Name: Glider\n.O\n..O\nOOO\n",
        " *\n  *\n***",
        "#Life 1.05\n#N\n#P 1 0\n*\n.*\n#P 0 2\n***",
        "#Life 1.06\n1 0\n2 1\n0 2\n1 2\n2 2",
        "[M2] (golly)\n#R B3/S23\n$$$$$$$.*$\n..*$***$\n4 0 1 0 2",
    ];
    for text in spellings {
        assert_eq!(cells_of(&Board::read(text.as_bytes()).unwrap()), glider, "{text}");
    }
}

#[test]
fn a_bad_file_names_its_line_and_cause() {
    let cases = [
        ("x = 3, y = 3\nbo$\n2b?o!", "line 3", "'?'"),
        ("#C\nx = 3, y = 3, rule = B9/S23\no!", "line 2", "B9/S23"),
        ("x = 99999999999999, y = 3\no!", "line 1", "size"),
        ("x = 3, y = 3\n99999999999999999999o!", "line 2", "run"),
        ("x = 3, y = 3\n2000000000o!", "line 2", "MiB"),
        ("x = 3, y = 3, rule = 345/2/4\nAD!", "line 2", "state 4"),
        ("!Name\n.O\n.7", "line 3", "'7'"),
        ("#Life 1.06\n0 0\n1 north", "line 3", "north"),
        ("[M2]\n*$\n4 1 0 0 3\n4 1 1 1 1", "line 3", "before it"),
        ("[M2]\n*$\n5 1 0 0 0", "line 3", "level 3"),
        ("[M2]\n*********$", "line 2", "8 rows"),
    ];
    for (text, line, cause) in cases {
        let message = refusal(text.as_bytes());
        assert!(message.starts_with(line) && message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_gzip_bomb_and_a_cut_gzip_are_refused() {
    let mut member = Vec::new();
    gzip::pack(&mut member, |out| out.write_all(&vec![b'b'; 1 << 20]).map_err(Error::failure))
        .unwrap();
    assert!(refusal(&member.repeat(10_000)).contains("larger than 128 MiB"));
    assert!(refusal(&member[..member.len() / 2]).contains("cut short"));
}

#[test]
fn a_macrocell_of_more_cells_than_fit_in_64_bits_opens() {
    let levels = (4..=50).map(|level| format!("{level}{}\n", format!(" {}", level - 3).repeat(4)));
    let board =
        Board::read(format!("[M2]\n**$**$\n{}", levels.collect::<String>()).as_bytes()).unwrap();
    assert_eq!(board.population(), 4 << (2 * 47));
    assert!(board.copy(Area::ALL).is_err());
}

fn boards() -> impl Strategy<Value = (&'static str, Cells)> {
    let rules = prop::sample::select(vec![
        ("B3/S23", 1),
        ("B2-a/S12", 1),
        ("WireWorld", 3),
        ("1/2/256", 255),
        ("LifeSuper", 25),
        ("R2,C9,S2-3,B3,NH", 8),
        ("B2/S34H:T0,1000000", 1),
    ]);
    let cells = prop::collection::vec((-9..9_i64, -9..9_i64, 0..3_usize, 0..255_u8), 0..120);
    (rules, cells).prop_map(|((rule, highest), cells)| {
        let spread = |(x, y, far, state): (i64, i64, usize, u8)| {
            ((x * [1, 13, 40_000][far], y * [1, 7, 9_000][far]), 1 + state % highest)
        };
        (rule, cells.into_iter().map(spread).collect())
    })
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn what_is_written_reads_back((rule, cells) in boards()) {
        let board = board_with(rule, &cells);
        for file in exports(&board) {
            let again = Board::read(&file).unwrap();
            prop_assert_eq!(again.rule().to_string(), rule);
            prop_assert_eq!(&cells_of(&again), &cells);
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_opens_as_a_board_that_runs(
        (rule, cells) in boards(),
        damage in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(b"0129$!#\n .*opyA=-\0\xff".to_vec())), 1..4),
        cuts in any::<bool>(),
    ) {
        for mut file in exports(&board_with(rule, &cells)) {
            for (place, byte) in &damage {
                let place = place.index(file.len());
                file[place] = *byte;
            }
            file.truncate(if cuts { damage[0].0.index(file.len()) } else { file.len() });
            match Board::read(&file) {
                Ok(mut board) => prop_assert_eq!(board.advance(&crate::Pace::of(2), &Default::default()), Ok(())),
                Err(error) => prop_assert!(matches!(error, Error::Input(_)), "{error}"),
            }
        }
    }
}

#[test]
fn mcell_files_are_centred_on_their_board_and_their_tables_run() {
    let wire = "#MCell 4.00\n#GAME Rules table\n#RULE 1,0,0,0,0,0,0,0,0,0,0,0,0,2,2,2,2,2,2,2,2,2,0,3,3,3,3,3,3,3,3,3,\n\
        #RULE 0,3,1,1,3,3,3,3,3,3\n#BOARD 11x4\n#WRAP 1\n#L BA\n#L 3C";
    let mut board = Board::read(wire.as_bytes()).unwrap();
    board.advance(&crate::Pace::of(2), &Default::default()).unwrap();
    assert_eq!(cells_of(&board), (-2..).map(|x| (x, 0)).zip([3, 3, 2, 1, 3]).collect());
    assert!(board.rule().to_string().ends_with(":T11,4"));

    let aged =
        read(&InputFile::new("", "#MCell\n#GAME Life\n#RULE 23/3\n#L A.aC2$C"), None).unwrap();
    assert!(aged.notes[0].contains("taken as alive"));
    assert_eq!(Board::of_pattern(&aged, aged.rule.clone()).unwrap().0.population(), 3);
    assert!(
        refusal(b"#MCell\n#GAME Cyclic CA\n#RULE R1/T3/C3/NM")
            .contains("line 2: MCell's game 'Cyclic CA'")
    );
}

#[test]
fn a_rule_may_follow_its_pattern_and_limits_its_states() {
    let rule =
        "@RULE Drift\n@TABLE\nn_states:3\nneighborhood:oneDimensional\nsymmetries:none\n0202\n2000";
    let file =
        |cells: &str, rule: &str| format!("x = 1, y = 1, rule = Drift:T9,9\n{cells}!\n\n{rule}");
    let mut board = Board::read(file("B", rule).as_bytes()).unwrap();
    board.advance(&crate::Pace::of(12), &Default::default()).unwrap();
    assert_eq!(cells_of(&board), [((3, 0), 2)].into());
    assert!(refusal(file("C", rule).as_bytes()).contains("state 3"));
    assert!(refusal(file("B", "").as_bytes()).contains("Drift.rule"));
    assert!(refusal(file("B", &rule.replace("2000", "20")).as_bytes()).starts_with("line 10"));
}
