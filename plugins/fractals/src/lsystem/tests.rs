use biotope_core::Stream;
use biotope_core::files::InputFile;

use super::dialect::check_rules;
use super::*;

fn text(axiom: &str, rules: &str, depth: u32) -> String {
    let mut text = String::new();
    LSystem::new(axiom, rules, 90.0, depth).expand(|symbol| text.push(symbol)).unwrap();
    text
}

fn refusal(axiom: &str, rules: &str, depth: u32) -> String {
    LSystem::new(axiom, rules, 90.0, depth).trace().unwrap_err().to_string()
}

#[test]
fn algae_have_fibonacci_lengths_however_the_rules_are_written() {
    for rules in ["A=AB;B=A", "A→AB, B→A", " a -> a b \n\n b->a;", "A=AB B=A", "A=A\nB=A\nA=B"]
    {
        assert_eq!(text("A", rules, 4), "ABAABABA");
        assert_eq!(
            [0, 1, 2, 3, 4, 5, 20].map(|depth| text("A", rules, depth).len()),
            [1, 2, 3, 5, 8, 13, 17_711]
        );
    }
}

#[test]
fn streaming_and_counting_agree_with_rewriting_a_string() {
    let mut stream = Stream::seeded(1);
    for _ in 0..300 {
        let parts = ["F", "G", "X", "D", "+", "[X]", "[F[-X]]", "é"];
        let mut word =
            || String::from_iter((0..stream.below(5)).map(|_| parts[stream.below(parts.len())]));
        let (axiom, rules) = (word() + "X", ['F', 'X', '+', 'é'].map(|symbol| (symbol, word())));
        let written = rules.each_ref().map(|(symbol, body)| format!("{symbol}={body}")).join("\n");
        let (mut plain, mut symbols) = (axiom.clone(), axiom.chars().count());
        let system = LSystem {
            draws: "F".to_owned(),
            dialect: Dialect::Fractint,
            ..LSystem::new(&axiom, &written, 30.0, 0)
        };
        let costs = system.costs().unwrap();
        for (depth, cost) in (0..5).zip(costs) {
            let segments = plain.matches(['F', 'D']).count();
            let open = plain.chars().scan(0, |open, letter| {
                *open += i32::from(letter == '[') - i32::from(letter == ']');
                Some(*open)
            });
            assert_eq!(text(&axiom, &written, depth), plain);
            assert_eq!(
                cost,
                Cost {
                    segments: segments as f64,
                    symbols: symbols as f64,
                    open_brackets: open.max().unwrap_or(0).into()
                }
            );
            assert_eq!(
                LSystem { depth, ..system.clone() }.trace().unwrap().segments().count(),
                segments
            );
            let rewrite = |letter| {
                rules
                    .iter()
                    .find(|rule| rule.0 == letter)
                    .map_or(String::from(letter), |rule| rule.1.clone())
            };
            symbols += rules
                .iter()
                .map(|(symbol, body)| plain.matches(*symbol).count() * body.chars().count())
                .sum::<usize>();
            plain = plain.chars().map(rewrite).collect();
        }
    }
}

#[test]
fn weights_set_the_chances_and_more_depth_carries_on_the_same_choices() {
    let (axiom, rules) = ("X".repeat(40_000), "X(1)=AX; X(3)=BX");
    let (once, twice) = (text(&axiom, rules, 1), text(&axiom, rules, 2));
    assert!((9_700..10_300).contains(&once.matches('A').count()));
    assert!((2_300..2_700).contains(&twice.matches("AAX").count()));
    assert!(once.chars().step_by(2).eq(twice.chars().step_by(3)));
}

