//! Writes the images of a replay's textures as PNG files.

use std::collections::HashMap;
use std::error::Error;
use std::fs;
use std::io::{BufWriter, Write};
use std::path::Path;

use glverdict::TextureImage;
use glverdict::registry::Named;
use glverdict_script::{Replay, Statement};

use crate::outcome::Failure;
use crate::output::{self, counted};

/// The texels of a 16384×16384 image. A larger one is named in a warning instead.
const MOST_TEXELS: u128 = 1 << 28;

/// The most images with doubtful texels that get a warning of their own.
const MOST_WARNINGS: u64 = 10;

/// Writes each image as `PREFIX-texture-NAME-TARGET-level-N.png`.
pub struct Dump<'a> {
    folder: &'a Path,
    /// How often each prefix, and each file name, has been used.
    uses: HashMap<String, u32>,
    script: ScriptDump,
}

#[derive(Default)]
struct ScriptDump {
    stem: String,
    is_recording: bool,
    /// The prefix of each share group that has had an image.
    prefixes: HashMap<u64, String>,
    written: u64,
    doubtful: u64,
    left_out: u64,
}

fn unwritable(path: &Path, error: &dyn Error) -> Failure {
    Failure::input(format!("cannot write {}: {error}", path.display()))
}

impl<'a> Dump<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self { folder, uses: HashMap::new(), script: ScriptDump::default() }
    }

    pub fn start(&mut self, script: &Path, is_recording: bool) -> Result<(), Failure> {
        let stem = script.file_stem().filter(|stem| *stem != "-").unwrap_or("stdin".as_ref());
        self.script = ScriptDump {
            stem: stem.to_string_lossy().into(),
            is_recording,
            ..ScriptDump::default()
        };
        fs::create_dir_all(self.folder).map_err(|error| unwritable(self.folder, &error))
    }

    /// A program deletes its textures before it ends, so those of a recording are written as they go.
    pub fn before(&mut self, statement: &Statement, replay: &mut Replay) -> Result<(), Failure> {
        if !self.script.is_recording {
            return Ok(());
        }
        self.write_retired(replay)?;
        replay
            .images_deleted_by(statement)
            .iter()
            .try_for_each(|(group, image)| self.add(*group, image))
    }

    fn write_retired(&mut self, replay: &mut Replay) -> Result<(), Failure> {
        let mut retired = replay.take_retired().into_iter();
        retired
            .try_for_each(|(group, gl)| gl.images().iter().try_for_each(|own| self.add(group, own)))
    }

    /// Writes what is left at the end, and says what has become of it all.
    pub fn finish(&mut self, replay: &mut Replay) -> Result<(), Failure> {
        self.write_retired(replay)?;
        for (group, gl) in replay.groups() {
            gl.images().iter().try_for_each(|image| self.add(group, image))?;
        }
        let ScriptDump { written, doubtful, left_out, is_recording, .. } = self.script;
        if is_recording || doubtful > MOST_WARNINGS {
            output::note(format_args!(
                "{} written to {}, {} of them with unknown texels; {left_out} left out, with none known",
                counted(written, "image"),
                self.folder.display(),
                doubtful - left_out,
            ));
        }
        Ok(())
    }

    /// A name with a number from its second use on, so that no PNG replaces another.
    fn numbered(uses: &mut HashMap<String, u32>, key: String, name: &str) -> String {
        match uses.entry(key).and_modify(|uses| *uses += 1).or_insert(1) {
            1 => name.into(),
            uses => format!("{name}#{uses}"),
        }
    }

    fn add(&mut self, group: u64, image: &TextureImage) -> Result<(), Failure> {
        let Self { folder, uses, script } = self;
        let new_prefix = || Self::numbered(uses, script.stem.clone(), &script.stem);
        let prefix = script.prefixes.entry(group).or_insert_with(new_prefix);
        let name = image.texture().to_string();
        let name = Self::numbered(uses, file_name(prefix, &name, image), &name);
        let path = folder.join(file_name(prefix, &name, image));
        match image.size().into_iter().map(u128::from).product() {
            0 => return Ok(()),
            1..=MOST_TEXELS => {}
            _ => {
                output::warning(format_args!("{} is too large to write", path.display()));
                return Ok(());
            }
        }
        let doubt = image.doubt();
        // A recording has many images that are only drawn into, whose files would all be blank.
        let is_left_out = doubt.is_some() && script.is_recording && is_blank(image);
        script.doubtful += u64::from(doubt.is_some());
        if let Some(doubt) = doubt.filter(|_| script.doubtful <= MOST_WARNINGS) {
            let what = if is_left_out {
                "is left out, since its texels are"
            } else {
                "has some texels that are"
            };
            output::warning(format_args!("{} {what} unknown: {doubt}", path.display()));
        }
        *(if is_left_out { &mut script.left_out } else { &mut script.written }) += 1;
        match is_left_out {
            true => Ok(()),
            false => write(image, folder, &path).map_err(|error| unwritable(&path, &*error)),
        }
    }
}

/// Whether every texel looks as one does that was never written: black, and opaque if it has no alpha.
fn is_blank(image: &TextureImage) -> bool {
    let [_, height, depth] = image.size();
    let first = image.row_rgba8(0, 0);
    let mut rows = (0..depth).flat_map(|z| (0..height).map(move |y| image.row_rgba8(y, z)));
    first[..3] == [0; 3]
        && first.chunks(4).all(|own| *own == first[..4])
        && rows.all(|row| row == first)
}

fn file_name(prefix: &str, texture: &str, image: &TextureImage) -> String {
    let target = Named(image.target()).to_string();
    let target = target.trim_start_matches("GL_TEXTURE_").to_ascii_lowercase().replace('_', "-");
    format!("{prefix}-texture-{texture}-{target}-level-{}.png", image.level())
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
