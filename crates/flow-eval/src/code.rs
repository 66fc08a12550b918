//! Register code.
//!
//! A frame holds a function's variables and then its temporaries. An instruction that reads a temporary as
//! an [`Operand`] also clears it, so no stale reference keeps a string or list from being changed in place.

use std::sync::Arc;

use flow_ir::{Builtin, Constant, LoopQuery, Semantics, TextKind, Updater};
use flow_source::{Location, Source, Span};
use flow_value::HashedName;

pub(crate) use crate::operand::{NOWHERE, Operand, Reg};

/// A compiled module. It holds no values, so threads can share it.
pub struct Code {
    pub(crate) source: Arc<Source>,
    pub(crate) semantics: &'static dyn Semantics,
    pub(crate) functions: Vec<FunctionCode>,
    /// The instructions of all the functions.
    pub(crate) ops: Vec<Op>,
    /// One for each instruction. Only slow paths and errors read it.
    pub(crate) origins: Vec<Origin>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) texts: Vec<FixedText>,
    pub(crate) member_names: Vec<HashedName>,
    pub(crate) globals: Vec<Arc<str>>,
    pub(crate) builtins: Vec<&'static Builtin>,
    pub(crate) updaters: Vec<&'static Updater>,
    pub(crate) sites: Vec<Site>,
    pub(crate) name_lists: Vec<Vec<Arc<str>>>,
    pub(crate) loops: Vec<LoopRecord>,
}

impl Code {
    /// The operands of a call, if none is named.
    #[inline(always)]
    pub(crate) fn positional_only(&self, site: u32) -> Option<&[Operand]> {
        self.sites.get(site as usize).filter(|site| site.names == 0).map(|site| &*site.operands)
    }

    pub(crate) fn location(&self, pc: usize) -> Option<Location> {
        self.origins.get(pc).map(|origin| self.source.at(origin.span))
    }

    /// A place in other code means that nothing has been noted in this yet, and so stands for its start.
    pub(crate) fn location_of(&self, place: Place) -> Option<Location> {
        let next = place.0.wrapping_sub(self.ops.as_ptr().addr()) / size_of::<Op>();
        self.location(next.wrapping_sub(1)).or_else(|| self.location(0))
    }
}

/// An instruction, by the address at which it ends. The machine has that at hand, and need not work out an index.
#[derive(Clone, Copy)]
pub(crate) struct Place(pub usize);

pub(crate) struct FunctionCode {
    pub name: Arc<str>,
    pub start: usize,
    pub end: usize,
    pub registers: usize,
    pub first_temporary: Reg,
    /// The first registers. `rest` and `named_rest` follow, then the captured cells.
    pub parameters: Vec<ParameterCode>,
    pub positional: usize,
    pub has_rest: bool,
    pub has_named_rest: bool,
    /// If the body never looks at the other named arguments, no map of them is made.
    pub reads_named_rest: bool,
    /// The numbers of positional arguments that need no more than copying.
    pub plain_arity: std::ops::Range<usize>,
    pub first_cell: usize,
    pub generator: bool,
}

impl FunctionCode {
    pub fn holds(&self, pc: usize) -> bool {
        (self.start..self.end).contains(&pc)
    }
}

pub(crate) struct ParameterCode {
    pub name: Arc<str>,
    pub required: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub span: Span,
    /// The innermost loop whose pass this instruction belongs to.
    pub within: Option<u32>,
    /// Where a shortcut goes when its operands are not plain.
    pub slow_path: Target,
}

/// What errors and traces say about a loop.
pub(crate) struct LoopRecord {
    pub span: Span,
    pub parent: Option<u32>,
    pub state: Reg,
    pub variables: Vec<(Arc<str>, Slot)>,
}

/// The operands of an instruction that can have many.
pub(crate) struct Site {
    pub operands: Box<[Operand]>,
    /// An index into `name_lists`, whose first list is empty.
    pub names: u32,
}

