//! The format specification mini-language: `[[fill]align][sign][z][#][0][width][grouping][.precision][type]`.

use flow_value::{Fault, IBig, Result, Value};

use super::field::{Align, Field, grouped, integer_digits, truncated};
use super::float::{magnitude_text, write_shortest};
use crate::number::integer::is_negative;
use crate::object::as_object;
use crate::text::code_point;
use crate::{Complex, downcast, overflow_error, to_float, to_integer, to_str, type_name, value_error};

/// `format(value, spec)`.
pub fn format_value(value: &Value, spec: &str) -> Result<String> {
    let mut out = String::new();
    let name = type_name(value);
    match value {
        _ if spec.is_empty() => out.push_str(&to_str(value)?),
        Value::Text(text) => Spec::parse(spec, name, Align::Left)?.write_text(&mut out, text)?,
        Value::Float(float) => Spec::parse(spec, name, Align::Right)?.write_float(&mut out, *float)?,
        Value::Bool(_) | Value::Int(_) | Value::BigInt(_) => {
            let spec = Spec::parse(spec, name, Align::Right)?;
            match spec.kind {
                Some('e' | 'E' | 'f' | 'F' | 'g' | 'G' | '%') => {
                    spec.write_float(&mut out, to_float(value)?)?
                }
                _ => spec.write_integer(&mut out, &to_integer(value)?)?,
            }
        }
        _ if let Some(complex) = downcast::<Complex>(value) => {
            Spec::parse(spec, name, Align::Right)?.write_complex(&mut out, *complex)?;
        }
        _ if let Some(object) = as_object(value) => {
            return match (object.format(spec)?, object.base()) {
                (Some(text), _) => Ok(text),
                (None, Some(base)) => format_value(&base, spec),
                (None, None) => Err(unsupported(name)),
            };
        }
        _ => return Err(unsupported(name)),
    }
    Ok(out)
}

fn unsupported(type_name: &str) -> Fault {
    Fault::type_error(format!("unsupported format string passed to {type_name}.__format__"))
}

struct Spec<'a> {
    field: Field,
    has_sign: bool,
    drops_sign_of_zero: bool,
    alternate: bool,
    grouping: Option<char>,
    precision: Option<usize>,
    kind: Option<char>,
    /// Of the value, for messages.
    type_name: &'a str,
}

/// Takes the next character if it is one of `choices`, which are ASCII.
#[inline]
pub(super) fn take(rest: &mut &str, choices: &str) -> Option<char> {
    let next = rest.bytes().next().filter(|next| choices.bytes().any(|choice| choice == *next))?;
    *rest = &rest[1..];
    Some(next.into())
}

pub(super) fn take_number(rest: &mut &str) -> Result<Option<usize>> {
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = after;
    match digits.parse::<isize>() {
        _ if digits.is_empty() => Ok(None),
        Ok(number) => Ok(Some(number.unsigned_abs())),
        Err(_) => Err(value_error("Too many decimal digits in format string")),
    }
}

impl<'a> Spec<'a> {
    fn parse(spec: &str, type_name: &'a str, default_align: Align) -> Result<Self> {
        const ALIGNMENTS: &str = "<>^=";
        let mut characters = spec.chars();
        let fill = characters.next().filter(|_| characters.as_str().starts_with(|c| ALIGNMENTS.contains(c)));
        let rest = &mut if fill.is_some() { characters.as_str() } else { spec };
        let (align, sign) = (take(rest, ALIGNMENTS), take(rest, "+- "));
        let (drops_sign_of_zero, alternate) = (take(rest, "z").is_some(), take(rest, "#").is_some());
        let pads_with_zeros = fill.is_none() && take(rest, "0").is_some();
        let field = Field {
            fill: fill.unwrap_or(if pads_with_zeros { '0' } else { ' ' }),
            align: match align {
                Some('<') => Align::Left,
                Some('>') => Align::Right,
                Some('^') => Align::Centre,
                Some(_) => Align::AfterSign,
                None if pads_with_zeros && default_align == Align::Right => Align::AfterSign,
                None => default_align,
            },
            width: take_number(rest)?.unwrap_or(0),
            plus: match sign {
                Some('+') => "+",
                Some(' ') => " ",
                _ => "",
            },
        };
        let grouping = take(rest, ",_");
        if grouping.is_some_and(|first| rest.starts_with(if first == ',' { '_' } else { ',' })) {
            return Err(value_error("Cannot specify both ',' and '_'."));
        }
        let precision = take(rest, ".")
            .map(|_| take_number(rest)?.ok_or_else(|| value_error("Format specifier missing precision")))
            .transpose()?;
        let kind = rest.chars().next().or((type_name == "str").then_some('s'));
        if rest.chars().nth(1).is_some() {
            return Err(value_error(format!(
                "Invalid format specifier '{spec}' for object of type '{type_name}'"
            )));
        }
        if let (Some(separator), Some(kind)) = (grouping, kind)
            && !("deEfFgG%".contains(kind) || separator == '_' && "boxX".contains(kind))
        {
            return Err(value_error(format!("Cannot specify '{separator}' with '{kind}'.")));
        }
        let has_sign = sign.is_some();
        Ok(Self { field, has_sign, drops_sign_of_zero, alternate, grouping, precision, kind, type_name })
    }

