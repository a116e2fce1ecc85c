//! Packs standard input to standard output, for the library beside this to unpack.

use std::io::{self, Write};

use lzma_rust2::{LzmaOptions, LzmaWriter};

fn main() -> io::Result<()> {
    let mut options = LzmaOptions::with_preset(7);
    // WebAssembly has no alignment for the model to learn from.
    (options.pb, options.lc, options.nice_len) = (0, 4, LzmaOptions::NICE_LEN_MAX);
    options.depth_limit = 1000;
    let mut writer = LzmaWriter::new_use_header(io::BufWriter::new(io::stdout()), &options, None)?;
    io::copy(&mut io::stdin(), &mut writer)?;
    writer.finish()?.flush()
}
