//! Editing terminals in the source `local`.

use std::sync::Arc;

use axum::extract::{FromRequestParts, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use serde_json::{Map, Value};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::endings::{split_ending, wrong_method};
use super::params::{InSource, TermName};
use super::saving::{Terminal, check, save};
use crate::api::conditional::Preconditions;
use crate::api::extract::{Path, Query};
use crate::api::intake::Content;
use crate::api::jobs::Job;
use crate::api::problem::{Fault, Problem, Result};
use crate::api::service::{Named, Routes, Service, State, Writer};
use crate::entry::{Defaults, Entry, add_implied};
use crate::store::{self, Action, Document, LOCAL, Patch, Term, Write};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(put_term, patch_term, delete_term)).routes(routes!(copy_term))
}

/// The name of the terminal that `/terms/{name}` stands for, as it does in a GET. A download cannot be edited.
struct Edited(String);

impl FromRequestParts<Arc<Service>> for Edited {
    type Rejection = Response;

    async fn from_request_parts(request: &mut Parts, service: &Arc<Service>) -> Result<Self, Response> {
        let path = Path::<TermName>::from_request_parts(request, service).await.map_err(Problem::into_response)?;
        let Some((stem, format)) = split_ending(&path.0.name) else { return Ok(Self(path.0.name)) };
        match (service.seek(stem, None).await.map_err(Problem::into_response)?, format) {
            (None, _) => Ok(Self(path.0.name)),
            (Some(_), None) => Ok(Self(stem.to_owned())),
            (Some(_), Some(_)) => Err(wrong_method(request.method.clone(), request.uri.clone()).await),
        }
    }
}

/// Fetches a terminal that is about to be changed, and which must be as the client believes.
async fn unchanged(write: &mut Write, named: &Named, conditions: &Preconditions) -> Result<Term> {
    let term = named.fetch_locked(write).await?;
    // An edit of a hidden terminal replaces the edit that hides it, so that is the one which must not have changed.
    let edit = write.find(&term.name, Some(LOCAL)).await?.filter(|edit| edit.name == term.name);
    let current = [edit.as_ref().or(Some(&term))];
    check(conditions, &term.name, &current, &current).map(|()| term)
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
fn read_entry(name: &str, body: &[u8], max_bytes: usize) -> Result<Entry> {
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
    let source = store::read(name, body, None, max_bytes)?;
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
    put, path = "/terms/{name}", tag = "edits", security((), ("token" = [])), params(TermName, Preconditions),
    request_body(content((Document = "application/json"), (String = "text/plain"))),
    responses(
        (status = OK, description = "Replaced", body = Terminal),
        (status = CREATED, description = "Created", body = Terminal),
    )
)]
async fn put_term(
    service: State,
    _: Writer,
    Edited(name): Edited,
    conditions: Preconditions,
    request: Request,
) -> Result<Response> {
    let body = service.intake.read(request, Content::Edit).await?;
    let put = async move |mut write: Write, job: &Job| {
        let mut entry = read_entry(&name, body.as_slice(), job.limits().max_source_bytes)?;
        if entry.name().is_empty() {
            entry.set_names(&name, entry.aliases().to_vec());
        } else if !entry.names().contains(&name) {
            entry.set_names(&name, []);
        }
        // The two differ if the path has an alias.
        let (old, at_path) = (write.find(entry.name(), None).await?, write.find(&name, None).await?);
        check(&conditions, entry.name(), &[old.as_ref()], &[old.as_ref(), at_path.as_ref()])?;
        save(write, job, Action::Put, &entry, if old.is_some() { StatusCode::OK } else { StatusCode::CREATED }).await
    };
    service.write(put).await
}

/// Change some of a terminal's capabilities
#[utoipa::path(
    patch, path = "/terms/{name}", tag = "edits", security((), ("token" = [])),
    params(TermName, InSource, Preconditions),
    request_body = Patch,
    responses((status = OK, description = "The terminal as it now is", body = Terminal))
)]
async fn patch_term(
    service: State,
    _: Writer,
    path: Edited,
    source: Query<InSource>,
    conditions: Preconditions,
    request: Request,
) -> Result<Response> {
    let body = service.intake.read(request, Content::Edit).await?;
    let named = service.term(&path.0, source.0.name()).await?;
    let patch = async move |mut write: Write, job: &Job| {
        let term = unchanged(&mut write, &named, &conditions).await?;
        let patch: Patch = object(body.as_slice())?;
        refuse_program(&term)?;
        let entry = patch.apply(write.draft(&term).await?)?;
        save(write, job, Action::Patch, &entry, StatusCode::OK).await
    };
    service.write(patch).await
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
    params(TermName, InSource, Preconditions),
    responses((status = NO_CONTENT, description = "Deleted"))
)]
async fn delete_term(
    service: State,
    _: Writer,
    path: Edited,
    source: Query<InSource>,
    conditions: Preconditions,
) -> Result<StatusCode> {
    let named = service.term(&path.0, source.0.name()).await?;
    let delete = async move |mut write: Write, _: &Job| {
        let term = unchanged(&mut write, &named, &conditions).await?;
        if !term.is_edit() {
            let detail = format!("{:?} is in the source {:?}, and only an edit can be deleted", term.name, term.source);
            return Err(Problem::new(StatusCode::CONFLICT, detail));
        }
        Ok(write.delete(&term).await?)
    };
    service.write(delete).await.map(|()| StatusCode::NO_CONTENT)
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
/// `If-None-Match` is about the new name. `If-Match` may give the ETag of the original, or of what the copy will hide.
#[utoipa::path(
    post, path = "/terms/{name}/copy", tag = "edits", security((), ("token" = [])),
    params(TermName, InSource, Destination, Preconditions), request_body = Option<Destination>,
    responses((status = CREATED, description = "The copy", body = Terminal))
)]
async fn copy_term(
    service: State,
    _: Writer,
    path: Path<TermName>,
    source: Query<InSource>,
    destination: Query<Destination>,
    conditions: Preconditions,
    request: Request,
) -> Result<Response> {
    let body = service.intake.read(request, Content::Edit).await?;
    let in_body = if body.as_slice().is_empty() { None } else { object::<Destination>(body.as_slice())?.to };
    let name =
        destination.0.to.or(in_body).ok_or_else(|| Problem::unusable("name the copy: ?to=NAME, or {\"to\": NAME}"))?;
    let named = service.term(&path.0.name, source.0.name()).await?;
    let copy = async move |mut write: Write, job: &Job| {
        let (original, hidden) = (named.fetch_locked(&mut write).await?, write.find(&name, None).await?);
        check(&conditions, &name, &[Some(&original), hidden.as_ref()], &[hidden.as_ref()])?;
        refuse_program(&original)?;
        if hidden.is_some_and(|hidden| hidden.is_edit() && hidden.name == name) {
            return Err(Problem::new(StatusCode::CONFLICT, format!("there is already an edit named {name:?}")));
        }
        let mut entry = original.entry()?;
        entry.set_names(name, []);
        save(write, job, Action::Copy, &entry, StatusCode::CREATED).await
    };
    service.write(copy).await
}
