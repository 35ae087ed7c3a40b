//! A controller's own I²C port, where a control byte says whether instructions or data follow.

use super::i2c::Device;
use super::{Batch, Op};
use crate::module::{Bus, Register};

/// The clock is slowed no further than this to pace a module. Longer waits end the transaction.
const LONGEST_BYTE_NS: u32 = 200_000;
const ONE_BYTE_FOLLOWS: u8 = 0x80;
const DATA: u8 = 0x40;

fn control(register: Register) -> u8 {
    if register.rs() { DATA } else { 0 }
}

/// Adds one write transaction, or one read with the write that selects its register. Returns the operations taken.
pub(super) fn transfer(address: u8, ops: &[Op], batch: &mut Batch) -> usize {
    let (Op::Write { register, wait_ns, .. } | Op::Read { register, wait_ns }) = ops[0] else { return 1 };
    // The clock paces the module: a byte takes as long as an instruction.
    let device =
        Device::new(Bus::I2c, address, batch).paced(if wait_ns > LONGEST_BYTE_NS { 0 } else { wait_ns.into() });
    let paced = |wait_ns: u32| u64::from(wait_ns) <= device.byte_ns();
    let ops = &ops[..ops.len().min(batch.reply_room() / 2 - 4)];

    if let Op::Read { .. } = ops[0] {
        let count = if paced(wait_ns) { ops.iter().take_while(|&&op| op == ops[0]).count() } else { 1 };
        device.write([control(register)], batch);
        device.read_bytes(count, batch);
        batch.busy_for(wait_ns);
        return count;
    }

    let mut writes: Vec<(Register, u8)> = vec![];
    let mut last_wait_ns = 0;
    for &op in ops {
        let Op::Write { register, byte, wait_ns } = op else { break };
        // A run of data lasts until STOP, so an instruction can follow only a run short enough to tag byte by byte.
        let long_run = writes.len() >= 3 && writes[writes.len() - 3..].iter().all(|(register, _)| register.rs());
        if !paced(last_wait_ns) || (long_run && !register.rs()) {
            break;
        }
        writes.push((register, byte));
        last_wait_ns = wait_ns;
    }
    let last_register = writes[writes.len() - 1].0;
    let run_start = writes.iter().rposition(|&(register, _)| register != last_register).map_or(0, |index| index + 1);
    let mut bytes = Vec::with_capacity(2 * writes.len());
    bytes.extend(writes[..run_start].iter().flat_map(|&(register, byte)| [ONE_BYTE_FOLLOWS | control(register), byte]));
    bytes.push(control(last_register));
    bytes.extend(writes[run_start..].iter().map(|&(_, byte)| byte));
    device.write(bytes, batch);
    batch.wrote();
    batch.busy_for(last_wait_ns);
    writes.len()
}
