//! What a program learns of the GPU's progress later: query objects and sync objects.

mod queries;
mod syncs;

use crate::declared::{Handler, Reply};

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<queries::Begin>("begin-query"),
    Handler::of::<queries::End>("end-query"),
    Handler::query("get-query", queries::of_target),
    Handler::query("get-query-object", queries::result),
    Handler::of::<queries::SetCondition>("conditional-render"),
    Handler::of::<syncs::Fence>("fence-sync"),
    Handler::query("client-wait-sync", syncs::client_wait),
    Handler::query("wait-sync", |call| syncs::wait(call).map(|()| Reply::none())),
    Handler::query("get-sync", syncs::get),
];
