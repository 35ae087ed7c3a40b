//! `ftdi://` URLs, and the choice of an adapter by one.

use super::info::{AdapterInfo, FT232H, chip_name};
use crate::error::{Error, Result, invalid};

/// Which adapter to use. Parse one from `ftdi://`, `ftdi://SERIAL` or one of pyftdi's URLs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selector {
    url: String,
    locator: Locator,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Locator {
    Only,
    /// A serial number or, as in pyftdi, a position counted from 1.
    Name(String),
    BusAddress(u8, u8),
}

impl std::str::FromStr for Selector {
    type Err = Error;

    fn from_str(url: &str) -> Result<Selector> {
        let malformed = || {
            invalid!(
                "cannot use {url:?} as a backend; write \"emulator\", \"ftdi://\", \"ftdi://SERIAL\" or \
                 \"ftdi://ftdi:232h:BUS:ADDRESS/1\" (`chardisplay adapters` lists the URLs)"
            )
        };
        let (scheme, rest) = url.trim().split_once("://").ok_or_else(malformed)?;
        let (device, interface) = rest.split_once('/').unwrap_or((rest, ""));
        let fields: Vec<&str> = device.split(':').collect();
        if !scheme.eq_ignore_ascii_case("ftdi") || fields.len() > 4 {
            return Err(malformed());
        }
        let locator_fields = match fields[..] {
            [only] if only.eq_ignore_ascii_case("ftdi") => &[][..],
            [_] => &fields[..],
            _ => {
                if !matches!(fields[0].to_lowercase().as_str(), "" | "ftdi" | "0x403" | "0x0403") {
                    return Err(malformed());
                }
                check_product(fields[1]).unwrap_or_else(|| Err(malformed()))?;
                &fields[2..]
            }
        };
        if !matches!(interface, "" | "1") {
            return Err(invalid!("{url:?} asks for interface {interface:?}, but an FT232H has only one; end it in /1"));
        }
        let hex = |field: &str| u8::from_str_radix(field.trim_start_matches("0x"), 16).map_err(|_| malformed());
        let locator = match locator_fields {
            [] | [""] => Locator::Only,
            [name] => Locator::Name(name.to_string()),
            [bus, address, ..] => Locator::BusAddress(hex(bus)?, hex(address)?),
        };
        Ok(Selector { url: url.into(), locator })
    }
}

/// `None` if `field` names no chip at all.
fn check_product(field: &str) -> Option<Result<()>> {
    let product = match field.to_lowercase().trim_start_matches("ft") {
        "" | "232h" | "0x6014" => return Some(Ok(())),
        "2232" | "2232h" | "2232c" | "2232d" | "0x6010" => 0x6010,
        "4232" | "4232h" | "0x6011" => 0x6011,
        "232" | "232r" | "0x6001" => 0x6001,
        _ => return None,
    };
    Some(Err(unsupported_chip(product)))
}

fn unsupported_chip(product: u16) -> Error {
    let chip = chip_name(product).unwrap_or("chip");
    Error::Unsupported(format!("the {chip} is not supported, as it lacks open-drain outputs; use an FT232H"))
}

