//! Measures `termcapd term` beside tmux, in one run.

#[cfg(unix)]
mod measure;

fn main() {
    #[cfg(unix)]
    measure::run();
}
