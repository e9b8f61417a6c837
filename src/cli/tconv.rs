//! `termcapd tconv`, `tic` and `cap2info`: the command lines of mytinfo's converter.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, ensure};

use super::source;
use crate::batch::Batch;
use crate::dialect::{terminfo, text};
use crate::entry::{self, Defaults, Entry, Index, Origin, add_implied};
use crate::format::{Format, Source};
use crate::lookup::{SYSTEM_FOLDERS, Search};

/// The termcap capabilities that terminfo source shows only on request, under a prefix and their code. The obsolete
/// ones that ncurses knows have their prefix already.
const OBSOLETE: (&str, &[&str]) = ("OT", &["EP", "HD", "LC", "OP", "UC", "xq", "xx", "dF", "dV"]);
const GNU: (&str, &[&str]) = ("GNU", &["OTMT", "tw"]);
const WATERLOO: (&str, &[&str]) = ("UW", &["xc", "xl", "ki", "kk", "kz"]);

/// The name by which the program was called, which sets its defaults.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Called {
    Tconv,
    Tic,
    Cap2info,
}

#[derive(clap::Args)]
#[command(version)]
pub(super) struct Args {
    /// Read compiled terminfo
    #[arg(short = 'b', group = "input")]
    from_binary: bool,
    /// Read termcap
    #[arg(short = 'c', group = "input")]
    from_termcap: bool,
    /// Read terminfo source
    #[arg(short = 'i', group = "input")]
    from_terminfo: bool,
    /// Write compiled terminfo
    #[arg(short = 'B', overrides_with_all = ["to_source", "to_binary"])]
    to_binary: bool,
    /// Write terminfo source on standard output
    #[arg(short = 'I', overrides_with_all = ["to_source", "to_binary"])]
    to_source: bool,
    /// The folder for compiled files [default: the first that exists of $TERMINFO, $MYTERMINFO and the system's]
    #[arg(short = 'D', value_name = "DIR")]
    folder: Option<PathBuf>,
    /// Show termcap's obsolete capabilities
    #[arg(short = 'O')]
    obsolete: bool,
    /// Show GNU's termcap capabilities
    #[arg(short = 'G')]
    gnu: bool,
    /// Show the University of Waterloo's termcap capabilities
    #[arg(short = 'U')]
    waterloo: bool,
    /// Add no defaults to termcap entries
    #[arg(short = 'd')]
    no_defaults: bool,
    /// Keep the comments of a whole file
    #[arg(short = 'k')]
    keep_comments: bool,
    /// Convert only this terminal [default: the whole file, or with no file $TERM]
    #[arg(short = 't', value_name = "TERM")]
    term: Option<String>,
    /// The file to read [default: look the terminal up]
    file: Option<PathBuf>,
}

/// Entries to write, and the comments that go between them.
struct Input {
    format: Format,
    entries: Vec<Entry>,
    comments: Vec<(u32, Vec<u8>)>,
}

