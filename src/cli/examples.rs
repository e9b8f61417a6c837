//! The examples in `--help`, for the command as a whole and for the toolkit's subcommands.

pub(super) const ALL: &str = "Examples:
  termcapd serve                                   Serve the API and the web page on port 8100
  termcapd run wy60 vim.log                        Print the screen that a capture drew
  termcapd identify mystery.log                    Name the terminal that a capture was meant for
  termcapd convert /etc/termcap --to trm --out t   Compile an emulator for every entry";

pub(super) const CONVERT: &str = "Examples:
  termcapd convert /etc/termcap --to trm --out emulators
  termcapd convert /etc/termcap --to terminfo --term wy60
  infocmp -x | termcapd convert - --to termcap";

pub(super) const TPUT: &str = "Examples:
  termcapd tput -T wy60 cup 5 10 | od -c
  termcapd tput -f /etc/termcap -T adm3a --baud 9600 cl | od -c";

pub(super) const TERMCC: &str = "Examples:
  termcapd termcc -c wy60 /etc/termcap   Write wy60.CAP
  termcapd termcc wy60                   Compile that to wy60.TRM";

pub(super) const TCONV: &str = "Examples:
  termcapd tconv -c -t vt52 /etc/termcap          Print one entry as terminfo source
  termcapd tconv -c -B -D terminfo /etc/termcap   Compile them all into a folder";

pub(super) const TERMCHS: &str = "Examples:
  termcapd termchs                          Edit the service's database at a prompt
  termcapd termchs terminals.db setup.txt   Run a script on another database";
