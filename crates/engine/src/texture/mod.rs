//! Textures and samplers: binding them, their images and their parameters.

mod binding;
mod buffer_texture;
mod clear;
mod compressed;
mod copy;
mod copy_image;
mod copy_rules;
mod egl_image;
mod existing;
mod foveation;
mod get_image;
mod image;
mod image_unit;
mod invalidate;
mod level_query;
mod mipmap;
mod parameters;
mod storage;
mod sub_image;
mod target;
mod undecoded;
mod view;

use crate::declared::Handler;

pub(crate) use copy_rules::effective;
pub(crate) use image::note_refused_image;

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<binding::BindTexture>("bind-texture"),
    Handler::of::<binding::BindUnit>("bind-unit"),
    Handler::of::<binding::BindUnits>("bind-units"),
    Handler::of::<binding::ActiveTexture>("active-texture"),
    Handler::of::<image::TexImage>("tex-image"),
    Handler::of::<sub_image::TexSubImage>("tex-sub-image"),
    Handler::of::<copy::CopyTexImage>("copy-tex-image"),
    Handler::of::<copy::CopyTexSubImage>("copy-tex-sub-image"),
    Handler::of::<egl_image::EglImage>("egl-image"),
    Handler::of::<compressed::CompressedTexImage>("compressed-tex-image"),
    Handler::of::<compressed::CompressedTexSubImage>("compressed-tex-sub-image"),
    Handler::of::<storage::TexStorage<true>>("tex-storage"),
    Handler::of::<storage::TexStorage<false>>("tex-image-multisample"),
    Handler::of::<clear::ClearTexImage>("clear-tex-image"),
    Handler::of::<get_image::GetTexImage>("get-tex-image"),
    Handler::of::<mipmap::GenerateMipmap>("generate-mipmap"),
    Handler::of::<parameters::SetParameter>("set-parameter"),
    Handler::query("focal-point", foveation::focal_point),
    Handler::query("get-parameter", parameters::get),
    Handler::query("get-tex-level-parameter", level_query::get),
    Handler::of::<view::MakeView>("texture-view"),
    Handler::of::<copy_image::CopyImage>("copy-image"),
    Handler::of::<buffer_texture::TexBuffer>("tex-buffer"),
    Handler::of::<image_unit::BindImage>("bind-image"),
    Handler::of::<image_unit::BindImages>("bind-images"),
    Handler::of::<invalidate::Invalidate>("invalidate-tex-image"),
];
