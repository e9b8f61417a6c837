//! The warnings feed.

use atom_syndication::{Category, Entry, Feed, FixedDateTime, Link, Person};
use axum::extract::RawQuery;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::params::{InSource, Limit, TermName};
use crate::WarningKind;
use crate::api::extract::{Path, Query};
use crate::api::jobs::Job;
use crate::api::problem::Result;
use crate::api::service::{Routes, Service, State};
use crate::store::{Effects, FeedWarning, Filter, Order, Summary};

const PAGE: u32 = 1000;
const ATOM_PAGE: u32 = 100;
/// Marks the category of an Atom entry that is its effect. The other is its kind.
const EFFECT_SCHEME: &str = "urn:termcapd:effect";

pub(super) fn routes() -> Routes {
    let routes = Routes::new().routes(routes!(list_warnings)).routes(routes!(list_term_warnings));
    routes.routes(routes!(summarise_warnings)).routes(routes!(warnings_atom))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct After {
    /// Only those with a higher id: the `next` of the page before, or the last id that a poller saw.
    after: Option<i64>,
}

#[derive(Serialize, ToSchema)]
struct WarningPage {
    /// Oldest first.
    warnings: Vec<FeedWarning>,
    /// The `after` of the next page, if there is one.
    next: Option<i64>,
}

/// Does `work` once the warnings are complete.
async fn read(
    service: &Service,
    work: impl AsyncFnOnce(&Job) -> Result<Response> + Send + 'static,
) -> Result<Response> {
    service.store.settle().await?;
    service.scans.run(work).await
}

async fn page(service: &Service, filter: Filter, after: After, limit: Limit) -> Result<Response> {
    let (after, limit) = (after.after.unwrap_or(0), limit.or(PAGE));
    let list = async move |job: &Job| {
        let mut warnings = job.store().warnings(&filter, after, limit + 1, Order::OldestFirst).await?;
        let more = warnings.len() > limit as usize;
        warnings.truncate(limit as usize);
        job.json(&WarningPage { next: warnings.last().filter(|_| more).map(|warning| warning.id), warnings }).await
    };
    read(service, list).await
}

/// List warnings, oldest first
#[utoipa::path(
    get, path = "/warnings", tag = "warnings", params(Filter, After, Limit),
    responses((status = OK, description = "A page, of 1,000 by default", body = WarningPage))
)]
async fn list_warnings(
    service: State,
    filter: Query<Filter>,
    after: Query<After>,
    limit: Query<Limit>,
) -> Result<Response> {
    page(&service, filter.0, after.0, limit.0).await
}

/// List what was not converted for one terminal
#[utoipa::path(
    get, path = "/terms/{name}/warnings", tag = "warnings",
    params(
        TermName, InSource, After, Limit,
        ("cap" = Option<String>, Query, description = "Only those of this capability"),
        ("kind" = inline(Option<WarningKind>), Query, description = "Only those of this kind"),
        ("effect" = inline(Option<Effects>), Query, description = "Only those with one of these effects"),
    ),
    responses((status = OK, description = "A page, of 1,000 by default", body = WarningPage))
)]
async fn list_term_warnings(
    service: State,
    path: Path<TermName>,
    filter: Query<Filter>,
    after: Query<After>,
    limit: Query<Limit>,
) -> Result<Response> {
    let term = service.term(&path.0.name, filter.0.source.as_deref()).await?.place;
    page(&service, Filter { source: Some(term.source), term: Some(term.name), ..filter.0 }, after.0, limit.0).await
}

/// Rank capabilities by the terminals that they affect
#[utoipa::path(
    get, path = "/warnings/summary", tag = "warnings", params(Filter, Limit),
    responses((status = OK, description = "The ranking and the totals", body = Summary))
)]
async fn summarise_warnings(service: State, filter: Query<Filter>, limit: Query<Limit>) -> Result<Response> {
    read(&service, async move |job| job.json(&job.store().summary(&filter.0, limit.0.or(PAGE)).await?).await).await
}

/// Follow the newest warnings in a feed reader
#[utoipa::path(
    get, path = "/warnings.atom", tag = "warnings", params(Filter, After, Limit),
    responses((
        status = OK, description = "The newest, 100 by default",
        body = String, content_type = "application/atom+xml",
    ))
)]
async fn warnings_atom(
    service: State,
    query: RawQuery,
    filter: Query<Filter>,
    after: Query<After>,
    limit: Query<Limit>,
) -> Result<Response> {
    let (after, limit) = (after.0.after.unwrap_or(0), limit.0.or(ATOM_PAGE));
    let query = query.0.map(|query| format!("?{}", xml_text(&query))).unwrap_or_default();
    let write = async move |job: &Job| {
        let warnings = job.store().warnings(&filter.0, after, limit, Order::NewestFirst).await?;
        let entries: Vec<_> = warnings.iter().map(atom_entry).collect();
        let feed = Feed {
            id: format!("urn:termcapd:warnings{}", query.replacen('?', ":", 1)),
            title: "termcapd warnings".into(),
            updated: entries.first().map(|entry| entry.updated).unwrap_or_default(),
            authors: vec![Person { name: "termcapd".into(), ..Person::default() }],
            links: vec![Link { href: format!("warnings.atom{query}"), rel: "self".into(), ..Link::default() }],
            entries,
            ..Feed::default()
        };
        job.bytes("application/atom+xml; charset=utf-8", feed.to_string().as_bytes()).await
    };
    read(&service, write).await
}

fn atom_entry(warning: &FeedWarning) -> Entry {
    let place = [Some(&warning.source), warning.term.as_ref(), warning.cap.as_ref()].into_iter().flatten();
    let title = place.map(|part| format!("{part}: ")).collect::<String>() + &warning.kind;
    let line = warning.line.map(|line| format!("line {line}: ")).unwrap_or_default();
    let sequence = warning.sequence.as_ref().map(|sequence| format!(" ({sequence})")).unwrap_or_default();
    let text = xml_text(&format!("{line}{}{sequence}", warning.message));
    Entry {
        id: format!("urn:termcapd:warning:{}:{}", warning.at, warning.id),
        title: xml_text(&title).into(),
        updated: FixedDateTime::parse_from_rfc3339(&warning.at).unwrap_or_default(),
        categories: vec![
            Category { term: warning.kind.clone(), ..Category::default() },
            Category { term: warning.effect.clone(), scheme: Some(EFFECT_SCHEME.into()), ..Category::default() },
        ],
        content: Some(atom_syndication::Content {
            value: Some(text),
            content_type: Some("text".into()),
            ..Default::default()
        }),
        ..Entry::default()
    }
}

/// The writer escapes markup, but XML cannot hold these characters at all.
fn xml_text(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}
