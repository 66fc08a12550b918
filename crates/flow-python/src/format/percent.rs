//! `template % values`.

use flow_value::{Fault, Result, Text, Value, meter};

use super::field::{Align, Field, integer_digits, truncated};
use super::float::magnitude_text;
use super::spec::{formatted_character, take, take_number};
use super::template::convert;
use crate::number::integer::is_negative;
use crate::object::base_of;
use crate::text::push_repeated;
use crate::{
    dict_get, float_to_int, is_integer, key_error, to_float, to_index, to_integer, to_str, type_name,
    value_error,
};

pub fn percent_format(template: &str, values: &Value) -> Result<String> {
    let base = base_of(values);
    let plain = base.as_ref().unwrap_or(values);
    let mut operands = Operands {
        whole: plain,
        unread: match plain {
            Value::Tuple(items) => items,
            _ => std::slice::from_ref(values),
        },
    };
    let mut out = String::with_capacity(template.len() + 8);
    let mut rest = template;
    while let Some(at) = rest.bytes().position(|byte| byte == b'%') {
        meter::tick()?;
        out.push_str(&rest[..at]);
        rest = &rest[at + 1..];
        if take(&mut rest, "%").is_some() {
            out.push('%');
            continue;
        }
        let keyed = take(&mut rest, "(").map(|_| operands.keyed(&mut rest)).transpose()?;
        let conversion = Conversion::parse(&mut rest, &mut operands)?;
        let value = keyed.as_ref().map_or_else(|| operands.next(), Ok)?;
        if !conversion.write(&mut out, value)? {
            let (kind, index) =
                (conversion.kind, template[..template.len() - rest.len()].chars().count() - 1);
            let (shown, code) = (if (' '..='~').contains(&kind) { kind } else { '?' }, u32::from(kind));
            return Err(value_error(format!(
                "unsupported format character '{shown}' ({code:#x}) at index {index}"
            )));
        }
    }
    if !operands.unread.is_empty() && !operands.is_subscriptable() {
        return Err(Fault::type_error("not all arguments converted during string formatting"));
    }
    out.push_str(rest);
    Ok(out)
}

struct Operands<'a> {
    whole: &'a Value,
    unread: &'a [Value],
}

impl<'a> Operands<'a> {
    fn next(&mut self) -> Result<&'a Value> {
        self.unread
            .split_off_first()
            .ok_or_else(|| Fault::type_error("not enough arguments for format string"))
    }

    /// Such an operand might have been meant as a mapping, so it need not be used.
    fn is_subscriptable(&self) -> bool {
        matches!(self.whole, Value::Map(_) | Value::List(_) | Value::Bytes(_))
            || crate::downcast::<crate::Range>(self.whole).is_some()
    }

    /// Reads the `key)` of `%(key)s`, and gives its value.
    fn keyed(&mut self, rest: &mut &str) -> Result<Value> {
        let Value::Map(map) = self.whole else { return Err(Fault::type_error("format requires a mapping")) };
        let mut depth = 1;
        let end = rest.find(|c| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            depth == 0
        });
        let end = end.ok_or_else(|| value_error("incomplete format key"))?;
        let key = Value::from(&rest[..end]);
        (*rest, self.unread) = (&rest[end + 1..], &[]);
        dict_get(map, &key)?.ok_or_else(|| key_error(&key))
    }

    /// A number that is written out, or that a `*` takes from the operands.
    fn number(&mut self, rest: &mut &str) -> Result<i64> {
        if take(rest, "*").is_none() {
            return Ok(take_number(rest)?.unwrap_or(0) as i64);
        }
        match self.next()? {
            number if is_integer(number) => to_index(number),
            _ => Err(Fault::type_error("* wants int")),
        }
    }
}

struct Conversion {
    field: Field,
    pads_with_zeros: bool,
    alternate: bool,
    precision: Option<usize>,
    kind: char,
}

impl Conversion {
    fn parse(rest: &mut &str, operands: &mut Operands<'_>) -> Result<Self> {
        let flags;
        (flags, *rest) = rest.split_at(rest.bytes().take_while(|flag| b"-+ #0".contains(flag)).count());
        let has = |flag| flags.bytes().any(|given| given == flag);
        let width = operands.number(rest)?;
        let precision = take(rest, ".").map(|_| operands.number(rest)).transpose()?;
        take(rest, "hlL");
        let kind = rest.chars().next().ok_or_else(|| value_error("incomplete format"))?;
        *rest = &rest[kind.len_utf8()..];
        let align = if has(b'-') || width < 0 { Align::Left } else { Align::Right };
        let plus = match (has(b'+'), has(b' ')) {
            (true, _) => "+",
            (false, true) => " ",
            (false, false) => "",
        };
        Ok(Self {
            field: Field { fill: ' ', align, width: width.unsigned_abs() as usize, plus },
            pads_with_zeros: has(b'0') && align == Align::Right,
            alternate: has(b'#'),
            precision: precision.map(|precision| usize::try_from(precision).unwrap_or(0)),
            kind,
        })
    }

    /// `false` if there is no such conversion.
    fn write(&self, out: &mut String, value: &Value) -> Result<bool> {
        match self.kind {
            's' | 'r' | 'a' => {
                let text = to_str(&convert(value, Some(self.kind))?)?;
                self.field.write(out, &[], truncated(&text, self.precision))?;
            }
            'c' => self.field.write(out, &[], &character_of(value)?)?,
            'd' | 'i' | 'u' | 'o' | 'x' | 'X' => self.write_integer(out, value)?,
            'e' | 'E' | 'f' | 'F' | 'g' | 'G' => {
                let float = to_float(value)?;
                let text = magnitude_text(float, Some(self.kind), self.precision, self.alternate)?;
                let sign = self.field.sign(float.is_sign_negative() && !float.is_nan());
                self.number_field().write(out, &[sign], &text)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn number_field(&self) -> Field {
        if self.pads_with_zeros {
            Field { fill: '0', align: Align::AfterSign, ..self.field }
        } else {
            self.field
        }
    }

    fn write_integer(&self, out: &mut String, value: &Value) -> Result<()> {
        let is_decimal = matches!(self.kind, 'd' | 'i' | 'u');
        let integer = match value {
            Value::Float(float) if is_decimal => to_integer(&float_to_int(*float)?)?,
            _ => to_integer(value).map_err(|_| {
                let wanted = if is_decimal { "a real number" } else { "an integer" };
                Fault::type_error(format!(
                    "%{} format: {wanted} is required, not {}",
                    self.kind,
                    type_name(value)
                ))
            })?,
        };
        let (prefix, mut digits) = integer_digits(&integer, self.kind)?;
        if let Some(zeros) = self.precision.and_then(|least| least.checked_sub(digits.len())) {
            let mut padded = String::new();
            push_repeated(&mut padded, '0', zeros)?;
            digits = padded + &digits;
        }
        let head = [self.field.sign(is_negative(&integer)), if self.alternate { prefix } else { "" }];
        self.number_field().write(out, &head, &digits)
    }
}

fn character_of(value: &Value) -> Result<Text> {
    match value {
        Value::Text(text) if text.char_count() == 1 => Ok(text.clone()),
        _ if is_integer(value) => formatted_character(&to_integer(value)?).map(Text::from),
        _ => Err(Fault::type_error("%c requires int or char")),
    }
}
