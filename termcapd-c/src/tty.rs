//! What the library asks of the operating system.

use std::ffi::c_int;
use std::mem::MaybeUninit;

use libc::termios;

/// The codes of `ospeed`, each with its bits a second.
#[rustfmt::skip]
const SPEEDS: [(libc::speed_t, u32); 18] = [
    (libc::B50, 50), (libc::B75, 75), (libc::B110, 110), (libc::B134, 134), (libc::B150, 150), (libc::B200, 200),
    (libc::B300, 300), (libc::B600, 600), (libc::B1200, 1200), (libc::B1800, 1800), (libc::B2400, 2400),
    (libc::B4800, 4800), (libc::B9600, 9600), (libc::B19200, 19200), (libc::B38400, 38400), (libc::B57600, 57600),
    (libc::B115200, 115_200), (libc::B230400, 230_400),
];

/// Which of a terminal's two saved states is meant.
#[derive(Clone, Copy)]
pub enum Mode {
    Program,
    Shell,
}

/// The file that a terminal is on, which need not be a tty.
pub struct Tty {
    file: c_int,
    saved: [Option<termios>; 2],
}

impl Tty {
    /// Saves the present state as both modes. Standard error stands in for a standard output that is redirected.
    pub fn open(file: c_int) -> Self {
        match state(file) {
            None if file == libc::STDOUT_FILENO => Self::open(libc::STDERR_FILENO),
            state => Self { file, saved: [state; 2] },
        }
    }

    pub fn save(&mut self, mode: Mode) -> Option<()> {
        self.saved[mode as usize] = Some(state(self.file)?);
        Some(())
    }

    pub fn restore(&self, mode: Mode) -> Option<()> {
        let state = self.saved[mode as usize].as_ref()?;
        // SAFETY: The call only reads the `termios`, which is whole.
        (unsafe { libc::tcsetattr(self.file, libc::TCSADRAIN, state) } == 0).then_some(())
    }

    /// The output speed as `ospeed` holds it: the system's code, cut to a `short`.
    pub fn speed(&self) -> i16 {
        self.saved[Mode::Program as usize].as_ref().map_or(0, |state| output_speed(state) as i16)
    }

    /// The window's rows and columns.
    pub fn window(&self) -> Option<(u16, u16)> {
        self.saved[Mode::Program as usize]?;
        let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: This request writes one `winsize`, and is given one.
        (unsafe { libc::ioctl(self.file, libc::TIOCGWINSZ, &raw mut size) } == 0).then_some((size.ws_row, size.ws_col))
    }
}

fn state(file: c_int) -> Option<termios> {
    let mut state = MaybeUninit::zeroed();
    // SAFETY: The call writes at most one `termios`, and any bytes that it leaves are zeros, which are valid there.
    unsafe { (libc::tcgetattr(file, state.as_mut_ptr()) == 0).then(|| state.assume_init()) }
}

/// Not through `cfgetospeed`, which the crate `libc` binds to a version that a static program cannot link.
#[cfg(target_os = "linux")]
fn output_speed(state: &termios) -> libc::speed_t {
    state.c_cflag & libc::CBAUD
}

#[cfg(not(target_os = "linux"))]
fn output_speed(state: &termios) -> libc::speed_t {
    // SAFETY: The call only reads the `termios`, which is whole.
    unsafe { libc::cfgetospeed(state) }
}

/// The bits a second for a value of `ospeed`, or 0. From glibc 2.42 on, as on BSD, a speed is its own code.
pub fn baud(ospeed: i16) -> u32 {
    SPEEDS.iter().find(|&&(code, baud)| code as i16 == ospeed || baud as i16 == ospeed).map_or(0, |&(_, baud)| baud)
}

/// Whether the program has rights that its user has not, through set-uid, set-gid or file capabilities.
pub fn is_privileged() -> bool {
    // SAFETY: These calls take no pointer and cannot fail.
    unsafe {
        #[cfg(target_os = "linux")]
        let was_raised = libc::getauxval(libc::AT_SECURE) != 0;
        #[cfg(not(target_os = "linux"))]
        let was_raised = libc::getuid() != libc::geteuid() || libc::getgid() != libc::getegid();
        was_raised
    }
}
