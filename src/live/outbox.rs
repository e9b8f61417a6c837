//! The bytes on their way to the host, which may be slow to read them or may need them slowly.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// A host that asks and never reads loses the replies past this many bytes.
const MOST_REPLY_BYTES: usize = 1 << 20;
/// How much of a paste a reply may have to wait behind.
const PORTION: usize = 1024;
const CTRL_C: u8 = 0x03;

pub(super) struct Outbox {
    /// What goes as soon as the host has room.
    ready: VecDeque<u8>,
    /// What the keyboard has sent since.
    waiting: VecDeque<(u8, Part)>,
    delay: Duration,
    paused_until: Instant,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// A pause follows it.
    Text,
    /// A host tells a key's sequence from Escape by its speed, so a pause follows only its end.
    InSequence,
    EndOfSequence,
}

impl Outbox {
    pub fn new(delay: Duration, now: Instant) -> Self {
        Self { ready: VecDeque::new(), waiting: VecDeque::new(), delay, paused_until: now }
    }

    pub fn add_pasted(&mut self, text: &[u8]) {
        self.waiting.extend(text.iter().map(|&byte| (byte, Part::Text)));
    }

    /// Typing is paced too, since not every terminal marks a paste. Ctrl+C drops the text that is being paced.
    pub fn add_typed(&mut self, text: &[u8]) {
        if text == [CTRL_C] && !self.delay.is_zero() {
            self.waiting.retain(|&(_, part)| part != Part::Text);
        }
        self.add_pasted(text);
    }

    pub fn add_sequence(&mut self, bytes: &[u8]) {
        if let Some((&last, rest)) = bytes.split_last() {
            self.waiting.extend(rest.iter().map(|&byte| (byte, Part::InSequence)));
            self.waiting.push_back((last, Part::EndOfSequence));
        }
    }

    pub fn add_reply(&mut self, bytes: &[u8]) {
        if self.ready.len() < MOST_REPLY_BYTES {
            self.ready.extend(bytes);
        }
    }

    /// Whether it waits for the host to have room.
    pub fn is_blocked(&self) -> bool {
        !self.ready.is_empty()
    }

    /// When a pause ends, if anything waits for that.
    pub fn deadline(&self) -> Option<Instant> {
        (!self.is_blocked() && !self.waiting.is_empty()).then_some(self.paused_until)
    }

    /// Offers what is due to `write`, which says how much it took.
    pub fn send(&mut self, now: Instant, write: impl FnOnce(&[u8]) -> usize) {
        if self.deadline().is_some_and(|deadline| deadline <= now) {
            let enough = if self.delay.is_zero() { PORTION } else { 1 };
            while let Some((byte, part)) = self.waiting.pop_front() {
                self.ready.push_back(byte);
                if part != Part::InSequence && self.ready.len() >= enough {
                    break;
                }
            }
            self.paused_until = now + self.delay;
        }
        if self.is_blocked() {
            let sent = write(self.ready.make_contiguous());
            self.ready.drain(..sent);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DELAY: Duration = Duration::from_millis(10);

    fn sent(outbox: &mut Outbox, now: Instant) -> String {
        let mut taken = Vec::new();
        outbox.send(now, |bytes| std::io::Write::write(&mut taken, bytes).unwrap());
        String::from_utf8(taken).unwrap()
    }

    #[test]
    fn text_is_paced_but_sequences_and_replies_go_whole() {
        let start = Instant::now();
        let mut outbox = Outbox::new(DELAY, start);
        outbox.add_pasted(b"ab");
        outbox.add_sequence(b"\x1b[A");
        assert_eq!(sent(&mut outbox, start), "a");
        assert_eq!(outbox.deadline(), Some(start + DELAY));
        outbox.add_reply(b"reply");
        assert_eq!(sent(&mut outbox, start + DELAY / 2), "reply");
        assert_eq!(sent(&mut outbox, start + DELAY / 2), "");
        assert_eq!(sent(&mut outbox, start + DELAY), "b");
        assert_eq!(sent(&mut outbox, start + 2 * DELAY), "\x1b[A");
        assert_eq!(outbox.deadline(), None);
    }

    #[test]
    fn ctrl_c_drops_a_paced_paste_but_not_its_closing_bracket() {
        let start = Instant::now();
        let mut outbox = Outbox::new(DELAY, start);
        outbox.add_pasted(b"long");
        outbox.add_sequence(b"\x1b[201~");
        outbox.add_typed(b"\x03");
        let all: String = (0..9).map(|step| sent(&mut outbox, start + step * DELAY)).collect();
        assert_eq!(all, "\x1b[201~\x03");
    }
}
