//! Finding adapters. The `ftdi` crate cannot list them, so this asks libusb.

use std::mem::MaybeUninit;
use std::ptr;

use libusb1_sys::constants::{LIBUSB_ERROR_ACCESS, LIBUSB_ERROR_BUSY, LIBUSB_ERROR_NOT_SUPPORTED};
use libusb1_sys::{self as usb, libusb_device, libusb_device_handle};

use crate::error::{Error, Result};

const FTDI: u16 = 0x0403;
pub(super) const FT232H: u16 = 0x6014;

const UDEV_RULE: &str = r#"SUBSYSTEM=="usb", ATTR{idVendor}=="0403", ATTR{idProduct}=="6014", GROUP="plugdev", MODE="0660", TAG+="uaccess""#;

pub(super) fn chip_name(product: u16) -> Option<&'static str> {
    match product {
        0x6001 => Some("FT232R"),
        0x6010 => Some("FT2232H"),
        0x6011 => Some("FT4232H"),
        FT232H => Some("FT232H"),
        _ => None,
    }
}

/// An FTDI chip on the USB.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AdapterInfo {
    pub(super) product: u16,
    pub(super) bus: u8,
    pub(super) address: u8,
    /// The path through the hubs, which outlasts a replug as the address does not.
    pub(super) ports: Vec<u8>,
    pub(super) serial: Option<String>,
    pub(super) serial_is_unique: bool,
    pub(super) forbidden: bool,
}

impl AdapterInfo {
    /// A backend URL that selects this adapter and no other.
    pub fn url(&self) -> String {
        let plain = |serial: &&str| self.serial_is_unique && serial.chars().all(|c| c.is_ascii_alphanumeric());
        match self.serial().filter(plain) {
            Some(serial) => format!("ftdi://{serial}"),
            None => format!("ftdi://ftdi:{}:{:x}:{:x}/1", self.chip()[2..].to_lowercase(), self.bus, self.address),
        }
    }

    /// The chip's name. Only the FT232H is supported.
    pub fn chip(&self) -> &'static str {
        chip_name(self.product).unwrap_or("FT")
    }

    /// The serial number, if it has one that can be read.
    pub fn serial(&self) -> Option<&str> {
        self.serial.as_deref()
    }

    /// The socket that it is plugged into, as bus and hub ports: `1-4.2`.
    pub fn location(&self) -> String {
        let ports: Vec<String> = self.ports.iter().map(u8::to_string).collect();
        format!("{}-{}", self.bus, ports.join("."))
    }

    /// Whether this user may open it.
    pub fn accessible(&self) -> bool {
        !self.forbidden
    }

    /// Whether `other` is this adapter, perhaps after a replug.
    pub(crate) fn is_same_as(&self, other: &AdapterInfo) -> bool {
        let named = |adapter: &AdapterInfo| adapter.serial.is_some() && adapter.serial_is_unique;
        self.product == other.product
            && if named(self) && named(other) {
                self.serial == other.serial
            } else {
                self.location() == other.location()
            }
    }

    pub(super) fn permission_error(&self) -> Error {
        let remedy = if cfg!(target_os = "linux") {
            format!("put this line in /etc/udev/rules.d/60-chardisplay.rules, then replug the adapter:\n{UDEV_RULE}")
        } else if cfg!(windows) {
            "close other programs that use it, and give it the WinUSB or libusbK driver with Zadig".into()
        } else {
            "close other programs that use it, and remove FTDI's own driver".into()
        };
        Error::AdapterAccess(format!("no permission to open the FT232H at USB {}; {remedy}", self.location()))
    }

    pub(super) fn in_use_error(&self) -> Error {
        Error::AdapterAccess(format!(
            "the FT232H {} is in use by another program; close that program or restart its notebook kernel",
            self.url()
        ))
    }

    /// Finds out whether opening would fail, because every failed open in `ftdi` leaks file descriptors.
    pub(super) fn check_free(&self) -> Result<()> {
        let devices = DeviceList::new();
        let handle = devices.iter().find(|device| device.place() == (self.bus, self.address)).map(Device::open);
        match handle {
            Some(Ok(handle)) if handle.is_claimed_elsewhere() => Err(self.in_use_error()),
            Some(Ok(handle)) if handle.answers() => Ok(()),
            Some(Err(LIBUSB_ERROR_ACCESS | LIBUSB_ERROR_NOT_SUPPORTED)) => Err(self.permission_error()),
            _ => Err(self.gone_error()),
        }
    }

    pub(crate) fn gone_error(&self) -> Error {
        Error::Disconnected(format!("the FT232H {} is unplugged; plug it back in and call restore()", self.url()))
    }
}

/// The FTDI adapters that are plugged in. A machine without USB has none.
pub fn adapters() -> Vec<AdapterInfo> {
    let mut found: Vec<AdapterInfo> = DeviceList::new().iter().filter_map(Device::describe).collect();
    let serials: Vec<_> = found.iter().map(|adapter| adapter.serial.clone()).collect();
    for adapter in &mut found {
        adapter.serial_is_unique = serials.iter().filter(|&serial| *serial == adapter.serial).count() == 1;
    }
    found.sort_by_key(|adapter| (adapter.bus, adapter.ports.clone()));
    found
}

