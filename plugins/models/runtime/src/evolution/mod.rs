//! The functions that a model's code imports from its host, through which it uses the genetics and
//! neural plugins. `prelude/evolution.py` in the compiler is the other side.

mod brain;

use std::borrow::Cow;

use biotope_core::Stream;
use biotope_core::params::ParamType;
use biotope_genetics::{Breeding, Crossover, Fitness, Selector, add_gaussian_noise, mutate_each};
use biotope_model_compiler::layout::Service;
use biotope_model_compiler::text_word;
use biotope_neural::Activity;
pub use brain::Brain;
use brain::{Head, inputs_in};
use bytemuck::cast_slice;

/// The second parent of a child that is a copy of an elite.
const NO_PARENT: u64 = u32::MAX as u64;

/// A model's memory, while one of its threads calls the host. Addresses are in bytes, and multiples
/// of 4. Both methods panic if they would reach beyond the memory's end.
pub(crate) trait SharedCells {
    /// Some cells of 32 bits, which no thread changes during the call.
    fn read(&self, address: u32, count: usize) -> Cow<'_, [u32]>;

    /// Overwrites cells that belong to the calling thread.
    fn write(&mut self, address: u32, cells: &[u32]);
}

/// The host's side of one of a model's threads. Apart from the last answer, it has only reused
/// buffers.
#[derive(Default)]
pub(crate) struct Host {
    answer: Vec<u64>,
    activity: Activity,
    inputs: Vec<f32>,
    outputs: Vec<f32>,
    wide_outputs: Vec<f64>,
}

impl Host {
    /// Runs a brain from the floats at one address to those at another.
    #[inline]
    pub fn think(&mut self, memory: &mut impl SharedCells, [brain, inputs, outputs]: [u32; 3]) {
        let (head, body) = brain_at(memory, brain);
        self.inputs.clear();
        self.inputs.extend(inputs_in(&memory.read(inputs, 2 * head.inputs as usize)));
        head.think(&body, &self.inputs, &mut self.activity, &mut self.outputs);
        self.wide_outputs.clear();
        self.wide_outputs.extend(self.outputs.iter().copied().map(f64::from));
        memory.write(outputs, cast_slice(&self.wide_outputs));
    }

    /// Answers a request of `count` words, and replaces the first by the answer's length, or by −1
    /// if there is no answer. The service [`Service::Fetch`] then copies the answer to an address.
    pub fn serve(&mut self, memory: &mut impl SharedCells, [service, address, count]: [u32; 3]) {
        let service = Service::ALL[service as usize];
        if service == Service::Fetch {
            return memory.write(address, cast_slice(&self.answer));
        }
        let answer = answer(memory, service, &words_at(memory, address, count as usize));
        let length = answer.as_ref().map_or(-1, |words| words.len() as i64);
        self.answer = answer.unwrap_or_default();
        memory.write(address, cast_slice(&[length]));
    }
}

fn words_at(memory: &impl SharedCells, address: u32, count: usize) -> Vec<u64> {
    memory.read(address, 2 * count).as_chunks::<2>().0.iter().copied().map(bytemuck::cast).collect()
}

/// The head and the body of a brain. The last inputs between them are left out, as their owner may
/// be writing them.
#[inline]
fn brain_at(memory: &impl SharedCells, address: u32) -> (Head, Cow<'_, [u32]>) {
    let head = Head::of(&memory.read(address, Head::CELLS));
    let (start, length) = head.body();
    (head, memory.read(address + 4 * start as u32, length))
}

/// The choice whose name has this [word](text_word).
fn choice<T: ParamType>(word: u64) -> Option<T> {
    T::from_value(&(*T::CHOICES.iter().find(|name| text_word(name) == word)?).into())
}

fn answer(memory: &impl SharedCells, service: Service, request: &[u64]) -> Option<Vec<u64>> {
    let brain = |address: u64| {
        let (head, body) = brain_at(memory, address as u32);
        Brain::from_body(head, &body)
    };
    let (number, widened) =
        (|bits| f64::from_bits(bits) as f32, |own: f32| f64::from(own).to_bits());
    // Every request but that for a brain's weights begins with a seed.
    let (&first, arguments) = request.split_first()?;
    let stream = &mut Stream::seeded(first);
    Some(match (service, arguments) {
        (Service::ListWeights, []) => brain(first)?.weights().into_iter().map(widened).collect(),
        (Service::NewBrain, [grows, sizes @ ..]) => {
            Brain::random(sizes, *grows != 0, stream)?.to_words()
        }
        (Service::CrossBrains, &[one, other, method]) => {
            let mut child = brain(one)?;
            child.cross_with(&brain(other)?, choice(method)?, stream);
            child.to_words()
        }
        (Service::MutateBrain, &[parent, rate, size]) => {
            let mut child = brain(parent)?;
            child.mutate(number(rate), number(size), stream);
            child.to_words()
        }
        (Service::ChooseOrigins, &[count, other_count, method]) => {
            let mut origins = vec![0; count as usize];
            choice::<Crossover>(method)?.mix(&mut origins, &vec![1; other_count as usize], stream);
            origins
        }
        (Service::DrawNoise, &[count, rate]) => {
            let mut noise = vec![[0.0; 2]; count as usize];
            mutate_each(&mut noise, number(rate), stream, |pair, _, stream| {
                add_gaussian_noise(pair, 1.0, stream)
            });
            noise.into_flattened().into_iter().map(widened).collect()
        }
        (
            Service::SelectParents,
            &[scores, parents, children, elites, selection, size, survivors, scaling, doublings],
        ) => {
            let mut breeding = Breeding::default();
            [breeding.elites, breeding.tournament_size] =
                [elites, size].map(|own| number(own) as u32);
            [breeding.survivors, breeding.doublings] = [survivors, doublings].map(number);
            (breeding.selection, breeding.scaling) = (choice(selection)?, choice(scaling)?);
            let scores = Vec::from_iter(
                words_at(memory, scores as u32, parents as usize).into_iter().map(f64::from_bits),
            );
            select_parents(&scores, children as usize, &breeding, stream)
        }
        _ => return None,
    })
}

/// The indices of each child's parents, in the low and the high half of a word. The fitter comes
/// first, as a brain that grows takes its structure from the first.
fn select_parents(
    scores: &[f64],
    children: usize,
    breeding: &Breeding,
    stream: &mut Stream,
) -> Vec<u64> {
    let mut selector = Selector::default();
    selector.prepare(scores.iter().copied().map(Fitness), breeding);
    let parents =
        |child: usize| match selector.ranked(child).filter(|_| child < breeding.elites as usize) {
            Some(elite) => elite as u64 | NO_PARENT << 32,
            None => {
                let [one, other] = [(); 2].map(|()| selector.pick(stream));
                let [first, second] =
                    if scores[other] > scores[one] { [other, one] } else { [one, other] };
                first as u64 | (second as u64) << 32
            }
        };
    (0..children).map(parents).collect()
}
