//! The default framebuffer, which a window system and drawing would change.

use glverdict_pixels::{Channel, Channels, ClientFormat, Encoding, Layout, Rules, Store};
use glverdict_profile::tables::Aspects;

use crate::context::Context;
use crate::state::{Image, Options, Region, State, Window};

impl Context {
    /// The width and height of the default framebuffer.
    pub fn size(&self) -> [u32; 2] {
        let [width, height, _] = self.state.local.window.images[0].definition.size;
        [width, height]
    }

    /// Gives the default framebuffer another size, which clears it.
    pub fn resize(&mut self, width: u32, height: u32) {
        self.set_window(&self.state.local.window.options.clone().size(width, height));
    }

    /// Gives the context the default framebuffer that `options` describe, as making it current on
    /// another surface does. Unless it has just that one, the framebuffer is cleared.
    pub fn set_window(&mut self, options: &Options) {
        let State { local, storages, .. } = &mut self.state;
        if local.window.options == *options {
            return;
        }
        let (window, fresh) = Window::new(self.profile.tables(), options, storages);
        let old = std::mem::replace(&mut local.window, window);
        old.images.into_iter().for_each(|image| storages.release(image));
        let framebuffer = &mut local.framebuffers[local.default_framebuffer];
        let kind = |own: &Options| (own.double_buffered, own.surfaceless);
        match kind(&old.options) == kind(options) {
            true => framebuffer.attachments = fresh.attachments,
            false => *framebuffer = fresh,
        }
    }

    /// Fills the default framebuffer's colour buffers with `color(x, y)`, as drawing would. The
    /// lower left pixel is (0, 0). `false` if there is no memory for them.
    pub fn fill_color(&mut self, color: impl Fn(u32, u32) -> [f32; 4]) -> bool {
        let channels = [Channel::Red, Channel::Green, Channel::Blue, Channel::Alpha];
        self.fill_window(Aspects::COLOR, &channels, Encoding::F32, |x, y, row| {
            row.extend(color(x, y).map(f32::to_ne_bytes).as_flattened())
        })
    }

    /// Like [`Context::fill_color`], for the depth buffer.
    pub fn fill_depth(&mut self, depth: impl Fn(u32, u32) -> f32) -> bool {
        self.fill_window(Aspects::DEPTH, &[Channel::Depth], Encoding::F32, |x, y, row| {
            row.extend(depth(x, y).to_ne_bytes())
        })
    }

    /// Like [`Context::fill_color`], for the stencil buffer.
    pub fn fill_stencil(&mut self, stencil: impl Fn(u32, u32) -> u32) -> bool {
        self.fill_window(Aspects::STENCIL, &[Channel::Stencil], Encoding::U32, |x, y, row| {
            row.extend(stencil(x, y).to_ne_bytes())
        })
    }

    fn fill_window(
        &mut self,
        aspects: Aspects,
        channels: &[Channel],
        encoding: Encoding,
        push: impl Fn(u32, u32, &mut Vec<u8>),
    ) -> bool {
        let all = self.state.local.window.images.iter();
        let mut images = all.filter(|image| image.definition.aspects().has(aspects));
        let fill = |image: &Image| {
            let (storage, [width, height, _]) =
                (&mut self.state.storages[image.storage], image.definition.size);
            storage.check_fits().ok()?;
            let format =
                ClientFormat { channels: Channels::new(channels)?, integer: false, encoding };
            let (layout, mut row) =
                (Layout::new(format, &Store::default(), [width, 1, 1], false)?, Vec::new());
            for y in 0..height {
                row.clear();
                (0..width).for_each(|x| push(x, y, &mut row));
                storage.texels.unpack([0, y, 0], &layout, &row, &Rules::default()).ok()?;
            }
            storage.doubts.write(Region::whole([width, height, 1]), aspects, None);
            Some(())
        };
        images.try_for_each(fill).is_some()
    }
}
