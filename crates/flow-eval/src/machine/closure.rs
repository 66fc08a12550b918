//! The values that the evaluator itself defines.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use flow_ir::Constant;
use flow_value::{Object, Text, Value};

use super::{Activation, Machine};
use crate::code::{Code, FunctionCode};

/// Code made ready for one machine.
pub(super) struct Unit {
    pub code: Arc<Code>,
    pub constants: Vec<Value>,
    /// The machine's slot for each of the code's globals.
    pub globals: Vec<usize>,
    pub name_lists: Vec<Vec<Text>>,
    pub zero_is_false: bool,
    pub none_is_true: bool,
    pub orders_text: bool,
    pub emits_bytes_raw: bool,
}

impl Machine<'_> {
    /// The entry of some code, as a closure.
    pub(super) fn link(&mut self, code: Arc<Code>) -> Value {
        let unit = Unit {
            constants: code.constants.iter().map(Constant::to_value).collect(),
            globals: code.globals.iter().map(|name| self.globals.slot(name)).collect(),
            name_lists: code
                .name_lists
                .iter()
                .map(|list| list.iter().map(|name| Text::from(&**name)).collect())
                .collect(),
            zero_is_false: code.semantics.zero_is_false(),
            none_is_true: code.semantics.truth(&Value::None),
            orders_text: code.semantics.orders_text(),
            emits_bytes_raw: code.semantics.emits_bytes_raw(),
            code,
        };
        Value::object(Closure { unit: Rc::new(unit), function: 0, cells: Box::default() })
    }
}

pub(super) struct Closure {
    pub unit: Rc<Unit>,
    pub function: u32,
    /// A [`Shared`] for each variable that the function captures.
    pub cells: Box<[Value]>,
}

impl Closure {
    #[inline]
    pub fn code(&self) -> &FunctionCode {
        &self.unit.code.functions[self.function as usize]
    }

    /// Puts what it has captured in the registers of a call.
    #[inline(always)]
    pub fn place_cells(&self, fresh: &mut [Value]) {
        for (index, cell) in self.cells.iter().enumerate() {
            fresh[self.code().first_cell + index].store(cell.clone());
        }
    }
}

impl Object for Closure {
    fn type_name(&self) -> &str {
        "function"
    }

    fn is_callable(&self) -> bool {
        true
    }
}

/// The cell of a variable that closures capture.
/// No borrow of it outlasts one instruction.
pub(super) struct Shared(pub RefCell<Value>);

impl Shared {
    #[inline]
    pub fn of(register: &Value) -> &Self {
        register.downcast().expect("the compiler makes each cell before its first use")
    }

    #[inline]
    pub fn get(&self) -> Value {
        self.0.borrow().clone()
    }
}

impl Object for Shared {
    fn type_name(&self) -> &str {
        "cell"
    }
}

/// A call that is suspended at a `Yield`. It is borrowed while it runs, and has no frames once it has ended.
pub(super) struct Generator(pub RefCell<Activation>);

impl Object for Generator {
    fn type_name(&self) -> &str {
        "generator"
    }
}