#[test]
fn each_command_moves_the_turtle_as_documented() {
    for (axiom, angle, end) in [
        ("F+FG-F", 90.0, vec2(2.0, 2.0)),
        ("F[+F[+F]]F", 90.0, vec2(2.0, 0.0)),
        ("!+F[!]+F!+F", 90.0, vec2(-1.0, -2.0)),
        ("+|F", 90.0, vec2(0.0, -1.0)),
        ("|F", 25.0, vec2(-1.0, 0.0)),
        ("|F", 120.0, vec2(-0.5, -0.75_f32.sqrt())),
        ("@3F@.5F@i.25F@q4F@IQ4F[@9]F", 90.0, vec2(3.0 + 1.5 + 6.0 + 12.0 + 6.0 + 6.0, 0.0)),
        ("+D\\90M/180.0@2DF", 90.0, vec2(1.0, 1.0)),
        ("!\\90D", 90.0, vec2(0.0, -1.0)),
        ("C12F<1F>300FC?(4)@f", 90.0, vec2(4.0, 0.0)),
    ] {
        let system =
            LSystem { heading: 0.0, ignore_case: true, ..LSystem::new(axiom, "", angle, 0) };
        let [_, found] = system.trace().unwrap().segments().last().unwrap();
        assert!(found.abs_diff_eq(end, 1e-6), "{axiom}: {found}");
    }
}

#[test]
fn a_million_turns_add_no_error() {
    let heptagons = LSystem::new("F", "F=F+F+F+F+F+F+F", 360.0 / 7.0, 1).trace().unwrap().bounds();
    let many = LSystem::new("X", "X=YYYYYYY;Y=F+XXXXXXX", 360.0 / 7.0, 8).trace().unwrap();
    assert!(
        many.segments().count() > 800_000
            && many.bounds().size().abs_diff_eq(heptagons.size(), 1e-4)
    );
}

#[test]
fn mistakes_are_named_by_their_place() {
    for (axiom, rules, message) in [
        ("F[+F", "", "axiom: line 1, character 2: this bracket '[' is never closed"),
        ("F", "X=F\nF→F[[+F]", "rules: line 2, character 4: this bracket '[' is never closed"),
        ("F", "X=[F]; F=F]+[", "rules: line 1, character 11: this bracket ']' closes nothing"),
        ("F", "FF=F", "rules: line 1, character 1: 'FF=F' is no rule"),
        ("F", "F=FX=F", "rules: line 1, character 5: '=' is out of place"),
        ("F", "F(0)=F", "rules: line 1, character 1: the weight '0' must be a number above 0"),
        ("F", "F(1)=F\nF=G", "rules: line 2, character 1: only some rules for F have a weight"),
        ("F", "[=F", "rules: line 1, character 1: a bracket cannot be rewritten"),
        ("F@I0F", "", "axiom: line 1, character 2: the number after '@' is infinite"),
    ] {
        assert!(refusal(axiom, rules, 1).starts_with(message), "{}", refusal(axiom, rules, 1));
    }
}

#[test]
fn too_much_is_refused_with_the_count_and_the_depth_that_fits() {
    assert_eq!(
        refusal("F", "F=FFFFFFFF", 12),
        "depth 12 can take 68719476736 segments, and the limit is 20000000; the deepest that fits is depth 8"
    );
    assert!(
        refusal("+", "+=++", 40).contains("2199023255551 symbols")
            && refusal("+", "+=++", 40).ends_with("depth 27")
    );
    assert!(refusal("F", "F=FF", 10_000).contains("over 1e300 segments"));
    let nest = format!("X={}X{}", "[".repeat(500), "]".repeat(500));
    assert!(refusal("X", &nest, 3_000).contains("1500000 brackets"));
}

