//! Decodes a stream in one pass.
//!
//! Its opening is kept, and read afresh as it grows, since later traffic may show that it began within a byte. Once
//! the reading is settled, the opening is dropped and each change is played as it comes.

use std::time::Instant;

use super::opening::{Doubt, Setup};
use super::player::{Player, Report};
use crate::emulator::Emulator;
use crate::error::{Error, Result};
use crate::waveform::{Batch, Change};

/// 6 MiB. The opening of a backpack's traffic has about a third as many.
const MOST_KEPT_CHANGES: usize = 1 << 18;

pub struct Follower<'a> {
    setup: &'a Setup,
    report: Option<Report<'a>>,
    /// `None` once the reading is settled.
    opening: Option<Vec<Change>>,
    /// How much of the opening the player has had, and when it may be read again.
    read_length: usize,
    next_reading: Instant,
    resolution_ns: u64,
    player: Option<Player>,
    /// Why nothing can be shown yet.
    pub doubt: Option<Error>,
}

impl<'a> Follower<'a> {
    pub fn new(setup: &'a Setup, resolution_ns: u64, report: Option<Report<'a>>) -> Self {
        let (opening, next_reading) = (Some(vec![]), Instant::now());
        Follower { setup, report, opening, read_length: 0, next_reading, resolution_ns, player: None, doubt: None }
    }

    pub fn emulator(&self) -> Option<&Emulator> {
        self.player.as_ref().map(Player::emulator)
    }

    pub fn take(&mut self, batch: &Batch<'_>) -> Result<()> {
        self.resolution_ns = batch.resolution_ns.unwrap_or(self.resolution_ns);
        if let Some(opening) = &mut self.opening {
            opening.extend(batch.changes);
            let (length, began) = (opening.len(), Instant::now());
            if length >= MOST_KEPT_CHANGES || (length > self.read_length && began >= self.next_reading) {
                self.read_opening(false)?;
                // Half of the time is left for the stream.
                self.next_reading = Instant::now() + began.elapsed();
            }
        } else if let Some(player) = &mut self.player {
            player.playback.set_resolution(self.setup.judged_resolution_ns(self.resolution_ns));
            player.play(batch.changes, &mut self.report)?;
        }
        let is_current = self.opening.as_ref().is_none_or(|opening| opening.len() == self.read_length);
        self.player.iter_mut().filter(|_| is_current).for_each(|player| player.playback.advance(batch.now_ns));
        Ok(())
    }

    /// For the end of the stream.
    pub fn finish(&mut self) -> Result<Emulator> {
        self.read_opening(true)?;
        let player = self.player.as_mut().expect("the last reading gives a player or an error");
        self.setup.check_for_traffic(player.emulator())?;
        player.report(&mut self.report, true)?;
        Ok(player.emulator().clone())
    }

    fn read_opening(&mut self, has_ended: bool) -> Result<()> {
        let Some(mut opening) = self.opening.take() else { return Ok(()) };
        let is_full = opening.len() >= MOST_KEPT_CHANGES;
        match self.try_reading(&opening, has_ended || is_full) {
            Ok(true) => {
                self.doubt = None;
                return Ok(());
            }
            Ok(false) => self.doubt = None,
            Err(Doubt::Idle(error)) if !has_ended => {
                // Other devices' traffic, of which only the last state matters.
                opening.drain(..if is_full { opening.len() - 1 } else { 0 });
                self.doubt = Some(error);
            }
            Err(Doubt::Refused(error @ Error::Capture(_))) if !has_ended && !is_full => self.doubt = Some(error),
            Err(doubt) => return Err(doubt.into()),
        }
        (self.read_length, self.opening) = (opening.len(), Some(opening));
        Ok(())
    }

    /// Says whether the reading is settled.
    fn try_reading(&mut self, opening: &[Change], is_last_try: bool) -> std::result::Result<bool, Doubt> {
        self.player = None;
        let choice = self.setup.choose(&|visit| visit(opening).map(drop), self.resolution_ns)?;
        let mut player = Player::new(&self.setup.module, &choice.reading)?;
        player.play(opening, &mut None)?;
        self.setup.check_for_traffic(player.emulator()).map_err(Doubt::Idle)?;
        let is_settled = is_last_try || choice.is_evident || choice.is_complete;
        if is_settled && self.report.is_some() {
            player = Player::new(&self.setup.module, &choice.reading)?;
            player.play(opening, &mut self.report)?;
        }
        self.player = Some(player);
        Ok(is_settled)
    }
}
