//! The public interface, against values from the specifications and from Mesa.

mod compression;
mod images;
mod layouts;
mod robustness;
mod values;

use glverdict_pixels::Channel::*;
use glverdict_pixels::*;

const RGB: &[Channel] = &[Red, Green, Blue];
const RGBA: &[Channel] = &[Red, Green, Blue, Alpha];

fn client(channels: &[Channel], encoding: Encoding) -> ClientFormat {
    ClientFormat { channels: Channels::new(channels).unwrap(), integer: false, encoding }
}

/// A format with as many bits in each of these channels.
fn format(channels: &[Channel], bits: u8, kind: Kind) -> TexelFormat {
    let mut format = TexelFormat { kind, ..TexelFormat::default() };
    channels.iter().for_each(|&channel| format.bits[channel as usize] = bits);
    format
}

fn rgba8() -> TexelFormat {
    format(RGBA, 8, Kind::Unorm)
}

fn depth24_stencil8() -> TexelFormat {
    TexelFormat { bits: [0, 0, 0, 0, 0, 0, 24, 8], ..TexelFormat::default() }
}

fn tight() -> Store {
    Store { alignment: 1, ..Store::default() }
}

fn layout(format: ClientFormat, size: [u32; 3]) -> Layout {
    Layout::new(format, &tight(), size, true).unwrap()
}

fn image_of(format: TexelFormat, layout: &Layout, bytes: &[u8], rules: &Rules) -> Image {
    let mut image = Image::new(format, layout.size());
    image.unpack([0; 3], layout, bytes, rules).unwrap();
    image
}

/// An image of one row.
fn row_with(format: TexelFormat, client: ClientFormat, bytes: &[u8], rules: &Rules) -> Image {
    image_of(
        format,
        &layout(client, [8 * bytes.len() as u32 / client.pixel_bits(), 1, 1]),
        bytes,
        rules,
    )
}

fn row(format: TexelFormat, client: ClientFormat, bytes: &[u8]) -> Image {
    row_with(format, client, bytes, &Rules::default())
}

fn read_with(image: &Image, client: ClientFormat, rules: &Rules) -> Vec<u8> {
    let layout = layout(client, image.size());
    let mut bytes = vec![0xaa; layout.end() as usize];
    image.pack([0; 3], &layout, &mut bytes, rules).unwrap();
    bytes
}

fn read(image: &Image, channels: &[Channel], encoding: Encoding) -> Vec<u8> {
    read_with(image, client(channels, encoding), &Rules::default())
}

fn read_floats(image: &Image, channels: &[Channel]) -> Vec<f32> {
    read(image, channels, Encoding::F32)
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f32::from_ne_bytes(bytes))
        .collect()
}

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_ne_bytes()).collect()
}

fn shorts(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_ne_bytes()).collect()
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_ne_bytes()).collect()
}

/// Bytes with no short period.
fn noise(count: usize) -> Vec<u8> {
    (0..count as u32)
        .map(|index| (index.wrapping_mul(index).wrapping_mul(0x9e37_79b9) >> 24) as u8)
        .collect()
}
