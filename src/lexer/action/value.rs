//! The values that actions compute with, and C's operators and string functions on them.
//!
//! An operation on a guess gives a guess, so a value that is called a number is exact:
//!
//! ```text
//! yyleng + 1            Number(3)
//! limit() + 1           Guess(1)      since limit() is Guess(0)
//! MODE_A == MODE_B      Number(0)     two names from a header are taken to differ
//! ```

use std::cmp::Ordering;

use super::LiteralId;

/// The guess for the value of a constant from a header. Most of those are limits.
const LIKELY_CONSTANT: i64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Number(i64),
    /// A value that depends on code which is not followed, with what it most likely is.
    Guess(i64),
    /// A constant from a header. Only its identity is known.
    Named(u32),
    /// A pointer to the offset `at` of a string.
    Pointer {
        string: StringKind,
        at: i32,
    },
}

/// A string that a pointer can point into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StringKind {
    /// A part of the input. It ends at this offset, and the pointer's is that of the input too.
    Input {
        end: u32,
    },
    /// A part of the input, or a copy of it, in which the code has changed some bytes.
    Overwritten {
        end: u32,
    },
    Literal(LiteralId),
}

impl StringKind {
    fn overwritten(self) -> Self {
        if let Self::Input { end } = self { Self::Overwritten { end } } else { self }
    }
}

impl Value {
    /// The value as an integer, or the best guess at it.
    pub fn likely(self) -> i64 {
        match self {
            Value::Number(number) | Value::Guess(number) => number,
            Value::Named(_) => LIKELY_CONSTANT,
            Value::Pointer { .. } => 1,
        }
    }

    /// Whether the value is not 0, if that is known.
    pub fn truth(self) -> Option<bool> {
        match self {
            Value::Number(number) => Some(number != 0),
            Value::Pointer { .. } => Some(true),
            Value::Guess(_) | Value::Named(_) => None,
        }
    }

    pub fn literal(literal: LiteralId) -> Self {
        Value::Pointer { string: StringKind::Literal(literal), at: 0 }
    }

    /// A pointer to the part of the input from `start` to `end`.
    pub fn input(start: usize, end: usize) -> Self {
        Value::Pointer { string: StringKind::Input { end: end as u32 }, at: start as i32 }
    }
}

/// A binary operator of C. A comparison gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Operator {
    pub fn apply(self, left: Value, right: Value) -> Value {
        use Operator::{Add, Equal, Subtract, Unequal};
        use Value::{Guess, Named, Number, Pointer};
        let exact = |left, right| self.on_integers(left, right).map_or(Guess(0), Number);
        match (left, right, self) {
            (Number(left), Number(right), _) => exact(left, right),
            (Named(left), Named(right), Equal | Unequal) => exact(left.into(), right.into()),
            (Pointer { string, at }, Number(step), Add | Subtract)
            | (Number(step), Pointer { string, at }, Add) => {
                let moved = self.on_integers(at.into(), step).and_then(|it| it.try_into().ok());
                moved.map_or(Guess(1), |at| Pointer { string, at })
            }
            (Pointer { string, at }, Pointer { string: other, at: other_at }, _)
                if string.overwritten() == other.overwritten() =>
            {
                exact(at.into(), other_at.into())
            }
            (Pointer { .. }, Number(0), Equal | Unequal)
            | (Number(0), Pointer { .. }, Equal | Unequal) => exact(1, 0),
            _ => Guess(self.on_integers(left.likely(), right.likely()).unwrap_or(0)),
        }
    }

    /// The result for two integers, unless C leaves it undefined.
    fn on_integers(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div(right),
            Operator::Remainder => left.checked_rem(right),
            Operator::And => Some(left & right),
            Operator::Or => Some(left | right),
            Operator::Xor => Some(left ^ right),
            Operator::ShiftLeft => left.checked_shl(right.try_into().ok()?),
            Operator::ShiftRight => left.checked_shr(right.try_into().ok()?),
            Operator::Equal => Some((left == right).into()),
            Operator::Unequal => Some((left != right).into()),
            Operator::Less => Some((left < right).into()),
            Operator::AtMost => Some((left <= right).into()),
            Operator::Greater => Some((left > right).into()),
            Operator::AtLeast => Some((left >= right).into()),
        }
    }
}

