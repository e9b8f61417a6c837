//! The IBM PC's special keys: their scan codes, their names and the capabilities that give their bytes.

/// Scan code, name and terminfo capability. A shifted function key counts on from 12, as in xterm.
#[rustfmt::skip]
pub(crate) const KEYS: &[(u16, &str, &str)] = &[
    (0x4800, "Up", "kcuu1"), (0x5000, "Down", "kcud1"), (0x4B00, "Left", "kcub1"), (0x4D00, "Right", "kcuf1"),
    (0x4700, "Home", "khome"), (0x4F00, "End", "kend"), (0x4900, "Page Up", "kpp"), (0x5100, "Page Down", "knp"),
    (0x5200, "Insert", "kich1"), (0x5300, "Delete", "kdch1"), (0x4C00, "Keypad 5", "kb2"),
    (0x7300, "Ctrl+Left", "kLFT5"), (0x7400, "Ctrl+Right", "kRIT5"),
    (0x7700, "Ctrl+Home", "kHOM5"), (0x7500, "Ctrl+End", "kEND5"),
    (0x8400, "Ctrl+Page Up", "kPRV5"), (0x7600, "Ctrl+Page Down", "kNXT5"),
    (0x3B00, "F1", "kf1"), (0x3C00, "F2", "kf2"), (0x3D00, "F3", "kf3"), (0x3E00, "F4", "kf4"),
    (0x3F00, "F5", "kf5"), (0x4000, "F6", "kf6"), (0x4100, "F7", "kf7"), (0x4200, "F8", "kf8"),
    (0x4300, "F9", "kf9"), (0x4400, "F10", "kf10"), (0x8500, "F11", "kf11"), (0x8600, "F12", "kf12"),
    (0x5400, "Shift+F1", "kf13"), (0x5500, "Shift+F2", "kf14"), (0x5600, "Shift+F3", "kf15"),
    (0x5700, "Shift+F4", "kf16"), (0x5800, "Shift+F5", "kf17"), (0x5900, "Shift+F6", "kf18"),
    (0x5A00, "Shift+F7", "kf19"), (0x5B00, "Shift+F8", "kf20"), (0x5C00, "Shift+F9", "kf21"),
    (0x5D00, "Shift+F10", "kf22"), (0x8700, "Shift+F11", "kf23"), (0x8800, "Shift+F12", "kf24"),
    (0x5E00, "Ctrl+F1", "kf25"), (0x5F00, "Ctrl+F2", "kf26"), (0x6000, "Ctrl+F3", "kf27"),
    (0x6100, "Ctrl+F4", "kf28"), (0x6200, "Ctrl+F5", "kf29"), (0x6300, "Ctrl+F6", "kf30"),
    (0x6400, "Ctrl+F7", "kf31"), (0x6500, "Ctrl+F8", "kf32"), (0x6600, "Ctrl+F9", "kf33"),
    (0x6700, "Ctrl+F10", "kf34"), (0x8900, "Ctrl+F11", "kf35"), (0x8A00, "Ctrl+F12", "kf36"),
];

/// The name of the key with this IBM scan code, such as `Shift+F1` for 0x5400.
pub fn key_name(scan_code: u16) -> Option<&'static str> {
    KEYS.iter().find(|key| key.0 == scan_code).map(|key| key.1)
}

/// Whether UW/PC looks a key up. It takes codes from 0x8000 for negative, and keeps Delete and Ctrl+End for itself.
pub(crate) fn reaches_key_table(scan_code: u16) -> bool {
    scan_code < 0x8000 && ![0x5300, 0x7500].contains(&scan_code)
}
