//! Editing terminals in the source `local`.

use axum::Json;
use axum::body::Body;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::params::{InSource, TermName};
use super::terms::Terminal;
use super::{Routes, State};
use crate::api::access::Writer;
use crate::api::extract::{Path, Query};
use crate::api::intake::Content;
use crate::api::problem::{Fault, Problem, Result};
use crate::api::{Service, answer, conditional};
use crate::entry::Entry;
use crate::store::{self, Action, Document, Editor, LOCAL, Patch, Revision, Term};

const PATH_SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'+');

pub(super) fn routes() -> Routes {
    let routes = Routes::new().routes(routes!(put_term, patch_term, delete_term)).routes(routes!(copy_term));
    routes.routes(routes!(list_revisions)).routes(routes!(get_revision)).routes(routes!(restore_revision))
}

/// What the client believes the terminal to be.
#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
struct Precondition {
    /// Edit only if `GET /terms/{name}` still has this ETag, or with `*` if the terminal exists; else answer 412.
    #[param(rename = "If-Match", value_type = Option<String>, nullable = false)]
    if_match: Option<HeaderValue>,
    /// With `*`, edit only if no terminal has the name.
    #[param(rename = "If-None-Match", value_type = Option<String>, nullable = false)]
    if_none_match: Option<HeaderValue>,
}

impl<S: Sync> FromRequestParts<S> for Precondition {
    type Rejection = Problem;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self> {
        let [if_match, if_none_match] =
            [header::IF_MATCH, header::IF_NONE_MATCH].map(|name| request.headers.remove(name));
        Ok(Self { if_match, if_none_match })
    }
}

impl Precondition {
    /// Takes the write lock and finds the terminal, which must be as the client believes.
    async fn begin<'a>(
        &self,
        service: &'a Service,
        name: &str,
        source: Option<&str>,
    ) -> Result<(Editor<'a>, Option<Term>)> {
        let mut editor = service.store.edit().await?;
        let term = editor.find(name, source).await?;
        // An edit of a hidden terminal replaces the edit that hides it, so that is the one which must not have changed.
        let edit = if source.is_some() { editor.find(name, Some(LOCAL)).await? } else { None };
        let etag =
            edit.as_ref().or(term.as_ref()).map(Terminal::json).transpose()?.map(|json| conditional::etag(&json));
        let names_it = |list| etag.as_ref().is_some_and(|etag| conditional::lists(list, etag));
        if !self.if_match.as_ref().is_none_or(names_it) || self.if_none_match.as_ref().is_some_and(names_it) {
            let detail = format!("{name:?} is not as If-Match or If-None-Match expects: fetch it again");
            return Err(Problem::new(StatusCode::PRECONDITION_FAILED, detail));
        }
        Ok((editor, term))
    }

    /// The same, for a terminal that must exist.
    async fn begin_on<'a>(&self, service: &'a Service, name: &str, source: Option<&str>) -> Result<(Editor<'a>, Term)> {
        let (editor, term) = self.begin(service, name, source).await?;
        match term {
            Some(term) => Ok((editor, term)),
            None => {
                drop(editor);
                Err(service.no_terminal(name, source).await)
            }
        }
    }
}

async fn save(editor: Editor<'_>, action: Action, entry: &Entry, status: StatusCode) -> Result<Response> {
    let json = Terminal::json(&editor.save(action, entry).await?)?;
    let place = if status == StatusCode::CREATED { header::LOCATION } else { header::CONTENT_LOCATION };
    let url = format!("/terms/{}", utf8_percent_encode(entry.name(), PATH_SEGMENT));
    let etag = [(header::ETAG, conditional::etag(&json))];
    Ok((status, etag, [(place, &*url), (header::CONTENT_TYPE, answer::JSON)], json).into_response())
}

fn refuse_program(term: &Term) -> Result<()> {
    if !term.is_program() {
        return Ok(());
    }
    let detail =
        format!("{:?} is an uploaded program and has no capabilities: upload the source again instead", term.name);
    Err(Problem::new(StatusCode::CONFLICT, detail))
}

