//! Generates seeded random models, for fuzzing and for differential tests against CPython.
//!
//! The results of functions that the C library rounds differently go to the field `smooth`, which
//! nothing reads. Everything else must have the same bits as in CPython.

use biotope_engine::Stream;

/// The templates ("forms") that random code is made from. Each kind has terminal and recursive
/// forms.
///
/// In a form, `$I`, `$F`, `$B` and `$V` stand for an int, a float, a bool and a `Vec`, `$S` for a
/// block, `$O` for a list of members, and `$L` for a list of ints. `$W` is `self` or a loop's
/// member, and `$K` is a loop's int.
pub struct Grammar {
    pub ints: Forms,
    pub floats: Forms,
    pub bools: Forms,
    pub vecs: Forms,
    pub others: Forms,
    pub lists: Forms,
    pub statements: Forms,
}

pub type Forms = [&'static [&'static str]; 2];

const AGENTS: Grammar = Grammar {
    ints: INTS,
    floats: FLOATS,
    bools: BOOLS,
    vecs: VECS,
    others: OTHERS,
    lists: [&[], &[]],
    statements: STATEMENTS,
};

/// The grammar for cells. Most of its forms can be vectorised, so adjacent cells run in lockstep.
#[rustfmt::skip]
const CELLS: Grammar = Grammar {
    ints: [
        &["1", "-3", "$W.n", "$W.m", "$W.column", "$W.row", "$K", "i", "step_number", "gain"],
        &[
            "($I + $I)", "($I - $I)", "(($I & 15) * ($I & 7))", "(($I & 63) * 4)", "-$I", "(~$I)", "($I | $I)",
            "($I ^ $I)", "($I << 2)", "($I >> 1)", "($I >> ($I & 3))", "min($I, $I)", "max($I, $I)",
            "abs($I)", "($I if $B else $I)", "($B + $B)", "len($O)", "(gain // 2)", "TABLE[$I & 3]",
            "sum($I for $w in $O)", "sum($B for $w in $O)", "sum($I for $k in range(gain))",
            "Site[gain].n", "Site.at(Vec(3, 1)).m", "Walker[1].id",
        ],
    ],
    floats: [
        &["0.1", "-1.5", "$W.f", "$W.v.x", "x", "rate"],
        &[
            "($F + $F)", "($F - $F)", "($F * clamp($F, -2.0, 2.0))", "-$F", "abs($F)", "min($F, $F)",
            "($F if $B else $F)", "$V.y", "$V.length()", "sum($F for $w in $O)", "sqrt(abs($F))",
            "mean(($F for $w in $O), default=x)", "($F / (1 + abs($F)))", "(rate * gain / 7)",
        ],
    ],
    bools: [
        &["True", "$W.flag", "(gain > 2)", "(self.row > 2)"],
        &[
            "($I < $I)", "($I <= $I)", "($F >= $F)", "($F < $F)", "($F == $F)", "($F != $F)", "($I == $I)",
            "(not $I)", "($B and $B)", "($B or $B)", "($B & $B)", "($B ^ $B)", "($W is self)",
        ],
    ],
    vecs: [&["$W.v", "Vec(1, -0.5)"], &["Vec($F, $F)", "($V + $V)", "($V * 0.3)"]],
    others: [&["self.beside()", "self.around()"], &["self.around($I & 1)", "self.around(2)"]],
    lists: [&[], &[]],
    statements: [
        &[
            "self.n = ($I & 31) - 9", "self.m += $I & 3", "self.f = clamp($F, -8.0, 8.0)", "self.flag = $B",
            "self.v = Vec(clamp($F, -3.0, 3.0), x)", "i = $I & 15", "x = clamp($F, -5.0, 5.0)",
            "self.n, self.m = self.m, self.n",
        ],
        &[
            "if $B:$S", "if $B:$S\nelse:$S", "for $w in $O:$S", "if $B:\n    return",
            "for $k in range(gain):$S\n    if $B:\n        break", "$k = 0\nwhile $K < 2 and $B:\n    $K += 1$S",
            "$w = self.neighbour(1, -1)\nif $W is not None:$S", "if $B and $B:\n    self.m = randint(0, 9)",
        ],
    ],
};

