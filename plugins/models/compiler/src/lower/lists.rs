//! Lists in memory, comprehensions, and indexing.
//!
//! A list is a run of items in the thread's arena, or in the constant data. It never changes once
//! it has been made. A member takes 4 bytes, as an offset from the list's base, and any other item
//! takes 8 bytes for each of its words.

use super::births::width_of;
use super::names::Slot;
use super::{Lowered, Lowering, Mode, Stop};
use crate::Collection;
use crate::ir::{Effect, FaultKind, Op, Operand, Width};
use crate::types::{Type, Value};

/// A tuple of at most so many words is indexed by a chain of selections, and not through memory.
const MAX_SELECTED_WORDS: usize = 12;

pub(super) fn list(item: Type, address: Operand, count: Operand) -> Value {
    Value { kind: Type::List(item.into()), words: vec![Operand::Int(0), address, count] }
}

impl Lowering<'_, '_> {
    /// Loads the item that is `offset` bytes after `address`, in a list with this base.
    pub(super) fn load_item(
        &mut self,
        kind: &Type,
        base: Operand,
        address: Operand,
        offset: u32,
    ) -> Lowered<Value> {
        if let Type::Member(_) = kind {
            let mut member = self.load(Width::Unsigned32, address, offset)?;
            if base != Operand::Int(0) {
                member = self.op(Op::AddNarrow, [base, member]);
            }
            return Ok(Value::new(kind.clone(), member));
        }
        let words = (offset..)
            .step_by(8)
            .zip(kind.scalars())
            .map(|(offset, own)| self.load(width_of(own), address, offset));
        Ok(Value { kind: kind.clone(), words: words.collect::<Lowered<_>>()? })
    }

    pub(super) fn store_item(
        &mut self,
        item: &Value,
        address: Operand,
        offset: u32,
    ) -> Lowered<()> {
        if let Type::Member(_) = item.kind {
            return self.store(Width::Unsigned32, address, offset, item.word());
        }
        let mut words = (offset..).step_by(8).zip(item.kind.scalars()).zip(&item.words);
        words.try_for_each(|((offset, scalar), &word)| {
            self.store(width_of(scalar), address, offset, word)
        })
    }

    /// Makes a list of these items, which `kind` holds all of.
    pub(super) fn store_list(&mut self, items: Vec<Value>, kind: &Type) -> Lowered<Value> {
        let items =
            items.into_iter().map(|item| self.convert(item, kind)).collect::<Lowered<Vec<_>>>()?;
        let (count, item_bytes) = (items.len() as i64, kind.item_bytes());
        if items.iter().all(Value::is_constant) {
            let bytes_of = |item: &Value| {
                let words =
                    item.words.iter().flat_map(|word| word.bits().unwrap_or(0).to_le_bytes());
                Vec::from_iter(words.chain(std::iter::repeat(0)).take(item_bytes as usize))
            };
            let address = self.unit.table(items.iter().flat_map(bytes_of).collect());
            return Ok(list(kind.clone(), i64::from(address).into(), count.into()));
        }
        self.note(Effect::Allocates);
        let address =
            self.call_prelude("take_from_arena", vec![Value::int(count * item_bytes)])?.word();
        for (offset, item) in (0..).step_by(item_bytes as usize).zip(&items) {
            self.store_item(item, address, offset)?;
        }
        Ok(list(kind.clone(), address, count.into()))
    }

    /// A tuple, a generator, an iterator or a container as a list in memory. For a mutable list,
    /// the result is a view of the same items. Any other value is returned as it is.
    pub(super) fn as_list(&mut self, items: Value) -> Lowered<Value> {
        let items = self.present(items)?;
        match (&items.kind, items.items(), items.kind.item()) {
            (Type::Container(_), ..) if items.kind.is_list() => {
                self.call_prelude("contents", vec![items])
            }
            (Type::Closure(_) | Type::Wrapped(..) | Type::Container(_) | Type::Base(_), ..) => {
                self.collect_list(items)
            }
            (_, Some(values), Some(kind)) => self.store_list(values, &kind),
            (_, Some(_), None) => self.refuse(
                "the items of this must be alike, as one of them is chosen while the model runs",
            ),
            _ => Ok(items),
        }
    }

    /// Makes a list of a generator's items. Their type is known only once they have been lowered,
    /// so that is done again if it turns out to be wider than was assumed.
    pub(super) fn collect_list(&mut self, generator: Value) -> Lowered<Value> {
        if self.mode == Mode::Constant {
            let mut items = Vec::new();
            self.iterate(generator, &[], &mut |_, item, _| {
                items.push(item);
                Ok(())
            })?;
            return self.tuple(items, true);
        }
        let (attempt, mut kind) = (self.begin_attempt(), Type::Undefined);
        loop {
            let mut is_stable = true;
            let list = self.join(|this, _| {
                this.try_collecting(generator.clone(), &mut kind, &mut is_stable)
            })?;
            if is_stable {
                return Ok(list);
            }
            self.discard(&attempt);
        }
    }