pub(super) fn run(args: Args, called: Called) -> anyhow::Result<ExitCode> {
    let compiles = args.to_binary || called == Called::Tic && !args.to_source;
    let asked =
        [(args.from_binary, Format::Bin), (args.from_termcap, Format::Termcap), (args.from_terminfo, Format::Terminfo)];
    let asked = asked.into_iter().find_map(|(is_asked, format)| is_asked.then_some(format));
    let search = Search::from_env();
    let mut input = match (&args.file, called) {
        (Some(file), Called::Tconv) => args.read_file(file, asked, compiles, &search)?,
        (Some(file), Called::Tic) => args.read_file(file, asked.or(Some(Format::Terminfo)), compiles, &search)?,
        (Some(file), Called::Cap2info) => args.read_file(file, asked.or(Some(Format::Termcap)), compiles, &search)?,
        (None, _) => {
            let found = search.locate(args.term.as_deref(), asked)?;
            let mut entry = search.resolve(&found, args.defaults());
            drop_unwanted_names(found.entry(), &mut entry);
            Input { format: found.format, entries: vec![entry], comments: Vec::new() }
        }
    };
    if compiles {
        ensure!(input.format != Format::Bin, "the entry is compiled already");
        let folder = args.folder.map_or_else(default_folder, Ok)?;
        source::report(&Batch::new(&input.entries, &[], Format::Bin, None).write_to(&folder, || {})?.warnings);
    } else {
        if input.format == Format::Termcap {
            input.entries.iter_mut().for_each(|entry| args.filter_optional(entry));
        }
        print(input)?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn defaults(&self) -> Defaults {
        if self.no_defaults { Defaults::None } else { Defaults::Tconv }
    }

    fn read_file(&self, file: &Path, format: Option<Format>, compiles: bool, search: &Search) -> anyhow::Result<Input> {
        let bytes = source::bytes(file)?;
        let mut source = source::parse(file, &bytes, format)?;
        ensure!(source.emulators.is_empty(), "{} is a program, and has no capabilities", file.display());
        let term = self.term.as_deref().filter(|_| source.format != Format::Bin);
        let mut entries = if compiles || term.is_some() {
            let resolved =
                entry::resolve_with(&source.entries, entry::MAX_DEPTH, self.defaults(), |name| search.parent(name));
            source.warnings.extend(resolved.warnings);
            resolved.entries
        } else {
            self.with_parents_kept(&source)
        };
        source.entries.iter().zip(&mut entries).for_each(|(written, entry)| drop_unwanted_names(written, entry));
        if let Some(name) = term {
            // The name asked for may be one that was dropped.
            let at = Index::new(&source.entries).position_ignoring_case(name);
            source::select(&mut source, name, file)?;
            entries = at.map(|at| entries.swap_remove(at)).into_iter().collect();
        }
        source::report(&source.warnings);

        let mut comments = Vec::new();
        if self.keep_comments && term.is_none() && source.format != Format::Bin {
            let unpacked = text::unpack(&bytes, usize::MAX)?;
            let text = text::decode(&unpacked);
            let lines = text::lines(&text).filter(|line| !line.indented && line.text.starts_with(b"#"));
            comments.extend(lines.map(|line| (line.number, line.text.to_vec())));
        }
        Ok(Input { format: source.format, entries, comments })
    }

    /// The entries with `tc=` as `use=`. One that has a parent gets its defaults from there.
    fn with_parents_kept(&self, source: &Source) -> Vec<Entry> {
        let index = Index::new(&source.entries);
        let convert = |written: &Entry| {
            let mut entry = written.clone();
            add_implied(&mut entry, if written.parents().is_empty() { self.defaults() } else { Defaults::None });
            for name in &mut entry.parents {
                let parent = index.position(name).map(|at| &source.entries[at]);
                if let Some(parent) = parent.filter(|parent| unwanted_names(parent).any(|dropped| dropped == name)) {
                    parent.name().clone_into(name);
                }
            }
            entry
        };
        source.entries.iter().map(convert).collect()
    }

    fn filter_optional(&self, entry: &mut Entry) {
        for (is_wanted, (prefix, names)) in [(self.obsolete, OBSOLETE), (self.gnu, GNU), (self.waterloo, WATERLOO)] {
            for name in names {
                if let Some(value) = entry.remove(name).filter(|_| is_wanted) {
                    entry.set(&format!("{prefix}{}", name.trim_start_matches("OT")), value);
                }
            }
        }
        entry.fields.retain(|(key, _)| self.obsolete || !key.name().starts_with("OT"));
    }
}

/// Termcap's two-letter name, and its last one, which terminfo takes for a description.
fn unwanted_names(entry: &Entry) -> impl Iterator<Item = &String> {
    let is_unwanted = |&alias: &&String| match entry.origin {
        Origin::Termcap { short_name } => {
            alias == entry.description() || short_name && entry.aliases().last() == Some(alias)
        }
        Origin::Explicit => false,
    };
    entry.aliases().iter().filter(is_unwanted)
}

fn drop_unwanted_names(written: &Entry, entry: &mut Entry) {
    entry.names.retain(|name| !unwanted_names(written).any(|unwanted| unwanted == name));
}

fn print(input: Input) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    let mut comments = input.comments.into_iter().peekable();
    let mut warnings = Vec::new();
    for entry in input.entries.iter().map(Some).chain([None]) {
        while let Some((_, comment)) =
            comments.next_if(|&(line, _)| entry.is_none_or(|entry| entry.line() > Some(line)))
        {
            out.write_all(&[&comment[..], b"\n"].concat())?;
        }
        let mut text = String::new();
        entry.into_iter().for_each(|entry| terminfo::write(entry, &mut text, &mut warnings));
        out.write_all(text.as_bytes())?;
    }
    out.flush()?;
    source::report(&warnings);
    Ok(())
}

fn default_folder() -> anyhow::Result<PathBuf> {
    let lists = ["TERMINFO", "MYTERMINFO"].into_iter().filter_map(std::env::var_os).collect::<Vec<_>>();
    let mut folders = lists.iter().flat_map(std::env::split_paths).chain(SYSTEM_FOLDERS.map(PathBuf::from));
    folders.find(|folder| folder.is_dir()).context("there is no terminfo folder: name one with -D")
}
