//! Mutable lists, dictionaries and sets: their types, and who may change them.
//!
//! `prelude/containers.py` has their layout and their operations.

use ruff_python_ast::{Expr, ExprDict, ExprDictComp, ExprSlice, Operator, StmtFunctionDef};
use ruff_text_size::Ranged;

use super::calls::Closure;
use super::{Lowered, Lowering, Mode};
use crate::Collection;
use crate::containers::{Container, Holders};
use crate::ir::{Effect, FaultKind, Op, Operand};
use crate::limits::MAX_TUPLE_WORDS;
use crate::types::{ClassId, Member, Type, Value};

fn container_of(value: &Value) -> &Container {
    let Type::Container(container) = &value.kind else { panic!("the prelude passes a container") };
    container
}

impl<'a> Lowering<'a, '_> {
    /// Whether the model's lists are made so that they can be changed.
    pub(super) fn makes_containers(&self) -> bool {
        self.is_model() && self.unit.inference.changes_lists && self.mode != Mode::Constant
    }

    /// A list of these items that can be changed, or the value itself if its items are unlike.
    pub(super) fn changeable_copy(&mut self, items: Value) -> Lowered<Value> {
        match items.kind.item() {
            Some(Type::Class(_) | Type::Base(_)) | None if items.items().is_some() => Ok(items),
            _ => self.call_prelude("word_list", vec![items]),
        }
    }

    pub(super) fn dictionary(&mut self, dict: &'a ExprDict) -> Lowered<Value> {
        let result = self.call_prelude("word_dict", Vec::new())?;
        for (key, value) in
            dict.items.iter().filter_map(|item| Some((item.key.as_ref()?, &item.value)))
        {
            let arguments = vec![result.clone(), self.expression(key)?, self.expression(value)?];
            self.within(value.range(), |this| this.call_prelude("set_entry", arguments))?;
        }
        Ok(result)
    }

    pub(super) fn dictionary_comprehension(&mut self, each: &'a ExprDictComp) -> Lowered<Value> {
        let (item, clauses, key) = (&*each.value, &each.generators[..], each.key.as_deref());
        let (first, frame) = (self.callable_or_value(&clauses[0].iter)?, self.frame.clone());
        let pairs = self.closure(Closure::Generator { key, item, clauses, first, frame });
        self.call_prelude("word_dict", vec![pairs])
    }

    pub(super) fn slice(&mut self, items: Value, slice: &'a ExprSlice) -> Lowered<Value> {
        let mut arguments = vec![self.present(items)?];
        for bound in [&slice.lower, &slice.upper, &slice.step] {
            let value = bound.as_deref().map(|own| self.expression(own)).transpose()?;
            arguments.push(value.unwrap_or(Value::NONE));
        }
        self.call_prelude("slice_of", arguments)
    }

    /// `+` or `*` on a list or a tuple, or `None` for other operands.
    pub(super) fn on_sequences(
        &mut self,
        op: Operator,
        left: &Value,
        right: &Value,
    ) -> Lowered<Option<Value>> {
        let is_sequence = |value: &Value| value.kind.is_list() || value.items().is_some();
        let (items, other) = if is_sequence(left) { (left, right) } else { (right, left) };
        let is_list = items.kind.is_list();
        let is_written_out = !is_list || self.mode == Mode::Constant;
        let (function, written_out) = match op {
            Operator::Add
                if is_sequence(left) && is_sequence(right) && other.kind.is_list() == is_list =>
            {
                ("concatenated", left.items().zip(right.items()).map(|(a, b)| [a, b].concat()))
            }
            Operator::Mult if is_sequence(items) && other.kind.is_whole() => {
                let times =
                    other.word().as_int().map(|times| times.clamp(0, MAX_TUPLE_WORDS as i64 + 1));
                let repeat = |(own, times): (Vec<Value>, i64)| {
                    own.iter()
                        .cycle()
                        .take((own.len() * times as usize).min(MAX_TUPLE_WORDS + 1))
                        .cloned()
                        .collect()
                };
                ("repeated", items.items().zip(times).map(repeat))
            }
            _ => return Ok(None),
        };
        match written_out.filter(|_| is_written_out) {
            Some(all) => self.tuple(all, is_list).map(Some),
            None => self.call_prelude(function, vec![items.clone(), other.clone()]).map(Some),
        }
    }

    /// Refuses a change in place to anything but a container that this code may change.
    pub(super) fn require_changeable(&mut self, items: &Value) -> Lowered<()> {
        if items.kind.is_brain() {
            return self.refuse(
                "a brain cannot be changed in place; write brain = mutated(brain, rate, size)",
            );
        }
        let Type::Container(Container { holders, .. }) = items.kind else {
            if !items.kind.is_list() {
                return self.refuse(format!(
                    "{} cannot be changed; only a list, a dictionary or a set can",
                    self.describe(&items.kind)
                ));
            } else if !std::mem::replace(&mut self.unit.inference.changes_lists, true) {
                self.unit.inference.note_change();
            }
            return self.refuse(match items.kind.item() {
                Some(_) => "this list cannot be changed; change a copy of it, made with list(…)",
                None => "the items of a list that changes must be alike",
            });
        };
        if holders.is_constant {
            return self.refuse(
                "this may be a parameter's default, which all calls would share, or a constant with colours; change a copy of it",
            );
        } else if holders != Holders::default() {
            self.require_changes_allowed()?;
        }
        if self.mode == Mode::Together && holders.is_shared {
            return Err(self.needs_turns(
                "while all act at once, a member can change only its own lists; to change this one, write @in_turn above the pass",
            ));
        } else if self.mode == Mode::Together && holders.own_words != 0 {
            self.note(Effect::ChangesOwnLists(holders.own_words));
        }
        Ok(())
    }

    /// Replaces the own lists that a simultaneous pass changes in place by copies, if others read
    /// them. The copies go to shadow words, so the others go on reading the lists as they were.
    pub(super) fn copy_shared_lists(
        &mut self,
        class: ClassId,
        method: &StmtFunctionDef,
    ) -> Lowered<()> {
        let Some((own, _)) = self.actor.clone() else {
            return Ok(());
        };
        for field in &self.symbols.outline.classes[class].fields {
            let shared = &self.unit.inference.shared_lists;
            if field.offsets().any(|offset| shared.contains(&(class, method.name.range, offset))) {
                let present = self.read_field(&own, field)?;
                let copy = self.kept(present)?;
                self.write_field(&own, field, &copy)?;
            }
        }
        Ok(())
    }

    /// Converts a value to be a container's item, and widens the type of the items if it can.
    fn as_item(&mut self, container: &Container, item: Value) -> Lowered<Value> {
        let present = container.items.get();
        if !container.items.widen(&item.kind.as_stored()) && !container.items.is_fixed() {
            let (present, given) = match (present, item.items()) {
                (Type::Tuple { items, .. }, Some(pair)) if container.collection.is_keyed() => {
                    let part = usize::from(items[0].join(&pair[0].kind).is_some());
                    (items[part].clone(), pair[part].kind.clone())
                }
                (present, _) => (present, item.kind),
            };
            let (one, two) = (self.describe(&present), self.describe(&given));
            return self.refuse(format!("the items of a list or a dictionary must be alike, but one is {one} and this is {two}"));
        }
        self.coerce(item, &container.items.get(), "an item of this")
    }

    /// Converts a value to a container of the `wanted` type. It is copied only if it has to be.
    pub(super) fn fit_container(&mut self, value: Value, wanted: &Container) -> Lowered<Value> {
        let kind = Type::Container(wanted.clone());
        if let Type::Container(own) = &value.kind {
            own.items.widen(&wanted.items.get());
            if value.kind.has_form_of(&kind) {
                return Ok(Value { kind: kind.held_by(own.holders), ..value });
            }
        }
        let empty = Container { holders: Holders::default(), ..wanted.clone() };
        let address = self.call_prelude("new_header", Vec::new())?;
        let copy = Value::new(Type::Container(empty), address.word());
        let fill = match wanted.collection {
            Collection::List => "list_extend",
            Collection::Dict => "dict_update",
            Collection::Set => "set_update",
            Collection::Brain => unreachable!("all brains have one form"),
        };
        self.call_prelude(fill, vec![copy.clone(), value])?;
        Ok(Value { kind, ..copy })
    }

    /// Applies a function to each value within tuples, which must keep its type.
    pub(super) fn map_leaves(
        &mut self,
        value: Value,
        map: &mut dyn FnMut(&mut Self, Value) -> Lowered<Value>,
    ) -> Lowered<Value> {
        let mut words = Vec::new();
        for leaf in value.leaves() {
            let kind = leaf.kind.clone();
            let mapped = map(self, leaf)?;
            words.extend(self.convert(mapped, &kind)?.words);
        }
        Ok(Value { words, ..value })
    }

    /// A value as a field holds it: each container in it moves to the heap, or is copied if it is
    /// there.
    pub(super) fn kept(&mut self, value: Value) -> Lowered<Value> {
        self.map_leaves(value, &mut |this, leaf| match leaf.kind {
            Type::Container(_) => this.call_prelude("keep", vec![leaf]),
            _ => Ok(leaf),
        })
    }

    /// Like [`kept`](Self::kept), but a container that takes its own place is not copied.
    pub(super) fn kept_in_place_of(
        &mut self,
        value: Value,
        old: impl FnOnce(&mut Self) -> Lowered<Operand>,
    ) -> Lowered<Value> {
        if !matches!(value.kind, Type::Container(_)) {
            return self.kept(value);
        }
        let old = Value::int(old(self)?);
        self.call_prelude("keep_unless_at", vec![value, old])
    }

    /// A value that has been read from a field, in which an agent that has died is `None`.
    pub(super) fn without_the_dead(&mut self, value: Value) -> Lowered<Value> {
        self.map_leaves(value, &mut |this, leaf| match leaf.kind {
            Type::Member(Member { may_be_none: true, .. })
                if this.mode.is_serial() && this.symbols.is_mortal(&leaf.kind) =>
            {
                let is_dead = this.call_prelude("is_dead", vec![leaf.clone()])?.word();
                Ok(Value::new(
                    leaf.kind.clone(),
                    this.op(Op::Select, [0.into(), leaf.word(), is_dead]),
                ))
            }
            _ => Ok(leaf),
        })
    }

    /// Lowers one of the prelude's intrinsics for containers, or returns `None` for another name.
    pub(super) fn container_intrinsic(
        &mut self,
        name: &str,
        arguments: &[Value],
    ) -> Lowered<Option<Value>> {
        Ok(Some(match (name, arguments) {
            ("new_container", [collection, address]) => {
                let collection = match self.unit.text(collection) {
                    Some("list") => Collection::List,
                    Some("dict") => Collection::Dict,
                    _ => Collection::Set,
                };
                let (items, holders) = (self.inferred_here(), Holders::default());
                Value::new(
                    Type::Container(Container { collection, items, holders }),
                    address.word(),
                )
            }
            ("at_address", [example, address]) => Value::new(example.kind.clone(), address.word()),
            ("view_of", [items, address, count]) => {
                let item = match &items.kind {
                    Type::Container(container) => container.item(),
                    other => other.item().unwrap_or(Type::Undefined),
                };
                Value {
                    kind: Type::List(item.into()),
                    words: vec![0.into(), address.word(), count.word()],
                }
            }
            ("item_bytes", [items]) => Value::int(match &items.kind {
                Type::Container(container) => container.items.get().item_bytes(),
                other => other.item().map_or(8, |item| item.item_bytes()),
            }),
            ("item_at", [view, index, item @ ..]) | ("set_item", [view, index, item @ ..]) => {
                let kind = view.kind.item().unwrap_or(Type::Undefined);
                let offset = self.op(Op::Multiply, [index.word(), kind.item_bytes().into()]);
                let address = self.op(Op::Add, [view.words[1], offset]);
                match item {
                    [item] => self.store_item(item, address, 0).map(|()| Value::NONE)?,
                    _ if kind == Type::Undefined => {
                        return self.fault("this is empty", FaultKind::Invalid);
                    }
                    _ => self.load_item(&kind, view.words[0], address, 0)?,
                }
            }
            ("changing", [items]) => self.require_changeable(items).map(|()| Value::NONE)?,
            ("as_item", [items, item]) => self.as_item(container_of(items), item.clone())?,
            ("kept", [value]) => self.kept(value.clone())?,
            ("moved_to_heap", [value]) => {
                self.map_leaves(value.clone(), &mut |this, leaf| match leaf.kind {
                    Type::Container(_) => Ok(Value::new(
                        leaf.kind.clone(),
                        this.call_prelude("move_to_heap", vec![leaf])?.word(),
                    )),
                    _ => Ok(leaf),
                })?
            }
            ("without_the_dead", [value]) => self.without_the_dead(value.clone())?,
            ("leaves_of", [value]) => Value::tuple(value.leaves(), false),
            ("is_mortal", [value]) => Value::bool(self.symbols.is_mortal(&value.kind)),
            ("holds", [items, what]) => {
                let Container { collection, items, .. } = container_of(items);
                let (item, is_mortal) = (items.get(), |kind: &Type| self.symbols.is_mortal(kind));
                Value::bool(match self.unit.text(what) {
                    Some("nothing") => item == Type::Undefined,
                    Some("only keys") => *collection == Collection::Set,
                    Some("lists") => item.holds_list(),
                    Some("none") => items.holds_none(),
                    Some("mortals") => item.leaves().iter().any(is_mortal),
                    Some("mortals within") => item.any(&is_mortal),
                    _ => {
                        collection.is_keyed()
                            || item.any(&|kind| matches!(kind, Type::Container(own) if own.collection.is_keyed()))
                    }
                })
            }
            _ => return Ok(None),
        }))
    }

    /// Converts a list that a word has just made, if the variable that it is given to may be
    /// changed in place.
    pub(super) fn for_variable(
        &mut self,
        name: &str,
        value: Value,
        source: &Expr,
    ) -> Lowered<Value> {
        let is_fresh = source.is_call_expr() && matches!(value.kind, Type::List(_));
        match is_fresh
            && self.makes_containers()
            && self.symbols.identifiers.changed_in_place.contains(name)
        {
            true => self.changeable_copy(value),
            false => Ok(value),
        }
    }
}
