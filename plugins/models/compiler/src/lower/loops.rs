//! Iteration over ranges, tuples, lists, classes and generators.

use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{Comprehension, Expr};
use ruff_text_size::Ranged;

use super::calls::Closure;
use super::flow::JoinId;
use super::names::{Assigned, Slot};
use super::{Lowered, Lowering, Mode, Stop};
use crate::ir::{Op, Operand, Width};
use crate::prelude::Dialect;
use crate::types::{ClassId, Type, Value, Who, Wrapper};

/// The longest tuple whose loop is unrolled although its items have one type.
const MAX_UNROLLED: usize = 3;

/// The most work in an unrolled loop over a list, in units of about one machine instruction.
const MAX_UNROLLED_COST: u64 = 240;

/// A loop's body. It is given the item, and the place at which the next iteration begins.
pub(super) type Body<'b, L> = &'b mut dyn FnMut(&mut L, Value, JoinId) -> Lowered<()>;

impl<'a> Lowering<'a, '_> {
    pub(super) fn generator(
        &mut self,
        item: &'a Expr,
        clauses: &'a [Comprehension],
    ) -> Lowered<Value> {
        let first = self.callable_or_value(&clauses[0].iter)?;
        Ok(self.closure(Closure::Generator {
            key: None,
            item,
            clauses,
            first,
            frame: self.frame.clone(),
        }))
    }

    /// Lowers `body` for each item. `carried` are the slots that it may assign.
    pub(super) fn iterate(
        &mut self,
        items: Value,
        carried: &[usize],
        body: Body<'_, Self>,
    ) -> Lowered<()> {
        let items = self.present(items)?;
        match items.kind {
            Type::Base(base) => (self.symbols.subclasses(base).into_iter())
                .try_for_each(|class| self.iterate_class(class, carried, body)),
            Type::Closure(index)
                if let Closure::Applied { function, items, is_filter } =
                    self.closures[index].clone() =>
            {
                self.iterate(items, carried, &mut |this, item, next| {
                    let result = match function.kind {
                        Type::None if is_filter => item.clone(),
                        _ => this.call_value(function.clone(), vec![item.clone()])?,
                    };
                    if !is_filter {
                        return body(this, result, next);
                    }
                    let is_kept = this.truth(&result)?;
                    this.jump_unless(is_kept, next)?;
                    body(this, item, next)
                })
            }
            Type::Tuple { .. } => self.iterate_tuple(items, carried, body),
            Type::List(ref item) => {
                let (item, [base, address, count]) =
                    ((**item).clone(), [0, 1, 2].map(|index| items.words[index]));
                if self.try_unrolling(&item, [base, address, count], body)? {
                    return Ok(());
                }
                self.iterate_memory(
                    address,
                    count,
                    item.item_bytes(),
                    carried,
                    true,
                    &mut |this, slot, next| {
                        let item = this.load_item(&item, base, slot.word(), 0)?;
                        body(this, item, next)
                    },
                )
            }
            Type::Container(ref own) if own.collection.is_keyed() => {
                let keys = self.call_prelude("dict_keys", vec![items])?;
                self.iterate(keys, carried, body)
            }
            Type::Container(_) if items.kind.is_brain() => {
                self.refuse("a brain has no items; write .weights after it")
            }
            Type::Container(_)
            | Type::Wrapped(Wrapper::Enumerate | Wrapper::Zip | Wrapper::Reversed, _) => {
                self.iterate_with_cursor(&items, carried, body)
            }
            Type::Range => self.iterate_range(&items, carried, body),
            Type::Class(class) => self.iterate_class(class, carried, body),
            Type::Closure(index) => {
                let Closure::Generator { key, item, clauses, first, frame } =
                    self.closures[index].clone()
                else {
                    return self.refuse(self.closures[index].misuse());
                };
                let consumer = self.frame.clone();
                self.in_frame(frame, |this| {
                    this.iterate_clauses(clauses, first, carried, &mut |this, _, next| {
                        let key = key.map(|key| this.expression(key)).transpose()?;
                        let item = this.expression(item)?;
                        let item =
                            key.map_or(item.clone(), |key| Value::tuple(vec![key, item], false));
                        this.in_frame(consumer.clone(), |this| body(this, item, next))
                    })
                })
            }
            ref other => self.refuse(format!(
                "this needs items to go through, but it is given {}",
                self.describe(other)
            )),
        }
    }

    /// Lowers a loop over what may change meanwhile, with the cursors of `prelude/iterators.py`.
    fn iterate_with_cursor(
        &mut self,
        items: &Value,
        carried: &[usize],
        body: Body<'_, Self>,
    ) -> Lowered<()> {
        let lower = |this: &mut Self, done| {
            let start = this.call_prelude("first_cursor", vec![items.clone()])?;
            this.slots.push(Slot::Set(start));
            let slot = this.slots.len() - 1;
            let iteration = &mut |this: &mut Self| {
                let cursor = this.slots[slot].value().cloned().ok_or(Stop::Diverged)?;
                let cursor = this.call_prelude("settled_cursor", vec![items.clone(), cursor])?;
                let has_item =
                    this.call_prelude("has_item", vec![items.clone(), cursor.clone()])?;
                this.jump_unless(has_item.word(), done)?;
                let item =
                    this.call_prelude("current_item", vec![items.clone(), cursor.clone()])?;
                this.slots[slot] = Slot::Set(this.call_prelude("next_cursor", vec![cursor])?);
                this.iteration(item, body)
            };
            match this.repeat(&[carried, &[slot]].concat(), None, iteration)? {}
        };
        self.join(lower).map(drop)
    }

    /// Unrolls a loop over a list that is known to be short, and says whether it has. It does not
    /// if the body is large.
    fn try_unrolling(
        &mut self,
        item: &Type,
        [base, address, count]: [Operand; 3],
        body: Body<'_, Self>,
    ) -> Lowered<bool> {
        let Some(bound) = self.builder.bound_of(count) else {
            return Ok(false);
        };
        let (attempt, cost, mut is_small) = (self.begin_attempt(), self.builder.cost, true);
        self.join(|this, done| {
            for index in 0..bound {
                let has_item = this.op(Op::Less, [index.into(), count]);
                let is_past_end = this.op(Op::Equal, [has_item, Operand::Int(0)]);
                this.divert(is_past_end, true, |this| this.jump(done, Value::NONE))?;
                let item =
                    this.load_item(item, base, address, (index * item.item_bytes()) as u32)?;
                this.iteration(item, body)?;
                if index == 0 && (this.builder.cost - cost) * bound as u64 > MAX_UNROLLED_COST {
                    is_small = false;
                    break;
                }
            }
            Ok(Value::NONE)
        })?;
        if !is_small {
            self.discard(&attempt);
        }
        Ok(is_small)
    }

    /// Lowers the nested `for` and `if` clauses of a comprehension. `items` are those of the first.
    fn iterate_clauses(
        &mut self,
        clauses: &'a [Comprehension],
        items: Value,
        carried: &[usize],
        body: Body<'_, Self>,
    ) -> Lowered<()> {
        let (clause, later) = (&clauses[0], &clauses[1..]);
        self.iterate(items, carried, &mut |this, item, next| {
            this.in_frame(this.frame.clone(), |this| {
                let mut targets = Assigned::default();
                targets.visit_expr(&clause.target);
                targets.0.into_iter().for_each(|name| _ = this.declare(name, Slot::Unassigned));
                this.within(clause.target.range(), |this| {
                    this.assign(&clause.target, item, &clause.iter)
                })?;
                for test in &clause.ifs {
                    let condition = this.condition(test)?;
                    this.jump_unless(condition, next)?;
                }
                match later.first() {
                    None => body(this, Value::NONE, next),
                    Some(inner) => this.within(inner.range, |this| {
                        let items = this.callable_or_value(&inner.iter)?;
                        this.iterate_clauses(later, items, carried, body)
                    }),
                }
            })
        })
    }

    fn iteration(&mut self, item: Value, body: Body<'_, Self>) -> Lowered<()> {
        self.join(|this, next| body(this, item, next).map(|()| Value::NONE)).map(drop)
    }

    fn iterate_tuple(
        &mut self,
        tuple: Value,
        carried: &[usize],
        body: Body<'_, Self>,
    ) -> Lowered<()> {
        let items = tuple.items().unwrap_or_default();
        let must_unroll = self.mode == Mode::Constant || self.frame.dialect == Dialect::Machine;
        // An int among floats stays an int only if the loop is unrolled, but its value is the same.
        let is_looped = !must_unroll && items.len() > MAX_UNROLLED;
        match is_looped.then(|| tuple.kind.item()).flatten() {
            Some(item) if item.word_count() > 0 => {
                let list = self.store_list(items, &item)?;
                self.iterate(list, carried, body)
            }
            _ => items.into_iter().try_for_each(|item| self.iteration(item, body)),
        }
    }

    /// Lowers a loop whose counter goes from `start` in steps of `step`, while `in_range` holds for
    /// it.
    fn count(
        &mut self,
        [start, step]: [Operand; 2],
        in_range: &dyn Fn(&mut Self, Operand) -> Operand,
        iterations: Option<Operand>,
        carried: &[usize],
        body: Body<'_, Self>,
    ) -> Lowered<()> {
        let lower = |this: &mut Self, done| {
            let has_any = in_range(this, start);
            this.jump_unless(has_any, done)?;
            this.slots.push(Slot::Set(Value::int(start)));
            let counter = this.slots.len() - 1;
            let iteration = &mut |this: &mut Self| {
                let now = this.slots[counter].value().cloned().ok_or(Stop::Diverged)?;
                this.iteration(now.clone(), body)?;
                let next = this.op(Op::Add, [now.word(), step]);
                this.slots[counter] = Slot::Set(Value::int(next));
                let has_more = in_range(this, next);
                this.jump_unless(has_more, done)
            };
            match this.repeat(&[carried, &[counter]].concat(), iterations, iteration)? {}
        };
        self.join(lower).map(drop)
    }

    /// Lowers a loop over the addresses of `count` items in memory. If `is_prepaid`, the work of
    /// all iterations is charged at its start.
    fn iterate_memory(
        &mut self,
        address: Operand,
        count: Operand,
        item_bytes: i64,
        carried: &[usize],
        is_prepaid: bool,
        body: Body<'_, Self>,
    ) -> Lowered<()> {
        let size = self.op(Op::Multiply, [count, item_bytes.into()]);
        let end = self.op(Op::Add, [address, size]);
        let in_range = |this: &mut Self, at| this.op(Op::Less, [at, end]);
        self.count(
            [address, item_bytes.into()],
            &in_range,
            is_prepaid.then_some(count),
            carried,
            body,
        )
    }

    fn iterate_range(
        &mut self,
        range: &Value,
        carried: &[usize],
        body: Body<'_, Self>,
    ) -> Lowered<()> {
        let [start, stop, step] = [0, 1, 2].map(|index| range.words[index]);
        // With these steps the counter cannot overflow.
        if step == Operand::Int(1) || self.frame.dialect == Dialect::Machine {
            return self.count(
                [start, step],
                &|this, at| this.op(Op::Less, [at, stop]),
                None,
                carried,
                body,
            );
        }
        let length = self.call_prelude("word_len", vec![range.clone()])?.word();
        let in_range = |this: &mut Self, index| this.op(Op::Less, [index, length]);
        self.count([0, 1].map(Operand::Int), &in_range, None, carried, &mut |this, index, next| {
            let distance = this.op(Op::Multiply, [index.word(), step]);
            let number = this.op(Op::Add, [start, distance]);
            body(this, Value::int(number), next)
        })
    }

    /// Lowers a loop over the members that a class has at its start, and that are still alive.
    fn iterate_class(
        &mut self,
        class: ClassId,
        carried: &[usize],
        body: Body<'_, Self>,
    ) -> Lowered<()> {
        let population =
            self.call_prelude("population_of", vec![Value::of_type(Type::Class(class))])?;
        let (order, count) =
            (self.attribute(population.clone(), "order")?, self.attribute(population, "count")?);
        let address = self.attribute(order, "address")?.word();
        let may_be_dead = self.mode.is_serial() && !self.symbols.outline.classes[class].is_grid();
        self.iterate_memory(address, count.word(), 4, carried, false, &mut |this, slot, next| {
            let member = Value::new(
                Type::member(class, Who::Either),
                this.load(Width::Unsigned32, slot.word(), 0)?,
            );
            if may_be_dead {
                let is_dead = this.call_prelude("is_dead", vec![member.clone()])?.word();
                this.divert(is_dead, true, |this| this.jump(next, Value::NONE))?;
            }
            body(this, member, next)
        })
    }
}