    fn allow_kinds(&self, kinds: &str) -> Result<()> {
        match self.kind {
            Some(kind) if !kinds.contains(kind) => {
                let shown =
                    if kind.is_ascii_graphic() { kind.into() } else { format!("\\x{:x}", u32::from(kind)) };
                Err(value_error(format!(
                    "Unknown format code '{shown}' for object of type '{}'",
                    self.type_name
                )))
            }
            _ => Ok(()),
        }
    }

    fn write_text(&self, out: &mut String, text: &str) -> Result<()> {
        self.allow_kinds("s")?;
        let refused = [
            (self.field.plus == " ", "Space"),
            (self.has_sign, "Sign"),
            (self.drops_sign_of_zero, "Negative zero coercion (z)"),
            (self.alternate, "Alternate form (#)"),
            (self.field.align == Align::AfterSign, "'=' alignment"),
        ];
        refuse(&refused, "in string format specifier")?;
        self.field.write(out, &[], truncated(text, self.precision))
    }

    fn write_integer(&self, out: &mut String, integer: &IBig) -> Result<()> {
        self.allow_kinds("bcdnoxX")?;
        let refused = [
            (self.precision.is_some(), "Precision"),
            (self.drops_sign_of_zero, "Negative zero coercion (z)"),
        ];
        refuse(&refused, "in integer format specifier")?;
        if self.kind == Some('c') {
            let refused = [(self.has_sign, "Sign"), (self.alternate, "Alternate form (#)")];
            refuse(&refused, "with integer format specifier 'c'")?;
            return self.field.write(out, &[], formatted_character(integer)?.encode_utf8(&mut [0; 4]));
        }
        let (prefix, digits) = integer_digits(integer, self.kind.unwrap_or('d'))?;
        let head = [self.field.sign(is_negative(integer)), if self.alternate { prefix } else { "" }];
        self.write_grouped(out, &head, &digits, digits.len(), if prefix.is_empty() { 3 } else { 4 })
    }

    fn write_float(&self, out: &mut String, float: f64) -> Result<()> {
        self.allow_kinds("eEfFgGn%")?;
        let text = match self.kind {
            Some('%') => self.magnitude(float * 100.0, Some('f'))? + "%",
            kind => self.magnitude(float, kind)?,
        };
        self.write_real(out, self.field.sign(self.shows_minus(float, &text)), &text)
    }

    fn write_complex(&self, out: &mut String, complex: Complex) -> Result<()> {
        self.allow_kinds("eEfFgGn")?;
        if self.field.fill == '0' {
            return Err(value_error("Zero padding is not allowed in complex format specifier"));
        }
        if self.field.align == Align::AfterSign {
            return Err(value_error("'=' alignment flag is not allowed in complex format specifier"));
        }
        let bare = Self { field: Field { width: 0, ..self.field }, ..*self };
        let write_part = |body: &mut String, part: f64, plus| {
            let mut text = String::new();
            match (self.kind, self.precision) {
                (None, None) => write_shortest(&mut text, part.abs(), if self.alternate { "." } else { "" }),
                (kind, _) => text = self.magnitude(part, kind.or(Some('g')))?,
            }
            bare.write_real(body, if self.shows_minus(part, &text) { "-" } else { plus }, &text)
        };
        let mut body = String::new();
        if self.kind.is_none() && complex.re == 0.0 && complex.re.is_sign_positive() {
            write_part(&mut body, complex.im, self.field.plus)?;
            return self.field.write(out, &[], &(body + "j"));
        }
        write_part(&mut body, complex.re, self.field.plus)?;
        write_part(&mut body, complex.im, "+")?;
        self.field.write(out, &[], &if self.kind.is_none() { format!("({body}j)") } else { body + "j" })
    }

    fn magnitude(&self, float: f64, kind: Option<char>) -> Result<String> {
        magnitude_text(float, kind, self.precision, self.alternate)
    }

    fn shows_minus(&self, float: f64, text: &str) -> bool {
        let shows_as_zero = || float.is_finite() && !text.contains(|c| matches!(c, '1'..='9'));
        float.is_sign_negative() && !float.is_nan() && !(self.drops_sign_of_zero && shows_as_zero())
    }

    fn write_real(&self, out: &mut String, sign: &str, text: &str) -> Result<()> {
        self.write_grouped(out, &[sign], text, text.bytes().take_while(u8::is_ascii_digit).count(), 3)
    }

    /// Writes a number, with its first `whole` digits in groups of `size`.
    fn write_grouped(
        &self,
        out: &mut String,
        head: &[&str],
        text: &str,
        whole: usize,
        size: usize,
    ) -> Result<()> {
        let Some(separator) = self.grouping.filter(|_| whole > 0) else {
            return self.field.write(out, head, text);
        };
        // Zeros that pad a number are grouped with its digits.
        let (digits, tail) = text.split_at(whole);
        let least_width = match self.field {
            Field { fill: '0', align: Align::AfterSign, width, .. } => {
                width.saturating_sub(head.concat().len() + tail.len())
            }
            _ => 0,
        };
        self.field.write(out, head, &(grouped(digits, separator, size, least_width)? + tail))
    }
}

/// Fails for the first option that is present.
fn refuse(options: &[(bool, &str)], place: &str) -> Result<()> {
    match options.iter().find(|(is_present, _)| *is_present) {
        Some((_, option)) => Err(value_error(format!("{option} not allowed {place}"))),
        None => Ok(()),
    }
}

/// The character of the type `c`.
pub(super) fn formatted_character(code: &IBig) -> Result<char> {
    code_point(i64::try_from(code).unwrap_or(-1))?
        .ok_or_else(|| overflow_error("%c arg not in range(0x110000)"))
}
