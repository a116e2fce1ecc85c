//! Writes a context's images as PNG files.

use std::error::Error;
use std::fs;
use std::io::{BufWriter, Write};
use std::path::Path;

use glverdict::registry::Named;
use glverdict::{Context, TextureImage};

use crate::outcome::Failure;
use crate::output;

/// The texels of a 16384×16384 image. A larger one is named in a warning instead.
const MOST_TEXELS: u128 = 1 << 28;

/// Writes each image as `PREFIX-texture-NAME-TARGET-level-N.png`.
pub fn write_all(gl: &Context, folder: &Path, prefix: &str) -> Result<(), Failure> {
    let unwritable = |path: &Path, error: &dyn Error| {
        Failure::input(format!("cannot write {}: {error}", path.display()))
    };
    fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
    for image in gl.images() {
        let path = folder.join(file_name(prefix, &image));
        match image.size().into_iter().map(u128::from).product() {
            0 => {}
            1..=MOST_TEXELS => {
                write(&image, folder, &path).map_err(|error| unwritable(&path, &*error))?
            }
            _ => output::warning(format_args!("{} is too large to write", path.display())),
        }
    }
    Ok(())
}

fn file_name(prefix: &str, image: &TextureImage) -> String {
    let target = Named(image.target()).to_string();
    let target = target.trim_start_matches("GL_TEXTURE_").to_ascii_lowercase().replace('_', "-");
    format!("{prefix}-texture-{}-{target}-level-{}.png", image.texture(), image.level())
}

/// Rows come in the order of the data, and layers one below the other.
fn write(image: &TextureImage, folder: &Path, path: &Path) -> Result<(), Box<dyn Error>> {
    let [width, height, depth] = image.size();
    let file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    let mut buffered = BufWriter::new(file.as_file());
    let mut encoder = png::Encoder::new(&mut buffered, width, height * depth);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    let mut rows = writer.stream_writer()?;
    for z in 0..depth {
        (0..height).try_for_each(|y| rows.write_all(&image.row_rgba8(y, z)))?;
    }
    rows.finish()?;
    writer.finish()?;
    buffered.into_inner().map_err(|error| error.into_error())?;
    file.persist(path)?;
    Ok(())
}
