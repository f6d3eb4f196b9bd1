//! What can be gone through and counted: ranges, tuples, classes and lists.

use ruff_python_ast::{Expr, ExprSubscript};

use super::value::Value;
use super::{Lowered, Lowerer};
use crate::arguments::Call;
use crate::class::MARK;
use crate::code::{Check, Op, Reg};
use crate::mistake::mistake;
use crate::types::{Type, Who};
use crate::words::Word;

const OUT_OF_RANGE: &str = "the index {} is out of range";

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn range(&mut self, word: &Word, call: Call<Value>) -> Lowered<Value> {
        let ([first], mut rest) = call.bind_word(word)?;
        let (first, zero, one) = (self.int(&first)?, self.int_constant(0), self.int_constant(1));
        let mut next = || rest.next().flatten().map(|value| self.int(&value)).transpose();
        let (stop, stride) = (next()?, next()?.unwrap_or(one));
        self.code.require(Check::True, [stride; 2], "a range's step cannot be zero");
        Ok(self
            .value(Type::Range, stop.map_or([zero, first, stride], |stop| [first, stop, stride])))
    }

    pub(super) fn length(&mut self, items: &Value) -> Lowered<Reg> {
        match items.kind {
            Type::Class(class) => Ok(self.count(class, false)),
            _ => self.places(items),
        }
    }

    fn count(&mut self, class: u8, with_dead: bool) -> Reg {
        let op = |out| Op::Count { out, class, with_dead };
        if self.context.is_in_turn() { self.code.anew(op) } else { self.code.once(&[], op) }
    }

    /// How many items there are, with any agents that have died in this pass.
    pub(super) fn places(&mut self, items: &Value) -> Lowered<Reg> {
        Ok(match (&items.kind, &items.regs[..]) {
            (Type::Range, &[start, stop, stride]) => {
                self.code.ternary(Op::RangeLength, [start, stop, stride])
            }
            (Type::Tuple(kinds), _) => self.int_constant(kinds.len() as i32),
            (&Type::Class(class), _) => self.count(class, true),
            (&Type::List(list, _), _) => self.code.anew(|out| Op::ListLength { out, list }),
            (kind, _) => {
                let advice = if kind.is_whole() { "; write range(…)" } else { "" };
                mistake!(
                    items,
                    "this must be a class, a list, a range or a tuple, but it is {}{advice}",
                    self.describe(items)
                )
            }
        })
    }

    /// The item at one of its [places](Self::places).
    pub(super) fn item_at(&mut self, items: &Value, place: Reg) -> Lowered<Value> {
        let (kind, reg) = match &items.kind {
            Type::Range => {
                let [start, stride] = [items.regs[0], items.regs[2]];
                let way = if self.code.constant_in(stride) == Some(1) {
                    place
                } else {
                    self.code.binary(Op::MultiplyInt, place, stride)
                };
                (
                    Type::Int,
                    if self.code.constant_in(start) == Some(0) {
                        way
                    } else {
                        self.code.binary(Op::AddInt, start, way)
                    },
                )
            }
            &Type::Class(class) => {
                let is_in_order = self.context.is_in_turn() || self.class_of(class).is_grid();
                let row = if is_in_order {
                    place
                } else {
                    self.code.anew(|out| Op::Nth { out, class, place })
                };
                (Type::member(class, Who::Either), row)
            }
            &Type::List(list, ref kind) => {
                self.keep_order(items);
                ((**kind).clone(), self.code.anew(|out| Op::ListItem { out, list, index: place }))
            }
            _ => return self.one_of(items.items().unwrap_or_default(), place),
        };
        Ok(self.value(kind, [reg]))
    }

    fn one_of(&mut self, options: Vec<Value>, index: Reg) -> Lowered<Value> {
        let options = self.alike(options, "the items of this tuple")?;
        let Some(first) = options.first().filter(|first| !first.regs.is_empty()) else {
            mistake!(self.code.span, "text can only be compared with a chooser");
        };
        let regs = Vec::from_iter((0..first.regs.len()).map(|word| {
            let table = self.code.table(options.iter().map(|option| option.regs[word]).collect());
            self.code.anew(|out| Op::Choose { out, index, table })
        }));
        Ok(self.value(first.kind.clone(), regs))
    }

    /// As in Python, a negative index counts from the end.
    fn checked_place(&mut self, index: Reg, length: Reg) -> Reg {
        self.code.require(Check::Index, [index, length], OUT_OF_RANGE);
        let zero = self.int_constant(0);
        let (is_negative, from_end) = (
            self.code.binary(Op::LessInt, index, zero),
            self.code.binary(Op::AddInt, index, length),
        );
        self.code.ternary(Op::Select, [is_negative, from_end, index])
    }

    /// `table[a][b]` is looked up once, among all the innermost items.
    pub(super) fn subscript(&mut self, subscript: &'a ExprSubscript) -> Lowered<Value> {
        let (mut base, mut indices) = (&*subscript.value, vec![&*subscript.slice]);
        while let Expr::Subscript(inner) = base {
            base = &inner.value;
            indices.push(&inner.slice);
        }
        let (mut options, mut selector) = (vec![self.expression(base)?], None);
        for index in indices.into_iter().rev() {
            let index = self.expression(index)?;
            let reg = self.fitted(&index, &Type::Int, "an index")?.regs[0];
            let rows: Option<Vec<Vec<Value>>> = options.iter().map(Value::items).collect();
            let Some(rows) = rows else {
                let [items @ Value { kind: Type::List(..) | Type::Range, .. }] = &options[..]
                else {
                    mistake!(
                        base,
                        "this is {}, which has no items to index",
                        self.describe(&options[0])
                    );
                };
                let (items, length) = (items.clone(), self.length(items)?);
                let place = self.checked_place(reg, length);
                options = vec![self.item_at(&items, place)?];
                continue;
            };
            let length = rows[0].len();
            if rows.iter().any(|row| row.len() != length) {
                mistake!(
                    base,
                    "to be indexed by a variable, the tuples in this must be of one length"
                );
            }
            if let Some(known) = self.code.constant_in(reg).map(u32::cast_signed) {
                let Ok(place) =
                    usize::try_from(if known < 0 { known + length as i32 } else { known })
                else {
                    mistake!(index, "the index {known} is out of range for a tuple of {length}");
                };
                match rows.into_iter().map(|row| row.into_iter().nth(place)).collect() {
                    Some(items) => options = items,
                    None => mistake!(
                        index,
                        "the index {known} is out of range for a tuple of {length}; the first is 0"
                    ),
                }
            } else {
                let length = self.int_constant(length as i32);
                let place = self.checked_place(reg, length);
                let row = selector.map(|row| self.code.binary(Op::MultiplyInt, row, length));
                selector = Some(row.map_or(place, |row| self.code.binary(Op::AddInt, row, place)));
                options = rows.into_iter().flatten().collect();
            }
        }
        match selector {
            Some(selector) => self.one_of(options, selector),
            None => Ok(options.swap_remove(0)),
        }
    }

    pub(super) fn contains(&mut self, items: &Value, wanted: &Value) -> Lowered<Reg> {
        if let Some(items) = items.items() {
            let matches: Vec<Reg> =
                items.iter().map(|item| self.are_equal(wanted, item)).collect::<Lowered<_>>()?;
            return Ok(matches
                .into_iter()
                .reduce(|any, one| self.code.binary(Op::Or, any, one))
                .unwrap_or(0));
        }
        let found = self.code.mutable_from(0);
        self.each(items, false, &mut |this, item| {
            let is_it = this.are_equal(wanted, &item)?;
            let so_far = this.code.binary(Op::Or, found, is_it);
            this.code.assign(found, so_far);
            Ok(())
        })?;
        Ok(found)
    }

    pub(super) fn pick(&mut self, items: &Value) -> Lowered<Value> {
        let (length, zero, depth) = (self.length(items)?, self.int_constant(0), self.code.depth());
        let has_any = self.code.binary(Op::LessInt, zero, length);
        self.code.enter_if(has_any, true);
        let places = self.places(items)?;
        let item = match items.kind {
            // Those who have died in this pass still have their rows.
            Type::Class(class) if self.context.is_in_turn() && !self.class_of(class).is_grid() => {
                let mask = self.code.enter_copy();
                let start = self.code.begin_rounds();
                let row = self.random_place(places)?;
                let condition = self.load(class, MARK, row);
                self.code.skip(Op::Branch { out: mask, mask, condition, wanted: true, skip: 0 });
                self.code.emit(Op::Repeat { mask, start });
                self.value(Type::member(class, Who::Either), [row])
            }
            _ => self.random_place(places).and_then(|place| self.item_at(items, place))?,
        };
        self.code.leave_to(depth);
        if !matches!(item.kind, Type::Member(_)) {
            self.code.require(Check::True, [has_any; 2], "there is nothing to pick from");
            return Ok(item);
        }
        let values = [item, self.none()];
        self.select(has_any, values, "")
    }
}
