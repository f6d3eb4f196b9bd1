//! Attributes: members' fields and methods, the language's own, and the prelude's records.

use ruff_python_ast::{Expr, ExprAttribute};
use ruff_text_size::Ranged;

use super::calls::{Closure, prelude_function};
use super::{Lowered, Lowering, Mode};
use crate::containers::Holders;
use crate::ir::{Effect, FaultKind, FieldWord, Op, Operand, Scalar, Statement, Width};
use crate::layout::POSITION;
use crate::mistake::suggestion;
use crate::prelude::{Dialect, PRELUDE, RecordField, SMALL, name_of};
use crate::types::{Member, Type, Value, Who};
use crate::words::{self, Place, Word};
use crate::{Collection, Field, FieldType};

impl<'a, 'c> Lowering<'a, 'c> {
    /// Where the language's words for a type's attributes are listed.
    fn place_of(&self, kind: &Type) -> Option<Place> {
        let is_grid = |class: usize| self.symbols.outline.classes[class].is_grid();
        Some(match *kind {
            Type::Member(member) if is_grid(member.class) => Place::Cell,
            Type::Member(member) if self.symbols.outline.classes[member.class].ends().is_some() => {
                Place::Link
            }
            Type::Member(_) => Place::Agent,
            Type::Container(ref own) if own.collection == Collection::Dict => Place::Dict,
            Type::Container(ref own) if own.collection == Collection::Set => Place::Set,
            Type::Container(_) if kind.is_brain() => Place::Brain,
            Type::Tuple { .. } | Type::List(_) | Type::Container(_) => Place::List,
            Type::Enum(_) => Place::Enum,
            Type::Module(place) => place,
            Type::Class(class) if is_grid(class) => Place::Grid,
            Type::Class(_) => Place::Class,
            Type::Vec => Place::Vec,
            Type::World => Place::World,
            Type::Pointer => Place::Pointer,
            _ => return None,
        })
    }

