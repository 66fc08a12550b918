use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use flow_source::Location;

use crate::Code;
use crate::code::Place;

/// Lets another thread interrupt a run, and see where it is. Clones watch the same run.
#[derive(Clone, Default)]
pub struct Monitor {
    interrupt: Arc<AtomicBool>,
    position: Arc<Position>,
}

#[derive(Default)]
struct Position {
    code: Mutex<Option<Arc<Code>>>,
    place: AtomicUsize,
}

impl Monitor {
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the run at its next steps, and any later run until [`Self::resume`].
    pub fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    pub fn resume(&self) {
        self.interrupt.store(false, Ordering::Relaxed);
    }

    /// A monitor for another run, which the same interrupt stops.
    pub fn sibling(&self) -> Self {
        Self { interrupt: self.interrupt.clone(), position: Arc::default() }
    }

    /// The place of the builtin that is running, or that ran last.
    pub fn location(&self) -> Option<Location> {
        let code = self.position.code.try_lock().ok()?;
        code.as_ref()?.location_of(self.place())
    }

    pub(super) fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.interrupt.clone()
    }

    pub(super) fn enter(&self, code: &Arc<Code>) {
        *self.position.code.lock().unwrap_or_else(PoisonError::into_inner) = Some(code.clone());
    }

    pub(super) fn place(&self) -> Place {
        Place(self.position.place.load(Ordering::Relaxed))
    }

    #[inline(always)]
    pub(super) fn reach(&self, place: Place) {
        self.position.place.store(place.0, Ordering::Relaxed);
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("interrupt", &self.interrupt).finish_non_exhaustive()
    }
}
