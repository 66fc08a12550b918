//! Python's operators, on values of any type.

pub(crate) mod arithmetic;
pub(crate) mod compare;
pub(crate) mod deferred;
pub(crate) mod hash;
pub(crate) mod subscript;

use std::cmp::Ordering;

use flow_ir::{Builtin, Runtime, Shortcut, Updater, builtin, updater};
use flow_value::{Result, Value};

/// Which operand of a binary operator an object is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Positive,
    Invert,
    Absolute,
}

macro_rules! operators {
    ($($operator:ident $symbol:literal $($shortcut:ident)?: $help:literal,)*) => {
        /// A binary operator that is no comparison.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Operator {
            $($operator,)*
        }

        impl Operator {
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$operator => $symbol,)*
                }
            }

            pub fn builtin(self) -> &'static Builtin {
                match self {$(
                    Self::$operator => {
                        fn apply(left: &Value, right: &Value) -> Result<Value> {
                            arithmetic::binary(Operator::$operator, left, right)
                        }
                        static BUILTIN: Builtin =
                            builtin!($symbol, apply(left, right), $help)$(.with_shortcut(Shortcut::$shortcut))?;
                        &BUILTIN
                    }
                )*}
            }

            /// The operator's augmented assignment, such as `+=`. It takes the right operand.
            pub fn updater(self) -> &'static Updater {
                match self {$(
                    Self::$operator => {
                        fn apply(rt: &mut dyn Runtime, place: &mut Value, right: &Value) -> Result<()> {
                            arithmetic::update(rt, Operator::$operator, place, right)
                        }
                        static UPDATER: Updater = updater!(concat!($symbol, "="), apply(rt; right), $help)
                            $(.with_shortcut(Shortcut::$shortcut))?;
                        &UPDATER
                    }
                )*}
            }
        }
    };
}

operators! {
    Add "+" Add: "Adds numbers, or joins sequences.",
    Subtract "-" Subtract: "Subtracts numbers or sets.",
    Multiply "*" Multiply: "Multiplies numbers, or repeats a sequence.",
    MatrixMultiply "@": "Multiplies matrices, which no built-in type is.",
    Divide "/": "Divides, giving a float.",
    FloorDivide "//" FloorDivide: "Divides and rounds down.",
    Modulo "%" FloorModulo: "The remainder of `//`, or text formatted with values.",
    Power "**": "Raises to a power.",
    ShiftLeft "<<": "Shifts bits to the left.",
    ShiftRight ">>": "Shifts bits to the right.",
    BitAnd "&": "The bits or items that both have.",
    BitOr "|": "The bits, items or entries that either has.",
    BitXor "^": "The bits or items that only one has.",
}

macro_rules! comparisons {
    ($($comparison:ident $symbol:literal $holds:ident: $help:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Comparison {
            $($comparison,)*
        }

        impl Comparison {
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$comparison => $symbol,)*
                }
            }

            /// Whether the comparison is true of operands in this order.
            #[inline]
            pub fn holds(self, ordering: Ordering) -> bool {
                match self {
                    $(Self::$comparison => ordering.$holds(),)*
                }
            }

            pub fn builtin(self) -> &'static Builtin {
                match self {$(
                    Self::$comparison => {
                        fn apply(left: &Value, right: &Value) -> Result<bool> {
                            compare::compare(Comparison::$comparison, left, right)
                        }
                        static BUILTIN: Builtin =
                            builtin!($symbol, apply(left, right), $help).with_shortcut(Shortcut::$comparison);
                        &BUILTIN
                    }
                )*}
            }
        }
    };
}

comparisons! {
    Less "<" is_lt: "Whether `left` is less.",
    LessOrEqual "<=" is_le: "Whether `left` is less or equal.",
    Greater ">" is_gt: "Whether `left` is greater.",
    GreaterOrEqual ">=" is_ge: "Whether `left` is greater or equal.",
    Equal "==" is_eq: "Whether the values are equal.",
    NotEqual "!=" is_ne: "Whether the values differ.",
}
