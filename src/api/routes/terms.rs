//! Reading terminals: search, the entry and its exports, keys and differences.

use axum::Json;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::endings::split_ending;
use super::exporting;
use super::params::{AsFamily, ForTarget, InBits, InSource, Limit, TermName, Writable, Writing};
use super::saving::Terminal;
use crate::api::answer;
use crate::api::extract::{Path, Query};
use crate::api::jobs::Job;
use crate::api::problem::Result;
use crate::api::schema::File;
use crate::api::service::{Routes, State};
use crate::cap::keyboard::KEYS;
use crate::convert::Family;
use crate::entry::{Value, capability, notation};
use crate::store::{Found, Search};

const PAGE: u32 = 100;

pub(super) fn routes() -> Routes {
    let routes = Routes::new().routes(routes!(search_terms)).routes(routes!(get_term));
    routes.routes(routes!(list_families)).routes(routes!(get_keys)).routes(routes!(get_diff))
}

/// Search the terminals
#[utoipa::path(
    get, path = "/terms", tag = "terminals", params(Search, Limit),
    responses((status = OK, description = "A page, of 100 by default", body = Found))
)]
async fn search_terms(service: State, search: Query<Search>, limit: Query<Limit>) -> Result<Response> {
    service.scans.run(async move |job| job.json(&job.store().search(&search.0, limit.0.or(PAGE)).await?).await).await
}

/// Read a terminal
///
/// `/terms/{name}.json` is the same, and is the way to a terminal whose own name ends like a format's.
#[utoipa::path(
    get, path = "/terms/{name}", tag = "terminals", params(TermName, InSource),
    responses((status = OK, description = "Resolved, under terminfo names", body = Terminal))
)]
async fn get_term(
    service: State,
    path: Path<TermName>,
    source: Query<InSource>,
    Writing(options): Writing,
) -> Result<Response> {
    let (name, source) = (path.0.name.as_str(), source.0.name());
    let readings: Vec<_> = split_ending(name).into_iter().chain([(name, None)]).collect();
    for &(name, format) in &readings {
        let Some(term) = service.seek(name, source).await? else { continue };
        let lane = service.lane_for(&term);
        let write = async move |job: &Job| match (term.fetch(job).await?, format) {
            (term, Some(format)) => exporting::export(job, &term.load()?, format, options).await,
            (term, None) => job.bytes(answer::JSON, &Terminal::json(&term)?).await,
        };
        return lane.run(write).await;
    }
    Err(service.no_terminal(readings[0].0, source).await)
}

/// Download a terminal's emulator, or its entry in another format
///
/// `cap` and `trm` are the emulator. `terminfo` and `termcap` stand alone, `bin` is compiled terminfo, and `cfg` is
/// the lines for UW.CFG. The header `Termcapd-Warning-Count` says how much of an entry its format could not hold,
/// and `Termcapd-Warning` headers give the first few. An emulator's warnings are in the feed.
#[utoipa::path(
    get, path = "/terms/{name}.{format}", tag = "terminals",
    params(TermName, ("format" = inline(Writable), Path), InSource, ForTarget, AsFamily, InBits),
    responses((
        status = OK, description = "The file",
        content((String = "text/plain"), (File = "application/octet-stream")),
    ))
)]
#[expect(dead_code, reason = "a route cannot match part of a segment, so `get_term` serves this one")]
fn export_term() {}

#[derive(Serialize, ToSchema)]
struct FamilyList {
    /// The last is `none`.
    families: Vec<FamilyInfo>,
}

#[derive(Serialize, ToSchema)]
struct FamilyInfo {
    name: Family,
    description: &'static str,
}

/// List the families that an emulator can be given
#[utoipa::path(
    get, path = "/families", tag = "terminals",
    responses((status = OK, description = "The values of `family`", body = FamilyList))
)]
async fn list_families() -> Json<FamilyList> {
    let families = Family::all().iter().map(|&name| FamilyInfo { name, description: name.description() });
    Json(FamilyList { families: families.collect() })
}

#[derive(Serialize, ToSchema)]
struct Keyboard {
    name: String,
    /// The first is in force at the start. A program may switch to another, as for application mode.
    tables: Vec<KeyTable>,
}

