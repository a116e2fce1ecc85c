//! Pixels on their way between memory and images: the state that governs them, and the checks that
//! the functions of textures and of framebuffers share.

pub(crate) mod formats;
pub(crate) mod memory;
pub(crate) mod modes;
pub(crate) mod sizes;
pub(crate) mod transfer;

use crate::declared::Handler;

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<modes::SetStore>("pixel-store"),
    Handler::of::<modes::SetTransfer>("pixel-transfer"),
    Handler::of::<modes::SetMap>("pixel-map"),
];
