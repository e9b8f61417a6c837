//! The steps that every edit takes: finding its terminal, checking its precondition, saving it.

use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use utoipa::IntoParams;

use super::params::TermName;
use super::terms::{Terminal, split_ending};
use crate::api::extract::Path;
use crate::api::problem::{Problem, Result};
use crate::api::{Service, answer, conditional};
use crate::entry::Entry;
use crate::store::{Action, Editor, LOCAL, Term};

const PATH_SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'+');

/// The name of the terminal that `/terms/{name}` stands for, as it does in a GET. A download cannot be edited.
pub(super) struct Edited(pub(super) String);

impl FromRequestParts<Arc<Service>> for Edited {
    type Rejection = Response;

    async fn from_request_parts(request: &mut Parts, service: &Arc<Service>) -> Result<Self, Response> {
        let path = Path::<TermName>::from_request_parts(request, service).await.map_err(Problem::into_response)?;
        let Some((stem, format)) = split_ending(&path.0.name) else { return Ok(Self(path.0.name)) };
        match (service.store.find(stem, None).await, format) {
            (Ok(None), _) => Ok(Self(path.0.name)),
            (Ok(Some(_)), None) => Ok(Self(stem.to_owned())),
            (Ok(Some(_)), Some(_)) => Err(super::wrong_method(request.method.clone(), request.uri.clone()).await),
            (Err(error), _) => Err(Problem::from(error).into_response()),
        }
    }
}

/// What the client believes the terminal to be.
#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub(super) struct Precondition {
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
    pub(super) async fn begin<'a>(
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
    pub(super) async fn begin_on<'a>(
        &self,
        service: &'a Service,
        name: &str,
        source: Option<&str>,
    ) -> Result<(Editor<'a>, Term)> {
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

/// Answers with the terminal as it now is.
pub(super) async fn save(editor: Editor<'_>, action: Action, entry: &Entry, status: StatusCode) -> Result<Response> {
    let json = Terminal::json(&editor.save(action, entry).await?)?;
    let place = if status == StatusCode::CREATED { header::LOCATION } else { header::CONTENT_LOCATION };
    let url = format!("/terms/{}", utf8_percent_encode(entry.name(), PATH_SEGMENT));
    let etag = [(header::ETAG, conditional::etag(&json))];
    Ok((status, etag, [(place, &*url), (header::CONTENT_TYPE, answer::JSON)], json).into_response())
}
