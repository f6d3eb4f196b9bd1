use bevy_math::{Vec3, vec3};
use biotope_core::{Interrupt, Stream};

use super::*;
use crate::{Dialect, Drawing, LSystem};

fn grown(axiom: &str, rules: &str, depth: u32) -> String {
    let program =
        Program::parse(axiom, &crate::lsystem::text::plain_rules(rules).unwrap()).unwrap();
    let word = program.grow(depth, 1, &Interrupt::default()).unwrap();
    let module = |place: usize| {
        let numbers = Vec::from_iter(word.numbers_of(place).iter().map(f64::to_string)).join(",");
        let name = &program.alphabet.names[usize::from(word.modules[place].symbol)];
        if numbers.is_empty() { name.clone() } else { format!("{name}({numbers})") }
    };
    (0..word.modules.len()).map(module).collect()
}

fn traced(axiom: &str, rules: &str, angle: f64, depth: u32) -> Drawing {
    LSystem::new(axiom, rules, angle, depth).trace().unwrap()
}

fn area(drawing: &Drawing) -> f32 {
    drawing.triangles().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

#[test]
fn conditions_pick_among_parametric_rules() {
    let rules = "p1 : A(x,y) : y<=3 → A(x∗2,x+y)\np2 : A(x,y) : y>3 → B(x)A(x/y,0)\np3 : B(x) : x<1 → C\np4 : B(x) : x>=1 → B(x−1)";
    let words = ["B(2)A(4,4)", "B(1)B(4)A(1,0)", "B(0)B(3)A(2,1)", "CB(2)A(4,3)", "CB(1)A(8,7)"];
    for (depth, word) in (0..).zip(words) {
        assert_eq!(grown("ω : B(2)A(4,4)", rules, depth), word);
    }
    assert_eq!(grown("AA(1)A(1,2)", "A(x) : x=1 = B; A : * -> C", 1), "CBA(1,2)");
}

#[test]
fn arithmetic_has_the_usual_precedence() {
    let defines = "#define a 2 /* two */\n#define b a*3";
    for (text, value) in [
        ("1+a*b-4/8", "12.5"),
        ("-a^2", "-4"),
        ("2^3^2", "512"),
        ("2^-1", "0.5"),
        ("7%4", "3"),
        ("1<2 & 2<1 | !0", "1"),
        ("a!=2", "0"),
        ("min(b,1e1)+cos(180)+sqrt(16)", "9"),
        ("8-2-1", "5"),
    ] {
        assert_eq!(grown(&format!("A({text})"), defines, 0), format!("A({value})"), "{text}");
    }
}

#[test]
fn signals_travel_up_and_down_a_branching_plant() {
    assert_eq!(grown("baaaa", "b < a -> b; b -> a", 3), "aaaba");
    let (up, down) = ("#ignore: +-\nFb < Fa -> Fb", "#ignore: +-\nFa > Fb -> Fb");
    let with_names = |rules: &str| format!("{rules}\nFb -> Fb");
    assert_eq!(grown("Fb[+Fa]Fa[-Fa]Fa[+Fa]Fa", &with_names(up), 2), "Fb[+Fb]Fb[-Fb]Fb[+Fa]Fa");
    assert_eq!(grown("Fa[+Fa]Fa[-Fa]Fa[+Fa]Fb", &with_names(down), 2), "Fa[+Fa]Fb[-Fa]Fb[+Fa]Fb");
    assert_eq!(grown("Fb[+Fa]Fa", up, 1), "Fb[+Fb]Fb");
    assert_eq!(
        grown("ABC[DE][SG[HI[JK]L]MNO]", "BC < S > G[H]M -> X", 1),
        "ABC[DE][XG[HI[JK]L]MNO]"
    );
    assert_eq!(grown("[A]B", "A > B -> X", 1), "[A]B");
    assert_eq!(
        grown("A(4)B(5)C(6)", "B(y) -> X\nA(x) < B(y) > C(z) : x+y+z>10 -> E((x+y)/2)F(y-z)", 1),
        "A(4)E(4.5)F(-1)C(6)"
    );
    assert_eq!(
        grown("0F+1-", "#consider: 01\n0 < 1 > * -> 0\n* < + > * -> -\n* < - > * -> +", 1),
        "0F-0+"
    );
}

#[test]
fn names_may_be_words_and_a_cut_sheds_the_rest_of_a_branch() {
    assert_eq!(
        grown("plant", "plant -> stem[+leaf]\n  plant\nstem -> FF\nleaf -> f", 2),
        "FF[+f]stem[+leaf]plant"
    );
    assert_eq!(grown("F[FAF[F]F]F", "A -> %", 1), "F[F]F");
}

#[test]
fn weights_are_shares_however_they_are_written() {
    for rules in ["A -> B : 0.75\nA -> C : .25", "A ->(3) B; A ->(1) C", "A(0.3)=B; A(0.1)=C"] {
        let word = grown(&"A".repeat(8000), rules, 1);
        // Four standard deviations are 155.
        assert!(word.matches('B').count().abs_diff(6000) < 155 && !word.contains('A'), "{rules}");
    }
}

#[test]
fn numbers_are_lengths_and_angles() {
    let drawing = traced("F(10)+(90)F(5)", "", 25.0, 0);
    assert_eq!((drawing.length, drawing.ball), (15.0, None));
    assert_eq!(drawing.segments().last().unwrap()[1].to_array(), [-5.0, 10.0]);
    for (turns, end) in [
        ("&", Vec3::NEG_Z),
        ("^", Vec3::Z),
        ("/+", Vec3::Z),
        ("\\+", Vec3::NEG_Z),
        ("|", Vec3::NEG_Y),
        ("&/$^", Vec3::Y),
    ] {
        let drawing = traced(&format!("{turns}F(2)"), "", 90.0, 0);
        assert_eq!(drawing.segments_3d().next(), Some([Vec3::ZERO, 2.0 * end]), "{turns}");
    }
    let bent = LSystem { heading: 0.0, tropism: 0.25, ..LSystem::new("F(1)F", "", 0.0, 0) };
    let end = bent.trace().unwrap().segments_3d().last().unwrap()[1];
    assert!(end.abs_diff_eq(vec3(1.0 + 0.25_f32.cos(), -0.25_f32.sin(), 0.0), 1e-6));
}

#[test]
fn hilberts_curve_visits_each_cell_of_a_cube_once() {
    let rules = r"A → B-F+CFC+F-D&F∧D-F+&&CFC+F+B//
        B → A&F∧CFB∧F∧D∧∧-F-D∧|F∧B|FC∧F∧A//
        C → |D∧|F∧B-F+C∧F∧A&&FA&F∧C+F+B∧F∧D//
        D → |CFB-F+B|FA&F∧A&&FB-F+B|FC//";
    for rules in [rules, r"A=^\AF^\AFA-F^//AFA&F+//AFA-F/A-/"] {
        let drawing = traced("A", rules, 90.0, 3);
        let cells = std::collections::HashSet::<_>::from_iter(
            drawing.segments_3d().flatten().map(Vec3::as_ivec3),
        );
        assert_eq!((drawing.count, cells.len()), (511, 512));
        assert!((drawing.ball.unwrap().1 - 3.5 * 3_f32.sqrt()).abs() < 1e-5);
    }
}

#[test]
fn edges_of_two_kinds_both_draw() {
    let dragon = traced("Fl", "Fl → Fl+Fr+\nFr → -Fl-Fr", 90.0, 10);
    assert!(dragon.segments().eq(traced("FX", "X=X+YF+; Y=-FX-Y", 90.0, 10).segments()));
}

#[test]
fn polygons_are_filled_whatever_their_shape_and_slant() {
    for (axiom, expected) in [
        ("{f+f+f+f}", 1.0),
        ("&(40)/(25){f(3)+f+f(2)-f(2)+f+f(3)}", 5.0),
        ("{.G(2).[+G(3).]}", 3.0),
        ("{f(2)+f(2)[{f+f}]+f(2)}", 4.5),
    ] {
        assert!((area(&traced(axiom, "", 90.0, 0)) - expected).abs() < 1e-5, "{axiom}");
    }
}

#[test]
fn the_dialect_is_told_by_what_only_the_book_has() {
    let is_abop = |system: &LSystem| system.costs().unwrap().next().is_none();
    for (axiom, rules, expected) in [
        ("F(2)", "", true),
        ("F", "F=F[&F]", true),
        ("F", "F=F/F", true),
        ("F", "F={F+F+F}", true),
        ("F", "F->FF:0.5;F->F:0.5", true),
        ("F", "p1: F=FF", true),
        ("F", "F=F(2)", true),
        ("F", "F=F+F", false),
        ("F", "F=F(1/2)", true),
        ("F", "F=@2F(4)", false),
        ("F", "F(1)=F F(2)=FF", false),
        ("F", "F(1)->F, F(2)->FF", false),
        ("D", "D=D/30D^", false),
        ("^", "^=F^", false),
        ("A", "(A → AB), (B → A)", false),
        ("A", "A=(B)A", false),
        ("F", "<=F; F=<", false),
    ] {
        assert_eq!(is_abop(&LSystem::new(axiom, rules, 90.0, 1)), expected, "{axiom} {rules}");
    }
    let new = LSystem::new("F(10)+(90)F(5)", "", 90.0, 0);
    assert!(new.notes().concat().contains("dialect=fractint"));
    assert_eq!(LSystem { dialect: Dialect::Fractint, ..new }.trace().unwrap().length, 2.0);
}

#[test]
fn a_mistake_is_named_with_its_place() {
    let deep = format!("A(x) -> F({}1)", "(".repeat(20_000));
    for (rules, line, words) in [
        ("A(x) -> F(y)", 1, "'y'"),
        ("#define a 1\nA(x) : x> -> F", 2, "missing"),
        ("A(x,x) -> F", 1, "name"),
        ("A(x) -> F\n\nA(y) -> G", 3, "earlier rule"),
        ("p1: AA -> F", 1, "one symbol"),
        ("p1: A -> [F", 1, "never closed"),
        ("[A < B -> F", 1, "left context"),
        ("n=5, δ=20\np1: A -> F", 1, "depth"),
        ("p1: A -> F : 0", 1, "weight"),
        (&deep, 1, "nested"),
    ] {
        let mistake = crate::lsystem::dialect::check_rules(rules).unwrap_err();
        assert!(
            mistake.location().unwrap().line == line && mistake.message().contains(words),
            "{mistake:?}"
        );
    }
}

#[test]
fn growth_is_bounded_and_can_be_cancelled() {
    let refusal = |axiom, rules, depth| {
        LSystem::new(axiom, rules, 90.0, depth).trace().unwrap_err().to_string()
    };
    // Depth 11 has 2 × 4¹¹ symbols and numbers, which is 8.4 million.
    assert!(
        refusal("A(1)", "A(x) -> A(x)A(x)A(x)A(x)", 99)
            .ends_with("the deepest that fits is depth 11")
    );
    assert!(refusal("A(1)", "A(x) -> F(1/(x-1))", 1).contains("infinite"));
    let interrupt = Interrupt::default();
    interrupt.raise();
    assert_eq!(
        LSystem::new("A(1)", "A(x) -> A(x)A(x)", 90.0, 20).trace_until(&interrupt),
        Err(Error::Interrupted)
    );
}

#[test]
fn any_text_is_refused_or_drawn() {
    let parts = [
        "A", "F", "Fl", "(x)", "(1)", "(", ")", ",", "[", "]", "{", "}", ".", "->", "→", "=", ":",
        "<", ">", "*", "−", "&", "%", "\n", ";", " ", "#define ", "#ignore ", "p1:", "ω:", "/*",
        "*/", "1e30", "!", "'", "~", "A(x)->", "A(x*x)", "ˆ", "é",
    ];
    let (mut stream, mut drawn) = (Stream::seeded(1), 0);
    for _ in 0..30_000 {
        let rules =
            String::from_iter((0..stream.below(9)).map(|_| parts[stream.below(parts.len())]));
        for dialect in [Dialect::Abop, Dialect::Auto] {
            match (LSystem { dialect, ..LSystem::new("{A(1e9)&FA}", &rules, 30.0, 3) }).trace() {
                Ok(drawing) => drawn += usize::from(drawing.bounds().size().is_finite()),
                Err(error) => assert!(matches!(error, Error::Input(_)), "{rules}"),
            }
        }
    }
    assert!(drawn > 5000);
}
