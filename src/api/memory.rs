//! Giving memory back once the work that needed it is done, and reserving little of it in the first place.
//!
//! Left alone, glibc keeps what it once had: a service that has taken a 12 MB source would idle at over 140 MB.

use std::sync::Weak;
use std::time::Duration;

use super::service::Service;

const INTERVAL: Duration = Duration::from_secs(1);

/// Keeps the allocator from using up a limit on address space, such as `ulimit -v`. Call it before any thread starts.
pub(crate) fn fit_address_space() {
    allocator::bound_arenas();
}

/// Releases free memory now and then, for as long as the service lasts, unless a heavy job is about to reuse it.
pub(super) async fn release_when_idle(service: Weak<Service>) {
    allocator::fix_thresholds();
    loop {
        tokio::time::sleep(INTERVAL).await;
        let Some(service) = service.upgrade() else { return };
        let release = tokio::task::spawn_blocking(move || {
            service.identifier.expire();
            if service.jobs_running() == 0 {
                allocator::release();
            }
        });
        drop(release.await);
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "the standard library has no way to ask this of the allocator")]
mod allocator {
    use std::ffi::c_int;

    use rustix::process::{Resource, getrlimit};

    const M_TRIM_THRESHOLD: c_int = -1;
    const M_MMAP_THRESHOLD: c_int = -3;
    const M_ARENA_MAX: c_int = -8;
    const THRESHOLD_BYTES: c_int = 1 << 20;
    const ARENA_BYTES: u64 = 64 << 20;

    // SAFETY: these are glibc's signatures. Both take only numbers, and any value of them.
    unsafe extern "C" {
        safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        safe fn malloc_trim(pad: usize) -> c_int;
    }

    /// By default each thread reserves an arena, up to eight a core: all of 1 GB on two cores. They get an eighth.
    pub(super) fn bound_arenas() {
        if let Some(limit) = getrlimit(Resource::As).current {
            mallopt(M_ARENA_MAX, (limit / 8 / ARENA_BYTES).max(1).try_into().unwrap_or(c_int::MAX));
        }
    }

    /// By default both grow with the largest block freed, and [`release`] cannot reach what they then hold back.
    pub(super) fn fix_thresholds() {
        mallopt(M_TRIM_THRESHOLD, THRESHOLD_BYTES);
        mallopt(M_MMAP_THRESHOLD, THRESHOLD_BYTES);
    }

    pub(super) fn release() {
        malloc_trim(0);
    }
}

/// Other allocators return memory by themselves.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod allocator {
    pub(super) fn bound_arenas() {}

    pub(super) fn fix_thresholds() {}

    pub(super) fn release() {}
}