/// The entry that the body of a PUT describes: in JSON, or in any format that has capabilities.
fn read_entry(name: &str, body: &[u8], limits: &store::Limits) -> Result<Entry> {
    #[derive(Deserialize)]
    struct Submitted {
        #[serde(flatten)]
        document: Document,
        #[serde(flatten)]
        others: Map<String, Value>,
    }

    if body.trim_ascii_start().starts_with(b"{") {
        let Submitted { document, others } = serde_json::from_slice(body)?;
        return match others.keys().find(|key| !Terminal::READ_ONLY.contains(&key.as_str())) {
            Some(key) => Err(Problem::unusable(format!("a terminal has no field {key:?}"))),
            None => Ok(document.validate()?),
        };
    }
    let source = limits.read(name, body, None)?;
    if !source.warnings.is_empty() {
        return Err(Problem::faults(
            source.warnings.iter().map(|warning| Fault::at(warning.line, None, &warning.message)),
        ));
    }
    match <[Entry; 1]>::try_from(source.entries) {
        Ok([mut entry]) if source.emulators.is_empty() => {
            if entry.parents().is_empty() {
                crate::entry::add_implied(&mut entry, crate::entry::Defaults::All);
            }
            Ok(entry)
        }
        _ => Err(Problem::unusable("an edit is one entry with capabilities: PUT anything else to /sources")),
    }
}

/// Create or replace a terminal
///
/// The body is JSON, as `GET` gives it, or one entry of a source file. Unless the entry has the name in the path, it
/// takes that name and drops its aliases.
#[utoipa::path(
    put, path = "/terms/{name}", tag = "edits", security((), ("token" = [])), params(TermName, Precondition),
    request_body(content((Document = "application/json"), (String = "text/plain"))),
    responses((status = OK, description = "Replaced", body = Terminal), (status = CREATED, description = "Created", body = Terminal))
)]
async fn put_term(
    service: State,
    _: Writer,
    path: Path<TermName>,
    condition: Precondition,
    body: Body,
) -> Result<Response> {
    let (name, limits) = (path.0.name.clone(), service.limits.store());
    let body = service.intake.read(body, Content::Edit).await?;
    let mut entry = service.light.run(move |_| read_entry(&name, body.as_slice(), &limits)).await?;
    let name = path.0.name;
    if entry.name().is_empty() {
        entry.set_names(&name, entry.aliases().to_vec());
    } else if !entry.names().contains(&name) {
        entry.set_names(&name, []);
    }
    let (editor, old) = condition.begin(&service, entry.name(), None).await?;
    save(editor, Action::Put, &entry, if old.is_some() { StatusCode::OK } else { StatusCode::CREATED }).await
}

/// Change some of a terminal's capabilities
#[utoipa::path(
    patch, path = "/terms/{name}", tag = "edits", security((), ("token" = [])), params(TermName, InSource, Precondition),
    request_body = Patch,
    responses((status = OK, description = "The terminal as it now is", body = Terminal))
)]
async fn patch_term(
    service: State,
    _: Writer,
    path: Path<TermName>,
    source: Query<InSource>,
    condition: Precondition,
    body: Body,
) -> Result<Response> {
    let patch: Patch = object(service.intake.read(body, Content::Edit).await?.as_slice())?;
    let (mut editor, term) = condition.begin_on(&service, &path.0.name, source.0.name()).await?;
    refuse_program(&term)?;
    let draft = editor.draft(&term).await?;
    let entry = service.jobs_for(&term).run(move |_| Ok(patch.apply(draft)?)).await?;
    save(editor, Action::Patch, &entry, StatusCode::OK).await
}

/// Parses JSON that must be an object, where serde would also take an array of the fields.
fn object<T: serde::de::DeserializeOwned>(json: &[u8]) -> Result<T> {
    if !json.trim_ascii_start().starts_with(b"{") {
        return Err(Problem::faults([Fault::at(Some(1), Some(1), "expected a JSON object")]));
    }
    Ok(serde_json::from_slice(json)?)
}

/// Delete an edit, which uncovers the terminal beneath it
///
/// Its revisions stay. The answer is 409 for a terminal that is not an edit.
#[utoipa::path(
    delete, path = "/terms/{name}", tag = "edits", security((), ("token" = [])), params(TermName, InSource, Precondition),
    responses((status = NO_CONTENT, description = "Deleted"))
)]
async fn delete_term(
    service: State,
    _: Writer,
    path: Path<TermName>,
    source: Query<InSource>,
    condition: Precondition,
) -> Result<StatusCode> {
    let (editor, term) = condition.begin_on(&service, &path.0.name, source.0.name()).await?;
    if !term.is_edit() {
        let detail = format!("{:?} is in the source {:?}, and only an edit can be deleted", term.name, term.source);
        return Err(Problem::new(StatusCode::CONFLICT, detail));
    }
    editor.delete(&term).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams, ToSchema)]
