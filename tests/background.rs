//! The background sender, from Rust.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use chardisplay::{Backend, Display, Error, Fault, Result, Sender, SenderOptions};

fn open() -> Result<Display> {
    Display::open(&"hd44780-16x2".parse()?, &Backend::NewEmulator, &Default::default())
}

#[test]
fn a_display_and_its_sender_may_be_shared_between_threads() -> Result<()> {
    fn shareable<T: Send + Sync>(value: T) -> T {
        value
    }
    let mut lcd = shareable(open()?);
    let sender: Sender = shareable(lcd.background(&SenderOptions::default())?);
    let bench = lcd.emulator().unwrap().clone();
    std::thread::spawn(move || lcd.show(&["dropped at once"])).join().unwrap()?;
    assert!(bench.screen().matches(&["dropped at once"]));
    sender.flush(None)
}

#[test]
fn an_outage_is_told_of_once_and_mended() -> Result<()> {
    static WARNINGS: AtomicUsize = AtomicUsize::new(0);
    let (mut lcd, mut options) = (open()?, SenderOptions::default());
    options.warn = |_| _ = WARNINGS.fetch_add(1, SeqCst);
    let (sender, bench) = (lcd.background(&options)?, lcd.emulator().unwrap().clone());
    bench.inject(Fault::Unplug(0))?;
    for text in ["lost", "kept"] {
        lcd.show(&[text])?;
        assert!(matches!(sender.flush(None), Err(Error::Disconnected(_))));
    }
    bench.repair();
    sender.flush(Some(Duration::from_secs(30)))?;
    assert!(bench.screen().matches(&["kept"]));
    assert_eq!(WARNINGS.load(SeqCst), 1);
    Ok(())
}

#[test]
fn checks_without_a_pause_are_refused() -> Result<()> {
    let mut options = SenderOptions::default();
    options.check_every = Some(Duration::ZERO);
    assert!(matches!(open()?.background(&options), Err(Error::InvalidArgument(_))));
    Ok(())
}
