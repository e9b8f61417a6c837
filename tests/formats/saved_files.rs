//! Files as people save them read as clean ones do, and what is no description is refused with its cause.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use termcapd::format::{self, Format, ReadOptions};

use crate::support::{builtin, read, try_read, write};

const TERMCAP: &str =
    "# two terminals\nd0|one|the first:\\\n\t:am:co#80:\\\n\t:cm=\\E=%+ %+ :\ntwo|the second:\\\n\t:li#24:tc=one:\n";
const TERMINFO: &str = "# two terminals\none|the first,\n\tam, cols#80,\n\tcup=\\E[%i%p1%d;%p2%dH,\ntwo|the second,\n\tlines#24, use=one,\n";
const GEOS: &str = ";a terminal\n:xn\n^G\t0\n\\EY%+ %c%+ %c\t26\n\\EK\t\t21\n";
const TERMCHS: &str = "NEW\nNAME=The first\nCOLUMNS=80\nCLEAR=ESC,'*'\n.END\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let dos = text.replace('\n', "\r\n");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    vec![
        ("CR LF", dos.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(&format!("\u{feff}{dos}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("^Z", format!("{dos}\x1a").into()),
        ("spaces for tabs", text.replace('\t', "        ").into()),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        ("blank lines", text.replace('\n', "\n\n").into()),
        ("no last line end", text.trim_end().into()),
        ("KOI8 comment", [b"# \xd4\xc5\xd2\xcd\xc9\xce\xc1\xcc\n", text.as_bytes()].concat()),
        ("shell prompt", format!("me@host:~$ infocmp one\n{text}me@host:~$ \n").into()),
        ("gzip", gzip(text.as_bytes())),
    ]
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_entries() {
    for (format, text) in
        [(Format::Termcap, TERMCAP), (Format::Terminfo, TERMINFO), (Format::Geos, GEOS), (Format::Termchs, TERMCHS)]
    {
        let clean = read(text);
        assert_eq!(clean.format, format);
        for (how, bytes) in variants(text) {
            let source = try_read(bytes, None).unwrap_or_else(|error| panic!("{format}, {how}: {error}"));
            assert_eq!((source.format, &source.entries), (format, &clean.entries), "{how}");
        }
    }
}

#[test]
fn what_is_no_description_is_refused_with_its_cause() {
    let mixed = format!("{TERMCAP}{TERMINFO}");
    let compiled = write(&builtin("vt100"), Format::Bin).bytes;
    let cases: [(&[u8], &str); 11] = [
        (b"", "empty"),
        (b"# nothing but\n# comments\n", "only comments"),
        (b"Dear Sir,\nI write to you about my terminal.\n", "no terminal"),
        (b"name,age\nAda,36\n", "not a terminal description"),
        (
            b"root:x:0:0:root:/root:/bin/bash\ndaemon:x:1:1:daemon:/usr/sbin:/usr/sbin/nologin\n",
            "not a terminal description",
        ),
        (b"<!DOCTYPE html>\n<html></html>", "web page"),
        (b"PK\x03\x04\0\0\0\0\0\0\0\0", "zip"),
        (b"\x1b[H\x1b[2Jhello", "output"),
        (mixed.as_bytes(), "split the file"),
        (&compiled[..300], "cut short"),
        (&gzip(TERMCAP.as_bytes())[..30], "gzip data is damaged"),
    ];
    for (bytes, cause) in cases {
        let error = try_read(bytes, None).map(|source| source.entries).unwrap_err();
        assert!(error.to_string().contains(cause), "{error} does not say {cause:?}");
    }
}

#[test]
fn the_limit_on_size_holds_after_decompression() {
    let mut options = ReadOptions::default();
    options.max_bytes = 100_000;
    let error = format::read(&gzip(&[b'#'; 100_001]), options).unwrap_err();
    assert!(error.too_large && error.message.contains("100000 bytes after decompression"), "{error}");
}

#[test]
fn a_terminfo_folder_is_read_whole_with_each_entry_once() {
    let folder = tempfile::tempdir().unwrap();
    for (path, name) in [("v/vt100", "vt100"), ("v/vt100-am", "vt100"), ("78/xterm", "xterm"), ("x/xt", "xterm")] {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, write(&builtin(name), Format::Bin).bytes).unwrap();
    }
    std::fs::write(folder.path().join("README"), "not an entry").unwrap();
    let mut xterm = builtin("xterm");
    xterm.set_names("xterm", [xterm.aliases(), &["xt".to_owned()]].concat());
    assert_eq!(read(format::read_path(folder.path(), 1 << 20).unwrap()).entries, [builtin("vt100"), xterm]);
}

#[test]
fn an_indexed_database_is_refused_with_a_way_to_get_its_text() {
    let later_db = [&[0; 12][..], b"\x61\x15\x06\0"].concat();
    for (start, cause) in
        [(&b"NBCDB\n\0\x01terminfo"[..], "NetBSD"), (b"\0\x06\x15\x61", "termcap.db"), (&later_db, "termcap.db")]
    {
        for format in [None, Some(Format::Termcap)] {
            let message = try_read([start, b"\0\0vt100|a VT100:co#80:"].concat(), format).unwrap_err().message;
            assert!(message.contains(cause) && message.contains("infocmp"), "{message}");
        }
    }
}

#[test]
fn a_compiled_entry_may_be_spelled_as_text() {
    let hex: String = write(&builtin("vt52"), Format::Bin).bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    let source = read(format!("# from infocmp -Q1\nhex:{}\n{}\n", &hex[..60], &hex[60..]));
    assert_eq!((source.format, source.entries), (Format::Bin, vec![builtin("vt52")]));
}
