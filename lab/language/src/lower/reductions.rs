//! `sum`, `mean`, `min`, `max`, `any`, `all` and `pick`, and the generators that feed them.

use ruff_python_ast::{Comprehension, Expr, Operator};
use ruff_text_size::Ranged;

use super::value::Value;
use super::{Context, Lowered, Lowerer};
use crate::arguments::Call;
use crate::code::{Aggregate, OVERFLOW, Op, Reduction, Reg, Source};
use crate::mistake::mistake;
use crate::symbols::Global;
use crate::types::{Type, Who};
use crate::words::Word;

/// What a reduction goes through.
enum Terms<'a> {
    Generated(&'a Expr, &'a [Comprehension]),
    Items(Value),
}

type Consumer<'b, L> = &'b mut dyn FnMut(&mut L, Value) -> Lowered<()>;

fn generator(expression: &Expr) -> Option<(&Expr, &[Comprehension])> {
    match expression {
        Expr::Generator(each) => Some((&each.elt, &each.generators)),
        Expr::ListComp(each) => Some((&each.elt, &each.generators)),
        _ => None,
    }
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn reduction(
        &mut self,
        word: &Word,
        mut call: Call<'a, &'a Expr>,
    ) -> Lowered<Value> {
        let reduction = match word.name() {
            "sum" => Reduction::Sum,
            "mean" => Reduction::Mean,
            "min" => Reduction::Min,
            "max" => Reduction::Max,
            "any" => Reduction::Any,
            "all" => Reduction::All,
            _ => {
                let ([source], _) = call.bind_word(word)?;
                let items = if source.is_generator_expr() {
                    self.gathered(source)?
                } else {
                    self.expression(source)?
                };
                return self.pick(&items);
            }
        };
        let is_extreme = matches!(reduction, Reduction::Min | Reduction::Max);
        let further = if is_extreme && call.positional.len() > 1 {
            call.positional.split_off(1)
        } else {
            Vec::new()
        };
        let ([source], mut rest) = call.bind_word(word)?;
        let (key, default) = (rest.next().flatten(), rest.next().flatten());
        if let (Reduction::Sum, Some(start)) = (reduction, key) {
            let total = self.reduced(reduction, source, None, None)?;
            let start = self.expression(start)?;
            return self.arithmetic(Operator::Add, &start, &total);
        }
        if !further.is_empty() {
            if let Some(extra) = key.or(default) {
                mistake!(
                    extra,
                    "with this, put the values in brackets of their own: {}((a, b), …)",
                    word.name()
                );
            }
            let first = self.expression(source)?;
            return further.into_iter().try_fold(first, |best, next| {
                let next = self.expression(next)?;
                self.extreme(reduction == Reduction::Max, best, next)
            });
        }
        self.reduced(reduction, source, key, default)
    }

    fn reduced(
        &mut self,
        reduction: Reduction,
        source: &'a Expr,
        key: Option<&'a Expr>,
        default: Option<&'a Expr>,
    ) -> Lowered<Value> {
        // Python makes a whole list before it looks at any of it.
        let stops_early = matches!(reduction, Reduction::Any | Reduction::All);
        let terms = match generator(source)
            .filter(|_| source.is_generator_expr() || !(stops_early || key.is_some()))
        {
            Some((term, clauses)) => Terms::Generated(term, clauses),
            None => Terms::Items(self.expression(source)?),
        };
        let default = default.map(|default| self.expression(default)).transpose()?;
        if let (Terms::Generated(term, [clause]), None, None) = (&terms, key, &default)
            && let Some(result) = self.aggregate(reduction, term, clause)?
        {
            return Ok(result);
        }
        match reduction {
            Reduction::Sum | Reduction::Mean => self.total(&terms, reduction == Reduction::Mean),
            Reduction::Any | Reduction::All => self.any_or_all(&terms, reduction == Reduction::Any),
            Reduction::Min | Reduction::Max => {
                self.best(&terms, reduction == Reduction::Max, key, default)
            }
        }
    }

    fn each_term(&mut self, terms: &Terms<'a>, consume: Consumer<Self>) -> Lowered<()> {
        let (term, clause, inner) = match *terms {
            Terms::Items(ref items) => return self.each(items, false, consume),
            Terms::Generated(term, []) => {
                return self.expression(term).and_then(|value| consume(self, value));
            }
            Terms::Generated(term, [clause, inner @ ..]) => (term, clause, inner),
        };
        let items = self.expression(&clause.iter)?;
        self.nested(clause.range(), |this| {
            this.each(&items, false, &mut |this, item| {
                this.within(clause, item, |this| {
                    this.each_term(&Terms::Generated(term, inner), consume)
                })
            })
        })
    }

    /// Runs `body` with a clause's name bound to an item, for those who pass its tests.
    fn within<T>(
        &mut self,
        clause: &'a Comprehension,
        item: Value,
        body: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let (bound, depth) = (self.frame.bound.len(), self.code.depth());
        self.bind(&clause.target, item)?;
        for test in &clause.ifs {
            let truth = self.condition(test)?;
            self.code.enter_if(truth, true);
        }
        let result = body(self);
        self.code.leave_to(depth);
        self.frame.bound.truncate(bound);
        result
    }

    fn bind(&mut self, target: &'a Expr, item: Value) -> Lowered<()> {
        match target {
            Expr::Name(name) => self.frame.bound.push((&name.id, item)),
            Expr::Tuple(targets) => {
                let items = self.unpacked(&item, targets.len())?;
                targets.iter().zip(items).try_for_each(|(target, item)| self.bind(target, item))?;
            }
            _ => mistake!(target, "this must be a plain name"),
        }
        Ok(())
    }

    /// A generator's terms, as a list.
    pub(super) fn gathered(&mut self, source: &'a Expr) -> Lowered<Value> {
        let Some((term, clauses)) = generator(source) else {
            return self.expression(source);
        };
        let (list, outside, mut kind) =
            (self.new_list(Source::Pushed), self.orders.len(), Type::None);
        self.each_term(&Terms::Generated(term, clauses), &mut |this, value| {
            let [item] = value.regs[..] else {
                mistake!(value, "a list can hold agents, cells and numbers, but this is {}; list its owners instead", this.describe(&value));
            };
            this.note_order(outside);
            this.code.emit(Op::Push { list, item, mask: this.code.mask() });
            kind = value.kind;
            Ok(())
        })?;
        self.code.emit(Op::Fill { list, mask: self.code.mask() });
        Ok(self.value(Type::List(list, Box::new(kind)), []))
    }

    /// A term as it is totalled or compared.
    fn summand(&mut self, term: Value, reduction: Reduction) -> Lowered<Value> {
        match (reduction, &term.kind) {
            (Reduction::Any | Reduction::All, _) => {
                self.truth(&term).map(|truth| self.value(Type::Bool, [truth]))
            }
            (Reduction::Sum | Reduction::Mean, Type::Vec)
            | (Reduction::Sum | Reduction::Min | Reduction::Max, Type::Bool | Type::Int) => {
                Ok(term)
            }
            (Reduction::Min | Reduction::Max, Type::Member(_)) => {
                mistake!(
                    term,
                    "say what to compare them by, as in min(…, key=lambda other: other.id)"
                )
            }
            _ => self.fitted(&term, &Type::Float, "each term"),
        }
    }

    fn total(&mut self, terms: &Terms<'a>, is_mean: bool) -> Lowered<Value> {
        let (sums, mut kind) = ([(); 2].map(|()| self.code.mutable_from(0)), Type::Int);
        let (count, one) = (is_mean.then(|| self.code.mutable_from(0)), self.int_constant(1));
        self.each_term(terms, &mut |this, term| {
            let term =
                this.summand(term, if is_mean { Reduction::Mean } else { Reduction::Sum })?;
            sums.iter().zip(&term.regs).for_each(|(&sum, &reg)| this.add_to(sum, reg, &term.kind));
            count.into_iter().for_each(|count| this.add_to(count, one, &Type::Bool));
            kind = term.kind;
            Ok(())
        })?;
        let mut regs = sums[..kind.words()].to_vec();
        if let Some(count) = count.map(|count| self.int_to_float(count)) {
            regs.iter_mut().for_each(|sum| *sum = self.code.binary(Op::Share, *sum, count));
        }
        Ok(self.value(if kind.is_whole() { Type::Int } else { kind }, regs))
    }

    fn any_or_all(&mut self, terms: &Terms<'a>, is_any: bool) -> Lowered<Value> {
        let (result, decided) =
            (self.code.mutable_from((!is_any).into()), self.code.constant(is_any.into()));
        let depth = self.code.depth();
        self.each_term(terms, &mut |this, term| {
            let truth = this.truth(&term)?;
            this.code.enter_if(truth, is_any);
            this.code.assign(result, decided);
            this.code.exit(depth);
            Ok(())
        })?;
        Ok(self.value(Type::Bool, [result]))
    }

    /// The first of those with the greatest or the least key.
    fn best(
        &mut self,
        terms: &Terms<'a>,
        is_max: bool,
        key: Option<&'a Expr>,
        default: Option<Value>,
    ) -> Lowered<Value> {
        let (is_first, record, no) =
            (self.code.mutable_from(1), self.code.mutable_from(0), self.code.constant(0));
        let (outside, mut best) = (self.orders.len(), self.none());
        self.each_term(terms, &mut |this, item| {
            let measure = match key {
                Some(key) => {
                    this.note_order(outside);
                    let call = Call {
                        span: key.range(),
                        positional: vec![item.clone()],
                        named: Vec::new(),
                    };
                    Value { span: key.range(), ..this.apply(key, |_| Ok(call))? }
                }
                None => item.clone(),
            };
            let measure = this.summand(measure, Reduction::Max)?;
            let so_far = Value { regs: vec![record], ..measure.clone() };
            let is_better = if is_max {
                this.is_below(&so_far, &measure, false)?
            } else {
                this.is_below(&measure, &so_far, false)?
            };
            let takes_over = this.code.binary(Op::Or, is_first, is_better);
            this.code.enter_if(takes_over, true);
            best = Value {
                regs: item.regs.iter().map(|_| this.code.mutable()).collect(),
                ..item.clone()
            };
            let changes = [(is_first, no), (record, measure.regs[0])].into_iter();
            changes
                .chain(best.regs.iter().copied().zip(item.regs))
                .for_each(|(to, value)| this.code.assign(to, value));
            Ok(())
        })?;
        let otherwise = match (default, &best.kind) {
            (Some(default), _) => default,
            (None, Type::Member(_)) => self.none(),
            (None, _) => Value { regs: vec![no; best.regs.len()], ..best.clone() },
        };
        self.select(is_first, [otherwise, best], "the items and the default")
    }

    /// A reduction over a whole class as a pass of its own, if that gives the same result.
    fn aggregate(
        &mut self,
        reduction: Reduction,
        term: &'a Expr,
        clause: &'a Comprehension,
    ) -> Lowered<Option<Value>> {
        let Some(&Global::Class(class)) = self.global(&clause.iter) else {
            return Ok(None);
        };
        if self.context.is_in_turn() || self.context == Context::Constant {
            return Ok(None);
        }
        let outside: (Reg, u16) = (self.code.watermark(), self.code.kernel.lists.len() as u16);
        let (effects, read) =
            (self.effects, std::mem::replace(&mut self.earliest_read, (Reg::MAX, u16::MAX)));
        let (was_in_aggregate, exit) =
            (std::mem::replace(&mut self.is_in_aggregate, true), self.code.outermost_exit);
        let suspended = self.code.begin_routine();
        let (counts, yes) = (self.code.mutable_from(0), self.code.constant(1));
        let member = self.value(Type::member(class, Who::Either), [self.code.routine.member]);
        let outcome = self.within(clause, member, |this| {
            this.code.assign(counts, yes);
            this.expression(term).and_then(|term| this.summand(term, reduction))
        });
        let mut routine = self.code.end_routine(suspended);
        let inside = self.earliest_read;
        self.earliest_read = (read.0.min(inside.0), read.1.min(inside.1));
        (self.is_in_aggregate, self.code.outermost_exit) = (was_in_aggregate, exit);
        let term = outcome?;

        let is_shared = inside.0 >= outside.0;
        // `any` and `all` must not fail at a member that they would never have come to.
        let can_fail = routine.code.iter().any(|op| matches!(op, Op::Require { .. }));
        let is_alone = self.context == Context::Metric && !was_in_aggregate;
        if self.effects != effects
            || inside.1 < outside.1
            || !(is_shared || is_alone)
            || (can_fail && matches!(reduction, Reduction::Any | Reduction::All))
        {
            return Ok(None);
        }
        let results = Vec::from_iter(term.regs.iter().map(|_| self.code.fresh()));
        (routine.class, routine.outputs) = (Some(class), [vec![counts], term.regs].concat());
        let (number, is_float) = (self.code.kernel.aggregates.len() as u16, !term.kind.is_whole());
        self.code.kernel.aggregates.push(Aggregate {
            routine,
            reduction,
            is_float,
            results: results.clone(),
            is_shared,
        });
        self.code.emit_complaining(Op::Aggregate(number), OVERFLOW);
        let kind = if reduction == Reduction::Sum && !is_float { Type::Int } else { term.kind };
        Ok(Some(self.value(kind, results)))
    }
}