#[derive(Serialize, ToSchema)]
struct KeyTable {
    keys: Vec<Key>,
}

#[derive(Serialize, ToSchema)]
struct Key {
    /// As the IBM PC's BIOS gives it.
    scan_code: u16,
    /// The key on a PC.
    key: Option<&'static str>,
    /// The capability that the key stands for.
    cap: Option<&'static str>,
    /// What it sends, in terminfo notation.
    sequence: String,
}

impl Key {
    fn new((scan_code, bytes): (u16, Vec<u8>)) -> Self {
        let known = KEYS.iter().find(|key| key.0 == scan_code);
        let (key, cap) = (known.map(|key| key.1), known.map(|key| key.2).filter(|cap| !cap.is_empty()));
        Self { scan_code, key, cap, sequence: notation::escape(&bytes) }
    }
}

/// List the key tables of a terminal's emulator
#[utoipa::path(
    get, path = "/terms/{name}/keys", tag = "terminals", params(TermName, InSource, ForTarget, AsFamily),
    responses((status = OK, description = "As the .TRM has them", body = Keyboard))
)]
async fn get_keys(service: State, path: Path<TermName>, source: Query<InSource>, writing: Writing) -> Result<Response> {
    let term = service.term(&path.0.name, source.0.name()).await?;
    let lane = service.lane_for(&term);
    let list = async move |job: &Job| {
        let term = term.fetch(job).await?;
        let tables = exporting::program(&term.load()?, writing.0)?.key_tables().into_iter();
        let tables = tables.map(|table| KeyTable { keys: table.keys.into_iter().map(Key::new).collect() });
        job.json(&Keyboard { tables: tables.collect(), name: term.name }).await
    };
    lane.run(list).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct OtherName {
    #[param(example = "vt102")]
    other: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct OtherSource {
    /// The other terminal's source. By default it is `source` if that has the name, else the usual order applies.
    other_source: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Comparison {
    left: Side,
    right: Side,
    differences: Vec<Difference>,
}

#[derive(Serialize, ToSchema)]
struct Side {
    name: String,
    source: String,
}

/// A capability, with null on the side that lacks it.
#[derive(Serialize, ToSchema)]
struct Difference {
    cap: String,
    meaning: Option<&'static str>,
    left: Option<Setting>,
    right: Option<Setting>,
}

/// A capability's value. A string is in terminfo notation.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum Setting {
    Boolean(bool),
    Number(i32),
    String(String),
}

impl Setting {
    fn new(value: &Value) -> Option<Self> {
        match value {
            Value::Flag => Some(Self::Boolean(true)),
            Value::Number(number) => Some(Self::Number(*number)),
            Value::String(bytes) => Some(Self::String(notation::escape(bytes))),
            Value::Cancelled => None,
        }
    }
}

/// Compare two terminals
#[utoipa::path(
    get, path = "/terms/{name}/diff/{other}", tag = "terminals", params(TermName, OtherName, InSource, OtherSource),
    responses((status = OK, description = "The capabilities in which they differ", body = Comparison))
)]
async fn get_diff(
    service: State,
    left: Path<TermName>,
    right: Path<OtherName>,
    source: Query<InSource>,
    other_source: Query<OtherSource>,
) -> Result<Response> {
    let (other, other_source) = (&right.0.other, other_source.0.other_source.as_deref());
    let left = service.term(&left.0.name, source.0.name()).await?;
    let right = match service.seek(other, other_source.or(source.0.name())).await? {
        Some(term) => term,
        None => service.term(other, other_source).await?,
    };
    let lane = service.lane_for(std::cmp::max_by_key(&left, &right, |term| term.place.bytes));
    let compare = async move |job: &Job| {
        let (left, right) = (left.fetch(job).await?, right.fetch(job).await?);
        let entries = (left.entry()?, right.entry()?);
        let differences = entries.0.diff(&entries.1).into_iter().map(|difference| Difference {
            cap: difference.name.to_owned(),
            meaning: capability::meaning(difference.name),
            left: difference.left.and_then(Setting::new),
            right: difference.right.and_then(Setting::new),
        });
        let [left, right] = [left, right].map(|term| Side { name: term.name, source: term.source });
        job.json(&Comparison { left, right, differences: differences.collect() }).await
    };
    lane.run(compare).await
}
