//! Restating a template as text and fields, which is all that termcap, GEOS and TERMCHS can say.
//!
//! Terminfo has many ways to write one sum, so we look at what a template prints, not at how it is written.

use crate::entry::param::{Op, Output, Printf, Template};

/// No longer template is a row of fields, and sampling one would be slow.
const MAX_OPS: usize = 96;
const MAX_TEXT: usize = 512;
/// What the other parameters hold while one is varied. Two sets, to catch a field that mixes parameters.
const RESTING: [[i32; 9]; 2] = [[0; 9], [3, 5, 7, 11, 13, 17, 19, 23, 29]];

#[derive(Debug)]
pub(super) enum Piece {
    Text(Vec<u8>),
    Field(Field),
}

/// The place where one parameter is printed.
#[derive(Debug)]
pub(super) struct Field {
    /// From 0.
    pub param: usize,
    pub print: Print,
    /// Values of the parameter in rising order, each with the value printed for it.
    samples: Vec<(i32, i32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Print {
    Byte,
    /// In at least this many digits, filled with zeros or blanks.
    Decimal {
        width: usize,
        zeros: bool,
    },
    Text,
}

impl Print {
    fn of(format: &Printf) -> Option<Self> {
        let Printf { conversion, width, precision, zeros, left: false, alternate: false, sign: None } = *format else {
            return None;
        };
        match (conversion, precision) {
            (b's', None) if width == 0 => Some(Self::Text),
            (b'd' | b'u', None) => Some(Self::Decimal { width, zeros: zeros || width < 2 }),
            (b'd' | b'u', Some(digits)) if digits >= width.max(1) => Some(Self::Decimal { width: digits, zeros: true }),
            _ => None,
        }
    }
}

impl Field {
    /// What is added to `coding(parameter)` to give the printed value, if that is always the same. For a byte it is
    /// from 0 to 255.
    pub(super) fn offset(&self, coding: impl Fn(i32) -> i32) -> Option<i32> {
        let mut offsets = self.samples.iter().map(|&(value, printed)| self.wrap(printed.wrapping_sub(coding(value))));
        let first = offsets.next().unwrap_or(0);
        offsets.all(|offset| offset == first).then_some(first)
    }

    /// The last value before the printed ones first jump, and the size of that jump.
    pub(super) fn first_jump(&self) -> Option<(i32, i32)> {
        let offset = |&(value, printed): &(i32, i32)| printed.wrapping_sub(value);
        let jump = |pair: &[(i32, i32)]| (pair[0].0, self.wrap(offset(&pair[1]).wrapping_sub(offset(&pair[0]))));
        self.samples.windows(2).map(jump).find(|&(_, size)| size != 0)
    }

    fn wrap(&self, value: i32) -> i32 {
        if self.print == Print::Byte { value & 0xff } else { value }
    }
}

/// One expansion: the text before each printed value and after the last, and those values.
#[derive(Default)]
struct Sample {
    text: Vec<u8>,
    /// Where in `text` each value stands, and how it is printed.
    places: Vec<(usize, Option<Print>)>,
    values: Vec<i32>,
}

impl Sample {
    fn take(&mut self, template: &Template, params: &[i32]) {
        self.text.clear();
        self.places.clear();
        self.values.clear();
        template.trace(params, |output| {
            let (print, value) = match output {
                Output::Text(text) => return self.text.extend_from_slice(text),
                Output::Delay(_) => return,
                Output::Char(value) => (Some(Print::Byte), value),
                Output::Number(value, format) => (Print::of(format), value),
                Output::String(_, format) => (Print::of(format), 0),
            };
            self.places.push((self.text.len(), print));
            self.values.push(value);
        });
    }
}

/// Gives `None` if the text depends on the parameters, or a printed value on several of them. Delays are left out.
pub(super) fn layout(template: &Template) -> Option<Vec<Piece>> {
    let ops = template.ops();
    if ops.len() > MAX_OPS || ops.contains(&Op::Length) {
        return None;
    }
    let mut base = Sample::default();
    base.take(template, &RESTING[0]);
    if base.text.len() > MAX_TEXT {
        return None;
    }
    let mut fields = sample_fields(template, &base)?.into_iter();
    let mut text_params = ops.windows(2).filter_map(|pair| match pair {
        [Op::Param(number), Op::Print(Printf { conversion: b's', .. })] => Some(usize::from(number - 1)),
        _ => None,
    });

    let mut pieces = Vec::new();
    let mut start = 0;
    for (&(end, print), value) in base.places.iter().zip(&base.values) {
        pieces.push(Piece::Text(base.text[std::mem::replace(&mut start, end)..end].to_vec()));
        pieces.push(match (fields.next()?, print?) {
            (Some(field), _) => Piece::Field(field),
            (None, Print::Text) => {
                Piece::Field(Field { param: text_params.next()?, print: Print::Text, samples: Vec::new() })
            }
            (None, Print::Byte) => Piece::Text(vec![*value as u8]),
            (None, Print::Decimal { width, zeros: true }) => Piece::Text(format!("{value:0width$}").into_bytes()),
            (None, Print::Decimal { width, .. }) => Piece::Text(format!("{value:width$}").into_bytes()),
        });
    }
    pieces.push(Piece::Text(base.text[start..].to_vec()));
    Some(pieces)
}

/// For each value in `base`, the field that it is, or `None` if it is constant.
fn sample_fields(template: &Template, base: &Sample) -> Option<Vec<Option<Field>>> {
    let ops = template.ops();
    let values = telling_values(ops);
    let mut fields: Vec<Option<Field>> = base.values.iter().map(|_| None).collect();
    let mut sample = Sample::default();
    for param in (0..9).filter(|&param| ops.contains(&Op::Param(param as u8 + 1))) {
        let mut columns = RESTING.map(|_| vec![Vec::with_capacity(values.len()); fields.len()]);
        for (mut params, columns) in RESTING.into_iter().zip(&mut columns) {
            for &value in &values {
                params[param] = value;
                sample.take(template, &params);
                if (&sample.text, &sample.places) != (&base.text, &base.places) {
                    return None;
                }
                columns.iter_mut().zip(&sample.values).for_each(|(column, &printed)| column.push((value, printed)));
            }
        }
        let varies = |column: &[(i32, i32)]| column.iter().any(|&(_, printed)| printed != column[0].1);
        let [columns, others] = columns;
        for (at, (samples, other)) in columns.into_iter().zip(others).enumerate() {
            if varies(&samples) || varies(&other) {
                let is_independent = samples == other;
                let earlier = fields[at].replace(Field { param, print: base.places[at].1?, samples });
                (is_independent && earlier.is_none()).then_some(())?;
            }
        }
    }
    Some(fields)
}

/// Values of a parameter that tell what a template does with it.
fn telling_values(ops: &[Op]) -> Vec<i32> {
    use crate::entry::param::Binary::{Add, Subtract};
    if ops
        .iter()
        .all(|op| !matches!(op, Op::Unary(_) | Op::Then | Op::Binary(_)) || matches!(op, Op::Binary(Add | Subtract)))
    {
        return vec![0, 1, 2, 17, 100, 255];
    }
    let constants =
        ops.iter().filter_map(|op| if let Op::Constant(number @ 255..) = op { Some(*number) } else { None });
    let mut values: Vec<_> =
        (0..=256).chain(constants.flat_map(|number| [number - 1, number, number.saturating_add(1)])).collect();
    values.sort_unstable();
    values.dedup();
    values
}
