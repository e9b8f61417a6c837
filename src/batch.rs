//! Converting a whole source at once, in parallel, into an archive or a folder.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;

use crate::entry::{Entry, Index, Warnings};
use crate::format::{Emulator, Folders, Format, Terminal, WriteOptions};
use crate::{Warning, WarningKind};

/// Lists, beside the converted files, all that was not converted.
pub(crate) const WARNINGS_FILE: &str = "warnings.json";
/// Leaves room for a number and an extension within the 255 bytes that file systems allow.
const MAX_STEM: usize = 200;
/// How many terminals an archive converts before it packs them.
const CHUNK: usize = 128;

/// The resolved terminals of one source, and what to make of them.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    entries: &'a [Entry],
    emulators: &'a [Emulator],
    format: Format,
    options: WriteOptions,
}

/// One terminal's file. Paths are relative, with `/` between their parts.
struct Job<'a> {
    terminal: Terminal<'a>,
    path: String,
    /// Its other names in a terminfo folder.
    links: Vec<String>,
    /// Whether another terminal took its rightful path.
    is_renamed: bool,
}

/// What writing a folder came to.
pub(crate) struct Outcome {
    pub written: usize,
    pub warnings: Vec<Warning>,
}

impl<'a> Batch<'a> {
    /// `emulators` is empty, or has one for each entry.
    pub(crate) fn new(
        entries: &'a [Entry],
        emulators: &'a [Emulator],
        format: Format,
        options: impl Into<WriteOptions>,
    ) -> Self {
        Self { entries, emulators, format, options: options.into() }
    }

    /// Writes a .tar.gz of the files and [`WARNINGS_FILE`], which also has the source's own `warnings`.
    pub(crate) fn archive(self, warnings: Vec<Warning>, out: impl Write) -> io::Result<()> {
        let mut warnings = Warnings::for_export(warnings);
        let mut tar = tar::Builder::new(GzEncoder::new(out, Compression::fast()));
        // Curses finds a compiled entry only under its exact name.
        for jobs in self.jobs(self.format != Format::Bin).chunks(CHUNK) {
            for (job, (bytes, found)) in
                jobs.iter().zip(jobs.par_iter().map(|job| self.convert(job)).collect::<Vec<_>>())
            {
                warnings.extend(found);
                let Some(bytes) = bytes else { continue };
                tar.append_data(&mut header(tar::EntryType::Regular, bytes.len()), &job.path, &bytes[..])?;
                for link in &job.links {
                    tar.append_link(&mut header(tar::EntryType::Link, 0), link, &job.path)?;
                }
            }
        }
        let json = warnings_json(&warnings.into_vec())?;
        tar.append_data(&mut header(tar::EntryType::Regular, json.len()), WARNINGS_FILE, &json[..])?;
        tar.into_inner()?.finish()?.flush()
    }

