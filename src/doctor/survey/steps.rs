//! The steps of an experiment, and the bus operations that make them.

use crate::bus::Op;
use crate::driver::Waits;
use crate::module::{Module, Register, Signal, Wiring};

#[derive(Debug, Clone, Copy)]
pub(super) enum Step {
    Command(u8),
    /// An instruction with no wait after it.
    Hasty(u8),
    /// A function set, to which the bus's width is added.
    Function(u8),
    Data(&'static [u8]),
    /// One strobe of an instruction, with the high half of this byte.
    Half(u8),
    /// Long enough for any instruction.
    Rest,
    /// Reads that are reported.
    Status(usize),
    Read(usize),
    HastyRead(usize),
    /// Sends this address instruction, and reports that many bytes from there, without any dummy.
    Cells(u8, usize),
    /// Pulses /RES, and does not wait.
    Reset,
    /// Raises /CS for a moment.
    Deselect,
    /// The low `count` bits within one pulse of /CS, the highest first.
    Frame {
        bits: u32,
        count: u8,
        half_ns: u32,
    },
}

/// Operations for one module.
pub(super) struct Script<'a> {
    module: &'a Module,
    wiring: &'a Wiring,
    wait_ns: u32,
    rest_ns: u32,
    pub ops: Vec<Op>,
    /// For each read, whether it is reported.
    pub reported: Vec<bool>,
}

impl<'a> Script<'a> {
    pub fn new(module: &'a Module, wiring: &'a Wiring, waits: Waits, steps: &[Step]) -> Script<'a> {
        let [wait_ns, rest_ns] = [waits.instruction(), waits.clear().max(waits.home())].map(|t| t.as_nanos() as u32);
        let mut script = Script { module, wiring, wait_ns, rest_ns, ops: vec![], reported: vec![] };
        steps.iter().for_each(|&step| script.add(step));
        script
    }

    fn write(&mut self, register: Register, byte: u8, wait_ns: u32) {
        self.ops.push(Op::Write { register, byte, wait_ns });
    }

    fn read(&mut self, register: Register, count: usize, wait_ns: u32) {
        self.ops.extend(std::iter::repeat_n(Op::Read { register, wait_ns }, count));
        self.reported.extend(std::iter::repeat_n(true, count));
    }

    /// Sets lines by hand once the module is ready, and holds them.
    fn hold(&mut self, levels: &[(Signal, bool)], wait_ns: u32) {
        let set = |&(signal, level)| Some(Op::SetPin { pin: self.wiring.pin(signal)?, level: Some(level) });
        self.ops.extend(levels.iter().filter_map(set).chain([Op::Pause { wait_ns }]));
    }

    fn add(&mut self, step: Step) {
        let wait_ns = self.wait_ns;
        match step {
            Step::Command(byte) => self.write(Register::Command, byte, wait_ns),
            Step::Hasty(byte) => self.write(Register::Command, byte, 0),
            Step::Function(byte) => {
                self.write(Register::Command, byte | if self.wiring.bus().is_four_bit() { 0 } else { 0x10 }, wait_ns)
            }
            Step::Data(bytes) => bytes.iter().for_each(|&byte| self.write(Register::Data, byte, wait_ns)),
            Step::Half(byte) => self.ops.push(Op::Strobe { byte, wait_ns }),
            Step::Rest => self.ops.push(Op::Wait { wait_ns: self.rest_ns }),
            Step::Status(count) => self.read(Register::Command, count, wait_ns),
            Step::Read(count) => self.read(Register::Data, count, wait_ns),
            Step::HastyRead(count) => self.read(Register::Data, count, 0),
            Step::Cells(address, count) => {
                let (first, dummies) = (self.reported.len(), usize::from(self.module.facts().part_id.is_some()));
                self.write(Register::Command, address, wait_ns);
                self.read(Register::Data, dummies + count, wait_ns);
                self.reported[first..first + dummies].fill(false);
            }
            Step::Reset => self.ops.push(Op::Reset),
            Step::Deselect => {
                self.hold(&[], 1000);
                self.hold(&[(Signal::Cs, true)], 1000);
                self.hold(&[(Signal::Cs, false)], 1000);
            }
            Step::Frame { bits, count, half_ns } => {
                self.hold(&[], half_ns);
                self.hold(&[(Signal::Sck, true), (Signal::Cs, false)], half_ns);
                for bit in (0..count).rev() {
                    self.hold(&[(Signal::Sck, false), (Signal::Mosi, bits >> bit & 1 == 1)], half_ns);
                    self.hold(&[(Signal::Sck, true)], half_ns);
                }
                self.hold(&[(Signal::Cs, true)], half_ns);
                // Gives the clock pin back to the engine, which times waits with it.
                self.ops.extend(self.wiring.pin(Signal::Sck).map(|pin| Op::SetPin { pin, level: None }));
                self.ops.extend([Op::Attach, Op::Wait { wait_ns }]);
            }
        }
    }
}
