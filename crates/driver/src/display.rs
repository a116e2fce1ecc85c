//! Finds the EGL display of a device, which needs no window.

use std::ffi::{c_char, c_void};
use std::mem::transmute;
use std::path::Path;
use std::ptr::null_mut;

use khronos_egl::{self as egl, Display};

use crate::egl::{Functions, attribute_list, copy_text, proc_address};

type Handle = *mut c_void;

const PLATFORM_DEVICE: u32 = 0x313F;
const PLATFORM_SURFACELESS: u32 = 0x31DD;
const PLATFORM_ANGLE: u32 = 0x3202;
const ANGLE_TYPE: i32 = 0x3203;
const ANGLE_TYPE_VULKAN: i32 = 0x3450;
const ANGLE_DEVICE_TYPE: i32 = 0x3209;
const ANGLE_DEVICE_HARDWARE: i32 = 0x320A;
const ANGLE_DEVICE_SWIFTSHADER: i32 = 0x3487;
const ANGLE_NATIVE_PLATFORM: i32 = 0x348F;
const MOST_DEVICES: usize = 64;

/// Which of a library's devices to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Adapter {
    /// A GPU if there is one, or else a software renderer.
    #[default]
    Any,
    /// The first GPU.
    Hardware,
    /// The library's software renderer, such as llvmpipe or SwiftShader.
    Software,
    /// A position among the devices that EGL enumerates, from 0, as `eglinfo` numbers them.
    Number(u8),
}

impl std::str::FromStr for Adapter {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match &*text.trim().to_ascii_lowercase() {
            "any" => Self::Any,
            "hardware" | "gpu" => Self::Hardware,
            "software" | "swiftshader" | "llvmpipe" => Self::Software,
            other => {
                Self::Number(other.parse().map_err(|_| "give hardware, software or a number")?)
            }
        })
    }
}

/// Without this, ANGLE would take a Vulkan driver in software for a GPU.
fn may_have_gpu() -> bool {
    !cfg!(target_os = "linux")
        || ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].iter().any(|own| Path::new(own).exists())
}

/// The devices that EGL enumerates, each with whether it is a software renderer.
fn devices(functions: &Functions) -> Vec<(Handle, bool)> {
    type QueryDevices = unsafe extern "system" fn(i32, *mut Handle, *mut i32) -> u32;
    type QueryString = unsafe extern "system" fn(Handle, i32) -> *const c_char;
    let [list, describe] =
        ["eglQueryDevicesEXT", "eglQueryDeviceStringEXT"].map(|own| proc_address(functions, own));
    let (mut found, mut count) = ([null_mut(); MOST_DEVICES], 0);
    // SAFETY: the signatures are those of EGL_EXT_device_enumeration and EGL_EXT_device_query, there is
    // room for as many devices as it is told, and a device's strings end in a zero byte.
    unsafe {
        let Some(list) = transmute::<*const c_void, Option<QueryDevices>>(list) else {
            return Vec::new();
        };
        list(MOST_DEVICES as i32, found.as_mut_ptr(), &mut count);
        let describe = transmute::<*const c_void, Option<QueryString>>(describe);
        let is_software = |device| {
            describe.is_some_and(|own| {
                copy_text(own(device, egl::EXTENSIONS)).contains("EGL_MESA_device_software")
            })
        };
        found.into_iter().take(count.max(0) as usize).map(|own| (own, is_software(own))).collect()
    }
}

/// Initialises the display of an adapter, by the extensions that the library `offers`. Tells its
/// version of EGL too, or else what the library has.
pub(crate) fn find(
    functions: &Functions,
    adapter: Adapter,
    offers: impl Fn(&str) -> bool,
) -> Result<(Display, (i32, i32)), String> {
    type GetDisplay = unsafe extern "system" fn(u32, Handle, *const i32) -> Handle;
    let initialised = |display: Display| Some((display, functions.initialize(display).ok()?));
    let on = |extension, platform, native: Handle, attributes: &[(i32, i32)]| {
        offers(extension).then_some(())?;
        let address = proc_address(functions, "eglGetPlatformDisplayEXT");
        let attributes = attribute_list(attributes.iter().copied());
        // SAFETY: the signature is that of EGL_EXT_platform_base, the list is terminated, and EGL
        // checks the handles that it is given.
        initialised(unsafe {
            let get = transmute::<*const c_void, Option<GetDisplay>>(address)?;
            Display::from_ptr(get(platform, native, attributes.as_ptr()))
        })
    };
    let on_angle = |device| {
        let vulkan = [
            (ANGLE_DEVICE_TYPE, device),
            (ANGLE_TYPE, ANGLE_TYPE_VULKAN),
            (ANGLE_NATIVE_PLATFORM, PLATFORM_SURFACELESS.cast_signed()),
        ];
        // Elsewhere ANGLE's own choice, Metal or Direct3D, needs no window.
        let is_default = device == ANGLE_DEVICE_HARDWARE && !cfg!(target_os = "linux");
        (device != ANGLE_DEVICE_HARDWARE || may_have_gpu()).then_some(())?;
        on(
            "EGL_ANGLE_platform_angle",
            PLATFORM_ANGLE,
            null_mut(),
            if is_default { &[] } else { &vulkan },
        )
    };
    let listed = || if offers("EGL_EXT_platform_device") { devices(functions) } else { Vec::new() };
    let on_device = |is_wanted: &dyn Fn(usize, bool) -> bool| {
        let mut wanted = listed().into_iter().enumerate().filter(|(at, own)| is_wanted(*at, own.1));
        wanted.find_map(|(_, own)| on("EGL_EXT_platform_device", PLATFORM_DEVICE, own.0, &[]))
    };
    let hardware =
        || on_angle(ANGLE_DEVICE_HARDWARE).or_else(|| on_device(&|_, is_software| !is_software));
    let found = match adapter {
        Adapter::Hardware => hardware(),
        Adapter::Software => {
            on_angle(ANGLE_DEVICE_SWIFTSHADER).or_else(|| on_device(&|_, is_software| is_software))
        }
        Adapter::Number(number) => on_device(&|at, _| at == usize::from(number)),
        Adapter::Any => hardware()
            .or_else(|| on_angle(ANGLE_DEVICE_SWIFTSHADER))
            .or_else(|| on("EGL_MESA_platform_surfaceless", PLATFORM_SURFACELESS, null_mut(), &[]))
            .or_else(|| on_device(&|_, _| true))
            // SAFETY: every platform has a default display.
            .or_else(|| initialised(unsafe { functions.get_display(egl::DEFAULT_DISPLAY) }?)),
    };
    found.ok_or_else(|| {
        let kind = |is_software| if is_software { "software" } else { "hardware" };
        let all = Vec::from_iter(
            listed().iter().enumerate().map(|(at, own)| format!("{at} ({})", kind(own.1))),
        );
        match &all[..] {
            [] => "it numbers no devices".into(),
            _ => format!("its devices are {}", all.join(", ")),
        }
    })
}
