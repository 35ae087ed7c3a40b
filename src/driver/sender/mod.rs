//! The background sender. A `Display` posts its page through `background` into the `mailbox`, a `thread` sends the
//! latest one, and the user watches through the `handle`. It uses `link`, `plan` and `page`.

mod background;
mod handle;
mod mailbox;
mod thread;

pub(super) use background::Background;
pub use handle::Sender;
pub use thread::SenderOptions;
