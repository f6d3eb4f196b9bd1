//! The `match` statement, with values, alternatives, tuples, names and `_` as patterns.

use ruff_python_ast::{CmpOp, Pattern, Singleton, StmtMatch};
use ruff_text_size::Ranged;

use super::flow::JoinId;
use super::names::Slot;
use super::{Lowered, Lowering};
use crate::types::Value;

impl<'a> Lowering<'a, '_> {
    pub(super) fn match_statement(&mut self, statement: &'a StmtMatch) -> Lowered<()> {
        let subject = self.expression(&statement.subject)?;
        let lower = |this: &mut Self, end| {
            for case in &statement.cases {
                this.join(|this, next_case| {
                    this.match_pattern(&case.pattern, &subject, next_case)?;
                    if let Some(guard) = &case.guard {
                        let holds = this.condition(guard)?;
                        this.jump_unless(holds, next_case)?;
                    }
                    this.body(&case.body)?;
                    this.jump(end, Value::NONE)
                })?;
            }
            Ok(Value::NONE)
        };
        self.join(lower).map(drop)
    }

    /// Binds a pattern's names if it matches `subject`, and otherwise jumps to `mismatch`.
    fn match_pattern(
        &mut self,
        pattern: &'a Pattern,
        subject: &Value,
        mismatch: JoinId,
    ) -> Lowered<()> {
        self.within(pattern.range(), |this| match pattern {
            Pattern::MatchValue(own) => {
                let value = this.expression(&own.value)?;
                let is_equal = this.compare(CmpOp::Eq, subject, &value)?;
                this.jump_unless(is_equal, mismatch)
            }
            Pattern::MatchSingleton(own) => {
                let value = match own.value {
                    Singleton::None => Value::NONE,
                    truth => Value::bool(truth == Singleton::True),
                };
                let is_same = this.compare(CmpOp::Is, subject, &value)?;
                this.jump_unless(is_same, mismatch)
            }
            Pattern::MatchOr(own) => this.match_any(&own.patterns, subject, mismatch),
            Pattern::MatchAs(own) => {
                if let Some(inner) = &own.pattern {
                    this.match_pattern(inner, subject, mismatch)?;
                }
                match own.name.as_ref().map(|name| this.frame.slot_of(name)) {
                    Some(Some(slot)) => this.slots[slot] = Slot::Set(subject.clone()),
                    Some(None) => return this.refuse("a pattern cannot set a model variable"),
                    None => {}
                }
                Ok(())
            }
            Pattern::MatchSequence(own) => {
                let (is_present, subject) = subject.split_optional();
                this.jump_unless(is_present, mismatch)?;
                let Some(items) = subject.items() else {
                    return this.refuse("this pattern can match only a tuple");
                };
                this.jump_unless((items.len() == own.patterns.len()).into(), mismatch)?;
                let mut pairs = own.patterns.iter().zip(&items);
                pairs.try_for_each(|(inner, item)| this.match_pattern(inner, item, mismatch))
            }
            _ => this.refuse("a model's patterns are values, names, '_', '|' and tuples of those"),
        })
    }

    fn match_any(
        &mut self,
        patterns: &'a [Pattern],
        subject: &Value,
        mismatch: JoinId,
    ) -> Lowered<()> {
        let lower = |this: &mut Self, matched| {
            for pattern in patterns {
                this.join(|this, next| {
                    this.match_pattern(pattern, subject, next)?;
                    this.jump(matched, Value::NONE)
                })?;
            }
            this.jump(mismatch, Value::NONE)
        };
        self.join(lower).map(drop)
    }
}
