//! The flags of mytinfo's converter, and those of ncurses' `tic` that do not clash with them.

use std::path::PathBuf;

use clap::ArgAction::Count;

const NCURSES: &str = "As in ncurses' tic";

#[derive(clap::Args)]
#[command(version, args_override_self = true)]
pub(in crate::cli) struct Args {
    /// Read compiled terminfo
    #[arg(short = 'b', group = "input")]
    pub from_binary: bool,
    /// Read termcap; or, as tic with terminfo source, only check it
    #[arg(short = 'c', group = "input")]
    pub from_termcap: bool,
    /// Read terminfo source
    #[arg(short = 'i', group = "input")]
    pub from_terminfo: bool,
    /// Write compiled terminfo
    #[arg(short = 'B', overrides_with_all = ["to_source", "to_binary", "to_termcap"])]
    pub to_binary: bool,
    /// Write terminfo source on standard output
    #[arg(short = 'I', overrides_with_all = ["to_source", "to_binary", "to_termcap"])]
    pub to_source: bool,
    /// The folder for compiled files; with no DIR, print it [default: $TERMINFO, the system's, or ~/.terminfo]
    #[arg(short = 'D', visible_short_alias = 'o', value_name = "DIR")]
    pub folder: Option<Option<PathBuf>>,
    /// Show termcap's obsolete capabilities
    #[arg(short = 'O')]
    pub obsolete: bool,
    /// Show GNU's termcap capabilities
    #[arg(short = 'G')]
    pub gnu: bool,
    /// Show the University of Waterloo's termcap capabilities
    #[arg(short = 'U')]
    pub waterloo: bool,
    /// Add no defaults to termcap entries
    #[arg(short = 'd', visible_short_alias = 'N')]
    pub no_defaults: bool,
    /// Keep the comments of a whole file
    #[arg(short = 'k')]
    pub keep_comments: bool,
    /// Convert only this terminal [default: the whole file, or with no file $TERM]
    #[arg(short = 't', value_name = "TERM")]
    pub term: Option<String>,
    /// The file to read, or - for standard input [default: look the terminal up]
    pub file: Option<PathBuf>,

    /// Convert only these terminals: names between commas, or with a slash a file of names
    #[arg(short = 'e', value_name = "NAMES", conflicts_with = "term", requires = "file", help_heading = NCURSES)]
    pub only: Option<String>,
    /// Write termcap on standard output
    #[arg(short = 'C', short_alias = 'K', overrides_with_all = ["to_source", "to_binary", "to_termcap"], help_heading = NCURSES)]
    pub to_termcap: bool,
    /// Merge each entry with its parents
    #[arg(short = 'r', help_heading = NCURSES)]
    pub resolve: bool,
    /// Write terminfo source with one capability a line
    #[arg(short = '1', help_heading = NCURSES)]
    pub one_column: bool,
    /// Write terminfo source with one entry a line
    #[arg(short = '0', help_heading = NCURSES)]
    pub one_line: bool,
    /// Say how many entries were written, and where
    #[arg(short = 's', help_heading = NCURSES)]
    pub summary: bool,
    /// Change nothing: extensions are always kept, nothing is cut to size, all warnings are shown, and source has one layout
    #[arg(short = 'x', visible_short_aliases = ['T', 'q', 'v', 'a', 'f', 'g', 'W'], action = Count, help_heading = NCURSES)]
    #[arg(short_aliases = ['2', '3', '4', '5', '6', '7', '8', '9'])]
    _accepted: u8,
    /// Change nothing: source has one width
    #[arg(short = 'w', value_name = "COLUMNS", help_heading = NCURSES)]
    _width: Option<u16>,
}
