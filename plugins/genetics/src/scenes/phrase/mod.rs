//! The `phrase` scene: random strings evolve towards a target phrase, as in Dawkins' weasel
//! program.

mod picture;

use biotope_engine::prelude::*;
use biotope_engine::{Column, Result, Stream, Table, refuse};
use unicode_segmentation::UnicodeSegmentation;

use crate::{Breeding, Fitness, Gene, Generation, Judge, Species, judged};

const MAX_TARGET: usize = 500;

pub(crate) fn scene() -> Scene {
    Scene::new("phrase", "Evolving a phrase", "Monkeys at typewriters, but with heredity.")
        .look_for(
            "A step is a generation, and fitness is the share of letters that match the target. The \
             best phrase so far is on top. The bar under each letter is the share of the population \
             that has it right: watch a lucky mutation spread.",
        )
        .try_this("Type your own target. Turn mutation off and letters are lost for good; turn it to 0.1 and none can be kept.")
        .rule(&[
            "fitness = the share of letters that match",
            "keep the {elites} fittest; for each other child:",
            "  pick two parents by {selection}",
            "  mix their letters by {crossover}",
            "  change each letter with the chance {mutation_rate}",
        ])
        .keywords("genetic algorithm ga weasel shakespeare infinite monkey natural selection")
        .credit(super::SHIFFMAN)
        .board(picture::BOARD)
        .params(Goal::default())
        .checks("target", check)
        .build(|app| {
            let phrase = Phrase::new(&app.world().resource::<Goal>().target);
            app.insert_resource(phrase);
        })
        .with(judged::<Phrase>(Breeding::default()))
        .draw(picture::draw_record)
        .draw(picture::draw_population)
        .counter("matched", "1 once any individual has spelled the target.", matched)
        .table(table)
        .show(&["diversity"])
        .preset("fast", "Tournaments, uniform crossover and an elite: far fewer generations.", "selection=tournament crossover=uniform elites=1 mutation_rate=0.05")
        .preset("crowd", "A thousand hold every letter from the start.", "population=1000")
        .preset("no-mutation", "A letter that dies out never returns.", "mutation_rate=0")
        .preset("too-much-mutation", "Letters are lost as fast as they are found.", "mutation_rate=0.1")
        .preset(
            "darwin",
            "A long sentence, with the fast operators.",
            "target=`From so simple a beginning endless forms most beautiful and most wonderful have been, and are being, evolved.` \
             selection=tournament crossover=uniform elites=1",
        )
        .thumbnail_at(150)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Phrase")]
struct Goal {
    /// The phrase to find, in any script. The alphabet is printable ASCII and the phrase's own letters.
    #[param(default = "to be or not to be".to_owned(), restart)]
    target: String,
}

/// The species of phrases. Each gene is a grapheme cluster, so crossover never splits an emoji or
/// separates an accent from its letter.
#[derive(Resource)]
pub(super) struct Phrase {
    alphabet: Vec<String>,
    /// The target phrase, as indices into the alphabet, like a genome.
    target: Vec<u16>,
}

impl Phrase {
    fn new(target: &str) -> Self {
        let mut alphabet: Vec<String> = (' '..='~').map(String::from).collect();
        let mut place = |letter: &str| {
            alphabet.iter().position(|known| known == letter).unwrap_or_else(|| {
                alphabet.push(letter.to_owned());
                alphabet.len() - 1
            }) as u16
        };
        Self { target: target.graphemes(true).map(&mut place).collect(), alphabet }
    }

    fn letter(&self, allele: u16) -> &str {
        self.alphabet.get(usize::from(allele)).map_or("", String::as_str)
    }

    pub fn spell(&self, gene: &Gene<Self>) -> String {
        gene.0.iter().map(|&allele| self.letter(allele)).collect()
    }
}

impl Species for Phrase {
    type Allele = u16;

    fn length(&self) -> usize {
        self.target.len()
    }

    fn random(&self, _: usize, stream: &mut Stream) -> u16 {
        stream.below(self.alphabet.len()) as u16
    }
}

impl Judge for Phrase {
    fn fitness(&self, letters: &[u16], _: &mut Stream) -> f64 {
        let matches: u16 =
            letters.iter().zip(&self.target).map(|(own, wanted)| u16::from(own == wanted)).sum();
        if self.target.is_empty() { 1.0 } else { f64::from(matches) / self.target.len() as f64 }
    }
}

fn check(target: &str) -> Result<String> {
    let length = target.graphemes(true).count();
    if length > MAX_TARGET {
        refuse!("it has {length} letters; the limit is {MAX_TARGET}");
    }
    Ok(target.to_owned())
}

fn matched(generation: Res<Generation<Phrase>>) -> u64 {
    generation.record.as_ref().is_some_and(|record| record.fitness.0 == 1.0).into()
}

fn table(individuals: Query<(&Id, &Gene<Phrase>, &Fitness)>, phrase: Res<Phrase>) -> Table {
    let rows = || individuals.iter().sort::<&Id>();
    let columns = vec![
        ("id", Column::Whole(rows().map(|(id, ..)| id.0).collect())),
        ("fitness", Column::Real(rows().map(|(.., fitness)| fitness.0 as f32).collect())),
        ("phrase", Column::Text(rows().map(|(_, gene, _)| phrase.spell(gene)).collect())),
    ];
    Table::new(columns)
}