#[rustfmt::skip]
const INTS: Forms = [
    &["0", "1", "2", "-3", "7", "$W.n", "$W.m", "$W.id", "$K", "i", "step_number", "gain"],
    &[
        "($I + $I)", "($I - $I)", "($I * $I % 23)", "($I // (1 + abs($I)))", "($I // -3)",
        "($I % -5)", "-$I", "(~$I)", "($I & $I)", "($I | $I)", "($I ^ $I)", "($I << 2)", "($I >> 1)",
        "(($I % 5) ** 2)", "min($I, $I)", "max($I, $I, $I)", "($I if $B else $I)", "($I or $I)",
        "($I and $I)", "($B + $B)", "int($F)", "floor($F)", "ceil($F)", "round($F)",
        "TABLE[$I % 4]", "TABLE[-1 - $I % 4]", "randint(-2, 5)", "len($O)", "clamp($I, -2, 4)",
        "sum($I for $w in $O)", "max(($I for $w in $O if $B), default=$I)", "sum($I for $k in range($I % 4))",
        "fold($I, $I)", "Patch.at($V).level", "sum(c.level for c in Patch.at($V).around($I % 3))",
        "max(TABLE, key=lambda t: t * gain % 5)", "len([$I for $w in $O if $B])",
        "($I % 999 * 6364136223846793 % 97)", "Bug[$I % len(Bug)].n", "len(Patch.at($V).agents(Bug))",
        "sum(c.level * $I for c in Patch.at($V).beside())",
        "max(Patch.at($V).around(), key=lambda c: c.level % 2).column",
    ],
];
#[rustfmt::skip]
const FLOATS: Forms = [
    &["0.0", "0.1", "-1.5", "3.7", "$W.f", "$W.v.x", "$W.position.y", "x", "rate"],
    &[
        "($F + $F)", "($F - $I)", "($F * ($I % 4))", "($F // 0.75)", "($F % 2.5)", "($F % -1.25)",
        "($I / 4)", "-$F", "abs($F)", "min($F, $F)", "($F if $B else $F)", "float($I)", "$V.y",
        "$V.dot(Vec(2, -1))", "sum($F for $w in $O)", "clamp($F, -1.0, 2.5)",
        "min(($F for $w in $O), default=0.5)", "mean(($F for $w in $O), default=x)", "sqrt(abs($F))",
        "($F / (1 + abs($F)))", "($F % 9 * $F)", "uniform($F, 9)", "$V.length()", "self.distance_to($V)",
    ],
];
#[rustfmt::skip]
const BOOLS: Forms = [
    &["True", "False", "$W.flag", "chance(0.5)"],
    &[
        "($I < $I)", "($F >= $F)", "($I == $F)", "($I != $I)", "($I <= $I < $F)", "(not $I)",
        "($B and $B)", "($B or $B)", "($I in TABLE)", "($I not in (1, 2))", "bool($F)", "($V == $V)",
        "any($B for $w in $O)", "all($B for $w in $O)", "(pick($O) is None)",
        "(($I, $B) == (2, $B))",
    ],
];
const VECS: Forms = [
    &["$W.v", "$W.position", "Vec(1, -0.5)", "self.offset_to($W)"],
    &[
        "Vec($F, $I)",
        "($V + $V)",
        "($V - $V)",
        "-$V",
        "($V * 0.3)",
        "($V if $B else $V)",
        "$V.unit()",
        "$V.limit(2)",
    ],
];
const OTHERS: Forms = [
    &["self.near(Bug, 4.1)", "self.nearest(Bug, 2)", "self.near(Bug, 2)"],
    &["self.near(Bug, $I % 6)", "self.nearest(Bug, $I % 4)"],
];
#[rustfmt::skip]
const STATEMENTS: Forms = [
    &[
        "self.n = $I % 50 - 20", "self.m += $I % 7 - 3", "self.f = $F % 16 - 8", "self.flag = $B",
        "self.v = Vec($F % 8, $F % -8)", "i = $I % 30", "x = $F % 10", "i, x = int(x), float(i)",
        "self.velocity = Vec($F % 2, $F % -2)", "self.n, self.m = self.m, self.n", "pass",
        "Patch.at($V).level += $I % 3", "for $w in $O:\n    $W.m -= 1",
        "self.smooth = sin($F) + cos($I) + sqrt(abs($F)) + tanh($F) + exp($F % 2) + log(1 + $I % 9)",
        "self.smooth = atan2($F, $F) + $V.rotate($F).y",
        "self.smooth = normal(0, 2) + noise($F, $I)", "self.position = Vec($F % 30 - 3, $I % 16)",
        "self.smooth = sum(($W.v for $w in $O), Vec(i, 0.5)).x + sum(TABLE, start=x)",
        "self.smooth = $I / 7 + (1 + $F % 3) ** ($F % 2)", "Patch.at($V).heat -= $F",
    ],
    &[
        "if $B:$S", "if $B:$S\nelse:$S", "if $I:$S\nelif $B:$S\nelse:$S", "for $w in $O:$S",
        "for $k in range($I % 5):$S\n    if $B:\n        continue$S",
        "for $k in range(4, $I % 4, -2):$S\n    if $B:\n        break",
        "for $k in TABLE:$S", "$k = 0\nwhile $K < 4 and $B:\n    $K += 1$S", "if $B:\n    return",
        "$w = pick($O)\nif $W is not None:$S", "$w = self.nearest(Bug)\nif $W:$S",
        "$w = Bug.by_id($I % 25)\nif $W:$S", "$w = min($O, key=lambda o: (o.flag, o.n % 2), default=None)\nif $W:$S",
        "if $B and chance(0.1):\n    spawn(Bug, f=$F % 3)",
        "if $B and chance(0.2):\n    self.die()",
        "if $B and chance(0.1):\n    spawn(Bug, position=self.position + Vec(0.5, 1), n=$I % 9)",
    ],
];