    fn try_collecting(
        &mut self,
        generator: Value,
        kind: &mut Type,
        is_stable: &mut bool,
    ) -> Lowered<Value> {
        self.note(Effect::Allocates);
        let level = self.call_prelude("pinned_level", Vec::new())?;
        let state = self.slots.len();
        self.slots.push(Slot::Set(Value::tuple(vec![Value::int(0); 3], false)));
        let read_state = |this: &Self| {
            let words =
                this.slots[state].value().map(|value| [0, 1, 2].map(|index| value.words[index]));
            words.ok_or(Stop::Diverged)
        };
        self.iterate(generator, &[state], &mut |this, item, _| {
            let Some(wider) =
                kind.join(&item.kind).filter(|own| own.depth() < crate::limits::MAX_TUPLE_DEPTH)
            else {
                let (one, two) = (this.describe(kind), this.describe(&item.kind));
                return this.refuse(format!(
                    "a list's items must be alike, but one is {one} and another is {two}"
                ));
            };
            *is_stable &= *kind == Type::Undefined || *kind == wider;
            *kind = wider;
            let (item, [address, count, capacity]) = (this.convert(item, kind)?, read_state(this)?);
            let arguments = [address, count, capacity, kind.item_bytes().into()].map(Value::int);
            let room = this.call_prelude("make_room", arguments.into())?.words;
            let offset = this.op(Op::Multiply, [count, kind.item_bytes().into()]);
            let slot = this.op(Op::Add, [room[0], offset]);
            this.store_item(&item, slot, 0)?;
            if kind.holds_list() {
                this.call_prelude("pin_arena", Vec::new())?;
            }
            let count = this.op(Op::Add, [count, Operand::Int(1)]);
            this.slots[state] =
                Slot::Set(Value::tuple([room[0], count, room[1]].map(Value::int).into(), false));
            Ok(())
        })?;
        self.call_prelude("unpin_arena", vec![level])?;
        read_state(self).map(|[address, count, _]| list(kind.clone(), address, count))
    }

    pub(super) fn subscript(&mut self, items: Value, index: Value) -> Lowered<Value> {
        let items = self.present(items)?;
        if let Type::Row(file) = items.kind {
            let Some(heading) = self.unit.text(&index).map(str::to_owned) else {
                return self.refuse("name the column, as in row.height or row[\"height\"]");
            };
            return self.cell(file, items.word(), &heading);
        } else if matches!(&items.kind, Type::Container(own) if own.collection == Collection::Dict)
        {
            return self.call_prelude("value_at", vec![items, index]);
        } else if !(items.kind.is_list()
            || matches!(items.kind, Type::Tuple { .. } | Type::Range | Type::Class(_)))
        {
            let advice = if items.kind == Type::Vec { "; write .x or .y" } else { "" };
            return self.refuse(format!(
                "this is {}, which has no items to index{advice}",
                self.describe(&items.kind)
            ));
        }
        let index = self.coerce(index, &Type::Int, "an index")?;
        match (items.items(), index.word().as_int(), items.kind.item()) {
            (Some(mut all), Some(known), _) => {
                let length = all.len() as i64;
                if !(-length..length).contains(&known) {
                    return self.fault(
                        &format!(
                            "the index {known} is out of range for {length} items; the first is 0"
                        ),
                        FaultKind::Invalid,
                    );
                }
                Ok(all.swap_remove(known.rem_euclid(length) as usize))
            }
            (Some(all), None, Some(kind))
                if !items.is_constant() && all.len() * kind.word_count() <= MAX_SELECTED_WORDS =>
            {
                self.select_item(all, &kind, index)
            }
            _ => {
                let items = self.as_list(items)?;
                self.call_prelude("item_of", vec![items, index])
            }
        }
    }

    fn select_item(&mut self, items: Vec<Value>, kind: &Type, index: Value) -> Lowered<Value> {
        let index =
            self.call_prelude("checked_index", vec![index, Value::int(items.len() as i64)])?.word();
        let mut chosen = self.convert(items[0].clone(), kind)?;
        for (number, item) in (0..).zip(items).skip(1) {
            let (is_this, item) =
                (self.op(Op::Equal, [index, Operand::Int(number)]), self.convert(item, kind)?);
            for (word, own) in chosen.words.iter_mut().zip(item.words) {
                *word = self.op(Op::Select, [own, *word, is_this]);
            }
        }
        Ok(chosen)
    }
}
