//! `termcapd serve`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, ensure};
use axum::http::{HeaderValue, Uri};
use clap::builder::BoolishValueParser;
use tokio::net::TcpListener;
use tracing_subscriber::EnvFilter;

use super::backup::DatabaseArg;
use crate::api::{self, Access, Limits, Service, Writes};
use crate::store::{self, Store};

/// Ingested if it exists and no flag names a database or a file to ingest.
const SYSTEM_TERMCAP: &str = "/etc/termcap";
/// Not `termcap`, which a user's own upload may well be called.
const SYSTEM_SOURCE: &str = "etc-termcap";

const EXAMPLES: &str = "\
Examples:
  termcapd serve
  termcapd serve --db t.db --ingest /usr/share/terminfo --ingest old.termcap
  TERMCAPD_TOKEN=secret termcapd serve --listen 0.0.0.0:8100";

/// Serve the API and the web page
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The address to listen on; beyond loopback, writes need --token
    #[arg(long, env = "TERMCAPD_LISTEN", value_name = "ADDRESS", default_value = "127.0.0.1:8100")]
    listen: String,
    #[command(flatten)]
    database: DatabaseArg,
    /// A file or terminfo folder to store as a source; may repeat, or list several with colons
    #[arg(long, env = "TERMCAPD_INGEST", value_name = "PATH")]
    ingest: Vec<PathBuf>,
    /// The bearer token that every write needs
    #[arg(long, env = "TERMCAPD_TOKEN", hide_env_values = true, value_parser = token)]
    token: Option<String>,
    /// Have reads need the token too
    #[arg(long, env = "TERMCAPD_PRIVATE", value_parser = BoolishValueParser::new())]
    private: bool,
    /// Refuse every write
    #[arg(long, env = "TERMCAPD_READ_ONLY", value_parser = BoolishValueParser::new())]
    read_only: bool,
    /// Let pages from this origin, such as https://example.org, use the API; may repeat
    #[arg(long, env = "TERMCAPD_CORS_ORIGIN", value_name = "ORIGIN", value_delimiter = ',', value_parser = origin)]
    cors_origin: Vec<HeaderValue>,
    /// What to log on standard error: a level from error to trace, or a tracing filter
    #[arg(long, env = "TERMCAPD_LOG", value_name = "FILTER", default_value = "info,sqlx=error")]
    log: String,
    /// The form of the log [default: text on a terminal, else json]
    #[arg(long, env = "TERMCAPD_LOG_FORMAT", value_name = "FORMAT")]
    log_format: Option<LogFormat>,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

fn token(text: &str) -> Result<String, &'static str> {
    let usable = !text.is_empty() && text.trim() == text && !text.contains(char::is_control);
    usable.then(|| text.to_owned()).ok_or("a token is not empty, and has no control character or blank at either end")
}

fn origin(text: &str) -> Result<HeaderValue, &'static str> {
    let text = text.trim_end_matches('/');
    let bare = |uri: Uri| Some(format!("{}://{}", uri.scheme()?, uri.authority()?));
    let origin = text.parse().ok().and_then(bare).filter(|origin| origin == text);
    origin.and_then(|origin| origin.try_into().ok()).ok_or("expected a scheme and a host, such as https://example.org")
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    ensure!(!args.private || args.token.is_some(), "--private needs a token: give --token or TERMCAPD_TOKEN");
    start_log(&args)?;
    api::fit_address_space();
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(serve(args));
    // Only a job whose client has left can still be running.
    runtime.shutdown_background();
    outcome.map(|()| ExitCode::SUCCESS)
}

fn start_log(args: &Args) -> anyhow::Result<()> {
    let filter = EnvFilter::try_new(&args.log).context("bad --log")?;
    let terminal = io::stderr().is_terminal();
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(io::stderr).with_target(false);
    match args.log_format.unwrap_or(if terminal { LogFormat::Text } else { LogFormat::Json }) {
        LogFormat::Text => log.with_ansi(terminal && std::env::var_os("NO_COLOR").is_none()).init(),
        LogFormat::Json => log.json().flatten_event(true).with_span_list(false).init(),
    }
    Ok(())
}

