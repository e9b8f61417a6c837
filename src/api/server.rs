//! Connections: accepting them, dropping those that stall, and letting requests finish at shutdown.

use std::convert::Infallible;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::{self, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};
use tokio::time::{sleep, timeout};

use super::front::Front;
use super::memory;
use super::service::Service;

/// How long requests under way may take to finish at shutdown.
const GRACE: Duration = Duration::from_secs(60);
/// How long a closing connection still takes in the body of a refused request.
const LINGER: Duration = Duration::from_secs(2);
/// The most that a connection buffers each way, and so the longest head that a request may have.
const BUFFER_BYTES: usize = 128 << 10;
/// The pause after a failed `accept`, which usually means that no file descriptor is free.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// Answers requests until `shutdown` completes, then waits for those under way.
pub(crate) async fn serve(listener: TcpListener, service: Service, shutdown: impl Future<Output = ()>) {
    let (stall, places) = (service.limits.stall(), Arc::new(Semaphore::new(service.limits.max_connections)));
    let service = Arc::new(service);
    tokio::spawn(memory::release_when_idle(Arc::downgrade(&service)));
    let front = Arc::new(Front::new(service));
    let (stop, _) = watch::channel(());
    let mut shutdown = pin!(shutdown);
    loop {
        tokio::select! {
            () = &mut shutdown => break,
            accepted = accept(&listener, &places) => match accepted {
                Ok((stream, place)) => {
                    let conversation = converse(stream, front.clone(), stall, stop.subscribe());
                    tokio::spawn(conversation.map(|()| drop(place)));
                }
                Err(error) => {
                    tracing::warn!(%error, "cannot accept a connection");
                    sleep(ACCEPT_PAUSE).await;
                }
            },
        }
    }
    drop(listener);
    stop.send_replace(());
    if timeout(GRACE, stop.closed()).await.is_err() {
        tracing::warn!(connections = stop.receiver_count(), "stopping with requests unanswered");
    }
}

/// Past the limit, a new connection waits in the system's queue.
async fn accept(listener: &TcpListener, places: &Arc<Semaphore>) -> io::Result<(TcpStream, OwnedSemaphorePermit)> {
    let place = places.clone().acquire_owned().await.map_err(io::Error::other)?;
    Ok((listener.accept().await?.0, place))
}

async fn converse(mut stream: TcpStream, front: Arc<Front>, stall: Duration, mut stop: watch::Receiver<()>) {
    if let Err(error) = tune(&stream, stall) {
        tracing::debug!(%error, "cannot set socket options");
    }
    let outcome = {
        let front = &*front;
        let answer = service_fn(|request| async move { Ok::<_, Infallible>(front.answer(request).await) });
        let mut builder = http1::Builder::new();
        builder.timer(TokioTimer::new()).header_read_timeout(stall).max_buf_size(BUFFER_BYTES);
        let mut connection = pin!(builder.serve_connection(TokioIo::new(&mut stream), answer));
        tokio::select! {
            biased;
            outcome = &mut connection => outcome,
            _ = stop.changed() => {
                connection.as_mut().graceful_shutdown();
                connection.await
            }
        }
    };
    drop(stop);
    match outcome {
        Ok(()) => linger(stream).await,
        Err(error) => tracing::debug!(%error, "connection ended"),
    }
}

fn tune(stream: &TcpStream, stall: Duration) -> io::Result<()> {
    // The kernel ends a connection whose peer has stopped taking its answer.
    #[cfg(target_os = "linux")]
    socket2::SockRef::from(stream).set_tcp_user_timeout(Some(stall))?;
    #[cfg(not(target_os = "linux"))]
    let _ = stall;
    stream.set_nodelay(true)
}

/// Closing with input unread resets the connection, and a client that is still sending would lose the answer.
async fn linger(mut stream: TcpStream) {
    if stream.shutdown().await.is_ok() {
        let _ = timeout(LINGER, io::copy(&mut stream, &mut io::sink())).await;
    }
}
