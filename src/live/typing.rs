//! Where each thing that the user types goes: to the host in the terminal's own bytes, or to the menu.

use super::emulator::Emulator;
use super::keyboard::{Input, Layout, PASTE_END, PASTE_START};
use super::menu::{Choice, Menu};
use super::outbox::Outbox;
use super::settings::Settings;
use crate::cap::escape::MachineMode;
use crate::entry::Entry;

pub(super) struct Typing<'a> {
    entry: &'a Entry,
    settings: &'a Settings,
    pub menu: Option<Menu>,
    /// Whether the host was told that a paste has started.
    is_bracketing: bool,
}

/// What an input did besides sending bytes.
pub(super) enum Effect {
    None,
    MenuChanged,
    Leave,
}

impl<'a> Typing<'a> {
    pub fn new(entry: &'a Entry, settings: &'a Settings) -> Self {
        Self { entry, settings, menu: None, is_bracketing: false }
    }

    pub fn layout<'b>(&'b self, emulator: &'b Emulator) -> Layout<'b> {
        Layout { entry: self.entry, remaps: &self.settings.remaps, machine: &emulator.machine }
    }

    pub fn take(&mut self, input: Input, emulator: &Emulator, outbox: &mut Outbox) -> Effect {
        match self.menu.as_mut().map(|menu| menu.choose(input)) {
            Some(Choice::Leave) => return Effect::Leave,
            Some(Choice::NextPage) => {}
            Some(Choice::Send(bytes)) => {
                self.menu = None;
                outbox.add_sequence(&bytes);
            }
            None if input == Input::Typed(self.settings.chord.0) => {
                self.menu = Some(Menu::new(&self.layout(emulator), self.settings.chord));
            }
            None => {
                self.send(input, emulator, outbox);
                return Effect::None;
            }
        }
        Effect::MenuChanged
    }

    fn send(&mut self, input: Input, emulator: &Emulator, outbox: &mut Outbox) {
        match input {
            Input::Typed(ch) => outbox.add_typed(&emulator.encode(ch)),
            Input::Key(key) => outbox.add_sequence(&self.layout(emulator).press(key)),
            Input::Keypad(last) => outbox.add_sequence(&self.layout(emulator).press_keypad(last)),
            Input::Pasted(ch) => outbox.add_pasted(&emulator.encode(ch)),
            Input::Byte(byte) => outbox.add_pasted(&[byte]),
            Input::PasteStart if emulator.machine.screen().has_mode(MachineMode::BracketedPaste) => {
                self.is_bracketing = true;
                outbox.add_sequence(PASTE_START);
            }
            Input::PasteEnd if std::mem::take(&mut self.is_bracketing) => outbox.add_sequence(PASTE_END),
            Input::PasteStart | Input::PasteEnd => {}
        }
    }
}