pub struct Writer {
    pub grammar: Grammar,
    pub stream: Stream,
    pub names: usize,
}

/// The loop variables in scope: those that are members, and those that are ints.
type Scope = [Vec<String>; 2];

impl Writer {
    fn one_of(&mut self, forms: Forms, depth: usize, scope: &Scope) -> String {
        let forms = forms[usize::from(depth > 0 && self.stream.chance(0.7))];
        let form = forms[self.stream.below(forms.len())];
        self.expand(form, depth.saturating_sub(1), scope)
    }

    fn expand(&mut self, form: &str, depth: usize, outer: &Scope) -> String {
        self.names += 1;
        let (member, whole) = (format!("o{}", self.names), format!("k{}", self.names));
        let mut inner = outer.clone();
        inner[0].extend(form.contains("$w").then(|| member.clone()));
        inner[1].extend(form.contains("$k").then(|| whole.clone()));
        let mut parts = form.split('$');
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            // A loop's iterable is evaluated before its variable is bound.
            let is_outside =
                ["range(", "range(4, ", "by_id(", "default="].iter().any(|end| text.ends_with(end));
            let scope = if is_outside { outer } else { &inner };
            text += &match &part[..1] {
                "I" => self.one_of(self.grammar.ints, depth, scope),
                "F" => self.one_of(self.grammar.floats, depth, scope),
                "B" => self.one_of(self.grammar.bools, depth, scope),
                "V" => self.one_of(self.grammar.vecs, depth, scope),
                "O" => self.one_of(self.grammar.others, depth, outer),
                "L" => self.one_of(self.grammar.lists, depth, outer),
                "S" => self.block(depth, scope),
                "w" => member.clone(),
                "k" => whole.clone(),
                "W" if form.contains("$w") => member.clone(),
                "K" if form.contains("$k") => whole.clone(),
                kind => {
                    let names = &scope[usize::from(kind == "K")];
                    names[self.stream.below(names.len())].clone()
                }
            };
            text += &part[1..];
        }
        text
    }

    pub fn block(&mut self, depth: usize, scope: &Scope) -> String {
        let statements = Vec::from_iter((0..=self.stream.below(2)).map(|_| {
            let forms = self.grammar.statements[usize::from(depth > 1 && self.stream.chance(0.6))];
            let form = forms[self.stream.below(forms.len())];
            self.expand(form, depth.max(2) - 1, scope)
        }));
        format!("\n{}", statements.join("\n")).replace('\n', "\n    ")
    }
}

