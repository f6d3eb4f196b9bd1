//! The operations that the compiler provides to the prelude. `prelude/intrinsics.pyi` describes
//! them.

use ruff_python_ast::ExprCall;

use super::{Lowered, Lowering, Mode};
use crate::ir::{BlockOp, Effect, FaultKind, MathFunction, Op, Operand, Scalar, Statement, Width};
use crate::layout::HOST_FUNCTIONS;
use crate::prelude::{PRELUDE, name_of};
use crate::types::{ClassId, Member, Type, Value, Who, Wrapper};
use crate::words::{self, Place};

impl<'a> Lowering<'a, '_> {
    /// Lowers a call in the prelude if it is one of an intrinsic, which is any name that stands for
    /// nothing else.
    pub(super) fn intrinsic(&mut self, call: &'a ExprCall) -> Lowered<Option<Value>> {
        let name = name_of(&call.func);
        let is_defined = self.frame.slot_of(name).is_some() || PRELUDE.get(name).is_some();
        if name.is_empty() || is_defined || words::find(name, Place::Python).is_some() {
            return Ok(None);
        }
        let arguments = call.arguments.args.iter().map(|argument| self.expression(argument));
        let arguments = arguments.collect::<Lowered<Vec<_>>>()?;
        for group in [
            Self::memory_intrinsic,
            Self::numeric_intrinsic,
            Self::container_intrinsic,
            Self::link_intrinsic,
            Self::evolution_intrinsic,
        ] {
            if let Some(result) = group(self, name, &arguments)? {
                return Ok(Some(result));
            }
        }
        self.typed_intrinsic(name, &arguments).map(Some)
    }

    fn string(&self, value: &Value) -> String {
        self.unit.text(value).unwrap_or_default().to_owned()
    }

    fn memory_intrinsic(&mut self, name: &str, arguments: &[Value]) -> Lowered<Option<Value>> {
        let word = |index: usize| arguments.get(index).map_or(Operand::Int(0), Value::word);
        let (width, kind) = match name {
            "load" | "store" => (Width::Int, Type::Int),
            "load32" | "store32" => (Width::Unsigned32, Type::Int),
            "load_float" | "store_float" => (Width::Float, Type::Float),
            "grow_memory" => {
                self.require_run_time()?;
                return Ok(Some(Value::int(
                    self.builder.define(Scalar::Int, |to| Statement::GrowMemory(to, word(0))),
                )));
            }
            _ => {
                let op = match name {
                    "copy_bytes" => BlockOp::Copy,
                    "clear_bytes" => BlockOp::Clear,
                    "rank_twelve" => BlockOp::RankTwelve,
                    _ => match HOST_FUNCTIONS.iter().position(|own| *own == name) {
                        Some(index) => {
                            self.require_run_time().map(|()| BlockOp::Host(index as u32))?
                        }
                        None => return Ok(None),
                    },
                };
                self.builder
                    .push(Statement::Memory(op, arguments.iter().map(Value::word).collect()));
                return Ok(Some(Value::NONE));
            }
        };
        let (address, offset) = match word(1).as_int().and_then(|offset| u32::try_from(offset).ok())
        {
            Some(offset) => (word(0), offset),
            None => (self.op(Op::Add, [word(0), word(1)]), 0),
        };
        Ok(Some(match arguments.get(2) {
            Some(value) => {
                self.store(width, address, offset, value.word()).map(|()| Value::NONE)?
            }
            None => Value::new(kind, self.load(width, address, offset)?),
        }))
    }

    fn numeric_intrinsic(&mut self, name: &str, arguments: &[Value]) -> Lowered<Option<Value>> {
        let float = |word| Value::new(Type::Float, word);
        let mut of_float = |op: Op, x: &Value| {
            let x = self.float(x);
            self.op(op, [x])
        };
        Ok(Some(match (name, arguments) {
            ("truncate", [x]) => Value::int(of_float(Op::ToInt, x)),
            ("bits_of", [x]) => Value::int(of_float(Op::Bits, x)),
            ("square_root", [x]) => float(of_float(Op::Sqrt, x)),
            ("round_down", [x]) => float(of_float(Op::Floor, x)),
            ("round_up", [x]) => float(of_float(Op::Ceil, x)),
            ("round_even", [x]) => float(of_float(Op::RoundEven, x)),
            ("magnitude", [x]) => float(of_float(Op::FloatAbs, x)),
            ("shift_signed", [x, bits]) => {
                Value::int(self.op(Op::ShiftSigned, [x.word(), bits.word()]))
            }
            ("is_below", [x, limit]) => {
                Value::bool(self.op(Op::LessUnsigned, [x.word(), limit.word()]))
            }
            ("choose", [condition, first, second]) => Value::new(
                first.kind.clone(),
                self.op(Op::Select, [first.word(), second.word(), condition.word()]),
            ),
            ("libm", [function, x, rest @ ..]) => {
                let function = MathFunction::named(&self.string(function))
                    .expect("the host has this function");
                let operands =
                    [self.float(x), rest.first().map_or(Operand::Float(0.0), |y| self.float(y))];
                float(self.op(Op::Math(function), operands))
            }
            ("finite", [result, operands @ ..]) => {
                self.require_finite(
                    result.word(),
                    &Vec::from_iter(operands.iter().map(Value::word)),
                )?;
                result.clone()
            }
            _ => return Ok(None),
        }))
    }

    fn typed_intrinsic(&mut self, name: &str, arguments: &[Value]) -> Lowered<Value> {
        Ok(match (name, arguments) {
            ("type_of", [value]) => self.text(self.type_name(&value.kind)),
            ("mode", []) => self.text(match self.mode {
                ref mode if mode.is_serial() => "serial",
                _ => "parallel",
            }),
            ("edges", []) => self.text(self.symbols.outline.edges.name()),
            ("is_searched", [index]) => {
                let words: &[&str] = match &*self.string(index) {
                    "tree" => &["nearest"],
                    "radius" => &["near", "in_cone", "spring_layout"],
                    _ => &["near", "in_cone", "spring_layout", "agents"],
                };
                Value::bool(words.iter().any(|word| self.symbols.mentions(word)))
            }
            ("is_own", [member]) => Value::bool(self.who(member_of(member)) == Who::Own),
            ("actor", []) => self.actor.as_ref().map_or(Value::NONE, |(own, _)| own.clone()),
            ("parameter", [index]) => self.parameter(constant(index))?,
            ("palette", [index]) => self.palette_colour(constant(index))?,
            ("undefined", []) => Value::of_type(Type::Undefined),
            ("absent", []) => Value::of_type(Type::Absent),
            ("zero", []) => Value::of_type(Type::Zero),
            ("assemble", [kind, parts @ ..]) => {
                let kinds = [Type::Vec, Type::Colour, Type::Range, Type::Pointer];
                let kind = kinds.into_iter().find(|own| self.type_name(own) == self.string(kind));
                Value {
                    kind: kind.expect("the type can be assembled"),
                    words: parts.iter().map(Value::word).collect(),
                }
            }
            ("words_of", [value]) => {
                let kind = |scalar| if scalar == Scalar::Float { Type::Float } else { Type::Int };
                let words = value.kind.scalars().into_iter().zip(&value.words);
                Value::tuple(
                    words.map(|(scalar, &word)| Value::new(kind(scalar), word)).collect(),
                    false,
                )
            }
            ("address_of", [value]) => Value::int(value.word()),
            ("subclasses", [Value { kind: Type::Base(base), .. }]) => {
                let classes = self.symbols.subclasses(*base).into_iter();
                Value::tuple(classes.map(|own| Value::of_type(Type::Class(own))).collect(), false)
            }
            ("kind_of", [member]) => Value::of_type(Type::Class(member_of(member).class)),
            ("number_of", [kind]) => Value::int(class_of(kind) as i64),
            ("member_at", [kind, address, rest @ ..]) => {
                let may_be_none = rest.first().is_some_and(|flag| constant(flag) != 0);
                let member = Member { class: class_of(kind), who: Who::Either, may_be_none };
                Value::new(Type::Member(member), address.word())
            }
            ("member_list" | "member_view", [kind, origin, words @ ..]) => {
                let words = [&[Value::int(0)][..3 - words.len()], words].concat();
                if name == "member_list" && self.builder.bound_of(words[2].word()).is_none() {
                    self.note(Effect::Allocates);
                }
                let who =
                    if self.who(member_of(origin)) == Who::Own { Who::Other } else { Who::Either };
                let kind = Type::List(Type::member(class_of(kind), who).into());
                Value { kind, words: words.iter().map(Value::word).collect() }
            }
            ("as_list", [items]) => self.as_list(items.clone())?,
            ("tuple_length", [tuple]) => {
                Value::int(tuple.items().map_or(0, |items| items.len() as i64))
            }
            ("holds_members", [list]) => Value::bool(matches!(
                (&list.kind, list.kind.item()),
                (Type::Class(_), _) | (_, Some(Type::Member(_)))
            )),
            ("wrap", [wrapper, parts]) => parts.clone().wrapped(match &*self.string(wrapper) {
                "enumerate" => Wrapper::Enumerate,
                "zip" => Wrapper::Zip,
                _ => Wrapper::Reversed,
            }),
            ("present", [value]) => self.present(value.clone())?,
            ("unwrap", [value]) => value.unwrapped(),
            ("formatted", [value]) => self.formatted(vec![(value.clone(), "")])?,
            ("show", [value]) => self.show(value, "", false).map(|()| Value::NONE)?,
            ("layer_of", [Value { kind: Type::Layer(class, offset), .. }]) => Value::tuple(
                vec![Value::of_type(Type::Class(*class)), Value::int(i64::from(*offset))],
                false,
            ),
            ("can_die", []) => Value::bool(self.symbols.can_die()),
            ("has_addresses", []) => Value::bool(self.symbols.has_addresses()),
            ("is_constant", [value]) => Value::bool(value.is_constant()),
            ("at_most", [count, bound]) => {
                self.builder.set_bound(count.word(), constant(bound) as i64);
                count.clone()
            }
            ("rarely", [condition]) => condition.clone(),
            _ => self.control_intrinsic(name, arguments).map(|()| Value::NONE)?,
        })
    }

    fn control_intrinsic(&mut self, name: &str, arguments: &[Value]) -> Lowered<()> {
        match (name, arguments) {
            ("require", [condition, message]) => {
                let condition = self.truth(condition)?;
                self.require(condition, &self.string(message))
            }
            ("require_room", [condition, message]) => {
                let condition = self.truth(condition)?;
                self.require_room(condition, &self.string(message))
            }
            ("require_serial", [message]) => {
                self.require_changes_allowed()?;
                if self.mode.is_serial() {
                    Ok(())
                } else {
                    Err(self.needs_turns(&self.string(message)))
                }
            }
            ("no_value", [message, old_default]) => {
                self.note_old_default(self.string(old_default));
                self.fault(&self.string(message), FaultKind::NoValue)
            }
            ("refuse", [message]) => self.refuse(self.string(message)),
            ("refuse_unless_in_turn", [message]) => Err(self.needs_turns(&self.string(message))),
            ("weigh", [work]) => {
                self.builder.cost += constant(work) as u64;
                Ok(())
            }
            ("charge", [work]) => self.charge(work.word()),
            ("note_own_links", [others, offset]) => {
                self.note(Effect::ReadsOwnLinks(class_of(others), constant(offset) as u32));
                Ok(())
            }
            ("note", [effect, kind]) => self.note_named(&self.string(effect), kind),
            ("end_turn", [member]) => {
                let Some((own, end)) = self.actor.clone() else {
                    return Ok(());
                };
                let is_own = match self.who(member_of(member)) {
                    Who::Either => self.op(Op::Equal, [own.word(), member.word()]),
                    who => (who == Who::Own).into(),
                };
                self.divert(is_own, false, |this| this.jump(end, Value::NONE))
            }
            _ => panic!("there is no intrinsic {name} with {} arguments", arguments.len()),
        }
    }

    fn note_named(&mut self, effect: &str, kind: &Value) -> Lowered<()> {
        let effect = match effect {
            "counts" => Effect::Counts(class_of(kind)),
            "kills" => self.require_changes_allowed().map(|()| Effect::Kills(class_of(kind)))?,
            "asks cell" => Effect::AsksCell(class_of(kind)),
            "searches grid" => Effect::SearchesGrid(class_of(kind)),
            "searches tree" => Effect::SearchesTree(class_of(kind)),
            "draws" => Effect::DrawsRandomNumber,
            "allocates" => Effect::Allocates,
            "samples" => Effect::WritesOutput,
            "changes" => return self.require_changes_allowed(),
            "writes" => self.require_changes_allowed().map(|()| Effect::WritesOutput)?,
            "senses pointer" => Effect::SensesPointer,
            _ if matches!(self.mode, Mode::Draw | Mode::Unrestricted) => Effect::DrawsShape,
            _ => return self.refuse("this can be used only in a method named draw"),
        };
        self.require_run_time().map(|()| self.note(effect))
    }

    /// The name that the intrinsic `type_of` returns for a type.
    fn type_name(&self, kind: &Type) -> &'static str {
        let is_grid = |class: ClassId| self.symbols.outline.classes[class].is_grid();
        match *kind {
            Type::Bool => "bool",
            Type::Int => "int",
            Type::Float => "float",
            Type::Vec => "vec",
            Type::Colour => "colour",
            Type::Member(member) if is_grid(member.class) => "cell",
            Type::Member(_) => "agent",
            Type::Class(class) if is_grid(class) => "grid",
            Type::Class(_) => "class",
            Type::Base(_) => "base",
            Type::Row(_) => "row",
            Type::None => "none",
            Type::Optional(_) => "optional",
            Type::Tuple { .. } => "tuple",
            Type::List(_) => "list",
            Type::Container(ref own) if own.collection.is_keyed() => "dict",
            Type::Container(_) if kind.is_brain() => "brain",
            Type::Container(_) => "changeable list",
            Type::Wrapped(Wrapper::Enumerate, _) => "enumerate",
            Type::Wrapped(Wrapper::Zip, _) => "zip",
            Type::Wrapped(Wrapper::Reversed, _) => "reversed",
            Type::Closure(_) => "generator",
            Type::Layer(..) => "layer",
            Type::Text => "text",
            Type::Enum(_) => "enum",
            Type::Range => "range",
            Type::Pointer => "pointer",
            Type::Absent => "absent",
            _ => "other",
        }
    }
}

fn constant(value: &Value) -> usize {
    value.word().as_int().expect("the prelude passes a constant") as usize
}

fn class_of(kind: &Value) -> ClassId {
    let Type::Class(class) = kind.kind else { panic!("the prelude passes a class") };
    class
}

fn member_of(value: &Value) -> Member {
    let Type::Member(member) = value.kind else { panic!("the prelude passes a member") };
    member
}
