//! The intermediate representation: typed three-address code in structured control flow.
//!
//! Every value is a 64-bit int or float. A variable is assigned once, except where control flow
//! merges: there each incoming edge ends with a [`Statement::Copy`] to the merged variables. Fields
//! and effects stay explicit, so that the later stages can find conflicts and lay out records.

mod builder;
mod fold;
mod print;

use std::collections::HashMap;
use std::ops::Range;

pub(crate) use builder::{Builder, Checkpoint, Hole};
use ruff_text_size::TextRange;

use crate::format::Format;
use crate::types::{ClassId, Who};

/// The code of a model. Its `Display` form lists the IR of every function.
#[derive(Debug, Default)]
pub struct Program {
    pub(crate) functions: Vec<Function>,
    /// The function of each [entry point](crate::Entry).
    pub(crate) entries: Vec<FunctionId>,
    /// The places at which the code can fault. A fault's code is its index here, plus 1.
    pub sites: Vec<FaultSite>,
    /// The constant tables and records that the host puts at [`DATA`](crate::layout::DATA).
    pub data: Vec<u8>,
    /// Each text by its [word](crate::text_word).
    pub(crate) texts: HashMap<u64, String>,
    /// The formats of the pieces of text that the program logs.
    pub(crate) formats: Vec<Format>,
}

/// A place at which a model can fault.
#[derive(Debug, Clone, PartialEq)]
pub struct FaultSite {
    /// The bytes of the source at fault, if the fault belongs to a place in it.
    pub span: Option<Range<usize>>,
    /// What has gone wrong, in words for a learner.
    pub message: String,
    /// What follows from a fault here.
    pub kind: FaultKind,
}

/// The kinds of fault that the runtime treats differently.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FaultKind {
    /// An operation that has no result.
    Invalid,
    /// The mean, the least or the greatest of nothing. A metric then has a missing value.
    NoValue,
    /// Too much work, or too large a world. It never follows from a check that was left out.
    Limit,
}

pub(crate) type FunctionId = usize;

/// The code of a fault: 1 more than the index of its [`FaultSite`].
pub(crate) type FaultCode = u32;

/// A function in the IR.
#[derive(Debug, Default)]
pub(crate) struct Function {
    pub name: String,
    /// The type of each variable.
    pub scalars: Vec<Scalar>,
    pub parameters: Vec<Var>,
    /// Code of an inlined function that runs once, at the start of its caller.
    pub prologue: Vec<Statement>,
    pub body: Vec<Statement>,
    /// The values that the function returns when its body ends.
    pub results: Vec<Operand>,
    /// In a simultaneous pass, the offset of each own field that others must still read as it was,
    /// and the offset of the shadow word that holds its new value from the end of the turn until
    /// the pass has ended.
    pub shadows: Vec<(u32, u32)>,
    /// Whether code generation inlines the function at each call.
    pub is_inlined: bool,
    /// Whether this is a recursive function of the model's, and so a part of its caller's turn.
    pub is_recursive: bool,
    /// The work of the body, apart from its loops, in units of about one machine instruction.
    pub cost: u64,
}

/// The machine type of an IR variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scalar {
    Int,
    Float,
    /// An int that is 0 or 1 because it comes from a comparison, and so can stay in a narrow
    /// register.
    Flag,
    /// Two ints or two floats, in a turn that cells take in lockstep. Operations apply to each
    /// lane.
    Vector,
}

/// An IR variable, by its index in [`Function::scalars`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Var(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Label(pub u32);

/// An input of a statement: a constant or a variable.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Operand {
    Int(i64),
    Float(f64),
    Var(Var),
}

impl Operand {
    /// The bits of a constant.
    pub fn bits(self) -> Option<u64> {
        match self {
            Self::Int(whole) => Some(whole.cast_unsigned()),
            Self::Float(real) => Some(real.to_bits()),
            Self::Var(_) => None,
        }
    }

    pub fn as_int(self) -> Option<i64> {
        if let Self::Int(whole) = self { Some(whole) } else { None }
    }