/// A grid whose passes are random. Its cells start alike in patches, so that some branches agree.
pub fn random_grid(seed: u64) -> String {
    let mut writer = Writer { grammar: CELLS, stream: Stream::seeded(seed), names: 0 };
    let edges = ["wrap", "stop"][writer.stream.below(2)];
    let mut text = format!(
        "from biotope import *
world = World(23, 7, edges='{edges}')
gain = slider(3, 0, 9)
rate = slider(0.5, 0.0, 1.0)
TABLE = (4, -1, 0, 9)
class Site(Cell, columns=23, rows=7):
    n: int
    m: int = 2
    f: float
    flag: bool
    v: Vec
    def setup(self):
        self.n, self.flag = self.column // 9 - self.row // 4, self.column > 13
        self.f, self.v = self.row - uniform(2, 3), Vec(uniform(0, 1), self.column)"
    );
    let scope = [vec!["self".to_owned()], vec!["gain".to_owned()]];
    for pass in 0..4 {
        let body = writer.block(3, &scope) + &writer.block(3, &scope);
        text += &format!("\ndef step_{pass}(self):\n    i, x = self.n, self.f{body}")
            .replace('\n', "\n    ");
    }
    text + "\nclass Walker(Agent, count=2):\n    pass\n"
}

/// Agents whose passes are random, on a grid.
pub fn random(seed: u64) -> String {
    let mut writer = Writer { grammar: AGENTS, stream: Stream::seeded(seed), names: 0 };
    let edges = ["wrap", "stop", "bounce", "open"][writer.stream.below(4)];
    let mut text = format!(
        "from biotope import *
world = World(24, 16, edges='{edges}')
gain = slider(3, 0, 9)
rate = slider(0.5, 0.0, 1.0)
TABLE = (4, -1, 0, 9)
def fold(a: int, b: int) -> int:
    while a > 3:
        if a % 3 == b % 3:
            return a
        a //= 2
    return b - a
@metric
def levels():
    return sum(patch.level * (1 + patch.column) for patch in Patch)
@metric
def heat():
    return mean(patch.heat for patch in Patch if patch.level > 6)
class Bug(Agent, count=20):
    n: int
    m: int = 2
    f: float
    flag: bool
    v: Vec
    smooth: float
    def setup(self):
        self.position = Vec(randint(0, 95), randint(0, 63)) / 4
        self.n, self.f, self.flag = randint(-9, 9), randint(-20, 20) / 4, chance(0.5)"
    );
    let scope = [vec!["self".to_owned()], vec!["gain".to_owned()]];
    for pass in 0..2 {
        let decorator = if writer.stream.chance(0.3) { "\n@in_turn" } else { "\n@together" };
        let body = String::from_iter((0..3).map(|_| writer.block(4, &scope)));
        let method =
            format!("{decorator}\ndef step_{pass}(self):\n    i, x = self.n, self.f{body}");
        text += &method.replace('\n', "\n    ");
    }
    text + "\nclass Patch(Cell, columns=6, rows=4):\n    level: int\n    heat: float\n    def step(self):\n        \
            self.level = (self.level + sum(c.level for c in self.beside()) + len(self.agents(Bug))) % 9\n"
}
