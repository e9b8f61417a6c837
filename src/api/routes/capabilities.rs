//! The table of capabilities, and expanding their strings.

use axum::Json;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::params::{InSource, TermName};
use crate::api::answer;
use crate::api::extract::{Path, Query};
use crate::api::intake::Content;
use crate::api::jobs::Job;
use crate::api::problem::{Problem, Result};
use crate::api::schema::File;
use crate::api::service::{Routes, State};
use crate::entry::capability::{self, Capability, Kind};
use crate::entry::param::{Delays, Padding, Template};
use crate::entry::{Entry, notation};
use crate::format;

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(list_capabilities)).routes(routes!(expand_capability)).routes(routes!(expand_string))
}

#[derive(Serialize, ToSchema)]
struct CapabilityList {
    /// The standard ones in the order of a compiled entry, then the common extended ones.
    capabilities: Vec<CapabilityInfo>,
}

#[derive(Serialize, ToSchema)]
struct CapabilityInfo {
    /// The terminfo name.
    name: &'static str,
    /// The termcap code, which an extended capability does not have.
    code: Option<&'static str>,
    long_name: Option<&'static str>,
    /// `boolean`, `number` or `string`.
    r#type: &'static str,
    meaning: &'static str,
}

impl From<&Capability> for CapabilityInfo {
    fn from(row: &Capability) -> Self {
        let [code, long_name] = [row.code(), row.long_name()].map(|name| Some(name).filter(|name| !name.is_empty()));
        let r#type = if row.kind() == Kind::Flag { "boolean" } else { row.kind().noun() };
        Self { name: row.name(), code, long_name, r#type, meaning: row.meaning() }
    }
}

/// List the capabilities, with their three names and their meanings
#[utoipa::path(
    get, path = "/capabilities", tag = "terminals",
    responses((status = OK, description = "The whole table", body = CapabilityList))
)]
async fn list_capabilities() -> Json<CapabilityList> {
    Json(CapabilityList { capabilities: capability::known().iter().map(CapabilityInfo::from).collect() })
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Arguments {
    /// The parameters, separated by commas: row then column for cursor addressing. Text is for a string with `%s`.
    #[param(example = "5,10")]
    p: Option<String>,
    /// Turn delays into pad bytes at this line speed. Without it they are left out.
    baud: Option<u32>,
    /// How many lines the operation affects, for a delay that depends on it; 1 by default.
    lines: Option<u32>,
}

impl Arguments {
    async fn expand(&self, template: &Template, entry: Option<&Entry>, job: &Job) -> Result<Response> {
        let params = template.arguments(self.p.iter().flat_map(|list| list.split(',')));
        let params = params.map_err(|error| Problem::bad_request(format!("p: {error}")))?;
        let padding = self.baud.map(|baud| Padding::new(baud, self.lines.unwrap_or(1)));
        let padding = padding.map(|padding| entry.map_or(padding, |entry| padding.for_entry(entry)));
        let most = job.limits().max_expansion_bytes;
        match template.expand_with(&params, padding.map_or(Delays::Drop, Delays::Pad)) {
            Ok(bytes) if bytes.len() <= most => job.bytes(answer::BYTES, &bytes).await,
            _ => {
                let cause = "the expansion is too long";
                Err(Problem::limit(StatusCode::UNPROCESSABLE_ENTITY, "max-expansion-bytes", most, cause))
            }
        }
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct CapabilityName {
    /// A string capability's terminfo name, long name or termcap code.
    #[param(example = "cup")]
    cap: String,
}

/// Expand one of a terminal's capabilities
#[utoipa::path(
    get, path = "/terms/{name}/expand/{cap}", tag = "terminals", params(TermName, CapabilityName, InSource, Arguments),
    responses((status = OK, description = "What to send", body = File, content_type = "application/octet-stream"))
)]
async fn expand_capability(
    service: State,
    path: Path<TermName>,
    cap: Path<CapabilityName>,
    source: Query<InSource>,
    arguments: Query<Arguments>,
) -> Result<Response> {
    let (term, cap) = (service.term(&path.0.name, source.0.name()).await?, cap.0.cap);
    let lane = service.lane_for(&term);
    let expand = async move |job: &Job| {
        let entry = term.fetch(job).await?.entry()?;
        let lacking = || Problem::not_found(format!("{:?} has no string capability {cap:?}", entry.name()));
        arguments.0.expand(&entry.template(&cap).ok_or_else(lacking)?, Some(&entry), job).await
    };
    lane.run(expand).await
}

#[derive(Clone, Copy, Default, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum Syntax {
    Termcap,
    #[default]
    Terminfo,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct InSyntax {
    /// Whose escapes, `%` codes and delays the string has; `terminfo` by default.
    #[serde(default)]
    #[param(inline)]
    syntax: Syntax,
}

/// Expand a string
///
/// The body is one string as a source file has it. A line end after it is ignored.
#[utoipa::path(
    post, path = "/expand", tag = "tools", params(InSyntax, Arguments),
    request_body(content = Option<String>, content_type = "text/plain", example = r"\E[%i%p1%d;%p2%dH"),
    responses((status = OK, description = "What to send", body = File, content_type = "application/octet-stream"))
)]
async fn expand_string(
    service: State,
    syntax: Query<InSyntax>,
    arguments: Query<Arguments>,
    request: Request,
) -> Result<Response> {
    let body = service.intake.read(request, Content::String).await?;
    let expand = async move |job: &Job| {
        let text = body.as_slice();
        let text = text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(text);
        let template = match syntax.0.syntax {
            Syntax::Termcap => format::termcap_template(text),
            Syntax::Terminfo => Template::parse(&notation::unescape(text)),
        };
        arguments.0.expand(&template, None, job).await
    };
    service.light.run(expand).await
}
