//! What agents and cells can ask and do.

use super::value::Value;
use super::{Context, Lowered, Lowerer};
use crate::arguments::Call;
use crate::class::{MARK, POSITION};
use crate::code::{Effect, List, Op, Reg, Source};
use crate::mistake::{mistake, suggestion};
use crate::model::{HEIGHT, WIDTH};
use crate::types::{ClassId, Member, NOBODY, Type, Who};
use crate::words::Word;

impl Lowerer<'_, '_> {
    pub(super) fn member_method(
        &mut self,
        member: Member,
        row: Reg,
        word: &Word,
        call: Call<Value>,
    ) -> Lowered<Value> {
        let (own, cell) = (member.class, self.somebody(member, row));
        let others = if member.who == Who::Own { Who::Other } else { Who::Either };
        match word.name() {
            "near" | "nearest" => self.search(member, row, word, call),
            "offset_to" | "distance_to" => {
                let ([other], _) = call.bind_word(word)?;
                let [x, y] = self.offset(member, row, &other)?;
                if word.name() == "offset_to" {
                    return Ok(self.value(Type::Vec, [x, y]));
                }
                let distance = self.code.binary(Op::Length, x, y);
                Ok(self.value(Type::Float, [distance]))
            }
            "around" => {
                let ([], mut rest) = call.bind_word(word)?;
                let radius = match rest.next().flatten() {
                    Some(radius) => self.int(&radius)?,
                    None => self.int_constant(1),
                };
                Ok(self
                    .listed(Source::Around { class: own, cell, radius }, Type::member(own, others)))
            }
            "beside" => {
                call.bind_word::<0>(word)?;
                Ok(self.listed(Source::Beside { class: own, cell }, Type::member(own, others)))
            }
            "neighbour" => {
                let ([right, up], _) = call.bind_word(word)?;
                let (right, up) = (self.int(&right)?, self.int(&up)?);
                let found = self.code.once(&[cell, right, up], |out| Op::Neighbour {
                    out,
                    class: own,
                    cell,
                    right,
                    up,
                });
                let may_be_none = !self.symbols.outline.wraps;
                Ok(self.value(
                    Type::Member(Member { class: own, who: Who::Either, may_be_none }),
                    [found],
                ))
            }
            "agents" => {
                let ([kind], _) = call.bind_word(word)?;
                let class = self.agent_class(&kind)?;
                Ok(self.listed(
                    Source::Within { class, grid: own, cell },
                    Type::member(class, Who::Either),
                ))
            }
            _ => call.bind_word::<0>(word).map_err(Into::into).and_then(|_| self.die(member, row)),
        }
    }

    fn agent_class(&self, kind: &Value) -> Lowered<ClassId> {
        let class = self.class(kind)?;
        if self.class_of(class).is_grid() {
            mistake!(
                kind,
                "this must be a class of agents, but {} is one of cells",
                self.class_of(class).name
            );
        }
        Ok(class)
    }

    fn position(&mut self, member: Member, row: Reg) -> [Reg; 2] {
        let field = self.class_of(member.class).field_at(POSITION);
        let regs =
            field.map_or_else(|| vec![0; 2], |field| self.field_value(member, row, field).regs);
        [regs[0], regs[1]]
    }

    fn offset(&mut self, member: Member, row: Reg, other: &Value) -> Lowered<[Reg; 2]> {
        let from = self.position(member, row);
        let to = match other.kind {
            Type::Member(member) => self.position(member, other.regs[0]),
            Type::Vec => self.vector(other)?,
            _ => mistake!(
                other,
                "this must be an agent, a cell or a position, but it is {}",
                self.describe(other)
            ),
        };
        let sizes = [self.param(WIDTH)?.regs[0], self.param(HEIGHT)?.regs[0]];
        Ok([0, 1].map(|axis| match self.symbols.outline.wraps {
            true => self.code.ternary(Op::Shortest, [from[axis], to[axis], sizes[axis]]),
            false => self.code.binary(Op::Subtract, to[axis], from[axis]),
        }))
    }

    pub(super) fn new_list(&mut self, source: Source) -> u16 {
        self.code.kernel.lists.push(List { source, is_ordered: self.context.is_in_turn() });
        (self.code.kernel.lists.len() - 1) as u16
    }

    fn listed(&mut self, source: Source, item: Type) -> Value {
        let list = self.new_list(source);
        self.code.emit(Op::Fill { list, mask: self.code.mask() });
        self.value(Type::List(list, Box::new(item)), [])
    }

