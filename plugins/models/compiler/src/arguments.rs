//! Matching a call's arguments to its parameters, as Python does.

use ruff_python_ast::{Arguments, Expr, Identifier};
use ruff_text_size::{Ranged, TextRange};

use crate::mistake::{Checked, mistake, suggestion};
use crate::words::Word;

/// The arguments of one call, as expressions or as their values.
pub(crate) struct Call<'a, T> {
    pub span: TextRange,
    pub positional: Vec<T>,
    pub named: Vec<(&'a Identifier, T)>,
}

impl<'a> Call<'a, &'a Expr> {
    pub fn of(span: TextRange, arguments: &'a Arguments) -> Self {
        let named = arguments
            .keywords
            .iter()
            .filter_map(|keyword| Some((keyword.arg.as_ref()?, &keyword.value)));
        Self { span, positional: arguments.args.iter().collect(), named: named.collect() }
    }
}

impl<T: Ranged> Call<'_, T> {
    /// Binds the arguments to `parameters`, each a name and whether it is optional, and returns
    /// them in that order. `usage` shows the call in error messages.
    pub fn bind(self, usage: &str, parameters: &[(&str, bool)]) -> Checked<Vec<Option<T>>> {
        if let Some(extra) = self.positional.get(parameters.len()) {
            mistake!(extra, "this is one value too many for {usage}");
        }
        let mut bound = Vec::from_iter(self.positional.into_iter().map(Some));
        bound.resize_with(parameters.len(), || None);
        for (name, argument) in self.named {
            let names = || parameters.iter().map(|&(name, _)| name);
            match names().position(|own| own == name.as_str()).map(|place| &mut bound[place]) {
                Some(Some(_)) => mistake!(name, "'{name}' is given twice"),
                Some(vacant) => *vacant = Some(argument),
                None => mistake!(name, "{usage} has no '{name}'{}", suggestion(name, names())),
            }
        }
        match parameters
            .iter()
            .zip(&bound)
            .find(|((_, is_optional), given)| !is_optional && given.is_none())
        {
            Some(((name, _), _)) => mistake!(self.span, "'{name}' is missing from {usage}"),
            None => Ok(bound),
        }
    }

    /// Like [`bind`](Self::bind), for one of the language's words. Returns the first `N` arguments,
    /// which are required, and an iterator over the rest.
    pub fn bind_word<const N: usize>(
        self,
        word: &Word,
    ) -> Checked<([T; N], std::vec::IntoIter<Option<T>>)> {
        let span = self.span;
        let mut bound = self.bind(word.usage, &word.parameters())?.into_iter();
        match Vec::from_iter(bound.by_ref().take(N).flatten()).try_into() {
            Ok(needed) => Ok((needed, bound)),
            Err(_) => mistake!(span, "write {}", word.usage),
        }
    }
}
