//! Checking a method's types and writing its code, in one walk. Every call is written out in place.
//!
//! A variable has one type, which later lines may widen: `total = 0` and then `total += 0.5`. The
//! walk then starts again with what it has learned.

mod builder;
mod calls;
mod drawing;
mod expressions;
mod fields;
mod functions;
mod loops;
mod members;
mod numbers;
mod operators;
mod packing;
mod reductions;
mod sequences;
mod statements;
mod value;
mod variables;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap};

use builder::Builder;
pub(crate) use functions::annotated_type;
use loops::Order;
use ruff_python_ast::{Expr, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange, TextSize};
use value::Value;
use variables::Frame;

use crate::class::ColumnId;
use crate::code::{Kernel, Reg};
use crate::limits::{MAX_COMPILING, MAX_DEPTH};
use crate::mistake::{Checked, Mistake};
use crate::symbols::Symbols;
use crate::types::{ClassId, Type};

/// What a kernel is for, which decides what it may do.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Context {
    Constant,
    Metric,
    Together(ClassId),
    InTurn(ClassId),
    Drawing(ClassId),
    /// A function that nothing calls, which is only checked. A method's has its class.
    Unused(Option<ClassId>),
}

/// What the kernels of one model share while they are compiled.
#[derive(Default)]
pub(crate) struct Compilation {
    effort: Cell<usize>,
    /// The functions that have been called, by where they start.
    called: RefCell<BTreeSet<TextSize>>,
}

impl Compilation {
    pub fn has_called(&self, function: &StmtFunctionDef) -> bool {
        self.called.borrow().contains(&function.start())
    }

    /// A method or a metric, and the type of its result.
    pub fn function<'a>(
        &self,
        symbols: &Symbols<'a>,
        function: &'a StmtFunctionDef,
        context: Context,
    ) -> Checked<(Kernel, Type)> {
        self.kernel(symbols, context, function.name.range, |lowerer| lowerer.entry(function))
    }

    pub fn constant<'a>(
        &self,
        symbols: &Symbols<'a>,
        expression: &'a Expr,
    ) -> Checked<(Kernel, Type)> {
        self.kernel(symbols, Context::Constant, expression.range(), |lowerer| {
            lowerer.expression(expression)
        })
    }

    fn kernel<'a>(
        &self,
        symbols: &Symbols<'a>,
        context: Context,
        span: TextRange,
        body: impl Fn(&mut Lowerer<'_, 'a>) -> Lowered<Value>,
    ) -> Checked<(Kernel, Type)> {
        let mut facts = Facts::default();
        loop {
            let mut lowerer = Lowerer::new(self, symbols, context, &mut facts);
            lowerer.code.span = span;
            let outcome =
                body(&mut lowerer).and_then(|value| lowerer.spend(0, span).map(|()| value));
            match (outcome, lowerer.first_mistake.take()) {
                (Err(Abort::Restart), _) => {}
                (Err(Abort::Limit(mistake)), first) => return Err(first.unwrap_or(mistake)),
                (_, Some(mistake)) | (Err(Abort::Mistake(mistake)), _) => return Err(mistake),
                (Ok(_), None) if lowerer.changed != lowerer.facts.changing => {
                    lowerer.facts.changing = lowerer.changed;
                }
                (Ok(value), None) => return Ok(lowerer.finish(value)),
            }
        }
    }
}

/// What earlier walks have learned.
#[derive(Default)]
struct Facts {
    /// By the calls that led to a function, a variable's name, and its number among those of that name.
    types: HashMap<(u64, String, usize), Type>,
    /// The member's own columns that the kernel writes.
    changing: BTreeSet<ColumnId>,
}

enum Abort {
    Mistake(Mistake),
    /// A mistake that there is no going on from.
    Limit(Mistake),
    Restart,
}

impl From<Mistake> for Abort {
    fn from(mistake: Mistake) -> Self {
        Self::Mistake(mistake)
    }
}

type Lowered<T> = Result<T, Abort>;

