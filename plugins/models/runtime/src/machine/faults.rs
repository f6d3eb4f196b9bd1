//! Turning a trap into a message that names the line and the member.

use biotope_core::Error;
use biotope_model_compiler::{Entries, Entry, FaultKind, FaultSite, Model};

use super::Machine;
use crate::locate;
use crate::sandbox::{Thread, Trap};

/// The bits of a cell's first two words of 32 bits that hold its column and its row.
const LANE_MASK: u32 = (1 << 24) - 1;

/// The registers that the entry point `read_register` reads. The discriminant is its argument.
#[derive(Clone, Copy)]
pub(super) enum Register {
    FaultCode,
    Actor,
    ActorClass,
    LogAddress,
    LogSize,
    /// The work since this was last read.
    SpentFuel,
}

/// A call that has not returned, with what its thread's registers held.
pub(super) struct Fault {
    trap: Trap,
    code: usize,
    /// The address of the acting member's record, or 0, and its class.
    actor: (usize, usize),
}

pub(super) fn read(thread: &mut Thread, entries: &Entries, register: Register) -> usize {
    thread.call(entries.read_register, &[register as usize]).unwrap_or(0)
}

pub(super) fn call(
    thread: &mut Thread,
    entries: &Entries,
    entry: Entry,
    arguments: &[usize],
) -> Result<usize, Fault> {
    thread.call(entry, arguments).map_err(|trap| {
        let [code, actor, class] = [Register::FaultCode, Register::Actor, Register::ActorClass]
            .map(|own| read(thread, entries, own));
        Fault { trap, code, actor: (actor, class) }
    })
}

impl Fault {
    /// The fault with this code, outside any member's turn.
    pub fn with_code(code: usize) -> Self {
        Self { trap: Trap::Fault, code, actor: (0, 0) }
    }

    fn site<'a>(&self, model: &'a Model) -> Option<&'a FaultSite> {
        model
            .program
            .sites
            .get(self.code.checked_sub(1)?)
            .filter(|_| matches!(self.trap, Trap::Fault))
    }

    pub fn is_missing_value(&self, model: &Model) -> bool {
        self.site(model).is_some_and(|site| site.kind == FaultKind::NoValue)
    }
}

impl Machine {
    pub(super) fn explain(&mut self, fault: &Fault) -> Error {
        let executable = self.executable.clone();
        let model = executable.model();
        self.may_misplace_fault =
            fault.site(model).is_some_and(|site| site.kind != FaultKind::Limit);
        self.lacks_value = fault.is_missing_value(model);
        let (message, span) = match (&fault.trap, fault.site(model)) {
            (_, Some(site)) => (site.message.as_str(), site.span.clone()),
            (Trap::StackOverflow, _) => {
                ("too many calls or births are nested within each other", None)
            }
            (Trap::Other(cause), _) => {
                return Error::failure(format_args!("the model's code has failed: {cause}"));
            }
            (Trap::Fault, None) => return Error::failure("the model's code has failed"),
        };
        let when = self.step.map_or("the set-up".to_owned(), |step| format!("step {step}"));
        let message = match self.member_name(fault.actor) {
            Some(member) => format!("{message} ({member}, in {when})"),
            None => format!("{message} (in {when})"),
        };
        match span {
            Some(span) => locate(&model.source, span, &message),
            None => Error::input(message),
        }
    }

    fn member_name(&mut self, (address, class): (usize, usize)) -> Option<String> {
        let mut head = [0_u32; 2];
        self.sandbox.read(Some(address).filter(|&address| address != 0)?, &mut head);
        let class = self.executable.model().outline.classes.get(class)?;
        Some(match class.is_grid() {
            true => {
                let [column, row] = head.map(|word| word & LANE_MASK);
                format!("{} at column {column}, row {row}", class.name)
            }
            false => format!("{} {}", class.name, head[0]),
        })
    }
}