/// The functions of C's library that lexers test their text with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LibraryFunction {
    /// `strlen`.
    Length,
    /// `strcmp`, or with a third argument `strncmp`.
    Compare,
    /// `strcasecmp`, or with a third argument `strncasecmp`.
    CompareInAnyCase,
    /// `strchr`, or with a string as its second argument `strstr`.
    Find,
    ToLower,
    ToUpper,
    /// `isdigit` and its like. Each set bit stands for an ASCII character of the class.
    IsIn(u128),
    /// No function of C's: its argument, which other code may since have changed.
    Shared,
    /// No function of C's: its argument, a pointer through which the code has written.
    Overwritten,
}

/// The bytes that pointers can point to.
#[derive(Clone, Copy)]
pub struct Memory<'a> {
    pub input: &'a [u8],
    pub literals: &'a [Box<[u8]>],
}

impl<'a> Memory<'a> {
    /// The bytes from `pointer` to the end of its string, if it points into one.
    pub fn string(self, pointer: Value) -> Option<&'a [u8]> {
        let Value::Pointer { string, at } = pointer else { return None };
        let whole = match string {
            StringKind::Input { end } => self.input.get(..end as usize)?,
            StringKind::Overwritten { .. } => return None,
            StringKind::Literal(literal) => &self.literals[literal.index()],
        };
        whole.get(usize::try_from(at).ok()?..)
    }

    pub fn byte(self, pointer: Value) -> Value {
        if let Value::Pointer { string: StringKind::Overwritten { end }, at } = pointer {
            let original = Value::Pointer { string: StringKind::Input { end }, at };
            return Value::Guess(self.byte(original).likely());
        }
        match self.string(pointer) {
            Some(bytes) => Value::Number(bytes.first().map_or(0, |&byte| byte.into())),
            None => Value::Guess(0),
        }
    }

    /// Calls `function`. Most comparisons find a difference, so that is the guess for them.
    pub fn call(self, function: LibraryFunction, arguments: &[Value]) -> Value {
        use LibraryFunction::{Compare, CompareInAnyCase};
        let guess = i64::from(matches!(function, Compare | CompareInAnyCase));
        self.exact_call(function, arguments).unwrap_or(Value::Guess(guess))
    }

    fn exact_call(self, function: LibraryFunction, arguments: &[Value]) -> Option<Value> {
        use LibraryFunction::{Compare, CompareInAnyCase, Find, IsIn, Length, ToLower, ToUpper};
        let number = match (function, arguments) {
            (Length, &[text]) => self.string(text)?.len() as i64,
            (Compare | CompareInAnyCase, &[left, right, ref limit @ ..]) => {
                let limit = match *limit {
                    [] => usize::MAX,
                    [Value::Number(limit)] => limit.try_into().ok()?,
                    _ => return None,
                };
                let folds = function == CompareInAnyCase;
                compare(self.string(left)?, self.string(right)?, limit, folds) as i64
            }
            (LibraryFunction::Shared, &[Value::Number(number)]) => {
                return Some(Value::Guess(number));
            }
            (LibraryFunction::Shared, &[value]) => return Some(value),
            (LibraryFunction::Overwritten, &[Value::Pointer { string, at }]) => {
                return Some(Value::Pointer { string: string.overwritten(), at });
            }
            (Find, &[text, wanted]) => return self.find(text, wanted),
            (ToLower, &[Value::Number(byte)]) => {
                u8::try_from(byte).ok()?.to_ascii_lowercase().into()
            }
            (ToUpper, &[Value::Number(byte)]) => {
                u8::try_from(byte).ok()?.to_ascii_uppercase().into()
            }
            (IsIn(class), &[Value::Number(byte)]) => {
                ((0..128).contains(&byte) && class >> byte & 1 == 1).into()
            }
            _ => return None,
        };
        Some(Value::Number(number))
    }

    /// The pointer to the first `wanted` in `text`, or the null pointer.
    fn find(self, text: Value, wanted: Value) -> Option<Value> {
        let bytes = self.string(text)?;
        let index = match wanted {
            Value::Number(0) => Some(bytes.len()),
            Value::Number(byte) => memchr::memchr(byte as u8, bytes),
            _ => memchr::memmem::find(bytes, self.string(wanted)?),
        };
        Some(match index {
            Some(index) => Operator::Add.apply(text, Value::Number(index as i64)),
            None => Value::Number(0),
        })
    }
}

/// Compares at most `limit` bytes of two strings, ignoring case if `folds` is set.
fn compare(left: &[u8], right: &[u8], limit: usize, folds: bool) -> Ordering {
    let key = |&byte: &u8| if folds { byte.to_ascii_lowercase() } else { byte };
    left.iter().take(limit).map(key).cmp(right.iter().take(limit).map(key))
}
