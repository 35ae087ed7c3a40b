//! Who holds an adapter. I²C displays at different addresses share one; any other newcomer takes it over.

use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use super::backend::{Endpoint, Executor};
use crate::adapter::{PerProcess, Process};
use crate::bus::Port;
use crate::error::{Error, Result, lock};
use crate::module::{Signal, Wiring};

/// D0, D1 and D2.
const I2C_PINS: u16 = 0b111;

/// The adapters that this process has open.
static OPEN: PerProcess<Vec<(Endpoint, Weak<Mutex<Adapter>>)>> = PerProcess::new();

pub(super) struct Adapter {
    endpoint: Endpoint,
    /// `None` before it is opened, and after a transfer has failed.
    pub executor: Option<Executor>,
    pub port: Port,
    /// Counts the times that it was opened, each of which may have let the pins float.
    pub openings: u64,
    /// Pins that displays which are gone may have left driven.
    pub abandoned: u16,
    /// When the batch whose transfer failed has surely ended.
    quiet_at: Instant,
    claims: Vec<Weak<Claim>>,
}

impl Adapter {
    /// The process's one handle on `endpoint`.
    pub fn get(endpoint: &Endpoint) -> Arc<Mutex<Adapter>> {
        let mut open = OPEN.lock();
        open.retain(|(_, adapter)| adapter.strong_count() > 0);
        let known =
            open.iter().find(|(other, _)| other.is_same_as(endpoint)).and_then(|(_, adapter)| adapter.upgrade());
        known.unwrap_or_else(|| {
            let adapter = Arc::new(Mutex::new(Adapter {
                endpoint: endpoint.clone(),
                executor: None,
                port: Port::default(),
                openings: 0,
                abandoned: 0,
                quiet_at: Instant::now(),
                claims: vec![],
            }));
            open.push((endpoint.clone(), Arc::downgrade(&adapter)));
            adapter
        })
    }

    /// Closes the adapter after a failed transfer, whose commands may go on running for `running`.
    pub fn disconnect(&mut self, running: Duration) {
        (self.executor, self.quiet_at) = (None, Instant::now() + running);
    }

    pub fn connect(&mut self) -> Result<()> {
        if self.executor.is_none() {
            // Opening resets the chip, which could cut a strobe short.
            if let Endpoint::Usb(_) = self.endpoint {
                std::thread::sleep(self.quiet_at.saturating_duration_since(Instant::now()));
            }
            self.executor = Some(self.endpoint.open()?);
            (self.port, self.openings) = (Port::new(self.endpoint.has_open_drain()), self.openings + 1);
        }
        Ok(())
    }

    /// The live claims other than `own`.
    pub fn others(&self, own: &Claim) -> Vec<Arc<Claim>> {
        let live = self.claims.iter().filter_map(Weak::upgrade).filter(|claim| claim.adapter().is_ok());
        live.filter(|claim| !std::ptr::eq(&**claim, own)).collect()
    }
}

enum Hold {
    Holding(Arc<Mutex<Adapter>>),
    Closed,
    TakenOver,
}

/// A display's hold on an adapter. The adapter closes when the last one ends.
pub(crate) struct Claim {
    process: Process,
    hold: Mutex<Hold>,
    address: Option<u8>,
    wired_pins: u16,
    pub reset_pin: u16,
    pub spare_pins: Mutex<u16>,
}

impl Claim {
    /// Claims the pins of `wiring`, and closes the displays that cannot share the adapter with it.
    pub fn new(endpoint: &Endpoint, wiring: &Wiring) -> Arc<Claim> {
        let shared = Adapter::get(endpoint);
        let claim = Arc::new(Claim {
            process: Process::default(),
            hold: Mutex::new(Hold::Holding(shared.clone())),
            address: wiring.address(),
            wired_pins: wiring.adapter_pins(),
            reset_pin: wiring.mask(Signal::Res),
            spare_pins: Mutex::new(0),
        });
        let mut adapter = lock(&shared);
        let (staying, leaving): (Vec<_>, Vec<_>) =
            adapter.others(&claim).into_iter().partition(|other| claim.can_join(other));
        leaving.iter().for_each(|other| *lock(&other.hold) = Hold::TakenOver);
        adapter.abandoned = !staying.iter().fold(0, |pins, other| pins | other.pins());
        adapter.claims = staying.iter().chain([&claim]).map(Arc::downgrade).collect();
        drop(adapter);
        claim
    }

    pub fn pins(&self) -> u16 {
        self.wired_pins | *lock(&self.spare_pins)
    }

    fn can_join(&self, other: &Claim) -> bool {
        let sharable = I2C_PINS | (self.reset_pin & other.reset_pin);
        self.address.zip(other.address).is_some_and(|(ours, theirs)| ours != theirs)
            && self.pins() & other.pins() & !sharable == 0
    }

    pub fn check_open(&self) -> Result<()> {
        self.adapter().map(drop)
    }

    pub(super) fn adapter(&self) -> Result<Arc<Mutex<Adapter>>> {
        self.process.check()?;
        match &*lock(&self.hold) {
            Hold::Holding(adapter) => Ok(adapter.clone()),
            Hold::Closed => Err(Error::Closed("this display is closed; make a new one".into())),
            Hold::TakenOver => Err(Error::Closed(
                "this display is closed, because a newer one or the doctor took over its adapter; use the newer one, or make another".into(),
            )),
        }
    }

    pub fn close(&self) {
        if self.adapter().is_ok() {
            *lock(&self.hold) = Hold::Closed;
        }
    }
}

/// Keeps an adapter open while displays come and go on it.
#[cfg(feature = "python")]
pub(crate) struct AdapterHold {
    _adapter: Arc<Mutex<Adapter>>,
}

#[cfg(feature = "python")]
impl AdapterHold {
    /// Opens the adapter that `selector` names. No pin is driven.
    pub fn new(selector: &crate::Selector) -> Result<AdapterHold> {
        let adapter = Adapter::get(&Endpoint::find(selector)?);
        lock(&adapter).connect()?;
        Ok(AdapterHold { _adapter: adapter })
    }
}