#[into_params(parameter_in = Query)]
struct Destination {
    /// The copy's name, in the query or in the body.
    #[serde(alias = "name")]
    to: Option<String>,
}

/// Copy a terminal to a new name
///
/// The copy stands alone, and has no aliases. The answer is 409 if an edit already has that name.
#[utoipa::path(
    post, path = "/terms/{name}/copy", tag = "edits", security((), ("token" = [])),
    params(TermName, InSource, Destination, Precondition), request_body = Option<Destination>,
    responses((status = CREATED, description = "The copy", body = Terminal))
)]
async fn copy_term(
    service: State,
    _: Writer,
    path: Path<TermName>,
    source: Query<InSource>,
    destination: Query<Destination>,
    condition: Precondition,
    body: Body,
) -> Result<Response> {
    let body = service.intake.read(body, Content::Edit).await?;
    let in_body = if body.as_slice().is_empty() { None } else { object::<Destination>(body.as_slice())?.to };
    let name =
        destination.0.to.or(in_body).ok_or_else(|| Problem::unusable("name the copy: ?to=NAME, or {\"to\": NAME}"))?;
    let (mut editor, term) = condition.begin_on(&service, &path.0.name, source.0.name()).await?;
    refuse_program(&term)?;
    if editor.find(&name, Some(LOCAL)).await?.is_some_and(|edit| edit.name == name) {
        return Err(Problem::new(StatusCode::CONFLICT, format!("there is already an edit named {name:?}")));
    }
    let mut entry = term.entry()?;
    entry.set_names(name, []);
    save(editor, Action::Copy, &entry, StatusCode::CREATED).await
}

#[derive(Serialize, ToSchema)]
struct History {
    name: String,
    /// Oldest first. A terminal that was never edited has none.
    revisions: Vec<Revision>,
}

/// The history under this very name, which a deleted terminal still has, else that of the terminal it leads to.
async fn history(service: &Service, name: String) -> Result<History> {
    let revisions = service.store.revisions(&name).await?;
    if !revisions.is_empty() {
        return Ok(History { name, revisions });
    }
    let name = service.term(&name, None).await?.name;
    Ok(History { revisions: service.store.revisions(&name).await?, name })
}

/// List a terminal's edits
#[utoipa::path(
    get, path = "/terms/{name}/revisions", tag = "edits", params(TermName),
    responses((status = OK, description = "Its history", body = History))
)]
async fn list_revisions(service: State, path: Path<TermName>) -> Result<Json<History>> {
    history(&service, path.0.name).await.map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct RevisionNumber {
    #[param(minimum = 1, example = 1)]
    revision: i64,
}

async fn revision(service: &Service, name: String, number: i64) -> Result<Document> {
    let name = history(service, name).await?.name;
    let document = service.store.revision(&name, number).await?;
    document.ok_or_else(|| Problem::not_found(format!("{name:?} has no revision {number}, or that is a deletion")))
}

/// Read a terminal as one revision wrote it
#[utoipa::path(
    get, path = "/terms/{name}/revisions/{revision}", tag = "edits", params(TermName, RevisionNumber),
    responses((status = OK, description = "The entry before inheritance", body = Document))
)]
async fn get_revision(service: State, path: Path<TermName>, number: Path<RevisionNumber>) -> Result<Json<Document>> {
    revision(&service, path.0.name, number.0.revision).await.map(Json)
}

/// Make an old revision the newest
#[utoipa::path(
    post, path = "/terms/{name}/revisions/{revision}/restore", tag = "edits", security((), ("token" = [])),
    params(TermName, RevisionNumber, Precondition),
    responses((status = OK, description = "The terminal as it now is", body = Terminal))
)]
async fn restore_revision(
    service: State,
    _: Writer,
    path: Path<TermName>,
    number: Path<RevisionNumber>,
    condition: Precondition,
) -> Result<Response> {
    let entry = revision(&service, path.0.name, number.0.revision).await?.into_entry();
    let (editor, _) = condition.begin(&service, entry.name(), None).await?;
    save(editor, Action::Restore, &entry, StatusCode::OK).await
}
