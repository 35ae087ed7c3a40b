//! `ftdi://` URLs, and the choice of an adapter by one.

use super::chip::{Chip, FT232H, FT232R};
use super::info::AdapterInfo;
use crate::choices::list;
use crate::error::{Error, Result, invalid};

/// Which adapter to use. Parse one from `ftdi://`, `ftdi://SERIAL` or one of pyftdi's URLs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selector {
    url: String,
    chip: Option<&'static Chip>,
    locator: Locator,
    /// From 0.
    channel: u8,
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
        let mut chip = None;
        let locator_fields = match fields[..] {
            [only] if only.eq_ignore_ascii_case("ftdi") => &[][..],
            [_] => &fields[..],
            _ => {
                if !matches!(fields[0].to_lowercase().as_str(), "" | "ftdi" | "0x403" | "0x0403") {
                    return Err(malformed());
                }
                if !fields[1].is_empty() {
                    chip = Some(supported(Chip::called(fields[1]).ok_or_else(malformed)?)?);
                }
                &fields[2..]
            }
        };
        let channel = match interface {
            "" | "1" => 0,
            "2" if chip.is_none_or(|chip| chip.channels > 1) => 1,
            _ => return Err(no_such_channel(url)),
        };
        let hex = |field: &str| u8::from_str_radix(field.trim_start_matches("0x"), 16).map_err(|_| malformed());
        let locator = match locator_fields {
            [] | [""] => Locator::Only,
            [name] => Locator::Name(name.to_string()),
            [bus, address, ..] => Locator::BusAddress(hex(bus)?, hex(address)?),
        };
        Ok(Selector { url: url.into(), chip, locator, channel })
    }
}

fn no_such_channel(url: &str) -> Error {
    invalid!("{url:?} asks for an interface that is not there; end it in /1, or in /2 for an FT2232H's second channel")
}

