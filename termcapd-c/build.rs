//! Writes the nine arrays of names, which C wants as data, from the core's table of capabilities.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

const TABLE: &str = "../src/entry/capabilities.tsv";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={TABLE}");
    let table = fs::read_to_string(TABLE)?;
    let rows = table.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t').collect::<Vec<_>>());
    let standard: Vec<_> = rows.filter(|row| !row[1].is_empty()).collect();
    let prefix = |role| match role {
        "flag" => "bool",
        "number" => "num",
        _ => "str",
    };
    let mut code = String::new();
    for kind in ["bool", "num", "str"] {
        for (column, suffix) in ["names", "codes", "fnames"].into_iter().enumerate() {
            let names: Vec<_> = standard.iter().filter(|row| prefix(row[3]) == kind).map(|row| row[column]).collect();
            let items: String = names.iter().map(|name| format!("Some(name(c{name:?})), ")).collect();
            let length = names.len() + 1;
            writeln!(code, "#[unsafe(no_mangle)]\nstatic {kind}{suffix}: [Name; {length}] = [{items}None];")?;
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("names.rs"), code)?)
}
