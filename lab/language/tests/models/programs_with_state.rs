//! Seeded random models over lists, dictionaries, sets, references, links, model variables and
//! recursion.
//!
//! No form can fault, and none stores a list that a field has held, so the copying of stored lists
//! never decides a result. `words/lists.py` covers that.

use biotope_engine::Stream;

use crate::programs::{Forms, Grammar, Writer};

#[rustfmt::skip]
const READING: Grammar = Grammar {
    ints: [
        &["0", "2", "-3", "$W.n", "$W.id", "$K", "len($W.numbers)", "len($W.tags)", "$W.state.value", "tally"],
        &[
            "($I + $I)", "($I * $I % 11)", "($I if $B else $I)", "sum($L)", "len($L)", "max($L, default=$I)",
            "($L + [1])[-1]", "$L.count($I)", "($L + [5]).index(5)", "$W.ages.get($I % 5, $I)", "($W.ages.get($I % 5) or 7)",
            "sum($W.ages.values())", "len($W.tags & set($L))", "len({$I % 3 for $k in $L})", "len($O)", "($W.last or 4)",
            "sum($I for $w in $O)", "next(($I for $w in $O if $B), -1)", "depth($I % 6, $W)", "($W.mate.n if $W.mate else 0)",
            "sum(a * b for a, b in zip($L, $L)) % 50", "sum(a * b for a, b in enumerate($L)) % 50", "poisson(2)",
            "binomial(5, 0.5)", "pick([1, 2, 3], weights=[1, $I % 3, 2])", "sum(tie.weight for tie in $W.links(Tie))",
            "sum(map(abs, $L))", "int(median($L, default=0))", "len(history)",
        ],
    ],
    floats: [&[], &[]],
    bools: [
        &["True", "chance(0.5)", "($W.mate is None)", "($W.last is None)", "($W.state is State.AWAKE)", "($W.word == 'b')"],
        &[
            "($I < $I)", "($B and $B)", "(not $B)", "($I in $L)", "($L == $L)", "($I % 5 in $W.ages)", "($I % 9 in $W.tags)",
            "($W in $O)", "($W.last == $I)", "($W.tags <= set($L))", "bool($L)", "($W.mate is $W)", "any($B for $w in $O)",
        ],
    ],
    vecs: [&[], &[]],
    others: [
        &["list($W.friends)", "$W.linked(Tie)", "self.near(Bug, 5)"],
        &[
            "sorted($O, key=lambda o: (o.n % 3, -o.id))", "$O[:3]", "[o for o in $O if o.n % 2]", "shuffled($O)",
            "list(reversed($O))", "list(set($O))",
        ],
    ],
    lists: [
        &["list($W.numbers)", "[1, 4, 1]", "list($W.tags)", "list($W.ages)", "history[-3:]", "[row[0] for row in $W.table]"],
        &[
            "($L + $L)[:7]", "$L[::-1]", "$L[1:$I % 5]", "$L[-2::-2]", "sorted($L)", "sorted($L, key=lambda x: x % 3, reverse=True)",
            "[$I % 20 for $k in $L if $B]", "[$I % 20 for $w in $O]", "shuffled($L)", "sample($L + [0, 1], 2)",
            "([$I % 9] * ($I % 3))", "list(filter(lambda x: x > 1, $L))", "list($W.tags ^ set($L))",
        ],
    ],
    statements: [OWN_CHANGES, BLOCKS],
};

#[rustfmt::skip]
const OWN_CHANGES: &[&str] = &[
    "self.n = $I % 20", "self.numbers.append($I % 20)", "self.numbers = $L", "self.numbers += $L[:2]",
    "self.numbers.insert($I, $I % 9)", "self.numbers.sort()", "self.numbers.reverse()", "self.ages[$I % 12] = $I % 9",
    "self.ages.pop($I % 12, 0)", "self.ages.setdefault($I % 12, 1)", "self.tags.add($I % 14)", "self.tags.discard($I % 14)",
    "self.tags |= set($L)", "self.tags -= {$I % 9}", "self.last = $I % 5 if $B else None", "self.mate = pick($O)",
    "self.friends = list($O)[:4]", "self.table.append($L + [0])", "self.word = 'b' if $B else 'c'",
    "self.state = State.AWAKE if $B else State.ASLEEP", "print(self.id, $L, $I, $B)",
    "if self.numbers:\n    self.n = self.numbers.pop(0)", "if self.table:\n    self.table[-1].append($I % 9)",
];

#[rustfmt::skip]
const BLOCKS: &[&str] = &[
    "if $B:$S", "if $B:$S\nelse:$S", "for $w in $O:$S", "for $k in $L[:3]:$S\n    if $B:\n        break\nelse:\n    self.n -= 1",
    "match $I % 3:\n    case 0:\n        self.n += 1\n    case 1 | 2 if $B:\n        self.tags.clear()",
    "if $B and chance(0.1):\n    spawn(Bug, numbers=$L, n=$I % 9)", "if $B and chance(0.15):\n    self.die()",
];

/// The further statements of a pass in which members act in turn.
#[rustfmt::skip]
const IN_TURN: Forms = [
    &[
        "self.n = $I % 20", "$W.numbers.append($I % 20)", "$W.numbers = $L", "$W.tags.add($I % 14)", "$W.ages[$I % 12] = 3",
        "$W.mate = self", "self.n = chain($I % 6, $W) % 20", "$W.friends.append(self)", "$W.last = None", "history.append($I % 9)", "tally = $I % 30",
        "for $w in $O[:2]:\n    if $W is not self:\n        link(Tie, self, $W, weight=self.n)",
        "for tie in self.links(Tie)[:$I % 2]:\n    tie.die()", "print(self.id, $L, $O, self.ages)",
    ],
    BLOCKS,
];

/// Agents with one random pass that is simultaneous, and one in which they act in turn.
pub fn random(seed: u64) -> String {
    let mut text = "from enum import Enum
from biotope import *
world = World(24, 16)
tally = 0
history = [3]
class State(Enum):
    ASLEEP = 1
    AWAKE = 5
class Bug(Agent, count=14):
    n: int
    last: int | None
    word: str = 'a'
    state: State
    mate: 'Bug | None'
    numbers: list[int]
    table: list[list[int]]
    ages: dict[int, int]
    tags: set[int]
    friends: list['Bug']
    def setup(self):
        self.n, self.numbers, self.tags = randint(0, 9), sample(range(9), 3), {self.id % 4}"
        .to_owned();
    let mut writer = Writer { grammar: READING, stream: Stream::seeded(seed), names: 0 };
    let scope = [vec!["self".to_owned()], vec!["step_number".to_owned()]];
    for head in
        ["@together\ndef step_all(self):", "@in_turn\ndef step_each(self):\n    global tally"]
    {
        let body = String::from_iter((0..4).map(|_| writer.block(3, &scope)));
        let trim = "\n    self.numbers, self.friends = self.numbers[-8:], self.friends[-5:]";
        text += &format!("\n{head}{trim}{body}").replace('\n', "\n    ");
        writer.grammar.statements = IN_TURN;
    }
    text + "
class Tie(Link):
    weight: int
def depth(levels, bug):
    return bug.id if levels == 0 else 1 + depth(levels - 1, bug)
def chain(levels, bug):
    return bug.n if levels == 0 or bug.mate is None else 1 + chain(levels - 1, bug.mate)
def setup():
    random_network(Tie, Bug, 2)
def step():
    global tally, history
    tally, history = tally + 1, history[-6:]
    history.append(len(Tie))
"
}