/// Text to write. Short text is padded, since a copy of fixed size needs no call.
pub(crate) enum FixedText {
    Short([u8; Self::SHORT], u8),
    Long(Box<[u8]>),
}

impl FixedText {
    pub const SHORT: usize = 32;

    pub fn new(bytes: &[u8]) -> Self {
        let mut padded = [0; Self::SHORT];
        match padded.get_mut(..bytes.len()) {
            Some(start) => start.copy_from_slice(bytes),
            None => return Self::Long(bytes.into()),
        }
        Self::Short(padded, bytes.len() as u8)
    }
}

/// An index into `ops`; a label while compiling.
pub(crate) type Target = u32;

/// Where a variable lives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slot {
    Register(Reg),
    /// In a cell that closures share; the register holds the cell.
    Cell(Reg),
    Global(u32),
}

/// The outcomes of a comparison that count as true.
#[derive(Clone, Copy)]
pub(crate) struct Outcomes(u8);

impl Outcomes {
    pub const EQUAL: Self = Self::of(false, true, false);

    pub const fn of(less: bool, equal: bool, greater: bool) -> Self {
        Self(less as u8 | (equal as u8) << 1 | (greater as u8) << 2)
    }

    pub fn negated(self) -> Self {
        Self(self.0 ^ 0b111)
    }

    #[inline(always)]
    pub fn include(self, ordering: std::cmp::Ordering) -> bool {
        self.0 >> (ordering as i8 + 1) & 1 != 0
    }
}

/// How the key of a pass follows from its number, unless a cursor supplies it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keys {
    FromZero,
    FromOne,
    /// One more than the key before, which the program may have changed.
    Successive,
}

#[derive(Clone, Copy)]
pub(crate) enum Event {
    Pass,
    Separator,
    Break,
    Continue,
}

/// The registers that a loop keeps its state in: the number of the pass from 1, what it walks (or the
/// count, for a range), and a range's next integer and step.
pub(crate) const LOOP_STATE_SIZE: u32 = 4;

#[derive(Clone, Copy)]
#[rustfmt::skip]
pub(crate) enum Op {
    Move { dst: Reg, src: Operand },
    /// Unlike `Move`, leaves a temporary as it is.
    Copy { dst: Reg, src: Reg },
    Clear { dst: Reg },
    /// Wraps what the register holds in a new cell.
    MakeCell { cell: Reg },
    /// These three jump if the variable is unset.
    Check { src: Reg, target: Target },
    GetCell { dst: Reg, cell: Reg, target: Target },
    GetGlobal { dst: Reg, global: u32, target: Target },
    SetCell { cell: Reg, src: Operand },
    SetGlobal { global: u32, src: Operand },
    Unbound { name: Operand },

    // Shortcuts. Each goes to its slow path unless its operands and its result are plain.
    Add { dst: Reg, a: Reg, b: Reg },
    Subtract { dst: Reg, a: Reg, b: Reg },
    Multiply { dst: Reg, a: Reg, b: Reg },
    FloorDivide { dst: Reg, a: Reg, b: Reg },
    FloorModulo { dst: Reg, a: Reg, b: Reg },
    Remainder { dst: Reg, a: Reg, b: Reg },
    AddInt { dst: Reg, a: Reg, b: i32 },
    MultiplyInt { dst: Reg, a: Reg, b: i32 },
    /// The constant of this and the next two is positive.
    FloorDivideInt { dst: Reg, a: Reg, b: u32 },
    FloorModuloInt { dst: Reg, a: Reg, b: u32 },
    RemainderInt { dst: Reg, a: Reg, b: u32 },
    ShiftRight { dst: Reg, a: Reg, bits: u32 },
    Mask { dst: Reg, a: Reg, mask: u32 },
    Identity { dst: Reg, a: Reg },
    DataIdentity { dst: Reg, a: Reg },
    Member { dst: Reg, map: Reg, name: u32 },
    Item { dst: Reg, list: Operand, index: Reg },
    StoreItem { list: Reg, index: Reg, src: Operand },
    Compare { dst: Reg, a: Reg, b: Reg, outcomes: Outcomes },
    CompareInt { dst: Reg, a: Reg, b: i32, outcomes: Outcomes },
    JumpIf { a: Reg, b: Reg, outcomes: Outcomes, target: Target },
    /// These three jump if the truth of their test is `when`.
    JumpIfLessInt { a: Reg, b: i32, when: bool, target: Target },
    JumpIfEqualInt { a: Reg, b: i32, when: bool, target: Target },
    JumpIfAnyBit { a: Reg, mask: u32, when: bool, target: Target },