    pub(super) fn attribute_names(&self, kind: &Type) -> Vec<&'c str> {
        let words = self.place_of(kind).into_iter().flat_map(words::at);
        let mut names: Vec<&str> = words.map(Word::name).collect();
        if let Type::Member(Member { class, .. }) = *kind {
            names.extend(
                self.symbols.outline.classes[class].fields.iter().map(|field| &*field.name),
            );
            names.extend(self.symbols.methods[class].iter().map(|method| method.name.as_str()));
        }
        names
    }

    pub(super) fn attribute(&mut self, owner: Value, name: &str) -> Lowered<Value> {
        let owner = self.present(owner).and_then(|owner| self.require_not_none(owner))?;
        match owner.kind {
            Type::Row(file) => return self.cell(file, owner.word(), name),
            Type::Class(class)
                if self.is_model()
                    && let Some(method) = self.symbols.method(class, name) =>
            {
                return Ok(self.closure(Closure::function(method, Dialect::Model)));
            }
            Type::Record(_) | Type::Registers => return self.read_record(&owner, name),
            Type::Member(Member { class, .. }) => {
                if let Some(field) = self.symbols.outline.classes[class].field(name) {
                    return self.read_field(&owner, field);
                }
                // A model's method hides a word of the same name, but not from the prelude.
                if let Some(function) = self.symbols.method(class, name).filter(|_| self.is_model())
                {
                    if function
                        .decorator_list
                        .iter()
                        .any(|own| name_of(&own.expression) == "property")
                    {
                        return self.call_model_function(function, vec![owner]);
                    }
                    let (dialect, receiver) = (Dialect::Model, Some(owner));
                    return Ok(self.closure(Closure::Function {
                        function,
                        dialect,
                        receiver,
                        word: None,
                    }));
                }
            }
            Type::Class(class) if self.symbols.outline.classes[class].is_grid() => {
                let field = self.symbols.outline.classes[class].field(name);
                if let Some(field) = field.filter(|own| {
                    own.kind == FieldType::Float && words::find(name, Place::Grid).is_none()
                }) {
                    return Ok(Value::of_type(Type::Layer(class, field.offset)));
                }
            }
            Type::Enum(index) if name == "value" => return self.enum_value(index, owner.word()),
            Type::Enum(_) if name == "name" => return Ok(Value::new(Type::Text, owner.word())),
            Type::Tuple { .. } if let Some(Type::Enum(index)) = owner.kind.item() => {
                let members = &self.symbols.outline.enums[index].members;
                if members.iter().any(|own| own == name) {
                    return Ok(Value::new(Type::Enum(index), self.unit.intern(name).into()));
                } else if words::find(name, Place::List).is_none() {
                    let (kind, guess) = (
                        &self.symbols.outline.enums[index].name,
                        suggestion(name, members.iter().map(|own| &**own)),
                    );
                    return self.refuse(format!("{kind} has no '{name}'{guess}"));
                }
            }
            _ => {}
        }
        let Some(word) = self.place_of(&owner.kind).and_then(|place| words::find(name, place))
        else {
            return self.refuse(self.no_such_attribute(&owner.kind, name));
        };
        if matches!(word.place, Place::List | Place::Dict | Place::Set) && words::changes_list(name)
        {
            self.require_changeable(&owner)?;
        }
        self.implementation(word, Some(owner).filter(|own| !matches!(own.kind, Type::Module(_))))
    }

    /// The value of a word, or the function that it stands for. That is the prelude's function with
    /// the word's place before its name, or else the one that the language has under the same name.
    pub(super) fn implementation(
        &mut self,
        word: &'static Word,
        receiver: Option<Value>,
    ) -> Lowered<Value> {
        let place = format!("{:?}", word.place).to_lowercase();
        let names = [&*place, "word"].map(|prefix| format!("{prefix}_{}", word.name()));
        let Some(name) = names.iter().find(|name| PRELUDE.get(name).is_some()) else {
            return self.refuse(format!("'{}' cannot stand here. {}", word.name(), word.doc));
        };
        if !word.is_called() {
            return self.call_prelude(name, receiver.into_iter().collect());
        }
        let (function, dialect) = prelude_function(name);
        Ok(self.closure(Closure::Function { function, dialect, receiver, word: Some(word) }))
    }

    /// The `value` of the member of an enumeration that has this word.
    fn enum_value(&mut self, index: usize, word: Operand) -> Lowered<Value> {
        let (names, values) =
            (&self.symbols.outline.enums[index].members, &self.symbols.enum_values[index]);
        self.join(|this, end| {
            for (name, value) in names.iter().zip(values).skip(1) {
                let own = this.unit.intern(name).into();
                let is_this = this.op(Op::Equal, [word, own]);
                this.divert(is_this, false, |this| this.jump(end, value.clone()))?;
            }
            Ok(values[0].clone())
        })
    }

    fn no_such_attribute(&self, kind: &Type, name: &str) -> String {
        let guess = suggestion(name, self.attribute_names(kind));
        let advice = match (kind, words::attribute_advice(name)) {
            (Type::Module(_), _) if name == "seed" => {
                "; the run has a seed, which the window and --seed set".to_owned()
            }
            (Type::Module(_), _) => guess,
            (&Type::Class(class), _)
                if self.symbols.outline.classes[class].field(name).is_some() =>
            {
                format!(
                    "; it is a field of each member. For one value that all share, declare '{name}' at the top of the model"
                )
            }
            (Type::Member(_), _) if ["x", "y"].contains(&name) => {
                format!("; write .position.{name}")
            }
            (_, Some(advice)) => format!("; {advice}"),
            (Type::Member(_), _) if guess.is_empty() => {
                format!("; declare it in the class, as in '{name}: float'")
            }
            _ => guess,
        };
        let owner = match kind {
            Type::Member(member) => self.symbols.outline.classes[member.class].name.clone(),
            Type::Module(place) => format!("a model's {place:?}").to_lowercase(),
            _ => self.describe(kind),
        };
        format!("{owner} has no '{name}'{advice}")
    }

    /// Faults if a member is `None`.
    fn require_not_none(&mut self, mut owner: Value) -> Lowered<Value> {
        let address = owner.word();
        if let Type::Member(member @ Member { may_be_none: true, .. }) = &mut owner.kind {
            member.may_be_none = false;
            self.require(
                address,
                "this is None, which has no fields or methods; test it with 'is not None' first",
            )?;
        }
        Ok(owner)
    }

    /// Whether a member is the acting one. A member of another class never is.
    pub(super) fn who(&self, member: Member) -> Who {
        if self.acting_class() == Some(member.class) { member.who } else { Who::Other }
    }

    fn field_words(&self, owner: &Value, field: &Field) -> Vec<FieldWord> {
        let Type::Member(member) = owner.kind else {
            return Vec::new();
        };
        let (class, who, span) = (member.class, self.who(member), self.span);
        let first = FieldWord { class, offset: 0, member: owner.word(), who, span };
        field.offsets().map(|offset| FieldWord { offset, ..first }).collect()
    }

    pub(super) fn read_field(&mut self, owner: &Value, field: &Field) -> Lowered<Value> {
        self.require_run_time()?;
        let (kind, mut words) = (Type::from(&field.kind), Vec::new());
        for (word, scalar) in self.field_words(owner, field).into_iter().zip(kind.scalars()) {
            let value = self.builder.define(scalar, |to| Statement::ReadField(to, word));
            self.trace_field(value, word);
            words.push(value);
        }
        let is_own = matches!(owner.kind, Type::Member(member) if self.who(member) == Who::Own);
        let own_words = field.offsets().map(|offset| 1 << (offset / 8)).sum();
        let holders =
            if is_own { Holders { own_words, ..Holders::default() } } else { Holders::SHARED };
        let value = self.without_the_dead(Value { kind: kind.held_by(holders), words })?;
        // What `spawn` has given keeps its value, so `setup` gets a copy to change.
        let is_given =
            is_own && matches!(&self.mode, Mode::Setup(kept) if kept.contains(&field.offset));
        if is_given { self.kept(value) } else { Ok(value) }
    }

    /// The field that an assignment names, if it may be changed at all.
    pub(super) fn field_to_change(
        &mut self,
        owner: &Value,
        name: &str,
    ) -> Lowered<(Member, &'c Field)> {
        let member = match self.require_not_none(owner.clone())?.kind {
            Type::Member(member) => member,
            Type::Vec => {
                return self.refuse(
                    "a part of a Vec cannot be changed; make a new one, as in 'v = Vec(-v.x, v.y)'",
                );
            }
            _ => return self.refuse("this cannot be changed; only variables and fields can"),
        };
        match self.symbols.outline.classes[member.class].field(name) {
            Some(_)
                if self.symbols.outline.classes[member.class].ends().is_some()
                    && ["source", "target"].contains(&name) =>
            {
                self.refuse("the ends of a link cannot be changed; let it die, and make another")
            }
            Some(field) => self.require_changes_allowed().map(|()| (member, field)),
            None if self.attribute_names(&owner.kind).contains(&name) => {
                self.refuse(format!("'{name}' cannot be changed"))
            }
            None => self.refuse(self.no_such_attribute(&owner.kind, name)),
        }
    }

    pub(super) fn require_changes_allowed(&self) -> Lowered<()> {
        match self.mode {
            Mode::Draw => self.refuse("draw cannot change anything; do this in a step"),
            Mode::Metric => self.refuse("a metric cannot change anything; do this in a step"),
            _ => self.require_run_time(),
        }
    }

    /// Assigns to an attribute a value, which is that of the expression `source`.
    pub(super) fn set_attribute(
        &mut self,
        owner: &Value,
        attribute: &'a ExprAttribute,
        value: Value,
        source: &'a Expr,
    ) -> Lowered<()> {
        if matches!(owner.kind, Type::Record(_) | Type::Registers) {
            return self.write_record(owner, &attribute.attr, &value);
        }
        let (member, field) =
            self.within(attribute.attr.range, |this| this.field_to_change(owner, &attribute.attr))?;
        if self.mode == Mode::Together && self.who(member) != Who::Own {
            return Err(self.needs_turns(
                "while all act at once, another's field can only be added to, with += or -=; to set it, write @in_turn above the pass",
            ));
        }
        let what = format!("'{}'", field.name);
        let value = self
            .within(source.range(), |this| this.coerce(value, &Type::from(&field.kind), &what))?;
        self.check_double_move(member, field, &value, source)?;
        let value = self.kept_in_place_of(value, |this| {
            let word = this.field_words(owner, field)[0];
            Ok(this.builder.define(Scalar::Int, |to| Statement::ReadField(to, word)))
        })?;
        self.write_field(owner, field, &value)
    }

    pub(super) fn write_field(
        &mut self,
        owner: &Value,
        field: &Field,
        value: &Value,
    ) -> Lowered<()> {
        let words = self.field_words(owner, field);
        let Some(&FieldWord { class, who, .. }) = words.first() else {
            return Ok(());
        };
        if self.mode == Mode::Together && self.recursion_depth.is_some() {
            return Err(self.needs_turns("while all act at once, a recursive function cannot change a field; write @in_turn above the pass"));
        }
        let is_agent = !self.symbols.outline.classes[class].is_grid();
        let is_kept = matches!(&self.mode, Mode::Setup(kept) if kept.contains(&field.offset));
        let is_skipped = match (&self.actor, who) {
            (_, Who::Own) => is_kept.into(),
            (Some((own, _)), Who::Either) if is_kept => {
                self.builder.op(Op::Equal, [own.word(), owner.word()])
            }
            _ => false.into(),
        };
        let write = |this: &mut Self| {
            if is_agent && who != Who::Own && this.mode.is_serial() {
                this.call_prelude("require_alive", vec![owner.clone()])?;
            }
            for (&word, &part) in words.iter().zip(&value.words) {
                this.builder.push(Statement::WriteField(word, part));
            }
            if is_agent && field.offset == POSITION {
                this.note_repositioning(class);
                if this.mode.is_serial() {
                    this.call_prelude("note_move", vec![owner.clone()])?;
                }
            }
            Ok(Value::NONE)
        };
        self.branch(is_skipped, |_| Ok(Value::NONE), write).map(drop)
    }

    /// Logs an amount that is added to another member's field after the pass.
    pub(super) fn deposit(&mut self, owner: &Value, field: &Field, amount: &Value) -> Lowered<()> {
        let mut addresses = Vec::new();
        for word in self.field_words(owner, field) {
            self.note(Effect::Deposits(word.class, word.offset));
            if word.offset == POSITION {
                self.note_repositioning(word.class);
            }
            addresses.push(self.call_prelude(
                "address_of_word",
                vec![owner.clone(), Value::int(i64::from(word.offset))],
            )?);
        }
        self.log_deposits(addresses, amount, &field.name)
    }

    /// Logs each word of an amount, with the address that it is added to. `name` says what that is.
    pub(super) fn log_deposits(
        &mut self,
        addresses: Vec<Value>,
        amount: &Value,
        name: &str,
    ) -> Lowered<()> {
        let site =
            self.site(&format!("the deposits make '{name}' too large to hold"), FaultKind::Invalid);
        let kind = if amount.kind == Type::Int { Type::Int } else { Type::Float };
        for (address, &part) in addresses.into_iter().zip(&amount.words) {
            let arguments =
                vec![address, Value::new(kind.clone(), part), Value::int(i64::from(site))];
            self.call_prelude("log_deposit", arguments)?;
        }
        Ok(())
    }

    pub(super) fn load(&mut self, width: Width, address: Operand, offset: u32) -> Lowered<Operand> {
        if let Some(word) = self.unit.data_at(width, address, offset) {
            return Ok(word);
        }
        self.require_run_time()?;
        let scalar = if width == Width::Float { Scalar::Float } else { Scalar::Int };
        Ok(self.builder.define(scalar, |to| Statement::Load { to, width, address, offset }))
    }

    pub(super) fn store(
        &mut self,
        width: Width,
        address: Operand,
        offset: u32,
        value: Operand,
    ) -> Lowered<()> {
        self.require_run_time()
            .map(|()| self.builder.push(Statement::Store { width, address, offset, value }))
    }

    fn read_record(&mut self, owner: &Value, name: &str) -> Lowered<Value> {
        let Type::Record(index) = owner.kind else {
            self.require_run_time()?;
            let register = PRELUDE.register(name);
            return Ok(Value::int(
                self.builder.define(Scalar::Int, |to| Statement::ReadRegister(to, register)),
            ));
        };
        let RecordField { offset, kind, .. } = *record_field(index, name);
        Ok(match PRELUDE.record(kind) {
            Some(inner) => Value::new(
                Type::Record(inner),
                self.op(Op::Add, [owner.word(), i64::from(offset).into()]),
            ),
            None if kind == "float" => {
                Value::new(Type::Float, self.load(Width::Float, owner.word(), offset)?)
            }
            None if kind == SMALL => {
                Value::int(self.load(Width::Unsigned32, owner.word(), offset)?)
            }
            None => Value::int(self.load(Width::Int, owner.word(), offset)?),
        })
    }

    fn write_record(&mut self, owner: &Value, name: &str, value: &Value) -> Lowered<()> {
        let Type::Record(index) = owner.kind else {
            self.builder.push(Statement::WriteRegister(PRELUDE.register(name), value.word()));
            return self.require_run_time();
        };
        let RecordField { offset, kind, .. } = *record_field(index, name);
        let (width, word) = match kind {
            "float" => (Width::Float, self.float(value)),
            SMALL => (Width::Unsigned32, value.word()),
            _ => (Width::Int, value.word()),
        };
        self.store(width, owner.word(), offset, word)
    }
}

fn record_field(record: usize, name: &str) -> &'static RecordField {
    let field = PRELUDE.records[record].fields.iter().find(|field| field.name == name);
    field.unwrap_or_else(|| panic!("no record of the prelude has the field {name}"))
}
