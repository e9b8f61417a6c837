//! `termcapd tconv`, `tic` and `cap2info`: the command lines of mytinfo's converter, and of ncurses' compiler.

mod args;
mod destination;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, ensure};
pub(super) use args::Args;

use super::{console, source};
use crate::batch::Batch;
use crate::dialect::terminfo::{self, Lines};
use crate::dialect::{termcap, text};
use crate::entry::notation::printable;
use crate::entry::{self, Defaults, Entry, Index, Origin, add_implied};
use crate::format::{self, Folders, Format, Source, WriteOptions};
use crate::lookup::Search;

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

/// Entries to write, and the comments that go between them.
struct Input {
    format: Format,
    entries: Vec<Entry>,
    comments: Vec<(u32, Vec<u8>)>,
}

pub(super) fn run(args: Args, called: Called) -> anyhow::Result<ExitCode> {
    let mut search = Search::from_env();
    match &args.folder {
        Some(Some(folder)) => search.prefer(folder),
        Some(None) => {
            writeln!(io::stdout(), "{}", args.destination()?.display())?;
            return Ok(ExitCode::SUCCESS);
        }
        None => {}
    }
    let compiles = args.to_binary || called == Called::Tic && !args.to_source && !args.to_termcap;
    let mut input = match &args.file {
        Some(file) => args.read_file(file, called, compiles, &search)?,
        None => {
            let found = search.locate(args.term.as_deref(), args.asked_format())?;
            let mut entry = search.resolve(&found, args.defaults());
            drop_unwanted_names(found.entry(), &mut entry);
            Input { format: found.format, entries: vec![entry], comments: Vec::new() }
        }
    };
    if args.from_termcap && input.format != Format::Termcap {
        // ncurses' `tic -c`.
        input
            .entries
            .iter()
            .for_each(|entry| source::report(&format::write(entry, Format::Bin, Default::default()).warnings));
    } else if compiles {
        ensure!(input.format != Format::Bin, "the entry is compiled already");
        args.compile(&input.entries)?;
    } else {
        if input.format == Format::Termcap && !args.to_termcap {
            input.entries.iter_mut().for_each(|entry| args.filter_optional(entry));
        }
        args.print(input)?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn defaults(&self) -> Defaults {
        if self.no_defaults { Defaults::None } else { Defaults::Tconv }
    }

    fn asked_format(&self) -> Option<Format> {
        let flags = [
            (self.from_binary, Format::Bin),
            (self.from_termcap, Format::Termcap),
            (self.from_terminfo, Format::Terminfo),
        ];
        flags.into_iter().find_map(|(is_asked, format)| is_asked.then_some(format))
    }

    fn destination(&self) -> anyhow::Result<PathBuf> {
        let folder = self.folder.clone().flatten().or_else(destination::choose);
        folder.context("no terminfo folder can be written: name one with -o")
    }

    fn parse(&self, file: &Path, bytes: &[u8], called: Called) -> anyhow::Result<Source> {
        let read_as = |format| source::parse(file, bytes, format);
        match (called, self.asked_format()) {
            // ncurses' tic takes both kinds of source, and has another meaning for -c.
            (Called::Tic, asked @ (None | Some(Format::Termcap))) => read_as(None)
                .ok()
                .filter(|source| matches!(source.format, Format::Termcap | Format::Terminfo))
                .map_or_else(|| read_as(asked.or(Some(Format::Terminfo))), Ok),
            (Called::Cap2info, None) => read_as(Some(Format::Termcap)),
            (_, asked) => read_as(asked),
        }
    }

    fn read_file(&self, file: &Path, called: Called, compiles: bool, search: &Search) -> anyhow::Result<Input> {
        let bytes = source::bytes(file)?;
        let mut source = self.parse(file, &bytes, called)?;
        ensure!(source.emulators.is_empty(), "{} is a program, and has no capabilities", file.display());
        let term = self.term.as_deref().filter(|_| source.format != Format::Bin);
        let mut entries = if compiles || self.resolve || term.is_some() {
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
        } else if let Some(list) = &self.only {
            entries = only(list, &mut source, entries)?;
        }
        source::report(&source.warnings);

        let mut comments = Vec::new();
        if self.keep_comments && term.is_none() && source.format != Format::Bin {
            let unpacked = text::unpack(&bytes, usize::MAX)?;
            let text = text::decode(&unpacked);
            let lines = text::lines(&text).filter(|line| !line.indented && line.text.starts_with(b"#"));
            comments.extend(lines.map(|line| (line.number, source::harmless(line.text))));
        }
        Ok(Input { format: source.format, entries, comments })
    }

    fn compile(&self, entries: &[Entry]) -> anyhow::Result<()> {
        let folder = self.destination()?;
        let folders = if cfg!(target_os = "macos") { Folders::Hex } else { Folders::Letter };
        let options = WriteOptions { folders, ..WriteOptions::default() };
        let outcome = Batch::new(entries, &[], Format::Bin, options).write_to(&folder, || {})?;
        source::report(&outcome.warnings);
        if self.summary {
            writeln!(io::stderr(), "{} entries written to {}", outcome.written, folder.display())?;
        }
        Ok(())
    }

    fn print(&self, input: Input) -> io::Result<()> {
        let lines = match (self.one_line, self.one_column) {
            (true, _) => Lines::OnePerEntry,
            (_, true) => Lines::OnePerField,
            _ => Lines::Filled,
        };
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
            match entry {
                Some(entry) if self.to_termcap => termcap::write(entry, &mut text, &mut warnings),
                Some(entry) => terminfo::write_in(lines, entry, &mut text, &mut warnings),
                None => {}
            }
            out.write_all(text.as_bytes())?;
        }
        out.flush()?;
        source::report(&warnings);
        Ok(())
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

/// Of the entries made from a source, those that `-e` lists. The source keeps only the warnings about them.
fn only(list: &str, source: &mut Source, entries: Vec<Entry>) -> anyhow::Result<Vec<Entry>> {
    let list = match list.contains('/') {
        true => std::fs::read_to_string(list).with_context(|| format!("cannot read the names in {list}"))?,
        false => list.to_owned(),
    };
    let index = Index::new(&source.entries);
    let mut is_wanted = vec![false; entries.len()];
    for name in list.split([',', '\n']).map(str::trim).filter(|name| !name.is_empty()) {
        match index.position(name) {
            Some(at) => is_wanted[at] = true,
            None => console::report("warning", format!("no entry is called `{}`", printable(name.as_bytes()))),
        }
    }
    let is_about_wanted = |term: &str| index.position(term).is_some_and(|at| is_wanted[at]);
    source.warnings.retain(|warning| warning.term.as_deref().is_none_or(is_about_wanted));
    Ok(entries.into_iter().zip(is_wanted).filter_map(|(entry, is_wanted)| is_wanted.then_some(entry)).collect())
}