struct Lowerer<'c, 'a> {
    compilation: &'c Compilation,
    symbols: &'c Symbols<'a>,
    context: Context,
    facts: &'c mut Facts,
    code: Builder,
    /// The function that is being written out, and those that have called it.
    frame: Frame<'a>,
    callers: Vec<Frame<'a>>,
    depth: usize,
    /// The walk goes on after it, as a later line may show that it was none.
    first_mistake: Option<Mistake>,
    /// The row of the member whose pass it is, and the registers of its own columns.
    own_row: Reg,
    own: BTreeMap<ColumnId, Reg>,
    /// Those that have been written so far.
    changed: BTreeSet<ColumnId>,
    /// One for each loop round the code to come.
    orders: Vec<Order>,
    /// How many draws and changes there have been.
    effects: usize,
    /// The earliest register and list that have been read, for telling what an aggregate depends on.
    earliest_read: (Reg, u16),
    is_in_aggregate: bool,
}

impl<'c, 'a> Lowerer<'c, 'a> {
    fn new(
        compilation: &'c Compilation,
        symbols: &'c Symbols<'a>,
        context: Context,
        facts: &'c mut Facts,
    ) -> Self {
        let code = Builder::new();
        Self {
            compilation,
            symbols,
            context,
            facts,
            own_row: code.routine.member,
            code,
            frame: Frame::default(),
            callers: Vec::new(),
            depth: 0,
            first_mistake: None,
            own: BTreeMap::new(),
            changed: BTreeSet::new(),
            orders: Vec::new(),
            effects: 0,
            earliest_read: (Reg::MAX, u16::MAX),
            is_in_aggregate: false,
        }
    }

    fn finish(mut self, result: Value) -> (Kernel, Type) {
        let (class, routine) = (self.context.class(), &mut self.code.routine);
        routine.class = class;
        routine.loads = self.own.iter().map(|(&column, &reg)| (reg, column)).collect();
        routine.outputs = match class {
            Some(_) => self.changed.iter().map(|column| self.own[column]).collect(),
            None => result.regs,
        };
        self.code.kernel.stores = self.changed.into_iter().collect();
        let mut kernel = self.code.finish();
        if matches!(self.context, Context::Together(_) | Context::Drawing(_)) {
            packing::pack_loads(&mut kernel);
        }
        (kernel, result.kind)
    }

    fn spend(&mut self, effort: usize, place: TextRange) -> Lowered<()> {
        let spent = &self.compilation.effort;
        spent.set(spent.get() + effort);
        let excess = if self.depth > MAX_DEPTH {
            "this is nested too deeply, counting the functions that lead here"
        } else if spent.get() > MAX_COMPILING || self.code.is_too_large() {
            "the model is too large, when each function is counted once for every call of it"
        } else {
            return Ok(());
        };
        Err(Abort::Limit(Mistake::new(place, excess)))
    }

    /// Lowers one node of the tree, within the limits.
    fn nested<T>(
        &mut self,
        span: TextRange,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let outer = std::mem::replace(&mut self.code.span, span);
        self.depth += 1;
        let outcome = self.spend(1, span).and_then(|()| lower(self));
        (self.code.span, self.depth) = (outer, self.depth - 1);
        outcome
    }

    /// Notes a mistake and goes on.
    fn forgiving<T>(&mut self, lower: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<Option<T>> {
        let (regions, orders, frame) = (self.code.depth(), self.orders.len(), self.frame.mark());
        match lower(self) {
            Err(Abort::Mistake(mistake)) => {
                self.first_mistake.get_or_insert(mistake);
                self.code.leave_to(regions);
                self.orders.truncate(orders);
                self.frame.go_back_to(frame);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }
}

impl Context {
    /// The class whose members the kernel runs for.
    fn class(self) -> Option<ClassId> {
        match self {
            Self::Together(class) | Self::InTurn(class) | Self::Drawing(class) => Some(class),
            Self::Unused(class) => class,
            Self::Constant | Self::Metric => None,
        }
    }

    /// Whether the world changes as the kernel runs.
    fn is_in_turn(self) -> bool {
        matches!(self, Self::InTurn(_) | Self::Unused(_))
    }
}
