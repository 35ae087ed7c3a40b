//! How long the module is left alone after each instruction.

use std::time::Duration;

use crate::error::{Result, invalid};
use crate::module::Controller;

const SHORTEST: Duration = Duration::from_micros(1);
const LONGEST: Duration = Duration::from_secs(1);

/// The waits after each kind of instruction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Waits {
    pub(crate) instruction_ns: u32,
    pub(crate) clear_ns: u32,
    pub(crate) home_ns: u32,
    pub(crate) check_busy: bool,
}

impl Waits {
    /// Waits from 1 µs to 1 s. With `check_busy`, a parallel bus that can be read samples the busy flag before each
    /// write, and lengthens the waits if it is set.
    pub fn new(instruction: Duration, clear: Duration, home: Duration, check_busy: bool) -> Result<Waits> {
        let checked = |wait: Duration| match wait {
            _ if (SHORTEST..=LONGEST).contains(&wait) => Ok(wait.as_nanos() as u32),
            _ => Err(invalid!("a wait of {wait:?} is impossible; give 1 µs to 1 s")),
        };
        Ok(Waits {
            instruction_ns: checked(instruction)?,
            clear_ns: checked(clear)?,
            home_ns: checked(home)?,
            check_busy,
        })
    }

    /// Waits that hold for the slowest part.
    pub fn default_for(controller: Controller) -> Waits {
        let times = controller.facts().default_waits;
        Waits {
            instruction_ns: times.instruction_ns as u32,
            clear_ns: times.clear_ns as u32,
            home_ns: times.home_ns as u32,
            check_busy: false,
        }
    }

    /// After most instructions, and after each character.
    pub fn instruction(&self) -> Duration {
        Duration::from_nanos(self.instruction_ns.into())
    }

    /// After clear display.
    pub fn clear(&self) -> Duration {
        Duration::from_nanos(self.clear_ns.into())
    }

    /// After return home.
    pub fn home(&self) -> Duration {
        Duration::from_nanos(self.home_ns.into())
    }

    /// Whether the busy flag is sampled before each write.
    pub fn check_busy(&self) -> bool {
        self.check_busy
    }

    /// The wait that covers any instruction.
    pub(crate) fn after_slowest_ns(self) -> u32 {
        self.clear_ns.max(self.home_ns)
    }

    pub(crate) fn map(self, change: impl Fn(u32) -> u32) -> Waits {
        self.zip(self, |wait_ns, _| change(wait_ns))
    }

    /// Combines each wait with its like in `other`.
    pub(crate) fn zip(self, other: Waits, combine: impl Fn(u32, u32) -> u32) -> Waits {
        Waits {
            instruction_ns: combine(self.instruction_ns, other.instruction_ns),
            clear_ns: combine(self.clear_ns, other.clear_ns),
            home_ns: combine(self.home_ns, other.home_ns),
            ..self
        }
    }
}
