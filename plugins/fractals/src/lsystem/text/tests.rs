use crate::{Dialect, LSystem};

fn system(axiom: &str, rules: &str, depth: u32) -> LSystem {
    LSystem::new(axiom, rules, 90.0, depth)
}

fn measured(axiom: &str, rules: &str, depth: u32) -> (usize, f64) {
    let drawing =
        system(axiom, rules, depth).trace().unwrap_or_else(|error| panic!("{rules}: {error}"));
    (drawing.segments().count(), drawing.length)
}

fn word(axiom: &str, rules: &str, depth: u32) -> String {
    let mut word = String::new();
    system(axiom, rules, depth)
        .expand(|symbol| word.push(symbol))
        .unwrap_or_else(|error| panic!("{rules}: {error}"));
    word
}

#[test]
fn comments_change_nothing_in_either_dialect() {
    let remarks = [
        "RULE // Fork in two",
        "RULE //Fork",
        "RULE//fork in two",
        "RULE // FORK",
        "RULE // 50%",
        "RULE // was F -> FF",
        "RULE // [fork; F = forward",
        "RULE // 分叉",
        "RULE # Fork in two",
        "RULE #Fork",
        "RULE # F",
        "RULE /* Fork; F -> FF */",
        "/* Fork\n F -> FF */ RULE",
        "// Fork\nRULE\n// F -> FF\n// -----",
        "# Fork\nRULE\n  #F=FF\n# ==== F ====\n#",
    ];
    for (axiom, rule) in [("A(1)", "A(s) -> F(s)[+A(s/2)][-A(s/2)]"), ("A", "A=F@.5[+A][-A]")] {
        for remark in remarks {
            // Depth 3 has 1 + 2 + 4 segments, and each level a length of 1.
            assert_eq!(measured(axiom, &remark.replace("RULE", rule), 3), (7, 3.0), "{remark}");
        }
        assert_eq!(measured(&format!("{axiom} // Fork"), rule, 3), (7, 3.0));
    }
}

#[test]
fn rolls_and_widths_are_not_comments() {
    let plant = "plant -> F [ // & & leaf ] - - //\n [ leaf ] //// plant // a shoot\nleaf -> f";
    assert_eq!(word("plant", plant, 1), "F[//&&leaf]--//[leaf]////plant");
    assert_eq!(word("A", "A -> F//(30)B // A; B -> #(2)F#F", 2), "F//#F#F//F//B//A");
    assert_eq!(word("X#", "#=F#", 2), "XFF#");
}

#[test]
fn every_usual_arrow_is_one() {
    for arrow in ["-->", "=>", "==>", "⇒", "⟶", "::=", ":=", "–>", "—>", "↦"] {
        for gap in ["", " "] {
            assert_eq!(
                measured("F", &format!("F{gap}{arrow}{gap}F+F--F+F"), 2),
                (16, 16.0),
                "{arrow}"
            );
            assert_eq!(
                measured("A(2)", &format!("A(t) : t>=1 {arrow}{gap}F(t)A(t-1)"), 5),
                (2, 3.0),
                "{arrow}"
            );
        }
    }
    assert_eq!(word("-", "-->+", 1), "+");
}

#[test]
fn weights_are_read_however_they_are_written() {
    for rules in [
        "A -> B : 3/4\nA -> C : 1/4",
        "A -> B : 75%\nA -> C : 25 %",
        "A : 0.75 -> B\nA : 0.25 -> C",
        "A : 3 -> B\nA : 1 -> C",
        "#define p 0.75\nA : p -> B\nA : 1-p -> C",
        "A -> B (0.75)\nA -> C (0.25)",
        "A -> B 0.75\nA -> C, 0.25",
        "A -> B (75%)\nA -> C (25%)",
        "A(3/4)=B; A(1/4)=C",
        "A(75%)=B; A(25%)=C",
    ] {
        let word = word(&"A".repeat(8000), rules, 1);
        // Four standard deviations are 155.
        assert!(word.len() == 8000 && word.matches('B').count().abs_diff(6000) < 155, "{rules}");
    }
}

#[test]
fn homomorphisms_apply_to_the_last_word_and_decompositions_to_every_word() {
    let tree = "A(s) --> I(s)[+A(s/2)][-A(s/2)]\nhomomorphism\nI(x) --> F(x)\nendlsystem";
    assert_eq!(measured("A(1)", tree, 3), (7, 3.0));
    assert_eq!(word("A", "A -> AB\nhomomorphism\nB -> BB\nA -> C\nC -> D", 2), "CBBBB");
    assert_eq!(word("A", "homomorphism: no warnings\nmaximum depth: 3\nA -> AB", 9), "ABBB");
    assert_eq!(word("A", "B -> AB\ndecomposition\nA -> BC", 1), "BCBC");
}

#[test]
fn a_name_in_capitals_is_one_symbol_if_it_has_a_rule() {
    let dragon = system("FL", "FL -> FL+FR+\nFR -> -FL-FR", 4).trace().unwrap();
    assert!(dragon.segments().eq(system("FX", "X=X+YF+; Y=-FX-Y", 4).trace().unwrap().segments()));
    assert_eq!(measured("STEM", "STEM -> F[+LEAF]STEM\nLEAF -> FF", 2), (4, 4.0));
}

#[test]
fn what_is_not_understood_is_refused_with_its_line() {
    for (rules, line, words) in [
        ("F=F+F\nX=F[+X] Fork in two", 2, "'Fork' has no rule"),
        ("A(s) -> F(s)\nthe trunk forks", 2, "'the' has no rule"),
        ("F -> FF or F", 1, "'or' has no rule"),
        ("F -> FF (the trunk)", 1, "'the' has no rule"),
        ("F -> FF % twice", 1, "'twice' has no rule"),
        ("F=FF\nn=5", 2, "depth"),
        ("F=FF\nangle = 22.5", 2, "angle"),
        ("derivation length: 5\nF --> FF", 1, "depth"),
        ("axiom = F\nF=FF", 1, "axiom"),
        ("F=FF /* unfinished\nX=F", 1, "never closed"),
        ("#ignor: +-\nA < B -> F", 1, "define, ignore or consider"),
        ("X=F\nF -> FF 0.5", 2, "number"),
        ("F -> FF : 0.5\nF -> F", 2, "weight"),
        ("F -> @.5F : 0.5\nF -> F : 0.5", 1, "Fractint"),
        ("A(s) -> F(s)@Gs", 1, "@"),
        ("AB -> F\nB -> A", 1, "one symbol"),
    ] {
        let error = system("F", rules, 1).trace().expect_err(rules);
        assert!(
            error.location().unwrap().line == line && error.message().contains(words),
            "{rules}: {error}"
        );
    }
    let weighted = LSystem { dialect: Dialect::Fractint, ..system("F", "F=FF : 0.5", 1) };
    assert!(weighted.trace().unwrap_err().message().contains("F(0.5)="));
}
