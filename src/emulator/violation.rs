//! The rules that the emulator checks, and how a broken one is put into words.

use std::fmt;

use crate::choices::named_enum;

named_enum! {
    /// A rule from a datasheet.
    #[non_exhaustive]
    pub enum Rule as "rule" {
        StrobeWidth = "strobe-width",
        StrobeCycle = "strobe-cycle",
        StrobeGap = "strobe-gap",
        AddressSetup = "address-setup",
        AddressHold = "address-hold",
        AddressChange = "address-change",
        DataSetup = "data-setup",
        DataHold = "data-hold",
        ReadAccess = "read-access",
        BusRelease = "bus-release",
        ClockCycle = "clock-cycle",
        ClockHigh = "clock-high",
        ClockLow = "clock-low",
        SelectSetup = "select-setup",
        SelectHold = "select-hold",
        StartSetup = "start-setup",
        StartHold = "start-hold",
        StopSetup = "stop-setup",
        BusIdle = "bus-idle",
        ResetWidth = "reset-width",
        PowerOnWait = "power-on-wait",
        WriteWhileBusy = "write-while-busy",
        ReadWhileBusy = "read-while-busy",
        BusContention = "bus-contention",
        UndefinedAddress = "undefined-address",
        UndefinedInstruction = "undefined-instruction",
        ReadWithoutAddress = "read-without-address",
        SplitByte = "split-byte",
        SerialFraming = "serial-framing",
        CharacterSetChange = "character-set-change",
        ResetWait = "reset-wait",
        UnknownLevel = "unknown-level",
        FollowerWait = "follower-wait",
        GlassVoltage = "glass-voltage",
    }
}

impl Rule {
    /// What happened, with `{}` for the time seen, and what to do about it.
    fn wording(self) -> (&'static str, &'static str) {
        const SLOWER_CLOCK: &str = "Slow the clock down";
        const WAIT_OR_POLL: &str = "Wait longer, or poll the busy flag";
        match self {
            Self::StrobeWidth => ("the strobe lasted {}", "Hold it longer"),
            Self::StrobeCycle => ("two strobes began {} apart", "Wait longer between them"),
            Self::StrobeGap => ("the strobe rested for {}", "Wait longer between strobes"),
            Self::AddressSetup => ("RS or R/W changed {} before the strobe", "Set them in an earlier step"),
            Self::AddressHold => ("RS or R/W changed {} after the strobe", "Change them in a later step"),
            Self::AddressChange => ("RS or R/W changed during the strobe", "Set them before it begins"),
            Self::DataSetup => ("the data changed {} before the edge that takes it", "Set it earlier"),
            Self::DataHold => ("the data changed {} after the edge", "Hold it longer"),
            Self::ReadAccess => ("the data was sampled {} after it was asked for", "Sample it later"),
            Self::BusRelease => ("the host drove the data lines {} after a read", "Give the module time to let go"),
            Self::ClockCycle => ("a clock cycle took {}", SLOWER_CLOCK),
            Self::ClockHigh => ("the clock was high for {}", SLOWER_CLOCK),
            Self::ClockLow => ("the clock was low for {}", SLOWER_CLOCK),
            Self::SelectSetup => ("the clock rose {} after /CS fell", "Wait longer after selecting"),
            Self::SelectHold => ("/CS rose {} after the clock", "Wait longer before deselecting"),
            Self::StartSetup => ("a repeated START came {} after SCL rose", "Wait longer before it"),
            Self::StartHold => ("SCL fell {} after START", "Hold the START longer"),
            Self::StopSetup => ("STOP came {} after SCL rose", "Wait longer before it"),
            Self::BusIdle => ("START came {} after STOP", "Wait longer between transactions"),
            Self::ResetWidth => ("/RES was low for {}", "Hold it low longer"),
            Self::PowerOnWait => ("a transfer came {} after power-on or reset", "Wait longer before the first one"),
            Self::WriteWhileBusy => ("the module was busy: a write came {} after the last instruction", WAIT_OR_POLL),
            Self::ReadWhileBusy => ("the module was busy: a read came {} after the last instruction", WAIT_OR_POLL),
            Self::BusContention => ("the host and the module drove the same line", "Release it before reading"),
            Self::UndefinedAddress => {
                ("the address is undefined in this line mode", "Check the row offsets and the function set")
            }
            Self::UndefinedInstruction => {
                ("the instruction is undefined here", "Check it against the datasheet and the current mode")
            }
            Self::ReadWithoutAddress => ("RAM was read with no address set", "Set the address before reading"),
            Self::SplitByte => {
                ("RS or R/W differed between the halves of a byte", "The 4-bit bus is out of step; initialise again")
            }
            Self::SerialFraming => {
                ("a serial frame was cut short or badly padded", "Send exactly the bits that the controller expects")
            }
            Self::ResetWait => (
                "in a reset by instruction, a function set came {} after the one before",
                "Wait longer, as the busy flag cannot be read yet",
            ),
            Self::FollowerWait => {
                ("the display went on less than 200 ms after the follower", "Let the glass's voltage settle first")
            }
            Self::GlassVoltage => (
                "the glass gets over a tenth more than the voltage that its datasheet asks for",
                "Lower the contrast or the follower's gain",
            ),
            Self::UnknownLevel => {
                ("a line was unknown (x) at the edge that takes it", "Give it a value before the strobe")
            }
            Self::CharacterSetChange => (
                "the ROM or the glyph slots changed with the display on, or no Clear followed",
                "Turn the display off before the change, and clear it afterwards",
            ),
        }
    }

