use biotope_core::{Stream, Workers};

use super::*;
use crate::life::family_tests::{check_engines, soup};
use crate::life::rule::Rule;
use crate::life::tests::cells_of;
use crate::{Board, Pace};

fn table(states: u32, neighbourhood: &str, symmetry: &str, lines: &str) -> String {
    format!(
        "@RULE Test\n@TABLE\nn_states:{states}\nneighborhood:{neighbourhood}\nsymmetries:{symmetry}\n{lines}"
    )
}

fn refusal(text: &str) -> String {
    Automaton::read(text).unwrap_err().to_string()
}

#[test]
fn any_transition_of_up_to_256_states_runs_alike_on_every_engine() {
    let mut stream = Stream::seeded(1);
    for (case, highest_state) in
        [1, 2, 7, 16, 33, 128, 255].into_iter().cycle().take(21).enumerate()
    {
        // Most cells keep their state, so that cells and tiles fall asleep.
        let next = move |own: u8, ring: Neighbours| {
            let hash = xxhash_rust::xxh3::xxh3_64_with_seed(&ring, own.into());
            let is_empty = own == 0 && ring == [0; 8];
            match hash % 16 {
                0 if !is_empty => (hash / 16 % (u64::from(highest_state) + 1)) as u8,
                1 => 0,
                _ => own,
            }
        };
        let automaton = Automaton {
            name: "Test".to_owned(),
            source: None,
            highest_state,
            neighbourhood: Neighbourhood::Moore,
            colours: Vec::new(),
            transition: Arc::new(next),
            memo: OnceLock::new(),
        };
        let side = [None, Some(21), Some(66)][case % 3];
        let rule =
            Rule::with_file(&format!("Test:T{}", side.unwrap_or(0)), Some(Arc::new(automaton)));
        let mut board = Board::empty(rule.unwrap());
        for ((x, y), state) in
            soup(&mut stream, side.unwrap_or(20) as usize, &Vec::from_iter(1..=highest_state))
        {
            board.set(x, y, state).unwrap();
        }
        check_engines(&board, side, &mut stream, next);
    }
}

#[test]
fn the_first_match_wins_and_a_repeated_variable_is_bound() {
    let lines = "var a={1,2}\nvar b={a,3}\nvar c={0,b}\n0,1,1,0,0,3 # an exception\n0,a,a,0,c,a\n1,b,0,0,0,b";
    let next =
        Automaton::read(&table(4, "vonNeumann", "rotate4", lines)).unwrap().transition.clone();
    let at = |own: u8, [north, east, south, west]: [u8; 4]| {
        next(own, [north, 0, east, 0, south, 0, west, 0])
    };
    assert_eq!([at(0, [0, 1, 1, 0]), at(0, [0, 2, 2, 0]), at(0, [1, 1, 0, 3])], [3, 2, 1]);
    assert_eq!([at(0, [1, 2, 0, 0]), at(1, [0, 0, 3, 0]), at(2, [0, 0, 3, 0])], [0, 3, 2]);
}

#[test]
fn langtons_ant_builds_its_road_of_104_steps() {
    let population = |generations: u64| {
        let mut board = Board::read(b"x=1,y=1,rule=Langtons-Ant\nB!").unwrap();
        board.advance(&Pace::of(generations), &Workers::default()).unwrap();
        cells_of(&board).values().filter(|&&state| state == 1 || state > 5).count()
    };
    assert_eq!(population(11_000 + 104 * 1000) - population(11_000), 12 * 1000);
}

#[test]
fn colours_are_listed_or_a_gradient() {
    let text = table(
        4,
        "Moore",
        "none",
        "@COLORS\n0 0 200  200 0 0 blue to red\n3 1 2 3\n9 9 9 9\n@ICONS\n\"..\"",
    );
    let rule = Automaton::read(&text).unwrap();
    let expected = [None, Some(0x0000c8), Some(0x640064), Some(0x010203)];
    assert_eq!(rule.colours, expected.map(|colour| colour.map(Colour::hex)));
    assert!(!rule.source.as_ref().unwrap().contains("ICONS"));
}

#[test]
fn a_bad_rule_names_its_line_and_cause() {
    let tree = "@RULE Test\n@TREE\nnum_states=2\nnum_neighbors=4\nnum_nodes=2\n1 0 1\n";
    for (text, words) in [
        (table(3, "Moore", "rotate3", ""), "line 5: 'rotate3'"),
        (table(257, "Moore", "none", ""), "line 3: n_states"),
        (table(3, "Margolus", "none", ""), "line 4: the neighborhood 'Margolus'"),
        (table(3, "vonNeumann", "none", "0,1,2,3,0,0"), "line 6: '3'"),
        (table(3, "vonNeumann", "none", "01200"), "line 6: a transition needs 6"),
        (table(3, "vonNeumann", "none", "var a={1,2}\n0,1,0,0,0,a"), "line 7: the new state"),
        (table(3, "vonNeumann", "none", "000001"), "empty space"),
        (format!("{tree}2 0 1"), "line 7: '2 0 1' is no node"),
        (format!("{tree}2 0 0"), "depth 5"),
        (tree.to_owned(), "num_nodes=2"),
        ("@RULE Test\n@COLORS".to_owned(), "neither"),
        ("@RULE ../Test".to_owned(), "no name"),
    ] {
        assert!(refusal(&text).contains(words), "{}", refusal(&text));
    }
}

#[test]
fn a_small_table_that_would_expand_without_end_is_refused() {
    let all = Vec::from_iter((1..256).map(|state| state.to_string())).join(",");
    let variables = String::from_iter(('a'..='h').map(|name| format!("var {name}={{{all}}}\n")));
    let text = table(256, "Moore", "permute", &format!("{variables}a,a,b,b,c,c,d,d,e,e"));
    assert!(
        refusal(&text).contains("line 14: with its variables and symmetries"),
        "{}",
        refusal(&text)
    );
}
