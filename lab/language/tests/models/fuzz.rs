//! Fuzz tests: no source may make the compiler or the runtime panic, overflow the stack or hang.

use std::num::NonZeroUsize;

use biotope_engine::canvas::{Canvas, Palette, View};
use biotope_engine::prelude::Vec2;
use biotope_engine::{Error, Look, Run, Setup, SimdLevel, Stream, Workers};
use biotope_language::{LANGUAGE, WORDS, completions, tokens};

use crate::{fish_that, programs, setup_of, word_samples};

#[rustfmt::skip]
const PIECES: [&str; 40] = [
    "(", ")", "[", "]", ",", ":", ".", "=", "+=", "**", "//", "\n", "\n    ", "\t", "\"", "#", "é",
    "\\", " for ", " if ", " in ", " is ", " not ", "lambda ", "None", "self", "return ", "0", "-1",
    "1e308", "9223372036854775807", "0.5", "True", "Bug", "Patch", "TABLE", "()", "key=", "*", "@",
];

/// A random program or a library model, with a few of its words changed.
fn mutant(seed: u64, library: &[String]) -> String {
    let mut stream = Stream::seeded(seed);
    let source = match seed % 2 {
        0 => programs::random(seed),
        _ => library[stream.below(library.len())].clone(),
    };
    let is_word = |letter: &char| letter.is_alphanumeric() || *letter == '_';
    let letters = Vec::from_iter(source.chars());
    let chunks = letters.chunk_by(|one, next| is_word(one) && is_word(next));
    let mut words = Vec::from_iter(chunks.map(String::from_iter));
    let places = Vec::from_iter((0..words.len()).filter(|&place| !words[place].trim().is_empty()));
    for _ in 0..=stream.below(3) {
        let [place, other] = [(); 2].map(|()| places[stream.below(places.len())]);
        words[place] = match stream.below(5) {
            0 => String::new(),
            1 => PIECES[stream.below(PIECES.len())].to_owned(),
            2 => WORDS[stream.below(WORDS.len())].name().to_owned(),
            _ => words[other].clone(),
        };
    }
    words.concat()
}

/// Highlights, compiles, steps, draws and measures a source, with its sizes capped for speed.
fn try_out(source: &str) -> Result<(), Error> {
    tokens(source);
    completions(source, source.floor_char_boundary(source.len() * 2 / 3));
    let mut setup = Setup::new(LANGUAGE.scene("mutant", source)?);
    for spec in setup.scene().clone().specs() {
        let is_size = ["_count", "_columns", "_rows"].iter().any(|end| spec.name.ends_with(end));
        if is_size && spec.default.as_number() > Some(24.0) {
            setup.set(&spec.name, 24)?;
        }
    }
    let mut run = Run::new(setup, &Workers::new(NonZeroUsize::new(1), SimdLevel::best()))?;
    run.advance(2)?;
    let view = View::new(Vec2::ZERO, 1.0, Vec2::splat(200.0));
    run.draw(&mut Canvas::new(view, Palette::DARK), &Look::default())?;
    run.metrics().map(drop)
}

/// `BIOTOPE_MUTANTS` sets how many are tried.
#[test]
fn mutants_run_or_are_refused() {
    let count = std::env::var("BIOTOPE_MUTANTS").map_or(3_000, |count| count.parse().unwrap());
    let topic = biotope_language::topic();
    let library = topic.scenes().map(|scene| scene.source().unwrap().into());
    let library = Vec::from_iter(
        library.chain(word_samples().iter().map(|path| std::fs::read_to_string(path).unwrap())),
    );
    let mut ran = 0;
    for source in (0..count).map(|seed| mutant(seed, &library)) {
        match std::panic::catch_unwind(|| try_out(&source)) {
            Ok(Ok(())) => ran += 1,
            Ok(Err(Error::Input(_))) => {}
            other => panic!("{other:?}\n{source}"),
        }
    }
    assert!(ran > count / 50, "only {ran} ran");
}

#[test]
fn deep_and_long_texts_are_refused_on_a_small_stack() {
    let nested = |open: &str, close: &str| {
        fish_that(&format!("self.age = {}1{}", open.repeat(3_000), close.repeat(3_000)))
    };
    let calls = |count: usize, body: &dyn Fn(usize) -> String| {
        let helpers = (1..=count).map(|n| format!("def f{n}(x):\n return {}\n", body(n - 1)));
        let rest = format!("def f0(x):\n return x + 1\n{}", String::from_iter(helpers));
        fish_that(&format!("self.age = f{count}(self.age)")) + &rest
    };
    let blocks = String::from_iter((0..200).map(|depth| " ".repeat(depth) + "if self.age:\n"));
    let doubling = String::from_iter((0..40).map(|n| format!("T{} = (T{n}, T{n})\n", n + 1)));
    let texts = [
        nested("(", ")"),
        nested("-", ""),
        nested("not ", ""),
        nested("1+", ""),
        nested("2**", ""),
        nested("", ".x"),
        nested("", "()"),
        nested("", "[0]"),
        nested("lambda: ", ""),
        nested("1 if 1 else ", ""),
        nested("f'{", "}'"),
        fish_that(&format!("{blocks}{}pass", " ".repeat(200))),
        calls(1_000, &|n| format!("f{n}(x)")),
        calls(40, &|n| format!("f{n}(f{n}(x))")),
        fish_that("pass") + "T0 = 1\n" + &doubling,
        "#".repeat(1 << 20),
    ];
    let refuse_all = move || {
        for (number, text) in texts.iter().enumerate() {
            assert!(matches!(try_out(text), Err(Error::Input(_))), "{number}");
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(refuse_all).unwrap().join().unwrap();
}

fn assert_same_bits(count: u64) {
    for seed in 0..count {
        let setup = setup_of(&programs::random(seed), "bug_count=700 width=144 height=96");
        let digest = |workers: Workers| {
            let mut run = Run::new(setup.clone(), &workers)?;
            run.advance(2).and_then(|()| run.digest())
        };
        let plain = digest(Workers::new(NonZeroUsize::new(1), SimdLevel::scalar()));
        let shared = digest(Workers::new(NonZeroUsize::new(3), SimdLevel::best()).always_sharing());
        assert_eq!(plain, shared, "{seed}");
    }
}

#[test]
fn random_programs_give_the_same_bits_however_they_are_run() {
    assert_same_bits(8);
}

#[test]
#[ignore = "long"]
fn forty_random_programs_give_the_same_bits() {
    assert_same_bits(40);
}