fn supported(chip: &'static Chip) -> Result<&'static Chip> {
    let refusal = |lack| format!("the {} is not supported, as it lacks {lack}; use an FT232H or an FT2232H", chip.name);
    chip.lack.map_or(Ok(chip), |lack| Err(Error::Unsupported(refusal(lack))))
}

impl Selector {
    pub(crate) fn choose(&self, found: &[AdapterInfo]) -> Result<AdapterInfo> {
        let usable = || found.iter().filter(|adapter| adapter.chip.lack.is_none());
        let fits = |adapter: &&AdapterInfo| {
            adapter.channel == self.channel && self.chip.is_none_or(|chip| chip == adapter.chip)
        };
        let mut candidates: Vec<&AdapterInfo> = usable().filter(fits).collect();
        // An FT2232H is often some other board's debugger, so beside an FT232H it has to be named.
        if candidates.iter().any(|adapter| *adapter.chip == FT232H) {
            candidates.retain(|adapter| *adapter.chip == FT232H);
        }
        let is_named = |adapter: &&AdapterInfo| match &self.locator {
            Locator::Only => false,
            Locator::Name(name) => adapter.serial() == Some(name),
            Locator::BusAddress(bus, address) => (adapter.bus, adapter.address) == (*bus, *address),
        };
        let mut matching: Vec<&AdapterInfo> = found.iter().filter(fits).filter(is_named).collect();
        match &self.locator {
            // An FT232R is usually a serial cable, and no answer to a bare "ftdi://".
            Locator::Only if candidates.is_empty() => {
                matching.extend(found.iter().filter(fits).find(|adapter| *adapter.chip != FT232R));
            }
            Locator::Only => matching = candidates,
            _ if !matching.is_empty() => {}
            _ if usable().filter(is_named).any(|adapter| adapter.chip.channels <= self.channel) => {
                return Err(no_such_channel(&self.url));
            }
            Locator::Name(name) => {
                let position = name.parse::<u8>().ok().filter(|_| name.len() < 3);
                matching.extend(position.and_then(|position| candidates.get(usize::from(position.saturating_sub(1)))));
                // An adapter that cannot be opened hides its serial number, and may be the one.
                if let (Some(hidden), []) = (usable().filter(fits).find(|adapter| adapter.forbidden), &matching[..]) {
                    return Err(hidden.permission_error());
                }
            }
            Locator::BusAddress(..) => {}
        }
        let (url, count) = (&self.url, matching.len());
        Err(Error::AdapterNotFound(match matching[..] {
            [adapter] => return supported(adapter.chip).map(|_| adapter.clone()),
            [] if usable().next().is_none() => "no FT232H was found, nor an FT2232H; plug one in with a cable that \
                                                carries data, or use the \"emulator\" backend"
                .into(),
            [] => format!("no adapter matches {url:?}; use {}", list(usable().map(AdapterInfo::url))),
            _ => {
                format!("{url:?} matches {count} adapters; choose one of {}", list(matching.iter().map(|it| it.url())))
            }
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::adapter::chip::{FT2232D, FT2232H, FT4232H};

    fn adapter(chip: &'static Chip, address: u8, serial: Option<&str>) -> AdapterInfo {
        let serial = serial.map(String::from);
        AdapterInfo {
            chip,
            channel: 0,
            bus: 1,
            address,
            ports: vec![address],
            serial,
            serial_is_unique: true,
            forbidden: false,
        }
    }

    fn choose(url: &str, found: &[AdapterInfo]) -> Result<u8> {
        Ok(url.parse::<Selector>()?.choose(found)?.address)
    }

    #[test]
    fn every_url_form_finds_its_adapter() {
        let found = [adapter(&FT232H, 2, Some("FTA")), adapter(&FT232H, 0x1B, Some("FTB"))];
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
        let found = [adapter(&FT232H, 2, None), adapter(&FT232H, 0x1B, None)];
        let message = choose("ftdi://", &found).unwrap_err().to_string();
        assert!(message.ends_with("choose one of ftdi://ftdi:232h:1:2/1, ftdi://ftdi:232h:1:1b/1"), "{message}");
        assert_eq!(choose(&found[1].url(), &found), Ok(0x1B));
    }

    #[test]
    fn other_chips_are_refused_by_name() {
        let cases = [
            ("ftdi://ftdi:4232h/2", vec![], "FT4232H"),
            ("ftdi://", vec![adapter(&FT4232H, 2, None)], "FT4232H"),
            ("ftdi://OLD", vec![adapter(Chip::of(0x6010, 0x0500).unwrap(), 2, Some("OLD"))], FT2232D.name),
        ];
        for (url, found, name) in cases {
            assert!(matches!(choose(url, &found), Err(Error::Unsupported(message)) if message.contains(name)));
        }
    }

    fn dual(address: u8, serial: Option<&str>) -> [AdapterInfo; 2] {
        [0, 1].map(|channel| AdapterInfo { channel, ..adapter(&FT2232H, address, serial) })
    }

    #[test]
    fn each_channel_of_an_ft2232h_is_an_adapter_of_its_own() {
        for found in [dual(2, Some("FTD")), dual(2, None)] {
            let chosen = |url: &str| url.parse::<Selector>().unwrap().choose(&found).unwrap().channel;
            assert_eq!(["ftdi://", "ftdi://ftdi:2232h/1", &found[0].url()].map(chosen), [0; 3]);
            assert_eq!(["ftdi:///2", "ftdi://ftdi:2232h/2", &found[1].url()].map(chosen), [1; 3]);
            assert!(!found[0].is_same_as(&found[1]));
            assert!(matches!(choose("ftdi://ftdi:232h/1", &found), Err(Error::AdapterNotFound(_))));
        }
    }

    #[test]
    fn beside_an_ft232h_an_ft2232h_has_to_be_named() {
        let found = [&dual(2, Some("FTD"))[..], &[adapter(&FT232H, 3, Some("FTA"))]].concat();
        let urls = ["ftdi://", "ftdi://::1/1", "ftdi://FTD", "ftdi://FTD/2", "ftdi://ftdi:2232h"];
        assert_eq!(urls.map(|url| choose(url, &found).unwrap()), [3, 3, 2, 2, 2]);
        assert!(matches!(choose("ftdi://FTA/2", &found), Err(Error::InvalidArgument(_))));
    }

    #[test]
    fn a_hidden_serial_number_is_a_permission_problem() {
        let found = [AdapterInfo { forbidden: true, ..adapter(&FT232H, 2, None) }];
        assert!(matches!(choose("ftdi://FTA", &found), Err(Error::AdapterAccess(_))));
    }

    #[test]
    fn a_wrong_serial_number_lists_what_is_there() {
        let error = choose("ftdi://NOPE", &[adapter(&FT232H, 2, Some("FTA"))]).unwrap_err();
        assert!(matches!(error, Error::AdapterNotFound(message) if message.ends_with("use ftdi://FTA")));
    }

    #[test]
    fn malformed_urls_are_bad_arguments() {
        for url in
            ["", "ftdi", "usb://", "ftdi://acme:232h/1", "ftdi://ftdi:232h/2", "ftdi:///3", "ftdi://ftdi:232h:zz:1/1"]
        {
            assert!(matches!(url.parse::<Selector>(), Err(Error::InvalidArgument(_))), "{url}");
        }
    }
}
