//! Lints: checks for code that is valid Python, but almost certainly not what its author meant.
//!
//! Each of these mistakes was accepted by version 1 of the language, so each also has the edits
//! that migrate a stored model: they hide the pattern from the lint, and keep what the code did.

use ruff_python_ast::{CmpOp, Expr, ExprCall, Operator, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::{Lowered, Lowering, Mode, Stop};
use crate::compile::{decorate, is_pass};
use crate::ir::{FieldWord, Operand};
use crate::layout::{POSITION, VELOCITY};
use crate::mistake::{Edit, Mistake, indentation_of, suggestion};
use crate::prelude::name_of;
use crate::types::{ClassId, Member, Type, Value, Who};
use crate::{Edges, Field, ParameterKind};

/// Where a word's value came from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// The parameter with this index.
    Parameter(usize),
    /// The acting agent's x or y, for the axis 0 or 1.
    Position(usize),
    /// The acting agent's velocity, or a multiple of it.
    Velocity,
    /// The sum of the acting agent's position and its velocity.
    MovedPosition,
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn set_origin(&mut self, word: Operand, origin: Origin) {
        if let Operand::Var(variable) = word {
            self.origins.insert(variable, origin);
        }
    }

    fn origin(&self, word: Operand) -> Option<Origin> {
        let Operand::Var(variable) = word else { return None };
        self.origins.get(&variable).copied()
    }

    fn is_step(&self) -> bool {
        matches!(self.mode, Mode::Together | Mode::InTurn)
    }

    pub(super) fn trace_field(&mut self, value: Operand, word: FieldWord) {
        if word.who == Who::Own
            && self.is_step()
            && self.symbols.outline.classes[word.class].is_of_agents()
        {
            match word.offset {
                POSITION..VELOCITY => {
                    self.set_origin(value, Origin::Position((word.offset - POSITION) as usize / 8))
                }
                offset if (VELOCITY..VELOCITY + 16).contains(&offset) => {
                    self.set_origin(value, Origin::Velocity)
                }
                _ => {}
            }
        }
    }

    pub(super) fn trace_motion(
        &mut self,
        op: Operator,
        left: &Value,
        right: &Value,
        result: &Value,
    ) {
        use Origin::{MovedPosition, Position, Velocity};
        let origin = match (self.origin(left.word()), op, self.origin(right.word())) {
            (Some(Velocity), Operator::Mult | Operator::Div, _)
            | (_, Operator::Mult, Some(Velocity)) => Velocity,
            (Some(Position(_)), Operator::Add, Some(Velocity))
            | (Some(Velocity), Operator::Add, Some(Position(_))) => MovedPosition,
            _ => return,
        };
        result.words.iter().for_each(|&word| self.set_origin(word, origin));
    }

    pub(super) fn note_repositioning(&mut self, class: ClassId) {
        if self.is_step() {
            self.unit.repositioned.insert(class);
        }
    }

    /// Refuses `self.position += self.velocity`, as the step does that too.
    pub(super) fn check_double_move(
        &self,
        member: Member,
        field: &Field,
        value: &Value,
        source: &Expr,
    ) -> Lowered<()> {
        let is_own_position = self.who(member) == Who::Own && field.name == "position";
        if !is_own_position
            || value.words.iter().any(|&word| self.origin(word) != Some(Origin::MovedPosition))
        {
            return Ok(());
        }
        let message = "every agent moves by its velocity at the end of each step, so this moves it twice; remove this line, and set only self.velocity";
        let mistake =
            Mistake::new(self.span, message).with_fix("Remove it", vec![self.removal(self.span)]);
        Err(mistake.with_migration(Edit::surround(source, "-(-(", "))")).into())
    }

    /// The edit that takes a statement out. It leaves `pass` where that may be all of a block.
    fn removal(&self, statement: TextRange) -> Edit {
        let source = self.symbols.source;
        let before = source[..statement.start().into()].trim_end_matches([' ', '\t']);
        let follows_statement =
            before.strip_suffix('\n').and_then(|text| text.lines().last()).is_some_and(|line| {
                let margin = indentation_of(statement, source);
                line.strip_prefix(margin)
                    .is_some_and(|rest| rest.starts_with(|letter: char| letter.is_alphabetic()))
            });
        match follows_statement && source[statement.end().into()..].starts_with('\n') {
            true => Edit { span: before.len() - 1..statement.end().into(), text: String::new() },
            false => Edit::replace(statement, "pass"),
        }
    }

    /// Refuses a test of whether the acting agent is beyond an edge that it cannot be beyond.
    pub(super) fn check_edge_comparison(
        &self,
        op: CmpOp,
        operands: [(&Value, TextRange); 2],
    ) -> Lowered<()> {
        let (outline, is_movable) =
            (&self.symbols.outline, |class| self.unit.repositioned.contains(class));
        let own = self.actor.as_ref().map(|(own, _)| &own.kind);
        if outline.edges == Edges::Open
            || !self.is_model()
            || !matches!(own, Some(Type::Member(own)) if !is_movable(&own.class))
        {
            return Ok(());
        }
        for (side, (coordinate, span)) in operands.into_iter().enumerate() {
            let (Some(Origin::Position(axis)), Type::Float) =
                (self.origin(coordinate.word()), &coordinate.kind)
            else {
                continue;
            };
            // `x <= bound` is the negation of `x > bound`, and `x >= bound` that of `x < bound`.
            let tests_above = match op {
                CmpOp::Gt | CmpOp::LtE => side == 0,
                CmpOp::Lt | CmpOp::GtE => side == 1,
                _ => continue,
            };
            let (bound, size) =
                (operands[1 - side].0.word(), outline.parameters[axis].default.as_number());
            let number = match bound {
                Operand::Int(whole) => Some(whole as f64),
                Operand::Float(real) => Some(real),
                Operand::Var(_) => {
                    size.filter(|_| self.origin(bound) == Some(Origin::Parameter(axis)))
                }
            };
            let is_far_edge = number == size && (tests_above || outline.edges == Edges::Wrap);
            if is_far_edge || (!tests_above && number.is_some_and(|number| number <= 0.0)) {
                return Err(self
                    .impossible_comparison()
                    .with_migration(Edit::surround(span, "-(-(", "))"))
                    .into());
            }
        }
        Ok(())
    }

    fn impossible_comparison(&self) -> Box<Mistake> {
        let fate = match self.symbols.outline.edges {
            Edges::Wrap => "wraps round",
            Edges::Bounce => "bounces off",
            _ => "stops at",
        };
        let message = format!(
            "an agent {fate} the world's edges, so it is never beyond one and this test always gives the same answer; \
             write edges=\"open\" in World(…) to let it cross them, or edges=\"bounce\" and remove the test"
        );
        Mistake::new(self.span, message)
            .with_fix("Let agents cross the edges", self.with_open_edges())
    }

    fn with_open_edges(&self) -> Vec<Edit> {
        const OPEN: &str = "edges=\"open\"";
        let Some(world) = self.symbols.world else {
            let (source, imports_end) =
                (self.symbols.source, usize::from(self.symbols.imports_end));
            let line_end = source[imports_end..]
                .find('\n')
                .map_or(source.len(), |length| imports_end + length);
            let [width, height] = [0, 1].map(|axis| {
                self.symbols.outline.parameters[axis].default.as_number().unwrap_or(1.0)
            });
            let declaration =
                Edit::insert(line_end, format!("\n\nworld = World({width}, {height}, {OPEN})"));
            return self.symbols.import("World").into_iter().chain([declaration]).collect();
        };
        let mut keywords = world.arguments.keywords.iter();
        let given = keywords.find(|own| {
            own.arg.as_ref().is_some_and(|name| ["wrap", "edges"].contains(&name.as_str()))
        });
        match (given, &world.arguments.args[..]) {
            (Some(keyword), _) => vec![Edit::replace(keyword, OPEN)],
            (_, [_, _, wrap, pace]) => {
                vec![Edit::replace(wrap, OPEN), Edit::insert(pace.start(), "pace=")]
            }
            (_, [_, _, wrap]) => vec![Edit::replace(wrap, OPEN)],
            _ => append_argument(world, OPEN, self.symbols.source),
        }
    }

    /// Refuses an argument of `chance` that is a number or a name whose value can exceed 1. A value
    /// that is computed may do so.
    pub(super) fn check_probability(&self, p: &Value, argument: &Expr) -> Lowered<()> {
        if !matches!(argument, Expr::Name(_) | Expr::NumberLiteral(_)) || !p.kind.is_number() {
            return Ok(());
        }
        let is_variable = self.frame.slot_of(name_of(argument)).is_some();
        let parameters = &self.symbols.outline.parameters;
        let excess = match (p.word(), self.origin(p.word())) {
            (Operand::Int(2..) | Operand::Float(1.000_000_000_000_000_2..), _) if !is_variable => {
                format!("this is {}", p.word())
            }
            (_, Some(Origin::Parameter(index))) => match &parameters[index].kind {
                ParameterKind::Int(limits) | ParameterKind::Float(limits)
                    if *limits.end() > 1.0 =>
                {
                    format!("'{}' goes up to {}", parameters[index].name, limits.end())
                }
                _ => return Ok(()),
            },
            _ => return Ok(()),
        };
        let message =
            format!("a chance goes from 0 to 1, but {excess}; for a percentage, divide it by 100");
        let mistake = Mistake::new(argument, message)
            .with_fix("Divide by 100", Edit::surround(argument, "", " / 100"));
        Err(mistake.with_migration(Edit::surround(argument, "min(", ", 1)")).into())
    }

    /// Refuses a comparison of a chooser with a word that is none of its options.
    pub(super) fn check_option(&self, chooser: &Value, text: &Value) -> Lowered<()> {
        let (Some(Origin::Parameter(index)), Some(text)) =
            (self.origin(chooser.word()), self.unit.text(text))
        else {
            return Ok(());
        };
        match &self.symbols.outline.parameters[index].kind {
            ParameterKind::Choice(options) if options.iter().all(|(option, _)| option != text) => {
                let guess = suggestion(text, options.iter().map(|(option, _)| option.as_str()));
                self.refuse(format!("'{text}' is none of the chooser's options{guess}"))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a call of a pass, which would then run twice in a step.
    pub(super) fn check_call_of_pass(&self, function: &'a StmtFunctionDef) -> Lowered<()> {
        let is_method =
            self.symbols.methods.iter().flatten().any(|own| std::ptr::eq(*own, function));
        let (name, source) = (&function.name, self.symbols.source);
        // A pass may call the one that it overrides.
        let is_overridden = |&caller: &TextRange| caller != name.range && source[caller] == **name;
        if !is_pass(name)
            || self.callers.last().is_none_or(|caller| {
                is_overridden(caller) && self.is_in_lineage(*caller, name.range)
            })
        {
            return Ok(());
        } else if !is_method {
            return match function.parameters.is_empty() && function.decorator_list.is_empty() {
                true => self.refuse(format!(
                    "'{name}' is a pass, which runs by itself in each step, so calling it runs it twice; to make it a helper, give it a name that does not start with 'step'"
                )),
                false => Ok(()),
            };
        }
        let helper = format!("do_{name}");
        let message = format!(
            "'{name}' is a pass, which runs by itself in each step, so calling it runs it twice; \
             to make it a helper, give it a name that does not start with 'step', such as '{helper}'"
        );
        // Every call is renamed, as the name no longer exists afterwards.
        let pattern = format!(".{name}(");
        let calls = source.match_indices(&pattern).map(|(at, _)| Edit::insert(at + 1, "do_"));
        let decorators = function.decorator_list.iter().map(|own| Edit {
            span: own.start().into()..own.end().to_usize() + 1 + indentation_of(own, source).len(),
            text: String::new(),
        });
        let renaming =
            calls.clone().chain([Edit::replace(name, &helper)]).chain(decorators).collect();
        let margin = indentation_of(name, source);
        let split = Edit::replace(
            name,
            format!("{name}(self):\n{margin}    self.{helper}()\n\n{margin}def {helper}"),
        );
        let mistake =
            Mistake::new(self.span, message).with_fix(&format!("Rename it to {helper}"), renaming);
        Err(mistake.with_migration(calls.chain([split]).collect()).into())
    }

    /// Whether the method named at `caller` is of a class that is made from that of the one at
    /// `callee`.
    fn is_in_lineage(&self, caller: TextRange, callee: TextRange) -> bool {
        self.symbols.lineages.iter().any(|lineage| {
            let place = |name| lineage.iter().position(|own| own.range.contains_range(name));
            place(caller).zip(place(callee)).is_some_and(|(caller, callee)| caller < callee)
        })
    }

    /// The error for something that only a pass with `@in_turn` may do.
    pub(super) fn needs_turns(&self, message: &str) -> Stop {
        let is_this_pass =
            |method: &&&StmtFunctionDef| self.callers.first() == Some(&method.name.range);
        let pass = self.symbols.methods.iter().flatten().find(is_this_pass);
        let edits = pass.map(|pass| decorate(self.symbols, pass, "in_turn")).unwrap_or_default();
        Mistake::new(self.span, message).with_fix("Add @in_turn", edits).into()
    }

    /// Records that the reduction that is being lowered may be empty, and what it then used to
    /// give.
    pub(super) fn note_old_default(&mut self, default: String) {
        if !default.is_empty() {
            self.unit
                .old_defaults
                .push((TextRange::default(), vec![Edit::insert(0_usize, default)]));
        }
    }

    /// Makes edits of the old defaults that have been recorded for `call`, from the index `first`
    /// on.
    pub(super) fn complete_old_defaults(&mut self, first: usize, call: &ExprCall) {
        for (span, edits) in
            self.unit.old_defaults.iter_mut().skip(first).filter(|(span, _)| span.is_empty())
        {
            let argument = format!("default={}", edits[0].text);
            (*span, *edits) = (call.range(), append_argument(call, &argument, self.symbols.source));
            edits.extend(self.symbols.import("Vec").filter(|_| argument.contains("Vec")));
        }
    }
}

/// The edits that add an argument at the end of a call.
fn append_argument(call: &ExprCall, argument: &str, source: &str) -> Vec<Edit> {
    let (arguments, one) = (&call.arguments, TextSize::new(1));
    let close = arguments.end() - one;
    if let ([Expr::Generator(only)], []) = (&arguments.args[..], &arguments.keywords[..])
        && !only.parenthesized
    {
        return vec![
            Edit::insert(arguments.start() + one, "("),
            Edit::insert(close, format!("), {argument}")),
        ];
    }
    let last = arguments.iter_source_order().map(|own| own.end()).last().unwrap_or(close);
    let mut lines = source[TextRange::new(last.min(close), close)].lines();
    let has_comma = lines.any(|line| line.split('#').next().is_some_and(|code| code.contains(',')));
    vec![Edit::insert(close, format!("{} {argument}", if has_comma { "" } else { "," }))]
}
