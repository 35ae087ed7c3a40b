//! An adapter that was found, and what to tell the user when it cannot be used.

use super::chip::Chip;
use crate::error::Error;

/// An FTDI chip on the USB, or one channel of an FT2232H.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AdapterInfo {
    pub(super) chip: &'static Chip,
    /// From 0.
    pub(super) channel: u8,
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
        let (product, interface) = (self.chip()[2..].to_lowercase(), self.channel + 1);
        match self.serial().filter(plain) {
            Some(serial) if self.chip.channels > 1 => format!("ftdi://ftdi:{product}:{serial}/{interface}"),
            Some(serial) => format!("ftdi://{serial}"),
            None => format!("ftdi://ftdi:{product}:{:x}:{:x}/{interface}", self.bus, self.address),
        }
    }

    /// The chip's name. The FT232H and the FT2232H are supported.
    pub fn chip(&self) -> &'static str {
        self.chip.name
    }

    pub(crate) fn has_open_drain(&self) -> bool {
        self.chip.has_open_drain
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
        (self.chip, self.channel) == (other.chip, other.channel)
            && if named(self) && named(other) {
                self.serial == other.serial
            } else {
                self.location() == other.location()
            }
    }

    pub(super) fn permission_error(&self) -> Error {
        let remedy = if cfg!(target_os = "linux") {
            // udev drops a whole line that names a missing group, and some systems have no plugdev.
            let device = format!(
                r#"SUBSYSTEM=="usb", ATTR{{idVendor}}=="0403", ATTR{{idProduct}}=="{:04x}""#,
                self.chip.product
            );
            format!(
                "put these lines in /etc/udev/rules.d/60-chardisplay.rules, then replug the adapter:\n\
                 {device}, TAG+=\"uaccess\"\n{device}, GROUP=\"plugdev\", MODE=\"0660\""
            )
        } else if cfg!(windows) {
            "close other programs that use it, and give it the WinUSB or libusbK driver with Zadig".into()
        } else {
            "close other programs that use it, and remove FTDI's own driver".into()
        };
        Error::AdapterAccess(format!("no permission to open the {} at USB {}; {remedy}", self.chip(), self.location()))
    }

    pub(super) fn in_use_error(&self) -> Error {
        Error::AdapterAccess(format!(
            "the {} {} is in use by another program; close that program or restart its notebook kernel",
            self.chip(),
            self.url()
        ))
    }

    pub(crate) fn gone_error(&self) -> Error {
        Error::Disconnected(format!(
            "the {} {} is unplugged; plug it back in and call restore()",
            self.chip(),
            self.url()
        ))
    }
}