async fn serve(args: Args) -> anyhow::Result<()> {
    let stop = stop_signal()?;
    // Bound first, so that a taken port is reported at once. A connection waits until the terminals can be served.
    let listener =
        TcpListener::bind(&args.listen).await.with_context(|| format!("cannot listen on {}", args.listen))?;
    let path = args.database.path()?;
    let store = Store::open(&path, args.limits.depth.for_serving())
        .await
        .with_context(|| format!("cannot open {}", path.display()))?;
    let store = Arc::new(store);
    let outcome = serve_from(&store, &path, listener, args, stop).await;
    store.close().await;
    outcome
}

async fn serve_from(
    store: &Arc<Store>,
    path: &Path,
    listener: TcpListener,
    args: Args,
    stop: impl Future<Output = ()>,
) -> anyhow::Result<()> {
    ingest(store, &args).await?;
    let address = listener.local_addr()?;
    let access =
        Access::new(address.ip(), args.token.as_deref(), args.read_only, args.cors_origin).private(args.private);
    if access.writes() == Writes::Refused {
        let why = if args.read_only { "--read-only is set" } else { "it listens beyond loopback without --token" };
        tracing::warn!("the service is read-only: {why}");
    }
    tracing::info!(url = %format!("http://{address}"), database = %path.display(), "listening");

    let service = Service::new(store.clone(), access, args.limits);
    let damage = async {
        match store.settle().await {
            Err(error @ store::Error::Corrupt(_)) => return error,
            Err(error) => {
                tracing::warn!(%error, "the warnings are not complete; the next request for them tries again")
            }
            Ok(()) => {}
        }
        std::future::pending().await
    };
    tokio::select! {
        () = api::serve(listener, service, stop) => tracing::info!("stopped"),
        error = damage => return Err(error).with_context(|| format!("cannot use {}", path.display())),
    }
    Ok(())
}

async fn ingest(store: &Store, args: &Args) -> anyhow::Result<()> {
    let (system, most) = (Path::new(SYSTEM_TERMCAP), args.limits.max_source_bytes);
    if args.ingest.is_empty() && args.database.is_default() && system.is_file() {
        // Nobody asked for it, so it must not keep the service from starting.
        if let Err(error) = store.ingest(SYSTEM_SOURCE.into(), system, most).await {
            tracing::warn!(%error, "cannot ingest {SYSTEM_TERMCAP}");
        }
    }
    let listed =
        |path: &PathBuf| if path.exists() { vec![path.clone()] } else { std::env::split_paths(path).collect() };
    let mut names = Vec::new();
    for path in args.ingest.iter().flat_map(listed) {
        let name = source_name(&path, &names);
        store.ingest(name.clone(), &path, most).await.with_context(|| format!("cannot ingest {}", path.display()))?;
        names.push(name);
    }
    Ok(())
}

/// The last part of the path, with a number if that is taken, as by `/lib/terminfo` before `/usr/share/terminfo`.
fn source_name(path: &Path, taken: &[String]) -> String {
    let whole = std::path::absolute(path).unwrap_or_default();
    let stem = whole.file_name().map_or("ingested".into(), |name| name.to_string_lossy());
    let is_free = |name: &String| !taken.contains(name) && ![store::BUILTIN, store::LOCAL].contains(&name.as_str());
    let numbered = (2..).map(|number| format!("{stem}-{number}"));
    std::iter::once(stem.to_string()).chain(numbered).find(is_free).expect("the numbers do not end")
}

/// Completes at SIGINT or SIGTERM.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    // Once SIGXFSZ has a handler, a write past `ulimit -f` fails as on a full disk instead of ending the process.
    const FILE_TOO_LARGE: i32 = 25;
    drop(signal(SignalKind::from_raw(FILE_TOO_LARGE))?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
        tracing::info!("stopping once the requests under way are answered");
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