    /// Writes the files into a folder, replacing any of the same names, and calls `progress` after each.
    pub(crate) fn write_to(self, folder: &Path, progress: impl Fn() + Sync) -> io::Result<Outcome> {
        fs::create_dir_all(folder).map_err(at(folder))?;
        let jobs = self.jobs(self.format != Format::Bin || ignores_case(folder)?);
        let paths = jobs.iter().flat_map(|job| job.links.iter().chain([&job.path]));
        for letter in paths.filter_map(|path| Some(path.split_once('/')?.0)).collect::<HashSet<_>>() {
            fs::create_dir_all(folder.join(letter)).map_err(at(&folder.join(letter)))?;
        }
        let write = |job: &Job<'_>| {
            let (bytes, warnings) = self.convert(job);
            if let Some(bytes) = &bytes {
                let path = folder.join(&job.path);
                write_file(&path, bytes)?;
                for link in job.links.iter().map(|link| folder.join(link)) {
                    replace(&link, || fs::hard_link(&path, &link)).or_else(|_| write_file(&link, bytes))?;
                }
            }
            progress();
            Ok((bytes.is_some(), warnings))
        };
        let (mut written, mut all) = (0, Warnings::for_export(Vec::new()));
        for jobs in jobs.chunks(32 * CHUNK) {
            for (is_written, warnings) in jobs.par_iter().map(write).collect::<io::Result<Vec<_>>>()? {
                written += usize::from(is_written);
                all.extend(warnings);
            }
        }
        Ok(Outcome { written, warnings: all.into_vec() })
    }

    /// Gives every terminal a path of its own; with `fold_case`, one that differs from the others in more than case.
    fn jobs(self, fold_case: bool) -> Vec<Job<'a>> {
        let mut taken = HashSet::new();
        let mut claim = |path: &str| taken.insert(if fold_case { path.to_ascii_lowercase() } else { path.to_owned() });
        let mut jobs = Vec::with_capacity(self.entries.len());
        for (at, entry) in self.entries.iter().enumerate() {
            let mut path = self.path_for(&stem(entry.name()));
            let is_renamed = !claim(&path);
            if is_renamed {
                // No stem holds a tilde, so this is free.
                path = self.path_for(&format!("{}~{}", stem(entry.name()), at + 1));
            }
            jobs.push(Job {
                terminal: Terminal { entry, emulator: self.emulators.get(at) },
                path,
                links: Vec::new(),
                is_renamed,
            });
        }
        if self.format == Format::Bin {
            let index = Index::new(self.entries);
            for (at, job) in jobs.iter_mut().enumerate() {
                let aliases = job.terminal.entry.aliases().iter().filter(|alias| index.position(alias) == Some(at));
                job.links = aliases.map(|alias| self.path_for(&stem(alias))).filter(|path| claim(path)).collect();
            }
        }
        jobs
    }

    fn path_for(self, stem: &str) -> String {
        match (self.format, self.options.folders) {
            (Format::Bin, Folders::Letter) => format!("{}/{stem}", &stem[..1]),
            (Format::Bin, Folders::Hex) => format!("{:02x}/{stem}", stem.as_bytes()[0]),
            (format, _) => format!("{stem}.{format}"),
        }
    }

    /// Gives no bytes if the terminal cannot be had in this format, and a warning says why.
    fn convert(self, job: &Job<'_>) -> (Option<Vec<u8>>, Vec<Warning>) {
        let entry = job.terminal.entry;
        let (bytes, mut warnings) = match job.terminal.write(self.format, self.options) {
            Ok(export) => (Some(export.bytes), export.warnings),
            Err(error) => (None, vec![entry.warning(WarningKind::Unconverted, error.to_string())]),
        };
        if job.is_renamed {
            let message = format!("an earlier terminal has the same file name, so this one is in {}", job.path);
            warnings.push(Warning { kind: WarningKind::Ambiguous, ..entry.remark(message) });
        }
        (bytes, warnings)
    }
}

/// A JSON array with one warning on each line.
pub(crate) fn warnings_json(warnings: &[Warning]) -> io::Result<Vec<u8>> {
    let mut json = b"[".to_vec();
    for (at, warning) in warnings.iter().enumerate() {
        json.extend_from_slice(if at == 0 { b"\n" } else { b",\n" });
        serde_json::to_writer(&mut json, warning)?;
    }
    json.extend_from_slice(b"\n]\n");
    Ok(json)
}

/// `NAME.EXT`, safe on any file system and in any header.
pub(crate) fn file_name(name: &str, format: Format) -> String {
    format!("{}.{format}", stem(name))
}

/// A name with each troublesome byte percent-encoded.
fn stem(name: &str) -> String {
    let mut stem = String::new();
    for byte in name.bytes() {
        let is_safe =
            byte.is_ascii_graphic() && !br#"/\%~<>:"|?*"#.contains(&byte) && (byte != b'.' || !stem.is_empty());
        if is_safe { stem.push(byte.into()) } else { stem.push_str(&format!("%{byte:02X}")) }
    }
    stem.truncate(MAX_STEM);
    stem
}

fn header(kind: tar::EntryType, size: usize) -> tar::Header {
    let mut header = tar::Header::new_gnu();
    header.set_entry_type(kind);
    header.set_size(size as u64);
    header.set_mode(0o644);
    header.set_uid(0);
    header.set_gid(0);
    // Fixed, so that the same source gives the same archive; tar complains of zero.
    header.set_mtime(946_684_800);
    header
}

fn ignores_case(folder: &Path) -> io::Result<bool> {
    let [lower, upper] = ["case", "CASE"].map(|word| folder.join(format!(".{word}-{}", std::process::id())));
    write_file(&lower, b"")?;
    let is_same = upper.exists();
    fs::remove_file(&lower).map(|()| is_same)
}

/// Writes a new file in the place of any old one, which may be a link to something that must not change.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace(path, || File::create_new(path)?.write_all(bytes))
}

fn replace(path: &Path, create: impl Fn() -> io::Result<()>) -> io::Result<()> {
    let retry = |error: io::Error| match error.kind() {
        io::ErrorKind::AlreadyExists => fs::remove_file(path).and_then(|()| create()),
        _ => Err(error),
    };
    create().or_else(retry).map_err(at(path))
}

fn at(path: &Path) -> impl FnOnce(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
