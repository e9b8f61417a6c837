//! The timing file that util-linux's `script` writes beside a typescript. Each line has the seconds since the last.
//!
//! | Form | Line | Means |
//! |---|---|---|
//! | Classic | `0.25 17` | 17 bytes of output |
//! | Advanced | `O 0.25 17`, `I 0.25 1` | Output, and keys that were typed |
//! | | `S 0.25 SIGWINCH ROWS=30 COLS=100` | A signal |
//! | | `H 0.00 TERM vt100` | A fact about the session |

use super::buffer::Buffer;
use super::piece::{Error, Header, Piece, Size};
use super::typescript::{Part, Sessions};

const LONGEST_LINE: usize = 64 << 10;
/// Longer files are not measured against each other, and are taken to start together.
const LONGEST_MEASURED: usize = 16 << 20;
const THE_REST: usize = usize::MAX;

enum Step {
    Output(usize),
    Input(usize),
    Resize(Size),
    Fact(String, String),
    Other,
}

/// The step and its delay.
fn parse(line: &str) -> Option<(f64, Step)> {
    let is_classic = line.starts_with(|first: char| first.is_ascii_digit());
    let (kind, rest) = if is_classic { ("O", line) } else { line.split_once(' ')? };
    let (delay, rest) = rest.split_once(' ')?;
    // Some releases wrote the decimal mark of the locale.
    let delay = delay.replace(',', ".").parse().ok().filter(|delay: &f64| delay.is_finite())?;
    let field = |name: &str| rest.split(' ').find_map(|word| word.strip_prefix(name));
    let step = match kind {
        "O" => Step::Output(rest.trim().parse().ok()?),
        "I" => Step::Input(rest.trim().parse().ok()?),
        "S" if rest.starts_with("SIGWINCH") => Step::Resize(Size::parse(field("ROWS="), field("COLS="))),
        "S" => Step::Other,
        "H" => rest.split_once(' ').map_or(Step::Other, |(name, value)| Step::Fact(name.into(), value.into())),
        _ => return None,
    };
    Some((delay, step))
}

/// A typescript that is read at the pace of its timing file.
pub(super) struct Timing<'a> {
    file: Buffer<'a>,
    sessions: Sessions,
    line: u32,
    elapsed: f64,
    /// What is left of the last line that was read.
    step: Step,
    /// Whether the line before was a command, which may run on over more lines.
    in_command: bool,
    /// With `--log-io`, the keys stand in the typescript among the output.
    has_keys: bool,
    /// How many bytes are left of the sessions that came before the timing file was begun.
    untimed: usize,
}

impl<'a> Timing<'a> {
    pub fn start(mut file: Buffer<'a>, typescript: &mut Buffer) -> Result<(Header, Self), Error> {
        let untimed = match (file.whole(LONGEST_MEASURED)?, typescript.whole(LONGEST_MEASURED)?) {
            (Some(file), Some(typescript)) => untimed_length(file, typescript)?,
            _ => 0,
        };
        let (header, timing) = Self::read_headers(file, typescript)?;
        if untimed > 0 && timing.has_keys {
            return Err(Error::malformed(
                "the timing file is for the last session alone, so the keys that were typed in the earlier ones \
                 cannot be told from their output: save that session as a file of its own",
            ));
        }
        Ok((header, Self { untimed, ..timing }))
    }

    /// Where both files state a thing, the typescript wins.
    fn read_headers(file: Buffer<'a>, typescript: &mut Buffer) -> Result<(Header, Self), Error> {
        let (header, sessions) = Sessions::start(typescript);
        let (line, elapsed, in_command, has_keys, untimed) = Default::default();
        let mut timing = Self { file, sessions, line, elapsed, step: Step::Other, in_command, has_keys, untimed };
        let [mut term, mut rows, mut cols, mut input_log, mut output_log] = [const { None }; 5];
        loop {
            match timing.next_step()? {
                Step::Fact(name, value) => match &*name {
                    "TERM" => term = Some(value),
                    "LINES" => rows = Some(value),
                    "COLUMNS" => cols = Some(value),
                    "INPUT_LOG" => input_log = Some(value),
                    "OUTPUT_LOG" => output_log = Some(value),
                    _ => {}
                },
                Step::Other => {}
                first => break timing.step = first,
            }
        }
        timing.has_keys = input_log.is_some() && input_log == output_log;
        let size = header.size.or(Size::parse(rows.as_deref(), cols.as_deref()));
        Ok((Header { term: header.term.or(term), size, ..header }, timing))
    }

    pub fn next_piece<'t>(&mut self, typescript: &'t mut Buffer) -> Result<Option<Piece<'t>>, Error> {
        loop {
            let time = Some(if self.untimed > 0 { 0.0 } else { self.elapsed });
            let (left, is_shown) = match &mut self.step {
                _ if self.untimed > 0 => (&mut self.untimed, true),
                Step::Output(left @ 1..) => (left, true),
                Step::Input(left @ 1..) if self.has_keys => (left, false),
                &mut Step::Resize(size) => {
                    self.step = Step::Other;
                    return Ok(Some(Piece::resize(time, size)));
                }
                _ => {
                    self.step = self.next_step()?;
                    continue;
                }
            };
            if is_shown {
                let part = self.sessions.next_part(typescript, *left)?;
                *left -= part.as_ref().map_or(0, Part::len);
                return Ok(part.map(|part| Piece { time, ..part.into_piece() }));
            }
            let Some(keys) = self.sessions.next_part(typescript, *left)? else { return Ok(None) };
            *left -= keys.len();
        }
    }

    /// When the timing file ends, or was cut short, all that is left of the typescript follows at once.
    fn next_step(&mut self) -> Result<Step, Error> {
        self.line = self.line.saturating_add(1);
        let fault =
            || Error::malformed(format!("line {} of the timing file is not like `0.25 17` or `O 0.25 17`", self.line));
        let line = String::from_utf8_lossy(self.file.take_line(LONGEST_LINE)?.ok_or_else(fault)?);
        match parse(line.trim()) {
            Some((delay, step)) => {
                self.elapsed += delay.max(0.0);
                self.in_command = matches!(&step, Step::Fact(name, _) if name == "COMMAND");
                Ok(step)
            }
            None if line.is_empty() || !line.ends_with('\n') && self.line > 1 => Ok(Step::Output(THE_REST)),
            None if self.in_command || line.trim().is_empty() => Ok(Step::Other),
            None => Err(fault()),
        }
    }
}

/// `script -a` adds to the typescript but begins the timing file anew, which then has just the last session's length.
fn untimed_length(file: &[u8], typescript: &[u8]) -> Result<usize, Error> {
    let mut typescript = Buffer::filled(typescript, u64::MAX)?;
    let (_, mut timing) = Timing::read_headers(Buffer::new(file, u64::MAX), &mut typescript)?;
    let (mut length, mut last_start) = (0, 0);
    while let Some(part) = timing.sessions.next_part(&mut typescript, usize::MAX)? {
        match part {
            Part::Text(text) => length += text.len(),
            Part::Session { .. } => last_start = length,
        }
    }
    let mut timed: usize = 0;
    loop {
        match std::mem::replace(&mut timing.step, Step::Other) {
            Step::Output(THE_REST) => break,
            Step::Output(count) => timed = timed.saturating_add(count),
            Step::Input(count) if timing.has_keys => timed = timed.saturating_add(count),
            _ => {}
        }
        timing.step = timing.next_step()?;
    }
    Ok(if timed == length - last_start { last_start } else { 0 })
}
