//! `termcapd termcc`: the command line of UW/PC's TERMCC.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow, ensure};

use super::{console, source};
use crate::batch;
use crate::cap::{self, Target};
use crate::dialect::text;
use crate::format::{Format, Terminal};

/// Compile a .CAP file to a .TRM file, or make a .CAP file from a terminal's description, as TERMCC does
#[derive(clap::Args)]
#[command(override_usage = "termcapd termcc [-t TERMTYPE] INFILE[.CAP] [OUTFILE[.TRM]]\n       \
                            termcapd termcc -c TERMTYPE TCAPFILE [CAPFILE[.CAP]]")]
pub(super) struct Args {
    /// Which of the file's `names` to compile [default: the first]
    #[arg(short, short_alias = 'T', value_name = "TERMTYPE", conflicts_with = "convert")]
    term: Option<String>,
    /// Convert this terminal from a termcap or terminfo file
    #[arg(short, visible_short_alias = 'C', value_name = "TERMTYPE")]
    convert: Option<String>,
    /// The version of TERMCC whose format to keep to [default: 1.04]
    #[arg(long)]
    target: Option<Target>,
    /// The file to read
    infile: PathBuf,
    /// The file to write [default: INFILE.TRM, or with -c TERMTYPE.CAP]
    outfile: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    match &args.convert {
        Some(name) => convert(&args, name)?,
        None => compile(&args)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn compile(args: &Args) -> anyhow::Result<()> {
    let candidates = [args.infile.clone(), append(&args.infile, "CAP"), append(&args.infile, "cap")];
    // As on DOS, `vt100` means vt100.CAP even if there is a file called vt100.
    let mut candidates = candidates.iter().cycle().skip(args.infile.extension().is_none().into()).take(3);
    let input = candidates.find(|path| path.is_file()).unwrap_or(&args.infile);
    let bytes = source::bytes(input)?;
    let assembly = cap::assemble(&text::decode(&bytes), args.term.as_deref(), args.target.unwrap_or_default());
    let assembly = assembly.map_err(|errors| anyhow!("{} does not compile\n{errors}", input.display()))?;
    assembly.warnings.iter().for_each(|warning| console::report("warning", warning));

    // DOS had no lower case; we follow the input.
    let extension = if input.extension().is_some_and(|extension| extension == "cap") { "trm" } else { "TRM" };
    let output =
        args.outfile.as_deref().map_or_else(|| input.with_extension(extension), |path| with_default(path, extension));
    write(input, &output, &assembly.trm)
}

fn convert(args: &Args, name: &str) -> anyhow::Result<()> {
    let mut source = source::load(&args.infile, None)?;
    source::select(&mut source, name, &args.infile)?;
    let export =
        Terminal { entry: &source.entries[0], emulator: source.emulators.first() }.write(Format::Cap, args.target)?;
    source::report(&[source.warnings, export.warnings].concat());
    let default = || Path::new(&batch::file_name(name, Format::Cap)).with_extension("CAP");
    write(&args.infile, &args.outfile.as_deref().map_or_else(default, |path| with_default(path, "CAP")), &export.bytes)
}

fn append(path: &Path, extension: &str) -> PathBuf {
    OsString::from_iter([path.as_os_str(), ".".as_ref(), extension.as_ref()]).into()
}

fn with_default(path: &Path, extension: &str) -> PathBuf {
    let is_device = path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
    if path.extension().is_some() || is_device { path.to_owned() } else { append(path, extension) }
}

fn write(input: &Path, output: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    let is_input = output.canonicalize().is_ok_and(|output| input.canonicalize().is_ok_and(|input| input == output));
    ensure!(!is_input, "{} is the input: name another file to write", output.display());
    fs::write(output, bytes).with_context(|| format!("cannot write {}", output.display()))
}
