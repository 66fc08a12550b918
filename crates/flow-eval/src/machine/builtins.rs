//! Calls of builtins and updaters that take any number of operands.

use flow_ir::Builtin;
use flow_value::{Result, Value};

use super::Machine;
use super::closure::Unit;
use super::registers::Registers;
use crate::code::{Operand, Place, Reg};

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn call_builtin(
        &mut self,
        builtin: &Builtin,
        regs: &mut Registers<'_>,
        operands: &[Operand],
        dst: Reg,
    ) -> Result<()> {
        let value = regs.lend(operands, |values| builtin.call(self, values))?;
        regs.release_all(operands);
        regs.deliver(dst, value);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn update(
        &mut self,
        unit: &Unit,
        regs: &mut Registers<'_>,
        updater: u16,
        site: u32,
        variable: &mut Value,
        place: Place,
    ) -> Result<Value> {
        let operands = &unit.code.sites[site as usize].operands;
        self.settings.monitor.reach(place);
        let run = unit.code.updaters[usize::from(updater)].run;
        let result = regs.lend(operands, |values| run(self, variable, values));
        regs.release_all(operands);
        result.into_result()
    }
}
