//! Types that exist only to describe bodies in the OpenAPI document.
#![expect(dead_code, reason = "only their schemas are used")]

use utoipa::ToSchema;

use crate::render::Report;

/// The bytes of a file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
pub(super) struct File(Vec<u8>);

/// A form with one part, under any name, as `curl -F file=@FILE` sends it.
#[derive(ToSchema)]
pub(super) struct FileForm {
    file: File,
}

#[derive(ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ProgramAndCapture {
    /// A .TRM, a .CAP, or a source of any other format.
    program: File,
    capture: File,
    /// The timing file of a typescript, in either of the forms that `script` writes.
    #[schema(nullable = false)]
    timing: Option<File>,
}

#[derive(ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct CaptureForm {
    capture: File,
    /// The timing file of a typescript, in either of the forms that `script` writes.
    #[schema(nullable = false)]
    timing: Option<File>,
}

/// What a run answers with, by its `format`.
#[derive(utoipa::ToResponse)]
#[response(description = "What the terminal showed, in the `format` asked for", headers(
    ("Termcapd-Unknown" = String, description = "If the run met unknown sequences: how many, and the commonest"),
))]
#[expect(clippy::large_enum_variant, reason = "it only describes answers, and is never made")]
pub(super) enum Shown {
    Text(#[content("text/plain")] String),
    Json(#[content("application/json")] Report<'static>),
    Html(#[content("text/html")] String),
    Svg(#[content("image/svg+xml")] String),
    Asciicast(#[content("application/x-asciicast")] String),
}
