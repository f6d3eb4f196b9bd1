//! The IR as text, for reading and for tests.

use std::fmt::{self, Display, Formatter};

use super::{FieldWord, Operand, Program, Statement, Var};

impl Display for Program {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for id in self.reachable_from(&self.entries) {
            let function = &self.functions[id];
            writeln!(out, "function {}({}):", function.name, listed(&function.parameters))?;
            if !function.prologue.is_empty() {
                writeln!(out, "  prologue:")?;
                self.print_block(&function.prologue, 2, out)?;
            }
            self.print_block(&function.body, 1, out)?;
            writeln!(out, "  return {}\n", listed(&function.results))?;
        }
        Ok(())
    }
}

impl Program {
    fn print_block(
        &self,
        body: &[Statement],
        depth: usize,
        out: &mut Formatter<'_>,
    ) -> fmt::Result {
        let margin = "  ".repeat(depth);
        for statement in body {
            writeln!(out, "{margin}{}", self.heading(statement))?;
            self.print_block(statement.inner(), depth + 1, out)?;
        }
        Ok(())
    }

    /// A statement's first line.
    fn heading(&self, statement: &Statement) -> String {
        let fault = |code: &u32| &self.sites[*code as usize - 1].message;
        match statement {
            Statement::Let(to, op, operands) => format!("{to} = {op:?}({})", listed(operands)),
            Statement::Copy(copies) => {
                let (targets, sources): (Vec<Var>, Vec<Operand>) = copies.iter().copied().unzip();
                format!("{} = {}", listed(&targets), listed(&sources))
            }
            Statement::Load { to, width, address, offset } => {
                format!("{to} = {width:?}[{address} + {offset}]")
            }
            Statement::Store { width, address, offset, value } => {
                format!("{width:?}[{address} + {offset}] = {value}")
            }
            Statement::ReadField(to, field) => format!("{to} = {field}"),
            Statement::WriteField(field, value) => format!("{field} = {value}"),
            Statement::ReadRegister(to, register) => format!("{to} = register {register}"),
            Statement::WriteRegister(register, value) => format!("register {register} = {value}"),
            Statement::GrowMemory(to, pages) => format!("{to} = grow memory({pages})"),
            Statement::Memory(op, operands) => format!("{op:?}({})", listed(operands)),
            Statement::Call { function, arguments, results } => {
                let name = &self.functions[*function].name;
                format!("({}) = {name}({})", listed(results), listed(arguments))
            }
            Statement::Note(effect, _) => format!("note {effect:?}"),
            Statement::Require(condition, code) => format!("require {condition}: {}", fault(code)),
            Statement::RequireFinite(value, _) => format!("require finite {value}"),
            Statement::Implied(check) => match **check {
                Statement::RequireFinite(value, _) | Statement::Require(value, _) => {
                    format!("implied check of {value}")
                }
                _ => "implied check".to_owned(),
            },
            Statement::Charge(amount, _) => format!("charge {amount}"),
            Statement::If { condition, is_rare, .. } => {
                format!("if {}{condition}:", if *is_rare { "rarely " } else { "" })
            }
            Statement::Block(label, _) => format!("block {}:", label.0),
            Statement::Loop(label, _) => format!("loop {}:", label.0),
            Statement::Jump(label) => format!("jump {}", label.0),
            Statement::Fault(code) => format!("fault: {}", fault(code)),
            Statement::Hole(_) => "hole".to_owned(),
        }
    }
}

fn listed(items: &[impl Display]) -> String {
    Vec::from_iter(items.iter().map(ToString::to_string)).join(", ")
}

impl Display for Var {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "v{}", self.0)
    }
}

impl Display for Operand {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(whole) => write!(out, "{whole}"),
            Self::Float(real) => write!(out, "{real:?}"),
            Self::Var(variable) => write!(out, "{variable}"),
        }
    }
}

impl Display for FieldWord {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{:?} {} of class {}, field {}", self.who, self.member, self.class, self.offset)
    }
}