    Jump { target: Target },
    /// Jumps if the truth of `src` is `when`. With `keep`, a temporary is not cleared.
    Branch { src: Reg, when: bool, keep: bool, target: Target },

    /// These four take their operands from the loop's state registers, and leave its state there.
    StartCount { state: Reg },
    StartRange { state: Reg, inclusive: bool },
    StartEach { state: Reg },
    StartIndexed { state: Reg },
    /// Jumps if there is another pass.
    Next { state: Reg, item: Reg, target: Target },
    /// Counts a pass of a loop that has no sequence, and jumps.
    Repeat { state: Reg, target: Target },
    Key { dst: Reg, state: Reg, keys: Keys },
    EnterLoop { label: Operand },
    RecordPass { state: Reg, item: Reg, keys: Keys },
    LeaveLoop,
    HideLoops,
    RevealLoops,
    LoopInfo { dst: Reg, query: LoopQuery },
    LabelledLoopInfo { dst: Reg, query: LoopQuery, label: Operand },
    AllLoopKeys { dst: Reg },
    SetLoopKey { src: Operand },
    CheckLevels { src: Reg, most: u32 },

    PushHandler { fault: Reg, exits: bool, target: Target },
    PopHandler,
    Raise { src: Operand },
    /// Runs a `finally` block, which ends in `Resume`.
    Visit { link: Reg, target: Target },
    Resume { link: Reg },

    EmitText { text: u32 },
    Emit { src: Operand },
    BeginCapture,
    EndCapture { dst: Reg, kind: TextKind },

    List { dst: Reg, site: u32 },
    Append { list: Operand, item: Operand },
    Builtin1 { dst: Reg, builtin: u16, a: Operand },
    Builtin2 { dst: Reg, builtin: u16, a: Operand, b: Operand },
    Builtin { dst: Reg, builtin: u16, site: u32 },
    /// The variable is in the register, which the site's operands do not include.
    Update { dst: Reg, updater: u16, place: Reg, site: u32 },
    UpdateCell { dst: Reg, updater: u16, cell: Reg, site: u32 },
    UpdateGlobal { dst: Reg, updater: u16, global: u32, site: u32 },
    /// The site holds the cells that the function captures.
    Closure { dst: Reg, function: u32, site: u32 },
    Call { dst: Reg, callee: Operand, site: u32, tail: bool },
    /// The site holds the positional and the named arguments.
    Apply { dst: Reg, callee: Operand, site: u32, tail: bool },
    Return { src: Operand },
    Yield { src: Operand },

    /// `src` is the separator, or the number of levels.
    Trace { event: Event, src: Operand },
    /// Closes every function, and is never reached.
    End,
}

const _: () = assert!(size_of::<Op>() == 16);

impl Op {
    pub fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Self::Check { target, .. }
            | Self::GetCell { target, .. }
            | Self::GetGlobal { target, .. }
            | Self::JumpIf { target, .. }
            | Self::JumpIfLessInt { target, .. }
            | Self::JumpIfEqualInt { target, .. }
            | Self::JumpIfAnyBit { target, .. }
            | Self::Jump { target }
            | Self::Branch { target, .. }
            | Self::Next { target, .. }
            | Self::Repeat { target, .. }
            | Self::PushHandler { target, .. }
            | Self::Visit { target, .. } => Some(target),
            _ => None,
        }
    }
}