/// A libusb context and its devices. Empty where libusb cannot start.
struct DeviceList {
    context: *mut usb::libusb_context,
    devices: *const *mut libusb_device,
    count: usize,
}

impl DeviceList {
    fn new() -> DeviceList {
        let mut list = DeviceList { context: ptr::null_mut(), devices: ptr::null(), count: 0 };
        // SAFETY: both calls only fill the pointers given, and the second runs only on a live context.
        unsafe {
            if usb::libusb_init(&mut list.context) == 0 {
                list.count = usb::libusb_get_device_list(list.context, &mut list.devices).try_into().unwrap_or(0);
            } else {
                list.context = ptr::null_mut();
            }
        }
        list
    }

    fn iter(&self) -> impl Iterator<Item = Device<'_>> {
        // SAFETY: libusb gave `count` pointers, which live until the list is freed.
        (0..self.count).map(|index| Device(unsafe { &*self.devices.add(index) }))
    }
}

impl Drop for DeviceList {
    fn drop(&mut self) {
        // SAFETY: each is freed once, after every `Device` and `Handle` that borrows from it.
        unsafe {
            if !self.devices.is_null() {
                usb::libusb_free_device_list(self.devices, 1);
            }
            if !self.context.is_null() {
                usb::libusb_exit(self.context);
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Device<'list>(&'list *mut libusb_device);

impl<'list> Device<'list> {
    fn place(self) -> (u8, u8) {
        // SAFETY: the list keeps the device alive.
        unsafe { (usb::libusb_get_bus_number(*self.0), usb::libusb_get_device_address(*self.0)) }
    }

    fn open(self) -> std::result::Result<Handle<'list>, i32> {
        let mut handle = ptr::null_mut();
        // SAFETY: the list keeps the device alive.
        match unsafe { usb::libusb_open(*self.0, &mut handle) } {
            0 => Ok(Handle { handle, _device: self }),
            code => Err(code),
        }
    }

    fn describe(self) -> Option<AdapterInfo> {
        let mut descriptor = MaybeUninit::uninit();
        let mut ports = [0; 7];
        // SAFETY: the list keeps the device alive, the lengths are right, and success fills the descriptor.
        let (descriptor, depth) = unsafe {
            if usb::libusb_get_device_descriptor(*self.0, descriptor.as_mut_ptr()) != 0 {
                return None;
            }
            (descriptor.assume_init(), usb::libusb_get_port_numbers(*self.0, ports.as_mut_ptr(), ports.len() as i32))
        };
        if descriptor.idVendor != FTDI || chip_name(descriptor.idProduct).is_none() {
            return None;
        }
        let (handle, (bus, address)) = (self.open(), self.place());
        Some(AdapterInfo {
            product: descriptor.idProduct,
            bus,
            address,
            ports: ports[..depth.try_into().unwrap_or(0)].to_vec(),
            forbidden: matches!(handle, Err(LIBUSB_ERROR_ACCESS | LIBUSB_ERROR_NOT_SUPPORTED)),
            serial: handle.ok().and_then(|handle| handle.string(descriptor.iSerialNumber)),
            serial_is_unique: true,
        })
    }
}

struct Handle<'list> {
    handle: *mut libusb_device_handle,
    _device: Device<'list>,
}

impl Handle<'_> {
    fn string(&self, index: u8) -> Option<String> {
        let mut text = [0; 128];
        // SAFETY: the handle is open, and the length is the buffer's.
        let length = unsafe {
            usb::libusb_get_string_descriptor_ascii(self.handle, index, text.as_mut_ptr(), text.len() as i32)
        };
        let text = text.get(..usize::try_from(length).ok()?)?;
        let printable: String = text.iter().filter(|byte| byte.is_ascii_graphic()).map(|&byte| byte as char).collect();
        Some(printable).filter(|text| !text.is_empty())
    }

    /// Asks for the device's status, which any device that is still there gives.
    fn answers(&self) -> bool {
        let mut status = [0; 2];
        // SAFETY: the handle is open, and the length is the buffer's.
        unsafe { usb::libusb_control_transfer(self.handle, 0x80, 0, 0, 0, status.as_mut_ptr(), 2, 500) >= 0 }
    }

    /// The kernel's serial driver does not count, as opening detaches it.
    fn is_claimed_elsewhere(&self) -> bool {
        // SAFETY: the handle is open.
        unsafe {
            if usb::libusb_kernel_driver_active(self.handle, 0) == 1 {
                return false;
            }
            let outcome = usb::libusb_claim_interface(self.handle, 0);
            usb::libusb_release_interface(self.handle, 0);
            outcome == LIBUSB_ERROR_BUSY
        }
    }
}

impl Drop for Handle<'_> {
    fn drop(&mut self) {
        // SAFETY: it was opened once and is closed once.
        unsafe { usb::libusb_close(self.handle) }
    }
}
