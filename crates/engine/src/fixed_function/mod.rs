//! The calls that only the fixed-function pipeline has. Of its matrices, lights and evaluators,
//! verdicts know only the state that errors depend on.

mod attributes;
mod evaluators;
mod lists;
pub(crate) mod matrices;
mod pixels;
mod render_mode;
mod stacks;

use crate::declared::Handler;

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<attributes::Push<false>>("push-attrib"),
    Handler::of::<attributes::Push<true>>("push-client-attrib"),
    Handler::of::<attributes::Pop<false>>("pop-attrib"),
    Handler::of::<attributes::Pop<true>>("pop-client-attrib"),
    Handler::of::<stacks::Step>("step-stack"),
    Handler::query("change-matrix", stacks::change_matrix),
    Handler::of::<lists::Open>("new-list"),
    Handler::of::<lists::Close>("end-list"),
    Handler::query("name-lists", lists::names),
    Handler::query("render-mode", render_mode::set),
    Handler::query("render-mode-buffer", render_mode::set_buffer),
    Handler::query("evaluator-map", evaluators::define),
    Handler::query("get-evaluator-map", evaluators::get),
    Handler::of::<pixels::Paint>("paint-pixels"),
    Handler::query("polygon-stipple", pixels::stipple),
    Handler::query("get-pixel-map", pixels::get_map),
    Handler::query("are-textures-resident", pixels::residence),
];