    fn search(
        &mut self,
        member: Member,
        row: Reg,
        word: &Word,
        call: Call<Value>,
    ) -> Lowered<Value> {
        let ([kind], mut rest) = call.bind_word(word)?;
        let (class, amount, centre) =
            (self.class(&kind)?, rest.next().flatten(), self.position(member, row));
        let except = if class == member.class { row } else { self.code.constant(NOBODY) };
        let item =
            Type::member(class, if member.who == Who::Own { Who::Other } else { Who::Either });
        match (word.name(), amount) {
            ("near", Some(radius)) => {
                let radius = self.float(&radius)?;
                let source = Source::Near { class, centre, radius, except };
                Ok(match self.common_list(member, source) {
                    Some(list) => self.value(Type::List(list, Box::new(item)), []),
                    None => self.listed(source, item),
                })
            }
            (_, Some(count)) => {
                let count = self.int(&count)?;
                Ok(self.listed(Source::Nearest { class, centre, count, except }, item))
            }
            (_, None) => {
                let count = self.int_constant(1);
                let nearest = self.listed(Source::Nearest { class, centre, count, except }, item);
                let (found, first) = (self.truth(&nearest)?, self.int_constant(0));
                let values = [self.item_at(&nearest, first)?, self.none()];
                self.select(found, values, "")
            }
        }
    }

    /// The [common list](crate::code::Kernel::common_list), if a search can be that one.
    fn common_list(&mut self, member: Member, source: Source) -> Option<u16> {
        let Source::Near { class, radius, .. } = source else {
            return None;
        };
        let is_together = matches!(self.context, Context::Together(_) | Context::Drawing(_));
        let is_as_it_was = member.who == Who::Own && !self.may_have_changed(POSITION);
        if !is_together || self.is_in_aggregate || !is_as_it_was || !self.code.is_uniform(radius) {
            return None;
        }
        let has_returned = self.callers.iter().chain([&self.frame]).any(|frame| frame.has_returned);
        let is_for_all = self.code.is_unconditional() && !has_returned;
        if self.code.kernel.common_list.is_none() && is_for_all {
            self.code.kernel.common_list = Some(self.new_list(source));
        }
        self.code.kernel.common_list.filter(|&list| {
            let common = self.code.kernel.lists[usize::from(list)].source;
            matches!(common, Source::Near { class: same, radius: as_far, .. } if (same, as_far) == (class, radius))
        })
    }

    pub(super) fn cell_at(
        &mut self,
        class: ClassId,
        word: &Word,
        call: Call<Value>,
    ) -> Lowered<Value> {
        let ([position], _) = call.bind_word(word)?;
        let [x, y] = self.vector(&position)?;
        self.require_finite(&position);
        let cell = self.code.once(&[x, y], |out| Op::CellAt { out, class, x, y });
        Ok(self.value(Type::member(class, Who::Either), [cell]))
    }

    fn die(&mut self, member: Member, row: Reg) -> Lowered<Value> {
        self.check_can_change()?;
        if self.context.is_in_turn() {
            self.code.emit(Op::Die { class: member.class, member: row });
        } else if member.who == Who::Own {
            let (mark, dead) = (self.own_reg_mut(MARK), self.code.constant(1));
            self.code.assign(mark, dead);
        } else {
            mistake!(
                self.code.span,
                "while all act at once, an agent can only remove itself; to remove another, write @in_turn above the pass"
            );
        }
        Ok(self.none())
    }

    pub(super) fn spawn(&mut self, call: Call<Value>) -> Lowered<Value> {
        self.check_can_change()?;
        let [kind] = &call.positional[..] else {
            mistake!(call.span, "write spawn(Kind, position=…), with a name for each field");
        };
        let number = self.agent_class(kind)?;
        let class = self.class_of(number);
        let mut words = Vec::from_iter(class.defaults.iter().map(|&word| self.code.constant(word)));
        for (name, value) in &call.named {
            let Some(field) = class.changing_fields().find(|field| field.name == name.as_str())
            else {
                let guess = suggestion(name, class.changing_fields().map(|field| &*field.name));
                mistake!(*name, "{} has no field '{name}' to give{guess}", class.name);
            };
            let value = self.fitted(value, &field.kind, &format!("'{name}'"))?;
            self.require_finite(&value);
            field
                .columns()
                .zip(value.regs)
                .for_each(|(column, reg)| words[usize::from(column)] = reg);
        }
        if call.named.iter().all(|(name, _)| name.as_str() != "position") {
            for (column, size) in [(POSITION, WIDTH), (POSITION + 1, HEIGHT)] {
                let (share, size) =
                    (self.drawn(|out, mask| Op::Unit { out, mask })?, self.param(size)?.regs[0]);
                words[usize::from(column)] = self.code.binary(Op::Multiply, share, size);
            }
        }
        self.note_effect();
        let (effect, words) = (Effect::Birth(number), words.split_off(POSITION.into()));
        if self.context.is_in_turn() {
            let record = self.new_record(effect, words);
            self.code.emit(Op::Spawn(record));
        } else {
            self.log(effect, words);
        }
        Ok(self.none())
    }
}
