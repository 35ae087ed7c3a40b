//! An analyser's URL, and the arguments for `sigrok-cli` that it stands for.

use crate::error::{Result, invalid};
use crate::waveform::limits;
use crate::waveform::refusal::quoted;
use crate::waveform::time::SampleRate;

const SCHEME: &str = "sigrok://";
const EXAMPLE: &str = "sigrok://fx2lafw?samplerate=24M";
/// Five samples of an LCD's shortest strobe, and what the cheap analysers manage on 16 channels.
const USUAL_RATE: &str = "12M";

/// `sigrok://DRIVER?samplerate=24M&channels=D0=RS,D1=E`. Any other key is a setting of the device.
#[derive(Debug, Clone)]
pub struct Analyser {
    pub url: String,
    pub rate: SampleRate,
    /// The bit and the name of each probe that is switched on. Empty if all are.
    pub probes: Vec<(usize, String)>,
    pub arguments: Vec<String>,
}

impl Analyser {
    pub fn is_url(text: &str) -> bool {
        text.get(..SCHEME.len()).is_some_and(|scheme| scheme.eq_ignore_ascii_case(SCHEME))
    }

    pub fn parse(url: &str, given_rate: Option<SampleRate>) -> Result<Analyser> {
        let malformed = |cause: String| invalid!("{cause} in {}; write it as in {EXAMPLE}", quoted(url));
        let rest = url.get(SCHEME.len()..).filter(|_| Analyser::is_url(url));
        let rest = rest.ok_or_else(|| malformed(format!("there is no {SCHEME}")))?;
        let (driver, query) = rest.split_once('?').unwrap_or((rest, ""));
        let mut driver = unescape(driver.trim_end_matches('/'));
        if !driver.starts_with(char::is_alphanumeric) {
            return Err(malformed("there is no driver".into()));
        }
        let mut rate = given_rate.map_or(USUAL_RATE.into(), |rate| format!("{:.0}", rate.hz()));
        let (mut settings, mut channels) = (String::new(), None);
        for item in query.split('&').filter(|item| !item.is_empty()) {
            let (key, value) =
                item.split_once('=').ok_or_else(|| malformed(format!("{} has no value", quoted(item))))?;
            match (unescape(key).to_lowercase().as_str(), unescape(value)) {
                ("samplerate", value) => rate = value,
                ("channels", value) => channels = Some(value),
                ("conn", value) => driver += &format!(":conn={value}"),
                (key, value) => settings += &format!(":{key}={value}"),
            }
        }
        let probes = channels.iter().flat_map(|list| list.split(',')).map(|item| {
            probes_in(item)
                .ok_or_else(|| invalid!("cannot read the probe {}; write channels=D0=RS,D1=E,D4", quoted(item)))
        });
        let probes = probes.collect::<Result<Vec<_>>>()?.concat();
        let mut arguments = vec!["--driver".into(), driver, "--config".into(), format!("samplerate={rate}{settings}")];
        arguments.extend(channels.into_iter().flat_map(|list| ["--channels".into(), list]));
        // Only the log tells how many bytes a sample has.
        arguments.extend(["--continuous", "--output-format", "binary", "--loglevel", "4"].map(String::from));
        let rate = SampleRate::parse(&rate).ok_or_else(|| malformed(format!("{} is no sample rate", quoted(&rate))))?;
        Ok(Analyser { url: url.to_owned(), rate, probes, arguments })
    }
}

/// Reads sigrok's `D3`, `D3=RS` or `0-7`. The number in a probe's name is its bit.
fn probes_in(item: &str) -> Option<Vec<(usize, String)>> {
    let (probe, name) = item.split_once('=').unwrap_or((item, item));
    let bit =
        |probe: &str| probe.trim_start_matches(char::is_alphabetic).parse().ok().filter(|&bit| bit < limits::CHANNELS);
    match probe.split_once('-') {
        Some((first, last)) => Some((bit(first)?..=bit(last)?).map(|bit| (bit, format!("D{bit}"))).collect()),
        None => Some(vec![(bit(probe)?, name.to_owned())]),
    }
}

/// Undoes percent-encoding.
fn unescape(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