impl Selector {
    pub(crate) fn choose(&self, found: &[AdapterInfo]) -> Result<AdapterInfo> {
        let usable: Vec<&AdapterInfo> = found.iter().filter(|adapter| adapter.product == FT232H).collect();
        let mut matching: Vec<&AdapterInfo> = match &self.locator {
            Locator::Only if !usable.is_empty() => usable.clone(),
            // Other FTDI chips are usually serial cables, and no answer to a bare "ftdi://".
            Locator::Only => {
                found.iter().filter(|adapter| matches!(adapter.product, 0x6010 | 0x6011)).take(1).collect()
            }
            Locator::Name(name) => found.iter().filter(|adapter| adapter.serial() == Some(name)).collect(),
            Locator::BusAddress(bus, address) => {
                found.iter().filter(|adapter| (adapter.bus, adapter.address) == (*bus, *address)).collect()
            }
        };
        if let (Locator::Name(name), []) = (&self.locator, &matching[..]) {
            let position = name.parse::<u8>().ok().filter(|_| name.len() < 3);
            matching.extend(position.and_then(|position| usable.get(usize::from(position.saturating_sub(1)))));
            // An adapter that cannot be opened hides its serial number, and may be the one.
            if let (Some(hidden), []) = (usable.iter().find(|adapter| adapter.forbidden), &matching[..]) {
                return Err(hidden.permission_error());
            }
        }
        let urls = |adapters: &[&AdapterInfo]| crate::named::list(adapters.iter().map(|adapter| adapter.url()));
        match matching[..] {
            [adapter] if adapter.product == FT232H => Ok(adapter.clone()),
            [adapter] => Err(unsupported_chip(adapter.product)),
            [] if usable.is_empty() => Err(Error::AdapterNotFound(
                "no FT232H was found; plug one in with a cable that carries data, or use the \"emulator\" backend"
                    .into(),
            )),
            [] => Err(Error::AdapterNotFound(format!("no adapter matches {:?}; use {}", self.url, urls(&usable)))),
            _ => Err(Error::AdapterNotFound(format!(
                "{:?} matches {} adapters; choose one of {}",
                self.url,
                matching.len(),
                urls(&matching)
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn adapter(product: u16, address: u8, serial: Option<&str>) -> AdapterInfo {
        let serial = serial.map(String::from);
        AdapterInfo { product, bus: 1, address, ports: vec![address], serial, serial_is_unique: true, forbidden: false }
    }

    fn choose(url: &str, found: &[AdapterInfo]) -> Result<u8> {
        Ok(url.parse::<Selector>()?.choose(found)?.address)
    }

    #[test]
    fn every_url_form_finds_its_adapter() {
        let found = [adapter(FT232H, 2, Some("FTA")), adapter(FT232H, 0x1B, Some("FTB"))];
        for url in ["ftdi://FTB", "ftdi://ftdi:232h:FTB/1", "ftdi://::FTB/1", "ftdi://ftdi:232h:1:1b/1", "ftdi://::2/1"]
        {
            assert_eq!(choose(url, &found), Ok(0x1B), "{url}");
        }
        for url in ["ftdi://", "ftdi:///1", "ftdi://ftdi:232h/1", "FTDI://0x403:0x6014/1", "ftdi://ftdi:ft232h"] {
            assert_eq!(choose(url, &found[..1]), Ok(2), "{url}");
        }
    }

    #[test]
    fn two_adapters_without_serial_numbers_are_listed_and_can_be_chosen() {
        let found = [adapter(FT232H, 2, None), adapter(FT232H, 0x1B, None)];
        let message = choose("ftdi://", &found).unwrap_err().to_string();
        assert!(message.ends_with("choose one of ftdi://ftdi:232h:1:2/1, ftdi://ftdi:232h:1:1b/1"), "{message}");
        assert_eq!(choose(&found[1].url(), &found), Ok(0x1B));
    }

    #[test]
    fn an_ft2232h_is_refused_by_name() {
        for (url, found) in [("ftdi://ftdi:2232h/2", vec![]), ("ftdi://", vec![adapter(0x6010, 2, None)])] {
            assert!(matches!(choose(url, &found), Err(Error::Unsupported(message)) if message.contains("FT2232H")));
        }
    }

    #[test]
    fn a_hidden_serial_number_is_a_permission_problem() {
        let found = [AdapterInfo { forbidden: true, ..adapter(FT232H, 2, None) }];
        assert!(matches!(choose("ftdi://FTA", &found), Err(Error::AdapterAccess(_))));
    }

    #[test]
    fn a_wrong_serial_number_lists_what_is_there() {
        let error = choose("ftdi://NOPE", &[adapter(FT232H, 2, Some("FTA"))]).unwrap_err();
        assert!(matches!(error, Error::AdapterNotFound(message) if message.ends_with("use ftdi://FTA")));
    }

    #[test]
    fn malformed_urls_are_bad_arguments() {
        for url in ["", "ftdi", "usb://", "ftdi://acme:232h/1", "ftdi://ftdi:232h/2", "ftdi://ftdi:232h:zz:1/1"] {
            assert!(matches!(url.parse::<Selector>(), Err(Error::InvalidArgument(_))), "{url}");
        }
    }
}