#[test]
fn great_depth_needs_no_stack_and_stays_finite() {
    let trace = || {
        for rules in ["X=[F+X]", "X=@999FX", "X=@.001FX", "X=XF"] {
            let mut drawing = LSystem::new("X", rules, 1.0, 10_000).trace().unwrap();
            drawing.rescale();
            assert!(
                drawing.segments().count() == 10_000
                    && (0.1..1e6).contains(&drawing.bounds().size().max_element())
            );
        }
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(trace).unwrap().join().unwrap();
}

fn library(text: &str) -> Vec<(String, Result<LSystem>)> {
    let entries = fractint::read(&InputFile::new("a.l", text)).unwrap();
    entries.into_iter().map(|entry| (entry.name, entry.system)).collect()
}

#[test]
fn a_library_is_read_as_such_files_are_written() {
    let entries = library(
        "Some words before the first entry.\r\n\r\n{ A comment; it shows a sample:\r\n  Sample { Angle 4\r\n axiom G }\r\n}\r\n\
         Kites&Darts{ ; by nobody {really}\r\n\tANGLE=10;\r\n axiom = x\r\n x=[f]@.618 ; one half\r\n X = [+@i.618F]\r\n f=\r\n}\r\n\
         comment { not this }\r\nLeafy\r\n{\r\n Angle 8\r\n Axiom F\r\n F F+F }\r\n\u{1a}Leafy {\r\naxiom D\\90D\r\n}\r\n\u{1a}\u{1a}",
    );
    let found = entries.iter().map(|(name, system)| {
        let LSystem { axiom, rules, angle, heading, .. } = system.as_ref().unwrap();
        (name.as_str(), axiom.as_str(), rules.as_str(), *angle, *heading)
    });
    let expected = [
        ("Kites&Darts", "x", "x=[f]@.618\nX=[+@i.618F]\nf=", 36.0, 0.0),
        ("Leafy", "F", "F=F+F", 45.0, 90.0),
        ("Leafy (2)", "D\\90D", "", 90.0, 90.0),
    ];
    assert_eq!(Vec::from_iter(found), expected);
}

#[test]
fn a_bad_entry_says_why_and_spoils_no_other() {
    let entries = library(
        "A {\nangle 4\naxiom F\nF=F[+F\n}\nB {\nangle 0\n}\nC {\nangle 4\n}\nD {\naxiom +F\n}\nE {\nangel 4\n}\nF {\naxiom F\nG {\naxiom F\n}",
    );
    let expected = [
        "line 4: in 'F=F[+F', character 4: this bracket '[' is never closed",
        "line 7: the angle is '0'",
        "line 9: it has no axiom",
        "line 12: it turns, but has no angle",
        "line 16: 'angel 4' is no angle, axiom or rule",
        "line 18: its '{' is never closed",
    ];
    for ((_, system), message) in entries.iter().zip(expected) {
        assert!(system.as_ref().unwrap_err().to_string().starts_with(message), "{system:?}");
    }
    assert!(entries[6].1.is_ok());
}

#[test]
fn no_jumble_crashes_the_readers() {
    let mut stream = Stream::seeded(2);
    let parts = [
        "{",
        "}",
        ";",
        "\n",
        " ",
        "axiom",
        "angle 5",
        "F",
        "=",
        "é",
        "→",
        "(",
        ")",
        "2",
        ".",
        "@",
        "I",
        "[",
        "]",
        ",",
        "->",
        "\u{2003}",
        "A {\naxiom F\n",
    ];
    for _ in 0..20_000 {
        let text =
            String::from_iter((0..stream.below(14)).map(|_| parts[stream.below(parts.len())]));
        let _ = fractint::read(&InputFile::new("a.l", text.as_str()));
        if let Err(mistake) = check_rules(&text) {
            assert!(
                !text[mistake.location().unwrap().span.clone()].is_empty(),
                "{text:?}: {mistake}"
            );
        }
    }
}

#[test]
fn the_plugin_draws_what_has_changed() {
    let mut app = App::empty();
    let world = app.add_plugins(crate::FractalsPlugin).world_mut();
    let plant = world.spawn(LSystem::new("F", "F=F[+F]F", 25.0, 2)).id();
    for (depth, segments) in [(2, 9), (3, 27), (99, 27)] {
        world.get_mut::<LSystem>(plant).unwrap().depth = depth;
        world.run_schedule(Step);
        assert_eq!(world.get::<Drawing>(plant).unwrap().segments().count(), segments);
        assert_eq!(world.resource::<biotope_core::Halt>().reason().is_some(), depth == 99);
    }
}

/// The number of segments, and the notes.
fn drawn(axiom: &str, rules: &str, draws: &str, depth: u32) -> (usize, String) {
    let mut system = LSystem::new(axiom, rules, 90.0, depth);
    system.draws = draws.to_owned();
    let segments = system.trace().unwrap().segments().count();
    assert_eq!(system.costs().unwrap().nth(depth as usize).unwrap().segments, segments as f64);
    (segments, Grammar::parse(&system).unwrap().notes.join(" "))
}

#[test]
fn a_letter_used_in_both_cases_is_two_symbols() {
    let (segments, note) = drawn("F", "F=FfF; f=fff", "", 3);
    assert!(segments == 8 && note.contains("f moves"), "{segments} {note}");
    assert_eq!(text("F", "F=FfF; f=fff", 2), "FfFfffFfF");
    assert_eq!(text("X", "X=F[+x]X; x=F-F", 2), "F[+F-F]F[+x]X");
    assert_eq!(drawn("X", "X=F[+x]X; x=F-F", "", 3).0, 7);
    assert_eq!(drawn("FfF", "F=F+F", "", 2).0, 8);
    // Each letter is judged by itself: this f has no F beside it, and so draws.
    assert_eq!(drawn("X", "X=f[+x]X; x=f-f", "", 3).0, 7);
}

#[test]
fn a_letter_used_in_one_case_may_have_either() {
    assert_eq!(drawn("f", "f=f+f--f+f", "", 3), (64, String::new()));
    let (segments, note) = drawn("F", "f=f+f--f+f", "", 3);
    assert!(segments == 64 && note.contains("the same symbol"), "{segments} {note}");
    // These are parts of numbers, and no letters.
    assert_eq!(drawn("F", "F(1e0)=F@iq2FIQE", "", 1), (2, String::new()));
}

#[test]
fn where_nothing_would_draw_the_rewritten_letters_do() {
    for (axiom, rules, depth, segments) in [
        ("A", "A=B-A-B; B=A+B+A", 4, 81),
        ("A", "A=B-A-B; B=A+B+A; F=FF", 4, 81),
        ("0", "1=11; 0=1[0]0", 3, 20),
        ("G", "G=G+G", 5, 32),
    ] {
        let (count, note) = drawn(axiom, rules, "", depth);
        assert!(count == segments && note.contains("rewritten"), "{rules}: {count} {note}");
    }
    assert_eq!(drawn("X", "X=F[+X]", "", 0), (0, String::new()));
}

#[test]
fn draws_names_the_letters_that_draw() {
    let dragon = |draws| drawn("F", "F=F+G; G=F-G", draws, 10);
    assert!(dragon("").0 == 1024 && dragon("").1.contains("draws=F."));
    // The triangle of textbooks has three sides, while the G of a carpet stands for a gap.
    assert_eq!(drawn("F-G-G", "F=F-G+F+G-F; G=GG", "", 2).0, 27);
    assert_eq!(drawn("F", "F=FGF; G=GGG", "", 2).0, 4);
    assert_eq!(drawn("D", "D=F[+D]M-D; M=", "", 2).0, 3);
    for (draws, segments) in [("FG", 1024), ("f, g", 1024), ("F", 512), ("G", 512)] {
        assert_eq!(dragon(draws), (segments, String::new()), "{draws}");
    }
    assert_eq!(drawn("F", "F=FGF", "", 2), (4, String::new()));
    assert_eq!(check_draws("F+").unwrap_err().location().unwrap().span, 1..2);
}

#[test]
fn parentheses_round_rules_make_no_difference() {
    for rules in [
        "(X → F[+X]−X), (F → FF)",
        "( X=F[+X]-X )(F->FF).",
        "(X → F[+X]−X),\n(F(1) → FF)",
        "X → F[+X]−X, (F → FF)",
    ] {
        assert_eq!(
            text("X", rules, 3).replace(',', ""),
            text("X", "X=F[+X]-X; F=FF", 3),
            "{rules}"
        );
    }
    assert_eq!(text("F", "F=F(X)", 1), "F(X)");
    let mistake = check_rules("(X → F),\n(F → F[F)").unwrap_err().location().cloned().unwrap();
    assert_eq!((mistake.line, mistake.column, mistake.span), (2, 7, 19..20));
}

#[test]
fn in_a_fractint_library_case_never_counts_and_only_f_draws() {
    let library = "A {\nangle 4\naxiom x\nX=fFx\n}\nB {\nangle 4\naxiom F\nF=FG\nG=GG\n}\n";
    let entries = fractint::read(&InputFile::new("a.l", library)).unwrap();
    for (entry, segments) in entries.into_iter().zip([6, 1]) {
        let system = LSystem { depth: 3, ..entry.system.unwrap() };
        assert_eq!(system.trace().unwrap().segments().count(), segments);
        assert_eq!(Grammar::parse(&system).unwrap().notes, [""; 0]);
    }
}
