//! What the compiler makes and the machine runs.
//!
//! A register holds one word for each of a batch of members. All of them take every branch, and a
//! mask, which is a register of zeros and ones, says for whom it counts.

use std::collections::BTreeSet;

use ruff_text_size::TextRange;

use crate::class::ColumnId;
use crate::types::ClassId;

pub(crate) type Reg = u16;

/// A place in a routine's code.
pub(crate) type Address = u32;

/// The first register of each is the one that it writes. Those without a mask never fail.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Copy(Reg, Reg),
    ToFloat(Reg, Reg),
    Truncate(Reg, Reg),
    Floor(Reg, Reg),
    Round(Reg, Reg),
    Negate(Reg, Reg),
    Abs(Reg, Reg),
    Sqrt(Reg, Reg),
    Sin(Reg, Reg),
    Cos(Reg, Reg),
    Exp(Reg, Reg),
    Log(Reg, Reg),
    Tanh(Reg, Reg),
    Not(Reg, Reg),
    Hue(Reg, Reg),

    Add(Reg, Reg, Reg),
    Subtract(Reg, Reg, Reg),
    Multiply(Reg, Reg, Reg),
    Divide(Reg, Reg, Reg),
    /// Gives zero for a divisor of zero.
    Share(Reg, Reg, Reg),
    /// What a length must be multiplied by to be no more than a limit.
    Shrink(Reg, Reg, Reg),
    Modulo(Reg, Reg, Reg),
    FloorDivide(Reg, Reg, Reg),
    Power(Reg, Reg, Reg),
    Atan2(Reg, Reg, Reg),
    Length(Reg, Reg, Reg),
    Min(Reg, Reg, Reg),
    Max(Reg, Reg, Reg),
    Less(Reg, Reg, Reg),
    AtMost(Reg, Reg, Reg),
    Equal(Reg, Reg, Reg),

    AddInt(Reg, Reg, Reg),
    SubtractInt(Reg, Reg, Reg),
    MultiplyInt(Reg, Reg, Reg),
    ModuloInt(Reg, Reg, Reg),
    FloorDivideInt(Reg, Reg, Reg),
    PowerInt(Reg, Reg, Reg),
    MinInt(Reg, Reg, Reg),
    MaxInt(Reg, Reg, Reg),
    LessInt(Reg, Reg, Reg),
    AtMostInt(Reg, Reg, Reg),
    EqualInt(Reg, Reg, Reg),
    And(Reg, Reg, Reg),
    Or(Reg, Reg, Reg),
    Xor(Reg, Reg, Reg),
    ShiftLeft(Reg, Reg, Reg),
    ShiftRight(Reg, Reg, Reg),
    Fade(Reg, Reg, Reg),

    /// By a condition, the first or the second.
    Select(Reg, Reg, Reg, Reg),
    /// From one coordinate to another, the shortest way round a size.
    Shortest(Reg, Reg, Reg, Reg),
    /// How many numbers a range has.
    RangeLength(Reg, Reg, Reg, Reg),
    Noise(Reg, Reg, Reg, Reg),
    Rgb(Reg, Reg, Reg, Reg),
    Mix(Reg, Reg, Reg, Reg),
    /// The word of the register that stands at `index` in one of the kernel's tables.
    Choose {
        out: Reg,
        index: Reg,
        table: u16,
    },

    Assign {
        to: Reg,
        value: Reg,
        mask: Reg,
    },
    Increase {
        to: Reg,
        value: Reg,
        mask: Reg,
    },
    IncreaseInt {
        to: Reg,
        value: Reg,
        mask: Reg,
    },
    /// Takes those in `leaving` out of a mask.
    Leave {
        mask: Reg,
        leaving: Reg,
    },
    Require {
        check: Check,
        a: Reg,
        b: Reg,
        mask: Reg,
    },

    /// Makes `out` those in `mask` whose `condition` is `wanted`, and skips if there are none.
    Branch {
        out: Reg,
        mask: Reg,
        condition: Reg,
        wanted: bool,
        skip: Address,
    },
    SkipIfNone {
        mask: Reg,
        skip: Address,
    },
    Jump(Address),
    /// Goes back while any are left.
    Repeat {
        mask: Reg,
        start: Address,
    },
    /// Counts `round` on, drops those for whom it has reached `end`, and goes back with the rest.
    NextRound {
        round: Reg,
        end: Reg,
        mask: Reg,
        start: Address,
    },
    /// The same through a list. It also loads the item's words for one of the kernel's packs, if it has one.
    NextItem {
        pack: Option<u8>,
        item: Reg,
        round: Reg,
        list: u16,
        mask: Reg,
        start: Address,
    },

    Load {
        out: Reg,
        class: ClassId,
        column: ColumnId,
        member: Reg,
    },
    /// The row of the member that is so far along in order of id.
    Nth {
        out: Reg,
        class: ClassId,
        place: Reg,
    },
    /// The members of a class, with or without those that have died in this pass.
    Count {
        out: Reg,
        class: ClassId,
        with_dead: bool,
    },
    CellAt {
        out: Reg,
        class: ClassId,
        x: Reg,
        y: Reg,
    },
    Neighbour {
        out: Reg,
        class: ClassId,
        cell: Reg,
        right: Reg,
        up: Reg,
    },

    Unit {
        out: Reg,
        mask: Reg,
    },
    Normal {
        out: Reg,
        mask: Reg,
    },
    Chance {
        out: Reg,
        probability: Reg,
        mask: Reg,
    },
    RandomInt {
        out: Reg,
        low: Reg,
        high: Reg,
        mask: Reg,
    },

    /// Fills a list from its [`Source`].
    Fill {
        list: u16,
        mask: Reg,
    },
    Push {
        list: u16,
        item: Reg,
        mask: Reg,
    },
    ListLength {
        out: Reg,
        list: u16,
    },
    ListItem {
        out: Reg,
        list: u16,
        index: Reg,
    },

    /// Logs one of the kernel's records, for when the pass is over.
    Record {
        record: u16,
        mask: Reg,
    },
    /// Stops, so that one of the kernel's aggregates can be worked out.
    Aggregate(u16),

    /// These three are for members that act in turn.
    Store {
        class: ClassId,
        column: ColumnId,
        member: Reg,
        value: Reg,
    },
    Die {
        class: ClassId,
        member: Reg,
    },
    Spawn(u16),
}

