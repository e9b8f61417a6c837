//! `termcapd term` in a real pseudo-terminal, with shell scripts for hosts.

#![cfg(all(unix, feature = "server"))]

mod files;
mod keys;
mod screen;
mod session;
mod window;

use window::Window;

/// A session whose host prints `first`, in printf's notation, and then keeps all that it is sent in the file `got`.
fn listening(arguments: &[&str], first: &str) -> Window {
    let mut window = Window::term(arguments, &format!("stty raw -echo; printf '{first}ready'; exec cat >got"));
    window.wait_for("ready");
    window
}

/// What `termcapd` prints with these arguments, in the window's folder.
fn prints(window: &Window, arguments: &[&str]) -> String {
    let output = std::process::Command::new(window::BINARY).args(arguments).current_dir(&window.folder).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
