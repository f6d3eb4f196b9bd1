//! The words that have no function in the prelude, as they take any number of arguments, or types,
//! or functions.

use super::calls::{Argument, Closure, prelude_function};
use super::{Lowered, Lowering};
use crate::arguments::Call;
use crate::prelude::Dialect;
use crate::types::{Type, Value};
use crate::words::Word;

/// The names of the special words, apart from `min`, `max` and `super`.
pub(super) const SPECIAL_WORDS: [&str; 9] =
    ["breed", "spawn", "link", "print", "isinstance", "map", "filter", "read_table", "read_grid"];

impl<'a> Lowering<'a, '_> {
    pub(super) fn call_special(
        &mut self,
        word: &'static Word,
        call: Call<'a, Argument>,
    ) -> Lowered<Value> {
        match word.name() {
            "spawn" => self.spawn(call),
            "link" => self.link(call),
            "breed" => self.breed(word, call),
            "print" => self.print(call),
            "read_table" | "read_grid" => self.read_data(word, call),
            name => {
                let [first, second] = call.bind_word(word)?.0.map(|argument| argument.value);
                if name == "isinstance" {
                    return self.is_instance(&first, &second);
                }
                let is_filter = name == "filter";
                Ok(self.closure(Closure::Applied { function: first, items: second, is_filter }))
            }
        }
    }

    fn is_instance(&mut self, value: &Value, kinds: &Value) -> Lowered<Value> {
        let mut classes = Vec::new();
        for kind in kinds.leaves() {
            match kind.kind {
                Type::Class(class) => classes.push(class),
                Type::Base(base) => classes.extend(self.symbols.subclasses(base)),
                _ => {
                    return self
                        .refuse("isinstance takes one of the model's classes, or a tuple of them");
                }
            }
        }
        let holds = matches!(value.kind, Type::Member(own) if classes.contains(&own.class));
        Ok(Value::bool(if holds { self.truth(value)? } else { false.into() }))
    }

    /// The method that `super().name` stands for, in the method that is being lowered.
    pub(super) fn inherited(&mut self, name: &str) -> Lowered<Value> {
        let own = self.frame.names.first().and_then(|&(_, slot)| self.slots[slot].value()).cloned();
        let (Some(Value { kind: Type::Member(member), .. }), Some(&caller)) =
            (&own, self.callers.last())
        else {
            return self.refuse("super() can stand only in a method");
        };
        let bases = self.symbols.lineages[member.class]
            .iter()
            .skip_while(|own| !own.range.contains_range(caller))
            .skip(1);
        let mut methods =
            bases.flat_map(|base| &base.body).filter_map(|own| own.as_function_def_stmt());
        match methods.find(|method| method.name.as_str() == name) {
            Some(function) => Ok(self.closure(Closure::Function {
                function,
                dialect: Dialect::Model,
                receiver: own,
                word: None,
            })),
            None => self.refuse(format!("no base class has a method '{name}'; remove this call")),
        }
    }

    /// Lowers `min(a, b, …)` or `max(a, b, …)`.
    pub(super) fn extreme_of_several(
        &mut self,
        word: &'static Word,
        mut call: Call<'a, Argument>,
    ) -> Lowered<Value> {
        let mut values = Vec::from_iter(call.positional.drain(..).map(|argument| argument.value));
        values = values.into_iter().map(|value| self.present(value)).collect::<Lowered<_>>()?;
        if call.named.is_empty() && values.iter().all(|value| value.kind.is_number()) {
            let (first, name) =
                (values.remove(0), if word.name() == "min" { "smaller" } else { "larger" });
            return values
                .into_iter()
                .try_fold(first, |best, next| self.call_prelude(name, vec![best, next]));
        }
        call.positional.push(Argument { value: self.tuple(values, false)?, span: call.span });
        let (function, dialect) = prelude_function(&format!("word_{}", word.name()));
        self.call_function(function, dialect, Some(word), call)
    }
}