    /// Whether it is seen after the edge that completes a byte, and so belongs to that byte.
    pub(super) fn trails_its_byte(self) -> bool {
        matches!(self, Self::AddressHold | Self::DataHold | Self::SelectHold | Self::StopSetup | Self::BusRelease)
    }
}

/// A broken rule. Its `Display` is a sentence that says what to do.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Which rule.
    pub rule: Rule,
    /// When, on the emulator's clock.
    pub time_ns: u64,
    /// The time seen, for a rule about time.
    pub seen_ns: Option<u64>,
    /// The least time allowed, for a rule about time.
    pub limit_ns: Option<u64>,
    /// The instruction that was on the bus, as the log words it.
    pub instruction: Option<String>,
    /// What happened and what to do, where the rule's usual words do not fit.
    pub(super) wording: Option<(&'static str, &'static str)>,
    /// Sentences that follow the remedy.
    pub(super) remarks: Vec<&'static str>,
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, remedy) = self.wording.unwrap_or(self.rule.wording());
        write!(out, "At {}", Span(self.time_ns))?;
        if let Some(instruction) = &self.instruction {
            write!(out, ", on \"{instruction}\"")?;
        }
        match self.seen_ns.zip(self.limit_ns) {
            Some((seen_ns, limit_ns)) => {
                let (what, short) = (what.replace("{}", &Span(seen_ns).to_string()), Span(limit_ns - seen_ns));
                write!(out, ": {what}, {short} short of the {} needed. {remedy}.", Span(limit_ns))?;
            }
            None => write!(out, ": {what}. {remedy}.")?,
        }
        self.remarks.iter().try_for_each(|remark| write!(out, " {remark}"))
    }
}

/// Nanoseconds, shown in the unit that suits them.
pub(crate) struct Span(pub u64);

impl fmt::Display for Span {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (unit_ns, digits, unit) = match self.0 {
            0..1_000 => (1.0, 1, "ns"),
            1_000..1_000_000 => (1e3, 3, "µs"),
            _ => (1e6, 4, "ms"),
        };
        let number = format!("{:.digits$}", self.0 as f64 / unit_ns);
        write!(out, "{} {unit}", number.trim_end_matches('0').trim_end_matches('.'))
    }
}