    pub fn zero(scalar: Scalar) -> Self {
        if scalar == Scalar::Float { Self::Float(0.0) } else { Self::Int(0) }
    }
}

/// Floats are equal if their bits are, as 0.0 and −0.0 are different constants.
impl PartialEq for Operand {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Int(one), Self::Int(two)) => one == two,
            (Self::Float(one), Self::Float(two)) => one.to_bits() == two.to_bits(),
            (Self::Var(one), Self::Var(two)) => one == two,
            _ => false,
        }
    }
}

impl From<i64> for Operand {
    fn from(whole: i64) -> Self {
        Self::Int(whole)
    }
}

impl From<bool> for Operand {
    fn from(truth: bool) -> Self {
        Self::Int(truth.into())
    }
}

/// A function of floats that the host provides, so that it gives the same bits everywhere.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MathFunction(usize);

impl MathFunction {
    /// The name under which each function is imported from the module `math`, and its
    /// implementation. A function of one argument ignores the second.
    pub const ALL: [(&str, extern "C" fn(f64, f64) -> f64); 10] = {
        macro_rules! function {
            ($name:literal, |$x:ident, $y:pat_param| $body:expr) => {{
                extern "C" fn function($x: f64, $y: f64) -> f64 {
                    $body
                }
                ($name, function)
            }};
        }
        [
            function!("sin", |x, _| libm::sin(x)),
            function!("cos", |x, _| libm::cos(x)),
            function!("tanh", |x, _| libm::tanh(x)),
            function!("exp", |x, _| libm::exp(x)),
            function!("log", |x, _| libm::log(x)),
            function!("log2", |x, _| libm::log2(x)),
            function!("log10", |x, _| libm::log10(x)),
            function!("atan2", |y, x| libm::atan2(y, x)),
            function!("pow", |x, y| libm::pow(x, y)),
            function!("fmod", |x, y| libm::fmod(x, y)),
        ]
    };

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().position(|(own, _)| *own == name).map(Self)
    }

    pub(crate) fn index(self) -> usize {
        self.0
    }
}

/// An operation with no side effect. Ints wrap, and no operation faults.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Op {
    Add,
    /// The low 32 bits of the sum, as of an address and an offset.
    AddNarrow,
    Subtract,
    Multiply,
    /// Rounds towards zero. The divisor must have been checked.
    Quotient,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftSigned,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    LessUnsigned,
    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,
    FloatNegate,
    FloatAbs,
    Sqrt,
    Floor,
    Ceil,
    RoundEven,
    FloatEqual,
    FloatNotEqual,
    FloatLess,
    FloatLessOrEqual,
    ToFloat,
    /// Rounds towards zero, and saturates.
    ToInt,
    /// The int that has the same bits as a float.
    Bits,
    /// Operands are (first, second, condition).
    Select,
    Math(MathFunction),
    /// The vector with a scalar in both lanes.
    Splat,
    /// The vector of two constant ints.
    Pair,
    /// A vector with every bit flipped.
    Complement,
    /// The second float of each lane if it is less than the first, and otherwise the first.
    Least,
    /// The second float of each lane if it is greater than the first, and otherwise the first.
    Greatest,
    /// The int in a vector's first lane.
    FirstLane,
    /// Whether a vector has any bit set.
    AnyBit,
}

/// The size and type of a memory access.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Width {
    Unsigned32,
    Int,
    Float,
    Vector,
}

/// An operation on a block of memory. The prelude's `intrinsics.pyi` gives the operands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum BlockOp {
    Copy,
    Clear,
    RankTwelve,
    /// Calls the host's function with this index in
    /// [`HOST_FUNCTIONS`](crate::layout::HOST_FUNCTIONS).
    Host(u32),
}

/// A reference to one word of a member's field.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FieldWord {
    pub class: ClassId,
    /// The offset in the member's record, in bytes.
    pub offset: u32,
    pub member: Operand,
    pub who: Who,
    pub span: TextRange,
}

