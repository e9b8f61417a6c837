//! Editing terminals in the source `local`.

use axum::body::Body;
use axum::http::StatusCode;
use axum::response::Response;
use serde::Deserialize;
use serde_json::{Map, Value};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::editing::{Edited, Precondition, save};
use super::params::{InSource, TermName};
use super::terms::Terminal;
use super::{Routes, State};
use crate::api::access::Writer;
use crate::api::extract::{Path, Query};
use crate::api::intake::Content;
use crate::api::problem::{Fault, Problem, Result};
use crate::entry::{Defaults, Entry, add_implied};
use crate::store::{self, Action, Document, LOCAL, Patch, Term};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(put_term, patch_term, delete_term)).routes(routes!(copy_term))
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
                add_implied(&mut entry, Defaults::All);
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
    responses(
        (status = OK, description = "Replaced", body = Terminal),
        (status = CREATED, description = "Created", body = Terminal),
    )
)]
async fn put_term(service: State, _: Writer, path: Edited, condition: Precondition, body: Body) -> Result<Response> {
    let (name, limits) = (path.0.clone(), service.limits.store());
    let body = service.intake.read(body, Content::Edit).await?;
    let mut entry = service.light.run(move |_| read_entry(&name, body.as_slice(), &limits)).await?;
    let name = path.0;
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
    patch, path = "/terms/{name}", tag = "edits", security((), ("token" = [])),
    params(TermName, InSource, Precondition),
    request_body = Patch,
    responses((status = OK, description = "The terminal as it now is", body = Terminal))
)]
async fn patch_term(
    service: State,
    _: Writer,
    path: Edited,
    source: Query<InSource>,
    condition: Precondition,
    body: Body,
) -> Result<Response> {
    let patch: Patch = object(service.intake.read(body, Content::Edit).await?.as_slice())?;
    let (mut editor, term) = condition.begin_on(&service, &path.0, source.0.name()).await?;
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
    delete, path = "/terms/{name}", tag = "edits", security((), ("token" = [])),
    params(TermName, InSource, Precondition),
    responses((status = NO_CONTENT, description = "Deleted"))
)]
async fn delete_term(
    service: State,
    _: Writer,
    path: Edited,
    source: Query<InSource>,
    condition: Precondition,
) -> Result<StatusCode> {
    let (editor, term) = condition.begin_on(&service, &path.0, source.0.name()).await?;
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
