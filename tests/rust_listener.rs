//! Following a bus from Rust.

use std::io::{Write, pipe};
use std::time::Duration;

use chardisplay::capture::Source;
use chardisplay::{Error, Listener, ReplayOptions, Screen, listen};

const PATIENCE: Duration = Duration::from_secs(30);

/// The CSV rows that write one character on an 8-bit bus, at so many milliseconds.
fn rows(time_ms: u32, code: u8) -> String {
    let data: String = (0..8).map(|bit| format!(",{}", code >> bit & 1)).collect();
    [(1, 0), (2, 1), (3, 0)].map(|(time_us, e)| format!("{time_ms}.00{time_us},1,{e}{data}\n")).concat()
}

#[test]
fn a_listener_follows_a_pipe_until_it_ends() -> Result<(), Box<dyn std::error::Error>> {
    fn is_shareable(_: &(impl Send + Sync)) {}
    let (reader, mut writer) = pipe()?;
    let mut options = ReplayOptions::default();
    options.emulator.wiring.bus = Some("6800-8bit".parse()?);
    let listener: Listener = listen(Source::stream(reader), &"hd44780-16x2".parse()?, &options)?;
    is_shareable(&listener);
    let shows = |text| move |screen: &Screen| screen.matches(&[text]);

    write!(writer, "Time [ms],RS,E,D0,D1,D2,D3,D4,D5,D6,D7\n{}", rows(1, b'o'))?;
    assert!(listener.wait_for(shows("o"), PATIENCE)?.is_some());
    assert_eq!(listener.wait_for(shows("ok"), Duration::ZERO)?, None);
    write!(writer, "{}", rows(50, b'k'))?;
    drop(writer);
    assert!(listener.wait_for(shows("ok"), PATIENCE)?.is_some());
    assert!(matches!(listener.wait_for(shows("ok!"), PATIENCE), Err(Error::Capture(cause)) if cause.contains("ended")));
    assert_eq!(listener.history()?.iter().map(|&(time_ns, _)| time_ns).collect::<Vec<_>>(), [2_000, 49_002_000]);
    assert_eq!((listener.violations()?, listener.error()), (vec![], None));
    Ok(())
}
