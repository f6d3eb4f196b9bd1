//! `link`, and what the prelude needs to know about the classes of links.

use super::calls::Argument;
use super::{Lowered, Lowering};
use crate::arguments::Call;
use crate::types::{ClassId, Type, Value};
use crate::{End, Shape};

fn class_value(class: ClassId) -> Value {
    Value::of_type(Type::Class(class))
}

impl<'a> Lowering<'a, '_> {
    /// Lowers `link(Road, a, b, field=value)`, which gives the link that joins the two, new or not.
    pub(super) fn link(&mut self, mut call: Call<'a, Argument>) -> Lowered<Value> {
        let given = Vec::from_iter(call.positional.drain(..).map(|argument| argument.value));
        let (class, ends) = match &given[..] {
            [Value { kind: Type::Class(class), .. }, source, target]
                if self.symbols.outline.classes[*class].ends().is_some() =>
            {
                (*class, [source.clone(), target.clone()])
            }
            _ => return self.refuse(
                "write link(Road, source, target), where Road is a class that is made from Link",
            ),
        };
        self.require_changes_allowed()?;
        if !self.mode.is_serial() {
            return Err(self.needs_turns("while all act at once, two could make the same link; write @in_turn above the pass"));
        }
        let [source, target] = self.ends_in_order(class, ends)?;
        let declared = &self.symbols.outline.classes[class];
        let (mut fields, mut values) =
            (vec![&declared.fields[0], &declared.fields[1]], vec![source, target]);
        self.given_fields(class, call, &mut fields, &mut values)?;
        let found =
            self.call_prelude("existing_link", [&[class_value(class)], &values[..2]].concat())?;
        let existing = Value::new(Type::member(class, crate::types::Who::Either), found.word());
        self.branch(found.word(), |_| Ok(existing), |this| this.give_birth(class, fields, values))
    }

    /// The ends of a new link, as its source and its target. The first link tells their classes.
    fn ends_in_order(&mut self, class: ClassId, ends: [Value; 2]) -> Lowered<[Value; 2]> {
        let classes = &self.symbols.outline.classes;
        let agents = |end: &Value| match end.kind {
            Type::Member(own) if classes[own.class].is_of_agents() => Some(own.class),
            _ => None,
        };
        let ([Some(first), Some(second)], Shape::Links { is_directed, ends: assumed }) =
            (ends.each_ref().map(agents), classes[class].shape)
        else {
            return self.refuse("a link joins two agents");
        };
        let wanted = *self.unit.inference.ends.entry(class).or_insert([first, second]);
        if wanted != assumed.map(|end| end.class) {
            self.unit.inference.note_change();
            return self.refuse("the ends of this link are not known yet");
        }
        let [source, target] = ends;
        let [source, target] = match wanted {
            _ if wanted == [first, second] => [source, target],
            _ if wanted == [second, first] && !is_directed => [target, source],
            _ => {
                let [link, from, to] =
                    [class, wanted[0], wanted[1]].map(|class| &classes[class].name);
                return self.refuse(format!("every {link} leads from one {from} to one {to}; declare another class of links for these"));
            }
        };
        let mut end = |value, class| {
            self.coerce(value, &Type::member(class, crate::types::Who::Either), "an end of a link")
        };
        Ok([end(source, wanted[0])?, end(target, wanted[1])?])
    }

    /// Lowers one of the prelude's intrinsics for links, or returns `None` for another name.
    pub(super) fn link_intrinsic(
        &mut self,
        name: &str,
        arguments: &[Value],
    ) -> Lowered<Option<Value>> {
        let classes = &self.symbols.outline.classes;
        let shape = match arguments.first().map(|own| &own.kind) {
            Some(&Type::Class(class)) => Some((class, classes[class].shape)),
            _ => None,
        };
        let pair = |End { class, slot }| {
            Value::tuple(vec![class_value(class), Value::int(i64::from(slot))], false)
        };
        Ok(Some(match (name, shape) {
            ("is_link", _) => Value::bool(matches!(shape, Some((_, Shape::Links { .. })))),
            ("is_directed", _) => {
                Value::bool(matches!(shape, Some((_, Shape::Links { is_directed: true, .. }))))
            }
            ("is_made", Some((class, _))) => {
                Value::bool(self.unit.inference.ends.contains_key(&class))
            }
            ("ends_of", Some((_, Shape::Links { ends, .. }))) => {
                Value::tuple(ends.map(pair).into(), false)
            }
            ("link_kinds", _) => {
                let links = (0..classes.len()).filter(|&class| classes[class].ends().is_some());
                Value::tuple(links.map(class_value).collect(), false)
            }
            ("make_link", _) => self.link(self.positional(arguments.to_vec()))?,
            _ => return Ok(None),
        }))
    }
}
