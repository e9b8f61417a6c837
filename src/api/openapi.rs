//! The OpenAPI document: what the handlers do not each say, and the routes that serve it.

use axum::Router;
use axum::body::Bytes;
use axum::http::header;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use serde_json::{Value, json};
use utoipa::openapi::{self, Ref};
use utoipa::{OpenApi, ToSchema};
use utoipa_swagger_ui::Config;

use super::answer;
use super::extract::Path;
use super::problem::{self, Problem, Result};
use super::schema::{File, FileForm};

const DOCUMENT: &str = "/openapi.json";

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
    components(schemas(Problem, File, FileForm, crate::WarningKind, crate::WarningEffect, crate::format::Format, crate::render::Report))
)]
pub(super) struct Outline;

/// Serves the document, and a page that needs no network to show it.
pub(super) fn routes(document: openapi::OpenApi) -> Router {
    let json = Bytes::from(format!("{:#}\n", complete(document)));
    let page = get(Html(include_str!("docs.html")));
    Router::new()
        .route(DOCUMENT, get(([(header::CONTENT_TYPE, answer::JSON)], json)))
        .route("/docs", page.clone())
        .route("/docs/", page)
        .route("/docs/{file}", get(swagger_file))
}

async fn swagger_file(file: Path<String>) -> Result<Response> {
    let found = utoipa_swagger_ui::serve(&file.0, Config::from(DOCUMENT).validator_url("none").into()).ok().flatten();
    let found = found.ok_or_else(|| Problem::not_found("the page has no such file"))?;
    Ok(([(header::CONTENT_TYPE, found.content_type)], found.bytes).into_response())
}

/// Adds the token, and what holds for every route.
fn complete(document: openapi::OpenApi) -> Value {
    let mut document = json!(document);
    let about = "Needed for writes if the service was started with --token, and with --private for all but /healthz";
    document["security"] = json!([{}, {"token": []}]);
    document["components"]["securitySchemes"]["token"] =
        json!({"type": "http", "scheme": "bearer", "description": about});

    let problem = json!({problem::MEDIA_TYPE: {"schema": Ref::from_schema_name(Problem::name())}});
    for (method, operation) in members(&mut document["paths"]).flat_map(|(_, path)| members(path)) {
        let responses = &mut operation["responses"];
        responses["4XX"] = json!({"description": "The request is refused", "content": problem});
        responses["5XX"] =
            json!({"description": "The service is busy (503), or its database failed", "content": problem});
        if method == "get" {
            responses["304"] = json!({"description": "If-None-Match names the current ETag"});
        }
        for parameter in operation.get_mut("parameters").and_then(Value::as_array_mut).into_iter().flatten() {
            if parameter["in"] == "query" && parameter["required"] == false {
                parameter["allowEmptyValue"] = true.into();
                widen_if_unsigned(&mut parameter["schema"]);
            }
        }
        let bodies = operation.pointer_mut("/requestBody/content").and_then(Value::as_object_mut);
        if let Some(bodies) = bodies.filter(|bodies| bodies.contains_key(answer::BYTES)) {
            bodies.entry("multipart/form-data").or_insert(json!({"schema": Ref::from_schema_name(FileForm::name())}));
        }
        // An optional body may be absent, which utoipa takes to mean that it may be null too.
        for (_, content) in operation.pointer_mut("/requestBody/content").into_iter().flat_map(members) {
            if let Some(schema) = content.pointer("/schema/oneOf/0") {
                content["schema"] = schema.clone();
            }
        }
    }
    document
}

/// utoipa gives an unsigned number the format of a signed one, which has half its range.
fn widen_if_unsigned(schema: &mut Value) {
    if let Some(schema) = schema.as_object_mut().filter(|schema| schema.contains_key("minimum")) {
        let narrow = schema.remove("format").is_some_and(|format| format == "int32");
        schema.entry("maximum").or_insert(if narrow { u32::MAX.into() } else { u64::MAX.into() });
    }
}

fn members(object: &mut Value) -> impl Iterator<Item = (&String, &mut Value)> {
    object.as_object_mut().into_iter().flatten()
}