/// What must hold of one register or two.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Check {
    True,
    NotZero,
    Finite,
    /// As unsigned numbers.
    Below,
    /// From minus the second up to, but without, the second.
    Index,
    SumFits,
    DifferenceFits,
    ProductFits,
    QuotientFits,
    PowerFits,
    ShiftFits,
    /// In an int.
    FloatFits,
}

/// The source of an operation, and what to say if it fails.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    pub span: TextRange,
    /// `{}` stands for the whole number that was checked.
    pub complaint: &'static str,
}

impl Op {
    /// Where it may jump to.
    pub fn target(&mut self) -> Option<&mut Address> {
        match self {
            Self::Branch { skip, .. } | Self::SkipIfNone { skip, .. } | Self::Jump(skip) => {
                Some(skip)
            }
            Self::Repeat { start, .. }
            | Self::NextRound { start, .. }
            | Self::NextItem { start, .. } => Some(start),
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Routine {
    pub code: Vec<Op>,
    /// One for each operation.
    pub origins: Vec<Origin>,
    /// The class whose members it runs for, unless it runs once.
    pub class: Option<ClassId>,
    /// These two are set before it starts.
    pub member: Reg,
    pub mask: Reg,
    /// The member's own words that it starts with.
    pub loads: Vec<(Reg, ColumnId)>,
    /// What is kept when it ends.
    pub outputs: Vec<Reg>,
}

/// A word that is the same for all members.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Input {
    /// In the dark theme, and in the light one.
    Constant([u32; 2]),
    Param(usize),
    Step,
    /// Its x, its y, or whether it is present.
    Pointer(usize),
}

#[derive(Debug)]
pub(crate) struct List {
    pub source: Source,
    /// Whether the order of its items can matter to more than rounding.
    pub is_ordered: bool,
}

/// Where a list's items come from. `except` is a member that is left out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Source {
    Near {
        class: ClassId,
        centre: [Reg; 2],
        radius: Reg,
        except: Reg,
    },
    Nearest {
        class: ClassId,
        centre: [Reg; 2],
        count: Reg,
        except: Reg,
    },
    Around {
        class: ClassId,
        cell: Reg,
        radius: Reg,
    },
    Beside {
        class: ClassId,
        cell: Reg,
    },
    /// The agents of `class` in a cell of `grid`.
    Within {
        class: ClassId,
        grid: ClassId,
        cell: Reg,
    },
    /// What has been pushed since it was last filled.
    Pushed,
}

/// Four columns that a loop over neighbours reads. They are copied side by side before the
/// pass, so that one load from memory fetches a neighbour's words for all of them.
#[derive(Debug)]
pub(crate) struct Pack {
    pub class: ClassId,
    pub columns: [ColumnId; 4],
    /// Four different registers.
    pub outs: [Reg; 4],
}

#[derive(Debug)]
pub(crate) struct Record {
    pub effect: Effect,
    pub words: Vec<Reg>,
    pub span: TextRange,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    /// Its words are a member and an amount.
    Deposit { class: ClassId, column: ColumnId, is_float: bool },
    /// Its words are those of the columns after the id.
    Birth(ClassId),
    /// Its words are a position, the figure's own, and a colour.
    Shape(Figure),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Figure {
    /// A radius.
    Disc,
    Ring,
    /// A heading and a length.
    Dart,
    /// Its other end, and its width.
    Line,
}

/// A sum or the like over a whole class, which is worked out by a pass of its own.
#[derive(Debug)]
pub(crate) struct Aggregate {
    /// Its outputs are whether a member counts, and the words of its term.
    pub routine: Routine,
    pub reduction: Reduction,
    pub is_float: bool,
    pub results: Vec<Reg>,
    /// Whether it is the same whoever asks, and so is worked out once.
    pub is_shared: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Reduction {
    Sum,
    Mean,
    Min,
    Max,
    Any,
    All,
}

/// One method or metric, with all that it calls.
#[derive(Debug, Default)]
pub(crate) struct Kernel {
    pub registers: usize,
    pub inputs: Vec<(Reg, Input)>,
    /// Works out, once, what follows from the inputs alone.
    pub prologue: Routine,
    pub main: Routine,
    /// The own column that each of the main routine's outputs goes to.
    pub stores: Vec<ColumnId>,
    pub aggregates: Vec<Aggregate>,
    pub tables: Vec<Vec<Reg>>,
    pub lists: Vec<List>,
    /// A list of neighbours that every member asks for. It is filled beforehand, so that members
    /// with about as many can be batched together.
    pub common_list: Option<u16>,
    pub records: Vec<Record>,
    pub packs: Vec<Pack>,
    /// The columns that it reads.
    pub reads: BTreeSet<(ClassId, ColumnId)>,
    pub has_chance: bool,
}

pub(crate) const NOT_FINITE: &str =
    "this value is not finite: it has grown past 3e38, the most that a float holds";
pub(crate) const OVERFLOW: &str =
    "this is too large for an int, which goes up to 2,147,483,647; use a float";
