//! An adapter that was found, and what to tell the user when it cannot be used.

use crate::error::Error;

pub(super) const FTDI: u16 = 0x0403;
pub(super) const FT232H: u16 = 0x6014;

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
            // udev drops a whole line that names a missing group, and some systems have no plugdev.
            let device =
                format!(r#"SUBSYSTEM=="usb", ATTR{{idVendor}}=="0403", ATTR{{idProduct}}=="{:04x}""#, self.product);
            format!(
                "put these lines in /etc/udev/rules.d/60-chardisplay.rules, then replug the adapter:\n\
                 {device}, TAG+=\"uaccess\"\n{device}, GROUP=\"plugdev\", MODE=\"0660\""
            )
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

    pub(crate) fn gone_error(&self) -> Error {
        Error::Disconnected(format!("the FT232H {} is unplugged; plug it back in and call restore()", self.url()))
    }
}
