//! Where a display's commands go: a real adapter or a simulated one.

use std::time::Duration;

use ftdi_mpsse::{MpsseCmdExecutor, MpsseSettings};

use crate::adapter::{self, AdapterInfo, Ft232h, Selector};
use crate::emulator::Emulator;
use crate::error::{Error, Result, invalid};

/// What a [`Display`](crate::Display) drives. Parse one from `"emulator"` or an `ftdi://` URL.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Backend {
    /// An emulator of its own, wired as the display expects.
    NewEmulator,
    /// An emulator that exists.
    Emulator(Emulator),
    /// An FT232H.
    Ftdi(Selector),
}

impl Backend {
    /// The backend named by `CHARDISPLAY_BACKEND`, else a new emulator.
    pub fn from_environment() -> Result<Backend> {
        let text = std::env::var_os("CHARDISPLAY_BACKEND").unwrap_or_default();
        match text.to_string_lossy().trim() {
            "" => Ok(Backend::NewEmulator),
            text => text.parse().map_err(|error| match error {
                Error::InvalidArgument(message) => invalid!("in CHARDISPLAY_BACKEND: {message}"),
                other => other,
            }),
        }
    }
}

impl std::str::FromStr for Backend {
    type Err = Error;

    fn from_str(text: &str) -> Result<Backend> {
        if text.trim().eq_ignore_ascii_case("emulator") {
            Ok(Backend::NewEmulator)
        } else {
            text.parse().map(Backend::Ftdi)
        }
    }
}

/// One particular adapter.
#[derive(Clone)]
pub(crate) enum Endpoint {
    Usb(AdapterInfo),
    Emulated(Emulator),
}

pub(super) type Executor = Box<dyn MpsseCmdExecutor<Error = Error> + Send>;

impl Endpoint {
    pub fn find(selector: &Selector) -> Result<Endpoint> {
        selector.choose(&adapter::list()?).map(Endpoint::Usb)
    }

    pub(super) fn is_same_as(&self, other: &Endpoint) -> bool {
        match (self, other) {
            (Endpoint::Usb(ours), Endpoint::Usb(theirs)) => ours.is_same_as(theirs),
            (Endpoint::Emulated(ours), Endpoint::Emulated(theirs)) => ours.shares_adapter_with(theirs),
            _ => false,
        }
    }

    pub(super) fn open(&self) -> Result<Executor> {
        let mut executor: Executor = match self {
            Endpoint::Usb(info) => {
                // Its address changes with each replug.
                let present = adapter::list()?.into_iter().find(|adapter| adapter.is_same_as(info));
                let opened = present.ok_or_else(|| info.gone_error()).and_then(|present| Ft232h::open(&present));
                Box::new(
                    opened
                        .map_err(|error| if let Error::Disconnected(_) = error { info.gone_error() } else { error })?,
                )
            }
            Endpoint::Emulated(emulator) => Box::new(emulator.clone()),
        };
        executor.init(&MpsseSettings::default())?;
        Ok(executor)
    }

    pub(super) fn has_open_drain(&self) -> bool {
        match self {
            Endpoint::Usb(info) => info.has_open_drain(),
            Endpoint::Emulated(emulator) => emulator.has_open_drain(),
        }
    }

    pub(super) fn sleep(&self, time: Duration) {
        match self {
            Endpoint::Usb(_) => std::thread::sleep(time),
            Endpoint::Emulated(emulator) => emulator.advance(time),
        }
    }

    /// Moves an emulator's clock on by time that has passed already for a real module.
    pub fn let_pass(&self, time: Duration) {
        self.emulator().inspect(|emulator| emulator.advance(time));
    }

    pub(super) fn was_unplugged(&self) -> bool {
        match self {
            Endpoint::Usb(info) => adapter::was_unplugged(info),
            Endpoint::Emulated(emulator) => emulator.was_unplugged(),
        }
    }

    pub fn emulator(&self) -> Option<&Emulator> {
        match self {
            Endpoint::Usb(_) => None,
            Endpoint::Emulated(emulator) => Some(emulator),
        }
    }

    pub fn describe(&self) -> String {
        match self {
            Endpoint::Usb(info) => info.url(),
            Endpoint::Emulated(_) => "emulator".into(),
        }
    }
}
