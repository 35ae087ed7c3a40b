//! Safe handles on the parts of libusb that the `ftdi` crate leaves out.

use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::{io, ptr};

use libusb1_sys::constants::{LIBUSB_ERROR_ACCESS, LIBUSB_ERROR_BUSY, LIBUSB_ERROR_NOT_SUPPORTED};
use libusb1_sys::{self as usb, libusb_device, libusb_device_descriptor, libusb_device_handle};

pub(super) struct Context(*mut usb::libusb_context);

// SAFETY: libusb ties a context to no thread.
unsafe impl Send for Context {}

impl Context {
    /// Starts libusb, or says why it cannot start.
    pub fn new() -> Result<Context, String> {
        let mut context = ptr::null_mut();
        // SAFETY: it only fills the pointer.
        let code = unsafe { usb::libusb_init(&mut context) };
        if code == 0 {
            return Ok(Context(context));
        }
        let system = io::Error::last_os_error();
        // SAFETY: libusb has a static name for any code.
        let name = unsafe { CStr::from_ptr(usb::libusb_error_name(code)) };
        Err(format!("libusb gave {}, and the system said: {system}", name.to_string_lossy()))
    }

    pub fn devices(&self) -> Devices<'_> {
        let mut list = ptr::null();
        // SAFETY: the context is live, and the call only fills the pointer.
        let count = unsafe { usb::libusb_get_device_list(self.0, &mut list) };
        Devices { list, count: count.try_into().unwrap_or(0), _context: self }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: it ends once, after all that borrows from it.
        unsafe { usb::libusb_exit(self.0) }
    }
}

pub(super) struct Devices<'context> {
    list: *const *mut libusb_device,
    count: usize,
    _context: &'context Context,
}

impl Devices<'_> {
    pub fn iter(&self) -> impl Iterator<Item = Device<'_>> {
        // SAFETY: libusb gave `count` pointers, which live until the list is freed.
        (0..self.count).map(|index| Device(unsafe { &*self.list.add(index) }))
    }
}

impl Drop for Devices<'_> {
    fn drop(&mut self) {
        // SAFETY: it is freed once, after every `Device` and `Handle` that borrows from it. Null is allowed.
        unsafe { usb::libusb_free_device_list(self.list, 1) }
    }
}

/// Why a device did not open.
#[derive(PartialEq, Eq)]
pub(super) enum Refusal {
    Forbidden,
    Gone,
}

#[derive(Clone, Copy)]
pub(super) struct Device<'list>(&'list *mut libusb_device);

impl<'list> Device<'list> {
    /// Its bus, and its address there.
    pub fn place(self) -> (u8, u8) {
        // SAFETY: the list keeps the device alive.
        unsafe { (usb::libusb_get_bus_number(*self.0), usb::libusb_get_device_address(*self.0)) }
    }

    /// The path through the hubs.
    pub fn ports(self) -> Vec<u8> {
        let mut ports = [0; 7];
        // SAFETY: the list keeps the device alive, and the length is the buffer's.
        let depth = unsafe { usb::libusb_get_port_numbers(*self.0, ports.as_mut_ptr(), ports.len() as i32) };
        ports[..depth.try_into().unwrap_or(0)].to_vec()
    }

    pub fn descriptor(self) -> Option<libusb_device_descriptor> {
        let mut descriptor = MaybeUninit::uninit();
        // SAFETY: the list keeps the device alive, and success fills the descriptor.
        unsafe {
            (usb::libusb_get_device_descriptor(*self.0, descriptor.as_mut_ptr()) == 0).then(|| descriptor.assume_init())
        }
    }

    pub fn open(self) -> Result<Handle<'list>, Refusal> {
        let mut handle = ptr::null_mut();
        // SAFETY: the list keeps the device alive.
        match unsafe { usb::libusb_open(*self.0, &mut handle) } {
            0 => Ok(Handle { handle, _device: self }),
            LIBUSB_ERROR_ACCESS | LIBUSB_ERROR_NOT_SUPPORTED => Err(Refusal::Forbidden),
            _ => Err(Refusal::Gone),
        }
    }
}

pub(super) struct Handle<'list> {
    handle: *mut libusb_device_handle,
    _device: Device<'list>,
}

impl Handle<'_> {
    pub fn string(&self, index: u8) -> Option<String> {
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
    pub fn answers(&self) -> bool {
        let mut status = [0; 2];
        // SAFETY: the handle is open, and the length is the buffer's.
        unsafe { usb::libusb_control_transfer(self.handle, 0x80, 0, 0, 0, status.as_mut_ptr(), 2, 500) >= 0 }
    }

    /// The kernel's serial driver does not count, as opening detaches it.
    pub fn is_claimed_elsewhere(&self, interface: i32) -> bool {
        // SAFETY: the handle is open.
        unsafe {
            if usb::libusb_kernel_driver_active(self.handle, interface) == 1 {
                return false;
            }
            let outcome = usb::libusb_claim_interface(self.handle, interface);
            usb::libusb_release_interface(self.handle, interface);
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