/// Something that a piece of code does, which the effects stage collects.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    /// Adds to the word at this offset in another member of the class, after the pass.
    Deposits(ClassId, u32),
    /// Reads the model variable with this index.
    ReadsVariable(usize),
    /// Adds to the model variable with this index, after the pass.
    AddsToVariable(usize),
    /// Changes a container that may be in the words of the acting member that have a bit here.
    ChangesOwnLists(u128),
    /// Logs text, a mark of the pen, or samples for a chart.
    WritesOutput,
    /// Reads how many members the class has.
    Counts(ClassId),
    Spawns(ClassId),
    /// Runs this function after the pass, to create an agent.
    DefersBirth(FunctionId),
    Kills(ClassId),
    /// Asks a cell for its agents of the class.
    AsksCell(ClassId),
    /// Reads the acting agent's links to a class, whose block the word at this offset leads to.
    ReadsOwnLinks(ClassId, u32),
    SearchesGrid(ClassId),
    SearchesTree(ClassId),
    DrawsRandomNumber,
    DrawsShape,
    SensesPointer,
    /// Allocates a list in the arena.
    Allocates,
}

/// A statement in the IR.
#[derive(Debug, Clone)]
pub(crate) enum Statement {
    Let(Var, Op, Vec<Operand>),
    /// Assigns all at once, so that one copy's source may be another's target.
    Copy(Vec<(Var, Operand)>),
    Load {
        to: Var,
        width: Width,
        address: Operand,
        offset: u32,
    },
    Store {
        width: Width,
        address: Operand,
        offset: u32,
        value: Operand,
    },
    ReadField(Var, FieldWord),
    WriteField(FieldWord, Operand),
    ReadRegister(Var, u32),
    WriteRegister(u32, Operand),
    GrowMemory(Var, Operand),
    Memory(BlockOp, Vec<Operand>),
    Call {
        function: FunctionId,
        arguments: Vec<Operand>,
        results: Vec<Var>,
    },
    Note(Effect, TextRange),
    /// Faults unless the condition holds.
    Require(Operand, FaultCode),
    /// Faults if the float is infinite or NaN.
    RequireFinite(Operand, FaultCode),
    /// A check that a later one implies, and that is needed only to tell where a fault has arisen.
    Implied(Box<Statement>),
    /// Takes an amount from the turn's fuel, and faults if that has run out.
    Charge(Operand, FaultCode),
    /// A conditional. `then` ends with a jump or a fault, so the statements that follow are its
    /// `else`.
    If {
        condition: Operand,
        is_rare: bool,
        then: Vec<Statement>,
    },
    /// A labelled block. A jump to the label goes to the block's end.
    Block(Label, Vec<Statement>),
    /// A labelled loop. A jump to the label goes to the loop's start. The body never falls through.
    Loop(Label, Vec<Statement>),
    Jump(Label),
    Fault(FaultCode),
    /// Code that the builder has yet to fill in. No finished function has one.
    Hole(Hole),
}

impl Statement {
    /// The body of a conditional, a block or a loop. Empty for any other statement.
    pub fn inner(&self) -> &[Self] {
        match self {
            Self::If { then: inner, .. } | Self::Block(_, inner) | Self::Loop(_, inner) => inner,
            _ => &[],
        }
    }
}

/// Calls `visit` for each statement, and for those within it, in order.
pub(crate) fn walk<'a>(body: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in body {
        visit(statement);
        walk(statement.inner(), visit);
    }
}

impl Program {
    /// The functions `roots`, followed by all that they call directly or indirectly.
    pub(crate) fn reachable_from(&self, roots: &[FunctionId]) -> Vec<FunctionId> {
        let (mut found, mut visited) = (roots.to_vec(), 0);
        while let Some(&next) = found.get(visited) {
            walk(&self.functions[next].body, &mut |statement| {
                if let Statement::Call { function, .. }
                | Statement::Note(Effect::DefersBirth(function), _) = statement
                    && !found.contains(function)
                {
                    found.push(*function);
                }
            });
            visited += 1;
        }
        found
    }

    /// The number of exported functions. Each is named after its index.
    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }
}
