//! Finding adapters and opening one. Under WinUSB a device opens only once, so those that we hold are remembered.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

use super::chip::{Chip, FTDI};
use super::info::AdapterInfo;
use super::libusb::{Context, Device, Devices, Refusal};
use super::process::{ForkDelay, PerProcess, Process};
use crate::error::{Error, Result};

/// Locked while a device is open for a look, so that no other thread finds it taken.
static USB: PerProcess<Usb> = PerProcess::new();
/// The process that runs libusb's hotplug thread.
static FIRST_USER: OnceLock<Process> = OnceLock::new();

#[derive(Default)]
struct Usb {
    /// Kept for the life of the process: on macOS, libusb can abort when it is started and ended again and again.
    context: Option<Context>,
    held: Vec<AdapterInfo>,
}

impl Usb {
    /// Runs `look` on the devices and on the adapters that we hold. `None` on a machine without USB.
    fn look<T>(&mut self, look: impl FnOnce(&Devices<'_>, &[AdapterInfo]) -> T) -> Result<Option<T>> {
        // libusb has locks of its own.
        let _delay = ForkDelay::new();
        let context = match self.context.take().map_or_else(Context::new, Ok) {
            Ok(context) => context,
            Err(_) if has_no_usb() => return Ok(None),
            Err(cause) => {
                return Err(Error::AdapterAccess(format!(
                    "USB access could not start: {cause}; in a container or sandbox, allow USB devices and hotplug \
                     (netlink) sockets, and check the limit on open files"
                )));
            }
        };
        let seen = look(&context.devices(), &self.held);
        // A forked child hears of no replug, so there only a new context knows what is plugged in.
        self.context = FIRST_USER.get_or_init(Process::default).is_this_one().then_some(context);
        Ok(Some(seen))
    }
}

/// libusb refuses to start on a Linux with no USB device nodes, as most containers are.
fn has_no_usb() -> bool {
    cfg!(target_os = "linux") && !std::fs::read_dir("/dev/bus/usb").is_ok_and(|mut buses| buses.next().is_some())
}

/// The FTDI adapters that are plugged in, with an entry for each channel of an FT2232H.
///
/// A machine without USB has none, nor has one where USB cannot be reached.
pub fn adapters() -> Vec<AdapterInfo> {
    list().unwrap_or_default()
}

/// [`adapters`], or the reason why USB cannot be reached.
pub(crate) fn list() -> Result<Vec<AdapterInfo>> {
    let found = USB.lock().look(|devices, held| devices.iter().filter_map(|device| describe(device, held)).collect());
    let mut found: Vec<AdapterInfo> = found?.unwrap_or_default();
    let serials: Vec<_> = found.iter().map(|adapter| adapter.serial.clone()).collect();
    for adapter in &mut found {
        adapter.serial_is_unique = serials.iter().filter(|&serial| *serial == adapter.serial).count() == 1;
    }
    found.sort_by_key(|adapter| (adapter.bus, adapter.ports.clone()));
    let channels = |adapter: AdapterInfo| {
        (0..adapter.chip.channels).map(move |channel| AdapterInfo { channel, ..adapter.clone() })
    };
    Ok(found.into_iter().flat_map(channels).collect())
}

/// Whether the adapter that we hold has been unplugged, even if it is back. It takes no USB transfer.
pub(crate) fn was_unplugged(info: &AdapterInfo) -> bool {
    let is_gone = |devices: &Devices<'_>, held: &[AdapterInfo]| {
        let is_listed = |ours: &AdapterInfo| devices.iter().any(|device| device.place() == (ours.bus, ours.address));
        held.iter().any(|ours| ours.is_same_as(info) && !is_listed(ours))
    };
    // Elsewhere libusb keeps the list. On Windows it would walk the whole device tree each time.
    !cfg!(windows) && USB.lock().look(is_gone) == Ok(Some(true))
}

fn describe(device: Device<'_>, held: &[AdapterInfo]) -> Option<AdapterInfo> {
    let descriptor = device.descriptor().filter(|it| it.idVendor == FTDI)?;
    let (chip, (bus, address), ports) =
        (Chip::of(descriptor.idProduct, descriptor.bcdDevice)?, device.place(), device.ports());
    if let Some(ours) = held.iter().find(|ours| (ours.bus, ours.address, &ours.ports) == (bus, address, &ports)) {
        return Some(ours.clone());
    }
    let handle = device.open();
    let forbidden = matches!(handle, Err(Refusal::Forbidden));
    let serial = handle.ok().and_then(|handle| handle.string(descriptor.iSerialNumber));
    Some(AdapterInfo { chip, channel: 0, bus, address, ports, serial, serial_is_unique: true, forbidden })
}

/// Finds out whether opening would fail, because every failed open in `ftdi` leaks file descriptors.
fn check_free(info: &AdapterInfo, devices: &Devices<'_>) -> Result<()> {
    match devices.iter().find(|device| device.place() == (info.bus, info.address)).map(Device::open) {
        Some(Ok(handle)) if handle.is_claimed_elsewhere(info.channel.into()) => Err(info.in_use_error()),
        Some(Ok(handle)) if handle.answers() => Ok(()),
        Some(Err(Refusal::Forbidden)) => Err(info.permission_error()),
        _ => Err(info.gone_error()),
    }
}

/// An adapter that this process has claimed.
pub(super) struct Opened {
    device: ManuallyDrop<ftdi::Device>,
    info: AdapterInfo,
    process: Process,
}

// SAFETY: the device owns its libftdi and libusb contexts, which are tied to no thread, and is used through `&mut`.
unsafe impl Send for Opened {}

impl Opened {
    pub fn new(info: &AdapterInfo) -> Result<Opened> {
        let mut usb = USB.lock();
        let opened = usb.look(|devices, _| {
            check_free(info, devices)?;
            let interface = if info.channel == 0 { ftdi::Interface::A } else { ftdi::Interface::B };
            // Not by serial number: `Opener::serial` hands libftdi a freed string.
            ftdi::find_by_bus_address(info.bus, info.address).interface(interface).open().map_err(|error| match error {
                ftdi::Error::AccessFailed | ftdi::Error::EnumerationFailed => info.permission_error(),
                ftdi::Error::ClaimFailed => info.in_use_error(),
                _ => info.gone_error(),
            })
        });
        let device = ManuallyDrop::new(opened?.ok_or_else(|| info.gone_error())??);
        usb.held.push(info.clone());
        Ok(Opened { device, info: info.clone(), process: Process::default() })
    }
}

impl Deref for Opened {
    type Target = ftdi::Device;

    fn deref(&self) -> &ftdi::Device {
        &self.device
    }
}

impl DerefMut for Opened {
    fn deref_mut(&mut self) -> &mut ftdi::Device {
        &mut self.device
    }
}

impl Drop for Opened {
    fn drop(&mut self) {
        // A forked child shares the handle, so closing it there would give up the parent's claim.
        if self.process.is_this_one() {
            let (mut usb, _delay) = (USB.lock(), ForkDelay::new());
            // SAFETY: nothing uses the device after this.
            unsafe { ManuallyDrop::drop(&mut self.device) };
            usb.held.retain(|held| *held != self.info);
        }
    }
}
