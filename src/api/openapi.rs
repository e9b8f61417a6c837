//! The OpenAPI document: what the handlers do not each say, and the routes that serve it.

use axum::Router;
use axum::body::Bytes;
use axum::http::header;
use axum::routing::get;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{self, Content, Ref, Response, ResponseBuilder};
use utoipa::{OpenApi, ToSchema};
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::problem::{self, Problem};

const DOCUMENT: &str = "/openapi.json";

/// The bytes of a file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
pub(super) struct File(#[expect(dead_code, reason = "only its schema is used")] Vec<u8>);

#[derive(OpenApi)]
#[openapi(
    info(description = "Turns any terminal's description into a working emulator of that terminal. \
                        Rows and columns count from 0. A query parameter with no value counts as left out."),
    tags(
        (name = "sources", description = "Uploaded files, kept byte for byte"),
        (name = "terminals", description = "Entries and their emulators"),
        (name = "edits", description = "Changes to terminals, kept as revisions in the source `local`"),
        (name = "captures", description = "What a terminal showed"),
        (name = "tools", description = "Work on a body that is not stored"),
        (name = "warnings", description = "What could not be read or converted"),
        (name = "operation", description = "Health, metrics and backups"),
    ),
    paths(super::routes::export_term),
    components(schemas(Problem, File, crate::WarningKind, crate::format::Format, crate::render::Report))
)]
pub(super) struct Outline;

/// Serves the document, and a page that needs no network to show it.
pub(super) fn routes(document: openapi::OpenApi) -> Router {
    let json = Bytes::from(complete(document).to_pretty_json().expect("the document is JSON") + "\n");
    let page = SwaggerUi::new("/docs").config(Config::from(DOCUMENT).validator_url("none").use_base_layout());
    Router::from(page).route(DOCUMENT, get(async || ([(header::CONTENT_TYPE, "application/json")], json)))
}

/// Adds the token, and the answers that any route may give.
fn complete(mut document: openapi::OpenApi) -> openapi::OpenApi {
    let mut token = Http::new(HttpAuthScheme::Bearer);
    token.description = Some("Needed for writes if the service was started with --token".into());
    document.components.get_or_insert_default().add_security_scheme("token", SecurityScheme::Http(token));

    let problem = |description: &str| {
        let content = Content::new(Some(Ref::from_schema_name(Problem::name())));
        ResponseBuilder::new().description(description).content(problem::MEDIA_TYPE, content).build().into()
    };
    for path in document.paths.paths.values_mut() {
        if let Some(read) = &mut path.get {
            read.responses.responses.insert("304".into(), Response::new("If-None-Match names the current ETag").into());
        }
        for operation in
            [&mut path.get, &mut path.put, &mut path.post, &mut path.patch, &mut path.delete].into_iter().flatten()
        {
            let responses = &mut operation.responses.responses;
            responses.insert("4XX".into(), problem("The request is refused"));
            responses
                .insert("5XX".into(), problem("The service is busy (503, with Retry-After), or its database failed"));
        }
    }
    document
}
